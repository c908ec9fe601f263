"""The conductivity of a solution, the transport numbers of its ions, and how far they hold."""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species
from ionsdb.errors import listed, span
from ionsdb.models.activity.model import TINY
from ionsdb.models.composition import equivalents
from ionsdb.models.equilibrium import free_ions
from ionsdb.models.equilibrium.free_ions import FreeIons
from ionsdb.models.physical import conductivity
from ionsdb.models.physical.conductivity import Ion, ViscousMedium
from ionsdb.models.physical.laliberte import water_viscosity
from ionsdb.models.solvent import water
from ionsdb.models.validity import Kind
from ionsdb.queries.amounts.densities import find_fits, fit_of, stored_fits
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import parts_of
from ionsdb.queries.waters.dissolved_species import Dissolved
from ionsdb.queries.waters.liquid import Liquid, LiquidProperty
from ionsdb.records import Parameter

_HOTTEST = 368.15  # K
_SHOWN = 1e-3  # the least transport number that gets a column
# Shares of the current.
_WORTH_NAMING = 0.01
_MATTERS = 0.1
_MOSTLY_GUESSED = 0.5
# The ionic strengths, by formula, up to which the model is within about 5 % of measurements.
# seeds/traits/solution_properties.csv has the limits of the ions that differ from these.
_LIMIT_WITH_OWN_TERMS = 7.0
_LIMIT_WITH_BORROWED_TERMS = {1: 0.3, 2: 0.1}  # by charge
_LIMIT_OF_HIGHER_CHARGES = 0.003
_LIMIT_OF_PAIRS = 0.04
_NEVER_EMPTY_BELOW = 3.0  # beyond this and twice its limit, a value may be off by a factor
_THIN = 0.05  # mass fraction, up to which a conductivity does without the viscosity
_UNCORRECTED = 1e-3  # mass fraction, below which a correction is a few percent at most
_BORROWED_SPAN = 25.0  # K on either side of 25 C, over which borrowed terms hold
_MOLECULES = 0.0101  # mass fraction; more of them change the solvent


@dataclass(frozen=True)
class Conduction:
    """The conductivity, and the share of the current that each notable ion carries."""

    total: LiquidProperty
    transport: dict[Species, Array]


def conduction(
    ctx: Context, liquid: Liquid, dissolved: Dissolved, medium: ViscousMedium, evidence: Evidence
) -> Conduction:
    """Return the conductivity in mS/cm by Appelo's model, with the transport numbers.

    An ion without terms of its own borrows those of a similar ion. If even its limiting
    conductivity is not stored, that is guessed from its charge.
    """
    molality = {ion: m for ion, m in dissolved.molality.items() if ion.charge and m.any()}
    stored = _stored_terms(ctx)
    ions, guessed = {}, []
    for species in molality:
        ions[species], is_measured = _terms(ctx, species, stored, evidence)
        if not is_measured:
            guessed.append(species)
    parts = conductivity.contributions(molality, ions, medium) if molality else {}
    total = sum(parts.values(), np.zeros(liquid.count))
    shares = {ion: part / (total + TINY) for ion, part in parts.items()}
    evidence.equations.append(conductivity.EQUATION)

    borrowing = [ion for ion in molality if ion not in stored and (shares[ion] > _SHOWN).any()]
    result = LiquidProperty("conductivity", total, _method(borrowing, dissolved))
    _check_species(ctx, result, liquid, dissolved)
    guessed_share = sum((shares[ion] for ion in guessed), np.zeros(()))
    result.leave_empty(guessed_share > _MOSTLY_GUESSED, _why_guessed(guessed, shares))
    is_physical = (total > 0) & np.all([share > -_SHOWN for share in shares.values()], axis=0)
    result.leave_empty(~is_physical & ~dissolved.failed, "the model gives no physical value here")
    result.check_temperature(liquid.temperature, water.T_MIN, _HOTTEST, 10.0)
    is_corrected = _correct_by_measurements(ctx, result, liquid, evidence)
    if not is_corrected:
        _check_strength(ctx, result, liquid, shares, borrowing)
        _check_molecules(result, liquid)
        result.mark_outside(guessed_share > _MATTERS, _why_guessed(guessed, shares))
        _check_medium(result, liquid, medium)
    return Conduction(result, _transport_numbers(result, shares))


def _method(borrowing: list[Species], dissolved: Dissolved) -> str:
    method = "Appelo's model of PHREEQC (usgs-pitzer)"
    if borrowing:
        method += f"; terms of like ions for {listed(borrowing)}"
    if dissolved.sets:
        method += f"; species by {listed(dissolved.sets)}"
    return method


def _transport_numbers(
    result: LiquidProperty, shares: dict[Species, Array]
) -> dict[Species, Array]:
    """Return the shares of the notable ions, left empty where the conductivity is."""
    has_value = np.isfinite(result.values)
    numbers = {ion: np.where(has_value, share, np.nan) for ion, share in shares.items()}
    return {ion: number for ion, number in numbers.items() if (number > _SHOWN).any()}


def medium_of(liquid: Liquid, density: Array, viscosity: Array, is_known: Mask) -> ViscousMedium:
    """Return the medium that the ions move in. Water's density or viscosity fills any gap."""
    kelvin = liquid.temperature
    litres = np.where(np.isnan(density), 1 / water.density(kelvin), liquid.grams / 1000 / density)
    return ViscousMedium(
        kelvin, np.where(np.isnan(viscosity), water_viscosity(kelvin), viscosity), litres, is_known
    )


def _stored_terms(ctx: Context) -> dict[Species, list[Parameter]]:
    """Return the terms of each ion that has all of them."""
    fits = stored_fits(ctx, "appelo", conductivity.TERMS)
    return {ion: rows for ion, rows in fits.items() if isinstance(ion, Species)}


def _terms(
    ctx: Context, species: Species, stored: dict[Species, list[Parameter]], evidence: Evidence
) -> tuple[Ion, bool]:
    """Return an ion's own or borrowed terms, and whether its limiting conductivity is measured."""

    def fitted(ion: Species) -> Ion:
        for row in stored[ion]:
            evidence.use(row, f"conductivity {row.label()}", row.value, "1")
        return Ion(*(row.value for row in stored[ion]))

    if species in stored:
        return fitted(species), True
    value = ctx.stored("limiting_conductivity", species.name)
    limiting = ctx.take(value, evidence) if value else conductivity.TYPICAL * abs(species.charge)
    like = fitted(conductivity.most_similar_ion(species.charge, limiting))
    return like.lent(species.charge, limiting), value is not None


def _correct_by_measurements(
    ctx: Context, result: LiquidProperty, liquid: Liquid, evidence: Evidence
) -> bool:
    """Apply the stored correction of a solution of one solute, and return whether it has one."""
    species = list(liquid.species)
    fits = find_fits(ctx, set(species), "conductivity_correction", conductivity.CORRECTION_TERMS)
    sole_solutes = [solute for solute in fits if len(parts_of(solute)) == len(species)]
    if not sole_solutes:
        return False
    rows = fits[sole_solutes[0]]
    for row in rows:
        evidence.use(row, f"conductivity {row.label()}", row.value, "1")
    evidence.equations.append(conductivity.CORRECTION)
    fit, fraction = fit_of(ctx, sole_solutes[0], rows), liquid.solute_fraction
    basis = conductivity.correction_basis(np.minimum(fraction, fit.max_fraction))
    result.values = result.values * np.exp(np.array(fit.c) @ basis)
    result.method += "; corrected by a fit to measurements (crc)"
    result.validity.withdraw(Kind.UNKNOWN)
    too_far = liquid.temperature != np.clip(liquid.temperature, fit.t_min, fit.t_max)
    why = f"its fit holds to {100 * fit.max_fraction:.0f} wt%, {span(fit.t_min, fit.t_max, 'K')}"
    result.mark_outside((fraction > fit.max_fraction) | (too_far & (fraction > _UNCORRECTED)), why)
    return True


def _why_guessed(guessed: list[Species], shares: dict[Species, Array]) -> str:
    names = listed(ion for ion in guessed if (shares[ion] > _WORTH_NAMING).any())
    return f"no limiting conductivity is stored for {names}"


def _check_medium(result: LiquidProperty, liquid: Liquid, medium: ViscousMedium) -> None:
    """Mark strong solutions whose density or viscosity is not known."""
    is_thick = liquid.solute_fraction > _THIN
    why = "it depends on the density and the viscosity, of which one is not known"
    result.mark_outside(is_thick & ~medium.is_known & ~result.validity.outside, why)


def _check_species(
    ctx: Context, result: LiquidProperty, liquid: Liquid, dissolved: Dissolved
) -> None:
    """Pass on to the conductivity what is doubtful or missing in the speciation."""
    given = liquid.reactive
    is_weak = FreeIons.of(ctx.traits).exchanges_protons(given) | free_ions.forms_pairs(given)
    failure = f"its species cannot be computed. {' '.join(dict.fromkeys(dissolved.failures))}"
    result.leave_empty(dissolved.failed & is_weak, failure)
    by_formula = equivalents(given, lambda s: s.charge != 0)
    is_bound = equivalents(dissolved.molality, lambda s: s.charge != 0) < by_formula / 4
    result.mark_outside(is_bound & ~is_weak, "uncharged complexes hold most of the salt")
    if (is_free := dissolved.failed & ~is_weak).any():
        result.validity.mark_unknown(is_free)
        result.notes.append("The conductivity is that of free ions: no constants are stored.")
    is_strong = liquid.ionic_strength(dissolved.molality) > _LIMIT_WITH_BORROWED_TERMS[2]
    result.validity.mark_unknown(dissolved.validity.unknown & is_strong)


def _check_strength(
    ctx: Context,
    result: LiquidProperty,
    liquid: Liquid,
    shares: dict[Species, Array],
    borrowing: list[Species],
) -> None:
    """Mark the points beyond the limit of an ion that matters, and empty those far beyond it."""
    strength = liquid.ionic_strength(liquid.reactive)
    forms_pairs = free_ions.forms_pairs(liquid.reactive)
    why = (
        "2:2 and higher salts form ion pairs, and it holds to "
        f"I = {_LIMIT_OF_PAIRS:g} mol/kg for them"
    )
    result.leave_empty(forms_pairs & (strength > 10 * _LIMIT_OF_PAIRS), why)
    result.mark_outside(forms_pairs & (strength > _LIMIT_OF_PAIRS), why)

    is_far_from_25_c = abs(liquid.temperature - T_REFERENCE) > _BORROWED_SPAN + 0.2
    for ion in borrowing:
        why = f"for {ion} it holds from 0 to 50 C"
        result.mark_outside((shares[ion] > _MATTERS) & is_far_from_25_c, why)

    matters_from = ctx.traits.numbers("conductivity_matters_from")
    limits = []
    for ion, share in shares.items():
        limit = _strength_limit(ctx, ion, is_borrowing=ion in borrowing)
        matters = share > matters_from.get(ion.name, _MATTERS)
        limits.append((limit, matters, f"for {ion} it holds to I = {limit:g} mol/kg"))
    # Each point is blamed on the first ion only.
    for limit, matters, why in limits:
        is_hopeless = matters & (strength > max(2 * limit, _NEVER_EMPTY_BELOW))
        result.leave_empty(is_hopeless & np.isfinite(result.values), why)
    for limit, matters, why in limits:
        result.mark_outside(matters & (strength > 1.001 * limit) & ~result.validity.outside, why)


def _strength_limit(ctx: Context, ion: Species, *, is_borrowing: bool) -> float:
    """Return the ionic strength up to which the terms of this ion hold, in mol/kg."""
    if not is_borrowing:
        return ctx.traits.numbers("conductivity_holds_to").get(ion.name, _LIMIT_WITH_OWN_TERMS)
    usual = _LIMIT_WITH_BORROWED_TERMS.get(abs(ion.charge), _LIMIT_OF_HIGHER_CHARGES)
    return ctx.traits.numbers("borrowed_conductivity_holds_to").get(ion.name, usual)


def _check_molecules(result: LiquidProperty, liquid: Liquid) -> None:
    masses = liquid.densities.mixture.masses
    grams = sum(m * masses[s] for s, m in liquid.species.items() if not s.charge)
    why = f"it holds with up to {100 * _MOLECULES:.0f} wt% of uncharged solutes"
    result.mark_outside(grams / liquid.grams > _MOLECULES, why)

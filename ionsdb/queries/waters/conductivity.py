"""The conductivity of a solution, the transport numbers of its ions, and how far they hold."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species, from_name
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
from ionsdb.queries.amounts.densities import find_fits, fit_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import parts_of
from ionsdb.queries.waters.dissolved_species import Dissolved, active
from ionsdb.queries.waters.liquid import Liquid, LiquidProperty
from ionsdb.records import Parameter
from ionsdb.store import reading

_HOTTEST = 368.15
_SHOWN = 1e-3  # the least transport number that gets a column
_MATTERS = 0.05  # share of the current
_MOSTLY_GUESSED = 0.5
# The ionic strengths (by formula) up to which each kind is within about 5 % of measurements.
_OF_FITTED_IONS = 7.0
_REACH = {"H+": 3.5, "OH-": 1.0, "HSO4-": 0.2, "SO4-2": 4.0, "CO3-2": 3.0, "HCO3-": 0.3}
_REACH |= {"Li+": 4.0}
_OF_LENT_TERMS = {1: 0.3, 2: 0.1}  # by charge
_OF_SOME_LENT = {"NH4+": 1.0, "Rb+": 1.0, "Cs+": 1.0, "I-": 1.0, "H2PO4-": 0.05}
_TELLING_SHARE = {"HSO4-": 0.02}  # it carries little, but shows how much H+ is bound
_LEAST_EMPTY = 3.0  # beyond this and twice its reach, a value may be off by a factor
_OF_HIGHER_CHARGES = 0.003
_OF_PAIRS = 0.04
_THIN = 0.05  # mass fraction, up to which a conductivity does without the viscosity
_UNCORRECTED = 1e-3  # mass fraction, below which a correction is a few percent at most
_LENT_KELVIN = 25.0  # from 25 C
_MOLECULES = 0.0101  # mass fraction; more of them change the solvent


@dataclass(frozen=True)
class Conduction:
    total: LiquidProperty
    transport: dict[Species, Array]


def conduction(
    ctx: Context, liquid: Liquid, dissolved: Dissolved, medium: ViscousMedium, evidence: Evidence
) -> Conduction:
    molality = {ion: m for ion, m in dissolved.molality.items() if ion.charge and m.any()}
    stored = _stored(ctx)
    ions, guessed = {}, []
    for species in molality:
        ions[species], is_known = _terms(ctx, species, stored, evidence)
        guessed += [] if is_known else [species]
    parts = conductivity.contributions(molality, ions, medium) if molality else {}
    total = sum(parts.values(), np.zeros(liquid.count))
    shares = {ion: part / (total + TINY) for ion, part in parts.items()}
    evidence.equations.append(conductivity.EQUATION)

    lent = [ion for ion in molality if ion not in stored and (shares[ion] > _SHOWN).any()]
    method = "Appelo's model of PHREEQC (usgs-pitzer)"
    method += f"; terms of like ions for {listed(lent)}" if lent else ""
    method += f"; species by {listed(dissolved.sets)}" if dissolved.sets else ""
    found = LiquidProperty("conductivity", total, method)
    _check_species(ctx, found, liquid, dissolved)
    found.leave_empty(_share_of(guessed, shares) > _MOSTLY_GUESSED, _lacking(guessed, shares))
    is_physical = (total > 0) & np.all([share > -_SHOWN for share in shares.values()], axis=0)
    found.leave_empty(~is_physical & ~dissolved.failed, "the model gives no physical value here")
    found.hold_to(liquid.temperature, water.T_MIN, _HOTTEST, 10.0)
    if not _correct(ctx, found, liquid, evidence):
        _check_strength(found, liquid, shares, lent)
        found.flag(_share_of(guessed, shares) > 2 * _MATTERS, _lacking(guessed, shares))
        _check_medium(found, liquid, medium)
    is_given = np.isfinite(found.values)
    transport = {ion: np.where(is_given, share, np.nan) for ion, share in shares.items()}
    return Conduction(found, {ion: t for ion, t in transport.items() if (t > _SHOWN).any()})


def medium_of(liquid: Liquid, density: Array, viscosity: Array, is_known: Mask) -> ViscousMedium:
    """Where either is not known, water's stands in."""
    kelvin = liquid.temperature
    litres = np.where(np.isnan(density), 1 / water.density(kelvin), liquid.grams / 1000 / density)
    return ViscousMedium(
        kelvin, np.where(np.isnan(viscosity), water_viscosity(kelvin), viscosity), litres, is_known
    )


def _stored(ctx: Context) -> dict[Species, list[Parameter]]:
    def read() -> dict[Species, list[Parameter]]:
        by_ion: dict[Species, dict[str, Parameter]] = defaultdict(dict)
        rows = reading.live(ctx.store, Parameter, model="appelo")
        for row in sorted(rows, key=lambda row: -row.preference):
            by_ion[from_name(row.solutes()[0])].setdefault(row.name, row)
        return {
            ion: [terms[name] for name in conductivity.TERMS]
            for ion, terms in by_ion.items()
            if terms.keys() >= set(conductivity.TERMS)
        }

    return ctx.store.remembered("appelo", read)


def _terms(
    ctx: Context, species: Species, stored: dict[Species, list[Parameter]], evidence: Evidence
) -> tuple[Ion, bool]:
    """The terms, and whether the limiting conductivity in them was measured."""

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


def _correct(ctx: Context, found: LiquidProperty, liquid: Liquid, evidence: Evidence) -> bool:
    """Whether the solution is of one solute whose measurements correct the model."""
    species = list(liquid.species)
    fits = find_fits(ctx, set(species), "conductivity_correction", conductivity.CORRECTION_TERMS)
    whole = [solute for solute in fits if len(parts_of(solute)) == len(species)]
    if not whole:
        return False
    rows = fits[whole[0]]
    for row in rows:
        evidence.use(row, f"conductivity {row.label()}", row.value, "1")
    evidence.equations.append(conductivity.CORRECTION)
    fit, fraction = fit_of(whole[0], rows), 1 - 1000 / liquid.grams
    basis = conductivity.correction_basis(np.minimum(fraction, fit.max_fraction))
    found.values = found.values * np.exp(np.array(fit.c) @ basis)
    found.method += "; corrected by a fit to measurements (crc)"
    found.validity.withdraw(Kind.UNKNOWN)
    too_far = liquid.temperature != np.clip(liquid.temperature, fit.t_min, fit.t_max)
    why = f"its fit holds to {100 * fit.max_fraction:.0f} wt%, {span(fit.t_min, fit.t_max, 'K')}"
    found.flag((fraction > fit.max_fraction) | (too_far & (fraction > _UNCORRECTED)), why)
    return True


def _share_of(ions: list[Species], shares: dict[Species, Array]) -> Array:
    return sum((shares[ion] for ion in ions), np.zeros(()))


def _lacking(guessed: list[Species], shares: dict[Species, Array]) -> str:
    names = listed(ion for ion in guessed if (shares[ion] > _MATTERS / 5).any())
    return f"no limiting conductivity is stored for {names}"


def _check_medium(found: LiquidProperty, liquid: Liquid, medium: ViscousMedium) -> None:
    is_thick = 1 - 1000 / liquid.grams > _THIN
    why = "it depends on the density and the viscosity, of which one is not known"
    found.flag(is_thick & ~medium.is_known & ~found.validity.outside, why)


def _check_species(
    ctx: Context, found: LiquidProperty, liquid: Liquid, dissolved: Dissolved
) -> None:
    given = active(liquid)
    is_weak = FreeIons.of(ctx.traits).exchanges_protons(given) | free_ions.forms_pairs(given)
    failure = f"its species cannot be computed. {' '.join(dict.fromkeys(dissolved.failures))}"
    found.leave_empty(dissolved.failed & is_weak, failure)
    by_formula = equivalents(given, lambda s: s.charge != 0)
    is_bound = equivalents(dissolved.molality, lambda s: s.charge != 0) < by_formula / 4
    found.flag(is_bound & ~is_weak, "uncharged complexes hold most of the salt")
    if (is_free := dissolved.failed & ~is_weak).any():
        found.validity.mark_unknown(is_free)
        found.reasons.append("The conductivity is that of free ions: no constants are stored.")
    is_strong = dissolved.strength > _OF_LENT_TERMS[2]
    found.validity.mark_unknown(dissolved.validity.unknown & is_strong)


def _check_strength(
    found: LiquidProperty, liquid: Liquid, shares: dict[Species, Array], lent: list[Species]
) -> None:
    given = active(liquid)
    strength = sum((m * s.charge**2 / 2 for s, m in given.items()), np.zeros(liquid.count))
    why = f"2:2 and higher salts form ion pairs, and it holds to I = {_OF_PAIRS:g} mol/kg for them"
    found.leave_empty(free_ions.forms_pairs(given) & (strength > 10 * _OF_PAIRS), why)
    found.flag(free_ions.forms_pairs(given) & (strength > _OF_PAIRS), why)
    is_far = abs(liquid.temperature - T_REFERENCE) > _LENT_KELVIN + 0.2
    reaches = {}
    for ion, share in shares.items():
        reach = _REACH.get(ion.name, _OF_FITTED_IONS)
        if ion in lent:
            reach = _OF_LENT_TERMS.get(abs(ion.charge), _OF_HIGHER_CHARGES)
            reach = _OF_SOME_LENT.get(ion.name, reach)
            found.flag((share > 2 * _MATTERS) & is_far, f"for {ion} it holds from 0 to 50 C")
        matters = share > _TELLING_SHARE.get(ion.name, 2 * _MATTERS)
        reaches[f"for {ion} it holds to I = {reach:g} mol/kg"] = reach, matters
    for why, (reach, matters) in reaches.items():
        is_hopeless = matters & (strength > max(2 * reach, _LEAST_EMPTY))
        found.leave_empty(is_hopeless & np.isfinite(found.values), why)
    for why, (reach, matters) in reaches.items():
        found.flag(matters & (strength > 1.001 * reach) & ~found.validity.outside, why)
    masses = liquid.densities.mixture.masses
    molecules = sum(m * masses[s] for s, m in liquid.species.items() if not s.charge)
    why = f"it holds with up to {100 * _MOLECULES:.0f} wt% of uncharged solutes"
    found.flag(molecules / liquid.grams > _MOLECULES, why)

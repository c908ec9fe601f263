"""The activity of water in a solution, by the model that suits it, near any temperature."""

from dataclasses import dataclass, field, replace

import numpy as np

from ionsdb.arrays import Array, Indices, Mask, Real
from ionsdb.chem.constants import WATER_MOLAR_MASS
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.errors import IonsDBError
from ionsdb.models.activity.bound_kernel import BoundKernel, mixture_columns, salt_columns
from ionsdb.models.activity.model import salts_of
from ionsdb.models.equilibrium.free_ions import FreeIons
from ionsdb.models.validity import Kind, Validity, warnings_of
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.description import Part
from ionsdb.queries.choice.system import FreeMixture, OneSalt, Purpose, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.waters.dissolved_species import Speciation, active, imbalance, is_inert
from ionsdb.queries.waters.liquid import Liquid, LiquidProperty

_IDEAL_UP_TO = 0.5  # mol/kg of molecules; there phi of sucrose is 1.04
_BALANCED = 1e-6
FROM_WATER = "it follows from the activity of water, whose model does not hold here"
_FAR_BEYOND = 1.5  # times the limit of a model
_LEAST_HOPELESS = 3.0  # mol/kg
_WORST_ERROR = 0.25  # of the osmotic coefficient


@dataclass
class WaterActivity:
    """`held` is the part of ln a_w that stays as it is when the temperature moves."""

    held: Array
    is_measured: Mask
    validity: Validity
    kernels: list[tuple[Indices, BoundKernel, Array]] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    methods: dict[str, None] = field(default_factory=dict)

    def ln_activity(self, kelvin: Array) -> Array:
        ln_water = self.held.copy()
        for rows, bound, molality in self.kernels:
            phi = bound.kernel(molality, kelvin[rows])[1]
            ln_water[rows] -= WATER_MOLAR_MASS * molality.sum(axis=0) * phi
        return np.where(ln_water <= 0, ln_water, np.nan)

    def property(self, name: str, values: Array, otherwise: str) -> LiquidProperty:
        """One that follows from this activity. `otherwise` says why else it may be NaN."""
        found = LiquidProperty(name, values, ", ".join(self.methods) or "that of pure water")
        is_failed = np.isnan(self.held)
        failures = " ".join(dict.fromkeys(self.failures))
        unknown = (
            "it cannot be computed"
            if name == "water_activity"
            else "the activity of water is not known"
        )
        found.leave_empty(is_failed, f"{unknown}. {failures}")
        found.leave_empty(np.isnan(values) & ~is_failed, otherwise)
        rests_on = "its model does not hold here" if name == "water_activity" else FROM_WATER
        found.flag(self.validity.outside, f"{rests_on}. {' '.join(self.validity.warnings)}")
        found.validity.mark_unknown(self.validity.unknown)
        return found


def water_near(ctx: Context, liquid: Liquid, kelvin: Array, evidence: Evidence) -> WaterActivity:
    """The parameters are chosen, and their range is judged, at these temperatures."""
    found = WaterActivity(
        np.zeros(liquid.count), np.zeros(liquid.count, dtype=bool), Validity(liquid.count)
    )
    species = {s: m for s, m in active(liquid).items() if m.any()}
    is_present = sum(species.values(), np.zeros(liquid.count)) > 0
    salts = _lone_salts(species, abs(imbalance(liquid)) < _BALANCED)
    is_one_salt = np.any([*salts.values(), np.zeros(liquid.count, dtype=bool)], axis=0)
    reacts = is_present & ~is_one_salt & FreeIons.of(ctx.traits).reacts(species)
    molecules = sum(m for s, m in liquid.species.items() if is_inert(s)) + np.zeros(liquid.count)
    found.held -= WATER_MOLAR_MASS * molecules
    if molecules.any():
        found.methods["ideal for uncharged solutes"] = None

    is_free = is_present & ~is_one_salt & ~reacts
    if reacts.any():
        unsolved = _speciate(found, Speciation(ctx, liquid, evidence), kelvin, reacts)
        is_free |= unsolved & ~FreeIons.of(ctx.traits).exchanges_protons(species)
        found.validity.mark_unknown(unsolved)
        found.held[unsolved & ~is_free] = np.nan
    for salt, points in (*salts.items(), (None, is_free)):
        if (rows := np.flatnonzero(points)).size:
            try:
                own = {ion: species[ion] for ion in salt.ions} if salt else species
                _bind(ctx, found, rows, own, salt, kelvin[rows], evidence)
            except IonsDBError as error:
                found.held[rows] = np.nan
                found.failures.append(str(error))
    uncharged = sum(m for s, m in liquid.species.items() if not s.charge)
    found.validity.mark_outside(
        uncharged > 1.001 * _IDEAL_UP_TO,
        f"Uncharged solutes count as ideal, to {_IDEAL_UP_TO:g} mol/kg.",
    )
    return found


def _lone_salts(species: dict[Species, Array], is_balanced: Mask) -> dict[Salt, Mask]:
    """Each salt, with the points at which it is the only solute."""
    has_two = is_balanced & (np.count_nonzero(list(species.values()), axis=0) == 2)
    salts = {
        Salt(cation, anion): has_two & (species[cation] > 0) & (species[anion] > 0)
        for cation, anion in salts_of(list(species))
    }
    return {salt: points for salt, points in salts.items() if points.any()}


def _speciate(found: WaterActivity, speciation: Speciation, kelvin: Array, points: Mask) -> Mask:
    """Marks the points that could not be solved."""
    dissolved = speciation.at(kelvin, points)
    found.held += np.nan_to_num(dissolved.ln_water)
    found.validity.include(dissolved.validity)
    found.failures += dissolved.failures
    found.methods |= dict.fromkeys(f"speciation ({name})" for name in dissolved.sets)
    return dissolved.failed


def _bind(
    ctx: Context,
    found: WaterActivity,
    rows: Indices,
    species: dict[Species, Array],
    salt: Salt | None,
    kelvin: Array,
    evidence: Evidence,
) -> None:
    amounts = {s: m[rows] for s, m in species.items()}
    temperature = kelvin if np.ptp(kelvin) else float(kelvin[0])
    system = OneSalt(salt, temperature) if salt else FreeMixture(amounts, temperature)
    for part in describe(ctx, system, Wishes(purpose=Purpose.WATER_ACTIVITY)).parts:
        evidence.include(part.binding.evidence)
        molality = np.array([m[part.rows] for m in amounts.values()])
        _add_part(found, rows[part.rows], part, molality, salt)
        by_name = dict(zip(map(str, amounts), molality, strict=True))
        evidence.warnings |= dict.fromkeys(
            warnings_of(part.binding.bound.term_notes.for_solvent(by_name))
        )


def _add_part(
    found: WaterActivity, rows: Indices, part: Part, molality: Array, salt: Salt | None
) -> None:
    bound = part.binding.bound
    if salt:
        columns, validity = salt_columns(bound, molality[0] / salt.counts[0], part.temperature)
        found.is_measured[rows] = columns["basis"] == "measured"
    else:
        columns, validity = mixture_columns(bound, list(molality), part.temperature)
        found.is_measured[rows] = validity.inside
    found.validity.include(validity, rows)
    if (is_hopeless := _is_hopeless(bound, molality, part.temperature, columns)).any():
        found.held[rows[is_hopeless]] = np.nan
        found.failures.append(f"The solution is far beyond the range of {bound.model.name}.")
    if part.binding.is_speciated:
        found.held[rows] += np.log(columns["water_activity"])
    else:
        found.kernels.append((rows, bound, molality))
    name = bound.model.name
    found.methods[f"{name} ({bound.parameter_set})" if bound.parameter_set else name] = None


def _is_hopeless(
    bound: BoundKernel, molality: Array, kelvin: Real, columns: dict[str, Array]
) -> Mask:
    """Where the osmotic coefficient may be off by a factor."""
    phi, strength = columns["osmotic_coefficient"], columns["ionic_strength"]
    error = columns.get("osmotic_coefficient_uncertainty", 0 * phi)
    is_hopeless = ~(phi > 0) | (error > _WORST_ERROR * phi)
    for limit in bound.limits:
        if limit.quantity != "temperature" and limit.high > 0 and limit.kind is Kind.OUTSIDE:
            far = replace(limit, low=0, high=max(_FAR_BEYOND * limit.high, _LEAST_HOPELESS))
            is_hopeless |= far.is_broken(molality, strength, kelvin)
    return is_hopeless

"""The activity of water in a solution, as a function of temperature.

The freezing and boiling points are found by varying the temperature, with the model kept.
"""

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
from ionsdb.queries.waters.dissolved_species import Speciation
from ionsdb.queries.waters.liquid import Liquid, LiquidProperty

_IDEAL_UP_TO = 0.5  # mol/kg of molecules; there phi of sucrose is 1.04
_BALANCED = 1e-6
# Why a property such as the freezing point is out of range.
FROM_WATER = "it follows from the activity of water, whose model does not hold here"
_FAR_BEYOND = 1.5  # times the limit of a model
_NEVER_HOPELESS_BELOW = 3.0  # mol/kg; a value this dilute is flagged, but still given
_WORST_ERROR = 0.25  # of the osmotic coefficient


@dataclass
class WaterActivity:
    """The activity of water at each point, as a function of temperature.

    ln a_w is `constant_part`, which is NaN where it failed, plus the parts that `kernels` give.
    Each of those has its rows, its model and its molalities. `is_measured` marks the points whose
    parameters were fitted to such a solution. Every finding about range is in `validity`.
    """

    constant_part: Array
    is_measured: Mask
    validity: Validity
    kernels: list[tuple[Indices, BoundKernel, Array]] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    methods: dict[str, None] = field(default_factory=dict)

    def ln_activity(self, kelvin: Array) -> Array:
        """Return ln a_w at these temperatures, or NaN where the model gives a_w above 1."""
        ln_water = self.constant_part.copy()
        for rows, bound, molality in self.kernels:
            phi = bound.kernel(molality, kelvin[rows])[1]
            ln_water[rows] -= WATER_MOLAR_MASS * molality.sum(axis=0) * phi
        return np.where(ln_water <= 0, ln_water, np.nan)

    def derived(self, name: str, values: Array, otherwise: str) -> LiquidProperty:
        """Return a property that follows from this activity, and shares its validity.

        `otherwise` says why a value is NaN although the activity is known.
        """
        if name == "water_activity":
            why_empty, why_outside = "it cannot be computed", "its model does not hold here"
        else:
            why_empty, why_outside = "the activity of water is not known", FROM_WATER
        derived = LiquidProperty(name, values, ", ".join(self.methods) or "that of pure water")
        is_failed = np.isnan(self.constant_part)
        derived.leave_empty(is_failed, f"{why_empty}. {' '.join(dict.fromkeys(self.failures))}")
        derived.leave_empty(np.isnan(values) & ~is_failed, otherwise)
        warnings = " ".join(self.validity.warnings)
        derived.mark_outside(self.validity.outside, f"{why_outside}. {warnings}")
        derived.validity.mark_unknown(self.validity.unknown)
        return derived


def water_near(ctx: Context, liquid: Liquid, kelvin: Array, evidence: Evidence) -> WaterActivity:
    """Return the activity of water, with parameters chosen and judged at these temperatures.

    Each point is one salt, a mixture that reacts and is solved for its species, or a mixture of
    free ions. Inert molecules are added to any of these as ideal solutes.
    """
    activity = _of_inert_molecules(liquid)
    species = {s: m for s, m in liquid.reactive.items() if m.any()}
    salts = _single_salts(species, abs(liquid.imbalance) < _BALANCED)
    is_mixture = sum(species.values(), np.zeros(liquid.count)) > 0
    for points in salts.values():
        is_mixture &= ~points

    free_ions = FreeIons.of(ctx.traits)
    reacts = is_mixture & free_ions.reacts(species)
    is_free = is_mixture & ~reacts
    if reacts.any():
        unsolved = _add_by_speciation(activity, Speciation(ctx, liquid, evidence), kelvin, reacts)
        # Free ions are a fair stand-in for missing complexes, but not for an acid or a base.
        is_free |= unsolved & ~free_ions.exchanges_protons(species)
        activity.validity.mark_unknown(unsolved)
        activity.constant_part[unsolved & ~is_free] = np.nan

    for salt, points in (*salts.items(), (None, is_free)):
        if (rows := np.flatnonzero(points)).size:
            solutes = {ion: species[ion] for ion in salt.ions} if salt else species
            try:
                _add_by_model(ctx, activity, rows, solutes, salt, kelvin[rows], evidence)
            except IonsDBError as error:
                activity.constant_part[rows] = np.nan
                activity.failures.append(str(error))
    uncharged = sum(m for s, m in liquid.species.items() if not s.charge)
    activity.validity.mark_outside(
        uncharged > 1.001 * _IDEAL_UP_TO,
        f"Uncharged solutes count as ideal, to {_IDEAL_UP_TO:g} mol/kg.",
    )
    return activity


def _of_inert_molecules(liquid: Liquid) -> WaterActivity:
    """Return the activity that water would have with the inert molecules alone."""
    inert = (m for species, m in liquid.species.items() if species.name in liquid.inert)
    molality = sum(inert, np.zeros(liquid.count))
    activity = WaterActivity(
        constant_part=0.0 - WATER_MOLAR_MASS * molality,
        is_measured=np.zeros(liquid.count, dtype=bool),
        validity=Validity(liquid.count),
    )
    if molality.any():
        activity.methods["ideal for uncharged solutes"] = None
    return activity


def _single_salts(species: dict[Species, Array], is_balanced: Mask) -> dict[Salt, Mask]:
    """Return each salt, with the points at which it is the only solute."""
    has_two = is_balanced & (np.count_nonzero(list(species.values()), axis=0) == 2)
    salts = {
        Salt(cation, anion): has_two & (species[cation] > 0) & (species[anion] > 0)
        for cation, anion in salts_of(list(species))
    }
    return {salt: points for salt, points in salts.items() if points.any()}


def _add_by_speciation(
    activity: WaterActivity, speciation: Speciation, kelvin: Array, points: Mask
) -> Mask:
    """Add ln a_w from the equilibrium at these points, and return those that failed."""
    dissolved = speciation.at(kelvin, points)
    activity.constant_part += np.nan_to_num(dissolved.ln_water)
    activity.validity.include(dissolved.validity)
    activity.failures += dissolved.failures
    activity.methods |= dict.fromkeys(f"speciation ({name})" for name in dissolved.sets)
    return dissolved.failed


def _add_by_model(
    ctx: Context,
    activity: WaterActivity,
    rows: Indices,
    species: dict[Species, Array],
    salt: Salt | None,
    kelvin: Array,
    evidence: Evidence,
) -> None:
    """Add the activity models of these rows, for one `salt` or else for free ions."""
    amounts = {s: m[rows] for s, m in species.items()}
    temperature = kelvin if np.ptp(kelvin) else float(kelvin[0])
    system = OneSalt(salt, temperature) if salt else FreeMixture(amounts, temperature)
    for part in describe(ctx, system, Wishes(purpose=Purpose.WATER_ACTIVITY)).parts:
        evidence.include(part.binding.evidence)
        molality = np.array([m[part.rows] for m in amounts.values()])
        _add_part(activity, rows[part.rows], part, molality, salt)
        by_name = dict(zip(map(str, amounts), molality, strict=True))
        evidence.warnings |= dict.fromkeys(
            warnings_of(part.binding.bound.term_notes.for_solvent(by_name))
        )


def _add_part(
    activity: WaterActivity, rows: Indices, part: Part, molality: Array, salt: Salt | None
) -> None:
    """Add the rows that one activity model serves, with its validity."""
    bound = part.binding.bound
    if salt:
        columns, validity = salt_columns(bound, molality[0] / salt.counts[0], part.temperature)
        activity.is_measured[rows] = columns["basis"] == "measured"
    else:
        columns, validity = mixture_columns(bound, list(molality), part.temperature)
        activity.is_measured[rows] = validity.inside
    activity.validity.include(validity, rows)
    if (is_hopeless := _is_hopeless(bound, molality, part.temperature, columns)).any():
        activity.constant_part[rows[is_hopeless]] = np.nan
        activity.failures.append(f"The solution is far beyond the range of {bound.model.name}.")
    if part.binding.is_speciated:
        activity.constant_part[rows] += np.log(columns["water_activity"])
    else:
        activity.kernels.append((rows, bound, molality))
    name = bound.model.name
    activity.methods[f"{name} ({bound.parameter_set})" if bound.parameter_set else name] = None


def _is_hopeless(
    bound: BoundKernel, molality: Array, kelvin: Real, columns: dict[str, Array]
) -> Mask:
    """Return the points at which the osmotic coefficient may be off by a factor."""
    phi, strength = columns["osmotic_coefficient"], columns["ionic_strength"]
    error = columns.get("osmotic_coefficient_uncertainty", 0 * phi)
    is_hopeless = ~(phi > 0) | (error > _WORST_ERROR * phi)
    for limit in bound.limits:
        if limit.quantity != "temperature" and limit.high > 0 and limit.kind is Kind.OUTSIDE:
            far = replace(limit, low=0, high=max(_FAR_BEYOND * limit.high, _NEVER_HOPELESS_BELOW))
            is_hopeless |= far.is_broken(molality, strength, kelvin)
    return is_hopeless

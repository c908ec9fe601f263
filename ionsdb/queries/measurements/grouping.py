"""Turn measured points into the arrays that an activity model is held against."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import ATMOSPHERE, T_REFERENCE, WATER_MOLAR_MASS, ZERO_CELSIUS
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species, from_name, in_stored_order
from ionsdb.errors import InputError, NotFoundError, listed
from ionsdb.models.activity.model import charges_of
from ionsdb.models.statistics import measured_groups as groups
from ionsdb.models.statistics.measured_groups import MeasuredGroup, Theory
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.description import ActivityDescription
from ionsdb.queries.choice.system import FreeMixture, OneSalt, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.measurements.phases import MELTING, Dissolving, find_phase, solids_of
from ionsdb.queries.measurements.selection import Gathered, solutes_in
from ionsdb.queries.names.composition import parts_of
from ionsdb.queries.stored.network import Network
from ionsdb.queries.stored.points import is_under_pressure
from ionsdb.records import Measurement

_PLAIN_GROUPS: dict[str, type[MeasuredGroup]] = {
    "gamma": groups.MeanCoefficients,
    "osmotic_coefficient": groups.OsmoticCoefficients,
    "water_activity": groups.WaterActivities,
    "vapor_pressure": groups.VapourPressures,
    "freezing_point": groups.FreezingPoints,
}
# The quantities that follow from an activity model.
MODELLED = (*_PLAIN_GROUPS, "isopiestic_molality", "emf", "dilution_enthalpy", "solubility")
_HYDROLYSIS_COUNTS_BELOW = 0.1  # mol/kg of a solid whose anion takes up protons
_NUDGE = 1.001


def kelvin_of(point: Measurement) -> float:
    """Return the temperature of a point: for a freezing point its value, and by default 25 C."""
    return point.value if point.quantity == "freezing_point" else point.temperature or T_REFERENCE


def keep_modelled(gathered: Gathered, evidence: Evidence) -> None:
    """Drop the points that an activity model of water cannot give, and say how many and why."""
    reasons = [_why_not_modelled(point) for point in gathered.points]
    counted = [f"{reasons.count(why)} {why}" for why in dict.fromkeys(reasons) if why]
    if all(reasons):
        raise InputError(f"No point can be used: {listed(counted)}.")
    if counted:
        evidence.warn(f"Left out: {listed(counted)}.")
    gathered.keep([reason is None for reason in reasons])
    if any(p.temperature is None and p.quantity != "freezing_point" for p in gathered.points):
        evidence.warn("Points without a temperature are taken as 25 C.")


def _why_not_modelled(point: Measurement) -> str | None:
    if point.quantity not in MODELLED:
        return f"of {point.quantity}, which no activity model gives"
    if point.solvent != "water" or point.scale != "molal":
        return "that are not in mol/kg of water"
    if point.weight == 0:
        return "with a weight of zero"
    if point.quantity != "solubility" and not any(point.composition().values()):
        return "of pure water"
    if point.quantity == "emf" and not point.concentration:
        return "of emf without the salt that the cell follows"
    if is_under_pressure(point):
        return "under pressure, which the models leave out"
    return None


@dataclass(frozen=True)
class Solutions:
    """Measured points with their species, and the phase that each solubility is of.

    `phases` is by the text that the points have. `origins` names the series of each point.
    """

    points: Sequence[Measurement]
    origins: Sequence[str]
    salts: dict[str, Salt]
    phases: dict[str, Dissolving]

    @classmethod
    def of(cls, ctx: Context, gathered: Gathered, net: Network) -> "Solutions":
        """Return the solutions, with each named phase as the set `net` has it."""
        named = dict.fromkeys(point.phase for point in gathered.points)
        phases = {text: find_phase(ctx, net, text) for text in named if text}
        return cls(gathered.points, gathered.origins, gathered.salts, phases)

    @cached_property
    def species(self) -> tuple[Species, ...]:
        """Every species that any of the solutions holds."""
        names = {species.name for point in self.points for species in self._species_in(point)}
        return tuple(map(from_name, in_stored_order(names)))

    @cached_property
    def molality(self) -> Array:
        """The molality of each species at each point, saturated where it was."""
        return self.array(self._species_in(point) for point in self.points)

    @cached_property
    def temperature(self) -> Array:
        return np.array([kelvin_of(point) for point in self.points])

    @property
    def ionic_strength(self) -> Array:
        return np.asarray(charges_of(self.species) ** 2 @ self.molality / 2)

    @property
    def mixture(self) -> FreeMixture:
        """The solutions as the system that `describe` takes."""
        return FreeMixture(dict(zip(self.species, self.molality, strict=True)), self.temperature)

    def cite_constants(self, evidence: Evidence) -> None:
        """Note the stored log K of each phase in the evidence."""
        for phase in self.phases.values():
            if phase.stored:
                evidence.use(phase.stored, f"log K({phase.name})", phase.stored.log_k, "1")

    def occur_together(self, names: Iterable[str]) -> bool:
        """Return whether some point holds all these species."""
        rows = [self.species.index(from_name(name)) for name in names]
        return bool((self.molality[rows] > 0).all(axis=0).any())

    def array(self, amounts: Iterable[dict[Species, float]]) -> Array:
        """Return a row for each species, and a column for each of the mappings."""
        return np.array([[each.get(s, 0.0) for s in self.species] for each in amounts]).T

    def dissociate(self, solutes: dict[str, float]) -> dict[Species, float]:
        """Return the molality of each species that these salts and species give."""
        totals: dict[Species, float] = defaultdict(float)
        for name, amount in solutes.items():
            for species, count in parts_of(self.salts.get(name) or from_name(name)):
                totals[species] += count * amount
        return totals

    def subject_of(self, point: Measurement) -> dict[Species, float]:
        """Return the species in a mole of the salt, solid or gas that a point is about."""
        if point.electrolyte:
            return self.dissociate({point.electrolyte: 1.0})
        return self.phases[point.phase].products if point.phase else {}

    def _species_in(self, point: Measurement) -> dict[Species, float]:
        totals = self.dissociate({name: m for name, m in point.composition().items() if m})
        # A gamma may be that of a trace, which needs its terms as much as any other salt.
        added = {"solubility": point.value, "gamma": np.finfo(float).tiny}.get(point.quantity)
        if added:
            for species, count in self.subject_of(point).items():
                totals[species] += count * float(added)
        return totals


def names_no_solid(point: Measurement) -> bool:
    """Return whether the point is a solubility that does not say what it is saturated with."""
    return point.quantity == "solubility" and not point.phase


def with_solids_named(solutions: Solutions, net: Network, theory: Theory) -> Solutions:
    """Return the solutions, with the most saturated solid at each point that names none.

    The solids that count are those of the set, and any other whose log K `theory` has.
    """
    rows = [n for n, p in enumerate(solutions.points) if names_no_solid(p)]
    if not rows:
        return solutions
    new = [p for p in solutions.phases.values() if not p.stored and p.name in theory.log_ks]
    candidates = [*solids_of(net, solutions.species), *new, MELTING]
    _require_a_solid_of_each_salt(solutions, rows, candidates)
    stored = {solid.name: solid.analytic for solid in candidates if solid.analytic}
    theory = replace(theory, log_ks=stored | dict(theory.log_ks))
    phases = solutions.phases | {solid.name: solid for solid in candidates}
    saturation = []
    for solid in candidates:
        points = [replace(solutions.points[row], phase=solid.name) for row in rows]
        group = _solubilities(solutions, phases, points, _shared_arrays(solutions, rows))
        saturation.append(group.gap(theory, group.value))
    saturation[-1][solutions.temperature[rows] > ZERO_CELSIUS] = -np.inf
    points = list(solutions.points)
    for row, best in zip(rows, np.argmax(saturation, axis=0), strict=True):
        points[row] = _saturated_with(solutions, points[row], candidates[best])
    used = {point.phase: phases[point.phase] for point in points if point.phase}
    return replace(solutions, points=points, phases=used)


def _require_a_solid_of_each_salt(
    solutions: Solutions, rows: list[int], candidates: list[Dissolving]
) -> None:
    named = {name for row in rows for name, m in solutes_in(solutions.points[row]).items() if m}
    for name in sorted(named & solutions.salts.keys()):
        ions = set(solutions.salts[name].ions)
        if not any(solid.products.keys() == ions for solid in candidates):
            raise NotFoundError(
                f"Some points name no solid, and none of {name} is known. Give it under 'solid'."
            )


def _saturated_with(solutions: Solutions, point: Measurement, solid: Dissolving) -> Measurement:
    """Return the point as the solubility of a salt that the solid is made of."""
    solutes = solutes_in(point)
    for name, amount in solutes.items():
        salt = solutions.salts.get(name)
        if salt and amount and set(salt.ions) <= solid.products.keys():
            others = {other: m for other, m in solutes.items() if other != name}
            error = point.uncertainty and point.uncertainty * amount / point.value
            point = replace(point, electrolyte=name, value=amount, others=others, uncertainty=error)
            break
    return replace(point, phase=solid.name)


def groups_of(
    ctx: Context, solutions: Solutions, parameter_set: str | None, evidence: Evidence
) -> list[MeasuredGroup]:
    """Return a group for each quantity. An isopiestic reference has `parameter_set`, if it can."""
    rows_of: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for row, point in enumerate(solutions.points):
        rows_of[point.quantity, point.reference].append(row)
    made: list[MeasuredGroup] = []
    for (quantity, reference), rows in rows_of.items():
        points, shared = [solutions.points[row] for row in rows], _shared_arrays(solutions, rows)
        if quantity == "solubility":
            _refuse_reacting_solids(ctx, solutions, points)
            made.append(_solubilities(solutions, solutions.phases, points, shared))
        elif quantity == "isopiestic_molality":
            salt = solutions.salts[str(reference)]
            made.append(_isopiestic(ctx, salt, parameter_set, shared, evidence))
        elif quantity == "emf":
            made.append(_cell_potentials(solutions, rows, shared))
        elif quantity == "dilution_enthalpy":
            total = np.array([sum(point.composition().values()) for point in points])
            end = np.array([point.diluted_to or 0.0 for point in points])
            made.append(groups.DilutionEnthalpies(**shared, total=total, diluted_to=end))
        else:
            made.append(_PLAIN_GROUPS[quantity](**shared))
    return made


def _shared_arrays(solutions: Solutions, rows: list[int]) -> dict[str, Any]:
    """Return the fields that every kind of `MeasuredGroup` has."""
    points = [solutions.points[row] for row in rows]
    return {
        "rows": np.array(rows),
        "molality": solutions.array(solutions.dissociate(p.composition()) for p in points),
        "temperature": solutions.temperature[rows],
        "value": np.array([point.value for point in points]),
        "salt": solutions.array(map(solutions.subject_of, points)),
    }


def _solubilities(
    solutions: Solutions,
    phases: dict[str, Dissolving],
    points: list[Measurement],
    shared: dict[str, Any],
) -> groups.Solubilities:
    of_points = [phases[str(point.phase)] for point in points]
    atmospheres = []
    for point, phase in zip(points, of_points, strict=True):
        if phase.is_gas and not point.pressure:
            raise InputError(f"A solubility of {phase.name} needs its partial pressure.")
        atmospheres.append(1e5 * (point.pressure or 0.0) / ATMOSPHERE if phase.is_gas else 1.0)
    return groups.Solubilities(
        **shared,
        phases=[phase.name for phase in of_points],
        products=solutions.array(phase.products for phase in of_points),
        waters=np.array([phase.reaction.water for phase in of_points]),
        ln_activity=np.log(atmospheres),
    )


def _refuse_reacting_solids(ctx: Context, solutions: Solutions, points: list[Measurement]) -> None:
    """Refuse a phase whose dissolved species are not the free ones that the solution holds."""
    spectators = ctx.traits.members("takes_no_proton") | ctx.traits.members("stays_free")
    for point in points:
        phase = solutions.phases[str(point.phase)]
        held = solutions.dissociate(solutes_in(point)) | solutions.subject_of(point)
        if lacking := [s for s in phase.products if not held.get(s)]:
            raise InputError(
                f"A point is saturated with {phase.name}, but holds no {listed(lacking)}."
            )
        bases = [s for s in phase.products if s.charge < 0 and s.name not in spectators]
        if bases and point.value < _HYDROLYSIS_COUNTS_BELOW:
            raise InputError(
                f"Where so little {phase.name} dissolves, {listed(bases)} takes up protons, and "
                "this calculation takes the ions as free. 'solubility' computes such a mineral."
            )


def _isopiestic(
    ctx: Context, salt: Salt, parameter_set: str | None, shared: dict[str, Any], evidence: Evidence
) -> groups.IsopiesticMolalities:
    reference = _describe_reference(ctx, OneSalt(salt, shared["temperature"]), parameter_set)
    molality = shared["value"]
    columns, validity = reference.salt_columns(molality)
    phi = columns["osmotic_coefficient"]
    phi_nearby = reference.salt_columns(_NUDGE * molality)[0]["osmotic_coefficient"]
    evidence.include(replace(reference.evidence, model=None, parameter_set=None))
    for warning in validity.warnings:
        evidence.warn(f"The reference {salt}: {warning}")
    return groups.IsopiesticMolalities(
        **shared,
        ln_water=-WATER_MOLAR_MASS * salt.nu * molality * phi,
        power=1 + np.log(phi_nearby / phi) / np.log(_NUDGE),
    )


def _describe_reference(
    ctx: Context, system: OneSalt, parameter_set: str | None
) -> ActivityDescription:
    """Prefer the set of the fit, whose errors then cancel between sample and reference."""
    try:
        return describe(ctx, system, Wishes("pitzer", parameter_set))
    except NotFoundError:
        return describe(ctx, system, Wishes())


def _cell_potentials(
    solutions: Solutions, rows: list[int], shared: dict[str, Any]
) -> groups.CellPotentials:
    """Each series has its own E0 for each salt and temperature. Its sign is read off the data."""
    cells, sizes = [], []
    for row in rows:
        point = solutions.points[row]
        salt = solutions.salts[str(point.electrolyte)]
        cells.append(f"{solutions.origins[row]} {salt} {kelvin_of(point):g} K")
        sizes.append(salt.nu / (salt.counts[0] * salt.cation.charge))
    unsigned = groups.CellPotentials(**shared, cells=cells, slope=np.array(sizes))
    ln_molality, slope = unsigned.ln_mean_molality(), unsigned.slope.copy()
    for cell in set(cells):
        is_cell = np.array(cells) == cell
        rise = (ln_molality[is_cell] - ln_molality[is_cell].mean()) @ unsigned.value[is_cell]
        if np.ptp(ln_molality[is_cell]) == 0:
            raise InputError(f"The emf of {cell} is at one molality, so its E0 is not known.")
        slope[is_cell] *= np.sign(rise)
    return replace(unsigned, slope=slope)

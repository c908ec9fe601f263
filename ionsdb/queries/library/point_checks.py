"""Checks on measured points that need no model: values that no solution has."""

from collections.abc import Iterable, Iterator

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.models.solvent import water
from ionsdb.queries.library.merging import describe
from ionsdb.queries.library.value_checks import AuditFinding
from ionsdb.records import QUANTITY_UNITS, Measurement

_SIGNED = ("emf", "dilution_enthalpy")
# Wide enough for any aqueous solution, and too narrow for a number in another unit.
_BOUNDS_IN_WATER = {
    "water_activity": (0, 1),
    "freezing_point": (150, 273.16),
    "density": (0.3, 5),
    "viscosity": (0.02, 1e6),
    "conductivity": (0, 3000),
}
_VAPOUR_MARGIN = 1.05


def check(points: Iterable[Measurement]) -> Iterator[AuditFinding]:
    """Yield a finding for each trusted point whose value is impossible."""
    for point in points:
        if point.is_trusted and (cause := why_impossible(point)):
            subject, name, value = describe(point)
            message = f"{name} of {subject} is {value:g} in {point.series}, but {cause}."
            yield AuditFinding("impossible", f"{point.series} {name}", message, [point])


def why_impossible(point: Measurement) -> str | None:
    """Return the rule that a point's value breaks, as in "it must be above zero", or None."""
    if point.value <= 0 and point.quantity not in _SIGNED:
        return "it must be above zero"
    if point.diluted_to and point.diluted_to >= sum(point.composition().values()):
        return f"it ends at {point.diluted_to:g} mol/kg, which is no dilution"
    if point.solvent != "water":
        return None
    if point.quantity == "vapor_pressure":
        of_water = float(water.vapour_pressure(point.temperature or T_REFERENCE)) / 1e3
        if point.value > _VAPOUR_MARGIN * of_water:
            return f"that of pure water is {of_water:.4g} kPa"
    if point.quantity in _BOUNDS_IN_WATER:
        low, high = _BOUNDS_IN_WATER[point.quantity]
        if not low <= point.value <= high:
            unit = QUANTITY_UNITS[point.quantity]
            bounds = f"{low:g} to {high:g}" if unit == "1" else f"{low:g} to {high:g} {unit}"
            return f"it must be from {bounds}"
    return None

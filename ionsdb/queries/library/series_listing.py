"""The rows that `series` shows: one for each measured series, or for each point."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ionsdb.errors import NotFoundError, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.records import QUANTITY_UNITS, Measurement
from ionsdb.store import reading

UNITS = {"pressure": "bar", "diluted_to": "mol/kg"}
_POINT_COLUMNS = (
    "series",
    "quantity",
    "concentration",
    "scale",
    "value",
    "uncertainty",
    "temperature",
    "solvent",
    "status",
    "source",
    "id",
)
_CONDITIONS = ("phase", "reference", "pressure", "diluted_to")


def series_rows(points: Iterable[Measurement]) -> list[dict[str, Any]]:
    """Return a row for each quantity of each series."""
    groups: dict[tuple[str, str], list[Measurement]] = defaultdict(list)
    for point in points:
        groups[point.series, point.quantity].append(point)
    return [_series_row(group) for group in groups.values()]


def _series_row(points: list[Measurement]) -> dict[str, Any]:
    kelvin = [point.temperature for point in points if point.temperature]
    return {
        "series": points[0].series,
        "quantity": points[0].quantity,
        "points": len(points),
        "solvent": points[0].solvent,
        "up_to": max(map(_total_amount, points)),
        "scale": points[0].scale,
        "t_min": min(kelvin, default=None),
        "t_max": max(kelvin, default=None),
        "phases": _each_once(point.phase for point in points),
        "references": _each_once(point.reference for point in points),
    }


def _total_amount(point: Measurement) -> float:
    dissolved = point.value if point.quantity == "solubility" else 0.0
    return sum(point.composition().values()) + dissolved


def _each_once(names: Iterable[str | None]) -> str | None:
    return ", ".join(dict.fromkeys(filter(None, names))) or None


def points_named(ctx: Context, name: str) -> list[Measurement]:
    """Return the points of a series, or of every solution that holds a salt, species or phase."""
    if points := reading.facts(ctx.store, Measurement, series=name):
        return points
    solute = _stored_name(ctx, name)
    may_hold = "electrolyte = ? OR others NOT NULL OR phase > ''"
    points = [
        point
        for point in reading.facts(ctx.store, Measurement, may_hold, solute)
        if solute in point.composition() or (point.phase or "").casefold() == name.casefold()
    ]
    if not points:
        raise NotFoundError(f"No series {quoted(name)} is stored. 'ionsdb series' lists them.")
    return points


def _stored_name(ctx: Context, text: str) -> str:
    """Return the name under which a salt or species is stored, or else the text itself."""
    with suppress(NotFoundError):
        return ctx.names.name_of(lookup.salt(ctx, text, Evidence()))
    with suppress(NotFoundError):
        return ctx.names.species(text).name
    return text


def point_columns(points: list[Measurement]) -> dict[str, Any]:
    """Return the columns of some points. Those of mixtures and phases are there only if used."""
    columns = {name: [getattr(point, name) for point in points] for name in _POINT_COLUMNS}
    columns["unit"] = [QUANTITY_UNITS.get(point.quantity, "1") for point in points]
    if any(point.others or not point.electrolyte for point in points):
        columns["electrolyte"] = [point.electrolyte for point in points]
        amounts = [_given_amounts(point) for point in points]
        for solute in dict.fromkeys(solute for of_point in amounts for solute in of_point):
            columns[f"concentration[{solute}]"] = [of_point.get(solute) for of_point in amounts]
    for name in _CONDITIONS:
        cells = [getattr(point, name) for point in points]
        if any(cell is not None for cell in cells):
            columns[name] = cells
    return columns


def _given_amounts(point: Measurement) -> dict[str, float]:
    """Return the amount of each solute, but not of the one whose solubility is the value."""
    return (point.others or {}) if point.quantity == "solubility" else point.composition()

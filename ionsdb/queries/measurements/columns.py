"""The columns that say which point a row of `fit` or `compare` is, and how far off it lies."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ionsdb.arrays import Array
from ionsdb.queries.measurements.grouping import kelvin_of
from ionsdb.queries.measurements.selection import solutes_in
from ionsdb.records import QUANTITY_UNITS, Measurement


def point_columns(points: Sequence[Measurement], origins: Sequence[str]) -> dict[str, Any]:
    """Return the series, the composition, the conditions and the measured value of each point."""
    solutes = [solutes_in(point) for point in points]
    columns: dict[str, Any] = {"series": list(origins), "quantity": [p.quantity for p in points]}
    pairs = list(zip(points, solutes, strict=True))
    present = {(point.scale, name): None for point, each in pairs for name in each if each[name]}
    for scale, name in present:
        columns[f"{scale}ity[{name}]"] = [
            amounts.get(name, 0.0) if point.scale == scale else None for point, amounts in pairs
        ]
    columns["temperature"] = [kelvin_of(point) for point in points]
    if any(point.phase for point in points):
        columns["phase"] = [point.phase for point in points]
    columns["unit"] = [QUANTITY_UNITS[point.quantity] for point in points]
    columns["measured"] = np.array([point.value for point in points])
    return columns


def series_labels(points: Sequence[Measurement], origins: Sequence[str]) -> list[str]:
    """Return each point's series, with its quantity where a series has several."""
    pairs = list(zip(origins, (point.quantity for point in points), strict=True))
    distinct = [origin for origin, _ in set(pairs)]
    return [origin if distinct.count(origin) == 1 else f"{origin} {q}" for origin, q in pairs]


def rms_by_label(labels: Sequence[str], values: Array) -> dict[str, float | None]:
    """Return the root mean square of the finite values under each label; None without any."""
    by_label: dict[str, float | None] = {}
    for label in dict.fromkeys(labels):
        known = values[(np.array(labels) == label) & np.isfinite(values)]
        by_label[label] = float(np.sqrt(np.mean(known**2))) if known.size else None
    return by_label

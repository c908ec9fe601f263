"""The audit's check of measured mixtures and solubilities against the default Pitzer set."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ionsdb.chem.salts import Salt
from ionsdb.errors import IonsDBError
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.queries.choice.system import Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.merging import describe
from ionsdb.queries.library.point_checks import why_impossible
from ionsdb.queries.library.value_checks import AuditFinding
from ionsdb.queries.measurements.grouping import keep_modelled
from ionsdb.queries.measurements.selection import Gathered
from ionsdb.queries.validation.series_comparison import predict
from ionsdb.records import Measurement

_TOLERANCES = {
    "gamma": 0.1,
    "osmotic_coefficient": 0.05,
    "isopiestic_molality": 0.05,
    "solubility": 0.25,
}


def check_mixtures(ctx: Context, points: Iterable[Measurement]) -> Iterator[AuditFinding]:
    """Yield at most one finding for each quantity and solid of each series."""
    groups: dict[tuple[Any, ...], list[Measurement]] = defaultdict(list)
    for point in filter(_is_checked, points):
        groups[point.series, point.quantity, point.phase].append(point)
    for group in groups.values():
        with np.errstate(all="ignore"):
            finding = _against_default_set(ctx, group)
        if finding:
            yield finding


def _is_checked(point: Measurement) -> bool:
    """Return whether a point is sound, and is not one that `stored_checks` covers."""
    if point.is_of_one_salt and point.quantity in ("gamma", "osmotic_coefficient"):
        return False
    return point.quantity in _TOLERANCES and point.is_trusted and not why_impossible(point)


def _against_default_set(ctx: Context, points: list[Measurement]) -> AuditFinding | None:
    """Return a finding on the point that is furthest off, among those not out of range."""
    stored = ctx.names.electrolytes
    named = {name for point in points for name in (*point.composition(), point.reference)}
    salts = {name: Salt.of(*stored[name]) for name in named if name and name in stored}
    gathered, evidence = Gathered(points, [point.series for point in points], salts), Evidence()
    try:
        keep_modelled(gathered, evidence)
        curve = predict(ctx, gathered, PITZER.name, Wishes(PITZER.name), evidence)
    except IonsDBError:
        return None  # no set has these salts or this solid, so there is nothing to compare with
    measured = np.array([point.value for point in curve.points])
    is_outside = [flag is not None and not flag for flag in curve.in_range]
    gaps = np.where(is_outside, 0.0, np.nan_to_num(abs(measured / curve.predicted - 1)))
    worst = gathered.points[int(gaps.argmax())]
    if gaps.max() <= _TOLERANCES[worst.quantity]:
        return None
    message = (
        f"{describe(worst).name} in {worst.series} differs by {gaps.max():.0%} from the Pitzer "
        f"set {evidence.parameter_set}."
    )
    return AuditFinding("model", f"{worst.series} {worst.quantity}", message, [worst])

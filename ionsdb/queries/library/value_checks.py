"""Checks on stored values: slips, disagreement, and distance from a model or a trend."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ionsdb.chem.species import ROMAN, from_name
from ionsdb.models.ions.hydration import marcus
from ionsdb.models.ions.transport import nernst_einstein
from ionsdb.queries.core.context import Context
from ionsdb.records import Fact, Property, Value
from ionsdb.store import reading

SLIPS = ("unit_slip", "sign_slip")
_RELATIVE_TOLERANCE = 0.05  # stands in for an uncertainty that is not given
_SLIP_FACTORS = (10, 100, 1e3, 1e4, 1e6, 1e7, 1e8, 1e9, 1e10, 4.184, 4184)
_SLIP_MATCH = 0.1
_MARCUS_TOLERANCE = 250  # kJ/mol for each unit of charge
_SMALLEST_RADIUS = 0.1  # angstrom
_NERNST_EINSTEIN_TOLERANCE = 0.15


@dataclass
class AuditFinding:
    """A doubt that a check raises about stored rows. The first of `rows` is the one in doubt."""

    check: str
    subject: str
    message: str
    rows: list[Fact]

    @property
    def key(self) -> str:
        return f"{self.check}: {self.subject}"

    @property
    def doubted(self) -> Fact:
        return self.rows[0]

    def involves(self, source: str) -> bool:
        return any(row.source == source for row in self.rows)


def _subject(value: Value) -> str:
    parts = (value.owner(), value.property, value.coordination, value.spin, value.source)
    return " ".join(filter(None, parts))


def _finding(check: str, value: Value, unit: str, remark: str, *others: Value) -> AuditFinding:
    number = value.value if value.value is not None else value.value_min
    amount = f"{number:g}" if unit == "1" else f"{number:g} {unit}"
    message = f"{value.property} of {value.owner()} is {amount} in {value.source}, {remark}."
    return AuditFinding(check, _subject(value), message, [value, *others])


def check(ctx: Context, values: Iterable[Value]) -> Iterator[AuditFinding]:
    """Yield the findings on some values, passing over those that are suspect or superseded."""
    properties = reading.properties(ctx.store)
    groups: dict[Any, list[Value]] = defaultdict(list)
    for value in values:
        if value.is_trusted and value.property in properties:
            groups[reading.conditions(value), value.coordination, value.spin].append(value)
    for group in groups.values():
        yield from _check_group(ctx, group, properties[group[0].property])
    yield from _radius_trends([group[0] for group in groups.values() if group[0].coordination])


def _check_group(ctx: Context, group: list[Value], definition: Property) -> Iterator[AuditFinding]:
    """Yield at most one finding for each of the values of one quantity."""
    plausible = [value for value in group if _is_plausible(value, definition)]
    reference = min(plausible, key=_stored_first, default=None)
    for value in group:
        finding = None
        if reference and value is not reference:
            finding = _against(value, reference, definition)
        is_known_slip = finding is not None and finding.check in SLIPS
        if not is_known_slip and not _is_plausible(value, definition):
            bounds = f"{definition.plausible_min:g} to {definition.plausible_max:g}"
            remark = f"outside the plausible {bounds}: a likely unit or sign slip"
            finding = _finding("unit_slip", value, definition.unit, remark)
        finding = finding or _against_model(ctx, value, definition.unit)
        if finding:
            yield finding


def _stored_first(value: Value) -> tuple[Any, ...]:
    return value.id is None, reading.precedence(value)


def _is_plausible(value: Value, definition: Property) -> bool:
    if definition.plausible_min is None or definition.plausible_max is None:
        return True
    return all(
        definition.plausible_min <= number <= definition.plausible_max
        for number in value.given_numbers()
    )


def _against(value: Value, reference: Value, definition: Property) -> AuditFinding | None:
    """Return a finding if a value disagrees with the reference, by a slip or otherwise."""
    if value.value is None or reference.value is None:
        return None
    spreads = [spread for spread in (value.uncertainty, reference.uncertainty) if spread]
    tolerance = 2 * math.hypot(*spreads)
    if len(spreads) < 2:
        tolerance = max(tolerance, _RELATIVE_TOLERANCE * abs(reference.value))
    if abs(value.value - reference.value) <= tolerance * (1 + 1e-9):
        return None
    ratio = value.value / reference.value if reference.value else 0.0
    other = f"against {reference.value:g} in {reference.source}"
    if factor := _slip_factor(ratio):
        remark = f"{other}: a likely unit slip by a factor of {factor:g}"
        return _finding("unit_slip", value, definition.unit, remark, reference)
    if _near(ratio, -1):
        return _finding(
            "sign_slip", value, definition.unit, f"{other}: a likely sign slip", reference
        )
    if reference.preference:
        return None  # the user has ruled between them
    return _finding("disagreement", value, definition.unit, other, reference)


def _slip_factor(ratio: float) -> float | None:
    """Return the conversion between units that would explain a ratio, or None."""
    if ratio <= 0:
        return None
    size = max(ratio, 1 / ratio)
    return next((factor for factor in _SLIP_FACTORS if _near(size, factor)), None)


def _near(number: float, target: float) -> bool:
    return abs(number / target - 1) < _SLIP_MATCH


def _against_model(ctx: Context, value: Value, unit: str) -> AuditFinding | None:
    """Return a finding if an ion's value is far from what a simple model predicts."""
    if not value.species or value.value is None or value.solvent != "water":
        return None
    charge = from_name(value.species).charge
    if not charge or not reading.at_temperature(value):
        return None
    if value.property == "hydration_gibbs":
        if radius := ctx.stored("radius_ionic", value.species):
            expected = marcus(charge, max(radius.value or 0, _SMALLEST_RADIUS)).gibbs
            if abs(value.value - expected) > _MARCUS_TOLERANCE * abs(charge):
                return _finding("model", value, unit, f"far from Marcus's model, {expected:.0f}")
    elif value.property == "diffusion_coefficient":
        conductivity = ctx.stored("limiting_conductivity", value.species)
        if conductivity:
            expected = nernst_einstein(conductivity.value or 0, charge)
            if abs(value.value - expected) > _NERNST_EINSTEIN_TOLERANCE * expected:
                return _finding("model", value, unit, f"far from Nernst-Einstein, {expected:.3g}")
    return None


def _radius_trends(radii: list[Value]) -> Iterator[AuditFinding]:
    """Yield a finding where an ion's radius falls as its coordination number rises."""
    series: dict[Any, list[Value]] = defaultdict(list)
    for value in radii:
        if value.property == "radius_ionic" and value.coordination in ROMAN and value.value:
            series[value.species, value.spin, value.source].append(value)
    for values in series.values():
        values.sort(key=lambda value: ROMAN.index(value.coordination or "I"))
        for fewer, more in pairwise(values):
            if (more.value or 0) < (fewer.value or 0):
                remark = (
                    f"at {more.coordination}, below its {fewer.value:g} at {fewer.coordination}"
                )
                yield _finding("trend", more, "angstrom", remark, fewer)

"""How far a result holds: every finding about its range, of one type for all commands.

`in_range`, `--strict` and the warnings follow from the kind of each finding, never from its words.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from ionsdb.arrays import ColumnArray, Mask, Rows

# True or False stands for all points or none.
Points = Mask | np.bool_ | bool

_IN_RANGE = np.array([True, None, False], dtype=object)


class Kind(StrEnum):
    """What a finding means for the points that it touches."""

    OUTSIDE = "outside"  # `in_range` is false, and `--strict` makes it an error
    UNKNOWN = "unknown"  # `in_range` is null
    ABSENT_TERM = "absent term"  # only a warning
    SUSPECT_VALUE = "suspect value"  # only a warning


@dataclass(frozen=True, slots=True)
class Finding:
    """One reason to doubt some points of a result.

    `text` is the warning; it is empty where another warning covers these points. `results` names
    the quantities that are touched, and is empty for all of them. `cause` is the reason in a few
    words, for the remarks on one row of a sheet.
    """

    kind: Kind
    text: str = ""
    points: Points = True
    results: tuple[str, ...] = ()
    cause: str = ""


@dataclass(slots=True)
class Validity:
    """The findings about the `count` points of one calculation, in the order of their warnings."""

    count: int
    findings: list[Finding] = field(default_factory=list)

    def add(self, finding: Finding) -> None:
        """Keep a finding, unless it touches no point."""
        if np.any(finding.points):
            self.findings.append(finding)

    def mark_outside(self, points: Points, text: str = "", cause: str = "") -> None:
        """Note that these points lie outside the range in which the result holds."""
        self.add(Finding(Kind.OUTSIDE, text, points, cause=cause))

    def mark_unknown(self, points: Points, text: str = "", cause: str = "") -> None:
        """Note that nothing shows whether the result holds at these points."""
        self.add(Finding(Kind.UNKNOWN, text, points, cause=cause))

    def include(self, other: "Validity", rows: Rows | None = None) -> None:
        """Take over the findings of a calculation of the same points, or of only these `rows`."""
        if rows is None:
            self.findings += other.findings
            return
        for finding in other.findings:
            points = np.zeros(self.count, dtype=bool)
            points[rows] = finding.points
            self.findings.append(replace(finding, points=points))

    def limit_to(self, points: Mask) -> None:
        """Clear all other points of their findings. The warnings stay."""
        self.findings = [replace(old, points=old.points & points) for old in self.findings]

    def withdraw(self, kind: Kind) -> None:
        """Drop the findings of one kind, which better data have settled."""
        self.findings = [finding for finding in self.findings if finding.kind is not kind]

    def marked(self, kind: Kind, result: str | None = None) -> Mask:
        """Return the points that have a finding of this kind, for one result or for any."""
        points = np.zeros(self.count, dtype=bool)
        for finding in self.findings:
            touches = result is None or not finding.results or result in finding.results
            if finding.kind is kind and touches:
                points |= finding.points
        return points

    @property
    def outside(self) -> Mask:
        """The points that are out of range."""
        return self.marked(Kind.OUTSIDE)

    @property
    def unknown(self) -> Mask:
        """The points whose range is not known, and that are not known to be outside it."""
        return self.marked(Kind.UNKNOWN) & ~self.outside

    @property
    def inside(self) -> Mask:
        """The points that are known to be in range."""
        return ~(self.outside | self.marked(Kind.UNKNOWN))

    def in_range(self, result: str | None = None) -> ColumnArray:
        """Return the column `in_range`: False outside a range, None where none is known."""
        outside = self.marked(Kind.OUTSIDE, result)
        unknown = self.marked(Kind.UNKNOWN, result)
        if not (unknown & ~outside).any():
            return ~outside
        return _IN_RANGE[np.where(outside, 2, unknown)]

    def without_points(self) -> list[Finding]:
        """Return only the kind and text of each finding, by which a stream can drop repeats."""
        return [Finding(finding.kind, finding.text) for finding in self.findings]

    @property
    def warnings(self) -> list[str]:
        """The text of each finding, once."""
        return warnings_of(self.findings)


def warnings_of(findings: Iterable[Finding]) -> list[str]:
    """Return the text of each finding, once."""
    return list(dict.fromkeys(finding.text for finding in findings if finding.text))


def strict_failures(findings: Iterable[Finding]) -> list[str]:
    """Return the texts of the findings that `--strict` makes an error."""
    return warnings_of(finding for finding in findings if finding.kind is Kind.OUTSIDE)

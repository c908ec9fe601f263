"""The numbers that a query computes, and helpers that lay them out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.formats.display.plot import Chart
from ionsdb.models.validity import Finding


@dataclass
class Answer:
    """The numbers that a query computes: the part of a Result that is cached."""

    columns: dict[str, Any]
    summary: dict[str, Any] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)  # about its validity
    warnings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    chart: Chart | None = None
    shape: Sequence[int] = ()


def columns_of(rows: Iterable[Mapping[str, Any]], names: Iterable[str] = ()) -> dict[str, Any]:
    """Return rows as columns, with `names` first. A key that a row lacks becomes None."""
    rows = list(rows)
    all_names = dict.fromkeys([*names, *(name for row in rows for name in row)])
    return {name: [row.get(name) for row in rows] for name in all_names}


def note_temperature(temperature: Any, columns: dict[str, Any], summary: dict[str, Any]) -> None:
    """Put several temperatures into a column, or a single one into the summary."""
    if np.ndim(temperature):
        columns["temperature"] = np.copy(temperature)
    else:
        summary["temperature"] = temperature


def describe_temperature(temperature: Any) -> str:
    """Return " at 25 °C" for the title of a plot, or nothing for several temperatures."""
    return "" if np.ndim(temperature) else f" at {temperature - ZERO_CELSIUS:.4g} °C"

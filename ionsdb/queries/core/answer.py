"""The numbers that a query computes, before they are cited."""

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
    """Rows turned into columns. A key that a row lacks is missing there."""
    rows = list(rows)
    every = dict.fromkeys([*names, *(name for row in rows for name in row)])
    return {name: [row.get(name) for row in rows] for name in every}


def note_temperature(temperature: Any, columns: dict[str, Any], summary: dict[str, Any]) -> None:
    """Several temperatures make a column, and a single one an entry of the summary."""
    if np.ndim(temperature):
        columns["temperature"] = np.copy(temperature)
    else:
        summary["temperature"] = temperature


def describe_temperature(temperature: Any) -> str:
    """For the title of a plot."""
    return "" if np.ndim(temperature) else f" at {temperature - ZERO_CELSIUS:.4g} °C"

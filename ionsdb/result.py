"""What every query returns."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from types import NoneType
from typing import TYPE_CHECKING, Any

import numpy as np

from ionsdb.errors import NotFoundError, listed, quoted
from ionsdb.formats.display import output, terminal
from ionsdb.formats.display.plot import Chart
from ionsdb.formats.display.text_table import Screen

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class MissingColumnError(NotFoundError, KeyError):
    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(repr=False, eq=False)
class Result:
    """A table and its provenance.

    `result["gamma"]` gives a column as an array, or an entry of `summary`. Each of `sources` has
    `key`, `citation` and `doi`. `explanation` has `equations` and `parameters`. `version` has
    `ionsdb`, the release, and `data`, a hash of the stored rows that were used.
    """

    _columns: dict[str, Any]
    summary: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    model: str | None = None
    parameter_set: str | None = None
    sources: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cached: bool = False
    explanation: dict[str, list[Any]] = field(default_factory=dict)
    version: dict[str, str] = field(default_factory=dict)
    _chart: Chart | None = None
    _shape: tuple[int, ...] = ()
    _command: str | None = None

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    def __len__(self) -> int:
        return output.row_count(self)

    def __contains__(self, name: object) -> bool:
        return name in self._columns or name in self.summary

    def __getitem__(self, name: str) -> Any:
        if name in self._columns:
            column = _as_array(self._columns[name])
            return column.reshape(self._shape) if len(self._shape) > 1 else column
        if name in self.summary:
            return self.summary[name]
        known = listed([*self._columns, *self.summary], 40)
        raise MissingColumnError(f"This result has no {quoted(name)}. It has {known}.")

    def to_frame(self) -> pd.DataFrame:
        """The rows, with `units` and `sources` in the frame's `attrs`."""
        import pandas as pd

        frame = pd.DataFrame({name: _as_array(column) for name, column in self._columns.items()})
        frame.attrs.update(units=self.units, sources=self.sources)
        return frame

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        return {"rows": output.records(self._columns)} | output.about(self)

    def plot(self, path: str | os.PathLike[str] | None = None, axis: str = "linear") -> Figure:
        """Draw the curve, and save it as PNG, SVG or PDF if a path is given.

        `axis` is the scale of the horizontal axis: "linear", "log" or "sqrt".
        """
        from ionsdb.formats.display.plot import draw

        return draw(self._chart, self._columns, self.units, Path(path) if path else None, axis)

    def __repr__(self) -> str:
        return terminal.render(self, Screen(width=80))

    def _repr_html_(self) -> str:
        return output.html(self)


def _as_array(column: Any) -> Any:
    """Numbers with gaps become floats with NaN; anything else with gaps keeps None."""
    if isinstance(column, np.ndarray):
        return column
    kinds = {type(cell) for cell in column}
    if kinds in ({bool}, {int}):
        return np.array(column)
    is_numeric = all(issubclass(kind, float) or kind in (int, NoneType) for kind in kinds)
    if is_numeric and kinds != {NoneType}:
        return np.array(column, dtype=float)
    return np.array(column, dtype=object)

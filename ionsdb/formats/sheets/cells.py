"""The cells of one column of a sheet of samples, as numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionsdb.chem.amounts import unit_of
from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.units import to_kelvin
from ionsdb.errors import InputError, IonsDBError, quoted
from ionsdb.formats.sheets.analyte_names import TEMPERATURE
from ionsdb.formats.sheets.analytes import Analyte
from ionsdb.formats.sheets.marks import BELOW_DETECTION
from ionsdb.formats.tables.numbers import parse_number
from ionsdb.formats.tables.table import Table

_ONLY_DIGITS = re.compile(r"[0-9.eE+\-,]*")
_LONG_COLUMN = 1000
_NOT_ANALYSED = re.compile(
    r"(?i)n\.?[ams]\.?|n/[dms]|nr|not (?:analy[sz]|measur|report|sampl)ed|\.|\?"
)
_ESTIMATED = re.compile(r"^[E~] ?(?=[0-9.])| ?[J*]$")
# What programs write for "no value".
_SENTINELS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999)
_SURELY_CELSIUS = (-5.0, 40.0)  # as Fahrenheit, these would be ice or next to it
_SURELY_KELVIN = (250.0, 500.0)


@dataclass
class NumberColumn:
    """A column as `numbers`, with NaN for a blank, and as it is `kept` in the results."""

    numbers: NDArray[np.float64]
    kept: Any
    below_detection: list[int] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)


def read_cells(cells: Sequence[str], analyte: Analyte, table: Table) -> NumberColumn:
    """Read a column in its own unit, but temperatures in K. Below detection counts as zero."""
    column = _all_at_once(cells, table.mark) or _one_by_one(cells, analyte, table.mark)
    if (column.numbers < 0).any() and (is_sentinel := np.isin(column.numbers, _SENTINELS)).any():
        table.warn(f"{column.numbers[is_sentinel][0]:g} is taken to stand for a blank.")
        column.numbers = np.where(is_sentinel, np.nan, column.numbers)
    if analyte.quantity == TEMPERATURE:
        column.numbers = _in_kelvin(column, analyte.unit, table)
    return column


def _all_at_once(cells: Sequence[str], mark: str) -> NumberColumn | None:
    """Read a column of plain numbers quickly, or return None if it holds anything else."""
    text = ",".join(cells)
    if mark not in ("", ".") or text.count(",") >= len(cells) or not _ONLY_DIGITS.fullmatch(text):
        return None
    if len(cells) >= _LONG_COLUMN:
        import orjson

        with suppress(ValueError):  # it is three times as fast, but reads no '.5' and no blank
            numbers = np.array(orjson.loads(f"[{text}]"), dtype=float)
            return NumberColumn(numbers, numbers)
    try:
        numbers = np.array([cell or "nan" for cell in cells] if "" in cells else cells, dtype=float)
    except ValueError:
        return None
    return NumberColumn(numbers, numbers)


def _one_by_one(cells: Sequence[str], analyte: Analyte, mark: str) -> NumberColumn:
    column = NumberColumn(np.full(len(cells), np.nan), list(cells))
    for row, cell in enumerate(cells):
        if analyte.is_amount and BELOW_DETECTION.fullmatch(cell):
            column.numbers[row] = 0
            column.below_detection.append(row)
            continue
        try:
            bare = _ESTIMATED.sub("", cell) if _ESTIMATED.search(cell) else cell
            number = None if _NOT_ANALYSED.fullmatch(cell) else parse_number(bare, mark)
            if number is None:
                column.kept[row] = None
            elif number.value is None:
                raise InputError(f"{quoted(cell)} is not one number.")
            else:
                column.numbers[row] = _in_unit_of(analyte, number.value, number.unit, cell)
                column.kept[row] = cell if number.unit or bare != cell else number.value
        except IonsDBError as error:
            column.faults[row] = str(error)
    return column


def _in_unit_of(analyte: Analyte, value: float, unit: str | None, cell: str) -> float:
    """Return a value in the column's unit. A cell's own unit may differ by a factor."""
    if unit is None or unit == analyte.unit:
        return value
    if analyte.quantity == TEMPERATURE:
        zero, step = _scale(analyte.unit or "K")
        return (to_kelvin(value, unit) - zero) / step
    if analyte.is_amount and analyte.unit:
        written, wanted = unit_of(unit), unit_of(analyte.unit)
        if (written.measure, written.basis) == (wanted.measure, wanted.basis):
            return value * written.size / wanted.size
    raise InputError(f"{quoted(cell)} is not one number in the column's unit.")


def _scale(unit: str) -> tuple[float, float]:
    """Return the kelvin at a scale's zero, and in one of its degrees."""
    return {"K": (0.0, 1.0), "C": (ZERO_CELSIUS, 1.0), "F": (459.67 * 5 / 9, 5 / 9)}[unit]


def _in_kelvin(column: NumberColumn, unit: str | None, table: Table) -> NDArray[np.float64]:
    written = column.numbers
    if unit:
        zero, step = _scale(unit)
        return np.round(zero + step * written, 10)
    is_celsius, is_kelvin = (
        (written >= low) & (written <= high) for low, high in (_SURELY_CELSIUS, _SURELY_KELVIN)
    )
    if is_kelvin.any():
        table.warn("Temperatures have no unit and were read as kelvin.")
    if is_celsius.any():
        table.warn("Temperatures have no unit, and those up to 40 were read as Celsius.")
    for row in np.flatnonzero(~(is_celsius | is_kelvin | np.isnan(written))).tolist():
        column.faults[row] = (
            f"{written[row]:g} has no unit. Head the column 'temperature (C)' or "
            "'temperature (F)', or rename it so with --map."
        )
    return np.where(is_celsius, np.round(written + ZERO_CELSIUS, 10), written)

"""The readings of a potentiometric titration: the volume added and the emf, a row each."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionsdb.errors import FileError, InputError, IonsDBError, listed, quoted
from ionsdb.formats.tables.headers import Vocabulary
from ionsdb.formats.tables.reader import read_table
from ionsdb.formats.tables.table import IGNORED, Column, Layout, Table

_UNITS = {"volume": "mL", "emf": "V"}
_MOST_VOLTS = 2.0


@dataclass(frozen=True)
class Readings:
    file: str
    volume: NDArray[np.float64]  # mL
    emf: NDArray[np.float64]  # V
    warnings: list[str]


def read_readings(file: Any, layout: Layout) -> Readings:
    table = read_table(file, Vocabulary(list(_UNITS)), layout)
    places = [_place_of(name, table) for name in _UNITS]
    if others := [c.header for c in table.columns if c.header and c.name not in (*_UNITS, IGNORED)]:
        table.warn(f"These columns are not used: {listed(others)}.")
    points, problems = [], []
    for line, cells in table.rows:
        if any(cells[len(table.columns) :]):
            problems.append(f"row {line}: more cells than the header has.")
            continue
        try:
            points.append([_number(table, table.columns[at], cells[at]) for at in places])
        except IonsDBError as error:
            problems.append(f"row {line}: {error}")
    if problems or not points:
        raise FileError(table.file, problems or "has no readings.")
    volume, emf = np.array(points).T
    return Readings(table.file, volume, emf, table.warnings)


def _place_of(name: str, table: Table) -> int:
    places = [place for place, column in enumerate(table.columns) if column.name == name]
    if len(places) != 1:
        raise FileError(
            table.file,
            f"needs one column of {name}, and has {len(places)}. Head them 'volume (mL)' and "
            "'emf (mV)', or use --map.",
        )
    return places[0]


def _number(table: Table, column: Column, cell: str) -> float:
    number = table.number(cell, column.unit, _UNITS[column.name or ""], column.form)
    if number is None or number.value is None:
        raise InputError(f"{column.header} must be one number, not {quoted(cell)}.")
    if column.name == "volume" and number.value < 0:
        raise InputError(f"the volume {quoted(cell)} is negative.")
    if column.name == "emf" and abs(number.value) > _MOST_VOLTS:
        raise InputError(f"no glass electrode gives {number.value:g} V. Is the unit mV?")
    return number.value

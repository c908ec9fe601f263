"""A table from a user's file, and its cells as numbers in the units that are wanted."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypedDict

from ionsdb.chem.units import factor, is_unit, parse_temperature, tidy, to_kelvin
from ionsdb.errors import InputError, quoted
from ionsdb.formats.tables.grids import Row
from ionsdb.formats.tables.numbers import Number, parse_number
from ionsdb.formats.tables.printed_forms import PLAIN, PrintedForm

IGNORED = "ignore"
BLANKS = {"", "-", "–", "—"}
_SURELY_KELVIN = (250.0, 500.0)


class Layout(TypedDict, total=False):
    """The options that settle an ambiguous file. docs/importing.md describes each."""

    sheet: str | None
    encoding: str | None
    decimal: str | None
    columns: Mapping[str, str] | None
    rows: tuple[int, int] | None


class Column(NamedTuple):
    header: str
    name: str | None
    unit: str | None
    form: PrintedForm = PLAIN


class Caption(NamedTuple):
    line: int
    text: str
    is_footnote: bool


@dataclass
class Table:
    file: str
    columns: list[Column]
    rows: Iterator[Row]
    mark: str = ""  # the decimal mark, as `find_decimal_mark` gives it
    size: int = 0  # about how many rows, for a progress bar
    warnings: list[str] = field(default_factory=list)
    title: list[str] = field(default_factory=list)  # the text above the header
    captions: list[Caption] = field(default_factory=list)
    header_line: int = 0
    units_row: Row | None = None
    remarks: list[Row] = field(default_factory=list)  # titles, comments and footnotes, as cells
    merged: dict[tuple[int, int], int] = field(default_factory=dict)  # as in a Grid
    is_split_at_spaces: bool = False

    def all_rows(self) -> list[Row]:
        """Return the rows that are left, without using them up."""
        rows = list(self.rows)
        self.rows = iter(rows)
        return rows

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def number(
        self, cell: str, unit: str | None, target: str, form: PrintedForm = PLAIN
    ) -> Number | None:
        """Return a cell in the `target` unit. A unit in the cell comes before the column's."""
        if (number := parse_number(cell, self.mark)) is None:
            return None
        if number.unit and not is_unit(number.unit):
            raise InputError(f"{quoted(cell)} is not a number.")
        number = form.undone(number)
        unit = number.unit or unit
        if not unit and target != "1":
            raise InputError(f"{quoted(cell)} has no unit. Give one, such as {target}.")
        scale = factor(unit or "1", target)
        if scale == 1:
            return number

        def converted(part: float | None) -> float | None:
            return None if part is None else tidy(part * scale)

        return Number(
            value=converted(number.value),
            uncertainty=converted(number.uncertainty),
            low=converted(number.low),
            high=converted(number.high),
        )

    def single(
        self, cell: str, unit: str | None, target: str, form: PrintedForm = PLAIN
    ) -> float | None:
        """Return a cell as one number, taking it to be in `target` if it has no unit."""
        number = self.number(cell, unit or target, target, form)
        if number and number.value is None:
            raise InputError(f"{quoted(cell)} is an interval; one number is needed here.")
        return number.value if number else None

    def temperature(self, cell: str, unit: str | None) -> float | None:
        """Return a cell in kelvin. A bare number is taken only if it is surely kelvin."""
        if (number := parse_number(cell, self.mark)) is None:
            return None
        if number.value is None:
            return parse_temperature(cell)
        unit = number.unit or unit
        if not unit:
            if not _SURELY_KELVIN[0] <= number.value <= _SURELY_KELVIN[1]:
                raise InputError(
                    f"{quoted(cell)} has no unit. Head the column 'temperature (C)' or "
                    "'temperature (K)', or use --map 'temperature=temperature (C)'."
                )
            self.warn("Temperatures have no unit and were read as kelvin.")
        return to_kelvin(number.value, unit or "K")


def is_path(file: Any) -> bool:
    return isinstance(file, str | os.PathLike)

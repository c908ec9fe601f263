"""Columns as a table of plain text. A wide table goes on in blocks below.

Rich's Table does not serve here. It squeezes a wide table instead of continuing it, which cuts
numbers in two (1.234 above 5e-05). It also adds 0.05 s to each start, and lays out rows 40 times
more slowly (Rich 15: 2.4 s for 2,000 rows of six numbers).
"""

import re
import textwrap
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from ionsdb.formats.display.output import plain, shown

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_GAP = 2
_PROSE = 24  # text wider than this is wrapped, down to this width
_LONGEST_UNBROKEN_WORD = 2 * _PROSE
_EMPTY = (None, "")


@dataclass(frozen=True)
class Screen:
    """Where text is shown: its width, its spelling of two signs, and whether to show all."""

    width: int
    angstrom: str = "Å"
    plus_minus: str = "±"
    wide: bool = False

    def unit(self, unit: str | None) -> str:
        if unit in (None, "1"):
            return ""
        return str(unit).replace("angstrom", self.angstrom)


@dataclass
class _Column:
    header: list[str]
    cells: list[str]
    numeric: bool
    width: int
    longest_word: int

    @property
    def least_width(self) -> int:
        return min(self.width, max(_PROSE, self.longest_word))

    def aligned(self, text: str) -> str:
        return text.rjust(self.width) if self.numeric else text.ljust(self.width)

    def folded(self, cell: str) -> list[str]:
        return [cell] if len(cell) <= self.width else _fold(cell, self.width)


def safe(text: str) -> str:
    """Return the text with control characters spelled out, so that it cannot steer a terminal."""
    return _CONTROL.sub(lambda control: ascii(control[0]).strip("'"), text)


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """Return the lines of a paragraph with a hanging indent."""
    return textwrap.wrap(
        safe(text),
        width,
        initial_indent=indent,
        subsequent_indent=indent + "  ",
        break_on_hyphens=False,
        break_long_words=False,
    )


def table(columns: Mapping[str, Any], units: Mapping[str, str], screen: Screen) -> list[str]:
    """Return the lines of a table, with a blank line after each block and no empty column."""
    values = filled(columns, screen)
    if not values:
        return []
    laid_out = [
        _column(name, cells, screen.unit(units.get(name))) for name, cells in values.items()
    ]
    row_count = len(laid_out[0].cells)
    block_count = len(_fit(laid_out, screen.width))
    if row_count == 1 and block_count > 2:
        return table(_upright(values, units), {}, screen)
    lines: list[str] = []
    if row_count > 1 and block_count > 1:
        lines, laid_out = _say_repeated_text_once(laid_out, screen.width)
    for block in _fit(laid_out, screen.width):
        holds_second_column = block[1:2] == laid_out[1:2]
        lines += _block_lines(block, is_continuation=not holds_second_column)
    return lines


def one_block(
    columns: Mapping[str, list[Any]],
    units: Mapping[str, str],
    screen: Screen,
    numeric: Container[str],
) -> list[str] | None:
    """Return the lines of a table that fits the screen whole, or else None."""
    laid_out = [_column(n, cells, screen.unit(units.get(n))) for n, cells in columns.items()]
    for name, column in zip(columns, laid_out, strict=True):
        column.numeric = name in numeric
    block, *further = _fit(laid_out, screen.width)
    return None if further else _block_lines(block, is_continuation=False)


def is_numeric(values: Sequence[Any]) -> bool:
    return all(value is None or type(value) in (int, float) for value in values)


def filled(columns: Mapping[str, Any], screen: Screen) -> dict[str, list[Any]]:
    """Return the columns that are not empty, with units and unknown ranges as they are shown."""
    values = {name: plain(column) for name, column in columns.items()}
    if "unit" in values:
        values["unit"] = [screen.unit(unit) for unit in values["unit"]]
    if "in_range" in values:
        values["in_range"] = ["unknown" if cell is None else cell for cell in values["in_range"]]
    return {
        name: cells for name, cells in values.items() if any(cell not in _EMPTY for cell in cells)
    }


def _column(name: str, values: Sequence[Any], unit: str) -> _Column:
    """Lay out a column. The header of log_gamma[Na+] is its words, its bracket and its unit."""
    cells = [safe(shown(value)) for value in values]
    stem, bracket, inside = safe(name).partition("[")
    qualifier = bracket + inside
    width = max(map(len, [*cells, unit, qualifier, *stem.split("_")]))
    header = _fold(stem.replace("_", " "), width)
    if qualifier or not header:
        header.append(qualifier)
    if unit:
        header.append(unit)
    longest_word = max(map(len, " ".join(cells).split()), default=1)
    return _Column(
        header=header,
        cells=cells,
        numeric=is_numeric(values),
        width=width,
        longest_word=min(longest_word, _LONGEST_UNBROKEN_WORD),
    )


def _fold(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_on_hyphens=False)


def _upright(values: Mapping[str, list[Any]], units: Mapping[str, str]) -> dict[str, list[Any]]:
    """Return a single wide row turned into a row for each of its quantities."""
    return {
        "quantity": list(values),
        "value": [shown(cells[0]) for cells in values.values()],
        "unit": [units.get(name) for name in values],
    }


def _say_repeated_text_once(columns: list[_Column], width: int) -> tuple[list[str], list[_Column]]:
    """Return lines for the text that is the same in every row, and the columns that remain."""
    repeated = [column for column in columns if not column.numeric and len(set(column.cells)) == 1]
    remaining = [column for column in columns if column not in repeated]
    if not repeated or not remaining:
        return [], columns
    caption = ", ".join(f"{' '.join(column.header)}: {column.cells[0]}" for column in repeated)
    return [*wrapped(caption, width), ""], remaining


def _fit(columns: list[_Column], width: int) -> list[list[_Column]]:
    """Split the columns into blocks, each led by the first. Prose is narrowed in place to fit."""
    leader, *others = columns
    blocks = [[leader]]
    for column in others:
        taken = sum(placed.least_width + _GAP for placed in blocks[-1])
        if taken + column.least_width > width:
            blocks.append([replace(leader)])
        blocks[-1].append(column)
    for block in blocks:
        _narrow(block, width)
    return blocks


def _narrow(block: list[_Column], width: int) -> None:
    """Narrow the widest prose until the block fits, or nothing more can be wrapped."""
    while sum(column.width + _GAP for column in block) - _GAP > width:
        prose = [column for column in block if column.width > column.least_width]
        if not prose:
            return
        widest = max(prose, key=lambda column: column.width)
        widest.width -= 1


def _block_lines(block: list[_Column], *, is_continuation: bool) -> list[str]:
    lines = _side_by_side(block, [column.header for column in block])
    lines += _side_by_side(block, [["-" * column.width] for column in block])
    for row in zip(*(column.cells for column in block), strict=True):
        if is_continuation and not any(row[1:]):
            continue  # it would only repeat the leading cell
        cells = [column.folded(cell) for column, cell in zip(block, row, strict=True)]
        lines += _side_by_side(block, cells)
    return [*lines, ""]


def _side_by_side(block: list[_Column], cells: Sequence[Sequence[str]]) -> list[str]:
    """Return the lines of one row, in which each cell may have several."""
    gap = " " * _GAP
    lines = []
    for parts in zip_longest(*cells, fillvalue=""):
        aligned = (column.aligned(part) for column, part in zip(block, parts, strict=True))
        lines.append(gap.join(aligned).rstrip())
    return lines

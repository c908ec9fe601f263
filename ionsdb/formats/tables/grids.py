"""Rows of text cells from delimited text, JSON or a DataFrame."""

import csv
import json
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ionsdb.errors import FileError
from ionsdb.formats.tables.numbers import Exact
from ionsdb.formats.text import open_text

Row = tuple[int, list[str]]
MAX_COLUMNS = 1000
_DELIMITERS = (",", ";", "\t", "|", " ")


@dataclass
class Grid:
    """One way to read a file: a delimiter or a sheet. `rows` starts afresh at each call."""

    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    delimiter: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    header_first: bool = False
    size: int = 0  # about how many rows, for a progress bar
    notes: list[str] = field(default_factory=list)  # warnings, if this grid is the one read
    merged: dict[tuple[int, int], int] = field(default_factory=dict)  # (line, place): its end


def text_grids(path: Path, encoding: str) -> list[Grid]:
    def rows(delimiter: str) -> Iterator[Row]:
        with open_text(path, encoding) as stream:
            reader = csv.reader(_cleaned(stream), delimiter=delimiter, skipinitialspace=True)
            line = 1
            try:
                for cells in reader:
                    if reader.line_num - line > 2 and _is_runaway(cells, delimiter):
                        raise csv.Error("a quotation mark is never closed")
                    yield line, list(map(str.strip, cells))
                    line = reader.line_num + 1
            except csv.Error as error:
                raise FileError(path.name, f"row {line}: {error}.") from None

    with path.open("rb") as raw:
        start = raw.read(2**16)
    size = path.stat().st_size * max(start.count(b"\n"), start.count(b"\r")) // len(start)
    return [
        Grid(partial(rows, delimiter), delimiter=delimiter, size=size) for delimiter in _DELIMITERS
    ]


def _cleaned(lines: Iterable[str]) -> Iterator[str]:
    for raw in lines:
        line = raw.replace("\ufeff", "").rstrip("\x1a")
        # A lone quote in a comment must not swallow the rows below it.
        yield line.replace('"', "") if '"' in line and line.startswith("# ") else line


def _is_runaway(cells: list[str], delimiter: str) -> bool:
    """Return whether the last cell has swallowed lines that all look like rows of their own."""
    swallowed = cells[-1].splitlines()[1:]
    if delimiter == " " or not swallowed:
        return False
    return all(delimiter in line for line in swallowed)


def as_cell(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        return Exact(value)
    if isinstance(value, Real):
        return "" if math.isnan(value) else Exact(repr(float(value)))
    return "" if value is None else str(value)


def column_letter(place: int) -> str:
    """Return a column's letters in a spreadsheet: A for place 0, and AA after Z."""
    rounds, rest = divmod(place, 26)
    last = chr(ord("A") + rest)
    return column_letter(rounds - 1) + last if rounds else last


def listed_grid(rows: list[Row], **options: Any) -> Grid:
    return Grid(lambda: iter(rows), size=len(rows), **options)


def _column_grid(header: Iterable[Any], rows: Iterable[Iterable[Any]], **options: Any) -> Grid:
    cells = [(line, [as_cell(value) for value in row]) for line, row in enumerate(rows, 1)]
    return listed_grid([(0, [str(name) for name in header]), *cells], header_first=True, **options)


def frame_grid(frame: Any) -> Grid:
    if any(frame.index.names):
        frame = frame.reset_index()
    elif frame.index.inferred_type == "string":
        frame = frame.reset_index(names="species")
    filled = frame.astype(object).where(frame.notna(), None)
    return _column_grid(frame.columns, filled.itertuples(index=False))


def parse_json(name: str, text: str) -> Any:
    """Return one JSON value, or a list of the values of JSON Lines."""
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line) for line in text.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise FileError(name, f"is not valid JSON: {error}.") from None


def json_grid(name: str, content: Any) -> Grid:
    """Return the grid of a list of objects, alone or under `rows`, or of an object of lists."""
    units = {}
    if isinstance(content, dict):
        lists = [value for value in content.values() if isinstance(value, list)]
        if isinstance(content.get("rows"), list):
            given = content.get("units")
            units = {str(k): str(v) for k, v in given.items()} if isinstance(given, dict) else {}
            content = content["rows"]
        elif len(content) == len(lists) == 1:
            content = lists[0]
        elif len(lists) == len(content) and len({len(column) for column in lists}) == 1:
            return _column_grid(content, zip(*lists, strict=True))
        else:
            content = [content]
    if not isinstance(content, list) or not all(isinstance(row, dict) for row in content):
        raise FileError(name, "must hold a list of objects, one a row.")
    header = list(dict.fromkeys(key for row in content for key in row))
    if len(header) > MAX_COLUMNS:
        raise FileError(name, f"has more than {MAX_COLUMNS} columns.")
    return _column_grid(header, ([row.get(key) for key in header] for row in content), units=units)

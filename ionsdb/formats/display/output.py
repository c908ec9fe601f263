"""Write results as JSON, CSV, xlsx or HTML. Long results arrive as several pages."""

import csv
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from html import escape
from itertools import groupby
from typing import IO, Any, Protocol, TextIO

import numpy as np

from ionsdb.errors import FileError

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")
_XML_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NEEDS_QUOTES = re.compile('[",\r\n]')
_LONG_PAGE = 1000  # rows
_SHEET_ROWS = 1_048_575
_HTML_ROWS = 200


class Page(Protocol):
    """What the writers need of a `Result`, which this layer cannot import."""

    _columns: dict[str, Any]
    _command: str | None
    summary: dict[str, Any]
    units: dict[str, str]
    model: str | None
    parameter_set: str | None
    sources: list[dict[str, Any]]
    warnings: list[str]
    cached: bool
    version: dict[str, str]
    explanation: dict[str, list[Any]]


def plain(value: Any) -> Any:
    """Return a value in Python's own types, with None for what is missing or not finite."""
    if isinstance(value, np.ndarray):
        is_clean = value.dtype.kind in "biU" or (
            value.dtype.kind == "f" and np.isfinite(value).all()
        )
        return value.tolist() if is_clean else [plain(cell) for cell in value.tolist()]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [cell if cell is None or type(cell) is str else plain(cell) for cell in value]
    if isinstance(value, dict):
        return {key: plain(cell) for key, cell in value.items()}
    if isinstance(value, bytes):
        return value.hex()
    return value.item() if isinstance(value, np.generic) else value


def row_count(page: Page) -> int:
    first_column = next(iter(page._columns.values()), ())
    return len(first_column)


def records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the columns as a dict for each row."""
    rows = zip(*map(plain, columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def about(page: Page) -> dict[str, Any]:
    """Return all of a page but its rows, under the keys of the JSON output."""
    names = ("summary", "units", "model", "parameter_set", "sources", "warnings", "cached")
    return {name: plain(getattr(page, name)) for name in (*names, "version")}


def write_json(pages: Iterable[Page], stream: TextIO, explain: bool) -> None:
    """Write one object, with the rows of all pages and the summary of the last."""
    separator = ""
    closing: dict[str, Any] = {}
    stream.write('{"rows": [')
    for page in pages:
        for row in records(page._columns):
            stream.write(f"{separator}\n  {json.dumps(row)}")
            separator = ","
        closing = about(page)
        if explain:
            closing["explanation"] = plain(page.explanation)
    stream.write("\n ]," + json.dumps(closing, indent=1).removeprefix("{") + "\n")


def _as_text(cell: Any) -> Any:
    """Return a cell for CSV. An apostrophe keeps a spreadsheet from running it as a formula."""
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return "'" + cell
    return cell


def _cells(page: Page) -> dict[str, Any]:
    """Return a page's columns, or its summary as one row if it has none."""
    return page._columns or {name: [_flat(value)] for name, value in page.summary.items()}


def _flat(value: Any) -> Any:
    return json.dumps(plain(value)) if isinstance(value, list | dict) else value


def write_csv(pages: Iterable[Page], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    for number, page in enumerate(pages):
        columns = _cells(page)
        if number == 0:
            writer.writerow(map(_as_text, columns))
        if len(columns) > 1 and row_count(page) >= _LONG_PAGE:
            stream.write(_csv_lines(columns.values()))
        else:
            writer.writerows(zip(*map(_csv_cells, columns.values()), strict=True))


def _is_of_floats(column: Any) -> bool:
    return isinstance(column, np.ndarray) and column.dtype == np.float64


def _csv_lines(columns: Iterable[Any]) -> str:
    """Return the CSV of a long page.

    Python would spend nearly all the time in spelling floats; orjson needs a tenth of it.
    """
    import orjson

    parts: list[Iterable[str]] = []
    for is_of_floats, neighbours in groupby(columns, _is_of_floats):
        if is_of_floats:
            block = np.ascontiguousarray(np.array(list(neighbours)).T)
            text = orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY).decode()
            text = text if np.isfinite(block).all() else text.replace("null", "")
            parts.append(text[2:-2].split("],["))
        else:
            spelled = lru_cache(maxsize=None, typed=True)(_csv_cell)
            for column in neighbours:
                cells = column.tolist() if isinstance(column, np.ndarray) else column
                try:
                    parts.append(list(map(spelled, cells)))
                except TypeError:  # a list in a cell cannot be remembered
                    parts.append(map(_csv_cell, cells))
    return "\n".join(map(",".join, zip(*parts, strict=True))) + "\n"


def _csv_cell(cell: Any) -> str:
    value = _as_text(cell if type(cell) is str else plain(cell))
    text = "" if value is None else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _csv_cells(column: Any) -> Iterable[Any]:
    cells: list[Any] = plain(column)
    if _is_of_floats(column):
        return cells  # floats need no guard, and a long column is much quicker without it
    return map(_as_text, cells)


def write_xlsx(pages: Iterable[Page], file: IO[bytes], name: str) -> None:
    """Write the rows on one sheet, and the units, sources, warnings and version on a second."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    rows_sheet = book.create_sheet("rows")
    about_sheet = book.create_sheet("about")
    count = 0
    last_page = None
    for page in pages:
        columns = _cells(page)
        if last_page is None:
            _append_row(rows_sheet, columns)
        for row in zip(*map(plain, columns.values()), strict=True):
            count += 1
            if count > _SHEET_ROWS:
                raise FileError(name, f"a sheet holds {_SHEET_ROWS:,} rows. Write CSV.")
            _append_row(rows_sheet, row)
        last_page = page
    if last_page:
        for note in _about_rows(last_page):
            _append_row(about_sheet, note)
    book.save(file)


def _append_row(sheet: Any, row: Iterable[Any]) -> None:
    """Append a row whose text is typed as text, so that it never runs as a formula."""
    from openpyxl.cell import WriteOnlyCell

    cells = list(row)
    for place, value in enumerate(cells):
        if isinstance(value, str):
            cells[place] = WriteOnlyCell(sheet, _XML_ILLEGAL.sub("\ufffd", value))
            cells[place].data_type = "s"
    sheet.append(cells)


def _about_rows(page: Page) -> Iterator[list[Any]]:
    for name, entry in about(page).items():
        if isinstance(entry, dict):
            for key, value in entry.items():
                yield [name, f"{key}: {_flat(value)}"]
        elif isinstance(entry, list):
            for item in entry:
                yield [name, *item.values()] if isinstance(item, dict) else [name, item]
        elif entry is not None:
            yield [name, entry]


def shown(value: Any) -> str:
    """Return a cell as text, with five significant digits or all before the decimal point."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e10 else f"{value:.5g}"
    if isinstance(value, dict):
        return "; ".join(f"{key}: {shown(cell)}" for key, cell in value.items())
    if isinstance(value, list):
        is_nested = value and isinstance(value[0], list)
        separator = "; " if is_nested else ", "
        return separator.join(map(shown, value))
    return str(value)


def html(page: Page) -> str:
    units = {name: unit for name, unit in page.units.items() if unit != "1"}
    names = [f"{name} ({units[name]})" if name in units else name for name in page._columns]
    columns = [plain(column[:_HTML_ROWS]) for column in page._columns.values()]
    head = _html_row("th", names)
    body = "".join(_html_row("td", cells) for cells in zip(*columns, strict=True))
    footer = "<br>".join(map(escape, _html_notes(page, units)))
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table><p>{footer}</p>"


def _html_row(tag: str, cells: Iterable[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(shown(cell))}</{tag}>" for cell in cells) + "</tr>"


def _html_notes(page: Page, units: Mapping[str, str]) -> Iterator[str]:
    count = row_count(page)
    if count > _HTML_ROWS:
        yield f"The first {_HTML_ROWS} of {count} rows."
    facts = plain(page.summary) | {"model": page.model, "parameter set": page.parameter_set}
    for name, value in facts.items():
        if value is not None:
            yield f"{name}: {shown(value)} {units.get(name, '')}"
    for warning in page.warnings:
        yield f"Warning: {warning}"
    for source in page.sources:
        yield source["citation"]

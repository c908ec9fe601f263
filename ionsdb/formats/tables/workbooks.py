"""The sheets of an xlsx workbook as rows of text, as a reader of the sheet sees them."""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from io import BytesIO
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from ionsdb.chem.units import plain
from ionsdb.errors import FileError, listed, quoted
from ionsdb.formats.tables.grids import MAX_COLUMNS, Grid, as_cell, column_letter, listed_grid
from ionsdb.formats.tables.numbers import Exact, starts_with_number
from ionsdb.formats.text import MAX_FILE_BYTES

_MAX_UNPACKED_BYTES = 2 * MAX_FILE_BYTES
_UNCOMPUTED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>|</c>)")
_LITERALS_OF_A_FORMAT = re.compile(r'"[^"]*"|[\\_*].')
_TRUE = ("1", "true")


def workbook_grids(path: Path, wanted: str | None, warn: Callable[[str], None]) -> list[Grid]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it skips
        book, has_uncomputed = _open_workbook(path)
        grids = []
        for name in _chosen_sheets(path, book.worksheets, wanted, warn):
            try:
                grids.append(_Sheet(book[name]).read(has_uncomputed))
            except Exception as error:
                raise FileError(path.name, f"sheet {quoted(name)} is damaged: {error}.") from None
    return grids


def _open_workbook(path: Path) -> tuple[Any, bool]:
    """Return the workbook, and whether one of its formulas has no stored result."""
    from openpyxl import load_workbook

    try:
        stream = BytesIO(path.read_bytes())
        with zipfile.ZipFile(stream) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise ValueError(f"it unpacks to more than {_MAX_UNPACKED_BYTES // 2**20} MB")
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            has_uncomputed = any(map(_UNCOMPUTED_FORMULA.search, parts))
        return load_workbook(stream, read_only=True, rich_text=True), has_uncomputed
    except Exception as error:  # openpyxl raises whatever its XML and ZIP readers do
        raise FileError(path.name, f"cannot be read as an xlsx workbook: {error}.") from None


def _chosen_sheets(
    path: Path, sheets: list[Any], wanted: str | None, warn: Callable[[str], None]
) -> list[str]:
    """Return the names of the sheets to read: the visible ones, or the `wanted` one.

    `wanted` is a sheet's name, or else its number from 1, and may be hidden.
    """
    names = [sheet.title for sheet in sheets]
    if wanted is None:
        hidden = [sheet.title for sheet in sheets if sheet.sheet_state != "visible"]
        if hidden:
            warn(f"Not read, as hidden: sheet {listed(hidden)} of {path.name}. --sheet reads one.")
        is_ionsdb_listing = names == ["rows", "about"]
        if shown := [name for name in names if name not in hidden]:
            return ["rows"] if is_ionsdb_listing else shown
        raise FileError(path.name, "shows no sheet of cells. Choose a hidden one with --sheet.")
    wanted = str(wanted)
    if by_name := [name for name in names if name.casefold() == wanted.casefold()]:
        return by_name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return [names[int(wanted) - 1]]
    raise FileError(path.name, f"has no sheet {quoted(wanted)}. It has {listed(names)}.")


class _Sheet:
    """One sheet, read through openpyxl's parser.

    openpyxl's streaming sheets drop merges and rich text. Its other sheets make an object of each
    cell, even of each cell of a merged range.
    """

    def __init__(self, sheet: Any) -> None:
        self.sheet = sheet
        self.rows: dict[int, list[str]] = {}
        self.footnoted: list[str] = []
        self.struck: list[str] = []
        self._styles: dict[int, tuple[bool, bool]] = {}

    def read(self, has_uncomputed: bool) -> Grid:
        with self.sheet._get_source() as source:
            parser = self._parser(source, data_only=True)
            for cell in _filled_cells(parser):
                self._put(cell["row"], cell["column"], self._text(cell))
        if has_uncomputed:
            self._add_uncomputed_formulas()
        ends = {}
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            self._spread(*merged.bounds)
            ends[merged.min_row, merged.min_col - 1] = merged.max_col
        last = max(self.rows, default=0)
        rows = [(line, self.rows.get(line, [])) for line in range(1, min(last, 2**20) + 1)]
        return listed_grid(
            rows, sheet=self.sheet.title, notes=list(self._notes(parser)), merged=ends
        )

    def _parser(self, source: Any, *, data_only: bool) -> Any:
        from openpyxl.worksheet._reader import WorkSheetParser

        book = self.sheet.parent
        return WorkSheetParser(
            source,
            self.sheet._shared_strings,
            data_only=data_only,
            epoch=book.epoch,
            date_formats=book._date_formats,
            rich_text=True,
        )

    def _get(self, line: int, column: int) -> str:
        row = self.rows.get(line, [])
        return row[column - 1] if column <= len(row) else ""

    def _put(self, line: int, column: int, text: str) -> None:
        row = self.rows.setdefault(line, [])
        row += [""] * (column - len(row))
        row[column - 1] = text

    def _text(self, cell: dict[str, Any]) -> str:
        value = cell["value"]
        is_percent, is_struck = self._style(cell)
        if is_struck:
            self.struck.append(_address(cell))
        if isinstance(value, list):
            value, had_marks = without_footnote_marks(_runs(value))
            if had_marks:
                self.footnoted.append(_address(cell))
        text = as_cell(value)
        # A cell that shows 2% holds 0.02, which would pass for an absolute number.
        return f"{100 * value:.12g}%" if is_percent and isinstance(text, Exact) else text

    def _style(self, cell: dict[str, Any]) -> tuple[bool, bool]:
        """Return whether the cell shows a percentage, and whether it is struck through."""
        if cell["style_id"] not in self._styles:
            from openpyxl.cell.read_only import ReadOnlyCell

            try:
                styled = ReadOnlyCell(self.sheet, **cell)
                signs = _LITERALS_OF_A_FORMAT.sub("", styled.number_format or "")
                self._styles[cell["style_id"]] = "%" in signs, bool(styled.font.strike)
            except IndexError:  # some programs write a workbook without its styles
                self._styles[cell["style_id"]] = False, False
        return self._styles[cell["style_id"]]

    def _add_uncomputed_formulas(self) -> None:
        """Keep a formula without a stored result as text, so that it is refused, not skipped."""
        with self.sheet._get_source() as source:
            for cell in _filled_cells(self._parser(source, data_only=False)):
                if cell["data_type"] == "f" and not self._get(cell["row"], cell["column"]):
                    self._put(cell["row"], cell["column"], as_cell(cell["value"]))

    def _spread(self, left: int, top: int, right: int, bottom: int) -> None:
        """Copy a merged cell into each of its rows that has cells of its own.

        Text that spans columns is a title or a heading. A number is copied to each column that is
        in use.
        """
        if not (text := self._get(top, left)):
            return
        columns = [left]
        if isinstance(text, Exact):
            beside = range(left + 1, min(right, MAX_COLUMNS) + 1)
            above = [line for line in self.rows if line < top] if beside else []
            columns += [c for c in beside if any(self._get(line, c) for line in above)]
        for line in range(top, min(bottom, 2**20) + 1):
            if line in self.rows:
                for column in columns:
                    self._put(line, column, text)

    def _notes(self, parser: Any) -> Iterator[str]:
        where = f"of sheet {quoted(self.sheet.title)}"
        hidden = [
            f"row {line}"
            for line, row in parser.row_dimensions.items()
            if row.get("hidden") in _TRUE and int(line) in self.rows
        ]
        hidden += [
            f"column {letter}"
            for letter, column in parser.column_dimensions.items()
            if column.get("hidden") in _TRUE
        ]
        if hidden:
            yield f"Hidden, but read like the rest: {listed(hidden)} {where}."
        if self.struck:
            yield f"Struck through, but read like the rest: {listed(self.struck)} {where}."
        if self.footnoted:
            yield f"Not read, as footnote marks: raised text in {listed(self.footnoted)} {where}."


def _filled_cells(parser: Any) -> Iterator[dict[str, Any]]:
    for _, cells in parser.parse():
        yield from (c for c in cells if c["value"] is not None and c["column"] <= MAX_COLUMNS)


def _address(cell: dict[str, Any]) -> str:
    return f"{column_letter(cell['column'] - 1)}{cell['row']}"


def _runs(rich_text: list[Any]) -> list[tuple[str, bool]]:
    """Return each run of text, and whether it is raised."""
    fonts = (getattr(run, "font", None) for run in rich_text)
    raised = (font is not None and font.vertAlign == "superscript" for font in fonts)
    return list(zip(map(str, rich_text), raised, strict=True))


_SUPERSCRIPTS = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
_INTEGER = re.compile(r"[-+]?[0-9]{1,3}")
_BASE_TEN = re.compile(r"(?<![0-9.,])10$")
_CHARGE = re.compile(r"[-+][0-9]?$|[0-9]?[-+]+")
# Later letters belong to names: the o of a standard state, and the f that Symbol shows as phi.
_MARKS = re.compile(r"(?:[ ,]*(?:\(?[a-e]\)?(?![a-z])|[*†‡§#]|\[[0-9a-z,\- ]+\]|(?<!\()[0-9]+\)))+")


def without_footnote_marks(runs: Iterable[tuple[str, bool]]) -> tuple[str, bool]:
    """Return the text of (text, is raised) runs, and whether a mark was taken out of it."""
    text = ""
    had_marks = False
    for is_raised, group in groupby(runs, key=itemgetter(1)):
        run = "".join(part for part, _ in group)
        if is_raised and run.strip():
            kept, mark = _split(text.strip(), plain(run))
            had_marks = had_marks or bool(mark)
            run = kept + " " if run[-1].isspace() else kept
        text += run
    return text, had_marks


def _split(before: str, raised: str) -> tuple[str, str]:
    """Split raised text into the part that belongs to the text `before` it, and a mark."""
    if not before:  # the footnote itself, or an isotope
        return (f"[{raised}] " if _MARKS.fullmatch(raised) else _raise(raised)), ""
    if _BASE_TEN.search(before) and (power := _INTEGER.match(raised)):
        return _raise(power[0]), raised[power.end() :]
    if starts_with_number(before) and before[-1] in "0123456789)":
        is_part = raised in ("o", "°") or raised[0] in "+-"  # a degree, or a power to refuse
        return (_raise(raised), "") if is_part else ("", raised)
    if charge := _CHARGE.match(raised) if not _INTEGER.match(raised[1:]) else None:
        return _raise(charge[0]), raised[charge.end() :]
    if _MARKS.fullmatch(raised) or (before[-1] in "+-−⁺⁻" and raised[0].isdigit()):
        return "", raised
    return _raise(raised), ""


def _raise(text: str) -> str:
    """Return digits and signs as superscripts, so that they cannot run into those before."""
    return text.translate(_SUPERSCRIPTS) if re.fullmatch("[-+0-9]+", text) else text

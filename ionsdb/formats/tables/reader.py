"""Find the table in a file as people save it: on which sheet, split how, under which header."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, takewhile
from numbers import Integral
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from ionsdb.errors import FileError, UsageError, listed, one_of
from ionsdb.formats.tables import grids
from ionsdb.formats.tables.body import data_rows, is_units_row, padded, without_units_row
from ionsdb.formats.tables.column_names import ColumnNamer, Recognise
from ionsdb.formats.tables.grids import MAX_COLUMNS, Grid, Row
from ionsdb.formats.tables.headers import Vocabulary
from ionsdb.formats.tables.labels import LabelReader, is_condition
from ionsdb.formats.tables.numbers import find_decimal_mark, starts_with_number
from ionsdb.formats.tables.stacked import Stack, with_spanning_labels
from ionsdb.formats.tables.table import IGNORED, Column, Layout, Table, is_path
from ionsdb.formats.tables.workbooks import workbook_grids
from ionsdb.formats.text import MAX_FILE_BYTES, check_file, find_encoding, read_text

_HEADER_ROWS = 60
_SAMPLE_ROWS = 5000
_DECIMAL_MARKS = {"comma": ",", "point": "."}
_ZIP_SIGNATURE = b"PK\x03\x04"

# A row's score as a header is the number of known column names in it, less any penalty.
_PENALTY = 0.5
_LEAST_SCORE = 0.5
_CONVINCING_SCORE = 2


class _Header(NamedTuple):
    """The row of a grid that is most like a header."""

    grid: Grid
    score: float
    line: int
    cells: list[str]

    @property
    def is_split_at_spaces(self) -> bool:
        return self.grid.delimiter == " "

    @property
    def is_plausible(self) -> bool:
        """Whether it scores enough. Split at spaces it needs more, as any prose scores then."""
        return self.score >= (_CONVINCING_SCORE if self.is_split_at_spaces else _LEAST_SCORE)


def read_table(
    file: Any,
    recognise: Recognise | ColumnNamer,
    layout: Layout,
    limit: int = MAX_FILE_BYTES,
    labels: LabelReader | None = None,
) -> Table:
    """Return the table in `file`, which is a path or a DataFrame.

    `recognise` gives the name that a header stands for. With `labels`, headings between the rows
    are read too.
    """
    notes: list[str] = []
    if is_path(file):
        name = Path(file).name
        options = _grids(Path(file), layout, limit, notes.append)
    elif hasattr(file, "itertuples"):
        name = "DataFrame"
        options = [grids.frame_grid(file)]
    else:
        raise UsageError("Give the path of a file or a pandas DataFrame.")
    if isinstance(recognise, ColumnNamer):
        namer = recognise
    else:
        renames = layout.get("columns") or {}
        namer = ColumnNamer(recognise, renames, forms=isinstance(recognise, Vocabulary))
    span = _checked_span(layout.get("rows"))
    if span and (lettered := _table_by_letter(name, options, namer, span)):
        grid, table = lettered
    else:
        if span:
            options = [_cut_to(span, grid, namer) for grid in options]
        grid, table = _table_under_header(name, options, namer, labels)
    _settle_units_and_decimal_mark(table, grid, layout.get("decimal"))
    table.is_split_at_spaces = grid.delimiter == " "
    table.warnings = notes + grid.notes + table.warnings
    return table


def _grids(path: Path, layout: Layout, limit: int, warn: Callable[[str], None]) -> list[Grid]:
    check_file(path, limit)
    with path.open("rb") as stream:
        start = stream.read(4)
    if start == _ZIP_SIGNATURE:
        check_file(path)
        return workbook_grids(path, layout.get("sheet"), warn)
    if path.suffix.lower() in (".json", ".jsonl"):
        check_file(path)
        content = grids.parse_json(path.name, read_text(path, layout.get("encoding"), warn))
        return [grids.json_grid(path.name, content)]
    return grids.text_grids(path, find_encoding(path, layout.get("encoding"), warn))


def _table_under_header(
    file: str, options: list[Grid], namer: ColumnNamer, labels: LabelReader | None
) -> tuple[Grid, Table]:
    header = _choose_header(file, [_best_header(grid, namer) for grid in options])
    if len(header.cells) > MAX_COLUMNS:
        raise FileError(file, f"has more than {MAX_COLUMNS} columns.")
    grid = header.grid
    cells = header.cells
    if labels:
        grid, cells = with_spanning_labels(grid, (header.line, cells), namer, labels)
    columns = []
    for place, cell in enumerate(cells):
        column = namer.column(cell, place)
        columns.append(column._replace(unit=column.unit or grid.units.get(column.header)))
    namer.check_used(columns, file)
    table = Table(
        file, columns, iter(()), size=grid.size, header_line=header.line, merged=grid.merged
    )
    if labels and (joined := Stack(table, (header.line, cells), namer, labels).joined(grid)):
        return grid, joined
    table.rows = data_rows(grid, header.line, cells, table)
    return grid, table


def _best_header(grid: Grid, namer: ColumnNamer) -> _Header:
    best = _Header(grid, score=0, line=0, cells=[])
    try:
        for line, cells in islice(grid.rows(), 1 if grid.header_first else _HEADER_ROWS):
            candidate = _as_header(grid, line, cells, namer)
            if candidate.score > best.score:
                best = candidate
            elif best.score > 1 and sum(map(starts_with_number, candidate.cells)) > 1:
                break  # the data have begun
    except FileError:
        # A wrong delimiter may garble a sound file, so only the usual one reports a fault.
        if grid.delimiter == "," and best.score == 0:
            raise
    return best


def _as_header(grid: Grid, line: int, cells: list[str], namer: ColumnNamer) -> _Header:
    """Score a row as a header. A comment or a single cell can be one, but scores less."""
    is_comment = len(cells) > 0 and cells[0].startswith("#")
    if is_comment:
        cells = [cells[0].lstrip("# ") or "#", *cells[1:]]
    score: float = namer.count_known(cells)
    if score and any(map(is_condition, cells[:MAX_COLUMNS])):  # the header of a grid
        score += 1
    filled = [cell for cell in cells if cell]
    if is_comment or len(filled) < 2:
        score -= _PENALTY
    return _Header(grid, score, line, cells)


def _choose_header(file: str, headers: list[_Header]) -> _Header:
    sheets = [
        header.grid.sheet
        for header in headers
        if header.grid.sheet and header.score >= _CONVINCING_SCORE
    ]
    if len(sheets) > 1:
        raise FileError(file, f"has tables on the sheets {listed(sheets)}. Choose with --sheet.")
    plausible = [header for header in headers if header.is_plausible]
    if not plausible:
        raise FileError(
            file,
            "has no row of known column names. Rename columns with --map, or give --rows and "
            "--map by column letter for a table without a header.",
        )
    by_score = attrgetter("score")
    delimited = [header for header in plausible if not header.is_split_at_spaces]
    best = max(delimited or plausible, key=by_score)
    if best.grid.delimiter and len(best.cells) == 1:  # that delimiter splits nothing; spaces may
        return max(plausible, key=by_score)
    return best


def _checked_span(span: Any) -> tuple[int, int] | None:
    if span is None:
        return None
    match span:
        case (Integral() as first, Integral() as last) if 1 <= int(first) <= int(last):
            return int(first), int(last)
    raise UsageError("--rows takes a first and a last row, counted from 1, such as 33:37.")


def _table_by_letter(
    file: str, options: list[Grid], namer: ColumnNamer, span: tuple[int, int]
) -> tuple[Grid, Table] | None:
    """Return the rows in `span` with the columns that --map names by letter, if it does."""
    filled = []
    for grid in options:
        with suppress(FileError):  # a wrong delimiter may garble a sound file
            if grid.delimiter != " " and (rows := _rows_in(grid, span)):
                filled.append((grid, rows))
    if not filled:
        _rows_in(options[0], span)  # raises the fault that hid the rows, if there was one
        raise FileError(file, f"has nothing in rows {span[0]} to {span[1]}.")
    grid, rows = max(filled, key=_width_of_first_row)
    width = max(len(cells) for _, cells in rows)
    if not namer.renames_by_letter(width):
        return None
    if len(sheets := [grid.sheet for grid, _ in filled if grid.sheet]) > 1:
        raise FileError(file, f"has such rows on the sheets {listed(sheets)}. Choose with --sheet.")
    columns = [namer.column("", place) for place in range(width)]
    columns = [column if column.name else Column("", IGNORED, None) for column in columns]
    padded_rows = ((line, padded(cells, width)) for line, cells in rows)
    return grid, Table(file, columns, padded_rows, size=len(rows))


def _cut_to(span: tuple[int, int], grid: Grid, namer: ColumnNamer) -> Grid:
    """Return the rows in `span`, under their own header or else the nearest one above."""

    def rows() -> Iterator[Row]:
        chosen = _rows_in(grid, span)
        if grid.header_first:
            return chain(islice(grid.rows(), 1), chosen)
        opening = takewhile(lambda row: not any(map(starts_with_number, row[1])), chosen)
        if any(namer.count_known(cells) >= _CONVINCING_SCORE for _, cells in opening):
            return iter(chosen)
        return chain(_header_above(grid, span[0], namer), chosen)

    return replace(grid, rows=rows, size=min(grid.size, span[1] - span[0] + 1))


def _header_above(grid: Grid, first: int, namer: ColumnNamer) -> list[Row]:
    """Return the nearest header above the row `first`, with its row of units if it has one."""
    header: list[Row] = []
    best = 0
    for line, cells in takewhile(lambda row: row[0] < first, grid.rows()):
        if best >= _CONVINCING_SCORE and any(map(starts_with_number, cells)):
            continue
        score = min(namer.count_known(cells), _CONVINCING_SCORE)
        if len(header) == 1 and line == header[0][0] + 1:
            columns = [namer.column(cell, place) for place, cell in enumerate(header[0][1])]
            if is_units_row(cells, columns):
                header.append((line, cells))
                continue
        if score and score >= best:
            header, best = [(line, cells)], score
    return header


def _rows_in(grid: Grid, span: tuple[int, int]) -> list[Row]:
    first, last = span
    rows = takewhile(lambda row: row[0] <= last, grid.rows())
    return [(line, cells) for line, cells in rows if line >= first and any(cells)]


def _width_of_first_row(reading: tuple[Grid, list[Row]]) -> int:
    _, rows = reading
    _, cells = rows[0]
    return len(cells)


def _settle_units_and_decimal_mark(table: Table, grid: Grid, decimal: str | None) -> None:
    """Find the row of units and the decimal mark in the first rows, and put those back."""
    sample = list(islice(table.rows, _SAMPLE_ROWS))
    first = sample[:1]
    table.columns = without_units_row(table.columns, sample)
    if first != sample[:1]:
        table.units_row = first[0]
    if decimal:
        table.mark = _DECIMAL_MARKS[one_of("decimal", decimal, _DECIMAL_MARKS)]
    else:
        places = [
            place
            for place, column in enumerate(table.columns)
            if column.name not in (None, "note", "locator")
        ]
        cells = (row[place] for _, row in sample for place in places)
        table.mark = find_decimal_mark(cells, semicolons=grid.delimiter == ";")
    table.rows = chain(sample, table.rows)

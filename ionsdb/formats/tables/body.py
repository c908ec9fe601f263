"""Tell a table's data from its title, row of units, comments and footnotes."""

import re
from collections.abc import Iterator

from ionsdb.errors import listed
from ionsdb.formats.tables.grids import Grid, Row
from ionsdb.formats.tables.headers import is_unit_cell, unbracketed, words
from ionsdb.formats.tables.mass_units import mass_unit
from ionsdb.formats.tables.numbers import NUMBER_START, is_missing, starts_with_number
from ionsdb.formats.tables.table import BLANKS, Caption, Column, Table

FOOTNOTE = re.compile(r"[*†‡§¹²³ᵃᵇᶜ]|\(?[a-z]\) |\[[0-9a-z]\] |(?i:notes?|sources?|ref\w*) ?:")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_NUMBERED_SAMPLE = re.compile(r"#[0-9]\S*")
_TEXT_COLUMNS = ("reagent", "synonym", "hydrate", "trait")  # their tables may hold no number
_SUBJECT_COLUMNS = ("species", "electrolyte", "cation", "reaction", *_TEXT_COLUMNS)


def data_rows(grid: Grid, header_line: int, header: list[str], table: Table) -> Iterator[Row]:
    """Yield the data rows, padded to the header. Other rows with text are noted in `table`."""
    width = len(header)
    is_of_text = any(column.name in _TEXT_COLUMNS for column in table.columns)
    title_lines: list[int] = []
    comment_lines: list[int] = []
    remarks: list[Row] = []  # they are footnotes only if no data follow them
    for line, cells in grid.rows():
        if BLANKS.issuperset(cells) or cells == header or line == header_line:
            continue
        may_be_text = not grid.header_first and not cells[0][:1].isdigit()
        if line < header_line:
            table.title += cells
            table.remarks.append((line, cells))
            table.captions.append(Caption(line, _joined(cells, grid), is_footnote=False))
            if not cells[0].startswith(("#", "sep=")):
                title_lines.append(line)
        elif may_be_text and _is_comment(cells, width):
            if len(cells) >= width > 1 and cells[1]:  # it could be data that were commented out
                comment_lines.append(line)
            else:
                table.remarks.append((line, cells))
        elif may_be_text and _is_prose(cells, width, is_of_text):
            remarks.append((line, cells))
        elif not remarks and len(cells) >= width:
            yield line, cells  # nearly every row, so without the work below
        else:
            for data_line, data in (*remarks, (line, cells)):
                yield data_line, padded(data, width)
            remarks.clear()
    table.remarks += remarks
    table.captions += [Caption(at, _joined(cells, grid), is_footnote=True) for at, cells in remarks]
    _report_unread(table, "a title", title_lines)
    _report_unread(table, "comments", comment_lines)
    _report_unread(table, "footnotes", [line for line, _ in remarks])


def _joined(cells: list[str], grid: Grid) -> str:
    return (", " if grid.delimiter == "," else " ").join(filter(None, cells))


def padded(cells: list[str], width: int) -> list[str]:
    if len(cells) >= width:
        return cells
    return cells + [""] * (width - len(cells))


def is_units_row(cells: list[str], columns: list[Column]) -> bool:
    texts = []
    for cell, column in zip(cells, columns, strict=False):
        if not column.name or is_missing(cell) or words(cell) in (["unit"], ["units"]):
            continue
        # A header that is merged over both rows repeats here, but "m" under "m" is the unit molal.
        if cell == column.header and cell != "m":
            continue
        if column.name in _SUBJECT_COLUMNS:
            return False
        texts.append(cell)
    # 1 is the unit of a pure number, but a row of nothing else is data.
    units = [text for text in texts if text != "1"]
    return len(units) > 0 and all(is_unit_cell(unit) or mass_unit(unit) for unit in units)


def without_units_row(columns: list[Column], rows: list[Row]) -> list[Column]:
    """Return the columns with the units of the first row, if it has them, and drop that row."""
    if not rows or not is_units_row(rows[0][1], columns):
        return columns
    _, units = rows.pop(0)
    return [
        column
        if column.unit or is_missing(unit) or unit == column.header
        else column._replace(unit=unbracketed(unit))
        for column, unit in zip(columns, units, strict=False)
    ]


def _report_unread(table: Table, taken_for: str, lines: list[int]) -> None:
    if lines:
        table.warn(f"Not read, as {taken_for}: row {listed(lines)} of {table.file}.")


def _is_comment(cells: list[str], width: int) -> bool:
    """Return whether a row is a comment. A numbered sample or a failed formula is data."""
    first = cells[0]
    if not first.startswith(("#", "//", "```")):
        return False
    is_sample = len(cells) == width > 1 and _NUMBERED_SAMPLE.fullmatch(first)
    return not is_sample and not _SPREADSHEET_ERROR.fullmatch(first)


def _is_prose(cells: list[str], width: int, is_of_text: bool) -> bool:
    """Return whether a row reads as a remark and not as data."""
    filled = [cell for cell in cells if cell]
    first = filled[0]
    if NUMBER_START.fullmatch(first):
        return False
    has_numbers = any(map(starts_with_number, cells[1:]))
    reaches_last_column = len(cells) >= width > 1 and cells[width - 1]
    if has_numbers and reaches_last_column:
        return False
    if FOOTNOTE.match(first):
        return True
    stands_alone = len(filled) == 1 and width > 1
    if is_of_text:
        return stands_alone and first.endswith(".")
    least_spaces = 1 if stands_alone else 2
    return not has_numbers and first.count(" ") >= least_spaces

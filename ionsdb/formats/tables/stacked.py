"""Tables that stand one below another, under headings such as 'KCl' or 'T = 50 C', as one table."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

from ionsdb.errors import FileError, listed, quoted
from ionsdb.formats.tables.body import FOOTNOTE, data_rows, without_units_row
from ionsdb.formats.tables.column_names import ColumnNamer
from ionsdb.formats.tables.grids import Grid, Row, listed_grid
from ionsdb.formats.tables.labels import LabelReader
from ionsdb.formats.tables.numbers import starts_with_number
from ionsdb.formats.tables.table import Column, Table
from ionsdb.records import QUANTITY_UNITS

QUANTITY = "quantity"  # a column that says what the numbers of a grid are
_AMOUNTS = {"molality", "molarity", "concentration"}
_SUBJECTS = {"electrolyte", "species", "cation", "reaction", "log_k"}


@dataclass
class _Block:
    """Rows under one header and one set of headings."""

    header: Row
    conditions: dict[str, str]
    rows: list[Row] = field(default_factory=list)


class Stack:
    """Joins the tables of one grid, turning their headings into columns."""

    def __init__(self, table: Table, header: Row, namer: ColumnNamer, labels: LabelReader) -> None:
        self.table = table
        self.header = header
        self.namer = namer
        self.labels = labels
        self.open_columns = _open_columns({column.name for column in table.columns})

    def joined(self, grid: Grid) -> Table | None:
        """Return the stacked tables as one, or None if the grid holds one plain table."""
        if not self.open_columns or grid.header_first:
            return None
        text_rows = [row for row in grid.rows() if _is_text(row[1]) and row[0] != self.header[0]]
        headings = {line: stated for line, cells in text_rows if (stated := self._heading(cells))}
        headers = {line: cells for line, cells in text_rows if self._is_header(line, cells)}
        if not headings and all(cells == self.header[1] for cells in headers.values()):
            self._warn_of_comments(text_rows)
            return None
        if headings:
            self.table.warn(
                f"Read as headings of the rows below: row {listed(headings)} of {self.table.file}."
            )
        return self._join(self._blocks(grid, headings, headers))

    def _heading(self, cells: list[str]) -> dict[str, str]:
        """Return the conditions that a row states as a heading, by column."""
        label = self.labels(_text(cells))
        if not label or label.name not in (None, *QUANTITY_UNITS):
            return {}
        stated = label.conditions | ({QUANTITY: label.name} if label.name else {})
        return {name: cell for name, cell in stated.items() if name in self.open_columns}

    def _is_header(self, line: int, cells: list[str]) -> bool:
        if line <= self.header[0] + 1:  # units such as C and m are also names of columns
            return False
        return cells == self.header[1] or 1 < sum(map(bool, cells)) == self.namer.count_known(cells)

    def _names_a_condition(self, cells: list[str]) -> bool:
        """Return whether a row names a salt or a temperature that the table has no column for."""
        return bool(self.labels.mentioned(_text(cells)) & self.open_columns)

    def _warn_of_comments(self, rows: list[Row]) -> None:
        below = (row for row in rows if row[0] > self.header[0] and _is_comment(row[1]))
        if lines := [line for line, cells in below if self._names_a_condition(cells)]:
            self.table.warn(
                "Not read, though they name a salt or a temperature: the comments in row "
                f"{listed(lines)} of {self.table.file}."
            )

    def _blocks(
        self, grid: Grid, headings: dict[int, dict[str, str]], headers: dict[int, list[str]]
    ) -> list[_Block]:
        blocks = [_Block(self.header, {})]
        unread: list[Row] = []  # text since the last data, which may be meant as a heading
        for line, cells in grid.rows():
            last = blocks[-1]
            if line in headings:
                if "electrolyte" in headings[line]:
                    unread.clear()
                self._refuse(unread)
                blocks.append(_Block(last.header, _under(last.conditions, headings[line])))
            elif line in headers:
                self._refuse(unread)
                blocks.append(_Block((line, cells), last.conditions))
            elif any(cells):
                last.rows.append((line, cells))
                if any(map(starts_with_number, cells)) and not _is_comment(cells):
                    self._refuse([row for row in unread if _is_comment(row[1])])
                    unread.clear()
                elif self._may_be_heading(line, cells, last.header[0]):
                    unread.append((line, cells))
        return blocks

    def _may_be_heading(self, line: int, cells: list[str], header_line: int) -> bool:
        if line <= header_line + 1:  # a title, or a row of units
            return False
        if _is_comment(cells) or FOOTNOTE.match(_text(cells)):
            return self._names_a_condition(cells)
        return not self.labels(_text(cells))

    def _refuse(self, unread: list[Row]) -> None:
        """Refuse text between tables, whose rows would else go under the heading above."""
        if unread:
            line, cells = unread[-1]
            raise FileError(
                self.table.file,
                f"row {line}: {quoted(_text(cells))} stands between two tables, but is not just a "
                "salt or a temperature. Reword it, or read one table at a time with --rows.",
            )

    def _join(self, blocks: list[_Block]) -> Table:
        places: dict[tuple[object, ...], int] = {}
        columns: list[Column] = []
        by_header: dict[int, list[Column]] = {}
        rows: list[tuple[int, dict[int, str], list[str]]] = []
        for block in blocks:
            line, header = block.header
            block_columns = by_header.get(line) or [
                self.namer.column(c, p) for p, c in enumerate(header)
            ]
            body = list(data_rows(listed_grid(block.rows), line, header, self.table))
            block_columns = by_header[line] = without_units_row(block_columns, body)
            if not body:
                continue
            names = {column.name for column in block_columns}
            stated = {name: cell for name, cell in block.conditions.items() if name not in names}
            block_columns = block_columns + [Column(name, name, None) for name in stated]
            for key, column in zip(_keys(block_columns), block_columns, strict=True):
                if places.setdefault(key, len(columns)) == len(columns):
                    columns.append(column)
            block_places = [places[key] for key in _keys(block_columns)]
            for data_line, cells in body:
                filled = zip(block_places, [*cells[: len(header)], *stated.values()], strict=True)
                rows.append((data_line, dict(filled), cells[len(header) :]))
        width = range(len(columns))
        joined = ((at, [cells.get(p, "") for p in width] + beyond) for at, cells, beyond in rows)
        return replace(self.table, columns=columns or self.table.columns, rows=joined)


def with_spanning_labels(
    grid: Grid, header: Row, namer: ColumnNamer, labels: LabelReader
) -> tuple[Grid, list[str]]:
    """Move salts or temperatures that head groups of columns down into the header's cells."""
    line, cells = header
    above = dict(takewhile(lambda row: row[0] < line, grid.rows())).get(line - 1, [])
    spans = {p: text for p, text in enumerate(above[: len(cells)]) if text and text != cells[p]}
    read = map(labels, spans.values())
    if len(spans) < 2 or not all(label and label.conditions for label in read):
        return grid, cells
    if labels(_text(above)):  # one heading, such as a salt and its temperature
        return grid, cells
    names = [namer.column(cell, place).name for place, cell in enumerate(cells)]
    joined, span = [], ""
    for place, (cell, name) in enumerate(zip(cells, names, strict=True)):
        span = spans.get(place, span)
        is_shared = name not in QUANTITY_UNITS and names.count(name) == 1
        joined.append(f"{span} {cell}" if span and cell and not is_shared else cell)
    return replace(grid, rows=lambda: (row for row in grid.rows() if row[0] != line - 1)), joined


def _open_columns(names: set[str | None]) -> set[str]:
    """Return the columns that a heading may stand in for. A table of properties has none."""
    has_amount = bool(names & _AMOUNTS)
    if not has_amount and names & {"species", "property", "solvent"}:
        return set()
    open_columns = {"temperature"} - names
    if not names & _SUBJECTS:
        open_columns.add("electrolyte")
    if not has_amount and names & {"gamma", "osmotic_coefficient", "water_activity", "emf"}:
        open_columns |= {"molality", "molarity"}
    if None in names and not names & {*QUANTITY_UNITS, "log_k"}:
        open_columns.add(QUANTITY)
    return open_columns


def _under(conditions: dict[str, str], heading: dict[str, str]) -> dict[str, str]:
    """Return the conditions in force under a new heading.

    A new salt ends the temperature that stood under the old one, and the other way round.
    """
    outer = {}
    for name, cell in conditions.items():
        if name in heading:
            break
        outer[name] = cell
    return outer | heading


def _keys(columns: list[Column]) -> Iterator[tuple[object, ...]]:
    """Yield a key by which a column is matched across tables. A repeated one stays repeated."""
    seen: Counter[str] = Counter()
    for header, name, unit, form in columns:
        seen[name or header] += 1
        is_usual = (name, unit) in (("molality", "mol/kg"), ("molarity", "mol/L"))
        yield name or header, None if is_usual else unit, form, seen[name or header]


def _is_text(cells: list[str]) -> bool:
    return sum(map(starts_with_number, cells)) < 2 and any(cells)


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "//"))


def _text(cells: list[str]) -> str:
    return " ".join(filter(None, cells))

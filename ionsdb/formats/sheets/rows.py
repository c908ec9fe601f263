"""Tell the samples of a sheet from its headings, units, limits and statistics."""

from collections.abc import Iterator

from ionsdb.errors import listed
from ionsdb.formats.sheets.analyte_units import amount_unit
from ionsdb.formats.sheets.marks import BELOW_DETECTION, is_limit
from ionsdb.formats.sheets.shared_units import states_a_unit
from ionsdb.formats.tables.column_names import ColumnNamer
from ionsdb.formats.tables.grids import Row
from ionsdb.formats.tables.headers import unbracketed
from ionsdb.formats.tables.numbers import is_missing, starts_with_number
from ionsdb.formats.tables.table import Table

_STATISTICS = "total totals sum mean average avg median min minimum max maximum sd std stdev count"
_STATISTIC_NAMES = {*_STATISTICS.split(), "std dev", "st dev", "standard deviation", "grand total"}


def is_numeric(cell: str) -> bool:
    return starts_with_number(cell.lstrip("<> "))


def join_headings(table: Table, namer: ColumnNamer) -> None:
    """Name unknown columns with the help of the upper row of a two-row header, in place."""
    above = next((cells for line, cells in table.remarks if line == table.header_line - 1), [])
    if sum(map(bool, above)) < 2:
        return  # a title
    for place, (top, column) in enumerate(zip(above, table.columns, strict=False)):
        if top and not column.name:
            joined = namer.column(f"{top} {column.header}".strip(), place)
            if joined.name or not column.header:
                table.columns[place] = joined


def take_leading_text(table: Table, rows: list[Row]) -> None:
    """Remove the rows that state units between the header and the samples, and note them."""
    while rows and states_a_unit(rows[0]):
        named = [cell for cell, c in zip(rows[0][1], table.columns, strict=False) if c.name]
        if any(map(is_numeric, named)) or any(map(_is_result, named)):
            break
        if any(named):
            _take_units(table, rows[0])
        else:
            table.remarks.append(rows[0])
        del rows[0]
    if table.units_row:
        table.remarks.append(table.units_row)  # a unit may span the blank cells on its right


def _is_result(cell: str) -> bool:
    return cell[:1].isdigit() and amount_unit(cell)[0].value is not None


def _take_units(table: Table, row: Row) -> None:
    """Apply a row of units that `read_table` took for data, because some are unusual."""
    table.units_row = row
    table.columns = [
        column if is_missing(cell) else column._replace(unit=column.unit or unbracketed(cell))
        for column, cell in zip(table.columns, row[1], strict=False)
    ]


def _in_second_column(cell: str) -> str | None:
    """Return a second cell that names a limit, unless it could be a result, as 'LOD' could."""
    return cell if is_limit(cell) and not BELOW_DETECTION.fullmatch(cell) else None


def only_samples(rows: Iterator[Row], table: Table) -> Iterator[Row]:
    """Yield the rows, without limits and without closing statistics such as Total or Mean."""
    held: list[Row] = []
    limits = []
    for row in rows:
        label = row[1][0] or next(filter(None, row[1]), "")
        second = row[1][1] if len(row[1]) > 1 else ""
        if label[:1].isalpha() or second[:1].isalpha():
            if name := (label if is_limit(label) else _in_second_column(second)):
                limits.append(f"{row[0]} ({name})")
                continue
            if label.lower().replace(".", "").rstrip(":") in _STATISTIC_NAMES:
                held.append(row)
                continue
        if held:
            yield from held
            held.clear()
        yield row
    if limits:
        table.warn(f"Left out, as limits or methods: row {listed(limits)}.")
    if held:
        table.warn(f"Left out, as totals or statistics: row {listed(line for line, _ in held)}.")

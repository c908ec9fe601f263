"""A long table that is printed in several blocks of the same columns, as m, gamma, m, gamma."""

from dataclasses import replace

from ionsdb.formats.shapes.columns import AMOUNTS, SUBJECTS
from ionsdb.formats.tables.numbers import is_missing
from ionsdb.formats.tables.table import Table

_OPENERS = {*AMOUNTS, *SUBJECTS, "reaction", "temperature"}


def in_one_block(table: Table) -> Table:
    """Return the table with repeated blocks of columns put one below another."""
    blocks = _blocks(table)
    if not blocks:
        return table
    width = len(table.columns)
    shared = [place for place in range(width) if not any(place in block for block in blocks)]
    printed = list(table.rows)
    rows = [
        (line, [cells[place] for place in (*shared, *block)] + cells[width:])
        for block in blocks
        for line, cells in printed
        if not all(is_missing(cells[place]) for place in block)
    ]
    table.warn(f"The {len(blocks)} blocks of the same columns were read as one table.")
    columns = [table.columns[place] for place in (*shared, *blocks[0])]
    return replace(table, columns=columns, rows=iter(rows), size=len(rows))


def _blocks(table: Table) -> list[list[int]]:
    """Return the places of each block's columns, or nothing if the header does not repeat."""
    places = [place for place, column in enumerate(table.columns) if column.header]
    columns = [table.columns[place] for place in places]
    start = next((at for at, column in enumerate(columns) if columns.count(column) > 1), None)
    if start is None or columns[start].name not in _OPENERS:
        return []
    size = columns.index(columns[start], start + 1) - start
    starts = range(start, len(columns), size)
    if size < 2 or any(columns[at : at + size] != columns[start : start + size] for at in starts):
        return []
    return [places[at : at + size] for at in starts]

"""Find the columns that hold the flags or the units of other columns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ionsdb.errors import FileError, quoted
from ionsdb.formats.sheets.analytes import Analyte
from ionsdb.formats.sheets.marks import FLAG, UNIT, companion, kind_of, sign_of
from ionsdb.formats.tables.grids import Row
from ionsdb.formats.tables.headers import words
from ionsdb.formats.tables.table import IGNORED, Table

_SIGNS = {"<", "≤", ">", "≥"}
_CODES = {*_SIGNS, "U", "UJ"}


@dataclass(frozen=True)
class Companion:
    """The column at `place` tells something of the one at `owner`."""

    place: int
    owner: int
    kind: str


def find_companions(
    table: Table,
    analytes: Mapping[int, Analyte],
    rows: list[Row],
    read: Callable[[str], Analyte | None],
) -> list[Companion]:
    """A column that names no analyte serves its neighbour; a lone one of units serves all."""
    amounts = [place for place, analyte in analytes.items() if analyte.is_amount]
    names = [column.name or column.header for column in table.columns]
    found, unnamed = [], {}
    for place, name in enumerate(names):
        if place in analytes or name == IGNORED:
            continue
        if named := companion(name, lambda text: read(text) is not None):
            label, kind = named
            meant = read(label)
            owners = [p for p in amounts if meant and analytes[p].quantity == meant.quantity]
            if alike := [p for p in owners if words(names[p]) == words(label)] or owners:
                found.append(Companion(place, min(alike, key=lambda p: abs(p - place)), kind))
        elif own_kind := kind_of(name.rstrip("0123456789._")):
            unnamed[place] = own_kind
        elif any(cells[place] in (_SIGNS if name else _CODES) for _, cells in rows):
            unnamed[place] = FLAG
    of_units = [place for place, kind in unnamed.items() if kind == UNIT]
    if len(of_units) == 1:
        found += [Companion(of_units[0], p, UNIT) for p in amounts if not analytes[p].unit]
    else:
        found += [Companion(place, place - 1, UNIT) for place in of_units if place - 1 in amounts]
    flags = {place: kind for place, kind in unnamed.items() if kind != UNIT}
    if beside := [place for place in flags if {place - 1, place + 1} & {*amounts}]:
        side = _side(table, {place: flags[place] for place in beside}, amounts, rows)
        found += [Companion(p, p + side, flags[p]) for p in beside if p + side in amounts]
    return found


def _side(table: Table, flags: dict[int, str], amounts: list[int], rows: list[Row]) -> int:
    """-1 if flags follow their results, and 1 if they precede them."""
    after, before = (sum(place + side in amounts for place in flags) for side in (-1, 1))
    if after != before:
        return -1 if after > before else 1
    if not any(table.columns[place].header.strip("<") for place in flags):
        return 1 if any(cells[p] in _SIGNS for _, cells in rows for p in flags) else -1
    for place, kind in flags.items():
        if any(sign_of(cells[place], kind) for _, cells in rows):
            names = [column.header for column in table.columns] + [""]
            left, right = names[place - 1], names[place + 1]
            flag = names[place]
            raise FileError(
                table.file,
                f"the flags in column {place + 1} may be those of {quoted(left)} or of "
                f"{quoted(right)}. Say which in the header, or with --map '{flag}={right} flag'.",
            )
    return -1

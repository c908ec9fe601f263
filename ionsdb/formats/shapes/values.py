"""Rows of property values: long, with a `property` column, or wide, with a column each."""

from typing import Any

from ionsdb.chem.species import ROMAN
from ionsdb.errors import InputError, one_of, quoted, suggestion
from ionsdb.formats.shapes.columns import SUBJECTS
from ionsdb.formats.tables.cells import Cells
from ionsdb.formats.tables.headers import Vocabulary
from ionsdb.records import Value

_SPINS = {"high": "high", "low": "low", "hs": "high", "ls": "low"}


def _coordination(cell: str) -> str:
    """Return a coordination number in Roman numerals, as Shannon writes it.

    SQ and PY mark square and pyramidal sites.
    """
    name = cell
    if cell.isdecimal() and len(cell) <= 3 and 1 <= int(cell) <= len(ROMAN):
        name = ROMAN[int(cell) - 1]
    if name.upper().removesuffix("SQ").removesuffix("PY") not in ROMAN:
        raise InputError(f"{quoted(cell)} is not a coordination number, such as 6 or VI.")
    return name.upper()


def _subject(cells: Cells, kind: str) -> dict[str, Any]:
    if kind == "solvent":
        if not cells.raw("solvent") or any(cells.raw(name) for name in SUBJECTS):
            cells.fault("solvent", "this is a property of a solvent; name only the solvent.")
        return {}
    column = next((name for name in (kind, *SUBJECTS) if cells.raw(name)), kind)
    return {kind: cells.species(column) if kind == "species" else cells.electrolyte(column)}


def _stated_interval(
    cells: Cells, unit: str | None, target: str
) -> tuple[float | None, float | None]:
    def convert(cell: str) -> float | None:
        return cells.table.single(cell, unit, target)

    low = cells.read("value_min", convert, needed=True)
    high = cells.read("value_max", convert, needed=True)
    if low is not None and high is not None and low > high:
        cells.fault("value_min", "is above value_max.")
    return low, high


def _add_value(cells: Cells, name: str, column: str, unit: str | None, *, alone: bool) -> None:
    definition = cells.known.properties[name]
    number = cells.number(column, unit, definition.unit, alone=alone)
    low, high = (number.low, number.high) if number else (None, None)
    if cells.raw("value_min") or cells.raw("value_max"):
        low, high = _stated_interval(cells, unit, definition.unit)
    subject = _subject(cells, definition.subject)
    if number or low is not None:
        value = Value(
            property=name,
            value=number.value if number else None,
            uncertainty=number.uncertainty if number else None,
            value_min=low,
            value_max=high,
            printed=cells.text("printed") or cells.printed(column, unit),
            medium=cells.text("medium"),
            variant=cells.text("variant"),
            coordination=cells.read("coordination", _coordination),
            spin=cells.read("spin", lambda cell: _SPINS[one_of("spin", cell, _SPINS)]),
            **subject,
            **cells.provenance(),
        )
        cells.bundle.facts.append(value)


def read_long_row(cells: Cells, names: Vocabulary) -> None:
    def known_property(cell: str) -> str:
        if name := names(cell):
            return name
        raise InputError(f"unknown property {quoted(cell)}.{suggestion(cell, names.names)}")

    if name := cells.read("property", known_property, needed=True):
        _add_value(cells, name, "value", cells.text("unit") or cells.unit("value"), alone=True)


def read_wide_row(cells: Cells, properties: list[str]) -> None:
    filled = [name for name in properties if cells.raw(name)]
    for name in filled or properties[:1]:  # a row without values still has its subject checked
        _add_value(cells, name, name, cells.unit(name), alone=len(properties) == 1)

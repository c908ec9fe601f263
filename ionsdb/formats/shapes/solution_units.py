"""Settle the units of a solution's amounts, and check and set aside its column of water."""

import re

from ionsdb.chem.units import is_unit, plain
from ionsdb.errors import FileError, InputError, quoted
from ionsdb.formats.shapes.columns import FRACTIONS, PHASES, SOLUTE_AMOUNTS, kind_of, solute_of
from ionsdb.formats.tables.mass_units import MASS_UNIT, mass_unit
from ionsdb.formats.tables.table import BLANKS, IGNORED, Column, Table

_MOLAL = re.compile(r"(?i)\bmol(?:[/ ·.]?| per )kg(?:-1)?|\bmolal(?:ity|ities)?\b")
_OF_SOLUTION = re.compile(r"(?i)mol\W*(?:per )?kg(?:-1)?[ (]+(?:of )?sol(?:ution|n)")
_MOLAR = re.compile(r"(?i)\bm?mol[/ ·.]?(?:l|dm3|dm-3)(?:-1)?\b|\bmmol[/ ·.]?kg(?:-1)?")
_ANY_UNIT = re.compile(
    r"(?i)%|\bper ?cent|\bfraction|\bppm\b|\b100 ?w\b"
    r"|\bmolarit|(?<![a-z])(?:[mk]?g|grams?|m?mol(?:es?)?)(?: ?/| per | (?:kg|l|dm)-|.{1,20} per )"
)
_AFTER_NUMBER = re.compile(r"[0-9] ?$")
_MOST_MISSING_MASS = 0.005


def stated_unit(table: Table) -> str | None:
    """Return the unit of amount in the title or footnotes. Refuse one that is not clear."""
    table.all_rows()  # the footnotes are known only after the last row
    units = set()
    for text in dict.fromkeys([*table.title, *(", ".join(row) for _, row in table.remarks)]):
        rest = " ".join(plain(text).split())
        for pattern in (MASS_UNIT, _MOLAR, _MOLAL):
            for match in pattern.finditer(rest):
                # A lone % may be by moles, and a unit after a number is of that number only.
                is_vague = re.fullmatch(r"(?i)%|per ?cent|pct", match[0])
                is_of_number = _AFTER_NUMBER.search(match.string[: match.start()])
                is_molal = pattern is _MOLAL
                if not is_vague and not is_of_number:
                    units.add("mol/kg" if is_molal else match[0])
                if is_molal or not (is_vague or is_of_number):
                    rest = rest.replace(match[0], "", 1)
        are_several = len({mass_unit(unit) or unit for unit in units}) > 1
        if are_several or _ANY_UNIT.search(rest) or _OF_SOLUTION.search(plain(text)):
            raise FileError(
                table.file,
                f"the amounts have no unit in their headers, and {quoted(text)} speaks of a unit "
                "that cannot be taken for theirs. Head them as in 'NaCl (mol/kg)', 'NaCl (wt%)' "
                "or 'NaCl (g/100 g water)', after converting any other unit.",
            )
    return min(units, default=None)


def unit_of_bare_salt(table: Table, column: Column) -> str:
    """Return the unit of a column that is headed only by a solute: a caption's, or mol/kg."""
    unit = stated_unit(table)
    kinds = {kind_of(other.name or "") for other in table.columns}
    if unit is None and kinds & {*PHASES, "solubility"}:
        header = column.header
        raise FileError(
            table.file,
            f"column {quoted(header)} has no unit, and solubilities are printed in many. Give each "
            f"amount its own, as in --map '{header}={header} (wt%)' or '{header} (mol/kg)'.",
        )
    unit = unit or "mol/kg"
    table.warn(
        f"The amounts have no unit in their headers, and were read as {unit}. For another, write "
        "it as in 'NaCl (wt%)'."
    )
    return unit


def refuse_unknown_units(table: Table) -> None:
    """Refuse a solute's amount in a unit such as mol%."""
    for header, name, unit, _ in table.columns:
        is_amount = kind_of(name or "") in SOLUTE_AMOUNTS and solute_of(name or "")
        if is_amount and unit and not mass_unit(unit) and not is_unit(unit):
            raise FileError(
                table.file,
                f"column {quoted(header)}: the unit {quoted(unit)} is not read. Amounts may be in "
                "mol/kg (of water), mol/L, wt%, g/100 g water or g/100 g solution.",
            )


def set_water_aside(table: Table) -> None:
    """Leave a column of water unused if it is the rest of the mass, and refuse any other."""
    for place, column in enumerate(table.columns):
        name, header = column.name or "", column.header
        if solute_of(name) != "H2O" or kind_of(name) not in (*SOLUTE_AMOUNTS, *FRACTIONS):
            continue
        if _share_size(column) is None:
            raise FileError(
                table.file,
                f"column {quoted(header)} is the solvent, which is read only in mass percent. If "
                f"the other amounts stand without it, use --map '{header}={IGNORED}'.",
            )
        _check_sums(table, place)
        table.columns[place] = column._replace(name=IGNORED)
        table.warn(f"{quoted(header)} is the rest of the mass, and was used only as a check.")


def _share_size(column: Column) -> float | None:
    """Return the mass fraction that 1 stands for in a column, or None if it holds no such share."""
    kind = kind_of(column.name or "")
    if kind == "mass_fraction" and not column.unit:
        return 1.0
    unit = mass_unit(column.unit) if kind in (*SOLUTE_AMOUNTS, "solubility") else None
    return unit.size if unit and not unit.is_of_water else None


def _check_sums(table: Table, water: int) -> None:
    for line, cells in table.all_rows():
        if cells[water] in BLANKS:
            continue
        try:
            total = sum(
                size * (table.single(cell.removesuffix("%"), None, "1", column.form) or 0.0)
                for column, cell in zip(table.columns, cells, strict=False)
                if (size := _share_size(column))
            )
        except InputError as error:
            raise FileError(table.file, f"row {line}: {error}") from None
        if round(abs(total - 1), 9) > _MOST_MISSING_MASS:
            raise FileError(
                table.file,
                f"row {line}: the water and the solutes add up to {100 * total:g} % by mass, "
                "not 100.",
            )

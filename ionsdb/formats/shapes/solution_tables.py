"""Tell a table with one solution a row from one of single salts, and settle its columns."""

import re
from itertools import pairwise

from ionsdb.errors import FileError, listed, quoted
from ionsdb.formats.shapes.columns import (
    AMOUNTS,
    FRACTIONS,
    MEASURED,
    OF_ONE_SALT,
    PHASES,
    SOLUTE_AMOUNTS,
    TOTALS,
    column_of,
    kind_of,
    solute_of,
)
from ionsdb.formats.shapes.solution_headers import SolutionNamer
from ionsdb.formats.shapes.solution_units import (
    refuse_unknown_units,
    set_water_aside,
    stated_unit,
    unit_of_bare_salt,
)
from ionsdb.formats.tables.labels import is_condition
from ionsdb.formats.tables.mass_units import mass_unit
from ionsdb.formats.tables.numbers import is_missing
from ionsdb.formats.tables.table import IGNORED, Column, Table

_OF_OTHER_SHAPES = {"log_k", "reaction", "property", "value", "ksp", "log_ksp", "gibbs"}
_ROW_NUMBER = re.compile(r"[Nn][or]\.?|№")
_BARE_DEGREES = re.compile(r"[0-9] ?(?:[°º]|deg(?:rees?)?\b)(?![. ]*(?:[CKF]\b|Celsius|[Kk]elvin))")


def needs_solution_names(table: Table, namer: SolutionNamer) -> bool:
    """Return whether a table that was read with the usual names must be read with `namer`."""
    if any(column.name in _OF_OTHER_SHAPES for column in table.columns):
        return False
    columns = [namer.column(column.header, place) for place, column in enumerate(table.columns)]
    if not is_of_solutions(columns):
        return False
    says_more = any(
        new.name and not solute_of(new.name) and (new.name != old.name or mass_unit(new.unit))
        for new, old in zip(columns, table.columns, strict=True)
    )
    amounts = [place for place, column in enumerate(columns) if _is_of_solute(column)]
    has_total = bool(amounts) and any(column.name in TOTALS for column in columns)
    if says_more or has_total or any(_is_new_in_kind(column) for column in columns):
        return True
    if len(amounts) == 1 and table.columns[amounts[0]].name is None:  # as in mNaCl,phi
        return True
    if not amounts or _is_of_single_salts(columns, amounts):
        return False
    return not _fills_one_amount_a_row(table, columns, amounts)


def is_of_solutions(columns: list[Column]) -> bool:
    """Return whether the columns give a composition and something that was measured in it."""
    kinds = {kind_of(column.name or "") for column in columns}
    has_amount = bool(kinds & {*SOLUTE_AMOUNTS, *TOTALS, "solubility"})
    is_measured = bool(kinds & {*MEASURED, *PHASES, "pressure"})
    has_plain_amount = any(column.name in AMOUNTS for column in columns)
    solutes = [column for column in columns if _is_of_solute(column)]
    if kinds & _OF_OTHER_SHAPES or not has_amount:
        return False
    if has_plain_amount and all(map(_is_bare, solutes)) and solutes:
        return any(column.name in (*MEASURED, *PHASES) for column in columns)  # else a grid
    is_grid = any(is_condition(column.header) for column in columns)
    is_named = any(not _is_bare(column) or column.unit for column in solutes)
    return is_measured or is_named or (is_grid and bool(solutes))


def _is_of_solute(column: Column) -> bool:
    """Return whether a column holds the amount of a solute that its header names."""
    name = column.name or ""
    return kind_of(name) in SOLUTE_AMOUNTS and solute_of(name) is not None


def _is_bare(column: Column) -> bool:
    """Return whether a header is only a solute's name, perhaps with a unit that is no amount."""
    is_amount_unit = mass_unit(column.unit) or re.search("mol|^m?[mM]$", column.unit or "")
    return kind_of(column.name or "") == "concentration" and not is_amount_unit


def _is_new_in_kind(column: Column) -> bool:
    """Return whether a column has no meaning in a table of single salts side by side."""
    name = column.name or ""
    kinds = (*FRACTIONS, *TOTALS, "electrolyte", "mass_fraction", "partial_pressure")
    is_of_kind = kind_of(name) in (*kinds, "isopiestic_molality", "solubility")
    return (is_of_kind and bool(solute_of(name))) or name in PHASES


def _is_of_single_salts(columns: list[Column], amounts: list[int]) -> bool:
    """Return whether each salt's amount has measured columns of its own, as in separate tables.

    They stand beside it, or are of a quantity such as phi, which a mixture has only once.
    """
    names = [column.name or "" for column in columns]
    measured = [name for name in names if kind_of(name) in MEASURED]
    salts = {solute_of(names[place]) for place in amounts}
    if any(_is_bare(columns[place]) or mass_unit(columns[place].unit) for place in amounts):
        return False
    if any(name in AMOUNTS for name in names):
        return False
    of_whole = {solute_of(name) for name in measured if kind_of(name) not in OF_ONE_SALT}
    if salts <= of_whole:
        return True
    for start, end in pairwise([*amounts, len(names)]):
        beside = {solute_of(name) for name in names[start:end] if name in measured}
        if not beside or not beside <= {solute_of(names[start]), None}:
            return False
    return True


def _fills_one_amount_a_row(table: Table, columns: list[Column], amounts: list[int]) -> bool:
    """Return whether tables of one salt each were stacked, so that no row holds a mixture."""
    if len(amounts) < 2 or any(_is_bare(columns[place]) for place in amounts):
        return False
    rows = table.all_rows()
    return {sum(bool(cells[place]) for place in amounts) for _, cells in rows} == {1}


def settle_columns(table: Table) -> None:
    """Give their names and units to the columns whose meaning depends on the others."""
    _ignore_row_numbers(table)
    refuse_unknown_units(table)
    _refuse_unclear_temperatures(table)
    _refuse_bare_salts_beside_an_amount(table)
    _refuse_salts_side_by_side(table)
    names = [column.name for column in table.columns]
    for place, column in enumerate(table.columns):
        header = column.header.casefold()
        lacks_reference = "isopiestic_molality" in names and "reference_salt" not in names
        if column.name == "source" and header.startswith("ref") and lacks_reference:
            table.columns[place] = column._replace(name="reference_salt")
        elif column.name == "species" and header == "formula" and "solid" in names:
            table.columns[place] = column._replace(name="solid_formula")
        elif owner := _owner_of_uncertainty(column, names):
            table.columns[place] = column._replace(name=f"{owner}_uncertainty")
        elif _is_of_solute(column) and _is_bare(column) and not column.unit:
            table.columns[place] = column._replace(unit=unit_of_bare_salt(table, column))
        elif kind_of(column.name or "") == "solubility" and not column.unit:
            table.columns[place] = column._replace(unit=stated_unit(table))
    set_water_aside(table)
    solutes = [solute_of(c.name or "") or "" for c in table.columns if _is_of_solute(c)]
    if len(solutes) > 1 and not any(map(str.isdigit, solutes)):
        table.warn(f"Each row of {table.file} is read as one solution of {listed(solutes)}.")


def _owner_of_uncertainty(column: Column, names: list[str | None]) -> str | None:
    """Return the column that an uncertainty without a salt is of, if only one has its quantity."""
    quantity, suffix, _ = (column.name or "").partition("_uncertainty")
    owners = [name for name in names if name and suffix and kind_of(name) == quantity]
    return owners[0] if len(owners) == 1 else None


def _refuse_salts_side_by_side(table: Table) -> None:
    amounts = [place for place, column in enumerate(table.columns) if _is_of_solute(column)]
    if len(amounts) > 1 and _is_of_single_salts(table.columns, amounts):
        raise FileError(
            table.file,
            "each salt has measured columns of its own, so a row may be one mixture or several "
            "single salts. For a mixture, put the molalities first. For single salts, read one "
            "at a time, and leave the others out with --map 'HEADER=ignore'.",
        )


def _refuse_bare_salts_beside_an_amount(table: Table) -> None:
    plain = [column for column in table.columns if column.name in AMOUNTS]
    bare = [column for column in table.columns if _is_of_solute(column) and _is_bare(column)]
    if plain and bare:
        header, salt = bare[0].header, solute_of(bare[0].name or "")
        raise FileError(
            table.file,
            f"column {quoted(header)} could hold the molality of {salt}, or what was measured at "
            f"the concentration in {quoted(plain[0].header)}. Say which, with --map "
            f"'{header}={column_of('molality', salt)}' or --map '{header}=gamma({salt})'.",
        )


def _ignore_row_numbers(table: Table) -> None:
    for place, column in enumerate(table.columns):
        if _ROW_NUMBER.fullmatch(column.header) and (column.name is None or _is_bare(column)):
            table.columns[place] = column._replace(name=IGNORED)
            table.warn(f"Column {quoted(column.header)} was taken for row numbers, and not read.")


def _refuse_unclear_temperatures(table: Table) -> None:
    """Refuse a table in which a row would be put at 25 °C though the file suggests otherwise."""
    rows = table.all_rows()
    names = [column.name for column in table.columns]
    if "freezing_point" in names or "freezing_point_depression" in names:
        return
    if "temperature" in names:
        blank = [line for line, cells in rows if is_missing(cells[names.index("temperature")])]
        if 0 < len(blank) < len(rows):
            raise FileError(
                table.file,
                f"the temperature is blank in row {listed(blank)}, but given in others. Write it "
                "in every row.",
            )
    elif not any(is_condition(column.header) for column in table.columns):
        for caption in table.captions:
            if _BARE_DEGREES.search(caption.text):
                raise FileError(
                    table.file,
                    f"row {caption.line}: {quoted(caption.text)} gives degrees without a scale. "
                    "Write °C, or add a 'temperature' column.",
                )

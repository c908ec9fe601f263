"""Rows of solubility products: a solid with its Ksp, pKsp or log Ksp."""

import math
import re
from dataclasses import replace

from ionsdb.chem.reactions import Reaction, parse_reaction, written_terms
from ionsdb.chem.species import Species
from ionsdb.chem.units import tidy
from ionsdb.errors import FileError, InputError, IonsDBError, quoted
from ionsdb.formats.shapes.constants import add_constant
from ionsdb.formats.shapes.dissolving import Solid, dissolving, solid_named
from ionsdb.formats.tables.cells import Cells
from ionsdb.formats.tables.headers import words
from ionsdb.formats.tables.numbers import Number
from ionsdb.formats.tables.printed_forms import NEGATED
from ionsdb.formats.tables.table import IGNORED, Column, Table

NUMBERS = ["ksp", "log_ksp"]
NAMES = ["ksp_solid", "ksp_formula"]
_OF_A_SOLID = ("solid", "mineral", "phase", "solidphase")
_CHARGE = re.compile(r"[-+][0-9]*$")
_NEW_NAME = re.compile(r"[A-Z][a-z]{3,}")


def with_solids_named(table: Table) -> Table:
    """Return a table of solubility products with this shape's names for its columns.

    Any other table is returned as it is: there, a formula is that of a solute.
    """
    names = {column.name for column in table.columns}
    if not (names & set(NUMBERS) or _has_log_k_of_solids(table)):
        return table
    if "reaction" not in names and any(map(_is_bare_log_k, table.columns)):
        raise FileError(
            table.file,
            "has a log K with no reaction: it may be that of forming the solid, or of dissolving "
            "it in acid. Add a 'reaction' column, or name it with --map 'log K=log Ksp'.",
        )
    return replace(table, columns=[_renamed(column) for column in table.columns])


def _has_log_k_of_solids(table: Table) -> bool:
    """Return whether a log K stands beside solids, or a pKsp beside any names."""
    for log_k in (column for column in table.columns if column.name == "log_k"):
        is_of_solids = _is_headed_solid if "ks" not in _letters(log_k) else _names_a_solid
        return any(map(is_of_solids, table.columns))
    return False


def _letters(column: Column) -> str:
    return "".join(words(column.header))


def _is_bare_log_k(column: Column) -> bool:
    is_p_k = column.form == NEGATED and not _letters(column).startswith(("pka", "pkb"))
    return column.name == "log_k" and not (is_p_k or "ks" in _letters(column))


def _is_headed_solid(column: Column) -> bool:
    is_named_so = column.name in _OF_A_SOLID or _letters(column) in _OF_A_SOLID
    return is_named_so and column.name != IGNORED


def _names_a_solid(column: Column) -> bool:
    return _is_headed_solid(column) or column.name in ("species", "electrolyte")


def _renamed(column: Column) -> Column:
    if _names_a_solid(column):
        return column._replace(name="ksp_formula" if "formula" in _letters(column) else "ksp_solid")
    if column.name == "log_k":
        return column._replace(name="log_ksp")
    if column.name == "log_k_uncertainty":
        return column._replace(name="log_ksp_uncertainty")
    return column


def read_row(cells: Cells) -> None:
    """Add the constant of dissolving the row's solid."""
    column = "ksp" if cells.read("ksp", str) else "log_ksp"
    if column == "ksp" and cells.read("log_ksp", bool):
        cells.fault("ksp", "is given twice, also as a logarithm. Leave one out with --map.")
    solid = _solid(cells)
    reaction = None
    if cells.text("reaction"):
        reaction = cells.read("reaction", lambda cell: _stated_reaction(cells, cell, solid))
    elif solid:
        try:
            reaction = dissolving(cells.known.catalogue, solid.species)
        except IonsDBError as error:
            cells.fault(None, error)
    elif not cells.failed:
        cells.fault(None, "names no solid.")
    printed = cells.printed(column, None)
    if column == "ksp":
        printed = f"Ksp = {printed}"
    mineral = solid.mineral if solid else _mineral_in_reaction(cells)
    add_constant(cells, reaction, _log_ksp(cells, column), printed, mineral)


def _log_ksp(cells: Cells, column: str) -> Number | None:
    """Return log Ksp, with its uncertainty to first order."""
    number = cells.number(column, None, "1", alone=True)
    if number and number.value is None:
        cells.fault(column, "is an interval; one number is needed.")
    if number is None or number.value is None or column == "log_ksp":
        return number
    if number.value <= 0:
        cells.fault(column, "must be above zero. Head a logarithm 'log Ksp' or 'pKsp'.")
        return None
    spread = number.uncertainty and tidy(number.uncertainty / number.value / math.log(10))
    return number._replace(value=tidy(math.log10(number.value)), uncertainty=spread)


def _solid(cells: Cells) -> Solid | None:
    """Return the solid from the row's name and formula, which must agree."""
    by_formula = cells.read("ksp_formula", lambda cell: solid_named(cells.known, cell))
    name = cells.text("ksp_solid")
    if not name:
        return by_formula
    try:
        by_name = solid_named(cells.known, name)
    except IonsDBError as error:
        return _unknown_name(cells, name, by_formula, error)
    if by_formula and by_name.species.identity != by_formula.species.identity:
        cells.fault("ksp_formula", f"is not that of {name}, which is {by_name.species.formula}.")
    return by_name


def _unknown_name(
    cells: Cells, name: str, by_formula: Solid | None, error: IonsDBError
) -> Solid | None:
    """Return the solid of the row's formula or reaction. One word becomes the name of a mineral."""
    solid = by_formula
    if not solid and cells.text("reaction"):
        solid = cells.read("reaction", lambda cell: solid_named(cells.known, _solid_term(cell)))
    if not solid:
        if not cells.failed:
            cells.fault("ksp_solid", f"{error} Add a 'formula' or a 'reaction' column.")
        return None
    if _NEW_NAME.fullmatch(name.capitalize()):
        cells.table.warn(f"{name.capitalize()} is a new name for {solid.species}.")
        return Solid(solid.species, name.capitalize())
    cells.table.warn(f"{quoted(name)} is not a known name, so it is stored as {solid.species}.")
    return solid


def _solid_term(reaction: str) -> str:
    """Return the reactant that is marked as a solid, or else the first."""
    terms = written_terms(reaction)
    marked = [term for term in terms if term[0].endswith(("(s)", "(cr)"))]
    text, number, _ = (marked or terms)[0]
    if number != -1 or len(marked) > 1 or _CHARGE.search(text):
        raise InputError("must dissolve one mole of one solid, as in 'AgCl(s) = Ag+ + Cl-'.")
    return text


def _mineral_in_reaction(cells: Cells) -> str | None:
    return cells.read("reaction", lambda cell: solid_named(cells.known, _solid_term(cell)).mineral)


def _stated_reaction(cells: Cells, text: str, solid: Solid | None) -> Reaction:
    """Return a reaction of dissolving as the row writes it. It must be that of the row's solid."""
    solid_text = _solid_term(text)
    dissolved = solid_named(cells.known, solid_text).species
    if solid and solid.species.identity != dissolved.identity:
        raise InputError(f"dissolves {dissolved}, but the row is about {solid.species}.")

    def species(name: str) -> Species:
        return dissolved if name == solid_text else cells.new_species(name)

    return parse_reaction(text, species).require_balance()

"""The columns that name the solutes of a term, and which solutes each of Pitzer's terms has."""

import re
from dataclasses import replace

from ionsdb.chem.species import from_name
from ionsdb.errors import InputError, listed
from ionsdb.formats.shapes.columns import SOLUTES
from ionsdb.formats.tables.headers import words
from ionsdb.formats.tables.table import Column, Table

SOLUTE_COLUMNS = ["species", *SOLUTES]
MIXING_TERMS = {
    "theta": "two different ions of the same sign",
    "psi": "two different ions of the same sign and one of the other",
    "lambda": "a neutral solute and one more solute",
    "zeta": "a neutral solute, a cation and an anion",
}
_HEADER = re.compile(r"(?:ion|species|solute|cation|anion|neutral|molecule)[1-3ijk]?|[ijk]")


def with_solutes_named(table: Table) -> Table:
    """Return a table of mixing terms with names for columns such as ion1, or i, j and k.

    In any other table, I is the ionic strength and K may be anything.
    """
    names = {column.name for column in table.columns}
    if not names & {*MIXING_TERMS, "parameter"}:
        return table
    unused = [name for name in SOLUTE_COLUMNS if name not in names]
    columns: list[Column] = []
    for column in table.columns:
        is_repeat = any(column.name == earlier.name for earlier in columns)
        # Beside j, a column i is an ion.
        is_i = column.name == "ionic_strength" and _has_column_j(table)
        needs_name = column.name is None or is_i or (is_repeat and column.name in SOLUTE_COLUMNS)
        if needs_name and unused and _HEADER.fullmatch("".join(words(column.header))):
            columns.append(Column(column.header, unused.pop(0), None))
        else:
            columns.append(column)
    return replace(table, columns=columns)


def _has_column_j(table: Table) -> bool:
    return any(words(column.header) == ["j"] for column in table.columns)


def solutes_of_term(name: str, solutes: tuple[str, ...]) -> tuple[str, ...]:
    """Return those of a row's solutes that a Pitzer term belongs to, or refuse the row.

    Only theta takes a part of them: beside psi, it belongs to the two ions of the same sign.
    """
    cations = tuple(solute for solute in solutes if from_name(solute).charge > 0)
    anions = tuple(solute for solute in solutes if from_name(solute).charge < 0)
    neutral_count = len(solutes) - len(cations) - len(anions)
    fewer, more = sorted((cations, anions), key=len)
    has_like_pair = len(more) == len(set(more)) == 2 and len(fewer) < 2 and not neutral_count
    has_salt = len(cations) == len(anions) == 1
    fits = {
        "theta": has_like_pair,
        "psi": has_like_pair and len(fewer) == 1,
        "lambda": len(solutes) == 2 and neutral_count > 0,
        "zeta": has_salt and neutral_count == 1,
    }
    if not fits.get(name, has_salt and not neutral_count):
        needed = MIXING_TERMS.get(name, "one cation and one anion")
        raise InputError(f"{name} belongs to {needed}, and the row has {listed(solutes)}.")
    return more if name == "theta" else solutes

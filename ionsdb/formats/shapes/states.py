"""Rows of standard states: a species with its G, H and S at 25 C, stored as property values."""

import re
from dataclasses import replace

from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.formula import is_formula
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.species import WATER, Species, plain_text
from ionsdb.errors import InputError, one_of, quoted
from ionsdb.formats.shapes.dissolving import solid_named
from ionsdb.formats.tables.cells import PROVENANCE, Cells
from ionsdb.formats.tables.headers import label_and_unit, words
from ionsdb.formats.tables.table import IGNORED, Column, Table
from ionsdb.records import Value

# By the name of its column, the property that each number is stored as.
PROPERTIES = {
    "gibbs": "formation_gibbs",
    "enthalpy": "formation_enthalpy",
    "entropy": "entropy",
    "heat_capacity": "heat_capacity",
    "volume": "molar_volume",
}
_NEEDED = ("gibbs", "enthalpy", "entropy")
_SYMBOLS = {
    "enthalpy": "dfh|dhf|hf|h",
    "entropy": "sm?",
    "heat_capacity": "cpm?",
    "volume": "vm?|volume",
}
_PHASES = {"aq": "aq", "ao": "aq", "s": "s", "cr": "s", "c": "s", "g": "g", "l": "l"}
_PHASES |= {"aqueous": "aq", "solid": "s", "gas": "g", "liquid": "l"}
_MARKED = re.compile(rf"(.+?) ?\(({'|'.join(_PHASES)})\)")


def with_states_named(table: Table) -> Table:
    """Return a table that has a Gibbs energy with names for its symbols, such as S° and Cp."""
    if not any(column.name == "gibbs" for column in table.columns):
        return table
    return replace(table, columns=[_renamed(column) for column in table.columns])


def _renamed(column: Column) -> Column:
    if column.name == IGNORED:
        return column
    if words(column.header) in (["phase"], ["state"]):
        return Column(column.header, "state", None)
    if column.name == "electrolyte" or words(column.header) in (["mineral"], ["solid"]):
        return column._replace(name="species")
    for name, stored_as in PROPERTIES.items():
        if column.name == stored_as:
            return column._replace(name=name)
    if column.name not in (*PROVENANCE, *PROPERTIES):
        for label, unit in label_and_unit(column.header):
            for name, symbols in _SYMBOLS.items():
                if re.fullmatch(f"(?:{symbols})[0o]?", "".join(words(label))):
                    return Column(column.header, name, column.unit or unit)
    return column


def read_row(cells: Cells, columns: list[str]) -> None:
    """Add a value for each number in the row. That of a mineral has its name as the variant."""
    phase = cells.read("state", lambda cell: _PHASES[one_of("state", cell.strip("()"), _PHASES)])
    subject = cells.read("species", lambda cell: _subject(cells, cell, phase), needed=True)
    provenance = cells.provenance()
    is_at_25 = abs(provenance.get("temperature", T_REFERENCE) - T_REFERENCE) <= T_TOLERANCE
    if not is_at_25 or provenance.get("solvent", "water") != "water":
        cells.fault(None, "a standard state must be for 25 C, and in water.")
    filled = []
    for column in columns:
        unit, name = cells.unit(column), PROPERTIES[column]
        number = cells.number(column, unit, cells.known.properties[name].unit, alone=False)
        if number and number.value is None:
            cells.fault(column, "is an interval; one number is needed.")
        elif number and subject:
            filled.append(column)
            value = Value(
                species=subject[0].name,
                variant=subject[1],
                property=name,
                value=number.value,
                uncertainty=number.uncertainty,
                printed=cells.printed(column, unit),
                **provenance,
            )
            cells.bundle.facts.append(value)
    if filled and not set(_NEEDED) <= set(filled):
        cells.table.warn(
            "A row without all of gibbs, enthalpy and entropy is stored, but 'standard' cannot "
            f"use it: row {cells.line}."
        )


def _subject(cells: Cells, text: str, phase: str | None) -> tuple[Species, str | None]:
    """Return the species in its phase, and its name if it is a mineral."""
    body = plain_text(text)
    if marked := _MARKED.fullmatch(body):
        if phase not in (None, _PHASES[marked[2]]):
            raise InputError(f"{quoted(text)} is not in the state that its row gives.")
        body, phase = marked[1], _PHASES[marked[2]]
    is_mineral = not is_formula(body) and cells.known.mineral(body) is not None
    if phase == "s" or (phase is None and (is_mineral or hydrate(body).water)):
        solid = solid_named(cells.known, body)
        return cells.new_species(solid.species.name), solid.mineral
    species = cells.new_species(f"{body}(g)" if phase == "g" else body)
    if phase == "g" and species.charge:
        raise InputError("a gaseous ion takes the property formation_enthalpy_gas instead.")
    if phase == "l" and species != WATER:
        raise InputError(f"{quoted(text)} is a liquid. Only solutes, solids and gases are taken.")
    if phase is None and not species.charge:
        raise InputError(f"{quoted(text)} needs its state: write (aq), (s) or (g) after it.")
    return species, None

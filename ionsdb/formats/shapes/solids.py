"""The solids and gases that a table of solubilities names, and the salts that they contain."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.species import Species, from_name, plain_text, without_phase
from ionsdb.errors import InputError, IonsDBError, quoted
from ionsdb.formats.tables.cells import Cells
from ionsdb.records import ICE

_UNNAMED = re.compile(r"(?i)(?:two|three|2|3|both)(?: solids| salts| phases)?|eutonic|unknown|\?")
_BETWEEN = re.compile(r" ?[+&;] ?|, | and ")


class Phase(NamedTuple):
    """A solid or gas as it is stored, and its formula."""

    name: str
    formula: str

    @property
    def is_gas(self) -> bool:
        return self.name.endswith("(g)")


def phases_in(cells: Cells, text: str, stated_formula: str | None = None) -> list[Phase]:
    """Return each phase that a cell names. Words such as 'two solids' name none."""
    if _UNNAMED.fullmatch(text):
        return []
    names = dict.fromkeys(_BETWEEN.split(plain_text(text)))
    return [_phase(cells, name, stated_formula if len(names) == 1 else None) for name in names]


def gas_named(text: str) -> Phase:
    """Return the gas that a formula stands for."""
    formula = without_phase(plain_text(text))[0]
    if not is_formula(formula):
        raise InputError(f"{quoted(text)} is not the formula of a gas, such as CO2.")
    return Phase(Species(formula, 0, "g").name, formula)


def _phase(cells: Cells, name: str, stated_formula: str | None) -> Phase:
    body, state = without_phase(name)
    if body.casefold() == ICE or (body, state) == ("H2O", "s"):
        return Phase(ICE, "H2O")
    if state == "g":
        return gas_named(name)
    if formula := cells.known.solid_formula(name):
        return Phase(name, formula)
    for written in (body, cells.known.catalogue.meaning_of_synonym(body), stated_formula):
        if written and all(is_formula(part) for part, _ in hydrate(written).parts):
            return Phase(written, written)
    raise InputError(
        f"{quoted(name)} is no known mineral. Write its formula, such as MgSO4.7H2O, or 'ice'."
    )


def salt_of(cells: Cells, phase: Phase) -> str | None:
    """Return the salt that a solid is, or is a hydrate of. A gas or any other solid gives None."""
    (dry, _), *more = hydrate(phase.formula).parts
    if not (more or phase.is_gas or phase.name == ICE):
        with suppress(IonsDBError):
            cells.known.catalogue.salt(dry)
            return cells.solute(dry)
    return None


def saturating_salt(cells: Cells, phase: Phase | None, salts: Mapping[str, float]) -> str:
    """Return the salt of a saturated solution whose molality counts as the solubility.

    Of a double salt's parts that is the scarcest, to which saturation is most sensitive. With ice
    or an unnamed solid it is the most plentiful salt.
    """
    if phase is None or phase.name == ICE:
        return max(salts, key=salts.__getitem__)
    elements = {atom for part, _ in hydrate(phase.formula).parts for atom in composition(part)}
    contained = [
        salt
        for salt, ions in cells.bundle.electrolytes.items()
        if salt in salts and all(_atoms(ion) <= elements for ion in ions)
    ]
    if not contained:
        raise InputError(f"{quoted(phase.name)} contains none of the salts in this solution.")
    return min(sorted(contained), key=salts.__getitem__)


def _atoms(ion: str) -> set[str]:
    return set(composition(from_name(ion).formula))

"""One row of an import table: its cells as names, numbers and provenance."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from ionsdb.chem.names import Catalogue
from ionsdb.chem.solvents import solvent_name
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, IonsDBError, one_of, quoted
from ionsdb.formats.tables.headers import unbracketed
from ionsdb.formats.tables.numbers import Number, is_missing
from ionsdb.formats.tables.printed_forms import NEGATED, PLAIN, PrintedForm
from ionsdb.formats.tables.table import BLANKS, IGNORED, Table
from ionsdb.records import METHODS, STATUSES, Bundle, Property

T = TypeVar("T")
PROVENANCE = [
    *("source", "locator", "via", "method", "status", "note", "solvent", "temperature"),
    *("uncertainty", "uncertainty_kind"),
]
_ELEMENTS_LIKE_MISSING = ("Na", "Nd")  # "na" and "nd" stand for no value
_GUARDED = re.compile(r"'(?='*[=+\-@\t\r])")


@dataclass
class Known:
    """What a reader needs to know of the database.

    `parameters` is model, name, unit. `notes_on` gives the notes on the series of a cation's salts.
    `solid_formula` gives the formula of a mineral, or None for any other name.
    `mineral` gives the stored name and the formula of a mineral, or None for any other word.
    """

    catalogue: Catalogue
    properties: Mapping[str, Property]
    parameters: Mapping[str, Mapping[str, str]]
    solvents: Mapping[str, str]
    notes_on: Callable[[str], set[str]]
    solid_formula: Callable[[str], str | None] = lambda name: None
    mineral: Callable[[str], tuple[str, Species] | None] = lambda name: None


class Cells:
    """Reads the current row. A fault is recorded with its row and column, and reading goes on."""

    def __init__(self, table: Table, known: Known, fixed: Mapping[str, str]) -> None:
        self.table = table
        self.known = known
        self.fixed = fixed
        self.bundle = Bundle(warnings=table.warnings)
        self.places = {
            column.name: place
            for place, column in enumerate(table.columns)
            if column.name and column.name != IGNORED
        }
        self.line = 0
        self.failed = False
        self.left_out: str | None = None  # why a sound row gave no record
        self._cells: list[str] = []
        self._species = cache(self._try(self._resolve_species))
        self._electrolyte = cache(self._try(self._resolve_electrolyte))

    def __contains__(self, name: str) -> bool:
        return name in self.places or name in self.fixed

    def start(self, line: int, cells: list[str]) -> None:
        self.line = line
        self._cells = cells
        self.failed = False
        self.left_out = None
        if any(cells[len(self.table.columns) :]):
            self.fault(None, "has more cells than the header. Is a comma in it unquoted?")

    def fault(self, name: str | None, cause: object) -> None:
        header = self.header(name) if name in self.places else name
        self.bundle.fault(self.line, header, cause)
        self.failed = True

    def header(self, name: str) -> str:
        return self.table.columns[self.places[name]].header

    def raw(self, name: str) -> str:
        cell = self._cells[self.places[name]] if name in self.places else ""
        return cell or self.fixed.get(name, "")

    def unit(self, name: str) -> str | None:
        return self.table.columns[self.places[name]].unit if name in self.places else None

    def form(self, name: str) -> PrintedForm:
        return self.table.columns[self.places[name]].form if name in self.places else PLAIN

    def text(self, name: str) -> str | None:
        """Return a cell's text, without the apostrophe that guards it in a spreadsheet."""
        if (cell := self.raw(name)) in BLANKS:
            return None
        return cell[1:] if _GUARDED.match(cell) else str(cell)

    def read(self, name: str, convert: Callable[[str], T], *, needed: bool = False) -> T | None:
        """Return a converted cell. An empty or faulty one gives None, and a fault is recorded."""
        cell = self.raw(name)
        if not cell or (is_missing(cell) and cell not in _ELEMENTS_LIKE_MISSING):
            if needed:
                self.fault(name, "is empty.")
            return None
        try:
            return convert(cell)
        except IonsDBError as error:
            self.fault(name, error)
            return None

    def choice(self, name: str, options: tuple[str, ...]) -> str | None:
        return self.read(name, lambda cell: one_of(name, cell, options))

    def single(self, name: str, target: str, *, needed: bool = False) -> float | None:
        """Return a cell as one number in the unit `target`."""
        unit, form = self.unit(name), self.form(name)
        return self.read(
            name, lambda cell: self.table.single(cell, unit, target, form), needed=needed
        )

    def not_negative(self, name: str, target: str, *, needed: bool = False) -> float | None:
        number = self.single(name, target, needed=needed)
        if number is not None and number < 0:
            self.fault(name, f"{quoted(self.raw(name))} is negative.")
        return number

    def temperature(self, name: str) -> float | None:
        return self.read(name, lambda cell: self.table.temperature(cell, self.unit(name)))

    def number(self, name: str, unit: str | None, target: str, *, alone: bool) -> Number | None:
        """Return a cell as a number in the unit `target`, with its uncertainty.

        A column named just `uncertainty` serves a number that is `alone` in its row.
        """
        form = self.form(name)
        number = self.read(name, lambda cell: self.table.number(cell, unit, target, form))
        if number and form == NEGATED:
            self.table.warn(f"The signs under {quoted(self.header(name))} were reversed.")
        elif number and form != PLAIN:
            self.table.warn(
                f"The numbers under {quoted(self.header(name))} were turned into {name}."
            )
        column = f"{name}_uncertainty"
        if alone and column not in self:
            column = "uncertainty"
        if number is None or not self.raw(column):
            return number
        spread_unit = self.unit(column) or unit
        spread = self.read(
            column, lambda cell: self.table.single(cell.lstrip("± "), spread_unit, target)
        )
        if column == "uncertainty":  # it is that of the number as printed
            spread = form.spread(spread, number.value)
        if spread is not None and (spread < 0 or number.uncertainty not in (None, spread)):
            self.fault(column, "is negative, or differs from the uncertainty beside the value.")
        return number._replace(uncertainty=number.uncertainty if spread is None else spread)

    def printed(self, name: str, unit: str | None) -> str:
        """Return a cell as its source printed it, with its unit."""
        cell = str(self.raw(name))
        if self.form(name) == NEGATED:
            cell = f"-({cell})"
        elif self.form(name) != PLAIN:
            return f"{self.header(name)} = {cell}"
        return f"{cell} {unbracketed(unit)}" if unit and unit != "1" else cell

    def provenance(self) -> dict[str, Any]:
        """Return the row's source, method, conditions and the like, where it states them."""
        stated: dict[str, Any] = {"line": self.line}
        for name in ("source", "locator", "via", "note", "uncertainty_kind"):
            if name in self and (text := self.text(name)):
                stated[name] = text
        optional = {
            "method": self.choice("method", METHODS),
            "status": self.choice("status", STATUSES),
            "temperature": self.temperature("temperature"),
            "solvent": self.read("solvent", lambda cell: solvent_name(cell, self.known.solvents)),
        }
        return stated | {name: value for name, value in optional.items() if value}

    def species(self, name: str) -> str | None:
        return self.read(name, lambda cell: _or_raise(self._species(cell)), needed=True)

    def electrolyte(self, name: str) -> str | None:
        return self.read(name, lambda cell: _or_raise(self._electrolyte(cell)), needed=True)

    def solute(self, text: str) -> str:
        """Return the stored name of a salt, or else of a known ion or neutral solute."""
        salt = self._electrolyte(text)
        if isinstance(salt, IonsDBError) and self.known.catalogue.matches(text):
            return _or_raise(self._species(text))
        return _or_raise(salt)

    def new_species(self, text: str) -> Species:
        species = self.known.catalogue.species_or_new(text, self.table.warn)
        self.known.catalogue.add(species)
        return species

    def _resolve_species(self, text: str) -> str:
        return self.new_species(text).name

    def _resolve_electrolyte(self, text: str) -> str:
        salt = self.known.catalogue.salt(text, self.table.warn)
        for ion in salt.ions:
            self.known.catalogue.add(ion)
        name = self.known.catalogue.name_of(salt)
        ions = (salt.cation.name, salt.anion.name)
        self.bundle.electrolytes[name] = ions
        self.known.catalogue.electrolytes[name] = ions
        return name

    @staticmethod
    def _try(resolve: Callable[[str], str]) -> Callable[[str], str | IonsDBError]:
        """Make `resolve` return its errors, so that a cache remembers a wrong name too."""

        def attempt(text: str) -> str | IonsDBError:
            try:
                return resolve(text)
            except IonsDBError as error:
                return error

        return attempt


def _or_raise(result: str | IonsDBError) -> str:
    if isinstance(result, IonsDBError):
        raise InputError(str(result))
    return result

"""Units that a sheet states for several columns at once: in a label, a title or a footnote."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ionsdb.chem.species import Species
from ionsdb.errors import FileError, listed, quoted
from ionsdb.formats.sheets.analyte_names import ALKALINITY
from ionsdb.formats.sheets.analyte_units import unit_mentions
from ionsdb.formats.sheets.analytes import Analyte, Quantity
from ionsdb.formats.tables.grids import Row
from ionsdb.formats.tables.table import Table

_LINKS = {"and", "in", "is", "are", "for", "of", "which", "expressed", "reported", "given"}
_LINKS |= {"measured", "value", "values", "concentration", "concentrations", "total", "dissolved"}
_NO_SOLUTE = re.compile(r"(?i)tds|tss|th|do|doc|toc|solids|hardness|oxygen|salinity|limits?")
_TRACES = re.compile(r"(?i)(?<!and )\b(?:trace|minor|metals|nutrients)\b")
_AFTER_A_NUMBER = re.compile(r"(?<![A-Za-z0-9])[0-9][0-9.,]* ?$")
_MAJOR = {"Na+", "K+", "Ca+2", "Mg+2", "Cl-", "SO4-2", "HCO3-", "CO3-2", ALKALINITY}


@dataclass(frozen=True)
class _Statement:
    """A unit that the sheet states.

    It is for the `subjects`, or for the columns in `reach`, or with neither for all the rest.
    """

    line: int
    unit: str | None
    formula: str | None
    subjects: frozenset[Quantity] = frozenset()
    reach: range | None = None
    is_of_traces: bool = False


@dataclass(frozen=True)
class StatedUnits:
    """Finds units for the `analytes` whose own header has none. `given` is that of --unit."""

    table: Table
    analytes: dict[int, Analyte]
    read: Callable[[str], Analyte | None]
    given: str | None

    def applied(self) -> dict[int, Analyte]:
        """Return the analytes with a unit: from a label above, by name, or as said of all."""
        statements = list(self._statements())
        with_units, by_line = {}, dict[tuple[int, str], list[str]]()
        for place, analyte in self.analytes.items():
            about = [s for s in reversed(statements) if s.reach and place in s.reach]
            about += [s for s in statements if analyte.quantity in s.subjects]
            if not any(statement.unit for statement in about):
                about += self._general(statements, place)
            unit = next((s.unit for s in about if s.unit), None)
            formula = analyte.formula if not about else _formula(analyte, about)
            with_units[place] = replace(analyte, unit=unit, formula=formula)
            if unit:
                line = next(s.line for s in about if s.unit)
                by_line.setdefault((line, unit), []).append(self.table.columns[place].header)
        for (line, unit), headers in by_line.items():
            self.table.warn(f"Read as {unit}, as row {line} says: {listed(headers, 12)}.")
        return with_units

    def _general(self, statements: list[_Statement], place: int) -> list[_Statement]:
        """Return the statement about all columns that holds for this one, if there is one.

        Without any, a label counts for the columns left of it, where it may have been centred.
        """
        is_major = str(self.analytes[place].quantity) in _MAJOR
        general = [s for s in statements if s.unit and not (s.subjects or s.reach)]
        general = [s for s in general if not (s.is_of_traces and is_major)]
        general = general or [s for s in statements if s.reach and s.reach.start > place]
        units = list(dict.fromkeys(s.unit for s in general))
        if self.given:
            if general and self.given not in units:
                self.table.warn(f"--unit is used, though row {general[0].line} says {units[0]}.")
            return []
        if len(units) > 1 or any(s.is_of_traces for s in general):
            header = self.table.columns[place].header
            raise FileError(
                self.table.file,
                f"row {general[-1].line} leaves open whether {quoted(header)} is in "
                f"{' or '.join(map(str, units))}. Give --unit, and another for a column with "
                f"--map '{header}={header} ({units[-1]})'.",
            )
        return general[:1]

    def _statements(self) -> Iterator[_Statement]:
        table = self.table
        for line, cells in sorted(table.remarks, key=lambda row: row[0]):
            if (line, cells) != table.units_row and _is_prose(cells):
                yield from self._of_prose(line, ", ".join(filter(None, cells)))
            else:
                yield from self._of_labels(line, cells)

    def _of_labels(self, line: int, cells: list[str]) -> Iterator[_Statement]:
        """Yield the statements of a row of labels. Each holds as merged, or up to the next."""
        places = [place for place, cell in enumerate(cells) if cell]
        for place, end in zip(places, [*places[1:], len(self.table.columns)], strict=True):
            reach = range(place, self.table.merged.get((line, place), end))
            said = list(self._of_prose(line, cells[place]))
            is_label = len(said) == 1 and said[0].unit and not said[0].subjects
            yield from [replace(said[0], reach=reach)] if is_label else said

    def _of_prose(self, line: int, text: str) -> Iterator[_Statement]:
        for before, unit, formula in unit_mentions(text):
            if unit and _AFTER_A_NUMBER.search(before):
                continue  # as in 'detection limit 5 ug/L'
            clause = re.split(r"[;:.] (?=\w)", before)[-1]
            subjects, other = self._subjects(clause)
            if subjects:
                yield _Statement(line, unit, formula, frozenset(subjects))
            elif unit and not _NO_SOLUTE.fullmatch(other):
                yield _Statement(line, unit, formula, is_of_traces=bool(_TRACES.search(clause)))

    def _subjects(self, clause: str) -> tuple[set[Quantity], str]:
        """Return the analytes that are named just before a unit, and the word before them."""
        subjects: set[Quantity] = set()
        for word in reversed(re.findall(r"[^\W_][\w+-]*", clause)):
            if word.lower() in _LINKS:
                continue
            if word.lower() in ("cations", "anions"):
                quantities = {analyte.quantity for analyte in self.analytes.values()}
                subjects |= {q for q in quantities if _is_cation(q) == (word[0] in "Cc")}
            elif (analyte := self.read(word)) and analyte.is_amount:
                subjects.add(analyte.quantity)
            else:
                return subjects, word
        return subjects, ""


def _is_cation(quantity: Quantity) -> bool:
    return isinstance(quantity, Species) and quantity.charge > 0


def _formula(analyte: Analyte, about: list[_Statement]) -> str | None:
    """Return what an analyte is reported as: as said by name, by its header, or of all."""
    named = [s.formula for s in about if s.subjects]
    return next(filter(None, [*named, analyte.formula, *(s.formula for s in about)]), None)


def _is_prose(cells: list[str]) -> bool:
    """Return whether a row is a sentence from the first column on, perhaps split at commas."""
    filled = [cell for cell in cells if cell]
    if cells[: len(filled)] != filled:
        return False
    befores = [before for cell in filled[1:] for before, _, _ in unit_mentions(cell)]
    return len(filled) < 3 or not befores or any(re.search(r"\w", text) for text in befores)


def states_a_unit(row: Row) -> str | None:
    """Return the first unit in a row of text, or None."""
    mentions = (mention for cell in row[1] for mention in unit_mentions(cell))
    return next((u for before, u, _ in mentions if u and not _AFTER_A_NUMBER.search(before)), None)

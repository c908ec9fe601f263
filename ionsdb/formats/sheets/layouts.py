"""Sheets that have a row for each analyte, turned into a row for each sample."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

from ionsdb.errors import UsageError, listed, quoted
from ionsdb.formats.sheets.analyte_units import amount_unit
from ionsdb.formats.sheets.marks import (
    BELOW_DETECTION,
    FLAG,
    UNIT,
    is_limit,
    kind_of,
    sign_of,
    signed,
)
from ionsdb.formats.tables.column_names import WholeHeaders
from ionsdb.formats.tables.grids import Row
from ionsdb.formats.tables.headers import words
from ionsdb.formats.tables.numbers import is_missing
from ionsdb.formats.tables.table import IGNORED, Column, Table

_ROLES = {
    "analyte": "analyte, analyte name, parameter, parameters, parameter name, param, constituent, "
    "characteristic, characteristic name, result characteristic, determinand, determinand label, "
    "chemical name, chem name, variable, variable name, component, ion, species, element",
    "result": "result, results, value, result value, result measure value, result measure, "
    "concentration, conc, amount, measurement, result numeric, numeric result, result va",
    "unit": "unit, units, uom, result unit, result units, unit code, unit name, unit of measure, "
    "result measure measure unit code, result measure unit, determinand unit label",
    "fraction": "fraction, sample fraction, result sample fraction text, result sample fraction",
    "reported as": "method speciation name, method speciation, result method speciation",
    "qualifier": "qualifier, flag, result flag, remark code, result qualifier notation, "
    "measure qualifier code, "
    "result detection condition text, result result detection condition",
}
_BY_NAME = {n.replace(" ", ""): role for role, names in _ROLES.items() for n in names.split(", ")}
_NAMES_A_SAMPLE = re.compile(
    r"sampl|site|station|well|bore|locat|point|activityid|date|time|depth|^id$|^name$"
)
_VARIES_WITHIN_A_SAMPLE = re.compile(
    r"analy|result|method|detect|limit|prep|updat|change|comment|equip|extract|report|tissue"
)


def role_of(header: str) -> str | None:
    """Return what a column is for, in a sheet with a row for each analyte."""
    return _BY_NAME.get("".join(words(amount_unit(header)[0].rest)))


def by_sample(table: Table, namer: WholeHeaders, is_analyte: Callable[[str], bool]) -> Table:
    """Return the table with a row for each sample, turning it if analytes run down a column."""
    roles: dict[str, int] = {}
    for place, column in enumerate(table.columns):
        if role := role_of(column.name or ""):
            roles.setdefault(role, place)
    headers = [column.header for column in table.columns]
    if "analyte" not in roles or sum(is_analyte(c.name or "") for c in table.columns) > 1:
        namer.check_among(headers, table.file)
        return table
    samples = _Samples(table, roles, namer, is_analyte)
    names = _long(table, samples) if "result" in roles else _transposed(table, samples)
    namer.check_among([*headers, *samples.labels], table.file)
    return samples.as_table(names)


def _flags(table: Table) -> dict[int, str]:
    """Return the columns that may mark a result as a limit, each with its kind."""
    names = [column.name or column.header for column in table.columns]
    kinds = [kind_of(name) or (role_of(name) == "qualifier" and FLAG) for name in names]
    return {place: kind for place, kind in enumerate(kinds) if kind and kind != UNIT}


def _long(table: Table, samples: "_Samples") -> list[str]:
    """Fill `samples` from a sheet with a row for each result, and return the key headers."""
    keys = []
    for place, column in enumerate(table.columns):
        name = "".join(words(column.header))
        is_key = _NAMES_A_SAMPLE.search(name) and not _VARIES_WITHIN_A_SAMPLE.search(name)
        if place not in samples.roles.values() and is_key:
            keys.append(place)
    keys = keys or list(range(min(samples.roles.values())))
    flags = _flags(table)
    for line, cells in table.rows:
        sample = tuple(cells[place] for place in keys)
        samples.add(sample, (line, cells), samples.roles["result"], flags)
    return [table.columns[place].header for place in keys]


def _transposed(table: Table, samples: "_Samples") -> list[str]:
    """Fill `samples` from a report with a column for each sample, and return the key header."""
    flags, last = _flags(table), len(table.columns) - 1
    leading = [p for p in samples.roles.values() if p not in flags and p < last]
    places = [
        place
        for place, column in enumerate(table.columns)
        if place > max(leading, default=0) and column.header and column.name != IGNORED
        if place not in flags and place not in samples.roles.values()
        if not (is_limit(column.header) or re.search(r"(?i)method|limit", column.header))
    ]
    side = -1 if places and places[0] - 1 in flags else 1
    flags_of = {
        place: {p: kind for p, kind in flags.items() if p == place + side} for place in places
    }
    for row in table.rows:
        for place in places:
            samples.add((table.columns[place].header,), row, place, flags_of[place])
    return ["sample"]


class _Samples:
    """The cells of each sample, under headers such as 'Sodium, dissolved (mg/L)'."""

    def __init__(
        self,
        table: Table,
        roles: dict[str, int],
        namer: WholeHeaders,
        is_analyte: Callable[[str], bool],
    ) -> None:
        self.roles = roles
        self.labels: dict[str, str | None] = {}  # each name of an analyte, and what --map makes it
        self._table, self._namer, self._is_analyte = table, namer, is_analyte
        self._section: str | None = None
        self._units = [_unit_in(f"{c.name or c.header} {c.unit or ''}") for c in table.columns]
        self._cells: dict[tuple[str, ...], dict[str, str]] = {}
        self._lines: dict[tuple[str, ...], int] = {}
        self._headers: dict[str, None] = {}
        self._unused: dict[str, None] = {}
        self._repeats: list[int] = []

    def add(self, sample: tuple[str, ...], row: Row, result: int, flags: dict[int, str]) -> None:
        line, cells = row
        part = {role: cells[place] for role, place in self.roles.items()}
        value = cells[result]
        for place, kind in flags.items():
            value = signed(value, sign_of(cells[place], kind)) if cells[place] else value
        known = self._cells.setdefault(sample, {})
        self._lines.setdefault(sample, line)
        if not value:
            self._note_section(part)
            return
        shared = self._section or self._units[result] or self._units[self.roles["analyte"]]
        header = self._header(part, shared, is_zero=bool(BELOW_DETECTION.fullmatch(value)))
        if header == IGNORED:
            return
        if not self._is_analyte(header):
            self._unused[part["analyte"]] = None
        elif known.setdefault(header, value) != value:
            self._repeats.append(line)
        else:
            self._headers[header] = None

    def _note_section(self, part: dict[str, str]) -> None:
        """Note the unit that a row such as 'Cations (meq/L)' gives those below it."""
        label = part["analyte"]
        self._renamed(label)
        if not self._is_analyte(label):
            self._section = _unit_in(label) or self._section

    def _renamed(self, label: str) -> str | None:
        if label not in self.labels:
            self.labels[label] = self._namer.renamed(label)
        return self.labels[label]

    def _header(self, part: dict[str, str], shared: str | None, is_zero: bool) -> str:
        """Return the header for a result, such as 'Sodium, dissolved (mg/L)'.

        `shared` is the unit of the column or the section, for an amount without its own.
        """
        given = {r: text for r, text in part.items() if r == "analyte" or not is_missing(text)}
        name = ", ".join(given[role] for role in ("analyte", "fraction") if role in given)
        unit = " ".join(given[role] for role in ("unit", "reported as") if role in given)
        renames = [self._renamed(label) for label in (f"{name} ({unit})", name, part["analyte"])]
        if (new := next((new for new in renames if new is not None), None)) is not None:
            if new in ("", IGNORED):
                return IGNORED
            if not self._is_analyte(new):
                raise UsageError(f"--map: {quoted(new)} is not a known column.")
            name, unit = new, "" if _unit_in(new) else unit or _unit_in(name) or ""
        if "unit" not in given and shared and self._is_analyte(f"{name} ({shared})"):
            unit = f"{shared} {unit}".strip()
        elif is_zero and "unit" in part and "unit" not in given:
            unit = "meq/L" if "alk" in name.lower() else "mg/L"  # nothing is the same in any unit
        return f"{name} ({unit})" if unit else name

    def as_table(self, names: list[str]) -> Table:
        table = self._table
        if self._unused:
            table.warn(f"Analytes that were not used: {listed(self._unused, 30)}. See --map.")
        if self._repeats:
            table.warn(
                "Where a sample has two results for one analyte, the first is used. Not used: "
                f"row {listed(self._repeats, 8)}."
            )
        columns = [Column(name, None, None) for name in names]
        columns += [Column(header, header, None) for header in self._headers]
        prose = [(line, [", ".join(filter(None, cells))]) for line, cells in table.remarks]
        turned = replace(table, columns=columns, rows=self._rows(), size=len(self._cells))
        return replace(turned, remarks=prose, units_row=None)

    def _rows(self) -> Iterator[Row]:
        for sample, cells in self._cells.items():
            yield self._lines[sample], [*sample, *(cells.get(name, "") for name in self._headers)]


@lru_cache(maxsize=1024)
def _unit_in(text: str) -> str | None:
    unit, formula = amount_unit(f" {text}")
    return f"{unit.value} as {formula}" if unit.value and formula else unit.value

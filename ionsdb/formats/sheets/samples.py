"""A sheet of samples, a row each, read a chunk at a time. A bad cell spoils only its row."""

import gc
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionsdb.chem.amounts import split_amount
from ionsdb.chem.names import Catalogue
from ionsdb.chem.species import Species
from ionsdb.chem.units import factor
from ionsdb.errors import FileError, InputError, IonsDBError, UsageError, listed, quoted
from ionsdb.formats.sheets.analyte_names import CONDUCTIVITY, DENSITY
from ionsdb.formats.sheets.analyte_units import amount_unit
from ionsdb.formats.sheets.analytes import Analyte, Quantity, read_header
from ionsdb.formats.sheets.cells import read_cells
from ionsdb.formats.sheets.layouts import by_sample, role_of
from ionsdb.formats.sheets.marks import UNIT, Companion, companion, find_companions, sign_of, signed
from ionsdb.formats.sheets.rows import is_numeric, join_headings, only_samples, take_leading_text
from ionsdb.formats.sheets.shared_units import StatedUnits, states_a_unit
from ionsdb.formats.tables.column_names import WholeHeaders
from ionsdb.formats.tables.grids import Row, as_cell
from ionsdb.formats.tables.headers import label_and_unit
from ionsdb.formats.tables.numbers import Exact
from ionsdb.formats.tables.reader import read_table
from ionsdb.formats.tables.table import IGNORED, Column, Layout, Table

MAX_BYTES = 4 * 2**30
CHUNK = 10_000
_ROWS_LOOKED_AT = 1000
_NO_SOLUTE = "has no column that names a known solute, such as Na+. See --map."
_BY_DIFFERENCE = ("Fe+2", "Na+")


@dataclass
class Chunk:
    """Some rows of a sheet. `numbers` has the used columns by place, with NaN for a blank."""

    lines: list[int]
    cells: list[Any]
    numbers: dict[int, NDArray[np.float64]] = field(default_factory=dict)
    below_detection: dict[int, list[int]] = field(default_factory=dict)
    units: dict[int, Sequence[str]] = field(default_factory=dict)  # where they differ by row
    errors: dict[int, str] = field(default_factory=dict)

    def reject(self, is_bad: Any, cause: str) -> None:
        """Mark some rows as bad. Only the first fault of a row is kept."""
        for row in np.flatnonzero(is_bad).tolist():
            self.errors.setdefault(row, cause)

    @property
    def is_good(self) -> NDArray[np.bool_]:
        is_good = np.full(len(self.lines), True)
        is_good[list(self.errors)] = False
        return is_good

    def with_errors(self, computed: Mapping[str, Any]) -> dict[str, Any]:
        """Return the computed columns, emptied in each bad row, and the column `error`."""
        columns, is_good = dict(computed), self.is_good
        if self.errors:
            for name, column in computed.items():
                missing: Any = np.nan if column.dtype.kind == "f" else None
                columns[name] = np.where(is_good, column, missing)
        errors = np.full(len(self.lines), None, dtype=object)
        errors[list(self.errors)] = list(self.errors.values())
        return columns | {"error": errors}


@dataclass
class Samples:
    """An open sheet of samples.

    `analytes` has the columns that are used, by place. `numeric` are the places with numbers.
    """

    table: Table
    analytes: dict[int, Analyte]
    numeric: set[int]
    companions: list[Companion]
    unit: str | None  # that of --unit

    def unit_column(self, place: int) -> int | None:
        """Return the column that gives this one's unit row by row, if there is one."""
        return next((c.place for c in self.companions if (c.owner, c.kind) == (place, UNIT)), None)

    def header(self, place: int) -> str:
        return self.table.columns[place].header or f"column {place + 1}"

    def places_of(self, quantity: Quantity) -> list[int]:
        """Return a quantity's columns, best first. Each fills the blanks of those before it."""
        places = [place for place, analyte in self.analytes.items() if analyte.quantity == quantity]
        return sorted(places, key=lambda place: self.analytes[place].rank)

    def rest_of_totals(self) -> dict[int, Species]:
        """Return the species that each total gives by difference, by the total's place.

        Total iron beside Fe(II) gives Fe(III), and Na+K beside Na gives K.
        """
        return {
            place: analyte.parts[0]
            for place, analyte in self.analytes.items()
            if analyte.parts and str(analyte.quantity) in _BY_DIFFERENCE
            if not self.analytes[self.places_of(analyte.quantity)[0]].parts
        }

    def leave_out(self, *quantities: Quantity) -> None:
        self.analytes = {p: a for p, a in self.analytes.items() if a.quantity not in quantities}

    def unused(self) -> list[str]:
        """Return the headers of unused columns of numbers, but for a first that numbers samples."""
        columns = self.table.columns
        used = {*self.analytes, *(companion.place for companion in self.companions)}
        places = [p for p in sorted(self.numeric - used) if columns[p].name != IGNORED]
        return [self.header(p) for p in places if p or not _is_label(columns[p].header)]

    def read_as(self) -> dict[str, str]:
        """Return how each column was read, in words."""
        readings = {self.header(place): "not used" for place in range(len(self.table.columns))}
        readings |= {self.header(place): self._reading(place) for place in self.analytes}
        owners: dict[tuple[int, str], list[str]] = {}
        for beside in (beside for beside in self.companions if beside.owner in self.analytes):
            what = "unit" if beside.kind == UNIT else "flag"
            owners.setdefault((beside.place, what), []).append(self.header(beside.owner))
        for (place, what), headers in owners.items():
            readings[self.header(place)] = f"the {what} of {listed(headers)}"
        return readings

    def _reading(self, place: int) -> str:
        analyte = self.analytes[place]
        if other := self.rest_of_totals().get(place):
            return str(replace(analyte, quantity=f"{analyte.quantity} and {other}", remark=""))
        parts = [part for part in analyte.parts if self.places_of(part)]
        text = f"{analyte}, less {listed(parts)}" if parts else str(analyte)
        first = self.places_of(analyte.quantity)[0]
        return text if first == place else f"{text}, where {self.header(first)} is blank"

    def chunks(self) -> Iterator[Chunk]:
        known = len(self.table.remarks)
        while True:
            with _collector_paused():
                chunk = self._next_chunk(known)
            if chunk is None:
                return
            yield chunk

    def _next_chunk(self, known_remarks: int) -> Chunk | None:
        if not (rows := list(islice(self.table.rows, CHUNK))):
            return None
        width = len(self.table.columns)
        lines, cells = zip(*rows, strict=True)
        chunk = Chunk(list(lines), list(zip(*cells, strict=False))[:width])
        if max(map(len, cells)) > width:
            for number, row in enumerate(cells):
                if any(row[width:]):
                    chunk.errors[number] = f"more cells than the header has: {listed(row[width:])}"
        self._apply_companions(chunk)
        for place, analyte in self.analytes.items():
            self._read(chunk, place, analyte)
        late = self.table.remarks[known_remarks:]
        self._refuse_late_units([*late, *_without_numbers(rows, chunk)])
        return chunk

    def _apply_companions(self, chunk: Chunk) -> None:
        for beside in self.companions:
            marks = chunk.cells[beside.place]
            if beside.kind == UNIT:
                chunk.units.setdefault(beside.owner, [mark or self.unit or "" for mark in marks])
                continue
            signs = {mark: sign_of(mark, beside.kind) for mark in set(marks)}
            results = zip(chunk.cells[beside.owner], marks, strict=True)
            chunk.cells[beside.owner] = [signed(result, signs[mark]) for result, mark in results]

    def _refuse_late_units(self, rows: list[Row]) -> None:
        """Refuse a unit among or below the samples, which comes too late for the rows above."""
        used = {analyte.unit for analyte in self.analytes.values()}
        for row in rows:
            if (unit := states_a_unit(row)) and unit not in used and not self.unit:
                raise FileError(
                    self.table.file,
                    f"row {row[0]} names the unit {unit}, in which no column was read. Give "
                    "--unit, and read blocks in different units one by one with --rows.",
                )

    def _read(self, chunk: Chunk, place: int, analyte: Analyte) -> None:
        column = read_cells(chunk.cells[place], analyte, self.table)
        chunk.numbers[place], chunk.cells[place] = column.numbers * analyte.scale, column.kept
        chunk.below_detection[place] = column.below_detection
        for row, fault in column.faults.items():
            if analyte.quantity == CONDUCTIVITY:  # it only checks the analysis
                self.table.warn(f"Some cells of {self.header(place)} are no numbers, and not used.")
            else:
                chunk.errors.setdefault(row, f"{self.header(place)}: {fault}")

    def kept(self, chunk: Chunk, taken: Mapping[str, Any]) -> dict[str, Any]:
        """Return the columns of the sheet, renamed where they would clash with those `taken`."""
        kept: dict[str, Any] = {}
        for place, cells in enumerate(chunk.cells):
            name = self.header(place)
            while name in kept or name in taken:
                name += "_given"
            kept[name] = _as_kept(cells)
        return kept


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which a chunk's many lists would set searching for cycles."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _without_numbers(rows: list[Row], chunk: Chunk) -> list[Row]:
    """Return the rows that hold only text, unless rows have unit cells of their own."""
    has_none = np.all([np.isnan(numbers) for numbers in chunk.numbers.values()], axis=0)
    return [] if chunk.units else [rows[row] for row in np.flatnonzero(has_none)]


def _is_label(header: str) -> bool:
    return not header or bool(re.search(r"(?i)sample|well|site|station|\bid\b|\bno\b|#", header))


def _as_kept(cells: Any) -> Any:
    """Return a column that is only carried along. What its file held as a number stays one."""
    if isinstance(cells, np.ndarray):
        return cells
    return [
        (int(c) if c.lstrip("-").isdigit() else float(c)) if type(c) is Exact else c for c in cells
    ]


def open_samples(file: Any, catalogue: Catalogue, layout: Layout, unit: str | None) -> Samples:
    """Open a path, a DataFrame, or one sample as a mapping. `unit` is that of --unit."""

    @cache
    def is_analyte(header: str) -> bool:
        try:
            return read_header(header, catalogue) is not None
        except IonsDBError:
            return True  # it is refused below, with its column

    def read(text: str) -> Analyte | None:
        with suppress(IonsDBError):
            return read_header(text, catalogue)
        return None

    def is_known(header: str) -> bool:
        return bool(is_analyte(header) or role_of(header) or companion(header, is_analyte))

    namer = WholeHeaders(is_known, layout.get("columns") or {})
    if isinstance(file, Mapping):
        table = _one_sample(file, namer)
    else:
        table = read_table(file, namer, layout, MAX_BYTES)
        join_headings(table, namer)
        table = by_sample(table, namer, is_analyte)
    if not any(column.header for column in table.columns):
        raise FileError(table.file, [_NO_SOLUTE, *table.warnings])
    table.rows = only_samples(table.rows, table)
    first_rows = list(islice(table.rows, _ROWS_LOOKED_AT))
    take_leading_text(table, first_rows)
    while not table.columns[-1].header and not _has_text(first_rows, len(table.columns) - 1):
        table.columns.pop()  # a separator ends each line
    table.rows = chain(first_rows, table.rows)
    places = range(len(table.columns))
    numeric = {p for p in places if any(is_numeric(cells[p]) for _, cells in first_rows)}
    analytes = _without_unit_columns(table, _analytes(table, catalogue), is_analyte)
    companions = find_companions(table, analytes, first_rows, read)
    samples = Samples(table, analytes, numeric, companions, unit)
    bare = {
        place: analyte
        for place, analyte in analytes.items()
        if analyte.is_amount and not analyte.unit and samples.unit_column(place) is None
    }
    analytes |= StatedUnits(table, bare, read, unit).applied() if bare else {}
    _refuse_repeats(samples)
    return samples


def _without_unit_columns(
    table: Table, analytes: dict[int, Analyte], is_analyte: Callable[[str], bool]
) -> dict[int, Analyte]:
    """Drop a column such as 'pH units' from the analytes, if the pH has another column."""
    counts = Counter(analyte.quantity for analyte in analytes.values())
    return {
        place: analyte
        for place, analyte in analytes.items()
        if counts[analyte.quantity] == 1 or not companion(table.columns[place].header, is_analyte)
    }


def _refuse_repeats(samples: Samples) -> None:
    """Refuse a species that is given twice, and add the unit to headers that are alike."""
    table, seen = samples.table, []
    headers = [column.header for column in table.columns]
    for place, analyte in samples.analytes.items():
        if isinstance(analyte.quantity, Species) and analyte in seen:
            raise FileError(
                table.file, _problem(headers[place], f"{analyte.quantity} is given twice.")
            )
        seen.append(analyte)
        if analyte.unit and headers.count(headers[place]) > 1:
            header = f"{headers[place]} ({analyte.unit})"
            table.columns[place] = table.columns[place]._replace(header=header)


def _problem(header: str, cause: object) -> str:
    return f"column {quoted(header)}: {cause} --map renames a column, or sets it to '{IGNORED}'."


def _has_text(rows: list[Row], place: int) -> bool:
    return any(cells[place] for _, cells in rows)


def _one_sample(sample: Mapping[Any, Any], namer: WholeHeaders) -> Table:
    """Return a mapping as a table of one row. In '40 mg/L' the unit becomes the column's."""
    if not sample or any(np.ndim(value) for value in sample.values()):
        raise UsageError(
            "A mapping is one sample, with a value for each analyte. Give a DataFrame."
        )
    columns, cells = [], []
    for place, (name, value) in enumerate(sample.items()):
        column, cell = namer.column(str(name), place), as_cell(value)
        if column.name and not amount_unit(column.name)[0].value:
            with suppress(InputError):
                number, unit = split_amount(cell)
                if unit:
                    column, cell = column._replace(unit=unit), as_cell(number)
        columns.append(column)
        cells.append(cell)
    return Table("The sample", columns, iter([(1, cells)]), mark=".", size=1)


def _analytes(table: Table, catalogue: Catalogue) -> dict[int, Analyte]:
    analytes: dict[int, Analyte] = {}
    problems = []
    for place, column in enumerate(table.columns):
        try:
            if analyte := _analyte(column, catalogue):
                analytes[place] = analyte
        except IonsDBError as error:
            problems.append(_problem(column.header, error))
    if problems or not any(analyte.is_amount for analyte in analytes.values()):
        raise FileError(
            table.file,
            problems or _NO_SOLUTE,
        )
    return analytes


def _unit_beside(column: Column) -> str | None:
    """Return a column's unit from the row of units, or from a header that --map replaced."""
    for text in (column.unit, column.header):
        unit, formula = amount_unit(f" {text or ''}")
        if unit.value:
            return f"{unit.value} as {formula}" if formula else unit.value
        if text and text == column.unit:
            return text
    return None


def _analyte(column: Column, catalogue: Catalogue) -> Analyte | None:
    if column.name == IGNORED or not column.header:
        return None
    name = column.name or column.header
    analyte = read_header(name, catalogue)
    if analyte and not analyte.is_amount and column.unit and not analyte.unit:
        analyte = read_header(f"{name} ({column.unit})", catalogue) or analyte
    elif not (analyte and analyte.unit) and (unit := _unit_beside(column)):
        analyte = read_header(f"{name} ({unit})", catalogue)
    if analyte is None:
        label, _ = next(label_and_unit(column.header))
        if re.fullmatch(r"[A-Z]\w*[+-][0-9]?", label) and not re.search("[a-z]{3}|-[0-9]", label):
            catalogue.species(label)  # a misspelt ion must not be passed over
    elif analyte.quantity == DENSITY and analyte.unit:
        return replace(analyte, scale=factor(analyte.unit, "g/cm3"))
    return analyte

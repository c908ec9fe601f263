"""Tell which kind of file an import is, and hand it to its reader."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ionsdb.errors import FileError, UsageError
from ionsdb.formats import archive, shapes
from ionsdb.formats.bibliography import bibtex, references
from ionsdb.formats.phreeqc import reader
from ionsdb.formats.shapes import definitions
from ionsdb.formats.shapes.side_by_side import in_one_block
from ionsdb.formats.shapes.solution_headers import SolutionNamer
from ionsdb.formats.shapes.solution_tables import (
    is_of_solutions,
    needs_solution_names,
    settle_columns,
)
from ionsdb.formats.shapes.unfolding import unfolded
from ionsdb.formats.tables import grids
from ionsdb.formats.tables.captions import stated_conditions
from ionsdb.formats.tables.cells import Known
from ionsdb.formats.tables.labels import LabelReader
from ionsdb.formats.tables.numbers import NUMBER_START
from ionsdb.formats.tables.reader import read_table
from ionsdb.formats.tables.table import Layout, Table, is_path
from ionsdb.formats.text import check_file, read_text
from ionsdb.formats.thermoml import reader as thermoml
from ionsdb.records import Bundle

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".jsonl")


def read_any(
    file: Any,
    known: Known,
    layout: Layout,
    fixed: Mapping[str, str],
    progress: Callable[[str, int, int], None],
) -> tuple[str, Bundle]:
    """Return the kind of file and its records. Every fault in it is raised at once."""
    notes: list[str] = []
    other = None
    if is_path(file) and Path(file).suffix.lower() not in _TABLES:
        other = _read_other(Path(file), known, layout, fixed, notes.append)
    if other:
        kind, bundle = other
        bundle.warnings = notes + bundle.warnings
    else:
        kind = "table"
        bundle = _read_table(file, known, layout, fixed, progress)
    if bundle.problems:
        name = Path(file).name if is_path(file) else "DataFrame"
        raise FileError(name, list(dict.fromkeys(text for _, text in sorted(bundle.problems))))
    return kind, bundle


def _read_table(
    file: Any,
    known: Known,
    layout: Layout,
    fixed: Mapping[str, str],
    progress: Callable[[str, int, int], None],
) -> Bundle:
    """Return the records of a table of numbers, or of one that defines names."""
    if definitions.is_mapped(layout):
        return _read_definitions(file, known, layout)
    vocabulary = shapes.vocabulary(known)
    labels = LabelReader(known.catalogue, vocabulary)
    namer = SolutionNamer(vocabulary, known, layout.get("columns") or {})
    table = _named_table(file, layout, labels, namer)
    if any(column.name in definitions.MARKERS for column in table.columns):
        return _read_definitions(file, known, layout)
    table = unfolded(in_one_block(table), labels)
    fixed = {**stated_conditions(table, known, fixed), **fixed}
    return shapes.read_bundle(
        table, known, fixed, lambda done: progress("reading", done, table.size)
    )


def _named_table(file: Any, layout: Layout, labels: LabelReader, namer: SolutionNamer) -> Table:
    """Return the table under the usual column names, or under those of solutions if it needs them.

    The usual names come first, since a header such as NaCl or S means other things elsewhere.
    """
    try:
        table = read_table(file, namer.recognise, layout, labels=labels)
    except (FileError, UsageError):
        table = read_table(file, namer, layout, labels=labels)
        if not is_of_solutions(table.columns):
            raise
    else:
        # A row such as 5.1,2.2,A wins over a header that has none of the usual names.
        has_data_for_header = NUMBER_START.fullmatch(table.columns[0].header)
        is_needed = has_data_for_header or needs_solution_names(table, namer)
        # So does a title, split at its spaces, with words such as 'Table' and 'solubility'.
        may_be_title = table.is_split_at_spaces and not all(c.name for c in table.columns)
        if not is_needed and not may_be_title:
            return table
        of_solutions = read_table(file, namer, layout, labels=labels)
        is_same_header = not is_needed and of_solutions.is_split_at_spaces
        if is_same_header or not is_of_solutions(of_solutions.columns):
            return table
        table = of_solutions
    settle_columns(table)
    return table


def _read_definitions(file: Any, known: Known, layout: Layout) -> Bundle:
    """Read the table by its own column names, since formula and pKa mean other things elsewhere."""
    return definitions.read_bundle(read_table(file, definitions.column_name, layout), known)


def _read_other(
    path: Path, known: Known, layout: Layout, fixed: Mapping[str, str], warn: Callable[[str], None]
) -> tuple[str, Bundle] | None:
    """Return the kind and the records of a file that is not a table, or None if it is one."""
    check_file(path)
    suffix = path.suffix.lower()
    if suffix == ".xml":
        return "ThermoML", thermoml.read_bundle(path, known, fixed.get("electrolyte"))
    text = read_text(path, layout.get("encoding"), warn)
    if suffix == ".json":
        content = grids.parse_json(path.name, text)
        if isinstance(content, dict) and archive.MARKER in content:
            return "archive", archive.read_archive(path.name, content)
    elif suffix == ".bib" or re.match(r"(?:\s*+%.*+)*+\s*@\w+\s*[{(]", text):
        return "BibTeX", bibtex.read_bibtex(text)
    elif suffix == ".ris" or re.match(r"\s*TY  -", text):
        return "RIS", references.read_ris(text)
    elif reader.looks_like(text):
        return "PHREEQC", reader.read_bundle(text, known.catalogue, as_computed=True)
    return None

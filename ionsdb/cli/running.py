"""The options that every command shares, and running a query as they ask."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import chain
from pathlib import Path
from typing import Annotated

from typer import Option

import ionsdb
from ionsdb.cli import destination, printing
from ionsdb.formats.display import output
from ionsdb.result import Result

Answer = Result | Iterable[Result]  # a long answer comes as pages
_BLOCK_ROWS = 50_000


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


class Axis(StrEnum):
    linear = "linear"
    log = "log"
    sqrt = "sqrt"


@dataclass(frozen=True)
class SharedOptions:
    """The options of every command, one for each field."""

    db: Annotated[
        Path | None,
        Option(
            metavar="PATH", help="The database. Default: IONSDB_PATH, or one in your data folder."
        ),
    ] = None
    form: Annotated[
        Format | None, Option("--format", help="Default: table, or as the output file's name says.")
    ] = None
    output_file: Annotated[
        Path | None,
        Option(
            "-o", "--output", metavar="FILE", help="Write to a file: .csv, .json, .xlsx or text."
        ),
    ] = None
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw a curve as .png, .svg or .pdf.")
    ] = None
    axis: Annotated[Axis, Option(help="The scale of the plot's horizontal axis.")] = Axis.linear
    wide: Annotated[bool, Option("--wide", help="Show every column, row and citation.")] = False
    explain: Annotated[bool, Option("--explain", help="Show the equation and each parameter.")] = (
        False
    )
    strict: Annotated[bool, Option("--strict", help="Fail outside a validity range.")] = False
    no_cache: Annotated[bool, Option("--no-cache", help="Neither read nor write the cache.")] = (
        False
    )


class Pages:
    """The pages of an answer, to be read once. `last` is the latest that was read."""

    def __init__(self, answer: Answer) -> None:
        self._rest = iter([answer] if isinstance(answer, Result) else answer)
        self.first = next(self._rest)
        self.last = self.first

    def __iter__(self) -> Iterator[Result]:
        for page in chain([self.first], self._rest):
            self.last = page
            yield page

    def in_blocks(self) -> Iterator[Result]:
        """Yield the pages cut into blocks, since rows take far more memory as text."""
        for page in self:
            for start in range(0, output.row_count(page) or 1, _BLOCK_ROWS):
                rows = slice(start, start + _BLOCK_ROWS)
                yield replace(
                    page, _columns={name: cells[rows] for name, cells in page._columns.items()}
                )

    def read_to_end(self) -> Result:
        """Return the last page, whose summary and warnings cover the whole answer."""
        for page in self._rest:
            self.last = page
        return self.last


def run(
    query: Callable[[ionsdb.Database], Answer], options: SharedOptions, most_rows: int | None
) -> None:
    """Open the database, ask it, write the answer, and then give the warnings."""
    with (
        printing.progress_bar() as progress,
        ionsdb.connect(
            options.db, cache=not options.no_cache, strict=options.strict, progress=progress
        ) as database,
    ):
        if options.output_file:
            destination.check(options.output_file, database.path)
        pages = Pages(query(database))
        printing.tell_reading(pages.first)
        if options.plot:
            pages.first.plot(options.plot, options.axis)
        if options.output_file:
            _write_file(pages, options.output_file, options)
        else:
            _write_standard_output(pages, options, most_rows)
    for warning in pages.last.warnings:
        printing.remark("warning", warning)
    if options.plot and pages.last is not pages.first:
        printing.remark("warning", f"The plot shows only the first {len(pages.first):,} samples.")


def _write_standard_output(pages: Pages, options: SharedOptions, most_rows: int | None) -> None:
    if options.form == Format.csv and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    form = options.form or Format.table
    is_cut_short = form == Format.table and (most_rows or not options.wide)
    shown = pages if is_cut_short else pages.in_blocks()
    printing.write(
        shown, form, sys.stdout, explain=options.explain, wide=options.wide, most_rows=most_rows
    )
    sys.stdout.flush()


def _write_file(pages: Pages, path: Path, options: SharedOptions) -> None:
    with destination.opened(path) as file:
        if path.suffix.lower() == ".xlsx":
            output.write_xlsx(pages.in_blocks(), file, path.name)
            return
        form = options.form or _implied_format(path, pages.first)
        stream = io.TextIOWrapper(file, encoding="utf-8", errors="replace", newline="")
        printing.write(pages.in_blocks(), form, stream, explain=options.explain, wide=True)
        stream.detach()  # flushes it, and leaves the file open


def _implied_format(path: Path, page: Result) -> Format:
    if "text" in page.summary:  # an export, which is written as it is under any name
        return Format.table
    return {".csv": Format.csv, ".json": Format.json}.get(path.suffix.lower(), Format.table)

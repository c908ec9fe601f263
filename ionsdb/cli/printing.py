"""Send results to the terminal or a file, and remarks to standard error."""

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from typing import Any, TextIO

from ionsdb.formats.display import output, terminal
from ionsdb.formats.display.text_table import Screen, safe, wrapped
from ionsdb.result import Result

_LEAST_WIDTH = 40
_READ_AS = "read_as"


def width() -> int:
    return max(shutil.get_terminal_size().columns, _LEAST_WIDTH)


def remark(kind: str, message: str) -> None:
    """Print a message to standard error: wrapped on a terminal, and unwrapped for a log."""
    for line in f"{kind}: {message}".split("\n"):
        parts = wrapped(line, width()) if sys.stderr.isatty() else [safe(line)]
        print("\n".join(parts), file=sys.stderr)


def tell_reading(page: Result) -> None:
    """Say on standard error how the columns of a sheet of samples were read."""
    readings = page.summary.get(_READ_AS, {})
    unused = [header for header, reading in readings.items() if reading == "not used"]
    for header in (header for header in readings if header not in unused):
        remark("read", f"{safe(header)} as {readings[header]}")
    if unused:
        remark("not used", safe(", ".join(unused)))


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None] | None]:
    """Yield a function that reports progress, or None if there is no terminal.

    The bar appears only once some work has reported.
    """
    if not sys.stderr.isatty():
        yield None
        return
    with ExitStack() as stack:

        @cache
        def started_bar() -> tuple[Any, Any]:
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            stack.enter_context(bar)
            return bar, bar.add_task("")

        def update(task: str, done: int, total: int) -> None:
            bar, task_id = started_bar()
            bar.update(task_id, description=task, completed=done, total=max(total, done))

        yield update


def write(
    pages: Iterable[Result],
    form: str,
    stream: TextIO,
    *,
    explain: bool,
    wide: bool,
    most_rows: int | None = None,
) -> None:
    """Write the pages of a result as JSON, CSV or a table."""
    if form == "json":
        output.write_json(pages, stream, explain)
    elif form == "csv":
        output.write_csv(pages, stream)
    else:
        _write_tables(pages, stream, _screen(stream, wide), explain, most_rows)


def _write_tables(
    pages: Iterable[Result], stream: TextIO, screen: Screen, explain: bool, most_rows: int | None
) -> None:
    """Write each page as a table. Only the last is followed by the summary and the sources."""
    remaining = iter(pages)
    page = next(remaining)
    for following in remaining:
        screen = replace(screen, wide=True)  # a sample of each page would mislead
        print(terminal.render_rows(page, screen), "\n", file=stream)
        page = following
    if _READ_AS in page.summary:
        told = (_READ_AS, "solutes")
        page = replace(page, summary={k: v for k, v in page.summary.items() if k not in told})
    if "text" in page.summary and not page.columns:
        stream.write(page["text"])
    else:
        print(terminal.render(page, screen, most_rows=most_rows, explain=explain), file=stream)


def _screen(stream: TextIO, wide: bool) -> Screen:
    """Return the width and the symbols that suit the stream's encoding."""
    if "Å±".encode(stream.encoding or "utf-8", "ignore") == b"":
        return Screen(width(), "angstrom", "+/-", wide)
    return Screen(width(), wide=wide)

"""Run the examples of a Markdown page in the current folder, and check what they show.

A `csv NAME` block is saved as that file. In a `python` block, each comment line must be printed.
In a `console` block, the lines after a `$` command must be in its output, in order, and so must the
numbers in a comment after the command. A command that shows neither must write a plot or a table.
"""

import io
import re
import shlex
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib.image import imread

from tools.in_process import run_command

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_NUMBER = re.compile(r"(?<![\w+])-?\d+(?:\.\d+)?")
_LEAST_COLOURED_PIXELS = 200


def _output_of(words: list[str]) -> str:
    """Return what a command prints. `words` starts with the program's name."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run_command(words[1:])
    if status:
        raise RuntimeError(f"{shlex.join(words)} failed: {err.getvalue()}")
    return out.getvalue()


def _has_results(file: Path) -> bool:
    """Return whether a plot has curves, which are coloured, or a table has rows of decimals."""
    if file.suffix == ".png":
        is_coloured = np.ptp(imread(file)[..., :3], axis=-1) > 0.2
        return is_coloured.sum() > _LEAST_COLOURED_PIXELS
    _, first_row, *_ = file.read_text("utf-8").splitlines()
    return bool(re.search(r"\d\.\d{4}", first_row))


def _run_example(example: str) -> tuple[list[str], list[str]]:
    """Run one `$` example. Return the lines that the page shows and those that were printed."""
    line, *shown = example.splitlines()
    shown = [expected for expected in shown if expected != "..."]
    command, _, comment = line.partition(" # ")
    words = shlex.split(command)
    output = _output_of(words)
    numbers = set(_NUMBER.findall(comment))
    if missing := numbers - set(_NUMBER.findall(output)):
        raise RuntimeError(f"{command} does not print {sorted(missing)}:\n{output}")
    files = [Path(name) for option, name in pairwise(words) if option in ("--plot", "--output")]
    if not all(map(_has_results, files)):
        raise RuntimeError(f"{command} wrote a file with no results in it")
    if not (shown or numbers or files):
        raise RuntimeError(f"The page shows nothing that {command} gives")
    return shown, output.splitlines()


def run(page: Path) -> Iterator[tuple[list[str], list[str]]]:
    """Yield, for each example, the lines that the page shows and those that were printed."""
    names: dict[str, object] = {}
    blocks = re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```", page.read_text("utf-8"))
    for kind, file, text in blocks:
        if kind == "csv":
            Path(file).write_text(text, "utf-8")
        elif kind == "python":
            with redirect_stdout(io.StringIO()) as out:
                exec(text, names)
            yield re.findall(r"(?m)^ *# (.*)", text), out.getvalue().splitlines()
        elif kind == "console":
            for example in re.split(r"(?m)^\$ ", text)[1:]:
                yield _run_example(example)

"""Run the `ionsdb` command inside this process, for the tests and the examples of the manual."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from typer.main import get_command

from ionsdb.cli.main import app


@cache
def root_command() -> Any:
    """Return the parser of all commands. Building it takes longer than most of them run."""
    return get_command(app)


def run_command(arguments: Iterable[object]) -> int:
    """Run a command, which prints as usual, and return its exit status."""
    try:
        root_command().main([str(argument) for argument in arguments], prog_name="ionsdb")
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0

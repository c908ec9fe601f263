"""The `ionsdb` command."""

import gc
import io
import sys
from copy import copy
from importlib import import_module
from typing import Annotated

import typer

import ionsdb
from ionsdb.cli.app import app
from ionsdb.cli.printing import remark

# Each module registers its commands.
for _topic in (
    "lookup",
    "data",
    "activity",
    "ions",
    "fitting",
    "equilibria",
    "solutions",
    "analyses",
    "constants",
    "serving",
):
    import_module(f"ionsdb.cli.{_topic}")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ionsdb {ionsdb.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A curated thermodynamic database of ions in solution.

    Every number comes with its unit and source. --wide shows all of a result.

    \b
    Examples:
      ionsdb ion Na+
      ionsdb activity NaCl -m 0.1,1,6
      ionsdb import table.csv --source smith2024
    """


def _app_for(words: list[str]) -> typer.Typer:
    """Return the application with only the command that `words` name, if they name one.

    Typer builds the options of every command on each run, which takes a tenth of the time.
    """
    named = [command for command in app.registered_commands if [command.name] == words[:1]]
    if not named:
        return app
    narrowed = copy(app)
    narrowed.registered_commands = named
    narrowed.registered_groups = []
    return narrowed


def main() -> None:
    # Loading libraries makes many objects and no garbage; collecting them is a fifth of a run.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        _app_for(sys.argv[1:])(prog_name="ionsdb")
    except OSError as error:  # such as a full disk behind a redirect
        remark("error", f"The output cannot be written: {error.strerror}.")
        sys.exit(1)
    finally:
        gc.freeze()

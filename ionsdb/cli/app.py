"""The Typer application, and the decorator that makes a function one of its commands."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields
from functools import partial, wraps
from typing import Any, TypeVar

import typer
from typer.core import TyperCommand

from ionsdb import Database, IonsDBError, Result, UsageError
from ionsdb.cli import printing
from ionsdb.cli.groups import ByTask
from ionsdb.cli.running import Pages, SharedOptions, run

Command = TypeVar("Command", bound=Callable[..., Any])
_SETTINGS = {"help_option_names": ["-h", "--help"]}
# Plain help: Rich would take gamma[Na+] for markup.
_STYLE: dict[str, Any] = {"no_args_is_help": True, "rich_markup_mode": None}

app = typer.Typer(cls=ByTask, pretty_exceptions_enable=False, context_settings=_SETTINGS, **_STYLE)
logk = typer.Typer(help="log K against ionic strength and temperature.", **_STYLE)


@dataclass
class Capture:
    """The database and the result of a command that runs inside another, as in `cite`."""

    database: Database
    result: Result | None = None


_capture: ContextVar[Capture | None] = ContextVar("capture", default=None)


@contextmanager
def capturing(database: Database) -> Iterator[Capture]:
    """Make commands hand over their result instead of printing it, within this context."""
    capture = Capture(database)
    token = _capture.set(capture)
    try:
        yield capture
    finally:
        _capture.reset(token)


def command(
    *examples: str,
    name: str | None = None,
    alias: str | None = None,
    group: typer.Typer = app,
    curve: bool = False,
    most_rows: int | None = None,
    parser: type[TyperCommand] = TyperCommand,
    **settings: Any,
) -> Callable[[Command], Command]:
    """Register a function of a Database and its own options that returns a Result, or pages."""

    def register(function: Command) -> Command:
        @wraps(function)
        def callback(**given: Any) -> None:
            options, arguments = _split_options(given)
            query = partial(function, **arguments)
            with exiting_on_error():
                if capture := _capture.get():
                    capture.result = Pages(query(capture.database)).read_to_end()
                elif options.plot and not curve:
                    raise UsageError("This command gives no curve, so there is nothing to plot.")
                else:
                    run(query, options, most_rows)

        _declare_options(callback, function)
        add_to_group = group.command(
            name or function.__name__.replace("_", "-"),
            cls=parser,
            help=help_text(function, examples),
            context_settings=settings,
        )
        add_to_group(callback)
        if alias:
            group.command(alias, help=help_text(function, examples), hidden=True)(callback)
        return function

    return register


def _declare_options(callback: Any, function: Callable[..., Any]) -> None:
    """Give the callback the signature that Typer reads its options from.

    It has the function's parameters after `db`, and then the shared ones.
    """
    _database, *specific = inspect.signature(function).parameters.values()
    shared = inspect.signature(SharedOptions).parameters.values()
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in (*specific, *shared)
    ]
    callback.__signature__ = inspect.Signature(parameters)
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


def help_text(function: Callable[..., Any], examples: tuple[str, ...]) -> str:
    lines = "".join(f"\n  ionsdb {example}" for example in examples)
    return f"{inspect.getdoc(function)}\n\n\b\nExamples:{lines}"  # \b keeps the lines apart


def _split_options(given: dict[str, Any]) -> tuple[SharedOptions, dict[str, Any]]:
    """Return the shared options, and the arguments of the command's function."""
    shared = {field.name: given[field.name] for field in fields(SharedOptions)}
    arguments = {name: _decoded(value) for name, value in given.items() if name not in shared}
    return SharedOptions(**shared), arguments


def _decoded(value: Any) -> Any:
    """Return an argument as proper text. UTF-8 arrives as surrogates when the locale is C."""
    if isinstance(value, list):
        return [_decoded(item) for item in value]
    if isinstance(value, str):
        return value.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return value


@contextmanager
def exiting_on_error() -> Iterator[None]:
    """Print a user's mistake without a traceback, and exit with 2 for wrong usage or else 1."""
    try:
        yield
    except IonsDBError as error:
        printing.remark("error", str(error))
        raise typer.Exit(2 if isinstance(error, UsageError) else 1) from None
    except MemoryError:
        printing.remark("error", "There is not enough memory for this. Ask for fewer points.")
        raise typer.Exit(1) from None

"""The command that opens the database in a browser."""

import os
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

import ionsdb
from ionsdb.cli.app import app, exiting_on_error, help_text


def serve(
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, help="On 127.0.0.1; 0 takes any free one.")
    ] = 8642,
    no_open: Annotated[bool, Option("--no-open", help="Do not open a browser.")] = False,
    path: Annotated[
        Path | None,
        Option(
            "--db",
            metavar="PATH",
            help="The database. Default: IONSDB_PATH, or one in your data folder.",
        ),
    ] = None,
) -> None:
    """Browse the database and calculate in a web browser.

    The site is for this computer alone, and changes no stored data. Ctrl+C stops it.
    """
    from ionsdb.web import server

    with (
        exiting_on_error(),
        server.listen(port) as listener,
        ionsdb.connect(path, cache=False) as database,
    ):
        address = server.address(listener)
        print(f"Serving {database.path}\nat {address} (Ctrl+C stops it)", flush=True)
        if _has_desktop() and not no_open:
            server.open_in_browser(address)
        server.run(database, listener, is_default=path is None)


def _has_desktop() -> bool:
    """Return whether a browser can be opened.

    It is not in a script, nor over SSH, where a text browser would take over the terminal.
    """
    if not sys.stdout.isatty() or "SSH_CONNECTION" in os.environ:
        return False
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return sys.platform in ("darwin", "win32") or bool(has_display)


app.command("serve", help=help_text(serve, ("serve", "serve --port 8000 --no-open")))(serve)

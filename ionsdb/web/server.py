"""Listen on this computer alone, and answer until interrupted."""

import errno
import logging
import socket
import threading
import webbrowser

from waitress.server import create_server

from ionsdb.database import Database
from ionsdb.errors import IonsDBError
from ionsdb.web.app import create_app

_HOST = "127.0.0.1"
_MOST_HEADER_BYTES = 32_768
_MOST_BODY_BYTES = 1024  # no page takes a body


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"is refused ({error.strerror})"
        raise IonsDBError(
            f"Port {port} {cause}. Choose another with --port, or any free one with --port 0."
        ) from None


def address(listener: socket.socket) -> str:
    return f"http://{_HOST}:{listener.getsockname()[1]}/"


def open_in_browser(url: str) -> None:
    """Open a URL from a thread, because some browsers do not return until they are closed."""
    threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


def run(database: Database, listener: socket.socket, is_default: bool) -> None:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no fault
    create_server(
        create_app(database, is_default),
        sockets=[listener],
        ident="ionsdb",
        max_request_header_size=_MOST_HEADER_BYTES,
        max_request_body_size=_MOST_BODY_BYTES,
    ).run()

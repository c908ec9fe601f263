"""A running `ionsdb serve` and the system's Chromium, for tests, benchmarks and screenshots."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# One of each kind of page.
PAGES = {
    "home": "",
    "element": "element/Fe",
    "search": "search?q=sulf",
    "ion": "ion/SO4-2",
    "salts": "salts",
    "salt": "salt/CaCl2?with=sit&with=davies",
    "sources": "sources",
    "source": "source/marcus1991",
    **{name: name for name in ("activity", "mixture", "pka", "buffer", "speciate", "titrate")},
}


def chromium() -> str | None:
    paths = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return next(filter(None, paths), None)


@contextmanager
def serving(database: Path) -> Iterator[str]:
    """Run `ionsdb serve` on a database, and yield the address that it prints."""
    command = [sys.executable, "-m", "ionsdb", "serve", "--port", "0", "--db", str(database)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            addresses = (re.search(r"http://\S+", line) for line in server.stdout)
            if not (address := next(filter(None, addresses), None)):
                raise RuntimeError("ionsdb serve ended without giving its address.")
            yield address[0]
        finally:
            server.terminate()

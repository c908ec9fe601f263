"""Derived results, with links to the rows they came from. A failure here never fails a query."""

import sqlite3
from contextlib import suppress
from functools import cache

from ionsdb.store import resources
from ionsdb.store.connection import WAIT_SECONDS, Store, now

MAX_ROWS = 2000
MAX_ENTRIES = 5000
MAX_BYTES = 32 * 2**20
_TRIM_EVERY = 50
_FILL_AFTER_TRIM = 0.8
_WAIT_MILLISECONDS = 50


@cache
def code_version() -> str:
    """Return a digest of all the code that computes, so that a change leaves no stale hit."""
    folders = ("chem", "models", "queries")
    files = (file for name in folders for file in (resources.PACKAGE / name).rglob("*"))
    return resources.digest_of(file for file in files if file.suffix in (".py", ".csv"))


# These statements go straight to the driver: they are most of the cost of a scalar call.
def fetch(store: Store, key: str) -> str | None:
    """Return the kept answer with this key, or None."""
    row = store.first("SELECT answer FROM cache WHERE key = ?", key)
    return row[0] if row else None


def keep(
    store: Store, key: str, command: str, subject: str, model: str | None, inputs: str, answer: str
) -> None:
    """Store an answer, unless the database is read-only or busy."""
    if store.refusal:
        return
    with store.guarded():
        store.driver.execute(f"PRAGMA busy_timeout = {_WAIT_MILLISECONDS}")
        with suppress(sqlite3.Error):
            added = store.driver.execute(
                "INSERT OR REPLACE INTO cache (key, command, subject, model, time, bytes, inputs,"
                " answer) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                (key, command, subject, model, now(), len(inputs) + len(answer), inputs, answer),
            )
            if (added.lastrowid or 0) % _TRIM_EVERY == 0:
                _trim(store.driver)
        store.driver.execute(f"PRAGMA busy_timeout = {WAIT_SECONDS * 1000}")


def _trim(driver: sqlite3.Connection) -> None:
    """Drop the oldest entries, so that the count stays in bounds until the next trim."""
    count, size = driver.execute("SELECT count(*), total(bytes) FROM cache").fetchone()
    if count > MAX_ENTRIES - _TRIM_EVERY or size > MAX_BYTES:
        room = min(MAX_ENTRIES - _TRIM_EVERY, count * MAX_BYTES / size)
        kept = int(_FILL_AFTER_TRIM * room)
        newest = "SELECT id FROM cache ORDER BY id DESC LIMIT ?"
        driver.execute(f"DELETE FROM cache WHERE id NOT IN ({newest})", (kept,))

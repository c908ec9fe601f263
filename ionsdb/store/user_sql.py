"""Run a user's SQL on a connection of its own that can only read, for a limited time."""

import sqlite3
import time
from collections.abc import Sequence
from contextlib import closing
from typing import Any

from ionsdb.errors import InputError
from ionsdb.store.connection import Store, connect_file
from ionsdb.store.read_only import ReadOnlyStore

MAX_SECONDS = 10.0
MAX_ROWS = 1_000_000
MAX_BYTES = 200 * 2**20
_MAX_CELL_BYTES = 2**20
_READING = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
# These only describe, whatever their argument.
_DESCRIBING = {
    *("table_info", "table_xinfo", "table_list", "index_list", "index_info", "index_xinfo"),
    *("foreign_key_list", "foreign_key_check", "integrity_check", "quick_check"),
    *("database_list", "collation_list", "function_list", "module_list", "pragma_list"),
    "compile_options",
}
# These are read without an argument, and set with one.
_SETTINGS = {
    *("application_id", "user_version", "schema_version", "data_version", "encoding"),
    *("page_count", "page_size", "freelist_count", "journal_mode", "foreign_keys", "auto_vacuum"),
}


def _authorise(action: int, subject: str | None, argument: str | None, *_: str | None) -> int:
    """Tell SQLite whether a step of the query is allowed: only reading is."""
    name = (subject or "").lower()
    if action == sqlite3.SQLITE_PRAGMA:
        is_allowed = name in _DESCRIBING or (name in _SETTINGS and argument is None)
    else:
        # SQLite asks this when it declares a function such as json_tree. It writes nothing.
        declares = action == sqlite3.SQLITE_UPDATE and name == "sqlite_master"
        is_allowed = action in _READING or declares
    return sqlite3.SQLITE_OK if is_allowed else sqlite3.SQLITE_DENY


def run(store: Store, query: str, parameters: Sequence[Any]) -> tuple[list[str], list[Any]]:
    """Return the column names and the rows of a query."""
    if isinstance(store, ReadOnlyStore):
        return store.read_consistently(lambda: _run(store, store.options, query, parameters))
    return _run(store, "mode=ro", query, parameters)


def _run(
    store: Store, options: str, query: str, parameters: Sequence[Any]
) -> tuple[list[str], list[Any]]:
    with store.guarded():
        connection = connect_file(store.file, options)
    deadline = time.monotonic() + MAX_SECONDS
    with closing(connection):
        try:
            connection.set_authorizer(_authorise)
            connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _MAX_CELL_BYTES)
            connection.set_progress_handler(lambda: time.monotonic() > deadline, 1000)
            cursor = connection.execute(query, parameters)
            return [column[0] for column in cursor.description or ()], _fetch(cursor)
        except InputError:
            raise
        except (sqlite3.Error, ValueError, OverflowError) as error:
            raise InputError(_in_words(error)) from None


def _in_words(error: Exception) -> str:
    code = getattr(error, "sqlite_errorname", "")
    if code == "SQLITE_INTERRUPT":
        return f"The query was stopped after {MAX_SECONDS:g} s."
    if code == "SQLITE_AUTH" or "authoriz" in str(error):
        return "sql is read-only: only SELECT is allowed."
    return f"SQL error: {error}."


def _fetch(cursor: sqlite3.Cursor) -> list[Any]:
    rows = []
    size = 0
    for row in cursor:
        rows.append(row)
        size += sum(len(cell) if isinstance(cell, str | bytes) else 8 for cell in row)
        if len(rows) > MAX_ROWS or size > MAX_BYTES:
            raise InputError(
                f"The query gives more than {MAX_ROWS:,} rows or {MAX_BYTES >> 20} MB. Add a LIMIT."
            )
    return rows

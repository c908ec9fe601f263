"""One open database file: reads, transactions, and what is remembered between changes."""

import os
import sqlite3
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ionsdb.errors import StoreError

if TYPE_CHECKING:
    from sqlalchemy import Connection, Executable

T = TypeVar("T")
WAIT_SECONDS = 120
_MEMO_SIZE = 1024


def now() -> str:
    """Return the present time in UTC, as it is stored."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def connect_file(path: Path, options: str) -> sqlite3.Connection:
    return sqlite3.connect(
        f"{path.absolute().as_uri()}?{options}",
        uri=True,
        timeout=WAIT_SECONDS,
        isolation_level=None,
        check_same_thread=False,
    )


def explained(path: Path, cause: BaseException) -> StoreError:
    """Return SQLite's error as one of ours, in words that say what to do."""
    code = getattr(cause, "sqlite_errorname", "")
    if code == "SQLITE_FULL" or code.startswith("SQLITE_IOERR"):
        words = f"cannot be written: the disk is full or failing ({cause}). Nothing was changed."
    elif code == "SQLITE_NOTADB":
        words = "is not a database. It was left as it is; choose another file with --db."
    elif code.startswith("SQLITE_CORRUPT"):
        words = "is corrupt. It was left as it is; restore a backup, or move it away to start anew."
    elif code.startswith("SQLITE_BUSY"):
        words = f"has been held by another writer for {WAIT_SECONDS} s. Nothing was changed."
    elif code.startswith("SQLITE_READONLY"):
        words = "is read-only. Nothing was changed."
    else:
        words = f"cannot be used: {cause}."
    return StoreError(f"{path} {words}")


def _disconnect(driver: sqlite3.Connection, connection: "Connection | None") -> None:
    if connection is not None:
        connection.close()
        connection.engine.dispose()
    driver.close()


class Store:
    """A connection that threads may share. Each process opens its own."""

    def __init__(self, path: Path, options: str) -> None:
        self.path = path  # as the user named it
        self.file = Path(os.path.realpath(path))
        self.refusal: str | None = None  # why nothing can be stored, where that is so
        self.notices: list[str] = []
        self.on_close: Callable[[], None] = lambda: None
        self._lock = threading.RLock()
        self._memo: dict[Hashable, Any] = {}
        self._data_version = -1
        self._closed = False
        self._connect(options)

    def _connect(self, options: str) -> None:
        with self.guarded():
            driver = connect_file(self.file, options)
            driver.execute("PRAGMA foreign_keys = ON")
            self.driver, self.options = driver, options
            self._connection: Connection | None = None

    @contextmanager
    def _through_sqlalchemy(self) -> Iterator["Connection"]:
        """Yield SQLAlchemy's view of the connection, which is made when it is first needed.

        Loading SQLAlchemy would be a third of the time of a command that only reads.
        """
        from sqlalchemy import create_engine
        from sqlalchemy.exc import DBAPIError
        from sqlalchemy.pool import StaticPool

        with self.guarded():
            try:
                if self._connection is None:
                    driver = self.driver
                    engine = create_engine(
                        "sqlite://", creator=lambda: driver, poolclass=StaticPool
                    )
                    self._connection = engine.connect()
                yield self._connection
            except DBAPIError as error:
                raise explained(self.path, error.orig or error) from error

    def reopen(self, options: str) -> None:
        with self.guarded():
            driver, connection = self.driver, self._connection
            self._connect(options)
            _disconnect(driver, connection)
            self._memo.clear()

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Hold the lock, and turn SQLite's errors into StoreError."""
        with self._lock:
            if self._closed:
                raise StoreError(f"The connection to {self.path} is closed.")
            try:
                yield
            except sqlite3.Error as error:
                raise explained(self.path, error) from error
            except UnicodeEncodeError as error:
                raise StoreError(f"Text that is not valid Unicode was given: {error}.") from error

    def read_consistently(self, read: Callable[[], T]) -> T:
        """Return what `read` returns. A read-only store repeats it if the file changed."""
        with self.guarded():
            return read()

    def rows(self, statement: "Executable") -> list[Any]:
        """Return the rows of a statement that was built with SQLAlchemy."""

        def read() -> list[Any]:
            with self._through_sqlalchemy() as connection:
                return list(connection.execute(statement))

        return self.read_consistently(read)

    def tuples(self, statement: str, *parameters: Any) -> list[Any]:
        """Return the rows of a statement in SQL."""
        return self.read_consistently(lambda: self.driver.execute(statement, parameters).fetchall())

    def first(self, statement: str, *parameters: Any) -> Any:
        """Return the first row, straight from the driver, which is quicker."""
        return self.read_consistently(lambda: self.driver.execute(statement, parameters).fetchone())

    def dicts(self, statement: str, *parameters: Any) -> list[dict[str, Any]]:
        """Return all rows by column name, straight from the driver, which is quicker."""

        def read() -> list[dict[str, Any]]:
            cursor = self.driver.execute(statement, parameters)
            names = [column[0] for column in cursor.description]
            return [dict(zip(names, row, strict=True)) for row in cursor]

        return self.read_consistently(read)

    @contextmanager
    def transaction(self) -> Iterator["Connection"]:
        """Store all or nothing. The write lock is taken first, so what is read stays true."""
        if self.refusal:
            raise StoreError(self.refusal)
        with self._through_sqlalchemy() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            self._memo.clear()
            try:
                yield connection
                connection.commit()
            except BaseException:
                connection.rollback()
                self.driver.rollback()  # a failed COMMIT leaves SQLite's transaction open
                raise
            finally:
                self._memo.clear()

    def notice_changes(self) -> None:
        """Forget what was remembered if another connection has written since."""
        with self.guarded():
            (version,) = self.first("PRAGMA data_version")
            if version != self._data_version:
                self._data_version = version
                self._memo.clear()

    def forget(self) -> None:
        self._memo.clear()

    def remembered(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` returns, which is kept under `key` until the data change."""
        with self._lock:
            if key not in self._memo:
                made = make()
                if len(self._memo) >= _MEMO_SIZE:
                    self._memo.clear()
                self._memo[key] = made
            kept: T = self._memo[key]
            return kept

    def close(self) -> None:
        with self._lock:
            if not self._closed:
                self._closed = True
                _disconnect(self.driver, self._connection)
                self.on_close()

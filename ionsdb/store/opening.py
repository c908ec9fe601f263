"""Open a database: build it on first use, migrate it, refresh its bundled data."""

import os
import sqlite3
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_data_path

from ionsdb.errors import StoreError
from ionsdb.store import resources
from ionsdb.store.connection import WAIT_SECONDS, Store, connect_file
from ionsdb.store.read_only import ReadOnlyStore, log_of, state_of

if TYPE_CHECKING:
    from sqlalchemy import Connection

APPLICATION_ID = 0x494F4E53


def default_path() -> Path:
    chosen = os.environ.get("IONSDB_PATH")
    return Path(chosen) if chosen else user_data_path("ionsdb", appauthor=False) / "ionsdb.sqlite"


def known_formats() -> list[str]:
    """Return the formats, oldest first. They are read from file names: Alembic loads slowly."""
    return sorted(file.name[:4] for file in (resources.MIGRATIONS / "versions").glob("0*.py"))


def open_store(path: Path) -> Store:
    """Return the database at a path, built or brought up to date if need be."""
    path = path.expanduser()
    try:
        if path.is_dir():
            raise StoreError(f"{path} is a folder. Name a file, such as {path / 'ionsdb.sqlite'}.")
        return _open_writable(path) if _is_writable(path) else _open_read_only(path)
    except OSError as error:
        raise StoreError(f"{path} cannot be opened: {error.strerror or error}.") from error


def _is_writable(path: Path) -> bool:
    folder = next(parent for parent in Path(os.path.realpath(path)).parents if parent.exists())
    return os.access(folder, os.W_OK) and (not path.exists() or os.access(path, os.W_OK))


def _open_writable(path: Path) -> Store:
    Path(os.path.realpath(path)).parent.mkdir(parents=True, exist_ok=True)
    store = Store(path, "mode=rwc")
    try:
        _bring_up_to_date(store)
        with store.guarded():
            store.driver.execute("PRAGMA synchronous = NORMAL")
    except BaseException:
        store.close()
        raise
    return store


def _bring_up_to_date(store: Store) -> None:
    if not _is_current(store):
        from ionsdb.store import seeds

        _use_write_ahead_log(store)
        _migrate(store)
        with store.transaction() as connection:
            if _seed_digest(store) != resources.seed_digest():
                seeds.refresh(connection)


def _open_read_only(path: Path) -> Store:
    """Return the file itself if it is up to date, or else an updated temporary copy."""
    with ExitStack() as on_failure:
        store: Store | None = None
        if path.exists():
            store = on_failure.enter_context(closing(ReadOnlyStore(path)))
        if store is None or not _is_current(store):
            on_failure.close()
            store = on_failure.enter_context(closing(_Copy(path)))
            store.notice_changes()
        on_failure.pop_all()
    store.refusal = (
        f"{path} or its folder is read-only, so nothing can be stored. Choose another --db."
    )
    return store


class _Copy(Store):
    """A temporary, up-to-date copy of a file, made again whenever the file has changed."""

    def __init__(self, original: Path) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="ionsdb-")
        super().__init__(Path(scratch.name) / original.name, "mode=rwc")
        self.on_close = scratch.cleanup
        self.notices.append(
            f"{original} cannot be built or updated there, so a temporary copy answers."
        )
        self._original = Path(os.path.realpath(original))
        self._copied: object = None

    def notice_changes(self) -> None:
        with self.guarded():
            state = state_of(self._original), state_of(log_of(self._original))
            if state != self._copied:
                self._copy()
                self._copied = state
            super().notice_changes()

    def _copy(self) -> None:
        if self._original.exists():
            with closing(ReadOnlyStore(self._original)) as original:
                _format(original)  # refuses a file that is not ours, under its own name
                original.read_consistently(lambda: original.driver.backup(self.driver))
        refusal, self.refusal = self.refusal, None
        try:
            _bring_up_to_date(self)
        finally:
            self.refusal = refusal
        self.forget()


def _format(store: Store) -> str | None:
    """Return the file's format, or None for an empty file. Refuse a file that is not ours."""
    application, objects = store.first(
        "SELECT application_id, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id"
    )
    if not application and not objects:
        return None
    if application != APPLICATION_ID:
        raise StoreError(
            f"{store.path} is another program's SQLite file. It was left as it is; "
            "choose another file with --db."
        )
    stored: str = store.first("SELECT max(version_num) FROM alembic_version")[0]
    if stored not in known_formats():
        raise StoreError(
            f"{store.path} has format {stored}, from a newer ionsdb; this one reads up to "
            f"{known_formats()[-1]}. It was left as it is. Upgrade ionsdb to open it."
        )
    return stored


def _seed_digest(store: Store) -> str | None:
    rows = store.tuples("SELECT value FROM meta WHERE key = 'seeds'")
    return rows[0][0] if rows else None


def _is_current(store: Store) -> bool:
    return _format(store) == known_formats()[-1] and _seed_digest(store) == resources.seed_digest()


def _use_write_ahead_log(store: Store) -> None:
    """Switch to the write-ahead log, with which readers never wait for a writer.

    SQLite's busy timeout does not cover this switch, so it is tried until a deadline.
    """
    deadline = time.monotonic() + WAIT_SECONDS
    with store.guarded():
        while True:
            try:
                store.driver.execute("PRAGMA journal_mode = WAL").fetchone()
                return
            except sqlite3.OperationalError as error:
                if "BUSY" not in error.sqlite_errorname or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)


def _migrate(store: Store) -> None:
    # A migration may rebuild a table, which SQLite allows only with foreign keys off.
    with store.guarded():
        store.driver.execute("PRAGMA foreign_keys = OFF")
        with store.transaction() as connection:
            stored = _format(store)
            if stored != known_formats()[-1]:
                if stored:
                    _back_up(store.path, stored)
                upgrade(connection)
                if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                    raise StoreError(f"{store.path} has rows that refer to nothing; not migrated.")
        store.driver.execute("PRAGMA foreign_keys = ON")


def _back_up(path: Path, stored_format: str) -> None:
    backup = path.with_name(f"{path.name}.format-{stored_format}.bak")
    partial = backup.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    with closing(connect_file(path, "mode=ro")) as old, closing(sqlite3.connect(partial)) as new:
        old.backup(new)
    partial.replace(backup)


def upgrade(connection: "Connection") -> None:
    """Run the migrations that the database lacks."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(resources.MIGRATIONS).replace("%", "%%"))
    config.attributes["connection"] = connection
    command.upgrade(config, "head")

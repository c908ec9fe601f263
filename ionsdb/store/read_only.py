"""A database that this user may only read, and that its owner may change at any time."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ionsdb.errors import IonsDBError, StoreError
from ionsdb.store.connection import Store

T = TypeVar("T")
_MOST_TRIES = 50


def log_of(file: Path) -> Path:
    """Return the path of a database's write-ahead log."""
    return file.with_name(f"{file.name}-wal")


def state_of(file: Path) -> tuple[int, int, int] | None:
    """Return a fingerprint that changes when a file is written or replaced; None if absent."""
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


class ReadOnlyStore(Store):
    """A store that cannot write, and that notices when the file's owner does.

    With no log beside it, SQLite reads a file in WAL mode only by taking it as immutable. It then
    neither locks the file nor sees it change. So the file is looked at before and after each read,
    and a read during which it changed is made again on a new connection.
    """

    def __init__(self, path: Path) -> None:
        self._seen: Any = None
        super().__init__(path, "mode=ro&immutable=1")

    def _look(self) -> tuple[Any, bool]:
        """Return the fingerprint of the file, and whether it has a log."""
        return state_of(self.file), log_of(self.file).exists()

    def read_consistently(self, read: Callable[[], T]) -> T:
        with self.guarded():
            for _ in range(_MOST_TRIES):
                try:
                    self._follow()
                    with self.guarded():
                        answer = read()
                except IonsDBError:
                    if self._look() == self._seen:
                        raise
                else:
                    if self._is_sound():
                        return answer
        raise StoreError(f"{self.path} changes too fast to be read without the right to write.")

    def _is_sound(self) -> bool:
        """Return whether the last read saw a whole file. Locks guard a read through the log."""
        return self.options == "mode=ro" or self._look() == self._seen

    def _follow(self) -> None:
        """Connect anew if the file has changed."""
        if (now := self._look()) != self._seen:
            self._seen = now
            _, has_log = now
            self.reopen("mode=ro" if has_log else "mode=ro&immutable=1")

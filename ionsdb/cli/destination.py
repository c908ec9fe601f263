"""The file that --output names, written so that nothing about it is lost."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ionsdb.errors import FileError, UsageError

_DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd")
_MOST_LINKS = 40


def check(path: Path, database: Path) -> None:
    """Refuse an output path that is the database or cannot be written.

    This is done before the command runs, since the command may change the database.
    """
    database_files = [Path(f"{database.resolve()}{ending}") for ending in ("", "-wal", "-shm")]
    if path.exists() and any(file.exists() and path.samefile(file) for file in database_files):
        raise UsageError("--output names the database itself.")
    if _descriptor(path) is not None:
        return
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise FileError(
            str(path), "cannot be written: it is a folder, or its folder is not writable."
        )


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """Open the output for writing bytes.

    A stream or a device is written directly. A regular file changes only once the text is whole.
    """
    try:
        if (descriptor := _descriptor(path)) is not None:
            with os.fdopen(os.dup(descriptor), "wb") as stream:
                yield stream
        elif path.exists() and not path.is_file():
            with path.open("wb") as stream:
                yield stream
        else:
            target = path.resolve()
            with _replacing(target) if _can_replace(target) else _refilling(target) as whole:
                yield whole
    except OSError as error:
        raise FileError(str(path), f"cannot be written: {error.strerror}.") from None


def _descriptor(path: Path) -> int | None:
    """Return the file descriptor that a name such as /dev/stdout stands for, or None.

    Opening such a name anew would empty a file that the shell is appending to.
    """
    folders = {os.path.realpath(folder) for folder in _DESCRIPTOR_FOLDERS}
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) in folders:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _can_replace(target: Path) -> bool:
    """Return whether a new file can take the target's place.

    It cannot if that would lose the old one's other names, owner or access list.
    """
    if not target.exists():
        return True
    old = target.stat()
    if hasattr(os, "geteuid") and (old.st_uid, old.st_gid) != (os.geteuid(), os.getegid()):
        return False
    with suppress(AttributeError, OSError):  # not every system has extended attributes
        if any(not name.startswith("security.") for name in os.listxattr(target)):
            return False
    return old.st_nlink == 1 and os.access(target.parent, os.W_OK)


@contextmanager
def _replacing(target: Path) -> Iterator[IO[bytes]]:
    """Write to a new file beside the target, and then rename it to the target."""
    partial = target.with_name(f".ionsdb-{os.getpid()}.partial")
    try:
        with partial.open("wb") as stream:
            if target.exists():
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _refilling(target: Path) -> Iterator[IO[bytes]]:
    """Write to a temporary file, and then copy its content into the target."""
    with tempfile.TemporaryFile() as whole:
        yield whole
        whole.seek(0)
        with target.open("wb") as stream:
            shutil.copyfileobj(whole, stream)

"""Open a user's file: its size limit and its encoding."""

import codecs
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from ionsdb.errors import FileError, listed, quoted

MAX_FILE_BYTES = 200 * 2**20
_STRAY_BYTES = "ionsdb-stray-bytes"  # the name of an error handler
_UNDECODED = re.compile("[\udc80-\udcff]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_file(path: Path, limit: int = MAX_FILE_BYTES) -> None:
    """Refuse a file that is unreadable, empty or larger than `limit` bytes."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise FileError(str(path), "is not a regular file.")
        path.open("rb").close()
    except OSError as error:
        raise FileError(str(path), f"cannot be read: {error.strerror}.") from None
    if size > limit:
        cause = f"has {size >> 20} MB, and the limit is {limit >> 20} MB. Split it."
        raise FileError(path.name, cause)
    if not size:
        raise FileError(path.name, "is empty.")


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_text)


def _first_bad_line(path: Path, encoding: str) -> int | None:
    """Return the number of the first line that the encoding cannot decode, or None."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        with path.open("rb") as stream:
            while block := stream.read(2**20):
                line += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return None


def _stray_lines(path: Path, *, is_marked: bool) -> list[int]:
    """Return the lines with bytes that are not UTF-8, if the file is UTF-8 on the whole."""
    lines = []
    sound = stray = 0
    with path.open(encoding="utf-8", errors="surrogateescape") as stream:
        for line, text in enumerate(stream, 1):
            if text.isascii():
                continue
            count = len(_UNDECODED.findall(text))
            stray += count
            sound += len(_NOT_ASCII.findall(text)) - count
            if count:
                lines.append(line)
    # Text in a code page forms a sound sequence only by chance.
    return lines if is_marked or 2 * sound >= stray else []


def find_encoding(path: Path, chosen: str | None, warn: Callable[[str], None]) -> str:
    """Return a file's encoding: by its byte order mark, as `chosen`, or guessed with a warning."""
    with path.open("rb") as stream:
        start = stream.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if not marked and 0 in start:
        raise FileError(path.name, "is not a text file. Save it as CSV or xlsx.")
    encoding = marked or chosen or "utf-8"
    try:
        b" ".decode(encoding, "ignore")
    except LookupError:
        raise FileError(path.name, f"{quoted(encoding)} is not an encoding.") from None
    if (bad_line := _first_bad_line(path, encoding)) is None:
        return encoding
    is_stated = bool(marked or chosen)
    is_utf8 = codecs.lookup(encoding).name.startswith("utf-8")
    if is_utf8 and (lines := _stray_lines(path, is_marked=bool(marked))):
        warn(
            f"{path.name} was read as UTF-8, but for stray bytes in row {listed(lines)}, "
            "which were read as cp1252. --encoding names another code page."
        )
        return encoding
    if is_stated:
        raise FileError(path.name, f"row {bad_line}: is not valid {encoding}. Check --encoding.")
    guess = "latin-1" if _first_bad_line(path, "cp1252") else "cp1252"
    warn(f"{path.name} is not UTF-8 and was read as {guess}. --encoding names another code page.")
    return guess


def open_text(path: Path, encoding: str) -> TextIO:
    """Open a file whose `encoding` comes from `find_encoding`, which reports stray bytes."""
    return path.open(encoding=encoding, errors=_STRAY_BYTES, newline="")


def read_text(path: Path, chosen: str | None, warn: Callable[[str], None]) -> str:
    """Return the whole file, with any line ends as newlines."""
    return path.read_text(find_encoding(path, chosen, warn), _STRAY_BYTES).replace("\ufeff", "")

"""The version of a result: the release, and a hash of the stored rows that it used."""

import hashlib
from collections.abc import Iterable
from dataclasses import fields, is_dataclass

from ionsdb.records import Fact, Measurement
from ionsdb.release import VERSION

_HASH_DIGITS = 16
_OF_ONE_DATABASE = ("id", "import_id", "line")


class RowText(str):
    """The content of a stored row, as text that is the same in every database that has the row.

    Of all that a cache key covers, only text of this type goes into the version.
    """

    __slots__ = ()


def text_of(row: object) -> RowText:
    """Return the content of a record, or of a row that is given as plain values."""
    if isinstance(row, Measurement):
        row = (row.source, row.subject(), row.numbers(), row.status, row.weight)
    elif isinstance(row, Fact):
        row = (row.source, row.subject(), row.numbers(), row.status)
    elif is_dataclass(row):
        names = (field.name for field in fields(row) if field.name not in _OF_ONE_DATABASE)
        row = tuple(getattr(row, name) for name in names)
    return RowText(ascii(row))


def version_of(contents: Iterable[str]) -> dict[str, str]:
    """Return the release and the hash. Neither the order of the rows nor a repeat changes it."""
    rows = sorted({text for text in contents if isinstance(text, RowText)})
    data = hashlib.sha256("\n".join(rows).encode()).hexdigest()[:_HASH_DIGITS]
    return {"ionsdb": VERSION, "data": data}

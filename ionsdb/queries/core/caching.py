"""The cache key of a call, and the form in which an answer is kept."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np

from ionsdb.models.validity import Finding, Kind
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.evidence import Evidence
from ionsdb.store import cache


@dataclass(frozen=True, slots=True)
class Call:
    """A query and every argument that it was given."""

    query: str
    positional: tuple[Any, ...]
    named: Mapping[str, Any]


class _NotWorthKeeping(Exception):
    """An argument is too large to cache, or its content cannot be told from outside."""


def key_of(call: Call, subject: str, evidence: Evidence) -> str | None:
    """Return a digest of the code, the arguments and the data read, or None to skip the cache.

    This is the only place where a key is made, so a query cannot leave an argument out of it.
    """
    try:
        arguments = _content([call.positional, call.named], evidence.spellings)
    except _NotWorthKeeping:
        return None
    chosen = (subject, evidence.model, evidence.parameter_set, *evidence.contents)
    parts = (cache.code_version(), call.query, arguments, chosen)
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def _content(argument: Any, spellings: Mapping[str, str]) -> Any:
    """Return an argument as plain values, which are equal only if two arguments mean the same."""
    if argument is None or isinstance(argument, bool):
        return argument
    if isinstance(argument, str):
        return spellings.get(argument, argument)
    if isinstance(argument, int | float | np.number):
        return float(argument)
    if isinstance(argument, Mapping):
        return [_content(item, spellings) for item in argument.items()]
    if isinstance(argument, list | tuple | range):
        if len(argument) > cache.MAX_ROWS:
            raise _NotWorthKeeping
        return [_content(item, spellings) for item in argument]
    if isinstance(argument, os.PathLike):
        return os.fspath(argument)  # its reader puts what the file holds into the evidence
    if is_dataclass(argument):
        return [_content(getattr(argument, field.name), spellings) for field in fields(argument)]
    return _array_content(argument, spellings)


def _array_content(argument: Any, spellings: Mapping[str, str]) -> Any:
    """Return the content of a NumPy array, or of a pandas object together with its labels."""
    if not hasattr(argument, "__array__") or np.size(argument) > cache.MAX_ROWS:
        raise _NotWorthKeeping
    cells = _content(np.asarray(argument).tolist(), spellings)
    if hasattr(argument, "keys"):
        return [repr(list(argument.keys())), cells]
    return cells


def encode(answer: Answer) -> str:
    """Return an answer as the JSON text that the cache stores."""
    array_types = {
        name: column.dtype.char
        for name, column in answer.columns.items()
        if isinstance(column, np.ndarray)
    }
    # The points of a finding are not kept: the column `in_range` has taken them in.
    parts = vars(answer) | {"findings": [(found.kind, found.text) for found in answer.findings]}
    return json.dumps([array_types, parts], default=lambda value: value.tolist())


def decode(text: str) -> Answer:
    """Return the answer that `encode` wrote."""
    array_types, parts = json.loads(text)
    for name, array_type in array_types.items():
        parts["columns"][name] = np.array(parts["columns"][name], array_type)
    parts["findings"] = [Finding(Kind(kind), text) for kind, text in parts["findings"]]
    return Answer(**parts)

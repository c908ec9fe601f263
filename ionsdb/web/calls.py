"""A call of a Database method, which can be run and written as the Python that it is."""

from typing import Any

import numpy as np

from ionsdb.database import Database
from ionsdb.result import Result

_LONGEST_LIST = 6
_DECIMALS = 12


class MethodCall:
    def __init__(self, method: str, *positional: Any, **named: Any) -> None:
        self.method, self.positional, self.named = method, positional, named
        self._key = repr((method, positional, named))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MethodCall) and self._key == other._key

    def run(self, database: Database) -> Result:
        result: Result = getattr(database, self.method)(*self.positional, **self.named)
        return result

    def python(self, path: str | None) -> str:
        """Return a whole script that makes this call, on the database at `path` if given."""
        arguments = [_literal(value) for value in self.positional]
        arguments += [f"{name}={_literal(value)}" for name, value in self.named.items()]
        line = f"result = db.{self.method}({', '.join(arguments)})"
        imports = "import ionsdb\nimport numpy as np" if "np.linspace" in line else "import ionsdb"
        return f"{imports}\ndb = ionsdb.connect({repr(path) if path else ''})\n{line}"


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list) and len(value) > _LONGEST_LIST:
        return _as_linspace(value) or repr(value)
    return repr(value)


def _as_linspace(numbers: list[Any]) -> str | None:
    """Return the numbers as a call of np.linspace, if that gives the very same ones."""
    if not all(isinstance(number, float) for number in numbers) or not np.isfinite(numbers).all():
        return None
    even = np.linspace(numbers[0], numbers[-1], len(numbers))
    text = f"np.linspace({numbers[0]!r}, {numbers[-1]!r}, {len(numbers)})"
    if even.tolist() == numbers:
        return text
    is_rounded = [round(number, _DECIMALS) for number in even.tolist()] == numbers
    return f"{text}.round({_DECIMALS})" if is_rounded else None

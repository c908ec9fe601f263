"""Numbers as papers print them: 1.02 ± 0.02, 1.02(2), 1.2×10⁻³, 2.5–5.0, or a dash for none."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ionsdb.chem.units import plain
from ionsdb.errors import InputError, quoted

_MAX_LENGTH = 100
_MISSING = {"", "-", "--", "---", "n/a", "#n/a", "na", "n.a.", "nd", "n.d.", "nan", "none", "null"}
_SIMPLE = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_SUPERSCRIPT = re.compile(r"(?<!\^)[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_DIGITS = r"[0-9](?:[0-9.,']|(?<=[0-9]) (?=[0-9]{3}(?![0-9])))*|[.,][0-9]+"
_POWER = r"(?:[eEdD]|(?: ?[x×*·⋅] ?10 ?(?:\^|\*\*|(?=[-+]))))[({]?([-+]?[0-9]{1,3})[)}]?"
_NUMBER = rf"([-+]?) ?({_DIGITS})(?:{_POWER})?"
_PLUS_MINUS = r" ?(?:±|\+/-|\+-) ?"
_PLAIN = re.compile(rf"{_NUMBER}(?:{_PLUS_MINUS}{_NUMBER})?(?: ?((?:[^\W0-9_]|°).*))?")
_SHARED_POWER = re.compile(rf"\({_NUMBER}{_PLUS_MINUS}{_NUMBER}\)(?:{_POWER})?")
_CONCISE = re.compile(rf"([-+]?)({_DIGITS}) ?\(([0-9]{{1,6}})\)(?:{_POWER})?")
_INTERVAL = re.compile(rf"{_NUMBER} ?(?:-|to|\.\.\.|(?:≤|<=?) ?\w+ ?(?:≤|<=?)) ?{_NUMBER}")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MARKED = re.compile(r"[-+−(]?([0-9]*[.,][0-9.,]*[0-9])(?![0-9.,])")
NUMBER_START = re.compile(r"[-+−(]?[0-9.,]*[0-9](?:$|[ (eE×x±])")


class Exact(str):
    """A cell that its file holds as a number, so that its point is a decimal point."""

    __slots__ = ()


class Number(NamedTuple):
    value: float | None
    uncertainty: float | None = None
    low: float | None = None
    high: float | None = None
    unit: str | None = None

    def negated(self) -> "Number":
        value, low, high = (None if n is None else -n for n in (self.value, self.high, self.low))
        return self._replace(value=value, low=low, high=high)


def starts_with_number(cell: str) -> bool:
    return NUMBER_START.match(cell) is not None


def is_missing(text: str) -> bool:
    return len(text) < 6 and plain(text).casefold() in _MISSING


def find_decimal_mark(cells: Iterable[str], semicolons: bool) -> str:
    """Return '.' or ',' as the cells show it, '' if none does, and 'mixed' if they differ.

    A cell such as 1,234 shows nothing, since it could be a thousand or a little over one.
    """
    shown: set[str] = set()
    possible: set[str] = set()
    cells = list(cells)
    has_comma = "," in "".join(cells)
    for cell in cells:
        if shown and not has_comma:
            break  # nothing can contradict it
        match = None if isinstance(cell, Exact) else _MARKED.match(cell)
        if not match:
            continue
        digits = match[1]
        last_mark = max(".,", key=digits.rfind)
        if digits.count(last_mark) > 1:  # it groups thousands
            continue
        if _EITHER_WAY.fullmatch(digits):
            possible.add(last_mark)
        else:
            shown.add(last_mark)
    if not shown and semicolons and possible == {","}:
        return ","
    if len(shown) > 1 or (shown == {","} and "." in possible):
        return "mixed"
    return shown.pop() if shown else ""


def _unmarked(digits: str, mark: str) -> str:
    """Return the digits with a decimal point and no grouping."""
    text = re.sub("[ ']", "", digits)
    if mark not in (".", ","):
        if _EITHER_WAY.fullmatch(text) and (mark or "," in text):
            raise InputError(
                f"{quoted(digits)} can be a decimal or a number of thousands. "
                "Settle it with --decimal comma or --decimal point."
            )
        mark = "," if text.rfind(",") > text.rfind(".") and text.count(",") == 1 else "."
    group = "," if mark == "." else "."
    whole, _, fraction = text.partition(mark)
    if re.fullmatch(rf"[1-9][0-9]{{0,2}}(\{group}[0-9]{{3}})+", whole):
        whole = whole.replace(group, "")
    if not (whole + fraction).isdigit():
        raise InputError(f"{quoted(digits)} is not a number with '{mark}' as its decimal mark.")
    return f"{whole}.{fraction}"


def _float(sign: str, digits: str, power: str | None, mark: str) -> float:
    number = float(f"{sign}{_unmarked(digits, mark)}e{power or 0}")
    if not math.isfinite(number):
        raise InputError(f"{digits}e{power} is too large.")
    return number


def parse_number(cell: str, mark: str = "") -> Number | None:
    """Parse a cell, giving None for a blank or a dash. `mark` is from `find_decimal_mark`."""
    if len(cell) > _MAX_LENGTH:
        raise InputError(f"{quoted(cell)} is too long for a number.")
    if (mark in ("", ".") or isinstance(cell, Exact)) and _SIMPLE.fullmatch(cell):
        return Number(float(cell))
    if is_missing(cell):
        return None
    mark = "." if isinstance(cell, Exact) else mark
    text = " ".join(plain(_SUPERSCRIPT.sub(r"^\g<0>", cell)).split())
    number: Number | None
    if match := _INTERVAL.fullmatch(text):
        number = _interval(match, mark)
    elif match := _CONCISE.fullmatch(text):
        number = _concise(match, mark)
    elif match := _SHARED_POWER.fullmatch(text):
        number = _with_shared_power(match, mark)
    elif match := _PLAIN.fullmatch(text):
        number = _plain(match, mark, cell)
    else:
        number = None
    if number is None:
        raise InputError(f"{quoted(cell)} is not a number.")
    return number


def _interval(match: re.Match[str], mark: str) -> Number | None:
    """Read an interval such as 2.5-5.0, or return None if its ends are reversed."""
    low_sign, low_digits, low_power, high_sign, high_digits, high_power = match.groups()
    low = _float(low_sign, low_digits, low_power, mark)
    high = _float(high_sign, high_digits, high_power, mark)
    return Number(None, low=low, high=high) if low <= high else None


def _concise(match: re.Match[str], mark: str) -> Number:
    """Read a number such as 1.02(2), where the bracket counts units of the last digit."""
    sign, digits, error_digits, power = match.groups()
    decimals = len(_unmarked(digits, mark).partition(".")[2])
    error = _float("", error_digits, str(int(power or 0) - decimals), ".")
    return Number(_float(sign, digits, power, mark), error)


def _with_shared_power(match: re.Match[str], mark: str) -> Number | None:
    """Read a number such as (1.02 ± 0.02)e-3."""
    sign, digits, inner_power, error_sign, error_digits, error_power, power = match.groups()
    if inner_power or error_sign or error_power:
        return None
    return Number(_float(sign, digits, power, mark), _float("", error_digits, power, mark))


def _plain(match: re.Match[str], mark: str, cell: str) -> Number | None:
    """Read a number such as 1.02, perhaps followed by ± 0.02 and a unit."""
    sign, digits, power, error_sign, error_digits, error_power, unit = match.groups()
    if error_sign:
        return None
    if error_power and not power and "10" in match.string.rpartition(error_digits)[2]:
        raise InputError(f"In {quoted(cell)} it is unclear what the power of ten applies to.")
    error = _float("", error_digits, error_power, mark) if error_digits else None
    return Number(_float(sign, digits, power, mark), error, unit=unit)

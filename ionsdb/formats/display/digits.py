"""Numbers for people: beside their uncertainty, and with no more digits than it supports."""

import math
from collections.abc import Container
from typing import Any

from ionsdb.formats.display.output import shown

_USUAL_DIGITS = 4
_TWO_DIGITS_BELOW = 3  # an uncertainty of 0.0026 keeps two digits, and 0.0058 becomes 0.006
_MOST_DECIMALS = 6
_LEAST_PLAIN_POWER = -2
_TYPED_DIGITS = 6


def uncertainty_name(name: str, names: Container[str]) -> str | None:
    """Return the name of the entry that holds the uncertainty of `name`, if there is one."""
    stem, bracket, inside = name.partition("[")
    wanted = "uncertainty" if name == "value" else f"{stem}_uncertainty{bracket}{inside}"
    return wanted if wanted in names else None


def with_uncertainty(value: float, uncertainty: float, sign: str = "±") -> str:
    """Return 'value ± uncertainty', both rounded to the place that the uncertainty supports."""
    exponent = math.floor(math.log10(uncertainty))
    last_place = exponent - 1 if uncertainty < _TWO_DIGITS_BELOW * 10.0**exponent else exponent
    if -last_place <= _MOST_DECIMALS:
        rounded = (round(number, -last_place) + 0.0 for number in (value, uncertainty))
        return f" {sign} ".join(f"{number:.{max(-last_place, 0)}f}" for number in rounded)
    power = math.floor(math.log10(max(abs(value), uncertainty)))
    if power - last_place > _MOST_DECIMALS or power >= _LEAST_PLAIN_POWER:
        return f"{value:.{_MOST_DECIMALS}g}"  # the uncertainty is too small to show
    return f"({with_uncertainty(value / 10.0**power, uncertainty / 10.0**power, sign)})e{power}"


def brief(value: Any, uncertainty: Any = None, sign: str = "±", precise: bool = False) -> str:
    """Return a value as short text, with its uncertainty if it has one.

    A number that was typed or printed keeps its digits. A computed one has four, or five if it is
    `precise`.
    """
    if isinstance(value, list):
        return ", ".join(map(brief, value))
    if not isinstance(value, float):
        return shown(value)
    if isinstance(uncertainty, float) and uncertainty > 0:
        if _is_short(value) and _is_short(uncertainty) and value:
            return f"{shown(value)} {sign} {shown(uncertainty)}"
        return with_uncertainty(value, uncertainty, sign)
    count = _USUAL_DIGITS + 1 if precise else _USUAL_DIGITS
    if _is_short(value) or abs(value) >= 10**count:
        return shown(value)
    return f"{value:#.{count}g}".removesuffix(".")


def _is_short(number: float) -> bool:
    """Return whether a number has so few digits that it was typed, and not computed."""
    return math.isclose(number, float(f"{number:.{_TYPED_DIGITS}g}"), rel_tol=1e-13)

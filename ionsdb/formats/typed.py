"""Read what is typed into an option or a form: lists, ranges, amounts and compositions."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np

from ionsdb.chem.amounts import split_amount, unit_of
from ionsdb.chem.units import parse_pressure, parse_temperature, plain, tidy
from ionsdb.errors import InputError, UsageError, quoted

MAX_COUNT = 1_000_000
_COMPOSITION = "A composition"
_RANGE_HINT = " For several amounts give START:STOP:COUNT, as in NaCl=1wt%:10wt%:4."


def number(text: str, option: str) -> float:
    """Parse one number. `option` names the input in an error."""
    try:
        return float(plain(text))
    except ValueError:
        raise UsageError(f"{option}: {quoted(text)} is not a number.") from None


def _list_or_range(text: str, option: str, convert: Callable[[str], float]) -> list[float]:
    """Return the numbers of a list, or of start:stop:count."""
    if ":" not in text:
        return [convert(part.strip()) for part in text.split(",")]
    *ends, count = text.split(":")
    if len(ends) != 2 or not re.fullmatch("[0-9]{1,9}", count) or not 0 < int(count) <= MAX_COUNT:
        raise UsageError(f"{option} takes start:stop:count, with a count from 1 to {MAX_COUNT:,}.")
    start, stop = (convert(end.strip()) for end in ends)
    if not math.isfinite(stop - start):
        raise UsageError(f"{option}: the ends of a range must be finite.")
    return [tidy(point) for point in np.linspace(start, stop, int(count)).tolist()]


@overload
def numbers(text: str, option: str) -> list[float]: ...
@overload
def numbers(text: str | None, option: str) -> list[float] | None: ...
def numbers(text: str | None, option: str) -> list[float] | None:
    return None if text is None else _list_or_range(text, option, lambda part: number(part, option))


@overload
def amounts(text: str, option: str) -> list[Any]: ...
@overload
def amounts(text: str | None, option: str) -> list[Any] | None: ...
def amounts(text: str | None, option: str) -> list[Any] | None:
    """Parse a list or a range of amounts. One with a unit stays text, for the query to convert."""
    if text is None:
        return None
    try:
        if ":" in text:
            return _amount_range(text, option)
        return [_amount(*split_amount(part)) for part in text.split(",")]
    except InputError as error:
        raise UsageError(f"{option}: {error}") from None


def _amount(value: float, unit: str) -> float | str:
    if not unit:
        return value
    unit_of(unit)  # refuses what is no unit
    return f"{value!r} {unit}"


def _amount_range(text: str, option: str) -> list[Any]:
    """Parse start:stop:count into equal steps in the unit of the stop. Zero needs no unit."""
    *ends, _ = text.split(":")
    unit = split_amount(ends[-1])[1]

    def in_that_unit(end: str) -> float:
        value, its_unit = split_amount(end)
        if its_unit == unit or not (value or its_unit):
            return value
        if unit and its_unit:
            ours, theirs = unit_of(unit), unit_of(its_unit)
            if (ours.measure, ours.basis) == (theirs.measure, theirs.basis):
                return value * theirs.size / ours.size
        raise InputError("both ends of a range need the same kind of unit, as in 10mM:1M:5.")

    return [_amount(value, unit) for value in _list_or_range(text, option, in_that_unit)]


def kelvin(text: str | None) -> Any:
    """Parse one temperature, or a list for several, into kelvin."""
    if text is None:
        return None
    temperatures = _list_or_range(text, "-T", parse_temperature)
    return temperatures if len(temperatures) > 1 else temperatures[0]


def paired_or_crossed(amounts: Sequence[Any], temperatures: Any) -> Any:
    """Return the temperatures shaped to broadcast against the amounts.

    Equally long lists go in pairs. Otherwise each temperature gets a row, and so a curve.
    """
    if isinstance(temperatures, list) and len(amounts) not in (1, len(temperatures)):
        return [[each] for each in temperatures]
    return temperatures


def bar(text: str | None) -> Any:
    """Parse one pressure, or a list for several, into bar."""
    if text is None:
        return None
    pressures = _list_or_range(text, "--pressure", parse_pressure)
    return pressures if len(pressures) > 1 else pressures[0]


def pairs(text: str, option: str) -> list[tuple[str, str]]:
    """Parse NAME=VALUE pairs that are separated by commas. A name may hold commas itself."""
    matches = re.findall(r"\s*([^=]+?)\s*=([^,;=]*)(?:[,;]|$)", text)
    last_item = re.split("[,;]", text.rstrip(",; "))[-1]
    if not matches or len(matches) != text.count("=") or "=" not in last_item:
        is_list = option == _COMPOSITION and re.search(r"=[^=,]*, ?[0-9.]", text)
        hint = _RANGE_HINT if is_list else ""
        raise UsageError(
            f"{option} takes NAME=VALUE pairs separated by commas, not {quoted(text)}.{hint}"
        )
    return [(name, value.strip()) for name, value in matches]


def parameters(texts: Sequence[str] | None, option: str = "--param") -> dict[str, float] | None:
    """Parse NAME=NUMBER pairs into a dict, or None if there are none."""
    given = [pair for text in texts or () for pair in pairs(text, option)]
    if len(dict(given)) < len(given):
        raise UsageError(f"{option} gives one name twice.")
    return {name: number(value, option) for name, value in given} or None


def composition(text: str | None) -> list[tuple[str, list[Any]]] | None:
    """Parse a composition into (solute, amounts) pairs.

    They are not a dict, so that a solute that is given twice is noticed.
    """
    if text is None:
        return None
    if "=" not in text:
        from ionsdb.chem.reagents import refuse_mixture

        refuse_mixture(text)
        if text.replace(" ", "").casefold() == "seawater":
            raise UsageError("For seawater, give --salinity 35 in place of a composition.")
    return [(name, amounts(amount, name)) for name, amount in pairs(text, _COMPOSITION)]


def is_water(text: str | None) -> bool:
    return (text or "").strip().casefold() in ("", "water", "h2o")


def names(*texts: str | None) -> list[str]:
    """Split texts at their commas into one list of names."""
    return [part.strip() for text in texts for part in (text or "").split(",") if part.strip()]

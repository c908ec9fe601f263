"""Check the numbers that a caller hands to a model."""

import math

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.errors import InputError, quoted

MAX_POINTS = 20_000_000
MAX_AMOUNT = 1e6  # far above any molality; keeps the arithmetic finite
TEMPERATURES = (238.0, 523.15)


def finite(given: object, what: str) -> Array:
    """Return the input as an array of finite numbers. `what` names it in an error."""
    try:
        if given is None or np.iscomplexobj(np.asarray(given)):
            raise TypeError
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"The {what} must be a number or numbers, not {quoted(given)}.", about=what
        ) from None
    if not 0 < values.size <= MAX_POINTS:
        raise InputError(
            f"The {what} must have 1 to {MAX_POINTS:,} values, not {values.size:,}.", about=what
        )
    if not np.isfinite(values).all():
        raise InputError(
            f"The {what} must be finite, not {values[~np.isfinite(values)][0]}.", about=what
        )
    return values


def not_negative(given: object, what: str) -> Array:
    """Return the input as an array of numbers from zero to `MAX_AMOUNT`."""
    values = finite(given, what)
    if (least := values.min()) < 0:
        raise InputError(f"The {what} must not be negative, but is {least:g}.", about=what)
    if (most := values.max()) > MAX_AMOUNT:
        raise InputError(
            f"The {what} must not be above {MAX_AMOUNT:g}, but is {most:g}.", about=what
        )
    return values


def one_number(given: object, what: str) -> float:
    """Return the input as one finite number."""
    if (values := finite(given, what)).size != 1:
        raise InputError(f"The {what} must be one number here.", about=what)
    return float(values.item())


def positive(given: object, what: str) -> float:
    """Return the input as one number above zero and at most `MAX_AMOUNT`."""
    if not 1e-12 <= (value := one_number(given, what)) <= MAX_AMOUNT:
        raise InputError(
            f"The {what} must be above zero and at most {MAX_AMOUNT:g}, not {value:g}.", about=what
        )
    return value


def checked_temperature(given: object) -> Real:
    """Return kelvin within `TEMPERATURES`: a float, or an array where several are given."""
    if type(given) is float and TEMPERATURES[0] <= given <= TEMPERATURES[1]:
        return given
    values = finite(given, "temperature in kelvin")
    for extreme in (values.min(), values.max()):
        if not TEMPERATURES[0] <= extreme <= TEMPERATURES[1]:
            raise InputError(
                f"A temperature of {extreme:g} K is outside {TEMPERATURES[0]:g} to "
                f"{TEMPERATURES[1]:g} K, beyond which nothing is computed. 25 C is 298.15 K.",
                about="temperature",
            )
    return values if values.ndim else float(values)


def one_temperature(given: object) -> float:
    """Return one temperature in kelvin, within `TEMPERATURES`."""
    return one_number(checked_temperature(given), "temperature")


def barely_varies(amounts: Array) -> bool:
    """Return whether the amounts vary too little to be the axis of a plot.

    The molality of one molarity at several temperatures is such a case.
    """
    return bool(amounts.max() < 1.3 * amounts.min())


def broadcast(arrays: list[Array], temperature: Real) -> tuple[tuple[int, ...], list[Array], Real]:
    """Return the common shape, and the arrays flattened to it. One temperature stays one."""
    shapes = {np.shape(array) for array in (*arrays, temperature)}
    try:
        shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(f"Arrays of the shapes {sorted(shapes)} do not broadcast.") from None
    if math.prod(shape) > MAX_POINTS:
        raise InputError(f"The arrays broadcast to more than {MAX_POINTS:,} points.")

    def flat(array: Array) -> Array:
        if array.shape != shape:
            array = np.broadcast_to(array, shape)
        return array.reshape(-1)

    if isinstance(temperature, np.ndarray) and temperature.ndim:
        temperature = flat(temperature)
    return shape, [flat(array) for array in arrays], temperature

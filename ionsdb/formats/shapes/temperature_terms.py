"""The columns that say how a parameter changes with temperature.

All are stored as the coefficients a1 to a5 of PHREEQC's function, about Tr = 298.15 K.
"""

import re
from typing import NamedTuple

from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.errors import FileError, listed, quoted
from ionsdb.formats.tables.cells import Cells, Known
from ionsdb.formats.tables.headers import words

COEFFICIENTS = ["a1", "a2", "a3", "a4", "a5"]
_FUNCTION = (
    "value + a1 (1/T - 1/Tr) + a2 ln(T/Tr) + a3 (T - Tr) + a4 (T^2 - Tr^2) + a5 (1/T^2 - 1/Tr^2)"
)
_MAY_CHANGE = re.compile(r"beta[0-9]|[c-z]phi|c1|theta|psi|lambda|zeta|epsilon")
_LIKE_A_COEFFICIENT = re.compile(rf"(?:{_MAY_CHANGE.pattern})?[acpqt][0-9]{{1,2}}")


class Change(NamedTuple):
    """A column whose number times `factor` multiplies (T - Tr) to the `power` in a parameter."""

    parameter: str
    power: int
    factor: float = 1.0


def change_columns(known: Known) -> dict[str, Change]:
    """Return the meaning of each column such as beta0_t, beta0_t2, dbeta0/dT or d2beta0/dT2."""
    columns = {}
    for names in known.parameters.values():
        for name in filter(_MAY_CHANGE.fullmatch, names):
            columns[f"{name}_t"] = columns[f"d{name}_dt"] = Change(name, 1)
            columns[f"{name}_t2"] = Change(name, 2)
            columns[f"d2{name}_dt2"] = Change(name, 2, 0.5)
    return columns


def require_stated_function(cells: Cells) -> None:
    """Refuse a table with numbered coefficients, unless they are a1 to a5 beside a value."""
    is_long = "parameter" in cells and "value" in cells
    unexplained = [
        quoted(column.header)
        for column in cells.table.columns
        if (column.name in COEFFICIENTS and not is_long)
        or (column.name is None and _LIKE_A_COEFFICIENT.fullmatch("".join(words(column.header))))
    ]
    if unexplained:
        raise FileError(
            cells.table.file,
            f"does not state the function of temperature for {listed(unexplained)}, and papers "
            "differ in it. Give a slope and a curvature at 25 C, in columns such as beta0_t and "
            f"beta0_t2. Or give the columns parameter, value and a1 to a5, for {_FUNCTION}.",
        )


def from_changes(cells: Cells, columns: dict[str, Change], unit: str) -> list[float] | None:
    """Return a1 to a5 from the row's slope and curvature of one parameter, which is in `unit`."""
    by_power: dict[int, float] = {}
    for column, change in columns.items():
        per_kelvin = f"{unit} K{change.power}" if "/" in unit else f"{unit}/K{change.power}"
        number = cells.single(column, per_kelvin)
        if number is None:
            continue
        if change.power in by_power:
            cells.fault(column, f"says again how {change.parameter} changes. Keep one column.")
        by_power[change.power] = change.factor * number
    if not by_power:
        return None
    slope, curvature = by_power.get(1, 0.0), by_power.get(2, 0.0)
    return _about_25_c(cells, [0.0, 0.0, slope - 2 * T_REFERENCE * curvature, curvature, 0.0])


def from_coefficients(cells: Cells, name: str) -> list[float] | None:
    """Return the row's a1 to a5, with zero for an empty one; or None if all are zero."""
    coefficients = [cells.single(column, "1") or 0.0 for column in COEFFICIENTS]
    if not any(coefficients):
        return None
    if not _MAY_CHANGE.fullmatch(name):
        cells.fault("parameter", f"{name} cannot change with temperature.")
    cells.table.warn(f"a1 to a5 were read as in PHREEQC, with Tr = 298.15 K: {_FUNCTION}.")
    return _about_25_c(cells, coefficients)


def _about_25_c(cells: Cells, coefficients: list[float]) -> list[float]:
    temperature = cells.temperature("temperature")
    if temperature and abs(temperature - T_REFERENCE) > T_TOLERANCE:
        cells.fault("temperature", "must be 25 C, since temperature terms are taken about that.")
    return coefficients

"""The B-dot equation of the LLNL databases, with A, B and B-dot from the database's own table.

log gamma = -A z^2 sqrt(I) / (1 + B a sqrt(I)) + Bdot I for an ion, and 0 for a neutral solute.
Dissolved gases follow ln gamma = (c1 + c2 T + c3 / T) I - (c4 + c5 T) I / (1 + I).
"""

from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import LN10
from ionsdb.errors import InputError
from ionsdb.models.activity.model import TINY, Terms, key

SIZE = "llnl_gamma"
GAS = "co2_llnl_gamma"
# The columns of the table. Their entries are stored as llnl_t_1, llnl_t_2 and so on.
TABLE_UNITS = {
    "llnl_t": "K",
    "llnl_a": "(kg/mol)^0.5",
    "llnl_b": "(kg/mol)^0.5/angstrom",
    "llnl_bdot": "kg/mol",
}


@dataclass(frozen=True)
class BDotTable:
    """A, B and B-dot at some temperatures, in `TABLE_UNITS`, and c1 to c5 of the gases."""

    kelvin: list[float]
    a: list[float]
    b: list[float]
    b_dot: list[float]
    gas: list[float]

    def at(self, temperature: Real) -> tuple[Real, Real, Real]:
        """Return A, B and B-dot by linear interpolation, with A and B-dot for ln gamma."""
        a, b, b_dot = (np.interp(temperature, self.kelvin, y) for y in (self.a, self.b, self.b_dot))
        return LN10 * a, b, LN10 * b_dot

    def salting_out(self, strength: Array, t: Real) -> tuple[Array, Array]:
        """Return ln gamma of a gas, and its share of (phi - 1) sum(m) for each mol/kg of it."""
        c1, c2, c3, c4, c5 = self.gas
        linear, bend = (c1 + c2 * t + c3 / t) * strength, c4 + c5 * t
        saturating = strength / (1 + strength)
        mean_saturating = 1 - np.log1p(strength + TINY) / (strength + TINY)
        return linear - bend * saturating, linear / 2 - bend * (saturating - mean_saturating)


def table_of(terms: Terms) -> BDotTable:
    """Return the table that a set stores as numbered terms, or refuse a partial one."""

    def column(name: str) -> list[float]:
        keys = takewhile(terms.__contains__, (key(f"{name}_{place}") for place in count(1)))
        return [terms[entry].value for entry in keys]

    kelvin, a, b, b_dot = map(column, TABLE_UNITS)
    gas = column("llnl_co2")
    if len(gas) != 5 or not 0 < len(kelvin) == len(a) == len(b) == len(b_dot):
        raise InputError(
            "The set has -llnl_gamma but no whole table of LLNL_AQUEOUS_MODEL_PARAMETERS. "
            "Overlay it on a set that has one."
        )
    return BDotTable(kelvin, a, b, b_dot, gas)

"""Validity ranges, and which samples lie inside them."""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_TOLERANCE
from ionsdb.models.activity.term_notes import ABSENT, SUSPECT

_ROUNDING = 1 + 1e-9
DOUBT = "Not checked"  # how the message of a limit begins, if it leaves `in_range` unknown


def leaves_a_range(message: str) -> bool:
    """Whether a message about some points is an error under --strict."""
    return not message.startswith((DOUBT, ABSENT, SUSPECT))


def is_doubt(message: str) -> bool:
    return message.startswith(DOUBT)


@dataclass(frozen=True, slots=True)
class Limit:
    """A range of temperature, of ionic strength, or of the molality of one salt.

    For a salt, `ions` holds the row of each ion and how many of it the formula has. A range of
    temperature may be of a salt too, and then holds where the salt is above `least`. Where the
    message is a doubt, nothing is known beyond the range; elsewhere the model fails there.
    """

    quantity: str
    low: float
    high: float
    message: str
    ions: tuple[tuple[int, int], ...] = ()
    least: float = 0.0

    def is_broken(self, molality: Array, strength: Array, temperature: Real) -> Real:
        if self.quantity == "temperature":
            left = (temperature < self.low - T_TOLERANCE) | (temperature > self.high + T_TOLERANCE)
            if not (self.ions and np.any(left)):
                return left
            cation, anion = (molality[row] > n * self.least for row, n in self.ions)
            return left & cation & anion
        if self.ions and not self.low:
            # The usual case, without a division: each ion is above its share of the limit.
            cation, anion = (molality[row] > n * self.high * _ROUNDING for row, n in self.ions)
            return cation & anion
        amount = strength
        if self.ions:
            amount = np.minimum(*(molality[row] / count for row, count in self.ions))
        above = amount > self.high * _ROUNDING
        if not self.low:
            return above
        return above | ((amount > 0) & (amount * _ROUNDING < self.low))


def verdicts(outside: Array, known: Array | bool) -> Array:
    """False outside a range; otherwise True, or None where a range is not known."""
    if np.all(known):
        return ~outside
    return np.array([None, True, False], dtype=object)[np.where(outside, 2, known)]

"""The limits of an activity model, and which samples break them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_TOLERANCE
from ionsdb.models.validity import Kind, Points

_ROUNDING = 1 + 1e-9


@dataclass(frozen=True, slots=True)
class Limit:
    """A range of temperature (K), of ionic strength or of the molality of one salt (mol/kg).

    Beyond it a sample gets a finding of this `kind` with this `message`. For a salt, `ions` holds
    the row of each ion and how many of it the formula has. A range of temperature may belong to a
    salt too, and then counts only where the salt's molality is above `least`.
    """

    quantity: Literal["temperature", "ionic_strength", "molality"]
    low: float
    high: float
    message: str
    ions: tuple[tuple[int, int], ...] = ()
    least: float = 0.0
    kind: Kind = Kind.OUTSIDE

    def is_broken(self, molality: Array, strength: Array, temperature: Real) -> Points:
        """Return which samples lie beyond the range. `molality` has a row for each species."""
        if self.quantity == "temperature":
            return self._is_beyond_temperature(molality, temperature)
        if self.ions and not self.low:
            # The usual case, without a division: each ion is above its share of the limit.
            return self._has_salt_above(molality, self.high * _ROUNDING)
        amount = strength
        if self.ions:
            amount = np.minimum(*(molality[row] / count for row, count in self.ions))
        above = amount > self.high * _ROUNDING
        if not self.low:
            return above
        return above | ((amount > 0) & (amount * _ROUNDING < self.low))

    def _is_beyond_temperature(self, molality: Array, temperature: Real) -> Points:
        beyond = (temperature < self.low - T_TOLERANCE) | (temperature > self.high + T_TOLERANCE)
        if self.ions and np.any(beyond):
            return beyond & self._has_salt_above(molality, self.least)
        return beyond

    def _has_salt_above(self, molality: Array, threshold: float) -> Points:
        cation, anion = (molality[row] > count * threshold for row, count in self.ions)
        is_above: Points = cation & anion
        return is_above

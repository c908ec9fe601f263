"""How a 1:1 salt moves a pKa, as curves that are fitted to measured constants.

On the molal and the free pH scale, for an acid of charge z in m mol/kg of salt:

    pKa - pKa0 = -(2 - 2 z) D + slope m + bend g,    g = 1 - (1 + 2 sqrt(m)) exp(-2 sqrt(m))

D is the Debye-Hückel term of SIT, and g has the shape of Pitzer's term in beta1.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import LN10, T_REFERENCE
from ionsdb.models.activity import sit
from ionsdb.models.activity.model import Term
from ionsdb.models.solvent.water import Solvent

EQUATION = (
    "pKa = pKa0 - (2 - 2 z) D + slope m + bend (1 - (1 + 2 sqrt(m)) exp(-2 sqrt(m))), "
    "with the D of SIT and z the charge of the acid"
)
PER_KELVIN = 0.001  # one standard deviation of the change of `bend` with temperature
_UNSEEN = 0.03  # what a fit does not see of its error, as papers that were left out show
_SIT = sit.Sit(np.zeros(0), (), Solvent(), sit.TABULATED_A)


def highest_charge(charge: int) -> int:
    """Return the larger of the unsigned charges of an acid and of its base."""
    return max(abs(charge), abs(charge - 1))


def long_range(charge: int, molality: Array, temperature: Real) -> Array:
    """Return -(2 - 2 z) D, the part of the shift that the charges alone decide."""
    root = np.sqrt(molality)
    return np.asarray(
        (2 * charge - 2) * _SIT.slope(temperature) / LN10 * root / (1 + sit.BA * root)
    )


def bend_shape(molality: Array) -> Array:
    """Return g = 1 - (1 + 2 sqrt(m)) exp(-2 sqrt(m)), which rises from 0 to 1."""
    x = 2 * np.sqrt(molality)
    return np.asarray(1 - (1 + x) * np.exp(-x))


@dataclass(frozen=True)
class Curve:
    """The two coefficients, their standard deviations at 25 C and their correlation."""

    slope: Term
    bend: Term
    slope_deviation: float
    bend_deviation: float
    correlation: float

    def shift(self, charge: int, molality: Array, temperature: Real) -> Array:
        """Return pKa - pKa0 for an acid of this charge, at mol/kg of salt and kelvin."""
        specific = self.slope.at(temperature) * molality
        specific = specific + self.bend.at(temperature) * bend_shape(molality)
        return np.asarray(long_range(charge, molality, temperature) + specific)

    def deviation(self, charge: int, molality: Array, temperature: Real) -> Array:
        """Return one standard deviation of the shift."""
        of_slope = self.slope_deviation * molality
        of_bend = self.bend_deviation * bend_shape(molality)
        of_warming = PER_KELVIN * (temperature - T_REFERENCE) * bend_shape(molality)
        at_25_c = of_slope**2 + of_bend**2 + 2 * self.correlation * of_slope * of_bend
        unseen = (_UNSEEN * highest_charge(charge)) ** 2 * bend_shape(molality)
        return np.asarray(np.sqrt(at_25_c + of_warming**2 + unseen))

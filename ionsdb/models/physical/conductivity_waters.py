"""Electrical conductivity of natural waters, from the molalities after speciation.

McCleskey, Nordstrom, Ryan and Ball, Geochim. Cosmochim. Acta 77, 369 (2012):

    kappa = sum(lambda m),   lambda = lambda0(t) - A(t) sqrt(I) / (1 + B sqrt(I))

The pairs NaSO4- and KSO4- were fitted with constants like those of wateq4f.dat, and need such.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import ZERO_CELSIUS

EQUATION = "conductivity = sum of m (lambda0(t) - A(t) sqrt(I) / (1 + B sqrt(I))), after speciation"
COEFFICIENTS = ("l2", "l1", "l0", "a2", "a1", "a0", "b")
MAX_STRENGTH = 0.7  # mol/kg
TEMPERATURES = (273.15, 368.15)
PH_RANGE = (1.0, 10.0)


@dataclass(frozen=True)
class IonCoefficients:
    """McCleskey's coefficients, with a row for each ion in the order of `COEFFICIENTS`."""

    coefficients: Array

    def molal_conductivities(self, strength: Array, temperature: Real) -> Array:
        """Return lambda in mS kg/(cm mol), ion by sample. It is per mole, not per equivalent."""
        l2, l1, l0, a2, a1, a0, b = self.coefficients.T[:, :, None]
        t, root = temperature - ZERO_CELSIUS, np.sqrt(strength)
        limiting, slope = (l2 * t + l1) * t + l0, (a2 * t + a1) * t + a0
        return np.asarray(limiting - slope * root / (1 + b * root))

    def shares(self, molality: Array, strength: Array, temperature: Real) -> Array:
        """Return what each ion adds to the conductivity in mS/cm, ion by sample."""
        return np.asarray(molality * self.molal_conductivities(strength, temperature))

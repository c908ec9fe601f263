"""Real activity coefficients of single ions.

Fedorova, Sharonov and Filippov, Izv. Vyssh. Uchebn. Zaved. Khim. Khim. Tekhnol. 60(3), 29 (2017).
"""

from typing import NamedTuple

import numpy as np

from ionsdb.arrays import Real
from ionsdb.chem.constants import FARADAY, GAS_CONSTANT, LN10, T_REFERENCE

_RT_LN10 = GAS_CONSTANT * T_REFERENCE * LN10


class Electronegativity(NamedTuple):
    """a + b q, in eV (eq 4)."""

    a: float
    b: float

    def energy(self, start: float, end: float) -> float:
        return self.a * (end - start) + self.b * (end**2 - start**2) / 2


def equalise(charge: int, ion: Electronegativity, water: Electronegativity) -> tuple[float, float]:
    """The charge left on the ion beside one water molecule, and the energy in eV."""
    left = (water.a + water.b * charge - ion.a) / (ion.b + water.b)
    return left, ion.energy(charge, left) + water.energy(0, charge - left)


def transfer_gibbs(
    charge: int, surface: float, bulk: float, entropy: float, literal: bool
) -> float:
    """Eq 3, in kJ/mol. Unless literal, the entropy term takes the sign of the charge."""
    sign = -1 if literal else charge
    return ((bulk - surface) * FARADAY + sign * T_REFERENCE * entropy) / 1000


def log_chemical(molality: Real) -> Real:
    """The first two terms of eq 2, for a singly charged ion."""
    root = np.sqrt(molality)
    return -0.5107 * root / (1 + 1.101 * root) - np.log10(1 + 0.018 * molality)


def log_real(charge: int, molality: Real, gibbs: float, surface_potential: Real) -> Real:
    work = charge * (FARADAY * surface_potential - 1000 * gibbs)
    return log_chemical(molality) + work / _RT_LN10 * molality  # eq 2

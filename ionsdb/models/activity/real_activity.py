"""Real activity coefficients of single ions.

Fedorova, Sharonov and Filippov, Izv. Vyssh. Uchebn. Zaved. Khim. Khim. Tekhnol. 60(3), 29 (2017).
"""

from typing import NamedTuple

import numpy as np

from ionsdb.arrays import Real
from ionsdb.chem.constants import FARADAY, GAS_CONSTANT, LN10, T_REFERENCE

_RT_LN10 = GAS_CONSTANT * T_REFERENCE * LN10


class Electronegativity(NamedTuple):
    """An electronegativity a + b q in eV, which is linear in the charge q (eq 4)."""

    a: float
    b: float

    def energy(self, start: float, end: float) -> float:
        """Return the energy in eV of changing the charge from `start` to `end`."""
        return self.a * (end - start) + self.b * (end**2 - start**2) / 2


def equalise(charge: int, ion: Electronegativity, water: Electronegativity) -> tuple[float, float]:
    """Return the charge left on the ion beside one water molecule, and the energy in eV.

    Charge flows between the two until their electronegativities are equal.
    """
    left = (water.a + water.b * charge - ion.a) / (ion.b + water.b)
    return left, ion.energy(charge, left) + water.energy(0, charge - left)


def transfer_gibbs(
    charge: int, surface: float, bulk: float, entropy: float, literal: bool
) -> float:
    """Return the Gibbs energy of transfer from the surface to the bulk, in kJ/mol (eq 3).

        dG = (bulk - surface) F + sign(z) T dS

    The energies are in eV and the entropy in J/(mol K). The paper does not settle the signs:
    `literal` takes -T dS for every ion.
    """
    sign = -1 if literal else charge
    return ((bulk - surface) * FARADAY + sign * T_REFERENCE * entropy) / 1000


def log_chemical(molality: Real) -> Real:
    """Return log10 of the chemical coefficient of a singly charged ion at 25 C.

    These are the first two terms of eq 2. The molality is in mol/kg.
    """
    root = np.sqrt(molality)
    return -0.5107 * root / (1 + 1.101 * root) - np.log10(1 + 0.018 * molality)


def log_real(charge: int, molality: Real, gibbs: float, surface_potential: Real) -> Real:
    """Return log10 of the real coefficient: the chemical one plus the work across the surface.

    `gibbs` is that of `transfer_gibbs` in kJ/mol, and the surface potential is in V.
    """
    work = charge * (FARADAY * surface_potential - 1000 * gibbs)
    return log_chemical(molality) + work / _RT_LN10 * molality  # eq 2

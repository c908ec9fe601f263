"""What the limiting conductivity of an ion implies at 25 C. It is per mole, in S cm2/mol."""

import math

from ionsdb.chem.constants import BOLTZMANN, FARADAY, GAS_CONSTANT, T_REFERENCE
from ionsdb.models.solvent import water


def mobility(conductivity: float, charge: int) -> float:
    """In m2/(V s)."""
    return conductivity * 1e-4 / (abs(charge) * FARADAY)


def stokes_radius(conductivity: float, charge: int) -> float:
    """In angstrom: that of a sphere to which water sticks, and that diffuses as fast."""
    friction = BOLTZMANN * T_REFERENCE / nernst_einstein(conductivity, charge)
    return 1e10 * friction / (6 * math.pi * float(water.viscosity(T_REFERENCE)))


def nernst_einstein(conductivity: float, charge: int) -> float:
    """An ion's diffusion coefficient (m2/s) at 25 C, from its molar conductivity (S cm2/mol)."""
    mobility = conductivity * _M2_PER_CM2 / (charge * FARADAY) ** 2
    return GAS_CONSTANT * T_REFERENCE * mobility


_M2_PER_CM2 = 1e-4

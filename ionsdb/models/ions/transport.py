"""What the limiting conductivity of an ion implies at 25 C. It is per mole, in S cm2/mol."""

import math

from ionsdb.chem.constants import BOLTZMANN, FARADAY, GAS_CONSTANT, T_REFERENCE
from ionsdb.models.solvent import water

_M2_PER_CM2 = 1e-4


def mobility(conductivity: float, charge: int) -> float:
    """Return the electric mobility u = lambda / (|z| F), in m2/(V s)."""
    return conductivity * _M2_PER_CM2 / (abs(charge) * FARADAY)


def stokes_radius(conductivity: float, charge: int) -> float:
    """Return the Stokes radius r = kT / (6 pi eta D), in angstrom.

    That is the radius of a sphere to which water sticks, and that diffuses as fast as the ion.
    """
    friction = BOLTZMANN * T_REFERENCE / nernst_einstein(conductivity, charge)
    return 1e10 * friction / (6 * math.pi * float(water.viscosity(T_REFERENCE)))


def nernst_einstein(conductivity: float, charge: int) -> float:
    """Return the diffusion coefficient D = RT lambda / (z F)^2, in m2/s."""
    mobility = conductivity * _M2_PER_CM2 / (charge * FARADAY) ** 2
    return GAS_CONSTANT * T_REFERENCE * mobility

"""Gibbs energies of hydration, in kJ/mol.

Marcus, J. Chem. Soc. Faraday Trans. 87, 2995 (1991), and Born's equation.
"""

import math
from typing import Literal, NamedTuple, TypeAlias, get_args

from ionsdb.chem import constants as k

SHELL_CONSTANT = 0.36  # nm
WATER_DIAMETER = 0.276  # nm
# Physically 69.47, but Table 1 and the empirical terms were made with the printed value.
ELECTROSTATIC_FACTOR = 64.5
RADIUS_RANGE = (0.30, 4.25)  # angstrom, of the ions that the model was fitted to
CHARGE_RANGE = (-3, 4)
# The standard state of the gas: a pressure, or the same concentration as in the solution.
GasState: TypeAlias = Literal["fixed", "1atm", "1bar"]
GAS_STATES: tuple[GasState, ...] = get_args(GasState)
GAS_PRESSURES: dict[GasState, float] = {"1atm": k.ATMOSPHERE, "1bar": 1e5}


class MarcusTerms(NamedTuple):
    """The Gibbs energy and its three terms in kJ/mol, and the hydration shell behind them."""

    gibbs: float
    neutral: float
    electrostatic: float
    asymmetry: float
    shell_width: float  # angstrom
    hydration_number: float


def marcus(charge: int, radius: float) -> MarcusTerms:
    """Return the Gibbs energy of hydration by Marcus's model, for a radius in angstrom."""
    r = radius / 10
    n = SHELL_CONSTANT * abs(charge) / r  # eq 1
    width = (r**3 + n * WATER_DIAMETER**3 / 8) ** (1 / 3) - r  # eq 2
    dielectric = 0.44 * width / r + 0.987
    electrostatic = -ELECTROSTATIC_FACTOR * charge**2 * dielectric / (r + width)  # eq 6
    neutral = 41 - 87 * r + 1200 * r**2  # eq 10
    asymmetry = 120 * r * charge**3  # eq 11
    total = neutral + electrostatic + asymmetry  # eq 12
    return MarcusTerms(total, neutral, electrostatic, asymmetry, width * 10, n)


def in_marcus_range(charge: int, radius: float) -> bool:
    """Return whether the ion is like those that the model was fitted to."""
    has_radius = RADIUS_RANGE[0] <= radius <= RADIUS_RANGE[1]
    return has_radius and CHARGE_RANGE[0] <= charge <= CHARGE_RANGE[1]


def born(charge: int, radius: float, permittivity: float) -> float:
    """Return Born's Gibbs energy of solvation, for a radius in angstrom.

        G = -N_A (z e)^2 / (8 pi eps0 r) (1 - 1/eps)

    `permittivity` is eps, the relative one of the solvent.
    """
    coulomb = k.AVOGADRO * k.ELEMENTARY_CHARGE**2 / (8 * math.pi * k.VACUUM_PERMITTIVITY)
    return -coulomb * charge**2 / (radius * 1e-10) * (1 - 1 / permittivity) / 1000


def compression(state: GasState) -> float:
    """Return RT ln(RT / (p x 1 L)), the work of compressing the gas from p to 1 mol/L.

    It separates a value for the gas at 1 atm or 1 bar from one between fixed points.
    """
    if state not in GAS_PRESSURES:
        return 0.0
    rt = k.GAS_CONSTANT * k.T_REFERENCE
    return rt * math.log(rt / (1e-3 * GAS_PRESSURES[state])) / 1000


def conventional(absolute: float, charge: int, proton: float) -> float:
    """Return an energy or entropy relative to H+, whose absolute value is `proton`."""
    return absolute - charge * proton  # eq 8


def absolute(conventional: float, charge: int, proton: float) -> float:
    """Return the absolute value, from one relative to H+, whose absolute value is `proton`."""
    return conventional + charge * proton


def from_enthalpy(enthalpy: float, entropy: float) -> float:
    """Return G = H - T S at 25 C. `entropy` is S(aq) - S(g), in J/(mol K)."""
    return enthalpy - k.T_REFERENCE * entropy / 1000  # eq 9

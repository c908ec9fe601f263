"""Oxygen in water at equilibrium with moist air.

Garcia and Gordon, Limnol. Oceanogr. 37, 1307 (1992), their fit to Benson and Krause's data.
Schumpe, Chem. Eng. Sci. 48, 153 (1993), for salts.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import ATMOSPHERE, ZERO_CELSIUS
from ionsdb.models.solvent import water

T_RANGE = (271.15, 313.15)
MAX_SALINITY = 42.0
PRESSURE_RANGE = (0.5, 2.0)  # atm; the working range of the ideal-gas correction
MOLAR_MASS = 31.9988
MOLAR_VOLUME = 22.3916  # L/mol of the real gas at 0 C and 1 atm
_A = (5.80871, 3.20291, 4.17887, 5.10006, -9.86643e-2, 3.80369)
_B = (-7.01577e-3, -7.70028e-3, -1.13864e-2, -9.51519e-3)
_C = -2.75915e-7


def _celsius_1968(temperature: Real) -> Real:
    """Return degrees Celsius on the scale of 1968, on which the fits were made."""
    return (temperature - ZERO_CELSIUS) * 1.00024


def solubility(temperature: Real, salinity: Real) -> Real:
    """Return the solubility in umol per kg of solution, at 1 atm.

        ln c = A(Ts) + S B(Ts) + C S^2,    Ts = ln((298.15 - t) / (273.15 + t))

    A and B are polynomials, S is the practical salinity and t is in degrees Celsius.
    """
    t = _celsius_1968(temperature)
    scaled = np.log((298.15 - t) / (ZERO_CELSIUS + t))
    return np.exp(polyval(scaled, _A) + salinity * (polyval(scaled, _B) + _C * salinity))


def pressure_factor(pressure: Real, temperature: Real) -> Real:
    """Return the pressure of dry air at a total `pressure` (atm), over that at 1 atm."""
    vapour = water.vapour_pressure(temperature) / ATMOSPHERE
    return (pressure - vapour) / (1 - vapour)


def salting_out(ion_terms: Array, gas_term: float, molarity: Array) -> Array:
    """Return the solubility per litre over that in water (Schumpe's eq 16).

        log(c0 / c) = sum (h_ion + h_gas) c_ion

    The terms h are in L/mol, and `molarity` has a row for each ion.
    """
    return 10 ** -((ion_terms + gas_term) @ molarity)


def seawater_density(temperature: Real, salinity: Real) -> Real:
    """Return the density in g/cm3. Millero and Poisson, Deep-Sea Res. 28A, 625 (1981)."""
    t = _celsius_1968(temperature)
    linear = polyval(t, (8.24493e-1, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9))
    root = polyval(t, (-5.72466e-3, 1.0227e-4, -1.6546e-6)) * np.sqrt(salinity)
    return water.density(temperature) + salinity * (linear + root + 4.8314e-4 * salinity) / 1000

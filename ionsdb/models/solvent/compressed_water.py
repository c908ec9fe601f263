"""Liquid water up to 350 C and 1,000 bar. Temperatures are in K and pressures in bar.

Density and Gibbs energy are those of region 1 of IAPWS-IF97. The permittivity is that of Johnson
and Norton, as in SUPCRT92, because the HKF parameters were fitted with it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE, WATER_MOLAR_MASS, ZERO_CELSIUS

_Repeats = list[int] | slice
_EACH = slice(None)
_GAS_CONSTANT = 461.526  # J/(kg K)
_PRESSURE, _TEMPERATURE = 165.3, 1386.0  # by which region 1 reduces them
# I, J and n of its Gibbs energy.
_REGION_1 = (
    (0, -2, 0.14632971213167),
    (0, -1, -0.84548187169114),
    (0, 0, -3.756360367204),
    (0, 1, 3.3855169168385),
    (0, 2, -0.95791963387872),
    (0, 3, 0.15772038513228),
    (0, 4, -0.016616417199501),
    (0, 5, 0.00081214629983568),
    (1, -9, 0.00028319080123804),
    (1, -7, -0.00060706301565874),
    (1, -1, -0.018990068218419),
    (1, 0, -0.032529748770505),
    (1, 1, -0.021841717175414),
    (1, 3, -5.283835796993e-05),
    (2, -3, -0.00047184321073267),
    (2, 0, -0.00030001780793026),
    (2, 1, 4.7661393906987e-05),
    (2, 3, -4.4141845330846e-06),
    (2, 17, -7.2694996297594e-16),
    (3, -4, -3.1679644845054e-05),
    (3, 0, -2.8270797985312e-06),
    (3, 6, -8.5205128120103e-10),
    (4, -5, -2.2425281908e-06),
    (4, -2, -6.5171222895601e-07),
    (4, 10, -1.4341729937924e-13),
    (5, -8, -4.0516996860117e-07),
    (8, -11, -1.2734301741641e-09),
    (8, -6, -1.7424871230634e-10),
    (21, -29, -6.8762131295531e-19),
    (23, -31, 1.4478307828521e-20),
    (29, -38, 2.6335781662795e-23),
    (30, -39, -1.1947622640071e-23),
    (31, -40, 1.8228094581404e-24),
    (32, -41, -9.3537087292458e-26),
)
_RISING = sorted((j, i, n) for i, j, n in _REGION_1 if j >= 0)
_FALLING = sorted((-j, i, n) for i, j, n in _REGION_1 if j < 0)


class WaterState(NamedTuple):
    """The solvent at some states."""

    temperature: Array
    pressure: Array
    gibbs: Array  # J/mol, from the liquid at the triple point
    density: Array  # g/cm3
    permittivity: Array
    g: Array  # angstrom: Shock's correction to the radius of an ion


def at(temperature: Array, pressure: Array, rows: _Repeats = _EACH) -> WaterState:
    """Return the properties of water at these states.

    `temperature[rows]` goes with `pressure`, so a repeated temperature is worked out once. Rows of
    states lie close around the first row, and stay on its side of a step in g.
    """
    gibbs, density = _region_1(temperature, pressure, rows)
    epsilon = _permittivity(temperature[rows], density)
    g = _solvent_function(temperature, pressure, density, rows)
    return WaterState(temperature[rows], pressure, gibbs, density, epsilon, g)


class ReferenceWater(NamedTuple):
    """Water at 25 C and 1 bar."""

    gibbs: float
    entropy: float
    permittivity: float
    born_y: float  # the change of -1/permittivity with temperature


@cache
def reference() -> ReferenceWater:
    """Return water at 25 C and 1 bar, with its derivatives by central differences."""
    step = 0.01
    water = at(T_REFERENCE + np.array([-step, 0, step]), np.ones(3))
    entropy = (water.gibbs[0] - water.gibbs[2]) / (2 * step)
    born_y = (1 / water.permittivity[0] - 1 / water.permittivity[2]) / (2 * step)
    return ReferenceWater(water.gibbs[1], entropy, water.permittivity[1], born_y)


def _sums_over_j(y: Array) -> dict[int, Array]:
    """Return the sum of n y^J for each I. A running product is far faster than `**`."""
    sums = {i: np.zeros_like(y) for i, _, _ in _REGION_1}
    for factor, terms in ((y, _RISING), (1 / y, _FALLING)):
        power, exponent = np.ones_like(y), 0
        for j, i, n in terms:
            for _ in range(j - exponent):
                power *= factor
            exponent = j
            sums[i] += n * power
    return sums


def _region_1(temperature: Array, pressure: Array, rows: _Repeats) -> tuple[Array, Array]:
    """Return the Gibbs energy in J/mol and the density in g/cm3.

    G / RT = sum n (7.1 - p/p*)^I (T*/T - 1.222)^J
    """
    x = 7.1 - pressure / _PRESSURE
    gamma, slope = np.zeros_like(x), np.zeros_like(x)
    power, exponent = np.ones_like(x), 0
    for i, total in _sums_over_j(_TEMPERATURE / temperature - 1.222).items():
        for _ in range(i - exponent):
            power *= x
        exponent = i
        term = total[rows] * power
        gamma += term
        term *= i
        slope -= term
    slope /= x
    energy = _GAS_CONSTANT * temperature[rows]
    return energy * gamma * WATER_MOLAR_MASS, 100 * _PRESSURE / (energy * slope)


def _permittivity(temperature: Array, density: Array) -> Array:
    """Return Johnson and Norton's relative permittivity, from the density in g/cm3."""
    u, d = temperature / T_REFERENCE, density
    first = 14.70333593 / u
    second = 212.8462733 / u - 115.4445173 + 19.55210915 * u
    third = -83.30347980 / u + 32.13240048 * u - 6.694098645 * u**2
    fourth = -37.86202045 / u**2 + 68.87359646 / u - 27.29401652
    return 1 + d * (first + d * (second + d * (third + d * fourth)))


def _solvent_function(temperature: Array, pressure: Array, density: Array, rows: _Repeats) -> Array:
    """Return Shock's g in angstrom, which is zero where the density is 1 g/cm3 or more."""
    t = temperature - ZERO_CELSIUS
    size = -2.037662 + 5.747e-3 * t - 6.557892e-6 * t**2
    power = 6.107361 - 1.074377e-2 * t + 1.268348e-5 * t**2
    # This part is zero below 155 C, above 355 C and from 1,000 bar.
    y = np.where(np.atleast_2d(t)[0] < 355, np.maximum(t - 155, 0) / 300, 0)
    below = np.maximum(1000 - pressure, 0)
    f = (_power(y, 4.8) + 36.66666 * np.square(np.square(np.square(y * y))))[rows]
    f *= (-1.504956e-10 + 5.017997e-14 * below) * below * below * below
    g: Array = size[rows] * _power(1 - density, power[rows]) - f
    return g


def _power(base: Array, exponent: Real) -> Array:
    """Return base^exponent, which is as good as zero where the base is not positive."""
    raised: Array = np.exp(exponent * np.log(np.maximum(base, 1e-30)))
    return raised

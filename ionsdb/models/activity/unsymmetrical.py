"""Higher-order electrostatic terms for ions of like sign and unlike charge.

Pitzer, J. Solution Chem. 4, 249 (1975). The J integrals are done once by quadrature and then
read from a cubic table in u = ln(A_phi sqrt(I)), which serves every temperature.
"""

from functools import cache

import numpy as np

from ionsdb.arrays import Array, Real

_U_MIN, _U_MAX = -20.0, 4.0
_STEP = 1 / 32


def j_integral(x: Array) -> tuple[Array, Array]:
    """Return Pitzer's J(x) and x J'(x).

    J(x) = (1/x) int (1 + q + q^2/2 - e^q) y^2 dy,    q = -(x/y) e^-y
    """
    step = 0.2
    y = np.exp(np.arange(-42.0, 3.6, step))  # the trapezoid rule in ln y converges fast
    q = -x[:, None] * (np.exp(-y) / y)
    # Near q = 0 the integrand cancels, so its series is used there.
    series = -q * q * q * (1 / 6 + q * (1 / 24 + q * (1 / 120 + q * (1 / 720 + q / 5040))))
    near_zero = q > -0.02
    first_order = q - np.expm1(q)
    remainder = np.where(near_zero, series, first_order + q * q / 2)
    first_order = np.where(near_zero, series - q * q / 2, first_order)
    weight = step * y**3
    j = remainder @ weight / x
    return j, (first_order * q) @ weight / x - j


@cache
def _scaled_j(charge_product: int) -> tuple[Array, Array]:
    """Return J / (A_phi^2 I) at the nodes of the table, and its derivative in u."""
    scale = np.exp(np.arange(_U_MIN, _U_MAX + _STEP / 2, _STEP))
    j, slope = j_integral(6 * charge_product * scale)
    return j / scale**2, (slope - 2 * j) / scale**2


@cache
def _cubics(zi: int, zj: int) -> Array:
    """Return the four Hermite coefficients of E-theta / A_phi^2, a column for each cell."""
    mixed, first, second = (np.array(_scaled_j(p)) for p in (zi * zj, zi * zi, zj * zj))
    value, slope = zi * zj / 4 * (mixed - first / 2 - second / 2)
    slope = slope * _STEP
    rise = np.diff(value)
    square = 3 * rise - 2 * slope[:-1] - slope[1:]
    cube = slope[:-1] + slope[1:] - 2 * rise
    return np.array([value[:-1], slope[:-1], square, cube])


def e_theta(zi: int, zj: int, a_phi: Real, root: Array) -> tuple[Array, Array]:
    """Return E-theta in kg/mol, and I times its derivative in I, at root = sqrt(I).

    E-theta = zi zj (J(x_ij) - J(x_ii)/2 - J(x_jj)/2) / (4 I),    x_ij = 6 zi zj A_phi sqrt(I)
    """
    cubics = _cubics(zi, zj)
    position = (np.log(a_phi * root) - _U_MIN) * (1 / _STEP)
    np.clip(position, 0, cubics.shape[1] - 1e-9, out=position)
    cell = position.astype(np.intp)
    t = position - cell
    c0, c1, c2, c3 = cubics.take(cell, axis=1, mode="clip")
    # Horner's rule, whose partial sums also give the derivative.
    c3 *= t
    inner = c2 + c3
    middle = c1 + t * inner
    theta = a_phi**2 * (c0 + t * middle)
    theta_slope = a_phi**2 / (2 * _STEP) * (middle + t * (inner + c3))
    return theta, theta_slope

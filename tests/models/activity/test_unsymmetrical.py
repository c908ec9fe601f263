import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

from ionsdb.models.activity.unsymmetrical import e_theta, j_integral


def j_by_quadrature(x):
    """Harvie's form of the integral, which differs from the one in the model."""

    def integrand(y):
        return -math.expm1(-x / y * math.exp(-y)) * y * y

    pieces = [0, min(x, 1) / 10, 1, 5, 60]
    total = sum(quad(integrand, *ends, epsabs=1e-15, epsrel=1e-13)[0] for ends in pairwise(pieces))
    return x / 4 - 1 + total / x


@pytest.mark.parametrize("x", [0.01, 0.1, 1, 10, 100, 500])
def test_j(x):
    (j,), (x_slope,) = j_integral(np.array([x]))
    assert j == pytest.approx(j_by_quadrature(x), rel=1e-7)
    slope = (j_by_quadrature(x * 1.001) - j_by_quadrature(x / 1.001)) / (2 * math.log(1.001))
    assert x_slope == pytest.approx(slope, rel=2e-6)


@pytest.mark.parametrize("charges", [(1, 2), (1, 3), (2, 3), (1, 4)])
def test_the_table_holds_to_a_millionth(charges):
    zi, zj = charges
    strength = 10 ** np.random.default_rng(1).uniform(-6, 1.3, 500)
    parts = [
        j_integral(6 * product * 0.39 * np.sqrt(strength)) for product in (zi * zj, zi**2, zj**2)
    ]
    j, x_slope = (parts[0][n] - parts[1][n] / 2 - parts[2][n] / 2 for n in (0, 1))
    theta, slope = e_theta(zi, zj, 0.39, np.sqrt(strength))
    assert theta == pytest.approx(zi * zj / (4 * strength) * j, rel=1e-8)
    assert slope == pytest.approx(zi * zj / (4 * strength) * (x_slope / 2 - j), rel=1e-6)

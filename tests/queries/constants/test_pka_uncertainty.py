"""Independent errors of a pKa add in squares. docs/acids.md gives the size of each part."""

import numpy as np
import pytest


def variance(result):
    return result["pka_uncertainty"] ** 2


def test_a_curve_adds_the_same_variance_to_any_pka0(bundled):
    at_zero, added = [], []
    for constant_set in ("minteq", "ionize"):
        result = bundled.pka("formic acid", "NaCl", [0, 1], constant_set=constant_set)
        at_zero.append(result["pka_uncertainty"][0])
        added.append(np.diff(variance(result))[0])
    assert at_zero[1] > 1.2 * at_zero[0]
    assert added[0] > 0
    assert added[0] == pytest.approx(added[1], rel=1e-6)


def test_carrying_a_pka_without_an_enthalpy_adds_its_variance(bundled):
    at_25, at_60 = variance(bundled.pka("crotonic acid", temperature=[298.15, 333.15]))
    assert at_60 - at_25 == pytest.approx((0.012 * 35) ** 2)


def test_a_borrowed_curve_adds_the_variance_of_another_medium(bundled):
    own, borrowed = (variance(bundled.pka("tris", salt, 2)) for salt in ("NaCl", "NaClO4"))
    assert borrowed - own == pytest.approx((0.06 * 2) ** 2)


def test_davies_adds_the_square_of_its_distance_from_the_curve(bundled):
    fitted, davies = (bundled.pka("tris", "NaCl", 1, model=name) for name in ("fitted", "davies"))
    distance = davies["pka"] - fitted["pka"]
    assert variance(davies) - variance(fitted) == pytest.approx(distance**2, rel=1e-3)

"""The edges of a validity range belong to it."""

import numpy as np
import pytest

from ionsdb.models.activity.limits import Limit

AMOUNTS = np.array([0, 0.099, 0.1, 2, 2.001])


@pytest.mark.parametrize(
    ("low", "broken"),
    [(0, [False, False, False, False, True]), (0.1, [False, True, False, False, True])],
)
def test_ionic_strength_and_the_molality_of_a_salt(low, broken):
    """Pure water breaks no range, and an excess of one ion does not count as the salt."""
    strength = Limit("ionic_strength", low, 2, "")
    assert strength.is_broken(None, AMOUNTS, 298.15).tolist() == broken
    salt = Limit("molality", low, 2, "", ions=((0, 2), (1, 3)))
    for excess in ([[0], [0]], [[9], [0]], [[0], [9]]):
        molality = np.outer([2, 3], AMOUNTS) + excess
        assert salt.is_broken(molality, 15 * AMOUNTS, 298.15).tolist() == broken


def test_temperature():
    limit = Limit("temperature", 273.15, 323.15, "")
    kelvin = np.array([272, 273.15, 323.15, 324.3])
    assert limit.is_broken(None, None, kelvin).tolist() == [True, False, False, True]


def test_the_temperatures_of_a_salt_count_only_where_both_its_ions_are_present():
    limit = Limit("temperature", 273.15, 323.15, "", ions=((0, 1), (1, 2)), least=0.1)
    molality = np.array([[1, 1, 0.05, 1], [2, 0.15, 2, 2]])
    kelvin = np.array([350, 350, 350, 300])
    assert limit.is_broken(molality, None, kelvin).tolist() == [True, False, False, False]

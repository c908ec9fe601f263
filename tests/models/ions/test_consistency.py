import numpy as np
import pytest

from ionsdb.chem.species import from_name
from ionsdb.models.ions.consistency import charge_suits_formula, gibbs_duhem_misfit
from ionsdb.models.ions.transport import nernst_einstein


def test_only_a_spoilt_point_departs_from_gibbs_duhem():
    """ln gamma = -3 A sqrt(m) + 2 B m and phi = 1 - A sqrt(m) + B m obey it exactly."""
    molality = np.linspace(0.1, 2, 9)
    gamma = np.exp(-3 * 0.39 * np.sqrt(molality) + 2 * 0.1 * molality)
    phi = 1 - 0.39 * np.sqrt(molality) + 0.1 * molality
    planted = np.zeros(9)
    planted[3] = 0.05
    misfit = gibbs_duhem_misfit(molality, gamma * np.exp(planted), phi)
    assert misfit == pytest.approx(planted, abs=1e-12)


@pytest.mark.parametrize("charge", [1, -2])
def test_nernst_einstein(charge):
    """RT/F^2 is 2.6629e-7 J mol/C^2 at 25 C, and 100 S cm2/mol is 0.01 S m2/mol."""
    assert nernst_einstein(100, charge) == pytest.approx(2.6629e-9 / charge**2, rel=2e-5, abs=0)


@pytest.mark.parametrize(
    ("name", "suits"),
    [("SO4-2", True), ("SO4-", False), ("Na+", True), ("Na+3", False), ("Fe+3", True)],
)
def test_charge_suits_formula(name, suits):
    assert charge_suits_formula(from_name(name)) is suits

import numpy as np
import pytest
from iapws import IAPWS95

from ionsdb.models.solvent import water


@pytest.mark.parametrize("celsius", [0.02, 10, 25, 50, 75, 99.9, 125, 150])
def test_against_iapws(celsius):
    t = celsius + 273.15
    saturated = IAPWS95(T=t, x=0)
    liquid = IAPWS95(T=t, P=0.101325) if celsius < 100 else saturated.Liquid
    assert water.density(t) * 1000 == pytest.approx(liquid.rho, rel=5e-5 if celsius < 100 else 3e-4)
    assert water.permittivity(t) == pytest.approx(
        liquid.epsilon, rel=2e-3 if celsius < 130 else 4e-3
    )
    assert water.vapour_pressure(t) == pytest.approx(saturated.P * 1e6, rel=1e-4)


def test_viscosity_at_25():
    assert water.viscosity(298.15) == pytest.approx(IAPWS95(T=298.15, P=0.101325).mu, rel=5e-4)


def test_debye_huckel_constants_as_ribeiro_prints_them():
    a, b = water.Solvent(78.38, 0.99705).debye_huckel(298.15)
    assert np.array([a, b]) == pytest.approx([1.1744, 0.3285], abs=1e-4)

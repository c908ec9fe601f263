import numpy as np
import pytest

from ionsdb.chem.constants import GAS_CONSTANT, LN10
from ionsdb.models.equilibrium import log_k
from ionsdb.models.solvent import water

T0 = 298.15
VALUES = {"log_k": -10.3, "enthalpy": 14.9, "heat_capacity": -290.0, "cp_b": 1.5, "cp_c": 4e6}


def expansivity_slope(t):
    return -np.diff(np.log(water.density(np.array([t - 0.1, t, t + 0.1]))), 2)[0] / 0.01


HEAT_CAPACITIES = {
    "van_t_hoff": lambda t: 0,
    "constant_cp": lambda t: -290,
    "proportional_cp": lambda t: -290 * t / T0,
    "linear_cp": lambda t: -290 + 1.5 * (t - T0),
    "maier_kelley": lambda t: -290 + 1.5 * (t - T0) + 4e6 * (t**-2 - T0**-2),
    "density": lambda t: -290 * t * expansivity_slope(t) / (T0 * expansivity_slope(T0)),
}


def enthalpy(equation, values, t):
    """van 't Hoff's law, in J/mol."""
    rise = log_k.evaluate(equation, values, t + 0.05) - log_k.evaluate(equation, values, t - 0.05)
    return GAS_CONSTANT * LN10 * t**2 * rise / 0.1


def heat_capacity(equation, values, t):
    return (enthalpy(equation, values, t + 0.1) - enthalpy(equation, values, t - 0.1)) / 0.2


@pytest.mark.parametrize("equation", HEAT_CAPACITIES)
def test_each_equation_obeys_van_t_hoff_and_kirchhoff(equation):
    assert log_k.evaluate(equation, VALUES, T0) == pytest.approx(-10.3, abs=1e-12)
    assert enthalpy(equation, VALUES, T0) == pytest.approx(14900, abs=0.01)
    for t in (280, T0, 360):
        assert heat_capacity(equation, VALUES, t) == pytest.approx(
            HEAT_CAPACITIES[equation](t), abs=0.01
        )


def test_constant_gibbs():
    assert 350 * log_k.evaluate("constant_gibbs", VALUES, 350) == pytest.approx(-10.3 * T0)


def test_derivatives_of_the_six_terms():
    six = dict(zip(log_k.ANALYTIC, (107.9, 0.0325, -5151.8, -38.93, 563713.9, 1e-5), strict=True))
    derived = log_k.at_reference(six)
    assert derived["enthalpy"] * 1000 == pytest.approx(enthalpy("analytic", six, T0), abs=0.01)
    assert derived["heat_capacity"] == pytest.approx(heat_capacity("analytic", six, T0), abs=0.01)


def test_a_reach_counts_both_ways_from_the_temperature_of_the_constant():
    kelvin = np.array([280, 283.15, 313.15, 316])
    assert log_k.is_beyond(kelvin, 15).tolist() == [True, False, False, True]

"""Measured solubilities, and their use as a check on the equilibrium route and on activity."""

import numpy as np
import pandas as pd
import pytest

from ionsdb import NotFoundError
from ionsdb.models.equilibrium.solubility_curve import saturation
from tools import fit_solubility, validate_solubility

ZERO = 273.15


def test_the_correlations_meet_their_table(bundled, reference):
    gaps = validate_solubility.from_table(bundled, reference(fit_solubility.FILE).parent)
    assert sum(len(gap) > 3 for gap in gaps.values()) >= 200
    assert max(abs(gap).max() for gap in gaps.values()) < 2


def test_the_correlations_agree_with_phreeqc(bundled):
    gaps = validate_solubility.from_phreeqc(bundled)
    del gaps["K2SO4"]  # pitzer.dat dissolves up to a tenth less
    assert max(abs(gap).max() for gap in gaps.values()) < 2.5


def test_sodium_sulfate_peaks_where_its_hydrate_melts(bundled):
    # The transition at 32.38 C is a fixed point of thermometry; the table has only 30 and 40 C.
    kelvin = ZERO + np.arange(25, 45, 0.05)
    curve = bundled.solubility("sodium sulfate", temperature=kelvin)["solubility"]
    assert kelvin[curve.argmax()] - ZERO == pytest.approx(32.38, abs=0.3)


def test_a_fit_finds_a_change_of_hydrate_that_is_not_marked():
    def law(kelvin):
        return np.minimum(-3000 * (1 / kelvin - 1 / 317), 200 * (1 / kelvin - 1 / 317))

    kelvin = ZERO + np.arange(0, 101, 10.0)
    points = pd.DataFrame({"kelvin": kelvin, "ln_m": law(kelvin), "phase_change_mark": 0})
    branches = [piece.branch for piece in fit_solubility.fit(points)]
    between = np.linspace(ZERO, ZERO + 100, 201)
    assert saturation(branches, between).molality == pytest.approx(np.exp(law(between)), rel=1e-3)


def test_the_three_units_and_the_hydrate(bundled):
    result = bundled.solubility("CuSO4·5H2O")
    grams = result["solubility"][0] * 15.961
    assert result["g_per_100g"] == pytest.approx(grams, rel=1e-4)
    assert result["mass_percent"] == pytest.approx(100 * grams / (100 + grams), rel=1e-4)
    # That much hydrate in 100 g of water makes the saturated solution.
    weighed = f"{result['hydrate_g_per_100g'][0]} g/100 g water"
    made = bundled.activity("CuSO4.5H2O", weighed)["molality"]
    assert made == pytest.approx(result["solubility"])


@pytest.mark.parametrize(
    ("formula", "name"),
    [("KNO3", "potassium nitrate"), ("MgSO4", "Epsom salt"), ("NaC2H3O2", "CH3COONa.3H2O")],
)
def test_names(bundled, formula, name):
    assert bundled.solubility(name)["solubility"] == bundled.solubility(formula)["solubility"]


@pytest.mark.parametrize(("name", "brine"), [("CS(NH2)2", None), ("KNO3", {"NaCl": 1})])
def test_neither_an_isomer_nor_a_brine_gets_the_figure_for_water(bundled, name, brine):
    with pytest.raises(NotFoundError):
        bundled.solubility(name, brine)


def test_what_is_not_measured_is_flagged(bundled):
    result = bundled.solubility("FeCl2", temperature=[298.15, 330, 400])
    assert list(result["in_range"]) == [True, None, False]
    cold = bundled.solubility("Na2SO4", temperature=283.15)
    stable = bundled.solubility("Mirabilite", temperature=283.15)
    assert cold["solubility"] == pytest.approx(stable["solubility"], rel=0.1)
    assert list(cold["in_range"]) == [False]
    hot = bundled.solubility("NaCl", temperature=423.15)
    assert hot["solubility"] == bundled.solubility("Halite", temperature=423.15)["solubility"]


def test_the_equilibrium_is_checked(bundled):
    def doubts(result):
        return [warning for warning in result.warnings if "measured solubility" in warning]

    assert not doubts(bundled.solubility("Gypsum", {"NaCl": 1}))
    assert doubts(bundled.solubility("Anhydrite"))
    wrong = bundled.solubility("K2Cr2O7", {"KCl": 0.01})
    assert doubts(wrong)
    assert list(wrong["in_range"]) == [False]
    assert np.isnan(bundled.solubility("K2Cr2O7")["pH"]).all()
    assert bundled.solubility("NaCl")["pH"] == bundled.solubility("Halite")["pH"]


def test_activity_warns_above_saturation(bundled):
    def warns(*arguments):
        return "Above saturation" in " ".join(bundled.activity("KCl", *arguments).warnings)

    assert [warns(4.7), warns([1, 5]), warns(5, 333.15)] == [False, True, False]
    assert warns(5, [333.15, 283.15])


def test_barite_in_pure_water(bundled):
    """Its solubility product is 10^-9.97, and gamma is 0.97 at this dilution."""
    assert bundled.solubility("BaSO4")["solubility"][0] == pytest.approx(1.067e-5, rel=0.01)


def test_a_formula_means_its_most_stable_mineral(bundled):
    result = bundled.solubility("CaCO3")
    assert result["solubility"][0] == bundled.solubility("Calcite")["solubility"][0]
    assert any("It can also be Aragonite" in warning for warning in result.warnings)

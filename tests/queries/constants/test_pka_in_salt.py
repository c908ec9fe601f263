"""The fitted curves, the estimate by charge type, and the uncertainty of every pKa."""

import numpy as np
import pandas as pd
import pytest

from ionsdb import InputError, NotFoundError
from ionsdb.models.equilibrium.salt_effect import bend_shape, long_range
from tools.protonation import validation
from tools.protonation.regression import Regression
from tools.published import SEAWATER_PKA

BRINES = [0.1, 0.5, 1, 3]


@pytest.mark.parametrize(
    ("acid", "salt", "tolerance"),
    [("H2O", "NaCl", 0.02), ("H2O", "KCl", 0.03), ("H2CO3", "NaCl", 0.04), ("HSO4-", "NaCl", 0.1)],
)
def test_curves_against_harvie_moller_and_weare(bundled, acid, salt, tolerance):
    """An independent route: their Pitzer parameters were not fitted to JESS."""
    theirs = bundled.pka(acid, salt, BRINES, model="pitzer", parameter_set="harvie1984")
    ours = bundled.pka(acid, salt, BRINES)
    assert (ours.model, ours.parameter_set) == ("fitted", "jess")
    assert ours["pka"] == pytest.approx(theirs["pka"], abs=tolerance)


def test_a_curve_belongs_to_the_acid_whichever_set_gives_pka0(bundled):
    results = [bundled.pka("acetic acid", "NaCl", 3, constant_set=s) for s in ("minteq", "ionize")]
    shifts = [result["pka"][0] - result["pka0"][0] for result in results]
    assert shifts[0] == pytest.approx(shifts[1])
    assert [result["basis"][0] for result in results] == ["measured", "measured"]


@pytest.mark.parametrize(
    "acid", ["tris", "glycine", "succinic acid", "NH4+", "H3PO4", "formic acid", "glutamic acid"]
)
def test_common_acids_find_their_curves(bundled, acid):
    result = bundled.pka(acid, "NaCl", 0.5)
    assert set(result["basis"]) == {"measured"}
    assert result["pka_uncertainty"].max() < 0.08


def test_an_estimate_for_an_acid_that_was_not_fitted(bundled):
    """Davies is 0.34 above the measured pKa of benzoic acid in 3 mol/kg NaCl."""
    measured = bundled.pka("benzoic acid", "NaCl", 3, model="davies")["pka"][0] - 0.34
    result = bundled.pka("benzoic acid", "NaCl", [0, 0.1, 3, 5])
    assert abs(result["pka"][2] - measured) < min(0.1, result["pka_uncertainty"][2])
    assert list(result["basis"]) == ["measured", "predicted", "predicted", "predicted"]
    assert list(result["in_range"]) == [True, True, True, False]
    assert (np.diff(result["pka_uncertainty"]) > 0).all()


def test_the_uncertainty_of_davies_covers_its_error(bundled):
    davies = bundled.pka("tris", "NaCl", 3, model="davies")
    error = abs(davies["pka"] - bundled.pka("tris", "NaCl", 3)["pka"])
    assert error > 0.4
    assert davies["pka_uncertainty"] == pytest.approx(error, rel=0.05)


def test_another_salt_borrows_a_curve_and_says_so(bundled):
    own, borrowed = (bundled.pka("tris", salt, 1) for salt in ("NaCl", "NaClO4"))
    assert borrowed["pka"] == pytest.approx(own["pka"])
    assert borrowed["pka_uncertainty"] > 2 * own["pka_uncertainty"]
    assert (borrowed["basis"][0], borrowed["in_range"][0]) == ("predicted", None)
    assert "taken as that of NaCl" in borrowed.warnings[0]
    with pytest.raises(NotFoundError, match="do not suit MgCl2"):
        bundled.pka("tris", "MgCl2", 1, model="fitted")


@pytest.mark.parametrize(
    "conditions",
    [
        {"medium": "NaCl", "ionic_strength": 2, "ph_scale": "activity"},
        {"medium": "KCl", "ionic_strength": 2, "scale": "molar"},
        {"salinity": 35},
    ],
)
def test_the_scales_of_a_curve_differ_as_those_of_a_model_do(bundled, conditions):
    def change(model):
        given = bundled.pka("H2CO3", model=model, **conditions)
        if "salinity" in conditions:
            return (
                given["pka"]
                - bundled.pka("H2CO3", salinity=35, ph_scale="free", model=model)["pka"]
            )
        molality = 2.1299 if "scale" in conditions else 2  # of 2 mol/L KCl
        return (
            given["pka"] - bundled.pka("H2CO3", conditions["medium"], molality, model=model)["pka"]
        )

    assert change("fitted") == pytest.approx(change("pitzer"), abs=0.002)
    assert abs(change("fitted")).min() > 0.02


def test_a_compiled_pka0_that_measurements_contradict_is_corrected(bundled):
    """A methyl group raises the pKa of phenol a little. The compilation has 7.96."""
    cresol = bundled.pka("p-cresol")
    assert 0.1 < cresol["pka"][0] - bundled.pka("phenol")["pka"][0] < 0.4
    assert "jess" in {source["key"] for source in cresol.sources}


def test_a_pka0_that_does_not_go_with_the_curve_is_flagged(bundled):
    result = bundled.pka("EDTA-4", "KCl", 0.1, constant_set="minteq")
    row = list(result["reaction"]).index("H2(Edta)-2 = H+ + H(Edta)-3")
    assert (result["in_range"][row], result["basis"][row]) == (False, "predicted")
    assert result["pka_uncertainty"][row] > 0.4
    assert any("minteq has pKa 6.27" in warning for warning in result.warnings)


def test_a_strong_acid_and_a_far_temperature_are_uncertain(bundled):
    assert bundled.pka("hydrochloric acid")["pka_uncertainty"][0] >= 1
    result = bundled.pka("crotonic acid", temperature=[298.15, 333.15])
    assert result["pka_uncertainty"][1] > result["pka_uncertainty"][0] + 0.2
    assert list(result["basis"]) == ["compiled", "predicted"]


def test_several_temperatures_make_a_column(bundled):
    result = bundled.pka("glycine", "KCl", 0.1, temperature=[283.15, 310.15])
    assert list(result["temperature"]) == [283.15, 310.15] * 2
    assert list(result["step"]) == [1, 1, 2, 2]
    with pytest.raises(InputError, match="do not broadcast"):
        bundled.pka("glycine", "KCl", [0.1, 0.2, 0.3], temperature=[283.15, 310.15])


def test_phosphoric_acid_in_seawater(bundled):
    ocean = bundled.pka("H3PO4", salinity=35)
    errors = ocean["pka"] - SEAWATER_PKA["H3PO4"]
    assert errors == pytest.approx([-0.03, 0.06, -0.14], abs=0.04)
    assert ocean["pka_uncertainty"] == pytest.approx(abs(errors), abs=0.04)
    assert False not in list(ocean["in_range"])


@pytest.mark.parametrize(("salinity", "kelvin", "error"), [(35, 278.15, 0.39), (10, 298.15, 0.72)])
def test_the_phosphate_pairs_have_limits(bundled, salinity, kelvin, error):
    result = bundled.pka("H3PO4", salinity=salinity, temperature=kelvin)
    assert set(result["in_range"]) == {False}
    assert result["pka_uncertainty"][2] == pytest.approx(error, rel=0.15)


def test_uncounted_pairs_put_a_step_out_of_range(bundled):
    citric = bundled.pka("citric acid", salinity=35)
    assert citric["in_range"].tolist()[2] is False
    assert citric["pka_uncertainty"][2] > 1


def test_the_regression_finds_a_curve_in_spite_of_a_stray_paper():
    m = np.tile([0, 0.1, 0.5, 1, 2, 3], 4)
    paper = np.repeat(range(4), 6)
    pka = 4.5 + long_range(0, m, 298.15) + 0.2 * m - 0.1 * bend_shape(m) + 0.5 * (paper == 3)
    fixed = {"acid": "made up", "family": "organic", "charge": 0, "kelvin": 298.15, "weight": 5}
    medium = np.where(m > 0, "NaCl", "water")
    regression = Regression(
        pd.DataFrame({"molality": m, "pka": pka, "ref": paper, "medium": medium, **fixed})
    )
    (step,) = regression.steps
    fit = step.fit(regression.predict(step.type, without="made up"))
    curve = fit.curve_in("NaCl")
    assert (fit.mean[0], curve.slope.value, curve.bend.value) == pytest.approx(
        (4.5, 0.2, -0.1), abs=0.015
    )


@pytest.mark.slow
def test_held_out_measurements(bundled, reference):
    cases = validation.held_out(bundled, reference("jess_protonation.csv").parent)
    for points, aim in zip(cases, (0.03, 0.1), strict=True):
        assert points["error"].abs().median() < aim
        assert 0.6 < validation.share_within(points, 1) < 0.8

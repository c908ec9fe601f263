"""The evaluated salts and the error bars, against tables, laws and other measurements."""

import json

import numpy as np
import pandas as pd
import pytest

from ionsdb import RangeError, connect
from ionsdb.models.activity.registry import MODELS


@pytest.fixture(scope="module")
def evaluations(bundled):
    return bundled.sql("SELECT * FROM evaluations").to_frame().set_index("electrolyte")


@pytest.fixture
def isopiestic(bundled, reference):
    """Pairs of solutions with one water activity, from 0 to 150 °C, which no fit here has seen.

    `gap` is the relative difference of the two computed ln(a_w), and `stated` its standard
    deviation by the error bars alone.
    """
    table = pd.read_csv(reference("isopiestic_temperature.csv")).query("temperature_K <= 423.15")
    frames = []
    for (salt, standard), rows in table.groupby(["salt", "reference"]):
        first = bundled.activity(salt, rows["m_mol_per_kg"], rows["temperature_K"])
        second = bundled.activity(standard, rows["m_reference_mol_per_kg"], rows["temperature_K"])
        ratio = np.log(first["water_activity"]) / np.log(second["water_activity"])
        relative_errors = [
            side["osmotic_coefficient_uncertainty"] / side["osmotic_coefficient"]
            for side in (first, second)
        ]
        columns = {
            "salt": salt,
            "gap": abs(ratio - 1),
            "stated": np.hypot(*relative_errors),
            "in_range": first["in_range"].astype(bool) & second["in_range"].astype(bool),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames)


def test_salts_in_range_meet_measurements_that_were_not_fitted(isopiestic):
    gaps = isopiestic.query("in_range")["gap"]
    assert len(gaps) > 400
    assert gaps.median() < 0.007
    assert gaps.max() < 0.06


def test_error_bars_match_measurements_that_were_not_fitted(isopiestic):
    """A normal error has a median of 0.67 standard deviations, and 95 % lie within two.

    The measurements scatter too, which lowers that share. MgCl2 from 50 °C up is a known miss.
    """
    for _, points in isopiestic.query("salt != 'MgCl2'").groupby("in_range"):
        deviations = points["gap"] / points["stated"]
        assert 0.5 < deviations.median() < 0.85
        assert (deviations < 2).mean() > 0.85


def test_the_stored_terms_give_back_the_nbs_tables_that_they_were_fitted_to(bundled):
    query = "SELECT * FROM measurements WHERE source LIKE 'hamer%' OR source LIKE 'goldberg%'"
    points = bundled.sql(query).to_frame()
    assert points["electrolyte"].nunique() == 66
    for (salt, quantity), rows in points.groupby(["electrolyte", "quantity"]):
        result = bundled.activity(salt, rows["concentration"])
        assert result[quantity] == pytest.approx(rows["value"], rel=0.005), salt
        assert result["in_range"].all()
        assert set(result["basis"]) == {"measured"}


@pytest.mark.parametrize(
    ("salt", "tolerance"),
    [
        ("NaCl", 0.004),
        ("KCl", 0.004),
        ("CaCl2", 0.015),
        ("MgCl2", 0.015),
        ("Na2SO4", 0.015),
        # docs/salts.md says why the handbook differs for these two.
        ("K2SO4", 0.055),
        ("MgSO4", 0.095),
    ],
)
def test_the_handbook_which_no_fit_uses_is_met(bundled, salt, tolerance):
    """The error bars were widened to reach it, so they must do that and be no wider than needed."""
    points = bundled.series(f"crc2016:{salt}").to_frame()
    result = bundled.activity(salt, points["concentration"])
    gaps = abs(np.log(result["gamma"] / points["value"].to_numpy()))
    stated = result["gamma_uncertainty"] / result["gamma"]
    assert gaps.max() < tolerance
    assert (gaps < 2.1 * stated).all()
    assert stated.max() < max(0.01, 0.6 * tolerance)


def test_each_evaluated_salt_is_smooth_and_keeps_the_limiting_law(bundled, evaluations):
    assert (evaluations["points"] > 0).sum() >= 150
    for salt, m_max in evaluations["m_max"].items():
        result = bundled.activity(salt, [1e-12, *(m_max * np.linspace(0.05, 1, 96))])
        root = np.sqrt(result["ionic_strength"][0])
        product = -np.log(result["gamma"][0]) / (1.1744 * root)  # of the charges
        assert product == pytest.approx(round(product), rel=2e-3), salt
        # No wiggle: between its neighbours, each phi lies on their line.
        assert abs(np.diff(result["osmotic_coefficient"][1:], 2)).max() < 0.02, salt
        assert (result["gamma_uncertainty"] > 0).all()
        is_vague = salt in ("Al2(SO4)3", "Cr2(SO4)3", "K2Cr2O7")
        assert is_vague or result["in_range"][result["molality"] >= min(0.1, m_max)].all(), salt


def test_a_stored_covariance_belongs_to_the_stored_terms(bundled, evaluations):
    names, covariance = map(json.loads, evaluations.loc["CaCl2", ["names", "covariance"]])
    stored = {
        name.partition("(")[0] for name in bundled.sets("evaluated", species=["CaCl2"])["name"]
    }
    assert set(names) <= stored
    assert np.shape(covariance) == (len(names), len(names))
    assert (np.diag(covariance) > 0).all()


@pytest.mark.parametrize(
    ("salt", "molality", "gamma", "tolerance"),
    [
        ("CdCl2", 1, 0.0669, 0.005),  # CRC Handbook
        ("CaCl2", 5, 5.907, 0.005),  # Goldberg and Nuttall (1978)
        ("H2SO4", 0.1, 0.245, 0.005),
    ],
)
def test_salts_that_three_terms_miss(bundled, salt, molality, gamma, tolerance):
    assert bundled.activity(salt, molality)["gamma"][0] == pytest.approx(gamma, rel=tolerance)


@pytest.mark.parametrize("molality", [0.1, 1])
def test_sulfuric_acid_agrees_with_an_independent_speciation(bundled, molality):
    species = bundled.speciate({"H+": 2 * molality, "SO4-2": molality}, parameter_set="usgs-pitzer")
    activity = dict(zip(species["species"], species["activity"], strict=True))
    gamma = (activity["H+"] ** 2 * activity["SO4-2"] / 4) ** (1 / 3) / molality
    result = bundled.activity("H2SO4", molality)
    assert result["gamma"][0] == pytest.approx(gamma, rel=0.01)
    assert "stoichiometric" in result.warnings[0]


@pytest.mark.parametrize(("salt", "pk"), [("CH3COOH", 4.756), ("NH4OH", 4.752)])
def test_a_weak_electrolyte_follows_ostwalds_law(bundled, salt, pk):
    """The ions' activity product is K times the molality that is left undissociated."""
    result = bundled.activity(salt, [0, 0.1])
    dissociated = np.sqrt(10**-pk / 0.1)
    assert result["gamma"] == pytest.approx([1, dissociated * np.sqrt(1 - dissociated)], rel=0.015)
    assert result["osmotic_coefficient"] == pytest.approx([1, (1 + dissociated) / 2], rel=0.01)
    assert result["basis"][1] == "predicted"
    assert any("stoichiometric" in warning for warning in result.warnings)


@pytest.mark.parametrize("salt", ["HgCl2", "CdI2", "H3PO4"])
def test_a_model_that_leaves_out_complexes_is_never_in_range(bundled, salt):
    speciated, davies = (bundled.activity(salt, 0.01, model=name) for name in (None, "davies"))
    assert speciated["gamma"][0] < 0.8 * davies["gamma"][0]
    assert davies["in_range"].tolist()[0] is False
    assert davies["gamma_uncertainty"][0] > 0.2 * davies["gamma"][0]


# A molality of KCl, and how far from the measured ln gamma the model may be up to there.
CLOSENESS = {
    "pitzer": (4.5, 0.001),
    "bromley": (4.5, 0.005),
    "ltl": (4.5, 0.025),
    "sis": (1, 0.005),
    "huckel": (1, 0.01),
    "wateq": (1, 0.01),
    "sit": (1, 0.04),
    "extended-dh": (0.1, 0.02),
    "davies": (0.1, 0.02),
    "limiting-dh": (0.1, 0.11),
}


@pytest.mark.parametrize("model", MODELS)
def test_every_model_is_near_the_measurements_and_states_its_distance(bundled, model):
    points = bundled.series("hamer1972:KCl").to_frame().query("quantity == 'gamma'")
    result = bundled.activity("KCl", points["concentration"], model=model)
    gaps = abs(np.log(result["gamma"] / points["value"].to_numpy()))
    molality, tolerance = CLOSENESS[model]
    assert gaps[points["concentration"] <= molality].max() < tolerance
    # The evaluated curve, which the error bar is measured from, is itself good to 0.6 %.
    assert result["gamma_uncertainty"] / result["gamma"] == pytest.approx(gaps, abs=0.007)
    assert gaps[result["in_range"].astype(bool)].max(initial=0) < 0.052
    assert (result["osmotic_coefficient_uncertainty"] > 0).all()


def test_a_salt_without_data_is_predicted_with_a_growing_error(db):
    result = db.activity("NiBr2", [0.001, 0.1, 1])
    relative = result["gamma_uncertainty"] / result["gamma"]
    assert (np.diff(relative) > 0).all()
    assert list(result["in_range"]) == list(2 * relative <= 0.05) == [True, False, False]
    assert set(result["basis"]) == {"predicted"}
    # Its neighbour in the periodic table is measured.
    gaps = abs(result["gamma"] - db.activity("CoBr2", [0.001, 0.1, 1])["gamma"])
    assert (gaps < 2 * result["gamma_uncertainty"]).all()
    with connect(db.path, strict=True) as strict, pytest.raises(RangeError, match="good to 5 %"):
        strict.activity("NiBr2", 1)


@pytest.mark.parametrize("salt", ["NaHCO3", "NaCl", "NH4NO3", "MgSO4", "FeSO4", "RbClO4"])
def test_no_jump_with_temperature_and_an_error_that_grows(bundled, salt):
    result = bundled.activity(salt, 0.5, np.arange(278.15, 358, 0.5))
    assert abs(np.diff(np.log(result["gamma"]), 2)).max() < 1e-4
    relative = (result["gamma_uncertainty"] / result["gamma"])[40:]
    assert (np.diff(relative) >= -1e-12).all()
    assert relative[-1] > relative[0]


def test_the_change_with_temperature_agrees_with_another_source(bundled):
    kelvin = np.array([298.15, 273.15, 323.15, 373.15])
    for salt in ("NaCl", "KCl"):
        ours, theirs = (
            bundled.activity(salt, 2, kelvin, parameter_set=name)["gamma"]
            for name in (None, "usgs-pitzer")
        )
        assert ours / ours[0] == pytest.approx(theirs / theirs[0], rel=0.006)


def test_your_own_parameters_get_no_borrowed_error_bar(bundled):
    result = bundled.activity("NaCl", 1, parameters={"beta0": 0.2, "beta1": 0.2})
    assert np.isnan(result["gamma_uncertainty"][0])
    assert result["basis"][0] is None


def test_a_plot_shows_two_standard_deviations(bundled):
    result = bundled.activity("MgSO4", [0.1, 1, 2])
    band = result.plot().axes[0].collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx((result["gamma"] + 2 * result["gamma_uncertainty"]).max())


def test_a_mixture_is_in_range_as_far_as_its_salts_are_verified(db):
    assert db.mixture(salinity=35)["in_range"][0]
    assert list(db.mixture({"CaCl2": [1, 8], "NaCl": 0.1})["in_range"]) == [True, False]
    with connect(db.path, strict=True) as strict:
        unchecked = strict.mixture({"Mg(HCO3)2": [0.01, 0.5], "MgCl2": 1})
    assert list(unchecked["in_range"]) == [True, None]
    assert any(warning.startswith("Not checked") for warning in unchecked.warnings)


def test_a_mixture_passes_over_terms_that_are_known_to_be_bad(bundled):
    composition = {"BaCl2": 1, "NaCl": 1e-9}
    default, named = (bundled.mixture(composition, parameter_set=s) for s in (None, "usgs-pitzer"))
    measured = 0.3929  # Goldberg and Nuttall (1978)
    assert default["gamma[BaCl2]"][0] == pytest.approx(measured, rel=0.01)
    assert any("BaCl2 in usgs-pitzer" in warning for warning in default.warnings)
    assert named["gamma[BaCl2]"][0] > 1.1 * measured
    assert named["in_range"].tolist()[0] is False


@pytest.mark.parametrize("salt", ["Na3PO4", "FeCl3", "UO2SO4"])
def test_a_curve_that_leaves_out_hydrolysis_is_not_called_checked(bundled, salt):
    result = bundled.activity(salt, [0.001, 0.5])
    speciated = bundled.speciate({salt: 0.001})[f"gamma_stoichiometric[{salt}]"]
    assert result["gamma"][0] > 1.3 * speciated
    assert list(result["in_range"]) == [None, True]


@pytest.mark.parametrize("salt", ["PdCl2", "BiCl3", "ZrCl4", "InCl3", "ScF3"])
def test_a_metal_whose_complexes_are_unknown_is_not_in_range(bundled, salt):
    result = bundled.activity(salt, 0.001)
    assert result["in_range"][0] is None
    assert any("may hydrolyse or form complexes" in warning for warning in result.warnings)


def test_a_vague_level_is_out_of_range(bundled):
    assert bundled.activity("K2Cr2O7", 0.1)["in_range"].tolist()[0] is False


def test_hot_sulfuric_acid_owns_up_to_its_distance_from_speciation(bundled):
    result = bundled.activity("H2SO4", 0.01, 373.15)
    speciated = bundled.speciate({"H2SO4": 0.01}, temperature=373.15)["gamma_stoichiometric[H2SO4]"]
    assert abs(result["gamma"][0] - speciated) < 2 * result["gamma_uncertainty"][0]
    assert result["in_range"].tolist()[0] is False


def test_a_stoichiometric_fit_gives_a_ph_only_for_one_proton(bundled):
    assert np.isnan(bundled.activity("H2SO4", 1)["pH"][0])
    weak = bundled.activity("HF", 0.1)["pH"][0]
    assert weak == pytest.approx(bundled.speciate({"HF": 0.1})["pH"], abs=0.02)


@pytest.mark.parametrize(
    ("name", "same"), [("acetic acid", "CH3COOH"), ("trisodium citrate", "sodium citrate")]
)
def test_a_reagent_goes_by_the_name_on_its_bottle(bundled, name, same):
    assert bundled.activity(name, 0.1)["gamma"][0] == bundled.activity(same, 0.1)["gamma"][0]


def test_the_ions_of_water_are_no_part_of_a_salts_osmotic_coefficient(bundled):
    phi = bundled.activity("AgCl", [1e-11, 1e-10, 1e-9])["osmotic_coefficient"]
    assert phi == pytest.approx(1, abs=0.002)

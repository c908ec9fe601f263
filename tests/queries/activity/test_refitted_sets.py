"""SiS, Lin-Tseng-Lee and SIT as fitted to the evaluated salts."""

import numpy as np
import pandas as pd
import pytest

from ionsdb import NotFoundError


def rows_of(db, model):
    return db.sql(f"SELECT * FROM parameters WHERE set_name = 'evaluated-{model}'").to_frame()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "salts", "to_half_molal", "tolerance"),
    [("sis", 134, 87, 0.01), ("ltl", 173, 140, 0.01), ("sit", 153, 140, 0.051)],
)
def test_each_salt_holds_over_its_stored_range(bundled, model, salts, to_half_molal, tolerance):
    ranges = rows_of(bundled, model).groupby("electrolyte")["m_max"].first()
    assert len(ranges) >= salts
    assert (ranges >= 0.5).sum() >= to_half_molal
    for salt, m_max in ranges.items():
        molality = m_max * np.linspace(0.02, 1, 40) ** 2
        ours = bundled.activity(salt, molality, parameter_set=f"evaluated-{model}")
        gap = abs(np.log(ours["gamma"] / bundled.activity(salt, molality)["gamma"]))
        assert gap.max() < tolerance, salt


@pytest.mark.parametrize("model", ["sis", "ltl"])
def test_the_nbs_tables_are_met_within_the_range_and_the_error_bar(bundled, model):
    query = (
        "SELECT * FROM measurements WHERE quantity = 'gamma' "
        "AND (source LIKE 'hamer%' OR source LIKE 'goldberg%')"
    )
    points = bundled.sql(query).to_frame()
    fitted = set(rows_of(bundled, model)["electrolyte"]) - {"HCl", "KCl"}
    checked = 0
    for salt, rows in points[points["electrolyte"].isin(fitted)].groupby("electrolyte"):
        result = bundled.activity(salt, rows["concentration"], model=model)
        gap, inside = abs(result["gamma"] - rows["value"].to_numpy()), result["in_range"]
        assert (gap / result["gamma"])[inside].max() < 0.01, salt
        assert (gap < 2 * result["gamma_uncertainty"] + 0.0005).all(), salt  # three digits
        assert set(result["basis"]) == {"measured"}
        checked += inside.sum()
    assert checked > 400


def test_sis_takes_crystal_diameters_and_gives_the_nonadditivity(bundled):
    result = bundled.activity("KBr", [0.3, 3], model="sis")
    assert result["gamma"][0] == pytest.approx(0.693, rel=0.005)  # Hamer and Wu (1972)
    assert (result["b_cation"], result["b_anion"]) == (2 * 1.38, 2 * 1.96)  # Marcus (1991)
    assert result["nonadditivity"] == pytest.approx(result["a"] - 1.38 - 1.96)
    assert list(result["in_range"]) == [True, False]
    assert {"hamer1972", "marcus1991"} <= {source["key"] for source in result.sources}


def test_an_ion_has_one_diameter_in_all_its_salts(bundled):
    rows = rows_of(bundled, "sis")
    for name, ion in (("b_cation", "species1"), ("b_anion", "species2")):
        assert (rows[rows["name"] == name].groupby(ion)["value"].nunique() == 1).all()


def test_the_fit_finds_fraenkels_size_of_hcl(bundled):
    ours = bundled.activity("HCl", 1, parameter_set="evaluated-sis")
    assert ours["a"] == pytest.approx(3.615, abs=0.005)


def test_sis_at_other_temperatures_is_judged_against_the_evaluated_salt(bundled):
    kelvin = [273.15, 310.15, 333.15, 423.15]
    result = bundled.activity("KBr", 0.3, kelvin, "sis")
    evaluated = bundled.activity("KBr", 0.3, kelvin)
    assert result["gamma"] == pytest.approx(evaluated["gamma"], rel=0.025)
    gap = np.log(result["gamma"] / evaluated["gamma"])
    expected = np.hypot(gap, evaluated["gamma_uncertainty"] / evaluated["gamma"])
    assert result["gamma_uncertainty"] / result["gamma"] == pytest.approx(expected, rel=1e-3)
    assert list(result["in_range"]) == [True, True, True, False]
    assert result["basis"][-1] == "predicted"


@pytest.mark.parametrize(
    ("salt", "model", "expected"),
    [
        ("HCl", "sis", "fraenkel2011"),
        ("KCl", "ltl", "aqsolutions"),
        ("NaCl", "ltl", "evaluated-ltl"),
        ("CaCl2", "sit", "thermochimie"),
        ("CsBr", "sit", "evaluated-sit"),
    ],
)
def test_published_parameters_come_first(bundled, salt, model, expected):
    result = bundled.activity(salt, 0.5, model=model)
    assert result.parameter_set == expected
    assert result["in_range"].all()


def test_a_mixture_takes_the_fitted_sit_coefficients_only_by_name(bundled):
    solution = {"Cs+": 1, "Br-": 1}
    with pytest.raises(NotFoundError):
        bundled.mixture(solution, model="sit")
    result = bundled.mixture(solution, parameter_set="evaluated-sit")
    at_95 = rows_of(bundled, "sit").set_index("electrolyte").loc["CsBr", "uncertainty"]
    relative = result["gamma_uncertainty[CsBr]"] / result["gamma[CsBr]"]
    assert relative == pytest.approx(np.log(10) * at_95 / 1.96, rel=1e-3)


def test_a_fitted_range_does_not_limit_thermochimie(bundled):
    assert not bundled.mixture({"Ca+2": 1.3, "Cl-": 2.6}, model="sit").warnings


def test_sit_coefficients_against_hummel_and_thoenen(bundled, reference):
    theirs = pd.read_csv(reference("sit_uncertainties.csv"))
    for column in ("ion1", "ion2"):
        theirs[column] = theirs[column].str.replace(r"(?<!O)([23])([+-])$", r"\2\1", regex=True)
    both = rows_of(bundled, "sit").merge(
        theirs, left_on=["species1", "species2"], right_on=["ion1", "ion2"]
    )
    allowed = np.hypot(both["uncertainty_x"], both["uncertainty_y"])
    apart = both[abs(both["value"] - both["epsilon"]) > allowed]
    assert len(both) == 20
    assert set(apart["electrolyte"]) == {"NaF"}

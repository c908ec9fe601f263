"""The physical properties of solutions, against measurements and at the ends of their ranges."""

import json

import numpy as np
import pytest
from pytest import approx

import ionsdb
from ionsdb.models.physical import colligative
from tools import validate_solutions


def test_brine_agrees_with_the_handbook(bundled):
    result = bundled.solution({"NaCl": ["10wt%", "20wt%"]}, 293.15)
    assert result["density"] == approx([1.0707, 1.1478], rel=4e-4)
    assert result["viscosity"] == approx([1.193, 1.557], rel=4e-3)
    assert result["molarity"] == approx(result["density"] * [100, 200] / 58.443, rel=1e-4)
    assert result["in_range"].all()
    frozen = bundled.solution({"NaCl": ["4.5wt%", "11wt%", "23wt%"]})["freezing_point"]
    assert 273.15 - frozen == approx([2.73, 7.35, 20.67], rel=0.015)


def test_pure_water(bundled):
    result = bundled.solution("water")
    expected = {"density": 0.99705, "viscosity": 0.8900, "heat_capacity": 4.1813}
    expected |= {"vapor_pressure": 3.1699, "freezing_point": 273.15, "boiling_point": 373.124}
    for name, value in expected.items():
        assert result[name] == approx([value], rel=3e-4 if name == "viscosity" else 5e-5), name
    assert result["conductivity"] == approx([5.5e-5], rel=0.01)


def test_the_kcl_standards(bundled):
    gaps = validate_solutions.kcl(bundled)["gap"].abs().to_numpy().reshape(3, 3)
    assert gaps[:, 1:].max() < 1
    assert gaps[:, 0].max() < 3.5
    result = bundled.solution({"KCl": 0.01})
    assert result["transport_number[K+]"] == approx([0.490], abs=0.003)
    assert result["debye_length"] == approx([30.4], rel=2e-3)


def test_seawater_agrees_with_teos_10(bundled):
    gaps = validate_solutions.seawater(bundled).assign(gap=lambda points: points["gap"].abs())
    worst = gaps.groupby("property")["gap"].max()
    limits = {"density": 0.1, "heat_capacity": 0.6, "conductivity": 3, "freezing_point": 0.006}
    for name, limit in limits.items():
        assert worst[name] < limit, name
    # IAPWS-08
    assert bundled.solution(salinity=35)["boiling_point"] - 373.124 == approx([0.5285], abs=0.01)


def test_the_activity_of_ice_agrees_with_teos_10():
    ln_ice = colligative.ln_activity_of_ice(273.15 - np.array([5, 10, 20]))
    assert ln_ice == approx([-0.04854, -0.09723, -0.19480], abs=3e-4)


def test_the_medians_against_the_handbook(bundled, reference):
    points = validate_solutions.crc(bundled, reference("crc_conductivity_20C.csv").parent)
    points = points.query("property != 'freezing_point' or measured <= 5")
    medians = points["gap"].abs().groupby(points["property"]).median()
    limits = {"density": 0.05, "viscosity": 1, "conductivity": 3, "freezing_point": 0.05}
    for name, limit in limits.items():
        assert medians[name] < limit, name


def test_a_weak_acid_conducts_by_its_ions(bundled):
    # Ostwald's dilution law, with pKa = 4.756 and 390.7 S cm2/mol
    result = bundled.solution({"CH3COOH": "10mM"})
    assert result["conductivity"] == approx([0.162], rel=0.02)
    assert result["ionic_strength"] == approx([4.2e-4], rel=0.02)
    assert 273.15 - result["freezing_point"] == approx([1.86 * 0.01042], rel=0.01)


def test_a_two_two_salt_is_corrected_alone_and_flagged_in_a_mixture(bundled):
    alone = bundled.solution({"MgSO4": "10wt%"}, [293.15, 333.15])
    assert alone["conductivity"][0] == approx(42.7, rel=0.04)
    assert alone["in_range[conductivity]"].tolist() == [True, False]
    assert (
        bundled.solution({"MgSO4": 0.05, "NaCl": 0.01})["in_range[conductivity]"].tolist()[0]
        is False
    )


@pytest.mark.parametrize(("salt", "below", "above"), [("KCl", 3, 3.6), ("Na2SO4", 0.25, 0.4)])
def test_freezing_past_the_eutectic_is_flagged(bundled, salt, below, above):
    result = bundled.solution({salt: [below, above]})
    assert result["in_range[freezing_point]"].tolist() == [True, False]
    assert any("eutectic" in warning for warning in result.warnings)


def test_what_is_not_known_is_empty_and_the_rest_is_given(bundled):
    result = bundled.solution({"urea": "0.3M"})
    assert np.isnan(result["viscosity"][0])
    assert result["in_range[viscosity]"][0] is None
    assert "No viscosity: no fit is stored for Urea." in result.warnings
    assert result["mass_concentration"] == approx([0.3 * 60.056], rel=1e-4)
    assert 273.15 - result["freezing_point"] == approx(1.86 * result["molality"], rel=0.005)


def test_an_acid_beside_a_base_conducts_as_its_salt_but_has_no_fitted_density(bundled):
    mixed, salt = bundled.solution({"HCl": 0.1, "NaOH": 0.1}), bundled.solution({"NaCl": 0.1})
    assert mixed["conductivity"] == approx(salt["conductivity"], rel=0.01)
    assert mixed["in_range[density]"].tolist()[0] is False


def test_a_volatile_solute_gives_no_boiling_point(bundled):
    result = bundled.solution({"ethanol": "10wt%"})
    assert np.isnan(result["boiling_point"][0])
    assert result["in_range[vapor_pressure]"].tolist()[0] is False


def test_a_point_does_not_depend_on_the_others(bundled):
    together = bundled.solution({"NaCl": [[0], [2]], "KCl": 0.1}, [283.15, 313.15])
    alone = bundled.solution({"NaCl": 2, "KCl": 0.1}, 313.15)
    for name in ("density", "viscosity", "conductivity", "freezing_point", "boiling_point"):
        assert together[name][1, 1] == approx(alone[name][0], rel=1e-8), name


def test_unbalanced_ions_are_not_made_up_by_hydroxide(bundled):
    even, odd = (bundled.solution({"Na+": na, "HCO3-": 0.01}) for na in (0.01, 0.0105))
    assert odd["conductivity"] == approx(even["conductivity"], rel=0.03)
    assert bundled.solution({"Na+": 0.5, "Cl-": 0.2})["in_range"].tolist()[0] is False


@pytest.mark.parametrize("name", ["urea", "glycerol", "ethanol", "sucrose", "glucose", "Tris"])
def test_neutral_solutes_are_known_by_name(bundled, name):
    assert 1 < bundled.solution({name: "1M"})["molality"][0] < 1.3
    assert bundled.speciate({name: "0.1M"})["water_activity"] == approx(0.9982, abs=1e-4)


def test_a_strict_connection_refuses_what_is_out_of_range(db):
    with ionsdb.connect(db.path, strict=True) as strict, pytest.raises(ionsdb.RangeError):
        strict.solution({"KCl": 4})


def test_the_command(cli, tmp_path):
    printed = cli("solution", "NaCl=0:2:3", "--format", "json", "--plot", "brine.png")
    assert json.loads(printed.out)["units"]["heat_capacity"] == "kJ/(kg K)"
    assert (tmp_path / "brine.png").exists()


def test_no_conductivity_in_range_is_over_5_percent_from_the_handbook(bundled, reference):
    points = validate_solutions.crc(bundled, reference("crc_conductivity_20C.csv").parent)
    points = points.query("property == 'conductivity' and inside and percent >= 1")
    assert len(points) > 150
    assert points["gap"].abs().max() < 5


@pytest.mark.parametrize(("salt", "measured"), [("NaHCO3", 15.0), ("NaOH", 93.1)])
def test_the_range_of_a_conductivity_ends_where_it_fails(bundled, salt, measured):
    result = bundled.solution({salt: ["2wt%", "5wt%"]}, 293.15)
    assert result["conductivity"][0] == approx(measured, rel=0.04)
    assert result["in_range[conductivity]"].tolist() == [True, False]


def test_ordinary_seawater_is_in_range_without_a_warning(bundled):
    result = bundled.solution(salinity=35, temperature=[273.15, 283.15, 298.15])
    assert result["in_range"].all()
    assert result.warnings == []
    assert result["density"][1] == approx(1.026954, rel=5e-4)  # TEOS-10
    assert result["freezing_depression"] == approx(1.921, abs=0.006)


def test_much_of_a_salt_is_still_flagged_outside_the_temperatures_of_its_fit(bundled):
    result = bundled.solution({"CaCl2": ["0.5wt%", "20wt%"]}, 278.15)
    assert result["in_range[density]"].tolist() == [True, False]


def test_far_beyond_a_fit_nothing_is_given(bundled):
    result = bundled.solution({"H2SO4": ["50wt%", "98wt%"]}, 293.15)
    assert result["density"][0] == approx(1.3951, rel=3e-3)
    for name in ("density", "viscosity", "osmolality", "vapor_pressure"):
        assert np.isfinite(result[name]).tolist() == [True, False], name
    assert result["in_range"].tolist()[1] is False


def test_commercial_caustic_soda_is_not_called_supersaturated(bundled):
    warnings = " ".join(bundled.solution({"NaOH": "50wt%"}, 293.15).warnings)
    assert "supersaturated" not in warnings
    assert bundled.solubility("NaOH", temperature=293.15)["in_range"][0] is None
    assert not bundled.solubility("NaOH", temperature=323.15).warnings


def test_a_viscosity_that_does_not_tend_to_that_of_water_is_flagged(bundled):
    """The fit is 14 % above water at any dilution; the handbook has 1 % at 0.5 wt%."""
    result = bundled.solution({"KHCO3": ["0.1wt%", "0.5wt%", "4wt%"]})
    assert set(result["in_range[viscosity]"]) == {False}

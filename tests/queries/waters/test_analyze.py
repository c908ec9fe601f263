import numpy as np
import pandas as pd
import pytest

import ionsdb
from ionsdb import FileError, InputError, RangeError, UsageError
from ionsdb.formats.display import piper
from ionsdb.formats.sheets import samples
from tools import validate_waters as validation

SEA = validation.SEAWATER
# The river of Nordstrom et al. (1979), in mg/kg.
RIVER = {"T": 9.5, "pH": 8.01, "Na": 12, "K": 1.4, "Ca": 12.2, "Mg": 7.5, "Cl": 9.9, "SO4": 7.7}
RIVER |= {"HCO3": 75.2}
ACID = RIVER | {"pH": 3.5, "Ca": 400, "SO4": 1100, "HCO3": 0}
SODA = RIVER | {"T": 35, "pH": 9.8, "Na": 900, "Cl": 400, "HCO3": 1700}
INDICES = list(validation.PHASES)


def analyze(db, *waters, **options):
    return db.analyze(pd.DataFrame(waters), unit="mg/kg", **options)


def test_the_river(bundled):
    """PHREEQC 3.8.6 with wateq4f.dat, and McCleskey's equation on its species."""
    river = bundled.analyze(RIVER, unit="mg/kg")
    indices = [river[name][0] for name in INDICES]
    assert indices == pytest.approx([-0.6297, -3.2374, -3.2185], abs=1e-3)
    assert river["total_carbon"][0] == pytest.approx(1.2587e-3, rel=3e-4)
    cations, anions = 1.7838, 1.6720  # meq/kg, by hand
    balance = 100 * (cations - anions) / (cations + anions)
    assert river["charge_balance"][0] == pytest.approx(balance, abs=0.01)
    assert river["conductivity"][0] == pytest.approx(0.1202, rel=2e-3)
    assert river["tds"][0] == pytest.approx(125.9, rel=1e-3)
    assert river["hardness"][0] == pytest.approx(2.497 * 12.2 + 4.118 * 7.5, rel=1e-3)
    assert river["quality"][0] is None
    warm = analyze(bundled, RIVER | {"T": 25})
    assert river["conductivity_25"] == pytest.approx(warm["conductivity"], rel=1e-5)


def test_seawater_is_a_brine_with_the_conductivity_of_pss78(bundled):
    sea = analyze(bundled, SEA)
    assert sea["parameter_set"][0] == "usgs-pitzer"
    assert sea["conductivity"][0] == pytest.approx(53.071, rel=0.015)


@pytest.mark.parametrize(
    ("name", "database"), [("minteq", "minteq.v4.dat"), ("usgs-pitzer", "pitzer.dat")]
)
def test_against_phreeqc(bundled, name, database):
    gaps = validation.differences(bundled, pd.DataFrame([RIVER, SEA, ACID, SODA]), name, database)
    assert gaps[INDICES].max(axis=None) < 0.002


def test_the_public_analyses(bundled, reference):
    file = reference(validation.FILE)
    gaps = validation.differences(bundled, validation.analyses(file), "minteq", "minteq.v4.dat")
    assert gaps[INDICES].max(axis=None) < 0.001
    assert np.median(abs(validation.conductivity_errors(bundled, file))) < 4


def test_no_sample_depends_on_another(bundled, monkeypatch):
    monkeypatch.setattr(samples, "CHUNK", 3)
    waters = [RIVER, SEA | {"NO3": 30}, ACID | {"Al": 20, "F": 14}, SODA, RIVER | {"pH": None}]
    together = analyze(bundled, *waters)
    for row, water in enumerate(waters):
        alone = analyze(bundled, water)
        for name in (*INDICES, "ionic_strength", "conductivity_25", "tds"):
            assert together[name][row] == pytest.approx(alone[name][0], rel=1e-6, nan_ok=True)
    assert together["parameter_set"][1] == "usgs-pitzer"
    assert "NO3- is not in the set" in together["quality"][1]


def test_strong_complexes_agree_with_the_general_solver(bundled):
    totals = {"Al+3": 1e-3, "F-": 3e-3, "Fe+3": 1e-4, "PO4-3": 1e-4, "Ca+2": 1e-3, "SO4-2": 1e-3}
    water = bundled.analyze(totals | {"pH": 6}, unit="mol/kg")
    general = bundled.speciate(totals, 6, parameter_set=water["parameter_set"][0])
    for mineral in ("Gibbsite", "Fluorite", "Ferrihydrite", "Hydroxylapatite"):
        expected = general["saturation_index"][mineral]
        assert water[f"si[{mineral}]"][0] == pytest.approx(expected, abs=1e-5)


def test_without_a_ph_it_gives_what_it_can(bundled):
    result = analyze(bundled, RIVER, RIVER | {"pH": None})
    assert np.isnan([result[name][1] for name in ("si[Calcite]", "log_pco2", "total_carbon")]).all()
    assert result["si[Gypsum]"][1] == pytest.approx(result["si[Gypsum]"][0], abs=0.005)
    assert "no pH" in result["quality"][1]


def test_bad_rows_are_marked(bundled):
    changes = [{}, {"pH": 74}, {"pH": 12}, {"Na": "x"}, {"Cl": 2e6}, {"Na": 40}]
    result = analyze(bundled, *(RIVER | change for change in changes))
    assert [error is None for error in result["error"]] == [True, *[False] * 4, True]
    assert "exceed the alkalinity" in result["error"][2]
    assert np.isnan(result["tds"][1:5]).all()
    assert "out of balance" in result["quality"][5]
    assert "in 1 of the samples" in " ".join(result.warnings)


def test_alkalinity_in_any_form(bundled):
    ions = {name: value for name, value in RIVER.items() if name != "HCO3"}
    expected = analyze(bundled, RIVER)["si[Calcite]"]
    for given in ({"Alk as CaCO3": 61.68}, {"HCO3": 65.03, "CO3": 5}, {"DIC": 15.117}):
        assert analyze(bundled, ions | given)["si[Calcite]"] == pytest.approx(expected, abs=5e-4)
    with pytest.raises(FileError, match="as CaCO3 or as HCO3"):
        analyze(bundled, ions | {"Alkalinity": 60})


def test_the_measured_conductivity_is_compared_at_its_temperature(bundled):
    at_20 = analyze(bundled, RIVER | {"T": 20})["conductivity"][0]
    result = analyze(bundled, RIVER | {"EC at 20 C (mS/m)": 100 * at_20}, RIVER | {"EC": 500})
    assert result["conductivity_deviation"][0] == pytest.approx(0, abs=1e-3)
    assert "measured conductivity differ" in result["quality"][1]


def test_minerals_are_chosen(bundled):
    result = analyze(bundled, RIVER, minerals=["magnesite"])
    assert [name for name in result.columns if name.startswith("si[")] == ["si[Magnesite]"]
    with pytest.raises(InputError, match="Barite cannot form"):
        analyze(bundled, RIVER, minerals=["Barite"])


def test_a_named_set_is_flagged_beyond_its_range(bundled):
    assert analyze(bundled, SEA, parameter_set="minteq")["in_range"].tolist()[0] is False
    with ionsdb.connect(bundled.path, strict=True) as strict, pytest.raises(RangeError):
        analyze(strict, SEA, parameter_set="minteq")


def test_a_trace_leaves_the_major_ions_in_range(bundled):
    result = analyze(bundled, RIVER | {"Fe": 0.02, "Cl": 12}, RIVER | {"Al": 0.01, "pH": 6})
    assert list(result["in_range"]) == [True, True]
    assert result["si[Calcite]"][0] == pytest.approx(-0.6297, abs=5e-3)
    assert "some traces are extrapolated" in result["quality"][1]


@pytest.mark.parametrize(
    ("water", "options", "in_range", "cause"),
    [
        (SEA, {"parameter_set": "minteq"}, False, "ionic strength 0 to 0.5"),
        (ACID | {"Al": 200, "SO4": 2200}, {}, False, "AlSO4+"),
        (ACID | {"Fe": 200, "Cl": 250}, {}, None, "no complex is stored for Fe+2 with Cl-"),
    ],
)
def test_quality_names_why_a_sample_is_not_in_range(bundled, water, options, in_range, cause):
    result = analyze(bundled, water, **options)
    assert result["in_range"].tolist()[0] is in_range
    assert cause in result["quality"][0]


def test_a_ph_that_contradicts_the_alkalinity_gives_no_numbers(bundled):
    result = analyze(bundled, RIVER, RIVER | {"pH": 0})
    assert np.isnan([result[name][1] for name in ("log_pco2", "total_carbon")]).all()
    assert "100 atm of CO2" in result["error"][1]


def test_the_piper_diagram(bundled):
    """Calcium chloride lies at the outer corners of the triangles, and at the diamond's top."""
    figure = bundled.analyze({"Ca": 40, "Cl": 71}).plot()
    points = figure.axes[0].lines[-1].get_xydata()
    right = piper.anion_point(0, 1)[0]
    assert points == pytest.approx(np.array([[0, 0], [right, 0], [right / 2, right * 3**0.5 / 2]]))


def test_speciate_takes_and_reports_alkalinity(bundled):
    names = {"Na": "Na+", "K": "K+", "Ca": "Ca+2", "Mg": "Mg+2", "Cl": "Cl-", "SO4": "SO4-2"}
    ions = {ion: f"{RIVER[name]} mg/kg" for name, ion in names.items()}
    river = bundled.speciate(ions, 8.01, alkalinity="75.2 mg/kg as HCO3", temperature=282.65)
    assert river["total_carbon"] == pytest.approx(1.2587e-3, rel=3e-4)
    assert river["saturation_index"]["Calcite"] == pytest.approx(-0.6297, abs=1e-3)
    gas = {"CO2(g)": 10**-3.2185}
    aerated = bundled.speciate(ions, alkalinity=river["alkalinity"], gases=gas, temperature=282.65)
    assert aerated["pH"] == pytest.approx(8.01, abs=1e-3)
    assert bundled.speciate({"Na2CO3": 0.01})["alkalinity"] == pytest.approx(0.02)
    with pytest.raises(UsageError, match="two of"):
        bundled.speciate(ions, 8, alkalinity=1e-3, gases=gas)
    with pytest.raises(InputError, match="as CaCO3"):
        bundled.speciate(ions, 8, alkalinity="60 mg/L")

"""Sheets as laboratories and portals write them, through both commands that read them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ionsdb import FileError
from ionsdb.formats.sheets.analytes import read_header

SHEETS = Path(__file__).parent / "files"


@pytest.fixture(params=["analyze", "mixture_file"])
def compute(request, bundled):
    def run(file, **options):
        result = getattr(bundled, request.param)(file, **{"unit": "mg/L"} | options)
        return result if request.param == "analyze" else list(result)[-1]

    return run


@pytest.mark.parametrize(
    ("header", "reading"),
    [
        ("Mg_mgL", "Mg+2, mg/L"),
        ("Mg (mg Mg/L)", "Mg+2, mg/L"),
        ("Ca.mg.L.", "Ca+2, mg/L"),
        ("Ca2+_diss", "Ca+2"),
        ("SO₄²⁻ [meq/l]", "SO4-2, meq/L"),
        ("Calcium, water, filtered, milligrams per liter", "Ca+2, mg/L"),
        ("Nitrate (mg/L as N)", "NO3-, mg/L as N"),
        ("Ammonia (mg N/L)", "NH4+, mg/L as N"),
        ("SO4-S (mg/L)", "SO4-2, mg/L as S"),
        ("Silica (ppm)", "H4SiO4, ppm as SiO2"),
        ("Na + K", "Na+ (the sum is taken as Na+)"),
        ("U (ppb)", "UO2+2, ppb as U (valence assumed)"),
        ("Th (µg/L)", "Th+4, ug/L"),
        ("Alkalinity, Total (mg/L as CaCO3)", "alkalinity, mg/L as CaCO3"),
        ("WaterTempF", "temperature, F"),
        ("Specific conductance (uS/cm @25C)", "conductivity, uS/cm"),
        ("pH (std units)", "pH"),
        *((name, "None") for name in ("TH", "Th", "TH (mg/L)", "TDS", "SM", "DO", "SI", "No")),
        *((name, "None") for name in ("U", "Na/K", "Na%", "Hardness", "Air temp", "Chlorine")),
    ],
)
def test_headers(bundled, header, reading):
    assert str(read_header(header, bundled._context.names)) == reading


@pytest.mark.parametrize(
    ("name", "strength"),
    [
        ("alkalinity_dropped", 0.0115),
        ("hardness_read_as_thorium", 0.0115),
        ("below_detection", 0.013),
        ("units_row_lost", 0.00011),
        ("bare_iron", 0.005),
        ("underscore_units", 0.005),
        ("long_format", 0.005),
    ],
)
def test_sheets_that_were_misread(bundled, name, strength):
    (result,) = bundled.mixture_file(SHEETS / f"{name}.csv", unit="mg/L")
    assert result["ionic_strength"] == pytest.approx(strength, rel=0.005)
    paired = bundled.analyze(SHEETS / f"{name}.csv")["ionic_strength"]
    assert paired == pytest.approx(strength, rel=0.06)


def test_one_row_changes_no_other(bundled):
    (result,) = bundled.mixture_file(SHEETS / "one_row_changes_all.csv")
    assert result["gamma[CaSO4]"][:2] == pytest.approx([0.330, 0.106], abs=5e-4)


@pytest.mark.parametrize(
    "sheet",
    [
        "id,Sodium (meq/L),Ca (mg/L as CaCO3),Cl (mmol/L),NO3-N,\nA,2,100.09,3,14.007,\n",
        "id;Na+K;Ca_diss;Ca_tot;Cl;NO3\nA;45,98;40,08;55;106,35;62,005\nMean;46;40;55;106;62\n",
        "id,Na,Ca,Cl,NO3\n-,mg/L,mg Ca/L,g/L,mg N/L\nA,45980 ug/L,40.08,0.10635,14.007\n",
        "Parameter,Unit,A\nSodium,mg/L,45.98\nCalcium,mmol/L,1\nChloride,mg/L,106.35\n"
        "Nitrate as N,mg/L,14.007\nTurbidity,NTU,3\n",
        "ActivityIdentifier,CharacteristicName,ResultDetectionConditionText,ResultMeasureValue,"
        "ResultMeasure/MeasureUnitCode\nA,Sodium,,45.98,mg/l\nA,Calcium,,40080,ug/l\n"
        "A,Barium,Not Detected,,\nA,Chloride,,106.35,mg/l\nA,Nitrate,,14.007,mg/l as N\n",
    ],
)
def test_one_water_in_many_spellings(compute, write, sheet):
    plain = compute(write("Na,Ca,Cl,NO3\n45.98,40.08,106.35,62.005\n", "plain.csv"))
    result = compute(write(sheet))
    assert len(result) == 1
    assert result["ionic_strength"] == pytest.approx(plain["ionic_strength"], rel=1e-4)
    assert abs(result["charge_balance"][0]) < 0.01


def test_temperatures(compute, write):
    with pytest.raises(FileError, match="150 has no unit"):
        compute(SHEETS / "fahrenheit.csv")
    read = compute(SHEETS / "fahrenheit.csv", columns={"TEMP": "temperature (°F)"})
    celsius = compute(write("T (C),Na,Cl\n65.55555556,23000,35450\n"))
    assert read["ionic_strength"] == pytest.approx(celsius["ionic_strength"], rel=1e-8)
    filled = compute(SHEETS / "blank_temperature.csv", temperature=285.15)["ionic_strength"]
    assert filled[0] == pytest.approx(filled[1], rel=1e-12)


def test_specific_gravity(compute, write):
    """20 % NaCl, of which a litre weighs 1.1478 kg, is 4.278 mol/kg."""
    result = compute(write("SG,Na (g/L),Cl (g/L)\n1.1489,90.30,139.26\n"))
    assert result["ionic_strength"][0] == pytest.approx(4.278, rel=5e-4)


def test_a_well_named_like_a_statistic_is_kept(compute, write):
    assert list(compute(write("id,Na,Cl\nMax,23,35\nB,23,35\nTotal,46,70\n"))["id"]) == ["Max", "B"]


def test_the_reading_is_told_before_the_results(cli):
    run = cli("analyse", SHEETS / "hardness_read_as_thorium.csv", "--unit", "mg/L")
    assert "read: HCO3 as HCO3-, mg/L" in run.err
    assert "not used: well, TH" in run.err
    assert "quality: no temperature" in run.out


def test_a_long_csv_has_the_same_cells_as_a_short_one(cli, write):
    header, rows = "id,Na+,Cl-\n", '"=a,""b""",1e-7,1e-7\nc,x,1\n'
    tables = []
    for count in (1, 600):
        assert cli("mixture", "--file", write(header + rows * count), "-o", "out.csv").code == 0
        tables.append(pd.read_csv("out.csv"))
    pd.testing.assert_frame_equal(tables[0], tables[1][:2], rtol=1e-12)
    assert tables[1]["id"][0] == '\'=a,"b"'
    assert np.isnan(tables[1]["ionic_strength"][1])

"""What a sheet says outside its headers and results. The expected amounts are worked by hand."""

import numpy as np
import openpyxl
import pytest

from ionsdb import FileError, UsageError
from ionsdb.formats.sheets import samples
from ionsdb.formats.sheets.analytes import read_header

# 2 meq/L each of Ca, Na, Cl and SO4 make an ionic strength of 6 mmol/L.
STRENGTH = 0.006 / 0.997
HEADER, MEQ, MG = "id,Ca,Na,Cl,SO4\n", "a,2,2,2,2\n", "a,40.08,45.98,70.91,96.06\n"


@pytest.fixture
def read(bundled, write):
    def run(sheet, **options):
        file = write(sheet) if isinstance(sheet, str) else sheet
        return list(bundled.mixture_file(file, **options))[-1]

    return run


@pytest.mark.parametrize(
    "sheet",
    [
        "Table 2. Major ions (all values in meq/L)\n" + HEADER + MEQ,
        "Wells, spring 2020, in meq/L\n" + HEADER + MEQ,
        "# concentrations in meq/l\n" + HEADER + MEQ,
        HEADER + MEQ + "Note: all values in meq/L; TDS in mg/L; detection limit 5 ug/L\n",
        HEADER + "All values in meq/L,,,,\n" + MEQ,
        HEADER + ",meq/L,,,\n" + MEQ,
        HEADER + ",Concentration (meq/L),,,\n" + MEQ,
        "In mg/L, except Ca and Na in meq/L\n" + HEADER + "a,2,2,70.91,96.06\n",
        "Cations in meq/L and anions in mg/L\n" + HEADER + "a,2,2,70.91,96.06\n",
        "In mg/L; sulfate as S\n" + HEADER + "a,40.08,45.98,70.91,32.06\n",
        "All in mg/L as CaCO3\n" + HEADER + "a,100.09,100.09,100.09,100.09\n",
        ",Cations (meq/L),,Anions (mg/L),\n" + HEADER + "a,2,2,70.91,96.06\n",
        "Units,mmol/L,meq/L,mg/L,mg/L\n" + HEADER + "a,1,2,70.91,96.06\n",
        "id,mg/L,,meq/L,,,\n,Ca,Na,Ca,Na,Cl,SO4\na,40.08,45.98,2,2,2,2\n",
        "id,Ca,Na,Cl,SO4,Units\na,2,2,2,2,meq/L\nb,40.08,45.98,70.91,96.06,mg/L\n",
        "id,Ca,Ca_unit,Na,Na_unit,Cl (mM),SO4 (mM)\na,1,mmol/L,45980,ug/L,2,1\n",
        "id,Ca,unit,Na,unit,Cl (mM),SO4 (mM)\na,1,mmol/L,45980,ug/L,2,1\n",
        "Ion (meq/L),a\nCa,2\nNa,2\nCl,2\nSO4,2\n",
        "Parameter,a,b\nCations (meq/L),,\nCa,2,2\nNa,2,2\nAnions (mM),,\nCl,2,2\nSO4,1,1\n",
        "id,analyte,Result (meq/L)\na,Ca,2\na,Na,2\na,Cl,2\na,SO4,2\n",
        "In meq/L\nid,analyte,result\na,Ca,2\na,Na,2\na,Cl,2\na,SO4,2\n",
        "```\nid,Ca,Na,Cl,SO4,Units\na,2,2,2,2,meq/L\n```\n",
        "Ca (M),Na (M),Cl (M),SO4 (M)\n1e-3,2e-3,2e-3,1e-3\n",
    ],
)
def test_a_unit_is_found_wherever_it_is_stated(read, sheet):
    result = read(sheet)
    assert result["bad_rows"] == 0
    assert result["ionic_strength"] == pytest.approx(STRENGTH, rel=1e-3)


def test_a_merged_unit_holds_as_far_as_it_is_merged(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["In mg/L"], ["Ca", "Na", "Cl", "SO4"], ["meq/L"], [2, 2, 2, 96.06]):
        book.active.append(row)
    book.active.merge_cells("A3:C3")
    book.save(tmp_path / "merged.xlsx")
    assert read(tmp_path / "merged.xlsx")["ionic_strength"] == pytest.approx(STRENGTH, rel=1e-3)


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("Values in mg/L or meq/L\n" + HEADER + MEQ, "leaves open"),
        ("Major ions in mg/L, trace metals in ug/L\nid,Na,Cl,Fe\na,23,35,100\n", "leaves open"),
        (HEADER + MG + "In meq/L,,,,\n" + MEQ, "row 3 names the unit meq/L"),
        ("id,Ca (meq/L),Na,Cl,SO4\n" + MEQ, "no unit for Na"),
        ("analyte,result\nTurbidity,3\n", "not used: Turbidity"),
        ("id,Na,flag,Cl\na,23,<,35\n", "may be those of"),
    ],
)
def test_what_is_ambiguous_is_refused(bundled, write, sheet, cause):
    with pytest.raises(FileError, match=cause):
        bundled.analyze(write(sheet))


def test_a_unit_below_a_long_sheet_is_not_passed_over(bundled, write):
    with pytest.raises(FileError, match="names the unit meq/L"):
        bundled.analyze(write(HEADER + MEQ * (samples.CHUNK - 1) + "Note: in meq/L\n"))


def test_the_option_comes_before_a_title(read):
    result = read("In meq/L\n" + HEADER + MG, unit="mg/L")
    assert result["ionic_strength"] == pytest.approx(STRENGTH, rel=1e-3)
    assert "--unit is used, though row 1 says meq/L." in result.warnings


@pytest.mark.parametrize(
    "sheet",
    [
        "id,Na,Cl,SO4_flag,SO4\na,2,2,<,9\n",
        "id,Sulfate Qualifier,Na,Cl,SO4\na,UJ,2,2,9\n",
        "id,Na,Cl,SO4,SO4_cens\na,2,2,9,TRUE\n",
        "id,Na,Cl,SO4,SO4 detected\na,2,2,9,N\n",
        "id,Na,Q,Cl,Q,SO4,Q\na,2,J,2,,9,U\n",
        "id,,Na,,Cl,,SO4\na,,2,,2,<,9\n",
        "id,analyte,result,detect_flag\na,Na,2,Y\na,Cl,2,Y\na,SO4,9,N\n",
        "Analyte,a,Q,b,Q\nNa,2,,2,\nCl,2,,2,J\nSO4,9,U,0,\n",
        "id,Na,Cl,SO4\nDetection limit,1,1,1\na,2,2,-9999\nWHO guideline,9,9,9\nLOQ,1,1,1\n",
        "id,Na,Cl,SO4\na,2,2,-0.01\n",
        "no,site,Na,Cl\n1,Reporting limit,1,1\n2,a,2,2\n",
        "id,SO4,Na,Cl\nCity Limits,below detection limit,2,2\n",
        "id,Na,Cl,Ca error (mg/L),Cl (kg/d),SO4 load (g/s)\na,2,2,9,9,9\n",
        "id,Na,Cl,SO4\n,mmol/L,mmol/L,kg/d\na,2,2,9\n",
    ],
)
def test_what_is_no_measurement_does_not_count(read, sheet):
    result = read(sheet, unit="mmol/L")
    assert result["bad_rows"] == 0
    assert result["ionic_strength"] == pytest.approx(0.002 / 0.997, rel=1e-3)


def test_a_lower_limit_or_a_large_negative_amount_spoils_its_row(read):
    result = read("id,Na,Cl,Cl_flag\na,2,2,>\nb,2,-2,\nc,2,2,\n", unit="mmol/L")
    assert [error is None for error in result["error"]] == [False, False, True]


@pytest.mark.parametrize(
    ("sheet", "millimolal"),
    [
        ("Fe total,Fe(III),Cl\n3,1,7\n", 12),
        ("Fe,Fe(II),Cl\n3,2,7\n", 12),
        ("Fe,Fe(II),Fe(III),Cl\n3,2,1,7\n", 12),
        ("NO3+NO2,NO2-N,Na\n3,1,3\n", 3),
        ("Na+K,K,Cl\n3,1,3\n", 3),
        ("Na+K,Na,Cl\n3,2,3\n", 3),
        ("Alkalinity,CO3,OH,Na\n5,1,1,5\n", 6),
    ],
)
def test_a_total_and_its_part_count_once(read, sheet, millimolal):
    result = read(sheet, unit="mmol/kg", model="davies")
    assert result["ionic_strength"] == pytest.approx(millimolal / 1000)
    assert result["charge_balance"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("header", "reading"),
    [
        ("Sulfate as SO4 - Turbidimetric (mg/L)", "SO4-2, mg/L as SO4"),
        ("Chloride by IC (mg/L)", "Cl-, mg/L"),
        ("Ca ICP-OES (mg/L)", "Ca+2, mg/L"),
        ("Nitrate by discrete analyser as N", "NO3-, N"),
        ("Alkalinity to pH 4.5 as CaCO3 (mg/L)", "alkalinity, mg/L as CaCO3"),
        ("Alkalinity to pH 8.3 as CaCO3 (mg/L)", "None"),
        ("P-Alkalinity (mg/L as CaCO3)", "None"),
        ("M-Alkalinity (mg/L as CaCO3)", "alkalinity, mg/L as CaCO3"),
        ("Gran Alk (ueq/L)", "alkalinity, ueq/L"),
        (
            "Alkalinity, water, filtered, inflection-point titration method (incremental titration "
            "method), field, milligrams per liter as calcium carbonate",
            "alkalinity, mg/L as CaCO3",
        ),
        ("Ammoniacal Nitrogen as N (mg/L)", "NH4+, mg/L as N"),
        ("Mg Hardness (mg/L)", "Mg+2, mg/L as CaCO3"),
        ("Ca hardness (°dH)", "None"),
        ("As(III) (ug/L)", "H3AsO3, ug/L as As"),
        ("Säurekapazität bis pH 4,3 [mmol/l]", "alkalinity, mmol/L"),
        ("Leitfähigkeit bei 25 °C [µS/cm]", "conductivity, uS/cm"),
        ("Hydrogénocarbonates (mg/L)", "HCO3-, mg/L"),
        ("Cloruros (mg/l)", "Cl-, mg/L"),
    ],
)
def test_headers_with_more_words(bundled, header, reading):
    assert str(read_header(header, bundled._context.names)) == reading


def test_map_in_a_turned_sheet(read):
    sheet = "Analyte,Unit,a,QC\nSoda,meq/L,2,1\nCl,meq/L,2,1\nSO4,meq/L,9,1\n"
    result = read(sheet, columns={"Soda": "Na", "SO4": "ignore", "QC": "ignore"})
    assert result["ionic_strength"] == pytest.approx([0.002 / 0.997], rel=1e-3)
    with pytest.raises(FileError, match="no column 'Sofa'"):
        read(sheet, columns={"Sofa": "Na"})
    with pytest.raises(UsageError, match="not a known column"):
        read(sheet, columns={"Soda": "nonsense"})


def test_a_renamed_column_keeps_its_unit(read):
    result = read("Soda (meq/L),Cl (meq/L)\n2,2\n", columns={"Soda (meq/L)": "Na"})
    assert result["ionic_strength"] == pytest.approx([0.002 / 0.997], rel=1e-3)


def test_a_negative_alkalinity_is_the_acid_that_the_ph_shows(bundled):
    water = {"pH": 4, "Na": 100, "Cl": 200, "Gran Alk": -100}
    result = bundled.analyze(water, unit="ueq/L")
    assert abs(result["charge_balance"][0]) < 1
    assert np.isnan(result["log_pco2"][0])
    assert "Gran Alk is negative" in result["quality"][0]


def test_a_list_of_amounts_is_answered_with_the_form_of_a_range(cli):
    assert "NaCl=1wt%:10wt%:4" in cli("solution", "NaCl=1,5,10wt%").err


@pytest.mark.parametrize("odd", ["2e0", "2.", "+2", "02"])
def test_a_long_column_is_read_as_a_short_one(read, odd):
    result = read("Na,Cl\n" + "2,2.0\n" * 1200 + f"{odd},2\n", unit="mmol/kg")
    assert result["ionic_strength"] == pytest.approx(0.002)

"""A ThermoML value is stored only if it is of known salts in water, and means what ours do."""

import json
from pathlib import Path

import pytest

from ionsdb import FileError

FILES = Path(__file__).parent / "files"
NACL = "<sCommonName>sodium chloride</sCommonName><sFormulaMolec>ClNa</sFormulaMolec>"
OF_SALT = "</PropertyGroup><RegNum><nOrgNum>2"
OF_WATER = "</PropertyGroup><RegNum><nOrgNum>1"
SPREAD = "<nCombStdUncertValue>0.002</nCombStdUncertValue>"
DIRECT = "Direct value, X</ePresentation>"


@pytest.fixture
def edited(write):
    def edit(*changes, file="std.xml"):
        text = (FILES / file).read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        return write(text, "record.xml")

    return edit


def compound(name, formula):
    return NACL, f"<sCommonName>{name}</sCommonName><sFormulaMolec>{formula}</sFormulaMolec>"


def read(db, file, **options):
    report = db.import_file(file, dry_run=True, **options)
    return [(row["subject"], row["value"]) for row in report.to_dict()["rows"]], report["left_out"]


def test_the_option_selects_a_salt(bundled):
    assert read(bundled, FILES / "several.xml")[0] == [("NaCl", 0.936), ("KCl", 0.898)]
    assert read(bundled, FILES / "several.xml", electrolyte="KCl") == (
        [("KCl", 0.898)],
        {"values of NaCl, as KCl was chosen": 1},
    )
    with pytest.raises(FileError, match="no values of LiCl, only of sodium chloride"):
        read(bundled, FILES / "several.xml", electrolyte="LiCl")


@pytest.mark.parametrize("options", [{}, {"electrolyte": "NaCl"}])
def test_a_sugar_is_no_salt(bundled, options):
    rows, left_out = read(bundled, FILES / "sugar.xml", **options)
    assert rows == [("NaCl", 0.936)]
    assert left_out == {"values of sucrose (C12H22O11), whose ions are not known": 1}


def test_the_option_names_an_unknown_salt_only_if_the_formula_agrees(bundled):
    rows, _ = read(bundled, FILES / "isomer.xml", electrolyte="C4H9NH3+ Cl-")
    assert rows == [("C4H9NH3Cl", 0.88)]
    with pytest.raises(FileError, match="no values of KCl"):
        read(bundled, FILES / "sugar.xml", electrolyte="KCl")


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("butylammonium chloride", "C4H12ClN"),
        ("thiourea", "CH4N2S"),
        ("benzyl chloride", "C7H7Cl"),
        ("sodium chloride", "ClK"),
        ("C4H12NCl", "C4H12ClN"),
        ("", "C4H12ClN"),
    ],
)
def test_a_sum_formula_identifies_nothing(bundled, edited, name, formula):
    with pytest.raises(FileError, match=r"row 15: the ions of .* are not known.*--electrolyte"):
        read(bundled, edited(compound(name, formula)))


@pytest.mark.parametrize(
    ("name", "formula", "salt"),
    [
        ("tetramethylammonium chloride", "C4H12ClN", "(CH3)4NCl"),
        ("tetra-n-butylammonium bromide", "C16H36BrN", "(C4H9)4NBr"),
        ("ammonium thiocyanate", "CH4N2S", "NH4SCN"),
        ("disodium sulfate", "Na2O4S", "Na2SO4"),
        ("sodium acetate", "C2H3NaO2", "NaCH3COO"),
    ],
)
def test_known_salts(bundled, edited, name, formula, salt):
    assert read(bundled, edited(compound(name, formula)))[0] == [(salt, 0.936)]


def test_an_isomer_does_not_join_a_salt_that_an_earlier_record_made(db, edited):
    first = compound("1-pentyl-3-methylimidazolium chloride", "C9H17ClN2")
    assert db.import_file(edited(first))["added"] == 1
    assert db.import_file(edited(first))["skipped"] == 1
    with pytest.raises(FileError, match="are not known"):
        db.import_file(edited(compound("1-butyl-2,3-dimethylimidazolium chloride", "C9H17ClN2")))


@pytest.mark.parametrize(
    ("file", "reason"),
    [("water", "not of the salt"), ("pressure", "raised pressure"), ("molar", "standard state")],
)
def test_other_meanings_are_left_out(bundled, file, reason):
    rows, left_out = read(bundled, FILES / f"{file}.xml")
    assert not rows
    assert [count for why, count in left_out.items() if reason in why] == [1]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("</VariableType><RegNum><nOrgNum>2", "</VariableType><RegNum><nOrgNum>1", "molality"),
        ("Molality, mol/kg", "Mass fraction", "molality"),
        ("<ePropPhase>Liquid", "<ePropPhase>Gas", "phase"),
        (DIRECT, "Ratio with the reference state, X/X(REF)</ePresentation>", "ratio"),
        ("Pressure, kPa", "Partial pressure, kPa", "also depend"),
        ("Temperature, K", "Upper temperature, K", "without a temperature"),
        ("<sCommonName>water", "<sCommonName>heavy water", "one salt in water"),
        ("<nPropValue>0.936</nPropValue>", "<PropLimit/>", "limits"),
        ("Osmotic coefficient", "(Relative) activity", "not of water"),
    ],
)
def test_other_conditions_are_left_out(bundled, edited, old, new, reason):
    rows, left_out = read(bundled, edited((old, new)))
    assert not rows
    assert reason in next(iter(left_out))


@pytest.mark.parametrize(
    "changes",
    [
        [(OF_SALT, OF_WATER)],
        [(OF_SALT, OF_WATER), ("Osmotic coefficient", "(Relative) activity")],
        [("298.15", "473.15"), ("101.325", "1555")],  # the vapour pressure of water
        [("nOrgNum", "nCASRNum")],
        [('xmlns="http://www.iupac.org/namespaces/ThermoML"', "")],
    ],
)
def test_sound_variants(bundled, edited, changes):
    assert read(bundled, edited(*changes)) == ([("NaCl", 0.936)], {})


def test_compounds_by_index(bundled):
    assert read(bundled, FILES / "index.xml") == ([("NaCl", 0.936)], {})


def stored(db, file):
    db.import_file(file)
    return db.sql("select uncertainty, uncertainty_kind, method from measurements where import_id")


ASYMMETRIC = (
    "<AsymCombStdUncert><nPositiveValue>0.001</nPositiveValue>"
    "<nNegativeValue>0.003</nNegativeValue></AsymCombStdUncert>"
)
EXPANDED = (SPREAD, "<nCombExpandUncertValue>0.004</nCombExpandUncertValue>")
COVERAGE = (
    "</eCombUncertEvalMethod>",
    "</eCombUncertEvalMethod><nCombCoverageFactor>2</nCombCoverageFactor>",
)
OTHER_ASSESSMENT = (
    DIRECT,
    DIRECT + "<CombinedUncertainty><nCombUncertAssessNum>2</nCombUncertAssessNum>"
    "<nCombUncertLevOfConfid>99</nCombUncertLevOfConfid></CombinedUncertainty>",
)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([], (0.002, "standard", "measured")),
        ([(SPREAD, ASYMMETRIC)], (0.003, "standard", "measured")),
        ([EXPANDED, COVERAGE, OTHER_ASSESSMENT], (0.004, "expanded, k = 2", "measured")),
        ([("<sMethodName>test</sMethodName>", "<Prediction/>")], (0.002, "standard", "calculated")),
    ],
)
def test_uncertainty_and_method(db, edited, changes, expected):
    (row,) = stored(db, edited(*changes)).to_dict()["rows"]
    assert tuple(row.values()) == expected


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0.936", "high", "row 15: data set 1: 'high' is not a number"),
        ("0.936", "-0.9", "row 15: .* not above zero"),
        ("<nVarValue>1.0", "<nVarValue>-1", "row 15: .* impossible"),
        ("<Component><RegNum><nOrgNum>2", "<Component><RegNum><nOrgNum>7", "row 6: .* Component"),
        ("</NumValues>", "", "well-formed.*line 16"),
    ],
)
def test_a_fault_names_its_line(bundled, edited, old, new, cause):
    with pytest.raises(FileError, match=f"record.xml: .*{cause}"):
        read(bundled, edited((old, new)))


def test_a_real_record_loses_nothing(bundled, reference):
    file = reference("thermoml_aqueous.xml")
    rows, left_out = read(bundled, file)
    assert {salt for salt, _ in rows} == {"C9H17N2Cl"}
    assert len(rows) + sum(left_out.values()) == file.read_text().count("<PropertyValue>")


KCL = (
    "<Compound><RegNum><nOrgNum>3</nOrgNum></RegNum><sCommonName>potassium chloride</sCommonName>"
    "</Compound><PureOrMixtureData><Component><RegNum><nOrgNum>3</nOrgNum></RegNum></Component>"
)
VARIABLE = "<Variable>"
LIQUID = "<PhaseID><ePhase>Liquid</ePhase></PhaseID>"


def constraint(name, value, compound):
    return VARIABLE, (
        f"<Constraint><ConstraintID><ConstraintType><eComponentComposition>{name}"
        f"</eComponentComposition></ConstraintType><RegNum><nOrgNum>{compound}</nOrgNum></RegNum>"
        f"</ConstraintID><nConstraintValue>{value}</nConstraintValue></Constraint>{VARIABLE}"
    )


def crystal(compound):
    name = f"<RegNum><nOrgNum>{compound}</nOrgNum></RegNum>"
    return LIQUID, f"{LIQUID}<PhaseID><ePhase>Crystal</ePhase>{name}</PhaseID>"


def named(name, value="0.936"):
    return [("Osmotic coefficient", name), ("0.936", value)]


WITH_KCL = ("<PureOrMixtureData>", KCL)
MIXED = [WITH_KCL, constraint("Molality, mol/kg", 2, 3)]
OF_KCL = (OF_SALT, "</PropertyGroup><RegNum><nOrgNum>3")
FREEZING = "Solid-liquid equilibrium temperature, K"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (MIXED, {"quantity": "osmotic_coefficient", "value": 0.936}),
        (
            [*MIXED, *named("Mean ionic activity coefficient", "0.64")],
            {"electrolyte": "NaCl", "concentration": 1, "others": {"KCl": 2}, "value": 0.64},
        ),
        (
            [*named("Mass density, kg/m3", "1040"), ("101.325", "10000")],
            {"quantity": "density", "value": 1.04, "uncertainty": 2e-6, "pressure": 100},
        ),
        (named("Viscosity, Pa*s", "0.00097"), {"quantity": "viscosity", "value": 0.97}),
        (named("Electrical conductivity, S/m", "8.4"), {"quantity": "conductivity", "value": 84}),
        ([*named(FREEZING, "269.8"), crystal(1)], {"value": 269.8, "temperature": None}),
        (
            [WITH_KCL, OF_KCL, crystal(3), *named("Molality, mol/kg", "4.2")],
            {"quantity": "solubility", "electrolyte": "KCl", "others": {"NaCl": 1}, "value": 4.2},
        ),
        (
            [
                ("Molality, mol/kg", "Initial molality of solute, mol/kg"),
                constraint("Final molality of solute, mol/kg", 0.5, 2),
                *named("Molar enthalpy of dilution, kJ/mol", "-0.1"),
            ],
            {"concentration": 1, "diluted_to": 0.5, "value": -0.1},
        ),
    ],
)
def test_mixtures_and_other_quantities(db, edited, changes, expected):
    db.import_file(edited(*changes))
    (point,) = db.sql("select * from measurements where import_id").to_dict()["rows"]
    point["others"] = json.loads(point["others"] or "{}")
    assert {name: point[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ([WITH_KCL], "not against the molality"),
        ([WITH_KCL, constraint("Solvent: Molality, mol/kg", 2, 3)], "counted to the solvent"),
        ([*named(FREEZING, "269.8"), crystal(2)], "not beside ice"),
        ([WITH_KCL, OF_KCL, *named("Molality, mol/kg")], "not beside the crystal"),
    ],
)
def test_mixtures_and_other_quantities_that_are_left_out(bundled, edited, changes, reason):
    rows, left_out = read(bundled, edited(*changes))
    assert not rows
    assert [count for why, count in left_out.items() if reason in why] == [1]

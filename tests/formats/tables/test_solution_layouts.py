"""Tables with one solution a row: mixtures, fractions, solubilities and isopiestic pairs."""

import csv
import json

import pytest

from ionsdb import FileError

PHI = "osmotic_coefficient"
NACL, KCL = 58.44, 74.55  # g/mol


@pytest.fixture
def stored(db, write):
    """Import a table with | between its rows, and return its points without their empty fields."""

    def run(text, **options):
        db.import_file(write(text.replace("|", "\n") + "\n"), "a", **options)
        points = db.sql("select * from measurements where import_id order by id").to_dict()["rows"]
        for point in points:
            point["others"] = json.loads(point["others"] or "{}")
        return points

    return run


def brief(point):
    return point["electrolyte"], point["concentration"], point["others"], point["value"]


def of(points, *fields):
    return [tuple(point[name] for name in fields) for point in points]


@pytest.mark.parametrize(
    "text",
    [
        "NaCl,KCl,phi|1.5,0.5,0.96",
        "m(NaCl),m(KCl),phi|1.5,0.5,0.96",
        "m_NaCl,m_KCl,φ|1.5,0.5,0.96",
        "mNaCl;mKCl;phi|1,5;0,5;0,96",
        "NaCl (mol/kg),KCl (mmol/kg),phi|1.5,500,0.96",
        "m(NaCl),m(KCl),phi|mol/kg,mmol/kg,-|1.5,500,0.96",
        "molality[NaCl],molality[KCl],osmotic_coefficient|1.5,0.5,0.96",
        "m(NaCl)/(mol kg-1),m(KCl)/(mol kg-1),1-phi|1.5,0.5,0.04",
        "salt1,m1,salt2,m2,salt3,m3,phi|NaCl,1.5,KCl,0.5,,,0.96",
        "salt,m,m(KCl),phi|NaCl,1.5,0.5,0.96",
        "salt,I,y(KCl),phi|NaCl,2,0.25,0.96",
        "I(NaCl+KCl),y_KCl,phi|2,0.25,0.96",
        "I,y(NaCl),y(KCl),phi|2,0.75,0.25,0.96",
        "salt1,salt2,m_total,y2,phi|NaCl,KCl,2,0.25,0.96",
        "Table 1. The system NaCl + KCl + H2O|I,y(KCl),phi|2,0.25,0.96",
        "I,y,m(NaCl),m(KCl),phi|2,0.25,1.5,0.5,0.96",
    ],
)
def test_ways_to_print_one_mixture(stored, text):
    (point,) = stored(text)
    assert (point["quantity"], *brief(point)) == (PHI, "NaCl", 1.5, {"KCl": 0.5}, 0.96)


@pytest.mark.parametrize(
    "text",
    [
        "m(NaCl),phi(NaCl),m(KCl),phi(KCl)|1,0.936,2,0.912",
        "m(NaCl),m(KCl),phi(NaCl),phi(KCl)|1,2,0.936,0.912",
        "m(NaCl),phi|1,0.936||m(KCl),phi|2,0.912",
    ],
)
def test_single_salts_stay_apart(stored, text):
    assert [*map(brief, stored(text))] == [("NaCl", 1, {}, 0.936), ("KCl", 2, {}, 0.912)]


def test_the_end_members_belong_to_the_series(stored):
    points = stored("NaCl,KCl,phi|1,0,0.936|0.5,0.5,0.913|-,1,0.898")
    assert [point["others"] for point in points] == [{"KCl": 0}, {"KCl": 0.5}, {"KCl": 1}]
    assert len({point["series"] for point in points}) == 1


def test_each_gamma_is_of_its_own_salt(stored):
    points = stored("m(NaCl),m(KCl),gamma[NaCl],u(gamma(NaCl)),-log gamma(KCl)|1,2,0.64,0.01,1")
    assert [*map(brief, points)] == [("NaCl", 1, {"KCl": 2}, 0.64), ("KCl", 2, {"NaCl": 1}, 0.1)]
    assert of(points, "uncertainty") == [(0.01,), (None,)]


def test_the_option_says_which_salt_an_emf_is_of(stored):
    (point,) = stored("m(NaCl),m(HCl),E (mV)|1,0.01,350", electrolyte="HCl")
    assert brief(point) == ("HCl", 0.01, {"NaCl": 1}, 0.35)


def test_a_fraction_of_the_ionic_strength_counts_the_charges(stored):
    (point,) = stored("I,y(MgCl2),phi|3,0.5,1.1", electrolyte="NaCl")
    assert brief(point) == ("NaCl", 1.5, {"MgCl2": 0.5}, 1.1)


def test_ions_and_neutral_solutes(stored):
    (point,) = stored("Na+,Cl-,sucrose,aw|1,1,0.5,0.957")
    assert not point["electrolyte"]
    assert point["others"] == {"Na+": 1, "Cl-": 1, "C12H22O11": 0.5}


@pytest.mark.parametrize(
    ("header", "cell", "quantity", "value"),
    [
        ("density", "1.036", "density", 1.036),
        ("ρ/(kg m-3)", "1036", "density", 1.036),
        ("η (Pa s)", "0.00097", "viscosity", 0.97),
        ("κ (S/m)", "8.4", "conductivity", 84),
        ("vapour pressure (Pa)", "3064", "vapor_pressure", 3.064),
        ("Tf (°C)", "-3.4", "freezing_point", 269.75),
        ("freezing point depression", "3.4", "freezing_point", 269.75),
        ("L_phi (J/mol)", "-90", "dilution_enthalpy", 0.09),
        ("m* KCl", "1.04", "isopiestic_molality", 1.04),
    ],
)
def test_quantities_of_one_salt(stored, header, cell, quantity, value):
    (point,) = stored(f"m,{header}|1,{cell}", electrolyte="NaCl")
    assert (point["quantity"], *brief(point)) == (quantity, "NaCl", 1, {}, pytest.approx(value))
    assert (point["temperature"] is None) == (quantity == "freezing_point")


def test_a_dilution_has_an_end_and_a_density_a_pressure(stored):
    points = stored("salt,m,m_final,ΔH_dil (J/mol),density,p (MPa)|NaCl,1,0.5,80,1.04,20")
    assert of(points, "value", "diluted_to", "pressure") == [(0.08, 0.5, 200), (1.04, None, 200)]


@pytest.mark.parametrize(
    "text", ["NaCl,KCl,m_ref(CaCl2)|1,1,1.2", "NaCl,KCl,reference,m_reference|1,1,CaCl2,1.2"]
)
def test_an_isopiestic_reference(stored, text):
    (point,) = stored(text)
    assert (point["reference"], *brief(point)) == ("CaCl2", "NaCl", 1, {"KCl": 1}, 1.2)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("NaCl,KCl,phi 298.15 K,phi (50 C)|1,1,0.93,0.94", {}),
        ("Some osmotic coefficients|NaCl,KCl,25 C,50 C|1,1,0.93,0.94", {}),
        ("NaCl,KCl,25 C,50 C|1,1,0.93,0.94", {"columns": {"25 C": "phi", "50 C": "phi"}}),
        ("NaCl,KCl,phi|T = 25 C|1,1,0.93|T = 50 C|1,1,0.94", {}),
    ],
)
def test_a_mixture_at_two_temperatures(stored, text, options):
    assert of(stored(text, **options), "quantity", "others", "temperature", "value") == [
        (PHI, {"KCl": 1}, 298.15, 0.93),
        (PHI, {"KCl": 1}, 323.15, 0.94),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "NaCl (wt%),KCl (wt%),solid|20,10,NaCl+KCl",
        "100 w(NaCl),w(KCl)/%,Solid phase|20,10,NaCl + KCl",
        "wt% NaCl,wt% KCl,solid|20%,10 %,NaCl + KCl",
        "sodium chloride (wt%),potassium chloride (wt%),solid|20,10,NaCl + KCl",
        "w(NaCl),w(KCl),solid|0.2,0.1,NaCl + KCl",
        "NaCl,KCl,solid|20,10,NaCl + KCl|All compositions are in mass percent.",
        "NaCl (wt%),KCl (wt%),H2O (wt%),solid|20,10,70.2,NaCl + KCl",
        "w(NaCl),w(KCl),w(water),solid|0.2,0.1,0.7,NaCl + KCl",
        "No.,100w(NaCl),100w(KCl),solid|7,20,10,NaCl + KCl",
        "Saturated solutions, in mass %|NaCl,KCl,solid|20,10,NaCl + KCl",
        "NaCl,KCl,solid|g/100 g water,g/kg H2O,|28.5714,142.857,NaCl + KCl",
    ],
)
def test_masses_become_molalities_for_each_solid(stored, text):
    sodium, potassium = (pytest.approx(grams / 0.07, 1e-4) for grams in (20 / NACL, 10 / KCL))
    assert of(stored(text), "phase", "electrolyte", "concentration", "value", "others") == [
        ("NaCl", "NaCl", 0, sodium, {"KCl": potassium}),
        ("KCl", "KCl", 0, potassium, {"NaCl": sodium}),
    ]


@pytest.mark.parametrize(
    ("solid", "expected"),
    [
        ("Gypsum + Mirabilite", [("Gypsum", "CaSO4", 0.02), ("Mirabilite", "Na2SO4", 1.9)]),
        ("Glauberite", [("Glauberite", "CaSO4", 0.02)]),
        ("Na2SO4·10H2O", [("Na2SO4:10H2O", "Na2SO4", 1.9)]),
        ("Ice", [("ice", "Na2SO4", 1.9)]),
        ("two solids", [(None, "Na2SO4", 1.9)]),
        ("", [(None, "Na2SO4", 1.9)]),
    ],
)
def test_a_solubility_is_that_of_a_salt_in_the_solid(stored, solid, expected):
    points = stored(f"Molalities|Na2SO4,CaSO4,solid|1.9,0.02,{solid}")
    assert of(points, "phase", "electrolyte", "value") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("solid,salt,m_salt,solubility|Gypsum,NaCl,1,0.047", ("Gypsum", "CaSO4", None)),
        ("m(NaCl),solubility(Gypsum) (mmol/kg)|1,47", ("Gypsum", "CaSO4", None)),
        ("m(NaCl),solubility(CaSO4)|1,0.047", (None, "CaSO4", None)),
        ("m(NaCl),pCO2 (kPa),solubility|1,170,0.047", ("CO2(g)", None, 1.7)),
        ("gas,salt,m,p (bar),solubility|CO2,NaCl,1,1.7,0.047", ("CO2(g)", None, 1.7)),
    ],
)
def test_solubility_in_another_salt(stored, text, expected):
    (point,) = stored(text)
    assert (point["phase"], point["electrolyte"] or None, point["pressure"]) == expected
    assert (point["others"], point["value"]) == ({"NaCl": 1}, 0.047)


def test_a_title_with_words_that_name_columns_is_no_header(stored):
    title = "Table 3. Solubility in the system NaCl-KCl-H2O at 40 °C"
    points = stored(f"{title}|NaCl (mass %),KCl (mass %),Solid phase|24,5,NaCl")
    assert of(points, "phase", "temperature") == [("NaCl", 313.15)]


def test_a_solubility_by_mass_takes_water_from_the_other_salt(stored):
    (point,) = stored("NaCl (wt%),solubility(KCl) (wt%)|10,20")
    assert point["value"] == pytest.approx(20 / KCL / 0.07, 1e-4)
    assert point["others"] == {"NaCl": pytest.approx(10 / NACL / 0.07, 1e-4)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("NaCl,KCl,gamma|1,1,0.6", "which of NaCl, KCl it is of.*--map"),
        ("m,NaCl,KCl,phi|1,1,1,0.9", "could hold the molality of NaCl.*--map"),
        ("m(NaCl),m(KCl)|1,1", "needs a column such as 'gamma'.*'solid'"),
        ("m1,m2,phi|1,1,0.9", "'m1' does not say which salt"),
        ("m_NaCl,gamma_NaCl,m_KCl,gamma_KCl|1,0.6,1,0.6", "one mixture or several single salts"),
        ("m(NaCl),m(KCl),phi(KCl)|1,1,0.9", "names one salt, but is of the whole solution"),
        ("m(NaCl),m(Xyz),phi|1,1,0.9", "'Xyz' is no known salt"),
        ("m(NaCl),m(KCl),gamma[Na+]|1,1,0.9", "'Na\\+' is no known salt"),
        ("salt1,m1,salt2,m2,phi|KCl,1,KCl,1,0.9", "row 2: it gives KCl twice"),
        ("salt1,m1,salt2,m2,phi|KCl,1,,1,0.9", "an amount of no salt"),
        ("salt1,m1,salt2,m2,phi|KCl,1,NaCl,,0.9", "column 'm2': is empty"),
        ("m(NaCl),m(KCl),phi|1,n.a.,0.9", r"column 'm\(KCl\)': is empty"),
        ("NaCl (M),KCl (m),phi|1,1,0.9", "mixes molality and molarity"),
        ("NaCl (wt%),m(KCl),phi|10,1,0.9", "cannot be mixed"),
        ("Na+,K+,Cl-,phi|1,1,1,0.9", "do not balance"),
        ("I,y(KCl),phi|1,0.5,0.9", "make up the rest of 'I'"),
        ("salt,I,y(KCl),phi|NaCl,1,50,0.9", "fraction above 1"),
        ("salt,I,x(MgCl2),phi|NaCl,1,0.5,0.9", "ionic strength or of the moles.*--map"),
        ("w(NaCl),w(KCl),solid|20,10,NaCl", "leave no water"),
        ("m(NaCl),m(KCl),solid|5,2,A", "'A' is no known mineral"),
        ("In mol/kg|NaCl,KCl,solid|5,2,Gypsum", "contains none of the salts"),
        ("NaCl,KCl,solid|20,11,NaCl", "'NaCl' has no unit.*--map"),
        ("In mol per 1000 mol H2O|NaCl,KCl,phi|9,3,0.9", "1000 mol H2O' speaks of a unit"),
        ("In mol %|NaCl,KCl,solid|8,3,NaCl", "speaks of a unit"),
        ("In mol/kg of solution|NaCl,KCl,solid|3,1,NaCl", "speaks of a unit"),
        ("NaCl,KCl,phi|1,1,0.9|The salts were 99.9 mass % pure.", "speaks of a unit"),
        ("In g per litre|m(NaCl),solubility(KCl)|1,250", "speaks of a unit"),
        ("NaCl (mol%),KCl (mol%),solid|8,3,NaCl", "the unit 'mol%' is not read"),
        ("T (C),NaCl (g/100 g),solid|25,26,NaCl", "the unit 'g/100 g' is not read"),
        ("m(NaCl),H2O (mol/kg),phi|1,55.51,0.93", "is the solvent"),
        ("NaCl (wt%),H2O (wt%),solid|26,73,NaCl", "row 2: .* add up to 99 %"),
        ("t/°C,m(NaCl),m(KCl),solid|40,6,0,NaCl|,5,1,NaCl", "temperature is blank in row 3"),
        ("Solubility at 40°|m(NaCl),m(KCl),solid|5,1,NaCl", "degrees without a scale"),
        ("m(NaCl),solubility|1,4", "does not say what dissolves"),
        ("gas,m(NaCl),solubility|CO2,1,0.03", "needs its partial pressure"),
        ("salt,m,m_ref|KCl,1,0.96", "does not name the reference salt"),
        ("salt,m,p (kPa)|KCl,1,3.07", "vapor_pressure"),
        ("salt,m,density|KCl,1,1040", "above 10 g/cm3"),
        ("salt,m,freezing point|KCl,1,3.3", "has no unit.*depression"),
        ("salt,m,heat of dilution|KCl,1,0.1", "needs a column 'm_final'"),
    ],
)
def test_what_is_in_doubt_is_refused(bundled, write, text, cause):
    with pytest.raises(FileError, match=cause):
        bundled.import_file(write(text.replace("|", "\n")), "a", dry_run=True)


def test_a_result_of_mixture_is_no_measurement(bundled, tmp_path):
    file = tmp_path / "result.csv"
    bundled.mixture({"NaCl": 1, "KCl": 1}).to_frame().to_csv(file, index=False)
    with pytest.raises(FileError):
        bundled.import_file(file, "a", electrolyte="NaCl", dry_run=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "isopiestic_mixtures.csv",
        "isopiestic_temperature.csv",
        "water_activity_mixtures.csv",
        "ternary_liquidus.csv",
        "solubility_in_salts.csv",
    ],
)
def test_a_real_table_loses_nothing(bundled, reference, name):
    with reference(name).open() as file:
        expected = sum(1 + row.get("solid", "").count("+") for row in csv.DictReader(file))
    report = bundled.import_file(reference(name), dry_run=True)
    assert report["added"] + report["skipped"] + sum(report["left_out"].values()) == expected

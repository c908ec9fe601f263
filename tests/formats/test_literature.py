"""PHREEQC databases, ThermoML and bibliographies."""

import numpy as np
import pytest
from pybtex.database import parse_string

from ionsdb import FileError
from tools import oracles

DATABASE = """SOLUTION_SPECIES
Na+ = Na+
    -gamma 4.08 0.082; -dw 1.33e-9 122
CO3-2 + H+ = HCO3-
    -log_k 10.329; -delta_h -3.561 kcal
    -analytic 107.8871 0.03252849 -5151.79 -38.92561 563713.9
    -Vm 8.6
PHASES
Halite
    NaCl = Na+ + Cl-
    log_k 1.57
PITZER
-B0
    Cl- Na+ 0.0765 -777.03 -4.4706
SIT
-epsilon
    Na+ Cl- 0.03
RATES
Calcite
    -start
"""
THERMOML = """<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
<Citation><sAuthor>Author, A.</sAuthor><yrPubYr>2001</yrPubYr><sDOI>10.5555/Test</sDOI></Citation>
<Compound><RegNum><nOrgNum>1</nOrgNum></RegNum><sFormulaMolec>ClK</sFormulaMolec></Compound>
<Compound><RegNum><nOrgNum>2</nOrgNum></RegNum><sFormulaMolec>H2O</sFormulaMolec></Compound>
<PureOrMixtureData>
<Component><nOrgNum>1</nOrgNum></Component><Component><nOrgNum>2</nOrgNum></Component>
<Property><nPropNumber>1</nPropNumber><ePropName>Osmotic coefficient</ePropName>
<nCombUncertLevOfConfid>95</nCombUncertLevOfConfid></Property>
<Property><nPropNumber>2</nPropNumber><ePropName>Speed of sound, m/s</ePropName></Property>
<Constraint><eTemperature>Temperature, K</eTemperature>
<nConstraintValue>308.15</nConstraintValue></Constraint>
<Variable><nVarNumber>1</nVarNumber>
<eComponentComposition>Molality, mol/kg</eComponentComposition></Variable>
<NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.5</nVarValue></VariableValue>
<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>0.901</nPropValue>
<nCombExpandUncertValue>0.004</nCombExpandUncertValue></PropertyValue>
<PropertyValue><nPropNumber>2</nPropNumber><nPropValue>1540</nPropValue></PropertyValue>
</NumValues></PureOrMixtureData></DataReport>
"""
BIBTEX = r"""@string{jt = "J. Tests"}
@Article{test2001, author = {M{\"u}ller, A. and Author, B.}, title = {{Ions} \& water},
  journal = jt, year = 2001, volume = {7}, pages = {1--9}, doi = {https://doi.org/10.5555/TEST}}
"""
RIS = """TY  - JOUR
AU  - Müller, A.
AU  - Author, B.
TI  - Ions & water
JO  - J. Tests
PY  - 2001/05/01
VL  - 7
SP  - 1
EP  - 9
DO  - 10.5555/test
ER  -
"""


def test_a_phreeqc_database(db, write):
    report = db.import_file(write(DATABASE, "mine.dat"), "mine")
    rows = db.sets("mine").to_frame().set_index("name")
    assert rows["value"].to_dict() == {
        "a(Na+)": 4.08,
        "b(Na+)": 0.082,
        "beta0(Na+, Cl-)": 0.0765,
        "epsilon(Na+, Cl-)": 0.03,
        "CO3-2 + H+ = HCO3-": 10.329,
        "Halite: NaCl(s) = Na+ + Cl-": 1.57,
    }
    assert rows.loc["CO3-2 + H+ = HCO3-", "enthalpy"] == pytest.approx(-3.561 * 4.184)
    assert rows.loc["beta0(Na+, Cl-)", "t_coefficients"].startswith("-777.03 -4.4706 0")
    assert db.find(source="mine")["value"][0] == 1.33e-9
    assert report["left_out"] == {
        "-vm, which ionsdb does not use": 1,
        "lines of RATES, which ionsdb does not use": 2,
    }


def test_a_fault_in_a_phreeqc_database_names_its_line(db, write):
    with pytest.raises(FileError, match="row 14: a number is needed"):
        db.import_file(write(DATABASE.replace("0.0765", "x"), "mine.dat"), "mine")


def test_an_imported_database_computes_as_phreeqc_does(db):
    db.import_file(oracles.DATABASES / "wateq4f.dat", "theirs")
    ours = db.speciate({"NaHCO3": 0.01, "CaCl2": 0.002}, parameter_set="theirs")
    totals = {"Na": 0.01, "C(4)": 0.01, "Ca": 0.002, "Cl": 0.004}
    theirs = oracles.speciate(oracles.engine("wateq4f.dat"), oracles.solution(totals))
    assert ours["pH"] == pytest.approx(theirs.ph, abs=2e-3)


def test_thermoml(db, write):
    report = db.import_file(write(THERMOML, "record.xml"))
    point = db.series("author2001:KCl").to_dict()["rows"][0]
    assert (point["concentration"], point["temperature"]) == (0.5, 308.15)
    assert (point["value"], point["uncertainty"]) == (0.901, 0.004)
    assert report.sources[0]["doi"] == "10.5555/test"
    assert list(report["left_out"].values()) == [1]


def test_xml_entities_are_refused(db, write):
    secret = write("secret", "secret.txt")
    declared = f'<!DOCTYPE d [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'
    with pytest.raises(FileError, match="not safe"):
        db.import_file(write(declared + THERMOML.replace("Author, A.", "&e;"), "record.xml"))


@pytest.mark.parametrize(("text", "name"), [(BIBTEX, "refs.bib"), (RIS, "refs.ris")])
def test_bibliographies(db, write, text, name):
    db.import_file(write(text, name))
    (citation,) = db.sources("10.5555/test")["citation"]
    assert citation.replace("–", "-") == (
        "Müller, A.; Author, B. (2001). Ions & water. J. Tests 7, 1-9."
    )


def test_one_doi_is_one_source(db, write):
    for text, name in ((BIBTEX, "a.bib"), (RIS, "b.ris"), (THERMOML, "c.xml")):
        db.import_file(write(text, name))
    sources = db.sources("10.5555/test")
    assert (list(sources["key"]), list(sources["rows"])) == (["test2001"], [1])


def test_bibtex_completes_a_bare_key(db, write):
    db.import_file(write("ion,r (pm)\nNa+,101\n"), "test2001")
    db.import_file(write(BIBTEX, "refs.bib"))
    assert db.find(source="test2001").sources[0]["doi"] == "10.5555/test"


def test_damaged_bibtex_names_its_line(db, write):
    with pytest.raises(FileError, match="row 4: damaged BibTeX"):
        db.import_file(write(BIBTEX + "@article{broken, title = }", "refs.bib"))


def test_cite_gives_exactly_the_sources_of_a_result(bundled):
    result = bundled.activity("NaCl", 1)
    entries = parse_string(bundled.cite(result)["text"], "bibtex").entries
    assert list(entries) == [source["key"] for source in result.sources]
    assert entries["hamer1972"].fields["doi"] == "10.1063/1.3253108"
    assert "marcus1991" not in entries


def test_every_source_is_valid_bibtex(db, write):
    db.import_file(write("ion,r (pm)\nNa+,101\n"), "my notes", citation=r"50 % {of \it")
    keys = db.sources()["key"]
    assert len(parse_string(db.cite(keys)["text"], "bibtex").entries) == len(keys)


@pytest.mark.parametrize(
    ("name", "model", "database", "salt", "totals"),
    [
        ("may2011", "pitzer", "pitzer.dat", "BaCl2", {"Ba": 1.5, "Cl": 3}),
        ("may2011", "pitzer", "pitzer.dat", "CaCl2", {"Ca": 2, "Cl": 4}),
        ("may2011", "pitzer", "pitzer.dat", "MgSO4", {"Mg": 1, "S(6)": 1}),
        ("may2011", "pitzer", "pitzer.dat", "LaCl3", {"La": 1, "Cl": 3}),
        ("may2011", "pitzer", "pitzer.dat", "Zn(NO3)2", {"Zn": 1, "[NO3]": 2}),
        ("pitzer1973", "pitzer", "pitzer.dat", "KBr", {"K": 3, "Br": 3}),
        ("usgs-pitzer", "pitzer", "pitzer.dat", "CaCl2", {"Ca": 2, "Cl": 4}),
        ("harvie1984", "pitzer", "pitzer.dat", "Na2SO4", {"Na": 2, "S(6)": 1}),
        ("thermochimie", "sit", "sit.dat", "LiCl", {"Li": 2, "Cl": 2}),
    ],
)
@pytest.mark.parametrize("whole", [False, True])
def test_phreeqc_computes_the_same_from_an_exported_set(
    bundled, name, model, database, salt, totals, whole
):
    options = {"phreeqc_database": oracles.DATABASES / database} if model == "sit" else {}
    block = bundled.export(name, species=() if whole else [salt], **options)["text"]
    water = oracles.speciate(oracles.engine(database), block + oracles.solution(totals))
    ours = bundled.activity(salt, min(totals.values()), model=model, parameter_set=name)
    ions = [column[6:-1] for column in ours.columns if column.startswith("gamma[")]
    ions = [ion.replace("NO3", "[NO3]") for ion in ions]
    theirs = np.average([water.ln_gamma[ion] for ion in ions], weights=list(totals.values()))
    assert np.log(ours["gamma"][0]) == pytest.approx(theirs, abs=1e-3)

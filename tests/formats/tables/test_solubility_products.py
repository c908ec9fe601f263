"""Tables of Ksp, and the solubilities that follow from them."""

import math

import pytest

from ionsdb.errors import FileError


@pytest.fixture
def stored(db, write):
    def read(text, fields, **options):
        db.import_file(write(text), source="mine", **options)
        return db.sql(f"select {fields} from constants where import_id > 0").to_frame().iloc[0]

    return read


@pytest.mark.parametrize(
    "table",
    [
        "solid,Ksp\nAgCl,2.0×10⁻¹⁰",
        "compound,pKsp\nsilver chloride,9.699",
        "formula,log Ksp\nAgCl(s),-9.699",
        "Name,Formula,Ksp (25 C)\nSilver chloride,AgCl,2e-10",
        "solid,-log Ksp\nAgCl,9.699",
        "reaction,Ksp\nAgCl = Ag+ + Cl-,2e-10",
    ],
)
def test_forms_of_a_table(stored, table):
    row = stored(table, "kind, reaction, log_k")
    assert row.tolist() == ["solid", "AgCl(s) = Ag+ + Cl-", pytest.approx(-9.699, abs=1e-3)]


@pytest.mark.parametrize(
    ("solid", "defines", "reaction"),
    [
        ("CaSO4·2H2O", "CaSO4:2H2O(s)", "CaSO4:2H2O(s) = Ca+2 + SO4-2 + 2 H2O"),
        ("gypsum", "Gypsum", "CaSO4:2H2O(s) = Ca+2 + SO4-2 + 2 H2O"),
        ("Hg2Cl2", "Hg2Cl2(s)", "Hg2Cl2(s) = Hg2+2 + 2 Cl-"),
        ("Fe(OH)3", "Fe(OH)3(s)", "Fe(OH)3(s) = Fe+3 + 3 OH-"),
        ("dolomite", "Dolomite", "CaMg(CO3)2(s) = Ca+2 + Mg+2 + 2 CO3-2"),
    ],
)
def test_the_reaction_of_dissolving(stored, solid, defines, reaction):
    assert stored(f"solid,pKsp\n{solid},5", "defines, reaction").tolist() == [defines, reaction]


def test_the_uncertainty_of_a_ksp_is_relative(stored):
    row = stored(
        "solid,Ksp,uncertainty,dH (kcal/mol)\nAgCl,2e-10,1e-11,15", "uncertainty, enthalpy"
    )
    assert row.tolist() == pytest.approx([0.05 / math.log(10), 15 * 4.184])


@pytest.mark.parametrize(
    ("solid", "ksp", "ideal"),
    [("AgCl", 4e-10, 2e-5), ("BaSO4", 4e-12, 2e-6), ("Barite", 4e-12, 2e-6)],
)
@pytest.mark.parametrize("prefer", [False, True])
def test_a_sparing_solubility_is_the_root_of_ksp(db, write, solid, ksp, ideal, prefer):
    db.import_file(write(f"solid,Ksp\n{solid},{ksp}"), source="mine", prefer=prefer)
    result = db.solubility(solid, parameter_set=None if prefer else "mine+minteq")
    # Activity coefficients and the ion pair add a few percent.
    assert ideal < result["solubility"].item() < 1.06 * ideal
    assert "mine" in [source["key"] for source in result.sources]


def test_a_formula_replaces_its_only_mineral_but_none_of_several(db, write):
    db.import_file(write("solid,pKsp\nBaSO4,14\nCaCO3,14"), source="mine")

    def is_mine(name):
        # A pKsp of 14 gives under 1e-6 mol/kg, and the bundled ones give about 1e-5 or more.
        return db.solubility(name, parameter_set="mine+minteq")["solubility"].item() < 3e-6

    assert [is_mine(name) for name in ("Barite", "CaCO3", "Calcite")] == [True, True, False]


def test_logk_follows_van_t_hoff(db, write):
    db.import_file(write("solid,pKsp,dH (kJ/mol)\nAgCl,9.5,60"), source="mine", prefer=True)
    result = db.logk_temperature("AgCl(s) = Ag+ + Cl-", 308.15)
    rise = 60_000 / 8.314462 / math.log(10) * (1 / 298.15 - 1 / 308.15)
    assert result["log_k[van_t_hoff]"].item() == pytest.approx(-9.5 + rise)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("solid,pKsp\nZnS,24", "ZnS does not say into which ions .* 'reaction' column"),
        ("solid,pKsp\nPbClF,9", "does not say into which ions"),
        ("solid,pKsp\nFooite,9", "'Fooite' is not a formula"),
        ("solid,Ksp\nAgCl,-9.75", "must be above zero"),
        ("solid,log K\nCalcite,-8.48", "log K with no reaction"),
        ("solid,pKa\nC6H5COOH,4.2", "log K with no reaction"),
        ("name,reaction,log K\nacetic acid,CH3COOH = H+ + CH3COO-,-4.76", "has no place"),
        ("mineral,formula,pKsp\nCalcite,BaSO4,9", "is not that of Calcite"),
        ("solid,reaction,pKsp\nAgBr,AgCl = Ag+ + Cl-,9", "the row is about AgBr"),
        ("reaction,Ksp\nAg+ + Cl- = AgCl(s),1e-10", "must dissolve one mole of one solid"),
        ("reaction,Ksp\nPbI2 = Pb+2 + I-,1e-8", "not balanced"),
    ],
)
def test_refusals(db, write, table, cause):
    with pytest.raises(FileError, match=cause):
        db.import_file(write(table), source="mine")
    assert len(db.imports()) == 0

"""Importing reagents, synonyms, hydrates and traits."""

import json

import pytest

import ionsdb
from ionsdb import FileError, InputError, NotFoundError

# Tris and acetic acid under other names, so that the bundled ones say what is right.
REAGENTS = """reagent,formula,charge,pka1,aliases
labamine,C4H11NO3,1,8.072,buffer no 7;labam
vinegaric acid,C2H4O2,0,4.756,
erythritol,C4H10O4,,,
"""
SYNONYMS = "synonym,means\nbicarb,HCO3-\nmuriate of potash,potassium chloride\nsatin spar,gypsum\n"
HYDRATES = "hydrate,formula\ngreen copperas of old,FeSO4.7H2O\n"
TRAITS = "trait,subject,number\nequivalents,Tris,1\n"


def test_every_command_knows_an_imported_reagent(db, write):
    report = db.import_file(write(REAGENTS), "lab")
    assert (report["added"], report["batch"]) == (5, 1)
    assert db.pka("Buffer No 7")["pka"][0] == pytest.approx(8.072)
    for ours, bundled in [("labamine-HCl", "Tris-HCl"), ("sodium vinegarate", "sodium acetate")]:
        expected = db.speciate({bundled: "1g/L"})["pH"]
        assert db.speciate({ours: "1g/L"})["pH"] == pytest.approx(expected, abs=0.02)
    ours, tris = (db.buffer(name, 8.0, 0.05).to_frame() for name in ("labamine", "Tris"))
    assert list(ours["grams"]) == pytest.approx(list(tris["grams"]), rel=0.01)
    tenth = db.solution({"erythritol": "10wt%"})
    assert tenth["molality"][0] == pytest.approx(100 / 122.12 / 0.9, rel=1e-4)
    with pytest.raises(NotFoundError, match="is the reagent C4H10O4"):
        db.standard("erythritol")


def test_every_command_knows_an_imported_synonym(db, write):
    db.import_file(write(SYNONYMS), "lab")
    assert db.activity("muriate of potash", 1)["gamma"] == db.activity("KCl", 1)["gamma"]
    assert db.activity("sodium bicarb", 0.1)["gamma"] == db.activity("NaHCO3", 0.1)["gamma"]
    assert db.ion("bicarb")["species"][0] == "HCO3-"
    (sheet,) = db.mixture_file(write("Na+,bicarb\n0.1,0.1\n", "sheet.csv"))
    assert sheet["ionic_strength"][0] == pytest.approx(0.1)
    assert db.solubility("satin spar")["solubility"] == db.solubility("gypsum")["solubility"]
    assert db.standard("satin spar")["gibbs"] == db.standard("gypsum")["gibbs"]
    assert db.speciate({"satin spar": 0.001})["pH"] == db.speciate({"gypsum": 0.001})["pH"]
    reaction = " = Ca+2 + SO4-2 + 2 H2O"
    ours, theirs = (
        db.logk_temperature(name + reaction, temperature=310) for name in ("satin spar", "gypsum")
    )
    assert ours["log_k"] == theirs["log_k"]


def test_a_name_may_be_in_any_script(db, write):
    db.import_file(write("Synonym;Means\r\nПоваренная соль;NaCl\r\n食盐;NaCl\r\n"), "lab")
    for name in ("поваренная соль", "食盐"):
        assert db.activity(name, 1)["gamma"] == db.activity("NaCl", 1)["gamma"]


def test_an_imported_hydrate_is_weighed_with_its_water(db, write):
    db.import_file(write(HYDRATES), "lab")
    by_name, by_formula = (
        db.solution({name: "100g/kg"})["molality"]
        for name in ("green copperas of old", "FeSO4:7H2O")
    )
    assert by_name == by_formula


def test_an_imported_trait_counts(db, write):
    with pytest.raises(InputError, match="depend on its reaction"):
        db.speciate({"Tris": "0.1N"})
    db.import_file(write(TRAITS), "lab")
    assert db.speciate({"Tris": "0.1N"})["pH"] == db.speciate({"Tris": "0.1M"})["pH"]


def test_a_definition_leaves_no_stale_answer(db, write):
    def verdict():
        result = db.solubility("KNO3:H2O")
        return result["in_range"][0], result.cached

    assert [verdict(), verdict()] == [(False, False), (False, True)]
    db.import_file(write("trait,subject,number\nstable_hydrate,KNO3,1\n"), "lab", prefer=True)
    assert verdict() == (True, False)
    db.imports(undo=1)
    assert verdict() == (False, False)


@pytest.mark.slow
@pytest.mark.parametrize("table", [REAGENTS, SYNONYMS, HYDRATES, TRAITS])
def test_a_dry_run_a_repeat_and_an_undo_leave_nothing(db, write, contents, table):
    before = contents(db)
    added = db.import_file(write(table), "lab", dry_run=True)["added"]
    assert added and contents(db) == before
    db.import_file(write(table), "lab")
    again = db.import_file(write(table), "lab")
    assert (again["added"], again["skipped"], again["batch"]) == (0, added, None)
    assert list(db.imports()["rows"]) == [added]
    assert db.imports(undo=1)["removed"] == added
    assert contents(db) | {"imports": []} == before


def test_a_conflict_needs_prefer_and_undo_restores_the_older_meaning(db, write):
    table = write("synonym,means\ntable salt,KCl\n")
    with pytest.raises(FileError, match=r"is KCl, and ionsdb is stored with NaCl\. --prefer"):
        db.import_file(table, "lab")
    assert db.import_file(table, "lab", prefer=True)["conflicts"] == 1
    assert db.activity("table salt", 1)["gamma"] == db.activity("KCl", 1)["gamma"]
    db.imports(undo=1)
    assert db.activity("table salt", 1)["gamma"] == db.activity("NaCl", 1)["gamma"]


def test_a_new_pka_replaces_the_old_one_only_with_prefer(db, write):
    db.import_file(write(REAGENTS), "lab")
    changed = write(REAGENTS.replace("8.072", "8.1"))
    with pytest.raises(FileError, match="--prefer"):
        db.import_file(changed, "lab")
    db.import_file(changed, "lab", prefer=True)
    assert list(db.pka("labamine")["pka"]) == [pytest.approx(8.1)]


def test_undo_keeps_what_a_later_batch_repeats_or_needs(db, write):
    db.import_file(write(SYNONYMS), "lab")
    db.import_file(write("synonym,means\nbicarb,HCO3-\n"), "lab")
    db.imports(undo=1)
    assert db.ion("bicarb")["species"][0] == "HCO3-"
    db.import_file(write(REAGENTS), "lab")
    db.import_file(write("synonym,means\nsweetener,erythritol\n"), "lab")
    with pytest.raises(InputError, match="Batch 4 builds on batch 3"):
        db.imports(undo=3)
    assert db.mixture({"sweetener": 0.1})["ionic_strength"] == 0


def test_an_archive_carries_the_definitions(db, write, template, tmp_path):
    assert json.loads(db.export()["text"])["ionsdb_archive"] == 1
    for table in (REAGENTS, SYNONYMS, HYDRATES, TRAITS, "synonym,means\ntable salt,labamine\n"):
        db.import_file(write(table), "lab", prefer=True)
    archive = db.export()["text"]
    assert json.loads(archive)["ionsdb_archive"] == 2
    (tmp_path / "other.sqlite").write_bytes(template.read_bytes())
    with ionsdb.connect(tmp_path / "other.sqlite") as other:
        other.import_file(write(archive, "mine.json"))
        assert other.export()["text"] == archive
        assert other.pka("table salt")["pka"][0] == pytest.approx(8.072)
        assert other.import_file(write(archive, "mine.json"))["batch"] is None


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("synonym,means\ngypsum,NaCl", "row 2: 'gypsum' is the solid CaSO4:2H2O already"),
        ("synonym,means\nmy salt,NaC1", "row 2: 'NaC1' is no known ion.*Did you mean NaCl"),
        ("synonym,means\nmy salt,", "row 2, column 'means': is empty"),
        ("synonym,means\na=b,NaCl", "cannot be a name"),
        ("synonym,means\nmy salt,NaCl\nMy Salt,KCl", "row 3: .* row 2 has NaCl. Keep one"),
        ("synonym,means,colour\nmy salt,NaCl,red", "column 'colour' has no place"),
        ("synonym,note\nmy salt,NaCl", "needs the column 'means'"),
        ("hydrate,formula\nmy salt,NaCl", "has no water of hydration"),
        ("reagent,formula\nmine,Xx2", "not the formula of an uncharged compound"),
        ("reagent,formula\nмочевина,CH4N2O", "needs Latin letters"),
        ("reagent,formula\nurea,CH4N2O", "'urea' is bundled"),
        ("reagent,formula,aliases\nmine,CH4N2O,tris", "'tris' is the reagent C4H11NO3 already"),
        ("reagent,formula,pKa\nmine,C2H4O2,4.7", "column 'charge': is needed with a pKa"),
        ("reagent,formula,charge,pka1,pka2\nmine,C2H4O2,0,7,4", "must rise"),
        ("reagent,formula,charge,pka1\nmine,C2H4O2,2,4", "at most the count"),
        ("reagent,formula,charge,pka1\nmine,C2H4O2,0,475", "between -10 and 20"),
        ("trait,subject\nweak_ligend,I", "Unknown trait 'weak_ligend'. Did you mean weak_ligand"),
        ("trait,subject\nweak_ligand,I\nслабый,I", "row 3: Unknown trait 'слабый'"),
        ("synonym,means\n\x1b[31mmy salt,NaCl", "holds a control character"),
        ("trait,subject\nweak_ligand,I-", "without a charge, as SO4 is"),
        ("trait,subject\nredox_reagent,NaCl", "'NaCl'"),
        ("trait,subject\nnonmetal,Xx", "not the symbol of an element"),
        ("trait,subject\nequivalents,Tris", "equivalents needs a number"),
        ("trait,subject,number\nweak_ligand,I,2", "weak_ligand takes no number"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(bundled, write, table, cause):
    with pytest.raises(FileError, match=cause):
        bundled.import_file(write(table + "\n"), "lab", dry_run=True)


def test_a_definition_needs_a_source(bundled, write):
    with pytest.raises(FileError, match="no source"):
        bundled.import_file(write(SYNONYMS), dry_run=True)

import csv

import pytest
from openpyxl import load_workbook

import ionsdb
from ionsdb import FileError

FORMULAS = ["=1+1", "+SUM(A1)", "-A1", "@cmd", "'=quoted"]


def test_all_own_data_comes_back_whole(db, fill, write, tmp_path):
    fill(db)
    archive = db.export()["text"]
    with ionsdb.connect(tmp_path / "fresh.sqlite") as fresh:
        fresh.import_file(file := write(archive, "mine.json"))
        assert fresh.export()["text"] == archive
        assert fresh.import_file(file)["added"] == 0
        for query in (
            lambda one: one.find(property="radius_ionic"),
            lambda one: one.activity("KCl", 1),
            lambda one: one.activity("NaCl", 0.5, parameter_set="my-fit"),
            lambda one: one.series("smith2024:KBr").to_frame().drop(columns="id"),
        ):
            assert repr(query(fresh)) == repr(query(db))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"ionsdb_archive": 1', '"ionsdb_archive": 99', "newer ionsdb"),
        ('"ionsdb_archive": 1', '"ionsdb_archive": "2"', "its version is '2'"),
        ('"value": 0.99', '"value": "x"', "damaged"),
        ('"property": "radius_ionic"', '"property": "colour"', "does not fit"),
    ],
)
def test_a_bad_archive_is_refused(db, write, contents, old, new, cause):
    db.import_file(write("ion,r (pm)\nNa+,99\n"), "mine")
    archive = db.export()["text"]
    db.imports(undo=1)
    assert old in archive
    before = contents(db)
    with pytest.raises(FileError, match=cause):
        db.import_file(write(archive.replace(old, new), "mine.json"))
    assert contents(db) == before


@pytest.fixture
def notes(db, write):
    rows = "".join(f"Na+,{101 + n},'{text}\n" for n, text in enumerate(FORMULAS))
    db.import_file(write("ion,r (pm),note\n" + rows), "mine")
    assert list(db.find(source="mine", all=True)["note"]) == FORMULAS


def test_formulas_stay_text_in_csv(cli, notes):
    out = cli("find", "--source", "mine", "--all", "--format", "csv").out
    assert [row["note"] for row in csv.DictReader(out.splitlines())] == [f"'{t}" for t in FORMULAS]


def test_formulas_stay_text_in_a_workbook(cli, notes):
    assert cli("find", "--source", "mine", "--all", "--output", "out.xlsx").code == 0
    column = next(c for c in load_workbook("out.xlsx")["rows"].columns if c[0].value == "note")
    assert [(cell.value, cell.data_type) for cell in column[1:]] == [(t, "s") for t in FORMULAS]


def test_markup_and_control_codes_stay_text_in_the_terminal(cli, db, write):
    db.import_file(write("ion,r (pm),note\nNa+,101,[red]x[/b]\x1b[2J\n"), "mine")
    assert "[red]x[/b]\\x1b[2J" in cli("find", "--source", "mine", "--all", "--wide").out


@pytest.mark.parametrize("name", ["out.csv", "out.json", "out.xlsx"])
def test_a_listing_imports_again_as_what_is_stored(cli, name):
    assert cli("find", "--source", "marcus1991", "--all", "--output", name).code == 0
    summary = cli("import", name, "--format", "json").json["summary"]
    assert summary["added"] == 0
    assert summary["skipped"] > 650

"""A result's version follows the rows that it used, and nothing else."""

import os
import shutil
import subprocess
import sys

import pytest
from openpyxl import load_workbook

import ionsdb

TERMS = "salt,beta0,beta1,cphi,m_max\nKCl,0.05,0.21,-0.001,4\n"
RADIUS = "ion,radius_ionic (pm)\nK+,139\n"
UNRELATED = [
    "salt,beta0,beta1,cphi,m_max\nCsBr,0.03,0.01,0,4\n",
    "ion,radius_ionic (pm)\nCs+,171\n",
    "salt,molality,gamma\nCsBr,0.1,0.75\n",
]
# Each query, with the kind of a row that it uses and the condition that finds the row.
OF_KCL = "set_name = 'evaluated' AND electrolyte = 'KCl' AND name = 'beta0'"
OF_POTASSIUM = "species = 'K+' AND property = 'radius_ionic' AND source = 'marcus1991'"
TABLES = {"parameter": "parameters", "value": "property_values", "measurement": "measurements"}
QUERIES = {
    "activity": (lambda db: db.activity("KCl", 1), "parameter", OF_KCL),
    "solution": (lambda db: db.solution({"KCl": 1}), "parameter", OF_KCL),
    "sets": (lambda db: db.sets("evaluated", species=["KCl"]), "parameter", OF_KCL),
    "hydration": (lambda db: db.hydration("K+"), "value", OF_POTASSIUM),
    "ion": (lambda db: db.ion("K+"), "value", OF_POTASSIUM),
    "ions": (lambda db: db.ion(["K+", "Na+"]), "value", OF_POTASSIUM),
    "find": (lambda db: db.find(element="K"), "value", OF_POTASSIUM),
    "series": (lambda db: db.series("KCl"), "measurement", "series = 'crc2016:KCl'"),
    "fit": (lambda db: db.fit("crc2016:KCl", "huckel"), "measurement", "series = 'crc2016:KCl'"),
}


@pytest.mark.parametrize("name", QUERIES)
def test_only_a_change_of_a_used_row_changes_the_hash(db, write, name):
    ask, kind, condition = QUERIES[name]
    before = ask(db).version
    assert ask(db).version == before  # from the cache, where the query has one
    for table in UNRELATED:
        db.import_file(write(table), "other", prefer=True)
    assert ask(db).version == before
    row = db.sql(f"SELECT id, value FROM {TABLES[kind]} WHERE {condition}").to_dict()["rows"][0]
    db.correct(row["id"], 1.001 * row["value"], reason="erratum", kind=kind)
    assert ask(db).version["data"] != before["data"]
    db.imports(undo=4)
    assert ask(db).version == before


def test_preferred_rows_give_one_hash_whatever_their_ids(db, write, template, tmp_path):
    def versions(database):
        return [database.activity("KCl", 1).version, database.ion("K+", "radius_ionic").version]

    of_bundled = versions(db)
    with ionsdb.connect(shutil.copy(template, tmp_path / "other.sqlite")) as other:
        for table in (TERMS, RADIUS):
            db.import_file(write(table), "mine", prefer=True)
        for table in (*UNRELATED, RADIUS, TERMS):
            other.import_file(write(table, "another.csv"), "mine", prefer=True)
        assert versions(other) == versions(db)
    assert not any(version in of_bundled for version in versions(db))


def test_the_hash_does_not_depend_on_the_molalities(bundled):
    assert bundled.activity("KCl", 0.01).version == bundled.activity("KCl", [1, 4, 9]).version


@pytest.mark.slow
def test_another_process_gives_the_same_hash(bundled):
    code = (
        "import ionsdb, sys;"
        "print(ionsdb.connect(sys.argv[1], cache=False).speciate({'CaCl2': 0.1}).version['data'])"
    )
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    command = [sys.executable, "-c", code, bundled.path]
    printed = subprocess.check_output(command, env=environment, text=True)
    assert printed.strip() == bundled.speciate({"CaCl2": 0.1}).version["data"]


def test_json_workbooks_and_cite_carry_the_version(db, cli, write, tmp_path):
    words = ("activity", "KCl", "-m", "1")
    version = db.activity("KCl", 1).version
    assert version["ionsdb"] == ionsdb.__version__
    assert cli(*words, "--format", "json").json["version"] == version
    cli(*words, "--output", "result.xlsx")
    about = [row[:2] for row in load_workbook(tmp_path / "result.xlsx")["about"].values]
    assert ("version", f"data: {version['data']}") in about
    bibtex = cli("cite", *words).out
    assert bibtex.splitlines()[-1] == f"% From ionsdb {version['ionsdb']}, data {version['data']}"
    assert db.import_file(write(bibtex, "cited.bib"))["kind"] == "BibTeX"

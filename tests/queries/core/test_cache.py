import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

import ionsdb
from ionsdb.store import cache, resources

KCL = "salt,beta0,beta1,cphi,m_max\nKCl,{},0.2122,0,4\n"


def test_another_process_reuses_a_result(db):
    first = db.activity("NaCl", [0.1, 1, 6]).to_dict()
    command = [sys.executable, "-m", "ionsdb", "activity", "nacl", "-m0.1,1,6", "--format=json"]
    second = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert not first["cached"]
    assert second == first | {"cached": True}


def test_an_entry_links_to_its_inputs(db):
    db.activity("NaCl", 1)
    linked = db.sql(
        "SELECT name, set_name FROM cache_inputs JOIN parameters ON id = input_id"
        " WHERE input_table = 'parameters'"
    )
    assert {"beta0", "beta1", "cphi"} <= set(linked["name"])
    assert set(linked["set_name"]) == {"evaluated"}


def test_never_stale_after_another_connection_changes_the_data(db, write):
    def gamma():
        with ionsdb.connect(db.path, cache=False) as fresh:
            assert db.activity("KCl", 1)["gamma"] == fresh.activity("KCl", 1)["gamma"]
        return db.activity("KCl", 1)["gamma"][0]

    seen = [gamma()]
    with ionsdb.connect(db.path) as other:
        for beta0 in (0.05, 0.051):
            other.import_file(write(KCL.format(beta0)), "mine", prefer=True)
            seen.append(gamma())
        other.imports(2)
    assert len(set(seen)) == 3
    assert gamma() == seen[1]


def test_never_stale_after_an_edit_by_hand(db):
    before = db.activity("NaCl", 1)["gamma"][0]
    with closing(sqlite3.connect(db.path)) as file, file:
        file.execute("UPDATE parameters SET value = value + 0.1 WHERE name = 'beta0'")
    assert db.activity("NaCl", 1)["gamma"][0] == pytest.approx(before * np.exp(0.2))


def test_never_stale_after_a_model_changes(db, tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "PACKAGE", shutil.copytree(resources.PACKAGE, tmp_path / "code"))
    monkeypatch.setattr(cache, "code_version", cache.code_version.__wrapped__)
    assert [db.activity("NaCl", 1).cached for _ in range(2)] == [False, True]
    with (resources.PACKAGE / "models" / "activity" / "pitzer.py").open("a") as model:
        model.write("# changed\n")
    assert not db.activity("NaCl", 1).cached


def test_a_cached_result_still_fails_when_strict(db):
    db.activity("NaCl", 30)
    with ionsdb.connect(db.path, strict=True) as strict, pytest.raises(ionsdb.RangeError):
        strict.activity("NaCl", 30)


def test_it_is_bounded_and_can_be_cleared(db, monkeypatch):
    monkeypatch.setattr(cache, "MAX_ENTRIES", 100)
    db.activity("NaCl", np.linspace(0, 1, cache.MAX_ROWS + 1))
    assert db.cache()["entries"] == 0
    for step in range(330):
        db.activity("NaCl", step / 100)
    kept = db.cache()["entries"]
    assert 0 < kept <= 100
    assert db.activity("NaCl", 3.29).cached
    assert (db.cache(clear=True)["cleared"], db.cache()["entries"]) == (kept, 0)


def test_a_busy_database_answers_without_caching(db):
    with closing(sqlite3.connect(db.path, isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        with ionsdb.connect(db.path) as reader:
            assert [reader.activity("NaCl", 1).cached for _ in range(2)] == [False, False]

"""Real processes that are killed, crowded, short of space or not allowed to write."""

import ctypes
import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import ionsdb

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's process controls")

DIE_AT = """
import os, signal, sys
from sqlalchemy import Engine, event
import ionsdb

@event.listens_for(Engine, "after_cursor_execute")
def die(connection, cursor, statement, *rest):
    if sys.argv[1] in statement:
        os.kill(os.getpid(), signal.SIGKILL)

ionsdb.connect().import_file(sys.argv[2], "mine", prefer=True)
"""
MIGRATE = """
import pathlib, sys
import ionsdb
from ionsdb.store import resources

resources.MIGRATIONS = pathlib.Path(sys.argv[1])
ionsdb.connect()
"""
WORK = """
import sys
import pandas as pd
import ionsdb

me = int(sys.argv[1])
with ionsdb.connect() as db:
    for turn in range(5):
        assert db.ion("Na+", "radius_ionic")["value"][0] == 1.02
        assert abs(db.activity("NaCl", [1, turn])["gamma"][0] - 0.657) < 0.002
        for source, gamma in (("shared", 0.77), (f"own{me}", 0.76)):
            point = {"salt": ["KCl"], "molality": [0.1 + turn / 1000], "gamma": [gamma]}
            db.import_file(pd.DataFrame(point), source)
"""
READER = """
import sys
import ionsdb

with ionsdb.connect(sys.argv[1]) as db:
    print("open", flush=True)
    for _ in sys.stdin:
        imported = db.sql("SELECT count(*) n FROM property_values WHERE import_id")["n"][0]
        print(db.ion("Na+", "radius_ionic")["value"][0], imported, flush=True)
"""
BIG = "salt,m,gamma\n" + "".join(f"KCl,{1 + n / 1e6},0.6\n" for n in range(12_000))


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def is_sound(path):
    with closing(sqlite3.connect(path)) as file:
        return file.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["CREATE TABLE parameters", "INSERT INTO parameters"])
def test_killed_in_the_first_build(db_path, template, contents, moment):
    assert python("-c", DIE_AT, moment, "unread").returncode == -signal.SIGKILL
    ionsdb.connect(db_path).close()
    assert is_sound(db_path)
    assert contents(db_path) == contents(template)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "moment"),
    [(BIG, "INSERT INTO measurements"), ("ion,r (pm)\nOg+2,150\n", "INSERT INTO decisions")],
    ids=["among the rows", "at the last statement"],
)
def test_killed_in_an_import(db, write, contents, table, moment):
    before = contents(db)
    assert python("-c", DIE_AT, moment, write(table)).returncode == -signal.SIGKILL
    assert is_sound(db.path)
    assert contents(db) == before
    assert db.import_file(write(table), "mine")["added"] == table.count("\n") - 1


@pytest.mark.slow
def test_killed_in_a_migration(db, fill, contents, request):
    fill(db)
    before, archive = contents(db), db.export()["text"]
    db.close()
    folder = request.getfixturevalue("next_format")
    killed = python("-c", MIGRATE, folder, env=os.environ | {"DIE_IN_MIGRATION": "1"})
    assert killed.returncode == -signal.SIGKILL
    assert contents(db) == before
    with ionsdb.connect(db.path) as migrated:
        assert migrated.export()["text"] == archive


@pytest.mark.slow
def test_eight_processes_from_first_use(db_path, template, contents):
    workers = [
        subprocess.Popen([sys.executable, "-c", WORK, str(n)], stderr=subprocess.PIPE)
        for n in range(8)
    ]
    assert [(worker.communicate()[1], worker.returncode) for worker in workers] == [(b"", 0)] * 8
    with ionsdb.connect(db_path) as db:
        rows = db.sql("SELECT source, count(*) n FROM measurements WHERE import_id GROUP BY 1")
    assert dict(zip(rows["source"], rows["n"], strict=True)) == dict.fromkeys(
        ["shared", *(f"own{n}" for n in range(8))], 5
    )
    assert contents(db_path)["parameters"] == contents(template)["parameters"]


def obey_permissions():
    """Root may write anywhere, unless it gives up CAP_DAC_OVERRIDE."""
    if os.geteuid() == 0:
        drop_from_bounding_set, dac_override = 24, 1
        assert ctypes.CDLL(None).prctl(drop_from_bounding_set, dac_override, 0, 0, 0) == 0


@pytest.mark.slow
@pytest.mark.parametrize("locked", ["file", "folder", "empty folder"])
def test_read_only(db, write, tmp_path, locked):
    table = write("ion,r (pm)\nNa+,99\n")
    db.import_file(table, "mine", prefer=True)
    db.close()
    (folder := tmp_path / "locked").mkdir()
    path = folder / "ions.sqlite"
    if locked != "empty folder":
        db.path.rename(path)
    before = {file: file.read_bytes() for file in folder.iterdir()}
    (path if locked == "file" else folder).chmod(0o555)

    def run(*arguments):
        return python("-m", "ionsdb", *arguments, "--db", path, preexec_fn=obey_permissions)

    radius = json.loads(run("ion", "Na+", "-p", "radius_ionic", "--format=json").stdout)
    assert radius["rows"][0]["value"] == (1.02 if locked == "empty folder" else 0.99)
    assert "0.657" in run("activity", "NaCl", "-m1").stdout
    refused = run("import", table, "--source=other")
    assert (refused.returncode, "read-only" in refused.stderr) == (1, True)
    assert {file: file.read_bytes() for file in folder.iterdir()} == before
    folder.chmod(0o755)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["file", "link", "outdated"])
def test_a_reader_follows_what_the_owner_imports(db, write, tmp_path, way):
    db.close()
    if way == "outdated":
        run_sql(db.path, "UPDATE meta SET value = 'other seeds'")
    name = db.path
    if way == "link":
        (name := tmp_path / "link.sqlite").symlink_to(db.path)
    db.path.chmod(0o444)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", READER, str(name)]
    with subprocess.Popen(command, preexec_fn=obey_permissions, **pipes) as reader:

        def answer():
            print(file=reader.stdin, flush=True)
            return reader.stdout.readline().split()

        assert reader.stdout.readline() == "open\n"
        db.path.chmod(0o644)
        assert answer() == ["1.02", "0"]
        with ionsdb.connect(db.path) as owner:
            owner.import_file(write("ion,r (pm)\nNa+,99\n"), "first", prefer=True)
        assert answer() == ["0.99", "1"]
        with ionsdb.connect(db.path) as owner:
            owner.import_file(write("ion,r (pm)\nNa+,98\n"), "second", prefer=True)
            assert answer() == ["0.98", "2"]  # which is still in the log
        assert answer() == ["0.98", "2"]


@pytest.mark.slow
def test_a_sweep_that_the_memory_cannot_hold_is_refused(db):
    def little_memory():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (1200 * 2**20, 1200 * 2**20))

    sweep = "import ionsdb, numpy; ionsdb.connect().speciate({'H3PO4': numpy.full(10**6, 0.1)})"
    run = python("-c", sweep, preexec_fn=little_memory, env=os.environ | {"OMP_NUM_THREADS": "1"})
    assert "InputError: 1,000,000 points need about" in run.stderr


def small_disk():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))


@pytest.mark.slow
def test_a_full_disk_in_an_import(db, write, contents):
    before = contents(db)
    run = python("-m", "ionsdb", "import", write(BIG), "--source=mine", preexec_fn=small_disk)
    assert run.returncode == 1
    assert run.stderr.startswith(f"error: {db.path} cannot be written: the disk is full")
    assert contents(db) == before


@pytest.mark.slow
def test_a_full_disk_in_the_first_build(db_path, template, contents):
    run = python("-m", "ionsdb", "ion", "Na+", preexec_fn=small_disk)
    assert (run.returncode, "the disk is full" in run.stderr) == (1, True)
    ionsdb.connect(db_path).close()
    assert contents(db_path) == contents(template)


def test_a_full_disk_keeps_the_old_output(db, write):
    old = write("old results", "out.csv")
    arguments = ("activity", "NaCl", "-m0:6:5000", "--output", old)
    run = python("-m", "ionsdb", *arguments, preexec_fn=small_disk)
    assert (run.returncode, "cannot be written" in run.stderr) == (1, True)
    assert old.read_text() == "old results"


def run_sql(path, statement):
    with closing(sqlite3.connect(path)) as file, file:
        file.execute(statement)


def foreign(path):
    path.unlink()
    run_sql(path, "CREATE TABLE recipes (name)")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("notes\n" * 100), "is not a database"),
        (lambda path: os.truncate(path, 50_000), "is corrupt"),
        (
            lambda path: path.write_bytes(
                path.read_bytes()[:4096].ljust(path.stat().st_size, b"x")
            ),
            "is corrupt",
        ),
        (foreign, "another program's"),
        (lambda path: run_sql(path, "UPDATE alembic_version SET version_num = '9'"), "newer"),
    ],
)
def test_a_file_that_cannot_be_used_is_left_as_it_was(cli, db, spoil, cause):
    db.close()
    spoil(db.path)
    before = db.path.read_bytes()
    run = cli("ion", "Na+")
    assert (run.code, cause in run.err) == (1, True)
    assert db.path.read_bytes() == before

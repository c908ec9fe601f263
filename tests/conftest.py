import gc
import json
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pytest

import ionsdb
from ionsdb.queries.core.context import Context
from tools.in_process import run_command

ROOT = Path(__file__).parent.parent
NAMED_REFERENCE = os.environ.get("IONSDB_REFERENCE")
REFERENCE = Path(NAMED_REFERENCE or ROOT.parent / "shared" / "reference").absolute()


def pytest_configure():
    # Idle threads of NumPy's linear algebra spin on the cores that other test processes need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At the usual threshold, searching the loaded libraries for garbage is a seventh of a run.
    gc.set_threshold(200_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that read other people's measurements, so that `-m reference` finds them."""
    for item in items:
        if "reference" in item.fixturenames:
            item.add_marker("reference")


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    """With IONSDB_NO_SKIPS, fail a test that skips, unless it lacks data that nobody named."""
    report = yield
    may_skip = "reference" in item.fixturenames and not NAMED_REFERENCE
    if report.skipped and os.environ.get("IONSDB_NO_SKIPS") and not may_skip:
        report.outcome = "failed"
        report.longrepr = f"No test may skip here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "ions.sqlite"
    ionsdb.connect(path).close()
    return path


@pytest.fixture(scope="session")
def bundled(template, tmp_path_factory):
    """One database for the tests that store nothing."""
    path = shutil.copy(template, tmp_path_factory.mktemp("bundled"))
    with ionsdb.connect(path, cache=False) as database:
        yield database


@pytest.fixture(autouse=True)
def db_path(tmp_path, monkeypatch):
    """Also keeps every test away from the user's own database."""
    monkeypatch.setenv("IONSDB_PATH", str(tmp_path / "ions.sqlite"))
    monkeypatch.setenv("COLUMNS", "80")
    return tmp_path / "ions.sqlite"


@pytest.fixture
def db(template, db_path):
    shutil.copy(template, db_path)
    with ionsdb.connect(db_path) as database:
        yield database


@pytest.fixture
def write(tmp_path):
    def write_file(text, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write_file


@pytest.fixture
def reference():
    """Find a file of measurements by its name, or skip the test."""

    def find(name):
        path = REFERENCE / name
        if not path.exists():
            pytest.skip(f"{name} is other people's data and is not part of the repository")
        return path

    return find


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(db, capsys, tmp_path, monkeypatch):
    """Run a command in this process, in the test's folder and on the test's own database."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        return Run(run_command(arguments), *capsys.readouterr())

    return run


class _KeptOpen(ionsdb.Database):
    def close(self):
        """Leave the connection to its owner."""


@pytest.fixture
def reuse_connection(monkeypatch):
    """Make `ionsdb.connect()` go through the connection of an open database.

    A connection remembers its networks of reactions, which take a new one a second to build.
    """

    def reuse(database):
        def connect(path=None, *, cache=True, strict=False, progress=None):
            assert path is None
            return _KeptOpen(Context(database._context.store, cache, strict))

        monkeypatch.setattr(ionsdb, "connect", connect)

    return reuse


@pytest.fixture
def shared_cli(cli, bundled, reuse_connection):
    """The same as `cli`, but on the shared database, for commands that store nothing."""
    reuse_connection(bundled)
    yield cli
    assert len(bundled.imports()) == 0


@pytest.fixture
def contents():
    """Every row of every table but the cache, read without ionsdb."""

    def read(database):
        path = getattr(database, "path", database)
        with closing(sqlite3.connect(path)) as file:
            names = file.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
            names = [name for (name,) in names if name not in ("cache", "sqlite_sequence")]
            return {name: file.execute(f"SELECT * FROM {name}").fetchall() for name in names}

    return read


@pytest.fixture
def fill(write):
    """Store one of each kind of thing that a user can have."""

    def fill_database(db):
        tables = [
            "ion,r (pm),note\nNa+,99(2),März\nOg+2,150,\n",
            "salt,beta0,beta1,cphi,m_max\nKCl,0.05,0.21,-0.001,4\n",
            "salt,molality,gamma\nKBr,0.1,0.77\nKBr,0.1,0.77\n",
            "reaction,log_k\nOg+2 + Cl- = OgCl+,1.5\n",
        ]
        for table in tables:
            db.import_file(write(table), "smith2024", citation="Smith (2024)", prefer=True)
        db.correct(int(db.ion("K+", "radius_ionic", all=True)["id"][0]), 1.39, reason="erratum")
        db.mark(int(db.ion("Li+", "radius_ionic", all=True)["id"][0]), "suspect", reason="doubt")
        db.fit("crc2016:NaCl", "huckel", save="my-fit")

    return fill_database

"""What all commands share, checked on every example in their --help."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import ionsdb
from tools import cli_reference, published

KEYS = {"rows", "summary", "units", "model", "parameter_set", "sources", "warnings", "cached"}
KEYS |= {"version"}
# serve gives no result and does not end; tests/web runs it.
COMMANDS = {n: c for n, c in cli_reference.commands() if n != "serve" and not c.hidden}
EXAMPLES = [line for command in COMMANDS.values() for line in cli_reference.examples(command)]
ON_USER_DATA = {"import", "imports", "correct", "mark", "history", "export", "cache"}
SIGNATURES = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}


def marked(examples):
    """Mark as slow the audit of all the bundled data."""
    return [
        pytest.param(example, marks=pytest.mark.slow) if example == "ionsdb audit" else example
        for example in examples
    ]


@pytest.fixture(scope="module")
def unchanged(template, tmp_path_factory):
    """One database for all the examples that store nothing."""
    with ionsdb.connect(shutil.copy(template, tmp_path_factory.mktemp("examples"))) as database:
        yield database
        assert len(database.imports()) == 0


@pytest.fixture
def files(example, db, unchanged, reuse_connection, write):
    """Write the files that the examples name, and choose the database of this example."""
    write("ion,r (pm)\nNa+,101\n", "radii.csv")
    write("salt,beta0,beta1\nKCl,0.048,0.21\n", "pitzer.csv")
    write("sample,Na+ (mg/L),Cl- (mg/L)\nwell,230,355\n", "samples.csv")
    write("well,T (C),pH,Ca,Na,Cl,SO4,HCO3\nnorth,11,7.4,80,23,35.5,48,183\n", "wells.csv")
    write(published.MGF_TABLE, "mgf.csv")
    write("NaCl,KCl,phi\n1,1,0.937\n2,1,0.990\n1,2,0.964\n2,2,1.021\n", "ternary.csv")
    write("V (mL),E (mV)\n0,281.7\n1,267.6\n2,238.4\n", "e.csv")
    if example.split()[1] in ON_USER_DATA or "--save" in example:
        db.import_file(write("ion,r (pm)\nCs+,171\n"), "earlier")
    else:
        reuse_connection(unchanged)


@pytest.mark.parametrize("example", marked(EXAMPLES))
def test_an_example_fits_80_columns(cli, files, example):
    words = shlex.split(example)[1:]
    run = cli(*words, "--explain", "--no-cache")
    assert run.code == 0, run.err
    if "--output" in words:
        assert Path(words[words.index("--output") + 1]).stat().st_size > 100
    elif words[0] not in ("cite", "export", "cache"):  # other programs' formats, and a path
        assert 0 < max(map(len, run.out.split("\n"))) <= 80


@pytest.mark.parametrize("example", marked(line for line in EXAMPLES if "--output" not in line))
def test_an_example_as_json(cli, files, example):
    words = shlex.split(example.partition(" --plot")[0].removesuffix(" --explain"))[1:]
    result = cli(*words, "--format", "json").json
    assert set(result) == KEYS
    assert all(set(source) == {"key", "citation", "doi"} for source in result["sources"])
    first = next(iter(result["rows"]), {})
    assert not set(first) & set(result["summary"])
    if result["model"]:
        numbers = {n for n, cell in (first | result["summary"]).items() if isinstance(cell, float)}
        numbers -= set(result["summary"].get("read_as", ()))  # the user's own columns
        assert "unit" in first or numbers <= set(result["units"])
        assert result["sources"]
    # These learn which rows they need only as they compute, so a cache would save them nothing.
    if result["model"] and "--save" not in words and words[0] not in ("solution", "analyze"):
        assert cli(*words, "--format", "json").json == result | {"cached": True}


@pytest.mark.parametrize("name", COMMANDS)
def test_help(cli, name):
    run = cli(*name.split(), "--help")
    assert f"ionsdb {name}" in run.out.partition("Examples:")[2]
    assert max(map(len, run.out.split("\n"))) <= 80
    method = "import_file" if name == "import" else name.replace(" ", "_").replace("-", "_")
    assert callable(getattr(ionsdb.Database, method))


def test_the_reference_is_current():
    page = Path(__file__).parents[2] / "docs/cli.md"
    assert page.read_text("utf-8") == cli_reference.reference()


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("activity NaCl -m 1 -T 50", 2, "50C"),
        ("activity NaCl", 2, "-m"),
        ("activity NaCl -m 1 -c 1", 2, "-c"),
        ("activity NaCl -m x", 2, "'x' is not a number"),
        ("activity NaCl -m 0:1:2000000", 2, "1,000,000"),
        ("activity NaCl -m 1 --model pitzr", 2, "pitzer"),
        ("activity NaCl -m 1 --plot curve.gif", 2, ".png"),
        ("activity NaCl -m 1 --colour", 2, "--colour"),
        ("ion Na+ --plot ion.png", 2, "nothing to plot"),
        ("ion Na+ --output ions.sqlite", 2, "the database itself"),
        ("ion Nq+", 1, "Did you mean"),
        ("ion Na+ --output nowhere/out.csv", 1, "cannot be written"),
        ("activity NaCl -m 30 --strict", 1, "6.148"),
        ("activity NaCl -m 1 --set nope", 1, "nope"),
        ("import absent.csv --source a", 1, "absent.csv"),
        ("cite activity Qq -m 1", 1, "Qq"),
        ("solubility ''", 2, "Name a mineral"),
        ("titrate HCl=0.1 --with NaOH=1e-300 --volume 25", 1, "too dilute"),
        ("reaction 'H+ = Na+'", 1, "balanced"),
    ],
)
def test_a_mistake_gets_its_exit_status_and_cause(cli, line, code, words):
    run = cli(*shlex.split(line))
    assert (run.code, run.out) == (code, "")
    assert words in run.err


def test_warnings_go_to_standard_error(cli):
    run = cli("activity", "NaCl", "-m", "30", "--format", "csv")
    assert len(run.out.splitlines()) == 2
    assert run.err.startswith("warning: ")


def test_explain_shows_the_equation_and_each_parameter(cli):
    shown = cli("activity", "NaCl", "-m", "1", "--explain").out
    assert all(text in shown for text in ("ln gamma", "beta0(Na+, Cl-)", "10.1063/1.3253108"))


@pytest.mark.parametrize("suffix", SIGNATURES)
def test_plot_formats(cli, suffix):
    assert cli("activity", "NaCl", "-m", "0:8:9", "--plot", f"curve.{suffix}").code == 0
    assert Path(f"curve.{suffix}").read_bytes().startswith(SIGNATURES[suffix])


def test_a_plot_has_units_and_is_dashed_out_of_range(bundled):
    figure = bundled.activity("NaCl", range(9)).plot()
    solid, dashed = figure.axes[0].lines[:2]
    assert figure.axes[-1].get_xlabel() == "molality (mol/kg)"
    assert [x for x, y in solid.get_xydata() if y > 0] == [0, 1, 2, 3, 4, 5, 6]
    assert [x for x, y in dashed.get_xydata() if y > 0] == [6, 7, 8]
    assert dashed.get_linestyle() == "--"


def test_a_terminal_gets_a_progress_bar(db, write):
    table = write("salt,m,gamma\n" + "KCl,1,0.604\n" * 2000)
    screen, terminal = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "ionsdb", "import", table, "--source=a", "--format=json"]
    options = {"stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    with (
        (table.parent / "out.json").open("w+") as out,
        subprocess.Popen(command, stdout=out, **options),
    ):
        os.close(terminal)
        shown = b""
        with os.fdopen(screen, "rb", buffering=0) as stream, suppress(OSError):
            while part := stream.read(4096):
                shown += part
    assert b"storing" in shown
    assert json.loads((table.parent / "out.json").read_text())["summary"]["added"] == 2000


def test_a_plain_command_loads_no_slow_library(db):
    command = [sys.executable, "-X", "importtime", "-m", "ionsdb", "activity", "NaCl", "-m1"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded
    assert "sqlalchemy" not in loaded
    assert not loaded & {"pandas", "scipy", "alembic", "pint", "matplotlib", "flask", "waitress"}

"""What an editor and `help` show of each method, and the examples in it."""

import doctest
import inspect
import re

import jedi
import numpy as np
import pytest

import ionsdb

METHODS = {
    name: method
    for name, method in inspect.getmembers(ionsdb.Database, inspect.isfunction)
    if not name.startswith("_") and name != "close"
}
DOCUMENTED = METHODS | {"connect": ionsdb.connect}
OPENING = "import ionsdb\ndb = ionsdb.connect()\n"


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


def in_editor(line):
    project = jedi.Project(ionsdb.__path__[0] + "/..")
    return jedi.Script(OPENING + line, project=project, environment=jedi.InterpreterEnvironment())


def test_an_editor_completes_every_method_and_its_result():
    assert set(METHODS) <= {completion.name for completion in in_editor("db.").complete()}
    assert [c.name for c in in_editor("db.activity('NaCl', 1).to_f").complete()] == ["to_frame"]


@pytest.mark.parametrize("name", METHODS)
def test_an_editor_shows_the_signature_and_the_docstring(name):
    (signature,) = in_editor(f"db.{name}(").get_signatures()
    assert [parameter.name for parameter in signature.params] == arguments(METHODS[name])
    assert signature.docstring(raw=True) == inspect.getdoc(METHODS[name])
    assert "numpy._typing" not in str(inspect.signature(METHODS[name]))


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_describes_every_argument(name):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(DOCUMENTED[name]), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    assert {"Returns", "Examples"} <= set(sections)
    entries = re.findall(r"^(\w[\w, ]*) :", sections.get("Parameters", ""), flags=re.MULTILINE)
    described = [argument for entry in entries for argument in entry.split(", ")]
    assert sorted(described) == sorted(arguments(DOCUMENTED[name]))


@pytest.mark.parametrize(
    "name", [*sorted(DOCUMENTED.keys() - {"audit"}), pytest.param("audit", marks=pytest.mark.slow)]
)
def test_a_docstring_example_runs(request, name, tmp_path, monkeypatch):
    may_store = re.search(r"db\.(import|correct|mark|cache)|save=", DOCUMENTED[name].__doc__)
    db = request.getfixturevalue("db" if may_store or name == "connect" else "bundled")
    monkeypatch.chdir(tmp_path)
    names = {"db": db, "ionsdb": ionsdb, "np": np}
    example = doctest.DocTestParser().get_doctest(DOCUMENTED[name].__doc__, names, name, None, 0)
    assert any(step.want for step in example.examples)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example).failed == 0

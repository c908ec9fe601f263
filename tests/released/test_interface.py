"""A program written against a release keeps working: today's interface holds all of each one."""

import json
from pathlib import Path

import pytest

from tools import interface
from tools.in_process import root_command

NO_DEFAULT = "<class 'inspect._empty'>"


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    """The stored description of one release."""
    return json.loads(request.param.read_text("utf-8"))


def assert_takes_the_same_calls(where, old, new):
    positional = [p for p in old if p["kind"] == "POSITIONAL_OR_KEYWORD"]
    assert [(p["name"], p["kind"]) for p in new[: len(positional)]] == [
        (p["name"], p["kind"]) for p in positional
    ], where
    defaults = {p["name"]: p["default"] for p in new}
    for parameter in old:
        default = defaults.pop(parameter["name"])
        assert parameter["default"] in (NO_DEFAULT, default), (where, parameter)
    assert NO_DEFAULT not in defaults.values(), f"{where} has a new required argument"


def test_python_names_and_signatures(release, db):
    released, today = release["python"], interface.python_interface()
    assert set(released["names"]) <= set(today["names"])
    for name, bases in released["bases"].items():
        assert set(bases) <= set(today["bases"][name]), name
    for owner, members in released["objects"].items():
        assert set(members) <= set(today["objects"][owner]), owner
        for name, old in members.items():
            if old is not None:
                assert_takes_the_same_calls(f"{owner}.{name}", old, today["objects"][owner][name])


def test_commands_and_flags(release):
    released, today = release["commands"], interface.command_interface(root_command())
    for name, old in released.items():
        new = today[name]
        assert len(new["arguments"]) >= len(old["arguments"]), name
        assert sum(new["arguments"]) <= sum(old["arguments"]), name
        for flag, option in old["flags"].items():
            assert new["flags"][flag]["is_flag"] == option["is_flag"], (name, flag)
        for flag, option in new["flags"].items():
            assert not option["required"] or old["flags"][flag]["required"], (name, flag)


@pytest.mark.slow
def test_json_keys_and_units(release, db, reuse_connection, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reuse_connection(db)
    released = release["json"]
    today = interface.describe(list(released))["json"]
    lost = {
        (request, part): missing
        for request, parts in released.items()
        for part, keys in parts.items()
        if (missing := set(keys) - set(today[request][part]))
    }
    assert lost == {}

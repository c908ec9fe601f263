"""--output changes the text of a file and nothing else about it."""

import json
import os
import sys

import pytest

from ionsdb.cli import running

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX files")
ASK = ("ion", "Na+", "-p", "radius_ionic", "--format", "csv", "-o")


@pytest.mark.parametrize("through_a_link", [False, True])
def test_an_open_stream_is_written_where_it_stands(cli, tmp_path, through_a_link):
    log = tmp_path / "log"
    with log.open("w") as stream:
        print("before", file=stream, flush=True)
        name = f"/dev/fd/{stream.fileno()}"
        if through_a_link:  # as /dev/stdout is
            (link := tmp_path / "link").symlink_to(name)
            name = link
        assert cli(*ASK, name).code == 0
        print("after", file=stream)
    first, _, row, last = log.read_text().splitlines()
    assert (first, row.split(",")[0], last) == ("before", "Na+", "after")


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_keeps_its_mode(cli, write, name, mode):
    (file := write("old", name)).chmod(mode)
    assert cli(*ASK, file).code == 0
    assert (file.stat().st_mode & 0o777, file.read_bytes() != b"old") == (mode, True)


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_file_keeps_its_other_names(cli, write, tmp_path, link):
    file = write("old", "out.csv")
    link(file, tmp_path / "other.csv")
    assert cli(*ASK, tmp_path / "other.csv").code == 0
    assert "Na+" in file.read_text()


def test_a_file_keeps_its_owner(cli, write):
    owner = os.geteuid() or 1234  # only root can give a file away
    os.chown(file := write("old", "out.csv"), owner, -1)
    assert cli(*ASK, file).code == 0
    assert (file.stat().st_uid, "Na+" in file.read_text()) == (owner, True)


def test_the_log_of_the_database_is_refused(cli, db):
    assert "names the database" in cli(*ASK, f"{db.path}-wal").err


@pytest.mark.parametrize(("form", "read"), [("csv", str), ("json", json.loads)])
def test_writing_in_blocks_changes_nothing(cli, monkeypatch, form, read):
    ask = ("activity", "NaCl", "-m", "0.1:1:7", "--no-cache", "--format", form)
    whole = cli(*ask).out
    monkeypatch.setattr(running, "_BLOCK_ROWS", 3)
    assert read(cli(*ask).out) == read(whole)


@pytest.mark.parametrize("name", ["radius_ionic", "hydration_gibbs"])
def test_cite_takes_an_option_joined_to_its_value(cli, tmp_path, name):
    apart = cli("cite", "ion", "Na+", "-p", name).out
    assert cli("cite", "ion", "Na+", f"-p{name}", "-orefs.bib").code == 0
    assert "marcus1991" in apart
    assert (tmp_path / "refs.bib").read_text("utf-8") == apart

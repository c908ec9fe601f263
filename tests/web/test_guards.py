"""What the site refuses, and what it leaves alone."""

import shutil
import socket
from urllib.parse import quote
from urllib.request import ProxyHandler, build_opener

import pytest

from ionsdb.cli import serving as command
from ionsdb.formats import typed
from ionsdb.web import server
from tools.browser import serving

TAG = '<i id="x">\''


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("127.0.0.1:8642", 200),
        ("localhost", 200),
        ("example.test", 400),
        ("localhost.example.test:8642", 400),
    ],
)
def test_only_local_host_names_are_answered(client, host, status):
    assert client.get("/ion/Na+", headers={"Host": host}).status_code == status


@pytest.mark.parametrize("path", ["/", "/nowhere", "/activity?m=x"])
def test_the_policy_allows_nothing_inline_or_from_elsewhere(client, path):
    policy = client.get(path).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    allowed = {word for rule in policy.split(";") for word in rule.split()[1:]}
    assert allowed == {"'none'", "'self'"}


def test_nothing_can_be_posted(client):
    assert client.post("/activity").status_code == 405


@pytest.mark.parametrize(
    "start",
    [
        "/ion/",
        "/salt/",
        "/source/",
        "/element/",
        "/search?q=",
        "/salt/NaCl?T=",
        "/activity?m=1&salt=",
        "/activity.svg?m=1&salt=",
        "/speciate?solids=",
    ],
)
def test_typed_text_stays_text(get, start):
    page = get(start + quote(TAG))
    assert "<i id" not in page.html
    assert "&lt;i id" in page.html


def test_stored_text_stays_text(db, get_own, write):
    table = write("ion,r (pm),note,locator\nNa+,99,<i id=x>,<i id=y>\n")
    db.import_file(table, "mine", citation=TAG, prefer=True)
    for path in ("/ion/Na+", "/source/mine", "/sources", "/suggest?q=mine"):
        page = get_own(path)
        assert "<i id" not in page.html
        assert "&lt;i id" in page.html


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/activity?salt=NaCl&m=0:1:1000000", 400, "up to 201 points"),
        ("/activity.csv?salt=NaCl&m=0:1:202", 400, "up to 201 points"),
        ("/mixture.svg?composition=KCl=1,NaCl=0:1:999999", 400, "up to 201 points"),
        ("/salt/NaCl?T=0C:50C:999999", 400, "up to 201 points"),
        ("/activity?salt=NaCl&m=" + "1," * 200, 400, "300 characters"),
        ("/speciate?composition=" + ",".join(f"C{n}=1" for n in range(13)), 400, "12 solutes"),
        ("/search?q=" + "a" * 301, 400, "300 characters"),
        ("/ion/" + "a" * 5000, 414, "4,000 characters"),
    ],
    ids=lambda part: str(part)[:30],
)
def test_too_much_is_refused_before_it_is_spelled_out(get, monkeypatch, path, status, words):
    spread = typed._list_or_range

    def without_ranges(text, *rest):
        assert ":" not in text
        return spread(text, *rest)

    monkeypatch.setattr(typed, "_list_or_range", without_ranges)
    page = get(path)
    assert page.status == status
    assert words in page.text


def test_a_large_grid_is_refused(get):
    page = get("/activity", salt="NaCl", m="0:1:200", T="0C:50C:11")
    assert "2,000 points" in page.of("T-note")


def test_serving_changes_no_byte_of_the_file(template, tmp_path):
    path = tmp_path / "served.sqlite"
    shutil.copy(template, path)
    with serving(path) as address:
        assert address.startswith("http://127.0.0.1:")
        for page in ("ion/Na+", "salt/NaCl", "activity", "speciate.csv"):
            with build_opener(ProxyHandler({})).open(address + page) as response:
                assert response.status == 200
        assert all(log.stat().st_size == 0 for log in tmp_path.glob("served.sqlite-wal"))
    assert path.read_bytes() == template.read_bytes()


def test_a_busy_port_is_explained(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        run = cli("serve", "--port", port)
    assert run.code == 1
    assert f"Port {port} is in use" in run.err


@pytest.mark.parametrize(
    ("is_terminal", "variables", "options", "opens"),
    [
        (True, ["DISPLAY"], [], True),
        (True, ["DISPLAY"], ["--no-open"], False),
        (True, ["DISPLAY", "SSH_CONNECTION"], [], False),
        (True, [], [], False),
        (False, ["DISPLAY"], [], False),
    ],
)
def test_a_browser_opens_only_on_a_desktop(
    cli, monkeypatch, is_terminal, variables, options, opens
):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "SSH_CONNECTION"):
        monkeypatch.delenv(name, raising=False)
    for name in variables:
        monkeypatch.setenv(name, "1")
    opened = []
    monkeypatch.setattr(command.sys, "platform", "linux")
    monkeypatch.setattr(command.sys.stdout, "isatty", lambda: is_terminal)
    monkeypatch.setattr(server, "open_in_browser", opened.append)
    monkeypatch.setattr(server, "run", lambda *_, **__: None)
    run = cli("serve", "--port", 0, *options)
    assert run.code == 0
    assert [address in run.out for address in opened] == ([True] if opens else [])

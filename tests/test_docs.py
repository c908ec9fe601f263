import inspect
import re

import pytest

import ionsdb
from tools.examples import PAGES, ROOT, run


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if re.search("```(console|python)", p.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(db, reuse_connection, tmp_path, monkeypatch, page):
    reuse_connection(db)
    monkeypatch.chdir(tmp_path)
    results = list(run(page))
    assert results
    for shown, printed in results:
        remaining = iter(printed)
        for line in shown:
            assert any(line in text for text in remaining), "\n".join([line, "", *printed])


@pytest.mark.parametrize("page", [*PAGES, ROOT / "seeds/README.md"], ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_names_every_public_thing():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    methods = {name for name, _ in inspect.getmembers(ionsdb.Database) if name[0] != "_"}
    public = (methods | set(ionsdb.__all__)) - {"close", "path"}
    assert public <= set(re.findall(r"`(\w+)", text))


def test_the_readme_counts_the_bundled_data(bundled):
    text = (ROOT / "README.md").read_text("utf-8")
    for counted, table, words in (
        ("*", "property_values", "values"),
        ("DISTINCT species", "property_values", "species"),
        (
            "*",
            "parameters WHERE value <> 0 OR t_coefficients NOT NULL",
            "non-zero model parameters",
        ),
        ("*", "constants", "constants"),
    ):
        count = bundled.sql(f"SELECT count({counted}) AS n FROM {table}")["n"][0]
        (stated,) = re.findall(rf"([\d,]+)\s+{words}", text)
        assert count >= int(stated.replace(",", ""))

"""What a bibliography says survives import and `cite`."""

from pathlib import Path

import pytest
from pybtex.database import parse_string

from ionsdb import FileError
from ionsdb.formats.bibliography import tex
from ionsdb.formats.bibliography.bibtex import read_bibtex, write_bibtex
from ionsdb.formats.bibliography.references import find_doi, read_ris

FILES = Path(__file__).parent / "files"
SOURCES = {source.key: source for source in read_bibtex((FILES / "a.bib").read_text()).sources}


@pytest.mark.parametrize(
    ("key", "citation"),
    [
        ("pct", "Smith, A. (2001). Activity in 20% dioxane and beyond. J. A."),
        ("math", "Smith, B. (2002). Hydration of Ca²⁺ and H₂O at 25 °C, γ±. J. A."),
        ("emph", "Smith, C. (2003). The in situ CO2 of Na₂SO₄. J. A."),
        ("corp", "Food and Drug Administration; Doe, J. (2004). T. J. A."),
        ("rep", "Smith, E. (2006). T6. USGS 99-4259."),
        ("biblatex", "Smith, F. (2007). T7. J. B."),
        ("child", "Smith, G. (1991). T8. In Book, CRC 1–2."),
        ("parent", "Pitzer, K. (1991). Book. CRC."),
    ],
)
def test_citations(key, citation):
    assert SOURCES[key].citation == citation


def test_cite_gives_back_what_was_imported(db):
    report = db.import_file(FILES / "a.bib")
    assert "urlpct is already stored as harvie1984, which is used." in report.warnings
    text = db.cite(report["new_sources"])["text"]
    cited = parse_string(text, "bibtex").entries
    given = parse_string((FILES / "a.bib").read_text(), "bibtex").entries
    for key in ("math", "emph", "corp", "rep", "parent"):
        assert cited[key] == given[key]
    assert cited["pct"].fields["title"] == r"Activity in 20\% dioxane and beyond"
    assert cited["file"].fields["file"] == r"C:\Users\me\x.pdf"
    assert cited["child"].fields["booktitle"] == "Book"
    assert cited["doius"].fields["doi"] == "10.1007/978-3-540_12"
    assert cited["sici"].fields["doi"] == given["sici"].fields["doi"].lower()
    assert write_bibtex(read_bibtex(text).sources) == text


@pytest.mark.parametrize(
    ("written", "text"),
    [
        (
            r"M{\"u}ller, Fran\c{c}ois, {\v S}t\v{e}p\'{\i}n, \AA ngstr\"om",
            "Müller, François, Štěpín, Ångström",
        ),
        (r"{SO$_4^{2-}$} at $\lambda$ and $\Delta G$", "SO₄²⁻ at λ and ΔG"),
        (r"{\it in vivo} \textbf{x} \& 5\,\% of \$3 -- a_b", "in vivo x & 5 % of $3 – a_b"),
        (
            r"\url{http://a.example/~b_c} and \LaTeX{} for $5",
            "http://a.example/~b_c and LaTeX for $5",
        ),
        (r"K$_{\mathrm{sp}}$ \ensuremath{^{18}}O", "Ksp ¹⁸O"),
    ],
)
def test_tex_as_text(written, text):
    assert tex.as_text(written) == text


def test_escaped_text_is_read_back():
    text = r"50 % {of \it & $x_1^2$ ~ #"
    assert tex.as_text(tex.escaped(text)) == text


@pytest.mark.parametrize(
    "written",
    [
        r"10.1000/a\_b(1)",
        r"10.1000/a{\_}b(1)",
        r"10.1000/a\textunderscore b(1)",
        "https://doi.org/10.1000%2FA_B%281%29",
        "doi:10.1000/a_b(1).",
        "https://a.example/doi/10.1000/a_b(1)/abstract?from=x",
    ],
)
def test_one_doi_in_many_spellings(written):
    (source,) = read_bibtex(f"@misc{{a, doi={{{written}}}}}").sources
    assert source.doi == find_doi("10.1000/a_b(1)") == "10.1000/a_b(1)"


@pytest.mark.parametrize(
    ("file", "citation", "warning"),
    [
        ("b.bib", "Smith, K. (2012). T12. jced.", "Row 1: no @string defines jced"),
        ("c.bib", "Smith, L. (2013). T13.", "Row 4: ok2 repeats keywords"),
    ],
)
def test_what_bibtex_only_warns_of(bundled, file, citation, warning):
    report = bundled.import_file(FILES / file, dry_run=True)
    assert [source["citation"] for source in report.sources] == [citation]
    assert warning in report.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "Write to me@example.org\n@misc{a, title={5% (b)}, year=2001}",
        '@misc(a, title="5% (b)", year="20" # "01",)',
        "@misc{a,\n  % note = {old @ {,\n  title = {5% (b)}, % checked\n  year = 2001\n}",
        "% @misc{old,}\n@comment{@misc{older, year=1}}\n@misc{a, title={5% (b)}, year=2001}",
        '@preamble{"x"}\n@STRING{T = "5% (b)"}\n@comment bare\n@MISC{a, TITLE=t, Date={2001/2}}',
        "@xdata{x, year=2001}\n@misc{a, title={5% (b)}, xdata={x}}",
    ],
)
def test_spellings_of_one_entry(text):
    bundle = read_bibtex(text)
    assert not bundle.problems
    assert [(source.key, source.citation) for source in bundle.sources] == [
        ("a", "(2001). 5% (b).")
    ]


def test_a_chapter_does_not_become_its_book(bundled, write):
    text = "@book{b, title={B}, date={1991}, doi={10.1000/b}}@inbook{c, title={C}, crossref={B}}"
    sources = bundled.import_file(write(text, "a.bib"), dry_run=True).sources
    assert [(source["citation"], source["doi"]) for source in sources] == [
        ("(1991). B.", "10.1000/b"),
        ("(1991). C. In B.", None),
    ]


def test_a_repeated_key_loses_nothing(bundled, write):
    file = write("@misc{a, title={One}}\n@misc{a, title={Two}, crossref={gone}}", "a.bib")
    report = bundled.import_file(file, dry_run=True)
    assert report["new_sources"] == ["a", "ab"]
    assert "Row 2: gone is referred to" in report.warnings[0]


@pytest.mark.parametrize(
    "damaged", ["@misc{b, title={x} year=1}", "@misc{b, title={x}", "@misc b, title={x}}"]
)
def test_damage_names_its_line(bundled, write, damaged):
    with pytest.raises(FileError, match=r"a\.bib: row 3: damaged BibTeX"):
        bundled.import_file(write("@misc{a,\n title={x}}\n" + damaged, "a.bib"), dry_run=True)


def test_an_institution_and_a_chapter_in_ris():
    text = "TY  - CHAP\nAU  - Food and Drug Administration\nTI  - C\nT2  - B\nDA  - 1991/05\nER  -"
    (source,) = read_ris(text).sources
    assert source.citation == "Food and Drug Administration (1991). C. In B."
    assert "author = {{Food and Drug Administration}}" in write_bibtex([source])

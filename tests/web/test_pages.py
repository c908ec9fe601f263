"""What the pages that are browsed say."""

import re
from urllib.parse import unquote

import pytest

import ionsdb
from ionsdb.chem.elements import atomic_weights
from ionsdb.web import markup
from tools.browser import PAGES


@pytest.mark.slow
@pytest.mark.parametrize("path", PAGES.values(), ids=PAGES)
def test_the_links_of_a_page_lead_somewhere(get, client, path):
    page = get(f"/{path}")
    assert page.status == 200
    last_of_each_kind = {link.split("/")[1].partition("?")[0]: link for link in page.addresses()}
    for link in last_of_each_kind.values():
        with client.get(link, follow_redirects=True) as response:
            assert response.status_code == 200, link


def test_the_periodic_table_has_each_element_in_its_group(get):
    table = get("/").html.partition('class="periodic"')[2].partition("</nav>")[0]
    periods = [re.findall(r"<span></span>|<b>(\w+)</b>", row) for row in table.split("<div>")[1:]]
    assert sorted(filter(None, (s for period in periods for s in period))) == sorted(
        atomic_weights()
    )
    assert [period[0] for period in periods[:7]] == ["H", "Li", "Na", "K", "Rb", "Cs", "Fr"]
    assert [period[10] for period in periods[3:6]] == ["Cu", "Ag", "Au"]
    assert [period[16] for period in periods[1:6]] == ["F", "Cl", "Br", "I", "At"]


def test_an_element_lists_its_own_species(get):
    links = get("/element/iron").addresses()
    assert {"/ion/Fe+2", "/ion/Fe(CN)6-3", "/salt/FeCl2"} <= set(links)
    assert "/ion/Fe+2" not in get("/element/F").addresses()


@pytest.mark.parametrize(
    ("path", "title"),
    [
        ("/ion/Ca2+", "Ca+2"),
        ("/ion/Ca%2B2", "Ca+2"),
        ("/ion/sodium", "Na+"),
        ("/ion/Fe(III)", "Fe+3"),
        ("/ion/[Fe(CN)6]3-", "Fe(CN)6-3"),
        ("/ion/SO₄²⁻", "SO4-2"),
        ("/ion/NaCl", "NaCl"),
        ("/salt/sodium chloride", "NaCl"),
        ("/salt/K+/Br-", "KBr"),
        ("/source/MARCUS1991", "marcus1991"),
        ("/search?q=KCl", "KCl"),
    ],
)
def test_names_are_read_as_on_the_command_line(get, path, title):
    assert f"<title>{title} · ionsdb" in get(path).html


@pytest.mark.parametrize(
    ("path", "offered"),
    [
        ("/ion/sodum", "/ion/Na+"),
        ("/ion/Fe", "/ion/Fe+3"),
        ("/salt/NaC1", "/salt/NaCl"),
        ("/source/marcus1919", "/source/marcus1991"),
        ("/element/irn", "/element/Fe"),
        ("/nowhere", "/"),
    ],
)
def test_an_unknown_name_gets_suggestions(get, path, offered):
    page = get(path)
    assert page.status == 404
    assert offered in page.addresses()


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("sulphate", "/ion/SO4-2"),
        ("Ca2+", "/ion/Ca+2"),
        ("potassium brom", "/salt/KBr"),
        ("RbBrO3", "/salt/RbBrO3"),
        ("benzoic ac", "/pka?acid=benzoic+acid"),
        ("10.1063/1.3253108", "/source/hamer1972"),
    ],
)
def test_search_puts_the_likeliest_first(get, text, first):
    assert get("/suggest", q=text).addresses()[0] == first


def test_an_ion_shows_its_default_rivals_corrections_and_standard_state(get):
    page = get("/ion/Na+")
    assert re.search(r"ionic radius \d+ more 1.02 Å Marcus 1991", page.text)
    assert re.search("0.99 Å Shannon 1976[^Å]*coordination IV", page.text)
    assert "−59 is corrected to 59 J/(mol K)" in page.of("corrections")
    assert "298.15 1 −261.9 −240.3" in page.of("standard")  # as in the NBS tables, to 0.2 kJ/mol
    assert "10.1039/ft9918702995" in page.of("sources")


def test_a_species_without_values_shows_its_constants_and_no_warning_of_that(bundled, get):
    (warning,) = bundled.ion("CaHCO3+").warnings
    page = get("/ion/CaHCO3+")
    assert page.status == 200
    assert warning.startswith("No values")
    assert "No values are stored" not in page.text


def test_changes_by_another_connection_show_at_once(db, get_own, fill):
    assert get_own("/source/smith2024").status == 404
    before = get_own("/activity", salt="KCl", m="4").text
    with ionsdb.connect(db.path) as other:
        fill(other)
    assert get_own("/activity", salt="KCl", m="4").text != before
    assert "1.38 is corrected to 1.39 Å. erratum" in get_own("/ion/K+").of("corrections")
    assert "suspect doubt" in get_own("/ion/Li+").of("corrections")
    assert "Og+2" in get_own("/source/smith2024").html
    assert "Og2+ + Cl− = OgCl+ 1.5" in get_own("/source/smith2024", kind="constants").text


def test_a_salt_shows_the_numbers_of_the_handbooks(get):
    page = get("/salt/NaCl")
    assert re.search(r" 1 0\.657\d? ± \S+ 0\.936\d? ± .*? in range measured", page.of("activity"))
    assert "298.15 Halite 6.15" in page.of("solubility")
    assert " 1.036 " in page.of("solution")  # g/cm3 at 1 mol/kg
    assert "β0(Na+, Cl−)" in page.of("parameters")


def test_a_salt_without_data_says_so(get):
    page = get("/salt/RbBrO3?with=ltl&to=1")
    assert "No measurements of RbBrO3 are stored" in page.text
    assert "out of range predicted" in page.of("activity")
    assert '<tr class="outside">' in page.html
    assert "ltl is not drawn. No parameters" in page.text


def test_the_curve_of_barite_ends_at_saturation(get):
    highest = get("/salt/BaSO4").of("shell").split()[-1].split(",")[-1]
    assert 0.9e-5 < float(highest) < 1.4e-5  # the root of its solubility product, 1e-10


def test_the_stable_polymorph_has_the_solubility_and_the_other_is_named(get):
    text = get("/salt/CaCO3").of("solubility")
    assert "298.15 Calcite" in text and "It can also be Aragonite" in text


@pytest.mark.parametrize(
    ("typed", "address"),
    [
        ("gypsum", "/ion/gypsum"),
        ("CuSO4·5H2O", "/salt/CuSO4"),
        ("Epsom salt", "/salt/MgSO4"),
        ("table salt", "/salt/NaCl"),
        ("Huckel", "/source/debye1923"),
        ("amonium", "/ion/NH4+"),
    ],
)
def test_search_knows_minerals_hydrates_accents_and_slips(get, typed, address):
    assert address in map(unquote, get("/suggest", q=typed).addresses("href"))
    assert get(address).status == 200


def test_search_knows_the_names_that_the_commands_know(db, write, get_own):
    db.import_file(write("synonym,means\nmuriate of potash,KCl\n"), "lab")
    for typed, address in [("epsom salt", "/salt/MgSO4"), ("muriate of potash", "/salt/KCl")]:
        assert get_own("/suggest", q=typed).addresses()[0] == address
    assert "tris" in get_own("/search", q="Trizma").text
    assert "is the reagent C3H8O3" in get_own("/search", q="glycerin").text


def test_an_unknown_range_is_spelled_out(get):
    assert "unknown" in get("/salt/FeCl3").of("activity")


def test_seawater_beside_a_composition_is_said_to_be_added(get):
    assert "added to seawater" in get("/mixture", composition="NaCl=1", salinity="35").text


def test_the_plot_of_a_salt_has_its_band_rivals_and_only_that_temperatures_points(get):
    def legend(**query):
        svg = get(get("/salt/NaCl", **query).addresses("src")[1]).html
        return set(re.findall("<!-- (.*?) -->", svg))

    assert {"pitzer", "davies", "± 2 σ", "Hamer &amp; Wu 1972"} <= legend(**{"with": "davies"})
    hot = legend(T="60C", model="sit")
    assert "sit" in hot
    assert not hot & {"pitzer", "Hamer &amp; Wu 1972"}


@pytest.mark.parametrize("key", ["marcus1991", "hamer1972", "fraenkel2011", "akinfiev2001"])
def test_a_source_lists_every_row_that_rests_on_it(get, bundled, key):
    shown = 0
    for kind in ("values", "parameters", "constants", "measurements", "standard states"):
        number = 1
        while (page := get(f"/source/{key}", kind=kind, page=number)).status == 200:
            shown += page.html.count("<tr><td>") + page.html.count("<tr>\n")
            number += 1
    second = bundled.sql("SELECT name FROM standard_states WHERE second_source = ?", [key])
    listed = bundled.sources(key)
    assert shown == listed["rows"][listed["key"] == key][0] + len(second)


def test_bibtex_is_that_of_cite(get, bundled):
    entry = bundled.cite("hamer1972")["text"]
    assert get("/bibtex/hamer1972").html == entry
    assert get("/source/hamer1972").of("bibtex") == entry.strip()


@pytest.mark.parametrize(
    ("filter", "text", "html"),
    [
        (markup.formula, "SO4-2", "SO<sub>4</sub><sup>2−</sup>"),
        (markup.formula, "Citrate-3", "Citrate<sup>3−</sup>"),
        (markup.formula, "2 H+ + S-2 = H2S", "2 H<sup>+</sup> + S<sup>2−</sup> = H<sub>2</sub>S"),
        (markup.prose, "<b> of Ca+2 at 25 C", "&lt;b&gt; of Ca<sup>2+</sup> at 25 C"),
        (markup.unit, "S cm2/mol", "S cm<sup>2</sup>/mol"),
        (markup.number, -1.5e-10, "−1.5&nbsp;×&nbsp;10<sup>−10</sup>"),
    ],
)
def test_typesetting(filter, text, html):
    assert filter(text) == html

"""The forms: the same numbers by every route, and mistakes beside their fields."""

import io
import shlex

import pytest

from ionsdb.formats.display.output import write_csv
from ionsdb.web.calculators import CALCULATORS

QUESTIONS = [
    *((name, query) for name, each in CALCULATORS.items() for query in each.examples.values()),
    ("activity", {"salt": "K+ Cl-", "m": "10mM:1M:8", "T": "-2C", "set": "may2011"}),
    ("activity", {"salt": "HCl", "m": "0.01,0.02", "model": "sis", "solvent": "dioxane:82"}),
    ("pka", {"acid": "H3PO4", "medium": "KCl", "I": "150mM", "model": "davies"}),
    (
        "buffer",
        {"acid": "acetate", "ph": "5", "c": "0.02", "I": "0.1", "salt": "KCl", "volume": "250"},
    ),
    ("speciate", {"composition": "water", "T": "60C"}),
    ("speciate", {"composition": "CaCl2=0.01,Na2CO3=0.01", "solids": "Calcite"}),
    ("titrate", {"composition": "HCl=0.1", "titrant": "KOH=0.1", "volume": "5", "added": "0:9:7"}),
    ("salt/MgCl2", {"T": "40C", "to": "2.5", "model": "sit"}),
]


@pytest.mark.parametrize(("name", "query"), QUESTIONS, ids=[name for name, _ in QUESTIONS])
def test_the_file_the_command_and_the_script_agree(get, shared_cli, name, query):
    page = get(f"/{name}", **query)
    assert page.status == 200, page.text
    (address,) = (link for link in page.addresses() if ".csv?" in link)
    downloaded = get(address).html

    run = shared_cli(*shlex.split(page.of("shell"))[1:], "--format", "csv")
    assert run.code == 0, run.err
    assert run.out == downloaded

    script = {}
    exec(page.of("python"), script)
    script["db"].close()
    write_csv([script["result"]], scripted := io.StringIO())
    assert scripted.getvalue() == downloaded
    assert all(
        f"/source/{source['key']}" in page.addresses() for source in script["result"].sources
    )


def test_the_command_and_the_script_name_another_database(db, get_own):
    page = get_own("/activity", salt="NaCl", m="1")
    assert shlex.split(page.of("shell"))[-2:] == ["--db", str(db.path)]
    assert f"connect({str(db.path)!r})" in page.of("python")


def test_a_result_out_of_range_is_flagged_and_warned_of(get):
    page = get("/activity", salt="NaCl", m="0.1,3", model="davies")
    assert "Outside the range of davies" in page.text
    assert page.html.count('<tr class="outside">') == 1


def test_saturation_indices_are_listed_with_the_highest_first(get):
    text = get("/speciate", salinity="35").text.rpartition("saturation index ")[2]
    assert (
        text.index("Calcite")
        < text.index("Aragonite")
        < text.index("Gypsum−")
        < text.index("Halite−")
    )


@pytest.mark.parametrize(
    ("path", "label"),
    [
        ("/activity.svg?salt=NaCl&m=0.1", "Na⁺"),
        ("/activity.svg?salt=NaCl&m=0:1:5&axis=sqrt&narrow=1", "± 2 σ"),
        ("/pka.svg?acid=H3PO4", "H₃PO₄ = H⁺ + H₂PO₄⁻"),
        ("/speciate.svg?composition=NaHCO3=0.01", "CO₃²⁻"),
    ],
)
def test_a_plot_names_what_it_draws(get, path, label):
    assert f"<!-- {label} -->" in get(path).html


@pytest.mark.parametrize(
    ("path", "field", "words"),
    [
        ("/activity?salt=NaCl&m=", "m", "This is needed"),
        ("/activity?salt=NaCl&m=x", "m", "'x' is not a number"),
        ("/activity?salt=NaCl&m=-1", "m", "negative"),
        ("/activity?salt=NaCl&m=1:2", "m", "from 1 to 201"),
        ("/activity?salt=NaC1&m=1", "salt", "Did you mean NaCl"),
        ("/activity?salt=NaCl&m=1&T=50", "T", "50C"),
        ("/activity?salt=NaCl&m=1&T=900C", "T", "outside"),
        ("/activity?salt=RbBrO3&m=1&model=ltl", "model", "No parameters"),
        ("/mixture?composition=Xx=1", "composition", "Unknown species"),
        ("/mixture?composition=NaCl=1,NaCl=2", "composition", "twice"),
        ("/pka?acid=Tris&I=1", "I", "needs its medium"),
        ("/buffer?acid=PBS&ph=7&c=1mM", "acid", "ionsdb buffer phosphate --ph 7.4"),
        ("/buffer?acid=Tris&ph=8&c=1zz", "c", "not a unit"),
        ("/speciate?ph=99", "ph", "must lie"),
        ("/speciate?gases=zz=1", "gases", "no phase"),
        ("/titrate?composition=HCl=1&titrant=NaOH=1&volume=0", "volume", "above zero"),
        ("/titrate?composition=HCl=1&titrant=NaOH=-1&volume=5", "titrant", "negative"),
        ("/titrate?composition=HCl=1&titrant=Xx=1&volume=5", "titrant", "Unknown species"),
        ("/titrate?composition=HCl=1&titrant=NaOH=1&volume=5&added=-1", "added", "negative"),
        ("/activity?salt=NaCl&m=1&set=zz", "set", "Unknown parameter set"),
        ("/activity?salt=NaCl&m=1&solvent=zz", "solvent", "Unknown solvent"),
        ("/activity?salt=iron+chloride&m=1", "salt", "can mean"),
        ("/mixture?composition=sodium=-1", "composition", "negative"),
        ("/mixture?composition=PBS=1", "composition", "recipe varies"),
        ("/mixture?salinity=-1", "salinity", "negative"),
        ("/pka?acid=zz", "acid", "No pKa"),
        ("/pka?acid=Tris&medium=Xx&I=1", "medium", "not a neutral salt"),
        ("/buffer?acid=Tris&ph=8&c=1mM&I=1zz", "I", "not a unit"),
        ("/buffer?acid=Tris&ph=8&c=1mM&I=1&salt=AgCl", "salt", "no supporting salt"),
        ("/speciate?composition=NaCl=1&solids=Gypsum", "solids", "cannot form"),
        ("/salt/NaCl?T=hot", "T", "25C"),
        ("/salt/NaCl?to=-1", "to", "above 0"),
    ],
)
def test_a_mistake_is_shown_beside_its_field(get, path, field, words):
    page = get(path)
    assert page.status == 400
    assert f'class="error" id="{field}-note"' in page.html
    assert words in page.of(f"{field}-note")
    assert "Download CSV" not in page.text

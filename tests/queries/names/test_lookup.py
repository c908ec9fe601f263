"""Every name that one command knows, all know."""

import pytest

from ionsdb import IonsDBError, NotFoundError
from ionsdb.queries.names.meanings import NameKind, meanings

COMMANDS = {
    "activity": lambda db, name: db.activity(name, 0.01),
    "mixture": lambda db, name: db.mixture({name: 0.01}),
    "speciate": lambda db, name: db.speciate({name: 0.001}),
    "solution": lambda db, name: db.solution({name: "1g/kg"}),
    "solubility": lambda db, name: db.solubility(name),
    "standard": lambda db, name: db.standard(name),
    "reaction": lambda db, name: db.reaction(f"{name} = Na+ + Cl-"),
    "logk": lambda db, name: db.logk_temperature(f"{name} = Na+ + Cl-", temperature=310),
    "ion": lambda db, name: db.ion(name),
    "hydration": lambda db, name: db.hydration(name),
    "diffusion": lambda db, name: db.diffusion(name, 0.001),
    "pka": lambda db, name: db.pka(name),
    "buffer": lambda db, name: db.buffer(name, 7, 0.01),
    "sets": lambda db, name: db.sets("may2011", species=[name]),
}
# One for each table or rule by which a name can be known.
NAMES = [
    *("sulfate", "Fe(III)", "ammonia", "potassium nitrate", "nacl", "KAl(SO4)2"),
    *("table salt", "epsom salt", "borax", "CaCl2·2H2O", "sodium acetate trihydrate"),
    *("HEPES", "Tris-HCl", "cream of tartar", "glycerin"),
    *("gypsum", "Bischofite", "corundum", "hexane"),
]
AS_UNKNOWN = ("Unknown species", "of a known cation and anion", "Did you mean")


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_no_command_calls_a_known_name_unknown(bundled, command):
    refused = {}
    for name in NAMES:
        try:
            COMMANDS[command](bundled, name)
        except IonsDBError as error:
            refused[name] = str(error)
    # A set that lacks a solid may suggest another, as long as the name itself is explained.
    marks = AS_UNKNOWN[:2] if command == "solubility" else AS_UNKNOWN
    assert {name: text for name, text in refused.items() if any(m in text for m in marks)} == {}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_refuses_an_unknown_name(bundled, command):
    with pytest.raises(NotFoundError, match="unobtainium"):
        COMMANDS[command](bundled, "unobtainium")


@pytest.mark.parametrize("command", ["activity", "mixture", "speciate", "solution", "solubility"])
@pytest.mark.parametrize(("name", "formula"), [("Epsom salt", "MgSO4·7H2O"), ("saltpetre", "KNO3")])
def test_a_synonym_gives_the_numbers_of_its_formula(bundled, command, name, formula):
    by_name, by_formula = (COMMANDS[command](bundled, text).to_dict() for text in (name, formula))
    assert by_name["rows"] == by_formula["rows"]


def test_a_named_hydrate_is_a_solid_in_a_reaction(bundled):
    products = " = Mg+2 + SO4-2 + 7 H2O"
    assert bundled.standard("epsom salt")["gibbs"] == bundled.standard("epsomite")["gibbs"]
    by_name, by_mineral = (bundled.reaction(name + products) for name in ("epsom salt", "epsomite"))
    assert by_name["log_k"] == pytest.approx(by_mineral["log_k"])


def test_every_bundled_synonym_has_a_meaning(bundled):
    ctx = bundled._context
    assert [
        name for name, meant in ctx.names.synonyms.items() if not any(meanings(ctx, meant))
    ] == []


def test_each_command_takes_the_kind_that_it_prefers(bundled):
    kinds = [meaning.kind for meaning in meanings(bundled._context, "AgCl")]
    assert kinds[:3] == [NameKind.SALT, NameKind.COMPLEX, NameKind.SOLID]
    assert bundled.reaction("AgCl = Ag+ + Cl-")["log_k"] == pytest.approx(-9.75, abs=0.05)
    pair = bundled.logk_correct("AgCl = Ag+ + Cl-", medium="NaCl", ionic_strength=0)
    assert pair["log_k"] == pytest.approx(-3.3, abs=0.1)


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [
        ("activity", "gypsum", "'gypsum' is the solid CaSO4:2H2O. To dissolve it"),
        ("activity", "Na+", r"'Na\+' is an ion, and not a neutral salt"),
        ("mixture", "corundum", "'corundum' is the solid Al2O3, and not a solute"),
        ("standard", "HEPES", "'HEPES' is the reagent C8H18N2O4S, and no standard properties"),
        ("pka", "glycerin", "No pKa is stored for 'glycerin'. 'glycerin' is the reagent C3H8O3"),
    ],
)
def test_a_name_of_another_kind_is_refused_with_what_it_is(bundled, command, name, message):
    with pytest.raises(NotFoundError, match=message):
        COMMANDS[command](bundled, name)


def test_the_associating_salts_are_those_that_the_evaluation_names(bundled):
    noted = bundled.sql("SELECT electrolyte FROM evaluations WHERE note LIKE '%associate%'")
    assert set(noted["electrolyte"]) == bundled._context.traits.members("associating_salt")


def test_a_mineral_that_is_a_salt_is_refused_with_the_formula_to_write(bundled):
    with pytest.raises(NotFoundError, match=r"'halite' is the solid NaCl\. To dissolve it"):
        bundled.activity("halite", 1)


def test_a_salt_whose_formula_is_also_a_pair_has_the_pka_of_its_anion(bundled):
    assert bundled.pka("CH3COONa.3H2O")["pka"] == bundled.pka("acetic acid")["pka"]

"""Any text gives a value or an IonsDBError. The examples are seeded."""

import math
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ionsdb import InputError, IonsDBError
from ionsdb.chem.reactions import parse_reaction
from ionsdb.formats.tables.numbers import parse_number

seeded = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
SPECIES = (
    "Na Cl H O C Fe SO4 e 2 3 0 99999 + - ( ) [ ] ^ { } : · . (aq) (s) (III) ₃ ² ⁻ − sodium ide"
)
NUMBERS = "0 1 9 . , - − + e E ± ( ) × 10 ^ ⁻ ³ – to 999 nan inf pm ' ٣ ½"
CELLS = [
    *("Na+", "KCl", "Og+2", "H+ + CO3-2 = HCO3-", "radius_ionic", "pm", "kJ/mol", "m**999", "1/0"),
    *("1", "0", "-1", "0.5", "1e308", "1e-320", "1,234", "1-2", "1(2)", "", "-", '"', "#", "25C"),
    *("VI", "²", "dioxane:82", "dioxane:1e9", "pitzer", "suspect", "molar", "NaCl"),
]
HEADERS = [
    "species,property,value,unit",
    "ion,r (pm),coordination,uncertainty",
    "ion,r (pm),solvent,T (C)",
    "salt,beta0,beta1,m_max",
    "cation,anion,epsilon,model",
    "salt,molality,gamma,phi",
    "reaction,log_k,medium,molality",
    "Na+ (mg/L),Cl- (mg/L),density,T (K)",
]
PHREEQC = [
    *("PHASES", "PITZER", "SIT", "SOLUTION_SPECIES", "-B0", "-PSI", "-ALPHAS", "-epsilon", "-APHI"),
    *(
        "-log_k",
        "-delta_h",
        "-analytic",
        "-gamma",
        "-dw",
        "-use_etheta",
        "kcal",
        "Halite",
        "#",
        ";",
    ),
    *("Na+", "Cl-", "NaCl", "H2O", "e-", "=", "+", "1", "0", "-2.5", "1e999", "\n", "\n", "\n"),
    *("\nNa+ + Cl- = NaCl\n", "\nNaCl = Na+ + Cl-\n", "\nNa+ = Na+\n", "\nNa+ Cl- 0.1\n"),
]


def texts(pieces, glue="", most=10):
    """Mostly the parser's own words, which reach deeper than random letters do."""

    def word_or_any_text(word):
        return st.just(word) if word else st.text()

    piece = st.sampled_from([*pieces, None]).flatmap(word_or_any_text)
    return st.lists(piece, max_size=most).map(glue.join)


species = texts([*SPECIES.split(), " "])


@pytest.mark.slow
@settings(seeded, max_examples=600)
@given(species)
def test_species_and_salts(bundled, text):
    with suppress(IonsDBError):
        assert "value" in bundled.ion(text)
    with suppress(IonsDBError):
        assert 0 < bundled.activity(text, 1e-6, model="davies")["gamma"][0] < 1


@pytest.mark.slow
@settings(seeded, max_examples=1000)
@given(texts(["H+", "2 OH-", "0.5O2", "H2O", "e-", "CO3-2", " + ", " = ", "->", "-", "0", "("]))
def test_reactions(text):
    with suppress(IonsDBError):
        assert all(math.isfinite(n) and n for _, n in parse_reaction(text).terms)


@pytest.mark.slow
@settings(seeded, max_examples=1500)
@given(texts([*NUMBERS.split(), " "]), st.sampled_from(["", ".", ",", "mixed"]))
def test_numbers(text, mark):
    with suppress(IonsDBError):
        if number := parse_number(text, mark):
            parts = (number.value, number.uncertainty, number.low, number.high)
            assert all(part is None or math.isfinite(part) for part in parts)


@settings(seeded, max_examples=300)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_is_read_back(number):
    assert parse_number(repr(number)).value == number
    assert parse_number(repr(number).replace(".", ",").replace("-", "−"), ",").value == number


cell = st.one_of(st.sampled_from(CELLS), st.sampled_from(CELLS[9:13]), texts(CELLS, most=2))
rows = st.lists(st.lists(cell, min_size=3, max_size=4).map(",".join), max_size=2)


@pytest.mark.slow
@settings(seeded, max_examples=250)
@given(st.sampled_from(HEADERS) | texts(",".join(HEADERS).split(","), ","), rows)
def test_tables(bundled, write, header, rows):
    file = write("\n".join([header, *rows]))
    with suppress(IonsDBError):
        assert len(bundled.import_file(file, "any", dry_run=True)) > 0
    with suppress(IonsDBError):
        assert sum(map(len, bundled.mixture_file(file))) > 0


@pytest.mark.slow
@settings(seeded, max_examples=500)
@given(st.sampled_from(PHREEQC[:4]), texts(PHREEQC, " ", 20))
def test_phreeqc(bundled, write, block, text):
    with suppress(IonsDBError):
        assert len(bundled.import_file(write(f"{block}\n{text}", "any.dat"), "any", dry_run=True))


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda db: db.ion("H" * 10**6), "200"),
        (lambda db: db.ion("(" * 9 + "OH" + ")" * 9 + "-"), "8"),
        (lambda db: db.reaction("H+ + " * 10**5 + "H+ = H+"), "2000"),
        (lambda db: parse_number("1" * 10**6), "too long"),
        (lambda db: db.mixture({"Na+": [[1]] * 10**4, "Cl-": [1] * 10**4}), "20,000,000"),
    ],
)
def test_limits_are_named(bundled, call, limit):
    with pytest.raises((InputError, LookupError), match=limit):
        call(bundled)

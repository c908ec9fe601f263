"""Captions that state conditions, headers that print a function, and blocks side by side."""

import math

import pytest

from ionsdb.errors import FileError

SERIES = "molality,gamma\n0.1,0.75\n"
CARBONATE = "reaction,log K\nH+ + CO3-2 = HCO3-,9.72\n"


@pytest.fixture
def stored(db, write):
    def read(text, table, fields, **options):
        db.import_file(write(text), source="mine", **options)
        query = f"select {fields} from {table} where import_id > 0 order by id"
        return [cell for row in db.sql(query).to_frame().values.tolist() for cell in row]

    return read


@pytest.mark.parametrize(
    ("header", "rename", "cell"),
    [
        ("pK", None, 9.25),
        ("pKa", None, 9.25),
        ("-log K", None, 9.25),
        ("x", "-log K", 9.25),
        ("pK", "-log K", 9.25),
        ("-lg x", "-log K", 9.25),
        ("-lg x", "log K", 9.25),
        ("log x", "log K", -9.25),
        ("ln K", None, -9.25 * math.log(10)),
        ("pKa (25 C)", None, 9.25),
        ("-log K (25 C)", None, 9.25),
    ],
)
def test_log_k_in_any_form(stored, header, rename, cell):
    text = f"reaction,{header}\nNH4+ = NH3 + H+,{cell}\n"
    columns = rename and {header: rename}
    assert stored(text, "constants", "log_k", columns=columns) == pytest.approx([-9.25])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("m,-log gamma\n0.1,0.109\n", [0.1, 10**-0.109]),
        ("m,ln(gamma)\n0.1,-0.251\n", [0.1, math.exp(-0.251)]),
        ("m,-ln γ±,1-φ\n0.1,0.251,0.068\n", [0.1, math.exp(-0.251), 0.1, 0.932]),
        ("10³ m,gamma\n100,0.778\n", [0.1, 0.778]),
        ("m,gamma,m,gamma\n0.1,0.778,1,0.657\n0.5,0.681,,\n", [0.1, 0.778, 0.5, 0.681, 1, 0.657]),
    ],
)
def test_series(stored, text, expected):
    found = stored(text, "measurements", "concentration, value", electrolyte="NaCl")
    assert found == pytest.approx(expected)


def test_the_uncertainty_of_a_logarithm_is_relative(stored):
    found = stored(
        "m,ln gamma,sd\n0.1,-0.25,0.01\n", "measurements", "uncertainty", electrolyte="NaCl"
    )
    assert found == pytest.approx([0.01 * math.exp(-0.25)])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("salt,beta0,beta1,10^3 Cphi\nKCl,0.04835,0.2122,-0.84\n", [0.04835, 0.2122, -0.00084]),
        (
            "salt,4/3 beta0,4/3 beta1,2^(5/2)/3 Cphi\nCaCl2,0.4212,2.152,-0.00064\n",
            [0.3159, 1.614, -0.00064 * 3 / 2**2.5],
        ),
    ],
)
def test_parameters_with_factors(stored, text, expected):
    assert stored(text, "parameters", "value") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "kelvin", "solvent"),
    [
        ("Table 3. Data of KCl at T = 323.15 K and p = 0.1 MPa\n" + SERIES, 323.15, "water"),
        (SERIES + "\nAll values at 50 °C.\n", 323.15, "water"),
        ("Table 1. KCl in 20 wt% ethanol at 30 C\n" + SERIES, 303.15, "ethanol:20"),
        ("Table 1. KCl in methanol at 308.15 K\n" + SERIES, 308.15, "methanol"),
    ],
)
def test_a_clear_caption_is_used(stored, text, kelvin, solvent):
    found = stored(text, "measurements", "temperature, solvent", electrolyte="KCl")
    assert found == [kelvin, solvent]


def test_the_medium_of_constants(stored):
    text = "Table 2. Constants at 37 °C in 0.15 M NaCl\n" + CARBONATE
    found = stored(text, "constants", "temperature, medium, ionic_strength, scale")
    assert found == [310.15, "NaCl", 0.15, "molar"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Results from 10 to 50 C\n" + SERIES, "row 1: .* temperature"),
        (SERIES + "* This one at 50 C\n", "row 3: .* temperature"),
        ("KCl in 20 vol% ethanol\n" + SERIES, "row 1: .* solvent"),
        ("KCl in methanol-water mixtures\n" + SERIES, "row 1: .* solvent"),
        ("Results for KCl in 0.1 m NaCl\n" + SERIES, "row 1: .* medium"),
        ("Constants for I = 0.1\n" + CARBONATE, "row 1: .* --medium"),
        (CARBONATE.replace("log K", "pKa"), "is an association"),
    ],
)
def test_what_is_unclear_is_refused(db, write, text, cause):
    with pytest.raises(FileError, match=cause):
        db.import_file(write(text), source="mine", electrolyte="KCl")


def test_rows_leaves_a_caption_out(stored):
    text = "Dried from 100 to 110 C\n" + SERIES
    assert stored(text, "measurements", "value", electrolyte="KCl", rows=(2, 3)) == [0.75]

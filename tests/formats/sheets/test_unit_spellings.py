"""A unit means the same in a typed amount and in the header of a sheet."""

from itertools import product

import pytest

from ionsdb.chem import unit_spellings as spellings
from ionsdb.chem.amounts import unit_of
from ionsdb.formats.sheets.analyte_units import amount_unit

# Written out here, so that a spelling that is lost from the shared table or changed in it fails.
PREFIXES = {1.0: [""], 1e-3: ["m", "milli"], 1e-6: ["u", "μ", "mc", "micro"], 1e-9: ["n", "nano"]}
MEASURES = {
    "mol": ["mol", "mole", "moles"],
    "g": ["g", "gram", "grams"],
    "eq": ["eq", "éq", "equiv", "equivalents", "val"],
}
BASES = {
    "litre": ["L", "lt", "ltr", "litre", "liter", "dm3"],
    "water": ["kgw", "kg H2O", "kg of water", "kg (water)"],
}
NAMED = {
    "ppm": (1e-3, "g", "solution"),
    "ppb": (1e-6, "g", "solution"),
    "epm": (1e-3, "eq", "water"),
    "molal": (1.0, "mol", "water"),
}


def assert_both_read(text, meant):
    in_header = amount_unit(f"Ca ({text})")[0].value
    for unit in (unit_of(text), unit_of(in_header)):
        assert (unit.size, unit.measure, unit.basis) == meant, text


@pytest.mark.parametrize("meant", list(product(PREFIXES, MEASURES, BASES)), ids=str)
def test_every_spelling_of_a_ratio(meant):
    size, measure, basis = meant
    for parts in product(PREFIXES[size], MEASURES[measure], ["/", " per "], BASES[basis]):
        assert_both_read("".join(parts), meant)


@pytest.mark.parametrize("name", spellings.NAMED_UNITS)
def test_units_with_a_name(name):
    assert_both_read(name, NAMED[name])

"""The spellings of the parts of an amount's unit, in lower case, each with its symbol.

Typed amounts (`chem.amounts`) and the headers of sheets (`formats.sheets.analyte_units`) both read
these tables, so a spelling that is added here is known to both.
"""

import re
from collections.abc import Iterable

PREFIXES = {"milli": "m", "micro": "u", "mc": "u", "μ": "u", "nano": "n"}
MEASURES = {
    **dict.fromkeys(("mol", "mole", "moles"), "mol"),
    **dict.fromkeys(("g", "gram", "grams"), "g"),
    **dict.fromkeys(("eq", "éq", "equiv", "equivalents", "val"), "eq"),
}
LITRES = dict.fromkeys(("l", "lt", "ltr", "litre", "liter", "dm3"), "l")
# After a mass, as in mol/kgw, these say that the mass is that of the water alone.
OF_WATER = ("w", "h2o", "water")
# Whole units that have a name of their own.
NAMED_UNITS = {"ppm": "mg/kg", "ppb": "ug/kg", "epm": "meq/kg", "molal": "mol/kg"}


def any_of(spellings: Iterable[str]) -> str:
    """Return a regular expression that matches any of the spellings, trying the longest first."""
    return "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))

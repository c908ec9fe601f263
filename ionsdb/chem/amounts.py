"""Amounts as people write them: 150mM, 9 g/L, 5 ppm, 10wt% or 2 meq/L."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ionsdb.chem import unit_spellings as spellings
from ionsdb.chem.units import factor, plain
from ionsdb.errors import InputError, quoted

# What an amount is referred to: a kg of water, a litre of solution or a kg of solution.
WATER, LITRE, SOLUTION = BASES = ("water", "litre", "solution")
EXAMPLES = "0.1 (mol/kg), 150mM, 9g/L, 5ppm, 10wt% or 2meq/L"

_PREFIXES = {"": 1.0, "k": 1e3, "d": 0.1, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_LITRES = {"l": 1.0, "dl": 0.1, "ml": 1e-3, "ul": 1e-6, "cm3": 1e-3, "m3": 1e3}
_KILOGRAMS = {"kg": 1.0, "g": 1e-3}
# These are replaced wherever they stand in a unit, and those of `_SHORT` only as a whole unit.
_WORDS = spellings.PREFIXES | spellings.MEASURES | spellings.LITRES | {"per": "/", "percent": "%"}
_WORDS |= {"molar": "mol/l", "molal": "mol/kg", "normal": "eq/l"}
_WORD = re.compile(spellings.any_of(_WORDS))
_SHORT = spellings.NAMED_UNITS | {"ppmw": "mg/kg", "‰": "g/kg", "m": "mol/kg"}
_SHORT |= dict.fromkeys(("wt%", "%wt", "w/w%", "%w/w", "mass%", "%mass", "weight%"), "g/100g")
_SHORT |= dict.fromkeys(("%m/m", "%bymass", "%byweight"), "g/100g")
_SHORT |= dict.fromkeys(("w/v%", "%w/v", "%m/v", "%wt/vol"), "g/100ml")
_AMBIGUOUS = {
    "%": "wt% (of the mass) or %w/v (g in 100 mL)",
    "mm": "mM (mmol/L) or mmol/kg",
    "ppt": "g/kg or ng/kg",
}
_AMOUNT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(.{1,40})")
_RATIO = re.compile(
    r"(?P<prefix>[kmunp]?)(?P<measure>mol|g|eq)/(?P<times>100)?(?P<per>kg|g|[dmu]?l|c?m3)"
    rf"(?:-?(?:of)?(?:(?P<water>{spellings.any_of(spellings.OF_WATER)}|solvent)"
    r"|(?P<solution>s|soln?|solution)))?"
)
_INVERSE = re.compile(r"(mol|g|eq)[*·⋅]?(?:(kg|g|[dmu]?l)-1|([dc]?m)-3)")


@dataclass(frozen=True)
class Unit:
    """A unit of an amount: `size` of `measure` (mol, g or eq) in one kg or litre of `basis`."""

    size: float
    measure: str
    basis: str
    is_normality: bool = False


MOLAL = Unit(1.0, "mol", WATER)
MOLAR = Unit(1.0, "mol", LITRE)


def split_amount(text: str) -> tuple[float, str]:
    """Return the number and the unit as it is written, which is empty for a bare number."""
    try:
        return float(plain(text)), ""
    except ValueError:
        match = _AMOUNT.fullmatch(plain(text))
    if not match:
        raise InputError(
            f"{quoted(text)} is not a number or an amount such as {EXAMPLES}.",
            about=(text, "amount"),
        )
    return float(match[1]), match[2]


@lru_cache(maxsize=256)
def unit_of(text: str) -> Unit:
    """Return the unit that a text such as mmol/L names.

    Moles are per kg of water and masses per kg of solution, unless the text says otherwise.
    """
    compact = re.sub(r"[\s().^_]", "", plain(text)).replace("μ", "u")
    if short := re.fullmatch("([munp]?)([MN])", compact):
        measure = "mol" if short[2] == "M" else "eq"
        return Unit(_PREFIXES[short[1]], measure, LITRE, is_normality=measure == "eq")
    words = _WORD.sub(lambda word: _WORDS[word[0]], compact.lower())
    if words in _AMBIGUOUS:
        raise InputError(f"The unit {quoted(text)} is ambiguous. Write {_AMBIGUOUS[words]}.")
    words = _INVERSE.sub(_with_slash, words)
    ratio = _RATIO.fullmatch(_SHORT.get(words, words))
    if not ratio or (ratio["water"] and ratio["per"] in _LITRES):
        raise InputError(
            f"{quoted(text)} is not a unit of an amount, as in {EXAMPLES}.", about="amount"
        )
    if ratio["per"] in _LITRES:
        basis = LITRE
    elif ratio["solution"] or (ratio["measure"] == "g" and not ratio["water"]):
        basis = SOLUTION
    else:
        basis = WATER
    per = (_LITRES | _KILOGRAMS)[ratio["per"]] * int(ratio["times"] or 1)
    size = _PREFIXES[ratio["prefix"]] / per
    return Unit(size, ratio["measure"], basis, is_normality="normal" in compact.lower())


def _with_slash(inverse: re.Match[str]) -> str:
    """Return mol/kg for mol kg-1, and mol/l for mol dm-3."""
    measure, per, length = inverse.groups()
    per = per or f"{length}3"
    return f"{measure}/{spellings.LITRES.get(per, per)}"


def any_unit_of(text: str) -> Unit:
    """Return the unit as `unit_of` does, or else as Pint reads it, as for lb/gal."""
    try:
        return unit_of(text)
    except InputError:
        pass
    for target, basis in (("mol/kg", WATER), ("mol/L", LITRE), ("g/L", LITRE), ("g/kg", SOLUTION)):
        if basis == LITRE or "g" in text:  # a bare ratio, such as percent, also converts to g/kg
            try:
                return Unit(factor(text, target), target.partition("/")[0], basis)
            except InputError:
                continue
    raise InputError(f"{quoted(text)} is not a unit such as mol/kg, mmol/L, mg/L or mg/kg.")

"""Chemical formulas without a charge: composition and molar mass."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import accumulate

from ionsdb.chem.elements import atomic_weights
from ionsdb.errors import InputError, quoted

# For a word such as Citrate: the formula of the uncharged compound, and the H that the word lacks.
WordFormulas = Mapping[str, tuple[str, int]]

MAX_LENGTH = 200
MAX_DEPTH = 8

# Abbreviations that stand for a definite group. Any other capitalised word, such as Edta, counts
# as an element of its own, as it does in PHREEQC.
_GROUPS = {
    "Acetate": "CH3COO",
    "Formate": "HCOO",
    "Cyanide": "CN",
    "Propionate": "C2H5COO",
    "Benzoate": "C6H5COO",
    "Cit": "Citrate",
    "Ox": "C2O4",
    "Me": "CH3",
    "Et": "C2H5",
    "Bu": "C4H9",
    "Ph": "C6H5",
}
_COUNT = r"[0-9]+\.[0-9]+|\.[0-9]+|[0-9]+"
_TOKEN = re.compile(
    r"(?:(?P<atom>\[[0-9]+[A-Z][a-z]?\]|[A-Z][a-z_]*|(?<=\()[a-z]+(?=\)))"
    rf"|(?P<close>[)\]]))(?P<count>{_COUNT})?|(?P<open>[(\[])"
)
_DEPTH_CHANGE = {"(": 1, "[": 1, ")": -1, "]": -1}
_ADDUCT = re.compile(rf"({_COUNT})?(.*)", re.DOTALL)


def bracket_depths(text: str) -> Iterator[int]:
    """Yield how many brackets are open after each character."""
    return accumulate(_DEPTH_CHANGE.get(character, 0) for character in text)


def check_nesting(text: str) -> None:
    """Refuse a text whose brackets nest deeper than any formula's."""
    if max(bracket_depths(text), default=0) > MAX_DEPTH:
        raise InputError(
            f"Brackets may nest {MAX_DEPTH} deep; in {quoted(text)} they go deeper.", about=text
        )


@lru_cache(maxsize=8192)
def composition(formula: str) -> Mapping[str, float]:
    """Return the atoms in a formula unit. A colon joins water of hydration: CaSO4:2H2O."""
    if len(formula) > MAX_LENGTH:
        raise InputError(f"A formula may have {MAX_LENGTH} characters; {quoted(formula)} has more.")
    check_nesting(formula)
    first, *adducts = formula.split(":")
    atoms = _parse(first, formula)
    for adduct in adducts:
        count, rest = _ADDUCT.findall(adduct)[0]
        _add(atoms, _parse(rest, formula), float(count or 1))
    return atoms


def _parse(text: str, formula: str) -> dict[str, float]:
    """Return the atoms in one part of a formula. An error quotes the whole `formula`."""
    stack: list[dict[str, float]] = [{}]
    closers: list[str] = []
    position = 0
    while position < len(text) and (token := _TOKEN.match(text, position)):
        count = float(token["count"] or 1)
        if token["open"]:
            stack.append({})
            closers.append(")" if token["open"] == "(" else "]")
        elif count and token["close"] and closers[-1:] == [token["close"]] and stack[-1]:
            closers.pop()
            inner = stack.pop()
            _add(stack[-1], inner, count)
        elif count and (atom := token["atom"]):
            _add(stack[-1], composition(_GROUPS[atom]) if atom in _GROUPS else {atom: 1}, count)
        else:
            break
        position = token.end()
    if position < len(text) or closers or not stack[0]:
        raise InputError(f"{quoted(formula)} is not a chemical formula.", about=formula)
    return stack[0]


def _add(atoms: dict[str, float], more: Mapping[str, float], times: float) -> None:
    for atom, count in more.items():
        atoms[atom] = atoms.get(atom, 0.0) + count * times


def is_formula(text: str) -> bool:
    """Return whether the text is a formula made of real elements only."""
    try:
        return not non_elements(text)
    except InputError:
        return False


def non_elements(formula: str) -> list[str]:
    """Return the words in a formula that are not elements, such as Edta."""
    return [atom for atom in composition(formula) if atom not in atomic_weights()]


def molar_mass(formula: str, words: WordFormulas | None = None) -> float:
    """Return the molar mass in g/mol. A formula that may hold a word needs the stored `words`."""
    words = words or {}
    if (atoms := in_elements(formula, words)) is None:
        unknown = next(word for word in non_elements(formula) if word not in words)
        raise InputError(f"{formula} has no molar mass: {unknown} is not an element.")
    return sum(atomic_weights()[atom] * count for atom, count in atoms.items())


def in_elements(formula: str, words: WordFormulas) -> dict[str, float] | None:
    """Return the atoms, with words such as Citrate written out; None if a word has no formula."""
    atoms: dict[str, float] = {}
    for atom, count in composition(formula).items():
        if atom in atomic_weights():
            _add(atoms, {atom: 1}, count)
        elif atom in words:
            acid, protons = words[atom]
            _add(atoms, composition(acid), count)
            _add(atoms, {"H": -protons}, count)
        else:
            return None
    return atoms


def may_have_isomers(formula: str) -> bool:
    """Return whether the composition is too little to tell this compound from another."""
    atoms = composition(formula)
    return atoms.get("C", 0) >= 3 and atoms.get("H", 0) >= 3

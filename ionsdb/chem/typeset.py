"""Formulas with lowered counts and raised charges, for plots and pages."""

import re

from ionsdb.chem.elements import atomic_weights

_WORD = re.compile(r"(?<![\w:.+-])([(\[]*[A-Z][A-Za-z0-9()\[\]]*)(?:([+-])([0-9]?))?(?![\w:+-])")
_SYMBOL = re.compile("[A-Z][a-z]*")
_COUNT = re.compile(r"(?<=[A-Za-z)\]])[0-9]+")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_RAISED = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")


def typeset(text: str) -> str:
    """Return the text with each formula, such as SO4-2, set as SO₄²⁻. Other words stay."""
    return _WORD.sub(_formula, text)


def _formula(word: re.Match[str]) -> str:
    formula, sign, size = word.groups("")
    if not all(symbol in atomic_weights() for symbol in _SYMBOL.findall(formula)):
        return word[0]
    lowered = _COUNT.sub(lambda count: count[0].translate(_LOWERED), formula)
    return lowered + (size + sign).translate(_RAISED)

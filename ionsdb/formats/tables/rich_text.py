"""Tell what raised text in a cell is: a charge, a power, part of a name, or a footnote mark."""

import re
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

from ionsdb.chem.units import plain
from ionsdb.formats.tables.numbers import starts_with_number

_SUPERSCRIPTS = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
_INTEGER = re.compile(r"[-+]?[0-9]{1,3}")
_BASE_TEN = re.compile(r"(?<![0-9.,])10$")
_CHARGE = re.compile(r"[-+][0-9]?$|[0-9]?[-+]+")
# Later letters belong to names: the o of a standard state, and the f that Symbol shows as phi.
_MARKS = re.compile(r"(?:[ ,]*(?:\(?[a-e]\)?(?![a-z])|[*†‡§#]|\[[0-9a-z,\- ]+\]|(?<!\()[0-9]+\)))+")


def without_footnote_marks(runs: Iterable[tuple[str, bool]]) -> tuple[str, bool]:
    """The text of (text, is raised) runs, and whether a mark was taken out of it."""
    text = ""
    had_marks = False
    for is_raised, group in groupby(runs, key=itemgetter(1)):
        run = "".join(part for part, _ in group)
        if is_raised and run.strip():
            kept, mark = _split(text.strip(), plain(run))
            had_marks = had_marks or bool(mark)
            run = kept + " " if run[-1].isspace() else kept
        text += run
    return text, had_marks


def _split(before: str, raised: str) -> tuple[str, str]:
    """What belongs to the text before it, and what is a mark."""
    if not before:  # the footnote itself, or an isotope
        return (f"[{raised}] " if _MARKS.fullmatch(raised) else _raise(raised)), ""
    if _BASE_TEN.search(before) and (power := _INTEGER.match(raised)):
        return _raise(power[0]), raised[power.end() :]
    if starts_with_number(before) and before[-1] in "0123456789)":
        is_part = raised in ("o", "°") or raised[0] in "+-"  # a degree, or a power to refuse
        return (_raise(raised), "") if is_part else ("", raised)
    if charge := _CHARGE.match(raised) if not _INTEGER.match(raised[1:]) else None:
        return _raise(charge[0]), raised[charge.end() :]
    if _MARKS.fullmatch(raised) or (before[-1] in "+-−⁺⁻" and raised[0].isdigit()):
        return "", raised
    return _raise(raised), ""


def _raise(text: str) -> str:
    """Digits that stay raised cannot run into those before them."""
    return text.translate(_SUPERSCRIPTS) if re.fullmatch("[-+0-9]+", text) else text

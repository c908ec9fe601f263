"""Hydrates: CaCl2·2H2O, CuSO4*5H2O, K2SO4.Al2(SO4)3.24H2O or magnesium sulfate heptahydrate."""

import re
from dataclasses import dataclass

from ionsdb.chem.species import plain_text

_GREEK = ("mono", "di", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona", "deca")
_WATERS = {prefix: float(count) for count, prefix in enumerate(_GREEK, 1)}
_WATERS |= {"hemi": 0.5, "sesqui": 1.5, "dodeca": 12, "hexadeca": 16, "octadeca": 18}
_COUNT = r"(?P<count>[0-9]{1,2}(?:\.[0-9]+)?)(?:[/⁄](?P<over>[1-9]))?"
_FORMULAS = (
    re.compile(rf"(?P<dry>.+?) ?[:.*×x∙・ ] ?(?:{_COUNT})? ?(?:[Hh]2[Oo]|\(H2O\))"),
    re.compile(rf"(?P<dry>.+?)[:.*]?\(H2O\)(?:{_COUNT})?"),
)
_NAME = re.compile(rf"(?i)(?P<dry>.+?),? (?:(?P<prefix>{'|'.join(_WATERS)})hydrate|anhydrous)")
_PART = re.compile(r"([1-9]?)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Hydrate:
    """The moles of each dry compound, and of water, in a mole of what was named."""

    parts: tuple[tuple[str, int], ...]
    water: float = 0.0


def hydrate(text: str) -> Hydrate:
    """Return the dry compounds and the water in a name. Any other name is one dry part."""
    if not re.search("(?i)h[2₂]o|hydr(ate|ous)", text):
        return Hydrate(((text, 1),))
    written = plain_text(text)
    if named := _NAME.fullmatch(written):
        return Hydrate(((named["dry"], 1),), _WATERS.get((named["prefix"] or "").lower(), 0.0))
    for pattern in _FORMULAS:
        if formula := pattern.fullmatch(written):
            parts = (_PART.findall(part)[0] for part in re.split(" ?[:.*∙] ?", formula["dry"]))
            water = float(formula["count"] or 1) / int(formula["over"] or 1)
            return Hydrate(tuple((name, int(count or 1)) for count, name in parts), water)
    return Hydrate(((text, 1),))

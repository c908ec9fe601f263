"""Names of solvents. `dioxane:82` is 82 % dioxane by mass in water."""

import re
from collections.abc import Mapping

from ionsdb.errors import InputError, quoted


def solvent_name(text: str, known: Mapping[str, str]) -> str:
    """Return the stored spelling of a solvent. `known` maps names and aliases to theirs."""
    name = " ".join(text.casefold().split())
    mixture = re.fullmatch(r"(.+?) ?: ?([0-9]{1,3}(?:\.[0-9]+)?) ?%?", name)
    base = mixture[1] if mixture else name
    share = float(mixture[2]) if mixture else 100.0
    if not base or share > 100 or ":" in base:
        raise InputError(
            f"{quoted(text)} is not a solvent. Write 'methanol' or 'dioxane:82'.", about="solvent"
        )
    base = known.get(base, base)
    if share == 0:
        return "water"
    return base if share == 100 else f"{base}:{share:g}"

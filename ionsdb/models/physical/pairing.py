"""Pair the ions of a solution into salts, for models whose parameters are those of salts."""

from collections.abc import Iterable, Mapping

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species

_ROUNDING = 1e-12
_FIRST_CATIONS = ("Na+", "K+")


def _turn(salt: Salt) -> tuple[bool, int, str, int, str]:
    """Chloride comes last, since nearly every cation has a chloride with a wide range."""
    cation = salt.cation.name
    place = _FIRST_CATIONS.index(cation) if cation in _FIRST_CATIONS else len(_FIRST_CATIONS)
    return salt.anion.name == "Cl-", salt.anion.charge, salt.anion.name, place, cation


def pair(
    species: Mapping[Species, Array], salts: Iterable[Salt]
) -> tuple[dict[Salt, Array], dict[Species, Array]]:
    """The amounts of those of `salts` that the ions make, and what is left of each species.

    Each salt in turn takes all that it can. So seawater's sulfate goes to sodium, and no CaSO4 is
    made, as it would be if every cation were shared among all anions.
    """
    left, made = dict(species), {}
    for salt in sorted(salts, key=_turn):
        if salt.cation not in left or salt.anion not in left:
            continue
        parts = list(zip(salt.ions, salt.counts, strict=True))
        made[salt] = np.minimum(*(left[ion] / count for ion, count in parts))
        for ion, count in parts:
            rest = left[ion] - count * made[salt]
            left[ion] = np.where(rest > _ROUNDING * species[ion], rest, 0.0)
    return made, left

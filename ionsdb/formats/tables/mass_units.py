"""Units that give a solute by its mass: wt%, g/100 g water, g/kg solution."""

import re
from typing import NamedTuple

from ionsdb.chem.units import plain

_BY_MASS = r"(?:wt|mass|weight)\.?"
_PERCENT = r"(?:%|per ?cent|pct)"
MASS_UNIT = re.compile(
    rf"(?i)(?<![a-z])(?:(?:{_BY_MASS}|w)[ _-]?{_PERCENT}|{_PERCENT}(?: ?(?:w/w|by {_BY_MASS}))?"
    r"|g(?:/|[ _]per[ _])(?P<per>100[ _]?g|kg)[ _]?(?:of )?"
    r"(?:(?P<water>water|H2O|solvent|w\b)|(?:sat\w*\.? )?sol(?:ution|n\.?)))"
)


class MassUnit(NamedTuple):
    """A unit's size in grams of solute for each gram of water, or of the whole solution."""

    size: float
    is_of_water: bool


def mass_unit(unit: str | None) -> MassUnit | None:
    """Return the meaning of a unit by mass, or None for any other unit."""
    match = MASS_UNIT.fullmatch(plain(unit)) if unit else None
    if match is None:
        return None
    size = 0.001 if (match["per"] or "").lower() == "kg" else 0.01
    return MassUnit(size, is_of_water=bool(match["water"]))

"""The composition of a solution, as the models take it."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.species import Species

# The mol/kg of each species, with one number for each point.
Molalities: TypeAlias = Mapping[Species, Array]


def equivalents(molality: Molalities, counts: Callable[[Species], bool]) -> Array:
    """Return the sum of m |z| over the species that count, in eq/kg. A molecule counts once."""
    chosen = (m * (abs(s.charge) or 1) for s, m in molality.items() if counts(s))
    return sum(chosen, np.zeros(()))

"""The Gibbs energy of mixing two solutions, in kJ per kg of water."""

from collections.abc import Iterable

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import GAS_CONSTANT
from ionsdb.models.activity.model import TINY


def ideal_gibbs(molalities: Iterable[Array], temperature: float) -> Array:
    """Return RT sum m (ln m - 1). Standard potentials are left out: mixing conserves them."""
    total = sum(m * (np.log(m + TINY) - 1) for m in molalities)
    return np.asarray(total * GAS_CONSTANT * temperature / 1000)


def change_on_mixing(gibbs: Array, fraction: Array, first: float, second: float) -> Array:
    """Return G of each mixture less that of its parts, with `fraction` of the second part."""
    return np.asarray(gibbs - (1 - fraction) * first - fraction * second)

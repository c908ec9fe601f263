"""The stoichiometric coefficients of a salt whose ions react, from its speciation."""

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import WATER_MOLAR_MASS


def coefficients(totals: Array, ln_activity: Array, ln_water: Array) -> tuple[Array, Array]:
    """ln gamma of each ion and phi, on the ions' total molalities (ion by sample).

    An ion has the same activity whether its complexes are counted or not, and so has water.
    """
    return ln_activity - np.log(totals), -ln_water / (WATER_MOLAR_MASS * totals.sum(axis=0))

"""Standard deviations of the parts of a pKa that no fit gives one for.

docs/validation.md compares them with the errors that are found.
"""

import numpy as np

from ionsdb.arrays import Array
from ionsdb.models.equilibrium import log_k
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.equilibrium.salt_effect import bend_shape, highest_charge

EVALUATED = 0.02  # of a pKa0 from a critical evaluation
COMPILED = 0.06  # of any other
UNCITED = 0.3  # the root mean square distance of `ionize` from other sets, where they overlap
_HARD_TO_MEASURE = 0.15  # below pKa 1.5 and above 12.5, where the solvent hides the step
_STRONG = 2.0  # at pKa 0 and below, a compilation only says that the acid is strong
# Per kelvin, and per kelvin squared, by what the temperature function holds.
_CARRYING = {0.0: (0.012, 0.0), log_k.ENTHALPY_REACH: (0.001, 4e-5)}
_WITH_HEAT_CAPACITY = (0.0004, 3e-6)
_OF_MODEL = {"pitzer": (0.05, 0.018), "sit": (0.09, 0.04)}  # as a bend and a slope
_OTHER_MEDIUM = 0.06  # kg/mol: about how far SIT coefficients differ from one salt to the next
# The order of size of the constant, in the medium, of a pair with Mg+2 or Ca+2.
_PAIRING = {-1: 1.5, -2: 20.0, -3: 500.0}
_MOST_PAIRING = 1e5


def of_pka0(pka0: float, usual: float) -> float:
    """Return the deviation of a pKa0: the `usual` one, or more where it is hard to measure."""
    if pka0 <= 0:
        return _STRONG
    return usual if 1.5 <= pka0 <= 12.5 else max(usual, _HARD_TO_MEASURE)


def of_carrying(reach: float, kelvin: float) -> float:
    """Return the deviation from moving a constant by so many kelvin, by its `log_k.reach`."""
    linear, quadratic = _CARRYING.get(reach, _WITH_HEAT_CAPACITY)
    return linear * abs(kelvin) + quadratic * kelvin**2


def of_disagreement(gap: float) -> float:
    """Return the deviation of either of two equally good functions that differ by `gap`."""
    return float(abs(gap) / np.sqrt(2))


def of_model(model: str, charge: int, strength: Array) -> Array:
    """Return the deviation of the shift by a model with parameters for an acid of this charge."""
    bend, slope = _OF_MODEL[model]
    return np.asarray(
        highest_charge(charge) * np.hypot(bend * bend_shape(strength), slope * strength)
    )


def of_other_medium(charge: int, strength: Array) -> Array:
    """Return the deviation from taking the shift in a chloride for that in another medium."""
    return _OTHER_MEDIUM * max(charge, 1) * strength


def of_uncounted_pairs(charge: int, medium: Medium) -> Array:
    """Return the deviation from leaving out the base's pairs with highly charged cations."""
    if charge > 0:
        return medium.zeros()
    cations = sum((m for ion, m in medium.ions.items() if ion.charge > 1), medium.zeros())
    return np.log10(1 + _PAIRING.get(charge - 1, _MOST_PAIRING) * cations)

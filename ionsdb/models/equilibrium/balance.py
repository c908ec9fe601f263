"""What goes into an equilibrium and what follows from it: totals, shares and saturation.

Every array has a row for each point. The first component is H+.
"""

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import LN10, WATER_MOLAR_MASS
from ionsdb.chem.salts import Salt
from ionsdb.models.equilibrium.solver import Equilibrium, Reactions

_ROUNDING = 1e-14
_LN_ABSENT = -1e9  # stands in for ln 0, which would turn a product with zero into NaN
_LN_LEAST_RATIO = -1e6  # below this, a phase lacks one of its components


def charge_balanced(totals: Array, charges: Array) -> Array:
    """Return the totals of the components, with that of H+ set to balance the charge."""
    net_charge = totals @ charges
    # Rounding in the sum of large charges must not stand in for acid.
    net_charge[abs(net_charge) < _ROUNDING * (abs(totals) @ abs(charges))] = 0
    balanced = totals.copy()
    balanced[:, 0] -= net_charge
    return balanced


def imbalance_percent(molality: Array, charges: Array) -> Array:
    """Return the net charge, as a percentage of all charge."""
    return np.asarray(100 * abs(molality @ charges) / (molality @ abs(charges) + 1e-300))


def saturation_indices(state: Equilibrium, phases: Reactions) -> Array:
    """Return log(IAP/K) of each phase, or NaN where one of its components is absent."""
    ln_ratio = phases.ln_k + np.outer(state.ln_water, phases.water)
    ln_ratio += np.nan_to_num(state.ln_activity, neginf=_LN_ABSENT) @ phases.matrix.T
    indices = np.where(ln_ratio > _LN_LEAST_RATIO, ln_ratio / LN10, np.nan)
    return indices.round(10) + 0.0  # the sum turns -0.0 into 0.0


def fractions(state: Equilibrium, species: Reactions, phases: Reactions) -> tuple[Array, Array]:
    """Return the largest share of any component but H+ in each species and in each phase."""
    held = state.molality @ species.matrix + np.maximum(state.amounts, 0) @ phases.matrix
    with np.errstate(all="ignore"):
        per_total = np.where(held[:, 1:] > 0, 1 / held[:, 1:], 0)
        return (
            _largest_share(state.molality, species.matrix[:, 1:], per_total),
            _largest_share(state.amounts, phases.matrix[:, 1:], per_total),
        )


def proton_shares(state: Equilibrium, species: Reactions) -> Array:
    """Return each species' share of all the H+ that the species have taken up or given off."""
    protons = state.molality * abs(species.matrix[:, 0])
    return np.asarray(protons / protons.sum(axis=1, keepdims=True))


def _largest_share(amounts: Array, matrix: Array, per_total: Array) -> Array:
    largest = np.zeros_like(amounts)
    for reciprocal, numbers in zip(per_total.T, matrix.T, strict=True):
        largest = np.maximum(largest, amounts * np.outer(reciprocal, numbers))
    return largest


def stoichiometric_gamma(salt: Salt, activities: Array, totals: Array) -> float:
    """Return a salt's mean coefficient, from the activities and total mol/kg of its ions."""
    ln_ratios = np.log(activities + 1e-300) - np.log(totals)
    return float(np.exp(np.dot(salt.counts, ln_ratios) / salt.nu))


def stoichiometric_coefficients(
    totals: Array, ln_activity: Array, ln_water: Array
) -> tuple[Array, Array]:
    """Return ln gamma of each ion and phi, on the ions' total molalities (ion by sample).

    An ion has the same activity whether its complexes are counted or not, and so has water.
    """
    return ln_activity - np.log(totals), -ln_water / (WATER_MOLAR_MASS * totals.sum(axis=0))

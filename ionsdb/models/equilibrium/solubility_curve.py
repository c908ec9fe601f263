"""The measured solubility of a compound in pure water, as a function of temperature."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, FloatOrArray, Indices, Mask, Real
from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE

EQUATION = "ln m = a0 + a1 (1/T - 1/Tr) + a2 ln(T/Tr) + a3 (T - Tr), for each solid"


def terms(temperature: Real) -> Array:
    """Return the factors of a0 to a3 in `EQUATION`, along the last axis."""
    t, reference = np.asarray(temperature, dtype=float), T_REFERENCE
    parts = (np.ones_like(t), 1 / t - 1 / reference, np.log(t / reference), t - reference)
    return np.stack(parts, axis=-1)


@dataclass(frozen=True)
class Branch:
    """The curve of one solid from `t_min` to `t_max`, in K.

    A branch that `is_bridge` only joins two distant measurements.
    """

    coefficients: Sequence[float]
    t_min: float
    t_max: float
    is_bridge: bool = False

    def ln_molality(self, temperature: Real) -> Array:
        """Return ln of the solubility in mol/kg.

        Beyond the ends it goes on as a straight line in 1/T, since the full equation would run
        away.
        """
        a = np.pad(self.coefficients, (0, 4))[:4]
        edge = np.clip(temperature, self.t_min, self.t_max)
        slope = a[1] - a[2] * edge - a[3] * edge**2
        return np.asarray(terms(edge) @ a + slope * (1 / temperature - 1 / edge))


@dataclass(frozen=True)
class Saturation:
    """The solubility in mol/kg at each point, with the index of the branch that gave it."""

    molality: Array
    branch: Indices
    is_outside: Mask
    is_bridged: Mask


def saturation(branches: Sequence[Branch], temperature: Array) -> Saturation:
    """Return the solubility at each temperature, from the branch that is nearest to it."""
    low, high = np.array([(branch.t_min, branch.t_max) for branch in branches]).T[..., None]
    beyond = np.maximum(low - temperature, temperature - high)  # negative inside
    nearest, least = beyond.argmin(axis=0), beyond.min(axis=0)
    ln_molality = np.empty(len(temperature))
    for place, branch in enumerate(branches):
        ln_molality[nearest == place] = branch.ln_molality(temperature[nearest == place])
    is_bridge = np.array([branch.is_bridge for branch in branches])[nearest]
    is_bridged = is_bridge & (least < -T_TOLERANCE)
    return Saturation(np.exp(ln_molality), nearest, least > T_TOLERANCE, is_bridged)


def molality_of(mass_percent: FloatOrArray, molar_mass: float) -> FloatOrArray:
    """Return the mol/kg of a solute from its percentage of the mass and its g/mol."""
    return 1000 * mass_percent / (100 - mass_percent) / molar_mass

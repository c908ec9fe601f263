"""Molalities from amounts per kg of water, per litre and per kg of solution, in any mix."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.errors import InputError
from ionsdb.models.physical import density
from ionsdb.models.solvent import water

_LEAST_WATER = 0.01  # mass fraction
_LEAST_WATER_OF_A_MOLARITY = 0.1
_ROUNDS = 200


@dataclass(frozen=True)
class StatedAmounts:
    """The moles per kg of water, per litre and per kg of solution, with a row for each solute.

    `masses` holds the g/mol of each solute.
    """

    per_water: Array
    per_litre: Array
    per_solution: Array
    masses: Array

    def water_fraction(self, rho: Real) -> Array:
        """Return the kg of water in a kg of solution whose density is `rho`, in g/cm3."""
        kg = self.masses / 1000
        rest = 1 - kg @ self.per_solution - kg @ self.per_litre / rho
        return np.asarray(rest / (1 + kg @ self.per_water))

    def molalities(self, rho: Real) -> Array:
        """Return the mol/kg of each solute in a solution whose density is `rho`, in g/cm3."""
        fraction = np.maximum(self.water_fraction(rho), _LEAST_WATER)
        return np.asarray(self.per_water + (self.per_solution + self.per_litre / rho) / fraction)


def molalities(
    stated: StatedAmounts, density_of: Callable[[Array], Array], temperature: Real
) -> Array:
    """Return the mol/kg of each solute, or refuse amounts that leave no water.

    `density_of` takes molalities. It is called only if some amount is per litre.
    """
    is_per_litre = stated.per_litre.any(axis=0)
    rho = _density(stated, density_of, temperature) if is_per_litre.any() else 1.0
    fraction = stated.water_fraction(rho)
    if not np.all(fraction[is_per_litre] > _LEAST_WATER_OF_A_MOLARITY):
        raise InputError(
            "No solution has that molarity: a litre of it would hold next to no water.",
            about="amount",
        )
    if np.any(fraction[stated.per_solution.any(axis=0)] <= _LEAST_WATER):
        raise InputError(
            "These shares of the mass leave next to no water. Check their unit.", about="amount"
        )
    return stated.molalities(rho)


def _density(
    stated: StatedAmounts, density_of: Callable[[Array], Array], temperature: Real
) -> Array:
    """Return the density that agrees with the molalities that it gives, or NaN if none does."""
    rho = density.estimate(stated.masses / 1000 @ stated.per_litre, temperature)
    with np.errstate(all="ignore"):
        for _ in range(_ROUNDS):
            gap = density_of(stated.molalities(rho)) - rho
            if np.all(abs(gap) < 1e-13):
                break
            # A denser guess is a more dilute one, so the whole step would overshoot by about this.
            rho = rho + gap / (2 - water.density(temperature) / np.maximum(rho, 1.0))
    return np.where(abs(gap) < 1e-10, rho + gap, np.nan)

"""Molalities from a water analysis in the units that laboratories report."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Indices
from ionsdb.chem.amounts import any_unit_of
from ionsdb.chem.formula import WordFormulas, composition, molar_mass
from ionsdb.chem.species import Species
from ionsdb.errors import InputError
from ionsdb.models.physical import density as densities
from ionsdb.models.physical.concentration import StatedAmounts
from ionsdb.models.solvent import water

CALCIUM_CARBONATE = "CaCO3"
_LEAST_WATER = 0.05  # mass fraction
_TOLERANCE = 1e-6  # g/cm3; the step that is taken then leaves far less
_ROUNDS = 60


@dataclass(frozen=True)
class ReportedUnit:
    """The unit of one column of an analysis.

    `moles` turns a reported number into moles for one kg or litre of `basis`.
    """

    moles: float
    basis: str
    is_mass: bool = False

    @classmethod
    def of(
        cls,
        species: Species,
        unit: str,
        formula: str | None = None,
        words: WordFormulas | None = None,
    ) -> "ReportedUnit":
        """Return the unit of a species that may be reported as a `formula`, such as N or CaCO3."""
        written = any_unit_of(unit)
        charge = abs(species.charge) or 1
        if written.measure == "eq":
            return cls(written.size / charge, written.basis)
        moles = written.size
        if written.measure == "g":
            moles /= molar_mass(formula or species.formula, words)
        if formula == CALCIUM_CARBONATE:
            moles *= 2 / charge
        elif formula:
            shared_elements = composition(formula).keys() & composition(species.formula)
            if shared_elements <= {"O", "H"}:
                raise InputError(f"{species} cannot be reported as {formula}.")
        return cls(moles, written.basis, is_mass=written.measure == "g")


def _at(stated: StatedAmounts, rows: Indices) -> StatedAmounts:
    amounts = (stated.per_water, stated.per_litre, stated.per_solution)
    per_water, per_litre, per_solution = (amount[:, rows] for amount in amounts)
    return StatedAmounts(per_water, per_litre, per_solution, stated.masses)


def filled_densities(
    stated: StatedAmounts, given: Array, kelvin: Array, density_of: Callable[[Array, Array], Array]
) -> Array:
    """Return the `given` densities (g/cm3), with each NaN filled in where that is possible.

    A density is found by iteration, so that it agrees with the molalities that it gives.
    `density_of` takes molalities and temperatures. Every sample stops on its own.
    """
    rho, pure = given.copy(), water.density(kelvin)
    rows = np.flatnonzero(np.isnan(given))
    rho[rows] = densities.estimate(stated.masses / 1000 @ stated.per_litre, kelvin)[rows]
    for _ in range(_ROUNDS):
        if not len(rows):
            break
        gap = density_of(_at(stated, rows).molalities(rho[rows]), kelvin[rows]) - rho[rows]
        rho[rows] += gap / (2 - pure[rows] / np.maximum(rho[rows], 1.0))
        rows = rows[abs(gap) > _TOLERANCE]
    rho[rows] = np.nan
    return rho


def molalities(stated: StatedAmounts, density: Array) -> Array:
    """Return the mol/kg of each solute, or NaN for a sample that holds next to no water."""
    has_water = stated.water_fraction(density) > _LEAST_WATER
    return np.where(has_water, stated.molalities(density), np.nan)

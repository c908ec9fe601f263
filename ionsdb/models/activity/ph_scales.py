"""Conventions that fix the coefficients of single ions, and with them the pH scale.

Each prescribes gamma of Cl-. Every ln gamma is then shifted in proportion to its charge, which
leaves the mean coefficient of every salt as it was.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.species import Species
from ionsdb.models.activity.model import Kernel
from ionsdb.models.solvent.water import Solvent

POTASSIUM = Species("K", 1)
CHLORIDE = Species("Cl", -1)


@dataclass(frozen=True)
class MacInnes:
    """MacInnes's convention: Cl- has the mean coefficient of KCl at the same ionic strength.

    `kernel` has chloride in row `chloride`, which is an added row if the solution has none.
    """

    kernel: Kernel
    kcl: Kernel
    charges: Array
    chloride: int

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        count = len(molality)
        strength = 0.5 * (self.charges**2 @ molality)
        if self.chloride == count:
            molality = np.vstack([molality, np.zeros_like(strength)])
        ln_gamma, phi = self.kernel(molality, temperature)
        ln_gamma_kcl = self.kcl(np.array([strength, strength]), temperature)[0].mean(axis=0)
        shift = np.outer(self.charges, ln_gamma[self.chloride] - ln_gamma_kcl)
        return ln_gamma[:count] + shift, phi


BATES_GUGGENHEIM = "Bates-Guggenheim"
BATES_GUGGENHEIM_EQUATION = (
    f"{BATES_GUGGENHEIM} convention: log gamma(Cl-) = -A sqrt(I) / (1 + 1.5 sqrt(I))"
)
_SIZE_TERM = 1.5  # (kg/mol)^0.5


@dataclass(frozen=True)
class BatesGuggenheim:
    """The convention of Bates and Guggenheim: log gamma(Cl-) = -A sqrt(I) / (1 + 1.5 sqrt(I)).

    It suits a model in which gamma follows the ionic strength alone. `kcl` is that model for KCl.
    """

    kernel: Kernel
    kcl: Kernel
    charges: Array
    solvent: Solvent

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        strength = 0.5 * (self.charges**2 @ molality)
        ln_gamma, phi = self.kernel(molality, temperature)
        _, ln_chloride = self.kcl(np.array([strength, strength]), temperature)[0]
        slope, _ = self.solvent.debye_huckel(temperature)
        root = np.sqrt(strength)
        by_convention = -slope * root / (1 + _SIZE_TERM * root)
        return ln_gamma + np.outer(self.charges, ln_chloride - by_convention), phi

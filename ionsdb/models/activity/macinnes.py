"""MacInnes's convention for single ions: chloride has the mean coefficient of KCl."""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.species import Species
from ionsdb.models.activity.base import Kernel

POTASSIUM = Species("K", 1)
CHLORIDE = Species("Cl", -1)


@dataclass(frozen=True)
class MacInnes:
    """`kernel` has chloride in row `chloride`, which is an added row if the solution has none."""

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

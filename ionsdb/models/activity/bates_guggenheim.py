"""The convention of the pH standards: log gamma(Cl-) = -A sqrt(I) / (1 + 1.5 sqrt(I))."""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.models.activity.base import Kernel
from ionsdb.models.solvent.water import Solvent

NAME = "Bates-Guggenheim"
EQUATION = f"{NAME} convention: log gamma(Cl-) = -A sqrt(I) / (1 + 1.5 sqrt(I))"
_SIZE_TERM = 1.5  # (kg/mol)^0.5


@dataclass(frozen=True)
class BatesGuggenheim:
    """For a model in which gamma follows the ionic strength alone. `kcl` is that model for KCl."""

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

"""Activity coefficients and E0 from the potentials of a cell with a 1:1 electrolyte.

    E = E0 - (2RT/F) ln(m gamma)

Fraenkel, J. Phys. Chem. B 115 (2011), section 2.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import FARADAY, GAS_CONSTANT
from ionsdb.chem.salts import Salt
from ionsdb.errors import ConvergenceError
from ionsdb.models.activity.sis import SIS
from ionsdb.models.solvent.water import Solvent
from ionsdb.models.statistics import salt_fit

_MAX_ROUNDS = 100
_SETTLED = 1e-8  # V


@dataclass(frozen=True)
class SizedE0:
    """E0 (V) by method 2, with its Debye-Hückel size and the SiS a behind that, in angstrom."""

    e0: float
    size: float
    a: float | None = None


@dataclass(frozen=True)
class Cell:
    """The potentials (V) of a cell at some molalities (mol/kg) and one temperature (K).

    The methods take a mask, `used`, of the dilute points that give E0.
    """

    salt: Salt
    solvent: Solvent
    temperature: float
    molality: Array
    emf: Array

    @property
    def slope(self) -> float:
        """2RT/F, in V."""
        return 2 * GAS_CONSTANT * self.temperature / FARADAY

    def gamma(self, e0: float) -> Array:
        """Return the mean activity coefficient at each point, for this E0."""
        return np.asarray(np.exp((e0 - self.emf) / self.slope) / self.molality)  # eq 4

    def extrapolated_e0(self, used: Mask) -> float:
        """Return E0 by method 1: a polynomial in sqrt(m) through E + (2RT/F) ln m, at zero."""
        apparent = self.emf + self.slope * np.log(self.molality)
        degree = min(2, len(set(self.molality[used])) - 1)
        return float(np.polyfit(np.sqrt(self.molality[used]), apparent[used], degree)[-1])

    def point_e0(self, size: float) -> Array:
        """Return E0 by method 2 at each point, with Debye-Hückel's gamma for a size in angstrom."""
        a, b = self.solvent.debye_huckel(self.temperature)
        root = np.sqrt(self.molality)
        ln_gamma = -a * root / (1 + b * size * root)
        return np.asarray(self.emf + self.slope * (np.log(self.molality) + ln_gamma))  # eq 3

    def e0_with_size(self, used: Mask, size: float) -> SizedE0:
        """Return the mean E0 by method 2, for a size that is known."""
        return SizedE0(float(self.point_e0(size)[used].mean()), size)

    def iterated_e0(self, used: Mask, co_ion_sizes: Mapping[str, float]) -> SizedE0:
        """Return E0 by method 2, in turn with a fit of SiS's a, until it settles."""
        smaller = min(co_ion_sizes.values())
        a = max(co_ion_sizes.values())
        previous = np.inf
        for _ in range(_MAX_ROUNDS):
            size = a + (a - smaller) / 2
            e0 = self.e0_with_size(used, size).e0
            if abs(e0 - previous) < _SETTLED:
                return SizedE0(e0, size, a)
            previous = e0
            a = self._fitted_a(e0, co_ion_sizes)
        raise ConvergenceError("E0 and the SiS fit do not settle. Give --size or --e0.")

    def _fitted_a(self, e0: float, co_ion_sizes: Mapping[str, float]) -> float:
        data = salt_fit.Observations(
            self.salt,
            self.solvent,
            self.temperature,
            self.molality,
            value=self.gamma(e0),
            is_gamma=np.full(len(self.emf), True),
            weight=np.ones(len(self.emf)),
        )
        return float(salt_fit.fit(SIS, data, ["a"], co_ion_sizes).values[0])

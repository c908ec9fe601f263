"""Viscosity and heat capacity of solutions. Laliberté, J. Chem. Eng. Data 54, 1725 (2009).

Each is a mean over water and the solutes by mass, in which a solute's term is taken at the mass
fraction of all solutes. Beyond its range a term is held at the edge, since some fits have a pole.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from ionsdb.arrays import Array, FloatOrArray
from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.models.physical.density import SoluteFit

VISCOSITY = "ln eta = (1 - W) ln eta_w + sum w ((v1 W^v2 + v3)/(v4 t + 1) - ln(v5 W^v6 + 1))"
HEAT_CAPACITY = "cp = (1 - W) cp_w + sum w (a1 exp(a2 t + a3 exp(0.01 t) + a4 W) + a5 W^a6)"
# In J/(kg K), against t/100. Fitted to IAPWS-95 from 0 to 95 C.
_WATER_HEAT_CAPACITY = (4219.24, -326.10, 1007.10, -1529.78, 1225.84, -381.45)
_LEAST_SOLIDS = 1e-4  # some terms have a negative power of W


@dataclass(frozen=True)
class SoluteShare:
    """A solute's six terms with their range, and its mass fraction."""

    fit: SoluteFit
    fraction: Array

    def held(self, solids: Array, temperature: Array) -> tuple[Array, Array]:
        """Return the mass fraction of all solutes and the kelvin, clipped to the fit's range."""
        fit = self.fit
        solids = np.clip(solids, _LEAST_SOLIDS, fit.max_fraction)
        return solids, np.clip(temperature, fit.t_min, fit.t_max)


def water_viscosity(temperature: FloatOrArray) -> FloatOrArray:
    """Return Laliberté's viscosity of water in mPa s, from kelvin."""
    t = temperature - ZERO_CELSIUS
    return (t + 246) / ((0.05594 * t + 5.2842) * t + 137.37)


def viscosity(shares: Sequence[SoluteShare], solids: Array, temperature: Array) -> Array:
    """Return the viscosity in mPa s, by the equation `VISCOSITY`.

    There w is a solute's mass fraction, W that of all `solids`, and t is in C. What is held beyond
    a range is the solute's viscosity relative to water's.
    """
    ln_relative = np.zeros_like(solids)
    for share in shares:
        v1, v2, v3, v4, v5, v6 = share.fit.c
        w, kelvin = share.held(solids, temperature)
        of_solute = np.exp((v1 * w**v2 + v3) / (v4 * (kelvin - ZERO_CELSIUS) + 1))
        of_solute /= v5 * w**v6 + 1
        term = share.fraction * np.log(of_solute / water_viscosity(kelvin))
        ln_relative += np.where(share.fraction > 0, term, 0.0)
    return np.asarray(water_viscosity(temperature) * np.exp(ln_relative))


def heat_capacity(shares: Sequence[SoluteShare], solids: Array, temperature: Array) -> Array:
    """Return the heat capacity in kJ/(kg K), by the equation `HEAT_CAPACITY`."""
    of_water = polyval((temperature - ZERO_CELSIUS) / 100, _WATER_HEAT_CAPACITY) / 1000
    total = np.array(of_water)
    for share in shares:
        a1, a2, a3, a4, a5, a6 = share.fit.c
        w, kelvin = share.held(solids, temperature)
        t = kelvin - ZERO_CELSIUS
        of_solute = a1 * np.exp(a2 * t + a3 * np.exp(0.01 * t) + a4 * w) + a5 * w**a6
        total += np.where(share.fraction > 0, share.fraction * (of_solute - of_water), 0.0)
    return total

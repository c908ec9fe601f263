"""Mutual diffusion of one salt in water at 25 C: Nernst-Hartley and Onsager-Fuoss.

    D = (D at infinite dilution + two electrophoretic terms) (1 + c dln y/dc)

with c in mol/L and y the mean activity coefficient on that scale.
Ribeiro et al., J. Mol. Liq. (2008), eqs 4 to 7, with the departures in docs/models.md.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem import constants as k
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.model import TINY
from ionsdb.models.solvent import water
from ionsdb.models.statistics.regression import Estimate, nonlinear

MAX_MOLARITY = 0.1
SIZES = np.linspace(1, 20, 1901)  # angstrom; the grid that the paper searches
_FIRST_GUESSES = (2.0, 4.0, 9.0)  # angstrom


@dataclass(frozen=True)
class Diffusion:
    """One salt, with the limiting conductivities of its ions."""

    salt: Salt
    conductivities: tuple[float, float]  # of cation and anion, S cm2/mol

    def terms(self, molarity: Real, size: Real) -> dict[str, Real]:
        """Return D and its terms in m2/s, and the thermodynamic factor.

        `molarity` is in mol/L, and `size` is the distance of closest approach in angstrom.
        """
        from scipy.special import exp1

        temperature = k.T_REFERENCE
        z1, z2 = (abs(ion.charge) for ion in self.salt.ions)
        # Equivalent conductivities in S m2/mol, and transport numbers.
        lambda1 = self.conductivities[0] * 1e-4 / z1
        lambda2 = self.conductivities[1] * 1e-4 / z2
        t1 = lambda1 / (lambda1 + lambda2)
        t2 = lambda2 / (lambda1 + lambda2)
        nernst = k.GAS_CONSTANT * temperature / k.FARADAY**2
        limit = nernst * (1 / z1 + 1 / z2) * lambda1 * t2  # eqs 4 and 5

        a_molal, b_molal = water.Solvent().debye_huckel(temperature)
        root = np.sqrt(self.salt.ionic_strength_factor * molarity / water.density(temperature))
        kappa = b_molal * root * 1e10  # 1/m
        x = b_molal * root * size  # kappa a
        bjerrum = 2e-10 * a_molal / b_molal  # m
        factor = 1 - z1 * z2 * a_molal * root / (2 * (1 + x) ** 2)  # 1 + c dln y/dc, by eq 1

        stokes = k.BOLTZMANN * temperature / (6 * np.pi * water.viscosity(temperature) * z1 * z2)
        first_order = -stokes * (z1 * t2 - z2 * t1) ** 2 * kappa / (1 + x)  # eq 6
        phi = np.exp(2 * x) * exp1(2 * x + TINY) / (1 + x) ** 2
        charge_term = (z1**2 * t2 + z2**2 * t1) ** 2
        second_order = stokes / 2 * charge_term * bjerrum * kappa**2 * phi  # eq 7
        return {
            "diffusion_coefficient": (limit + first_order + second_order) * factor,
            "nernst_hartley": limit * factor,
            "first_order": first_order + 0.0,  # turns the -0 of infinite dilution into 0
            "second_order": second_order,
            "thermodynamic_factor": factor,
        }

    def coefficient(self, molarity: Real, size: Real) -> Real:
        """Return D in m2/s."""
        return self.terms(molarity, size)["diffusion_coefficient"]

    def fit_size(self, molarity: Array, measured: Array, weight: Array) -> Estimate:
        """Return the size with the least weighted squares of the relative errors in D."""

        def residuals(size: Array) -> Array:
            errors = self.coefficient(molarity, size[0]) / measured - 1
            return np.asarray(errors * np.sqrt(weight))

        starts = [np.array([size]) for size in _FIRST_GUESSES]
        return nonlinear(residuals, starts, lowest=SIZES[:1], highest=SIZES[-1:])

    def size_interval(
        self, molarity: Array, measured: Array, tolerance: float
    ) -> tuple[float, float] | None:
        """Return the least and greatest size that give every D within a relative tolerance."""
        worst = np.zeros(len(SIZES))
        for concentration, coefficient in zip(molarity, measured, strict=True):
            errors = abs(self.coefficient(concentration, SIZES) / coefficient - 1)
            worst = np.maximum(worst, errors)
        within = SIZES[worst <= tolerance]
        if not len(within):
            return None
        return round(float(within.min()), 2), round(float(within.max()), 2)

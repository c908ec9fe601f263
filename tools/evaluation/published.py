"""Published Pitzer functions of temperature, read from pytzer 0.6.0."""

import importlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ionsdb.arrays import Array
from ionsdb.chem.constants import WATER_MOLAR_MASS
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import from_name
from ionsdb.models.activity.model import Key, Term, key
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.equilibrium import balance
from ionsdb.models.solvent.water import Solvent
from tools.evaluation.curves import Curve
from tools.seeds.pitzer_mixtures import load_pytzer

_PRESSURE = 10.1325  # dbar
_SULFURIC_SPECIES = tuple(map(from_name, ("H+", "HSO4-", "SO4-2")))
SULFURIC_M_MAX = 6.0


def _terms(function: Any, salt: Salt, temperature: float) -> dict[Key, Term]:
    b0, b1, b2, c0, c1, alpha1, alpha2, omega, _ = function(temperature, _PRESSURE)
    cphi = c0 * 2 * (-salt.cation.charge * salt.anion.charge) ** 0.5
    values = {"beta0": b0, "beta1": b1, "alpha1": alpha1, "cphi": cphi}
    if b2:
        values |= {"beta2": b2, "alpha2": alpha2}
    if c1:
        values |= {"c1": c1, "omega": omega}
    return {key(name, *salt.ions): Term(float(value)) for name, value in values.items()}


@dataclass(frozen=True)
class Library:
    functions: Any

    @classmethod
    def at(cls, package: Path) -> "Library":
        return cls(load_pytzer(package))

    def curve(self, salt: Salt, code: str) -> Curve | None:
        """Return a salt's curve from the paper that pytzer calls `code`, or None if it has none."""
        name = f"bC_{salt.cation.formula}_{salt.anion.formula}_{code}"
        if not (function := getattr(self.functions, name, None)):
            return None

        def kernel(molality: Array, temperature: float) -> tuple[Array, Array]:
            terms = _terms(function, salt, temperature)
            if code in ("A92ii", "A99"):
                terms |= self._archers_slope(temperature)
            return PITZER.build(salt.ions, terms, Solvent())(molality, temperature)

        return Curve(salt, kernel)

    def _archers_slope(self, temperature: float) -> dict[Key, Term]:
        """Return Archer and Wang's A_phi as a term.

        Its polynomial ends at 100 C. Above that, its ratio to ours is held constant.
        """
        slope = importlib.import_module("pytzer.debyehueckel").Aosm_CRP94
        fitted = min(temperature, 373.15)
        ours = [Solvent().debye_huckel(kelvin)[0] for kelvin in (temperature, fitted)]
        return {key("a_phi"): Term(float(slope(fitted, _PRESSURE)[0]) * ours[0] / ours[1])}

    def sulfuric_acid(self) -> Curve:
        """Return the stoichiometric curve of H2SO4 by Clegg, Rard and Pitzer's speciation."""
        proton, bisulfate, sulfate = _SULFURIC_SPECIES
        ln_k = importlib.import_module("pytzer.dissociation").HSO4_CRP94_extra

        def kernel(totals: Array, temperature: float) -> tuple[Array, Array]:
            terms = self._archers_slope(temperature)
            terms |= _terms(self.functions.bC_H_HSO4_CRP94, Salt(proton, bisulfate), temperature)
            terms |= _terms(self.functions.bC_H_SO4_CRP94, Salt(proton, sulfate), temperature)
            model = PITZER.build(_SULFURIC_SPECIES, terms, Solvent())

            def species(acid: Any, free: Any) -> Array:
                return np.array([acid * (1 + free), acid * (1 - free), acid * free]).reshape(3, -1)

            def imbalance(free: float, acid: float) -> float:
                molality = species(acid, free)
                ln_activity = np.log(molality) + model(molality, temperature)[0]
                return float(np.dot([1, -1, 1], ln_activity)[0] - ln_k(temperature))

            free = [brentq(imbalance, 1e-9, 1 - 1e-9, (acid,), xtol=1e-8) for acid in totals[1]]
            molality = species(totals[1], np.array(free))
            ln_gamma, phi = model(molality, temperature)
            ln_water = -WATER_MOLAR_MASS * phi * molality.sum(axis=0)
            ln_activity = (np.log(molality) + ln_gamma)[[0, 2]]
            return balance.stoichiometric_coefficients(totals, ln_activity, ln_water)

        return Curve(Salt(proton, sulfate), kernel, SULFURIC_M_MAX)

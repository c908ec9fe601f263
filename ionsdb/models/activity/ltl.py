"""The Lin-Tseng-Lee model of one salt.

    ln gamma = -|z+ z-| A (sqrt(I) / (1 + b sqrt(I)) + (2/b) ln(1 + b sqrt(I))) + (s/nu) I^(2n)
    phi = 1 - |z+ z-| A sqrt(I) / (1 + b sqrt(I)) + (s/nu) 2n/(2n + 1) I^(2n)

with A = 0.3915 (78.38 / de)^1.5, n = 0.645 and I in mol/kg. Nothing depends on temperature.
The form is reconstructed from one table for KCl, printed by the Electrolytes program of the
IUPAC Aq_Solutions suite. The original paper was not read.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.models.activity.model import Model, Terms, charges_of, key
from ionsdb.models.activity.pitzer import long_range
from ionsdb.models.solvent.water import Solvent

EXPONENT = 2 * 0.645


@dataclass(frozen=True)
class LinTsengLee:
    charges: Array
    nu: int
    b: float
    de: float
    s: float

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        strength = 0.5 * (self.charges**2 @ molality)
        slope = -self.charges.prod() * 0.3915 * (78.38 / self.de) ** 1.5
        f_gamma, f_phi = long_range(np.sqrt(strength), self.b)
        solvation = self.s / self.nu * strength**EXPONENT
        ln_gamma = slope * f_gamma + solvation
        phi = 1 + slope * f_phi + solvation * EXPONENT / (EXPONENT + 1)
        return np.array([ln_gamma, ln_gamma]), phi


def _build(species: Sequence[Species], terms: Terms, solvent: Solvent) -> LinTsengLee:
    salt = Salt(*sorted(species, key=lambda ion: -ion.charge))
    b, de, s = (terms[key(name, *species)].value for name in ("b", "de", "s"))
    return LinTsengLee(charges_of(species), salt.nu, b, de, s)


LTL = Model(
    name="ltl",
    equation="ln gamma = -|z+ z-| A (sqrt(I) / (1 + b sqrt(I)) + (2/b) ln(1 + b sqrt(I))) "
    "+ (s / nu) I^1.29, with A = 0.3915 (78.38 / de)^1.5",
    build=_build,
    sources=("aqsolutions",),
    parameters=dict.fromkeys(("b", "de", "s"), "1"),
    per_salt=("b", "de", "s"),
    start={"b": 3.0, "de": 70.0, "s": 0.05},
    mixtures=False,
    single_ion=False,
    automatic=False,
    caveat="This form of Lin-Tseng-Lee was reconstructed from one table for KCl, whose "
    "parameters lie 0.01 above Pitzer's phi at 0.23 mol/kg.",
)

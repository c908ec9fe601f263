"""Bromley's equation, which predicts one salt from two numbers for each of its ions.

    log gamma = -A |z+ z-| sqrt(I) / (1 + sqrt(I))
                + (0.06 + 0.6 B) |z+ z-| I / (1 + 1.5 I / |z+ z-|)^2 + B I

Bromley, AIChE J. 19, 313 (1973). The osmotic coefficient is the Gibbs-Duhem integral.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import LN10
from ionsdb.chem.species import Species
from ionsdb.models.activity.debye_huckel import sigma
from ionsdb.models.activity.model import Model, Terms, UpTo, charges_of, key
from ionsdb.models.solvent.water import Solvent


def _psi(x: Array) -> Array:
    """Return (2/x) ((1 + 2x)/(1 + x)^2 - ln(1 + x)/x), by its series where that would cancel."""
    safe = np.maximum(x, 1e-3)
    exact = 2 / safe * ((1 + 2 * safe) / (1 + safe) ** 2 - np.log1p(safe) / safe)
    return np.where(x < 1e-3, 1 - x * (8 / 3 - 4.5 * x), exact)


@dataclass(frozen=True)
class Bromley:
    """The equation for one salt, whose B is `b`, in kg/mol."""

    charges: Array
    b: float
    solvent: Solvent

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        a = self.solvent.debye_huckel(temperature)[0]
        product = -self.charges.prod()
        strength = 0.5 * (self.charges**2 @ molality)
        root, x = np.sqrt(strength), 1.5 * strength / product
        transition = LN10 * (0.06 + 0.6 * self.b) * product
        interaction = transition / (1 + x) ** 2 + LN10 * self.b
        # Each ion meets the other, at the mean of their charges squared.
        short_range = interaction * abs(self.charges).mean() ** 2 * molality[::-1]
        ln_gamma = short_range - a * self.charges[:, None] ** 2 * root / (1 + root)
        linear = (transition * _psi(x) + LN10 * self.b) * strength / 2
        return ln_gamma, 1 - a * product * root * sigma(root) / 3 + linear


def _build(species: Sequence[Species], terms: Terms, solvent: Solvent) -> Bromley:
    b = sum(terms[key("b_ion", ion)].value for ion in species)
    deltas = [terms[key("delta", ion)].value for ion in species]
    return Bromley(charges_of(species), b + deltas[0] * deltas[1], solvent)


BROMLEY = Model(
    name="bromley",
    equation="log gamma = -A |z+ z-| sqrt(I) / (1 + sqrt(I)) + (0.06 + 0.6 B) |z+ z-| I / "
    "(1 + 1.5 I / |z+ z-|)^2 + B I, with B = b_ion(+) + b_ion(-) + delta(+) delta(-)",
    build=_build,
    sources=("bromley1973",),
    parameters={"b_ion": "kg/mol", "delta": "1"},
    per_ion=("b_ion", "delta"),
    working_limit=UpTo(6.0),
    mixtures=False,
)

"""The smaller-ion shell (SiS) model of one salt. Fraenkel, J. Phys. Chem. B 115 (2011).

    log gamma = -z^2 (A/B) kappa / (1 + kappa a) x shell(kappa, a, b),    kappa = B sqrt(I)

Unlike ions come as close as a, and like ions as close as their b, both in angstrom.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.species import Species
from ionsdb.models.activity.model import DerivedParameters, Model, Terms, charges_of, key
from ionsdb.models.solvent.water import Solvent

HCL = ("H+", "Cl-")
PERMITTIVITY_RANGE = (8.5, 40.0)  # of eq 7
_PLATEAU = 3.5  # section 3.6: a is about constant above that range
_NODES = 24


def hcl_sizes(permittivity: float) -> dict[str, float]:
    """Return the three sizes of HCl in angstrom, from the solvent's permittivity alone."""
    in_range = permittivity <= PERMITTIVITY_RANGE[1]
    return {
        "a": 2.35 + 42.8 / permittivity if in_range else _PLATEAU,  # eq 7
        "b_cation": 0.55 + 48.0 / permittivity,  # eq 5
        "b_anion": 3.16 + 36.4 / permittivity,  # eq 6
    }


def _from_permittivity(species: Sequence[Species], permittivity: float) -> DerivedParameters | None:
    """Return the sizes that the permittivity gives, or None for any salt but HCl."""
    if tuple(ion.name for ion in species) != HCL:
        return None
    low, high = PERMITTIVITY_RANGE
    breach = None
    if not low <= permittivity <= high:
        breach = f"Eq 7 holds for a permittivity of {low:g} to {high:g}."
        if permittivity > high:
            breach += f" Above it, a is taken as {_PLATEAU:g} angstrom."
    return DerivedParameters(
        values=hcl_sizes(permittivity),
        origin="fraenkel2011, eqs 5 to 7",
        remark="The ion sizes come from the permittivity, by Fraenkel's eqs 5 to 7.",
        breach=breach,
    )


def nonadditivity(a: float, b_cation: float, b_anion: float) -> float:
    """Return d/2 in angstrom: how far a exceeds the mean of the two b."""
    return a - (b_cation + b_anion) / 2


def _summary(sizes: Mapping[str, float]) -> dict[str, float]:
    return {**sizes, "nonadditivity": nonadditivity(**sizes)}


def shell(kappa: Real, a: float, b: float) -> Array:
    """Return the bracket of eq 2 for an ion whose like ions come as close as b.

    Which form holds depends only on b against a. That covers a > bl and the case of a cation
    that is the larger ion (note 28).
    """
    gap = kappa * abs(a - b)
    growth = np.expm1(gap)
    return 1 + np.where(b <= a, gap - 2 * growth, 2 * (growth - gap)) / (1 + kappa * b)


@dataclass(frozen=True)
class Sis:
    """The model for one salt. `z2` and `b` have the charge squared and the b of each ion."""

    z2: Array
    a: float
    b: tuple[float, ...]
    solvent: Solvent

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        slope, screening = self.solvent.debye_huckel(temperature)

        def ln_gamma(root: Array) -> Array:
            kappa = screening * root
            common = -slope * root / (1 + kappa * self.a)
            shells = zip(self.z2, self.b, strict=True)
            return np.array([z2 * common * shell(kappa, self.a, b) for z2, b in shells])  # eq 1

        root = np.sqrt(0.5 * (self.z2 @ molality))
        shares = np.sqrt(self.z2[::-1]) / np.sqrt(self.z2).sum()
        single = ln_gamma(root)
        # Gibbs-Duhem: phi = 1 + ln gamma - (1/m) int ln gamma dm, by Gauss's rule in sqrt(m).
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        points = zip((nodes + 1) / 2, weights, strict=True)
        average = sum(weight * x * ln_gamma(x * root) for x, weight in points)
        return single, 1 + shares @ (single - average)


def _build(species: Sequence[Species], terms: Terms, solvent: Solvent) -> Sis:
    sizes = [key("b_cation" if ion.charge > 0 else "b_anion", *species) for ion in species]
    b = tuple(terms[size].value for size in sizes)
    return Sis(charges_of(species) ** 2, terms[key("a", *species)].value, b, solvent)


SIS = Model(
    name="sis",
    equation="log gamma_s = -zs^2 P (1 - Ts), log gamma_l = -zl^2 P (1 + Tl), with "
    "P = (A/B) kappa / (1 + kappa a), kappa = B sqrt(I), "
    "Ts = (2 exp(kappa (a - bs)) - kappa (a - bs) - 2) / (1 + kappa bs), "
    "Tl = (2 exp(kappa (bl - a)) - 2 kappa (bl - a) - 2) / (1 + kappa bl) (eqs 1 and 2)",
    build=_build,
    sources=("fraenkel2011",),
    parameters=dict.fromkeys(("a", "b_cation", "b_anion"), "angstrom"),
    per_salt=("a", "b_cation", "b_anion"),
    start={"a": 3.5, "b_cation": 1.5, "b_anion": 3.62},
    mixtures=False,
    summary=_summary,
    source_permittivity=True,
    from_permittivity=_from_permittivity,
    about_single_ions=True,
)

"""Specific ion interaction theory: log gamma = -z^2 D + sum(epsilon m).

D = A sqrt(I) / (1 + 1.5 sqrt(I)), with I and m in mol/kg and epsilon in kg/mol.
As used by Hummel and Thoenen, Nagra NTB 21-03 (2023).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import LN10, T_REFERENCE
from ionsdb.chem.species import Species
from ionsdb.errors import listed
from ionsdb.models.activity.debye_huckel import sigma
from ionsdb.models.activity.model import (
    TINY,
    Key,
    Model,
    Term,
    Terms,
    UpTo,
    charges_of,
    key,
    label,
    salts_of,
)
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.solvent.water import Solvent

BA = 1.5
TABULATED_A = 0.509  # the slope with which stability constants are extrapolated at 25 C
WORKING_LIMIT = 4.0
COVERAGE = 1.96  # an estimate's uncertainty is at 95 %, like that of most constants

Pair = tuple[Species, Species]  # a trace species, and an ion of the medium


@dataclass(frozen=True)
class Sit:
    """The model with its coefficients in place, each with the rows of its two species.

    `tabulated_a` replaces the solvent's slope at 25 C, and is in log10 units.
    """

    z2: Array
    epsilons: tuple[tuple[int, int, Term], ...]
    solvent: Solvent
    tabulated_a: float | None = None
    rising: tuple[tuple[int, int, Term], ...] = ()  # epsilon1, which adds epsilon1 I to epsilon

    def slope(self, temperature: Real) -> Real:
        """Return A for ln gamma. A tabulated A changes with temperature as the solvent's does."""
        a, _ = self.solvent.debye_huckel(temperature)
        if self.tabulated_a is None:
            return a
        a_at_25_c, _ = self.solvent.debye_huckel(T_REFERENCE)
        return LN10 * self.tabulated_a * a / a_at_25_c

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        m = molality
        a = self.slope(temperature)
        strength = 0.5 * (self.z2 @ m)
        root = np.sqrt(strength)
        ln_gamma = np.outer(self.z2, -a * root / (1 + BA * root))
        osmotic = -2 / 3 * a * strength * root * sigma(BA * root)
        for i, j, term in self.epsilons:
            epsilon = LN10 * term.at(temperature)
            ln_gamma[i] += epsilon * m[j]
            ln_gamma[j] += epsilon * m[i]
            osmotic += epsilon * m[i] * m[j]
        for i, j, term in self.rising:
            epsilon1 = LN10 * term.at(temperature)
            ln_gamma[i] += epsilon1 * strength * m[j]
            ln_gamma[j] += epsilon1 * strength * m[i]
            osmotic += epsilon1 * (1 + strength) * m[i] * m[j]  # as PHREEQC has it
        return ln_gamma, 1 + osmotic / (m.sum(axis=0) + TINY)


def interacting_pairs(traces: Sequence[Species], medium: Sequence[Species]) -> list[Pair]:
    """Return the pairs that have an epsilon: ions of opposite sign, or a molecule and any ion."""
    return [
        (trace, ion)
        for trace in traces
        for ion in medium
        if ion.charge and trace.charge * ion.charge <= 0
    ]


def trace_log_gamma(
    traces: Sequence[Species], medium: Medium, epsilons: Mapping[Pair, Term]
) -> dict[Species, Array]:
    """Return log10 gamma of species at trace level in a medium, with the tabulated slope."""
    # Each trace has a row of its own at zero molality, even if the medium holds it too.
    ions = list(medium.ions)
    molality = np.array([*(medium.zeros() for _ in traces), *medium.ions.values()])
    by_row = tuple(
        (traces.index(trace), len(traces) + ions.index(ion), term)
        for (trace, ion), term in epsilons.items()
    )
    model = Sit(charges_of([*traces, *ions]) ** 2, by_row, Solvent(), TABULATED_A)
    ln_gamma, _ = model(molality.reshape(-1, len(medium.water)), medium.temperature)
    return dict(zip(traces, ln_gamma[: len(traces)] / LN10, strict=True))


def estimate_epsilon(alike: Sequence[float]) -> tuple[float, float]:
    """Return the mean of the coefficients of similar ions, and one more's 95 % uncertainty."""
    return float(np.mean(alike)), COVERAGE * float(np.std(alike, ddof=1))


def _build(species: Sequence[Species], terms: Terms, solvent: Solvent) -> Sit:
    index = {solute.name: place for place, solute in enumerate(species)}

    def by_row(wanted: str) -> tuple[tuple[int, int, Term], ...]:
        return tuple(
            (index[ions[0]], index[ions[1]], term)
            for (name, ions), term in terms.items()
            if name == wanted and len(ions) == 2
        )

    return Sit(charges_of(species) ** 2, by_row("epsilon"), solvent, rising=by_row("epsilon1"))


def _remarks(species: Sequence[Species], terms: Terms) -> list[str]:
    rising = [label(name) for name, term in terms.items() if name[0] == "epsilon1" and term.value]
    if not rising:
        return []
    return [f"With {listed(rising, 6)}, phi is PHREEQC's and breaks the Gibbs-Duhem relation."]


def _expected(species: Sequence[Species]) -> list[Key]:
    return [key("epsilon", *salt) for salt in salts_of(species)]


SIT = Model(
    name="sit",
    equation="log gamma = -z^2 A sqrt(I) / (1 + 1.5 sqrt(I)) + sum epsilon m",
    build=_build,
    parameters={"epsilon": "kg/mol"},
    per_salt=("epsilon",),
    expected=_expected,
    sparse=True,
    phreeqc_block="SIT",
    phreeqc_units={"epsilon1": "kg2/mol2"},
    remarks=_remarks,
    working_limit=UpTo(WORKING_LIMIT),
    start={"epsilon": 0.05},
)

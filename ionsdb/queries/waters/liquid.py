"""The solution whose properties are asked for, and what is found for each property."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Real
from ionsdb.chem.amounts import LITRE
from ionsdb.chem.constants import T_TOLERANCE
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, UsageError, span
from ionsdb.models.inputs import broadcast
from ionsdb.models.physical.density import Solute
from ionsdb.models.validity import Points, Validity
from ionsdb.queries.amounts.conversion import read_solution
from ionsdb.queries.amounts.densities import Densities, find_densities
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.names.substances import Substance, substance

_WATER_NAMES = ("water", "h2o", "pure water")
_MAX_POINTS = 1_000_000


@dataclass(frozen=True)
class Liquid:
    """Every array has one entry a point. `named` has the dry compounds, sea salt last."""

    named: list[tuple[Substance, Array]]
    solutes: dict[Solute, Array]
    species: dict[Species, Array]
    temperature: Array
    shape: tuple[int, ...]
    densities: Densities
    sea_ions: int

    @property
    def count(self) -> int:
        return len(self.temperature)

    @property
    def grams(self) -> Array:
        """Of the solution that holds a kg of water."""
        masses = self.densities.mixture.masses
        return sum((m * masses[s] for s, m in self.species.items()), np.full(self.count, 1000.0))

    @property
    def own(self) -> list[tuple[Substance, Array]]:
        """What the caller named, without the sea salt."""
        return self.named[: len(self.named) - self.sea_ions]


@dataclass
class LiquidProperty:
    """One physical property at each point, with its validity.

    `values` is NaN where it is not computed, and `reasons` say why.
    """

    name: str
    values: Array
    method: str
    validity: Validity = field(init=False)
    reasons: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.validity = Validity(len(self.values))

    @property
    def words(self) -> str:
        return self.name.replace("_", " ").replace("vapor", "vapour")

    def leave_empty(self, points: Points, reason: str) -> None:
        """Call it before `flag`, so that nothing is said of the range of an empty value."""
        if np.any(points):
            self.values = np.where(points, np.nan, self.values)
            self.reasons.append(f"No {self.words}: {reason.removesuffix('.')}.")

    def flag(self, points: Points, why: str) -> None:
        """Put these points out of range, as far as they have a value."""
        self.validity.mark_outside(
            points & np.isfinite(self.values),
            f"The {self.words} is out of range: {why.removesuffix('.')}.",
        )

    def hold_to(self, temperature: Array, low: float, high: float, margin: float) -> None:
        """Out of range beyond these temperatures, and empty a `margin` further on."""
        excess = abs(temperature - np.clip(temperature, low, high))
        why = f"its equations hold for {span(low, high, 'K')}"
        self.leave_empty(excess > margin, why)
        self.flag(excess > T_TOLERANCE, why)


def read_liquid(
    ctx: Context,
    composition: Composition | str | None,
    salinity: ArrayLike | None,
    temperature: Real,
    evidence: Evidence,
) -> Liquid:
    """No composition and no salinity is pure water."""
    if composition is None or (isinstance(composition, str) and _is_water(composition)):
        composition = {}
    if isinstance(composition, str):
        raise UsageError("Give a composition as a mapping, such as {'NaCl': '10wt%'}, or 'water'.")
    sea = {} if salinity is None else solutions.seawater(ctx, salinity, evidence)
    given = solutions.pairs_of(composition)
    pairs = [*given, *((ion.name, m) for ion, m in sea.items())]
    if given:
        solution = read_solution(ctx, pairs, temperature, evidence)
        if LITRE in solution.bases:
            solution.measure()  # refuses a molarity that no density converts
        pairs = solution.pairs()
        # This refuses a solute that is given twice, and tells how the names were read.
        solutions.resolve(ctx, dict(pairs[: len(pairs) - len(sea)]), evidence)
        solutions.resolve(ctx, [(text, 1.0) for text, _ in given if _is_dry(ctx, text)], evidence)
    arrays = [np.zeros(()), *(np.asarray(m, dtype=float) for _, m in pairs)]
    shape, (points, *amounts), kelvin = broadcast(arrays, temperature)
    if len(points) > _MAX_POINTS:
        raise InputError(f"A solution may have {_MAX_POINTS:,} points, not {len(points):,}.")
    named = [(substance(ctx, text), m) for (text, _), m in zip(pairs, amounts, strict=True)]
    solutes: dict[Solute, Array] = {}
    for compound, m in named:
        for solute, share in compound.solutes.items():
            solutes[solute] = solutes.get(solute, 0.0) + share * m
    densities = find_densities(ctx, list(solutes), evidence)
    species = solutions.dissociated(solutes)
    return Liquid(named, solutes, species, points + kelvin, shape, densities, len(sea))


def _is_water(text: str) -> bool:
    return text.strip().casefold() in _WATER_NAMES


def _is_dry(ctx: Context, text: str) -> bool:
    return substance(ctx, text).written.parts == ((text, 1),)

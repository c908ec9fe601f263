"""The solution whose physical properties are asked for, and the form of each property."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Real
from ionsdb.chem.amounts import LITRE
from ionsdb.chem.constants import T_TOLERANCE
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, UsageError, span
from ionsdb.models.activity.model import TINY
from ionsdb.models.composition import equivalents
from ionsdb.models.inputs import broadcast
from ionsdb.models.physical.density import Solute
from ionsdb.models.validity import Points, Validity
from ionsdb.queries.amounts.conversion import Pairs, read_solution
from ionsdb.queries.amounts.densities import Densities, find_densities
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.names.substances import Substance, substance

_WATER_NAMES = ("water", "h2o", "pure water")
_MAX_POINTS = 1_000_000


@dataclass(frozen=True)
class Liquid:
    """A solution as the caller gave it, in mol/kg. Every array has one entry for each point."""

    named: list[tuple[Substance, Array]]  # the dry compounds, with the ions of sea salt last
    solutes: dict[Solute, Array]  # the salts and molecules that they hold
    species: dict[Species, Array]  # the same, with the salts fully dissociated
    temperature: Array
    shape: tuple[int, ...]
    densities: Densities
    sea_ions: int  # how many of `named` are sea salt
    inert: frozenset[str]  # the names of the molecules that are taken not to react

    @property
    def count(self) -> int:
        return len(self.temperature)

    @property
    def grams(self) -> Array:
        """The mass of the solution that holds a kg of water."""
        masses = self.densities.mixture.masses
        return sum((m * masses[s] for s, m in self.species.items()), np.full(self.count, 1000.0))

    @property
    def solute_fraction(self) -> Array:
        """The mass fraction of all solutes together."""
        return 1 - 1000 / self.grams

    @property
    def reactive(self) -> dict[Species, Array]:
        """The species, without the inert molecules."""
        return {species: m for species, m in self.species.items() if species.name not in self.inert}

    @property
    def imbalance(self) -> Array:
        """The excess of positive charge, in percent of all the charge."""
        cations = equivalents(self.species, lambda s: s.charge > 0)
        anions = equivalents(self.species, lambda s: s.charge < 0)
        return np.full(self.count, 100 * (cations - anions) / (cations + anions + TINY))

    def ionic_strength(self, molality: dict[Species, Array]) -> Array:
        """Return the ionic strength of these species at each point, in mol/kg."""
        terms = (m * species.charge**2 / 2 for species, m in molality.items())
        return sum(terms, np.zeros(self.count))

    @property
    def without_sea_salt(self) -> list[tuple[Substance, Array]]:
        """The compounds that the caller named."""
        return self.named[: len(self.named) - self.sea_ions]


@dataclass
class LiquidProperty:
    """One physical property at each point. Every finding about its range is in `validity`.

    `values` is NaN where nothing is computed. `notes` are warnings that say why, or what stands in
    for missing data.
    """

    name: str
    values: Array
    method: str
    validity: Validity = field(init=False)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.validity = Validity(len(self.values))

    @property
    def words(self) -> str:
        return self.name.replace("_", " ").replace("vapor", "vapour")

    def leave_empty(self, points: Points, reason: str) -> None:
        """Set these points to NaN. Call it before `mark_outside`, which skips empty points."""
        if np.any(points):
            self.values = np.where(points, np.nan, self.values)
            self.notes.append(f"No {self.words}: {reason.removesuffix('.')}.")

    def mark_outside(self, points: Points, why: str) -> None:
        """Put these points out of range, as far as they have a value."""
        self.validity.mark_outside(
            points & np.isfinite(self.values),
            f"The {self.words} is out of range: {why.removesuffix('.')}.",
        )

    def check_temperature(self, temperature: Array, low: float, high: float, margin: float) -> None:
        """Mark points beyond these temperatures, and empty those over `margin` K beyond."""
        excess = abs(temperature - np.clip(temperature, low, high))
        why = f"its equations hold for {span(low, high, 'K')}"
        self.leave_empty(excess > margin, why)
        self.mark_outside(excess > T_TOLERANCE, why)


def read_liquid(
    ctx: Context,
    composition: Composition | str | None,
    salinity: ArrayLike | None,
    temperature: Real,
    evidence: Evidence,
) -> Liquid:
    """Return the solution that the arguments describe. With none, that is pure water."""
    if composition is None or (isinstance(composition, str) and _is_water(composition)):
        composition = {}
    if isinstance(composition, str):
        raise UsageError("Give a composition as a mapping, such as {'NaCl': '10wt%'}, or 'water'.")
    sea = {} if salinity is None else solutions.seawater(ctx, salinity, evidence)
    pairs = _in_molality(ctx, solutions.pairs_of(composition), sea, temperature, evidence)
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
    inert = ctx.traits.members("negligible_acid").union(map(str, ctx.reagents.inert_species))
    return Liquid(named, solutes, species, points + kelvin, shape, densities, len(sea), inert)


def _in_molality(
    ctx: Context, given: Pairs, sea: dict[Species, Array], temperature: Real, evidence: Evidence
) -> Pairs:
    """Return the dry compounds and then the ions of sea salt, in mol/kg."""
    pairs: Pairs = [*given, *((ion.name, m) for ion, m in sea.items())]
    if not given:
        return pairs
    solution = read_solution(ctx, pairs, temperature, evidence)
    if LITRE in solution.bases:
        solution.measure()  # refuses a molarity that no density converts
    pairs = solution.pairs()
    # This refuses a solute that is given twice, and tells how the names were read.
    solutions.resolve(ctx, dict(pairs[: len(pairs) - len(sea)]), evidence)
    solutions.resolve(ctx, [(text, 1.0) for text, _ in given if _is_dry(ctx, text)], evidence)
    return pairs


def _is_water(text: str) -> bool:
    return text.strip().casefold() in _WATER_NAMES


def _is_dry(ctx: Context, text: str) -> bool:
    """Return whether the name is of one compound, and not of a hydrate or a double salt."""
    return substance(ctx, text).written.parts == ((text, 1),)

"""The species that a solution really holds, for the properties that depend on them."""

from dataclasses import dataclass, field

import numpy as np

from ionsdb.arrays import Array, Indices, Mask
from ionsdb.chem import neutrals
from ionsdb.chem.species import Species
from ionsdb.errors import ConvergenceError, IonsDBError
from ionsdb.models.activity.model import TINY
from ionsdb.models.composition import equivalents
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import Purpose, ReactingSolution, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.waters.liquid import Liquid

_SUGARS = ("C12H22O11", "H(Glucose)")  # acids, but only above pH 12
_MOST_HALVINGS = 6


def is_inert(solute: object) -> bool:
    return str(solute) in (*neutrals.SPECIES, *_SUGARS)


def active(liquid: Liquid) -> dict[Species, Array]:
    return {species: m for species, m in liquid.species.items() if not is_inert(species)}


@dataclass
class Dissolved:
    """Where nothing was solved, `molality` has the species as given and `ln_water` is NaN."""

    molality: dict[Species, Array]
    ln_water: Array
    failed: Mask
    validity: Validity
    failures: list[str] = field(default_factory=list)
    sets: dict[str, None] = field(default_factory=dict)

    @property
    def strength(self) -> Array:
        terms = (m * species.charge**2 / 2 for species, m in self.molality.items())
        return sum(terms, np.zeros(len(self.failed)))


@dataclass(frozen=True)
class Speciation:
    ctx: Context
    liquid: Liquid
    evidence: Evidence

    def at(self, kelvin: Array, wanted: Mask, with_pairs: Mask | bool = False) -> Dissolved:
        """Pitzer's sets hold no ion pairs, so the points `with_pairs` get the set that does."""
        count = self.liquid.count
        given = {species: m.copy() for species, m in active(self.liquid).items()}
        found = Dissolved(
            given, np.full(count, np.nan), np.zeros(count, dtype=bool), Validity(count)
        )
        paired = wanted & with_pairs
        groups = {Purpose.BEST_VALUES: wanted & ~paired, Purpose.ION_PAIRS: paired}
        for purpose, points in groups.items():
            if points.any():
                self._try(found, np.flatnonzero(points), kelvin, purpose, _MOST_HALVINGS)
        return found

    def _try(
        self, found: Dissolved, rows: Indices, kelvin: Array, purpose: Purpose, halvings: int
    ) -> None:
        try:
            self._solve(found, rows, kelvin[rows], purpose)
        except IonsDBError as error:
            if isinstance(error, ConvergenceError) and halvings and len(rows) > 1:
                for half in np.array_split(rows, 2):
                    self._try(found, half, kelvin, purpose, halvings - 1)
            else:
                found.failed[rows] = True
                found.failures.append(str(error))

    def _solve(self, found: Dissolved, rows: Indices, kelvin: Array, purpose: Purpose) -> None:
        temperature = kelvin if np.ptp(kelvin) else float(kelvin[0])
        solution = ReactingSolution([self._balanced(rows)], temperature)
        description = describe(self.ctx, solution, Wishes(purpose=purpose))
        system, (amounts,) = description.chemistry, description.amounts
        if isinstance(system, SplitSystem):
            system = system.spread(rows.shape)
        solved = system.solve(system.totals(amounts, len(rows)), None, temperature)
        for m in found.molality.values():
            m[rows] = 0.0
        for species, m in system.molalities(solved).items():
            found.molality.setdefault(species, np.zeros(self.liquid.count))[rows] = m
        found.ln_water[rows] = solved.state.ln_water
        found.validity.include(solved.validity, rows)
        found.sets[str(description.evidence.parameter_set)] = None
        self.evidence.include(description.evidence)

    def _balanced(self, rows: Indices) -> dict[str, Array]:
        """Single ions in excess are scaled down. Otherwise H+ or OH- would make up the charge."""
        amounts: dict[str, Array] = {}
        charges: dict[str, int] = {}
        for compound, m in self.liquid.named:
            if not all(map(is_inert, compound.solutes)):
                amounts[compound.text] = amounts.get(compound.text, 0.0) + m[rows]
                first = next(iter(compound.solutes))
                charges[compound.text] = first.charge if isinstance(first, Species) else 0
        sides = {
            sign: sum(m * abs(charges[t]) for t, m in amounts.items() if sign * charges[t] > 0)
            for sign in (1, -1)
        }
        matched = np.minimum(sides[1], sides[-1])
        for text, charge in charges.items():
            if charge:
                amounts[text] = amounts[text] * matched / (sides[np.sign(charge)] + TINY)
        return amounts


def imbalance(liquid: Liquid) -> Array:
    """In percent of all the charge."""
    cations = equivalents(liquid.species, lambda s: s.charge > 0)
    anions = equivalents(liquid.species, lambda s: s.charge < 0)
    return np.full(liquid.count, 100 * (cations - anions) / (cations + anions + TINY))

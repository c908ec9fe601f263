"""The species that a solution really holds, for the properties that depend on them."""

from dataclasses import dataclass, field

import numpy as np

from ionsdb.arrays import Array, Indices, Mask
from ionsdb.chem.species import Species
from ionsdb.errors import ConvergenceError, IonsDBError
from ionsdb.models.activity.model import TINY
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import Purpose, ReactingSolution, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.waters.liquid import Liquid

_MAX_HALVINGS = 6  # of a group of points that does not converge, to find the point at fault


@dataclass
class Dissolved:
    """The species at each point. Every finding about their range is in `validity`.

    At a point that was not solved, `molality` has the species as given and `ln_water` is NaN.
    """

    molality: dict[Species, Array]
    ln_water: Array
    validity: Validity
    failed: Mask  # the points at which solving was tried in vain
    failures: list[str] = field(default_factory=list)  # the messages of those errors
    sets: dict[str, None] = field(default_factory=dict)  # the parameter sets that were used


@dataclass(frozen=True)
class Speciation:
    """Solves a liquid for its species. A point that fails does not stop the others."""

    ctx: Context
    liquid: Liquid
    evidence: Evidence

    def at(self, kelvin: Array, wanted: Mask, with_pairs: Mask | bool = False) -> Dissolved:
        """Return the species, solving only the `wanted` points.

        Pitzer's sets hold no ion pairs, so the points `with_pairs` get the set that does.
        """
        count = self.liquid.count
        dissolved = Dissolved(
            molality={species: m.copy() for species, m in self.liquid.reactive.items()},
            ln_water=np.full(count, np.nan),
            validity=Validity(count),
            failed=np.zeros(count, dtype=bool),
        )
        paired = wanted & with_pairs
        groups = {Purpose.BEST_VALUES: wanted & ~paired, Purpose.ION_PAIRS: paired}
        for purpose, points in groups.items():
            if points.any():
                self._try(dissolved, np.flatnonzero(points), kelvin, purpose, _MAX_HALVINGS)
        return dissolved

    def _try(
        self, dissolved: Dissolved, rows: Indices, kelvin: Array, purpose: Purpose, halvings: int
    ) -> None:
        """Solve these rows. If they do not converge together, try each half by itself."""
        try:
            self._solve(dissolved, rows, kelvin[rows], purpose)
        except IonsDBError as error:
            if isinstance(error, ConvergenceError) and halvings and len(rows) > 1:
                for half in np.array_split(rows, 2):
                    self._try(dissolved, half, kelvin, purpose, halvings - 1)
            else:
                dissolved.failed[rows] = True
                dissolved.failures.append(str(error))

    def _solve(self, dissolved: Dissolved, rows: Indices, kelvin: Array, purpose: Purpose) -> None:
        """Solve these rows, and write their species into `dissolved`."""
        temperature = kelvin if np.ptp(kelvin) else float(kelvin[0])
        solution = ReactingSolution([self._balanced(rows)], temperature)
        description = describe(self.ctx, solution, Wishes(purpose=purpose))
        system, (amounts,) = description.chemistry, description.amounts
        if isinstance(system, SplitSystem):
            system = system.spread(rows.shape)
        solved = system.solve(system.totals(amounts, len(rows)), None, temperature)
        for m in dissolved.molality.values():
            m[rows] = 0.0
        for species, m in system.molalities(solved).items():
            dissolved.molality.setdefault(species, np.zeros(self.liquid.count))[rows] = m
        dissolved.ln_water[rows] = solved.state.ln_water
        dissolved.validity.include(solved.validity, rows)
        dissolved.sets[str(description.evidence.parameter_set)] = None
        self.evidence.include(description.evidence)

    def _balanced(self, rows: Indices) -> dict[str, Array]:
        """Return the composition with any excess of single cations or anions scaled down.

        Otherwise H+ or OH- would make up the charge.
        """
        amounts: dict[str, Array] = {}
        charges: dict[str, int] = {}
        for compound, m in self.liquid.named:
            if any(str(solute) not in self.liquid.inert for solute in compound.solutes):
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

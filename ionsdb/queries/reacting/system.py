"""Turn amounts into totals of components, and solve for their equilibrium."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ionsdb.arrays import Array, Real, Rows, at_rows
from ionsdb.chem.constants import LN10, T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import WATER, Species, from_name
from ionsdb.chem.traits import Traits
from ionsdb.errors import InputError
from ionsdb.models.activity.bound_kernel import BoundKernel
from ionsdb.models.activity.model import Kernel, charges_of
from ionsdb.models.activity.term_names import Shifts
from ionsdb.models.equilibrium import balance, log_k, solver
from ionsdb.models.equilibrium.redox import RedoxClasses
from ionsdb.models.equilibrium.solver import Equilibrium, Reactions
from ionsdb.models.validity import Validity
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.reacting import range_checks
from ionsdb.queries.reacting.missing_complexes import Pair, may_be_strong
from ionsdb.queries.stored.network import Network

MAX_CELLS = 10_000_000  # points times species

Amounts = dict[Species | Salt | str, Array]  # a str names a phase


@dataclass(frozen=True)
class Solved:
    """An equilibrium and what follows from it. Every array has a row for each point."""

    state: Equilibrium
    strength: Array  # the ionic strength of the species, in mol/kg
    fraction: Array  # each species' largest share of the dissolved and solid total of a component
    solid_fraction: Array  # the same share for each phase
    saturation: dict[str, Array]  # the saturation index of every phase that could form
    validity: Validity


@dataclass(frozen=True)
class ActivityModel:
    """An activity model with its parameters, and the temperatures it serves (None means all)."""

    bound: BoundKernel
    temperatures: Array | None = None
    kernel_with: Callable[[Shifts], Kernel] | None = None  # builds it with some terms moved

    def shifted(self, shifts: Shifts) -> "ActivityModel":
        """Return the model with some of its terms moved."""
        assert self.kernel_with is not None
        return replace(self, bound=replace(self.bound, kernel=self.kernel_with(shifts)))

    def points(self, temperature: Real) -> tuple[Rows, Real]:
        """Return the points that this model serves, and their temperature."""
        if self.temperatures is None:
            return slice(None), temperature
        rows = np.flatnonzero(np.isin(temperature, self.temperatures))
        return rows, at_rows(temperature, rows)


@dataclass(frozen=True)
class ReactingSystem:
    """The species and phases that can react, with their constants and their activity model.

    Every species and phase is written as made of `components` and water. The amounts are not part
    of the system: `totals` turns them into totals of the components, which `solve` takes.
    """

    network: Network
    components: list[Species]  # H+ is the first
    species: list[Species]
    phases: list[str]  # the solids and gases that are allowed to form or dissolve
    fixed: dict[str, float]  # the log activity of the phases that never run out
    possible: list[str]  # every phase that the components can make
    models: list[ActivityModel]
    ph_scale: str
    traits: Traits
    missing_complexes: Sequence[Pair] = ()
    errors: Sequence[Shifts] = ()  # one standard deviation of each independent error of a fit
    inert: Sequence[Species] = ()  # acids and bases that a saved fit has without their reactions

    def shifted(self, shifts: Shifts) -> "ReactingSystem":
        """Return the system with some of its terms and constants moved."""
        models = [model.shifted(shifts) for model in self.models]
        return replace(self, network=self.network.shifted(shifts), models=models)

    @property
    def redox(self) -> RedoxClasses:
        """Which species are oxidants and which are reductants."""
        return RedoxClasses.of(self.traits)

    def totals(self, amounts: Amounts, count: int) -> Array:
        """Return the total of each component at `count` points. H+ balances the charge."""
        totals = np.zeros((count, len(self.components)))
        for solute, amount in amounts.items():
            for part, number in parts_in(self.network, solute, self.traits):
                numbers = self.network.formation_of(part).numbers_of(self.components)
                totals += np.outer(number * amount, numbers)
        return balance.charge_balanced(totals, charges_of(self.components))

    def solve(self, totals: Array, ph: Array | None, temperature: Real) -> Solved:
        """Return the equilibrium at a fixed pH, or by charge balance if `ph` is None."""
        self._check_size(len(totals))
        inventory = self._inventory(totals, temperature)
        ln_h = None if ph is None else -LN10 * ph
        with np.errstate(all="ignore"):
            state = self._equilibrium(inventory, ln_h, temperature)
        return self.assess(state, totals, temperature)

    def assess(self, state: Equilibrium, totals: Array, temperature: Real) -> Solved:
        """Return an equilibrium together with its saturation indices, shares and validity."""
        species, phases = self.stoichiometry(self.species), self.stoichiometry(self.phases)
        possible = self.reactions(self.possible, len(totals), temperature)
        with np.errstate(all="ignore"):
            indices = balance.saturation_indices(state, possible)
        fraction, solid_fraction = balance.fractions(state, species, phases)
        solved = Solved(
            state=state,
            strength=state.molality @ (charges_of(self.species) ** 2 / 2),
            fraction=fraction,
            solid_fraction=solid_fraction,
            saturation=dict(zip(self.possible, indices.T, strict=True)),
            validity=Validity(len(totals)),
        )
        range_checks.add_findings(self, solved, species, totals, temperature)
        return solved

    def molalities(self, solved: Solved) -> dict[Species, Array]:
        """Return the molality of each species at every point."""
        return dict(zip(self.species, solved.state.molality.T, strict=True))

    def reactions(self, parts: Sequence[Species | str], count: int, temperature: Real) -> Reactions:
        """Return how these species or phases form from the components, with ln K at each point."""
        basis = [WATER, *self.components]
        numbers = np.zeros((len(parts), len(basis)))
        ln_k = np.zeros((count, len(parts)))
        functions = log_k.terms("analytic", temperature)
        for place, part in enumerate(parts):
            formation = self.network.formation_of(part)
            numbers[place] = formation.numbers_of(basis)
            terms = formation.analytic().items()
            ln_k[:, place] = LN10 * sum(value * functions[name] for name, value in terms)
        numbers = numbers.round(12)
        return Reactions(matrix=numbers[:, 1:], water=numbers[:, 0], ln_k=ln_k)

    def stoichiometry(self, parts: Sequence[Species | str]) -> Reactions:
        """Return the reactions at one point at 25 C, for a caller that needs only their numbers."""
        return self.reactions(parts, 1, T_REFERENCE)

    def unreacting_pairs(self) -> list[Pair]:
        """Return the metals and strong ligands for which the set has no complex and no solid."""
        pairs = [pair for pair in self.missing_complexes if may_be_strong(pair, self.traits)]
        if not pairs:
            return []
        solids = [self.network.phase_formation(name).components for name in self.possible]
        return [pair for pair in pairs if not any(set(pair) <= solid for solid in solids)]

    def _inventory(self, totals: Array, temperature: Real) -> solver.Inventory:
        """Return the problem in the plain arrays that the solver takes."""
        species = self.reactions(self.species, len(totals), temperature)
        phases = self.reactions(self.phases, len(totals), temperature)
        # The solver gives every phase unit activity, so a gas's pressure goes into its constant.
        phases.ln_k[:] -= [LN10 * self.fixed.get(name, 0.0) for name in self.phases]
        unlimited = np.array([name in self.fixed for name in self.phases], dtype=bool)
        return solver.Inventory(species, phases, unlimited, totals)

    def _equilibrium(
        self, inventory: solver.Inventory, ln_h: Array | None, temperature: Real
    ) -> Equilibrium:
        """Solve each point with the activity model that serves its temperature."""
        if len(self.models) == 1:
            return solver.solve(inventory, ln_h, self.models[0].bound.kernel, temperature)
        state = Equilibrium.empty(inventory)
        for model in self.models:
            rows, kelvin = model.points(temperature)
            ln_h_there = None if ln_h is None else ln_h[rows]
            part = solver.solve(inventory.at(rows), ln_h_there, model.bound.kernel, kelvin)
            copy_into(state, rows, part)
        return state

    def _check_size(self, count: int) -> None:
        if count * (len(self.species) + len(self.possible)) > MAX_CELLS:
            raise InputError(
                f"{count:,} points of {len(self.species)} species are more than "
                f"{MAX_CELLS:,} values."
            )


def copy_into(state: Equilibrium, rows: Rows, part: Equilibrium) -> None:
    """Write the equilibrium of some points into their rows of the whole `state`."""
    for field in fields(state):
        getattr(state, field.name)[rows] = getattr(part, field.name)


def parts_in(
    network: Network, solute: Species | Salt | str, traits: Traits
) -> list[tuple[Species | str, int]]:
    """Return the species, or the phase, that a mole of a solute brings, each with its moles."""
    if isinstance(solute, str):
        return [(solute, 1)]
    return [
        (network.form_of(part), number * times)
        for species, number in solutions.parts_of(solute)
        for part, times in _in_water(network, species, traits)
    ]


def _in_water(network: Network, species: Species, traits: Traits) -> list[tuple[Species, int]]:
    """Return what a species becomes in water. Most stay as they are, and a few fall apart."""
    if species.name in traits.members("falls_apart_into") and species not in network.species:
        return [
            (from_name(row.partner), round(row.number or 1))
            for row in traits.rows("falls_apart_into")
            if row.subject == species.name and row.partner
        ]
    return network.strong_acids.get(species, [(species, 1)])

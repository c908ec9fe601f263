"""Chemical equilibrium in one kg of water: mass action, in turn with the activity model.

    ln m = ln K + sum n ln a(component) + n_water ln a_w - ln gamma       for each species
    total = sum n m + sum n amount(phase)                                 for each component

`mass_action` solves these at fixed gamma and a_w. This file repeats that until the molalities give
back the same gamma and a_w. Molalities, totals and amounts are in mol/kg.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array, Indices, Mask, Real, Rows, at_rows
from ionsdb.chem.constants import LN10, WATER_MOLAR_MASS
from ionsdb.errors import ConvergenceError
from ionsdb.models.activity.model import Kernel
from ionsdb.models.equilibrium.mass_action import Problem, SolverState

CONSERVATION = 1e-10
_TOLERANCE = 1e-10
_MAX_ROUNDS = 300
_MEMORY = 3
_BLOCK_CELLS = 100_000  # points times species that are solved at once, which bounds the memory
_LINEAR_BELOW = 0.05  # mol/kg; above it, the iteration moves in the logarithm of molality
_MAX_MOLALITY = 200.0
_MAX_FIRST_GUESS = 4.0  # on the arcsinh scale of the iteration
_MAX_STEP = 0.3
_CYCLE = 40  # rounds; after the first cycle, half of each takes plain damped steps


@dataclass(frozen=True)
class Reactions:
    """How species or phases form from the components, of which H+ is the first.

    `ln_k` has a row for each point. `water` is the number of H2O that each one takes up.
    """

    matrix: Array
    water: Array
    ln_k: Array

    def part(self, points: Indices, rows: Indices, components: Indices) -> "Reactions":
        """Return the reactions in these `rows`, for only these points and components."""
        return Reactions(
            self.matrix[np.ix_(rows, components)], self.water[rows], self.ln_k[np.ix_(points, rows)]
        )

    def at_ph(self, ln_h: Array) -> "Reactions":
        """Return the reactions with a fixed activity of H+ taken into ln K."""
        return replace(self, ln_k=self.ln_k + np.outer(ln_h, self.matrix[:, 0]))


@dataclass(frozen=True)
class Inventory:
    """The reactions, and the totals of the components. An `unlimited` phase never runs out."""

    species: Reactions
    phases: Reactions
    unlimited: Mask
    totals: Array

    def at(self, points: Rows) -> "Inventory":
        """Return the inventory at some of its points."""
        species, phases = (replace(r, ln_k=r.ln_k[points]) for r in (self.species, self.phases))
        return Inventory(species, phases, self.unlimited, self.totals[points])


@dataclass
class Equilibrium:
    """The composition at equilibrium, with one row a point.

    `ln_activity` is of the components, and -inf for an absent one. `amounts` are of the phases.
    """

    molality: Array
    ln_gamma: Array
    ln_water: Array
    ln_activity: Array
    amounts: Array

    @classmethod
    def empty(cls, inventory: Inventory) -> "Equilibrium":
        return cls(
            molality=np.zeros(inventory.species.ln_k.shape),
            ln_gamma=np.zeros(inventory.species.ln_k.shape),
            ln_water=np.zeros(len(inventory.totals)),
            ln_activity=np.full(inventory.totals.shape, -np.inf),
            amounts=np.zeros(inventory.phases.ln_k.shape),
        )

    @property
    def ph(self) -> Array:
        return -self.ln_activity[:, 0] / LN10

    @property
    def water_activity(self) -> Array:
        return np.asarray(np.exp(self.ln_water))


@dataclass(frozen=True)
class _Group:
    """The indices of points that lack the same components, and of what exists at them."""

    points: Indices
    components: Indices
    species: Indices
    phases: Indices

    def share_of(self, whole: Inventory) -> Inventory:
        """Return the part of the inventory that concerns this group."""
        return Inventory(
            whole.species.part(self.points, self.species, self.components),
            whole.phases.part(self.points, self.phases, self.components),
            whole.unlimited[self.phases],
            whole.totals[np.ix_(self.points, self.components)],
        )


@dataclass(frozen=True)
class _PartialKernel:
    """The activity model, for points that hold only some of its species."""

    kernel: Kernel
    rows: Indices
    size: int
    temperature: Real

    def __call__(self, molality: Array) -> tuple[Array, Array]:
        """Return ln gamma of all the model's species, and ln of the water activity."""
        full = np.zeros((self.size, len(molality)))
        full[self.rows] = molality.T
        ln_gamma, phi = self.kernel(full, self.temperature)
        return ln_gamma.T, -WATER_MOLAR_MASS * phi * full.sum(axis=0)


def solve(
    inventory: Inventory, ln_h: Array | None, kernel: Kernel, temperature: Real
) -> Equilibrium:
    """Return the equilibrium at each point.

    With `ln_h`, the ln activity of H+, the pH is fixed. Without, the total of H+ is conserved, and
    with it the charge.
    """
    answer = Equilibrium.empty(inventory)
    has_mass_balance = np.ones(inventory.totals.shape[1], dtype=bool)
    if ln_h is not None:
        has_mass_balance[0] = False
        answer.ln_activity[:, 0] = ln_h
        inventory = replace(
            inventory, species=inventory.species.at_ph(ln_h), phases=inventory.phases.at_ph(ln_h)
        )
    for group in _groups(inventory, has_mass_balance):
        points = group.points
        kelvin = at_rows(temperature, points)
        activities = _PartialKernel(kernel, group.species, len(inventory.species.matrix), kelvin)
        state, ln_gamma, ln_water = _iterate(group.share_of(inventory), activities)
        answer.molality[np.ix_(points, group.species)] = state.molality
        answer.ln_activity[np.ix_(points, group.components)] = state.x
        answer.amounts[np.ix_(points, group.phases)] = state.amounts
        answer.ln_gamma[points] = ln_gamma
        answer.ln_water[points] = ln_water
    if not _is_conserved(inventory, answer)[:, has_mass_balance].all():
        raise ConvergenceError("The answer does not conserve mass, so it is not returned.")
    return answer


def _groups(inventory: Inventory, has_mass_balance: Mask) -> Iterator[_Group]:
    """Yield the points in groups that lack the same components, a block at a time.

    An absent component has no logarithm, so it is left out with every species and phase that holds
    it.
    """
    is_supplied = inventory.phases.matrix[inventory.unlimited].any(axis=0)
    absent = (inventory.totals <= 0) & ~is_supplied
    absent[:, 0] = False  # water supplies H+
    patterns = np.unique(absent, axis=0) if absent.any() else absent[:1]
    size = 1 + _BLOCK_CELLS // len(inventory.species.matrix)
    for lacking in patterns:
        points = np.flatnonzero((absent == lacking).all(axis=1))
        for start in range(0, len(points), size):
            yield _Group(
                points=points[start : start + size],
                components=np.flatnonzero(has_mass_balance & ~lacking),
                species=np.flatnonzero(~inventory.species.matrix[:, lacking].any(axis=1)),
                phases=np.flatnonzero(~inventory.phases.matrix[:, lacking].any(axis=1)),
            )


def _is_conserved(inventory: Inventory, answer: Equilibrium) -> Mask:
    """Return whether species and phases add up to the total, by point and component."""
    species, phases = inventory.species.matrix, inventory.phases.matrix
    held = answer.molality @ species + answer.amounts @ phases
    scale = answer.molality @ abs(species) + abs(answer.amounts) @ abs(phases)
    return np.asarray(abs(held - inventory.totals) <= CONSERVATION * scale + 1e-250)


def _first_state(inventory: Inventory) -> SolverState:
    totals = inventory.totals
    present = np.tile(inventory.unlimited, (len(totals), 1))
    return SolverState(
        x=np.log(np.where(totals > 0, np.minimum(totals, 1), 1e-7)),
        present=present,
        amounts=np.zeros(present.shape),
        molality=np.zeros(inventory.species.ln_k.shape),
    )


def _mass_action(inventory: Inventory, ln_gamma: Array, ln_water: Array) -> Problem:
    """Return the problem of mass action at these fixed activity coefficients."""
    species, phases = inventory.species, inventory.phases
    return Problem(
        matrix=species.matrix,
        solids=phases.matrix,
        unlimited=inventory.unlimited,
        offset=species.ln_k - ln_gamma + np.outer(ln_water, species.water),
        solid_offset=phases.ln_k + np.outer(ln_water, phases.water),
        totals=inventory.totals,
    )


def _iterate(inventory: Inventory, activities: _PartialKernel) -> tuple[SolverState, Array, Array]:
    """Find the composition whose activity coefficients lead back to it.

    The guess is arcsinh(m / _LINEAR_BELOW). The first round, in pure water, only gives a start.
    """
    state = _first_state(inventory)
    guess = np.zeros(inventory.species.ln_k.shape)
    stepper = _Stepper(len(guess))
    for number in range(_MAX_ROUNDS):
        ln_gamma, ln_water = activities(_LINEAR_BELOW * np.sinh(guess))
        _mass_action(inventory, ln_gamma[:, activities.rows], ln_water).solve(state)
        change = np.arcsinh(state.molality / _LINEAR_BELOW) - guess
        if number == 0:
            guess = np.clip(change, 0, _MAX_FIRST_GUESS)
        elif abs(change).max() < _TOLERANCE:
            return state, ln_gamma, ln_water
        else:
            guess = np.maximum(guess + stepper.step(number, guess, change), 0)
        if not np.sinh(guess.max()) * _LINEAR_BELOW < _MAX_MOLALITY:  # true of NaN too
            break
    raise ConvergenceError(
        "No equilibrium was found. The solution is probably far beyond the range of the model.",
        about="model",
    )


class _Stepper:
    """How far to move the guess, from the changes that the last rounds asked for."""

    def __init__(self, points: int) -> None:
        self._history: list[tuple[Array, Array]] = []
        self._damping = np.ones((points, 1))

    def step(self, number: int, guess: Array, change: Array) -> Array:
        """Return the step for round `number`, in which the solution moved by `change`."""
        self._history = [*self._history[-_MEMORY:], (guess, change)]
        # Anderson's mixing can stall at a kink, where a solid appears; plain damped steps get past.
        if number > _CYCLE and number % _CYCLE < _CYCLE / 2:
            _, last_change = self._history[-2]
            has_turned = (change * last_change).sum(axis=1) < 0
            self._damping[has_turned] *= 0.7
            step = self._damping * change
        elif len(self._history) > 1:
            step = _mixed_step(self._history)
        else:
            step = change
        largest = abs(step).max(axis=1, keepdims=True)
        return np.asarray(step * np.minimum(1, _MAX_STEP / (largest + 1e-300)))


def _mixed_step(history: list[tuple[Array, Array]]) -> Array:
    """Return Anderson's step: the mix of the last steps that would leave the least change."""
    guesses = np.diff(np.stack([guess for guess, _ in history], axis=1), axis=1)
    changes = np.diff(np.stack([change for _, change in history], axis=1), axis=1)
    _, change = history[-1]
    norms = np.linalg.norm(changes, axis=2, keepdims=True) + 1e-150
    unit = changes / norms
    gram = unit @ unit.transpose(0, 2, 1) + 1e-8 * np.eye(unit.shape[1])
    weights = np.linalg.solve(gram, unit @ change[:, :, None]) / norms
    step = change - (weights * (guesses + changes)).sum(axis=1)
    # A step against the residual heads for a root that is not stable.
    return np.where((step * change).sum(axis=1, keepdims=True) > 0, step, change / 2)

"""Speciation at a measured pH, where the alkalinity may take the place of the total carbon.

    alkalinity = sum(alk m),   alk = the protons that a species takes up on the way to pH 4.5

With the pH fixed, the components hardly depend on each other. So each in turn is scaled to meet
its total, which costs far less than Newton's method; that serves only the few slow samples.
Arrays have a column for each sample, and every sample stops on its own.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Indices, Mask, Real
from ionsdb.chem.constants import LN10, WATER_MOLAR_MASS
from ionsdb.models.activity.model import Kernel
from ionsdb.models.equilibrium.solver import Equilibrium, Reactions

END_POINT = 4.5  # pH
TOLERANCE = 1e-6  # in the logarithms
_ABSENT = 1e-40  # mol/kg; stands in for a total of zero, which has no logarithm
_BLOCK_CELLS = 60_000  # samples times species, so that the working arrays stay in the cache
_ROUNDS = 200
_FAST_ROUNDS = 10  # before Newton's method joins in
_UNDAMPED_ROUNDS = 40
_SWEEPS = 2
_MAX_MOVE = 2.0  # of a logarithm, in one step


def weights(matrix: Array, ln_k: Array) -> tuple[Array, Array]:
    """Return the alkalinity of each component and of each species, from ln K at 25 C.

    The form of a component that prevails at the end point has none, as in PHREEQC's databases.
    """
    at_end_point = ln_k - LN10 * END_POINT * matrix[:, 0]
    is_a_form = (abs(matrix[:, 1:]).sum(axis=1) == 1)[:, None] & (matrix == 1)
    prevailing = np.where(is_a_form, at_end_point[:, None], -np.inf).argmax(axis=0)
    of_components = matrix[prevailing, 0]
    of_components[0] = -1
    return of_components, matrix @ of_components


@dataclass(frozen=True)
class TitratedSamples:
    """Analyses with a row for each sample. Totals are in mol/kg and alkalinity in eq/kg.

    Where `alkalinity` is not NaN, it fixes the component whose index is `carbon`.
    """

    species: Reactions
    species_alkalinity: Array
    totals: Array
    ln_h: Array
    alkalinity: Array
    carbon: int | None
    temperature: Real
    tolerance: float = TOLERANCE


@dataclass
class _Block:
    """The samples that have not converged yet. `x` is the ln activity of all components but H+."""

    rows: Indices
    ln_k: Array
    totals: Array
    alkalinity: Array
    temperature: Array
    x: Array
    ln_gamma: Array
    ln_water: Array

    def keep(self, is_open: Mask) -> "_Block":
        return _Block(*(np.compress(is_open, values, axis=-1) for values in vars(self).values()))


class _Balances:
    """The balances of mass and of alkalinity that the molalities must meet."""

    def __init__(self, analyses: TitratedSamples) -> None:
        self.matrix = analyses.species.matrix[:, 1:]
        self.alk = analyses.species_alkalinity
        self.carbon = None if analyses.carbon is None else analyses.carbon - 1
        self.holders = [np.flatnonzero(column) for column in self.matrix.T]

    def aim(self, j: int, block: _Block, m: Array) -> tuple[Array, Array]:
        """Return what each species with component j counts for, and the sum that they need."""
        rows = self.holders[j]
        counts, total = self.matrix[rows, j, None], block.totals[j]
        if j != self.carbon:
            return counts, total
        is_titrated = ~np.isnan(block.alkalinity)
        of_others = np.where(self.matrix[:, j] == 0, self.alk, 0) @ m
        rest = np.maximum(block.alkalinity - of_others, _ABSENT)
        return np.where(is_titrated, self.alk[rows, None], counts), np.where(
            is_titrated, rest, total
        )

    def sweep(self, block: _Block, m: Array) -> Array:
        """Scale each component in turn, in place, and return each sample's largest move."""
        largest = np.zeros(m.shape[1])
        for j, rows in enumerate(self.holders):
            counts, wanted = self.aim(j, block, m)
            holding, numbers = m[rows], self.matrix[rows, j]
            held = counts * holding
            ratio = wanted / held.sum(axis=0)
            move = np.log(ratio)
            if (numbers == 1).all():
                holding *= ratio
            else:
                move *= held.sum(axis=0) / (numbers @ held)
                holding *= np.exp(numbers[:, None] * move)
            m[rows] = holding
            block.x[j] += move
            largest = np.maximum(largest, abs(move))
        return largest

    def newton(self, block: _Block, m: Array) -> None:
        """Move all components at once, in place, as a strong complex between them requires."""
        size = len(self.holders)
        jacobian, excess = np.empty((m.shape[1], size, size)), np.empty((m.shape[1], size, 1))
        for j, rows in enumerate(self.holders):
            counts, wanted = self.aim(j, block, m)
            held = counts * m[rows]
            jacobian[:, j] = (held / held.sum(axis=0)).T @ self.matrix[rows]
            excess[:, j, 0] = np.log(held.sum(axis=0) / wanted)
        jacobian = np.nan_to_num(jacobian) + 1e-12 * np.eye(size)
        step = -np.linalg.solve(jacobian, excess)[:, :, 0].T
        block.x += step / np.maximum(1, abs(step).max(axis=0) / _MAX_MOVE)


def solve(analyses: TitratedSamples, kernel: Kernel) -> tuple[Equilibrium, Mask]:
    """Return the equilibrium, and for each sample whether it was found. The others hold NaN."""
    count, width = analyses.species.ln_k.shape
    state = Equilibrium(
        molality=np.full((count, width), np.nan),
        ln_gamma=np.full((count, width), np.nan),
        ln_water=np.full(count, np.nan),
        ln_activity=np.full(analyses.totals.shape, np.nan),
        amounts=np.zeros((count, 0)),
    )
    state.ln_activity[:, 0] = analyses.ln_h
    balances, size = _Balances(analyses), 1 + _BLOCK_CELLS // width
    with np.errstate(all="ignore"):
        for start in range(0, count, size):
            block = _first_block(analyses, np.arange(start, min(start + size, count)))
            _iterate(block, balances, analyses, kernel, state)
        _clear_absent(state, analyses.species.matrix)
    return state, ~np.isnan(state.ln_water)


def _first_block(analyses: TitratedSamples, rows: Indices) -> _Block:
    species, alkalinity = analyses.species, analyses.alkalinity[rows]
    totals = np.maximum(analyses.totals[rows, 1:].T, _ABSENT, order="C")
    ln_k = species.ln_k[rows] + np.outer(analyses.ln_h[rows], species.matrix[:, 0])
    return _Block(
        rows=rows,
        ln_k=np.ascontiguousarray(ln_k.T),
        totals=totals,
        alkalinity=alkalinity,
        temperature=np.broadcast_to(analyses.temperature, analyses.ln_h.shape)[rows],
        x=np.log(totals) - 10,  # from below, where no complex outweighs its parts
        ln_gamma=np.zeros(ln_k.T.shape),
        ln_water=np.zeros(len(rows)),
    )


def _iterate(
    block: _Block,
    balances: _Balances,
    analyses: TitratedSamples,
    kernel: Kernel,
    state: Equilibrium,
) -> None:
    """Solve a block of samples, and write each into `state` as it converges."""
    numbers = np.column_stack([balances.matrix, analyses.species.water])

    def molalities() -> Array:
        ln_m = numbers @ np.vstack([block.x, block.ln_water])
        ln_m += block.ln_k
        ln_m -= block.ln_gamma
        return np.asarray(np.exp(np.clip(ln_m, -600, 200, out=ln_m), out=ln_m))

    for number in range(_ROUNDS):
        m = molalities()
        if number >= _FAST_ROUNDS and balances.holders:
            balances.newton(block, m)
            m = molalities()
        for _ in range(_SWEEPS):
            moved = balances.sweep(block, m)
        ln_gamma, phi = kernel(m, block.temperature)
        ln_water = -WATER_MOLAR_MASS * phi * m.sum(axis=0)
        change = ln_gamma - block.ln_gamma
        largest = abs(change).max(axis=0)
        error = np.maximum(np.maximum(largest, moved), abs(ln_water - block.ln_water))
        if (is_done := error < analyses.tolerance).any():
            done = block.rows[is_done]
            state.molality[done], state.ln_gamma[done] = m.T[is_done], block.ln_gamma.T[is_done]
            state.ln_water[done] = block.ln_water[is_done]
            state.ln_activity[done, 1:] = block.x.T[is_done]
        share = (1 if number < _UNDAMPED_ROUNDS else 0.4) / np.maximum(1, largest / _MAX_MOVE)
        block.ln_gamma += share * change
        block.ln_water += share * (ln_water - block.ln_water)
        if not (is_open := error >= analyses.tolerance).any():  # a NaN closes a sample too
            return
        if not is_open.all():
            block = block.keep(is_open)


def _clear_absent(state: Equilibrium, matrix: Array) -> None:
    """Put back the zeros for which `_ABSENT` stood in."""
    is_absent = state.molality @ matrix < 1e10 * _ABSENT
    is_absent[:, 0] = False
    state.ln_activity[is_absent] = -np.inf
    state.molality[is_absent @ abs(matrix.T) > 0] = 0

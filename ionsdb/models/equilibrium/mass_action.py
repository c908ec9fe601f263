"""Mass action and mass balance at fixed activity coefficients, for many points at once.

The unknowns x are the log activities of the components. The molalities exp(offset + A x) meet
the totals where the convex function sum(m) - totals . x is least, so Newton's method with a
line search finds the answer from any start. Each solid that is present fixes one component.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Indices, Mask
from ionsdb.errors import ConvergenceError

_TOLERANCE = 2e-13
_LOOSE_TOLERANCE = 1e-11  # once rounding in very large log K keeps the above out of reach
_SUPERSATURATED = 1e-9
_MAX_STEPS = 400
_MAX_LOG = 300.0
_MAX_MOVE = 50.0


@dataclass
class SolverState:
    """The unknowns, with one row a point. `x` is the ln activity of each component.

    `present` marks the solids at saturation, and `amounts` are their mol/kg.
    """

    x: Array
    present: Mask
    amounts: Array
    molality: Array


def _molality(offset: Array, x: Array, matrix: Array) -> Array:
    return np.asarray(np.exp(np.clip(offset + x @ matrix.T, -700, _MAX_LOG)))


def _rescale(x: Array, offset: Array, matrix: Array, totals: Array) -> None:
    """Move each component in turn by the log of its imbalance, which never overshoots."""
    for j, column in enumerate(matrix.T):
        m = _molality(offset, x, matrix)
        gain, loss = np.maximum(column, 0), np.maximum(-column, 0)
        held = m @ gain + np.maximum(-totals[:, j], 0) + 1e-300
        owed = m @ loss + np.maximum(totals[:, j], 0) + 1e-300
        x[:, j] += (np.log(owed) - np.log(held)) / (gain.max() + loss.max())


def _newton_step(m: Array, matrix: Array, excess: Array) -> Array:
    """Return the change in x by which Newton's method would remove the `excess` of mass."""
    size = matrix.shape[1]
    products = (matrix[:, :, None] * matrix[:, None, :]).reshape(len(matrix), -1)
    hessian = (m @ products).reshape(-1, size, size)
    scale = 1 / np.sqrt(np.einsum("pjj->pj", hessian) + 1e-300)
    hessian = hessian * scale[:, :, None] * scale[:, None, :] + 1e-14 * np.eye(size)
    step = -scale * np.linalg.solve(hessian, (scale * excess)[:, :, None])[:, :, 0]
    return np.asarray(_step_length(m, matrix, excess, step)[:, None] * step)


def _step_length(m: Array, matrix: Array, excess: Array, step: Array) -> Array:
    """Return the share of a step to take. A long one is halved until the function falls."""
    change = step @ matrix.T
    largest = abs(change).max(axis=1)
    length = np.minimum(1, _MAX_MOVE / (largest + 1e-300))
    slope = (excess * step).sum(axis=1)
    searching = np.flatnonzero(largest > 0.5)
    for _ in range(60):
        if not len(searching):
            break
        moved = length[searching, None] * change[searching]
        curvature = (m[searching] * (np.expm1(moved) - moved)).sum(axis=1)
        searching = searching[curvature > -0.9 * length[searching] * slope[searching]]
        length[searching] /= 2
    return np.asarray(length)


def _minimise(x: Array, offset: Array, matrix: Array, totals: Array) -> Array:
    """Return the x that meets the totals: by rescaling while far off, then by Newton's method."""
    open_rows = np.arange(len(x) if matrix.shape[1] else 0)
    for number in range(_MAX_STEPS):
        m = _molality(offset[open_rows], x[open_rows], matrix)
        excess = m @ matrix - totals[open_rows]
        size = m @ abs(matrix) + abs(totals[open_rows]) + 1e-280
        error = (abs(excess) / size).max(axis=1, initial=0)
        is_open = ~(error <= (_TOLERANCE if number < 60 else _LOOSE_TOLERANCE))
        if not is_open.any():
            return x
        far = error > 0.9
        if number % 3 == 2:
            far[:] = False  # rescaling alone crawls where components are tightly coupled
        if len(rows := open_rows[far]):
            moved = x[rows]
            _rescale(moved, offset[rows], matrix, totals[rows])
            x[rows] = moved
        if (near := is_open & ~far).any():
            x[open_rows[near]] += _newton_step(m[near], matrix, excess[near])
        open_rows = open_rows[is_open]
    raise ConvergenceError("The mass balance did not converge.")


def _pivots(solids: Array, order: Indices) -> list[int]:
    """Return one component for each solid to fix, the first in `order` that will do."""
    chosen: list[int] = []
    for j in order.tolist():
        if len(chosen) == len(solids):
            break
        if np.linalg.matrix_rank(solids[:, [*chosen, j]]) > len(chosen):
            chosen.append(j)
    if len(chosen) < len(solids):
        raise ConvergenceError("These solids and gases cannot all be at equilibrium at once.")
    return chosen


@dataclass(frozen=True)
class Problem:
    """The equations of the species and solids at fixed activity coefficients.

        ln m = offset + matrix x,    ln(saturation ratio) = solid_offset + solids x

    An `unlimited` solid or gas stays at saturation, and its amount may be negative.
    """

    matrix: Array
    solids: Array
    unlimited: Mask
    offset: Array
    solid_offset: Array
    totals: Array

    def solve(self, state: SolverState) -> None:
        """Update `state`, adding and dropping solids one at a time until all conditions hold."""
        rows: Indices = np.arange(len(self.totals))
        if not len(self.solids):
            self._solve_with(state, rows, present=np.zeros(0, dtype=int))
            return
        for _ in range(20 + 4 * len(self.solids)):
            patterns, groups = np.unique(state.present[rows], axis=0, return_inverse=True)
            for number, pattern in enumerate(patterns):
                self._solve_with(state, rows[groups.ravel() == number], np.flatnonzero(pattern))
            rows = self._change_solids(state, rows)
            if not len(rows):
                return
        raise ConvergenceError("No stable set of solids was found.")

    def _change_solids(self, state: SolverState, rows: Indices) -> Indices:
        """Drop a used-up solid, or else add the most supersaturated. Return the rows changed."""
        saturation = self.solid_offset[rows] + state.x[rows] @ self.solids.T
        sizes = abs(self.solids).sum(axis=1) + 1e-9
        per_mole = np.where(state.present[rows], 0, saturation / sizes)
        left = np.where(self.unlimited, 0, state.amounts[rows])
        dissolve = left.min(axis=1) < 0
        form = ~dissolve & (per_mole.max(axis=1) > _SUPERSATURATED)
        state.present[rows[dissolve], left[dissolve].argmin(axis=1)] = False
        if form.any():
            self._add(state, rows[form], per_mole[form].argmax(axis=1))
        return np.asarray(rows[dissolve | form])

    def _solve_with(self, state: SolverState, rows: Indices, present: Indices) -> None:
        """Solve for the components that the solids in `present` leave free."""
        solids = self.solids[present]
        x = state.x[rows]
        size = self.matrix.shape[1]
        fixed = _pivots(solids, np.argsort((state.molality[rows] @ abs(self.matrix)).mean(axis=0)))
        free = [j for j in range(size) if j not in fixed]
        inverse = np.linalg.inv(solids[:, fixed])
        basis = np.eye(size)[:, free]
        basis[fixed] = -inverse @ solids[:, free]
        origin = np.zeros_like(x)
        origin[:, fixed] = -self.solid_offset[np.ix_(rows, present)] @ inverse.T
        reduced = self.matrix @ basis
        reduced[abs(reduced) < 1e-12] = 0
        offset = self.offset[rows] + origin @ self.matrix.T
        free_x = _minimise(x[:, free], offset, reduced, self.totals[rows] @ basis)
        state.x[rows] = origin + free_x @ basis.T
        state.molality[rows] = _molality(offset, free_x, reduced)
        left = self.totals[rows] - state.molality[rows] @ self.matrix
        state.amounts[rows] = 0
        state.amounts[np.ix_(rows, present)] = left[:, fixed] @ inverse

    def _add(self, state: SolverState, rows: Indices, new: Indices) -> None:
        """Add one solid at each row, taking together the rows that are alike."""
        cases = np.column_stack([new, state.present[rows]])
        for case in np.unique(cases, axis=0):
            alike = rows[(cases == case).all(axis=1)]
            solid = case[0]
            present = np.flatnonzero(case[1:])
            self._make_room(state, alike, present, solid)
            state.present[alike, solid] = True

    def _make_room(self, state: SolverState, rows: Indices, present: Indices, solid: int) -> None:
        """Where the new solid is a sum of present ones, drop the first to be used up."""
        shares = np.zeros(0)
        if len(present):
            shares = np.linalg.lstsq(self.solids[present].T, self.solids[solid], rcond=None)[0]
        if not np.allclose(shares @ self.solids[present], self.solids[solid], atol=1e-9):
            return
        consumed = (shares > 1e-9) & ~self.unlimited[present]
        if not consumed.any():
            raise ConvergenceError("One solid would turn into another without end.")
        lasts = state.amounts[np.ix_(rows, present[consumed])] / shares[consumed]
        state.present[rows, present[consumed][lasts.argmin(axis=1)]] = False

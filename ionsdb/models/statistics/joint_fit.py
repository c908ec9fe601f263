"""Fit terms and constants to measured points of any quantities and temperatures at once.

The gaps of measured_groups.py are linear in every unknown, so this is weighted linear least
squares. Only the weights are iterated.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Indices, Mask
from ionsdb.errors import InputError
from ionsdb.models.statistics import regression, robust
from ionsdb.models.statistics.measured_groups import MeasuredGroup, Theory
from ionsdb.models.statistics.regression import Estimate

_ROUNDS = 4
_LEAST_FOR_OWN_SCATTER = 10  # points in a series
_WEIGHT_OF_USUAL_ERROR = 2  # it counts like this many points of the series
_LEAST_SCATTER = 0.3  # of the points' own standard deviations, when outliers are sought


@dataclass(frozen=True)
class JointProblem:
    """Measured points, and the `theory` that any values of the unknowns give.

    `error` is the standard deviation of each value. Where `is_stated` is false it is only a guess,
    which the scatter of the point's `series`, a number, corrects.
    """

    groups: Sequence[MeasuredGroup]
    theory: Callable[[Array], Theory]
    start: Array
    error: Array
    is_stated: Mask
    series: Indices

    def of_each_point(self, of_group: Callable[[MeasuredGroup], Array]) -> Array:
        """Return what a function gives for each group, in the order of the points."""
        return in_order(self.groups, of_group)

    def gaps(self, values: Array) -> Array:
        """Return the gap of each point, for these values of the unknowns."""
        theory = self.theory(values)
        return self.of_each_point(lambda group: group.gap(theory, group.value))

    def gap_per_value(self, values: Array) -> Array:
        """Return how much an error of one unit in each measured value moves its gap."""
        theory = self.theory(values)
        return self.of_each_point(lambda group: group.gap_per_value(theory))


@dataclass(frozen=True)
class JointOutcome:
    """The fitted values, with each point's residual in its own standard deviations."""

    estimate: Estimate
    normalized_residual: Array
    rejected: Mask
    scatter: float  # of the points that were kept, in units of their stated or usual errors


def in_order(groups: Sequence[MeasuredGroup], of_group: Callable[[MeasuredGroup], Array]) -> Array:
    """Return what a function gives for each group, joined in the order of the points."""
    joined = np.empty(sum(len(group.rows) for group in groups))
    for group in groups:
        joined[group.rows] = of_group(group)
    return joined


def fit(
    problem: JointProblem, is_robust: bool, progress: Callable[[int, int], None]
) -> JointOutcome:
    """Return the least-squares fit. A robust one leaves out the points far from all the others.

    The covariance is scaled to the scatter about the fit, so only the ratios of the errors count.
    """
    design, target = _linear_form(problem, progress)
    values, error = problem.start, problem.error
    rejected = np.zeros(len(target), dtype=bool)
    for _ in range(_ROUNDS):
        spread = error * problem.gap_per_value(values)
        matrix, wanted = design / spread[:, None], target / spread
        if is_robust:
            rejected = _outliers(matrix, wanted)
        estimate = regression.linear(matrix[~rejected], wanted[~rejected])
        values = estimate.values
        residual = matrix @ values - wanted
        in_values = residual * error
        error = _errors_from_scatter(problem, in_values, ~rejected)
    scatter = float(np.sqrt(np.mean((in_values / problem.error)[~rejected] ** 2)))
    return JointOutcome(estimate, residual, rejected, scatter)


def _linear_form(
    problem: JointProblem, progress: Callable[[int, int], None]
) -> tuple[Array, Array]:
    """Return the matrix and the vector for which the gaps are matrix @ values - vector."""
    at_start = problem.gaps(problem.start)
    if not np.isfinite(at_start).all():
        raise InputError("The model cannot be computed at some points. Check their amounts.")
    columns = []
    for done, unit_step in enumerate(np.eye(len(problem.start)), 1):
        columns.append(problem.gaps(problem.start + unit_step) - at_start)
        progress(done, len(problem.start))
    design = np.column_stack(columns)
    return design, design @ problem.start - at_start


def _errors_from_scatter(problem: JointProblem, residual: Array, is_kept: Mask) -> Array:
    """Return the errors, with the guessed ones of each long series scaled to its own scatter."""
    error = problem.error.copy()
    for series in np.unique(problem.series):
        guessed = (problem.series == series) & ~problem.is_stated
        ratios = (residual / problem.error)[guessed & is_kept]
        if len(ratios) >= _LEAST_FOR_OWN_SCATTER:
            squares = ratios @ ratios + _WEIGHT_OF_USUAL_ERROR
            error[guessed] *= np.sqrt(squares / (len(ratios) + _WEIGHT_OF_USUAL_ERROR))
    return error


def _outliers(matrix: Array, wanted: Array) -> Mask:
    """Return the rows of a weighted linear problem that lie far from the fit of the others."""

    def distances(trust: Array) -> Array:
        root = np.sqrt(trust)
        values = regression.linear(matrix * root[:, None], wanted * root).values
        return np.abs(matrix @ values - wanted)

    size, scatter, _ = robust.reweigh(distances, np.ones(len(wanted)), _LEAST_SCATTER)
    return size > robust.REJECTED_AT * scatter

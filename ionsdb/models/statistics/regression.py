"""Least squares with standard errors, and a verdict on what the data leave open."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array
from ionsdb.errors import ConvergenceError, InputError

# A matrix with unit columns counts as singular if a singular value is below these.
# A Jacobian by differences has fewer digits than a design matrix.
_SINGULAR_JACOBIAN = 1e-7
_SINGULAR_DESIGN = 1e-10
_INVOLVED = 0.05  # a parameter's least share in a direction that the data leave open
_AT_BOUND = 1e-6
_HUGE = 1e30  # stands for a residual that cannot be computed
_TOLERANCE = 1e-13


@dataclass(frozen=True)
class Estimate:
    """Fitted parameters, with their covariance if the data give one.

    `undetermined` holds the indices of the values that the data leave open.
    """

    values: Array
    covariance: Array | None
    undetermined: list[int]

    @property
    def errors(self) -> list[float | None]:
        """The standard error of each value, or None without a covariance."""
        if self.covariance is None:
            return [None] * len(self.values)
        return list(np.sqrt(np.diag(self.covariance)).tolist())


def _column_norms(matrix: Array) -> Array:
    norms = np.linalg.norm(matrix, axis=0)
    return np.where(norms == 0, 1, norms)


def _estimate(values: Array, jacobian: Array, variance: float | None, least: float) -> Estimate:
    """Return the values with their covariance, variance (J'J)^-1.

    A value is undetermined if a singular value below `least` involves it, or if it is smaller than
    its error.
    """
    norms = _column_norms(jacobian)
    _, singular, directions = np.linalg.svd(jacobian / norms, full_matrices=False)
    is_flat = singular < least
    if is_flat.any():
        shares = abs(directions[is_flat]).max(axis=0)
        return Estimate(values, None, np.flatnonzero(shares > _INVOLVED).tolist())
    if variance is None:
        return Estimate(values, None, [])
    root = directions.T / singular / norms[:, None]
    covariance = variance * root @ root.T
    loose = np.sqrt(np.diag(covariance)) > abs(values)
    return Estimate(values, covariance, np.flatnonzero(loose).tolist())


def _require_points(point_count: int, parameter_count: int) -> None:
    if point_count < parameter_count:
        raise InputError(f"{parameter_count} parameters cannot be fitted to {point_count} points.")


def _scatter(residuals: Array, parameter_count: int) -> float | None:
    """Return the variance about the fit, or None where no degree of freedom is left."""
    freedom = len(residuals) - parameter_count
    if freedom == 0:
        return None
    return float(residuals @ residuals) / freedom


def solve(
    design: Array,
    observed: Array,
    *,
    cutoff: float | None = None,
    ridge: float = 0.0,
    scale: Array | None = None,
) -> Array:
    """Return the values that fit `observed = design @ values` best, without their errors.

    `observed` may have a column for each of several fits. A direction whose singular value is below
    `cutoff` times the largest gets no share. `ridge` times each value counts as one more residual.
    Each column is first divided by its `scale`, or else by its norm.
    """
    from scipy.linalg import lstsq

    if ridge:
        count = design.shape[1]
        design = np.vstack([design, ridge * np.eye(count)])
        observed = np.concatenate([observed, np.zeros((count, *observed.shape[1:]))])
    if cutoff is None:
        cutoff = max(design.shape) * float(np.finfo(float).eps)
    if scale is None:
        scale = _column_norms(design)
    scaled = lstsq(design / scale, observed, cond=cutoff, check_finite=False)[0]
    return np.asarray((scaled.T / scale).T)


def linear(design: Array, observed: Array, spread: Array | None = None) -> Estimate:
    """Fit `observed = design @ values` by least squares.

    With `spread`, the uncertainty of each point, the errors follow from it and are of its kind.
    Without, they follow from the scatter.
    """
    _require_points(*design.shape)
    weight = np.ones(len(observed)) if spread is None else 1 / spread
    matrix = design * weight[:, None]
    target = observed * weight
    values = solve(matrix, target)
    scatter = _scatter(matrix @ values - target, len(values))
    return _estimate(values, matrix, scatter if spread is None else 1.0, _SINGULAR_DESIGN)


def solve_nonlinear(
    residuals: Callable[[Array], Array], jacobian: Callable[[Array], Array], starts: Iterable[Array]
) -> Array:
    """Return the best values from several starts, without bounds or errors.

    The method is Levenberg and Marquardt's, which suits many values with known derivatives.
    """
    from scipy.optimize import least_squares

    fits = [least_squares(residuals, start, jacobian, method="lm") for start in starts]
    return np.asarray(min(fits, key=lambda fit: fit.cost).x)


def nonlinear(
    residuals: Callable[[Array], Array], starts: Sequence[Array], lowest: Array, highest: Array
) -> Estimate:
    """Return the best fit from several starts, with errors from the scatter about it."""
    from scipy.optimize import least_squares

    def guarded(values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(residuals(values), nan=_HUGE).clip(-_HUGE, _HUGE)

    _require_points(len(guarded(starts[0])), len(starts[0]))
    fits = [
        least_squares(
            guarded,
            np.clip(start, lowest, highest),
            jac="3-point",
            bounds=(lowest, highest),
            x_scale="jac",
            ftol=_TOLERANCE,
            xtol=_TOLERANCE,
            gtol=_TOLERANCE,
            max_nfev=2000,
        )
        for start in starts
    ]
    converged = [fit for fit in fits if fit.success and fit.cost < _HUGE / 10]
    if not converged:
        raise ConvergenceError(
            "The fit did not converge. Free fewer parameters, or check the data."
        )
    best = min(converged, key=lambda fit: fit.cost)
    scatter = _scatter(best.fun, len(best.x))
    estimate = _estimate(best.x, np.asarray(best.jac), scatter, _SINGULAR_JACOBIAN)
    at_bound = np.flatnonzero(np.minimum(best.x - lowest, highest - best.x) < _AT_BOUND).tolist()
    return replace(estimate, undetermined=sorted({*estimate.undetermined, *at_bound}))

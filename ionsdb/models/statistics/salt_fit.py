"""Fit the parameters of an activity model to gamma and phi of one salt."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.ltl import LTL
from ionsdb.models.activity.model import Model, Term, key
from ionsdb.models.solvent.water import Solvent
from ionsdb.models.statistics import robust
from ionsdb.models.statistics.regression import Estimate, linear, nonlinear

_SIZE_BOUNDS = (0.05, 30.0)  # angstrom
_OTHER_BOUNDS = {(LTL.name, "b"): (0.01, 1e3), (LTL.name, "de"): (1.0, 1e4)}


@dataclass(frozen=True)
class Observations:
    """Weighted measurements of one salt at one temperature.

    `is_gamma` is false for an osmotic coefficient. gamma is fitted as its logarithm.
    """

    salt: Salt
    solvent: Solvent
    temperature: float
    molality: Array
    value: Array
    is_gamma: Mask
    weight: Array

    @property
    def target(self) -> Array:
        """ln gamma or phi, as measured."""
        return np.where(self.is_gamma, np.log(self.value), self.value)

    def only(self, kept: Mask) -> "Observations":
        """Return the observations at the points that are kept."""
        arrays = ("molality", "value", "is_gamma", "weight")
        return replace(self, **{name: getattr(self, name)[kept] for name in arrays})

    def predict(self, model: Model, values: Mapping[str, float]) -> Array:
        """Return the model's ln gamma or phi at each point, for these parameters."""
        terms = {key(name, *self.salt.ions): Term(value) for name, value in values.items()}
        kernel = model.build(self.salt.ions, terms, self.solvent)
        ln_gamma, phi = kernel(np.outer(self.salt.counts, self.molality), self.temperature)
        return np.where(self.is_gamma, np.dot(self.salt.counts, ln_gamma) / self.salt.nu, phi)

    def fitted(self, model: Model, values: Mapping[str, float]) -> Array:
        """Return the model's gamma or phi at each point, to set beside `value`."""
        predicted = self.predict(model, values)
        predicted[self.is_gamma] = np.exp(predicted[self.is_gamma])
        return predicted


def weights_from(uncertainty: Array, value: Array, is_phi: Mask) -> Array:
    """Return the inverse variances of residuals that are absolute in phi and else relative."""
    return np.asarray((np.where(is_phi, 1, value) / uncertainty) ** 2)


def fit(
    model: Model, data: Observations, free: Sequence[str], fixed: Mapping[str, float]
) -> Estimate:
    """Fit the `free` parameters by weighted least squares, with the others held at `fixed`."""
    if set(free) <= set(model.linear):
        design, rest = linear_problem(model, data, free, fixed)
        root = np.sqrt(data.weight)
        return linear(design * root[:, None], rest * root)
    target = data.target

    def residuals(values: Array) -> Array:
        trial = {**fixed, **dict(zip(free, values, strict=True))}
        return np.asarray((data.predict(model, trial) - target) * np.sqrt(data.weight))

    lowest, highest = np.array([_bounds(model, name) for name in free]).T
    return nonlinear(residuals, _starts(model, free), lowest, highest)


def linear_problem(
    model: Model, data: Observations, free: Sequence[str], fixed: Mapping[str, float]
) -> tuple[Array, Array]:
    """Return the design matrix and the target, for parameters in which the model is linear.

    A column is what one unit of a free parameter adds at each point, and the target is what is left
    for them to add.
    """
    at_zero = {**fixed, **dict.fromkeys(free, 0.0)}
    base = data.predict(model, at_zero)
    columns = [data.predict(model, at_zero | {name: 1.0}) - base for name in free]
    return np.column_stack(columns), data.target - base


def residuals_under(
    model: Model, data: Observations, free: Sequence[str], fixed: Mapping[str, float]
) -> Callable[[Array], Array]:
    """Return a function from weights to the residuals of the fit that they give."""
    if set(free) <= set(model.linear):
        design, rest = linear_problem(model, data, free, fixed)

        def of_linear(weight: Array) -> Array:
            root = np.sqrt(weight)
            return np.asarray(design @ linear(design * root[:, None], rest * root).values - rest)

        return of_linear

    def of_nonlinear(weight: Array) -> Array:
        values = fit(model, replace(data, weight=weight), free, fixed).values
        fitted = {**fixed, **dict(zip(free, values, strict=True))}
        return np.asarray(data.predict(model, fitted) - data.target)

    return of_nonlinear


def _is_size(model: Model, name: str) -> bool:
    return model.parameters[name] == "angstrom"


def _bounds(model: Model, name: str) -> tuple[float, float]:
    if _is_size(model, name):
        return _SIZE_BOUNDS
    return _OTHER_BOUNDS.get((model.name, name), (-np.inf, np.inf))


def _starts(model: Model, free: Sequence[str]) -> list[Array]:
    """Return the first guesses. Sizes can have several minima, so they get three."""
    start = np.array([model.start[name] for name in free])
    is_size = np.array([_is_size(model, name) for name in free])
    if not is_size.any():
        return [start]
    return [np.where(is_size, scale * start, start) for scale in (1, 2, 0.7)]


# Takes weighted points, and returns what gives the residuals of one form of equation under any
# weights. The form may be chosen anew for each set of weights.
Fitter = Callable[[Observations], Callable[[Array], Array]]

_ROUNDS = 3
_LEAST_SCATTER = 7e-4  # in ln gamma and phi: tables are rounded to about this
_LEAST_REJECTED = 0.005


def _distances(
    residuals_under: Callable[[Array], Array], weight: Array, relative: Array, trust: Array
) -> Array:
    return np.abs(residuals_under(weight * trust)) * relative


def find_outliers(data: Observations, fitter: Fitter) -> Mask:
    """Return the points that lie far from the curve that the others make."""
    relative = np.sqrt(data.weight / np.median(data.weight[data.weight > 0]))
    trust = np.ones(len(data.value))
    for _ in range(_ROUNDS):
        residuals_under = fitter(replace(data, weight=data.weight * trust))
        distances = partial(_distances, residuals_under, data.weight, relative)
        size, scatter, trust = robust.reweigh(distances, trust, _LEAST_SCATTER)
    limit = max(robust.REJECTED_AT * scatter, _LEAST_REJECTED)
    # The form that the kept points choose may pass through some that a stiffer one missed.
    weight = data.weight * (size <= limit)
    again = abs(fitter(replace(data, weight=weight))(weight)) * relative
    return np.asarray((size > limit) & (again > limit))

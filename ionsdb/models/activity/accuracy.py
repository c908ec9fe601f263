"""How far the coefficients of one salt can be trusted. docs/salts.md gives the method.

An error is an array of two rows: the standard deviations of ln gamma and of phi.
"""

from dataclasses import dataclass, field

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.model import Kernel

GOOD_TO = 0.05  # in ln gamma: what a point may be off and still be in range
OTHER_TYPES = "other"  # the charge types that have too few salts for a curve of their own
ANY_TYPE = "any"
SPECIATION = "speciation"  # in the place of a model's name
MIXED_SOLVENTS = "mixed solvents"  # in the place of a salt's
_VAGUE = 0.1  # a standard deviation at which even a measured salt is out of range
_ROUNDING = 1 + 1e-9


def charge_type(salt: Salt) -> str:
    return f"{salt.cation.charge}:{-salt.anion.charge}"


@dataclass(frozen=True)
class Spread:
    """Errors at some ionic strengths: zero at dilution, and in proportion beyond the last."""

    strength: tuple[float, ...]
    gamma: tuple[float, ...]
    phi: tuple[float, ...]

    def at(self, strength: Array) -> Array:
        roots, knots = np.sqrt(strength), np.sqrt([0.0, *self.strength])
        rows = [np.interp(roots, knots, [0.0, *row]) for row in (self.gamma, self.phi)]
        return np.asarray(np.array(rows) * np.maximum(strength / self.strength[-1], 1))

    def at_least(self, gamma: float, phi: float) -> "Spread":
        floored = (np.maximum(self.gamma, gamma).tolist(), np.maximum(self.phi, phi).tolist())
        return Spread(self.strength, *map(tuple, floored))

    def times(self, factor: float) -> "Spread":
        gamma, phi = (tuple(factor * size for size in row) for row in (self.gamma, self.phi))
        return Spread(self.strength, gamma, phi)


@dataclass(frozen=True)
class ErrorEstimate:
    """`doubt` is how far ln gamma may be off for all that a measurement has shown."""

    error: Array
    doubt: Array
    is_measured: Mask


@dataclass(frozen=True)
class PredictedAccuracy:
    """A model that has not been held against this salt, but against others of its type."""

    at_25: Spread
    per_kelvin: Spread

    def judge(self, strength: Array, temperature: Real, values: Array) -> ErrorEstimate:
        error = self.at_25.at(strength)
        if np.any(distance := np.abs(temperature - T_REFERENCE)):
            error = np.hypot(error, self.per_kelvin.at(strength) * distance)
        return ErrorEstimate(error, 2 * error[0], np.zeros(len(strength), dtype=bool))


@dataclass(frozen=True)
class MeasuredAccuracy:
    """An evaluated salt.

    Its data reach the ionic strength `reach` at 25 C, and `t_reach` from `t_min` to `t_max`.
    `per_kelvin` counts from 25 C, and `drift` from the ends of that range.
    """

    at_25: Spread
    per_kelvin: Spread
    drift: Spread
    reach: float
    t_min: float
    t_max: float
    t_reach: float

    def judge(self, strength: Array, temperature: Real, values: Array) -> ErrorEstimate:
        error = self.at_25.at(strength)
        is_inside = strength <= self.reach * _ROUNDING
        doubt = np.where(is_inside & (error[0] > _VAGUE), 2 * error[0], 0.0)
        distance = np.abs(temperature - T_REFERENCE)
        if not np.any(distance):
            return ErrorEstimate(error, doubt, is_inside)
        beyond = np.maximum(np.maximum(self.t_min - temperature, temperature - self.t_max), 0)
        change = np.hypot(self.per_kelvin.at(strength) * distance, self.drift.at(strength) * beyond)
        is_known = (beyond <= T_TOLERANCE) & (strength <= self.t_reach * _ROUNDING)
        is_known |= distance <= T_TOLERANCE
        doubt = np.hypot(doubt, np.where(is_known, 0.0, 2 * change[0]))
        return ErrorEstimate(np.hypot(error, change), doubt, is_inside & is_known)


@dataclass(frozen=True)
class ComparedAccuracy:
    """A model beside a better one for the same salt, whose own error `of_reference` gives.

    Past the ionic strength `reach`, the largest distance up to there is joined by the error of the
    salt's type.
    """

    salt: Salt
    reference: Kernel = field(repr=False)
    of_reference: MeasuredAccuracy | PredictedAccuracy
    reach: float
    at_reach: tuple[float, float]
    of_type: PredictedAccuracy
    is_fitted: bool  # the model's parameters belong to this salt, not to its ions

    def judge(self, strength: Array, temperature: Real, values: Array) -> ErrorEstimate:
        inside = np.minimum(strength, self.reach)
        known = self.of_reference.judge(inside, temperature, values)
        gap = abs(values - mean_values(self.reference, self.salt, inside, temperature))
        error, doubt = np.hypot(known.error, gap), gap[0] + known.doubt
        is_beyond = strength > self.reach * _ROUNDING
        if is_beyond.any():
            last = np.hypot(known.error, np.array(self.at_reach)[:, None])
            further = np.hypot(last, self.of_type.judge(strength, temperature, values).error)
            error = np.where(is_beyond, further, error)
            doubt = np.where(is_beyond, 2 * further[0], doubt)
        return ErrorEstimate(error, doubt, known.is_measured & ~is_beyond & self.is_fitted)


Accuracy = PredictedAccuracy | MeasuredAccuracy | ComparedAccuracy


def mean_values(kernel: Kernel, salt: Salt, strength: Array, temperature: Real) -> Array:
    """Mean ln gamma and phi of a salt at some ionic strengths."""
    molality = np.outer(salt.counts, strength / salt.ionic_strength_factor)
    ln_gamma, phi = getattr(kernel, "of_salt", kernel)(molality, temperature)
    return np.array([np.dot(salt.counts, ln_gamma) / salt.nu, phi])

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
    """Return a salt's type, such as '2:1' for CaCl2."""
    return f"{salt.cation.charge}:{-salt.anion.charge}"


@dataclass(frozen=True)
class Spread:
    """Standard deviations of ln gamma and of phi at some ionic strengths (mol/kg)."""

    strength: tuple[float, ...]
    gamma: tuple[float, ...]
    phi: tuple[float, ...]

    def at(self, strength: Array) -> Array:
        """Return the error at each ionic strength.

        It is zero at infinite dilution, linear in sqrt(I) between the stored points, and in
        proportion to I beyond the last.
        """
        roots, knots = np.sqrt(strength), np.sqrt([0.0, *self.strength])
        rows = [np.interp(roots, knots, [0.0, *row]) for row in (self.gamma, self.phi)]
        return np.asarray(np.array(rows) * np.maximum(strength / self.strength[-1], 1))

    def at_least(self, gamma: float, phi: float) -> "Spread":
        """Return a copy in which no error is below these."""
        floored = (np.maximum(self.gamma, gamma).tolist(), np.maximum(self.phi, phi).tolist())
        return Spread(self.strength, *map(tuple, floored))

    def times(self, factor: float) -> "Spread":
        """Return a copy with every error multiplied by `factor`."""
        gamma, phi = (tuple(factor * size for size in row) for row in (self.gamma, self.phi))
        return Spread(self.strength, gamma, phi)


@dataclass(frozen=True)
class ErrorEstimate:
    """The error at each point, and whether measurements of this salt cover the point.

    `doubt` is how far ln gamma may be off for all that a measurement has shown. A point whose doubt
    is above `GOOD_TO` is out of range.
    """

    error: Array
    doubt: Array
    is_measured: Mask


@dataclass(frozen=True)
class PredictedAccuracy:
    """The accuracy of a model that was compared only with other salts of this type."""

    at_25: Spread
    per_kelvin: Spread

    def judge(self, strength: Array, temperature: Real, values: Array) -> ErrorEstimate:
        """Return the error: that at 25 C and that of the distance from it, added in squares."""
        error = self.at_25.at(strength)
        if np.any(distance := np.abs(temperature - T_REFERENCE)):
            error = np.hypot(error, self.per_kelvin.at(strength) * distance)
        return ErrorEstimate(error, 2 * error[0], np.zeros(len(strength), dtype=bool))


@dataclass(frozen=True)
class MeasuredAccuracy:
    """The accuracy of a salt whose parameters were fitted to evaluated measurements.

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
        """Return the error, adding those of temperature in squares to that at 25 C."""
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
    """The accuracy of a model, from its distance to a better `reference` for the same salt.

    `of_reference` gives the error of the reference. Past the ionic strength `reach`, the largest
    distance up to there (`at_reach`) is joined by the error of the salt's type.
    """

    salt: Salt
    reference: Kernel = field(repr=False)
    of_reference: MeasuredAccuracy | PredictedAccuracy
    reach: float
    at_reach: tuple[float, float]
    of_type: PredictedAccuracy
    is_fitted: bool  # the model's parameters belong to this salt, not to its ions

    def judge(self, strength: Array, temperature: Real, values: Array) -> ErrorEstimate:
        """Return the error of `values`, the model's ln gamma and phi at these points."""
        inside = np.minimum(strength, self.reach)
        reference_error = self.of_reference.judge(inside, temperature, values)
        gap = abs(values - mean_values(self.reference, self.salt, inside, temperature))
        error, doubt = np.hypot(reference_error.error, gap), gap[0] + reference_error.doubt
        is_beyond = strength > self.reach * _ROUNDING
        if is_beyond.any():
            last = np.hypot(reference_error.error, np.array(self.at_reach)[:, None])
            further = np.hypot(last, self.of_type.judge(strength, temperature, values).error)
            error = np.where(is_beyond, further, error)
            doubt = np.where(is_beyond, 2 * further[0], doubt)
        return ErrorEstimate(
            error, doubt, reference_error.is_measured & ~is_beyond & self.is_fitted
        )


Accuracy = PredictedAccuracy | MeasuredAccuracy | ComparedAccuracy


def mean_values(kernel: Kernel, salt: Salt, strength: Array, temperature: Real) -> Array:
    """Return two rows, the mean ln gamma and phi of a salt, at some ionic strengths."""
    molality = np.outer(salt.counts, strength / salt.ionic_strength_factor)
    ln_gamma, phi = getattr(kernel, "of_salt", kernel)(molality, temperature)
    return np.array([np.dot(salt.counts, ln_gamma) / salt.nu, phi])

"""One Bayesian regression of all steps, in which like acids inform each other.

A curve's coefficients are the sum of those of its charge, its family, and the step itself, each
with a part for both salts and a part for one. Every paper has an offset of its own. Stray papers
and points lose weight as under Student's t.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.models.activity.model import Term
from ionsdb.models.equilibrium import salt_effect
from tools.protonation.data import SALTS

FAMILIES = ("inorganic", "organic", "ampholyte")
CHARGES = range(-3, 5)
# Standard deviations of slope, bend and the change of each per kelvin, before any data.
_OF_CHARGE = np.array([0.06, 0.3, 0.0005, 0.002])
_OF_FAMILY = np.array([0.03, 0.15, 0.0002, 0.0005])
_OF_STEP = np.array([0.022, 0.075, 0.0003, 0.001])
# Types whose members differ more than that, as leaving acids out shows.
_DIVERSITY = {(0, "ampholyte"): 1.9, (-2, "ampholyte"): 2, (0, "inorganic"): 1.4}
_DIVERSITY |= {(1, "organic"): 1.4, (2, "organic"): 1.6}
_IN_ONE_SALT = 0.5  # the part for one salt, relative to that for both
_OF_PKA0 = np.array([10.0, 5.0, 10.0])  # and its terms in enthalpy and heat capacity
_OF_PAPER = 0.025
_OF_PAPER_SLOPE = 0.012
_OF_POINT = 0.012
_FREEDOM = 3
_ROUNDS = 6
_SIZE = len(_OF_STEP)
_OWN = len(_OF_PKA0)


def _in_salts(deviations: np.ndarray) -> np.ndarray:
    """The covariance of the coefficients of both salts."""
    between = np.ones((2, 2)) + _IN_ONE_SALT**2 * np.eye(2)
    return np.kron(between, np.diag(deviations**2))


def type_covariance(one: tuple[int, str], other: tuple[int, str]) -> np.ndarray:
    """Between the mean curves of two types, each a charge and a family."""
    trend = (4 + one[0] * other[0]) * _in_salts(_OF_CHARGE / 2)
    if one[0] != other[0]:
        return trend
    return trend + _in_salts(_OF_CHARGE / 2) + (one[1] == other[1]) * _in_salts(_OF_FAMILY)


def step_covariance(charge: int, family: str) -> np.ndarray:
    """Of a step about the mean of its type. Highly charged acids differ more."""
    highest = salt_effect.highest_charge(charge)
    return _in_salts(_OF_STEP * highest**0.8 * _DIVERSITY.get((charge, family), 1))


def design(points: pd.DataFrame) -> np.ndarray:
    """Columns for pKa0 against temperature, and then for the curve in each salt."""
    m, kelvin = points["molality"].to_numpy(), points["kelvin"].to_numpy()
    bend, warming, ratio = salt_effect.bend_shape(m), kelvin - T_REFERENCE, T_REFERENCE / kelvin
    curve = np.column_stack([m, bend, m * warming, bend * warming])
    in_salt = [curve * (points["medium"] == salt).to_numpy()[:, None] for salt in SALTS]
    return np.column_stack([np.ones(len(m)), ratio - 1, ratio - 1 - np.log(ratio), *in_salt])


def long_range(points: pd.DataFrame) -> np.ndarray:
    columns = (points[name].to_numpy() for name in ("charge", "molality", "kelvin"))
    return salt_effect.long_range(*columns)


@dataclass(frozen=True)
class Estimate:
    """Coefficients in the order of the columns of `design`."""

    mean: np.ndarray
    covariance: np.ndarray

    def curve_in(self, salt: str) -> salt_effect.Curve:
        start = len(self.mean) - _SIZE * (len(SALTS) - SALTS.index(salt))
        slope, bend, *per_kelvin = self.mean[start : start + _SIZE].tolist()
        covariance = self.covariance[start : start + 2, start : start + 2]
        deviations = np.sqrt(np.diag(covariance))
        return salt_effect.Curve(
            Term(slope, (0, 0, per_kelvin[0], 0, 0)),
            Term(bend, (0, 0, per_kelvin[1], 0, 0)),
            *deviations.tolist(),
            float(covariance[0, 1] / deviations.prod()),
        )


class Step:
    """The measurements of one step, with the weights that they have earned."""

    def __init__(self, points: pd.DataFrame) -> None:
        self.points = points
        self.acid, self.charge, self.family = points.iloc[0][["acid", "charge", "family"]]
        self.type = (self.charge, self.family)
        self.x = design(points)
        self.y = points["pka"].to_numpy() - long_range(points)
        papers = pd.get_dummies(points["ref"].astype(str) + points["medium"]).to_numpy(float)
        doubt = (5 / points["weight"].to_numpy()) ** 0.7  # JESS weighs from 1 to 9
        self._papers = _OF_PAPER * papers * doubt[:, None]
        self._slopes = _OF_PAPER_SLOPE * papers * points["molality"].to_numpy()[:, None]
        self._point_variance = (_OF_POINT * doubt) ** 2
        self._paper_factors = np.ones(papers.shape[1])
        self._point_factors = np.ones(len(points))

    def _noise(self) -> np.ndarray:
        of_papers = (self._papers * self._paper_factors) @ self._papers.T
        of_points = np.diag(self._point_variance * self._point_factors)
        return of_papers + self._slopes @ self._slopes.T + of_points

    def _prior(self, curves: Estimate) -> Estimate:
        covariance = np.diag(np.r_[_OF_PKA0**2, np.zeros(len(curves.mean))])
        covariance[_OWN:, _OWN:] = curves.covariance
        return Estimate(np.r_[np.median(self.y), 0, 0, curves.mean], covariance)

    def fit(self, curves: Estimate) -> Estimate:
        """From what its type predicts. This also weighs the papers and points anew."""
        prior = self._prior(curves)
        for _ in range(_ROUNDS):
            inverse = np.linalg.inv(self.x @ prior.covariance @ self.x.T + self._noise())
            pull = inverse @ (self.y - self.x @ prior.mean)
            self._reweigh(inverse, pull)
        gain = prior.covariance @ self.x.T
        return Estimate(prior.mean + gain @ pull, prior.covariance - gain @ inverse @ gain.T)

    def _reweigh(self, inverse: np.ndarray, pull: np.ndarray) -> None:
        def renewed(factors: np.ndarray, effects: np.ndarray) -> np.ndarray:
            known = np.einsum("ij,ij->j", effects, inverse @ effects)
            square = (factors * (pull @ effects)) ** 2 + factors - factors**2 * known
            return (_FREEDOM + square) / (_FREEDOM + 1)

        self._paper_factors = renewed(self._paper_factors, self._papers)
        self._point_factors = renewed(self._point_factors, np.diag(self._point_variance**0.5))

    def evidence(self) -> tuple[np.ndarray, np.ndarray]:
        """What it says of the mean of its type: a precision, and that times a mean."""
        prior = self._prior(Estimate(np.zeros(2 * _SIZE), step_covariance(*self.type)))
        curves = self.x[:, _OWN:]
        weighted = np.linalg.solve(self.x @ prior.covariance @ self.x.T + self._noise(), curves)
        return curves.T @ weighted, weighted.T @ (self.y - self.x @ prior.mean)


class Regression:
    def __init__(self, table: pd.DataFrame) -> None:
        groups = table.groupby(["acid", "charge"])
        self.steps = [Step(points) for _, points in groups if points["molality"].any()]
        self._types = [(charge, family) for charge in CHARGES for family in FAMILIES]
        self._prior = np.block(
            [[type_covariance(one, other) for other in self._types] for one in self._types]
        )
        for step in self.steps:
            vague = type_covariance(step.type, step.type)
            step.fit(Estimate(np.zeros(len(vague)), vague))
        self._evidence = [step.evidence() for step in self.steps]

    def _place(self, of_type: tuple[int, str]) -> slice:
        start = 2 * _SIZE * self._types.index(of_type)
        return slice(start, start + 2 * _SIZE)

    def predict(self, of_type: tuple[int, str], without: str = "") -> Estimate:
        """The curves of an unmeasured step of a type, from all acids but one."""
        precision, pull = np.zeros_like(self._prior), np.zeros(len(self._prior))
        for step, (step_precision, step_pull) in zip(self.steps, self._evidence, strict=True):
            if step.acid != without:
                place = self._place(step.type)
                precision[place, place] += step_precision
                pull[place] += step_pull
        covariance = np.linalg.solve(np.eye(len(pull)) + self._prior @ precision, self._prior)
        place = self._place(of_type)
        spread = covariance[place, place] + step_covariance(*of_type)
        return Estimate((covariance @ pull)[place], spread)

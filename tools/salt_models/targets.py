"""The evaluated curves as tables to fit, and the widest range over which a model follows one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import ConvergenceError
from ionsdb.models.activity.model import Model
from ionsdb.models.solvent.water import Solvent
from ionsdb.models.statistics import salt_fit
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.stored import evaluations
from ionsdb.queries.stored.sets import EVALUATED_SET
from ionsdb.records import Evaluation
from ionsdb.store import reading
from tools.evaluation import curves

# In ln gamma. What is left of 1 % allows for the distance between the curve and its points.
TOLERANCE = 0.009
_LEAST_RANGE = 0.1  # mol/kg: a model that fails below this is not stored for the salt
_MOLALITIES = np.concatenate(
    [
        [0.0001, 0.0003, 0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15],
        np.arange(2, 10) / 10,
        np.arange(5, 15) / 5,
        np.arange(6, 12) / 2,
        np.arange(6, 31),
    ]
)


@dataclass(frozen=True)
class Target:
    """ln gamma at 25 C up to the salt's last measurement, and its standard deviation."""

    salt: Salt
    molality: Array
    ln_gamma: Array
    error: Array

    def count_to(self, molality: float) -> int:
        """Return how many of the points lie at or below a molality."""
        return int((self.molality <= molality).sum())

    @property
    def least_count(self) -> int:
        return self.count_to(_LEAST_RANGE)

    def observations(self, rows: slice) -> salt_fit.Observations:
        molality, gamma = self.molality[rows], np.exp(self.ln_gamma[rows])
        ones = np.ones(len(molality))
        return salt_fit.Observations(
            self.salt, Solvent(), T_REFERENCE, molality, gamma, ones.astype(bool), ones
        )


@dataclass(frozen=True)
class Fit:
    """Parameters that follow the target up to `m_max`."""

    target: Target
    values: dict[str, float]
    m_max: float
    uncertainty: float | None = None


def targets(ctx: Context) -> list[Target]:
    stored = reading.records(ctx.store, "evaluations", Evaluation)
    return [_target(ctx, entry) for entry in sorted(stored, key=lambda entry: entry.electrolyte)]


def _target(ctx: Context, evaluation: Evaluation) -> Target:
    salt = lookup.salt(ctx, evaluation.electrolyte, Evidence())
    molality = np.append(_MOLALITIES[evaluation.m_max > _MOLALITIES], evaluation.m_max)
    ln_gamma = curves.stored(ctx, salt, EVALUATED_SET)(molality)[0]
    spread = evaluations.measured(ctx, salt, evaluation).at_25
    return Target(salt, molality, ln_gamma, spread.at(molality * salt.ionic_strength_factor)[0])


def widest_fit(
    model: Model, target: Target, free: Sequence[str], up_to: float = np.inf
) -> Fit | None:
    """Return the fit that follows the most points within the tolerance, found by bisection."""
    best, low, high = None, target.least_count, target.count_to(up_to)
    count = high
    while low <= high:
        if fit := _fit_within_tolerance(model, target, free, count):
            best, low = fit, count + 1
        else:
            high = count - 1
        count = (low + high) // 2
    return best


def _fit_within_tolerance(
    model: Model, target: Target, free: Sequence[str], count: int
) -> Fit | None:
    data = target.observations(slice(count))
    try:
        estimate = salt_fit.fit(model, data, free, {})
    except ConvergenceError:
        return None
    values = {name: rounded(value, 5) for name, value in zip(free, estimate.values, strict=True)}
    if abs(data.predict(model, values) - data.target).max() > TOLERANCE:
        return None
    return Fit(target, values, float(data.molality[-1]))


def rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")

"""The SIT coefficient of a salt, with an uncertainty at 95 %."""

import numpy as np

from ionsdb.models.activity.accuracy import GOOD_TO
from ionsdb.models.activity.sit import COVERAGE, SIT, WORKING_LIMIT
from ionsdb.models.statistics import salt_fit
from tools.evaluation.points import ASSOCIATING
from tools.salt_models.targets import Fit, Target, rounded

_LEAST_STRENGTH = 0.5  # below it, gamma says little about epsilon
_LEAST_POINTS = 3


def fit(target: Target) -> Fit | None:
    """Return a salt's SIT coefficient, or None if SIT does not follow its curve.

    A salt whose ions form complexes gets none, since SIT would count those as species.
    """
    if target.salt.name in ASSOCIATING:
        return None
    factor = target.salt.ionic_strength_factor
    first = int((target.molality * factor < _LEAST_STRENGTH).sum())
    last = target.count_to(WORKING_LIMIT / factor)
    for count in range(last, first + _LEAST_POINTS - 1, -1):
        estimate = salt_fit.fit(SIT, target.observations(slice(first, count)), ["epsilon"], {})
        values = {"epsilon": round(float(estimate.values[0]), 4)}
        data = target.observations(slice(count))
        if abs(data.predict(SIT, values) - data.target).max() <= GOOD_TO:
            uncertainty = _uncertainty(target, slice(first, last), values)
            return Fit(target, values, float(data.molality[-1]), uncertainty)
    return None


def _uncertainty(target: Target, rows: slice, values: dict[str, float]) -> float:
    """Return the change of epsilon that moves ln gamma by the misfit and the curve's error.

    Neither is random from point to point, so it does not shrink with the number of points. It is
    taken over SIT's whole range, since constants are moved over all of that.
    """
    data = target.observations(rows)
    per_epsilon, _ = salt_fit.linear_problem(SIT, data, ["epsilon"], {})
    error = np.hypot(data.predict(SIT, values) - data.target, target.error[rows])
    return rounded(COVERAGE * np.linalg.norm(error) / np.linalg.norm(per_epsilon), 2)

"""Find mistyped points with a robust loss, so that they can be left out of a fit."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ionsdb.arrays import Array
from ionsdb.models.statistics.fitting import Observations

# Takes weighted points, and returns what gives the residuals of one form of equation under any
# weights. The form may be chosen anew for each set of weights.
Fitter = Callable[[Observations], Callable[[Array], Array]]

_ROUNDS = 3
_REWEIGHTINGS = 10
_MEDIAN_TO_SIGMA = 1.4826
_LEAST_SCATTER = 7e-4  # in ln gamma and phi: tables are rounded to about this
_HALF_WEIGHT_AT = 3.0  # times the scatter
_REJECTED_AT = 5.0  # times the scatter
_LEAST_REJECTED = 0.005


def find_outliers(data: Observations, fitter: Fitter) -> Array:
    """Which points lie far from the curve that the others make, by Geman and McClure's loss."""
    relative = np.sqrt(data.weight / np.median(data.weight[data.weight > 0]))
    trust = np.ones(len(data.value))
    for _ in range(_ROUNDS):
        residuals_under = fitter(replace(data, weight=data.weight * trust))
        for _ in range(_REWEIGHTINGS):
            size = abs(residuals_under(data.weight * trust)) * relative
            scatter = max(_MEDIAN_TO_SIGMA * float(np.median(size)), _LEAST_SCATTER)
            trust = (1 + (size / (_HALF_WEIGHT_AT * scatter)) ** 2) ** -2
    limit = max(_REJECTED_AT * scatter, _LEAST_REJECTED)
    # The form that the kept points choose may pass through some that a stiffer one missed.
    weight = data.weight * (size <= limit)
    again = abs(fitter(replace(data, weight=weight))(weight)) * relative
    return np.asarray((size > limit) & (again > limit))

"""How closely computed values follow reference values."""

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array


def percent_deviation(computed: Array, reference: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(100 * (computed / reference - 1))


def root_mean_square(deviations: ArrayLike) -> float | None:
    """Of the deviations that are finite; None if there are none."""
    values = np.asarray(deviations)
    known = values[np.isfinite(values)]
    if not len(known):
        return None
    with np.errstate(all="ignore"):
        return float(np.sqrt(np.mean(known**2)))


def valid_to(molality: Array, deviation: Array, tolerance: float) -> float | None:
    """The highest molality, to three figures, before the first point outside the tolerance."""
    within = molality[np.logical_and.accumulate(abs(deviation) <= tolerance)]
    if not len(within):
        return None
    return float(f"{within.max():.3g}")

"""How closely computed values follow reference values."""

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array


def percent_deviation(computed: Array, reference: Array) -> Array:
    """Return 100 (computed / reference - 1)."""
    with np.errstate(all="ignore"):
        return np.asarray(100 * (computed / reference - 1))


def root_mean_square(deviations: ArrayLike) -> float | None:
    """Return the root mean square of the finite deviations, or None if there are none."""
    values = np.asarray(deviations)
    known = values[np.isfinite(values)]
    if not len(known):
        return None
    with np.errstate(all="ignore"):
        return float(np.sqrt(np.mean(known**2)))


def valid_to(molality: Array, deviation: Array, tolerance: float) -> float | None:
    """Return the last molality before the first point out of tolerance, to three figures."""
    within = molality[np.logical_and.accumulate(abs(deviation) <= tolerance)]
    if not len(within):
        return None
    return float(f"{within.max():.3g}")

"""Reweigh the points of a fit, so that those far from the others lose their pull on it."""

from collections.abc import Callable

import numpy as np

from ionsdb.arrays import Array

REJECTED_AT = 5.0  # times the scatter
_HALF_WEIGHT_AT = 3.0  # times the scatter
_REWEIGHTINGS = 10
_MEDIAN_TO_SIGMA = 1.4826


def reweigh(
    distances: Callable[[Array], Array], trust: Array, least_scatter: float
) -> tuple[Array, float, Array]:
    """Return each point's distance from the robust fit, their scatter, and the trust in each.

    `distances` fits with each weight multiplied by a trust from 0 to 1. The loss is Geman and
    McClure's, which gives the trust (1 + (r/c)^2)^-2 to a point at the distance r.
    """
    for _ in range(_REWEIGHTINGS):
        size = distances(trust)
        scatter = max(_MEDIAN_TO_SIGMA * float(np.median(size)), least_scatter)
        trust = (1 + (size / (_HALF_WEIGHT_AT * scatter)) ** 2) ** -2
    return size, scatter, trust

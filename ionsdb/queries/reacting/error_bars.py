"""Carry the covariance of a saved fit to anything that follows from an equilibrium."""

from collections.abc import Callable, Mapping

import numpy as np

from ionsdb.arrays import Array
from ionsdb.queries.reacting.system import ReactingSystem

_STEP = 0.03  # in standard deviations: far above the solver's rounding, and still linear
_ROUNDING = 1e-10


def standard_deviations(
    system: ReactingSystem,
    values: Mapping[str, Array],
    evaluate: Callable[[ReactingSystem], Mapping[str, Array]],
) -> dict[str, Array]:
    """Return the standard deviation of each value, or nothing where no covariance applies.

    `evaluate` gives the same values for a system, and is called once for each independent error.
    """
    variances: dict[str, Array] = {}
    for direction in system.errors:
        moved = evaluate(system.shifted({name: _STEP * size for name, size in direction.items()}))
        for name, value in values.items():
            is_same = np.isclose(moved[name], value, rtol=_ROUNDING, atol=0)
            with np.errstate(invalid="ignore"):  # an index is infinite where an ion is absent
                slope = np.where(is_same, 0.0, moved[name] - value) / _STEP
            variances[name] = variances.get(name, 0.0) + slope**2
    return {name: np.sqrt(variance) for name, variance in variances.items()}

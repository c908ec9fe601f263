"""The types of the NumPy arrays that pass between the layers."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
# One number for all points, or an array with a number for each. A temperature is often either.
Real: TypeAlias = float | Array
# For a function that gives a float for a float, an array for an array, and either for either.
FloatOrArray = TypeVar("FloatOrArray", float, Array, Real)
# True at the points that something applies to.
Mask: TypeAlias = NDArray[np.bool_]
# The positions of some points among all.
Indices: TypeAlias = NDArray[np.intp]
# Some of the points, in any form by which an array can be indexed.
Rows: TypeAlias = Indices | Mask | slice
# A column of a result: numbers, flags, text, or any of these with None for a gap.
ColumnArray: TypeAlias = NDArray[np.generic]


def at_rows(values: Real, rows: Rows) -> Real:
    """Return the values at some of the points. One number for all points stays as it is."""
    if isinstance(values, np.ndarray) and values.ndim:
        return values[rows]
    return values

"""The types of the NumPy arrays that pass between the layers."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
# One number for all points, or an array with a number for each. A temperature is often either.
Real: TypeAlias = float | Array
# True at the points that something applies to.
Mask: TypeAlias = NDArray[np.bool_]
# The positions of some points among all.
Indices: TypeAlias = NDArray[np.intp]
# Some of the points, in any form by which an array can be indexed.
Rows: TypeAlias = Indices | Mask | slice
# A column of a result: numbers, flags, text, or any of these with None for a gap.
ColumnArray: TypeAlias = NDArray[np.generic]

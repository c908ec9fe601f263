"""The dilution of a titrated sample, and the equivalence points of its curves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array

_SEARCH_STEP = 0.01  # of the volume added so far
_MOST_SEARCH_POINTS = 1500
_EARLIEST = 0.01  # of the volume that the scarcest component of the sample takes
_LATEST = 100.0  # times the volume of the sample, unless the usual curve is longer
_REFINEMENTS = 6  # each narrows tenfold; the pH at the end point of a strong acid needs them all
_FINE_POINTS = 31
_PEAK = 1.5  # how many times steeper than on both sides an equivalence point must be
_LEAST_JUMP = 1.0  # dp / d ln V. Dilution, or an excess of titrant, gives about 0.43.
_SAME_POINT = 0.02
_CURVE_LENGTHS = (1.2, 4.0)  # a fitting curve runs this many times as far as its last end point

Curve = Callable[[Array], Array]  # pH, pM or pX at each added volume


@dataclass(frozen=True)
class Titration:
    """A sample of some `volume`, and its titrant. Volumes are of water.

    `sample` and `titrant` hold the total mol/kg of each component, H+ first.
    """

    sample: Array
    titrant: Array
    volume: float
    charges: Array

    def totals(self, added: Array) -> Array:
        """Return the totals of the mixture, with a row for each added volume."""
        amounts = self.volume * self.sample + np.outer(added, self.titrant)
        return np.asarray(amounts / (self.volume + added[:, None]))

    @property
    def _capacities(self) -> Array:
        """The equivalents that each component of the sample may take: its charge plus one."""
        return np.asarray(self.sample[1:] * (abs(self.charges[1:]) + 1))

    def volume_past_the_end(self) -> float:
        """Return enough titrant, if the most plentiful components of both solutions react."""
        capacity = self._capacities.max(initial=0)
        if not capacity:
            return self.volume
        return float(self.volume * (capacity / abs(self.titrant).max()))

    def search_volumes(self, end: float | None) -> Array:
        """Return the volumes at which to look for equivalence points, up to `end` if given.

        They rise by a constant factor, since a buffer or a salt may dwarf what reacts on either
        side.
        """
        strengths = abs(self.titrant[self.titrant != 0])
        if end is None:
            enough = 2 * self.volume * self._capacities.sum() / strengths.min()
            end = max(min(enough, _LATEST * self.volume), self.volume_past_the_end())
        scarcest = min(abs(self.sample[self.sample != 0]), default=strengths.max())
        start = _EARLIEST * min(self.volume * scarcest / strengths.max(), end)
        if not start:
            return np.zeros(1)
        count = min(round(np.log(end / start) / _SEARCH_STEP), _MOST_SEARCH_POINTS)
        return np.asarray(np.geomspace(start, end, count))

    def stoichiometric_volume(self, reagent: int, uptake: Array) -> float:
        """Return the volume that brings as much of the component `reagent` as is taken up.

        `uptake` is how much of it one mole of each component takes.
        """
        needed = uptake @ self.sample - self.sample[reagent]
        return float(self.volume * needed / (self.titrant[reagent] - uptake @ self.titrant))

    def curve_length(self, end_points: list[float]) -> float:
        """Return the volume up to which a curve shows its end points well."""
        usual = self.volume_past_the_end()
        shortest, longest = _CURVE_LENGTHS
        if not end_points or shortest <= usual / max(end_points) <= longest + _SAME_POINT:
            return usual
        return 2 * max(end_points)


def equivalence_volumes(curve: Curve, grid: Array, values: Array) -> list[float]:
    """Return the volumes at which the curve jumps. It has these `values` on the `grid`."""
    from scipy.signal import find_peaks

    slope = np.nan_to_num(abs(np.diff(values)) / np.diff(grid))
    peaks, _ = find_peaks(np.log(slope + 1e-300), prominence=np.log(_PEAK))
    jumps = [peak for peak in peaks if slope[peak] * grid[peak] > _LEAST_JUMP]
    return [_steepest_between(curve, grid[peak - 1], grid[peak + 2]) for peak in jumps]


def is_among(volume: float, others: Iterable[float]) -> bool:
    """Return whether one of the other volumes marks the same point."""
    return any(abs(volume / other - 1) <= _SAME_POINT for other in others)


def distinct_volumes(volumes: Iterable[float]) -> list[float]:
    """Return the volumes in rising order. Where several mark one point, the first counts."""
    kept: list[float] = []
    for volume in volumes:
        if not is_among(volume, kept):
            kept.append(volume)
    return sorted(kept)


def _steepest_between(curve: Curve, low: float, high: float) -> float:
    for _ in range(_REFINEMENTS):
        grid = np.linspace(low, high, _FINE_POINTS)
        steepest = int(abs(np.diff(curve(grid))).argmax())
        low = grid[max(steepest - 1, 0)]
        high = grid[min(steepest + 2, _FINE_POINTS - 1)]
    return float(low + high) / 2

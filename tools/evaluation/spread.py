"""Standard deviations over many salts, by charge type and ionic strength."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.accuracy import OTHER_TYPES, Spread, charge_type
from tools.evaluation.curves import charge_product
from tools.seeds.writer import Row

KNOTS = np.array([0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.5, 1, 2, 3, 4.5, 6, 9, 12, 18, 27, 40, 60])
_LEAST_SALTS = 4
_TYPES = ("1:1", "2:1", "1:2", "2:2", "3:1")


def molality_at_knots(salt: Salt, m_max: float) -> Array:
    molality = KNOTS / salt.ionic_strength_factor
    return molality[molality <= m_max]


def at_all_knots(errors: Array) -> Array:
    """Return errors at the first knots, padded with NaN for the other knots."""
    padded = np.full((2, len(KNOTS)), np.nan)
    padded[:, : errors.shape[1]] = errors
    return padded


def wide(errors: Array) -> Array:
    """Return the standard deviation of a normal error that has the same 90th percentile."""
    return np.nanquantile(abs(errors), 0.9, axis=0) / 1.645


def typical(errors: Array) -> Array:
    """Return a standard deviation, of which two reach three in four of the errors."""
    return np.nanquantile(abs(errors), 0.75, axis=0) / 2


@dataclass(frozen=True)
class Measure:
    """Standard deviations of ln gamma and phi at the first knots, which never fall."""

    sizes: Array
    salts: int

    def at(self, strength: Array) -> Array:
        knots = KNOTS[: self.sizes.shape[1]]
        return Spread(tuple(knots), *map(tuple, self.sizes)).at(strength)


class ByType:
    """The spread of each charge type that has enough salts, and of the rest per unit charge."""

    def __init__(self, errors: list[tuple[Salt, Array]], measure=wide) -> None:
        groups = defaultdict(list)
        for salt, error in errors:
            groups[charge_type(salt)].append(error)
        self.spreads = {
            name: spread for name in _TYPES if (spread := measure_of(groups[name], measure))
        }
        for least_product in (3, 2, 1):
            scaled = [
                e / charge_product(s) for s, e in errors if charge_product(s) >= least_product
            ]
            if spread := measure_of(scaled, measure):
                self.spreads[OTHER_TYPES] = spread
                break

    def at(self, salt: Salt, molality: Array) -> Array:
        return self.of_type(
            charge_type(salt), charge_product(salt), molality * salt.ionic_strength_factor
        )

    def of_type(self, name: str, product: int, strength: Array) -> Array:
        if name in self.spreads:
            return self.spreads[name].at(strength)
        return product * self.spreads[OTHER_TYPES].at(strength)


def measure_of(errors: list[Array], measure) -> Measure | None:
    """Return the spread of these salts' errors, or None if the salts are too few."""
    if len(errors) < _LEAST_SALTS:
        return None
    stacked = np.array(errors)
    enough = np.flatnonzero(np.isfinite(stacked).sum(axis=0).min(axis=0) >= _LEAST_SALTS)
    if not len(enough):
        return None
    # Where data begin at 0.1 mol/kg, the error falls from there with the root of ionic strength.
    sizes = np.empty((2, enough[-1] + 1))
    roots = np.sqrt([0, *KNOTS[enough]])
    for row, measured in zip(sizes, measure(stacked[..., enough]), strict=True):
        row[:] = np.interp(np.sqrt(KNOTS[: len(row)]), roots, [0, *measured])
    return Measure(np.maximum.accumulate(sizes, axis=1), len(errors))


def row(
    model: str,
    set_name: str,
    subject: str,
    strength: Array,
    at_25: Array,
    per_kelvin: Array,
    salts: int | None = None,
) -> Row:
    """Return one row of seeds/accuracy/error_curves.csv."""
    names = ("gamma", "phi", "gamma_per_kelvin", "phi_per_kelvin")
    sizes = [[float(f"{size:.2g}") for size in sizes] for sizes in (*at_25, *per_kelvin)]
    what = {"model": model, "set_name": set_name, "subject": subject, "salts": salts}
    knots = [float(f"{knot:.6g}") for knot in strength]
    return what | {"ionic_strength": knots} | dict(zip(names, sizes, strict=True))


def rows(model: str, set_name: str, at_25: ByType, per_kelvin: ByType) -> Iterator[Row]:
    for name, spread in at_25.spreads.items():
        product = 1 if name == OTHER_TYPES else math.prod(map(int, name.split(":")))
        strength = KNOTS[: spread.sizes.shape[1]]
        change = per_kelvin.of_type(name, product, strength)
        yield row(model, set_name, name, strength, spread.sizes, change, spread.salts)

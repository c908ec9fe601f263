"""Calibrate a glass electrode in concentrations, from a strong acid titrated with a strong base.

    emf = e0 + slope log10 [H+]

[H+] follows from the exact proton balance at constant ionic strength, with the carbonate that the
base brings along. The task is that of Gans and O'Sullivan, Talanta 51, 33 (2000).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import FARADAY, GAS_CONSTANT, LN10
from ionsdb.models.statistics import regression

EQUATION = "emf = e0 + slope log10 [H+], with [H+] from the proton balance of water and carbonate"
# Beyond these, the junction potential and the sodium error spoil a reading. Between them the
# solution is hardly buffered.
ACID_WINDOW = (1.9, 4.0)  # p[H]
BASE_WINDOW = (2.2, 3.5)  # p[OH]
_HALVINGS = 56
_BOUNDS = {"carbonate": (-0.5, 0.5), "base": (0.0, np.inf), "pkw": (10.0, 17.0)}


def nernst_slope(temperature: float) -> float:
    """Return RT ln(10) / F, in V for a factor of ten."""
    return LN10 * GAS_CONSTANT * temperature / FARADAY


@dataclass(frozen=True)
class StrongAcidTitration:
    """A strong acid titrated with a strong base that may hold carbonate.

    Volumes are in mL; concentrations and constants are molar. `base` is the whole alkalinity of the
    titrant, and `carbonate` the share of it that is CO3-2.
    """

    volume: float
    acid: float
    base: float
    pkw: float
    pk1: float
    pk2: float
    carbonate: float = 0.0

    def p_h(self, added: Array) -> Array:
        """Return -log10 [H+] at each added volume, by bisection of the proton balance."""
        whole = self.volume + added
        excess = (self.acid * self.volume - self.base * added) / whole
        carbon = self.carbonate / 2 * self.base * added / whole
        low, high = np.full(len(added), -2.0), np.full(len(added), 18.0)
        for _ in range(_HALVINGS):
            p_h = (low + high) / 2
            bicarbonate, acid = 10 ** (self.pk2 - p_h), 10 ** (self.pk1 + self.pk2 - 2 * p_h)
            charge = (2 + bicarbonate) / (1 + bicarbonate + acid)  # the mean of the three forms
            balance = 10**-p_h - 10 ** (p_h - self.pkw) - carbon * charge
            is_too_acid = balance > excess
            low, high = np.where(is_too_acid, p_h, low), np.where(is_too_acid, high, p_h)
        return np.asarray((low + high) / 2)

    def windows(self, added: Array) -> tuple[Mask, Mask]:
        """Return the points that count on the acid side, and those on the alkaline side."""
        p_h = self.p_h(added)
        p_oh = self.pkw - p_h
        return (
            (ACID_WINDOW[0] <= p_h) & (p_h <= ACID_WINDOW[1]),
            (BASE_WINDOW[0] <= p_oh) & (p_oh <= BASE_WINDOW[1]),
        )


@dataclass(frozen=True)
class Calibration:
    """The fitted e0, slope and freed fields of a titration, with their standard errors."""

    titration: StrongAcidTitration
    values: dict[str, float]
    errors: dict[str, float | None]

    def emf(self, added: Array) -> Array:
        """Return the fitted emf at each added volume."""
        return self.values["e0"] - self.values["slope"] * self.titration.p_h(added)


def calibrate(
    titration: StrongAcidTitration, added: Array, emf: Array, free: Sequence[str]
) -> Calibration:
    """Fit e0, the slope and the `free` fields of the titration, by least squares in emf.

    Carbonate may come out negative, which shows a wrong input.
    """
    names = ["e0", "slope", *free]

    def calibration(values: Array) -> Calibration:
        numbers = dict(zip(names, values.tolist(), strict=True))
        return Calibration(replace(titration, **{n: numbers[n] for n in free}), numbers, {})

    line = regression.linear(np.column_stack([np.ones(len(emf)), -titration.p_h(added)]), emf)
    start = np.array([*line.values, *(getattr(titration, name) for name in free)])
    lowest, highest = np.array([_BOUNDS.get(name, (-np.inf, np.inf)) for name in names]).T
    best = regression.nonlinear(lambda x: calibration(x).emf(added) - emf, [start], lowest, highest)
    return replace(calibration(best.values), errors=dict(zip(names, best.errors, strict=True)))


def with_error_of_pkw(
    fit: Calibration, added: Array, emf: Array, pkw_deviation: float
) -> Calibration:
    """Return the fit with the error of a fixed pKw added in squares to its errors."""
    moved = replace(fit.titration, pkw=fit.titration.pkw + pkw_deviation)
    other = calibrate(moved, added, emf, list(fit.values)[2:]).values
    errors = {
        name: None if error is None else float(np.hypot(error, other[name] - fit.values[name]))
        for name, error in fit.errors.items()
    }
    return replace(fit, errors=errors)

"""Measured points of one salt, and their weights in a fit."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import InputError
from ionsdb.models.solvent import water
from ionsdb.models.statistics.salt_fit import weights_from
from ionsdb.queries.core.evidence import Evidence
from ionsdb.records import QUANTITY_UNITS, Measurement, Source

_HIGHEST_PRESSURE = 5.0  # bar above the vapour pressure of water


def is_under_pressure(point: Measurement) -> bool:
    """Return whether a point's pressure is too high for the models, which leave pressure out."""
    if not point.pressure:
        return False
    of_steam = water.vapour_pressure(point.temperature or T_REFERENCE) / 1e5
    return bool(point.pressure > of_steam + _HIGHEST_PRESSURE)


# What a curve of one salt against its molality can be of.
CURVE_QUANTITIES = ("gamma", "osmotic_coefficient", "water_activity")


@dataclass
class Points:
    """Points of one salt in one solvent at one temperature. `file` is None for stored ones."""

    salt: Salt
    points: list[Measurement]
    solvent: str
    temperature: float
    file: Any = None
    sources: list[Source] = field(default_factory=list)  # those that the file describes

    @property
    def concentration(self) -> Array:
        return np.array([point.concentration for point in self.points])

    @property
    def value(self) -> Array:
        return np.array([point.value for point in self.points])

    def is_of(self, quantity: str) -> Mask:
        """Return which points are of this quantity."""
        return np.array([point.quantity == quantity for point in self.points])

    def require_scale(self, scale: str) -> None:
        if any(point.scale != scale for point in self.points):
            raise InputError(f"These data must be given against {scale}ity.")

    def note_in(self, evidence: Evidence) -> None:
        for point in self.points:
            if self.file is None:
                label = f"{point.quantity} at {point.concentration:g}"
                evidence.use(point, label, point.value, QUANTITY_UNITS[point.quantity])
            evidence.depends_on(point.subject(), point.numbers(), point.weight)


def weights(points: Points, evidence: Evidence) -> Array:
    """Return each point's weight: as given, or else from its uncertainty, or else equal."""
    given = [point.weight for point in points.points]
    if None not in given and any(given):
        return np.array(given)
    uncertainties = [point.uncertainty for point in points.points]
    if all(uncertainties):
        is_phi = points.is_of("osmotic_coefficient")
        return weights_from(np.array(uncertainties), points.value, is_phi)
    if any(uncertainties) or any(given):
        evidence.warn("Only some points have an uncertainty or a weight, so all count equally.")
    return np.ones(len(given))

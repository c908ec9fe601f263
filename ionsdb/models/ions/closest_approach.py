"""The distance of closest approach of two ions from their sizes, in angstrom.

Ribeiro et al., J. Mol. Liq. (2008), Table 1.
"""

from collections.abc import Sequence

WATER_RADIUS = 1.393  # Marcus (1988)


def from_diameters(diameters: Sequence[float]) -> float:
    """Kielland's sizes are the diameters of hydrated ions."""
    return sum(diameters) / 2


def without_water(ion_water_distance_sum: float) -> float:
    """The sum of the two radii: the ions touch."""
    return ion_water_distance_sum - 2 * WATER_RADIUS


def with_water(radius_sum: float) -> float:
    """The sum of the two ion-water distances: one water molecule lies between the ions."""
    return radius_sum + 2 * WATER_RADIUS

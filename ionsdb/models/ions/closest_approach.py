"""The distance of closest approach of two ions from their sizes, in angstrom.

Ribeiro et al., J. Mol. Liq. (2008), Table 1.
"""

from collections.abc import Sequence

WATER_RADIUS = 1.393  # Marcus (1988)


def from_diameters(diameters: Sequence[float]) -> float:
    """Return the mean of Kielland's two sizes, which are diameters of hydrated ions."""
    return sum(diameters) / 2


def without_water(ion_water_distance_sum: float) -> float:
    """Return the sum of the two radii, for ions that touch."""
    return ion_water_distance_sum - 2 * WATER_RADIUS


def with_water(radius_sum: float) -> float:
    """Return the sum of the two ion-water distances, for ions with water between them."""
    return radius_sum + 2 * WATER_RADIUS

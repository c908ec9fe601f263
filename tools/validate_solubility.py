"""Compare the solubility correlations with their table, and with data that they never saw."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ionsdb import Database
from ionsdb.models.equilibrium.solubility_curve import saturation
from ionsdb.queries.stored.solubilities import of_formula
from tools import fit_solubility, oracles

HEADER = ("Against", "Compounds", "Points", "Median", "95 % within", "Largest")
# The stable solid, with the element that counts it, how often its formula has that, and some °C.
MINERALS = {
    "NaCl": ("Halite", "Na", 1, (5, 25, 55, 95)),
    "KCl": ("Sylvite", "K", 1, (5, 25, 55, 95)),
    "K2SO4": ("Arcanite", "K", 2, (5, 25, 55, 95)),
    "Na2SO4": ("Thenardite", "Na", 2, (45, 75)),
    "CaSO4": ("Gypsum", "Ca", 1, (5, 25, 35)),
}
Gaps = dict[str, np.ndarray]  # in percent, by compound


def from_table(db: Database, folder: Path) -> Gaps:
    """Return the errors of the stored correlations at the points that they were fitted to."""
    gaps = {}
    for formula, points in fit_solubility.read_points(folder).items():
        ours = of_formula(db._context, formula).at(points["kelvin"].to_numpy()).molality
        gaps[formula] = 100 * (ours / np.exp(points["ln_m"].to_numpy()) - 1)
    return gaps


def from_points_left_out(folder: Path) -> Gaps:
    """Return each compound's errors at 20 and 70 C after a refit without those points."""
    gaps = {}
    for formula, points in fit_solubility.read_points(folder).items():
        is_left_out = points["t_C"].isin([20, 70])
        if len(points) >= 10:
            branches = [piece.branch for piece in fit_solubility.fit(points[~is_left_out])]
            ours = saturation(branches, points["kelvin"][is_left_out].to_numpy())
            gap = 100 * (ours.molality / np.exp(points["ln_m"][is_left_out].to_numpy()) - 1)
            if (in_range := ~(ours.is_bridged | ours.is_outside)).any():
                gaps[formula] = gap[in_range]
    return gaps


def from_phreeqc(db: Database) -> Gaps:
    program, gaps = oracles.engine("pitzer.dat"), {}
    for formula, (mineral, element, count, celsius) in MINERALS.items():
        theirs = [oracles.solubility(program, mineral, element, {}, t) / count for t in celsius]
        ours = of_formula(db._context, formula).at(np.array(celsius) + 273.15).molality
        gaps[formula] = 100 * (ours / theirs - 1)
    return gaps


def rows(db: Database, folder: Path) -> Iterator[tuple[str, ...]]:
    for label, gaps in (
        ("The table that was fitted", from_table(db, folder)),
        ("Its points at 20 and 70 °C, left out of a refit", from_points_left_out(folder)),
        ("PHREEQC with pitzer.dat, 5 to 95 °C", from_phreeqc(db)),
    ):
        sizes = abs(np.concatenate(list(gaps.values())))
        figures = (f"{size:.2g} %" for size in np.percentile(sizes, [50, 95, 100]))
        yield label, str(len(gaps)), str(len(sizes)), *figures

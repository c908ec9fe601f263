"""The sizes of SiS: b from crystal diameters, and `a` free, as in Fraenkel (2011).

The sum of squares has several minima in `a`, and a polyatomic ion's b is shared by its salts.
So both are searched on a grid, and not by `fit`.
"""

import re
from collections.abc import Mapping

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import PROTON, Species
from ionsdb.models.activity.sis import shell
from ionsdb.models.solvent.water import Solvent
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.sets import stored_rows
from tools.salt_models.targets import TOLERANCE, Fit, Target

GOAL = 0.5  # mol/kg
_COARSE_A = np.arange(150, 801, 2) / 100  # angstrom
_FINE_A = np.arange(1500, 8001, 2) / 1000
_POLYATOMIC_B = np.arange(20, 91) / 10
_FIRST_GUESS = 4.0  # for an ion that has no stored radius
_ROUNDS = 2  # NH4+ and UO2+2 have salts with polyatomic anions


def is_polyatomic(ion: Species) -> bool:
    return not re.fullmatch("[A-Z][a-z]?", ion.formula)


def diameters(ctx: Context, targets: list[Target]) -> dict[Species, float]:
    """Return the diameter b of every ion, in angstrom."""
    ions = sorted({ion for target in targets for ion in target.salt.ions}, key=str)
    sizes = {ion: _crystal_diameter(ctx, ion) for ion in ions}
    shared = sorted(filter(is_polyatomic, ions), key=lambda ion: ion.charge)
    for _ in range(_ROUNDS):
        for ion in shared:
            sizes[ion] = _best_diameter(ion, sizes, targets)
    return sizes


def _crystal_diameter(ctx: Context, ion: Species) -> float:
    if ion == PROTON:
        rows = stored_rows(ctx, "sis", (PROTON, Species("Cl", -1)))
        wanted = ("fraenkel2011", "b_cation", "water", T_REFERENCE)
        return next(
            r.value for r in rows if (r.set_name, r.name, r.solvent, r.temperature) == wanted
        )
    radius = ctx.stored("radius_ionic", ion.name)
    if not radius and is_polyatomic(ion):
        return _FIRST_GUESS
    return 2 * radius.value


def _best_diameter(ion: Species, sizes: Mapping[Species, float], targets: list[Target]) -> float:
    """Return the b with which the most salts of an ion are followed up to GOAL.

    Ties go to the b that follows the most points, and then to the one nearest its present value.
    """
    of_ion = [target for target in targets if ion in target.salt.ions]

    def merit(b: float) -> tuple[int, int, float]:
        counts = [_widest(target, {**sizes, ion: b}, _COARSE_A)[1] for target in of_ion]
        pairs = zip(counts, of_ion, strict=True)
        at_goal = sum(count >= target.count_to(GOAL) for count, target in pairs)
        return at_goal, sum(counts), -abs(b - sizes[ion])

    return max(_POLYATOMIC_B.tolist(), key=merit)


def fit(target: Target, sizes: Mapping[Species, float]) -> Fit | None:
    a, count = _widest(target, sizes, _FINE_A)
    if count < target.least_count or not _FINE_A[0] < a < _FINE_A[-1]:
        return None
    b_cation, b_anion = (sizes[ion] for ion in target.salt.ions)
    values = {"a": a, "b_cation": b_cation, "b_anion": b_anion}
    return Fit(target, values, float(target.molality[count - 1]))


def _widest(target: Target, sizes: Mapping[Species, float], grid: Array) -> tuple[float, int]:
    """Return the `a` that follows the most points within the tolerance, and their count."""
    gaps = abs(_mean_ln_gamma(target, sizes, grid[:, None]) - target.ln_gamma)
    best = np.cumsum(gaps**2, axis=1).argmin(axis=0)  # for each number of points
    worst_gap = np.maximum.accumulate(gaps, axis=1)[best, np.arange(len(best))]
    last = int(np.flatnonzero(worst_gap <= TOLERANCE).max(initial=0))
    return float(grid[best[last]]), last + 1


def _mean_ln_gamma(target: Target, sizes: Mapping[Species, float], a: Array) -> Array:
    """Return the mean ln gamma by Fraenkel's eq 1, for many values of `a` at once."""
    salt = target.salt
    slope, screening = Solvent().debye_huckel(T_REFERENCE)
    root = np.sqrt(target.molality * salt.ionic_strength_factor)
    kappa = screening * root
    shells = sum(
        count * ion.charge**2 * shell(kappa, a, sizes[ion])
        for ion, count in zip(salt.ions, salt.counts, strict=True)
    )
    return -slope * root / (1 + kappa * a) * shells / salt.nu

"""Fit the solubilities of compounds in water, and write seeds/parameters/crc-solubility.csv.

    python -m tools.fit_solubility FOLDER

FOLDER holds crc_solubility.csv, which is not part of this repository. Its columns are formula,
t_C, mass_percent and phase_change_mark, which is 1 on both sides of a change of hydrate.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.formula import molar_mass
from ionsdb.models.equilibrium.solubility_curve import Branch, molality_of, terms
from ionsdb.models.statistics import regression
from tools.seeds.writer import ROOT, UNCHECKED, Row, Writer

FILE = "crc_solubility.csv"
WIDEST_STEP = 20.5  # K; between points further apart the curve is not known
WORST = 0.018  # of any point, in ln m
_GOOD = 0.005  # a scatter that costs as much as one more coefficient
_COST_OF_A_BREAK = 8.0
_SAME_CURVE = 0.03  # two curves that stay this close need no bridge
# Model-labelled: the lowest temperature in C that is left out, and why.
LEFT_OUT = {
    "Ba(OH)2": (30, "from 30 C on the table rises too steeply, to an impossible 100 % at 80 C"),
    "NaClO2": (0, "97 % would be 360 mol/kg, a molten salt at 25 C"),
}
# Model-labelled: the temperature in C below which the table is doubtful, and why.
SUSPECT = {
    "NaOH": (25, "The table has 46 wt% at 20 C, but 50 wt% caustic soda is liquid down to 14 C."),
}


@dataclass(frozen=True)
class Piece:
    branch: Branch
    count: int
    scatter: float | None  # of ln m; None where there are as many coefficients as points


def read_points(folder: Path) -> dict[str, pd.DataFrame]:
    """Of each compound that has at least two, with `kelvin` and `ln_m`."""
    compounds = {}
    for formula, data in pd.read_csv(folder / FILE).groupby("formula"):
        data = data[data["t_C"] < LEFT_OUT.get(formula, (np.inf,))[0]].sort_values("t_C")
        if len(data) > 1:
            ln_m = np.log(molality_of(data["mass_percent"], molar_mass(formula)))
            compounds[formula] = data.assign(kelvin=data["t_C"] + ZERO_CELSIUS, ln_m=ln_m)
    return compounds


def _forced_breaks(kelvin: np.ndarray, marks: np.ndarray) -> set[int]:
    """The points after which a curve must end. Three or four marks in a row are two changes."""
    breaks = set(np.flatnonzero(np.diff(kelvin) > WIDEST_STEP).tolist())
    for is_marked, group in groupby(range(len(marks)), lambda place: marks[place]):
        run = list(group)
        if is_marked:
            breaks |= set(run[:-1] if len(run) % 2 else run[::2])
    return breaks


def _curve(kelvin: np.ndarray, ln_m: np.ndarray) -> tuple[float, Piece | None]:
    """The cheapest curve through these points, and its cost."""
    options = [(np.inf, None)]
    count = len(kelvin)
    for size in range(min(count, 2), min(4, max(count - 1, min(count, 3))) + 1):
        design = terms(kelvin)[:, :size]
        fitted = regression.solve(design, ln_m)
        misses = design @ fitted - ln_m
        if abs(misses).max() <= WORST:
            scatter = float(np.sqrt(misses @ misses / (count - size))) if count > size else None
            piece = Piece(Branch(fitted.tolist(), kelvin[0], kelvin[-1]), count, scatter)
            options.append((size + float(misses @ misses) / _GOOD**2, piece))
    return min(options, key=lambda option: option[0])


def _curves(kelvin: np.ndarray, ln_m: np.ndarray, breaks: set[int]) -> list[Piece]:
    """The cheapest division of the points. The table leaves many changes of hydrate unmarked."""

    @cache
    def best(start: int) -> tuple[float, list[Piece]]:
        if start == len(kelvin):
            return 0.0, []
        last = min((place for place in breaks if place >= start), default=len(kelvin) - 1)
        options = []
        for stop in range(start + 1, last + 2):
            cost, piece = _curve(kelvin[start:stop], ln_m[start:stop])
            later_cost, later = best(stop)
            options.append((cost + _COST_OF_A_BREAK + later_cost, [piece, *later]))
        return min(options, key=lambda option: option[0])

    return best(0)[1]


def _crossing(left: Piece, right: Piece) -> float | None:
    """Where two solids are equally soluble, if that is between their measurements."""
    low, high = left.branch.t_max, right.branch.t_min
    if min(left.count, right.count) < 2 or high - low > WIDEST_STEP:
        return None
    grid = np.linspace(low, high, round(100 * (high - low)) + 1)
    gap = replace(left.branch, t_max=high).ln_molality(grid)
    gap -= replace(right.branch, t_min=low).ln_molality(grid)
    # The stable solid is the less soluble one, so the left curve must end above the right one.
    is_stable = gap[0] < _GOOD and gap[-1] > -_GOOD
    if abs(gap).min() > _GOOD or not (is_stable or abs(gap).max() < _SAME_CURVE):
        return None
    return round(float(grid[abs(gap).argmin()]), 2)


def _bridge(left: Branch, right: Branch) -> Piece:
    ends = np.array([left.t_max, right.t_min])
    heights = [left.ln_molality(ends[0]), right.ln_molality(ends[1])]
    line = np.linalg.solve(terms(ends)[:, :2], heights)
    return Piece(Branch(line.tolist(), *ends, is_bridge=True), 2, None)


def fit(points: pd.DataFrame) -> list[Piece]:
    """Curves that meet where they cross. Those that do not cross are joined by a bridge."""
    kelvin, ln_m = points["kelvin"].to_numpy(), points["ln_m"].to_numpy()
    pieces = _curves(kelvin, ln_m, _forced_breaks(kelvin, points["phase_change_mark"].to_numpy()))
    bridges = []
    for first, second in pairwise(range(len(pieces))):
        left, right = pieces[first], pieces[second]
        if (crossing := _crossing(left, right)) is None:
            bridges.append(_bridge(left.branch, right.branch))
        else:
            pieces[first] = replace(left, branch=replace(left.branch, t_max=crossing))
            pieces[second] = replace(right, branch=replace(right.branch, t_min=crossing))
    curves = [piece for piece in pieces if piece.count > 1]
    return sorted(curves + bridges, key=lambda piece: piece.branch.t_min)


def rows(formula: str, pieces: list[Piece]) -> Iterator[Row]:
    for piece in pieces:
        a0, *others = (float(f"{a:.9g}") for a in piece.branch.coefficients)
        note = "Joins 2 points" if piece.branch.is_bridge else f"{piece.count} points"
        if formula in LEFT_OUT:
            note += f". Left out: {LEFT_OUT[formula][1]}"
        below, why = SUSPECT.get(formula, (-np.inf, ""))
        is_suspect = piece.branch.t_min < below + ZERO_CELSIUS
        yield {
            "name": "ln_m",
            "substance": formula,
            "temperature": float(piece.branch.t_min),
            "t_min": float(piece.branch.t_min),
            "t_max": float(piece.branch.t_max),
            "value": a0,
            "t_coefficients": others + [0.0] * (5 - len(others)),
            "uncertainty": None if piece.scatter is None else float(f"{piece.scatter:.2g}"),
            "uncertainty_kind": None if piece.scatter is None else "scatter",
            "method": "estimated" if piece.branch.is_bridge else None,
            "note": f"{note}. {why}" if is_suspect else note,
            "status": "suspect" if is_suspect else None,
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    compounds = read_points(parser.parse_args().folder)
    Writer(ROOT / "seeds").write(
        "parameters/crc-solubility",
        [row for formula, points in compounds.items() for row in rows(formula, fit(points))],
        set_name="crc-solubility",
        source="crc98",
        model="solubility",
        locator="solubility in water against temperature",
        via=f"fitted by ionsdb to a copy of the table; {UNCHECKED}",
        method="fitted",
        status="recommended",
    )


if __name__ == "__main__":
    main()

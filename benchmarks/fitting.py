"""A joint fit of many terms, beside the least that the same fit would cost with PHREEQC."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import ionsdb
from benchmarks.measure import Row, in_turn
from tools import oracles

_POINTS, _PHREEQC_POINTS = 2000, 200
_ELEMENTS = {"NaCl": "Na", "KCl": "K", "LiCl": "Li", "MgCl2": "Mg", "CaCl2": "Ca"}
_FREE = ["theta", "psi", "theta_t"]  # ten of each


def fitting(folder: Path) -> Iterator[Row]:
    """Yield the time of a fit of 30 mixing terms to 2,000 osmotic coefficients."""
    db, rng = ionsdb.connect(folder / "ions.sqlite", cache=False), np.random.default_rng(1)
    salts = {salt: rng.uniform(0, 0.8, _POINTS) for salt in _ELEMENTS}
    kelvin = rng.choice([283.15, 298.15, 323.15], _POINTS)
    phi = db.mixture(salts, kelvin, parameter_set="usgs-pitzer")["osmotic_coefficient"]
    columns = {f"{salt} (mol/kg)": molality for salt, molality in salts.items()}
    table = pd.DataFrame(columns | {"T (K)": kelvin, "phi": phi + rng.normal(0, 1e-3, _POINTS)})
    count = len(db.fit(table, free=_FREE, parameter_set="usgs-pitzer")["free"])

    script = "SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n10 PUNCH OSMOTIC\n"
    for row in range(_PHREEQC_POINTS):
        totals = {element: salts[salt][row] for salt, element in _ELEMENTS.items()}
        totals["Cl"] = sum(totals.values()) + totals["Mg"] + totals["Ca"]
        script += oracles.solution(totals, ph="7") + "END\n"
    program = oracles.engine("pitzer.dat")
    ours, some = in_turn(
        lambda: db.fit(table, free=_FREE, parameter_set="usgs-pitzer"),
        lambda: oracles.run(program, script),
        rounds=5,
    )
    # A fitting program around PHREEQC runs every point once more for each parameter.
    theirs = some * _POINTS / _PHREEQC_POINTS * (count + 1)
    work = f"a fit of {count} terms to {_POINTS:,} points"
    measured = f"{ours:.2f} s; one Jacobian by PHREEQC {theirs:.0f} s"
    yield Row(work, measured, theirs / ours, "× faster", 5, True)

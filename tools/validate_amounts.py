"""Compare the conversion of amounts with the CRC Handbook's densities at 20 C."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ionsdb import Database, IonsDBError
from ionsdb.queries.amounts.conversion import read_solution
from ionsdb.queries.core.evidence import Evidence

FILE = "crc_concentrative_20C.csv"
KELVIN = 293.15
# Where the file's formula is misprinted, or does not tell the compound from its isomers.
BY_NAME = {"Citric acid": "citric acid", "D-Lactic acid": "lactic acid"}
BY_NAME |= {"Tris(hydroxymethyl)methylamine": "Tris"}


def deviations(db: Database, folder: Path) -> pd.DataFrame:
    """Return the errors of density in percent, by the stored fit and by the estimate.

    The stored fit counts only inside its range.
    """
    frames = []
    for (name, formula), data in pd.read_csv(folder / FILE).groupby(["solute", "formula"]):
        data = data.dropna(subset="density_g_cm3")
        given = {BY_NAME.get(name, formula): [f"{w}wt%" for w in data["mass_percent"]]}
        try:
            solution = read_solution(db._context, given, KELVIN, Evidence())
        except IonsDBError:
            continue
        mixture, (solute,) = solution.densities.mixture, solution.densities.solutes
        (m,) = solution.molality
        left_out = replace(mixture, fits={}).at({solute: m}, KELVIN)
        stored = np.full(len(m), np.nan)
        if solute in mixture.fits:
            converted = solution.measure()
            stored = np.where(converted.validity.outside, np.nan, converted.density)
        measured = data["density_g_cm3"].to_numpy()
        columns = {"stored": stored, "estimate": left_out.density}
        frame = pd.DataFrame({key: abs(100 * (rho / measured - 1)) for key, rho in columns.items()})
        frames.append(frame.assign(solute=name, molality=m, stated=100 * left_out.error))
    return pd.concat(frames, ignore_index=True)


def rows(db: Database, folder: Path) -> Iterator[tuple[str, ...]]:
    points = deviations(db, folder)
    # A weaker estimate is refused. The table's densities are rounded to 0.01 %.
    offered = points.query("stated <= 3").eval("is_within = estimate <= stated + 0.01")
    for label, column, chosen in (
        ("Stored fit, inside its range", "stored", points.dropna(subset="stored")),
        ("Estimate, to 0.2 mol/kg", "estimate", offered.query("molality <= 0.2")),
        ("Estimate, 0.2 to 1 mol/kg", "estimate", offered.query("0.2 < molality <= 1")),
        ("Estimate, above 1 mol/kg", "estimate", offered.query("molality > 1")),
    ):
        within = f"{100 * chosen['is_within'].mean():.0f} %" if column == "estimate" else ""
        counts = (str(chosen["solute"].nunique()), str(len(chosen)))
        gaps = chosen[column]
        yield label, *counts, f"{gaps.median():.2g} %", f"{gaps.max():.2g} %", within


HEADER = ("Density", "Solutes", "Points", "Median", "Largest", "Within the stated error")

"""Fit corrections to the conductivity of the single solutes that the model does not cover.

    python -m tools.fit_conductivity --reference FOLDER

The folder holds crc_conductivity_20C.csv, which is not part of this repository. Run this again
whenever the model or the constants of its speciation change.
"""

import argparse
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import ionsdb
from ionsdb.chem.salts import Salt
from ionsdb.models.physical.conductivity import CORRECTION_TERMS, correction_basis
from ionsdb.models.statistics import regression
from ionsdb.queries.names.substances import substance
from ionsdb.queries.waters import conductivity
from tools.seeds.writer import ROOT, Row, Writer

NAME = "parameters/crc-conductivity"
_LEAST_PERCENT = 1  # the table's values at 0.5 % scatter by 10 %
_LEAST_POINTS = 4
_COVERED = 0.05
_WORST_SCATTER = 0.03
_RIDGE = 1e-3  # keeps a term small that the points barely fix


def _rows(db: ionsdb.Database, writer: Writer, name: str, data: pd.DataFrame) -> list[Row]:
    given = {name: [f"{w}wt%" for w in data["mass_percent"]]}
    result = db.solution(given, 293.15)
    with patch.object(conductivity, "_check_strength"):  # which leaves the strongest ones empty
        model = db.solution(given, 293.15)["conductivity"]
    gaps = np.log(data["kappa_mS_per_cm"].to_numpy() / model)
    is_inside = np.equal(result["in_range[conductivity]"], True)
    is_covered = is_inside.mean() > 0.6 and abs(gaps[is_inside]).max() < _COVERED
    if len(data) < _LEAST_POINTS or is_covered or not np.isfinite(gaps).all():
        return []
    basis = correction_basis(data["mass_percent"].to_numpy() / 100).T
    terms = regression.solve(basis, gaps, ridge=_RIDGE)
    scatter = np.sqrt(np.sum((basis @ terms - gaps) ** 2) / (len(gaps) - len(terms)))
    if scatter > _WORST_SCATTER:
        return []
    left_out = [
        basis[n] @ regression.solve(np.delete(basis, n, 0), np.delete(gaps, n), ridge=_RIDGE)
        - gaps[n]
        for n in range(1, len(gaps) - 1)
    ]
    (solute,) = substance(db._context, name).solutes
    shared = writer.ions(solute) if isinstance(solute, Salt) else writer.solutes(solute.name)
    shared["m_max"] = float(f"{1.001 * result['molality'].max():.4g}")
    shared["note"] = (
        f"{len(gaps)} points at 20 C, scatter {100 * scatter:.1f} %; "
        f"an inner point that is left out is met within {100 * max(np.abs(left_out)):.1f} %"
    )
    named = zip(CORRECTION_TERMS, terms, strict=True)
    return [shared | {"name": term, "value": float(f"{value:.5g}")} for term, value in named]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference", type=Path, required=True)
    table = pd.read_csv(parser.parse_args().reference / "crc_conductivity_20C.csv")
    writer, rows = Writer(ROOT / "seeds"), []
    (writer.folder / f"{NAME}.csv").unlink(missing_ok=True)  # so that the model is uncorrected
    with tempfile.TemporaryDirectory() as folder, ionsdb.connect(Path(folder) / "ions") as db:
        for name, data in table[table["mass_percent"] >= _LEAST_PERCENT].groupby("electrolyte"):
            rows += _rows(db, writer, name, data)
    writer.write(
        NAME,
        rows,
        set_name="crc-conductivity",
        source="crc",
        model="conductivity_correction",
        locator="electrical conductivity of aqueous solutions",
        via="fitted by ionsdb to a copy of the table; not checked against the printed table",
        method="fitted",
        status="recommended",
        t_min=283.15,
        t_max=308.15,
    )


if __name__ == "__main__":
    main()

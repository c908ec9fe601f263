"""Compare `analyze` with real PHREEQC, and its conductivity with measurements."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from phreeqc import Phreeqc

import ionsdb
from ionsdb import Database
from ionsdb.queries.choice.constants.default_sets import WATER_SET
from tools import oracles

FILE = "water_analyses.csv"
HEADER = ("Waters", "ionsdb's set", "PHREEQC's database", "Samples", "Largest difference")
PHASES = {"si[Calcite]": "Calcite", "si[Gypsum]": "Gypsum", "log_pco2": "CO2(g)"}
# PHREEQC's example 1, after Nordstrom et al. (1979), in mg/kg.
SEAWATER = {"T": 25, "pH": 8.22, "Na": 10768, "K": 399.1, "Ca": 412.3, "Mg": 1291.8}
SEAWATER |= {"Cl": 19353, "SO4": 2712, "HCO3": 141.682}
_IN_PHREEQC = {name: f"{name} {{}}" for name in ("Na", "K", "Ca", "Mg", "Cl")}
_IN_PHREEQC |= {"SO4": "S(6) {} gfw 96.06", "HCO3": "Alkalinity {} gfw 61.017"}
_IN_PHREEQC |= {"NO3": "N(5) {} gfw 62.004", "NH4": "N(-3) {} gfw 18.039"}


def script(waters: pd.DataFrame) -> str:
    """Return PHREEQC's input for a table of waters in mg/kg, with T in Celsius."""
    lines = ["SELECTED_OUTPUT", "-reset false", "-si " + " ".join(PHASES.values())]
    for water in waters.to_dict("records"):
        lines += ["SOLUTION 1", "units ppm", f"temp {water['T']}", f"pH {water['pH']}"]
        lines += [line.format(water[ion]) for ion, line in _IN_PHREEQC.items() if water.get(ion)]
        lines.append("END")
    return "\n".join(lines)


def phreeqc_indices(program: Phreeqc, waters: pd.DataFrame) -> pd.DataFrame:
    output = oracles.run(program, script(waters))
    indices = pd.DataFrame({column: output[f"si_{phase}"] for column, phase in PHASES.items()})
    return indices.where(indices > -99)


def differences(
    db: Database, waters: pd.DataFrame, name: str | None, database: str
) -> pd.DataFrame:
    """Return the gaps between our saturation indices and PHREEQC's.

    The bundled minteq is compared with PHREEQC's file less its `-gamma 0 0`.
    """
    program = oracles.engine(database) if name == "minteq" else oracles.stock_engine(database)
    ours = db.analyze(waters, unit="mg/kg", parameter_set=name).to_frame()
    theirs = phreeqc_indices(program, waters)
    assert (ours[list(PHASES)].isna() == theirs.isna()).all(axis=None)
    return (ours[list(PHASES)] - theirs).abs().assign(parameter_set=ours["parameter_set"])


def analyses(file: Path) -> pd.DataFrame:
    """Return the analyses that have a pH.

    Their mg/L are taken as mg/kg, so that no density enters the comparison.
    """
    table = pd.read_csv(file).iloc[:, 1:-1].dropna(subset="pH").reset_index(drop=True)
    table = table.rename(columns=lambda name: name.split()[0].replace("Alkalinity", "HCO3"))
    return table.fillna(0)


def conductivity_errors(db: Database, file: Path) -> np.ndarray:
    """Return the error of conductivity in percent, for each sample where it was measured."""
    deviation = db.analyze(file)["conductivity_deviation"]
    return deviation[~np.isnan(deviation)]


def rows(folder: Path) -> Iterator[tuple[str, ...]]:
    """Yield the rows of the comparison with PHREEQC, computed in a temporary database."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        ionsdb.connect(Path(scratch) / "ions") as scratch_db,
    ):
        scratch_db.import_file(oracles.DATABASES / "wateq4f.dat", "wateq4f.dat")
        yield from _rows(scratch_db, folder)


def _rows(db: Database, folder: Path) -> Iterator[tuple[str, ...]]:
    sheets = {"Analyses": analyses(folder / FILE), "Seawater": pd.DataFrame([SEAWATER])}
    for label, waters in sheets.items():
        for name, database in (
            ("wateq4f.dat", "wateq4f.dat"),
            ("minteq", "minteq.v4.dat"),
            ("usgs-pitzer", "pitzer.dat"),
            (None, "wateq4f.dat" if len(waters) > 1 else "pitzer.dat"),
        ):
            gaps = differences(db, waters, name, database)
            if name is None and len(waters) > 1:
                gaps = gaps[gaps["parameter_set"] == WATER_SET]
            shown = {None: "the default", "wateq4f.dat": "that file, imported"}.get(name, name)
            largest = gaps[list(PHASES)].max(axis=None)
            yield label, str(shown), database, str(len(gaps)), f"{largest:.2g}"


def conductivity(db: Database, folder: Path) -> str:
    errors = conductivity_errors(db, folder / FILE)
    return (
        f"The conductivity of {len(errors)} of these waters differs from the measured one by a "
        f"median of {np.median(abs(errors)):.1f} %, with a bias of {np.median(errors):+.1f} %."
    )

"""Sheets of analyses from CSV to CSV, beside PHREEQC."""

import statistics
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import ionsdb
from benchmarks.measure import IONSDB, Row, in_turn, process
from ionsdb.formats.display.output import write_csv
from tools import oracles, validate_waters

_COUNT = 20_000
_MICROSECONDS_A_ROW = 56 / 3
_SEAWATER = {"Na+": 0.486, "K+": 0.0106, "Mg+2": 0.0547, "Ca+2": 0.0107, "Cl-": 0.5688}
_SEAWATER |= {"SO4-2": 0.0293}


def _waters(count: int) -> pd.DataFrame:
    """Return balanced fresh waters in mg/kg, each with its own pH and temperature."""
    rng = np.random.default_rng(1)
    equivalents = 10 ** rng.uniform(-0.3, 1.5, (count, 1))
    cations = equivalents * rng.dirichlet([3, 0.3, 4, 2], count) * [22.99, 39.10, 20.04, 12.15]
    anions = equivalents * rng.dirichlet([2, 2, 5], count) * [35.45, 48.03, 61.02]
    conditions = rng.uniform([4, 6.3], [30, 8.5], (count, 2))
    names = ["T", "pH", "Na", "K", "Ca", "Mg", "Cl", "SO4", "HCO3"]
    return pd.DataFrame(np.hstack([conditions, cations, anions]), columns=names).round(2)


def _run(folder: Path, *arguments: str, rounds: int = 3) -> tuple[float, float]:
    runs = [process([IONSDB, *arguments, "-o", "out.csv"], folder) for _ in range(rounds)]
    return statistics.median(seconds for seconds, _ in runs), max(peak for _, peak in runs)


def _beside_phreeqc(folder: Path, waters: pd.DataFrame) -> list[float]:
    """Return the seconds that ionsdb and PHREEQC take for these waters.

    PHREEQC's time leaves out writing its input and reading its output.
    """
    program, script = oracles.stock_engine("wateq4f.dat"), validate_waters.script(waters)
    with ionsdb.connect(folder / "ions.sqlite") as db:

        def csv_to_csv() -> None:
            with (folder / "out.csv").open("w", encoding="utf-8") as out:
                write_csv([db.analyze(folder / "small.csv", unit="mg/kg")], out)

        seconds = in_turn(csv_to_csv, lambda: program.RunString(script), rounds=5)
    # A peer that did other work would make the ratio meaningless.
    theirs = program.GetSelectedOutput()["si_Calcite"]
    assert abs(pd.read_csv(folder / "out.csv")["si[Calcite]"] - theirs).max() < 0.01
    return seconds


def analyses(folder: Path) -> Iterator[Row]:
    process([IONSDB, "properties"], folder)
    waters = _waters(10 * _COUNT)
    waters[:_COUNT].to_csv(folder / "small.csv", index_label="sample")
    waters.to_csv(folder / "large.csv", index_label="sample")
    large, peak = _run(folder, "analyze", "large.csv", "--unit", "mg/kg", rounds=1)
    ours, _ = _run(folder, "analyze", "small.csv", "--unit", "mg/kg")
    loaded, theirs = _beside_phreeqc(folder, waters[:_COUNT])
    measured = f"{loaded:.2f} s; PHREEQC {theirs:.1f} s"
    work = "20,000 analyses, CSV to CSV, with both programs loaded"
    yield Row(work, measured, theirs / loaded, "× faster", 5, True)
    yield Row("the same as a whole command", f"{ours:.1f} s", theirs / ours, "× faster", None)
    yield Row("that with 200,000 rows", f"{large:.1f} s", large / ours, "times the time", 12)
    yield Row("the same", "peak memory", peak, "MB", 500)


def mixture_rows(folder: Path) -> Iterator[Row]:
    process([IONSDB, "properties"], folder)
    count = 10 * _COUNT
    table = np.outer(np.random.default_rng(1).uniform(0.1, 1.2, count), list(_SEAWATER.values()))
    np.savetxt(folder / "sea.csv", table, "%.6g", ",", header=",".join(_SEAWATER), comments="")
    seconds, _ = _run(folder, "mixture", "--file", "sea.csv")
    work, each = "`mixture --file` of 200,000 seawater rows", 1e6 * seconds / count
    yield Row(work, f"{seconds:.1f} s", each, "µs a row", _MICROSECONDS_A_ROW)


ALL = (analyses, mixture_rows)

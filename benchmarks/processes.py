"""Whole commands: start-up, a large import and a large sheet of samples."""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import IONSDB, Row, process

_PYEQL = (
    "from pyEQL import Solution;"
    "Solution({'Na+': '1 mol/kg', 'Cl-': '1 mol/kg'}).get_activity_coefficient('Na+')"
)
_SEAWATER = {"Na+": 0.486, "K+": 0.0106, "Mg+2": 0.0547, "Ca+2": 0.0107, "Cl-": 0.5688}
_SEAWATER |= {"SO4-2": 0.0293}


def startup(folder: Path) -> Iterator[Row]:
    commands = ([IONSDB, "activity", "NaCl", "-m", "0.1,1,6"], [sys.executable, "-c", _PYEQL])
    runs = [[process(command, folder) for command in commands] for _ in range(10)][1:]
    ours, theirs = (statistics.median(run[side][0] for run in runs) for side in (0, 1))
    work = "`activity NaCl` as a process"
    yield Row(work, f"{ours:.2f} s; pyEQL {theirs:.2f} s", ours / theirs, "of pyEQL's time", 0.25)
    yield Row(work, "peak memory", max(run[0][1] for run in runs), "MB", 100)


def first_use(folder: Path) -> Iterator[Row]:
    def build_time() -> float:
        for file in folder.glob("ions.sqlite*"):
            file.unlink()
        new, built = (process([IONSDB, "properties"], folder)[0] for _ in range(2))
        return new - built

    seconds = statistics.median(build_time() for _ in range(5))
    yield Row("building a new database", "a first command less a second", seconds, "s", 3)


def importing(folder: Path) -> Iterator[Row]:
    rng, runs = np.random.default_rng(1), []
    for count in (10_000, 100_000):
        run_folder = folder / str(count)
        run_folder.mkdir()
        ions = rng.choice(list(_SEAWATER), count)
        rows = (
            f"{ion},radius_ionic,{rng.uniform(90, 190):.2f},pm,sample {number}\n"
            for number, ion in enumerate(ions)
        )
        (run_folder / "values.csv").write_text(
            "species,property,value,unit,variant\n" + "".join(rows)
        )
        process([IONSDB, "properties"], run_folder)
        runs.append(process([IONSDB, "import", "values.csv", "--source", "synthetic"], run_folder))
    yield from _growth("import of 10,000 and 100,000 rows", *runs)
    measured = f"{runs[0][1]:.0f} MB and {runs[1][1]:.0f} MB"
    yield Row("the same", measured, runs[1][1] / runs[0][1], "times the memory", 12)


def samples(folder: Path) -> Iterator[Row]:
    rng, runs = np.random.default_rng(1), []
    process([IONSDB, "properties"], folder)
    for count in (100_000, 1_000_000):
        table = np.outer(rng.uniform(0.1, 1.2, count), list(_SEAWATER.values()))
        np.savetxt(folder / "sea.csv", table, "%.6g", ",", header=",".join(_SEAWATER), comments="")
        runs.append(process([IONSDB, "mixture", "--file", "sea.csv", "-o", "out.csv"], folder))
    yield from _growth("100,000 and 1,000,000 seawater rows, CSV to CSV", *runs)
    yield Row("the same", "peak memory", runs[1][1], "MB", 500)


def _growth(work: str, small: tuple[float, float], large: tuple[float, float]) -> Iterator[Row]:
    measured = f"{small[0]:.1f} s and {large[0]:.1f} s"
    yield Row(work, measured, large[0] / small[0], "times the time", 12)

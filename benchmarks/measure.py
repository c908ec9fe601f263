"""Timing, and the row that each benchmark reports."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

IONSDB = str(Path(sys.executable).with_name("ionsdb"))


@dataclass
class Row:
    """One line of the report: a measured figure and its target.

    The target is an upper limit, or a lower one where `at_least` is set.
    """

    work: str
    measured: str
    figure: float
    unit: str
    target: float | None
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        if self.target is None:
            return True
        return self.figure >= self.target if self.at_least else self.figure <= self.target

    def __str__(self) -> str:
        sign = "≥" if self.at_least else "≤"
        target = "" if self.target is None else f"{sign} {self.target:.3g}"
        verdict = "" if self.is_met else " **missed**"
        figure = f"{float(f'{self.figure:.3g}'):g} {self.unit}"
        return f"| {self.work} | {self.measured} | {figure} | {target}{verdict} |"


def in_turn(*jobs: Callable[[], object], rounds: int) -> list[float]:
    """Return the median seconds of each job.

    The jobs alternate, so that a busy spell slows all alike.
    """
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, job_times in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            job_times.append(time.perf_counter() - start)
    return [statistics.median(job_times[1:]) for job_times in times]  # the first round warms up


def process(command: Sequence[str | Path], folder: Path) -> tuple[float, float]:
    """Run a command in `folder`, and return its seconds and its peak memory in MB."""
    # A child starts with its parent's peak, so a small process stands between.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(time.perf_counter() - start, used.ru_maxrss)"
    )
    environment = os.environ | {"IONSDB_PATH": str(folder / "ions.sqlite")}
    elapsed, peak = subprocess.check_output(
        [sys.executable, "-S", "-c", launcher, *command], cwd=folder, env=environment
    ).split()
    return float(elapsed), int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)

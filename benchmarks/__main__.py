"""python -m benchmarks [NAME ...] prints a Markdown table, and fails if a target is missed."""

import sys
import tempfile
from pathlib import Path

from benchmarks import calls, fitting, pages, processes, sheets, standard_states

_ALL = (
    processes.startup,
    processes.first_use,
    calls.mixtures,
    calls.scalar,
    calls.distribution,
    fitting.fitting,
)
BENCHMARKS = {
    job.__name__: job
    for job in (
        *_ALL,
        pages.pages,
        standard_states.reaction,
        processes.importing,
        *sheets.ALL,
        processes.samples,
    )
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    print("| Work | Measured | Figure | Target |\n|---|---|---|---|")
    missed = 0
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            for row in BENCHMARKS[name](Path(folder)):
                print(row, flush=True)
                missed += not row.is_met
    return bool(missed)


sys.exit(main(sys.argv[1:]))

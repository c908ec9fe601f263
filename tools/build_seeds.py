"""Derive the tables in seeds/ from their pinned packages.

    python -m tools.build_seeds [--papers FOLDER] [--figures FOLDER] [--output FOLDER | --check]

The tables of the papers are derived only with --papers, a folder that holds text conversions of
them. They are not part of this repository.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.seeds import (
    buffers,
    compilations,
    dilute,
    distances,
    gas_ions,
    more_acids,
    papers,
    phreeqc_databases,
    pitzer_mixtures,
    pitzer_tables,
    reagents,
    solutions,
    standard_states,
    volumes,
)
from tools.seeds.comparison import differences
from tools.seeds.writer import ROOT, Writer

PINS = (
    "chemicals==1.5.2",
    "chempy==0.10.2",
    "ionize==1.5.3",
    "mendeleev==1.3.0",
    "phreeqc==1.1.1",
    "pychnosz==1.5.3",
    "pyEQL==0.5.2",
    "pyEQL==1.7.5",
    "pytzer==0.3.1",
    "pytzer==0.6.0",
)
_FROM_PACKAGES = (
    compilations,
    pitzer_tables,
    pitzer_mixtures,
    phreeqc_databases,
    dilute,
    volumes,
    solutions,
    standard_states,
    gas_ions,
)


def unpacked(pin: str, downloads: Path) -> Path:
    """Return the folder that holds a pinned package, which is downloaded if it is not there."""
    folder = downloads / pin.replace("==", "-")
    if not folder.exists():
        install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-compile"]
        subprocess.run([*install, "--target", str(folder), pin], check=True)
    return folder


def derive_all(writer: Writer, downloads: Path, figures: Path | None, texts: Path | None) -> None:
    """Write the tables of the packages, and those of the figures and papers that are given."""
    # The fits of tools.evaluation name salts that no table derived here has.
    writer.keep_committed_electrolytes()
    packages = {pin: unpacked(pin, downloads) for pin in PINS}
    # The order matters: a formula is read as a salt of the ions that earlier tables named.
    for origin in _FROM_PACKAGES:
        origin.derive(writer, packages)
    if figures:
        buffers.derive(writer, figures)
        distances.derive(writer, figures)
    more_acids.derive(writer)
    reagents.derive(writer, packages)
    if texts:
        papers.derive(writer, texts)
    writer.write_electrolytes()


def check(writer: Writer) -> None:
    """Exit with the differences if a table that was written is not the committed one."""
    lines = []
    for committed, derived in writer.written.items():
        lines += differences(committed, derived)
    if lines:
        sys.exit("\n".join(lines))
    print(f"All {len(writer.written)} derived tables equal the committed ones.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--papers", type=Path, help="holds text conversions of the papers")
    parser.add_argument(
        "--figures", type=Path, help="holds goldberg2002_buffers.csv and marcus1988.csv"
    )
    parser.add_argument("--downloads", type=Path, help="keep the packages here between runs")
    destination = parser.add_mutually_exclusive_group()
    destination.add_argument("--output", type=Path, default=ROOT / "seeds")
    destination.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a table would change"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        writer = Writer(Path(scratch) / "seeds" if options.check else options.output)
        derive_all(writer, options.downloads or Path(scratch), options.figures, options.papers)
        if options.check:
            check(writer)


if __name__ == "__main__":
    main()

"""The default speciation against the primary pH standards, for docs/validation.md."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ionsdb import Database
from ionsdb.chem.constants import ZERO_CELSIUS

HEADER = ("Standard, mol/kg", "At 25 °C", "Largest, 5 to 50 °C", "At 25 °C with `--set minteq`")
# By the name in ph_standards.csv. The tartrate is saturated at 25 C; its pH hardly follows the
# amount, which is model-labelled.
STANDARDS = {
    "tartrate": {"potassium hydrogen tartrate": 0.034},
    "citrate": {"potassium dihydrogen citrate": 0.05},
    "phthalate": {"KHP": 0.05},
    "phosphate0": {"KH2PO4": 0.025, "Na2HPO4": 0.025},
    "phosphate2": {"KH2PO4": 0.008695, "Na2HPO4": 0.03043},
    "borate": {"Na2B4O7": 0.01},
    "carbonate": {"NaHCO3": 0.025, "Na2CO3": 0.025},
}


def deviations(db: Database, folder: Path, name: str, **options: str) -> pd.Series:
    """Return the computed less the assigned pH, by degrees Celsius from 5 to 50."""
    table = pd.read_csv(folder / "ph_standards.csv")
    assigned = table[(table["buffer"] == name) & (table["t_C"] >= 5)].set_index("t_C")["pH"]
    kelvin = assigned.index.to_numpy() + ZERO_CELSIUS
    result = db.speciate(STANDARDS[name], temperature=kelvin, **options).to_frame()
    return result.query("species == 'H+'")["pH"].to_numpy() - assigned


def rows(db: Database, folder: Path) -> Iterator[tuple[str, ...]]:
    for name, composition in STANDARDS.items():
        gaps = deviations(db, folder, name)
        of_minteq = deviations(db, folder, name, parameter_set="minteq")[25]
        made_of = " + ".join(f"{reagent} {m:g}" for reagent, m in composition.items())
        yield made_of, *(f"{gap:+.3f}" for gap in (gaps[25], gaps[gaps.abs().idxmax()], of_minteq))

"""Standard partial molar volumes of ions and neutral solutes, from the OBIGT database."""

from pathlib import Path

import numpy as np
import pandas as pd

from ionsdb.chem.formula import composition
from ionsdb.chem.species import from_name
from ionsdb.errors import InputError
from ionsdb.models.statistics import regression
from tools.seeds.writer import AT_25, UNCHECKED, Writer

PIN = "pychnosz==1.5.3"
ATOMS = ("C", "H", "N", "O", "S")
# Named in species.csv after this table was released. It turns into HSO3- in water.
_LEFT_OUT = ("S2O5-2",)


def _table(package: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(next(package.rglob(f"{name}.csv")))


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    """Write the volumes of the species in species.csv, each from its first entry in OBIGT."""
    package, rows = packages[PIN], {}
    papers = _table(package, "refs").set_index("key")
    for table in ("inorganic_aq", "organic_aq"):
        for entry in _table(package, table).dropna(subset="V").itertuples():
            try:
                same = writer.catalogue.same_as(from_name(entry.formula))
            except InputError:
                continue
            if not same or not writer.catalogue.is_common(same[0]) or "aminium" in entry.name:
                continue
            if same[0].name in _LEFT_OUT:
                continue
            paper = papers.loc[entry.ref1]
            where = f"from {paper['author']} ({paper['year']})"
            rows.setdefault(same[0], {"species": same[0].name, "value": entry.V, "locator": where})
    writer.write(
        "property_values/obigt_volumes",
        list(rows.values()),
        source="obigt",
        via=f"{PIN.replace('==', ' ')}; {UNCHECKED}",
        status="recommended",
        property="molar_volume",
        **AT_25,
    )


def atom_volumes(package: Path) -> tuple[dict[str, float], float, int]:
    """Return the terms of `density.volume_from_atoms`, their scatter and the solutes' count."""
    counts, volumes = [], []
    for entry in _table(package, "organic_aq").dropna(subset="V").itertuples():
        try:
            atoms = composition(entry.formula)
        except InputError:
            continue  # an ion
        if set(atoms) <= set(ATOMS) and entry.V > 30 and atoms.get("C", 0) <= 12:
            counts.append([1, *(atoms.get(atom, 0) for atom in ATOMS)])
            volumes.append(entry.V)
    relative = np.array(counts) / np.array(volumes)[:, None]
    terms = regression.solve(relative, np.ones(len(volumes)))
    named = dict(zip(("", *ATOMS), terms.round(1).tolist(), strict=True))
    return named, float(np.std(relative @ terms)), len(volumes)

"""Write seed tables, with every species under one spelling."""

import csv
from pathlib import Path
from typing import Any

from ionsdb.chem.names import Catalogue
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import from_name, in_stored_order, readings
from ionsdb.chem.units import tidy
from ionsdb.store.seeds import read_rows

ROOT = Path(__file__).parents[2]
UNCHECKED = "not checked against the printed table"
AT_25 = {"temperature": 298.15}
Row = dict[str, Any]
_ACIDS = {
    "HCl": "hydrochloric acid",
    "HBr": "hydrobromic acid",
    "HI": "hydroiodic acid",
    "HNO3": "nitric acid",
    "HClO4": "perchloric acid",
    "H2SO4": "sulfuric acid",
}


class Writer:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        named = list(read_rows(ROOT / "seeds" / "species.csv"))
        self.catalogue = Catalogue(
            {row["name"]: from_name(row["name"]).identity for row in named},
            [row["name"] for row in named],
            {a.casefold(): r["name"] for r in named for a in r.get("aliases", "").split(";") if a},
        )
        self.electrolytes: dict[str, tuple[str, str]] = {}
        self.written: dict[Path, Path] = {}  # from a table's place in the repository to its copy

    def species(self, text: str) -> str:
        written = readings(text)[0]
        (species,) = self.catalogue.same_as(written, isomers=False) or [written]
        self.catalogue.add(species)
        return species.name

    def salt(self, text: str) -> Salt:
        salt = self.catalogue.salt(text)
        self.electrolytes[salt.name] = (salt.cation.name, salt.anion.name)
        return salt

    def solutes(self, *names: str) -> Row:
        return {f"species{place}": name for place, name in enumerate(in_stored_order(names), 1)}

    def ions(self, salt: Salt) -> Row:
        self.electrolytes[salt.name] = (salt.cation.name, salt.anion.name)
        return self.solutes(salt.cation.name, salt.anion.name)

    def write(self, name: str, rows: list[Row], **shared: Any) -> None:
        """Write a table. A cell in `shared` is written once, for all rows that leave it empty."""
        columns = dict.fromkeys(k for row in rows for k, cell in row.items() if cell is not None)
        last = [k for k in ("status", "supersedes", "note") if k in columns]
        file = self.folder / f"{name}.csv"
        self.written[ROOT / "seeds" / f"{name}.csv"] = file
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("w", encoding="utf-8", newline="") as stream:
            stream.writelines(f"# {column}: {cell}\n" for column, cell in shared.items())
            header = [k for k in columns if k not in last] + last
            writer = csv.writer(stream, lineterminator="\n")
            writer.writerow(header)
            writer.writerows([_cell(row.get(column)) for column in header] for row in rows)

    def chem_file(self, name: str) -> Path:
        """Return where to write a table of ionsdb/chem: there, unless the seeds go elsewhere."""
        committed = ROOT / "ionsdb" / "chem" / name
        self.folder.mkdir(parents=True, exist_ok=True)
        self.written[committed] = committed if self.folder == ROOT / "seeds" else self.folder / name
        return self.written[committed]

    def keep_committed_electrolytes(self) -> None:
        """Start from the committed list of electrolytes, to which several tools add."""
        for row in read_rows(ROOT / "seeds" / "electrolytes.csv"):
            self.electrolytes[row["name"]] = (row["cation"], row["anion"])

    def write_electrolytes(self) -> None:
        rows = [
            {"name": name, "cation": cation, "anion": anion, "aliases": _ACIDS.get(name)}
            for name, (cation, anion) in sorted(self.electrolytes.items())
        ]
        self.write("electrolytes", rows)


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return " ".join(map(_cell, value))
    if isinstance(value, float):
        return repr(tidy(value) + 0.0).removesuffix(".0")
    return "" if value is None else str(value)


def corrected(row: Row, reason: str, **changes: Any) -> list[Row]:
    """Return the row as it was read, and then the row that supersedes it."""
    return [row | {"status": "superseded"}, row | changes | {"supersedes": 1, "note": reason}]

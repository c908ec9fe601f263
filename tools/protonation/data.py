"""Read jess_protonation.csv as molal pKa values of single steps."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ionsdb import Database
from ionsdb.queries.amounts import media
from ionsdb.queries.core.evidence import Evidence

SALTS = ("NaCl", "KCl")
# The ligands of JESS by family, each with its name here. The pairing is model-labelled.
LIGANDS = {
    "inorganic": {
        "CO3-2": "carbonic acid",
        "F-1": "hydrofluoric acid",
        "NH3": "ammonium",
        "OH-1": "water",
        "P2O7-4": "pyrophosphoric acid",
        "PO4-3": "phosphoric acid",
        "S-2": "hydrogen sulfide",
        "SO3-2": "sulfurous acid",
        "SO4-2": "sulfuric acid",
        "SiH2O4-2": "silicic acid",
    },
    "organic": {
        "12BisCOOMeThioMethan-2": "methylenedithiodiacetic acid",
        "13PrDiAm": "trimethylenediamine",
        "323Tet": "3,2,3-tetramine",
        "35DiNitrSal-2": "3,5-dinitrosalicylic acid",
        "Acetic-1": "acetic acid",
        "Bipy": "bipyridine",
        "BisTris": "bis-tris",
        "Bu1234TetrCOO-4": "butanetetracarboxylic acid",
        "Butanoic-1": "butyric acid",
        "DMSA-4": "dimercaptosuccinic acid",
        "Dien": "diethylenetriamine",
        "Ephedrine": "ephedrine",
        "EtDiAm": "ethylenediamine",
        "Formic-1": "formic acid",
        "HisOMe": "histidine methyl ester",
        "Histamine": "histamine",
        "Imidazole": "imidazole",
        "Malic-2": "malic acid",
        "Morpholine": "morpholine",
        "Oxalic-2": "oxalic acid",
        "Pyridine": "pyridine",
        "Salicylic-2": "salicylic acid",
        "Succinic-2": "succinic acid",
        "Tartaric-2": "tartaric acid",
        "ThioDiAcet-2": "thiodiacetic acid",
        "Tris": "tris",
        "oCresol-1": "o-cresol",
        "pCresol-1": "p-cresol",
    },
    "ampholyte": {
        "5ADP-3": "adenosine diphosphate",
        "5AMP-2": "adenosine monophosphate",
        "5ATP-4": "adenosine triphosphate",
        "Ala-1": "alanine",
        "Asn-1": "asparagine",
        "Asp-2": "aspartic acid",
        "Cys-2": "cysteine",
        "DiAmPropan-1": "diaminopropionic acid",
        "EDTA-4": "edta",
        "Gln-1": "glutamine",
        "Glu-2": "glutamic acid",
        "Gly-1": "glycine",
        "GlyAla-1": "glycylalanine",
        "GlyGly-1": "glycylglycine",
        "Met-1": "methionine",
        "Orn-1": "ornithine",
        "Pen-2": "penicillamine",
        "Risedronic-4": "risedronic acid",
        "Ser-1": "serine",
        "Thr-1": "threonine",
        "bAla-1": "b-alanine",
    },
}
_BY_LIGAND = {
    ligand: (name, family) for family, names in LIGANDS.items() for ligand, name in names.items()
}
_PRODUCT = re.compile(r"H\+1(?:\((\d)\))?_(.+?(-\d)?)")
_CONDITIONS = ["acid", "ref", "technique", "medium", "scale", "ionic_strength", "t_C"]


def _identify(reaction: str) -> dict[str, object]:
    """The acid that forms, its charge and the protons taken up. Empty for another reaction."""
    left, product = reaction.split(" = ")
    protons, ligand, charge = _PRODUCT.fullmatch(
        "H+1_OH-1" if product == "H2O" else product
    ).groups()
    if ligand not in _BY_LIGAND:
        return {}
    name, family = _BY_LIGAND[ligand]
    charge = int(charge or 0) + int(protons or 1)
    if name == "asparagine":
        charge -= 1  # JESS counts the amide's proton: its H+1_Asn-1 is the anion, with pKa 8.7
    taken = re.search(r"(\d)<H\+1>", left)
    return {
        "acid": name,
        "family": family,
        "charge": charge,
        "taken": int(taken[1]) if taken else 1,
    }


def _as_steps(table: pd.DataFrame) -> pd.DataFrame:
    """An overall constant less the one before it, where a paper gives both and not the step."""
    table = table.assign(start=table["charge"] - table["taken"])
    before = table.assign(charge=table["charge"] + 1).drop_duplicates(
        [*_CONDITIONS, "start", "charge"], keep=False
    )
    on = [*_CONDITIONS, "start", "charge"]
    derived = table[table["taken"] > 1].merge(before[[*on, "lgK"]], on=on, suffixes=("", "_before"))
    derived["lgK"] -= derived["lgK_before"]
    direct = table[table["taken"] == 1]
    given = set(direct[[*_CONDITIONS, "charge"]].itertuples(index=False))
    is_new = [row not in given for row in derived[[*_CONDITIONS, "charge"]].itertuples(index=False)]
    return pd.concat([direct, derived[is_new]], ignore_index=True)


def _to_molal(db: Database, table: pd.DataFrame) -> pd.DataFrame:

    table = table.assign(molality=table["ionic_strength"], pka=table["lgK"])
    molar = table[(table["scale"] == "mol/L") & (table["ionic_strength"] > 0)]
    for (salt, kelvin), rows in molar.groupby(["medium", "kelvin"]):
        solution = media.SaltSolution(salt, rows["ionic_strength"].to_numpy(), "molar")
        medium = db._run(media.salt_medium, solution, kelvin, Evidence())
        solutes = np.where(rows["acid"] == "water", 2, 1)
        table.loc[rows.index, "molality"] = medium.strength
        table.loc[rows.index, "pka"] += solutes * np.log10(medium.water)
    return table


def read(db: Database, folder: Path) -> pd.DataFrame:
    """Measurements at I = 0 and in the two salts, without the estimates and the rejected ones."""
    table = pd.read_csv(folder / "jess_protonation.csv").fillna({"ref": 0, "technique": ""})
    is_measured = (table["weight"] > 0) & ~table["technique"].str.startswith("E")
    is_wanted = (table["ionic_strength"] == 0) | table["medium"].isin(SALTS)
    is_protonation = table["reaction"].str.count(r"= \S+$") == 1
    table = table[is_measured & is_wanted & is_protonation].reset_index(drop=True)
    table = table.join(pd.DataFrame(list(map(_identify, table["reaction"])))).dropna(subset="acid")
    table = _as_steps(table.astype({"charge": int}))
    table.loc[table["ionic_strength"] == 0, "medium"] = "water"
    table = _to_molal(db, table.assign(kelvin=table["t_C"] + 273.15))
    kept = ["acid", "family", "charge", "medium", "molality", "kelvin", "pka", "weight", "ref"]
    return table[kept]


def is_enough(points: pd.DataFrame) -> bool:
    """Whether the points of a step in one salt make its curve a measured one."""
    return len(points) >= 3

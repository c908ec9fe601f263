"""Elements, solids and gases of the CRC Handbook, as rows of standard states."""

import csv
import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.elements import symbols_by_name
from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.names import Catalogue
from ionsdb.chem.species import from_name
from ionsdb.errors import IonsDBError
from ionsdb.store.seeds import read_rows
from tools.seeds.writer import ROOT, UNCHECKED, Row

PIN = "chemicals==1.5.2"
CONSTANT_CP_LIMIT = 423.15
_MOST_GAP = 5.7  # kJ/mol, between an ion's Gibbs energy in the two sets
_DIATOMIC = ("H", "N", "O", "F", "Cl", "Br", "I")
_LAST_IN_A_FORMULA = ["As", "C", "P", "N", "H", "Te", "Se", "S", "I", "Br", "Cl", "O", "F"]
_GASES = ("F2", "Cl2", "Br2", "I2", "H2O", "HBr", "HI", "O3", "NO2", "N2O4", "SO3", "H2Se", "PH3")
_GASES += ("AsH3", "ClO2", "Hg", "HCN", "PCl3", "PCl5", "NOCl", "COCl2", "SF6")
_LIQUIDS = ("Br2", "H2O2", "H2SO4", "HNO3", "N2H4", "CS2")
# The Handbook's N2O4 is 2 kJ/mol above JANAF's, and misses the known dissociation constant.
_FROM_JANAF = ("NO2", "N2O4")
_FORMULAS = {"Ozone": "O3", "Water": "H2O", "Hydrogen cyanide": "HCN", "Hydrogen peroxide": "H2O2"}
_FORMULAS |= {"Hydrogen selenide": "H2Se", "Bismuth oxide": "Bi2O3"}
_FORMULAS |= {"Sulfuric acid": "H2SO4", "Nitric acid": "HNO3", "Hydrazine": "N2H4"}
_FORMULAS |= {"Nitrosyl chloride": "NOCl", "Carbonyl chloride": "COCl2"}
_FORMULAS |= {"Calcium carbide": "CaC2", "Lithium oxide": "Li2O"}
_MINERALS = {"Hg2Cl2": "calomel", "Ca(OH)2": "portlandite", "Na2SO4": "thenardite"}
_MINERALS |= {"K2SO4": "arcanite", "BaCO3": "witherite", "NaHCO3": "nahcolite"}
_MINERALS |= {"PbO2": "plattnerite", "AgBr": "bromargyrite", "AgI": "iodargyrite"}


def _tsv(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def _hill_formulas(folder: Path) -> dict[str, str]:
    files = ("chemical identifiers pubchem large", "chemical identifiers pubchem small")
    files += ("chemical identifiers example user db", "Inorganic db")
    formulas = {}
    for name in files:
        for line in (folder / "Identifiers" / f"{name}.tsv").read_text("utf-8").splitlines():
            _, cas, formula, _ = line.split("\t", 3)
            formulas[cas] = formula
    return formulas


@cache
def _ions_by_name() -> Catalogue:
    named = list(read_rows(ROOT / "seeds" / "species.csv"))
    words = {
        word.casefold(): row["name"]
        for row in named
        for word in (row["common_name"], *row.get("aliases", "").split(";"))
        if word
    }
    identities = {row["name"]: from_name(row["name"]).identity for row in named}
    return Catalogue(identities, identities, words)


def _formula(name: str, hill: str) -> str | None:
    """Return the formula of an element, a salt of known ions or a binary compound, or None."""
    if name in _FORMULAS:
        return _FORMULAS[name]
    if symbol := symbols_by_name().get(name.lower()):
        return symbol + ("2" if symbol in _DIATOMIC else "")
    try:
        return _ions_by_name().salt(name).name
    except IonsDBError:
        if not is_formula(hill) or len(atoms := composition(hill)) != 2:
            return None
    place = {atom: number for number, atom in enumerate(_LAST_IN_A_FORMULA)}
    ordered = sorted(atoms, key=lambda atom: place.get(atom, -1))
    if ordered == ["C", "H"]:
        return None
    return "".join(atom if atoms[atom] == 1 else f"{atom}{atoms[atom]:g}" for atom in ordered)


def _heat_capacity(cp: float | None, shomate: list[list[float]] | None, melts: float) -> Row:
    """Return Shomate's terms where they agree with the Handbook at 25 C, or else a constant."""
    if shomate:
        t_min, t_max, a, b, c, d, e = shomate[0]
        at_25 = a + b * T_REFERENCE + c * T_REFERENCE**2 + d * T_REFERENCE**3 + e / T_REFERENCE**2
        if t_min < 510 and (abs(at_25 / cp - 1) < 0.04 if cp else t_min < 300):
            terms = [float(f"{term:.8g}") for term in (a, b, e, 0, c, d)]
            return {"heat_terms": terms, "t_max": min(t_max, melts), "second_source": "webbook"}
    if cp:
        limit = min(CONSTANT_CP_LIMIT, melts)
        return {"heat_terms": [cp, 0, 0, 0, 0, 0], "t_max": limit, "note": "Cp is held constant."}
    return {}


def _disputed_elements(obigt: list[Row]) -> set[str]:
    """Return the elements with a simple ion whose Gibbs energy the CRC and OBIGT dispute.

    A salt of such an element is consistent only with its own source.
    """
    ours = {(row["formula"], row["charge"]): row["gibbs"] for row in obigt if row["charge"]}
    disputed = set()
    for row in read_rows(ROOT / "seeds" / "property_values" / "crc_formation.csv"):
        ion = from_name(row["species"])
        gibbs = ours.get((ion.formula, ion.charge))
        is_simple = ion.formula in symbols_by_name().values()
        is_comparable = is_simple and gibbs is not None and row["property"] == "formation_gibbs"
        if is_comparable and abs(gibbs - float(row["value"])) > _MOST_GAP:
            disputed.add(ion.formula)
    return disputed


def rows(packages: dict[str, Path], obigt: list[Row]) -> Iterator[Row]:
    folder = packages[PIN] / "chemicals"
    hill, disputed = _hill_formulas(folder), _disputed_elements(obigt)
    heat = folder / "Heat Capacity"
    shomate = json.loads((heat / "webbook_shomate_coefficients.json").read_text("utf-8"))
    physical = _tsv(folder / "Misc" / "Physical Constants of Inorganic Compounds.csv")
    constants = {row["CAS"]: row for row in physical}
    solids = _tsv(folder / "Density" / "CRC Solid Inorganic Constant Densities.tsv")
    volumes = {row["CAS"]: round(float(row["Vm"]) * 1e6, 2) for row in solids}
    janaf = {row["CAS"]: row for row in _tsv(folder / "Reactions" / "JANAF_1998.tsv")}
    for entry in _tsv(heat / "CRC Standard Thermodynamic Properties of Chemical Substances.tsv"):
        cas, name = entry["CAS"], re.sub(r" [(\[].*", "", entry["Chemical"])
        if "atomic" in entry["Chemical"] or not any(entry[f"S0{phase}"] for phase in "slg"):
            continue
        if not (formula := _formula(name, hill.get(cas, ""))):
            continue
        source, table = ("janaf", janaf[cas]) if formula in _FROM_JANAF else ("crc", entry)
        for place, phase in enumerate("slg"):
            enthalpy, gibbs, entropy, cp = (table.get(n + phase) for n in ("Hf", "Gf", "S0", "Cp"))
            gibbs = "0" if enthalpy == "0" else gibbs
            is_wanted = formula in {"s": [formula], "l": _LIQUIDS, "g": _GASES}[phase]
            if not (is_wanted and enthalpy and gibbs and entropy):
                continue
            limit = constants.get(cas, {}).get({"s": "Tm", "l": "Tb"}.get(phase, ""))
            names = [name[0].lower() + name[1:]]
            if phase == "s" and formula in _MINERALS:
                names.append(_MINERALS[formula])
            if "diamond" in entry["Chemical"]:
                names = ["diamond"]
            atoms = composition(formula)
            yield {
                "formula": formula,
                "charge": 0,
                "phase": phase,
                "names": ["steam"] if formula == "H2O" else names,
                "gibbs": float(gibbs) / 1000,
                "enthalpy": float(enthalpy) / 1000,
                "entropy": float(entropy),
                "heat_capacity": float(cp) if cp else None,
                "volume": {"s": volumes.get(cas), "g": 0.0}.get(phase),
                "source": source,
                "locator": entry["Chemical"],
                "via": f"{PIN.replace('==', ' ')}; {UNCHECKED}",
                "set_name": "formation" if len(atoms) > 1 and disputed & set(atoms) else None,
            } | _heat_capacity(
                float(cp) if cp else None,
                shomate.get(cas, [None] * 3)[place],
                float(limit or "inf"),
            )

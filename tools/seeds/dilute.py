"""The set `dilute`: what the default for dilute solutions adds to minteq or replaces in it."""

from itertools import pairwise
from pathlib import Path

from ionsdb.chem.reactions import parse_reaction
from ionsdb.chem.species import PROTON, WATER
from ionsdb.formats.phreeqc.reader import read_bundle
from ionsdb.records import Constant
from ionsdb.store.seeds import read_rows
from tools.seeds.writer import AT_25, ROOT, Row, Writer

_COLUMNS = ("kind", "defines", "reaction", "log_k", "enthalpy", "analytic")
_OXALATES = "Ca(Ox) Ca(Ox)2-2 Mg(Ox) Mg(Ox)2-2 Sr(Ox) Sr(Ox)2-2 Fe(Ox) Fe(Ox)2-2 Fe(Ox)3-4 "
_OXALATES += "Fe(Ox)+ Fe(Ox)2- Fe(Ox)3-3 Fe(HOx)+2 Al(Ox)+ Al(Ox)2- Al(Ox)3-3 Al(HOx)+2 "
_OXALATES += "Ni(Ox) Ni(Ox)2-2 Pb(Ox) Pb(Ox)2-2"
_THIOSULFATES = "Ag(S2O3)- Ag(S2O3)2-3 Ca(S2O3) Mg(S2O3) Sr(S2O3) Cd(S2O3) Mn(S2O3) Ni(S2O3)"
# The minerals that sit.dat writes with Ox, each with its name there and its water.
_CALCIUM_OXALATES = {"Whewellite": ("Ca(Ox):H2O(s)", ""), "Weddellite": ("Ca(Ox):2H2O(s)", "2")}
_EDTA = ("H(Edta)-3", "H2(Edta)-2", "H3(Edta)-", "H4(Edta)", "H5(Edta)+")
# By source and file, the species and phases that are taken from it.
_TAKEN = {
    ("wateq4f", "wateq4f.dat"): "OH- HCO3- HSO4- CaCO3 CaHCO3+ MgCO3 MgHCO3+ SrCO3 SrHCO3+ BaCO3 "
    "BaHCO3+ CaSO4 MgSO4 NaSO4- KSO4- NaHPO4- KHPO4- Calcite Aragonite Dolomite Gypsum Anhydrite "
    "Barite Celestite Fluorite Quartz Chalcedony",
    ("llnl", "llnl.dat"): "HClO HN3 Cu(NH3)2+2 Cu(NH3)3+2 Ni(NH3)6+2 "
    "Zn(NH3)+2 Zn(NH3)2+2 Zn(NH3)3+2 Zn(NH3)4+2 Al2(OH)2+4 Al3(OH)4+5",
    ("usgs-pitzer", "pitzer.dat"): "B3O3(OH)4-",
    ("thermoddem", "PHREEQC_ThermoddemV1.10_15Dec2020.dat"): "Cu(NH3)4+2",
    ("thermochimie", "sit.dat"): "Cd(NH3)+2 Cd(NH3)2+2 Cd(NH3)3+2 Cd(NH3)4+2 Ni(NH3)3+2 "
    f"Ni(NH3)4+2 {_OXALATES} {_THIOSULFATES} Bassanite",
}
_AMMONIUM = {"log_k": -9.244, "enthalpy": 52.0}  # NH4+ = NH3 + H+ in minteq
_MISSIGNED = {
    "AgNH3+": "Ag+ + NH3 = AgNH3+",
    "Ag(NH3)2+": "Ag+ + 2 NH3 = Ag(NH3)2+",
    "CuNH3+2": "Cu+2 + NH3 = CuNH3+2",
    "NiNH3+2": "Ni+2 + NH3 = NiNH3+2",
    "Co(NH3)+2": "Co+2 + NH3 = Co(NH3)+2",
}
_SIGN_NOTE = (
    "minteq writes this from NH4+, and counts the enthalpy of NH4+ = NH3 + H+ with the wrong sign."
)


def _row(constant: Constant) -> Row:
    row = {name: getattr(constant, name) for name in _COLUMNS}
    row["enthalpy"] = constant.enthalpy or None  # these files write 0 where none is known
    return row


def _taken(writer: Writer, file: Path, names: str) -> list[Row]:
    constants = list(read_bundle(file.read_text("latin-1"), writer.catalogue).of_type(Constant))
    by_name = {constant.defines: constant for constant in constants}
    by_name |= {c.defines: c for c in constants if c.kind == "aqueous"}
    return [_row(by_name.get(name) or by_name[writer.species(name)]) for name in names.split()]


def _carbonic_acid(writer: Writer, file: Path) -> list[Row]:
    """Return the two reactions of CO2 in wateq4f.dat, rewritten for minteq's H2CO3."""
    acid, gas = _taken(writer, file, "CO2 CO2(g)")
    assert dict(parse_reaction(acid["reaction"]).terms).keys() >= {PROTON, WATER}
    assert gas["reaction"] == "CO2(g) = CO2"
    written = acid["reaction"].partition(" = ")[0]
    return [
        acid | {"defines": "H2CO3", "reaction": f"{written} = H2CO3"},
        gas | {"reaction": "CO2(g) + H2O = H2CO3"},
    ]


def _ammines_of_minteq() -> list[Row]:
    rows = []
    for row in read_rows(ROOT / "seeds" / "constants" / "minteq.csv"):
        if reaction := _MISSIGNED.get(row["defines"]):
            count = dict(parse_reaction(row["reaction"]).terms)[PROTON]
            rows.append(
                {"kind": "aqueous", "defines": row["defines"], "reaction": reaction}
                | {"log_k": round(float(row["log_k"]) - count * _AMMONIUM["log_k"], 3)}
                | {"enthalpy": float(row["enthalpy"]) + count * _AMMONIUM["enthalpy"]}
                | {"source": "minteq", "locator": "minteq.v4.dat", "note": _SIGN_NOTE}
            )
    return rows


def _of_minteq() -> dict[str, dict[str, str]]:
    rows = read_rows(ROOT / "seeds" / "constants" / "minteq.csv")
    return {row["defines"]: row for row in rows if row["kind"] == "aqueous"}


def _steps_of_edta() -> list[Row]:
    """Return EDTA's protonation as single steps, so that one can be corrected by itself."""
    minteq, rows = _of_minteq(), []
    for base, acid in pairwise(_EDTA):
        row: Row = {"kind": "aqueous", "defines": acid, "reaction": f"H+ + {base} = {acid}"}
        for name in ("log_k", "enthalpy"):
            row[name] = round(float(minteq[acid][name]) - float(minteq[base][name]), 4)
        rows.append(row | {"source": "minteq", "locator": "minteq.v4.dat"})
    fits = read_rows(ROOT / "seeds" / "parameters" / "jess.csv")
    wanted = {"name": "pka0", "substance": "edta", "charge": "-2"}
    fit = next(row for row in fits if wanted.items() <= row.items())
    note = (
        f"minteq has {rows[0]['log_k']:g}, which the measurements contradict. Its enthalpy is kept."
    )
    kept = ("source", "via", "locator", "method", "uncertainty", "uncertainty_kind")
    rows[0] |= {name: fit[name] for name in kept} | {"log_k": float(fit["value"]), "note": note}
    return rows


def _calcium_oxalates(writer: Writer, file: Path) -> list[Row]:
    taken = _taken(writer, file, " ".join(name for name, _ in _CALCIUM_OXALATES.values()))
    return [
        row
        | {"defines": mineral}
        | {"reaction": f"CaC2O4:{water}H2O(s) = Ca+2 + C2O4-2 + {f'{water} H2O'.strip()}"}
        for row, (mineral, (_, water)) in zip(taken, _CALCIUM_OXALATES.items(), strict=True)
    ]


def _with_enthalpy_of_minteq(trimer: Row) -> Row:
    return trimer | {
        "enthalpy": float(_of_minteq()["H8(BO3)3-"]["enthalpy"]),
        "note": "The enthalpy is that of minteq, which writes this trimer as H8(BO3)3-.",
    }


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    folder = packages["phreeqc==1.1.1"] / "phreeqc" / "databases"
    rows = []
    for (source, file), names in _TAKEN.items():
        taken = _taken(writer, folder / file, names)
        if source == "wateq4f":
            taken += _carbonic_acid(writer, folder / file)
        elif source == "thermochimie":
            taken += _calcium_oxalates(writer, folder / file)
        elif source == "usgs-pitzer":
            taken = list(map(_with_enthalpy_of_minteq, taken))
        rows += [row | {"source": source, "locator": file} for row in taken]
    shared = {"set_name": "dilute", "via": "phreeqc 1.1.1", "status": "recommended"}
    rows += _ammines_of_minteq() + _steps_of_edta()
    writer.write("constants/dilute", rows, **shared, **AT_25)

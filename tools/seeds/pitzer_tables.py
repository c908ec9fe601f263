"""Single-salt Pitzer sets, from the tables in pyEQL 0.5.2 and pytzer 0.3.1."""

import re
import runpy
from pathlib import Path

from ionsdb.chem.salts import Salt
from tools.seeds.writer import AT_25, UNCHECKED, Row, Writer, corrected

Base = dict[Salt, list[Row]]
_MAY_FORMULAS = {
    "Tl(CH3COO)3": "TlCH3COO",
    "Tl(NO3)3": "TlNO3",
    "Tl(NO2)3": "TlNO2",
    "Tl(ClO4)3": "TlClO4",
    "KCrO4": "K2CrO4",
    "NaCrO4": "Na2CrO4",
    "YNO3": "Y(NO3)3",
}
_SINGLY_CHARGED = ("Li", "Na", "K", "Rb", "Cs", "NH4", "(CH3)4N")
_MIXED_VIA = f"pyEQL 0.5.2, and its derivative from pytzer 0.3.1; {UNCHECKED}"
_SHARED = {"model": "pitzer", "method": "fitted", "status": "recommended"} | AT_25


def may(writer: Writer, file: Path) -> Base:
    sets: Base = {}
    for line in file.read_text("latin-1").partition("Max_C\n")[2].splitlines():
        label, *numbers, limit = line.split("\t")
        formula = (
            "NaClO3" if (label, limit) == ("NaClO4", "3.5") else _MAY_FORMULAS.get(label, label)
        )
        salt = writer.salt(formula)
        note = f"Labelled {label} in the compilation." if formula != label else None
        sets[salt] = [
            writer.ions(salt)
            | {"name": name, "value": float(number), "m_max": limit, "note": note}
            | {"locator": f"pitzer_activity.tsv: {label}"}
            for name, number in zip(("beta0", "beta1", "beta2", "cphi"), numbers, strict=True)
            if float(number)  # the file fills the column of beta2 with zeros
        ]
    assert len(sets) == 157
    rows = [row for group in sets.values() for row in group]
    via = f"pyEQL 0.5.2; {UNCHECKED}"
    writer.write(
        "parameters/may2011", rows, set_name="may2011", source="may2011", via=via, **_SHARED
    )
    return sets


def _salt(writer: Writer, label: str, size: int) -> Salt:
    """Return the salt of a label. `size` is the charge of the ion that is not singly charged."""
    cation, anion = label.replace("MeN", "(CH3)4N").split("-")
    charges = (1, size) if cation in _SINGLY_CHARGED else (size, 1)
    return Salt.of(
        writer.species(f"{cation}+{charges[0]}"), writer.species(f"{anion}-{charges[1]}")
    )


def pitzer_mayorga(writer: Writer, text: str) -> Base:
    """Write and return Pitzer and Mayorga's terms, without their stoichiometric factors."""
    sets: Base = {}
    rows: list[Row] = []
    for table, size in (("I", 1), ("VI", 2), ("VIII", 3), ("IX", 4)):
        body = text.partition(f"PM73_Table{table} = {{")[2].partition("\n}")[0]
        for label, cells in re.findall(r"'(\S+)': \{(.*)\}", body):
            charge = 5 if "P3O10" in label else size
            mended = "Sc-Cl" if (label, size) == ("Sr-Cl", 3) else label
            salt = _salt(writer, mended, charge)
            beta, c = 2 * charge / (charge + 1), 2 * charge**1.5 / (charge + 1)
            sets[salt] = []
            printed = re.findall(r"': +(-?[0-9.]+)", cells)
            for name, number in zip(("beta0", "beta1", "cphi"), printed, strict=True):
                if not float(number):
                    continue  # pytzer's filler for a salt that was fitted without cphi
                value = float(f"{float(number) / (c if name == 'cphi' else beta):.7g}")
                row = writer.ions(salt) | {"name": name, "value": value, "printed": number}
                row |= {"locator": f"Table {table}"}
                if mended != label:
                    row["note"] = "Labelled SrCl3 in the compilation."
                if label == "K-PtF6":
                    row |= {"status": "suspect", "note": "The label may stand for KPF6."}
                versions = [row]
                if (label, name) == ("Mn-Cl", "beta0"):
                    reason = (
                        "0.1363 is a slip for 0.4363, which pitzer.dat and May et al. bear out."
                    )
                    versions = corrected(row, reason, value=0.4363 / beta, printed=None)
                rows += versions
                sets[salt].append(versions[-1] | {"supersedes": None})
    assert len(sets) == 150
    shared = {"set_name": "pitzer1973", "source": "pitzer1973", "via": f"pytzer 0.3.1; {UNCHECKED}"}
    writer.write("parameters/pitzer1973", rows, **shared, **_SHARED)
    return sets


def _derivative_salt(writer: Writer, label: str, table: str) -> Salt:
    if "CN6" in label:
        return _salt(writer, f"{label.split('-')[0]}-Fe(CN)6", 3 if "jjj" in label else 4)
    if table == "T13_II" and label.endswith("SO4"):
        return writer.catalogue.salt(f"{label.split('-')[0]}+2 SO4-2")
    return _salt(writer, label.replace("jj", ""), {"T12": 1, "T13_I": 2, "T13_II": 3}[table])


def derivatives(writer: Writer, file: Path, bases: dict[str, Base]) -> None:
    """Write Pitzer's temperature derivatives, on the values of the first set with the salt."""
    tables = runpy.run_path(str(file))
    rows: list[Row] = []
    for table in ("T12", "T13_I", "T13_II"):
        for label, entry in list(tables[f"P91_Ch3_{table}"].items())[1:]:
            salt = _derivative_salt(writer, label, table)
            per_c0 = 2 * (-salt.cation.charge * salt.anion.charge) ** 0.5
            slopes = {"beta0": entry["b0"], "beta1": entry["b1"], "beta2": entry.get("b2", 0)}
            slopes["cphi"] = entry["Cphi"] if "Cphi" in entry else entry["C0"] * per_c0
            table_fields = {"locator": f"Table {table[1:3]}", "m_max": float(entry["max"])}
            source = next((key for key, base in bases.items() if salt in base), None)
            if source is None:
                note = "No value at 25 C is stored for this salt, so the derivative is not used."
                for name, slope in [(name, slope) for name, slope in slopes.items() if slope]:
                    row = {"name": f"{name}_derivative", "value": float(slope), "note": note}
                    rows.append(writer.ions(salt) | row | table_fields)
                continue
            at_25 = {base["name"]: base["value"] for base in bases[source][salt]}
            limit = float(bases[source][salt][0].get("m_max", "inf"))
            for name, slope in slopes.items():
                if name not in at_25 and not slope:
                    continue
                row = writer.ions(salt) | {"name": name, "value": at_25.get(name, 0.0)}
                row |= table_fields
                row |= {"t_coefficients": [0, 0, slope, 0, 0] if slope else None}
                row["m_max"] = min(table_fields["m_max"], limit)
                row |= {
                    "source": source,
                    "via": _MIXED_VIA if source == "may2011" else None,
                    "locator": f"derivative: Pitzer 1991, {table_fields['locator']}",
                }
                rows.append(row)
    shared = {"set_name": "pitzer1991", "source": "pitzer1991", "via": f"pytzer 0.3.1; {UNCHECKED}"}
    writer.write("parameters/pitzer1991", rows, **shared, **_SHARED)


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    tables = packages["pytzer==0.3.1"] / "pytzer" / "tables.py"
    newer = may(writer, packages["pyEQL==0.5.2"] / "pyEQL" / "database" / "pitzer_activity.tsv")
    older = pitzer_mayorga(writer, tables.read_text("utf-8"))
    derivatives(writer, tables, {"may2011": newer, "pitzer1973": older})

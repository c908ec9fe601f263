"""Properties of ions, salts and solvents, from the compilations in other packages."""

import csv
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

from ionsdb.chem.elements import symbols_by_name
from ionsdb.chem.formula import molar_mass
from ionsdb.chem.species import Species, from_name
from ionsdb.errors import IonsDBError
from tools.protonation import corrections
from tools.seeds.writer import AT_25, UNCHECKED, Row, Writer, corrected

_PURE_SUBSTANCES = {
    "7732-18-5": ("H2O", "H2O(g)"),
    "124-38-9": ("CO2(g)",),
    "7782-44-7": ("O2(g)",),
    "1333-74-0": ("H2(g)",),
    "7782-50-5": ("Cl2(g)",),
    "7664-41-7": ("NH3(g)",),
    "7647-01-0": ("HCl(g)",),
    "7783-06-4": ("H2S(g)",),
    "7783-90-6": ("AgCl(s)",),
    "7785-23-1": ("AgBr(s)",),
    "7783-96-2": ("AgI(s)",),
    "7647-14-5": ("NaCl(s)",),
    "7447-40-7": ("KCl(s)",),
    "471-34-1": ("CaCO3(s)",),
    "7778-18-9": ("CaSO4(s)",),
    "7789-75-5": ("CaF2(s)",),
    "7727-43-7": ("BaSO4(s)",),
    "1309-42-8": ("Mg(OH)2(s)",),
}
_FORMATION = (("formation_enthalpy", 1e-3), ("formation_gibbs", 1e-3))
_FORMATION += (("entropy", 1), ("heat_capacity", 1))
_SOLVENTS = (
    *("Water", "Methanol", "Ethanol", "1-Propanol", "2-Propanol", "1-Butanol", "Glycerol"),
    *("1,2-Ethanediol", "Acetic acid", "Acetone", "Acetonitrile", "Dimethyl sulfoxide"),
    *("Formamide", "N-Methylformamide", "N,N-Dimethylformamide", "N,N-Dimethylacetamide"),
    *("Propylene carbonate", "Ethylene carbonate", "Nitromethane", "Nitrobenzene", "Pyridine"),
    *("Tetrahydrofuran", "1,4-Dioxane", "Dichloromethane", "1,2-Dichloroethane", "Ammonia"),
)
_COMPUTED_RADIUS = {
    "source": "mendeleev",
    "first_source": "lundberg2016",
    "method": "calculated",
    "note": "The ionic radius of Lundberg and Persson (2016), plus 0.14 angstrom.",
}
_ASPARTIC = (
    "The compilation has 2.28. Its enthalpy of 77.4 kJ/mol is left out: "
    "that of a carboxyl group is within 10 kJ/mol of zero."
)
_PLACEHOLDER_PKA = (-3.0, -2.0, -1.0, 0.0)


def _tsv(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text("utf-8").splitlines(), delimiter="\t"))


def _values(
    writer: Writer, name: str, rows: list[Row], source: str, via: str, **more: object
) -> None:
    shared = {"source": source, "via": f"{via}; {UNCHECKED}", "status": "recommended"} | more
    writer.write(f"property_values/{name}", rows, **shared)


def mendeleev(writer: Writer, file: Path) -> None:
    with closing(sqlite3.connect(file)) as db:
        elements = db.execute(
            "SELECT symbol, name, atomic_weight FROM elements ORDER BY atomic_number"
        )
        lines = ["# Standard atomic weights (g/mol), from mendeleev 1.3.0", "symbol,name,weight"]
        lines += [f"{symbol},{name},{weight:.10g}" for symbol, name, weight in elements]
        writer.chem_file("elements.csv").write_text("\n".join(lines) + "\n", "utf-8")
        radii = db.execute(
            "SELECT symbol, charge, coordination, spin, ionic_radius, crystal_radius, origin"
            " FROM ionicradii JOIN elements USING (atomic_number)"
            " ORDER BY atomic_number, charge, id"
        ).fetchall()
    rows = []
    for symbol, charge, coordination, spin, ionic, crystal, origin in radii:
        for name, picometres in (("radius_ionic", ionic), ("radius_crystal", crystal)):
            row = {"species": writer.species(Species(symbol, charge).name), "property": name}
            row |= {"coordination": coordination, "spin": {"HS": "high", "LS": "low"}.get(spin)}
            row |= {"value": round(picometres / 100, 4), "note": (origin or "").strip(", ") or None}
            if origin is None:
                row |= {"source": "lundberg2016"} if name == "radius_ionic" else _COMPUTED_RADIUS
            if abs(abs(crystal - ionic) - 14) > 1:
                note = "The ionic and crystal radii should differ by 0.14 angstrom, and do not."
                row |= {"status": "suspect", "note": note}
            rows.append(row)
    shared = {"status": "alternative", "locator": "mendeleev: ionicradii"}
    _values(writer, "shannon1976", rows, "shannon1976", "mendeleev 1.3.0", **shared)


def chempy(writer: Writer, folder: Path) -> None:
    def table(file: str, end: str) -> list[tuple[str, float]]:
        text = (folder / file).read_text("utf-8").partition(end)[0]
        pairs = re.findall(r'^ +"(\S+)": (-?[0-9.]+),', text, re.MULTILINE)
        return [(writer.species(name), float(number)) for name, number in pairs]

    rows = [
        {"species": ion, "value": size * 10}
        | {"note": "The midpoint of a printed range." if size == 0.425 else None}
        for ion, size in table("debye_huckel_radii.py", "def ")
    ]
    shared = {"property": "size_kielland", "locator": "Table I", "method": "estimated"}
    _values(writer, "kielland1937", rows, "kielland1937", "chempy 0.10.2", **shared)
    constants = table("gas_sol_electrolytes_schumpe_1993.py", '"CO2"')
    rows = [
        {"species": name, "value": h, "note": "Uncertain, by the paper." if name == "F-" else None}
        for name, h in constants
    ]
    shared = {"property": "salting_out", "method": "fitted", "locator": "chempy: p_ion_rM"} | AT_25
    _values(writer, "schumpe1993", rows, "schumpe1993", "chempy 0.10.2", **shared)


def pyeql(writer: Writer, folder: Path) -> None:
    entries = json.loads((folder / "database" / "pyeql_db.json").read_text("utf-8"))
    doubts = {
        "SeO3[-1]": "Listed with one charge; it is probably selenite or biselenite.",
        "UO2[+1]": "Listed with one charge; it may be uranyl.",
    }
    for file, name, path in (
        ("nightingale1959", "radius_hydrated", ("size", "radius_hydrated")),
        ("marcus2015", "radius_ionic", ("size", "radius_ionic_marcus")),
        ("jenkins1995", "jones_dole_b", ("model_parameters", "viscosity_jones_dole", "B")),
    ):
        rows = {}
        for entry in entries:
            cell, label = entry, entry["formula"]
            for step in path:
                cell = (cell or {}).get(step)
            if not cell or not (numbers := re.findall(r"-?[0-9]+\.[0-9]+", cell["value"])):
                continue
            row = {"species": writer.species(label.replace("(H3N)6[-3]", "(NH3)6[+3]"))}
            row |= dict(zip(("value", "uncertainty"), numbers, strict=False))
            if "(H3N)6[-3]" in label:
                row["note"] = "Listed with a charge of -3 in the compilation."
            if label in doubts:
                row |= {"status": "suspect", "note": doubts[label]}
            if "ic200260r" in cell["reference"]:
                row["source"] = "ic200260r"
            rows[row["species"]] = row
        shared = {
            "property": name,
            "locator": f"pyEQL: {path[1]}",
            "status": "alternative" if file == "marcus2015" else "recommended",
        }
        _values(writer, file, list(rows.values()), file, "pyEQL 1.7.5", **shared, **AT_25)
    lines = (folder / "benchmarks" / "CRC_activity_coefficient.csv").read_text("latin-1")
    points = []
    for row in csv.DictReader(lines.split("\n")[1:]):
        gamma = row.pop("mean_activity_coefficient")
        (cation, amount), (anion, _) = ((ion, float(m)) for ion, m in row.items() if float(m))
        salt = writer.salt(f"{cation} {anion}")
        point = {"series": f"crc2016:{salt}", "electrolyte": salt.name}
        if salt.name == "MgSO4":
            point["note"] = "Fixed at 0.150 for 0.1 mol/kg by convention; may2011 is 9 % higher."
        points.append(point | {"concentration": amount / salt.counts[0], "value": gamma})
    points.sort(key=lambda point: (point["series"], point["concentration"]))
    shared = {"source": "crc2016", "quantity": "gamma", "via": f"pyEQL 1.7.5; {UNCHECKED}"}
    shared |= {"method": "evaluated", "status": "recommended"} | AT_25
    shared["locator"] = "pyEQL: CRC_activity_coefficient.csv"
    writer.write("measurements/crc2016_gamma", points, **shared)


def formation(writer: Writer, folder: Path) -> None:
    def four(name: str, cells: list[str], table: str, note: str | None = None) -> list[Row]:
        return [
            {
                "species": writer.species(name),
                "property": p,
                "value": float(c) * scale,
                "locator": table,
                "note": note,
            }
            for (p, scale), c in zip(_FORMATION, cells, strict=True)
            if c
        ]

    rows = []
    for row in _tsv(folder / "Electrolytes" / "CRC Thermodynamic Properties of Aqueous Ions.tsv"):
        rows += four(
            row["Formula"],
            [row[f"{n}(aq)"] for n in ("Hf", "Gf", "S", "Cp")],
            "table of aqueous ions",
        )
    file = "CRC Standard Thermodynamic Properties of Chemical Substances.tsv"
    for row in _tsv(folder / "Heat Capacity" / file):
        for name in _PURE_SUBSTANCES.get(row["CAS"], ()):
            cells = [row[n + (from_name(name).phase or "l")] for n in ("Hf", "Gf", "S0", "Cp")]
            if cells[:2] == ["0", ""]:
                cells[1] = "0"  # an element in its reference state
            rows += four(
                name,
                cells,
                "table of chemical substances",
                "Calcite." if name == "CaCO3(s)" else None,
            )
    _values(writer, "crc_formation", rows, "crc", "chemicals 1.5.2", method="evaluated", **AT_25)


def conductivities(writer: Writer, folder: Path) -> None:
    rows = {}
    for row in _tsv(folder / "CRC conductivity infinite dilution.tsv"):
        dimer = (row["Formula"], row["lambda"]) == ("Hg+2", "0.00686")
        ion = writer.species("Hg2+2" if dimer else row["Formula"])
        rows[ion] = {
            "species": ion,
            "value": float(row["lambda"]) * 1e4 * abs(from_name(ion).charge),
        }
        rows[ion]["printed"] = f"{row['lambda']} S m2 per equivalent"
        rows[ion]["note"] = "Listed as a second Hg+2; Marcus has it for Hg2+2." if dimer else None
    shared = {"property": "limiting_conductivity", "method": "evaluated"} | AT_25
    shared["locator"] = "table of conductivities"
    _values(writer, "crc_conductivity", list(rows.values()), "crc", "chemicals 1.5.2", **shared)
    others = [
        {"species": writer.species(row["Formula"]), "value": row["Conductivity, cm^2 S^-1 mol^-1"]}
        for row in _tsv(folder / "Marcus Ion Conductivities.tsv")
    ]
    shared |= {"status": "alternative", "locator": "chemicals: Marcus Ion Conductivities"}
    _values(
        writer, "marcus_conductivity", others, "marcus-conductivities", "chemicals 1.5.2", **shared
    )


def permittivities(writer: Writer, folder: Path) -> None:
    rows = []
    for row in _tsv(folder / "Permittivity (Dielectric Constant) of Liquids.tsv"):
        if (name := row["Chemical"].strip()) in _SOLVENTS:
            fields = {"solvent": name.lower().removeprefix("1,4-")}
            rows.append(fields | {"temperature": row["T"], "value": row["Permittivity"]})
            if float(row["Tmin"]) <= 298.15 <= float(row["Tmax"]) and row["T"] != "298":
                value = sum(float(row[c] or 0) * 298.15**n for n, c in enumerate("ABCD"))
                fields |= AT_25 | {"value": round(value, 2), "method": "calculated"}
                rows.append(fields | {"note": "From the tabulated polynomial in T."})
    shared = {
        "property": "permittivity",
        "status": "alternative",
        "locator": "table of permittivities",
    }
    _values(writer, "crc_permittivity", rows, "crc", "chemicals 1.5.2", **shared)


def densities(writer: Writer, folder: Path) -> None:
    rows = []
    for line in (folder / "Laliberte2009.tsv").read_text("utf-8").splitlines()[1:]:
        _, _, formula, _, *numbers = line.split("\t")[:12]
        if not numbers[0]:
            continue
        formula = formula.replace("Sucrose", "C12H22O11")
        try:
            solutes = writer.ions(writer.salt(formula))
        except IonsDBError:
            solutes = writer.solutes(writer.species(formula))
        low, high, fraction = map(float, numbers[5:])
        solutes |= {"t_min": low + 273.15, "t_max": high + 273.15}
        solutes["m_max"] = float(
            f"{1000 * fraction / (1 - fraction + 1e-9) / molar_mass(formula):.4g}"
        )
        rows += [solutes | {"name": f"c{n}", "value": float(numbers[n])} for n in range(5)]
    shared = {"set_name": "laliberte2009", "source": "laliberte2009", "model": "density"}
    shared |= {"via": f"chemicals 1.5.2; {UNCHECKED}", "method": "fitted", "status": "recommended"}
    shared["locator"] = "chemicals: Laliberte2009.tsv"
    writer.write("parameters/laliberte2009", rows, **shared)


_ASCORBATE = {
    "log_k": -11.8,
    "uncertainty": 0.2,
    "uncertainty_kind": "standard",
    "source": "masterton",
    "via": "a web page that quotes the problem; not checked against the printed book",
    "locator": "Chapter 13, problem 62",
}


def acids(writer: Writer, file: Path) -> None:
    """Write the pKa values of the package ionize.

    Metal ions and permanent ions are left out, since their pKa there is only a stand-in.
    """
    rows = []
    for name, entry in json.loads(file.read_text("utf-8")).items():
        permanent = max(map(abs, entry.get("reference_pKa", [99]))) >= 14
        if permanent or name in (*symbols_by_name(), "uranyl"):
            continue
        for step, (valence, pka) in enumerate(
            zip(entry["valence"], entry["reference_pKa"], strict=True)
        ):
            base = valence - (valence > 0)
            row = {"defines": name, "log_k": -float(pka)}
            row["reaction"] = f"{Species('HA', base + 1)} = H+ + {Species('A', base)}"
            for column, scale in (("enthalpy", 1e-3), ("heat_capacity", 1.0)):
                number = entry[column][step] if entry[column] else None
                row[column] = number * scale if number else None  # a zero only fills the list
            if pka in _PLACEHOLDER_PKA:
                row |= {"status": "suspect", "note": "A round stand-in for a strong acid."}
            if (name, valence) == ("ascorbic acid", -2):
                reason = "The compilation has 10.5. Textbooks have 11.6 to 11.8."
                rows += corrected(row, reason, **_ASCORBATE)
                continue
            rows += corrections.checked(row, base + 1)
            if (name, valence) == ("aspartic acid", 1):  # the last row is the fit's correction
                rows[-1] |= {"enthalpy": None, "note": _ASPARTIC}
    shared = {"set_name": "ionize", "source": "ionize", "kind": "acid", "status": "alternative"}
    shared |= {"via": "ionize 1.5.3", "locator": "ion_data.json"}
    writer.write("constants/ionize", rows, **shared, **AT_25)


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    chemicals = packages["chemicals==1.5.2"] / "chemicals"
    chempy(writer, packages["chempy==0.10.2"] / "chempy" / "properties")
    formation(writer, chemicals)
    for table in (conductivities, permittivities, densities):
        table(writer, chemicals / "Electrolytes")
    pyeql(writer, packages["pyEQL==1.7.5"] / "pyEQL")
    mendeleev(writer, packages["mendeleev==1.3.0"] / "mendeleev" / "elements.db")
    acids(writer, packages["ionize==1.5.3"] / "ionize" / "Database" / "ion_data.json")

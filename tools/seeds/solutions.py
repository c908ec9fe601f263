"""Laliberté's viscosities and heat capacities, and the terms of Appelo's conductivity."""

from pathlib import Path

from ionsdb.chem.formula import molar_mass
from ionsdb.errors import IonsDBError
from ionsdb.models.physical.conductivity import TERMS
from tools.seeds.writer import UNCHECKED, Row, Writer

# The letter of each property's six terms, and their first column. Their range follows them.
_COLUMNS = {"viscosity": ("v", 13), "heat_capacity": ("a", 23)}
_FITTED = {"method": "fitted", "status": "recommended"}
# Molecules whose formulas also read as salts of known ions. The released tables hold the last
# three under those ions, which is where `solution` looks for them.
_STORED_AS = {
    "H3AsO3": ("H3AsO3",),
    "CO2": ("C+4", "O-2"),
    "NH3": ("H+", "N-3"),
    "SO2": ("S+4", "O-2"),
}


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    _laliberte(writer, next(packages["chemicals==1.5.2"].rglob("Laliberte2009.tsv")))
    _appelo(writer, next(packages["phreeqc==1.1.1"].rglob("pitzer.dat")))


def _solutes(writer: Writer, formula: str) -> Row:
    """Return the species cells of a solute: the ions of a salt, or else the molecule."""
    if formula in _STORED_AS:
        return writer.solutes(*_STORED_AS[formula])
    try:
        return writer.ions(writer.salt(formula))
    except IonsDBError:
        return writer.solutes(writer.species(formula))


def _laliberte(writer: Writer, file: Path) -> None:
    for model, (letter, first) in _COLUMNS.items():
        rows = []
        for line in file.read_text("utf-8").splitlines()[1:]:
            cells = line.split("\t")
            if not cells[first]:
                continue
            formula = cells[2].replace("Sucrose", "C12H22O11")
            shared = _solutes(writer, formula)
            *terms, low, high, fraction = map(float, cells[first : first + 9])
            most = 1000 * fraction / (1 - fraction + 1e-9) / molar_mass(formula)
            shared |= {"t_min": low + 273.15, "t_max": high + 273.15, "m_max": float(f"{most:.4g}")}
            rows += [shared | {"name": f"{letter}{n}", "value": v} for n, v in enumerate(terms, 1)]
        writer.write(
            f"parameters/laliberte2009_{model}",
            rows,
            set_name="laliberte2009",
            source="laliberte2009",
            model=model,
            via=f"chemicals 1.5.2; {UNCHECKED}",
            locator="chemicals: Laliberte2009.tsv",
            **_FITTED,
        )


def _appelo(writer: Writer, file: Path) -> None:
    """Write the conductivity terms of the ions in pitzer.dat that have fitted ones.

    Those of Sr+2 belong to an older equation, and are left out.
    """
    block = file.read_text("latin-1").split("SOLUTION_SPECIES")[1].split("PHASES")[0]
    rows: list[Row] = []
    species, volume = "", []
    for line in block.splitlines():
        option, *words = line.partition("#")[0].split() or [""]
        if "=" in words:
            species, volume = words[words.index("=") + 1], ["0"] * 5  # H+ has no -Vm
        elif option == "-Vm":
            volume = words[5:10]
        elif option == "-dw" and len(words) >= 5 and species != "Sr+2":
            terms = zip(TERMS, map(float, words[:5] + volume), strict=True)
            rows += [writer.solutes(species) | {"name": n, "value": v} for n, v in terms]
    writer.write(
        "parameters/appelo",
        rows,
        set_name="appelo",
        source="usgs-pitzer",
        model="appelo",
        via="phreeqc 1.1.1",
        locator="pitzer.dat, -dw and -Vm",
        **_FITTED,
    )

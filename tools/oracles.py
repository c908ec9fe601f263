"""Real PHREEQC as an independent program, for the tests, the validation and the benchmarks."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np
from phreeqc import Phreeqc

DATABASES = Path(str(files("phreeqc") / "databases"))
CHARGES = {"Na": 1, "K": 1, "Mg": 2, "Ca": 2, "Cl": -1, "S(6)": -2, "Br": -1}
_ALL_SPECIES = """
SELECTED_OUTPUT
-reset false
-high_precision true
USER_PUNCH
-headings pH phi strength species
10 total = SYS("aq", count, name$, kind$, moles)
20 FOR i = 1 TO count
30 list$ = list$ + name$(i) + " " + STR_E$(MOL(name$(i)), 20, 12) + " " + STR_E$(LG(name$(i)), 20, 12) + "|"
40 NEXT i
50 PUNCH -LA("H+"), OSMOTIC, MU, list$
"""  # noqa: E501


def loaded(text: str) -> Phreeqc:
    program = Phreeqc()
    assert program.LoadDatabaseString(text) == 0, program.GetErrorString()
    return program


def stock_engine(database: str) -> Phreeqc:
    """Return PHREEQC loaded with one of its databases, as it is shipped."""
    return loaded((DATABASES / database).read_text("latin-1"))


def engine(database: str) -> Phreeqc:
    """Return PHREEQC loaded with a database from which the ions' `-gamma 0 0` is removed.

    The bundled sets leave that line out too. In the stock database it puts the ion on the limiting
    law.
    """
    lines, is_ion = [], False
    for line in (DATABASES / database).read_text("latin-1").splitlines():
        code = line.partition("#")[0]
        if "=" in code:
            product = re.sub(r"^[0-9.]+\s*", "", code.partition("=")[2].strip()).split()
            is_ion = bool(product and re.search(r"[+-][0-9]?$", product[0]))
        if not (is_ion and re.match(r"\s*-gamma\s+0\s", code)):
            lines.append(line)
    return loaded("\n".join(lines))


def run(program: Phreeqc, script: str) -> dict[str, list]:
    assert program.RunString(script) == 0, program.GetErrorString()
    return program.GetSelectedOutput()


def solution(totals: Mapping[str, float], celsius: float = 25, ph: str = "7 charge") -> str:
    amounts = "".join(f"{name} {amount:.15g}\n" for name, amount in totals.items() if amount)
    return f"SOLUTION 1\nunits mol/kgw\ntemp {celsius}\npH {ph}\n{amounts}"


@dataclass
class Water:
    ph: float
    phi: float
    strength: float
    molality: dict[str, float]
    ln_gamma: dict[str, float]


def speciate(program: Phreeqc, script: str) -> Water:
    """Run a script, and return the last solution that it computes."""
    output = {name: column[-1] for name, column in run(program, _ALL_SPECIES + script).items()}
    rows = [entry.split() for entry in output["species"].split("|") if entry.strip()]
    return Water(
        output["pH"],
        output["phi"],
        output["strength"],
        {name: float(m) for name, m, _ in rows},
        {name: float(log_gamma) * np.log(10) for name, _, log_gamma in rows},
    )


def solubility(
    program: Phreeqc, mineral: str, element: str, brine: Mapping[str, float], celsius: float = 25
) -> float:
    """Return how much the molality of an element rises as a mineral saturates a brine."""
    punch = f'SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n-headings m\n10 PUNCH TOT("{element}")\n'
    phase = f"EQUILIBRIUM_PHASES\n{mineral} 0 30\nEND\n"
    before, after = run(program, punch + solution(brine, celsius) + phase)["m"]
    return after - before


def random_brine(
    rng: np.random.Generator, elements: Sequence[str], most: float = 6
) -> dict[str, float]:
    """Return a random neutral brine with an ionic strength up to `most`."""
    z = np.array([CHARGES[element] for element in elements])
    amounts = rng.dirichlet(np.ones(len(z)))
    amounts[z < 0] *= (amounts @ np.maximum(z, 0)) / (amounts @ np.maximum(-z, 0))
    amounts *= rng.uniform(0.01, most) / (amounts @ z**2 / 2)
    return dict(zip(elements, amounts.tolist(), strict=True))


def mixture_gaps(db, model: str, count: int, seed: int = 1) -> np.ndarray:
    """Return the largest gap in ln gamma, and the gap in phi, of random brines to 100 C."""
    program = engine("pitzer.dat" if model == "pitzer" else "sit.dat")
    rng, gaps = np.random.default_rng(seed), []
    for _ in range(count):
        celsius = round(rng.uniform(0, 100), 2)
        water = speciate(program, solution(random_brine(rng, list(CHARGES)), celsius))
        # (aq) keeps an ion pair such as MgSO4 from being read as the salt.
        present = {name: m for name, m in water.molality.items() if m > 1e-7}
        composition = {
            name if name[-1] in "+-" or name[-2] in "+-" else f"{name}(aq)": m
            for name, m in present.items()
        }
        name = "usgs-pitzer" if model == "pitzer" else "thermochimie"
        ours = db.mixture(
            composition, celsius + 273.15, model, parameter_set=name, macinnes=model == "pitzer"
        )
        ions = [
            ion for ion in ("Na+", "K+", "Mg+2", "Ca+2", "Cl-", "SO4-2", "Br-") if ion in present
        ]
        gap = max(abs(np.log(ours[f"gamma[{ion}]"][0]) - water.ln_gamma[ion]) for ion in ions)
        gaps.append((gap, abs(ours["osmotic_coefficient"][0] - water.phi)))
    return np.array(gaps)


# Our composition and options, then PHREEQC's database, totals and anything that follows them.
BUNDLED_SETS = {"minteq.v4.dat": "minteq", "pitzer.dat": "usgs-pitzer"}
SPECIATION_CASES = {
    "acetic acid": ({"CH3COOH": 0.1}, {}, "minteq.v4.dat", {"Acetate": 0.1}, ""),
    "acetic acid in NaCl": (
        {"CH3COOH": 0.1, "NaCl": 0.5},
        {},
        "minteq.v4.dat",
        {"Acetate": 0.1, "Na": 0.5, "Cl": 0.5},
        "",
    ),
    "phosphoric acid": ({"H3PO4": 0.1}, {}, "minteq.v4.dat", {"P": 0.1}, ""),
    "phosphate buffer": (
        {"KH2PO4": 0.025, "Na2HPO4": 0.025},
        {},
        "minteq.v4.dat",
        {"P": 0.05, "K": 0.025, "Na": 0.05},
        "",
    ),
    "carbonic acid": ({"H2CO3": 0.01}, {}, "pitzer.dat", {"C(4)": 0.01}, ""),
    "bicarbonate in brine": (
        {"NaHCO3": 0.01, "NaCl": 3},
        {},
        "pitzer.dat",
        {"C(4)": 0.01, "Na": 3.01, "Cl": 3},
        "",
    ),
    "ammonia": ({"NH3": 0.1}, {}, "minteq.v4.dat", {"N(-3)": 0.1}, ""),
    "ammonia buffer": (
        {"NH3": 0.1, "NH4Cl": 0.1},
        {},
        "minteq.v4.dat",
        {"N(-3)": 0.2, "Cl": 0.1},
        "",
    ),
    "calcium with EDTA": (
        {"CaCl2": 0.01, "Na2H2Edta": 0.012},
        {},
        "minteq.v4.dat",
        {"Ca": 0.01, "Cl": 0.02, "Na": 0.024, "Edta": 0.012},
        "",
    ),
    "copper with EDTA": (
        {"CuCl2": 0.001, "Na4Edta": 0.001},
        {},
        "minteq.v4.dat",
        {"Cu(2)": 0.001, "Cl": 0.002, "Na": 0.004, "Edta": 0.001},
        "",
    ),
    "copper hydrolysis": ({"CuCl2": 0.01}, {}, "minteq.v4.dat", {"Cu(2)": 0.01, "Cl": 0.02}, ""),
    "copper precipitation": (
        {"CuCl2": 0.01, "NaOH": 0.015},
        {"solids": ["Tenorite"]},
        "minteq.v4.dat",
        {"Cu(2)": 0.01, "Cl": 0.02, "Na": 0.015},
        "EQUILIBRIUM_PHASES\nTenorite 0 0\nEND\n",
    ),
}
SOLUBILITY_CASES = [
    (mineral, element, brine)
    for mineral, element, salt in (
        ("Halite", "Na", {"Mg": 1.0, "Cl": 2.0}),
        ("Sylvite", "K", {"Na": 3.0, "Cl": 3.0}),
        ("Gypsum", "Ca", {"Na": 3.0, "Cl": 3.0}),
        ("Calcite", "Ca", {"Na": 3.0, "Cl": 3.0}),
    )
    for brine in ({}, salt)
]


def acidities(load: Callable[[str], Phreeqc]) -> list[float]:
    """Return PHREEQC's pH for each of the speciation cases."""
    programs = {name: load(name) for name in {case[2] for case in SPECIATION_CASES.values()}}
    return [
        speciate(programs[database], solution(totals) + rest).ph
        for _, _, database, totals, rest in SPECIATION_CASES.values()
    ]


def imported_acidities(db) -> list[float]:
    """Return our pH for each speciation case, after importing its PHREEQC database."""
    for database in sorted({case[2] for case in SPECIATION_CASES.values()}):
        db.import_file(DATABASES / database, database)
    return [
        db.speciate(composition, parameter_set=database, **options)["pH"]
        for composition, options, database, *_ in SPECIATION_CASES.values()
    ]

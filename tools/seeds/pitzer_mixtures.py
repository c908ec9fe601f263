"""The Harvie-Møller-Weare and Millero-Pierrot sets, and seawater, from pytzer 0.6.0.

pytzer holds these as Python functions of many forms. Each is evaluated from 0 to 50 C and
written in PHREEQC's six-term form, exact at 25 C.
"""

import importlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from ionsdb.chem.species import Species
from ionsdb.models.activity.model import Term, salts_of
from ionsdb.models.activity.pitzer import usual_alphas
from ionsdb.models.statistics import regression
from tools.seeds.writer import AT_25, UNCHECKED, Row, Writer

_PRESSURE = 10.1325  # dbar
_TEMPERATURES = np.linspace(273.15, 323.15, 51).round(2)
_TERMS = {"cc": "theta", "aa": "theta", "cca": "psi", "caa": "psi", "nca": "zeta"}
_TERMS |= {"nc": "lambda", "na": "lambda"}
_FORMULAS = {"BOH4": "B(OH)4", "BOH3": "B(OH)3", "acetate": "CH3COO"}
_CHARGES = {"AsO4": -3}  # pytzer has -2
# pytzer's library repeats three slips of a spreadsheet on purpose, and has the right functions too.
_WITHOUT_TYPO = {
    "bC_NH4_Br_MP98typo": "bC_NH4_Br_MP98",
    "theta_BOH4_Cl_MP98typo": "theta_BOH4_Cl_MP98",
    "psi_Ca_K_Cl_MP98typo": "psi_Ca_K_Cl_GM89",
}
_WRONG_SIGN = {
    "status": "superseded",
    "note": "Not used: it gives gamma 13 at 1 mol/kg. One of its two terms has the wrong sign, "
    "so that it should be 0.025 or -0.025.",
}
VIA = f"pytzer 0.6.0; {UNCHECKED}"


def load_pytzer(package: Path) -> Any:
    """Return pytzer's module of parameter functions, made to run on NumPy in place of JAX."""
    parent = ModuleType("pytzer")
    parent.__path__ = [str(package)]
    jax = SimpleNamespace(numpy=np, jit=lambda function: function, grad=lambda *_, **__: None)
    sys.modules.update({"pytzer": parent, "jax": jax, "jax.numpy": np})  # type: ignore[dict-item]
    return importlib.import_module("pytzer.parameters")


def _six_terms(function: Callable[[float, float], Any], place: int, factor: float = 1.0) -> Row:
    """Return one term of a pytzer function, refitted to PHREEQC's function of temperature.

    `place` picks it among the numbers that `function` returns. The last of those says whether the
    function holds at that temperature.
    """
    value = float(function(298.15, _PRESSURE)[place] * factor)
    returned = [function(t, _PRESSURE) for t in _TEMPERATURES]
    rise = np.array([float(numbers[place] * factor) for numbers in returned]) - value
    if not abs(rise).max() > 1e-12:
        return {"value": float(f"{value:.8g}")}
    basis = np.array([Term(0, tuple(unit)).at(_TEMPERATURES) for unit in np.eye(5)]).T
    for used in ([2], [2, 3], [0, 3], [0, 1], [0, 1, 2], [0, 1, 2, 3], [0, 1, 2, 3, 4]):
        terms, scale = np.zeros(5), abs(basis[:, used]).max(axis=0)
        terms[used] = regression.solve(basis[:, used], rise, scale=scale)
        terms = np.array([float(f"{term:.10g}") for term in terms])
        if (error := abs(basis @ terms - rise).max()) < 1e-7:
            break
    note = f"Refitted to six terms, within {error:.0e}." if error >= 1e-7 else None
    row = {"value": float(f"{value:.8g}"), "t_coefficients": [float(term) for term in terms]}
    valid = _TEMPERATURES[[bool(numbers[-1]) for numbers in returned]]
    return row | {"t_min": float(valid.min()), "t_max": float(valid.max()), "note": note}


def _binary(function: Any, cation: Species, anion: Species, per_c0: float) -> list[Row]:
    def term(place: int, scale: float = 1.0) -> Row:
        return _six_terms(function, place, scale)

    rows = {"beta0": term(0), "beta1": term(1), "beta2": term(2), "cphi": term(3, per_c0)}
    usual = usual_alphas(cation, anion)
    for size, shape, alpha, default in (
        ("beta1", "alpha1", term(5), usual[0]),
        ("beta2", "alpha2", term(6), usual[1]),
    ):
        if rows[size]["value"] and alpha["value"] != default:
            assert alpha["value"] > 0 and "t_coefficients" not in alpha, function
            rows[shape] = alpha
    if (c1 := term(4))["value"]:
        rows |= {"c1": c1, "omega": term(7)}
    if function.__name__ == "bC_Na_HSO3_MHJZ89":
        rows["cphi"] |= _WRONG_SIGN
    if all(map(_is_zero, rows.values())):
        return []  # pytzer needs a function for each pair, even one that the model has no terms for
    # Pitzer and Mayorga fitted some salts without cphi. No salt is published with beta2 = 0.
    fillers = ("beta2", "cphi") if function.__name__.endswith("_PM73") else ("beta2",)
    return [
        {"name": name} | row
        for name, row in rows.items()
        if name not in fillers or not _is_zero(row)
    ]


def _is_zero(row: Row) -> bool:
    return not row["value"] and "t_coefficients" not in row


def _without_idle_zeros(terms: dict[Any, list[Row]], writer: Writer) -> list[Row]:
    """Return the rows, less the zeros among ions of which some pair has no terms.

    Such a zero cannot come from data.
    """
    salts = {tuple(solutes) for (kind, *solutes), rows in terms.items() if kind == "ca" and rows}

    def is_idle(names: list[str]) -> bool:
        pairs = salts_of([writer.catalogue.species(name) for name in names])
        return any((cation.name, anion.name) not in salts for cation, anion in pairs)

    return [
        row
        for (_, *names), rows in terms.items()
        for row in rows
        if not (_is_zero(row) and is_idle(names))
    ]


def _papers(package: Path) -> dict[str, str]:
    """Return the paper that pytzer lists each function under, if the function's name agrees."""
    papers = {}
    text = (package / "parameters" / "__init__.py").read_text("utf-8")
    for heading, body in re.findall(
        r"^# ~+ (.+?) ~+$(.*?)(?=^# ~|\Z)", text, re.MULTILINE | re.DOTALL
    ):
        if cited := re.fullmatch(r"(.+) \(\d\d(\d\d)[a-z]*\)", heading):
            paper = re.sub(r"[a-z]+\)", ")", heading).replace("Margoya", "Mayorga")
            tagged = re.findall(
                rf"^def (\w+_{cited[1][0]}[A-Z]*{cited[2]}i*)\(", body, re.MULTILINE
            )
            papers |= dict.fromkeys(tagged, paper)
    return papers


def _locator(library: str, name: str, papers: dict[str, str]) -> str:
    """Return the table that pytzer's library lists a function under, and the paper it is from."""
    before, _, after = library.rpartition(f"prm.{name}")
    tables = re.findall(r"^# .*?(Table A\d+)$", before, re.MULTILINE)
    remark = re.split(r"\n\w|\n# Table", after, maxsplit=1)[0]
    sound = _WITHOUT_TYPO.get(name, name)
    if not tables or re.search("Not in .*table", remark):
        return f"pytzer: {sound}"
    if sound.endswith("_MP98"):
        return tables[-1]
    return f"{tables[-1]}, from {papers.get(sound) or sound.rpartition('_')[2]}"


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    package = packages["pytzer==0.6.0"] / "pytzer"
    functions = load_pytzer(package)

    def species(name: str) -> Species:
        charge = _CHARGES.get(name, functions.i2c[name])
        return writer.catalogue.species(
            writer.species(Species(_FORMULAS.get(name, name), charge).name)
        )

    papers = _papers(package)
    for set_name, file in (("harvie1984", "Harvie84"), ("millero1998", "Millero98")):
        library = (package / "libraries" / "archive" / f"{file}.py").read_text("utf-8")
        text = re.sub("#.*", "", library)
        terms: dict[Any, list[Row]] = {}
        for kind, arguments, name in re.findall(r"update_([can]{2,3})\(([^()]*?)prm\.(\w+)", text):
            located = {"locator": _locator(library, name, papers)}
            name = _WITHOUT_TYPO.get(name, name)
            assert "typo" not in name, name
            labels, function = re.findall(r'"(\w+)"', arguments), getattr(functions, name)
            solutes = [species(label) for label in labels]
            if kind == "ca":
                # pytzer divided the printed Cphi by its own charges.
                per_c0 = 2 * abs(functions.i2c[labels[0]] * functions.i2c[labels[1]]) ** 0.5
                term_rows = _binary(function, *solutes, per_c0)
                writer.salt(f"{solutes[0]} {solutes[1]}")
            else:
                term_rows = [{"name": _TERMS[kind]} | _six_terms(function, 0)]
            where = writer.solutes(*(solute.name for solute in solutes))
            terms[kind, *where.values()] = [where | row | located for row in term_rows]
        shared = {"set_name": set_name, "source": set_name, "model": "pitzer", "via": VIA} | AT_25
        rows = _without_idle_zeros(terms, writer)
        writer.write(f"parameters/{set_name}", rows, status="recommended", **shared)
    text = (
        (package / "prepare.py").read_text("utf-8").partition("def salinity_to_molalities_MFWM08")
    )
    amounts = re.findall(r'"(\w+)": ([0-9.]+),', text[2].partition("def ")[0])
    rows = [{"species": species(name).name, "value": amount} for name, amount in amounts]
    shared = {"source": "millero2008", "via": VIA, "status": "recommended", "method": "evaluated"}
    shared["locator"] = "pytzer: prepare.py"
    writer.write("property_values/millero2008", rows, property="seawater_molality", **shared)

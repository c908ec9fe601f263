"""No argument is missing from a cache key: each is varied, with the cache on and off."""

import inspect
import re
import shutil
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ionsdb
from tools import published

MGF = "Mg+2 + F- = MgF+"
FILES = {
    "gamma.csv": "salt,molality,gamma\n"
    "KCl,0.1,0.770\nKCl,0.3,0.688\nKCl,0.5,0.649\nKCl,1,0.604\nKCl,2,0.573\n",
    "cell.csv": "salt,molality,emf\nHCl,0.001,0.5791\nHCl,0.005,0.4984\n"
    "HCl,0.01,0.4642\nHCl,0.05,0.3859\nHCl,0.1,0.3524\n",
    "d.csv": "salt,molarity,D (m2/s)\n"
    "LiCl,0.001,1.345e-9\nLiCl,0.005,1.323e-9\nLiCl,0.01,1.312e-9\n",
    "run.csv": "V (mL),emf (mV)\n0,269.7\n0.5,263.8\n1,256.2\n1.5,245.6\n2,227.7\n",
    "mgf.csv": published.MGF_TABLE,
    "heated.csv": "temperature (K),log_k\n280,1.7\n300,1.8\n320,2\n340,2.1\n",
}
SERIES = pd.DataFrame(
    {"salt": "KCl", "molality": [0.1, 0.3, 0.5, 1], "gamma": [0.8, 0.7, 0.6, 0.55]}
)
CELL = pd.DataFrame({"salt": "HCl", "molality": [0.001, 0.005, 0.01], "emf": [0.58, 0.5, 0.465]})
CONSTANTS = pd.DataFrame({"molality": [0.1, 0.5, 1], "log_k": [1.5, 1.3, 1.2]})
BRINE = {"temperature": 310.0, "model": "davies", "parameter_set": "harvie1984"}
SYSTEM = {"temperature": 310.0, "model": "davies", "parameter_set": "minteq"}


def layout(column):
    return {"encoding": "utf-16", "decimal": "comma", "columns": {column: "ignore"}, "rows": (3, 9)}


# The method, a call of it, and for some arguments another value, which changes the outcome.
CASES = [
    ("speciate", {"ph": 8, "alkalinity": 0.002}, {"alkalinity": 0.003}),
    (
        "activity",
        {"salt": "NaCl", "molality": 1},
        BRINE | {"salt": "KCl", "molality": 2, "parameters": {"beta0": 0.1}},
    ),
    ("activity", {"salt": "NaCl", "molarity": 1}, {"molarity": 2}),
    (
        "activity",
        {"salt": "HCl", "molality": 0.01, "model": "davies", "solvent": "dioxane:82"},
        {"solvent": "dioxane:70", "permittivity": 20, "density": 0.9},
    ),
    (
        "mixture",
        {"composition": {"NaCl": 1, "KCl": 1}},
        BRINE | {"composition": {"NaCl": 1, "KCl": 2}, "salinity": 35, "macinnes": True},
    ),
    *(
        (method, call | {"parameters": {"theta": 0}}, {"parameters": {"theta": 0.01}})
        for method, call in (
            ("mixture", {"composition": {"NaCl": 1, "KCl": 1}}),
            ("mixing_line", {"first": "NaCl", "second": "KCl", "ionic_strength": 1}),
            ("speciate", {"composition": {"NaCl": 1, "KCl": 1}}),
            ("solubility", {"mineral": "KCl", "composition": {"NaCl": 1}}),
        )
    ),
    (
        "mixing_line",
        {"first": "NaCl", "second": "KCl", "ionic_strength": 1},
        BRINE
        | {"first": "HCl", "second": "MgCl2", "ionic_strength": 2, "fraction": 0.5}
        | {"macinnes": True},
    ),
    (
        "compare",
        {"salts": "KCl", "models": ["pitzer"]},
        {"salts": "NaCl", "molality": 0.5, "models": ["sit"], "parameter_sets": ["harvie1984"]}
        | {"parameters": {"beta0": 0.1}, "quantity": "water_activity", "against": "davies"}
        | {"data": SERIES, "tolerance": 0.01, "temperature": 310.0, "solvent": "dioxane:82"},
    ),
    ("compare", {"salts": "KCl", "models": ["pitzer"], "data": "gamma.csv"}, layout("gamma")),
    (
        "real_activity",
        {"solute": "H+", "molality": 0.1},
        {"solute": "Cl-", "molality": 0.2, "surface_change": 0.01, "literal": True}
        | {"parameters": {"electronegativity": 7}},
    ),
    (
        "hydration",
        {"ion": "Na+"},
        {"ion": "K+", "model": "born", "radius": 2, "state": "1atm", "proton": -1066}
        | {"conventional": 684},
    ),
    (
        "hydration",
        {"ion": "Na+", "model": "born"},
        {"solvent": "methanol", "permittivity": 20, "from_solvent": "methanol"},
    ),
    (
        "hydration",
        {"ion": "Na+", "enthalpy": -400, "entropy": 37, "entropy_gas": 148},
        {"enthalpy": -410, "entropy": 40, "entropy_gas": 150},
    ),
    ("hydration", {"ion": "Na+", "absolute": -365}, {"absolute": -370, "from_state": "fixed"}),
    (
        "approach",
        {"salt": "KCl", "data": "gamma.csv"},
        layout("gamma") | {"salt": "NaCl", "data": SERIES, "parameters": {"size_cation": 5}},
    ),
    (
        "diffusion",
        {"salt": "LiCl", "molarity": 0.01},
        {"salt": "NaCl", "molarity": 0.02, "parameter_set": "sizes", "parameters": {"a": 3}},
    ),
    (
        "reaction",
        {"reaction": "HCO3- = H+ + CO3-2"},
        {"reaction": "AgCl(s) = Ag+ + Cl-", "parameters": {"gibbs[CO3-2]": -520}}
        | {"temperature": 350.0, "pressure": 500, "parameter_set": "obigt"},
    ),
    ("standard", {"species": "Na+"}, {"species": "K+", "temperature": 350.0, "pressure": 500}),
    (
        "fit",
        {"data": "gamma.csv"},
        layout("gamma")
        | {"data": SERIES, "model": "huckel", "electrolyte": "NaCl", "free": ["beta0"]}
        | {"robust": True}
        | {"parameters": {"cphi": 0}, "up_to": 1, "temperature": 310.0, "solvent": "dioxane:82"},
    ),
    (
        "fit",
        {"data": "gamma.csv", "permittivity": 70, "density": 1},
        {"permittivity": 60, "density": 0.9},
    ),
    ("fit", {"data": "d.csv", "model": "diffusion"}, {"tolerance": 0.5}),
    (
        "emf",
        {"data": "cell.csv"},
        layout("emf")
        | {"data": CELL, "electrolyte": "HBr", "e0": 0.2, "size": 5, "up_to": 0.05}
        | {"parameters": {"b_cation": 1.5}, "temperature": 310.0, "solvent": "dioxane:82"},
    ),
    (
        "emf",
        {"data": "cell.csv", "size": 5, "permittivity": 70, "density": 1},
        {"permittivity": 60, "density": 0.9},
    ),
    (
        "pka",
        {"acid": "H2CO3", "medium": "NaCl", "ionic_strength": 1},
        BRINE
        | {"acid": "acetic acid", "medium": "KCl", "ionic_strength": 2, "scale": "molar"}
        | {"ph_scale": "activity", "estimate": True, "constant_set": "minteq"},
    ),
    (
        "electrode",
        {"data": "run.csv", "volume": 50, "acid": 0.005, "base": 0.1}
        | {"medium": "KCl", "ionic_strength": 0.1},
        layout("emf (mV)")
        | {"data": "cell.csv", "volume": 51, "acid": 0.0051, "base": 0.09, "medium": "NaCl"}
        | {"ionic_strength": 1, "pkw": 13.7, "free": ["base"], "temperature": 310.0},
    ),
    ("pka", {"acid": "H2CO3", "salinity": 35}, {"salinity": 20}),
    (
        "logk_correct",
        {"reaction": "H+ + CO3-2 = HCO3-", "medium": "NaCl", "ionic_strength": 1},
        {"reaction": "H2O = H+ + OH-", "medium": "KCl", "ionic_strength": 2, "scale": "molar"}
        | BRINE
        | {"log_k": 10, "constant_set": "minteq"},
    ),
    (
        "logk_correct",
        {"reaction": MGF, "medium": "NaCl", "log_k": 1.3, "from_ionic_strength": 1},
        {"uncertainty": 0.1, "from_medium": "KCl", "from_ionic_strength": 2, "from_scale": "molar"},
    ),
    (
        "logk_correct",
        {"reaction": MGF, "medium": "NaCl", "ionic_strength": 1, "delta_epsilon": -0.2},
        {"delta_epsilon": -0.1, "delta_epsilon_uncertainty": 0.05},
    ),
    (
        "logk_correct",
        {"reaction": "Zn+2 + F- = ZnF+", "medium": "NaCl", "ionic_strength": 1},
        {"estimate": True},
    ),
    (
        "logk_fit",
        {"data": "mgf.csv", "reaction": MGF, "medium": "NaCl"},
        layout("uncertainty")
        | {"data": CONSTANTS, "reaction": "H+ + F- = HF", "medium": "KCl", "temperature": 310.0},
    ),
    (
        "logk_temperature",
        {"reaction": "H2O = H+ + OH-"},
        {"reaction": MGF, "temperature": 310.0, "data": "heated.csv", "constant_set": "minteq"}
        | {"parameters": {"enthalpy": 50}},
    ),
    ("logk_temperature", {"reaction": MGF, "data": "heated.csv"}, layout("log_k")),
    (
        "speciate",
        {"composition": {"CaCl2": 0.1, "NaHCO3": 0.1}},
        SYSTEM
        | {"composition": {"CaCl2": 0.2, "NaHCO3": 0.1}, "ph": 7, "solids": ["Calcite"]}
        | {"gases": {"CO2(g)": 0.1}, "parameter_set": "usgs-pitzer+minteq", "salinity": 35},
    ),
    (
        "buffer",
        {"acid": "NaHCO3", "ph": 10, "concentration": 0.02, "ionic_strength": 0.1},
        {"acid": "Tris", "ph": 9.5, "concentration": "20mM", "ionic_strength": 0.2}
        | {"temperature": 310.15, "salt": "KCl", "volume": 250, "model": "davies"}
        | {"parameter_set": "minteq"},
    ),
    (
        "solubility",
        {"mineral": "Calcite", "composition": {"Na2SO4": 1, "CaCl2": 0.5}},
        SYSTEM
        | {"mineral": "Aragonite", "composition": {"NaCl": 1}, "ph": 7, "solids": ["Gypsum"]}
        | {"gases": {"CO2(g)": 0.1}},
    ),
    (
        "titrate",
        {"composition": {"MgCl2": 0.1}, "titrant": {"NaOH": 0.1}, "volume": 10, "added": [1, 2]},
        SYSTEM
        | {"composition": {"HCl": 0.1}, "titrant": {"KOH": 0.2}, "volume": 20, "added": [1, 3]}
        | {"solids": ["Brucite"]},
    ),
    (
        "oxygen",
        {},
        {"temperature": 290.0, "salinity": 35, "composition": {"NaCl": 1}, "pressure": 0.9}
        | {"unit": "mg/L"},
    ),
    ("oxygen", {"composition": {"NaCl": 1}}, {"scale": "molar"}),
]
# The calls that read a file, again on a workbook with a second sheet that lacks the first point.
CASES += [
    (
        method,
        call | {"data": call["data"].replace(".csv", ".xlsx"), "sheet": "All"},
        {"sheet": "Rest"},
    )
    for method, call, changes in CASES
    if "encoding" in changes
]
# A fit that is saved is never taken from the cache.
NEVER_CACHED = {"fit": {"save", "source", "citation", "parameter_set"}}


@pytest.fixture(scope="module")
def connections(template, tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    for name, text in FILES.items():
        (folder / name).write_text(text)
        table = pd.read_csv(folder / name)
        with pd.ExcelWriter((folder / name).with_suffix(".xlsx")) as workbook:
            table.to_excel(workbook, sheet_name="All", index=False)
            table[1:].to_excel(workbook, sheet_name="Rest", index=False)
    # Two files, since a connection forgets what it has read whenever another one writes.
    with (
        chdir(folder),
        ionsdb.connect(shutil.copy(template, folder / "cached.sqlite")) as cached,
        ionsdb.connect(shutil.copy(template, folder / "plain.sqlite"), cache=False) as plain,
    ):
        for database in (cached, plain):
            database.fit("d.csv", "diffusion", save="sizes")
        yield cached, plain


def outcome(database, method, arguments):
    """Return the result or the error of a call, and whether it came from the cache."""
    try:
        result = getattr(database, method)(**arguments)
    except ionsdb.IonsDBError as error:
        return str(error), False
    return result.to_dict() | {"cached": None}, result.cached


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "call", "changes"), CASES, ids=[f"{case[0]}{n}" for n, case in enumerate(CASES)]
)
def test_each_argument_is_in_the_key(connections, method, call, changes):
    cached, plain = connections
    usual, _ = outcome(plain, method, call)
    assert outcome(cached, method, call)[0] == usual
    assert outcome(cached, method, call) == (usual, True)
    for argument, value in changes.items():
        changed, is_hit = outcome(cached, method, call | {argument: value})
        if is_hit:  # which is right only if another case made the same call
            assert changed == outcome(plain, method, call | {argument: value})[0], argument
        assert changed != usual, f"{argument} changes nothing here, so it is not tested"


def is_cached(method):
    """Whether the module of the query behind a method uses the cache."""
    root = Path(ionsdb.__file__).parents[1]
    imports = re.findall(r"from (ionsdb\.queries\.\w+) import (\w+)", inspect.getsource(method))
    modules = [root.joinpath(*package.split("."), f"{name}.py") for package, name in imports]
    return any("ctx.cached(" in module.read_text("utf-8") for module in modules)


def test_the_cases_vary_every_argument_of_every_cached_method():
    varied = {name: {"self", *NEVER_CACHED.get(name, ())} for name, _, _ in CASES}
    for name, _, changes in CASES:
        varied[name] |= set(changes)
    assert varied == {
        name: set(inspect.signature(method).parameters)
        for name, method in inspect.getmembers(ionsdb.Database, inspect.isfunction)
        if is_cached(method)
    }


def test_a_changed_file_is_read_again(db, write):
    table = FILES["gamma.csv"]
    first = db.fit(write(table))
    assert db.fit(write(table)).cached
    assert db.fit(write(table.replace("0.604", "0.62")))["beta0"] != first["beta0"]


def test_an_argument_that_can_be_read_only_once_passes_the_cache_by(db):
    strengths = [db.mixture(iter([("NaCl", m)]))["ionic_strength"][0] for m in (1, 2)]
    assert strengths == [1, 2]


def test_equal_numbers_share_an_answer_and_shapes_do_not(db):
    db.activity("NaCl", [1, 2])
    assert db.activity("NaCl", np.array([1.0, 2.0])).cached
    assert db.activity("NaCl", [[1], [2]])["gamma"].shape == (2, 1)

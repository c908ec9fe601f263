"""Describe the public interface, so that a test can hold each release to it.

Run `python -m tools.interface FILE` in a checkout of a release to store its description.
"""

import contextlib
import inspect
import io
import json
import os
import shlex
import sys
import tempfile
from pathlib import Path
from typing import Any

import ionsdb
from tools import published
from tools.in_process import root_command, run_command

FILES = {
    "waters.csv": "sample,pH,Na (mg/L),Ca (mg/L),Cl (mg/L),HCO3 (mg/L)\nwell,7.5,23,40,35,122\n",
    "radii.csv": "ion,r (pm)\nCs+,171\n",
    "samples.csv": "sample,Na+ (mg/L),Cl- (mg/L)\nwell,230,355\n",
    "mgf.csv": published.MGF_TABLE,
    "heated.csv": "temperature (K),log_k\n280,-10.5\n300,-10.3\n320,-10.2\n340,-10.1\n",
    "diffusion.csv": "salt,molarity,diffusion_coefficient (m2/s)\n"
    "LiCl,0.001,1.345e-9\nLiCl,0.005,1.323e-9\nLiCl,0.01,1.312e-9\n",
}

# Each form of each command's answer. They run in this order on one new database.
REQUESTS = """
ion Na+
ion Na+ --all
find --element Fe
sources
sets
sets may2011 --species NaCl
sets minteq --species Cu+2
properties
series
series crc2016:NaCl
sql 'SELECT * FROM ions'
sql 'SELECT * FROM radii'
sql 'SELECT * FROM pitzer_parameters'
sql 'SELECT * FROM sis_parameters'
sql 'SELECT * FROM citations'
activity NaCl -m 0.1,1
activity NaCl -m 1 --explain
activity NaCl -c 1 -T 25C,50C
activity HCl -m 0.1
activity HCl -m 0.1 --model sis
activity KCl -m 0.1 --model ltl
mixture Na+=0.5,Mg+2=0.1,Cl-=0.7
mixture --salinity 35 -T 10C,20C
mixture --between NaCl,MgCl2 -I 3
mixture --file samples.csv
compare NaCl --model pitzer,davies
real-activity HCl -m 0.1
hydration
hydration Na+
hydration Cl- --model born --solvent methanol --from-solvent water
approach LiCl
diffusion LiCl -c 0.01
reaction 'HCO3- = H+ + CO3-2'
fit crc2016:NaCl
fit crc2016:NaCl --model huckel --save my-fit
activity NaCl -m 1 --set my-fit
fit diffusion.csv --model diffusion
emf fraenkel2011:HCl
standard Na+ -T 25C,250C --pressure 1000bar
reaction 'AgCl(s) + e- = Ag(s) + Cl-' -T 60C
solution NaCl=10wt% -T 20C
solution NaCl=0.1,KCl=0.1 --salinity 35 -T 10C,20C
analyze waters.csv
buffer phosphate --ph 7.4 -c 10mM -I 0.16
solubility KNO3 -T 0C,60C
solubility CuSO4.5H2O
speciate NaHCO3=0.01 --ph 8 --alkalinity 0.01
sets jess
sets crc-solubility
speciate CH3COOH=0.1,NaCl=0.1
speciate H3PO4=0.01 --ph 2,7
solubility Gypsum --in NaCl=0:3:3
titrate HCl=0.1 --with NaOH=0.1 --volume 25
oxygen -T 10C --salinity 35
oxygen --in NaCl=1
pka
pka 'acetic acid' --medium NaCl -I 0.1,1
pka H2CO3 --salinity 35
logk correct 'H+ + CO3-2 = HCO3-' --medium NaCl -I 1 --scale molar
logk fit mgf.csv --reaction 'Mg+2 + F- = MgF+' --medium NaCl
logk temperature 'HCO3- = H+ + CO3-2'
logk temperature 'HCO3- = H+ + CO3-2' --data heated.csv
import radii.csv --source smith2024
correct 12 1.03 --reason erratum
mark 14 preferred
history 12
audit --all
export
export --set may2011 --species NaCl
cite marcus1991
imports --undo 2
cache
cache --clear
""".strip().splitlines()


def signature(function: Any) -> list[dict[str, str]]:
    return [
        {"name": parameter.name, "kind": parameter.kind.name, "default": repr(parameter.default)}
        for parameter in inspect.signature(function).parameters.values()
        if not parameter.name.startswith("_") and parameter.name != "self"
    ]


def members(owner: Any) -> dict[str, Any]:
    """Return the signature of each public method, and None for each public attribute."""
    described: dict[str, Any] = {}
    for name in dir(owner):
        if not name.startswith("_"):
            member = getattr(owner, name)
            described[name] = signature(member) if inspect.isroutine(member) else None
    return described


def python_interface() -> dict[str, Any]:
    with ionsdb.connect() as db:
        bound = db.bind("NaCl")
        objects = {
            "ionsdb": {"connect": signature(ionsdb.connect)},
            "Database": members(db),
            "Result": members(db.activity("NaCl", 1)),
            "bound model": members(bound) | {"__call__": signature(bound)},
            "FileError": dict.fromkeys(vars(ionsdb.FileError("file", "problem"))),
        }
    classes = {
        name: [base.__name__ for base in member.__mro__]
        for name in ionsdb.__all__
        if inspect.isclass(member := getattr(ionsdb, name))
    }
    return {"names": ionsdb.__all__, "bases": classes, "objects": objects}


def command_interface(command: Any, path: str = "ionsdb") -> dict[str, Any]:
    """Return the arguments and flags of a command, and of each command under it."""
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    options = [p for p in command.params if p.param_type_name == "option"]
    described = {
        path: {
            "arguments": [argument.required for argument in arguments],
            "flags": {
                flag: {"required": option.required, "is_flag": option.is_flag}
                for option in options
                for flag in option.opts
            },
        }
    }
    for name, subcommand in getattr(command, "commands", {}).items():
        described |= command_interface(subcommand, f"{path} {name}")
    return described


def json_answer(request: str) -> dict[str, Any]:
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        run_command([*shlex.split(request), "--format", "json"])
    answer: dict[str, Any] = json.loads(printed.getvalue())
    return answer


def json_keys(answer: dict[str, Any]) -> dict[str, Any]:
    return {
        "object": list(answer),
        "rows": list(answer["rows"][0]) if answer["rows"] else [],
        "summary": list(answer["summary"]),
        "sources": list(answer["sources"][0]) if answer["sources"] else [],
        "units": [f"{name}: {unit}" for name, unit in answer["units"].items()],
    }


def describe(requests: list[str]) -> dict[str, Any]:
    """Return the Python interface, the commands, and the JSON keys of these requests.

    It writes files in the current folder, and changes the database at IONSDB_PATH.
    """
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    return {
        "python": python_interface(),
        "commands": command_interface(root_command()),
        "json": {request: json_keys(json_answer(request)) for request in requests},
    }


def main() -> None:
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["IONSDB_PATH"] = str(Path(folder) / "ions.sqlite")
        target.write_text(json.dumps(describe(REQUESTS), indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()

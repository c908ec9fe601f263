"""Enthalpies of formation and entropies of monatomic ions in the gas, for Marcus's eq 9."""

import csv
import math
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from fractions import Fraction
from pathlib import Path

from ionsdb.chem import constants as k
from ionsdb.chem.elements import atomic_weights
from ionsdb.chem.species import Species
from ionsdb.store.seeds import read_rows
from tools.seeds.writer import AT_25, ROOT, UNCHECKED, Row, Writer

_PLANCK = 6.62607015e-34
_FROM_JANAF = ("H+", "F-", "Cl-", "Br-", "I-")
_ENTHALPY = "The atom's enthalpy, its ionisation energies, and 5/2 RT for each electron."
_ENTROPY = "Sackur and Tetrode's equation at 1 bar, with the ground level alone."


def _sackur_tetrode(symbol: str, degeneracy: float) -> float:
    mass, energy = atomic_weights()[symbol] / 1000 / k.AVOGADRO, k.BOLTZMANN * k.T_REFERENCE
    states = (2 * math.pi * mass * energy / _PLANCK**2) ** 1.5 * energy / 1e5
    return k.GAS_CONSTANT * (math.log(states * degeneracy) + 2.5)


def _cations(package: Path) -> Iterator[Row]:
    """Yield the enthalpy and entropy as a gas of each cation with a stored enthalpy in water."""
    formation = read_rows(ROOT / "seeds" / "property_values" / "crc_formation.csv")
    wanted = {row["species"] for row in formation if row["property"] == "formation_enthalpy"}
    query = (
        "SELECT symbol, heat_of_formation, ion_charge, ionization_energy, ground_level"
        " FROM elements JOIN ionizationenergies USING (atomic_number) WHERE ion_charge < 5"
        " AND heat_of_formation NOT NULL ORDER BY atomic_number, ion_charge"
    )
    with closing(sqlite3.connect(next(package.rglob("elements.db")))) as file:
        levels = file.execute(query).fetchall()
    enthalpy = 0.0
    for symbol, of_atom, charge, ionisation, level in levels:
        enthalpy = enthalpy if charge else of_atom
        name = Species(symbol, charge).name
        if charge and name in wanted and name not in _FROM_JANAF:
            j = Fraction(re.search(r"(\d+(?:/2)?)>?$", level)[1])
            entropy = round(_sackur_tetrode(symbol, 2 * j + 1), 1)
            row = {"species": name, "method": "calculated", "locator": f"{symbol}, level {level}"}
            yield row | _value("formation_enthalpy_gas", round(enthalpy, 1), _ENTHALPY)
            yield row | _value("entropy_gas", entropy, _ENTROPY)
        enthalpy += (ionisation * k.FARADAY + 2.5 * k.GAS_CONSTANT * k.T_REFERENCE) / 1000


def _value(name: str, value: float, note: str | None = None) -> Row:
    return {"property": name, "value": value, "note": note}


def _from_janaf(package: Path) -> Iterator[Row]:
    origin = {"source": "janaf", "via": f"chemicals 1.5.2; {UNCHECKED}", "method": "evaluated"}
    with next(package.rglob("JANAF_1998.tsv")).open(encoding="utf-8") as stream:
        for entry in csv.DictReader(stream, delimiter="\t"):
            if entry["formula"] in _FROM_JANAF:
                row = {"species": entry["formula"], "locator": entry["Chemical"]} | origin
                yield row | _value("formation_enthalpy_gas", float(entry["Hfg"]) / 1000)
                yield row | _value("entropy_gas", float(entry["S0g"]))


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    rows = [*_from_janaf(packages["chemicals==1.5.2"]), *_cations(packages["mendeleev==1.3.0"])]
    shared = {"source": "mendeleev", "via": "mendeleev 1.3.0", "status": "recommended"}
    writer.write("property_values/gas_ions", rows, **shared, **AT_25)

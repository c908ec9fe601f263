"""Rows of measurements: the composition of a solution, and what was measured in it."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.species import Species
from ionsdb.chem.units import tidy
from ionsdb.errors import InputError, IonsDBError, listed, one_of, quoted
from ionsdb.formats.shapes import solids
from ionsdb.formats.shapes.columns import (
    FRACTIONS,
    MEASURED,
    OF_ONE_SALT,
    PHASES,
    SOLUTE_AMOUNTS,
    SUBJECTS,
    TOTALS,
    kind_of,
    solute_of,
)
from ionsdb.formats.shapes.compositions import Composition, CompositionReader
from ionsdb.formats.shapes.solids import Phase
from ionsdb.formats.tables.cells import Cells
from ionsdb.formats.tables.mass_units import mass_unit
from ionsdb.formats.tables.numbers import Number
from ionsdb.records import Measurement

_BESIDE = ["weight", "pressure", "suspect"]
_BESIDE_QUANTITY = {
    "isopiestic_molality": ["reference_salt"],
    "dilution_enthalpy": ["diluted_to"],
    "solubility": ["gas", "partial_pressure", "solid_formula"],
}
_SIGNED = ("emf", "dilution_enthalpy", "relative_enthalpy")
_WITH_USUAL_UNIT = ("vapor_pressure", "dilution_enthalpy", "relative_enthalpy", "conductivity")
_HIGHEST = {"water_activity": 1.0, "density": 10.0}
_NO_PHASE: list[Phase | None] = [None]  # where the table names none
_PRESSURE = re.compile(
    r"(?<![0-9.,])(?:[1-9][0-9.]* ?MPa|(?:[2-9]|[1-9][0-9]+)[0-9.]* ?(?:bar|atm))"
)
_LOWEST_FREEZING_POINT = 150.0  # K; a smaller bare number is in Celsius, or a depression
_NewPoint = Callable[..., Measurement]
_IS_SUSPECT = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class SeriesReader:
    """Turns each row into a measurement for each of its measured columns and solids."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.compositions = CompositionReader(cells)
        self.measured = [name for name in cells.places if kind_of(name) in MEASURED]
        self.kinds = {name: kind_of(name) for name in self.measured}
        # Without a column of solubility, the composition itself is the saturated one.
        self.is_saturated = "solid" in cells and "solubility" not in self.kinds.values()
        if "pressure" not in cells and (stated := _PRESSURE.search(" ".join(cells.table.title))):
            cells.table.warn(f"The title's {stated[0]} is not stored. A column 'p (MPa)' would be.")
        self._phases_in = cache(partial(solids.phases_in, cells))
        self._salt_of = cache(partial(solids.salt_of, cells))

    def other_columns(self) -> list[str]:
        """Return the table's columns that have a place beside the measured ones."""
        kinds = [*SUBJECTS, *SOLUTE_AMOUNTS, *FRACTIONS, *_BESIDE, "solid"]
        if not self.compositions.plain or self.compositions.named or self.compositions.fractions:
            kinds += TOTALS
        if self.is_saturated:
            kinds.append("solid_formula")
        for quantity in self.kinds.values():
            kinds += _BESIDE_QUANTITY.get(quantity, [])
        return [name for name in self.cells.places if kind_of(name) in kinds]

    def problems(self) -> list[str]:
        """Return a message for each thing that the header must say and does not."""
        cells, problems = self.cells, self.compositions.problems()
        is_one_salt = self.compositions.is_one_amount and "solubility" not in self.kinds.values()
        if is_one_salt and not any(name in cells for name in SUBJECTS):
            problems.append(
                "a table of measurements needs a column such as 'electrolyte', or --electrolyte."
            )
        if not self.measured and not self.is_saturated:
            hint = " A saturated solution needs 'solid', and an isopiestic one 'm_ref(NaCl)'."
            if "pressure" in cells:
                hint = f" Is it --map '{cells.header('pressure')}=vapor_pressure'?"
            elif is_one_salt:
                hint = ""
            problems.append(f"a table of measurements needs a column such as 'gamma'.{hint}")
        if "uncertainty" in cells and not self.measured and self.is_saturated:
            problems.append("'uncertainty' could belong to any salt. Leave it out with --map.")
        if "isopiestic_molality" in cells and "reference_salt" not in cells:
            header = cells.header("isopiestic_molality")
            problems.append(
                f"column {quoted(header)} does not name the reference salt. Add a column "
                f"'reference', or use --map '{header}=m_ref(NaCl)'."
            )
        if "dilution_enthalpy" in self.kinds.values() and "diluted_to" not in cells:
            problems.append(
                "an enthalpy of dilution needs a column 'm_final'. Head a relative apparent molar "
                "enthalpy 'L_phi'."
            )
        return problems

    def read_row(self) -> None:
        cells = self.cells
        try:
            composition = self.compositions.read()
            new_point = self._conditions(composition.scale)
            numbers = {name: self._number(name) for name in self.measured}
            if cells.failed:
                return
            points = self._saturated(new_point, composition) if self.is_saturated else []
            for name, number in numbers.items():
                if number is not None:
                    points += self._measured(new_point, composition, name, number)
        except IonsDBError as error:
            if not cells.failed:  # else it only follows from the faulty cell
                cells.fault(None, error)
            return
        cells.bundle.facts += points

    def _conditions(self, scale: str) -> _NewPoint:
        """Return a maker of measurements that have what the whole row shares."""
        cells = self.cells
        shared = cells.provenance()
        if "suspect" in cells and cells.read("suspect", _is_yes):
            shared["status"] = "suspect"
        return partial(
            Measurement,
            electrolyte=None,
            concentration=0.0,
            scale=scale,
            weight=cells.not_negative("weight", "1"),
            pressure=self._pressure("pressure") if "pressure" in cells else None,
            **shared,
        )

    def _pressure(self, column: str) -> float | None:
        cells = self.cells
        number = cells.read(
            column,
            lambda cell: cells.table.number(cell, cells.unit(column), "bar", cells.form(column)),
        )
        if number and (number.value is None or number.value <= 0):
            cells.fault(column, f"{quoted(cells.raw(column))} must be one number above zero.")
        return number.value if number else None

    def _number(self, name: str) -> Number | None:
        """Return a measured cell in the unit of its quantity. A mass stays as it is printed."""
        cells, kind, alone = self.cells, self.kinds[name], len(self.measured) == 1
        unit, target = cells.unit(name), MEASURED[kind]
        if kind == "freezing_point":
            return self._freezing_point(name, alone=alone)
        if kind == "solubility" and mass_unit(unit):
            unit = target = "1"
        elif not unit and kind in (*_WITH_USUAL_UNIT, "viscosity", "solubility"):
            cells.table.warn(f"{quoted(cells.header(name))} has no unit and was read as {target}.")
        number = cells.number(name, unit or target, target, alone=alone)
        if number is None:
            return None
        if number.value is None or (number.value <= 0 and kind not in _SIGNED):
            cells.fault(name, f"{quoted(cells.raw(name))} must be one number above zero.")
        elif number.value > _HIGHEST.get(kind, number.value):
            limit = f"{_HIGHEST[kind]:g} {target}".removesuffix(" 1")
            cells.fault(name, f"{quoted(cells.raw(name))} is above {limit}.")
        return number

    def _freezing_point(self, name: str, *, alone: bool) -> Number | None:
        cells = self.cells
        printed = cells.number(name, "K", "K", alone=alone)
        if printed is None:
            return None
        is_bare = not cells.unit(name) and not cells.raw(name).endswith(("C", "K"))
        if is_bare and (printed.value or 0) < _LOWEST_FREEZING_POINT:
            cells.fault(name, "has no unit. Head it 'Tf (C)' or 'freezing point depression (K)'.")
            return None
        unit = "K" if is_bare else cells.unit(name)
        kelvin = cells.read(name, lambda cell: cells.table.temperature(cell, unit))
        return printed._replace(value=kelvin)

    def _measured(
        self, new_point: _NewPoint, composition: Composition, name: str, number: Number
    ) -> list[Measurement]:
        """Return the measurement in one cell, or one for each solid of a solubility."""
        cells, kind = self.cells, self.kinds[name]
        assert number.value is not None
        point = new_point(
            quantity=kind,
            value=number.value,
            uncertainty=number.uncertainty,
            printed=cells.printed(name, cells.unit(name)),
        )
        if kind == "solubility":
            return self._solubilities(point, composition, name)
        _place_in(point, composition.amounts, self._subject(name, composition))
        if kind == "isopiestic_molality":
            point.reference = self._reference(name)
        elif kind == "dilution_enthalpy":
            point.diluted_to = cells.not_negative("diluted_to", "mol/kg", needed=True)
        elif kind == "relative_enthalpy":
            point.quantity, point.value, point.diluted_to = "dilution_enthalpy", -point.value, 0.0
            point.printed = f"L_phi = {point.printed}"
        elif kind == "freezing_point_depression":
            point.quantity, point.value = "freezing_point", tidy(ZERO_CELSIUS - point.value)
            point.printed = f"depression = {point.printed}"
        if point.quantity == "freezing_point":
            point.temperature = None
        return [point]

    def _reference(self, name: str) -> str | None:
        if not solute_of(name):
            return self.cells.electrolyte("reference_salt")
        return self._require_salt(self.compositions.solute(name), name)

    def _require_salt(self, solute: str | None, name: str) -> str:
        if solute is None or solute not in self.cells.bundle.electrolytes:
            raise InputError(f"{quoted(self.cells.header(name))} must be of a salt.")
        return solute

    def _subject(self, name: str, composition: Composition) -> str | None:
        """Return the salt that a measurement is stored under: its own, or else the first."""
        cells, kind = self.cells, self.kinds[name]
        salts = [solute for solute in composition.amounts if solute in cells.bundle.electrolytes]
        if kind != "isopiestic_molality" and solute_of(name):
            salt = self._require_salt(self.compositions.solute(name), name)
            if kind not in OF_ONE_SALT and list(composition.amounts) != [salt]:
                raise InputError(
                    f"{quoted(cells.header(name))} names one salt, but is of the whole solution. "
                    f"If that is meant, use --map '{cells.header(name)}={kind}'."
                )
            return salt
        if len(composition.amounts) == len(salts) == 1 and self.compositions.is_one_amount:
            return salts[0]
        chosen = self.compositions.solute(self.compositions.salt_column)
        if kind in OF_ONE_SALT:
            return self._chosen_salt(name, chosen, composition)
        if chosen not in (None, *composition.amounts) and chosen != self._given_salt():
            raise InputError(f"it names {chosen}, but gives no amount of it.")
        return salts[0] if salts else None

    def _chosen_salt(self, name: str, chosen: str | None, composition: Composition) -> str:
        """Return the salt of a gamma or an emf whose header names none."""
        solutes = list(composition.amounts)
        if chosen is None and len(solutes) == 1:
            chosen = solutes[0]
        is_of_ions = not any(solute in self.cells.bundle.electrolytes for solute in solutes)
        if chosen not in solutes and not (chosen and is_of_ions):
            header = self.cells.header(name)
            raise InputError(
                f"{quoted(header)} does not say which of {listed(solutes)} it is of. Use "
                f"--electrolyte, or --map '{header}={self.kinds[name]}(SALT)'."
            )
        return self._require_salt(chosen, name)

    def _given_salt(self) -> str | None:
        """Return the salt of --electrolyte."""
        text = self.cells.fixed.get("electrolyte")
        return self.cells.solute(text) if text else None

    def _solids(self) -> list[Phase]:
        formula = self.cells.text("solid_formula")
        return self.cells.read("solid", lambda cell: self._phases_in(cell, formula)) or []

    def _saturated(self, new_point: _NewPoint, composition: Composition) -> list[Measurement]:
        """Return a solubility for each solid that the row's solution is saturated with."""
        cells, amounts = self.cells, composition.amounts
        phases = self._solids()
        if cells.failed or not any(amounts.values()):
            return []
        salts = {name: m for name, m in amounts.items() if m and name in cells.bundle.electrolytes}
        if not salts or composition.scale != "molal":
            raise InputError("a saturated solution must be given as salts, by molality or by mass.")
        points = []
        for phase in phases or _NO_PHASE:
            salt = self._salt_of(phase) if phase else None
            if salt is None or salt not in salts:
                salt = solids.saturating_salt(cells, phase, salts)
            point = new_point(quantity="solubility", value=amounts[salt])
            point.phase = phase.name if phase else None
            if share := composition.mass_shares.get(salt):
                point.printed = f"{tidy(100 * share):g} wt%"
            _place_in(point, amounts | {salt: 0.0}, salt)
            points.append(point)
        return points

    def _solubilities(
        self, point: Measurement, composition: Composition, name: str
    ) -> list[Measurement]:
        """Return the solubility in one cell, in the solution of the other columns."""
        cells = self.cells
        salt, phases = self._dissolving(name)
        if cells.failed:
            return []
        if composition.scale != "molal":
            raise InputError("a solubility needs the other amounts by molality or by mass.")
        points = []
        for phase in phases or _NO_PHASE:
            of_phase = replace(point, phase=phase.name if phase else None)
            if not self._set_gas_pressure(of_phase, phase):
                cells.left_out = "solubilities of a solid under a gas, which cannot be stored"
                continue
            dissolved = salt or (self._salt_of(phase) if phase else None)
            if dissolved and composition.amounts.get(dissolved):
                raise InputError(
                    f"it has both an amount and a solubility of {dissolved}. Name the other salt "
                    "in its header, as in 'm(NaCl)'."
                )
            formula = dissolved or (phase.formula if phase else "")
            amounts = self._convert_mass(of_phase, composition, name, formula)
            _place_in(of_phase, amounts, dissolved)
            points.append(of_phase)
        return points

    def _dissolving(self, name: str) -> tuple[str | None, list[Phase]]:
        """Return the salt that a column of solubility names, and the phases at saturation."""
        cells, named = self.cells, solute_of(name)
        phases = self._solids()
        if gas := cells.read("gas", solids.gas_named):
            phases = [*phases, gas]
        gases = [solute_of(n) for n in cells.places if kind_of(n) == "partial_pressure"]
        if named and cells.known.solid_formula(named):
            return None, self._phases_in(named, None)
        if named:
            salt = self.compositions.solute(name)
            if salt in cells.bundle.electrolytes and named not in gases:
                return salt, phases
            if cells.known.catalogue.same_as(Species(named, 0, "g")):
                return None, [solids.gas_named(named)]
            return None, phases or self._phases_in(named, None)
        if len(phases) == 1:
            return None, phases
        if not phases and len(gases) == 1 and gases[0] and not any(n in cells for n in PHASES):
            return None, [solids.gas_named(gases[0])]
        salt = self._given_salt()
        if not self.compositions.plain:
            salt = self.compositions.solute(name)
        if salt is None and not cells.failed:
            header = cells.header(name)
            raise InputError(
                f"{quoted(header)} does not say what dissolves. Name one solid in a column "
                f"'solid', or use --electrolyte or --map '{header}=solubility(SALT)'."
            )
        return salt, phases

    def _set_gas_pressure(self, point: Measurement, phase: Phase | None) -> bool:
        """Give a gas its partial pressure. Return False if the row has that of another gas."""
        cells = self.cells
        for column in [name for name in cells.places if kind_of(name) == "partial_pressure"]:
            if (pressure := self._pressure(column)) is None:
                continue
            if not (phase and phase.is_gas and solute_of(column) in (None, phase.formula)):
                return False
            point.pressure = pressure
            return True
        if phase and phase.is_gas:
            if point.pressure is None:
                raise InputError(f"{phase.name} needs its partial pressure, as 'pCO2 (bar)'.")
            header = quoted(cells.header("pressure"))
            cells.table.warn(f"{header} was read as the partial pressure of the gas.")
        return True

    def _convert_mass(
        self, point: Measurement, composition: Composition, name: str, formula: str
    ) -> dict[str, float]:
        """Turn a solubility by mass into a molality, and return the other solutes' molalities."""
        unit = mass_unit(self.cells.unit(name))
        saturated = Composition(dict(composition.amounts), "molal", dict(composition.mass_shares))
        if unit:
            saturated.add_mass(formula, point.value, unit)
        else:
            saturated.amounts[formula] = point.value
        saturated.check_masses()
        molality = saturated.amounts.pop(formula)
        if point.uncertainty and unit:
            point.uncertainty = tidy(point.uncertainty * molality / point.value)
        point.value = molality
        return saturated.amounts


def _is_yes(cell: str) -> bool:
    return _IS_SUSPECT[one_of("suspect", cell, _IS_SUSPECT)]


def _place_in(point: Measurement, amounts: dict[str, float], salt: str | None) -> None:
    """Give a measurement its solution, with `salt` as its electrolyte."""
    point.electrolyte = salt
    point.concentration = amounts.get(salt or "", 0.0)
    point.others = {name: amount for name, amount in amounts.items() if name != salt} or None

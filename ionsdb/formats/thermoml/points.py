"""The values of one ThermoML data set, if they are what a series of ionsdb means."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.units import tidy
from ionsdb.errors import InputError, quoted
from ionsdb.formats.thermoml.compounds import RecordCompound
from ionsdb.formats.thermoml.elements import Identifier, identifiers, line_of, number, text
from ionsdb.records import Measurement

_OSMOTIC = "Osmotic coefficient"
_MEAN_IONIC = "Mean ionic activity coefficient"
_COEFFICIENT = "Activity coefficient"
_ACTIVITY = "(Relative) activity"
# A property's quantity, and the factor that turns it into the stored unit.
QUANTITIES = {
    _OSMOTIC: ("osmotic_coefficient", 1.0),
    _MEAN_IONIC: ("gamma", 1.0),
    _COEFFICIENT: ("gamma", 1.0),
    _ACTIVITY: ("water_activity", 1.0),
    "Vapor or sublimation pressure, kPa": ("vapor_pressure", 1.0),
    "Solid-liquid equilibrium temperature, K": ("freezing_point", 1.0),
    "Molality, mol/kg": ("solubility", 1.0),
    "Molar enthalpy of dilution, kJ/mol": ("dilution_enthalpy", 1.0),
    "Mass density, kg/m3": ("density", 0.001),
    "Viscosity, Pa*s": ("viscosity", 1000.0),
    "Electrical conductivity, S/m": ("conductivity", 10.0),
}
OF_ACTIVITY = ("gamma", "osmotic_coefficient", "water_activity")
_OF_ONE_SALT = ("gamma", "solubility")
_MIXED_SOLVENT = "for which a solute is counted to the solvent"
_INITIAL, _FINAL = "Initial molality of solute, mol/kg", "Final molality of solute, mol/kg"
_MOLAL_STATES = ("", "Standard molality (1 mol/kg) solute", "Infinite dilution solute")
_TEMPERATURE, _PRESSURE, _MOLALITY = "Temperature, K", "Pressure, kPa", "Molality, mol/kg"
_CONDITION_TAGS = (
    *("eTemperature", "ePressure", "eComponentComposition", "eSolventComposition"),
    *("eMiscellaneous", "eBioVariables", "eParticipantAmount"),
)
_ORDINARY_PRESSURE = 200.0  # kPa
_METHODS = {"Prediction": "calculated", "CriticalEvaluation": "evaluated"}
# An assessment's element, and the word that the schema puts in the names of its parts.
_ASSESSMENTS = (("CombinedUncertainty", "Comb"), ("PropUncertainty", ""))


class Unfit(Exception):
    """A sound value that ionsdb has no place for. The text ends the phrase 'values of X ...'."""


@dataclass
class Reading:
    """A measurement whose compounds are not yet known as salts. It is stored under `subject`."""

    point: Measurement
    molalities: dict[RecordCompound, float]
    subject: RecordCompound


@dataclass
class _State:
    """The conditions of one row: the molality of each solute, and all others by their names."""

    molalities: dict[RecordCompound, float] = field(default_factory=dict)
    others: dict[str, float | None] = field(default_factory=dict)


@dataclass
class DataSet:
    """A data set of one or more solutes in water."""

    block: Element
    solutes: list[RecordCompound]
    water: RecordCompound

    def read(self, row: Element, cell: Element, described: Element) -> Reading:
        """Return the measurement in a `cell`, whose Property element is `described`."""
        quantity, to_stored_unit = QUANTITIES[text(described, "ePropName")]
        subject = self._subject(quantity, described)
        point = Measurement(
            electrolyte=None,
            quantity=quantity,
            concentration=0.0,
            value=0.0,
            printed=text(cell, "nPropValue"),
            method=_method(described),
            note=self._note(described),
            via="ThermoML",
            line=line_of(cell),
        )
        molalities = self._take_conditions(point, self._state(row), subject)
        if cell.find("PropLimit") is not None:
            raise Unfit("that are only limits")
        value = number(cell, "nPropValue")
        if value == 0 and quantity == "solubility":
            raise Unfit("that are zero")
        if value is None or (value <= 0 and quantity != "dilution_enthalpy"):
            raise InputError(f"the value {quoted(text(cell, 'nPropValue'))} is not above zero.")
        uncertainty, point.uncertainty_kind = _uncertainty(cell, described)
        if uncertainty is not None and uncertainty < 0:
            raise InputError("the uncertainty is negative.")
        point.value = tidy(value * to_stored_unit)
        point.uncertainty = uncertainty and tidy(uncertainty * to_stored_unit)
        if to_stored_unit != 1:
            point.printed = f"{point.printed} {text(described, 'ePropName').rpartition(', ')[2]}"
        return Reading(point, molalities, subject)

    def _note(self, described: Element) -> str | None:
        technique = text(described, "sMethodName") or text(described, "eMethodName")
        compound = self.solutes[0].note if len(self.solutes) == 1 else ""
        return "; ".join(filter(None, (compound, technique))) or None

    def _solute_named(self, owner: set[Identifier]) -> RecordCompound | None:
        """Return the solute with one of these identifiers. The only solute needs none."""
        if not owner and len(self.solutes) == 1:
            return self.solutes[0]
        return next((solute for solute in self.solutes if owner & solute.identifiers), None)

    def _subject(self, quantity: str, described: Element) -> RecordCompound:
        """Return the solute that a property is of, or else the first.

        Raise `Unfit` unless the property means what ionsdb means by its name.
        """
        label, state = text(described, "ePropName"), text(described, "eStandardState")
        owner = identifiers(described.find("Property-MethodID"))
        owner = owner or identifiers(described.find("PropPhaseID"))
        if text(described, "ePresentation") not in ("", "Direct value, X"):
            raise Unfit("given as a difference, a mean or a ratio")
        if not _is_solution(text(described, "ePropPhase")):
            raise Unfit("in another phase than the solution")
        if label == _ACTIVITY and not owner & self.water.identifiers:
            raise Unfit("not of water")
        subject = self._solute_named(owner) if quantity in _OF_ONE_SALT else self.solutes[0]
        if subject is None:
            raise Unfit("not of the salt")
        if label == _COEFFICIENT and not owner:
            raise Unfit("of no named component")
        is_of_solvent = label in (_OSMOTIC, _ACTIVITY) and state == "Pure compound"
        if quantity in OF_ACTIVITY and state not in _MOLAL_STATES and not is_of_solvent:
            raise Unfit(f"with the standard state {quoted(state)}")
        if quantity == "solubility" and not self._is_per_kg_of_water(described):
            raise Unfit(_MIXED_SOLVENT)
        self._check_crystals(quantity, subject)
        return subject

    def _check_crystals(self, quantity: str, subject: RecordCompound) -> None:
        """Raise `Unfit` unless a solubility has the salt's crystal, and a freezing point ice."""
        if quantity not in ("solubility", "freezing_point"):
            return
        phases = self.block.findall("PhaseID")
        crystals = [identifiers(p) for p in phases if text(p, "ePhase").startswith("Crystal")]
        if quantity == "freezing_point":
            if not any(crystal & self.water.identifiers for crystal in crystals):
                raise Unfit("not beside ice")
        elif not any(not crystal or crystal & subject.identifiers for crystal in crystals):
            raise Unfit("not beside the crystal of that salt")

    def _take_conditions(
        self, point: Measurement, state: _State, subject: RecordCompound
    ) -> dict[RecordCompound, float]:
        """Give the point its conditions and return the solutes' molalities, or raise `Unfit`."""
        molalities, others = state.molalities, state.others
        if point.quantity == "solubility":
            molalities[subject] = 0.0
        if point.quantity == "dilution_enthalpy":
            start, point.diluted_to = others.pop(_INITIAL, None), others.pop(_FINAL, None)
            if start is None or point.diluted_to is None or len(self.solutes) > 1:
                raise Unfit("not between two molalities of one salt")
            molalities[subject] = start
        temperature, pressure = others.pop(_TEMPERATURE, None), others.pop(_PRESSURE, None)
        if len(molalities) < len(self.solutes):
            raise Unfit("not against the molality of the salt")
        if point.quantity != "freezing_point":
            if temperature is None:
                raise Unfit("without a temperature")
            point.temperature = temperature
        least = min(*molalities.values(), point.diluted_to or 0.0)
        if least < 0 or (temperature is not None and temperature <= 0):
            at_temperature = "" if temperature is None else f" at {temperature:g} K"
            amount = least or molalities[subject]
            raise InputError(f"{amount:g} mol/kg{at_temperature} is impossible.")
        if others:
            raise Unfit(f"that also depend on {quoted(min(others))}")
        if pressure is not None and pressure > _highest_pressure(temperature or ZERO_CELSIUS):
            if point.quantity in OF_ACTIVITY:
                raise Unfit("at a raised pressure")
            point.pressure = tidy(pressure / 100)
        if not any(molalities.values()) and point.quantity != "solubility":
            raise Unfit("in pure water")
        return {solute: molalities[solute] for solute in self.solutes}

    def _state(self, row: Element) -> _State:
        state = _State()
        for fixed in self.block.findall("Constraint"):
            self._add_condition(state, fixed, "ConstraintID", number(fixed, "nConstraintValue"))
        variables = {text(each, "nVarNumber"): each for each in self.block.findall("Variable")}
        for cell in row.findall("VariableValue"):
            if (variable := variables.get(text(cell, "nVarNumber"))) is None:
                raise InputError(f"variable {quoted(text(cell, 'nVarNumber'))} is not defined.")
            self._add_condition(state, variable, "VariableID", number(cell, "nVarValue"))
        return state

    def _add_condition(
        self, state: _State, element: Element, identity: str, value: float | None
    ) -> None:
        name = "".join(text(element, tag) for tag in _CONDITION_TAGS)
        if name.startswith("Solvent: ") and len(self.solutes) > 1:
            raise Unfit(_MIXED_SOLVENT)
        if name != _MOLALITY:
            state.others[name] = value
            return
        solute = self._solute_named(identifiers(element.find(identity)))
        phase = text(element, "eVarPhase") or text(element, "eConstraintPhase")
        if not (solute and _is_solution(phase) and self._is_per_kg_of_water(element)):
            state.others["another molality"] = value
        elif value is not None:
            state.molalities[solute] = value

    def _is_per_kg_of_water(self, element: Element) -> bool:
        """Return whether the element counts none of the solutes to the solvent."""
        solvent = identifiers(element.find("Solvent"))
        return not any(solvent & solute.identifiers for solute in self.solutes)


def _method(described: Element) -> str:
    methods = (name for tag, name in _METHODS.items() if any(True for _ in described.iter(tag)))
    return next(methods, "measured")


def _is_solution(phase: str) -> bool:
    return not phase or re.fullmatch(r"Liquid( mixture \d)?|Solution( \d)?", phase) is not None


def _highest_pressure(temperature: float) -> float:
    """Return the highest pressure, in kPa, at which a value still belongs in a series.

    Series stand near 1 atm, and above 100 C near the vapour pressure of water. Duperray's rule, (t
    / 100 C)^4 atm, gives that to 12 % up to the critical point.
    """
    hundreds = min(temperature - ZERO_CELSIUS, 400) / 100
    return _ORDINARY_PRESSURE + (1.2 * 101.325 * hundreds**4 if hundreds > 1 else 0)


def _uncertainty(cell: Element, described: Element) -> tuple[float | None, str | None]:
    """Return a value's uncertainty and its kind.

    The combined one is preferred to the property's own, and an expanded one to a standard one.
    """
    for tag, word in _ASSESSMENTS:
        for assessment in cell.findall(tag) or [cell]:
            if (spread := _spread(assessment, f"{word}Expand")) is not None:
                return spread, _level(assessment, described.findall(tag) or [described], word)
            if (spread := _spread(assessment, f"{word}Std")) is not None:
                return spread, "standard"
    return None, None


def _spread(assessment: Element, kind: str) -> float | None:
    """Return the size of an uncertainty, or the wider side of an asymmetric one."""
    sides = assessment.find(f"Asym{kind}Uncert")
    if sides is None:
        return number(assessment, f"n{kind}UncertValue")
    return max(abs(number(sides, tag) or 0) for tag in ("nPositiveValue", "nNegativeValue"))


def _level(assessment: Element, definitions: list[Element], word: str) -> str:
    link = f"n{word}UncertAssessNum"
    for definition in definitions:
        if text(definition, link) != text(assessment, link):
            continue
        if level := text(definition, f"n{word}UncertLevOfConfid"):
            return f"{level} %"
        if coverage := text(definition, f"n{word}CoverageFactor"):
            return f"expanded, k = {coverage}"
    return "expanded"

"""The values of one ThermoML data set, if they are what a series of ionsdb means."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.errors import InputError, quoted
from ionsdb.formats.thermoml.compounds import RecordCompound
from ionsdb.formats.thermoml.elements import identifiers, line_of, number, text
from ionsdb.records import Measurement

_OSMOTIC = "Osmotic coefficient"
_MEAN_IONIC = "Mean ionic activity coefficient"
_COEFFICIENT = "Activity coefficient"
_ACTIVITY = "(Relative) activity"
QUANTITIES = {
    _OSMOTIC: "osmotic_coefficient",
    _MEAN_IONIC: "gamma",
    _COEFFICIENT: "gamma",
    _ACTIVITY: "water_activity",
}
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
class BinaryDataSet:
    """A data set of one solute in water."""

    block: Element
    solute: RecordCompound
    water: RecordCompound

    def point(self, row: Element, cell: Element, described: Element) -> Measurement:
        """Return the measurement in a `cell`, whose Property element is `described`."""
        self._check_meaning(described)
        molality, temperature = self._state(row)
        if cell.find("PropLimit") is not None:
            raise Unfit("that are only limits")
        value = number(cell, "nPropValue")
        if value is None or value <= 0:
            raise InputError(f"the value {quoted(text(cell, 'nPropValue'))} is not above zero.")
        uncertainty, kind = _uncertainty(cell, described)
        if uncertainty is not None and uncertainty < 0:
            raise InputError("the uncertainty is negative.")
        methods = (name for tag, name in _METHODS.items() if any(True for _ in described.iter(tag)))
        technique = text(described, "sMethodName") or text(described, "eMethodName")
        return Measurement(
            electrolyte="",
            quantity=QUANTITIES[text(described, "ePropName")],
            concentration=molality,
            temperature=temperature,
            value=value,
            uncertainty=uncertainty,
            uncertainty_kind=kind,
            printed=text(cell, "nPropValue"),
            method=next(methods, "measured"),
            note="; ".join(filter(None, (self.solute.note, technique))) or None,
            via="ThermoML",
            line=line_of(cell),
        )

    def _check_meaning(self, described: Element) -> None:
        """Raise `Unfit` unless the property means what ionsdb means by its name."""
        label, state = text(described, "ePropName"), text(described, "eStandardState")
        owner = identifiers(described.find("Property-MethodID"))
        owner = owner or identifiers(described.find("PropPhaseID"))
        is_of_water = bool(owner & self.water.identifiers)
        if text(described, "ePresentation") not in ("", "Direct value, X"):
            raise Unfit("given as a difference, a mean or a ratio")
        if not _is_solution(text(described, "ePropPhase")):
            raise Unfit("in another phase than the solution")
        if label == _ACTIVITY and not is_of_water:
            raise Unfit("not of water")
        if label in (_MEAN_IONIC, _COEFFICIENT) and owner and not owner & self.solute.identifiers:
            raise Unfit("not of the salt")
        if label == _COEFFICIENT and not owner:
            raise Unfit("of no named component")
        is_of_solvent = label in (_OSMOTIC, _ACTIVITY) and state == "Pure compound"
        if state not in _MOLAL_STATES and not is_of_solvent:
            raise Unfit(f"with the standard state {quoted(state)}")

    def _state(self, row: Element) -> tuple[float, float]:
        """Return the molality of the salt and the temperature, or raise `Unfit`."""
        state = self._conditions(row)
        molality, temperature = state.pop(_MOLALITY, None), state.pop(_TEMPERATURE, None)
        pressure = state.pop(_PRESSURE, None)
        if molality is None:
            raise Unfit("not against the molality of the salt")
        if temperature is None:
            raise Unfit("without a temperature")
        if molality < 0 or temperature <= 0:
            raise InputError(f"{molality:g} mol/kg at {temperature:g} K is impossible.")
        if state:
            raise Unfit(f"that also depend on {quoted(min(state))}")
        if pressure is not None and pressure > _highest_pressure(temperature):
            raise Unfit("at a raised pressure")
        if not molality:
            raise Unfit("in pure water")
        return molality, temperature

    def _conditions(self, row: Element) -> dict[str, float | None]:
        state = {
            self._condition(fixed, "ConstraintID"): number(fixed, "nConstraintValue")
            for fixed in self.block.findall("Constraint")
        }
        variables = {text(each, "nVarNumber"): each for each in self.block.findall("Variable")}
        for cell in row.findall("VariableValue"):
            if (variable := variables.get(text(cell, "nVarNumber"))) is None:
                raise InputError(f"variable {quoted(text(cell, 'nVarNumber'))} is not defined.")
            state[self._condition(variable, "VariableID")] = number(cell, "nVarValue")
        return state

    def _condition(self, element: Element, identity: str) -> str:
        name = "".join(text(element, tag) for tag in _CONDITION_TAGS)
        if name != _MOLALITY:
            return name
        owner = identifiers(element.find(identity))
        phase = text(element, "eVarPhase") or text(element, "eConstraintPhase")
        is_of_salt = not owner or owner & self.solute.identifiers
        solvent = identifiers(element.find("Solvent"))
        if is_of_salt and _is_solution(phase) and not solvent & self.solute.identifiers:
            return name
        return "another molality"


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

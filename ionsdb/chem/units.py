"""Units as people write them. Pint converts; it loads only when two units differ."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.errors import InputError, UsageError, quoted

_MAX_LENGTH = 60
_NO_UNIT = {"", "1", "-", "dimensionless", "unitless", "none"}
# Pint reads A as ampere and eq as nothing; in a table of ions they mean these.
_WORDS = {"Å": "angstrom", "A": "angstrom", "Ang": "angstrom", "kgw": "kg", "Ω": "ohm"}
_WORDS |= {"angstroms": "angstrom", "ångström": "angstrom", "molal": "molality"}
_WORDS |= {"C": "K"}  # a step of one degree, as in cal/(mol C)
# In any case these mean one thing here, though Pint would read Mmol and ML as huge.
_ANY_CASE = {word.lower(): word for word in ("kJ", "J", "K", "V", "mV", "kg", "g", "mL", "kcal")}
_ANY_CASE |= {word: word for word in ("mol", "mmol", "cm", "dm")} | {"kgw": "kg"}
_CAPITALS = {"PM": "pm", "NM": "nm", "MG": "mg", "UG": "ug"}
_DEGREE = re.compile(r"(?i)(?:[°˚] ?|\bdeg(?:ree)?s?\.? ?)(?:[CK]|celsius)\b|\bdeg\b|\boC\b")
_OF_WATER = re.compile(
    r"(?i)(?<=kg)(\^?-1)?[ _\-]*(?:of )?(?:\((?:H2O|water|w)\)|H2O|water|solvent)"
)
# The Debye-Hückel slope and Pitzer's alpha are stored as pure numbers, for molality in mol/kg.
_HALF = r"\^?[({]?(?:0?\.5|1[/⁄]2)[)}]?"
_PER_ROOT_MOLALITY = re.compile(
    rf"\(kg(?:/mol|[ *·⋅.]mol\^?-1)\){_HALF}|kg{_HALF}(?:/mol{_HALF}|[ *·⋅.]*mol\^?[({{]?-{_HALF})"
    rf"|\(mol(?:/kg|[ *·⋅.]kg\^?-1)\)\^?[({{]?-{_HALF}"
)
# Where a concentration is wanted, m is molal and not a metre.
_MOLAL = {"m": "mol/kg", "mm": "mmol/kg", "mmolal": "mmol/kg", "1/m": "kg/mol", "m-1": "kg/mol"}
_POWER_OF_TEN = re.compile(
    r"(?:[x×] ?)?(?:10 ?(?:\^|\*\*)? ?\(?(?=[-+0-9])|1[eE])([-+]?[0-9]{1,2})\)?"
)
_FACTOR = re.compile(r"[ *·⋅.()]*(/?)[ (]*([^\W0-9_]+)(?:\^|\*\*)?\(?([-+]?[0-9])?[ )]*")
_TEMPERATURE = re.compile(r"([-+]?[0-9]*\.?[0-9]+) ?(.*)")
_CELSIUS = {"c", "°c", "ºc", "oc", "degc", "deg c", "celsius", "˚c", "° c", "deg. c"}
_CELSIUS |= {"degree c", "degrees c", "degrees celsius"}
_BARS = {"bar": 1, "kbar": 1e3, "Pa": 1e-5, "kPa": 0.01, "MPa": 10, "GPa": 1e4, "atm": 1.01325}
_BARS |= {"psi": 0.0689475729}
_FAHRENHEIT = {"f", "°f", "ºf", "˚f", "° f", "degf", "deg f", "deg. f", "fahrenheit", "degrees f"}
_KELVIN = {"k", "kelvin", "°k", "deg k", "degk"}


def plain(text: str) -> str:
    """Return the text with superscripts as digits and every dash as a hyphen."""
    return re.sub("[−–—]", "-", unicodedata.normalize("NFKC", text)).strip()


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("molality = mol / kg")
    return registry


def per_water_as_kgw(unit: str) -> str:
    """Return mol/kgw for mol/kg H2O, mol/kg-water and the like."""
    return _OF_WATER.sub(r"w\1", plain(unit))


def _quantity(unit: str) -> Any:
    """Return a unit as a quantity of Pint.

    Everything after a slash divides, as chemists mean it in J/mol K.
    """
    text = _DEGREE.sub("K", _PER_ROOT_MOLALITY.sub("", per_water_as_kgw(unit))).strip()
    quantity = _registry().Quantity(1.0)
    position = 0
    sign = 1
    if power := _POWER_OF_TEN.match(text):
        quantity = quantity * 10.0 ** int(power[1])
        position = power.end()
    while text.casefold() not in _NO_UNIT and position < len(text):
        term = _FACTOR.match(text, position)
        if not term or len(text) > _MAX_LENGTH:
            raise InputError(f"{quoted(unit)} is not a unit.")
        slash, word, exponent = term.groups()
        if slash:
            sign = -1
        quantity = quantity * _word(word, unit) ** (sign * int(exponent or 1))
        position = term.end()
    return quantity


def _word(word: str, unit: str) -> Any:
    """Return Pint's unit for one word of `unit`."""
    spelling = _WORDS.get(word) or _CAPITALS.get(word) or _ANY_CASE.get(word.lower(), word)
    # Case separates mm from Mm, so only whole words are read in any case.
    for candidate in (spelling, spelling.lower()) if len(word) > 2 else (spelling,):
        candidate = _WORDS.get(candidate, candidate)
        try:
            return _registry().Unit(_registry().get_name(candidate))
        except (AttributeError, TypeError, ValueError):
            continue
    raise InputError(f"{quoted(unit)} is not a unit.")


@lru_cache(maxsize=512)
def factor(unit: str, target: str) -> float:
    """Return the number that turns a value in `unit` into one in `target`."""
    if unit == target or (target == "1" and plain(unit).casefold() in _NO_UNIT):
        return 1.0
    if target in ("mol/kg", "kg/mol"):
        unit = _MOLAL.get(plain(unit), unit)
    try:
        return float((_quantity(unit) / _quantity(target)).to("dimensionless").magnitude)
    except (TypeError, ArithmeticError):
        raise InputError(f"{quoted(unit)} cannot be converted to {target}.") from None


def scale_of(unit: str) -> str:
    """Return "molal" or "molar" for the unit of a concentration."""
    if unit == "mol/L":
        return "molar"
    try:
        factor(unit, "mol/kg")
    except InputError:
        return "molar"
    return "molal"


def is_unit(text: str) -> bool:
    """Return whether the text can be read as a unit."""
    if plain(text).casefold() in _CELSIUS | _NO_UNIT:
        return True
    try:
        _quantity(text)
    except (InputError, TypeError, ArithmeticError):
        return False
    return True


def tidy(number: float) -> float:
    """Round away the float noise of a conversion, so that 102 pm equals 1.02 angstrom."""
    return float(f"{number:.13g}")


def to_kelvin(number: float, unit: str) -> float:
    """Convert a temperature in K, C or F to kelvin."""
    name = plain(unit).casefold()
    if name not in _CELSIUS | _KELVIN | _FAHRENHEIT:
        raise InputError(f"{quoted(unit)} is not a unit of temperature. Use K, C or F.")
    celsius = (number - 32) / 1.8 if name in _FAHRENHEIT else number
    kelvin = number if name in _KELVIN else tidy(celsius + ZERO_CELSIUS)
    if kelvin <= 0:
        raise InputError(f"{number:g} {unit} is at or below absolute zero.")
    return kelvin


def parse_pressure(text: str) -> float:
    """Return the pressure in bar of a text such as 1000bar or 100MPa."""
    match = re.fullmatch(
        r"([-+]?[0-9]*\.?[0-9]+(?:e[-+]?[0-9]+)?) ?(.*)", plain(text)[:_MAX_LENGTH]
    )
    by_folded = {unit.lower(): size for unit, size in _BARS.items()}
    if not match or match[2].lower() not in by_folded:
        raise UsageError(
            f"The pressure {quoted(text)} needs a number and a unit, as in 500bar. "
            f"The units are {', '.join(_BARS)}."
        )
    return tidy(float(match[1]) * by_folded[match[2].lower()])


def parse_temperature(text: str) -> float:
    """Return the temperature in kelvin of a text such as 298.15K or 25C."""
    match = _TEMPERATURE.fullmatch(plain(text)[:_MAX_LENGTH])
    if not match or not match[2]:
        hint = f"{match[1]}K or {match[1]}C, as in " if match else ""
        raise UsageError(
            f"The temperature {quoted(text)} needs a number and a unit: {hint}298.15K or 25C."
        )
    return to_kelvin(float(match[1]), match[2])

"""Find the unit in a laboratory's header: 'Ca (mg/L)', 'Ca_mgL', 'mg NH4/L' or 'µS/cm @25C'."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ionsdb.chem import unit_spellings as spellings
from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.units import plain

_FORMULAS = "CaCO3 HCO3 CO3 CO2 SiO2 NO3 NO2 NH4 NH3 PO4 SO4 Si Ca Na Cl Fe Mn Al N P S C B F K"
# What a mass may be reported as, by its spelling in lower case.
REPORTED_AS = {formula.lower(): formula for formula in _FORMULAS.split()}
REPORTED_AS |= {"nitrogen": "N", "phosphorus": "P", "sulfur": "S", "sulphur": "S", "carbon": "C"}
REPORTED_AS |= {"calcium carbonate": "CaCO3", "bicarbonate": "HCO3", "nitrate": "NO3"}
_AS = spellings.any_of(REPORTED_AS)
_GAP = r"[ _.\-·*]*"
_WATER = spellings.any_of(spellings.OF_WATER)
_RATIO = re.compile(
    rf"(?i)(?<![a-z])(?P<prefix>{spellings.any_of(spellings.PREFIXES)}|[mun])?"
    rf"(?P<measure>{spellings.any_of(spellings.MEASURES)}){_GAP}(?P<formula>{_AS})??"
    rf"{_GAP}(?:/|per)?{_GAP}(?P<per>{spellings.any_of(spellings.LITRES)}|kg)(?:\^?-1|\.1)?"
    rf"(?P<water>{_GAP}(?:of )?(?:\((?:{_WATER})\)|{_WATER}))?(?![a-z0-9])"
)
_SHORT = re.compile(
    rf"(?<![A-Za-z])(?:(?i:{spellings.any_of(spellings.NAMED_UNITS)})"
    r"|[mμun]M|(?<=[(\[])M(?=[)\]]))(?![a-z])"
)
_REPORTED_AS = re.compile(rf"(?i)(?<![a-z])as{_GAP}\(?({_AS})(?:[+-][0-9]?)?(?![a-z0-9])")
_CONDUCTANCE = re.compile(
    rf"(?i)(?<![a-z])(micro|milli|[μumd])?(?:siemens|mhos?|s){_GAP}(?:/|per)?{_GAP}"
    r"(centimet(?:er|re)|cm|m)(?:\^?-1)?(?![a-z])"
)
_SIEMENS = {"u": 1e-3, "m": 1.0, "d": 100.0, "": 1000.0}  # in mS
_DEGREES = r"(?:[°º˚o]|deg(?:rees?)?\.?)?[ _.]*"
_REFERENCE = re.compile(rf"(?i)(?<![0-9])(18|20|25)(?![0-9]) ?(?:{_DEGREES}c(?:elsius)?(?![a-z]))?")
_SCALE = re.compile(rf"(?i)(?<![a-z]){_DEGREES}(celsius|fahrenheit|kelvin|[cfk])(?![a-z0-9])")


@dataclass(frozen=True)
class Found:
    """A part that was found in a header, or None, and the `rest` of the header."""

    value: str | None
    rest: str


def _without(match: re.Match[str]) -> str:
    return f"{match.string[: match.start()]} {match.string[match.end() :]}"


def without_formula(text: str) -> tuple[str, str | None]:
    """Return the text without its 'as CaCO3' or the like, and that formula."""
    match = _REPORTED_AS.search(text, 1)
    return (_without(match), REPORTED_AS[match[1].lower()]) if match else (text, None)


def amount_unit(text: str) -> tuple[Found, str | None]:
    """Return a header's unit in its usual spelling, and the formula that it is reported as."""
    text, formula = without_formula(text.replace("mg Mg/", "mg/"))
    # From the second letter on, so that the name Mg is never taken for milligrams.
    if ratio := _RATIO.search(text, 1):
        formula = REPORTED_AS.get((ratio["formula"] or "").lower(), formula)
        return Found(_usual_spelling(ratio), _without(ratio)), formula
    if short := _SHORT.search(text, 1):
        unit = short[0] if len(short[0]) < 3 else short[0].lower()  # case tells mM from mm
        if unit == "epm":  # few readers would know it
            unit = spellings.NAMED_UNITS[unit]
        return Found(unit, _without(short)), formula
    return Found(None, text), formula


def _usual_spelling(ratio: re.Match[str]) -> str:
    """Return mg/L for a match of `_RATIO` such as 'milligrams per litre'."""
    measure = spellings.MEASURES.get(ratio["measure"].casefold(), ratio["measure"])
    per = "L"
    if ratio["per"].lower() == "kg":
        per = "kgw" if ratio["water"] else "kg"
    return f"{_prefix_symbol(ratio['prefix'])}{measure}/{per}"


def _prefix_symbol(written: str | None) -> str:
    prefix = (written or "").lower()
    return spellings.PREFIXES.get(prefix, prefix)


def unit_mentions(text: str) -> Iterator[tuple[str, str | None, str | None]]:
    """Return each unit or 'as CaCO3' in a sentence as (text before it, unit, formula)."""
    text, end = f" {plain(text)}", 0
    matches = [m for pattern in (_RATIO, _SHORT, _REPORTED_AS) for m in pattern.finditer(text)]
    mentions: list[tuple[str, str | None, str | None]] = []
    for match in sorted(matches, key=lambda match: match.start()):
        before, end = text[end : match.start()], match.end()
        unit, formula = amount_unit(f" {match[0]}")
        if mentions and not unit.value and re.fullmatch(r"[ ,(]*(?:expressed |reported )?", before):
            mentions[-1] = (*mentions[-1][:2], formula)
        else:
            mentions.append((before, unit.value, formula))
    return iter(mentions)


def conductance_unit(text: str) -> tuple[Found, float]:
    """Return a header's unit of conductance and its size in mS/cm; by default of uS/cm."""
    if not (match := _CONDUCTANCE.search(text, 1)):
        return Found(None, text), _SIEMENS["u"]
    prefix = _prefix_symbol(match[1])
    per, length = ("m", 100) if match[2].lower() == "m" else ("cm", 1)
    return Found(f"{prefix}S/{per}", _without(match)), _SIEMENS[prefix] / length


def reference_temperature(text: str) -> tuple[float | None, str]:
    """Return the kelvin that 'EC at 20 C' or 'EC25' names, and the rest of the header."""
    match = _REFERENCE.search(text)
    return (float(match[1]) + ZERO_CELSIUS, _without(match)) if match else (None, text)


def temperature_unit(text: str) -> Found:
    """Return a header's unit of temperature as C, F or K."""
    match = _SCALE.search(re.sub(r"(?i)(temp)([cfk])$", r"\1 \2", text), 1)
    return Found(match[1][0].upper(), _without(match)) if match else Found(None, text)

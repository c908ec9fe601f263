"""Find the unit in a laboratory's header: 'Ca (mg/L)', 'Ca_mgL', 'mg NH4/L' or 'µS/cm @25C'."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.units import plain

_FORMULAS = "CaCO3 HCO3 CO3 CO2 SiO2 NO3 NO2 NH4 NH3 PO4 SO4 Si Ca Na Cl Fe Mn Al N P S C B F K"
# What a mass may be reported as, by its spelling in lower case.
REPORTED_AS = {formula.lower(): formula for formula in _FORMULAS.split()}
REPORTED_AS |= {"nitrogen": "N", "phosphorus": "P", "sulfur": "S", "sulphur": "S", "carbon": "C"}
REPORTED_AS |= {"calcium carbonate": "CaCO3", "bicarbonate": "HCO3", "nitrate": "NO3"}
_AS = "|".join(sorted(REPORTED_AS, key=len, reverse=True))
_GAP = r"[ _.\-·*]*"
_PREFIXES = {"milli": "m", "micro": "u", "μ": "u", "mc": "u"}
_MEASURES = {"g": "g", "m": "mol", "e": "eq", "v": "eq"}
_RATIO = re.compile(
    rf"(?i)(?<![a-z])(?P<prefix>milli|micro|mc|[mμun])?(?P<measure>grams|g|moles?|mol|equivalents"
    rf"|[eé]q|val){_GAP}(?P<formula>{_AS})??{_GAP}(?:/|per)?{_GAP}(?P<per>lit(?:er|re)|ltr?|l|dm3|kg)"
    rf"(?:\^?-1|\.1)?(?P<water>{_GAP}(?:of )?(?:\((?:h2o|water|w)\)|h2o|water|w))?(?![a-z0-9])"
)
_SHORT = re.compile(r"(?<![A-Za-z])(?:(?i:pp[mb]|epm|molal)|[mμun]M|(?<=[(\[])M(?=[)\]]))(?![a-z])")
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
    """A part of a header, and the header without it."""

    value: str | None
    rest: str


def _without(match: re.Match[str]) -> str:
    return f"{match.string[: match.start()]} {match.string[match.end() :]}"


def without_formula(text: str) -> tuple[str, str | None]:
    """The text less its 'as CaCO3' or the like, and that formula."""
    match = _REPORTED_AS.search(text, 1)
    return (_without(match), REPORTED_AS[match[1].lower()]) if match else (text, None)


def amount_unit(text: str) -> tuple[Found, str | None]:
    """The unit in its usual spelling, and the formula that the amount is reported as."""
    text, formula = without_formula(text.replace("mg Mg/", "mg/"))
    # From the second letter on, so that the name Mg is never taken for milligrams.
    if ratio := _RATIO.search(text, 1):
        prefix = (ratio["prefix"] or "").lower()
        measure = _MEASURES.get(ratio["measure"][0].lower(), "eq")
        per = "L" if ratio["per"].lower() != "kg" else "kgw" if ratio["water"] else "kg"
        unit = f"{_PREFIXES.get(prefix, prefix)}{measure}/{per}"
        return Found(unit, _without(ratio)), REPORTED_AS.get(
            (ratio["formula"] or "").lower(), formula
        )
    if short := _SHORT.search(text, 1):
        unit = short[0] if len(short[0]) < 3 else short[0].lower().replace("epm", "meq/kg")
        return Found(unit, _without(short)), formula
    return Found(None, text), formula


def unit_mentions(text: str) -> Iterator[tuple[str, str | None, str | None]]:
    """Each unit or 'as CaCO3' in a sentence: the text since the last, the unit and the formula."""
    text, end = f" {plain(text)}", 0
    matches = [m for pattern in (_RATIO, _SHORT, _REPORTED_AS) for m in pattern.finditer(text)]
    found: list[tuple[str, str | None, str | None]] = []
    for match in sorted(matches, key=lambda match: match.start()):
        before, end = text[end : match.start()], match.end()
        unit, formula = amount_unit(f" {match[0]}")
        if found and not unit.value and re.fullmatch(r"[ ,(]*(?:expressed |reported )?", before):
            found[-1] = (*found[-1][:2], formula)
        else:
            found.append((before, unit.value, formula))
    return iter(found)


def conductance_unit(text: str) -> tuple[Found, float]:
    """The unit, and its size in mS/cm. That is of uS/cm where there is none."""
    if not (match := _CONDUCTANCE.search(text, 1)):
        return Found(None, text), _SIEMENS["u"]
    prefix = (match[1] or "").lower()
    prefix = _PREFIXES.get(prefix, prefix)
    per, length = ("m", 100) if match[2].lower() == "m" else ("cm", 1)
    return Found(f"{prefix}S/{per}", _without(match)), _SIEMENS[prefix] / length


def reference_temperature(text: str) -> tuple[float | None, str]:
    """In K, as in 'EC at 20 C' or 'EC25', and the header without it."""
    match = _REFERENCE.search(text)
    return (float(match[1]) + ZERO_CELSIUS, _without(match)) if match else (None, text)


def temperature_unit(text: str) -> Found:
    match = _SCALE.search(re.sub(r"(?i)(temp)([cfk])$", r"\1 \2", text), 1)
    return Found(match[1][0].upper(), _without(match)) if match else Found(None, text)

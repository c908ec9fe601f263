"""What the header of a laboratory's column stands for. docs/waters.md lists the rules."""

import re
import unicodedata
from dataclasses import dataclass, replace

from ionsdb.chem.amounts import any_unit_of
from ionsdb.chem.elements import symbols_by_name
from ionsdb.chem.names import Catalogue
from ionsdb.chem.species import WATER, Species, from_name
from ionsdb.chem.units import plain
from ionsdb.errors import InputError
from ionsdb.formats.sheets import analyte_names as names
from ionsdb.formats.sheets import analyte_units as units
from ionsdb.formats.sheets.analyte_names import (
    ALKALINITY,
    CARBON,
    CONDUCTIVITY,
    DENSITY,
    PH,
    TEMPERATURE,
)
from ionsdb.formats.tables.headers import label_and_unit

Quantity = Species | str

_WATER_AT_60_F = 0.99902  # g/cm3, to which a specific gravity refers
_RANK_OF_A_SUM = 3
_CHARGE = re.compile(r"(?:[+-][0-9]?|\([IV]+\)|\(aq\))$")


@dataclass(frozen=True)
class Analyte:
    """What one column measures, and in which unit.

    `formula` is what its mass is reported as, and `remark` what was assumed in reading it.
    """

    quantity: Quantity
    unit: str | None = None
    formula: str | None = None
    rank: int = 0
    remark: str = ""
    scale: float = 1.0  # to mS/cm or g/cm3
    reference: float | None = None  # the temperature that a conductivity is given for
    parts: tuple[Species, ...] = ()  # the other species that a total holds
    method: str = ""

    @property
    def is_amount(self) -> bool:
        return isinstance(self.quantity, Species) or self.quantity in (ALKALINITY, CARBON)

    def __str__(self) -> str:
        unit = " as ".join(filter(None, (self.unit, self.formula)))
        text = ", ".join(filter(None, (str(self.quantity), unit)))
        return f"{text} ({self.remark})" if self.remark else text


def _by_name(table: dict[str, str]) -> dict[str, str]:
    return {name: meant for meant, listing in table.items() for name in listing.split(", ")}


_CONDITION_NAMES, _USUAL_NAMES = _by_name(names.CONDITIONS), _by_name(names.USUAL)


def read_header(header: str, catalogue: Catalogue) -> Analyte | None:
    """Return a header's analyte, or None. A name that can mean two species is an error."""
    letters = unicodedata.normalize("NFD", plain(header))
    text = " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
    if not text or len(text) > 250:
        return None
    analyte = _condition(text) or _amount(text, catalogue) or _with_other_unit(text, catalogue)
    if analyte or not (methods := names.METHOD.findall(text)):
        return analyte
    bare = re.sub(r" -+ |[(\[][ ,]*[)\]]", " ", names.METHOD.sub(" ", text))
    analyte = read_header(bare, catalogue)
    return replace(analyte, method=" ".join(methods)) if analyte else None


def _words(text: str) -> tuple[list[str], int]:
    """Return the words that name the quantity, and the rank that the other words give it."""
    words = re.findall(r"[^\W_]+|[%/]", text.strip(" /"))
    named = [word for word in words if word.lower() not in (*names.RANKS, *names.FILLERS.split())]
    if not named:
        named = [word for word in words if word in ("T", "t", "As", "AS")][:1]
    return named, sum(names.RANKS.get(word.lower(), 0) for word in words if word not in named)


def _total(species: Species, formula: str | None, remark: str) -> Analyte:
    """Return a sum of several forms, taken as one. That form's own column ranks before it."""
    parts = tuple(map(from_name, names.PARTS.get(species.name, "").split()))
    return Analyte(species, None, formula, _RANK_OF_A_SUM, remark, parts=parts)


def _condition(text: str) -> Analyte | None:
    def named(rest: str, *wanted: str) -> tuple[str, int] | None:
        words, rank = _words(rest)
        name = _CONDITION_NAMES.get(" ".join(words).lower())
        return (name, rank) if name in wanted and name else None

    reference, bare = units.reference_temperature(text)
    if match := named(bare, PH):
        return Analyte(PH, rank=match[1])
    unit = units.temperature_unit(text)
    if match := named(unit.rest, TEMPERATURE):
        return Analyte(TEMPERATURE, unit.value, rank=match[1])
    unit, scale = units.conductance_unit(bare)
    if match := named(unit.rest, CONDUCTIVITY):
        return Analyte(CONDUCTIVITY, unit.value, None, match[1], scale=scale, reference=reference)
    if match := named(bare, "gravity"):
        return Analyte(DENSITY, rank=1, remark="specific gravity, at 60 F", scale=_WATER_AT_60_F)
    for label, written in label_and_unit(bare):
        if match := named(label, DENSITY):
            return Analyte(DENSITY, written, rank=match[1])
    return None


def _amount(text: str, catalogue: Catalogue) -> Analyte | None:
    unit, formula = units.amount_unit(text)
    label = re.sub(r"[(\[][ ,]*[)\]]", "", unit.rest).strip(" ,_/.:")
    label = re.sub(r"^\[(.*)\]$| in$", lambda match: match[1] or "", label)
    analyte = _as_written(label, catalogue) or _sum(label) or _named(label, unit.value, catalogue)
    if analyte is None:
        return None
    if analyte.quantity == Species("NH3") and (formula or analyte.formula):
        analyte = replace(analyte, quantity=Species("NH4", 1))  # laboratories report the total
    return replace(analyte, unit=unit.value, formula=formula or analyte.formula)


def _solute(label: str, catalogue: Catalogue) -> Species | None:
    try:
        matches = catalogue.matches(label)
    except InputError:
        return None
    if not matches or matches[0].phase or matches[0] == WATER:
        return None
    return catalogue.species(label)


def _as_written(label: str, catalogue: Catalogue) -> Analyte | None:
    """Read a species that is written with its charge, as in Ca+2, SO42- or Fe(III)."""
    name, rank = label, 0
    match = re.fullmatch(r"(.+?)[ _,(]+([A-Za-z]+)\)?", label)
    if match and match[2].lower() in names.RANKS:
        name, rank = match[1], names.RANKS[match[2].lower()]
    if form := names.VALENCES.get(name.replace(" ", "")):
        return Analyte(from_name(form), formula=name.partition("(")[0].strip(), rank=rank)
    species = _solute(name, catalogue) if _CHARGE.search(name) else None
    return Analyte(species, rank=rank) if species else None


def _sum(label: str) -> Analyte | None:
    label = re.sub(r"(?<=te) ?\(NO[23]\)", "", label).replace("_+_", "+")
    for name, pattern in names.SUMS.items():
        if not (match := re.match(rf"(?i)\(?(?:{pattern})(?![a-z0-9])", label)):
            continue
        words, _ = _words(label[match.end() :])
        formula = units.REPORTED_AS.get(" ".join(words).lower())
        if words and not formula:
            return None
        if name == ALKALINITY:
            return Analyte(ALKALINITY, formula=formula or "HCO3", rank=_RANK_OF_A_SUM)
        return _total(from_name(name), formula, f"the sum is taken as {name}")
    return None


def _named(label: str, unit: str | None, catalogue: Catalogue) -> Analyte | None:
    words, rank = _words(re.sub(r"(?i)\b(NO[23]|NH[34]|PO4|SO4)([NPS])\b", r"\1 \2", label))
    analyte = _one_name(" ".join(words), unit, catalogue)
    if analyte is None and len(words) == 2:
        analyte = _hardness(words)
    if analyte is None and len(words) == 2:
        analyte = _two_names(words, unit, catalogue)
    if analyte is None and len(words) < 2 and _is_formula_with_brackets(label):
        analyte = Analyte(species) if (species := _solute(label, catalogue)) else None
    if analyte is None and len(words) > 1 and (species := _solute(label, catalogue)):
        analyte = Analyte(species)
    return replace(analyte, rank=analyte.rank + rank) if analyte else None


def _hardness(words: list[str]) -> Analyte | None:
    """Read the hardness of calcium or of magnesium alone."""
    others = [word.lower() for word in words if word.lower() != "hardness"]
    if len(others) != 1 or others[0] not in names.HARDNESS:
        return None
    return Analyte(from_name(names.HARDNESS[others[0]]), formula="CaCO3", rank=_RANK_OF_A_SUM)


def _is_formula_with_brackets(label: str) -> bool:
    return label.endswith(")") and " " not in label


def _two_names(words: list[str], unit: str | None, catalogue: Catalogue) -> Analyte | None:
    """Read two words: a name and what its mass is of (NO3-N), or one name twice (Calcium Ca)."""
    readings = [_one_name(word, unit, catalogue) for word in words]
    for analyte, other in zip(readings, reversed(words), strict=True):
        formula = units.REPORTED_AS.get(other.lower())
        if analyte and formula and _can_be_reported_as(analyte.quantity, formula):
            return replace(analyte, formula=formula)
    first, second = readings
    return second if first and second and first.quantity == second.quantity else None


def _can_be_reported_as(quantity: Quantity, formula: str) -> bool:
    if not isinstance(quantity, Species):
        return formula in ("CaCO3", "HCO3", "C")
    if formula == "CaCO3":
        return bool(quantity.charge)
    return formula in ("N", "P", "S", "Si") and formula in re.findall("[A-Z][a-z]?", quantity.name)


def _one_name(name: str, unit: str | None, catalogue: Catalogue) -> Analyte | None:
    is_doubtful = name in names.NEEDS_UNIT or (name.upper() in names.NEEDS_UNIT and len(name) == 1)
    if not name or name in names.NEVER or name.lower() in names.NO_IONS:
        return None
    if is_doubtful and not unit:
        return None
    if meant := _USUAL_NAMES.get(name.lower()):
        if meant in (ALKALINITY, CARBON):
            rank = _RANK_OF_A_SUM if name.lower() in names.SECOND_BEST else 0
            return Analyte(meant, formula="C" if meant == CARBON else None, rank=rank)
        species, _, formula = meant.partition(" ")
        return Analyte(from_name(species), formula=formula or None)
    symbol = (symbols_by_name() | names.ELEMENTS).get(name.lower(), name.capitalize())
    if form := names.ASSUMED.get(symbol):
        assumed = from_name(form)
        mass_of = None if assumed.formula == symbol else symbol
        return _total(assumed, mass_of, "valence assumed")
    # TH is hardness and SM is no samarium: a rarer element must be written as its symbol is.
    is_abbreviation = name.isalpha() and len(name) < 3 and name not in (symbol, "OH", "HS")
    if is_abbreviation or (name == "Th" and not re.match("[un]|ppb", unit or "")):
        return None
    solute = _solute(name, catalogue)
    return Analyte(solute) if solute else None


def _with_other_unit(text: str, catalogue: Catalogue) -> Analyte | None:
    """Read a header with a unit that laboratories do not use, as in 'Na+ (mol m-3)'."""
    for label, unit in label_and_unit(text):
        if unit and (text.endswith((")", "]")) or "/" in unit):
            analyte = _amount(label, catalogue)
            if analyte and not analyte.unit and is_amount_unit(unit):
                return replace(analyte, unit=unit)
    return None


def is_amount_unit(text: str) -> bool:
    try:
        any_unit_of(text)
    except InputError:
        return False
    return True

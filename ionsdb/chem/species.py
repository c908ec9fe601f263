"""Species, and the ways in which people write them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from ionsdb.chem.elements import atomic_weights, symbols_by_name
from ionsdb.chem.formula import MAX_LENGTH, composition
from ionsdb.errors import InputError, quoted

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV")
_PHASES = {"aq": "", "l": "", "s": "s", "cr": "s", "g": "g"}
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-") | {"·": ":", "•": ":", "⋅": ":"})
_SUPERSCRIPT_CHARGE = re.compile(r"(?<!\^)[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+[+-]?(?=\s*(\(\w+\))?$)")
_CANONICAL = re.compile(r"(.+?)(?:([+-])([0-9]*))?(?:\(([sg])\))?", re.DOTALL)
_CHARGE = r"[+-][0-9]{1,2}|[0-9]{1,2}[+-]|\+{1,8}|-{1,8}"
_MARKED_CHARGES = [
    re.compile(pattern)
    for pattern in (
        rf"(.+?) ?\^\{{?({_CHARGE})\}}?",
        rf"(.+?) ?[(\[]({_CHARGE})[)\]]",
        rf"(.+?) ({_CHARGE})",
        rf"(\[[^\[\]]+\])({_CHARGE})",
        r"(.+?)([+-][0-9]{1,2}|\+{2,8}|-{2,8})",
    )
]


@dataclass(frozen=True, slots=True)
class Species:
    """A formula with its charge. `phase` is `s` or `g`, or empty in solution."""

    formula: str
    charge: int = 0
    phase: str = ""

    @property
    def name(self) -> str:
        """The name as PHREEQC writes it: Ca+2, Cl-."""
        phase = f"({self.phase})" if self.phase else ""
        return self.formula + _charge_suffix(self.charge) + phase

    @property
    def identity(self) -> str:
        """A key that is the same for every spelling of one composition, charge and phase."""
        return identity_of(composition(self.formula), self.charge, self.phase)

    @property
    def kind(self) -> str:
        return {"s": "solid", "g": "gas"}.get(self.phase, "ion" if self.charge else "neutral")

    def __str__(self) -> str:
        return self.name


def _charge_suffix(charge: int) -> str:
    return {0: "", 1: "+", -1: "-"}.get(charge, f"{charge:+d}")


WATER = Species("H2O")
PROTON = Species("H", 1)
ELECTRON = Species("e", -1)


def identity_of(atoms: Mapping[str, float], charge: int, phase: str = "") -> str:
    """Return the key of `Species.identity` for these atoms, charge and phase."""
    counts = " ".join(f"{atom}{count:g}" for atom, count in sorted(atoms.items()))
    return f"{counts} {charge:+d}{phase}"


def joined_identity(*parts: Species) -> str:
    """Return the identity of the species that the parts make together."""
    atoms = composition(":".join(part.formula for part in parts))
    return identity_of(atoms, sum(part.charge for part in parts))


@lru_cache(maxsize=16384)
def from_name(name: str) -> Species:
    """Return the species that a canonical name stands for."""
    if not (match := _CANONICAL.fullmatch(name)) or len(name) > MAX_LENGTH:
        raise InputError(f"{quoted(name)} is not the name of a species.", about=name)
    formula, sign, size, phase = match.groups()
    return Species(formula, int(sign + (size or "1")) if sign else 0, phase or "")


def in_stored_order(names: Iterable[str]) -> tuple[str, ...]:
    """Return the names sorted as cations, anions and neutral solutes, each alphabetically."""

    def position(name: str) -> tuple[int, str]:
        charge = from_name(name).charge
        if charge == 0:
            return 2, name
        return (0, name) if charge > 0 else (1, name)

    return tuple(sorted(names, key=position))


def plain_text(text: str) -> str:
    """Return the text with ASCII for dashes, subscripts and superscripts, and single spaces."""
    if not isinstance(text, str):
        raise InputError(f"A name must be text, not {quoted(text)}.")
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"A name may have {MAX_LENGTH} characters; {quoted(text)} has more.", about=text
        )
    marked = _SUPERSCRIPT_CHARGE.sub(r"^\g<0>", text.translate(_DASHES).strip())
    ascii_form = unicodedata.normalize("NFKC", marked).translate(_DASHES)
    return " ".join(ascii_form.replace("EDTA", "Edta").split())


def without_phase(text: str) -> tuple[str, str]:
    """Return the text without a mark such as (s) or (aq), and its phase: s, g or empty."""
    match = re.fullmatch(r"(.+?) ?\((\w+)\)", text)
    if match and match[2] in _PHASES:
        return match[1], _PHASES[match[2]]
    return text, ""


def readings(text: str) -> list[Species]:
    """Return the species that a text can spell: CO32- is CO32 with one charge or CO3 with two."""
    body, phase = without_phase(plain_text(text))
    if oxidised := _with_oxidation_state(body):
        return [oxidised]
    for pattern in _MARKED_CHARGES:
        if match := pattern.fullmatch(body):
            return [Species(_unbracketed(match[1]), _charge(match[2]), phase)]
    if body[-1:] not in ("+", "-") or len(body) < 2:
        return [Species(_unbracketed(body), 0, phase)]
    formula = body[:-1]
    sign = 1 if body[-1] == "+" else -1
    options = [Species(formula, sign, phase)]
    if len(formula) > 1 and formula[-1] in "123456789":
        options.append(Species(formula[:-1], sign * int(formula[-1]), phase))
    return options


def _with_oxidation_state(text: str) -> Species | None:
    """Return the cation in a text such as Fe(III) or iron(III), or else None."""
    match = re.fullmatch(r"([A-Za-z]+) ?\(([IVXivx]+)\)", text)
    if not match or match[2].upper() not in ROMAN:
        return None
    symbol = symbols_by_name().get(match[1].lower(), match[1].capitalize())
    charge = ROMAN.index(match[2].upper()) + 1
    return Species(symbol, charge) if symbol in atomic_weights() else None


def _charge(text: str) -> int:
    """Return the charge in a text such as +2, 2+ or ++."""
    digits = text.strip("+-")
    size = int(digits) if digits else len(text)
    return size if "+" in text else -size


def _unbracketed(formula: str) -> str:
    match = re.fullmatch(r"\[([A-Za-z(][^\[\]]*)\]", formula)
    return match[1] if match else formula

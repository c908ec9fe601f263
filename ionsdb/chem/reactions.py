"""Reactions: parsing, writing and balance."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal

from ionsdb.chem.formula import composition
from ionsdb.chem.species import ELECTRON, WATER, Species, from_name
from ionsdb.errors import InputError, quoted

MAX_LENGTH = 2000
_ARROW = re.compile(r"<=>|<->|=>|(?<=\s)--?>|[=⇌⇄↔→⟶]")
_FRACTIONS = str.maketrans({"½": "1/2", "¼": "1/4", "¾": "3/4", "⅓": "1/3", "⅔": "2/3", "⁄": "/"})
_BRACKETED_FRACTION = re.compile(r"\(([0-9]+/[0-9]+)\)")
_SEPARATOR = re.compile(r"(?:^|\s)([+-])(?:\s+|(?=[0-9A-Z(.]))")
_TERM = re.compile(
    r"(?:(?P<numerator>[0-9]{1,4})/(?P<denominator>[1-9][0-9]{0,3})"
    r"|(?P<decimal>[0-9]*\.?[0-9]+)(?![0-9]*(?:,[0-9])*-[a-z]))?"  # not the 2 of 2-pentanone
    r"\s*(?P<name>.+)",
    re.DOTALL,
)
_BALANCE_TOLERANCE = 1e-6


@dataclass(frozen=True, slots=True)
class Reaction:
    """Species with their stoichiometric numbers, which are negative on the left."""

    terms: tuple[tuple[Species, float], ...]

    @classmethod
    def of(cls, terms: Iterable[tuple[Species, float]]) -> "Reaction":
        """Return the net reaction: the terms of each species summed, without those that cancel."""
        net: dict[Species, float] = defaultdict(float)
        for species, number in terms:
            net[species] += number
        return cls(
            tuple((species, number) for species, number in net.items() if abs(number) > 1e-12)
        )

    @property
    def solutes(self) -> list[tuple[Species, float]]:
        return [
            (species, number)
            for species, number in self.terms
            if not species.phase and species not in (WATER, ELECTRON)
        ]

    @property
    def water(self) -> float:
        return dict(self.terms).get(WATER, 0.0)

    @property
    def delta_z2(self) -> float:
        """The sum of the squared charges of the solutes, right minus left."""
        return sum(number * species.charge**2 for species, number in self.solutes)

    def multiple_of(self, other: "Reaction") -> float | None:
        """Return the factor that turns `other` into this reaction, or None if there is none."""
        numbers, other_numbers = dict(self.terms), dict(other.terms)
        if not numbers or numbers.keys() != other_numbers.keys():
            return None
        ratios = [numbers[species] / other_numbers[species] for species in numbers]
        return ratios[0] if max(ratios) - min(ratios) < 1e-9 else None

    def imbalance(self) -> dict[str, float]:
        """Return right minus left, for each element and the charge that do not balance."""
        excess: dict[str, float] = defaultdict(float)
        for species, number in self.terms:
            excess["charge"] += number * species.charge
            if species != ELECTRON:
                for atom, count in composition(species.formula).items():
                    excess[atom] += number * count
        return {name: size for name, size in excess.items() if abs(size) > _BALANCE_TOLERANCE}

    def require_balance(self) -> "Reaction":
        if excess := self.imbalance():
            faults = ", ".join(f"{name} {size:+g}" for name, size in excess.items())
            raise InputError(f"'{self}' is not balanced. Right minus left: {faults}.")
        return self

    def __str__(self) -> str:
        def side(sign: int) -> str:
            terms = [
                (species, number * sign) for species, number in self.terms if number * sign > 0
            ]
            return " + ".join(
                species.name if number == 1 else f"{Decimal(f'{number:.12g}'):f} {species}"
                for species, number in terms
            )

        return f"{side(-1)} = {side(1)}"


def written_terms(text: str) -> list[tuple[str, float, int]]:
    """Return each term as written: its text, stoichiometric number and side (-1 or 1)."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"A reaction may have {MAX_LENGTH} characters.")
    if re.search("[0-9][½¼¾⅓⅔]", text):
        raise InputError(f"{quoted(text)} has a mixed number. Write it as 3/2 or 1.5.")
    sides = _ARROW.split(_BRACKETED_FRACTION.sub(r"\1", text.translate(_FRACTIONS)))
    if len(sides) != 2 or not all(side.strip() for side in sides):
        raise InputError(f"{quoted(text)} is not a reaction. Write it as 'HCO3- = H+ + CO3-2'.")
    terms = []
    for direction, side in zip((-1, 1), sides, strict=True):
        signs_and_terms = ["+", *_SEPARATOR.split(side.strip())]
        signs = signs_and_terms[::2]
        for place, (sign, written) in enumerate(zip(signs, signs_and_terms[1::2], strict=True)):
            if term := _TERM.fullmatch(written.strip()):
                number = -_coefficient(term) if sign == "-" else _coefficient(term)
                terms.append((term["name"], number * direction, direction))
            elif place > 0:  # the first is empty when a side opens with a sign
                raise InputError(f"{quoted(text)} has a '{sign}' with no species after it.")
    return terms


def _coefficient(term: re.Match[str]) -> float:
    if term["numerator"]:
        return int(term["numerator"]) / int(term["denominator"])
    return float(term["decimal"] or 1)


def parse_reaction(text: str, resolve: Callable[[str], Species] = from_name) -> Reaction:
    """Read 'Mg+2 + F- = MgF+'. A plus between two terms needs a space before it."""
    reaction = Reaction.of(
        (ELECTRON if name == "e-" else resolve(name), number)
        for name, number, _ in written_terms(text)
    )
    if not reaction.terms:
        raise InputError(f"{quoted(text)} has the same species on both sides.")
    return reaction

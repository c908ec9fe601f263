"""Electrolytes of one cation and one anion."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from ionsdb.chem.formula import bracket_depths
from ionsdb.chem.species import Species, from_name


@dataclass(frozen=True, slots=True)
class Salt:
    """An electrolyte of one cation and one anion."""

    cation: Species
    anion: Species

    @classmethod
    def of(cls, cation: str, anion: str) -> "Salt":
        return cls(from_name(cation), from_name(anion))

    @property
    def ions(self) -> tuple[Species, Species]:
        return self.cation, self.anion

    @property
    def counts(self) -> tuple[int, int]:
        """The numbers of cations and of anions in one formula unit."""
        common = math.gcd(self.cation.charge, self.anion.charge)
        return -self.anion.charge // common, self.cation.charge // common

    @property
    def nu(self) -> int:
        """The number of ions in one formula unit."""
        return sum(self.counts)

    @property
    def ionic_strength_factor(self) -> float:
        """The ionic strength of a solution of the salt, divided by its concentration."""
        return -self.cation.charge * self.anion.charge * self.nu / 2

    @property
    def name(self) -> str:
        return "".join(map(_repeated, self.ions, self.counts))

    def __str__(self) -> str:
        """Return the formula as people write it. A name such as HHSO4 serves only as a key."""
        if self.cation.name != "H+" or self.anion.charge != -1:
            return self.name
        if self.anion.formula.endswith("COO"):
            return f"{self.anion.formula}H"
        return f"H+ {self.anion}" if self.anion.formula.startswith("H") else self.name


def _repeated(ion: Species, count: int) -> str:
    """Return the formula of some ions within that of a salt, as Cl2 or (SO4)3."""
    if count == 1:
        return ion.formula
    single_atom = re.fullmatch(r"[A-Z][a-z]?", ion.formula)
    return f"{ion.formula}{count}" if single_atom else f"({ion.formula}){count}"


def leading_parts(formula: str) -> Iterator[str]:
    """Yield each start of a formula that ends with a whole atom or bracket, and then all of it."""
    depths = list(bracket_depths(formula))
    for position in range(1, len(formula)):
        starts_a_part = formula[position].isupper() or formula[position] in "(["
        if starts_a_part and depths[position - 1] == 0:
            yield formula[:position]
    yield formula


def splits(formula: str) -> Iterator[tuple[tuple[str, int], tuple[str, int]]]:
    """Yield every way to read a formula as two parts, each with the number of times it occurs."""
    for first in leading_parts(formula):
        if second := formula[len(first) :]:
            yield from product(multiples(first), multiples(second))


def multiples(part: str) -> Iterator[tuple[str, int]]:
    """Yield the part as it stands, and as a multiple of a bracket or an atom: (SO4)3 or Cl2."""
    yield part, 1
    if bracket := re.fullmatch(r"[(\[](.+)[)\]]([0-9]{0,2})", part):
        yield bracket[1], int(bracket[2] or 1)
    elif atom := re.fullmatch(r"([A-Z][a-z]*)([0-9]{1,2})", part):
        yield atom[1], int(atom[2])

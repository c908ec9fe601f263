"""Salts of more than one cation or anion, such as alum, which dissolve into their simple ions."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from ionsdb.chem.salts import Salt, leading_parts, multiples
from ionsdb.chem.species import PROTON, Species
from ionsdb.chem.traits import Traits

_MOST_IONS = 4

IonsOf = Callable[[str], list[Species]]  # the simple ions that have a formula


@dataclass(frozen=True)
class DoubleSalt:
    """The ions of a double salt, each with its count in one formula unit."""

    counts: Mapping[Species, int]

    def simple_salts(self) -> dict[Salt, float]:
        """Return the salts that give the same ions, each with its amount in one formula unit."""
        charges = {ion: ion.charge * count for ion, count in self.counts.items()}
        cations = [ion for ion in charges if ion.charge > 0]
        anions = [ion for ion in charges if ion.charge < 0]
        total = sum(charges[ion] for ion in cations)
        amounts = {}
        for cation, anion in product(cations, anions):
            salt = Salt(cation, anion)
            anion_share = -charges[anion] / total
            amounts[salt] = self.counts[cation] * anion_share / salt.counts[0]
        return amounts

    def __str__(self) -> str:
        return " + ".join(
            ion.name if count == 1 else f"{count} {ion}" for ion, count in self.counts.items()
        )


def double_salt(formula: str, ions_of: IonsOf, traits: Traits) -> DoubleSalt | None:
    """Return the formula as a double salt, or None if it is not one.

    It must have exactly one neutral reading with the fewest ions, and that must have three or more.
    """
    neutral = [
        counts
        for counts in _readings(formula, ions_of, _MOST_IONS)
        if not sum(ion.charge * count for ion, count in counts.items())
    ]
    fewest = min(map(len, neutral), default=0)
    simplest = {frozenset(counts.items()): counts for counts in neutral if len(counts) == fewest}
    if fewest < 3 or len(simplest) > 1:
        return None
    (counts,) = simplest.values()
    return DoubleSalt(counts) if all(_stays_free(ion, traits) for ion in counts) else None


def _stays_free(ion: Species, traits: Traits) -> bool:
    """Return whether a dilute solution holds the ion mostly free, and not in a complex."""
    if ion.charge < 0:
        return ion.formula in traits.members("weak_ligand")
    return ion != PROTON and ion.formula not in traits.members("strong_centre")


def _readings(formula: str, ions_of: IonsOf, most: int) -> Iterator[dict[Species, int]]:
    """Yield each way to cut the formula into at most `most` different ions."""
    if not formula:
        yield {}
    if not (formula and most):
        return
    for part in leading_parts(formula):
        for unit, count in multiples(part):
            for ion in ions_of(unit):
                for rest in _readings(formula[len(part) :], ions_of, most - 1):
                    if ion not in rest:
                        yield {ion: count} | rest

"""Turn the amounts that people write, in any mix of units and with hydrates, into mol/kg."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Real
from ionsdb.chem import amounts as units
from ionsdb.chem.amounts import BASES, LITRE, MOLAL, MOLAR, SOLUTION, WATER, Unit
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import molar_mass
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, RangeError, UsageError, concerning, quoted
from ionsdb.models.inputs import broadcast, not_negative
from ionsdb.models.physical.concentration import StatedAmounts
from ionsdb.models.solvent import water
from ionsdb.models.validity import strict_failures
from ionsdb.queries.amounts.densities import Converted, Densities, find_densities
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.names.composition import pairs_of
from ionsdb.queries.names.substances import Substance, substance

Pairs = list[tuple[str, ArrayLike]]
_KG_OF_WATER = molar_mass("H2O") / 1000  # in a mole


@dataclass(frozen=True)
class _GivenAmount:
    """The moles of a named substance, by basis: per kg of water, per litre, per kg of solution."""

    substance: Substance
    moles: dict[str, Array]


@dataclass(frozen=True)
class Solution:
    """A solution whose amounts are converted to mol/kg.

    `molality` has a row for each substance, and a column for each point of `shape`. `bases` says
    what the amounts referred to as they were given.
    """

    substances: list[Substance]
    molality: Array
    shape: tuple[int, ...]
    temperature: Real
    bases: set[str]
    densities: Densities

    def pairs(self) -> Pairs:
        """Return the composition in mol/kg, under the names of its dry compounds."""
        return [
            (name, count * m.reshape(self.shape))
            for substance, m in zip(self.substances, self.molality, strict=True)
            for name, count in substance.written.parts
        ]

    def measure(self) -> Converted:
        """Return the density and molarities, and cite them. Strict mode refuses extrapolation."""
        amounts = _solute_counts(self.substances).T @ self.molality
        converted = self.densities.convert(amounts, "molal", self.temperature)
        if self.densities.ctx.strict and (failures := strict_failures(converted.validity.findings)):
            raise RangeError(" ".join(failures))
        self.densities.evidence.warnings |= dict.fromkeys(converted.validity.warnings)
        return converted


def has_text(given: Any) -> bool:
    """Return whether some of the amounts are text, and so may have a unit."""
    if isinstance(given, int | float):
        return False
    try:
        return np.asarray(given).dtype.kind in "UO"
    except ValueError:
        return False  # ragged, which the check of the numbers reports


def is_plain(ctx: Context, pairs: Pairs) -> bool:
    """Return whether there are only bare numbers and no hydrate, so that nothing is converted."""
    return not any(
        has_text(given) or lookup.as_hydrate(ctx, name).parts != ((name, 1),)
        for name, given in pairs
    )


def in_molality(
    ctx: Context,
    composition: Composition,
    temperature: Real,
    evidence: Evidence,
    *,
    bare: Unit = MOLAL,
    beside: Mapping[Species, Array] | None = None,
) -> Pairs:
    """Return the composition in mol/kg.

    `bare` is the unit of a number that has none. `beside` is what else the solution holds, such as
    sea salt, which counts for the density but is not returned.
    """
    pairs = pairs_of(composition)
    if bare == MOLAL and is_plain(ctx, pairs):
        return pairs
    others: Pairs = [(species.name, m) for species, m in (beside or {}).items()]
    solution = read_solution(ctx, [*pairs, *others], temperature, evidence, bare)
    if LITRE in solution.bases:
        solution.measure()
    converted = solution.pairs()
    return converted[: len(converted) - len(others)]


def of_one_salt(
    ctx: Context,
    salt: str,
    given: Any,
    scale: str,
    temperature: Real,
    evidence: Evidence,
    in_water: bool = True,
) -> tuple[str, Any]:
    """Return the name of a salt without its water, and its amounts as numbers on `scale`.

    A number without a unit is taken to be on that scale already.
    """
    if not isinstance(salt, str) or given is None or is_plain(ctx, [(salt, given)]):
        return salt, given
    bare = MOLAL if scale == "molal" else MOLAR
    entry = _read_amount(ctx, salt, given, bare, evidence, f"{scale}ity")
    written = entry.substance.written
    if len(written.parts) > 1:
        raise UsageError(f"{quoted(salt)} is a double salt. Use mixture or speciate.", about=salt)
    if not in_water and (written.water or LITRE in entry.moles):
        raise UsageError(
            "Hydrates and amounts per litre are read only in water. Give mol/kg.", about="amount"
        )
    name, count = written.parts[0]
    if scale != "molal" and set(entry.moles) == {LITRE}:
        return name, count * entry.moles[LITRE]
    solution = _solution(ctx, [entry], temperature, evidence)
    amount = count * solution.molality[0]
    if scale != "molal":
        amount = amount * solution.measure().water_per_litre
    elif LITRE in solution.bases:
        solution.measure()
    return name, amount.reshape(solution.shape)


def water_per_millilitre(ctx: Context, pairs: Pairs, kelvin: float, evidence: Evidence) -> float:
    """Return the grams of water in a mL.

    That is a mL of the solution, unless all amounts are per kg of water; then it is one of water.
    """
    if not is_plain(ctx, pairs):
        solution = read_solution(ctx, pairs, kelvin, evidence)
        if solution.bases != {WATER}:
            return float(solution.measure().water_per_litre.item())
    return float(water.density(kelvin))


def read_solution(
    ctx: Context,
    composition: Composition,
    temperature: Real,
    evidence: Evidence,
    bare: Unit = MOLAL,
) -> Solution:
    """Return the solution in mol/kg.

    A litre is measured at `temperature`, and a number without a unit is in the unit `bare`.
    """
    entries = [
        _read_amount(ctx, name, given, bare, evidence) for name, given in pairs_of(composition)
    ]
    return _solution(ctx, entries, temperature, evidence)


def by_unit(given: Any, what: str, bare: Unit, evidence: Evidence) -> dict[Unit, Array]:
    """Split amounts by unit: an array for each, which is zero where another unit is used."""
    if not has_text(given):
        return {bare: not_negative(given, what)}
    cells = np.asarray(given, dtype=object)
    try:
        split = [units.split_amount(c) if isinstance(c, str) else (c, "") for c in cells.ravel()]
    except InputError as error:
        raise InputError(f"In the {what}, {error}", about=error.about) from None
    numbers = not_negative([number for number, _ in split], what).reshape(cells.shape)
    written = np.array([unit for _, unit in split]).reshape(cells.shape)
    if numbers[written == ""].any() and (written != "").any():
        scale = "mol/kg" if bare == MOLAL else "mol/L"
        evidence.warn(f"In the {what}, the numbers without a unit are read as {scale}.")
    parts: dict[Unit, Array] = {}
    for text in np.unique(written).tolist():
        unit = units.unit_of(text) if text else bare
        parts[unit] = parts.get(unit, 0.0) + np.where(written == text, numbers, 0.0)
    return parts


def _read_amount(
    ctx: Context, name: str, given: Any, bare: Unit, evidence: Evidence, quantity: str = "amount"
) -> _GivenAmount:
    named = substance(ctx, name)
    moles: dict[str, Array] = {}
    with concerning(name, "amount"):
        amounts = by_unit(given, f"{quantity} of {name}", bare, evidence)
    for unit, numbers in amounts.items():
        in_unit = numbers * named.moles_in(unit, evidence)
        moles[unit.basis] = moles.get(unit.basis, 0.0) + in_unit
    if named.written.water and WATER in moles and moles[WATER].any():
        evidence.warn(f"The water in {quoted(name)} adds to the kg of water that it is given in.")
    return _GivenAmount(named, moles)


def _solute_counts(substances: Sequence[Substance]) -> Array:
    """Return the moles of each solute (a column) in a mole of each substance (a row)."""
    owners = [place for place, named in enumerate(substances) for _ in named.solutes]
    shares = np.zeros((len(substances), len(owners)))
    shares[owners, range(len(owners))] = [n for named in substances for n in named.solutes.values()]
    return shares


def _solution(
    ctx: Context, entries: list[_GivenAmount], temperature: Real, evidence: Evidence
) -> Solution:
    """Convert amounts on any mix of bases to mol/kg, by the density if one is per litre."""
    substances = [entry.substance for entry in entries]
    bases = {basis for entry in entries for basis in entry.moles}
    if SOLUTION in bases:
        for named in substances:
            named.molar_mass()  # a share of the mass depends on every other mass
    given = [entry.moles.get(basis, np.zeros(())) for basis in BASES for entry in entries]
    shape, flat, kelvin = broadcast(given, temperature if LITRE in bases else T_REFERENCE)
    per_water, per_litre, per_solution = np.reshape(flat, (len(BASES), len(entries), -1))
    # Per litre or per kg of solution, a hydrate's water is simply part of all the water.
    waters = np.array([named.written.water for named in substances])
    per_water = per_water / (1 + _KG_OF_WATER * waters @ per_water)
    solutes = [solute for named in substances for solute in named.solutes]
    densities = find_densities(ctx, solutes, evidence)
    shares = _solute_counts(substances)
    stated = StatedAmounts(per_water, per_litre, per_solution, shares @ densities.masses)
    molality = densities.molalities(stated, kelvin, shares)
    for named, m in zip(substances, molality, strict=True):
        evidence.depends_on(named.solutes)
        if len(m) == 1:
            evidence.given(f"molality({named.text})", m.item(), "mol/kg", "converted")
    if LITRE not in bases and not np.ndim(temperature):
        kelvin = temperature
    return Solution(substances, molality, shape, kelvin, bases, densities)

"""What a solution is made of: solutes and salts with their amounts, or seawater."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array
from ionsdb.chem.formula import molar_mass
from ionsdb.chem.names import ignore
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species, from_name, in_stored_order
from ionsdb.errors import InputError, UsageError, concerning, quoted
from ionsdb.models.inputs import not_negative
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.names.meanings import Solutes
from ionsdb.records import Value
from ionsdb.store import reading

Solute = TypeVar("Solute", bound=Species | Salt)
Key = TypeVar("Key")
MAX_SOLUTES = 200
_REFERENCE_SALINITY = 35.0
TRACE = 1e-3  # share of the ionic strength below which an ion does not steer the choice of set


def pairs_of(composition: Composition) -> list[tuple[str, ArrayLike]]:
    """Return a composition as a list of names with their amounts."""
    pairs: Any = composition.items() if hasattr(composition, "items") else composition
    try:
        return [(str.strip(name), amount) for name, amount in pairs]
    except (TypeError, ValueError):
        raise UsageError("Give a composition as a mapping: {'Na+': 0.5, 'Cl-': 0.5}.") from None


def resolve(
    ctx: Context, composition: Composition, evidence: Evidence
) -> dict[Species | Salt, Array]:
    """Return the amount of each solute and salt. A double salt counts as simple salts."""
    amounts: dict[Species | Salt, Array] = {}
    named = set()
    for text, given in pairs_of(composition):
        solutes, warnings = ctx.store.remembered(("solute", text), partial(_read, ctx, text))
        evidence.warnings |= warnings
        evidence.depends_on(solutes)
        name = " + ".join(map(str, solutes))
        if (identity := frozenset(solutes.items())) in named:
            raise InputError(
                f"{name} is given twice, the second time as {quoted(text)}.", about=text
            )
        named.add(identity)
        with concerning(text, "amount"):
            amount = not_negative(given, f"amount of {name}")
        for solute, share in solutes.items():
            _add(amounts, solute, amount if share == 1 else share * amount)
    if len(amounts) > MAX_SOLUTES:
        raise InputError(f"A solution may have {MAX_SOLUTES} solutes, not {len(amounts)}.")
    return amounts


def _read(ctx: Context, text: str) -> tuple[Solutes, dict[str, None]]:
    """Return the solutes in one mole of what the text names, and the warnings of reading it."""
    evidence = Evidence()
    return lookup.solutes(ctx, text, evidence.warn), evidence.warnings


def _add(totals: dict[Key, Array], key: Key, amount: Array) -> None:
    try:
        totals[key] = totals[key] + amount if key in totals else amount
    except ValueError:
        raise InputError(f"The amounts that give {key} do not broadcast.", about="amount") from None


def parts_of(solute: Species | Salt) -> list[tuple[Species, int]]:
    """Return the species in a solute or a salt, each with its count."""
    if isinstance(solute, Salt):
        return list(zip(solute.ions, solute.counts, strict=True))
    return [(solute, 1)]


def species_names(ctx: Context, texts: Iterable[str]) -> set[str]:
    """Return the names of the species that the texts name, with a stored salt as its ions."""
    names = set()
    for text in texts:
        if ctx.names.matches(text) and text not in ctx.names.electrolytes:
            names.add(ctx.names.species(text).name)
        else:
            solutes = lookup.solutes(ctx, text, ignore)
            names |= {part.name for solute in solutes for part, _ in parts_of(solute)}
    return names


def dissociated(amounts: Mapping[Solute, Array]) -> dict[Species, Array]:
    """Return the amount of each species, with salts as their ions, in stored order."""
    totals: dict[str, Array] = {}
    for solute, amount in amounts.items():
        for species, count in parts_of(solute):
            _add(totals, species.name, amount if count == 1 else count * amount)
    return {from_name(name): totals[name] for name in in_stored_order(totals)}


def seawater(ctx: Context, salinity: ArrayLike, evidence: Evidence) -> dict[Species, Array]:
    """Return the molalities in seawater: the reference composition, scaled by mass of salt."""
    stored = reading.defaults(reading.facts(ctx.store, Value, property="seawater_molality"))
    reference = {from_name(value.owner()): ctx.take(value, evidence) for value in stored}
    solids = sum(m * molar_mass(species.formula) / 1000 for species, m in reference.items())
    fraction = not_negative(salinity, "salinity") / _REFERENCE_SALINITY * solids / (1 + solids)
    if fraction.max() > 0.4:
        raise InputError(f"No water has a salinity of {np.max(salinity):g}.", about="salinity")
    scale = fraction / (1 - fraction) / solids
    return dissociated({species: m * scale for species, m in reference.items()})


def traces(highest: Mapping[Species, float]) -> tuple[frozenset[Species], frozenset[Species]]:
    """Return the minor species, and those of them at zero, given the highest molality of each."""
    total = sum(species.charge**2 * m for species, m in highest.items())
    minor = frozenset(s for s, m in highest.items() if s.charge**2 * m < TRACE * total)
    return minor, frozenset(s for s in minor if not highest[s])

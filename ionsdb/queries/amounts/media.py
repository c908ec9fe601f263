"""Make the ionic medium that a caller names: water, a salt solution or seawater."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Real
from ionsdb.chem.amounts import split_amount, unit_of
from ionsdb.errors import UsageError, one_of
from ionsdb.models.equilibrium.medium import Medium, water_per_kg
from ionsdb.models.inputs import not_negative
from ionsdb.models.solvent import water
from ionsdb.models.validity import Validity
from ionsdb.queries.amounts.conversion import is_plain, of_one_salt
from ionsdb.queries.amounts.densities import find_densities
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.names import lookup
from ionsdb.records import SCALES


@dataclass(frozen=True)
class SaltSolution:
    """A salt, or None for water, at ionic strengths on the molal or the molar scale."""

    salt: str | None
    ionic_strength: ArrayLike
    scale: str = "molal"


def in_bare_numbers(
    ctx: Context, salt: str | None, strength: Any, scale: str, temperature: Real, evidence: Evidence
) -> tuple[str | None, Any]:
    """Return the salt and its ionic strength as numbers on `scale`, from 150mM or NaCl=9g/L."""
    if not isinstance(salt, str):
        return salt, strength
    scale = one_of("scale", scale, SCALES)
    name, _, amount = (part.strip() for part in salt.partition("="))
    if amount and strength is not None:
        raise UsageError(
            "Give either the medium's amount, as in NaCl=9g/L, or -I, not both.", about="medium"
        )
    if not amount and is_plain(ctx, [(name, 0.0 if strength is None else strength)]):
        return name, strength
    dry_name, _ = lookup.as_hydrate(ctx, name).parts[0]
    factor = lookup.salt(ctx, dry_name, evidence).ionic_strength_factor
    given = amount.split(",") if amount else _as_salt_amounts(strength, factor)
    name, converted = of_one_salt(ctx, name, given, scale, temperature, evidence)
    return name, None if converted is None else factor * converted


def _as_salt_amounts(strength: Any, factor: float) -> list[str] | None:
    """Return ionic strengths as amounts of the salt, in the same units."""
    if strength is None:
        return None
    amounts = []
    for cell in np.ravel(np.asarray(strength, dtype=object)):
        number, unit = split_amount(str(cell))
        if unit and unit_of(unit).measure != "mol":
            raise UsageError(
                "An ionic strength is in moles, as in 150mM. A mass goes with the medium, as in "
                "NaCl=9g/L.",
                about=("medium", "ionic strength"),
            )
        amounts.append(f"{number / factor!r} {unit}")
    return amounts


def salt_medium(
    ctx: Context, solution: SaltSolution, temperature: float, evidence: Evidence
) -> Medium:
    """Return water or a salt solution as a medium, on the scale that the solution names."""
    strength = not_negative(solution.ionic_strength, "ionic strength").ravel()
    is_molar = one_of("scale", solution.scale, SCALES) == "molar"
    if not solution.salt:
        if strength.any():
            raise UsageError(
                "An ionic strength above zero needs its medium, such as NaCl.",
                about="ionic strength",
            )
        kg = np.full(len(strength), water.density(temperature) if is_molar else 1.0)
        return Medium("water", {}, kg, temperature, Validity(len(strength)))
    salt = lookup.salt(ctx, solution.salt, evidence)
    amount = strength / salt.ionic_strength_factor
    if not is_molar:
        ions = solutions.dissociated({salt: amount})
        return Medium(salt.name, ions, np.ones(len(strength)), temperature, Validity(len(strength)))
    litre = find_densities(ctx, [salt], evidence).convert(amount[None], "molar", temperature)
    ions = solutions.dissociated({salt: litre.molality[0]})
    return Medium(salt.name, ions, litre.water_per_litre, temperature, litre.validity)


def sea_medium(ctx: Context, salinity: ArrayLike, temperature: float, evidence: Evidence) -> Medium:
    """Return seawater as a medium, with concentrations per kg of seawater as is its custom."""
    salinities = not_negative(salinity, "salinity").ravel()
    ions = solutions.seawater(ctx, salinities, evidence)
    return Medium("seawater", ions, water_per_kg(ions), temperature, Validity(len(salinities)))

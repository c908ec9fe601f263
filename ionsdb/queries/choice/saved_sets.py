"""Decide where a saved fit stands alone, and where its base supplies what it lacks."""

from collections.abc import Sequence
from dataclasses import replace

from ionsdb.chem.species import Species
from ionsdb.models.activity.model import salts_of
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.queries.choice.system import (
    AnalysedWaters,
    FreeMixture,
    ReactingSolution,
    System,
    Wishes,
)
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.saved_fits import joint_fit_of, over_base, rows_in_water
from ionsdb.queries.stored.sets import find_sets


def with_base(ctx: Context, system: System, wishes: Wishes) -> Wishes:
    """Return the wishes with a saved set laid over its base, where the system needs that."""
    name = wishes.parameter_set
    if not name or not isinstance(system, FreeMixture | ReactingSolution | AnalysedWaters):
        return wishes
    overlay = over_base(ctx, name)
    if overlay == name:
        return wishes
    if isinstance(system, FreeMixture):
        is_of_pitzer = (wishes.model or PITZER.name).casefold() == PITZER.name
        if not is_of_pitzer or _stands_alone(ctx, name, list(system.molalities)):
            return wishes
    return replace(wishes, parameter_set=overlay)


def _stands_alone(ctx: Context, name: str, species: Sequence[Species]) -> bool:
    """Return whether the set has every salt of a mixture, and so needs no base.

    A joint fit was made with the mixing terms of its base, so it stands alone only for one salt.
    """
    layers = [entry.name for entry in find_sets(ctx, name)]
    if len(species) > 2 and joint_fit_of(ctx, layers[-1]):
        return False
    stored = {row.solutes() for layer in layers for row in rows_in_water(ctx, layer)}
    salts = {(cation.name, anion.name) for cation, anion in salts_of(species)}
    return bool(salts) and salts <= stored

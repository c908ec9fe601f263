"""Choose the model, terms, constants and limits for a system.

    words -> names -> System -> describe(system, wishes) -> Description -> a model -> Result

Every command that computes a solution or a reaction comes through here. system.py says what each
kind of system is, and docs/data.md gives the rules of the choice in words.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from ionsdb.queries.choice.activity.free_species import describe_mixture, describe_salt
from ionsdb.queries.choice.description import (
    AcidDescription,
    ActivityDescription,
    ChangesDescription,
    ConstantDescription,
    Description,
    EquilibriumDescription,
    MediaDescription,
    StandardDescription,
)
from ionsdb.queries.choice.saved_sets import with_base
from ionsdb.queries.choice.system import (
    AcidInBackground,
    AnalysedWaters,
    FreeMixture,
    OneSalt,
    ReactingSolution,
    ReactionAtTemperature,
    ReactionInBackgrounds,
    ReactionOverTemperatures,
    StandardReaction,
    System,
    Wishes,
)
from ionsdb.queries.core.context import Context

if TYPE_CHECKING:
    from ionsdb.queries.choice.water_sets import WaterSets


@overload
def describe(
    ctx: Context, system: OneSalt | FreeMixture, wishes: Wishes
) -> ActivityDescription: ...
@overload
def describe(ctx: Context, system: ReactingSolution, wishes: Wishes) -> EquilibriumDescription: ...
@overload
def describe(ctx: Context, system: AnalysedWaters, wishes: Wishes) -> WaterSets: ...
@overload
def describe(ctx: Context, system: AcidInBackground, wishes: Wishes) -> AcidDescription: ...
@overload
def describe(ctx: Context, system: ReactionInBackgrounds, wishes: Wishes) -> MediaDescription: ...
@overload
def describe(
    ctx: Context, system: ReactionAtTemperature, wishes: Wishes
) -> ConstantDescription: ...
@overload
def describe(
    ctx: Context, system: ReactionOverTemperatures, wishes: Wishes
) -> ChangesDescription: ...
@overload
def describe(ctx: Context, system: StandardReaction, wishes: Wishes) -> StandardDescription: ...


def describe(ctx: Context, system: System, wishes: Wishes) -> Description:
    """Return the data that describe the system: those asked for, or else the default ones.

    A model or set that is asked for is never replaced by another. Where it lacks what the system
    needs, a NotFoundError says what.
    """
    wishes = with_base(ctx, system, wishes)
    # Most rules are imported when they are needed, so that `activity` does not load the solver.
    match system:
        case OneSalt():
            return describe_salt(ctx, system, wishes)
        case FreeMixture():
            return describe_mixture(ctx, system, wishes)
        case ReactingSolution():
            from ionsdb.queries.choice.constants.chemistry import describe_solution

            return describe_solution(ctx, system, wishes)
        case AnalysedWaters():
            from ionsdb.queries.choice.water_sets import describe_waters

            return describe_waters(ctx, system, wishes)
        case AcidInBackground():
            from ionsdb.queries.choice.media.pka_shifts import describe_acid

            return describe_acid(ctx, system, wishes)
        case ReactionInBackgrounds():
            from ionsdb.queries.choice.media.traces import describe_media

            return describe_media(ctx, system, wishes)
        case ReactionAtTemperature():
            from ionsdb.queries.choice.constants.reactions import describe_constant

            return describe_constant(ctx, system, wishes)
        case ReactionOverTemperatures():
            from ionsdb.queries.choice.constants.reactions import describe_changes

            return describe_changes(ctx, system, wishes)
        case StandardReaction():
            from ionsdb.queries.choice.constants.standard_sets import describe_standard_reaction

            return describe_standard_reaction(system, wishes)

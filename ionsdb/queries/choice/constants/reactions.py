"""Choose the stored log K of one reaction, at one temperature or as a function of it."""

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.reactions import Reaction
from ionsdb.models.equilibrium import log_k
from ionsdb.queries.amounts.media import SaltSolution
from ionsdb.queries.choice.constants.lending import improved_network
from ionsdb.queries.choice.description import ChangesDescription, ConstantDescription
from ionsdb.queries.choice.system import ReactionAtTemperature, ReactionOverTemperatures, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.network import Formation, network
from ionsdb.queries.stored.sets import sets_with_constants
from ionsdb.queries.stored.user_constants import no_constant_error, user_constants

_PURE_WATER = SaltSolution(None, 0.0)


def describe_constant(
    ctx: Context, system: ReactionAtTemperature, wishes: Wishes
) -> ConstantDescription:
    """Return a set's constants at zero ionic strength, or else one of the user's in a medium."""
    is_at_25_c = system.temperature == T_REFERENCE
    if in_set := _first_set_with(ctx, system, wishes.constant_set, is_at_25_c=is_at_25_c):
        constants, medium = in_set[1], _PURE_WATER
    else:
        constants, medium = _best_in_a_medium(ctx, system.reaction, wishes.constant_set)
    evidence = Evidence()
    constants.note_in(evidence)
    return ConstantDescription(evidence, constants, medium)


def describe_changes(
    ctx: Context, system: ReactionOverTemperatures, wishes: Wishes
) -> ChangesDescription:
    """Return what one set of constants has of the reaction, or else what formation values give.

    Formation values also supply a heat capacity that the set lacks.
    """
    evidence = Evidence()
    values: dict[str, float] = {}
    if in_set := _first_set_with(ctx, system, wishes.constant_set, is_at_25_c=False):
        evidence.parameter_set, constants = in_set
        constants.note_in(evidence)
        values = _from_constants(constants)
    elif not wishes.constant_set:
        values = _from_formation_values(ctx, system.reaction, evidence)
    if "enthalpy" in values and "heat_capacity" not in values:
        heat_capacity = _change_in(ctx, system.reaction, "heat_capacity", evidence)
        if heat_capacity is not None:
            values["heat_capacity"] = heat_capacity
    return ChangesDescription(evidence, values)


def _first_set_with(
    ctx: Context,
    system: ReactionAtTemperature | ReactionOverTemperatures,
    named: str | None,
    *,
    is_at_25_c: bool,
) -> tuple[str, Formation] | None:
    """Return the first set whose constants add up to the reaction: its name, and that sum.

    Away from 25 C, a set that was not named has its poor functions of temperature replaced.
    """
    for name in [named] if named else sets_with_constants(ctx):
        net = network(ctx, name)
        constants = net.combination(system.reaction, system.solid)
        if constants and not (named or is_at_25_c):
            constants = improved_network(ctx, name).combination(system.reaction, system.solid)
        if constants:
            return net.name, constants
    return None


def _best_in_a_medium(
    ctx: Context, reaction: Reaction, set_name: str | None
) -> tuple[Formation, SaltSolution]:
    """Return the user's preferred constant, or else the one at the lowest ionic strength."""
    candidates = [
        (constant, factor)
        for constant, factor in user_constants(ctx, reaction)
        if set_name in (None, constant.set_name)
    ]
    if not candidates:
        raise no_constant_error(ctx, reaction, "--log-k")
    best, factor = min(candidates, key=lambda pair: (-pair[0].preference, pair[0].ionic_strength))
    medium = SaltSolution(best.medium, best.ionic_strength, best.scale)
    return Formation(constants=[(best, factor)]), medium


def _from_constants(formation: Formation) -> dict[str, float]:
    """Return log K, and each other quantity that every constant of the sum has."""
    constants = [constant for constant, _ in formation.used()]
    analytic = formation.analytic()
    derived = log_k.at_reference(analytic)
    values = {"log_k": derived["log_k"]}
    if all(map(log_k.has_enthalpy, constants)):
        values["enthalpy"] = derived["enthalpy"]
        if any(constant.analytic for constant in constants):
            values |= analytic
    if all(map(log_k.has_heat_capacity, constants)):
        values["heat_capacity"] = derived["heat_capacity"]
    return values


def _from_formation_values(
    ctx: Context, reaction: Reaction, evidence: Evidence
) -> dict[str, float]:
    """Return log K and the enthalpy, as far as every species has its formation values."""
    gibbs = _change_in(ctx, reaction, "formation_gibbs", evidence)
    if gibbs is None:
        return {}
    values = {"log_k": log_k.from_gibbs(gibbs)}
    enthalpy = _change_in(ctx, reaction, "formation_enthalpy", evidence)
    if enthalpy is not None:
        values["enthalpy"] = enthalpy
    return values


def _change_in(ctx: Context, reaction: Reaction, name: str, evidence: Evidence) -> float | None:
    """Return the change of a stored property in the reaction, or None if a species lacks it."""
    terms = []
    for species, number in reaction.terms:
        value = ctx.stored(name, species.name)
        if value is None:
            return None
        terms.append((value, number))
    return sum(number * ctx.take(value, evidence) for value, number in terms)

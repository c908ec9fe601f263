"""Find the stored constant of a reaction."""

from collections.abc import Iterable
from dataclasses import dataclass

from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.species import Species
from ionsdb.errors import NotFoundError
from ionsdb.queries.choice.constants.lending import improved_network
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.network import Formation, is_phase_name, network
from ionsdb.queries.stored.sets import sets_with_constants
from ionsdb.records import Constant
from ionsdb.store import reading, tables

_COLUMNS = tables.RATED[Constant.TABLE].c


@dataclass(frozen=True)
class Written:
    """A balanced reaction. `phase` is the name by which it gave a solid, as in Calcite."""

    reaction: Reaction
    phase: str | None


def read_reaction(ctx: Context, text: str, evidence: Evidence) -> Written:
    """The reaction in a text, which may give a solid by its name."""
    phases = []

    def resolve(name: str) -> Species:
        constant = _solid_named(ctx, name)
        if constant is None:
            return ctx.names.reactant(name, evidence.warn)
        phases.append(constant.defines)
        terms = parse_reaction(constant.reaction).terms
        return next(species for species, _ in terms if species.phase)

    reaction = parse_reaction(text, resolve).require_balance()
    return Written(reaction, phases[0] if phases else None)


def _solid_named(ctx: Context, name: str) -> Constant | None:
    if not is_phase_name(ctx, name):
        return None
    constants = reading.facts(ctx.store, Constant, _COLUMNS.defines.ilike(name), kind="solid")
    return constants[0] if constants else None


def not_stored(ctx: Context, reaction: Reaction, option: str) -> NotFoundError:
    hint = ctx.names.phase_hint(species for species, _ in reaction.terms)
    return NotFoundError(
        f"No constant is stored for '{reaction}'.{hint} Give {option}, or import one."
    )


def at_zero(
    ctx: Context, written: Written, parameter_set: str | None, *, at_25_c: bool
) -> tuple[str, Formation] | None:
    """The first set whose constants at zero ionic strength add up to the reaction."""
    for name in [parameter_set] if parameter_set else sets_with_constants(ctx):
        net = network(ctx, name)
        formation = net.combination(written.reaction, written.phase)
        if formation and not (parameter_set or at_25_c):
            formation = improved_network(ctx, name).combination(written.reaction, written.phase)
        if formation:
            return net.name, formation
    return None


def measured(ctx: Context, reaction: Reaction) -> list[tuple[Constant, float]]:
    """The user's constants of this reaction, each with the factor that turns it into it."""
    wanted = (_COLUMNS.import_id > 0, _COLUMNS.log_k.is_not(None), _COLUMNS.kind != "acid")
    trusted = [row for row in reading.facts(ctx.store, Constant, *wanted) if row.is_trusted]
    return multiples_of(reaction, sorted(trusted, key=reading.precedence))


def multiples_of(reaction: Reaction, constants: Iterable[Constant]) -> list[tuple[Constant, float]]:
    """The constants whose reaction is this one but for a factor, each with that factor."""
    multiples = []
    for constant in constants:
        if times := reaction.multiple_of(parse_reaction(constant.reaction)):
            multiples.append((constant, times))
    return multiples

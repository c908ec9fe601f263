"""Find the constants of a reaction among those that the user imported, in any medium."""

from collections.abc import Iterable

from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.errors import NotFoundError
from ionsdb.queries.core.context import Context
from ionsdb.records import Constant
from ionsdb.store import reading


def user_constants(ctx: Context, reaction: Reaction) -> list[tuple[Constant, float]]:
    """Return the user's trusted constants of the reaction, best first, as `multiples_of` does."""
    wanted = "import_id > 0 AND log_k NOT NULL AND kind <> 'acid'"
    trusted = [row for row in reading.facts(ctx.store, Constant, wanted) if row.is_trusted]
    return multiples_of(reaction, sorted(trusted, key=reading.precedence))


def multiples_of(reaction: Reaction, constants: Iterable[Constant]) -> list[tuple[Constant, float]]:
    """Return each constant whose reaction is this one but for a factor, with that factor."""
    multiples = []
    for constant in constants:
        if factor := reaction.multiple_of(parse_reaction(constant.reaction)):
            multiples.append((constant, factor))
    return multiples


def no_constant_error(ctx: Context, reaction: Reaction, option: str) -> NotFoundError:
    """Return the error for a reaction with no stored log K. `option` is how to give one."""
    hint = ctx.names.phase_hint(species for species, _ in reaction.terms)
    return NotFoundError(
        f"No constant is stored for '{reaction}'.{hint} Give {option}, or import one."
    )

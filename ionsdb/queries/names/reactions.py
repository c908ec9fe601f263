"""Read a written reaction, in which a solid may be given by its name."""

from dataclasses import dataclass

from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.species import Species
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.names.meanings import phase_constants, solid_in
from ionsdb.queries.stored.network import is_phase_name
from ionsdb.records import Constant


@dataclass(frozen=True)
class WrittenReaction:
    """A balanced reaction. `solid` is the name by which it gave a solid, as in Calcite."""

    reaction: Reaction
    solid: str | None


def read_reaction(ctx: Context, text: str, evidence: Evidence) -> WrittenReaction:
    """Return the reaction in a text. One that does not balance is refused."""
    solids = []

    def resolve(name: str) -> Species:
        constant = _solid_named(ctx, lookup.mineral_name(ctx, name))
        if constant is None:
            return lookup.dissolved_reactant(ctx, name, evidence.warn)
        solids.append(constant.defines)
        return solid_in(constant)

    reaction = parse_reaction(text, resolve).require_balance()
    return WrittenReaction(reaction, solids[0] if solids else None)


def _solid_named(ctx: Context, name: str) -> Constant | None:
    """Return a stored solubility product of the solid with this name, if there is one."""
    if not is_phase_name(ctx, name):
        return None
    constants = phase_constants(ctx, name)
    return constants[0] if constants else None

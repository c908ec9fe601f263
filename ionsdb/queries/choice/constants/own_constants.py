"""The constants that the user prefers or has corrected, in a calculation that names no set."""

from collections.abc import Collection

from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.species import WATER, Species
from ionsdb.errors import InputError, listed
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.sit import SIT
from ionsdb.queries.choice.constants.lending import with_function_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.network import Formation, Network
from ionsdb.queries.stored.sets import set_species
from ionsdb.records import Constant
from ionsdb.store import reading

_SHOWN = 3


def _preferred_constants(ctx: Context) -> list[tuple[Constant, Reaction]]:
    """Return the user's preferred and corrected constants at I = 0 in water, the latest first."""

    def read() -> list[tuple[Constant, Reaction]]:
        is_correction = "supersedes NOT NULL AND import_id NOT NULL"
        wanted = f"preference > 0 OR ({is_correction})"
        rows = reading.facts(ctx.store, Constant, wanted, solvent="water", ionic_strength=0)
        rows.sort(key=reading.precedence)
        return [(row, parse_reaction(row.reaction)) for row in rows if row.is_trusted]

    return ctx.store.remembered("own constants", read)


def adopt_own_constants(ctx: Context, net: Network) -> None:
    """Put the user's preferred constants into an ion-association network that is not yet shared.

    A constant from a set with an activity model of its own holds only together with that.
    """
    layers = net.name.split("+")
    net.phases = dict(net.phases)
    for row, reaction in reversed(_preferred_constants(ctx)):
        models = (PITZER.stored_as, SIT.stored_as, "huckel")
        is_bound = any(set_species(ctx, row.set_name, model) for model in models)
        if row.kind == "acid" or (is_bound and row.set_name not in layers):
            continue
        named = row.defines if row.defines in net.phases else None
        try:
            present = net.combination(reaction, named)
        except InputError:  # a formula that several minerals have
            continue
        if present and reading.at_temperature(row) and row.key not in _keys(present):
            _replace(net, with_function_of(present, row), reaction, named)


def _keys(formation: Formation) -> set[str]:
    return {constant.key for constant, _ in formation.constants}


def _replace(net: Network, row: Constant, reaction: Reaction, named: str | None) -> None:
    """Let a constant define its phase, or else its largest species that no other is built on."""
    members = [species for species, _ in reaction.terms]
    if phases := [species for species in members if species.phase]:
        if len(phases) == 1 and (name := named or net.phases_named(phases[0].name)[0]):
            net.phases[name] = row, reaction
        return

    def is_outermost(species: Species) -> bool:
        key = net.aqueous[species][0].key
        return not any(key in _keys(net.formation(other)) for other in members if other != species)

    def size(species: Species) -> float:
        return sum(abs(n) for part, n in net.formation(species).basis.items() if part != WATER)

    if formed := [s for s in members if s in net.aqueous and is_outermost(s)]:
        net.define(max(formed, key=size), row, reaction)


def unused_notices(
    ctx: Context, net: Network, species: Collection[Species], phases: Collection[str]
) -> list[str]:
    """Return a warning for the preferred constants of this system that the network does not use."""
    if not (preferred := _preferred_constants(ctx)):
        return []
    parts: list[Species | str] = [*species, *phases]
    used = set().union(*(_keys(net.formation_of(part)) for part in parts))
    acids = {reagent.name for reagent in ctx.reagents.acids_and_bases if reagent.base in species}

    def is_present(member: Species) -> bool:
        if member.phase:
            return any(name in phases for name in net.phases_named(member.name))
        return member == WATER or net.form_of(member) in species

    unused: dict[tuple[str, bool], list[str]] = {}
    for row, reaction in preferred:
        is_acid = row.kind == "acid"
        concerns = (
            row.defines in acids if is_acid else all(is_present(s) for s, _ in reaction.terms)
        )
        if concerns and row.key not in used:
            name = row.reaction if row.kind == "aqueous" else row.defines
            unused.setdefault((row.set_name, is_acid), []).append(name)
    notices = []
    for (set_name, is_acid), names in unused.items():
        overlay = set_name if set_name in net.name.split("+") else f"{set_name}+{net.name}"
        if set_species(ctx, set_name, PITZER.stored_as):
            overlay = set_name
        remedy = "Prefer it with 'ionsdb mark'." if is_acid else f"--set {overlay} uses it."
        notices.append(
            f"What you prefer or corrected in {set_name} is not used with {net.name}: "
            f"{listed(names, _SHOWN)}. {remedy}"
        )
    return notices

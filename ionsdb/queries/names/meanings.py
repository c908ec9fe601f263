"""Everything that a name can mean, as typed candidates. lookup.py says which a command prefers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum

from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.names import Warn, ignore
from ionsdb.chem.reactions import parse_reaction
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species, without_phase
from ionsdb.errors import NotFoundError, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored import solubilities
from ionsdb.queries.stored.network import network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, GENERAL_SET, sets_with_constants
from ionsdb.queries.stored.standard_states import finder
from ionsdb.records import Constant
from ionsdb.store import reading

Solutes = dict[Species | Salt, float]


class NameKind(Enum):
    """What a name can stand for. The value is how a message calls it."""

    ION = "ion"
    MOLECULE = "neutral solute"  # a common one such as H3PO4, or any that is marked (aq)
    COMPLEX = "species"  # any other stored species, such as the ion pair MgSO4
    SALT = "salt"
    DOUBLE_SALT = "double salt"
    REAGENT = "reagent"  # a named acid, base or inert solute, or a salt that is named after one
    HYDRATE = "hydrate"
    SOLID = "solid"
    FLUID = "gas or liquid"


# The kinds that can be put into water, in the order in which a composition prefers them.
ANHYDROUS_SOLUTES = (
    NameKind.DOUBLE_SALT,
    NameKind.ION,
    NameKind.MOLECULE,
    NameKind.SALT,
    NameKind.COMPLEX,
    NameKind.REAGENT,
)
SOLUTES = (*ANHYDROUS_SOLUTES, NameKind.HYDRATE)
EVERY_KIND = (*SOLUTES, NameKind.SOLID, NameKind.FLUID)


@dataclass(frozen=True)
class Meaning:
    """One thing that a name can mean."""

    kind: NameKind
    formula: str  # as the database writes it, with any charge, and with the water of a hydrate
    solutes: Solutes = field(default_factory=dict)  # what a mole of it puts into water
    salt: Salt | None = None  # where it can serve as a salt of one cation and one anion
    water: float = 0.0
    warnings: tuple[str, ...] = ()  # about the reading, for the command that takes it
    is_by_synonym: bool = False

    def pass_warnings(self, warn: Warn) -> None:
        """Give each warning about this reading to `warn`."""
        for warning in self.warnings:
            warn(warning)


def meanings(ctx: Context, text: str, kinds: Sequence[NameKind] = EVERY_KIND) -> Iterator[Meaning]:
    """Yield what the text means, in the order of `kinds`, and then what its synonym means.

    Nothing is looked up before it is asked for, so a caller that takes the first pays for no more.
    """
    yield from _as_spelled(ctx, text, kinds)
    if meant := ctx.names.meaning_of_synonym(text):
        for meaning in _as_spelled(ctx, meant, kinds):
            yield replace(meaning, is_by_synonym=True)


def first_meaning(
    ctx: Context, text: str, kinds: Sequence[NameKind] = EVERY_KIND
) -> Meaning | None:
    """Return the meaning of the most preferred kind, or None if the text has none of these."""
    return next(meanings(ctx, text, kinds), None)


def phase_constants(ctx: Context, name: str) -> list[Constant]:
    """Return the constants of the solids that have this name in any set, oldest first."""

    def read() -> list[Constant]:
        return reading.facts(ctx.store, Constant, "lower(defines) = ?", name.lower(), kind="solid")

    return ctx.store.remembered(("phase constants", name), read)


def solid_in(constant: Constant) -> Species:
    """Return the solid whose reaction the constant describes."""
    return next(species for species, _ in parse_reaction(constant.reaction).terms if species.phase)


def mineral_named(ctx: Context, name: str) -> Species | None:
    """Return the solid that the best-ranked set of constants knows by this name."""
    constants = phase_constants(ctx, name)
    if not constants:
        return None
    ranked = sets_with_constants(ctx)
    return solid_in(min(constants, key=lambda constant: ranked.index(constant.set_name)))


def _as_spelled(ctx: Context, text: str, kinds: Sequence[NameKind]) -> Iterator[Meaning]:
    for kind in kinds:
        warnings: list[str] = []
        if meaning := _FINDERS[kind](ctx, text, kind, warnings.append):
            yield replace(meaning, warnings=tuple(warnings)) if warnings else meaning


def _stored_species(ctx: Context, text: str, kind: NameKind, warn: Warn) -> Meaning | None:
    matches = ctx.names.matches(text)
    if not matches or kind != _kind_of_species(ctx, text, matches[0]):
        return None
    species = ctx.names.species(text, warn)
    return Meaning(kind, species.name, {species: 1})


def _kind_of_species(ctx: Context, text: str, species: Species) -> NameKind:
    if species.charge:
        return NameKind.ION
    if ctx.names.is_common(species) or text.endswith("(aq)"):
        return NameKind.MOLECULE
    return NameKind.COMPLEX


def _salt(ctx: Context, text: str, kind: NameKind, warn: Warn) -> Meaning | None:
    try:
        salt = ctx.names.salt(text, warn)
    except NotFoundError:
        return None
    return Meaning(kind, salt.name, {salt: 1}, salt)


def _double_salt(ctx: Context, text: str, kind: NameKind, warn: Warn) -> Meaning | None:
    if not (double := ctx.names.double_salt(text)):
        return None
    warn(f"{quoted(text)} is read as a double salt, which dissolves into {double}.")
    solutes: Solutes = {}
    solutes.update(double.simple_salts().items())
    return Meaning(kind, text, solutes)


def _reagent(ctx: Context, text: str, kind: NameKind, warn: Warn) -> Meaning | None:
    if not (solute := ctx.reagents.solute_of(text, warn)):
        return None
    return Meaning(kind, solute.name, {solute: 1}, ctx.reagents.as_salt(text))


def _hydrate(ctx: Context, text: str, kind: NameKind, warn: Warn) -> Meaning | None:
    written = hydrate(without_phase(text)[0])
    if written.parts[0][0] == without_phase(text)[0]:
        return None
    solutes: Solutes = {}
    formulas = []
    for name, count in written.parts:
        if not (part := first_meaning(ctx, name, ANHYDROUS_SOLUTES)):
            return None
        part.pass_warnings(warn)
        formulas.append(part.formula if count == 1 else f"{count}{part.formula}")
        for solute, share in part.solutes.items():
            solutes[solute] = solutes.get(solute, 0) + count * share
    if written.water:
        formulas.append("H2O" if written.water == 1 else f"{written.water:g}H2O")
    (first, share), *others = solutes.items()
    salt = first if isinstance(first, Salt) and share == 1 and not others else None
    return Meaning(kind, ":".join(formulas), solutes, salt, written.water)


def _solid(ctx: Context, text: str, kind: NameKind, warn: Warn) -> Meaning | None:
    """Look among the minerals of the sets, the standard states and the measured solubilities."""
    if solid := _phase_of_default_sets(ctx, text) or mineral_named(ctx, text):
        return Meaning(kind, solid.formula) if solid.phase == "s" else None
    if meaning := _standard_state(ctx, text, kind, warn):
        return meaning
    curve = solubilities.of_formula(ctx, text)
    return Meaning(kind, text) if curve else None


def _phase_of_default_sets(ctx: Context, text: str) -> Species | None:
    for name in (DEFAULT_MIXTURE_SET, GENERAL_SET):
        net = network(ctx, name)
        if phases := net.phases_named(text):
            return net.solid_of(phases[0])
    return None


def _standard_state(ctx: Context, text: str, kind: NameKind, warn: Warn) -> Meaning | None:
    """Find a solid, or else any other substance that only the standard states know."""
    try:
        state = finder(ctx).find(text, ignore).state
    except NotFoundError:
        return None
    if state is None or (state.phase == "s") != (kind == NameKind.SOLID):
        return None
    formula = Species(state.formula, state.charge).name
    return Meaning(NameKind.COMPLEX if state.phase == "aq" else kind, formula)


_FINDERS: dict[NameKind, Callable[[Context, str, NameKind, Warn], Meaning | None]] = {
    NameKind.ION: _stored_species,
    NameKind.MOLECULE: _stored_species,
    NameKind.COMPLEX: _stored_species,
    NameKind.SALT: _salt,
    NameKind.DOUBLE_SALT: _double_salt,
    NameKind.REAGENT: _reagent,
    NameKind.HYDRATE: _hydrate,
    NameKind.SOLID: _solid,
    NameKind.FLUID: _standard_state,
}

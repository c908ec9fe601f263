"""Find the steps in which an acid gives off its protons."""

from dataclasses import dataclass, replace

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.reagents import Reagent
from ionsdb.chem.species import PROTON, WATER, Species, joined_identity
from ionsdb.errors import NotFoundError, quoted, suggestion
from ionsdb.queries.choice.constants.default_sets import ALKALI_METALS
from ionsdb.queries.choice.constants.lending import network_at
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.names.meanings import NameKind, first_meaning
from ionsdb.queries.stored.named_acids import (
    COMPILED_ACIDS,
    EVALUATED_ACIDS,
    best_steps,
    named_acids,
    with_heat_capacity,
)
from ionsdb.queries.stored.network import Formation, Network, network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, GENERAL_SET, sets_with_constants

_BUNDLED_ORDER = (DEFAULT_MIXTURE_SET, GENERAL_SET, EVALUATED_ACIDS, COMPILED_ACIDS)
_CORRECTIONS = "dilute"
_MAX_STEPS = 8
_SAME_PKA = 0.01


@dataclass(frozen=True)
class Step:
    """One dissociation of an acid, and the stored constants that add up to it."""

    reaction: Reaction
    constants: Formation


@dataclass(frozen=True)
class Acid:
    """The steps of an acid, as one set of constants has them."""

    name: str
    constant_set: str
    steps: list[Step]  # the most acidic first

    @property
    def sets(self) -> str:
        """The name of its set, under those of any that replace one of its steps."""
        used = {row.set_name for step in self.steps for row, _ in step.constants.used()}
        return "+".join([*sorted(used - {*self.constant_set.split("+")}), self.constant_set])


@dataclass(frozen=True)
class _Dissociation:
    base: Species
    water: int  # the H2O taken up, as by CO2


def find_acid(
    ctx: Context, text: str, constant_set: str | None, temperature: float, evidence: Evidence
) -> Acid:
    """Return the acid from the first set that has it, by its name or as a chain of species."""
    dry = lookup.anhydrous_name(ctx, text)
    species, aliases = _identify(ctx, dry, evidence)
    names = [" ".join(dry.casefold().replace("sulph", "sulf").split()), dry.casefold(), *aliases]
    if reagent := _reagent(dry, species, ctx, evidence):
        names.append(reagent.name)
        if not species and reagent.base.name in ctx.names.names and not _has_steps(ctx, reagent):
            species = reagent.base
    for set_name in [constant_set] if constant_set else _sets_in_order(ctx, names):
        steps = _named_steps(ctx, names, set_name, may_borrow=not constant_set)
        is_general = set_name == GENERAL_SET and not constant_set
        member = species
        if is_general and reagent and not species and _is_only_compiled(ctx, reagent):
            member = reagent.base
        if not steps and member:
            net = network(ctx, set_name) if constant_set else network_at(ctx, set_name, temperature)
            steps = _chain(ctx, net, member)
        if is_general and reagent:
            steps = [_as_in_speciation(ctx, reagent, step) for step in steps]
        if steps:
            for step in steps:
                step.constants.note_in(evidence)
            return Acid(text, set_name, steps)
    if species and not species.charge and (anion := _anion_of_alkali_salt(ctx, dry)):
        # The formula is also that of a stored ion pair, which has no pKa of its own.
        return replace(find_acid(ctx, anion.name, constant_set, temperature, evidence), name=text)
    if description := lookup.what_it_is(ctx, text):
        hint = f" {description}."
    else:
        hint = suggestion(text, [*named_acids(ctx), *ctx.reagents.known_names()])
    raise NotFoundError(f"No pKa is stored for {quoted(text)}.{hint}", about=text)


def _anion_of_alkali_salt(ctx: Context, text: str) -> Species | None:
    meaning = first_meaning(ctx, text, (NameKind.SALT,))
    if meaning and meaning.salt and meaning.salt.cation in ALKALI_METALS:
        return meaning.salt.anion
    return None


def _reagent(
    text: str, species: Species | None, ctx: Context, evidence: Evidence
) -> Reagent | None:
    """Return the named acid of which the text is a form, a salt or another name."""
    if species is None:
        bottle = ctx.reagents.find_bottle(
            "boric acid" if ctx.reagents.is_borax(text) else text, evidence.warn
        )
        return bottle.reagent if bottle else None
    return ctx.reagents.reagent_of(species)


def _has_steps(ctx: Context, reagent: Reagent) -> bool:
    return reagent.name in named_acids(ctx)


def _is_only_compiled(ctx: Context, reagent: Reagent) -> bool:
    """Return whether only a compilation has the acid, so that speciation takes it from minteq."""
    rows = named_acids(ctx).get(reagent.name, [])
    return all(row.set_name == COMPILED_ACIDS and not row.import_id for row in rows)


def _as_in_speciation(ctx: Context, reagent: Reagent, step: Step) -> Step:
    """Return a step of minteq with the constant of the default speciation, if that differs."""
    if any(row.preference or row.import_id for row, _ in step.constants.used()):
        return step
    acid, _ = step.reaction.terms[0]
    rivals = []
    if entry := network(ctx, _CORRECTIONS).aqueous.get(acid):
        rivals.append((entry[0], step.reaction.multiple_of(entry[1])))
    if (row := best_steps(ctx, reagent.name).get(acid.charge)) and row.set_name == EVALUATED_ACIDS:
        rivals.append((row, 1.0))
    for constant, times in rivals:
        if times:
            rival = Formation(constants=[(constant, times)])
            gap = float(rival.log_k(T_REFERENCE) - step.constants.log_k(T_REFERENCE))
            return Step(step.reaction, rival) if abs(gap) > _SAME_PKA else step
    return step


def _sets_in_order(ctx: Context, names: list[str]) -> list[str]:
    """Return the sets to try: preferred ones, the best-ranked, the bundled ones, then the rest."""
    ranked = sets_with_constants(ctx)
    rows = [row for name in names for row in named_acids(ctx).get(name, [])]
    preferred = [row.set_name for row in rows if row.preference > 0]
    of_acid = [row.set_name for row in rows]
    return list(dict.fromkeys([*preferred, *ranked[:1], *_BUNDLED_ORDER, *ranked, *of_acid]))


def _identify(ctx: Context, text: str, evidence: Evidence) -> tuple[Species | None, list[str]]:
    """Return a form of the acid, from a species or a salt of H+, Na+ or K+, and its other names."""
    if ctx.names.matches(text):
        species = ctx.names.species(text, evidence.warn)
        return species, list(ctx.names.aliases_of(species.name))
    try:
        salt = ctx.names.salt(text)
    except NotFoundError:
        return None, []
    if salt.cation not in (PROTON, *ALKALI_METALS):
        return None, []
    return salt.anion, list(ctx.names.aliases_of(salt.name))


def _named_steps(ctx: Context, names: list[str], set_name: str, *, may_borrow: bool) -> list[Step]:
    """Return the steps that a set stores under the first of these names that it has."""
    for name in names:
        rows = [row for row in named_acids(ctx).get(name, []) if row.set_name == set_name]
        if rows:
            rows = [with_heat_capacity(ctx, row) if may_borrow else row for row in rows]
            rows.sort(key=lambda row: -(row.log_k or 0))
            return [
                Step(parse_reaction(row.reaction), Formation(constants=[(row, 1.0)]))
                for row in rows
            ]
    return []


def _chain(ctx: Context, net: Network, member: Species) -> list[Step]:
    """Return the steps through `member`. Each gives off one H+, and may take up one H2O."""
    dissociations = ctx.store.remembered(("dissociations", net.name), lambda: _dissociations(net))
    conjugate_acids = {step.base: acid for acid, step in dissociations.items()}
    acid = _form_in(ctx, net, member, list(dissociations))
    for _ in range(_MAX_STEPS):
        acid = conjugate_acids.get(acid, acid)
    steps: list[Step] = []
    while acid in dissociations and len(steps) < _MAX_STEPS:
        step = dissociations[acid]
        reaction = Reaction.of([(acid, -1), (WATER, -step.water), (PROTON, 1), (step.base, 1)])
        if constants := net.combination(reaction):
            steps.append(Step(reaction, constants))
        acid = step.base
    return steps


def _dissociations(net: Network) -> dict[Species, _Dissociation]:
    """Return how each acid of a set dissociates. A way without water replaces one with it."""
    hydrated = {joined_identity(species, WATER): species for species in net.species}
    plain = {species.identity: species for species in (WATER, *net.species)}
    dissociations = {}
    for water, acids in ((1, hydrated), (0, plain)):
        for base in sorted(net.species, key=str):
            if acid := acids.get(joined_identity(base, PROTON)):
                dissociations[acid] = _Dissociation(base, water)
    return dissociations


def _form_in(ctx: Context, net: Network, species: Species, acids: list[Species]) -> Species:
    """Return the species, or else the form with one H2O less or more that the set has."""
    if species in net.species:
        return species
    for acid in acids:
        if joined_identity(acid, WATER) == species.identity:
            return acid
    for hydrate in ctx.names.with_identity(joined_identity(species, WATER)):
        if hydrate in net.species:
            return hydrate
    return species

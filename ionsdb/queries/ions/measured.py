"""The log K that the stored sets of equilibrium constants give a reaction at 25 C."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import WordFormulas, is_formula
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import ELECTRON, PROTON, WATER, Species, from_name
from ionsdb.errors import InputError
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.imported_states import is_element
from ionsdb.queries.stored.named_acids import EVALUATED_ACIDS, charge_of, named_acids
from ionsdb.queries.stored.network import Formation, Network, network
from ionsdb.queries.stored.sets import sets_with_constants
from ionsdb.queries.stored.standard_states import (
    Reactant,
    Terms,
    identity,
    is_same_isomer,
)

_AMORPHOUS = re.compile(r"\((am|a\)|ppt|active|d\))")
_MOST_FORMS = 8  # combinations of polymorphs that are tried in one set
_WATERS = (0, 1, -1, 2, -2, 3, -3)
_CANCELLED = 1e-9


class StoredLogK(NamedTuple):
    log_k: float
    sources: tuple[str, ...]
    phases: tuple[str, ...]  # the solids of the set, where a formula could mean several
    is_small_difference: bool  # of constants ten times its size, whose errors it inherits


class _Index:
    """A set of constants with its redox reactions, whose species are found by composition."""

    def __init__(self, stored: Network, words: WordFormulas) -> None:
        self._words = words
        self.net = net = stored.without([])
        net.phases = dict(stored.phases)
        for constant, reaction in stored.redox:
            if constant.kind != "aqueous":
                net.phases.setdefault(constant.defines, (constant, reaction))
            elif (species := from_name(constant.defines)) not in (*net.aqueous, PROTON, WATER):
                net.define(species, constant, reaction)
        self.solutes: dict[str | None, list[Species]] = defaultdict(list)
        for species in net.species:
            self.solutes[identity(species, self._words)].append(species)
        self.phases: dict[tuple[str | None, str], list[str]] = defaultdict(list)
        for name in net.phases:
            pure = net.solid_of(name)
            self.phases[identity(pure, self._words), pure.phase].append(name)

    def forms(self, substance: Reactant) -> list[tuple[Formation, str | None]]:
        """Return each way in which the set forms a substance, with a solid's name if in doubt."""
        species = substance.species
        if species in (WATER, PROTON, ELECTRON):
            return [(self.net.formation(species), None)]
        if not species.phase:
            return [(formation, None) for formation in islice(self._solute(substance), 1)]
        candidates = self.phases.get((identity(species, self._words), species.phase), [])
        names = _same_solid(substance, candidates) if species.phase == "s" else candidates
        is_plain = len(candidates) == 1 and (bool(substance.state) or is_formula(candidates[0]))
        return [(self.net.phase_formation(name), None if is_plain else name) for name in names]

    def _solute(self, substance: Reactant) -> Iterator[Formation]:
        """Yield the formations of a solute, also with more or less water, as H4SiO4 for SiO2."""
        species, state = substance.species, substance.state
        if species in self.net.species:
            yield self.net.formation(species)
        is_organic = bool(state and state.is_organic)
        for waters in _WATERS[:1] if is_organic else _WATERS:
            key = identity(species, self._words, waters)
            same = self.solutes.get(key, []) if key else []
            if len(same) == 1 and (not state or is_same_isomer(state, same[0])):
                formation = Formation()
                formation.add(self.net.formation(same[0]), 1)
                formation.basis[WATER] += waters
                yield formation


def _words(name: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", name.casefold()))


def _same_solid(substance: Reactant, candidates: list[str]) -> list[str]:
    """Return the phases of the substance's formula that have its name, or else may be it."""
    state = substance.state
    its_names = [_words(name) for name in (substance.name, *(state.words() if state else ()))]
    if named := [name for name in candidates if _words(name) in its_names]:
        return named
    if named := [name for name in candidates if _words(name).startswith(tuple(its_names))]:
        return named
    crystalline = [name for name in candidates if not _AMORPHOUS.search(name)]
    if not state:
        return [] if substance.is_mineral else crystalline or candidates
    if not state.is_named_by_formula:
        return []
    if state.source == "crc" or is_element(state) or not state.words() or len(candidates) == 1:
        return crystalline
    # Among several, another mineral's name is another structure: mackinawite is not pyrrhotite.
    return [name for name in crystalline if is_formula(re.sub(r"\([a-z]+\)$", "", name))]


def _evaluated_acids(ctx: Context) -> Network:
    """Return the evaluated pKa at zero ionic strength as one more set of constants."""
    net = Network(EVALUATED_ACIDS, [])
    for reagent in ctx.reagents.acids_and_bases:
        for step in named_acids(ctx).get(reagent.name, ()):
            if step.set_name == EVALUATED_ACIDS and not step.ionic_strength:
                acid, base = (reagent.form(charge_of(step) - lost, ctx.names) for lost in (0, 1))
                net.define(acid, step, Reaction.of([(acid, -1), (PROTON, 1), (base, 1)]))
                net.species.add(base)
    return net


def _indexes(ctx: Context) -> list[_Index]:
    def build() -> list[_Index]:
        nets = [network(ctx, name) for name in sets_with_constants(ctx)]
        return [_Index(net, ctx.word_formulas) for net in (*nets, _evaluated_acids(ctx))]

    return ctx.store.remembered("constants by composition", build)


def constants_of(ctx: Context, terms: Terms) -> list[StoredLogK]:
    """Return log K from each set whose constants add up to the reaction."""
    values: list[StoredLogK] = []
    for index in _indexes(ctx):
        with suppress(InputError):  # a user's set whose reactions go in a circle
            values += _in_one_set(index, terms)
    return values


def _in_one_set(index: _Index, terms: Terms) -> Iterator[StoredLogK]:
    choices = product(*(index.forms(substance) for substance, _ in terms))
    for forms in islice(choices, _MOST_FORMS):
        total = Formation()
        for (formation, _), (_, number) in zip(forms, terms, strict=True):
            total.add(formation, number)
        used = [constant for constant, _ in total.used()]
        adds_up = all(abs(number) < _CANCELLED for number in total.basis.values())
        is_sound = all(constant.is_trusted for constant in used)
        if used and adds_up and is_sound and not total.temperature_findings(T_REFERENCE):
            sources = tuple(dict.fromkeys(constant.source for constant in used))
            phases = tuple(name for _, name in forms if name)
            value = float(total.log_k(T_REFERENCE))
            size = sum(abs(number * (constant.log_k or 0.0)) for constant, number in total.used())
            yield StoredLogK(value, sources, phases, size > 10 * abs(value))

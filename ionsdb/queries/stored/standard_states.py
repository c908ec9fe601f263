"""Read the stored standard states, and find the one that a chemist's name stands for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import WordFormulas, composition, in_elements, is_formula, may_have_isomers
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.names import UnknownNameError, Warn, near_names
from ionsdb.chem.species import ELECTRON, WATER, Species, identity_of, plain_text, readings
from ionsdb.errors import InputError, NotFoundError, listed, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.imported_states import (
    PROPERTIES,
    ImportedState,
    imported_states,
    is_element,
)
from ionsdb.records import StandardState, Value
from ionsdb.store import reading

HKF_SET, FORMATION_SET = "obigt", "formation"
_PHASES = {"aq": "aq", "s": "s", "cr": "s", "c": "s", "l": "l", "liq": "l", "g": "g", "gas": "g"}
_PHASES |= {"pair": "pair"}  # a solute that is not dissociated
_PHASE = re.compile(rf"(.+?) ?\(({'|'.join(_PHASES)})\)")
_FORM = re.compile(r"(.+?) ?\((?:s, ?)?([a-z]{4,})\)")
_ELECTRONS = ("e-", "e", "e^-", "e^{-}", "e(-)", "electron")
_MOST_WATERS = 9


class Setting(Enum):
    """Where a name stands, which decides the phase of a compound that is given none."""

    ALONE = auto()
    SOLUTION = auto()  # in a reaction with ions or solutes
    ELECTRODE = auto()  # the same, with a change of oxidation state
    PURE = auto()  # in a reaction with neither


@dataclass(frozen=True)
class Reactant:
    """A substance in a reaction. `state` is None for a species that has no standard state.

    `waters` is what the species has beyond its state: H2CO3 is CO2(aq) and one water. A dissociated
    electrolyte has `ions`, each with its number, in place of a state.
    """

    name: str
    species: Species
    state: StandardState | None = None
    waters: float = 0.0
    is_mineral: bool = False  # asked for by a word, so no other solid of its formula will do
    ions: tuple[tuple["Reactant", int], ...] = ()

    @classmethod
    def of(cls, state: StandardState, is_mineral: bool = False) -> "Reactant":
        phase = "" if state.phase == "aq" or state.name == WATER.name else state.phase
        species = Species(state.formula, state.charge, "" if state.charge else phase)
        keeps_word = is_mineral and state.is_named_by_formula and state.source != "crc"
        name = state.words()[0] if keeps_word else state.name
        return cls(name, species, state, is_mineral=is_mineral)


Terms = Sequence[tuple[Reactant, float]]


def split_phase(text: str) -> tuple[str, str]:
    """Return the name without its mark of phase, and that phase: aq, pair, s, l, g or empty."""
    written = plain_text(text)
    marked = _PHASE.fullmatch(written)
    return (marked[1], _PHASES[marked[2]]) if marked else (written, "")


def with_colon(formula: str) -> str:
    """Return a hydrate as it is stored: CaSO4:2H2O for CaSO4.2H2O."""
    crystal = hydrate(formula)
    if crystal.water and len(crystal.parts) == 1:
        return f"{crystal.parts[0][0]}:{crystal.water:g}H2O"
    return formula


def stored_states(ctx: Context) -> list[StandardState]:
    return ctx.store.remembered(
        "standard states", lambda: reading.records(ctx.store, "standard_states", StandardState)
    )


def user_states(ctx: Context) -> list[ImportedState]:
    """Return the states that the user's imported values make, the best first."""
    return ctx.store.remembered("user states", lambda: imported_states(ctx, stored_states(ctx)))


def solute_state(ctx: Context, species: Species) -> StandardState | None:
    """Return the state of a species that has no stored isomer, without reading the others."""
    atoms = identity(species, ctx.word_formulas)
    wanted = ("identity = ? AND phase = ?", atoms, species.phase or "aq")
    states = reading.records(ctx.store, "standard_states", StandardState, *wanted)
    return next((state for state in states if state.is_named_by_formula), None)


def as_values(state: StandardState, owner: str | None = None) -> list[Value]:
    """Return a state's numbers at 25 C in the form of stored values."""
    origin = {"source": state.source, "via": state.via, "status": state.status, "note": state.note}
    return [
        Value(
            species=owner or state.name,
            property=name,
            value=getattr(state, field),
            locator=state.locator if state.source == "crc" else f"set {state.set_name}",
            temperature=T_REFERENCE,
            **origin,  # type: ignore[arg-type]
        )
        for field, name in PROPERTIES.items()
        if getattr(state, field) is not None
    ]


def identity(species: Species, words: WordFormulas, waters: int = 0) -> str | None:
    """Return the identity of the species less some water, with words such as Citrate written out.

    Return None if a word has no known formula.
    """
    try:
        atoms = in_elements(species.formula, words)
    except InputError:
        return None
    if atoms is None:
        return None
    for atom, count in composition("H2O").items():
        atoms[atom] = atoms.get(atom, 0) - waters * count
    return identity_of({atom: count for atom, count in atoms.items() if count}, species.charge)


def _word(text: str) -> str:
    spelled = text.casefold().replace("sulph", "sulf").replace("aluminium", "aluminum")
    return re.sub("[ ,_]+", " ", spelled).removesuffix(" ion")


class Finder:
    """The standard states, by name, by word and by composition.

    Their names are kept apart from the catalogue's, so that they make none of those ambiguous.
    """

    def __init__(self, ctx: Context) -> None:
        self._names = ctx.names
        self._words = ctx.word_formulas
        self._very_soluble = tuple(ctx.traits.members("very_soluble_formula"))
        self.by_name = {state.name: state for state in stored_states(ctx)}
        in_use = [imported.state for imported in user_states(ctx) if imported.is_used]
        self.by_name |= {state.name: state for state in reversed(in_use)}
        self._by_identity: dict[str | None, list[StandardState]] = defaultdict(list)
        self._by_word: dict[str, list[StandardState]] = defaultdict(list)
        for state in self.by_name.values():
            self._by_identity[state.identity].append(state)
            words = state.words() if state.is_named_by_formula else [state.name, *state.words()]
            for word in dict.fromkeys(map(_word, words)):
                self._by_word[word].append(state)

    def identity(self, species: Species, waters: int = 0) -> str | None:
        """Return the identity of the species less some water, with stored words written out."""
        return identity(species, self._words, waters)

    def find(self, text: str, warn: Warn, setting: Setting = Setting.ALONE) -> Reactant:
        """Return the substance that the text names.

        Where the text gives no phase, an element is in its reference state, and `setting` decides
        for a compound.
        """
        body, phase = split_phase(text)
        if body in _ELECTRONS:
            return Reactant.of(self.by_name[ELECTRON.name])
        if phase == "pair":
            text, phase = f"{body}(aq)", "aq"
        body = self._form_in_brackets(body) or body
        by_word = self._by_word.get(_word(body), [])
        states = by_word or self._by_formula(body)
        if phase and by_word and not any(state.phase == phase for state in states):
            if not _has_isomers(states[0]):
                states, by_word = self._by_identity[states[0].identity], []
        elif by_word and all(state.phase == "l" and state.source == "crc" for state in by_word):
            states = self._by_identity[states[0].identity]  # nitric acid is a solute too
        if phase == "aq" and states and states[0].identity == WATER.identity:
            phase = "l"
        if in_phase := [state for state in states if phase in ("", state.phase)]:
            state = self._choose(body, in_phase, warn, setting)
            if not by_word:
                _warn_of_isomers(body, state, warn)
                self._warn_of_charge(body, state, warn)
            return Reactant.of(
                state, bool(by_word) and state.phase == "s" and not is_element(state)
            )
        if states and phase != "aq":
            raise NotFoundError(
                f"No standard state is stored for {quoted(text)}. "
                f"There is {listed(state.name for state in states)}."
            )
        return self._without_state(text, phase, warn)

    def _form_in_brackets(self, body: str) -> str | None:
        """Return the word in C(diamond) or CaCO3(s, calcite), if it fits that formula."""
        if (marked := _FORM.fullmatch(body)) and (named := self._by_word.get(marked[2])):
            return marked[2] if named[0].identity == self.identity(Species(marked[1])) else None
        return None

    def has_phase(self, body: str, phase: str) -> bool:
        """Return whether a state of this name or formula is stored in this phase."""
        named = self._by_word.get(_word(body))
        states = self._by_identity[named[0].identity] if named else self._by_formula(body)
        return any(state.phase == phase for state in states)

    def _by_formula(self, body: str) -> list[StandardState]:
        """Return the states of a formula, or of a catalogue's name such as sulfate or Fe(III)."""
        body = with_colon(body)
        options = readings(body)
        is_stored = self.identity(options[0]) in self._by_identity
        if len(options) == 2 and not is_stored and self._names.matches(body):
            options = [self._names.species(body)]
        for species in options:
            if states := self._states_of(species):
                return states
        if self._names.matches(body):
            return self._states_of(self._names.species(body))
        with suppress(NotFoundError):
            return self._by_identity.get(self.identity(Species(self._names.salt(body).name)), [])
        return []

    def _states_of(self, species: Species) -> list[StandardState]:
        """Return the states of a species. A word, as in H(Glycylglycine), says which isomer."""
        states = self._by_identity.get(self.identity(species), [])
        if is_formula(species.formula):
            return states
        return [state for state in states if is_same_isomer(state, species)]

    def _choose(
        self, body: str, states: list[StandardState], warn: Warn, setting: Setting
    ) -> StandardState:
        """Return the likeliest of a substance's states, and warn of the other phases."""
        order = _order_of_phases(states, setting, self._very_soluble)
        states = sorted(states, key=lambda s: (not is_element(s), order.index(s.phase), s.gibbs))
        chosen = states[0]
        if chosen.phase == "aq":
            chosen = _one_isomer(body, [state for state in states if state.phase == "aq"])
        elif by_formula := [s for s in states if s.phase == chosen.phase and s.is_named_by_formula]:
            chosen = by_formula[0]
        unlikely = (chosen.phase, "g") if is_element(chosen) else (chosen.phase,)
        others = [s.name for s in states if s.phase not in unlikely and s.is_named_by_formula]
        if others and chosen.name != WATER.name and setting != Setting.PURE:
            warn(f"{quoted(body)} is read as {chosen.name}, not as {listed(others)}.")
        return chosen

    def _warn_of_charge(self, body: str, state: StandardState, warn: Warn) -> None:
        """Warn where a digit may be a count or a charge: VO2+ is also how VO+2 is written."""
        identities = [self.identity(species) for species in readings(body)]
        if len(identities) == 2 and identities[0] == state.identity:
            for other in self._by_identity.get(identities[1], ()):
                spelled_out = f"{state.formula}{state.charge:+d}"
                warn(f"{quoted(body)} is read as {spelled_out}, not {other.name}.")

    def _without_state(self, text: str, phase: str, warn: Warn) -> Reactant:
        """Return a species that has no state itself, but may differ from one only by water."""
        try:
            species = self._names.species_or_new(text, warn)
        except NotFoundError:
            known = [*self.by_name, *self._by_word]
            hint = near_names(text, known)
            raise UnknownNameError(f"Unknown species {quoted(text)}.{hint}") from None
        if phase in ("", "aq") and (hydrated := self._hydrated(species)):
            state, waters = hydrated
            change = f"{'+' if waters > 0 else '-'} {abs(waters)} H2O".replace(" 1 ", " ")
            warn(f"The solute {species} is taken as {state.name} {change}, the same by convention.")
            return Reactant(species.name, species, state, waters)
        if phase == "l":
            species = Species(species.formula, species.charge, "l")
        return Reactant(species.name, species)

    def _hydrated(self, species: Species) -> tuple[StandardState, int] | None:
        """Return the solute that differs only by water, and the waters: SiO2 and 2 for H4SiO4."""
        with suppress(InputError):
            atoms = composition(species.formula)
            if "C" in atoms and species.identity != Species("H2CO3").identity:
                return None
            if atoms.keys() <= {"H", "O"} and species.charge != 1:
                return None
            for waters in (*range(1, _MOST_WATERS + 1), -1, -2):
                for state in self._by_identity.get(self.identity(species, waters), ()):
                    if state.phase == "aq" and (waters > 0 or "(OH)" in state.formula):
                        return state, waters
        return None


def is_same_isomer(state: StandardState, species: Species) -> bool:
    """Return whether a state is the same isomer as a species of its composition.

    Their names must begin alike, as citric and Citrate do.
    """
    if state.is_named_by_formula:
        return True
    names = (re.findall("[a-z]+", name.casefold()) for name in (state.name, *state.words()))
    stems = (max(words, key=len)[:3] for words in names)
    return any(re.search(rf"\b{stem}", species.formula.casefold()) for stem in stems)


def _has_isomers(state: StandardState) -> bool:
    """Return whether its formula may mean another compound, as fructose's means glucose."""
    return state.is_organic and not state.is_named_by_formula


def _order_of_phases(
    states: list[StandardState], setting: Setting, very_soluble: tuple[str, ...]
) -> list[str]:
    """Return the phases in the order in which a name without one is taken to mean them.

    A liquid is stored only for what is liquid at 25 C, so it goes before its vapour.
    """
    formula, phases = states[0].formula, {state.phase for state in states}
    if states[0].identity == WATER.identity:
        return ["l", "s", "g"]
    if setting == Setting.PURE:
        return ["l", "g", "s", "aq"]
    is_very_soluble = "l" in phases or formula.startswith(very_soluble)
    is_organic_solid = "s" in phases and states[0].is_organic
    if setting == Setting.ELECTRODE and not (is_very_soluble or is_organic_solid):
        return ["s", "g", "aq", "l"]
    return ["aq", "l", "g", "s"]


def _one_isomer(body: str, solutes: list[StandardState]) -> StandardState:
    """Return the one solute that a formula means, or refuse it as ambiguous."""
    spelled = [state for state in solutes if state.name in (body, f"{body}(aq)")]
    if len(spelled or solutes) > 1:
        names = listed(state.name for state in solutes)
        raise InputError(f"{quoted(body)} can mean {names}. Write one of these.")
    return (spelled or solutes)[0]


def _warn_of_isomers(body: str, state: StandardState, warn: Warn) -> None:
    """Warn where an organic formula was matched by its composition alone."""
    if state.is_organic and composition(state.formula).get("C", 0) > 1:
        is_same = any(option.formula == state.formula for option in readings(body))
        is_sure = is_same and state.is_named_by_formula
        if state.phase != "aq" and may_have_isomers(state.formula):
            is_sure = False
        if not is_sure and is_formula(readings(body)[0].formula):
            name = next(iter(state.words()), "") if state.is_named_by_formula else state.name
            warn(f"{quoted(body)} is read as {name or state.name}, which has that composition.")


def finder(ctx: Context) -> Finder:
    return ctx.store.remembered("standard state finder", lambda: Finder(ctx))

"""Make standard states from the values of G, H and S that the user imported."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import composition, is_formula, may_have_isomers
from ionsdb.chem.species import PROTON, WATER, Species, from_name, identity_of
from ionsdb.queries.core.context import Context
from ionsdb.records import StandardState, Value
from ionsdb.store import reading

IMPORTED_SET = "imported"
# The properties under which a state's numbers at 25 C are stored and shown as values.
PROPERTIES = {
    "enthalpy": "formation_enthalpy",
    "gibbs": "formation_gibbs",
    "entropy": "entropy",
    "heat_capacity": "heat_capacity",
    "volume": "molar_volume",
}
_NEEDED = ("formation_gibbs", "formation_enthalpy", "entropy")
_MOST_MISFIT = 2.1  # kJ/mol, as for the bundled states
_CM3_BAR_PER_J = 10.0


@dataclass(frozen=True)
class ImportedState:
    """A state of the user's, with its row for G and the bundled state of the same substance."""

    state: StandardState
    gibbs: Value
    rival: StandardState | None

    @property
    def is_used(self) -> bool:
        """Whether it is the default: it is preferred, or nothing is bundled in its place."""
        return self.rival is None or self.gibbs.preference > 0


def imported_states(ctx: Context, bundled: Sequence[StandardState]) -> list[ImportedState]:
    """Return a state for each substance and source with a trusted G, H and S, the best first."""
    rows = reading.facts(ctx.store, Value, "import_id > 0", property=list(PROPERTIES.values()))
    groups: dict[tuple[str, str | None, str], dict[str, Value]] = defaultdict(dict)
    for row in sorted(rows, key=reading.precedence):
        is_standard = row.solvent == "water" and not row.medium and reading.at_temperature(row)
        if row.species and row.value is not None and row.is_trusted and is_standard:
            groups[row.species, row.variant, row.source].setdefault(row.property, row)
    entropies = _entropies_of_elements(bundled)
    states = []
    for (name, mineral, _), values in groups.items():
        species = from_name(name)
        # The properties of H+ are a convention, and those of water follow its own equation.
        has_state = species not in (PROTON, WATER) and is_formula(species.formula)
        if has_state and set(_NEEDED) <= set(values) and (not mineral or species.phase == "s"):
            state = _with_verdict(_state(species, mineral, values), entropies)
            rival = _same_substance(state, bundled)
            state = _in_place_of(rival, state) if rival else state
            states.append(ImportedState(state, values["formation_gibbs"], rival))
    return sorted(states, key=lambda imported: reading.precedence(imported.gibbs))


def _state(species: Species, mineral: str | None, values: Mapping[str, Value]) -> StandardState:
    """Return the state that the values give, with a constant heat capacity and volume."""
    numbers = {name: row.value for name, row in values.items() if row.value is not None}
    capacity, volume = numbers.get("heat_capacity"), numbers.get("molar_volume")
    phase, origin = species.phase or "aq", values["formation_gibbs"]
    name = f"{species}(aq)" if phase == "aq" and not species.charge else species.name
    state = StandardState(
        name=mineral.lower() if mineral else name,
        set_name=IMPORTED_SET,
        formula=species.formula,
        phase=phase,
        charge=species.charge,
        identity=identity_of(composition(species.formula), species.charge),
        gibbs=numbers["formation_gibbs"],
        enthalpy=numbers["formation_enthalpy"],
        entropy=numbers["entropy"],
        heat_capacity=capacity,
        volume=0.0 if phase == "g" else volume,
        source=origin.source,
        locator=origin.locator or "",
        via=origin.via or "",
        status=origin.status,
    )
    if capacity is not None:
        state.heat_terms = [capacity, 0.0]
    if volume is not None and phase == "aq":
        state.volume_terms = [volume / _CM3_BAR_PER_J, 0.0, 0.0, 0.0]
    return state


def _same_substance(state: StandardState, bundled: Sequence[StandardState]) -> StandardState | None:
    """Return the bundled state with this mineral's name, or else with this formula."""
    alike = [s for s in bundled if (s.identity, s.phase) == (state.identity, state.phase)]
    if not state.is_named_by_formula:
        same = [other for other in alike if state.name in (other.name, *other.words())]
    else:
        same = [other for other in alike if other.is_named_by_formula]
        if may_have_isomers(state.formula):
            same = [other for other in same if other.formula == state.formula]
    return same[0] if same else None


def _in_place_of(rival: StandardState, state: StandardState) -> StandardState:
    """Return the state under its rival's names.

    With no heat capacity or volume of its own, it changes with T and P as the rival does.
    """
    state = replace(
        state,
        name=rival.name,
        formula=rival.formula,
        other_names=rival.other_names,
        is_organic=rival.is_organic,
    )
    if state.heat_capacity is not None or state.volume:
        return state
    gibbs, enthalpy = state.gibbs - rival.gibbs, state.enthalpy - rival.enthalpy
    entropy = state.entropy - rival.entropy
    later_phases = [
        [begins, g + gibbs, h + enthalpy, s + entropy, *others]
        for begins, g, h, s, *others in rival.later_phases or ()
    ]
    return replace(
        state,
        heat_capacity=rival.heat_capacity,
        volume=rival.volume,
        omega=rival.omega,
        t_max=rival.t_max,
        heat_terms=rival.heat_terms,
        volume_terms=rival.volume_terms,
        later_phases=later_phases or None,
        second_source=rival.source,
    )


def has_constant_terms(state: StandardState) -> bool:
    """Return whether the state is the user's, with a constant heat capacity and volume."""
    return state.set_name == IMPORTED_SET and state.second_source is None


def is_element(state: StandardState) -> bool:
    """Return whether this is an element in its reference state, on which every set agrees."""
    return state.phase != "aq" and state.gibbs == 0 == state.enthalpy


def _entropies_of_elements(bundled: Sequence[StandardState]) -> dict[str, float]:
    """Return the entropy of each element in its reference state, in J/K for a mole of atoms."""
    entropies = {}
    for state in bundled:
        if is_element(state) and not state.charge:
            for atom, count in composition(state.formula).items():
                entropies[atom] = state.entropy / count
    return entropies


def _with_verdict(state: StandardState, entropies: Mapping[str, float]) -> StandardState:
    """Return the state, marked as suspect if its G is not H - T (S - that of its elements).

    An ion of charge z is formed from its elements and z H+, and gives off z/2 H2.
    """
    atoms = composition(state.formula)
    if not atoms.keys() <= entropies.keys():
        return state
    of_elements = sum(count * entropies[atom] for atom, count in atoms.items())
    change = state.entropy + state.charge * entropies["H"] - of_elements
    expected = state.enthalpy - T_REFERENCE * change / 1000
    if abs(state.gibbs - expected) <= _MOST_MISFIT:
        return state
    note = f"Its G is {state.gibbs:g} kJ/mol, but its H and S give {expected:.1f}."
    return replace(state, status="suspect", note=note)

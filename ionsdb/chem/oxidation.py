"""Oxidation states, and the electrons that pass in a whole reaction."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import Species

# The usual states, the surest first. They are given out until one element is left.
_USUAL = {"F": -1} | dict.fromkeys(("Li", "Na", "K", "Rb", "Cs"), 1)
_USUAL |= dict.fromkeys(("Be", "Mg", "Ca", "Sr", "Ba", "Ra", "Zn", "Cd"), 2)
_USUAL |= {"Al": 3, "H": 1, "O": -2}
_IN_GROUPS = {"SO4": ("S", 6), "CO3": ("C", 4), "NO3": ("N", 5), "PO4": ("P", 5)}
_IN_GROUPS |= {"ClO4": ("Cl", 7), "CrO4": ("Cr", 6), "Cr2O7": ("Cr", 6), "CN": ("N", -3)}
_IN_GROUPS |= {"NH[34]": ("N", -3), r"(?<!S)CN": ("C", 2), "Si": ("Si", 4)}
_WITHOUT_OXYGEN = {"Cl": -1, "Br": -1, "I": -1, "S": -2}
_ROUNDING = 1e-6


class _Change(NamedTuple):
    """A number of atoms of one element that go from one oxidation state to another."""

    element: str
    before: float
    after: float
    atoms: float


def oxidation_states(species: Species) -> dict[str, float] | None:
    """Return the mean state of each element, or None if the formula does not settle them."""
    if not is_formula(species.formula):
        return None
    atoms = composition(species.formula)
    if "NH4" in species.formula and "NO" in species.formula:
        return None  # as NH4NO3, which holds nitrogen in two states
    rules = list(_USUAL.items())
    rules += [rule for group, rule in _IN_GROUPS.items() if re.search(group, species.formula)]
    if "O" not in atoms:
        rules += _WITHOUT_OXYGEN.items()
    states: dict[str, float] = {}
    for element, state in rules:
        if element in atoms and len(states) < len(atoms) - 1:
            states.setdefault(element, state)
    last, *unsettled = (element for element in atoms if element not in states)
    if unsettled:
        return None
    rest = species.charge - sum(atoms[element] * state for element, state in states.items())
    return states | {last: round(rest / atoms[last], 9)}


@lru_cache(maxsize=256)
def electrons_passed(reaction: Reaction) -> float | None:
    """Return the electrons that pass where one couple is oxidised and one is reduced.

    For any other reaction, return None.
    """
    gains: dict[str, dict[float, float]] = defaultdict(lambda: defaultdict(float))
    for species, number in reaction.terms:
        if (states := oxidation_states(species)) is None:
            return None
        for element, count in composition(species.formula).items():
            gains[element][states[element]] += number * count
    changes = [change for element in gains for change in _changes(element, gains[element])]
    if len(changes) != 2:
        return None
    first, second = changes
    if first.element == second.element and not all(map(_is_definite, changes)):
        return None
    return round(abs(first.after - first.before) * first.atoms, 6)


def _is_definite(change: _Change) -> bool:
    """Return whether a change of state must take electrons.

    A mean state can move without any, as when I2 takes up I- or an ester forms.
    """
    return change.element != "C" and change.before % 1 == change.after % 1 == 0


def _changes(element: str, gains: dict[float, float]) -> Iterator[_Change]:
    """Yield the changes of state of one element, pairing lowest state lost with lowest won."""
    lost = {state: -gain for state, gain in gains.items() if gain < -_ROUNDING}
    won = {state: gain for state, gain in gains.items() if gain > _ROUNDING}
    while lost and won:
        before, after = min(lost), min(won)
        atoms = min(lost[before], won[after])
        yield _Change(element, before, after, atoms)
        for side, state in ((lost, before), (won, after)):
            side[state] -= atoms
            if side[state] < _ROUNDING:
                del side[state]

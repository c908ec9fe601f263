"""Warnings about absent and suspect terms, given only where the term can move the answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array
from ionsdb.errors import listed

ABSENT = "Absent from"
SUSPECT = "Marked suspect"
_MOST_SHOWN = 8
_SHOWN_OF_MANY = 3
# A pair's term is about 0.1 kg/mol and a triplet's 0.01, so these move ln gamma by about 0.002.
_LEAST_PARTNERS = {1: 0.0, 2: 0.01, 3: 0.1}

Solutes = tuple[str, ...]


@dataclass(frozen=True)
class TermNotes:
    """Each entry is a label or a message, with the solutes of its term."""

    owner: str = ""
    absent: tuple[tuple[str, Solutes], ...] = ()
    suspect: tuple[tuple[str, Solutes], ...] = ()

    def messages(self, matters: Callable[[Solutes], bool]) -> list[str]:
        messages = [text for text, solutes in self.suspect if matters(solutes)]
        labels = [label for label, solutes in self.absent if matters(solutes)]
        if labels:
            rest = " --explain lists them all." if len(labels) > _MOST_SHOWN else ""
            shown = listed(labels, _SHOWN_OF_MANY if rest else _MOST_SHOWN)
            messages.append(f"{ABSENT} {self.owner}, and left out: {shown}.{rest}")
        return messages

    def for_solvent(self, molality: Mapping[str, Array]) -> list[str]:
        """Those of terms that can move the osmotic coefficient."""
        total = sum(molality.values())

        def matters(solutes: Solutes) -> bool:
            if not molality.keys() >= set(solutes):
                return False
            product = np.prod([molality[name] for name in solutes], axis=0)
            return bool(np.any(product > _LEAST_PARTNERS[len(solutes)] * total))

        return self.messages(matters)

    def at_equilibrium(
        self, molality: Mapping[str, Array], counts: Mapping[str, Array]
    ) -> list[str]:
        """`counts` says at which points each species is a part of the answer."""

        def matters(solutes: Solutes) -> bool:
            if not molality.keys() >= set(solutes):
                return False
            all_count = np.all([counts[name] for name in solutes], axis=0)
            if not all_count.any():
                return False
            partners = np.sort([molality[name] for name in solutes], axis=0)[1:].prod(axis=0)
            return bool((all_count & (partners >= _LEAST_PARTNERS[len(solutes)])).any())

        return self.messages(matters)

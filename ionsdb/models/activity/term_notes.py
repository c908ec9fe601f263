"""Findings about absent and suspect terms, made only where the term can move the answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.errors import listed
from ionsdb.models.validity import Finding, Kind

_MOST_SHOWN = 8
_SHOWN_OF_MANY = 3
# A pair's term is about 0.1 kg/mol and a triplet's 0.01, so these move ln gamma by about 0.002.
_LEAST_PARTNERS = {1: 0.0, 2: 0.01, 3: 0.1}

Solutes = tuple[str, ...]


@dataclass(frozen=True)
class TermNotes:
    """The terms that the set `owner` lacks, and those that are marked suspect.

    `absent` has the label of each term and `suspect` a warning, each with the term's solutes.
    """

    owner: str = ""
    absent: tuple[tuple[str, Solutes], ...] = ()
    suspect: tuple[tuple[str, Solutes], ...] = ()

    def findings(self, matters: Callable[[Solutes], bool]) -> list[Finding]:
        """Return the findings about the terms for whose solutes `matters` is true."""
        findings = [
            Finding(Kind.SUSPECT_VALUE, text) for text, solutes in self.suspect if matters(solutes)
        ]
        labels = [label for label, solutes in self.absent if matters(solutes)]
        if labels:
            rest = " --explain lists them all." if len(labels) > _MOST_SHOWN else ""
            shown = listed(labels, _SHOWN_OF_MANY if rest else _MOST_SHOWN)
            text = f"Absent from {self.owner}, and left out: {shown}.{rest}"
            findings.append(Finding(Kind.ABSENT_TERM, text))
        return findings

    def for_solvent(self, molality: Mapping[str, Array]) -> list[Finding]:
        """Return the findings about terms that can move the osmotic coefficient."""
        total = sum(molality.values())

        def matters(solutes: Solutes) -> bool:
            if not molality.keys() >= set(solutes):
                return False
            product = np.prod([molality[name] for name in solutes], axis=0)
            return bool(np.any(product > _LEAST_PARTNERS[len(solutes)] * total))

        return self.findings(matters)

    def at_equilibrium(
        self, molality: Mapping[str, Array], counts: Mapping[str, Mask]
    ) -> list[Finding]:
        """Return the findings about terms that can move a speciation.

        `counts` marks the points at which each species is a notable part of the answer.
        """

        def matters(solutes: Solutes) -> bool:
            if not molality.keys() >= set(solutes):
                return False
            all_count = np.all([counts[name] for name in solutes], axis=0)
            if not all_count.any():
                return False
            partners = np.sort([molality[name] for name in solutes], axis=0)[1:].prod(axis=0)
            return bool((all_count & (partners >= _LEAST_PARTNERS[len(solutes)])).any())

        return self.findings(matters)

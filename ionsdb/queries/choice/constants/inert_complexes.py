"""Keep whole the complexes that take days or years to give up their ligands.

Which these are is model-labelled: those of Cr(III) and Co(III), and the cyanides of iron.
"""

import math
from collections import defaultdict
from collections.abc import Iterable

from ionsdb.chem.species import Species
from ionsdb.errors import listed
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.network import Formation, Network

_SLOW_METALS = {"Co+3", "Cr+3", "Cr(OH)2+"}
_IRON = {"Fe+2", "Fe+3"}


class _WithInert(Network):
    """The same reactions, with each of some complexes as a basis species of its own."""

    def __init__(self, labile: Network, inert: list[Species]) -> None:
        vars(self).update(vars(labile))
        self._labile, self._inert = labile, inert

    def formation(self, species: Species, needed_for: tuple[Species, ...] = ()) -> Formation:
        return self._rebased(self._labile.formation(species, needed_for))

    def phase_formation(self, phase: str) -> Formation:
        return self._rebased(self._labile.phase_formation(phase))

    def _rebased(self, formation: Formation) -> Formation:
        for member in self._inert:
            own = self._labile.formation(member)
            shares = (formation.basis.get(part, 0.0) / own.basis[part] for part in own.components)
            if (count := math.floor(min(shares))) > 0:
                formation = Formation(defaultdict(float, formation.basis), [*formation.constants])
                formation.add(own, -count)
                formation.basis[member] += count
        return formation


def _is_inert(formation: Formation) -> bool:
    parts = {component.name for component in formation.components}
    return len(parts) > 1 and bool(parts & _SLOW_METALS or ("CN-" in parts and parts & _IRON))


def keeping_inert(net: Network, given: Iterable[Species | str], evidence: Evidence) -> Network:
    """Only for the complexes that were put in as such. Their parts still react if given apart."""
    species = [part for part in dict.fromkeys(given) if isinstance(part, Species)]
    if not (inert := [member for member in species if _is_inert(net.formation(member))]):
        return net
    evidence.warn(
        f"Taken as inert, so neither falling apart nor forming: {listed(inert)}. For the "
        "equilibrium that light, heat or time may bring, give the metal and the ligands apart."
    )
    return _WithInert(net, inert)

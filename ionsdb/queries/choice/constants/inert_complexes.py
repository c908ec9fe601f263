"""Keep whole the complexes that take days or years to give up their ligands.

seeds/traits/inert_complexes.csv says which these are.
"""

import math
from collections import defaultdict
from collections.abc import Iterable

from ionsdb.chem.species import Species
from ionsdb.chem.traits import Traits
from ionsdb.errors import listed
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.network import Formation, Network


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
        """Rewrite a formation so that it starts from the inert complexes that it contains."""
        for member in self._inert:
            of_member = self._labile.formation(member)
            shares = (
                formation.basis.get(part, 0.0) / of_member.basis[part]
                for part in of_member.components
            )
            if (count := math.floor(min(shares))) > 0:
                formation = Formation(defaultdict(float, formation.basis), [*formation.constants])
                formation.add(of_member, -count)
                formation.basis[member] += count
        return formation


def _is_inert(formation: Formation, traits: Traits) -> bool:
    """Return whether a species with this formation is a complex that keeps its ligands."""
    parts = {component.name for component in formation.components}
    has_inert_centre = not parts.isdisjoint(traits.members("inert_centre"))
    has_inert_pair = any(parts.issuperset(pair) for pair in traits.pairs("inert_pair"))
    return len(parts) > 1 and (has_inert_centre or has_inert_pair)


def keeping_inert(
    traits: Traits, net: Network, given: Iterable[Species | str], evidence: Evidence
) -> Network:
    """Return the network in which the inert complexes among `given` neither form nor fall apart.

    A metal and a ligand that are given apart still react.
    """
    species = [part for part in dict.fromkeys(given) if isinstance(part, Species)]
    inert = [member for member in species if _is_inert(net.formation(member), traits)]
    if not inert:
        return net
    evidence.warn(
        f"Taken as inert, so neither falling apart nor forming: {listed(inert)}. For the "
        "equilibrium that light, heat or time may bring, give the metal and the ligands apart."
    )
    return _WithInert(net, inert)

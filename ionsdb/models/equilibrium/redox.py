"""Which solutes can oxidise which. Redox is not computed, so this only decides when to say so.

The classes (seeds/traits/redox.csv) leave out what does not happen on the bench, such as a
reaction between iodide and nitrate in neutral water.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from ionsdb.arrays import Mask, Real
from ionsdb.chem.species import PROTON, Species
from ionsdb.chem.traits import Traits
from ionsdb.errors import listed

_NITRIC_ACID = 0.1  # mol/kg of H+, above which nitrate counts as nitric acid


@dataclass(frozen=True)
class RedoxClasses:
    """The class of each oxidant and reductant, and the groups within which nothing reacts."""

    oxidants: Mapping[str, float]
    reductants: Mapping[str, float]
    groups: Mapping[str, str]

    @classmethod
    def of(cls, traits: Traits) -> "RedoxClasses":
        """Return the classes that the stored traits give."""
        return cls(
            oxidants=traits.numbers("oxidant_class"),
            reductants=traits.numbers("reductant_class"),
            groups=traits.texts("redox_group"),
        )

    def can_react(self, oxidant: str, reductant: str) -> bool:
        """Return whether the oxidant is strong enough for the reductant, and of another group."""
        if oxidant in self.groups and self.groups[oxidant] == self.groups.get(reductant):
            return False
        return self.oxidants[oxidant] >= self.reductants[reductant]

    def encounters(self, molalities: Mapping[Species, Real]) -> dict[tuple[str, str], Mask]:
        """Return each oxidant and reductant that can react, with the points where both are."""
        amounts = {species.name: molality for species, molality in molalities.items()}
        if "NO3-" in amounts and PROTON in molalities:
            amounts["HNO3"] = np.where(molalities[PROTON] > _NITRIC_ACID, amounts["NO3-"], 0.0)
        oxidants = [name for name in amounts if name in self.oxidants]
        reductants = [name for name in amounts if name in self.reductants]
        both_present = {
            (oxidant, reductant): np.asarray((amounts[oxidant] > 0) & (amounts[reductant] > 0))
            for oxidant, reductant in product(oxidants, reductants)
            if self.can_react(oxidant, reductant)
        }
        return {pair: points for pair, points in both_present.items() if points.any()}

    def notices(self, molalities: Mapping[Species, Real]) -> list[str]:
        """Return one warning if an oxidant meets a reductant, and otherwise none."""
        encounters = self.encounters(molalities)
        if not encounters:
            return []
        pairs = [f"{oxidant} with {reductant}" for oxidant, reductant in encounters]
        return [f"Redox is not computed, although these can react: {listed(pairs, 4)}."]

    def notices_among(self, solutes: Iterable[Species]) -> list[str]:
        """Return the warning of `notices` for solutes whose amounts are not known."""
        return self.notices(dict.fromkeys(solutes, 1.0))

"""The pKa that is measured in a medium: ion pairs and pH scales.

Concentrations count a species whether it is free or paired with an ion of the medium. The free
scale counts H+ alone, the total scale also HSO4-, and the activity scale takes its activity.
"""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import PROTON, Species, joined_identity
from ionsdb.models.equilibrium.medium import Coefficients, Medium

PhScale: TypeAlias = Literal["free", "total", "activity"]
PH_SCALES: tuple[PhScale, ...] = get_args(PhScale)
PROTON_ALONE = Reaction.of([(PROTON, 1)])  # to ask a model for the coefficient of H+
_SULFATE = Species("SO4", -2)
_BISULFATE = Species("HSO4", -1)


class IonPair(NamedTuple):
    """A reacting species, an ion of the medium, and what the two form."""

    species: Species
    partner: Species
    product: Species

    @property
    def reaction(self) -> Reaction:
        return Reaction.of([(self.species, -1), (self.partner, -1), (self.product, 1)])


def ion_pairs(
    reacting: Iterable[Species], medium: Medium, known: Iterable[Species]
) -> list[IonPair]:
    """Return the known pairs that the reacting species form with the ions of the medium.

    Taking up H+ is a step of the acid, not a pairing.
    """
    by_identity = {species.identity: species for species in known}
    pairs = []
    for species in reacting:
        for partner in medium.ions:
            if PROTON in (species, partner) or species.charge * partner.charge >= 0:
                continue
            if product := by_identity.get(joined_identity(species, partner)):
                pairs.append(IonPair(species, partner, product))
    return pairs


def proton_pairs(medium: Medium, ph_scale: PhScale) -> list[IonPair]:
    """Return the pairs that a pH scale counts as H+."""
    if ph_scale == "total" and _SULFATE in medium.ions:
        return [IonPair(PROTON, _SULFATE, _BISULFATE)]
    return []


def total_log_gamma(
    free: Mapping[Species, Array], log_k: Mapping[IonPair, float], medium: Medium
) -> dict[Species, Array]:
    """Return log gamma on the total of each species, from that of the `free` ones.

    gamma_total = gamma_free / (1 + sum K m_partner gamma_free gamma_partner / gamma_pair)
    """
    total_per_free = {species: np.ones_like(medium.water) for species in free}
    for pair, constant in log_k.items():
        in_medium = constant + free[pair.species] + free[pair.partner] - free[pair.product]
        total_per_free[pair.species] += medium.ions[pair.partner] * 10**in_medium
    return {species: free[species] - np.log10(ratio) for species, ratio in total_per_free.items()}


def pka_shift(
    reaction: Reaction, coefficients: Coefficients, medium: Medium, ph_scale: PhScale
) -> Array:
    """Return the pKa in the medium, on its scale of concentration, less that at I = 0."""
    change = coefficients.effect(reaction) + medium.to_scale(reaction)
    if ph_scale == "activity":
        change += coefficients.log_gamma[PROTON] - np.log10(medium.water)
    return np.asarray(-change)

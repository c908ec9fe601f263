"""Which solutions can be taken as free ions, and which must be speciated first.

These are rules of thumb. Each compares some equivalents (mol/kg times charge) with those of all
cations. The kinds of ion come from seeds/traits/free_ions.csv.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.species import PROTON, Species
from ionsdb.chem.traits import Traits
from ionsdb.models.composition import Molalities, equivalents

_HYDROXIDE = Species("OH", -1)
_AMMONIUM = Species("NH4", 1)
_REACTING_SHARE = 0.01
_PAIRING_SHARE = 0.15  # seawater has 0.09
_LIKE_PURE_WATER = 1e-4  # eq/kg; below it, the ions of water itself count


@dataclass(frozen=True)
class FreeIons:
    """The names of the ions that stay free: among each other, beside H+, and beside OH-."""

    among_each_other: frozenset[str]
    beside_protons: frozenset[str]
    beside_hydroxide: frozenset[str]

    @classmethod
    def of(cls, traits: Traits) -> "FreeIons":
        """Return the kinds of ion that the stored traits give."""
        return cls(
            among_each_other=traits.members("stays_free"),
            beside_protons=traits.members("takes_no_proton"),
            beside_hydroxide=traits.members("takes_no_hydroxide"),
        )

    def exchanges_protons(self, molality: Molalities) -> Mask:
        """Return the points that hold a molecule, or H+ or OH- beside an ion that takes it up."""
        bases = equivalents(molality, lambda s: s.charge < 0 and s.name not in self.beside_protons)
        acids = equivalents(
            molality, lambda s: s.charge > 0 and s != PROTON and s.name not in self.beside_hydroxide
        )
        reacting = (
            _molecules(molality)
            + np.minimum(molality.get(PROTON, 0.0), bases)
            + np.minimum(molality.get(_HYDROXIDE, 0.0), acids)
        )
        return np.asarray(reacting >= _REACTING_SHARE * _cation_charge(molality))

    def neutralised_amount(self, molality: Molalities) -> Array:
        """Return the most mol/kg of an acid and a base that can react as they dissolve."""
        molecules = _molecules(molality)
        acids = equivalents(molality, lambda s: s in (PROTON, _AMMONIUM))
        bases = equivalents(
            molality, lambda s: s.charge < 0 and s.name not in self.among_each_other
        )
        by_hydroxide = np.minimum(molality.get(_HYDROXIDE, 0.0), acids + molecules)
        by_protons = np.minimum(molality.get(PROTON, 0.0), bases + molecules)
        return np.asarray(by_hydroxide + by_protons)

    def reacts(self, molality: Molalities) -> Mask:
        """Return the points where protons move, or complexes beyond `forms_pairs` may form."""
        others = equivalents(molality, lambda s: s.name not in self.among_each_other)
        may_complex = others > _REACTING_SHARE * _cation_charge(molality)
        return np.asarray(self.exchanges_protons(molality) | may_complex)


def forms_pairs(molality: Molalities) -> Mask:
    """Return the points where much of the charge is that of a 2:2 or higher salt."""
    cations = equivalents(molality, lambda s: s.charge > 1)
    anions = equivalents(molality, lambda s: s.charge < -1)
    return np.asarray(np.minimum(cations, anions) > _PAIRING_SHARE * _cation_charge(molality))


def is_nearly_water(molality: Molalities) -> Mask:
    """Return the points that are so dilute that the ions of water itself count."""
    return np.asarray(_cation_charge(molality) < _LIKE_PURE_WATER)


def _cation_charge(molality: Molalities) -> Array:
    return equivalents(molality, lambda s: s.charge > 0)


def _molecules(molality: Molalities) -> Array:
    return equivalents(molality, lambda s: not s.charge)

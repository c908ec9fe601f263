"""Which solutions can be taken as free ions, and which must be speciated first."""

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.species import PROTON, Species
from ionsdb.models.composition import Molalities, equivalents

_ALKALI = {"Li+", "Na+", "K+", "Rb+", "Cs+"}
_ALKALINE_EARTH = {"Mg+2", "Ca+2", "Sr+2", "Ba+2"}
_OF_STRONG_ACIDS = {"Cl-", "Br-", "I-", "NO3-", "ClO3-", "ClO4-", "MnO4-"}
SPECTATORS = _ALKALI | _ALKALINE_EARTH | _OF_STRONG_ACIDS | {"H+", "OH-", "NH4+", "SO4-2"}
_REACTING_SHARE = 0.01
_PAIRING_SHARE = 0.15  # seawater has 0.09
_LIKE_PURE_WATER = 1e-4  # eq/kg; below it, the ions of water itself count


def _of_cations(molality: Molalities) -> Array:
    return equivalents(molality, lambda s: s.charge > 0)


def exchanges_protons(molality: Molalities) -> Mask:
    """A weak acid or base as a molecule, or H+ or OH- beside something that takes it up."""

    def total(*names: str) -> Array:
        return equivalents(molality, lambda s: s.name in names)

    bases = equivalents(molality, lambda s: s.charge < 0 and s.name not in _OF_STRONG_ACIDS)
    acids = equivalents(molality, lambda s: s.charge > 0 and s.name not in _ALKALI | {"H+"})
    reacting = equivalents(molality, lambda s: not s.charge)
    reacting = reacting + np.minimum(total("H+"), bases) + np.minimum(total("OH-"), acids)
    return np.asarray(reacting >= _REACTING_SHARE * _of_cations(molality))


def neutralised_amount(molality: Molalities) -> Array:
    """At most this many mol/kg of an acid and a base react as they dissolve."""
    molecules = equivalents(molality, lambda s: not s.charge)
    acids = equivalents(molality, lambda s: s.name in ("H+", "NH4+"))
    bases = equivalents(molality, lambda s: s.charge < 0 and s.name not in SPECTATORS)
    proton, hydroxide = (molality.get(ion, 0.0) for ion in (PROTON, Species("OH", -1)))
    return np.asarray(
        np.minimum(hydroxide, acids + molecules) + np.minimum(proton, bases + molecules)
    )


def forms_pairs(molality: Molalities) -> Mask:
    """Whether much of the charge is that of a 2:2 or higher salt."""
    cations = equivalents(molality, lambda s: s.charge > 1)
    anions = equivalents(molality, lambda s: s.charge < -1)
    return np.asarray(np.minimum(cations, anions) > _PAIRING_SHARE * _of_cations(molality))


def reacts(molality: Molalities) -> Mask:
    """Whether protons move, or complexes other than those of `forms_pairs` may form."""
    others = equivalents(molality, lambda s: s.name not in SPECTATORS)
    charge = _of_cations(molality)
    return np.asarray(exchanges_protons(molality) | (others > _REACTING_SHARE * charge))


def is_nearly_water(molality: Molalities) -> Mask:
    return np.asarray(_of_cations(molality) < _LIKE_PURE_WATER)

"""Which solutes can oxidise which. Redox is not computed, so this only decides when to say so.

The classes are a coarse, model-labelled reading of the electrochemical series. They leave out
what does not happen on the bench, as between iodide and nitrate in neutral water.
"""

from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np

from ionsdb.arrays import Mask, Real
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import listed

# An oxidant reacts with the reductants of its own class and of the lower ones.
_OXIDANTS = {
    5: "MnO4- MnO4-2 Mn+3 Ce+4 Co+3 Pb+4 S2O8-2 ClO- HClO ClO2- BrO- BrO3- IO4- Cl2 O3",
    4: "CrO4-2 Cr2O7-2 ClO3- IO3- Br2 Br3- H2O2 HO2- VO2+ VO3- VO4-3 Tl+3 Au+3",
    3: "O2 NO2- HNO2 HNO3",
    2: "Fe+3 Fe(CN)6-3 Cu+2 I2 I3- H3AsO4 H2AsO4- HAsO4-2 AsO4-3 Sb(OH)6- SeO3-2 SeO4-2",
    1: "Ag+ Hg+2 Hg2+2 Pd+2 UO2+2 VO+2 MoO4-2 NO3-",
}
_REDUCTANTS = {
    5: "Cl- Br- Mn+2 Cr+3 Ce+3 Tl+ Edta-4",
    4: "NO2- HNO2 C2O4-2 HC2O4- H2C2O4 HCOO- HCOOH Citrate-3 Tartarate-2 SCN- CN- H2O2 VO+2 "
    "Hg2+2 SeO3-2",
    3: "Fe+2 Fe(CN)6-4",
    2: "I- S2O3-2 SO3-2 HSO3- S-2 HS- H2S HSg- HSe- Cu+ H3AsO3 AsO2- Sb(OH)3 U+4 V+3",
    1: "Sn+2 Cr+2 V+2 Ti+3 U+3 Eu+2 N2H5+ S2O4-2 BH4- H2PO2- H2",
}
# Within a group nothing is oxidised: they are the two sides of one couple, or they precipitate.
_AT_PEACE = (
    "ClO- HClO ClO2- Cl2 Cl-",
    "BrO- Br2 Br3- Br-",
    "I2 I3- I-",
    "Mn+3 Mn+2",
    "Ce+4 Ce+3",
    "NO2- HNO2 HNO3",
    "H2O2 HO2-",
    "VO2+ VO3- VO4-3 VO+2",
    "H3AsO4 H2AsO4- HAsO4-2 AsO4-3 H3AsO3 AsO2-",
    "Sb(OH)6- Sb(OH)3",
    "Cu+2 Cu+ S-2 HS- H2S HSe-",
)
_NITRIC_ACID = 0.1  # mol/kg of H+, above which nitrate counts as nitric acid


def _by_name(classes: Mapping[int, str]) -> dict[str, int]:
    return {name: rank for rank, names in classes.items() for name in names.split()}


_POWER = _by_name(_OXIDANTS)
_RESISTANCE = _by_name(_REDUCTANTS)
_EXEMPT = {pair for group in _AT_PEACE for pair in product(group.split(), repeat=2)}


def encounters(molalities: Mapping[Species, Real]) -> dict[tuple[str, str], Mask]:
    """Each oxidant and reductant that meet, with the points at which they do."""
    amounts = {species.name: molality for species, molality in molalities.items()}
    if "NO3-" in amounts and PROTON in molalities:
        amounts["HNO3"] = np.where(molalities[PROTON] > _NITRIC_ACID, amounts["NO3-"], 0.0)
    oxidants = [name for name in amounts if name in _POWER]
    reductants = [name for name in amounts if name in _RESISTANCE]
    meeting = {
        (oxidant, reductant): np.asarray((amounts[oxidant] > 0) & (amounts[reductant] > 0))
        for oxidant, reductant in product(oxidants, reductants)
        if _POWER[oxidant] >= _RESISTANCE[reductant] and (oxidant, reductant) not in _EXEMPT
    }
    return {pair: points for pair, points in meeting.items() if points.any()}


def notices(molalities: Mapping[Species, Real]) -> list[str]:
    """What to tell the caller, if an oxidant meets a reductant."""
    pairs = [f"{oxidant} with {reductant}" for oxidant, reductant in encounters(molalities)]
    if not pairs:
        return []
    return [f"Redox is not computed, although these can react: {listed(pairs, 4)}."]


def notices_among(solutes: Iterable[Species]) -> list[str]:
    """The same, for solutes whose amounts are not known."""
    return notices(dict.fromkeys(solutes, 1.0))

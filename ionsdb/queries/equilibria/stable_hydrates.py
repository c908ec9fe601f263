"""Whether a hydrate is the solid to which the measured solubility of its compound belongs.

The source does not name its solids, so the table is model-labelled.
"""

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species
from ionsdb.queries.stored.solubilities import SolubilityCurve

# By their water, the solids that are stable under a saturated solution at 25 C.
_AT_25_C = {
    0: "NaCl KCl KBr KI NH4Cl NaNO3 KNO3 K2SO4",
    1: "LiCl LiOH Li2SO4 NaOH",
    2: "CaSO4 BaCl2 CuCl2 NaBr NaI NaH2PO4 KOH",
    3: "NaCH3COO",
    4: "MnCl2 FeCl2 Ca(NO3)2",
    5: "CuSO4 Na2S2O3",
    6: "CaCl2 MgCl2 SrCl2 CoCl2 NiCl2 AlCl3 FeCl3 Mg(NO3)2 Ni(NO3)2 Co(NO3)2 Zn(NO3)2",
    7: "MgSO4 ZnSO4 FeSO4 CoSO4 NiSO4 Na2SO3",
    8: "Ba(OH)2",
    10: "Na2SO4 Na2CO3 Na2B4O7",
    12: "Na2HPO4",
}


def stable_water(compound: SolubilityCurve, kelvin: Real) -> Array:
    """That of the stable solid along the curve through 25 C, and NaN where it is not known."""
    identity = Species(compound.formula).identity
    waters = (
        water
        for water, formulas in _AT_25_C.items()
        if identity in (Species(formula).identity for formula in formulas.split())
    )
    is_same_curve = compound.at(kelvin).branch == compound.at(T_REFERENCE).branch
    return np.where(is_same_curve, next(waters, np.nan), np.nan)

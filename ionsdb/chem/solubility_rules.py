"""The textbook rules on which compounds dissolve into their ions, and which stay solid.

The ions that each rule names are in seeds/traits/solubility_rules.csv.
"""

from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON
from ionsdb.chem.traits import Traits


def is_strong_electrolyte(salt: Salt, traits: Traits) -> bool:
    """Return whether the salt is a strong acid, a strong base, or freely soluble."""
    cation, anion = salt.cation.name, salt.anion.name
    if salt.cation == PROTON:
        return anion in traits.members("anion_of_strong_electrolyte_acid")
    if anion == "OH-":
        return cation in traits.members("cation_of_strong_base")
    if (cation, anion) in traits.pairs("insoluble_pair"):
        return False
    soluble = traits.members("ion_of_soluble_salts")
    return cation in soluble or anion in soluble


def is_metal_compound(formula: str, traits: Traits) -> bool:
    """Return whether the formula is a salt, oxide or hydroxide of a metal.

    An acid such as H2WO4 is not, nor is a molecule such as HgCl2.
    """
    if not is_formula(formula) or formula in traits.members("molecular_compound"):
        return False
    atoms = list(composition(formula))
    return len(atoms) > 1 and atoms[0] != "H" and not traits.members("nonmetal").issuperset(atoms)

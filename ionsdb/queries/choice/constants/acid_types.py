"""Tell which acid a set's steps belong to, and of which family it is, whatever the set calls it.

seeds/traits/acid_types.csv has the names and the families.
"""

from collections.abc import Mapping

from ionsdb.chem.elements import atomic_weights
from ionsdb.chem.formula import composition
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import PROTON, Species, from_name
from ionsdb.chem.traits import Traits
from ionsdb.queries.choice.constants.acids import Acid


def base_of(reaction: Reaction) -> Species:
    """Return the species that a step of dissociation leaves besides H+."""
    return next(form for form, number in reaction.terms if number > 0 and form != PROTON)


def charge_of(reaction: Reaction) -> int:
    """Return the charge of the acid in a step of dissociation."""
    return base_of(reaction).charge + 1


def _skeleton(species: Species) -> dict[str, float]:
    """Return a count of atoms that is the same for all the forms that differ only by H+."""
    atoms = dict(composition(species.formula))
    return atoms | {"H": atoms.get("H", 0) - species.charge}


def usual_name(name: str, renamed: Mapping[str, str]) -> str:
    """Return the name that the fits use for an acid: "acetic acid" for "acetate"."""
    if name in renamed:
        return renamed[name]
    is_an_anion = name.endswith("ate") and " " not in name
    return f"{name.removesuffix('ate')}ic acid" if is_an_anion else name


def identity(acid: Acid, traits: Traits) -> str:
    """Return the name under which fits to this acid are stored, if there are any."""
    first, renamed = acid.steps[0], traits.texts("fitted_acid_name")
    for constant, _ in first.constants.used():
        if constant.kind == "acid":
            return usual_name(constant.defines.casefold(), renamed)
    skeleton = _skeleton(base_of(first.reaction))
    for name, base in traits.texts("base_of_fitted_acid").items():
        if _skeleton(from_name(base)) == skeleton:
            return name
    ligands = skeleton.keys() - {"H"}
    if len(ligands) == 1 and ligands.isdisjoint(atomic_weights()):
        return usual_name(ligands.pop().casefold(), renamed)
    return base_of(first.reaction).name


def family(acid: Acid, traits: Traits) -> str:
    """Return "inorganic", "organic", or "ampholyte" where forms carry charges of both signs."""
    first_word = identity(acid, traits).partition(" ")[0]
    atoms = composition(base_of(acid.steps[0].reaction).formula)
    is_small = atoms.keys() <= atomic_weights().keys() and atoms.get("C", 0) < 2
    if first_word in traits.members("inorganic_acid"):
        return "inorganic"
    if is_small and first_word not in traits.members("organic_acid"):
        return "inorganic"
    if first_word in traits.members("zwitterion"):
        return "ampholyte"
    charges = [charge_of(step.reaction) for step in acid.steps]
    has_both_signs = min(charges) <= 0 < max(charges)
    if has_both_signs and first_word not in traits.members("not_zwitterion"):
        return "ampholyte"
    return "organic"

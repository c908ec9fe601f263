"""Tell which acid a set's steps belong to, and of which family it is, whatever the set calls it.

The synonyms and the families are model-labelled.
"""

from ionsdb.chem.elements import atomic_weights
from ionsdb.chem.formula import composition
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import PROTON, Species, from_name
from ionsdb.queries.choice.constants.acids import Acid

_BASES = {
    "acetic acid": "CH3COO-",
    "ammonium": "NH3",
    "carbonic acid": "CO3-2",
    "formic acid": "HCOO-",
    "hydrofluoric acid": "F-",
    "hydrogen sulfide": "HS-",
    "oxalic acid": "C2O4-2",
    "phosphoric acid": "PO4-3",
    "pyrophosphoric acid": "P2O7-4",
    "silicic acid": "H3SiO4-",
    "sulfuric acid": "SO4-2",
    "sulfurous acid": "SO3-2",
    "water": "OH-",
}
_SYNONYMS = {
    "ammonia": "ammonium",
    "amp": "adenosine monophosphate",
    "beta-alanine": "b-alanine",
    "bistris": "bis-tris",
    "ornitine": "ornithine",
    "phosphate": "phosphoric acid",
    "pyrophosphate": "pyrophosphoric acid",
    "sulfate": "sulfuric acid",
    "sulfite": "sulfurous acid",
    "tartarate": "tartaric acid",
    "tartrate": "tartaric acid",
}
# These are zwitterions, though a set may have only their steps to an anion.
_ZWITTERIONS = {
    "aces", "ada", "ampso", "bes", "bicine", "caps", "capso", "ches", "dipso", "hepes", "hepps",
    "heppso", "mes", "mops", "mopso", "pipes", "popso", "taps", "tapso", "tes", "tricine",
    "taurine", "alanine", "arginine", "asparagine", "cystine", "glutamine", "histidine",
    "hydroxyproline", "isoleucine", "leucine", "lysine", "methionine", "phenylalanine", "proline",
    "serine", "threonine", "tryptophane", "tyrosine", "valine", "sulfanilic", "m-sulfanilic",
    "o-sulfanilic", "adenosine", "cytidine", "guanosine", "3-amino-1-propanesulfonic",
}  # fmt: skip
_INORGANIC = {
    "arsenic", "boric", "bromic", "chloric", "chlorous", "chromic", "cyanic", "dichromic",
    "dithionic", "dithionous", "hydrobromic", "hydrochloric", "hydrocyanic", "hydroiodic",
    "hypophosphorous", "iodic", "nitric", "nitrous", "perchloric", "periodic", "permanganic",
    "peroxysulfuric", "perrhenic", "phosphorous", "selenic", "selenious", "selenocyanic",
    "sulphamic", "thiocyanic", "thiosulfuric", "trimetaphosphoric", "hydrazine", "ammonium",
    "carbonic", "hydrofluoric", "hydrogen", "phosphoric", "pyrophosphoric", "sulfuric",
    "sulfurous",
}  # fmt: skip


def base_of(reaction: Reaction) -> Species:
    """What a step leaves besides H+."""
    return next(form for form, number in reaction.terms if number > 0 and form != PROTON)


def charge_of(reaction: Reaction) -> int:
    """That of the acid of a step."""
    return base_of(reaction).charge + 1


def _skeleton(species: Species) -> dict[str, float]:
    """The same for all the forms that differ by H+."""
    atoms = dict(composition(species.formula))
    return atoms | {"H": atoms.get("H", 0) - species.charge}


def usual_name(name: str) -> str:
    if name in _SYNONYMS:
        return _SYNONYMS[name]
    is_an_anion = name.endswith("ate") and " " not in name
    return f"{name.removesuffix('ate')}ic acid" if is_an_anion else name


def identity(acid: Acid) -> str:
    """The name under which fits to this acid are stored, if there are any."""
    first = acid.steps[0]
    for constant, _ in first.constants.used():
        if constant.kind == "acid":
            return usual_name(constant.defines.casefold())
    skeleton = _skeleton(base_of(first.reaction))
    for name, base in _BASES.items():
        if _skeleton(from_name(base)) == skeleton:
            return name
    ligands = skeleton.keys() - {"H"}
    if len(ligands) == 1 and ligands.isdisjoint(atomic_weights()):
        return usual_name(ligands.pop().casefold())
    return base_of(first.reaction).name


def family(acid: Acid) -> str:
    """Inorganic, organic, or ampholyte: one whose forms carry charges of both signs."""
    first_word = identity(acid).partition(" ")[0]
    atoms = composition(base_of(acid.steps[0].reaction).formula)
    is_formula = atoms.keys() <= atomic_weights().keys()
    if first_word in _INORGANIC or (
        is_formula and atoms.get("C", 0) < 2 and first_word != "formic"
    ):
        return "inorganic"
    charges = [charge_of(step.reaction) for step in acid.steps]
    has_both_signs = min(charges) <= 0 < max(charges) and first_word != "cacodylic"
    if first_word in _ZWITTERIONS or has_both_signs:
        return "ampholyte"
    return "organic"

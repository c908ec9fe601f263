"""Find the metals and ligands that meet in a solution without a stored complex.

seeds/traits/complexation.csv says which metals and ligands are expected to bind.
"""

from collections.abc import Sequence
from itertools import product

from ionsdb.chem.formula import composition
from ionsdb.chem.species import Species
from ionsdb.chem.traits import Traits
from ionsdb.errors import listed
from ionsdb.queries.stored.network import Network

Pair = tuple[Species, Species]  # a metal and a ligand


def missing_complexes(
    network: Network, components: Sequence[Species], species: Sequence[Species], traits: Traits
) -> list[Pair]:
    """Return the pairs of components that may bind, but that no species holds together."""
    held_together = [network.formation(member).components for member in species]
    return [
        pair
        for pair in _pairs_that_may_bind(components, traits)
        if not any(set(pair) <= held for held in held_together)
    ]


def _pairs_that_may_bind(components: Sequence[Species], traits: Traits) -> list[Pair]:
    metals = {c: element for c in components if (element := _complexing_metal_in(c, traits))}
    alkalis = [c for c in components if c.formula in traits.members("noncomplexing_metal")]
    ligands = [c for c in components if c not in metals and c not in alkalis]
    pairs = []
    for metal, element in metals.items():
        too_weak = traits.members("noncomplexing_ligand")
        if element in traits.members("hard_metal"):
            too_weak = too_weak | traits.members("soft_ligand")
        pairs += [(metal, ligand) for ligand in ligands if ligand.name not in too_weak]
    strongest = [c for c in ligands if c.name in traits.members("binds_alkali_metals")]
    return [*pairs, *product(alkalis, strongest)]


def _complexing_metal_in(component: Species, traits: Traits) -> str | None:
    """Return the metal of a component: Hg for Hg(OH)2, but None for an anion such as CrO4-2."""
    if component.charge < 0:
        return None
    metals = traits.members("complexing_metal").intersection(composition(component.formula))
    return min(metals, default=None)


def may_be_strong(pair: Pair, traits: Traits) -> bool:
    """Return whether the complex that is missing for this pair could be a strong one."""
    metal, ligand = pair
    if metal.formula in traits.members("noncomplexing_metal"):
        return False
    return ligand.name not in traits.members("well_studied_ligand")


def named_pairs(pairs: Sequence[Pair], traits: Traits) -> str:
    """Return the pairs in words, as in "Cu+2 with NH3"."""
    binding_forms = traits.texts("binds_as")
    names = (f"{metal} with {binding_forms.get(ligand.name, ligand)}" for metal, ligand in pairs)
    return listed(names, 6)


def notice(pairs: Sequence[Pair], traits: Traits) -> str:
    """Return the warning that no complex is stored for these pairs."""
    return (
        f"No complex is stored for {named_pairs(pairs, traits)}. If one forms, less of the two is "
        "free than is shown, and their solids are more soluble."
    )

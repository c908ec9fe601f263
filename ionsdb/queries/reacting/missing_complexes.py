"""Find the metals and ligands that meet in a solution without a stored complex."""

from collections.abc import Sequence
from itertools import product

from ionsdb.chem.formula import composition
from ionsdb.chem.species import Species
from ionsdb.errors import listed
from ionsdb.queries.stored.network import Network

Pair = tuple[Species, Species]

_ALKALI = {"Li", "Na", "K", "Rb", "Cs"}
_ALKALINE_EARTH = {"Mg", "Ca", "Sr", "Ba"}
_METALS = _ALKALINE_EARTH | set(
    "Be Al Cr Mn Fe Co Ni Cu Zn Ag Cd Sn Hg Tl Pb U V".split()  # noqa: SIM905
)
# These bind too weakly to matter: the first with any metal, the second with the alkaline earths.
_INERT = {"NO3-", "ClO4-", "ClO3-", "BrO3-", "MnO4-", "ReO4-", "PF6-", "H4SiO4", "B(OH)3"}
_SOFT = {"Cl-", "Br-", "I-", "NH4+", "HS-", "CN-", "SCN-", "NO2-", "N3-", "ClO-"}
# Even Na+ and K+ bind these enough to move their last pKa by tenths.
_BINDING_ALKALIS = {"P2O7-4", "Adenosine_triphosphate-4"}


def _metal_in(component: Species) -> str | None:
    """Hg for Hg(OH)2, but none for an anion such as CrO4-2."""
    metals = _METALS.intersection(composition(component.formula))
    return metals.pop() if metals and component.charge >= 0 else None


def missing_complexes(
    net: Network, components: Sequence[Species], species: Sequence[Species]
) -> list[Pair]:
    """The pairs of components of which no species holds both."""
    held_together = [net.formation(member).components for member in species]
    metals = {c: metal for c in components if (metal := _metal_in(c))}
    ligands = [c for c in components if c not in metals and c.formula not in _ALKALI]
    pairs = [
        (component, ligand)
        for component, metal in metals.items()
        for ligand in ligands
        if ligand.name not in (_INERT | _SOFT if metal in _ALKALINE_EARTH else _INERT)
    ]
    alkalis = [c for c in components if c.formula in _ALKALI]
    pairs += product(alkalis, [c for c in ligands if c.name in _BINDING_ALKALIS])
    return [pair for pair in pairs if not any({*pair} <= held for held in held_together)]


def may_be_strong(pair: Pair) -> bool:
    """The sets have every strong complex of a halide or sulfate, and an alkali metal has none."""
    metal, ligand = pair
    return metal.formula not in _ALKALI and ligand.name not in ("Cl-", "Br-", "I-", "SO4-2")


def named_pairs(pairs: Sequence[Pair]) -> str:
    return listed((f"{metal} with {_shown(ligand)}" for metal, ligand in pairs), 6)


def notice(pairs: Sequence[Pair]) -> str:
    return (
        f"No complex is stored for {named_pairs(pairs)}. If one forms, less of the two is free "
        "than is shown, and their solids are more soluble."
    )


def _shown(ligand: Species) -> str:
    return "NH3" if ligand.name == "NH4+" else ligand.name

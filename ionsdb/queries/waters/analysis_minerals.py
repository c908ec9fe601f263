"""The minerals whose saturation index an analysis gives."""

from collections.abc import Sequence

from ionsdb.chem.species import PROTON, from_name
from ionsdb.errors import InputError, NotFoundError, listed, quoted, suggestion
from ionsdb.queries.choice.water_sets import WaterSets
from ionsdb.queries.stored.network import Network

CARBON_DIOXIDE = "CO2(g)"
_EVERY = "all"
_USUAL = "Calcite Aragonite Dolomite Gypsum Anhydrite Halite Barite Celestite Strontianite Fluorite"
_USUAL += " Quartz Chalcedony Siderite Rhodochrosite Gibbsite Ferrihydrite Hydroxylapatite"
# In most waters these are the same at any pH.
_INDIFFERENT = "Na+ K+ Li+ Ca+2 Mg+2 Sr+2 Ba+2 Cl- Br- F- SO4-2 NO3- H4SiO4"


def chosen_minerals(sets: WaterSets, asked: Sequence[str] | None) -> list[str]:
    """By default the usual ones that the sheet's solutes can form."""
    networks = sets.networks()
    possible: dict[str, None] = {}
    for name, net in networks.items():
        lacking = sets.lacking(name)
        forms = [net.form_of(solute) for solute in sets.solutes if solute not in lacking]
        components = {part for form in forms for part in net.formation(form).components}
        for phase in net.phases if asked else (p for p in _USUAL.split() if p in net.phases):
            if net.phase_formation(phase).components <= components:
                possible[phase] = None
    if not asked:
        return [phase for phase in _USUAL.split() if phase in possible]
    minerals = []
    for text in [asked] if isinstance(asked, str) else asked:
        if text == _EVERY:
            minerals += [phase for phase in possible if not phase.endswith("(g)")]
        elif (mineral := _named(text, list(networks.values()))) in possible:
            minerals.append(mineral)
        else:
            raise InputError(f"{mineral} cannot form from the solutes of this sheet.")
    return list(dict.fromkeys(minerals))


def _named(text: str, networks: list[Network]) -> str:
    for net in networks:
        names = net.phases_named(text)
        if len(names) > 1:
            raise InputError(f"{quoted(text)} can be {listed(names)}. Name one of these.")
        if names:
            return names[0]
    known = [phase for net in networks for phase in net.phases]
    raise NotFoundError(f"No mineral {quoted(text)} is in the set.{suggestion(text, known)}")


def needs_ph(net: Network, phase: str) -> bool:
    formation = net.phase_formation(phase)
    is_indifferent = formation.components <= set(map(from_name, _INDIFFERENT.split()))
    return not is_indifferent or abs(formation.basis.get(PROTON, 0.0)) > 1e-9

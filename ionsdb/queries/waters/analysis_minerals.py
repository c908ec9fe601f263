"""Choose the minerals whose saturation index an analysis gives."""

from collections.abc import Sequence

from ionsdb.chem.species import PROTON
from ionsdb.errors import InputError, NotFoundError, listed, quoted, suggestion
from ionsdb.queries.choice.water_sets import WaterSets
from ionsdb.queries.names import lookup
from ionsdb.queries.reacting.system import ReactingSystem

CARBON_DIOXIDE = "CO2(g)"
_EVERY = "all"


def chosen_minerals(sets: WaterSets, asked: Sequence[str] | None) -> list[str]:
    """Return the minerals that were asked for, or else the usual ones that the sheet can form."""
    if not asked:
        usual = [row.subject for row in sets.ctx.traits.rows("usual_mineral")]
        possible = _phases_that_can_form(sets, among=usual)
        return [phase for phase in usual if phase in possible]
    possible = _phases_that_can_form(sets)
    minerals = []
    for text in [asked] if isinstance(asked, str) else asked:
        if text == _EVERY:
            minerals += [phase for phase in possible if not phase.endswith("(g)")]
        elif (mineral := _named(sets, text)) in possible:
            minerals.append(mineral)
        else:
            raise InputError(f"{mineral} cannot form from the solutes of this sheet.")
    return list(dict.fromkeys(minerals))


def _phases_that_can_form(sets: WaterSets, among: Sequence[str] | None = None) -> list[str]:
    """Return the phases that the sheet's solutes can form in any of its sets."""
    possible = []
    for name, net in sets.networks().items():
        lacking = sets.lacking(name)
        forms = [net.form_of(solute) for solute in sets.solutes if solute not in lacking]
        components = {part for form in forms for part in net.formation(form).components}
        candidates = [phase for phase in net.phases if among is None or phase in among]
        possible += [p for p in candidates if net.phase_formation(p).components <= components]
    return list(dict.fromkeys(possible))


def _named(sets: WaterSets, text: str) -> str:
    networks = sets.networks().values()
    for net in networks:
        names = net.phases_named(lookup.phase_name(sets.ctx, text))
        if len(names) > 1:
            raise InputError(f"{quoted(text)} can be {listed(names)}. Name one of these.")
        if names:
            return names[0]
    known = [phase for net in networks for phase in net.phases]
    raise NotFoundError(f"No mineral {quoted(text)} is in the set.{suggestion(text, known)}")


def needs_ph(system: ReactingSystem, phase: str) -> bool:
    """Return whether the saturation index of a phase depends on the pH in most waters."""
    formation = system.network.phase_formation(phase)
    indifferent = system.traits.members("indifferent_to_ph")
    if any(component.name not in indifferent for component in formation.components):
        return True
    return abs(formation.basis.get(PROTON, 0.0)) > 1e-9

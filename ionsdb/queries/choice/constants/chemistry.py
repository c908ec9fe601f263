"""Describe a reacting solution: choose its set, list its species, and bind their activity model."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.species import PROTON, Species, from_name, in_stored_order
from ionsdb.errors import (
    InputError,
    NotFoundError,
    listed,
)
from ionsdb.models.activity import ph_scales
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.term_names import shifts_to
from ionsdb.queries.amounts.conversion import in_molality
from ionsdb.queries.choice.activity.binding import find_model
from ionsdb.queries.choice.constants.default_sets import (
    DILUTE_SET,
    WATER_SET,
    is_brine,
    is_evaporite,
    is_sparing,
    reactions_of,
)
from ionsdb.queries.choice.constants.inert_complexes import keeping_inert
from ionsdb.queries.choice.constants.ingredients import (
    EVERY_SOLID,
    Ingredients,
    in_sets,
)
from ionsdb.queries.choice.constants.own_constants import unused_notices
from ionsdb.queries.choice.constants.saved_chemistry import with_saved_fits
from ionsdb.queries.choice.constants.system_models import (
    FALLBACK_MODEL,
    PREFERRED_MODELS,
    activity_models,
    model_request,
    on_scale_of_standards,
)
from ionsdb.queries.choice.description import EquilibriumDescription
from ionsdb.queries.choice.system import OtherPhases, Purpose, ReactingSolution, Wishes
from ionsdb.queries.choice.tried_terms import Tried, model_for, tried_terms
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.reacting.missing_complexes import missing_complexes, notice
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.reacting.system import ReactingSystem, parts_in
from ionsdb.queries.stored.network import Formation, Network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, GENERAL_SET, find_sets

_EQUATION = "Mass action for each species, mass balance for each component, in 1 kg of water"
_HYDROXIDE = Species("OH", -1)


def describe_solution(
    ctx: Context, solution: ReactingSolution, wishes: Wishes
) -> EquilibriumDescription:
    """Return the species, constants and activity model of a solution, with its amounts."""
    evidence = Evidence()
    solution = _in_molality(ctx, solution, evidence)
    wishes = replace(wishes, model=model_for(wishes))
    if wishes.purpose is Purpose.ION_PAIRS:  # Pitzer's sets have none
        wishes = replace(wishes, parameter_set=DILUTE_SET)
    chosen = _brine_or_dilute(in_sets(ctx, _sets_to_try(wishes), solution))
    systems = []
    for ingredients in chosen:
        evidence.include(ingredients.evidence)
        systems.append(_reacting_system(ctx, ingredients, solution, wishes, evidence))
    if len(systems) == 1:
        return EquilibriumDescription(evidence, systems[0], chosen[0].amounts)
    both = SplitSystem.of(systems[0], systems[1], _brine_points(chosen[0]))
    evidence.model = f"{FALLBACK_MODEL.name}, {PITZER.name}"
    evidence.parameter_set = both.network.name
    evidence.warn(
        f"The dilute points have the set {DILUTE_SET} and the others {DEFAULT_MIXTURE_SET}, so a "
        "curve may have a step. --set gives one for all."
    )
    return EquilibriumDescription(evidence, both, chosen[0].amounts)


def _in_molality(ctx: Context, solution: ReactingSolution, evidence: Evidence) -> ReactingSolution:
    """Return the solution with every amount converted to mol/kg."""
    seawater = None
    if solution.salinity is not None:
        seawater = solutions.seawater(ctx, solution.salinity, evidence)
    compositions = [
        in_molality(ctx, composition, solution.temperature, evidence, beside=seawater)
        for composition in solution.compositions
    ]
    return replace(solution, compositions=compositions)


def _reacting_system(
    ctx: Context,
    ingredients: Ingredients,
    solution: ReactingSolution,
    wishes: Wishes,
    evidence: Evidence,
) -> ReactingSystem:
    """Return all that can form from the ingredients in their set, with the set's activity model."""
    net, temperature = ingredients.network, solution.temperature
    if not wishes.parameter_set or net.name in (DILUTE_SET, WATER_SET):
        net = reactions_of(ctx, net.name, temperature)
    net = keeping_inert(ctx.traits, net, ingredients.parts(), evidence)
    components = replace(ingredients, network=net).components()
    possible = net.made_of(components, net.phases)
    phases = _reacting_phases(ingredients, possible, solution.phases)
    species = _species_of(net, components)
    model = find_model(wishes.model) if wishes.model else None
    request = model_request(ctx, net, species, model)
    if wishes.parameters:
        named = (
            [part for part in species if part in _named_species(ingredients)],
            ingredients.phases(),
        )
        request = replace(request, tried=tried_terms(ctx, wishes, (species, possible), named))
    models, of_models = activity_models(ctx, request, temperature)
    ph_scale = "MacInnes" if request.macinnes else "unscaled"
    if net.name == DILUTE_SET and request.model == FALLBACK_MODEL.name:
        models = [on_scale_of_standards(ctx, request, m, of_models) for m in models]
        ph_scale = ph_scales.BATES_GUGGENHEIM
    in_order = sorted(components, key=str)
    is_by_complexes = request.model not in [model.name for model in PREFERRED_MODELS]
    missing = missing_complexes(net, in_order, species, ctx.traits) if is_by_complexes else []
    if missing:
        evidence.warn(notice(missing, ctx.traits))
    system = ReactingSystem(
        network=net,
        components=[PROTON, *in_order],
        species=species,
        phases=phases,
        fixed=ingredients.fixed,
        possible=possible,
        models=models,
        ph_scale=ph_scale,
        traits=ctx.traits,
        missing_complexes=missing,
    )
    _note_sources(ctx, system, of_models, evidence)
    system = with_saved_fits(ctx, system, request, evidence)
    if request.tried:
        system = _with_tried_constants(system, request.tried)
    if not wishes.parameter_set:
        evidence.warnings |= dict.fromkeys(unused_notices(ctx, net, species, possible))
    return system


def _named_species(ingredients: Ingredients) -> set[Species]:
    """Return the solutes that the user gave, and those that the named phases dissolve into."""
    given = {part for part in ingredients.parts() if isinstance(part, Species)}
    reactions = (ingredients.network.phases[name][1] for name in ingredients.phases())
    return given | {species for reaction in reactions for species, _ in reaction.solutes}


def _with_tried_constants(system: ReactingSystem, tried: Tried) -> ReactingSystem:
    """Return the system with the user's values for the constants of its phases."""
    values = {name: value for name, value in tried if name.is_of_phase}
    log_ks = {phase: system.network.log_k_of_dissolving(phase) for phase in system.possible}
    return replace(system, network=system.network.shifted(shifts_to(values, {}, log_ks)))


def _sets_to_try(wishes: Wishes) -> list[str]:
    """Return the named set, or the default set of the named model, or else both default sets."""
    model = find_model(wishes.model) if wishes.model else None
    if wishes.parameter_set:
        return [wishes.parameter_set]
    if model is None:
        return [DEFAULT_MIXTURE_SET, DILUTE_SET]
    return [DEFAULT_MIXTURE_SET if model.mixing_terms else DILUTE_SET]


def _brine_or_dilute(candidates: list[Ingredients]) -> list[Ingredients]:
    """Where both default sets would do, return the one for brines, the dilute one, or both."""
    if len(candidates) == 1:
        return candidates
    brine, dilute = candidates
    net = brine.network
    if any(is_evaporite(net, name, in_excess=name in brine.fixed) for name in brine.dissolving()):
        return [brine]
    brines = _brine_points(brine)
    if not brines.any():
        return [dilute]
    if brines.all() or brine.components() != dilute.components():
        return [brine]
    return [brine, dilute]


def _brine_points(ingredients: Ingredients) -> Mask:
    """Return which points are brines.

    Only the first composition counts, so that a whole titration has the set of its sample.
    """
    net = ingredients.network
    totals: dict[Species, Array] = defaultdict(lambda: np.zeros(()))
    try:
        for solute, amount in ingredients.amounts[0].items():
            if isinstance(solute, str) and is_sparing(net, solute):
                continue
            for part, number in parts_in(net, solute, ingredients.traits):
                formation = net.formation_of(part)
                for component in formation.components:
                    share = number * formation.basis[component]
                    totals[component] = totals[component] + share * amount
        return is_brine(totals, ingredients.supplied())
    except ValueError:
        raise InputError(
            "The amounts do not broadcast: their lists differ in length.", about="amount"
        ) from None


def _reacting_phases(
    ingredients: Ingredients, possible: list[str], phases: OtherPhases
) -> list[str]:
    """Return the phases that may form or dissolve. A named one that cannot form is refused."""
    named = ingredients.phases()
    if impossible := [name for name in named if name not in possible]:
        raise InputError(f"{listed(impossible)} cannot form from this solution.", about=impossible)
    if EVERY_SOLID not in phases.solid_names:
        return named
    others = [name for name in possible if name not in named]
    return named + [name for name in others if ingredients.network.is_solid(name)]


def _species_of(net: Network, components: set[Species]) -> list[Species]:
    """Return every dissolved species that the components can form, in the stored order."""
    formed = net.made_of(components, net.aqueous)
    every = {PROTON, *components, *formed}
    if _HYDROXIDE not in every:
        raise NotFoundError(
            f"The set {net.name} has no constant for water. Overlay it: {net.name}+{GENERAL_SET}."
        )
    return [from_name(name) for name in in_stored_order(map(str, every))]


def _note_sources(
    ctx: Context, system: ReactingSystem, of_model: Evidence, evidence: Evidence
) -> None:
    """Put the set, the activity model and every constant of the system into the evidence."""
    net = system.network
    evidence.parameter_set = net.name
    evidence.cite(*(layer.source for layer in find_sets(ctx, net.name)))
    evidence.include(of_model)
    evidence.equations.append(_EQUATION)
    parts: list[Species | str] = [*system.species, *system.possible]
    constants = [(constant, 1.0) for part in parts for constant, _ in net.formation_of(part).used()]
    Formation(constants=constants).note_in(evidence)
    evidence.depends_on(system.species, system.phases, system.fixed)

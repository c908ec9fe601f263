"""Choose and bind the activity model that belongs with a system's set of constants."""

from dataclasses import replace

import numpy as np

from ionsdb.arrays import Real
from ionsdb.chem.species import Species
from ionsdb.errors import (
    UsageError,
)
from ionsdb.models.activity import ph_scales
from ionsdb.models.activity.debye_huckel import WATEQ
from ionsdb.models.activity.model import Model
from ionsdb.models.activity.ph_scales import CHLORIDE, POTASSIUM, BatesGuggenheim
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.sit import SIT
from ionsdb.queries.choice.activity import partition
from ionsdb.queries.choice.activity.binding import bind
from ionsdb.queries.choice.activity.selection import Request
from ionsdb.queries.choice.description import Binding, Part
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.system import ActivityModel
from ionsdb.queries.stored.network import Network
from ionsdb.queries.stored.sets import find_sets, set_species, stored_rows

# A set is used with the first of these for which it has parameters, or else with the fallback.
PREFERRED_MODELS = (PITZER, SIT)
FALLBACK_MODEL = WATEQ


def model_request(
    ctx: Context, net: Network, species: list[Species], named: Model | None
) -> Request:
    """Return the request for the named model, or else for the one that the set has terms for."""
    model_of_set = _model_of_set(ctx, net)
    model = named or model_of_set
    if model.mixing_terms and model is not model_of_set:
        raise UsageError(
            f"The set {net.name} has no {model.name.capitalize()} parameters, and those of "
            "another set do not belong with its constants.",
            about="model",
        )
    set_has_parameters = model.stored_as in (model_of_set.stored_as, FALLBACK_MODEL.stored_as)
    macinnes = model.mixing_terms and _is_on_macinnes_scale(ctx, net, model)
    return Request(
        tuple(species),
        model=model.name,
        parameter_set=net.name if set_has_parameters else None,
        speciated=True,
        macinnes=macinnes,
    )


def _species_by_layer(ctx: Context, net: Network, model: Model) -> list[set[str]]:
    """Return, for each set of an overlay, the species that have parameters of the model there."""
    return [set_species(ctx, layer.name, model.stored_as) for layer in find_sets(ctx, net.name)]


def _model_of_set(ctx: Context, net: Network) -> Model:
    """Return the first preferred model for which the set has parameters, or else the fallback."""
    for model in PREFERRED_MODELS:
        if any(_species_by_layer(ctx, net, model)):
            return model
    return FALLBACK_MODEL


def _is_on_macinnes_scale(ctx: Context, net: Network, model: Model) -> bool:
    """Return whether the set has KCl and does not say -MacInnes false, as PHREEQC decides it."""
    layers = {layer.name for layer in find_sets(ctx, net.name)}
    rows = stored_rows(ctx, model.stored_as, (POTASSIUM, CHLORIDE))
    values = {row.name: row.value for row in rows if row.set_name in layers}
    return "beta0" in values and bool(values.get("macinnes", True))


def activity_models(
    ctx: Context, request: Request, temperature: Real
) -> tuple[list[ActivityModel], Evidence]:
    """Return the bound models and their evidence. Each temperature gets what it would alone."""

    def bind_at(kelvin: Real) -> Binding:
        low, high = float(np.min(kelvin)), float(np.max(kelvin))
        return bind(ctx, replace(request, t_low=low, t_high=high))

    distinct = np.unique(temperature) if np.ndim(temperature) else temperature
    alike: dict[tuple[str, ...], list[Part]] = {}
    for part in partition.by_temperature(ctx, request.species, distinct, bind_at):
        alike.setdefault(tuple(part.binding.evidence.contents), []).append(part)
    evidence = Evidence()
    models = []
    for parts in alike.values():
        evidence.include(parts[0].binding.evidence)
        for part in parts:
            evidence.warnings |= part.binding.evidence.warnings
        served = np.hstack([part.temperature for part in parts]) if len(alike) > 1 else None
        models.append(ActivityModel(parts[0].binding.bound, served, parts[0].binding.shifted))
    return models, evidence


def on_scale_of_standards(
    ctx: Context, request: Request, model: ActivityModel, evidence: Evidence
) -> ActivityModel:
    """Return the model with its single ions on the Bates-Guggenheim scale of the pH standards."""
    kcl = bind(ctx, replace(request, species=(POTASSIUM, CHLORIDE)))
    evidence.include(
        replace(kcl.evidence, equations=[ph_scales.BATES_GUGGENHEIM_EQUATION], warnings={})
    )
    bound = model.bound
    kernel = BatesGuggenheim(bound.kernel, kcl.bound.kernel, bound.charges, bound.solvent)
    return replace(model, bound=replace(bound, kernel=kernel), kernel_with=None)

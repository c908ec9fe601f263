"""A model with its parameters chosen once, for callers with their own loop."""

from collections.abc import Sequence

import numpy as np

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import UsageError
from ionsdb.models.activity.bound import BoundModel
from ionsdb.models.inputs import one_temperature
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import FreeMixture, OneSalt, Purpose, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.names import lookup


def bound_model(
    ctx: Context,
    species: str | Sequence[str],
    temperature: float = T_REFERENCE,
    model: str | None = None,
    *,
    parameter_set: str | None = None,
    macinnes: bool = False,
) -> BoundModel:
    """Return a model with its parameters chosen once, for a salt or a list of species."""
    kelvin = one_temperature(temperature)
    system: OneSalt | FreeMixture
    if isinstance(species, str) and not macinnes:
        system = OneSalt(lookup.salt(ctx, species, Evidence()), kelvin)
    else:
        names = [species] if isinstance(species, str) else species
        amounts = solutions.resolve(ctx, [(name, 1.0) for name in names], Evidence())
        if not amounts:
            raise UsageError("Name at least one species.")
        # With equal amounts none is a trace, so the set must have them all.
        system = FreeMixture(dict.fromkeys(solutions.dissociated(amounts), np.ones(1)), kelvin)
    wishes = Wishes(model, parameter_set, macinnes=macinnes, purpose=Purpose.FIXED_TERMS)
    description = describe(ctx, system, wishes)
    bound, evidence = description.binding.bound, description.evidence
    return BoundModel(
        model=bound.model.name,
        parameter_set=bound.parameter_set,
        species=bound.species,
        sources=tuple(ctx.sources(evidence.cited)),
        warnings=tuple(evidence.warnings),
        _bound=bound,
        _temperature=kelvin,
    )

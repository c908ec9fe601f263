"""A model with its parameters chosen once, for callers with their own loop."""

from collections.abc import Sequence

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import UsageError
from ionsdb.models.activity.bound import BoundModel
from ionsdb.models.inputs import one_temperature
from ionsdb.queries.choice.activity.binding import bind_mixture, bind_salt
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions


def bound_model(
    ctx: Context,
    species: str | Sequence[str],
    temperature: float = T_REFERENCE,
    model: str | None = None,
    *,
    parameter_set: str | None = None,
    macinnes: bool = False,
) -> BoundModel:
    """A model with its parameters chosen once, for a salt or a list of species."""
    kelvin = one_temperature(temperature)
    if isinstance(species, str) and not macinnes:
        binding = bind_salt(ctx, ctx.names.salt(species), kelvin, model, parameter_set)
    else:
        names = [species] if isinstance(species, str) else species
        amounts = solutions.resolve(ctx, [(name, 1.0) for name in names], Evidence())
        if not amounts:
            raise UsageError("Name at least one species.")
        highest = dict.fromkeys(solutions.dissociated(amounts), 1.0)
        binding = bind_mixture(ctx, highest, kelvin, model, parameter_set, macinnes)
    bound, evidence = binding.bound, binding.evidence
    return BoundModel(
        model=bound.model.name,
        parameter_set=bound.parameter_set,
        species=bound.species,
        sources=tuple(ctx.sources(evidence.cited)),
        warnings=tuple(evidence.warnings),
        _bound=bound,
        _temperature=kelvin,
    )

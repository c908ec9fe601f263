"""The activity coefficients of trace species in a medium, by the first model that has data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import Species, from_name, in_stored_order
from ionsdb.errors import NotFoundError, UsageError, one_of
from ionsdb.models.activity.debye_huckel import DAVIES
from ionsdb.models.activity.model import Model, key
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.sit import SIT
from ionsdb.models.equilibrium.medium import Coefficients, Medium, coefficients_in
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.activity.binding import NoParametersError, bind
from ionsdb.queries.choice.activity.selection import Request
from ionsdb.queries.choice.description import MediaDescription
from ionsdb.queries.choice.media import sit_medium
from ionsdb.queries.choice.system import Purpose, ReactionInBackgrounds, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions

T = TypeVar("T")


_BEST_FIRST = (SIT, PITZER, DAVIES)


@dataclass(frozen=True)
class Traces:
    """Reactions between trace species, which must have parameters; `others` need not."""

    reactions: Sequence[Reaction]
    others: Sequence[Species] = ()
    macinnes: bool = False  # put single ions on that scale, if the model can
    needs_parameters: bool = False  # even at zero ionic strength

    @property
    def reacting(self) -> list[Species]:
        """The solutes of the reactions, each once."""
        every = (species for reaction in self.reactions for species, _ in reaction.solutes)
        return list(dict.fromkeys(every))

    @property
    def species(self) -> list[Species]:
        return list(dict.fromkeys([*self.reacting, *self.others]))


def describe_media(ctx: Context, system: ReactionInBackgrounds, wishes: Wishes) -> MediaDescription:
    """Return the coefficients in each medium, by the first model that has data for them all.

    The first medium is where a known constant holds. Unless that is pure water, every medium needs
    the model's parameters, even at zero ionic strength, so that the points do not steer the choice.
    """
    evidence = Evidence()
    models = allowed_models(wishes, _BEST_FIRST)
    if wishes.purpose is Purpose.OWN_EPSILON:
        if SIT not in models:
            raise UsageError("--delta-epsilon is for SIT, within one medium.")
        sit_medium.note_in(evidence)
        long_range = [
            sit_medium.without_epsilons(ctx, system.reaction, medium, evidence)
            for medium in system.media
        ]
        return MediaDescription(evidence, long_range)
    traces = Traces([system.reaction], needs_parameters=bool(system.media[0].strength.any()))

    def attempt(model: Model, of_attempt: Evidence) -> list[Coefficients]:
        of_attempt.model = model.name
        return [
            trace_coefficients(ctx, medium, traces, model, wishes, of_attempt)
            for medium in system.media
        ]

    return MediaDescription(evidence, first_that_works(models, attempt, evidence))


def allowed_models(wishes: Wishes, models: Sequence[Model]) -> list[Model]:
    """Return those of the models that the wishes allow, in the given order."""
    if wishes.model:
        by_name = {model.name: model for model in models}
        return [by_name[one_of("model", wishes.model, by_name)]]
    if wishes.estimate:
        return [model for model in models if model.sparse]
    return list(models)


def first_that_works(
    models: Sequence[Model], attempt: Callable[[Model, Evidence], T], evidence: Evidence
) -> T:
    """Return the outcome with the first model that has its parameters, and keep its evidence."""
    failures = []
    for model in models:
        of_attempt = Evidence()
        try:
            outcome = attempt(model, of_attempt)
        except NotFoundError as error:
            reason = error.reason if isinstance(error, NoParametersError) else str(error)
            failures.append(reason.rstrip("."))
            continue
        evidence.include(of_attempt)
        if failures and model.last_resort:
            evidence.warn(f"Only {model.name.capitalize()} is used: {'; '.join(failures)}.")
        return outcome
    raise NotFoundError(f"{failures[0]}. --model davies needs no parameters.", about="model")


def trace_coefficients(
    ctx: Context,
    medium: Medium,
    traces: Traces,
    model: Model,
    wishes: Wishes,
    evidence: Evidence,
) -> Coefficients:
    """Return the coefficients of the traces, and the water activity, in the medium."""
    if not (medium.strength.any() or (traces.needs_parameters and medium.ions)):
        zero = medium.zeros()
        return Coefficients(dict.fromkeys(traces.species, zero), zero, Validity(len(zero)))
    if model.sparse:
        coefficients = _by_sit(ctx, medium, traces, wishes, evidence)
    else:
        binding = bind(ctx, _request(medium, traces, model, wishes.parameter_set))
        evidence.include(binding.evidence)
        coefficients = coefficients_in(medium, binding.bound)
    coefficients.validity.limit_to(medium.strength > 0)  # pure water needs no model
    coefficients.validity.include(medium.validity)
    return coefficients


def _by_sit(
    ctx: Context, medium: Medium, traces: Traces, wishes: Wishes, evidence: Evidence
) -> Coefficients:
    """Return the coefficients by SIT, from the epsilons with the ions of the medium."""
    epsilons = sit_medium.find_epsilons(
        ctx, medium, traces.species, wishes.parameter_set, evidence, estimate=wishes.estimate
    )
    sit_medium.note_in(evidence)
    coefficients = sit_medium.coefficients(medium, traces.species, epsilons)
    if any(reaction.water for reaction in traces.reactions):
        coefficients.log_water = sit_medium.log_water(ctx, medium, evidence)
    return coefficients


def _request(medium: Medium, traces: Traces, model: Model, parameter_set: str | None) -> Request:
    """Return the request for a model that has each reacting ion with its main counter-ion."""
    names = in_stored_order(map(str, {*medium.ions, *traces.species}))
    required = [
        key(parameter, species, medium.main_counter_ion(species))
        for species in traces.reacting
        for parameter in model.per_salt
        if species.charge
    ]
    minor, _ = solutions.traces(medium.highest_molalities())
    major = set(medium.ions) - minor
    return Request(
        tuple(map(from_name, names)),
        model=model.name,
        parameter_set=parameter_set if model.takes_parameters else None,
        t_low=medium.temperature,
        t_high=medium.temperature,
        minor=minor,
        speciated=True,
        macinnes=traces.macinnes and model.mixing_terms,
        trace=frozenset(traces.species) - major,
        required=tuple(required),
    )

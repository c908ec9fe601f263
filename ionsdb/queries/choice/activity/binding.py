"""Bind a model to species: choose it and its set, and note the evidence and the ranges."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ionsdb.arrays import Real
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, NotFoundError, UsageError, listed, one_of
from ionsdb.models.activity.bound_kernel import BoundKernel
from ionsdb.models.activity.model import Kernel, Model, Terms, charges_of
from ionsdb.models.activity.ph_scales import CHLORIDE, POTASSIUM, MacInnes
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.activity.term_names import Shifts, shifted_terms
from ionsdb.models.equilibrium.redox import RedoxClasses
from ionsdb.models.solvent.water import Solvent
from ionsdb.queries.choice.activity import selection
from ionsdb.queries.choice.activity.ranges import find_limits
from ionsdb.queries.choice.activity.selection import Candidate, Request
from ionsdb.queries.choice.activity.term_notes import report_terms
from ionsdb.queries.choice.activity.terms import choose_terms
from ionsdb.queries.choice.activity.uncertainty import joint_nudges, nudged_terms
from ionsdb.queries.choice.description import Binding
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.choice.tried_terms import model_for, tried_terms
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import own_parameters
from ionsdb.queries.names import composition
from ionsdb.queries.stored import solvents
from ionsdb.queries.stored.saved_fits import over_base
from ionsdb.queries.stored.sets import find_sets, is_for_b_dot
from ionsdb.store import reading

_KCL = (POTASSIUM.name, CHLORIDE.name)


class NoParametersError(NotFoundError):
    """No set has what a model needs. `reason` is the message without its advice."""

    def __init__(self, reason: str, usable_models: Sequence[str] = ()) -> None:
        advice = f" Models that would work: {listed(usable_models)}." if usable_models else ""
        super().__init__(reason + advice, about="model" if usable_models else ())
        self.reason = reason


def find_model(name: str) -> Model:
    """Return the registered model of this name. An unknown name is refused with the known ones."""
    return MODELS.get(name) or MODELS[one_of("model", name, MODELS)]


def _extremes(temperature: Real) -> tuple[float, float]:
    """Return the lowest and the highest temperature."""
    if isinstance(temperature, float):
        return temperature, temperature
    return float(np.min(temperature)), float(np.max(temperature))


def salt_request(ctx: Context, system: OneSalt, wishes: Wishes) -> Request:
    """Return the request for a model of one salt."""
    t_low, t_high = _extremes(system.temperature)
    solvent = solvents.name_of(ctx, system.solvent)
    return Request(
        species=system.salt.ions,
        model=wishes.model,
        parameter_set=wishes.parameter_set,
        t_low=t_low,
        t_high=t_high,
        solvent=solvents.named_or_own(solvent, system.permittivity, system.density),
        permittivity=system.permittivity,
        density=system.density,
        user_parameters=own_parameters(wishes.parameters),
        one_salt=True,
    )


def bind_mixture(
    ctx: Context,
    highest: Mapping[Species, float],
    temperature: Real,
    wishes: Wishes,
    is_dilute: bool = False,
) -> Binding:
    """Return a model bound to a mixture, given the highest molality of each species.

    Those molalities show which species are traces, which do not steer the choice.
    """
    species = tuple(highest)
    is_one_salt = len(species) == 2 and species[0].charge > 0 > species[1].charge
    if is_one_salt and wishes.model and not (find_model(wishes.model).mixtures or wishes.macinnes):
        return bind(ctx, salt_request(ctx, OneSalt(Salt(*species), temperature), wishes))
    minor, absent = composition.traces(highest)
    request = Request(
        species,
        model_for(wishes),
        wishes.parameter_set,
        *_extremes(temperature),
        minor=minor,
        absent=absent,
        macinnes=wishes.macinnes,
        is_dilute=is_dilute,
        speciated=wishes.purpose is Purpose.START_OF_FIT,
        for_solvent=wishes.purpose is Purpose.WATER_ACTIVITY,
        tried=tried_terms(ctx, wishes, (species, ())),
    )
    return bind(ctx, request)


def bind(ctx: Context, request: Request) -> Binding:
    """Return the first model that has parameters for the request, bound to them.

    The store remembers the outcome until its data change.
    """
    return ctx.store.remembered(request, lambda: _bind(ctx, request))


def _bind(ctx: Context, request: Request) -> Binding:
    if request.user_parameters and request.parameter_set:
        raise UsageError("Give either --set or your own --param, not both.")
    if request.parameter_set:
        find_sets(ctx, request.parameter_set)  # refuses an unknown name
        if not request.model and is_for_b_dot(ctx, request.parameter_set):
            request = replace(request, model="wateq")
    solvent_evidence = Evidence()
    temperatures = np.array([request.t_low, request.t_high])
    solvent = solvents.find_solvent(
        ctx, request.solvent, request.permittivity, request.density, temperatures, solvent_evidence
    )
    failures = []
    for model in _models_to_try(request):
        try:
            binding = _bind_model(ctx, model, request, solvent)
        except NotFoundError as error:
            failures.append(f"{model.name}: {error}")
            continue
        binding.evidence.include(solvent_evidence)
        _explain_choice(model, request, failures, binding.evidence)
        if not request.speciated:
            binding.evidence.warnings |= dict.fromkeys(
                RedoxClasses.of(ctx.traits).notices_among(request.present)
            )
        return binding
    what = Salt(*request.species).name if request.one_salt else "this mixture"
    raise NoParametersError(
        f"No parameters for {what} with {failures[0]}.", _usable_models(ctx, request, solvent)
    )


def _explain_choice(
    model: Model, request: Request, failures: list[str], evidence: Evidence
) -> None:
    """Warn where no model was named and the best one could not be used."""
    if request.model:
        return
    if model.last_resort:
        evidence.warn(f"No parameters are stored for this, so only {model.name.title()} is used.")
    elif failures and not (request.one_salt or request.parameter_set):
        evidence.warn(f"{model.name} is used, since for {failures[0]}.")


def _models_to_try(request: Request) -> list[Model]:
    """Return the models that suit the request, the best first."""
    if request.model:
        return [_named_model(request.model, request)]
    models = [model for model in MODELS.values() if model.mixtures or request.one_salt]
    if request.user_parameters:
        names = {name for name, _ in request.user_parameters}
        fitting = [model for model in models if names <= set(model.parameters)]
        if not fitting:
            raise UsageError(f"{listed(sorted(names))} are not the parameters of one model.")
        return [min(fitting, key=lambda model: len(model.parameters))]
    if request.parameter_set:
        return [model for model in models if model.parameters]
    return [model for model in models if model.automatic]


def _named_model(name: str, request: Request) -> Model:
    """Return the model that the user named, or refuse one that cannot serve the request."""
    model = find_model(name)
    if not model.mixtures and not request.one_salt:
        raise UsageError(
            f"{model.name} is a model of one salt. Use activity, or another model.", about="model"
        )
    if request.parameter_set and not model.takes_parameters:
        raise UsageError(f"{model.name} has no parameters, so it takes no --set.", about="model")
    return model


def _usable_models(ctx: Context, request: Request, solvent: Solvent) -> list[str]:
    """Return the names of the models that would work, for the advice in an error."""
    plain = replace(request, parameter_set=None, user_parameters=(), macinnes=False)
    usable = []
    for model in MODELS.values():
        if (model.mixtures or request.one_salt) and not model.reads:
            try:
                _bind_model(ctx, model, plain, solvent)
            except NotFoundError:
                continue
            usable.append(model.name)
    return usable


def _bind_model(ctx: Context, model: Model, request: Request, solvent: Solvent) -> Binding:
    """Bind one model: choose its terms, build its kernel, and find its limits and uncertainty."""
    evidence = Evidence(model=model.name, equations=[model.equation])
    chosen = choose_terms(ctx, model, _with_reference_ion(request), solvent, evidence)
    if model.source_permittivity and request.solvent == "water":
        solvent = _water_of_source(ctx, chosen.stored, request, evidence) or solvent
    evidence.cite(*model.sources)
    build_kernel = _kernel_builder(ctx, model, request, chosen.stored, solvent, evidence)
    if model.caveat:
        evidence.warn(model.caveat)
    term_notes = report_terms(model, chosen, request, evidence)
    assumed = _assumed_complexes(ctx, model, chosen.stored, request, evidence)
    limits, range_known = find_limits(ctx, model, chosen, request, evidence)
    shifted = partial(build_kernel, chosen.terms)
    nudged = []
    if not request.tried:  # a covariance belongs to the stored values
        moved = nudged_terms(ctx, chosen.stored, chosen.terms, evidence)
        nudged += [build_kernel(terms, {}) for terms in moved]
        if not request.speciated:  # there the constants move together with the terms
            nudged += map(shifted, joint_nudges(ctx, chosen.stored, evidence))
    evidence.depends_on(solvent, request.macinnes)
    bound = BoundKernel(
        model=model,
        parameter_set=evidence.parameter_set,
        solutes=request.species,
        kernel=shifted({}),
        solvent=solvent,
        limits=limits,
        range_known=range_known,
        nudged=tuple(nudged),
        term_notes=term_notes,
    )
    return Binding(
        bound,
        evidence,
        chosen.terms,
        chosen.is_bundled,
        assumed,
        rows=chosen.stored.rows,
        shifted=shifted,
    )


def _with_reference_ion(request: Request) -> Request:
    """Return the request with chloride added, where MacInnes's scale needs its coefficient."""
    if not request.macinnes or CHLORIDE in request.species:
        return request
    return replace(
        request, species=(*request.species, CHLORIDE), absent=request.absent | {CHLORIDE}
    )


def _kernel_builder(
    ctx: Context,
    model: Model,
    request: Request,
    stored: Candidate,
    solvent: Solvent,
    evidence: Evidence,
) -> Callable[[Terms, Shifts], Kernel]:
    """Return a function that builds the kernel from shifted terms, on the scale asked for."""
    species = _with_reference_ion(request).species

    def unscaled(terms: Terms, shifts: Shifts) -> Kernel:
        return model.build(species, shifted_terms(terms, shifts), solvent)

    if not request.macinnes:
        return unscaled
    kcl = _kcl(ctx, model, request, stored, evidence)
    charges, chloride = charges_of(request.species), species.index(CHLORIDE)

    def scaled(terms: Terms, shifts: Shifts) -> Kernel:
        of_kcl = kcl.bound.kernel
        if kcl.shifted and (own := {n: x for n, x in shifts.items() if n.subject == _KCL}):
            of_kcl = kcl.shifted(own)
        return MacInnes(unscaled(terms, shifts), of_kcl, charges, chloride)

    return scaled


def _kcl(
    ctx: Context, model: Model, request: Request, stored: Candidate, evidence: Evidence
) -> Binding:
    """Return KCl bound to the same model and set, which defines MacInnes's scale."""
    reference = Request(
        species=(POTASSIUM, CHLORIDE),
        model=model.name,
        parameter_set=_set_with_kcl(ctx, stored),
        t_low=request.t_low,
        t_high=request.t_high,
        one_salt=True,
        tried=tuple((name, value) for name, value in request.tried if name.subject == _KCL),
    )
    try:
        binding = bind(ctx, reference)
    except NotFoundError as error:
        raise InputError(f"MacInnes scaling needs KCl from the same set. {error}") from None
    evidence.include(replace(binding.evidence, warnings={}))
    evidence.equations.append("MacInnes scale: gamma(Cl-) = mean gamma of KCl at the same I")
    return binding


def _set_with_kcl(ctx: Context, stored: Candidate) -> str | None:
    """Return the set that defines MacInnes's scale: for a saved fit, with its base under it."""
    return over_base(ctx, stored.name) if stored.name else None


def _water_of_source(
    ctx: Context, stored: Candidate, request: Request, evidence: Evidence
) -> Solvent | None:
    """Return water with the permittivity that the source of the parameters used, if it gave one."""
    sources = {row.source for row in stored.rows.values()}
    for value in solvents.stored_values(ctx, "permittivity", "water"):
        holds = all(reading.at_temperature(value, t) for t in (request.t_low, request.t_high))
        if holds and value.source in sources:
            return Solvent(ctx.take(value, evidence))
    return None


def _assumed_complexes(
    ctx: Context, model: Model, stored: Candidate, request: Request, evidence: Evidence
) -> tuple[str, ...]:
    """Return, with a warning, the complexes that the set counts and the request leaves out."""
    if request.speciated:
        return ()
    relevant = replace(request, absent=frozenset(request.species).difference(request.relevant))
    if assumed := selection.assumed_complexes(ctx, model, stored, relevant):
        evidence.warn(
            f"{stored.name} assumes that {listed(assumed)} can form, as it does in speciate."
        )
    return tuple(assumed)

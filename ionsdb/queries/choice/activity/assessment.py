"""Bind the best model for one salt, and attach the error bars that go with it."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON
from ionsdb.errors import NotFoundError
from ionsdb.models.activity import accuracy
from ionsdb.models.activity.accuracy import (
    Accuracy,
    ComparedAccuracy,
    MeasuredAccuracy,
    PredictedAccuracy,
)
from ionsdb.models.activity.bound_kernel import BoundKernel
from ionsdb.models.activity.bromley import BROMLEY
from ionsdb.models.activity.limits import Limit
from ionsdb.models.activity.model import Kernel, Term, key
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.solvent import water
from ionsdb.queries.choice.activity import unchecked_reactions
from ionsdb.queries.choice.activity.binding import bind
from ionsdb.queries.choice.activity.ranges import WATER_LIMIT
from ionsdb.queries.choice.activity.selection import Request
from ionsdb.queries.choice.description import Binding
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored import evaluations
from ionsdb.queries.stored.sets import REFITTED_SETS, has_mixing_terms
from ionsdb.records import Evaluation, Parameter
from ionsdb.store import reading

if TYPE_CHECKING:
    from ionsdb.queries.choice.activity.speciated_salt import SpeciatedSalt

_RANKED_AT = np.array([1.0])  # the ionic strength at which fallbacks are compared
_SAMPLED = np.linspace(0.125, 1, 8)
_SPECIATION_REACH = 3.0  # the ionic strength up to which other models are held against it


def bind_with_error_bars(ctx: Context, request: Request) -> Binding:
    """Return the best model for the one salt of a request, with its error bars if any are known."""
    request = replace(request, assessed=True)
    return ctx.store.remembered(("assessed", request), lambda: _choose_and_assess(ctx, request))


def _choose_and_assess(ctx: Context, request: Request) -> Binding:
    """Return the first description that the salt has.

    In order: the user's terms, evaluated measurements, terms fitted to the whole salt, speciation,
    and a prediction.
    """
    salt = Salt(*request.species)
    binding = bind(ctx, request)
    if not binding.is_bundled:
        return binding
    if request.solvent != "water":
        return _in_other_solvent(ctx, binding)
    if evaluation := evaluations.evaluation_of(ctx, salt):
        binding = _of_evaluated_salt(ctx, request, binding, evaluation)
        return _with_limit(binding, unchecked_reactions.below_the_tables(ctx, salt))
    if _is_stoichiometric(ctx, binding):
        if salt.cation.charge > 2:  # its terms come from strong solutions, where it hydrolyses less
            binding = _with_limit(binding, unchecked_reactions.of_predicted_salt(ctx, salt))
        return _predicted(ctx, binding, None)
    # Most salts are evaluated, and need not wait for the solver to load.
    from ionsdb.queries.choice.activity.speciated_salt import speciation_of

    evidence = Evidence()
    kernel = speciation_of(ctx, salt, evidence)
    reacted = _speciated(ctx, kernel, evidence) if kernel and kernel.reacts else None
    is_free_to_choose = not (request.model or request.parameter_set)
    if reacted and is_free_to_choose:
        return reacted
    if is_free_to_choose and binding.bound.model is not PITZER:
        binding = _best_fallback(ctx, request)
    if not kernel:
        binding = _with_limit(binding, unchecked_reactions.of_predicted_salt(ctx, salt))
    return _predicted(ctx, binding, reacted)


def _with_limit(binding: Binding, limit: Limit | None) -> Binding:
    """Return the binding with one more limit, if there is one."""
    if not limit:
        return binding
    return replace(binding, bound=replace(binding.bound, limits=(*binding.bound.limits, limit)))


def _predicted(ctx: Context, binding: Binding, reacted: Binding | None) -> Binding:
    """Return the binding with the usual error of salts of its charge type.

    `reacted` is the salt by speciation, where its ions react. The distance from that is added.
    """
    salt = Salt(*binding.bound.solutes)
    if not (of_type := _error_of_charge_type(ctx, binding)):
        return binding
    if not (reacted and isinstance(reacted.bound.accuracy, PredictedAccuracy)):
        return _with_accuracy(binding, of_type)
    reference = (reacted.bound.kernel, reacted.bound.accuracy)
    compared = _compared(binding, *reference, _SPECIATION_REACH, of_type)
    binding = _with_accuracy(
        binding, compared, f"The ions of {salt} react, which this model leaves out."
    )
    binding.evidence.contents += reacted.evidence.contents
    return binding


def _with_accuracy(binding: Binding, error_bars: Accuracy, remark: str | None = None) -> Binding:
    """Return a copy of the binding that has these error bars, and perhaps one more warning."""
    evidence = Evidence()
    evidence.include(binding.evidence)
    evidence.depends_on(error_bars)
    if remark:
        evidence.warn(remark)
    return replace(binding, bound=replace(binding.bound, accuracy=error_bars), evidence=evidence)


def _error_of_charge_type(ctx: Context, binding: Binding) -> PredictedAccuracy | None:
    """Return how far this model and set miss the measured salts of the same charge type."""
    bound = binding.bound
    salt = Salt(*bound.solutes)
    cphi = binding.terms.get(key("cphi", *salt.ions))
    if bound.model is PITZER and not (cphi and cphi.value):
        # Terms without cphi come from dilute data. Past those they do no better than a prediction.
        return evaluations.error_of_type(ctx, BROMLEY.name, "", salt)
    return evaluations.error_of_type(ctx, bound.model.name, bound.parameter_set or "", salt)


def _compared(
    binding: Binding,
    reference: Kernel,
    of_reference: MeasuredAccuracy | PredictedAccuracy,
    reach: float,
    of_type: PredictedAccuracy,
) -> ComparedAccuracy:
    """Return error bars from the distance to a better kernel, which holds up to I = `reach`."""
    salt = Salt(*binding.bound.solutes)
    with np.errstate(all="ignore"):
        ours, theirs = (
            accuracy.mean_values(kernel, salt, reach * _SAMPLED, T_REFERENCE)
            for kernel in (binding.bound.kernel, reference)
        )
    gamma_gap, phi_gap = abs(ours - theirs).max(axis=1).tolist()
    is_fitted = any(len(solutes) == 2 for _, solutes in binding.terms)
    return ComparedAccuracy(
        salt, reference, of_reference, reach, (gamma_gap, phi_gap), of_type, is_fitted
    )


def _of_evaluated_salt(
    ctx: Context, request: Request, binding: Binding, evaluation: Evaluation
) -> Binding:
    """Return the binding with error bars from the evaluated measurements of its salt."""
    salt = Salt(*request.species)
    measured = evaluations.measured(ctx, salt, evaluation)
    if binding.bound.parameter_set == evaluation.set_name:
        binding = _with_accuracy(binding, measured, evaluation.note)
        # The measurements are what a reader should cite first.
        binding.evidence.cited = dict.fromkeys(evaluation.sources) | binding.evidence.cited
        if evaluation.t_source and not request.at_reference_temperature:
            binding.evidence.cite(evaluation.t_source)
        return binding
    if not (of_type := _error_of_charge_type(ctx, binding)):
        return binding
    reference = _as_bundled(ctx, salt, evaluation)
    compared = _compared(binding, reference, measured, measured.reach, of_type)
    if binding.bound.parameter_set not in REFITTED_SETS.values():
        return _with_accuracy(binding, compared)
    binding = _with_accuracy(binding, compared, evaluation.note)
    binding.evidence.cite(*evaluation.sources)
    return binding


def _as_bundled(ctx: Context, salt: Salt, evaluation: Evaluation) -> Kernel:
    """Return the kernel of the evaluated terms, ignoring what the user has marked or corrected."""
    rows = reading.facts(
        ctx.store, Parameter, import_id=None, set_name=evaluation.set_name, electrolyte=salt.name
    )
    terms = {
        key(row.name, *salt.ions): Term(row.value, tuple(row.t_coefficients or ()))
        for row in rows
        if row.model == PITZER.name
    }
    return PITZER.build(salt.ions, terms, water.Solvent())


def _in_other_solvent(ctx: Context, binding: Binding) -> Binding:
    """Return the binding with the model's error outside water, if that is stored."""
    curve = evaluations.error_curve(ctx, binding.bound.model.name, "", accuracy.MIXED_SOLVENTS)
    if not curve:
        return binding
    binding = _with_accuracy(binding, curve)
    binding.evidence.equations.append(
        "Uncertainty: the model's error for HCl in 82 % dioxane, the only series outside water"
    )
    return binding


def _is_stoichiometric(ctx: Context, binding: Binding) -> bool:
    """Return whether the terms were fitted to the whole salt, with all that its ions form.

    The terms of a set for mixtures leave complexes to its reactions, unless they have a beta2.
    """
    bound = binding.bound
    if bound.model is not PITZER or not bound.parameter_set:
        return False
    pairing = binding.terms.get(key("beta2", *bound.solutes))
    return bool(pairing and pairing.value) or not has_mixing_terms(ctx, bound.parameter_set)


def _speciated(ctx: Context, kernel: "SpeciatedSalt", evidence: Evidence) -> Binding | None:
    """Return a binding whose kernel solves the equilibrium; None if its error is not stored."""
    salt = kernel.salt
    error = evaluations.error_curve(ctx, accuracy.SPECIATION, "", accuracy.ANY_TYPE)
    if not error:
        return None
    of_species = kernel.of_species
    bound = BoundKernel(
        model=of_species.model,
        parameter_set=evidence.parameter_set,
        solutes=salt.ions,
        kernel=kernel,
        solvent=of_species.solvent,
        limits=(WATER_LIMIT,),
        range_known=True,
        nudged=(),
    )
    return _with_accuracy(
        Binding(bound, evidence, {}, is_speciated=True), error, _speciation_remark(salt)
    )


def _speciation_remark(salt: Salt) -> str:
    remark = (
        f"The ions of {salt} react, so gamma and phi are stoichiometric: on the total molalities "
        f"of {salt.cation} and {salt.anion}, through speciation. speciate gives the species."
    )
    if salt.cation == PROTON and salt.anion.charge < -1:
        remaining = -salt.anion.charge - 1
        first = f"H{remaining if remaining > 1 else ''}{salt.anion.formula}-"
        remark += f" For the acid as a 1:1 electrolyte, ask for 'H+ {first}'."
    return remark


def _best_fallback(ctx: Context, request: Request) -> Binding:
    """Return the model that was least wrong for the measured salts of this charge type."""
    ranked = []
    for model in MODELS.values():
        if model.automatic:
            with suppress(NotFoundError):
                binding = bind(ctx, replace(request, model=model.name))
                if not binding.is_bundled:
                    return binding
                error = _error_of_charge_type(ctx, binding)
                ranked.append((error.at_25.at(_RANKED_AT)[0, 0] if error else np.inf, binding))
    best = min(ranked, key=lambda entry: entry[0])[1]
    evidence = Evidence()
    evidence.include(best.evidence)
    model = best.bound.model
    if model.last_resort:
        evidence.warn(f"No parameters are stored for this, so only {model.name.title()} is used.")
    else:
        salt = Salt(*request.species)
        evidence.warn(f"No measurements of {salt} are stored, so it is predicted by {model.name}.")
    return replace(best, evidence=evidence)

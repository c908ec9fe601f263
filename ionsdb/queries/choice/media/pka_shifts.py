"""How far a medium moves each pKa of an acid, by fitted curves or by an activity model."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import NotFoundError, listed, one_of
from ionsdb.models.activity.debye_huckel import DAVIES
from ionsdb.models.activity.model import Model
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.sit import SIT
from ionsdb.models.equilibrium import acidity, pka_error, salt_effect
from ionsdb.models.equilibrium.medium import Coefficients, Medium
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.constants.acids import Acid, find_acid
from ionsdb.queries.choice.constants.pka_at_zero import at_zero
from ionsdb.queries.choice.description import AcidDescription, AcidStep
from ionsdb.queries.choice.media import phosphate_pairs, salt_curves
from ionsdb.queries.choice.media.salt_curves import StepCurve
from ionsdb.queries.choice.media.traces import (
    Traces,
    allowed_models,
    first_that_works,
    trace_coefficients,
)
from ionsdb.queries.choice.system import AcidInBackground, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.network import Formation, network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, GENERAL_SET

_MODELS = (salt_curves.MODEL, SIT.name, PITZER.name, DAVIES.name)
_TOLERATED_PAIRING = 0.1


@dataclass(frozen=True)
class AcidInMedium:
    """An acid whose steps are known, the medium it is in, and what is asked of the answer."""

    acid: Acid
    medium: Medium
    ph_scale: acidity.PhScale
    wishes: Wishes

    @property
    def traces(self) -> Traces:
        reactions = [step.reaction for step in self.acid.steps]
        return Traces(reactions, macinnes=self.ph_scale == "activity")


@dataclass
class Shift:
    """How far a medium moves one step's pKa at each point, with the standard deviation of that."""

    value: Array
    deviation: Array
    is_measured: Mask
    validity: Validity
    estimated: list[str] = field(default_factory=list)  # SIT coefficients


def describe_acid(ctx: Context, system: AcidInBackground, wishes: Wishes) -> AcidDescription:
    """Return each step of an acid, with its pKa in water and the shift that the medium gives it."""
    evidence, kelvin = Evidence(), system.medium.temperature
    acid = find_acid(ctx, system.name, wishes.constant_set, kelvin, evidence)
    in_water = [at_zero(ctx, acid, step, kelvin, evidence) for step in acid.steps]
    shifts = _find_shifts(ctx, AcidInMedium(acid, system.medium, system.ph_scale, wishes), evidence)
    reactions = [step.reaction for step in acid.steps]
    return AcidDescription(evidence, acid.sets, list(map(AcidStep, reactions, in_water, shifts)))


def _find_shifts(ctx: Context, question: AcidInMedium, evidence: Evidence) -> list[Shift]:
    """Return the shift of each step.

    Unless a model is named, the order is: curves fitted to this acid in this salt, the acid's own
    Pitzer or SIT terms, the curve of acids of its type, and Davies's equation.
    """
    wishes, medium = question.wishes, question.medium
    curves = salt_curves.find_curves(ctx, question.acid, medium)
    for curve in curves:  # the uncertainty of every model rests on them
        evidence.reads([*curve.rows, curve.of_type])
    if _asks_for_curves(wishes):
        return _by_curves(ctx, question, curves, evidence)

    def attempt(model: Model, of_attempt: Evidence) -> list[Shift]:
        return _by_model(ctx, question, model, curves, of_attempt)

    models = allowed_models(wishes, _preferred_models(ctx, question))
    is_free_to_choose = not (wishes.model or wishes.parameter_set or wishes.estimate)
    if not (is_free_to_choose and salt_curves.suits(medium) and medium.strength.any()):
        return first_that_works(models, attempt, evidence)
    if better := _better_than_curves(ctx, question, curves):
        with suppress(NotFoundError):
            return first_that_works(better, attempt, evidence)
    return _by_curves(ctx, question, curves, evidence)


def _better_than_curves(
    ctx: Context, question: AcidInMedium, curves: list[StepCurve]
) -> list[Model]:
    """Return the models to try before the curves, if those were not fitted to this very case.

    Pitzer is better only with a set that has the neutral form and the mixing terms too.
    """
    medium, forms = question.medium, question.traces.reacting
    if any(curve.is_fitted for curve in curves):
        return []
    if _is_in_mixture_set(ctx, question) or phosphate_pairs.apply_to(forms, medium):
        return [PITZER, SIT]
    if medium.name in salt_curves.SALTS and any(curve.is_own for curve in curves):
        return []
    return [SIT]


def _is_in_mixture_set(ctx: Context, question: AcidInMedium) -> bool:
    """Return whether the usual Pitzer set has every form of the acid."""
    return set(question.traces.reacting) <= network(ctx, DEFAULT_MIXTURE_SET).species


def _asks_for_curves(wishes: Wishes) -> bool:
    """Return whether the user named the model or the set of the fitted curves."""
    if not wishes.model:
        return wishes.parameter_set == salt_curves.SET
    if one_of("model", wishes.model, _MODELS) != salt_curves.MODEL:
        return False
    if wishes.parameter_set not in (None, salt_curves.SET):
        raise NotFoundError(
            f"Only the set {salt_curves.SET} has the model {salt_curves.MODEL}.", about="model"
        )
    return True


def _preferred_models(ctx: Context, question: AcidInMedium) -> list[Model]:
    """Return the activity models in order. SIT leads in a salt, unless Pitzer's set is meant."""
    is_in_set = _is_in_mixture_set(ctx, question)
    if question.medium.name == "seawater" or question.wishes.parameter_set or is_in_set:
        return [PITZER, SIT, DAVIES]
    return [SIT, PITZER, DAVIES]


def _by_curves(
    ctx: Context, question: AcidInMedium, curves: list[StepCurve], evidence: Evidence
) -> list[Shift]:
    """Return each step's shift from its curve of pKa against the molality of NaCl or KCl."""
    medium, strength = question.medium, question.medium.strength
    if not salt_curves.suits(medium):
        raise NotFoundError(
            f"The fitted curves are for NaCl and KCl, and do not suit {medium.name}. "
            "--model davies needs no parameters.",
            about="model",
        )
    evidence.model, evidence.parameter_set = salt_curves.MODEL, salt_curves.SET
    evidence.equations.append(salt_effect.EQUATION)
    is_chloride = medium.name in salt_curves.SALTS
    if not is_chloride and strength.any():
        evidence.warn(
            f"The effect of {medium.name} is taken as that of {curves[0].rows[0].electrolyte}."
        )
    _warn_of_uncounted_pairs(ctx, question.traces.reacting, medium, evidence)
    to_ph_scale = _ph_scale_shift(ctx, question, evidence)
    shifts = []
    for number, (step, curve) in enumerate(zip(question.acid.steps, curves, strict=True), 1):
        curve.note_in(evidence)
        molal = curve.curve.shift(curve.charge, strength, medium.temperature)
        shift = Shift(
            value=molal - medium.to_scale(step.reaction) + to_ph_scale,
            deviation=_deviation_of_curve(curve, medium),
            is_measured=curve.is_measured(medium),
            validity=Validity(len(strength)),
        )
        shift.validity.include(medium.validity)
        shift.validity.mark_unknown((strength > 0) & (not is_chloride))
        shift.validity.limit_to(strength > 0)
        outside = ~curve.holds(medium) & (strength > 0)
        shift.validity.mark_outside(
            outside, f"Outside the range of step {number}: {curve.limits()}."
        )
        _allow_for_pairs(shift, curve.charge, medium)
        shifts.append(shift)
    return shifts


def _deviation_of_curve(curve: StepCurve, medium: Medium) -> Array:
    """Return the curve's standard deviation, widened in a medium that it was not fitted in."""
    deviation = curve.curve.deviation(curve.charge, medium.strength, medium.temperature)
    if medium.name in salt_curves.SALTS:
        return deviation
    return np.hypot(deviation, pka_error.of_other_medium(curve.charge, medium.strength))


def _ph_scale_shift(ctx: Context, question: AcidInMedium, evidence: Evidence) -> Array:
    """Return what a pKa gains from the free pH scale to the one that is asked for."""
    medium, ph_scale = question.medium, question.ph_scale
    pairs = acidity.proton_pairs(medium, ph_scale)
    if ph_scale != "activity" and not pairs:
        return medium.zeros()
    traces = Traces([acidity.PROTON_ALONE], macinnes=ph_scale == "activity")

    def attempt(model: Model, of_attempt: Evidence) -> Array:
        wishes = Wishes(parameter_set=DEFAULT_MIXTURE_SET if model == PITZER else None)
        free, total = _with_pairs(ctx, medium, traces, pairs, model, wishes, of_attempt)
        if ph_scale == "activity":
            return np.asarray(np.log10(medium.water) - free.log_gamma[PROTON])
        return np.asarray(total[PROTON] - free.log_gamma[PROTON])

    return first_that_works([PITZER, SIT, DAVIES], attempt, evidence)


def _by_model(
    ctx: Context, question: AcidInMedium, model: Model, curves: list[StepCurve], evidence: Evidence
) -> list[Shift]:
    """Return each step's shift by an activity model.

    A form of the acid counts whether it is free or paired, as far as the set has the pairs.
    """
    medium, traces, wishes = question.medium, question.traces, question.wishes
    net = network(ctx, DEFAULT_MIXTURE_SET)
    may_use_set = model.mixing_terms and wishes.parameter_set in (None, net.name)
    pairs = acidity.proton_pairs(medium, question.ph_scale)
    if is_in_set := may_use_set and _is_in_mixture_set(ctx, question):
        wishes = replace(wishes, parameter_set=net.name)
        pairs += acidity.ion_pairs(traces.reacting, medium, net.species)
    free, total = _with_pairs(ctx, medium, traces, pairs, model, wishes, evidence)
    phosphates = phosphate_pairs.find_pairs(ctx, traces.reacting, medium, evidence.parameter_set)
    if phosphates:
        total = phosphate_pairs.count_pairs(total, phosphates, medium, evidence)
    elif not is_in_set:
        _warn_of_uncounted_pairs(ctx, traces.reacting, medium, evidence)
    coefficients = replace(free, log_gamma=total)
    has_own_terms = is_in_set or (model.sparse and not free.estimated)
    shifts = []
    for step, curve in zip(question.acid.steps, curves, strict=True):
        deviation = _distance_from_curve(-free.effect(step.reaction), curve, medium)
        if has_own_terms:
            usual = pka_error.of_model(model.name, curve.charge, medium.strength)
            deviation = np.where(curve.is_measured(medium), deviation, usual)
        shift = Shift(
            value=acidity.pka_shift(step.reaction, coefficients, medium, question.ph_scale),
            deviation=deviation,
            is_measured=np.zeros(len(medium.water), dtype=bool),
            validity=Validity(len(medium.water), list(free.validity.findings)),
            estimated=free.estimated,
        )
        if phosphates:
            shift.deviation = phosphate_pairs.deviation(curve.charge, medium)
            shift.validity.mark_outside(phosphate_pairs.is_outside(medium), phosphate_pairs.LIMITS)
        elif not is_in_set:
            _allow_for_pairs(shift, curve.charge, medium)
        shifts.append(shift)
    return shifts


def _distance_from_curve(molal: Array, curve: StepCurve, medium: Medium) -> Array:
    """Return the error to expect of a model's shift, if the curve is the best that is known."""
    distance = molal - curve.curve.shift(curve.charge, medium.strength, medium.temperature)
    return np.asarray(np.hypot(distance, _deviation_of_curve(curve, medium)))


def _with_pairs(
    ctx: Context,
    medium: Medium,
    traces: Traces,
    pairs: list[acidity.IonPair],
    model: Model,
    wishes: Wishes,
    evidence: Evidence,
) -> tuple[Coefficients, dict[Species, Array]]:
    """Return the coefficients of the free species, and log gamma on their totals with the pairs."""
    net = network(ctx, DEFAULT_MIXTURE_SET)
    traces = replace(traces, others=[species for pair in pairs for species in pair])
    free = trace_coefficients(ctx, medium, traces, model, wishes, evidence)
    log_k = {}
    for pair in pairs:
        if constants := net.combination(pair.reaction):
            constants.note_in(evidence)
            log_k[pair] = float(constants.log_k(medium.temperature))
            _flag_pair(constants, medium, free)
    return free, acidity.total_log_gamma(free.log_gamma, log_k, medium)


def _flag_pair(constants: Formation, medium: Medium, coefficients: Coefficients) -> None:
    """Flag the points at which the constant of an ion pair is carried too far in temperature."""
    for finding in constants.temperature_findings(medium.temperature):
        coefficients.validity.add(replace(finding, points=medium.strength > 0))


def _allow_for_pairs(shift: Shift, charge: int, medium: Medium) -> None:
    """Widen the error of a shift for the ion pairs that it leaves out, and flag a large one."""
    of_pairs = pka_error.of_uncounted_pairs(charge, medium)
    shift.deviation = np.hypot(shift.deviation, of_pairs)
    shift.validity.mark_outside(
        of_pairs > _TOLERATED_PAIRING,
        f"Pairs with the cations of {medium.name} are not counted, and can lower a pKa by more "
        f"than {_TOLERATED_PAIRING:g}.",
    )


def _warn_of_uncounted_pairs(
    ctx: Context, reacting: list[Species], medium: Medium, evidence: Evidence
) -> None:
    """Warn of stored pairs with multiply charged ions, which interaction terms cannot stand for."""
    strong_partners = {ion for ion in medium.ions if abs(ion.charge) > 1}
    if not strong_partners:
        return
    pairs = acidity.ion_pairs(reacting, medium, network(ctx, GENERAL_SET).species)
    if strong := [pair.product for pair in pairs if pair.partner in strong_partners]:
        evidence.warn(
            f"The ion pairs {listed(strong, 6)} are not counted, so this is the pKa of the free "
            "ions. A measured one can differ by more than 1. 'speciate' counts the pairs."
        )

"""Move a stability constant between media and ionic strengths."""

from dataclasses import dataclass, field, replace

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.reactions import Reaction
from ionsdb.errors import UsageError, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.models.activity.debye_huckel import DAVIES
from ionsdb.models.activity.model import Model
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.sit import SIT
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.inputs import not_negative, one_number, one_temperature
from ionsdb.models.validity import Finding, Validity
from ionsdb.queries.amounts.media import SaltSolution, in_bare_numbers, salt_medium
from ionsdb.queries.choice.constants import reactions
from ionsdb.queries.choice.media import sit_medium
from ionsdb.queries.choice.media.traces import (
    ModelChoice,
    Traces,
    first_that_works,
    trace_coefficients,
)
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.network import Formation
from ionsdb.records import SCALES
from ionsdb.result import Result

_PREFERRED_MODELS = (SIT, PITZER, DAVIES)
_PURE_WATER = SaltSolution(None, 0.0)
_MOLAR_UNITS = {"ionic_strength": "mol/L", "ionic_strength_molal": "mol/kg", "log_k_molal": "1"}


@dataclass(frozen=True)
class Origin:
    """The caller's log K and where it holds; without a log K, the set to take one from."""

    log_k: float | None
    uncertainty: float | None
    medium: str | None
    ionic_strength: float
    scale: str | None
    constant_set: str | None


@dataclass(frozen=True)
class Method:
    """An activity model, or SIT with the caller's delta epsilon of the reaction in kg/mol."""

    choice: ModelChoice
    delta_epsilon: float | None
    delta_epsilon_uncertainty: float | None


@dataclass(frozen=True)
class _Start:
    """The constant that is moved."""

    log_k: float
    uncertainty: float | None
    solution: SaltSolution
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class _Effect:
    """What a medium adds to the molal log K, and how each uncertain parameter shifts that."""

    medium: Medium
    change: Array
    shifts: dict[str, Array]
    validity: Validity
    estimated: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Move:
    """A constant, with the effects of the medium that it leaves and of the one that it enters."""

    reaction: Reaction
    start: _Start
    old: _Effect
    new: _Effect

    @property
    def log_k0(self) -> float:
        effect = self.old.change + self.old.medium.to_scale(self.reaction)
        return self.start.log_k - float(effect[0])

    @property
    def validity(self) -> Validity:
        """What is doubtful about the constant or its old medium holds at every new point."""
        of_old_medium = [
            replace(finding, points=True)
            for finding in self.old.validity.findings
            if np.any(finding.points)
        ]
        findings = [*of_old_medium, *self.new.validity.findings, *self.start.findings]
        return Validity(self.new.validity.count, findings)

    def shifts(self) -> list[Array]:
        """A parameter that both media use counts once, so its errors partly cancel."""
        old, new = self.old.shifts, self.new.shifts
        zero = self.new.medium.zeros()
        return [new.get(name, zero) - old.get(name, zero) for name in old | new]

    def uncertainty(self) -> Array:
        zero = self.new.medium.zeros()
        parts = self.shifts()
        if self.start.uncertainty is not None:
            parts.append(zero + self.start.uncertainty)
        if not parts:
            return np.full_like(zero, np.nan)
        spread = np.linalg.norm(parts, axis=0)
        if self.start.uncertainty is None and not self.old.medium.strength.any():
            spread[self.new.medium.strength == 0] = np.nan  # nothing was moved, so nothing is known
        return np.asarray(spread)


def logk_correct(
    ctx: Context,
    reaction: str,
    target: SaltSolution,
    origin: Origin,
    method: Method,
    temperature: float,
) -> Result:
    """log K in the target medium, from a stored constant or from the caller's."""
    evidence = Evidence()
    kelvin = one_temperature(temperature)
    scale = one_of("scale", target.scale, SCALES)
    has_amount = "=" in str(target.salt) and np.array_equal(np.ravel(target.ionic_strength), [0])
    strength = None if has_amount else target.ionic_strength  # zero is the default
    target = SaltSolution(
        *in_bare_numbers(ctx, target.salt, strength, scale, kelvin, evidence), scale
    )
    written = reactions.read_reaction(ctx, reaction, evidence)
    if origin.log_k is None:
        start = _stored_start(ctx, written, origin, kelvin, evidence)
    else:
        start = _given_start(origin.log_k, origin, target, evidence)
    media = [salt_medium(ctx, solution, kelvin, evidence) for solution in (start.solution, target)]
    if method.delta_epsilon is None:
        old, new = _effects_by_model(ctx, written.reaction, media, method.choice, evidence)
    else:
        old, new = _effects_by_delta_epsilon(ctx, written.reaction, media, method, evidence)
    move = _Move(written.reaction, start, old, new)
    _warn_of_partial_uncertainty(move, evidence)
    return ctx.cached("logk correct", str(move.reaction), evidence, lambda: _answer(move, target))


def _given_start(log_k: float, origin: Origin, target: SaltSolution, evidence: Evidence) -> _Start:
    uncertainty = None
    if origin.uncertainty is not None:
        uncertainty = one_number(not_negative(origin.uncertainty, "uncertainty"), "uncertainty")
    solution = SaltSolution(
        salt=origin.medium or target.salt,
        ionic_strength=one_number(origin.ionic_strength, "ionic strength"),
        scale=origin.scale or target.scale,
    )
    start = _Start(one_number(log_k, "log K"), uncertainty, solution)
    evidence.given("log K", start.log_k, "1")
    return start


def _stored_start(
    ctx: Context, written: reactions.Written, origin: Origin, kelvin: float, evidence: Evidence
) -> _Start:
    if origin.medium or origin.ionic_strength or origin.uncertainty is not None:
        raise UsageError("The --from options and --uncertainty describe your own --log-k.")
    if at_zero := reactions.at_zero(
        ctx, written, origin.constant_set, at_25_c=kelvin == T_REFERENCE
    ):
        _, formation = at_zero
        solution = _PURE_WATER
    else:
        formation, solution = _best_measured(ctx, written.reaction, origin.constant_set)
    formation.note_in(evidence)
    findings = formation.temperature_findings(kelvin)
    return _Start(float(formation.log_k(kelvin)), formation.uncertainty(), solution, findings)


def _best_measured(
    ctx: Context, reaction: Reaction, set_name: str | None
) -> tuple[Formation, SaltSolution]:
    """The user's preferred constant in a medium, or else that at the lowest ionic strength."""
    candidates = [
        (constant, times)
        for constant, times in reactions.measured(ctx, reaction)
        if set_name in (None, constant.set_name)
    ]
    if not candidates:
        raise reactions.not_stored(ctx, reaction, "--log-k")
    best, times = min(candidates, key=lambda entry: (-entry[0].preference, entry[0].ionic_strength))
    solution = SaltSolution(best.medium, best.ionic_strength, best.scale)
    return Formation(constants=[(best, times)]), solution


def _effects_by_model(
    ctx: Context, reaction: Reaction, media: list[Medium], choice: ModelChoice, evidence: Evidence
) -> list[_Effect]:
    """One model serves both media, whatever the ionic strengths that are asked for."""
    old, _ = media
    traces = Traces([reaction], needs_parameters=bool(old.strength.any()))

    def attempt(model: Model, of_attempt: Evidence) -> list[_Effect]:
        of_attempt.model = model.name
        effects = []
        for medium in media:
            gammas = trace_coefficients(ctx, medium, traces, model, choice, of_attempt)
            change = gammas.effect(reaction)
            shifts = gammas.effect_shifts(reaction)
            effects.append(_Effect(medium, change, shifts, gammas.validity, gammas.estimated))
        return effects

    return first_that_works(choice.among(_PREFERRED_MODELS), attempt, evidence)


def _effects_by_delta_epsilon(
    ctx: Context, reaction: Reaction, media: list[Medium], method: Method, evidence: Evidence
) -> list[_Effect]:
    old, new = media
    changes_salt = old.strength.any() and new.name not in (old.name, "water")
    if changes_salt or SIT not in method.choice.among(_PREFERRED_MODELS):
        raise UsageError("--delta-epsilon is for SIT, within one medium.")
    slope = one_number(method.delta_epsilon, "delta epsilon")
    uncertainty = one_number(method.delta_epsilon_uncertainty or 0.0, "uncertainty")
    evidence.given("delta_epsilon", slope, "kg/mol")
    sit_medium.note_in(evidence)
    effects = []
    for medium in media:
        change = sit_medium.effect_without_epsilon(ctx, reaction, medium, evidence)
        change -= slope * medium.strength
        shifts = {"delta_epsilon": uncertainty * medium.strength} if uncertainty else {}
        effects.append(_Effect(medium, change, shifts, sit_medium.check_range(medium)))
    return effects


def _warn_of_partial_uncertainty(move: _Move, evidence: Evidence) -> None:
    if not (move.old.medium.strength.any() or move.new.medium.strength.any()):
        return
    if move.start.uncertainty is None and move.shifts():
        evidence.warn("The uncertainty leaves out that of log K, which is not known.")
    if move.start.uncertainty is not None and not move.shifts():
        evidence.warn("The uncertainty leaves out that of the activity model, which is not known.")


def _answer(move: _Move, target: SaltSolution) -> Answer:
    medium = move.new.medium
    summary = {
        "reaction": str(move.reaction),
        "medium": medium.name,
        "scale": target.scale,
        "temperature": medium.temperature,
        "log_k0": move.log_k0,
        "estimated": list(dict.fromkeys(move.old.estimated + move.new.estimated)),
    }
    chart: Chart = {
        "title": f"{move.reaction} in {medium.name}",
        "x": "ionic_strength",
        "panels": [{"curves": ["log_k"]}],
    }
    units = dict(_MOLAR_UNITS) if target.scale == "molar" else {}
    return Answer(_columns(move, target), summary, move.validity.findings, units=units, chart=chart)


def _columns(move: _Move, target: SaltSolution) -> dict[str, Array]:
    medium = move.new.medium
    molal_log_k = move.log_k0 + move.new.change
    columns = {
        "ionic_strength": not_negative(target.ionic_strength, "ionic strength").flatten(),
        "log_k": molal_log_k + medium.to_scale(move.reaction),
        "log_k_uncertainty": move.uncertainty(),
    }
    if target.scale == "molar":
        columns["ionic_strength_molal"] = medium.strength
        columns["log_k_molal"] = molal_log_k
    columns["in_range"] = move.validity.in_range()
    return columns

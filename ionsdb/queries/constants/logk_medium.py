"""The command `logk correct`: move a constant between media and ionic strengths."""

from dataclasses import dataclass, field, replace

import numpy as np

from ionsdb.arrays import Array, ColumnArray
from ionsdb.chem.reactions import Reaction
from ionsdb.errors import UsageError, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.inputs import not_negative, one_number, one_temperature
from ionsdb.models.validity import Finding, Validity
from ionsdb.queries.amounts.media import SaltSolution, in_bare_numbers, salt_medium
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import (
    Purpose,
    ReactionAtTemperature,
    ReactionInBackgrounds,
    Wishes,
)
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.reactions import WrittenReaction, read_reaction
from ionsdb.records import SCALES
from ionsdb.result import Result

_MOLAR_UNITS = {"ionic_strength": "mol/L", "ionic_strength_molal": "mol/kg", "log_k_molal": "1"}


@dataclass(frozen=True)
class Origin:
    """The caller's log K and the medium it holds in, or else the set to take a log K from."""

    log_k: float | None
    uncertainty: float | None
    medium: str | None
    ionic_strength: float
    scale: str | None
    constant_set: str | None


@dataclass(frozen=True)
class Method:
    """The means of moving: an activity model, or SIT with a given delta epsilon in kg/mol."""

    wishes: Wishes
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
        """log K at zero ionic strength, on the molal scale."""
        effect = self.old.change + self.old.medium.to_scale(self.reaction)
        return self.start.log_k - float(effect[0])

    @property
    def validity(self) -> Validity:
        """The findings at the new points, which include all doubts about the old medium."""
        of_old_medium = [
            replace(finding, points=True)
            for finding in self.old.validity.findings
            if np.any(finding.points)
        ]
        findings = [*of_old_medium, *self.new.validity.findings, *self.start.findings]
        return Validity(self.new.validity.count, findings)

    def shifts(self) -> list[Array]:
        """Return how far the error of each parameter moves the result.

        A parameter that both media use counts once, so its errors partly cancel.
        """
        old, new = self.old.shifts, self.new.shifts
        zero = self.new.medium.zeros()
        return [new.get(name, zero) - old.get(name, zero) for name in old | new]

    def uncertainty(self) -> Array:
        """Return the errors of the constant and the parameters, added in squares."""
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
    """Return log K in the target medium, from a stored constant or from the caller's."""
    evidence = Evidence()
    kelvin = one_temperature(temperature)
    target = _checked_target(ctx, target, kelvin, evidence)
    written = read_reaction(ctx, reaction, evidence)
    if origin.log_k is None:
        start = _stored_start(ctx, written, origin, kelvin, evidence)
    else:
        start = _given_start(origin.log_k, origin, target, evidence)
    media = [salt_medium(ctx, solution, kelvin, evidence) for solution in (start.solution, target)]
    system = ReactionInBackgrounds(written.reaction, media)
    if method.delta_epsilon is None:
        old, new = _effects_by_model(ctx, system, method.wishes, evidence)
    else:
        old, new = _effects_by_delta_epsilon(ctx, system, method, evidence)
    move = _Move(written.reaction, start, old, new)
    _warn_of_partial_uncertainty(move, evidence)
    return ctx.cached("logk correct", str(move.reaction), evidence, lambda: _answer(move, target))


def _checked_target(
    ctx: Context, target: SaltSolution, kelvin: float, evidence: Evidence
) -> SaltSolution:
    """Return the target with its ionic strengths as plain numbers on its scale."""
    scale = one_of("scale", target.scale, SCALES)
    # With a medium such as NaCl=9g/L, an ionic strength of zero is only the default.
    has_amount = "=" in str(target.salt) and np.array_equal(np.ravel(target.ionic_strength), [0])
    given = None if has_amount else target.ionic_strength
    salt, strength = in_bare_numbers(ctx, target.salt, given, scale, kelvin, evidence)
    return SaltSolution(salt, strength, scale)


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
    ctx: Context, written: WrittenReaction, origin: Origin, kelvin: float, evidence: Evidence
) -> _Start:
    if origin.medium or origin.ionic_strength or origin.uncertainty is not None:
        raise UsageError("The --from options and --uncertainty describe your own --log-k.")
    system = ReactionAtTemperature(written.reaction, written.solid, kelvin)
    stored = describe(ctx, system, Wishes(constant_set=origin.constant_set))
    evidence.include(stored.evidence)
    constants = stored.constants
    findings = constants.temperature_findings(kelvin)
    return _Start(float(constants.log_k(kelvin)), constants.uncertainty(), stored.medium, findings)


def _effects_by_model(
    ctx: Context, system: ReactionInBackgrounds, wishes: Wishes, evidence: Evidence
) -> list[_Effect]:
    """Return the effect of each medium, by one activity model for both."""
    description = describe(ctx, system, wishes)
    evidence.include(description.evidence)
    effects = []
    for medium, gammas in zip(system.media, description.coefficients, strict=True):
        change, shifts = gammas.effect(system.reaction), gammas.effect_shifts(system.reaction)
        effects.append(_Effect(medium, change, shifts, gammas.validity, gammas.estimated))
    return effects


def _effects_by_delta_epsilon(
    ctx: Context, system: ReactionInBackgrounds, method: Method, evidence: Evidence
) -> list[_Effect]:
    """Return the effect of each medium, by SIT with the user's delta epsilon."""
    old, new = system.media
    if old.strength.any() and new.name not in (old.name, "water"):
        raise UsageError("--delta-epsilon is for SIT, within one medium.")
    long_range = describe(ctx, system, replace(method.wishes, purpose=Purpose.OWN_EPSILON))
    slope = one_number(method.delta_epsilon, "delta epsilon")
    uncertainty = one_number(method.delta_epsilon_uncertainty or 0.0, "uncertainty")
    evidence.given("delta_epsilon", slope, "kg/mol")
    evidence.include(long_range.evidence)
    effects = []
    for medium, gammas in zip(system.media, long_range.coefficients, strict=True):
        change = gammas.effect(system.reaction) - slope * medium.strength
        shifts = {"delta_epsilon": uncertainty * medium.strength} if uncertainty else {}
        effects.append(_Effect(medium, change, shifts, gammas.validity))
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


def _columns(move: _Move, target: SaltSolution) -> dict[str, ColumnArray]:
    medium = move.new.medium
    molal_log_k = move.log_k0 + move.new.change
    columns: dict[str, ColumnArray] = {
        "ionic_strength": not_negative(target.ionic_strength, "ionic strength").flatten(),
        "log_k": molal_log_k + medium.to_scale(move.reaction),
        "log_k_uncertainty": move.uncertainty(),
    }
    if target.scale == "molar":
        columns["ionic_strength_molal"] = medium.strength
        columns["log_k_molal"] = molal_log_k
    columns["in_range"] = move.validity.in_range()
    return columns

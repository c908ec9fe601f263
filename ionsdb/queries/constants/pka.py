"""Acid dissociation constants in water, a salt medium or seawater."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import UsageError, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium import acidity
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.inputs import broadcast, checked_temperature, not_negative
from ionsdb.queries.amounts import media
from ionsdb.queries.choice.constants.acids import find_acid
from ionsdb.queries.choice.constants.pka_at_zero import AtZero, at_zero
from ionsdb.queries.choice.media.pka_shifts import AcidInMedium, Shift, find_shifts
from ionsdb.queries.choice.media.traces import ModelChoice
from ionsdb.queries.core.answer import Answer, columns_of, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.named_acids import named_acids
from ionsdb.result import Result


@dataclass(frozen=True)
class PkaConditions:
    """Water, a salt at ionic strengths on a scale, or seawater of some salinities."""

    salt: str | None
    ionic_strength: ArrayLike | None
    scale: str
    salinity: ArrayLike | None
    ph_scale: str | None
    temperature: ArrayLike


@dataclass(frozen=True)
class _Setting:
    """The conditions, checked. `quantity` names the `amounts`, of which each point has one."""

    salt: str | None
    scale: str
    ph_scale: acidity.PhScale
    quantity: str
    amounts: Array
    temperature: Real

    def medium(self, ctx: Context, points: Array, kelvin: float, evidence: Evidence) -> Medium:
        if self.quantity == "salinity":
            return media.sea_medium(ctx, self.amounts[points], kelvin, evidence)
        solution = media.SaltSolution(self.salt, self.amounts[points], self.scale)
        return media.salt_medium(ctx, solution, kelvin, evidence)


@dataclass(frozen=True)
class _Isotherm:
    """The points that share a temperature, and each step there."""

    points: Array
    question: AcidInMedium
    steps: list[tuple[AtZero, Shift]]


def pka(
    ctx: Context,
    name: str | None,
    conditions: PkaConditions,
    choice: ModelChoice,
    constant_set: str | None,
) -> Result:
    """The pKa of each step of an acid, by name or formula. Without one, the named acids."""
    temperature = checked_temperature(conditions.temperature)
    if name is None:
        return _list_acids(ctx)
    evidence = Evidence()
    salt, strength = media.in_bare_numbers(
        ctx, conditions.salt, conditions.ionic_strength, conditions.scale, temperature, evidence
    )
    setting = _setting(replace(conditions, salt=salt, ionic_strength=strength), temperature)
    temperatures = np.broadcast_to(setting.temperature, setting.amounts.shape)
    isotherms, parts = [], []
    for kelvin in dict.fromkeys(temperatures.tolist()):
        part, points = Evidence(), np.flatnonzero(temperatures == kelvin)
        medium = setting.medium(ctx, points, kelvin, part)
        acid = find_acid(ctx, name, constant_set, kelvin, part)
        question = AcidInMedium(acid, medium, setting.ph_scale, choice)
        starts = [at_zero(ctx, acid, step, kelvin, part) for step in acid.steps]
        steps = list(zip(starts, find_shifts(ctx, question, part), strict=True))
        for start, shift in steps:
            if start.dispute:
                shift.is_measured[:] = False
                shift.validity.mark_outside(medium.strength > 0, start.dispute)
            shift.validity.findings += start.findings
        isotherms.append(_Isotherm(points, question, steps))
        parts.append(part)
        evidence.include(part)
    evidence.model = _joined([part.model for part in parts]) or "infinite-dilution"
    evidence.parameter_set = _joined([part.parameter_set for part in parts])
    return ctx.cached("pka", name, evidence, lambda: _answer(setting, isotherms))


def _joined(names: list[str | None]) -> str | None:
    """The best model or set may change with the temperature."""
    return ", ".join(dict.fromkeys(filter(None, names))) or None


def _list_acids(ctx: Context) -> Result:
    evidence = Evidence()
    acids = named_acids(ctx)
    rows = []
    for name in sorted(acids):
        for constant in acids[name]:
            evidence.cite(constant.source)
            rows.append(
                {
                    "acid": name,
                    "reaction": constant.reaction,
                    "pka": -(constant.log_k or 0),
                    "status": constant.status,
                }
            )
    summary = {"acids": len(acids), "temperature": T_REFERENCE}
    return ctx.result(Answer(columns_of(rows), summary), evidence)


def _setting(given: PkaConditions, temperature: Real) -> _Setting:
    has_strength = given.ionic_strength is not None
    is_both = given.salinity is not None and (given.salt or has_strength)
    if is_both or (given.salt and not has_strength):
        raise UsageError(
            "Give either --salinity, or else both --medium and -I.",
            about=("medium", "salinity", "ionic strength"),
        )
    if given.salinity is not None:
        quantity, scale, usual_ph_scale = "salinity", "per kg of seawater", "total"
        amounts = not_negative(given.salinity, "salinity")
    else:
        quantity, scale, usual_ph_scale = "ionic_strength", given.scale, "free"
        amounts = not_negative(given.ionic_strength if has_strength else 0.0, "ionic strength")
    ph_scale = one_of("pH scale", given.ph_scale or usual_ph_scale, acidity.PH_SCALES)
    if np.size(temperature) == 1:
        temperature = float(np.ravel(temperature)[0])
    _, (amounts,), temperature = broadcast([amounts], temperature)
    return _Setting(given.salt, scale, ph_scale, quantity, amounts, temperature)


def _answer(setting: _Setting, isotherms: list[_Isotherm]) -> Answer:
    acid, medium = isotherms[0].question.acid, isotherms[0].question.medium
    steps = [step for isotherm in isotherms for step in isotherm.steps]
    summary = {
        "acid": acid.name,
        "medium": medium.name,
        "ph_scale": setting.ph_scale,
        "scale": setting.scale,
        "temperature": setting.temperature,
        "constant_set": _joined([part.question.acid.sets for part in isotherms]),
        "estimated": list(dict.fromkeys(name for _, shift in steps for name in shift.estimated)),
    }
    if np.ndim(setting.temperature):
        del summary["temperature"]
    rows = dict(row for isotherm in isotherms for row in _rows(setting, isotherm))
    return Answer(
        columns_of(rows[place] for place in sorted(rows)),
        summary,
        [finding for _, shift in steps for finding in shift.validity.findings],
        units={setting.quantity: "mol/L"} if setting.scale == "molar" else {},
        chart=_chart(f"{acid.name} in {medium.name}", setting),
    )


def _chart(title: str, setting: _Setting) -> Chart:
    return {
        "title": title + describe_temperature(setting.temperature),
        "x": "temperature" if np.ptp(setting.temperature) else setting.quantity,
        "by": "reaction",
        "panels": [{"curves": ["pka"]}],
    }


def _rows(setting: _Setting, isotherm: _Isotherm) -> list[tuple[tuple[int, int], dict[str, Any]]]:
    """One for each step at each point, under the numbers of both."""
    acid, medium = isotherm.question.acid, isotherm.question.medium
    temperature = {"temperature": medium.temperature} if np.ndim(setting.temperature) else {}
    rows = []
    for number, (start, shift) in enumerate(isotherm.steps, 1):
        is_measured = (shift.is_measured | (medium.strength == 0)) & start.is_measured
        in_range = shift.validity.in_range().tolist()
        for place, point in enumerate(isotherm.points.tolist()):
            row = {
                "step": number,
                "reaction": str(acid.steps[number - 1].reaction),
                setting.quantity: float(setting.amounts[point]),
                **temperature,
                "pka": start.pka + float(shift.value[place]),
                "pka_uncertainty": float(np.hypot(start.deviation, shift.deviation[place])),
                "pka0": start.pka,
                "basis": start.basis if is_measured[place] else "predicted",
                "in_range": in_range[place],
            }
            rows.append(((number, point), row))
    return rows

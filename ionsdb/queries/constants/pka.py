"""The command `pka`: acid dissociation constants in water, a salt medium or seawater."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array, Indices, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import UsageError, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium import acidity
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.inputs import broadcast, checked_temperature, not_negative
from ionsdb.queries.amounts import media
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.description import AcidDescription
from ionsdb.queries.choice.system import AcidInBackground, Wishes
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
class _CheckedConditions:
    """The points at which a pKa is wanted.

    `amounts` has the salinity or the ionic strength of each point, and `quantity` says which.
    """

    salt: str | None
    scale: str
    ph_scale: acidity.PhScale
    quantity: str
    amounts: Array
    temperature: Real

    def medium(self, ctx: Context, points: Indices, kelvin: float, evidence: Evidence) -> Medium:
        """Return the medium at some points that share a temperature."""
        if self.quantity == "salinity":
            return media.sea_medium(ctx, self.amounts[points], kelvin, evidence)
        solution = media.SaltSolution(self.salt, self.amounts[points], self.scale)
        return media.salt_medium(ctx, solution, kelvin, evidence)


@dataclass(frozen=True)
class _Isotherm:
    """The points that share a temperature, with their medium and the acid's steps in it."""

    points: Indices
    medium: Medium
    acid: AcidDescription


def pka(
    ctx: Context,
    name: str | None,
    conditions: PkaConditions,
    wishes: Wishes,
) -> Result:
    """Return the pKa of each step of an acid. Without a name, list the acids that have one."""
    temperature = checked_temperature(conditions.temperature)
    if name is None:
        return _list_acids(ctx)
    evidence = Evidence()
    salt, strength = media.in_bare_numbers(
        ctx, conditions.salt, conditions.ionic_strength, conditions.scale, temperature, evidence
    )
    checked = _checked(replace(conditions, salt=salt, ionic_strength=strength), temperature)
    temperatures = np.broadcast_to(checked.temperature, checked.amounts.shape)
    isotherms = []
    for kelvin in dict.fromkeys(temperatures.tolist()):
        points = np.flatnonzero(temperatures == kelvin)
        medium = checked.medium(ctx, points, kelvin, evidence)
        acid = describe(ctx, AcidInBackground(name, medium, checked.ph_scale), wishes)
        _mark_doubts_of_constants(acid, medium)
        evidence.include_and_name(acid.evidence)  # the best model may change with the temperature
        isotherms.append(_Isotherm(points, medium, acid))
    evidence.model = evidence.model or "infinite-dilution"
    return ctx.cached("pka", name, evidence, lambda: _answer(name, checked, isotherms))


def _mark_doubts_of_constants(acid: AcidDescription, medium: Medium) -> None:
    """Carry what is doubtful about each pKa in water over to its points in the medium."""
    for step in acid.steps:
        if step.at_zero.dispute:
            step.shift.is_measured[:] = False
            step.shift.validity.mark_outside(medium.strength > 0, step.at_zero.dispute)
        step.shift.validity.findings += step.at_zero.findings


def _list_acids(ctx: Context) -> Result:
    evidence = Evidence()
    acids = named_acids(ctx)
    rows = []
    for name in sorted(acids):
        evidence.shows(acids[name])
        for constant in acids[name]:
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


def _checked(given: PkaConditions, temperature: Real) -> _CheckedConditions:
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
    return _CheckedConditions(given.salt, scale, ph_scale, quantity, amounts, temperature)


def _answer(name: str, checked: _CheckedConditions, isotherms: list[_Isotherm]) -> Answer:
    medium = isotherms[0].medium
    shifts = [step.shift for isotherm in isotherms for step in isotherm.acid.steps]
    constant_sets = dict.fromkeys(isotherm.acid.constant_sets for isotherm in isotherms)
    summary = {
        "acid": name,
        "medium": medium.name,
        "ph_scale": checked.ph_scale,
        "scale": checked.scale,
        "temperature": checked.temperature,
        "constant_set": ", ".join(constant_sets),
        "estimated": list(dict.fromkeys(term for shift in shifts for term in shift.estimated)),
    }
    if np.ndim(checked.temperature):
        del summary["temperature"]  # it is a column instead
    rows = dict(row for isotherm in isotherms for row in _rows(checked, isotherm))
    return Answer(
        columns_of(rows[place] for place in sorted(rows)),
        summary,
        [finding for shift in shifts for finding in shift.validity.findings],
        units={checked.quantity: "mol/L"} if checked.scale == "molar" else {},
        chart=_chart(f"{name} in {medium.name}", checked),
    )


def _chart(title: str, checked: _CheckedConditions) -> Chart:
    return {
        "title": title + describe_temperature(checked.temperature),
        "x": "temperature" if np.ptp(checked.temperature) else checked.quantity,
        "by": "reaction",
        "panels": [{"curves": ["pka"]}],
    }


def _rows(
    checked: _CheckedConditions, isotherm: _Isotherm
) -> list[tuple[tuple[int, int], dict[str, Any]]]:
    """Return a row for each step at each point, keyed by the step's and the point's number."""
    medium = isotherm.medium
    temperature = {"temperature": medium.temperature} if np.ndim(checked.temperature) else {}
    rows = []
    for number, step in enumerate(isotherm.acid.steps, 1):
        start, shift = step.at_zero, step.shift
        is_measured = (shift.is_measured | (medium.strength == 0)) & start.is_measured
        in_range = shift.validity.in_range().tolist()
        for place, point in enumerate(isotherm.points.tolist()):
            row = {
                "step": number,
                "reaction": str(step.reaction),
                checked.quantity: float(checked.amounts[point]),
                **temperature,
                "pka": start.pka + float(shift.value[place]),
                "pka_uncertainty": float(np.hypot(start.deviation, shift.deviation[place])),
                "pka0": start.pka,
                "basis": start.basis if is_measured[place] else "predicted",
                "in_range": in_range[place],
            }
            rows.append(((number, point), row))
    return rows

"""The command `logk fit`: extrapolate constants to zero ionic strength by SIT regression."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.salts import Salt
from ionsdb.errors import InputError, listed
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.inputs import one_temperature
from ionsdb.models.statistics import regression
from ionsdb.models.validity import Finding, Validity
from ionsdb.queries.amounts.media import SaltSolution, salt_medium
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import Purpose, ReactionInBackgrounds, Wishes
from ionsdb.queries.constants.series import ConstantsFile, series_of, uncertainties_of
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.names.reactions import read_reaction
from ionsdb.records import Constant
from ionsdb.result import Result
from ionsdb.store import reading

_EQUATION = "log K - dz^2 D + n_water log a_w = log K0 - delta_epsilon I"
_PARAMETERS = ("log_k0", "delta_epsilon")


@dataclass(frozen=True)
class _Points:
    """The constants on the molal scale."""

    medium: Medium
    log_k: Array
    known_effect: Array  # of the Debye-Hückel term and the water activity
    uncertainty: Array | None
    validity: Validity  # of SIT
    findings: list[Finding]  # in converting them from the molar scale


def logk_fit(
    ctx: Context, table: ConstantsFile | None, reaction: str, medium: str, temperature: float | None
) -> Result:
    """Return the weighted SIT regression of a table of constants, or of the user's stored ones."""
    evidence = Evidence(equations=[_EQUATION])
    parsed = read_reaction(ctx, reaction, evidence).reaction
    salt = lookup.salt(ctx, medium, Evidence())
    series = series_of(ctx, table, parsed, {"medium": medium}, evidence)
    wanted_kelvin = None if temperature is None else one_temperature(temperature)
    rows = _in_medium(ctx, series, salt, wanted_kelvin, evidence)
    kelvin = _common_temperature(rows, wanted_kelvin)
    points = _molal_points(ctx, rows, parsed, medium, kelvin, evidence)
    return ctx.cached("logk fit", str(parsed), evidence, lambda: _answer(parsed, points))


def _in_medium(
    ctx: Context, series: list[Constant], salt: Salt, kelvin: float | None, evidence: Evidence
) -> list[Constant]:
    """Return the constants for this salt and temperature, and warn of the others."""
    rows = [row for row in series if row.medium == ctx.names.name_of(salt)]
    if kelvin:
        rows = [row for row in rows if not row.temperature or reading.at_temperature(row, kelvin)]
    if left_out := len(series) - len(rows):
        evidence.warn(
            f"{left_out} constants are for another medium or temperature and are left out."
        )
    if len({row.ionic_strength for row in rows}) < 2:
        raise InputError(
            f"The regression needs constants at two ionic strengths of {salt} or more."
        )
    return rows


def _common_temperature(rows: list[Constant], wanted: float | None) -> float:
    """Return the one temperature of the constants, or refuse a mix of several."""
    kelvin = wanted or rows[0].temperature or T_REFERENCE
    if not all(reading.at_temperature(row, kelvin) for row in rows if row.temperature):
        raise InputError(
            f"The constants are at {listed({row.temperature for row in rows})} K. Choose with -T."
        )
    return kelvin


def _molal_points(
    ctx: Context,
    rows: list[Constant],
    reaction: Reaction,
    salt: str,
    kelvin: float,
    evidence: Evidence,
) -> _Points:
    """Return the constants on the molal scale, with the part of SIT that needs no fit."""
    strengths, log_k, findings = [], [], []
    for row in rows:
        solution = SaltSolution(salt, row.ionic_strength, row.scale)
        of_row = salt_medium(ctx, solution, kelvin, evidence)
        strengths.append(of_row.strength)
        assert row.log_k is not None  # a series holds no others
        log_k.append(row.log_k - of_row.to_scale(reaction))
        findings += of_row.validity.findings
    medium = salt_medium(ctx, SaltSolution(salt, np.concatenate(strengths)), kelvin, evidence)
    description = describe(
        ctx, ReactionInBackgrounds(reaction, [medium]), Wishes(purpose=Purpose.OWN_EPSILON)
    )
    evidence.include(description.evidence)
    (long_range,) = description.coefficients
    return _Points(
        medium=medium,
        log_k=np.concatenate(log_k),
        known_effect=long_range.effect(reaction),
        validity=long_range.validity,
        uncertainty=uncertainties_of(rows, evidence),
        findings=findings,
    )


def _answer(reaction: Reaction, points: _Points) -> Answer:
    medium = points.medium
    strength = medium.strength
    reduced = points.log_k - points.known_effect
    design = np.column_stack([np.ones_like(strength), -strength])
    fit = regression.linear(design, reduced, points.uncertainty)
    line = design @ fit.values
    validity = points.validity
    unknown = np.full_like(strength, np.nan)
    columns = {
        "ionic_strength": strength,
        "log_k": points.log_k,
        "log_k_uncertainty": unknown if points.uncertainty is None else points.uncertainty,
        "fitted": line + points.known_effect,
        "residual": reduced - line,
        "reduced": reduced,
        "line": line,
        "in_range": validity.in_range(),
    }
    chart: Chart = {
        "title": f"{reaction} in {medium.name}{describe_temperature(medium.temperature)}",
        "x": "ionic_strength",
        "panels": [{"curves": ["line"], "points": ["reduced"], "label": "log K - dz² D"}],
    }
    units = dict.fromkeys(("fitted", "residual", "reduced", "line"), "1")
    summary = _summary(reaction, medium, fit)
    return Answer(columns, summary, validity.findings + points.findings, units=units, chart=chart)


def _summary(reaction: Reaction, medium: Medium, fit: regression.Estimate) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "reaction": str(reaction),
        "medium": medium.name,
        "temperature": medium.temperature,
    }
    for name, value, error in zip(_PARAMETERS, fit.values.tolist(), fit.errors, strict=True):
        summary[name] = value
        summary[f"{name}_uncertainty"] = error
    summary["covariance"] = None if fit.covariance is None else fit.covariance.tolist()
    return summary

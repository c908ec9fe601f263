"""The command `logk temperature`: log K against temperature, by eight equations."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE, ZERO_CELSIUS
from ionsdb.chem.reactions import Reaction
from ionsdb.errors import InputError, UsageError, listed
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium import log_k
from ionsdb.models.inputs import checked_temperature
from ionsdb.models.solvent import water
from ionsdb.models.statistics import regression
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import ReactionOverTemperatures, Wishes
from ionsdb.queries.constants.series import ConstantsFile, series_of, uncertainties_of
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import check_own
from ionsdb.queries.names.reactions import WrittenReaction, read_reaction
from ionsdb.queries.stored.network import OVERREACH
from ionsdb.queries.stored.user_constants import no_constant_error
from ionsdb.result import Result

_AT_25_C = ("log_k", "enthalpy", "heat_capacity")
_PARAMETERS = (*_AT_25_C, "cp_b", "cp_c", *log_k.ANALYTIC)
_USUAL_TEMPERATURES = ZERO_CELSIUS + np.array([0.0, 10, 25, 40, 60, 80, 100])

Values = dict[str, float]  # by the name of the parameter


@dataclass(frozen=True)
class _Measured:
    """Measured constants, each at its own temperature."""

    temperature: Array
    log_k: Array
    uncertainty: Array | None


def logk_temperature(
    ctx: Context,
    reaction: str,
    temperature: ArrayLike | None,
    *,
    table: ConstantsFile | None,
    parameters: Mapping[str, float] | None,
    constant_set: str | None,
) -> Result:
    """Return log K by each equation that has its parameters, or by each fitted to a table."""
    equations = [f"{name}: {text}" for name, text in log_k.EQUATIONS.items()]
    evidence = Evidence(model="temperature", equations=equations)
    evidence.cite("kell1975")
    written = read_reaction(ctx, reaction, evidence)
    given = check_own(parameters, _PARAMETERS)
    kelvin = None if temperature is None else np.ravel(checked_temperature(temperature))
    name = str(written.reaction)
    if table is None:
        known = _known_values(ctx, written, given, constant_set, evidence)
        return ctx.cached("logk temperature", name, evidence, lambda: _predict(name, known, kelvin))
    if given:
        raise UsageError("Give either --data to fit or your own --param, not both.")
    measured = _measured(ctx, table, written.reaction, evidence)
    return ctx.cached("logk temperature", name, evidence, lambda: _fit(name, measured, kelvin))


def _known_values(
    ctx: Context,
    written: WrittenReaction,
    given: Values,
    set_name: str | None,
    evidence: Evidence,
) -> Values:
    """Return the caller's values. Unless they include log K, stored values fill the gaps."""
    for parameter, value in given.items():
        evidence.given(parameter, value, "1")
    if set(given) & set(log_k.ANALYTIC):
        # Terms that are not written are not there.
        given = dict.fromkeys(log_k.ANALYTIC, 0.0) | given
        given = log_k.at_reference(given) | given
    if "log_k" in given:
        return given
    system = ReactionOverTemperatures(written.reaction, written.solid)
    stored = describe(ctx, system, Wishes(constant_set=set_name))
    evidence.include(stored.evidence)
    known = stored.values | given
    if "log_k" not in known:
        raise no_constant_error(ctx, written.reaction, "--param log_k=")
    return known


def _predict(name: str, known: Values, kelvin: Array | None) -> Answer:
    """Return a curve for each equation whose parameters are all known."""
    usable, not_shown = {}, {}
    for equation in log_k.EQUATIONS:
        lacking = [term for term in log_k.terms(equation, T_REFERENCE) if term not in known]
        if lacking:
            not_shown[equation] = f"needs {listed(lacking)}"
        else:
            usable[equation] = known
    answer = _curves(name, usable, _USUAL_TEMPERATURES if kelvin is None else kelvin, None)
    _mark_extrapolation(answer, known)
    answer.summary |= {parameter: known[parameter] for parameter in _AT_25_C if parameter in known}
    answer.summary["not_shown"] = not_shown
    return answer


def _mark_extrapolation(answer: Answer, known: Values) -> None:
    """Mark the temperatures that not even the best of the equations reaches."""
    if ("a1" in known and "heat_capacity" in known) or "cp_b" in known:
        return
    if "enthalpy" not in known:
        reach, limit = 0.0, "No enthalpy is known, so log K holds only at 25 C"
    else:
        reach = log_k.HEAT_CAPACITY_REACH if "heat_capacity" in known else log_k.ENTHALPY_REACH
        limit = f"{OVERREACH[reach]} from 25 C"
    kelvin = answer.columns["temperature"]
    validity = Validity(len(kelvin), answer.findings)
    validity.mark_outside(log_k.is_beyond(kelvin, reach), f"{limit}.")
    answer.columns["in_range"] = validity.in_range()


def _measured(
    ctx: Context, table: ConstantsFile, reaction: Reaction, evidence: Evidence
) -> _Measured:
    is_stored = isinstance(table.data, str) and table.data == "stored"
    rows = series_of(ctx, None if is_stored else table, reaction, {}, evidence)
    media = {(row.medium, row.ionic_strength, row.scale) for row in rows}
    if len(media) != 1 or not all(row.temperature for row in rows):
        raise InputError("The fit needs constants that each have a temperature, all in one medium.")
    return _Measured(
        temperature=np.ravel(checked_temperature([row.temperature for row in rows])),
        log_k=np.array([row.log_k for row in rows]),
        uncertainty=uncertainties_of(rows, evidence),
    )


def _fit(name: str, measured: _Measured, kelvin: Array | None) -> Answer:
    """Return a fitted curve for each equation that has no more terms than there are data."""
    values, reports, not_shown = {}, {}, {}
    for equation in log_k.EQUATIONS:
        terms = log_k.terms(equation, measured.temperature)
        if len(terms) > len(set(measured.temperature)):
            not_shown[equation] = f"needs {len(terms)} temperatures"
        else:
            values[equation], quality = _fit_terms(terms, measured)
            reports[equation] = {**values[equation], **quality}
    order = np.argsort(measured.temperature)
    shown = measured.temperature[order] if kelvin is None else kelvin
    answer = _curves(name, values, shown, measured)
    if kelvin is None:
        first_columns = {"temperature": shown, "log_k[measured]": measured.log_k[order]}
        answer.columns = first_columns | answer.columns
    answer.summary |= {"fits": reports, "not_shown": not_shown}
    return answer


def _fit_terms(
    terms: Mapping[str, Real], measured: _Measured
) -> tuple[Values, dict[str, float | None]]:
    """Return the parameters of one equation, and their uncertainties and rms residual."""
    design = np.column_stack(list(terms.values()))
    fit = regression.linear(design, measured.log_k, measured.uncertainty)
    quality = {f"{name}_uncertainty": error for name, error in zip(terms, fit.errors, strict=True)}
    quality["rms"] = float(np.sqrt(np.mean((design @ fit.values - measured.log_k) ** 2)))
    return dict(zip(terms, fit.values.tolist(), strict=True)), quality


def _curves(
    name: str, values: Mapping[log_k.Equation, Values], kelvin: Array, measured: _Measured | None
) -> Answer:
    """Return a column for each equation. Only a fit has a known range: that of its data."""
    curves = {
        f"log_k[{equation}]": log_k.evaluate(equation, parameters, kelvin)
        for equation, parameters in values.items()
    }
    chart: Chart = {
        "title": name,
        "x": "temperature",
        "panels": [{"curves": list(curves), "label": "log_k"}],
    }
    if measured:
        limited_by = "the data"
        low, high = measured.temperature.min(), measured.temperature.max()
        marks = ("measured", measured.temperature.tolist(), measured.log_k.tolist())
        chart["panels"][0]["marks"] = [marks]
    else:
        limited_by = "the properties of water"
        low, high = water.T_MIN, water.T_MAX
    validity = Validity(len(kelvin))
    validity.mark_unknown(measured is None)
    validity.mark_outside(
        (kelvin < low) | (kelvin > high),
        f"Outside the range of {limited_by}: {low:g} to {high:g} K.",
    )
    columns = {"temperature": kelvin.copy(), **curves, "in_range": validity.in_range()}
    return Answer(columns, {"reaction": name}, validity.findings, chart=chart)

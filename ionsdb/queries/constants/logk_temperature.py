"""log K against temperature, by eight equations side by side."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE, ZERO_CELSIUS
from ionsdb.chem.reactions import Reaction
from ionsdb.errors import InputError, UsageError, listed
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium import log_k
from ionsdb.models.inputs import checked_temperature
from ionsdb.models.solvent import water
from ionsdb.models.statistics import regression
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.constants import reactions
from ionsdb.queries.constants.series import ConstantsFile, series_of, uncertainties_of
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import check_own
from ionsdb.queries.stored.network import OVERREACH, Formation
from ionsdb.result import Result

_AT_25_C = ("log_k", "enthalpy", "heat_capacity")
_PARAMETERS = (*_AT_25_C, "cp_b", "cp_c", *log_k.ANALYTIC)
_USUAL_TEMPERATURES = ZERO_CELSIUS + np.array([0.0, 10, 25, 40, 60, 80, 100])

Values = dict[str, float]  # by the name of the parameter


@dataclass(frozen=True)
class _Measured:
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
    """log K at zero ionic strength by each equation that has data, or fitted to a table."""
    equations = [f"{name}: {text}" for name, text in log_k.EQUATIONS.items()]
    evidence = Evidence(model="temperature", equations=equations)
    evidence.cite("kell1975")
    written = reactions.read_reaction(ctx, reaction, evidence)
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
    written: reactions.Written,
    given: Values,
    set_name: str | None,
    evidence: Evidence,
) -> Values:
    """The caller's values, over the stored ones unless they include log K."""
    for parameter, value in given.items():
        evidence.given(parameter, value, "1")
    if set(given) & set(log_k.ANALYTIC):
        # Terms that are not written are not there.
        given = dict.fromkeys(log_k.ANALYTIC, 0.0) | given
        given = log_k.at_reference(given) | given
    if "log_k" in given:
        return given
    known = _stored_values(ctx, written, set_name, evidence) | given
    if "log_k" not in known:
        raise reactions.not_stored(ctx, written.reaction, "--param log_k=")
    return known


def _stored_values(
    ctx: Context, written: reactions.Written, set_name: str | None, evidence: Evidence
) -> Values:
    """From one set of constants, or else from formation data, which also lend a heat capacity."""
    known: Values = {}
    if at_zero := reactions.at_zero(ctx, written, set_name, at_25_c=False):
        evidence.parameter_set, formation = at_zero
        formation.note_in(evidence)
        known = _from_constants(formation)
    elif not set_name:
        known = _from_formation_data(ctx, written.reaction, evidence)
    if "enthalpy" in known and "heat_capacity" not in known:
        heat_capacity = _change_in(ctx, written.reaction, "heat_capacity", evidence)
        if heat_capacity is not None:
            known["heat_capacity"] = heat_capacity
    return known


def _from_constants(formation: Formation) -> Values:
    """A quantity is known only if every constant of the sum has it."""
    constants = [constant for constant, _ in formation.used()]
    analytic = formation.analytic()
    derived = log_k.at_reference(analytic)
    known = {"log_k": derived["log_k"]}
    if all(map(log_k.has_enthalpy, constants)):
        known["enthalpy"] = derived["enthalpy"]
        if any(constant.analytic for constant in constants):
            known |= analytic
    if all(map(log_k.has_heat_capacity, constants)):
        known["heat_capacity"] = derived["heat_capacity"]
    return known


def _from_formation_data(ctx: Context, reaction: Reaction, evidence: Evidence) -> Values:
    gibbs = _change_in(ctx, reaction, "formation_gibbs", evidence)
    if gibbs is None:
        return {}
    known = {"log_k": log_k.from_gibbs(gibbs)}
    enthalpy = _change_in(ctx, reaction, "formation_enthalpy", evidence)
    if enthalpy is not None:
        known["enthalpy"] = enthalpy
    return known


def _change_in(ctx: Context, reaction: Reaction, name: str, evidence: Evidence) -> float | None:
    """The change of a stored property in the reaction, if every species has it."""
    terms = []
    for species, number in reaction.terms:
        value = ctx.stored(name, species.name)
        if value is None:
            return None
        terms.append((value, number))
    return sum(number * ctx.take(value, evidence) for value, number in terms)


def _predict(name: str, known: Values, kelvin: Array | None) -> Answer:
    usable, not_shown = {}, {}
    for equation in log_k.EQUATIONS:
        lacking = [term for term in log_k.terms(equation, T_REFERENCE) if term not in known]
        if lacking:
            not_shown[equation] = f"needs {listed(lacking)}"
        else:
            usable[equation] = known
    answer = _curves(name, usable, _USUAL_TEMPERATURES if kelvin is None else kelvin, None)
    _flag_overreach(answer, known)
    answer.summary |= {parameter: known[parameter] for parameter in _AT_25_C if parameter in known}
    answer.summary["not_shown"] = not_shown
    return answer


def _flag_overreach(answer: Answer, known: Values) -> None:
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
        temperature=checked_temperature([row.temperature for row in rows]),
        log_k=np.array([row.log_k for row in rows]),
        uncertainty=uncertainties_of(rows, evidence),
    )


def _fit(name: str, measured: _Measured, kelvin: Array | None) -> Answer:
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
    terms: Mapping[str, Array], measured: _Measured
) -> tuple[Values, dict[str, float | None]]:
    """The parameters of one equation; their uncertainties and the rms of the residuals."""
    design = np.column_stack(list(terms.values()))
    fit = regression.linear(design, measured.log_k, measured.uncertainty)
    quality = {f"{name}_uncertainty": error for name, error in zip(terms, fit.errors, strict=True)}
    quality["rms"] = float(np.sqrt(np.mean((design @ fit.values - measured.log_k) ** 2)))
    return dict(zip(terms, fit.values.tolist(), strict=True)), quality


def _curves(
    name: str, values: Mapping[log_k.Equation, Values], kelvin: Array, measured: _Measured | None
) -> Answer:
    """A column for each equation. Only a fit has a known range: that of its data."""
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

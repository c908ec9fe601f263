"""The command `fit`: fit a model to measured points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ionsdb.errors import UsageError, listed, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.models.activity.model import Model
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.inputs import positive
from ionsdb.models.statistics import agreement
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import check_own
from ionsdb.queries.fitting.fitted_sets import NewSet, save_fit
from ionsdb.queries.fitting.joint import fit_jointly
from ionsdb.queries.fitting.joint_answer import joint_answer
from ionsdb.queries.fitting.joint_sets import save_joint_fit
from ionsdb.queries.fitting.series import Series
from ionsdb.queries.measurements import estimation, transport
from ionsdb.queries.measurements.estimation import FitOptions, Fitted
from ionsdb.queries.measurements.grouping import MODELLED, keep_modelled, kelvin_of
from ionsdb.queries.measurements.selection import is_of_plain_salts
from ionsdb.queries.stored.points import CURVE_QUANTITIES, Points
from ionsdb.result import Result
from ionsdb.store import reading


@dataclass(frozen=True)
class _Labels:
    """How the columns and the chart of one kind of fit are named."""

    concentration: str
    quantity: str
    unit: str


_ACTIVITY = _Labels("molality", "coefficient", "1")
_DIFFUSION = _Labels("molarity", "diffusion coefficient", "m2/s")


@dataclass(frozen=True)
class _Task:
    """A fit that is ready to be solved."""

    model: str
    points: Points
    problem: estimation.ActivityProblem | estimation.DiffusionProblem
    labels: _Labels
    parameter_units: Mapping[str, str]


def fit(
    ctx: Context,
    series: Series,
    model: str,
    options: FitOptions,
    *,
    tolerance: float,
    save: NewSet | None,
) -> Result:
    """Fit a model to measured series.

    One curve of one salt can be fitted by any activity model, or by that of diffusion. All else is
    a joint fit of Pitzer's model.
    """
    fittable = [name for name, candidate in MODELS.items() if candidate.fittable]
    name = one_of("model", model, [*fittable, transport.MODEL])
    evidence = Evidence(model=name)
    if _needs_joint_fit(ctx, series, name, options):
        return _joint_fit(ctx, series, options, save, evidence)
    if name in MODELS:
        task = _activity_task(ctx, MODELS[name], series, options, evidence)
    else:
        task = _diffusion_task(ctx, series, options, tolerance, evidence)
    if save is None:
        subject = task.points.salt.name
        return ctx.cached("fit", subject, evidence, lambda: _answer(task, task.problem.solve()))
    fitted = task.problem.solve()
    save_fit(ctx, save, name, task.points, fitted, evidence)
    return ctx.result(_answer(task, fitted), evidence)


def _needs_joint_fit(ctx: Context, series: Series, model: str, options: FitOptions) -> bool:
    """Return whether the data or the options go beyond the terms of one salt at one temperature."""
    if model != PITZER.name:
        if len(series.sources) > 1 or options.parameter_set:
            raise UsageError(f"Only {PITZER.name} is fitted to several series, or over a --set.")
        return False
    words = [*options.free_words, *(options.fixed or ())]
    of_one_curve = {*PITZER.fittable, *PITZER.shapes, estimation.AUTOMATIC}
    if len(series.sources) > 1 or options.parameter_set:
        return True
    if not of_one_curve.issuperset(word.lower() for word in words):
        return True
    if estimation.AUTOMATIC in words or series.solvent not in (None, "water"):
        return False
    gathered = series.gather(ctx, Evidence())
    if not is_of_plain_salts(gathered):
        return any(point.quantity in MODELLED for point in gathered.points)
    curves = [point for point in gathered.points if point.quantity in CURVE_QUANTITIES]
    kelvin = kelvin_of(curves[0])
    is_isotherm = all(
        reading.at_temperature(point, kelvin) for point in curves if point.temperature
    )
    is_in_water = all(point.solvent == "water" for point in curves)
    return is_in_water and len({point.electrolyte for point in curves}) == 1 and not is_isotherm


def _joint_fit(
    ctx: Context, series: Series, options: FitOptions, save: NewSet | None, evidence: Evidence
) -> Result:
    if series.solvent not in (None, "water") or options.solvent != estimation.SolventNumbers():
        raise UsageError(
            "Mixtures, solubilities and several temperatures are fitted only in water."
        )
    gathered = series.gather(ctx, evidence)
    keep_modelled(gathered, evidence)
    gathered.note_in(evidence)
    fitted = fit_jointly(ctx, gathered, options, evidence)
    if save:
        save_joint_fit(ctx, save, gathered, fitted, evidence)
    return ctx.result(joint_answer(fitted, options.robust), evidence)


def _activity_task(
    ctx: Context, model: Model, series: Series, options: FitOptions, evidence: Evidence
) -> _Task:
    evidence.equations.append(model.equation)
    points = series.load(ctx, ("gamma", "osmotic_coefficient"), evidence)
    evidence.cite(*model.sources)
    if model.caveat:
        evidence.warn(model.caveat)
    problem = estimation.activity_problem(ctx, model, points, options, evidence)
    return _Task(model.name, points, problem, _ACTIVITY, model.parameters)


def _diffusion_task(
    ctx: Context, series: Series, options: FitOptions, tolerance: float, evidence: Evidence
) -> _Task:
    if options.robust:
        raise UsageError("--robust is for activity models.")
    evidence.equations.append(transport.EQUATION)
    points = series.load(ctx, ("diffusion_coefficient",), evidence)
    conductivities = check_own(options.fixed, transport.CONDUCTIVITIES)
    tolerance = positive(tolerance, "tolerance")
    problem = estimation.diffusion_problem(ctx, points, conductivities, tolerance, evidence)
    return _Task(transport.MODEL, points, problem, _DIFFUSION, {"a": "angstrom"})


def _answer(task: _Task, fitted: Fitted) -> Answer:
    points = task.points
    deviation = agreement.percent_deviation(fitted.predicted, points.value)
    columns = {
        task.labels.concentration: fitted.concentration,
        "quantity": [point.quantity for point in points.points],
        "measured": points.value,
        "fitted": fitted.predicted,
        "residual": points.value - fitted.predicted,
        "deviation": deviation,
    }
    summary = _summary(points, fitted)
    if fitted.rejected is not None:
        columns["rejected"] = fitted.rejected
        deviation = deviation[~fitted.rejected]
    summary["rms_deviation"] = agreement.root_mean_square(deviation)
    summary["max_deviation"] = float(abs(deviation).max())
    units = _units(task, summary)
    return Answer(columns, summary, warnings=_warnings(fitted), units=units, chart=_chart(task))


def _summary(points: Points, fitted: Fitted) -> dict[str, Any]:
    summary: dict[str, Any] = {"electrolyte": points.salt.name, "temperature": points.temperature}
    for name, value in fitted.values.items():
        summary[name] = value
        summary[f"{name}_uncertainty"] = fitted.errors[name]
    summary |= fitted.fixed | fitted.extra
    summary["free"] = fitted.free
    summary["undetermined"] = fitted.undetermined
    covariance = fitted.estimate.covariance
    summary["covariance"] = None if covariance is None else covariance.tolist()
    return summary


def _units(task: _Task, summary: Mapping[str, Any]) -> dict[str, str]:
    """Return the unit of each parameter and its uncertainty, and of the columns of values."""
    units = {}
    for name in summary:
        parameter = name.removesuffix("_uncertainty")
        if parameter in task.parameter_units:
            units[name] = task.parameter_units[parameter]
    return units | dict.fromkeys(("measured", "fitted", "residual"), task.labels.unit)


def _warnings(fitted: Fitted) -> list[str]:
    warnings = []
    if fitted.undetermined:
        warnings.append(
            f"Not determined by the data: {listed(fitted.undetermined)}. "
            "Fix it with --param, or add data."
        )
    elif fitted.estimate.covariance is None:
        warnings.append("There are only as many points as parameters, so no errors follow.")
    if left_out := fitted.rejected_concentrations:
        shown = listed(f"{molality:g}" for molality in left_out)
        warnings.append(f"Left out, as far from the curve: points at {shown} mol/kg.")
    if "a_min" in fitted.extra:
        warnings.append(_describe_interval(fitted.extra["a_min"], fitted.extra["a_max"]))
    return warnings


def _describe_interval(a_min: float | None, a_max: float | None) -> str:
    if a_min is None:
        return "No a gives every point within the tolerance."
    return (
        f"D is insensitive to a: any a from {a_min:g} to {a_max:g} angstrom fits within the "
        "tolerance."
    )


def _chart(task: _Task) -> Chart:
    points = task.points
    return {
        "title": f"{points.salt}{describe_temperature(points.temperature)}, {task.model} fit",
        "x": task.labels.concentration,
        "by": "quantity",
        "panels": [
            {"curves": ["fitted"], "points": ["measured"], "label": task.labels.quantity},
            {"curves": [], "points": ["deviation"]},
        ],
    }

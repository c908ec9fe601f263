"""The table, the summary and the plot of a joint fit."""

from itertools import combinations
from typing import Any

import numpy as np

from ionsdb.arrays import Array
from ionsdb.errors import listed
from ionsdb.formats.display.plot import Chart
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.term_names import OF_PHASES, TermName
from ionsdb.models.statistics.joint_fit import in_order
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.fitting.joint import CELL_POTENTIAL, JointResult
from ionsdb.queries.measurements.columns import point_columns, rms_by_label, series_labels

_STRONG_CORRELATION = 0.9
_CORRELATIONS_SHOWN = 5
_POOR_SCATTER = 3.0
_PER_KELVIN = {"": "", "_t": " per K", "_t2": " per K2"}


def joint_answer(fit: JointResult, is_robust: bool) -> Answer:
    """Return a row for each point, and a summary of the fitted values and the residuals."""
    solutions, outcome = fit.solutions, fit.outcome
    labels = series_labels(solutions.points, solutions.origins)
    columns = point_columns(solutions.points, labels)
    columns["fitted"] = in_order(fit.groups, lambda group: group.predicted(fit.theory))
    columns["residual"] = columns["measured"] - columns["fitted"]
    size = in_order(fit.groups, lambda group: group.size)
    columns["deviation"] = -100 * columns["residual"] / np.where(size > 0, size, np.nan)
    in_errors = np.copysign(outcome.normalized_residual, -columns["residual"])
    columns["normalized_deviation"] = in_errors
    columns["ionic_strength"] = solutions.ionic_strength
    if is_robust:
        columns["rejected"] = outcome.rejected
    summary, units = _parameter_summary(fit)
    summary |= _deviation_summary(labels, np.where(outcome.rejected, np.nan, columns["deviation"]))
    units |= {"normalized_deviation": "1", "rms_deviation_by_series": "%"}
    if len(set(columns["unit"])) == 1:
        units |= dict.fromkeys(("measured", "fitted", "residual"), columns["unit"][0])
    warnings = _warnings(fit, summary["undetermined"], columns["fitted"])
    return Answer(columns, summary, warnings=warnings, units=units, chart=_chart(fit))


def _shown_name(name: TermName, fit: JointResult, suffix: str = "") -> str:
    """Return a name without its brackets, where the system has only one such term."""
    if name.name == CELL_POTENTIAL:
        count = sum(other.name == CELL_POTENTIAL for other in fit.names)
    elif name.is_of_phase:
        count = len(fit.unknowns.start.log_ks)
    else:
        count = sum(stem == name.key[0] for stem, _ in fit.unknowns.keys)
    return name.name + suffix if count == 1 else str(TermName(name.name + suffix, name.subject))


def _unit_of(name: TermName) -> str:
    if name.name == CELL_POTENTIAL:
        return "V"
    if name.is_of_phase:
        return OF_PHASES[name.name]
    return PITZER.parameters[name.key[0]] + _PER_KELVIN[name.ending]


def _parameter_summary(fit: JointResult) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the values with their errors and correlations, and the unit of each."""
    summary: dict[str, Any] = {}
    units: dict[str, str] = {}
    for name, value in (fit.values | fit.unknowns.fixed).items():
        entries: dict[str, float | None] = {_shown_name(name, fit): value}
        if name in fit.values:
            entries[_shown_name(name, fit, "_uncertainty")] = fit.errors[name]
        summary |= entries
        units |= dict.fromkeys(entries, _unit_of(name))
    free = [_shown_name(name, fit) for name in fit.names]
    estimate = fit.outcome.estimate
    summary["free"] = free
    summary["undetermined"] = [free[place] for place in estimate.undetermined]
    summary |= dict.fromkeys(("covariance", "correlation"))
    if estimate.covariance is not None and estimate.covariance.all():
        errors = np.sqrt(np.diag(estimate.covariance))
        correlation = estimate.covariance / np.outer(errors, errors)
        summary["covariance"] = estimate.covariance.tolist()
        summary["correlation"] = correlation.tolist()
        summary["strong_correlations"] = _strong_correlations(free, correlation)
    return summary, units


def _strong_correlations(names: list[str], correlation: Array) -> dict[str, float]:
    pairs = sorted(combinations(range(len(names)), 2), key=lambda pair: -abs(correlation[pair]))
    return {
        f"{names[first]} with {names[second]}": float(correlation[first, second])
        for first, second in pairs[:_CORRELATIONS_SHOWN]
        if abs(correlation[first, second]) > _STRONG_CORRELATION
    }


def _deviation_summary(labels: list[str], deviation: Array) -> dict[str, Any]:
    known = np.abs(deviation[np.isfinite(deviation)])
    summary: dict[str, Any] = {"points": len(known)}
    summary["rms_deviation"] = float(np.sqrt(np.mean(known**2))) if known.size else None
    summary["max_deviation"] = float(known.max()) if known.size else None
    summary["rms_deviation_by_series"] = rms_by_label(labels, deviation)
    return summary


def _warnings(fit: JointResult, undetermined: list[str], fitted: Array) -> list[str]:
    warnings = []
    if undetermined:
        warnings.append(
            f"Not determined by the data: {listed(undetermined, 12)}. Hold it with --param, name "
            "fewer terms in --free, or add data."
        )
    elif fit.outcome.estimate.covariance is None:
        warnings.append("There are only as many points as parameters, so no errors follow.")
    if fit.outcome.scatter > _POOR_SCATTER:
        warnings.append(
            f"The points lie {fit.outcome.scatter:.0f} times as far from the fit as their stated "
            "or usual errors allow. Check the units and the solids, or free more terms."
        )
    if count := np.count_nonzero(fit.outcome.rejected):
        warnings.append(f"Left out, as far from the fit: {count} points, marked in `rejected`.")
    if count := np.count_nonzero(np.isnan(fitted) & ~fit.outcome.rejected):
        warnings.append(
            f"At {count} points the fitted model never reaches the measured state, so they have "
            "no deviation. See their `normalized_deviation`."
        )
    return warnings


def _chart(fit: JointResult) -> Chart:
    return {
        "title": f"Residuals of the fit to {listed(dict.fromkeys(fit.solutions.origins), 2)}",
        "x": "ionic_strength",
        "by": "series",
        "panels": [
            {"curves": [], "points": ["deviation"], "coloured": True},
            {
                "curves": [],
                "points": ["normalized_deviation"],
                "label": "deviation / error",
                "coloured": True,
            },
        ],
    }

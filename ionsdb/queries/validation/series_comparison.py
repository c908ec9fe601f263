"""How each set and model does against a measured series of any kind."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ionsdb.arguments import Data
from ionsdb.arrays import Array
from ionsdb.errors import InputError, IonsDBError, NotFoundError, listed
from ionsdb.formats.display.plot import Chart
from ionsdb.formats.tables.table import Layout
from ionsdb.models.activity.bound_kernel import BoundKernel
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.statistics.joint_fit import in_order
from ionsdb.models.statistics.measured_groups import CellPotentials, MeasuredGroup, Theory
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import Purpose, Wishes
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.measurements.columns import point_columns, rms_by_label, series_labels
from ionsdb.queries.measurements.grouping import (
    Solutions,
    groups_of,
    keep_modelled,
    kelvin_of,
    with_solids_named,
)
from ionsdb.queries.measurements.selection import Gathered, PointFilter, gather
from ionsdb.queries.stored.network import Network, network
from ionsdb.queries.stored.saved_fits import over_base
from ionsdb.queries.stored.sets import set_species
from ionsdb.queries.waters.solution import solution
from ionsdb.records import ICE, Measurement
from ionsdb.result import Result
from ionsdb.store import reading

# `solution` computes these, by correlations that no activity model enters.
_BULK_PROPERTIES = ("density", "viscosity", "conductivity")
_BULK_CURVE = "solution"
_UNITS_OF_SCALES = {"molal": "mol/kg", "molar": "mol/L"}


@dataclass(frozen=True)
class Curve:
    """What one set or model predicts for some points. `size` is what a deviation is a share of."""

    label: str
    points: Sequence[Measurement]
    origins: Sequence[str]
    predicted: Array
    size: Array
    in_range: Sequence[bool | None]


def compare_series(
    ctx: Context,
    sources: Sequence[Data],
    wanted: PointFilter,
    layout: Layout,
    choices: Mapping[str, Wishes],
) -> Result:
    """Return a row for each point and each choice, by its label; by default every one that can."""
    evidence = Evidence()
    gathered = gather(ctx, sources, wanted, layout, evidence)
    gathered.note_in(evidence)
    curves = list(_bulk_curves(ctx, gathered, evidence))
    gathered.keep([point.quantity not in _BULK_PROPERTIES for point in gathered.points])
    if gathered.points:
        keep_modelled(gathered, evidence)
        curves += _activity_curves(ctx, gathered, choices, evidence)
    evidence.model = evidence.parameter_set = None  # each curve names its own
    return ctx.result(_answer(curves), evidence)


def _bulk_curves(ctx: Context, gathered: Gathered, evidence: Evidence) -> Iterator[Curve]:
    """Yield what `solution` gives, for each group of points with the same solutes and scale."""
    alike: dict[tuple[Any, ...], list[int]] = {}
    for row, point in enumerate(gathered.points):
        if point.quantity in _BULK_PROPERTIES:
            kind = (point.quantity, point.scale, point.solvent, *point.composition())
            alike.setdefault(kind, []).append(row)
    for (quantity, scale, solvent, *solutes), rows in alike.items():
        if solvent != "water":
            raise InputError(f"The {quantity} is computed only in water, not in {solvent}.")
        points, unit = [gathered.points[row] for row in rows], _UNITS_OF_SCALES[scale]
        amounts = {
            name: [f"{point.composition()[name]!r} {unit}" for point in points] for name in solutes
        }
        result = solution(ctx, amounts, [kelvin_of(point) for point in points], None)
        evidence.cite(*(source["key"] for source in result.sources))
        evidence.reads([result.version["data"]])
        if any((point.pressure or 0) > 2 for point in points):
            evidence.warn(f"The {quantity} is computed at 1 bar, whatever the pressure of a point.")
        table = result.to_frame()
        in_range = table.get(f"in_range[{quantity}]", table["in_range"]).tolist()
        measured = np.array([point.value for point in points])
        origins = [gathered.origins[row] for row in rows]
        yield Curve(_BULK_CURVE, points, origins, np.ravel(result[quantity]), measured, in_range)


def _activity_curves(
    ctx: Context, gathered: Gathered, choices: Mapping[str, Wishes], evidence: Evidence
) -> list[Curve]:
    """Return a curve for each choice, or else for each set and model that has what is needed."""
    if choices:
        return [predict(ctx, gathered, *choice, evidence) for choice in choices.items()]
    curves, causes = [], []
    for label, wishes in _every_choice(ctx).items():
        try:
            curves.append(predict(ctx, gathered, label, wishes, evidence))
        except NotFoundError as error:
            causes.append(str(error))
    if not curves:
        raise NotFoundError(f"No set or model gives these points. {causes[0]}")
    return curves


def _every_choice(ctx: Context) -> dict[str, Wishes]:
    """Return each set of Pitzer's terms, and each other model that is chosen unasked."""
    sets = [name for name in reading.parameter_sets(ctx.store) if set_species(ctx, name, "pitzer")]
    others = [m for m in MODELS.values() if m.mixtures and m.automatic and m is not PITZER]
    choices = {name: Wishes(PITZER.name, name) for name in sets}
    return choices | {model.name: Wishes(model.name) for model in others}


def predict(
    ctx: Context, gathered: Gathered, label: str, wishes: Wishes, evidence: Evidence
) -> Curve:
    """Return what the set or model that `wishes` names gives for each point."""
    net = _constants_of(ctx, gathered, wishes)
    solutions = Solutions.of(ctx, gathered, net)
    description = describe(ctx, solutions.mixture, replace(wishes, purpose=Purpose.FIXED_TERMS))
    bound = description.binding.bound
    if description.binding.assumed_complexes:
        complexes = listed(description.binding.assumed_complexes)
        raise NotFoundError(
            f"{label} needs the species {complexes}, and the ions are taken as free."
        )
    solutions = with_solids_named(solutions, net, Theory(bound.kernel))
    log_ks = _log_ks_of(solutions, label)
    groups = groups_of(ctx, solutions, None, evidence)  # every curve has the same reference
    theory = _with_best_cell_potentials(Theory(bound.kernel, log_ks), groups)
    evidence.include(replace(description.evidence, warnings={}))
    solutions.cite_constants(evidence)
    return Curve(
        label,
        solutions.points,
        solutions.origins,
        in_order(groups, lambda group: group.predicted(theory)),
        in_order(groups, lambda group: group.size),
        _validity(bound, net, solutions).in_range().tolist(),
    )


def _validity(bound: BoundKernel, net: Network, solutions: Solutions) -> Validity:
    """Return the findings about the terms, and about a log K that is carried too far."""
    validity = bound.check_limits(solutions.molality, solutions.temperature)
    for text, phase in solutions.phases.items():
        if phase.stored:
            is_of_phase = np.array([point.phase == text for point in solutions.points])
            for _, beyond in net.phase_formation(phase.name).overreach(solutions.temperature):
                validity.mark_outside(beyond & is_of_phase)
    return validity


def _constants_of(ctx: Context, gathered: Gathered, wishes: Wishes) -> Network:
    """Return the constants that go with a choice: those of its own set, as it serves mixtures."""
    if wishes.model not in (None, PITZER.name):
        return Network("", [])
    solutions = Solutions(
        [replace(point, phase=None) for point in gathered.points], [], gathered.salts, {}
    )
    name = wishes.parameter_set
    with suppress(IonsDBError):
        description = describe(ctx, solutions.mixture, replace(wishes, purpose=Purpose.FIXED_TERMS))
        name = description.evidence.parameter_set
    return network(ctx, over_base(ctx, name)) if name else Network("", [])


def _log_ks_of(solutions: Solutions, label: str) -> dict[str, list[float]]:
    """Return each phase's log K, which is NaN where the set has none."""
    log_ks = {phase.name: phase.analytic or [np.nan] * 6 for phase in solutions.phases.values()}
    unknown = {text for text, p in solutions.phases.items() if not p.analytic and p.name != ICE}
    if all(point.phase in unknown for point in solutions.points):
        raise NotFoundError(f"{label} has no log K of {listed(sorted(unknown))}.")
    return log_ks


def _with_best_cell_potentials(theory: Theory, groups: Sequence[MeasuredGroup]) -> Theory:
    """Return the theory with the E0 of each cell that leaves its points no mean residual."""
    potentials: dict[str, float] = {}
    for group in groups:
        if isinstance(group, CellPotentials):
            gap, cells = group.gap(theory, group.value), np.array(group.cells)
            potentials |= {cell: -float(gap[cells == cell].mean()) for cell in set(group.cells)}
    return replace(theory, cell_potentials=potentials)


def _answer(curves: list[Curve]) -> Answer:
    points = [point for curve in curves for point in curve.points]
    origins = [origin for curve in curves for origin in curve.origins]
    labels = [curve.label for curve in curves for _ in curve.points]
    columns: dict[str, Any] = {"curve": labels}
    columns |= point_columns(points, series_labels(points, origins))
    columns["predicted"] = np.concatenate([curve.predicted for curve in curves])
    size = np.concatenate([curve.size for curve in curves])
    excess = columns["predicted"] - columns["measured"]
    deviation = columns["deviation"] = 100 * excess / np.where(size > 0, size, np.nan)
    columns["in_range"] = [flag for curve in curves for flag in curve.in_range]
    known = {
        label: deviation[(np.array(labels) == label) & np.isfinite(deviation)]
        for label in dict.fromkeys(labels)
    }
    summary = {
        "rms_deviation": rms_by_label(labels, deviation),
        "median_deviation": {
            k: float(np.median(abs(v))) if v.size else None for k, v in known.items()
        },
        "points": {label: len(values) for label, values in known.items()},
    }
    units = {"median_deviation": "%"}
    if len(set(columns["unit"])) == 1:
        units |= dict.fromkeys(("measured", "predicted"), columns["unit"][0])
    warnings = []
    if lacking := [label for label in known if len(known[label]) < labels.count(label)]:
        warnings.append(
            f"Some points have no value by {listed(lacking)}: the set lacks their solid, or never "
            "reaches their state. `points` counts the others."
        )
    return Answer(columns, summary, warnings=warnings, units=units, chart=_chart(columns))


def _chart(columns: Mapping[str, Any]) -> Chart:
    """Plot the deviations against the amount of the first solute."""
    amounts = [name for name in columns if name.startswith(("molality[", "molarity["))]
    return {
        "title": f"Deviations from {listed(dict.fromkeys(columns['series']), 3)}",
        "x": amounts[0] if amounts else "temperature",
        "by": "curve",
        "panels": [{"curves": [], "points": ["deviation"], "coloured": True}],
    }

"""Models, sets or salts side by side, against measurements or against one model."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Data
from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import NotFoundError, UsageError, one_of
from ionsdb.formats.display.plot import Chart, Panel
from ionsdb.formats.tables.table import Layout
from ionsdb.models.activity.bound_kernel import BoundKernel, salt_columns
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.inputs import checked_temperature, not_negative, positive
from ionsdb.models.statistics import agreement
from ionsdb.models.validity import Finding
from ionsdb.queries.amounts.conversion import of_one_salt
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.observations import load_points
from ionsdb.queries.names import lookup
from ionsdb.queries.stored.points import CURVE_QUANTITIES, Points
from ionsdb.result import Result

_USUAL_MOLALITIES = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_MOST_CONDITIONS = 20
_MEASUREMENTS = "measurements"
_SEARCH = np.geomspace(1e-7, 1, 20_000)  # fractions of the highest molality
Choices = list[tuple[str, Wishes]]  # each curve that is asked for, with its label


@dataclass(frozen=True)
class _Settings:
    """What some curves share. `tolerance` is in percent, and `label` ends each curve's name."""

    quantity: str
    temperature: float
    solvent: str
    tolerance: float
    label: str


@dataclass(frozen=True)
class _Comparison:
    """The curves of one salt, and the measurements or the model that they are held against."""

    salt: Salt
    curves: dict[str, BoundKernel]
    reference: Points | BoundKernel
    molality: Array | None
    settings: _Settings


@dataclass(frozen=True)
class _Target:
    """Reference values for the rows, and for the search for where a curve leaves the tolerance."""

    name: str
    molality: Array
    value: Array
    search_molality: Array
    search_value: Array
    findings: list[Finding]


def compare(
    ctx: Context,
    salts: str | Sequence[str],
    molality: ArrayLike | None = None,
    *,
    models: Sequence[str] | None = None,
    parameter_sets: Sequence[str] | None = None,
    parameters: Mapping[str, float] | None = None,
    quantity: str = "gamma",
    against: str | None = None,
    data: "Data | None" = None,
    tolerance: float = 1.0,
    temperature: ArrayLike = T_REFERENCE,
    solvent: str | Sequence[str] = "water",
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    rows: tuple[int, int] | None = None,
) -> Result:
    """Return curves of several models or sets for one salt, or of several salts under one model."""
    names = _as_list(salts)
    quantity, tolerance = (
        one_of("quantity", quantity, CURVE_QUANTITIES),
        positive(tolerance, "tolerance"),
    )
    conditions = _conditions(quantity, tolerance, temperature, solvent)
    if not names or (against and data is not None):
        raise UsageError("Name at least one salt, and either --against or --data, not both.")
    choices = named_choices(models, parameter_sets, parameters)
    layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
    evidence = Evidence()
    comparisons = []
    for settings, text in product(conditions, names):
        finder = _Finder(ctx, settings, evidence)
        in_water = settings.solvent == "water"
        name, m = of_one_salt(
            ctx, text, molality, "molal", settings.temperature, evidence, in_water
        )
        rows_at = None if m is None else not_negative(m, "molality").ravel()
        salt = lookup.salt(ctx, name, evidence)
        curves = finder.curves(salt, choices, len(names), len(conditions))
        measured = None if against else finder.measurements(name, data, layout)
        reference = measured or finder.bind(salt, Wishes(against))
        comparisons.append(_Comparison(salt, curves, reference, rows_at, settings))
    _name_models_and_sets(comparisons, evidence)
    return ctx.cached("compare", ", ".join(names), evidence, lambda: _answer(comparisons))


def _conditions(
    quantity: str, tolerance: float, temperature: ArrayLike, solvent: str | Sequence[str]
) -> list[_Settings]:
    """Return the settings for each solvent at each temperature, labelled by what varies."""
    temperatures = list(dict.fromkeys(np.ravel(checked_temperature(temperature)).tolist()))
    solvents = _as_list(solvent)
    if not 0 < len(temperatures) * len(solvents) <= _MOST_CONDITIONS:
        raise UsageError(f"Compare 1 to {_MOST_CONDITIONS} temperatures and solvents at a time.")
    conditions = []
    for name, kelvin in product(solvents, temperatures):
        label = f" in {name}" if len(solvents) > 1 else ""
        label += describe_temperature(kelvin) if len(temperatures) > 1 else ""
        conditions.append(_Settings(quantity, kelvin, name, tolerance, label))
    return conditions


def _as_list(given: str | Sequence[str] | None) -> list[str]:
    """Return one name or several as a list without repeats."""
    if isinstance(given, str):
        return [given]
    return list(dict.fromkeys(given or ()))


def named_choices(
    models: Sequence[str] | None,
    parameter_sets: Sequence[str] | None,
    parameters: Mapping[str, float] | None,
) -> Choices:
    """Return what each curve that the user named asks for, with its label."""
    choices: Choices = [(name, Wishes(model=name)) for name in _as_list(models)]
    choices += [(name, Wishes(parameter_set=name)) for name in _as_list(parameter_sets)]
    if parameters:
        choices.append(("own", Wishes(parameters=parameters)))
    return choices


@dataclass(frozen=True)
class _Finder:
    """Looks up curves and measurements, and notes them in the evidence."""

    ctx: Context
    settings: _Settings
    evidence: Evidence

    def bind(self, salt: Salt, wishes: Wishes) -> BoundKernel:
        """Return the model of the salt under these settings."""
        system = OneSalt(salt, self.settings.temperature, self.settings.solvent)
        description = describe(self.ctx, system, wishes)
        self.evidence.include(description.evidence)
        return description.binding.bound

    def curves(
        self, salt: Salt, choices: Choices, salts: int, conditions: int
    ) -> dict[str, BoundKernel]:
        """Return the model of each curve, by its label.

        Without choices, a lone salt gets every model, and each of several salts its best one.
        """
        if choices:
            prefix = "" if salts == 1 else f"{salt} "
            return {prefix + label: self.bind(salt, wishes) for label, wishes in choices}
        if salts * conditions > 1:
            return {salt.name: self.bind(salt, Wishes())}
        curves = {}
        for model in MODELS.values():
            if not model.reads:
                with suppress(NotFoundError):
                    curves[model.name] = self.bind(salt, Wishes(model.name))
        return curves

    def measurements(self, salt: str, data: "Data | None", layout: Layout) -> Points | None:
        """Return the user's points, or else the longest stored series, or else None."""

        def load(source: "Data", evidence: Evidence) -> Points:
            return load_points(
                self.ctx,
                source,
                (self.settings.quantity,),
                evidence,
                salt=salt,
                solvent=self.settings.solvent,
                temperature=self.settings.temperature,
                layout=layout,
            )

        if data is None:
            try:
                stored = load(salt, Evidence()).points
            except NotFoundError:
                return None
            # The user's own series counts before a bundled one.
            sizes = Counter((point.import_id is not None, point.series) for point in stored)
            data = max(sizes, key=lambda series: (series[0], sizes[series]))[1]
        points = load(data, self.evidence)
        points.require_scale("molal")
        return points


def _name_models_and_sets(comparisons: list[_Comparison], evidence: Evidence) -> None:
    curves = [curve for comparison in comparisons for curve in comparison.curves.values()]
    models = [curve.model.name for curve in curves]
    sets = [curve.parameter_set for curve in curves if curve.parameter_set]
    evidence.model = ", ".join(dict.fromkeys(models))
    evidence.parameter_set = ", ".join(dict.fromkeys(sets)) or None


def _measured_target(points: Points, asked: Array | None) -> _Target:
    """Return a row for each molality asked for, and for each measurement up to the highest."""
    molality = points.concentration
    value = points.value
    if asked is not None:
        shown = molality <= asked.max()
        unmeasured = np.setdiff1d(asked, molality)
        molality = np.concatenate([molality[shown], unmeasured])
        value = np.concatenate([value[shown], np.full(len(unmeasured), np.nan)])
    order = np.argsort(molality, kind="stable")
    return _Target(
        _MEASUREMENTS, molality[order], value[order], points.concentration, points.value, []
    )


def _model_target(reference: BoundKernel, asked: Array | None, settings: _Settings) -> _Target:
    molality = np.array(_USUAL_MOLALITIES) if asked is None else asked
    search_molality = (molality.max() or 1.0) * _SEARCH
    at_rows, validity = salt_columns(reference, molality, settings.temperature)
    at_search, _ = salt_columns(reference, search_molality, settings.temperature)
    return _Target(
        reference.model.name,
        molality,
        at_rows[settings.quantity],
        search_molality,
        at_search[settings.quantity],
        validity.findings,
    )


def _answer(comparisons: list[_Comparison]) -> Answer:
    settings = comparisons[0].settings
    summary = {"against": {}, "tolerance": settings.tolerance, "valid_to": {}, "rms_deviation": {}}
    answer = Answer({}, summary, units={"reference": "1"})
    marks = []
    for comparison in comparisons:
        settings = comparison.settings
        if isinstance(comparison.reference, Points):
            target = _measured_target(comparison.reference, comparison.molality)
            if not np.isnan(target.value).all():
                label = f"{comparison.salt}{settings.label} measured"
                marks.append((label, target.molality.tolist(), target.value.tolist()))
        else:
            target = _model_target(comparison.reference, comparison.molality, settings)
        answer.findings += target.findings
        answer.summary["against"][comparison.salt.name + settings.label] = target.name
        for label, curve in comparison.curves.items():
            _add_curve(answer, label + settings.label, curve, target, settings)
    panels: list[Panel] = [{"curves": [settings.quantity], "marks": marks}]
    if any(answer.summary["rms_deviation"].values()):
        panels.append({"curves": ["deviation"]})
    title = ", ".join(dict.fromkeys(comparison.salt.name for comparison in comparisons))
    if len({comparison.settings.temperature for comparison in comparisons}) == 1:
        title += describe_temperature(settings.temperature)
    answer.chart = Chart(title=title, x="molality", by="curve", panels=panels)
    return answer


def _add_curve(
    answer: Answer, label: str, curve: BoundKernel, target: _Target, settings: _Settings
) -> None:
    quantity = settings.quantity
    at_rows, validity = salt_columns(curve, target.molality, settings.temperature)
    answer.findings += validity.findings
    with np.errstate(all="ignore"):
        at_search, _ = salt_columns(curve, target.search_molality, settings.temperature)
    deviation = agreement.percent_deviation(at_rows[quantity], target.value)
    gaps = agreement.percent_deviation(at_search[quantity], target.search_value)
    if target.name != _MEASUREMENTS and not gaps.any():
        deviation = np.full(len(deviation), np.nan)  # the reference says nothing about itself
    else:
        answer.summary["rms_deviation"][label] = agreement.root_mean_square(deviation)
        limit = agreement.valid_to(target.search_molality, gaps, settings.tolerance)
        answer.summary["valid_to"][label] = limit
    columns = {
        "curve": [label] * len(target.molality),
        "molality": target.molality,
        quantity: at_rows[quantity],
        "reference": target.value,
        "deviation": deviation,
        "in_range": at_rows["in_range"],
    }
    for name, column in columns.items():
        answer.columns.setdefault(name, []).extend(np.asarray(column).tolist())

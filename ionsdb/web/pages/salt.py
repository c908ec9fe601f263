"""The list of salts, and the page of one: its curves, parameters, solubility and solutions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flask import Blueprint, Response, redirect, render_template, request, url_for
from werkzeug import Response as Redirect

from ionsdb.chem.constants import T_TOLERANCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import InputError, NotFoundError, UsageError
from ionsdb.formats import typed
from ionsdb.formats.display.brief import author_and_year
from ionsdb.formats.display.plot import Chart, Panel, draw
from ionsdb.models.activity.registry import MODELS
from ionsdb.result import Result
from ionsdb.web import plots
from ionsdb.web.calculators import CALCULATORS, MODEL, TEMPERATURE
from ionsdb.web.calls import MethodCall
from ionsdb.web.forms import Field, Form, of_option
from ionsdb.web.pages.calculator import ways_to_repeat
from ionsdb.web.pages.ion import grouped
from ionsdb.web.pages.search import not_found
from ionsdb.web.site import Attempt, Row, rows_of, site

pages = Blueprint("salt", __name__)
_ROUND_MOLALITIES = (0.001, 0.01, 0.1, 0.2, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 15, 20)
_SOLUTION_MOLALITIES = (0.01, 0.1, 0.5, 1.0, 2.0, 4.0, 6.0)
_SOLUBILITY_KELVINS = (273.15, 298.15, 323.15, 348.15, 373.15)
_UNMEASURED_TOP = 1.0  # mol/kg
_HIGHEST_TOP = 100
_STEEP = 4  # a gamma that rises past this would flatten the dilute end of a linear axis
# Dense where the curve bends most. Zero is left out: gamma jumps there if the ions hydrolyse.
_CURVE = np.linspace(0.002, 1, 121) ** 2
_MEASUREMENTS = """
    SELECT series, quantity, concentration, value, uncertainty, temperature, source
    FROM measurements_rated WHERE electrolyte = ? AND solvent = 'water' AND scale = 'molal'
    AND quantity IN ('gamma', 'osmotic_coefficient') AND status NOT IN ('superseded', 'suspect')
    AND NOT EXISTS (SELECT 1 FROM json_each(others) other WHERE other.value > 0)
    AND coalesce(pressure, 1) < 6"""
_EVALUATED_TO = "SELECT max(m_max) AS top FROM evaluations WHERE electrolyte = ?"
_PITZER_SETS = """
    SELECT * FROM pitzer_parameters WHERE cation = ? AND anion = ? AND solvent = 'water'"""


def _highest_molality(text: str) -> float:
    top: float = of_option(typed.number)(text)
    if not 0 < top <= _HIGHEST_TOP:
        raise UsageError(f"Give a molality above 0 and up to {_HIGHEST_TOP}.")
    return top


_FIELDS = (
    replace(TEMPERATURE, hint=""),
    Field("to", "Up to (mol/kg)", parse=_highest_molality),
    MODEL,
    Field("axis", "Axis", choices=plots.AXES, default="sqrt"),
)


@dataclass(frozen=True)
class SaltQuery:
    """A salt, and what the form above its curves asks.

    `rivals` are the further models to draw, and `top` is the highest molality.
    """

    name: str
    form: Form
    rivals: list[str]
    measurements: list[Row]
    top: float

    @property
    def kelvin(self) -> float:
        return float(self.form.values["T"])

    def activity(self, molality: list[float], model: str | None) -> Attempt:
        return site().attempt(MethodCall("activity", self.name, molality, self.kelvin, model))

    def points(self) -> list[Row]:
        """Return the measurements that belong on the curves."""
        return [
            point
            for point in self.measurements
            if abs(point["temperature"] - self.kelvin) <= T_TOLERANCE
            and point["concentration"] <= self.top
        ]


def _read_query(salt: Salt) -> SaltQuery:
    name = site().names.name_of(salt)
    form = Form(_FIELDS, request.args)
    measurements = site().select(_MEASUREMENTS, name)
    top = (
        form.values.get("to")
        or site().select(_EVALUATED_TO, name)[0]["top"]
        or max((point["concentration"] for point in measurements), default=0)
        or _unmeasured_top(name)
    )
    rivals = [model for model in MODELS if model in request.args.getlist("with")]
    return SaltQuery(name, form, rivals, measurements, top)


def _unmeasured_top(name: str) -> float:
    """Return the molality at which a curve without data ends: 1, or saturation at 25 C."""
    result = site().attempt(MethodCall("solubility", name)).result
    if result is None or not result["solubility"][0] > 0:
        return _UNMEASURED_TOP
    return min(float(f"{result['solubility'][0]:.3g}"), _UNMEASURED_TOP)


def _solubility(solid: str, kelvin: float) -> Attempt:
    """Return the solubility from 0 to 100 C, or else only at the temperature of the page."""
    kelvins = sorted({*_SOLUBILITY_KELVINS, round(kelvin, 6)})
    curve = site().attempt(MethodCall("solubility", solid, temperature=kelvins))
    if curve.error:
        return site().attempt(MethodCall("solubility", solid, temperature=kelvin))
    return curve


@pages.get("/salts")
def listing() -> str:
    index = site().index
    by_cation = defaultdict(list)
    for name, (cation, _) in sorted(site().names.electrolytes.items()):
        by_cation[index.species[cation]].append(index.salts[name])
    groups = sorted(
        by_cation.items(), key=lambda item: (not item[0].description, item[0].description)
    )
    return render_template("salts.html", groups=groups)


@pages.get("/salt/<path:name>")
def page(name: str) -> Redirect | tuple[str, int]:
    readings: list[str] = []
    try:
        salt = site().index.salt_named(name, readings.append)
    except (NotFoundError, InputError) as error:
        if site().index.is_mineral(name):
            return redirect(url_for("ion.page", name=name))
        return not_found(name, str(error))
    query = _read_query(salt)
    answers = {} if query.form.errors else _activities(query) | _properties(query, salt)
    html = render_template(
        "salt.html",
        salt=salt,
        words=site().index.salt_entry(salt).description,
        question=query,
        readings=readings,
        models=[name for name, model in MODELS.items() if not model.reads],
        known_sources=site().index.sources,
        sources=_sources(answers),
        **answers,
    )
    return html, 400 if query.form.errors else 200


def _activities(query: SaltQuery) -> dict[str, Any]:
    """Return the template's values for the activity coefficients.

    The table is the answer of the activity form, so that its command and file are the same.
    """
    molalities = [float(m) for m in (*_ROUND_MOLALITIES, query.top) if m <= query.top]
    molalities = list(dict.fromkeys(molalities))
    calculator = CALCULATORS["activity"]
    given = {"salt": query.name, "m": ",".join(f"{m:g}" for m in molalities)}
    form = Form(calculator.fields, query.form.changed | given)
    activity = site().attempt(calculator.call(form))
    if activity.error and "model" in query.form.changed:
        query.form.errors["model"] = activity.error
    elif activity.error and "T" in query.form.changed:
        query.form.errors["T"] = activity.error
    rivals = {model: query.activity(molalities, model) for model in query.rivals}
    return {
        "activity": activity,
        "repeat": ways_to_repeat(calculator, form),
        "rivals": rivals,
        "rival_warnings": list(_warnings(rivals)),
        "points": query.points(),
    }


def _warnings(rivals: dict[str, Attempt]) -> Iterator[str]:
    for model, rival in rivals.items():
        if rival.result is None:
            yield f"{model} is not drawn. {rival.error}"
        else:
            yield from rival.result.warnings


def _properties(query: SaltQuery, salt: Salt) -> dict[str, Any]:
    name, kelvin = query.name, query.kelvin
    molalities = [m for m in _SOLUTION_MOLALITIES if m <= query.top] or [query.top]
    return {
        "solubility": _solubility(name, kelvin),
        "solution": site().attempt(MethodCall("solution", {name: molalities}, kelvin)),
        "pitzer_sets": site().select(_PITZER_SETS, salt.cation.name, salt.anion.name),
        "groups": _stored_values(name) if name in site().index.salts else {},
    }


def _sources(answers: dict[str, Any]) -> list[Row]:
    parts = [*answers.values(), *answers.get("rivals", {}).values()]
    results = [part.result for part in parts if isinstance(part, Attempt) and part.result]
    measured = [site().index.sources[point["source"]] for point in answers.get("points", ())]
    return [*measured, *(source for result in results for source in result.sources)]


def _stored_values(name: str) -> dict[str, Any]:
    """Return a salt's stored values. The page shows derived ones at its own temperature."""
    rows = [row for row in rows_of(site().db.ion(name, all=True)) if row["id"] is not None]
    return grouped(rows, site().db.ion(name)) if rows else {}


@pages.get("/plot/<any(gamma, osmotic_coefficient):quantity>/<path:name>")
def plot(quantity: str, name: str) -> Response:
    query = _read_query(site().names.salt(name))
    if query.form.errors:
        raise UsageError(" ".join(query.form.errors.values()))
    molality = (query.top * _CURVE).tolist()
    main = query.activity(molality, query.form.values.get("model"))
    if main.result is None:
        raise UsageError(main.error)
    rivals = (query.activity(molality, model).result for model in query.rivals)
    others = [r for r in rivals if r is not None and r.model != main.result.model]
    panel = Panel(curves=[quantity], marks=_marks(query.points(), quantity))
    panel["ratios"] = bool(quantity == "gamma" and np.nanmax(main.result[quantity]) > _STEEP)
    chart = Chart(title="", x="molality", by="curve", panels=[panel])
    columns = _stacked([main.result, *others], quantity)
    units, axis = main.result.units, query.form.values["axis"]
    return plots.svg(lambda: draw(chart, columns, units, None, axis), is_narrow=True)


def _stacked(results: list[Result], quantity: str) -> dict[str, Any]:
    """Return the results as one set of columns, with a curve for each model.

    Only the first has an error band, since several would hide one another.
    """
    columns: dict[str, Any] = {
        name: np.concatenate([result[name] for result in results])
        for name in ("molality", quantity, "in_range")
    }
    columns["curve"] = [result.model for result in results for _ in range(len(result))]
    if (name := f"{quantity}_uncertainty") in results[0]:
        columns[name] = np.full(len(columns["curve"]), np.nan)
        columns[name][: len(results[0])] = results[0][name]
    return columns


def _marks(points: list[Row], quantity: str) -> list[tuple[str, list[float], list[float]]]:
    by_source = defaultdict(list)
    for point in points:
        if point["quantity"] == quantity:
            by_source[point["source"]].append(point)
    return [
        (
            author_and_year(site().index.sources[source]),
            [point["concentration"] for point in some],
            [point["value"] for point in some],
        )
        for source, some in sorted(by_source.items(), key=lambda item: -len(item[1]))
    ]

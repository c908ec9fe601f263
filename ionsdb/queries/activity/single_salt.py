"""Activity and osmotic coefficients of one salt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import UsageError
from ionsdb.formats.display.plot import Chart, Panel
from ionsdb.models.activity.model import Model
from ionsdb.models.inputs import barely_varies, broadcast, checked_temperature, not_negative
from ionsdb.queries.amounts.conversion import of_one_salt
from ionsdb.queries.amounts.densities import Converted, find_densities
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.description import ActivityDescription, Part
from ionsdb.queries.choice.system import OneSalt, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature, note_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.stored.solubilities import warn_above_saturation
from ionsdb.result import Result

_FIRST = (
    "ionic_strength",
    "gamma",
    "gamma_uncertainty",
    "osmotic_coefficient",
    "osmotic_coefficient_uncertainty",
    "water_activity",
    "in_range",
    "basis",
)


@dataclass(frozen=True)
class _Points:
    """The concentrations and temperatures that are asked for. A plot runs along `axis`."""

    scale: str
    amount: Array
    temperature: Real
    shape: tuple[int, ...]
    axis: str


def activity(
    ctx: Context,
    salt: str,
    molality: ArrayLike | None = None,
    temperature: ArrayLike = T_REFERENCE,
    model: str | None = None,
    *,
    molarity: ArrayLike | None = None,
    parameter_set: str | None = None,
    solvent: str = "water",
    permittivity: float | None = None,
    density: float | None = None,
    parameters: Mapping[str, float] | None = None,
) -> Result:
    """Return the activity and osmotic coefficients of one salt, with their error bars."""
    evidence = Evidence()
    kelvin = checked_temperature(temperature)
    in_water = solvent == "water" and permittivity is None and density is None
    if molarity is None:
        salt, molality = of_one_salt(ctx, salt, molality, "molal", kelvin, evidence, in_water)
    else:
        salt, molarity = of_one_salt(ctx, salt, molarity, "molar", kelvin, evidence, in_water)
    points = _points(molality, molarity, temperature)
    electrolyte = lookup.salt(ctx, salt, evidence)
    system = OneSalt(electrolyte, points.temperature, solvent, permittivity, density)
    description = describe(ctx, system, Wishes(model, parameter_set, parameters=parameters))
    evidence.include_and_name(description.evidence)
    converted = None
    if points.scale == "molarity":
        if not description.binding.bound.solvent.is_water:
            raise UsageError(
                "Densities are stored only for solutions in water. Give mol/kg.", about="amount"
            )
        densities = find_densities(ctx, [electrolyte], evidence)
        converted = densities.convert(points.amount[None], "molar", points.temperature)
    if in_water:
        molal = converted.molality[0] if converted else points.amount
        warn_above_saturation(ctx, electrolyte, molal, points.temperature, evidence)
    return ctx.cached(
        "activity",
        electrolyte.name,
        evidence,
        lambda: _answer(electrolyte, description, points, converted),
    )


def _points(
    molality: ArrayLike | None, molarity: ArrayLike | None, temperature: ArrayLike
) -> _Points:
    """Check the concentrations and temperatures, and broadcast them to one list of points."""
    if (molality is None) == (molarity is None):
        raise UsageError("Give either the molality (-m, mol/kg) or the molarity (-c, mol/L).")
    scale = "molality" if molarity is None else "molarity"
    given = not_negative(molality if molarity is None else molarity, scale)
    shape, (amount,), kelvin = broadcast([given], checked_temperature(temperature))
    axis = "temperature" if np.ndim(kelvin) and (given.size == 1 or barely_varies(given)) else scale
    return _Points(scale, amount, kelvin, shape, axis)


def _answer(
    salt: Salt, description: ActivityDescription, points: _Points, converted: Converted | None
) -> Answer:
    """Compute the table. `converted` has the molalities, where molarities were given."""
    leading = {points.scale: points.amount.copy()}
    if converted:
        leading["molality"] = converted.molality[0]
    columns, validity = description.salt_columns(leading["molality"])
    if converted:
        columns["density"] = converted.density
        validity.include(converted.validity)
        columns["in_range"] = validity.in_range()
    summary: dict[str, Any] = {"electrolyte": salt.name}
    if description.binding.bound.model.single_ion:
        summary["ion_scale"] = "unscaled"
    note_temperature(points.temperature, leading, summary)
    leading |= {name: columns[name] for name in _FIRST if name in columns}
    summary |= _parameter_summary(description.parts)
    chart = _chart(salt, description.binding.bound.model, points)
    return Answer(leading | columns, summary, validity.findings, chart=chart, shape=points.shape)


def _parameter_summary(parts: Sequence[Part]) -> dict[str, float | None]:
    """Return the parameters that the model shows, with None for one that differs between points."""
    first, *others = (
        part.binding.bound.model.summary(
            {name: term.value for (name, _), term in part.binding.terms.items()}
        )
        for part in parts
    )
    return {
        name: value if all(other.get(name) == value for other in others) else None
        for name, value in first.items()
    }


def _chart(salt: Salt, model: Model, points: _Points) -> Chart:
    gammas = ["gamma"]
    if model.about_single_ions:
        gammas += [f"gamma[{ion}]" for ion in salt.ions]
    panels: list[Panel] = [
        {"curves": gammas, "label": "activity coefficient"},
        {"curves": ["osmotic_coefficient"]},
    ]
    title = f"{salt}{describe_temperature(points.temperature)}, {model.name}"
    chart: Chart = {"title": title, "x": points.axis, "panels": panels}
    is_grid = len(points.shape) > 1 and np.ndim(points.temperature) > 0
    if is_grid and points.axis != "temperature":
        chart["by"] = "temperature"
    return chart

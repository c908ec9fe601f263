"""Mutual diffusion coefficients of a salt in water."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import NotFoundError
from ionsdb.formats.display.plot import Chart
from ionsdb.models.inputs import not_negative, positive
from ionsdb.models.ions import closest_approach
from ionsdb.models.ions.diffusion import MAX_MOLARITY, Diffusion
from ionsdb.models.validity import Validity
from ionsdb.queries.amounts.conversion import of_one_salt
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import check_own
from ionsdb.queries.measurements import transport
from ionsdb.queries.names import lookup
from ionsdb.queries.stored.sets import find_sets, stored_rows
from ionsdb.records import Measurement
from ionsdb.result import Result
from ionsdb.store import reading


@dataclass(frozen=True)
class _Size:
    """The distance of closest approach (angstrom), and the molarity up to which it holds."""

    a: float
    max_molarity: float = MAX_MOLARITY


def diffusion(
    ctx: Context,
    salt: str,
    molarity: ArrayLike,
    *,
    parameter_set: str | None = None,
    parameters: Mapping[str, float] | None = None,
) -> Result:
    """Return the mutual diffusion coefficient in water at 25 C, by Onsager and Fuoss."""
    user_parameters = check_own(parameters, ("a", *transport.CONDUCTIVITIES))
    evidence = Evidence(model="onsager-fuoss", equations=[transport.EQUATION])
    salt, molarity = of_one_salt(ctx, salt, molarity, "molar", T_REFERENCE, evidence)
    amount = not_negative(molarity, "molarity").ravel()
    electrolyte = lookup.salt(ctx, salt, evidence)
    model = transport.model_for(ctx, electrolyte, user_parameters, evidence)
    if "a" in user_parameters:
        size = _Size(positive(user_parameters["a"], "size a"))
        evidence.given("a", size.a, "angstrom")
    elif parameter_set:
        size = _size_from_set(ctx, electrolyte, parameter_set, evidence)
    else:
        size = _default_size(ctx, electrolyte, evidence)
    measured = _measured(ctx, electrolyte, amount.max())
    evidence.depends_on(measured)
    return ctx.cached(
        "diffusion", electrolyte.name, evidence, lambda: _answer(model, amount, size, measured)
    )


def _size_from_set(ctx: Context, salt: Salt, parameter_set: str, evidence: Evidence) -> _Size:
    evidence.parameter_set = find_sets(ctx, parameter_set)[0].name
    for row in stored_rows(ctx, transport.MODEL, salt.ions):
        if row.set_name == evidence.parameter_set:
            evidence.use(row, row.label(), row.value, "angstrom")
            return _Size(row.value, min(row.m_max or MAX_MOLARITY, MAX_MOLARITY))
    raise NotFoundError(f"The set {parameter_set} has no diffusion size for {salt}.")


def _default_size(ctx: Context, salt: Salt, evidence: Evidence) -> _Size:
    """Return a published distance of closest approach, or else the mean of Kielland's sizes."""
    approaches = transport.stored_approaches(ctx, salt)
    # ionsdb's own distances hold only beside Hückel's b, which this model lacks.
    published = [value for value in approaches if value.source != transport.OWN_SOURCE]
    by_method = {value.variant: value for value in published if value.value}
    for method in (None, "diffusion_fit", "activity_fit"):
        if method in by_method:
            return _Size(ctx.take(by_method[method], evidence))
    diameters = [
        ctx.number("size_kielland", ion.name, evidence, option="--param a=") for ion in salt.ions
    ]
    evidence.warn(f"No fitted size is stored for {salt}, so a is the mean of Kielland's sizes.")
    return _Size(closest_approach.from_diameters(diameters))


def _measured(ctx: Context, salt: Salt, up_to: float) -> list[tuple[float, float]]:
    """Return the stored molarities and coefficients, for the chart."""
    points = reading.live(
        ctx.store,
        Measurement,
        electrolyte=ctx.names.name_of(salt),
        quantity="diffusion_coefficient",
        scale="molar",
        solvent="water",
    )
    return [
        (point.concentration, point.value)
        for point in points
        if point.is_of_one_salt and reading.at_temperature(point) and point.concentration <= up_to
    ]


def _answer(
    model: Diffusion, molarity: Array, size: _Size, measured: list[tuple[float, float]]
) -> Answer:
    with np.errstate(all="ignore"):
        terms = model.terms(molarity, size.a)
    validity = Validity(len(molarity))
    validity.mark_outside(
        molarity > size.max_molarity,
        f"Outside the range of Onsager-Fuoss: 0 to {size.max_molarity:g} mol/L.",
    )
    columns = {"molarity": molarity.copy(), **terms, "in_range": validity.in_range()}
    summary = {"electrolyte": model.salt.name, "a": size.a}
    return Answer(columns, summary, validity.findings, chart=_chart(model.salt, measured))


def _chart(salt: Salt, measured: list[tuple[float, float]]) -> Chart:
    marks = []
    if measured:
        molarities, coefficients = zip(*measured, strict=True)
        marks.append(("measured", list(molarities), list(coefficients)))
    return {
        "title": f"{salt} at 25 °C",
        "x": "molarity",
        "panels": [{"curves": ["diffusion_coefficient", "nernst_hartley"], "marks": marks}],
    }

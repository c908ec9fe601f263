"""Activity coefficients in a mixture of ions, or in seawater, where nothing reacts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species
from ionsdb.errors import UsageError
from ionsdb.models.inputs import broadcast, checked_temperature, finite
from ionsdb.queries.activity.mixture_report import chart_for, imbalance_warning
from ionsdb.queries.amounts.conversion import in_molality
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import FreeMixture, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature, note_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.result import Result


def mixture(
    ctx: Context,
    composition: Composition | None = None,
    temperature: ArrayLike = T_REFERENCE,
    model: str | None = None,
    *,
    salinity: ArrayLike | None = None,
    parameter_set: str | None = None,
    macinnes: bool = False,
    parameters: Mapping[str, float] | None = None,
) -> Result:
    """Return the coefficients in a mixture of ions, salts and neutral solutes, or in seawater."""
    evidence = Evidence()
    kelvin = checked_temperature(temperature)
    solutes = _solutes(ctx, composition, salinity, kelvin, evidence)
    shape, amounts, kelvin = broadcast(list(solutes.values()), kelvin)
    system = FreeMixture(dict(zip(solutes, amounts, strict=True)), kelvin)
    wishes = Wishes(model, parameter_set, parameters=parameters, macinnes=macinnes)
    description = describe(ctx, system, wishes)
    evidence.include_and_name(description.evidence)

    def compute() -> Answer:
        columns, validity = description.mixture_columns(amounts)
        leading: dict[str, Array] = {}
        if salinity is not None:
            leading["salinity"] = np.broadcast_to(finite(salinity, "salinity"), shape).flatten()
        summary: dict[str, Any] = {"ion_scale": "MacInnes" if macinnes else "unscaled"}
        note_temperature(kelvin, leading, summary)
        axis = next(iter(leading), "ionic_strength")
        chart = chart_for(description.binding.bound, describe_temperature(kelvin), axis)
        warnings = imbalance_warning(columns["charge_balance"])
        return Answer(
            leading | columns, summary, validity.findings, warnings, chart=chart, shape=shape
        )

    return ctx.cached("mixture", " ".join(map(str, solutes)), evidence, compute)


def _solutes(
    ctx: Context,
    composition: Composition | None,
    salinity: ArrayLike | None,
    kelvin: Real,
    evidence: Evidence,
) -> dict[Species, Array]:
    """Return the molality of each species, added to seawater where there is a salinity."""
    sea = {} if salinity is None else solutions.seawater(ctx, salinity, evidence)
    given = in_molality(
        ctx, {} if composition is None else composition, kelvin, evidence, beside=sea
    )
    solutes = solutions.dissociated(solutions.resolve(ctx, given, evidence))
    if sea and solutes:
        evidence.warn("The composition is added to seawater of that salinity.")
    if sea:
        broadcast([*sea.values(), *solutes.values()], T_REFERENCE)  # refuses unlike shapes
        in_both = {species: sea[species] + solutes[species] for species in sea.keys() & solutes}
        solutes = solutions.dissociated(sea | solutes | in_both)
    if not solutes:
        raise UsageError(
            "Give a composition such as 'Na+=0.5,Cl-=0.5', --salinity, --file or --between.",
            about="composition",
        )
    return solutes

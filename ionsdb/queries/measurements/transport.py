"""Gather what the diffusion model needs: conductivities, ion sizes and molarities."""

from collections.abc import Mapping

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.salts import Salt
from ionsdb.errors import UsageError
from ionsdb.models.inputs import positive
from ionsdb.models.ions.diffusion import MAX_MOLARITY, Diffusion
from ionsdb.models.solvent import water
from ionsdb.queries.amounts.densities import find_densities
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.points import Points
from ionsdb.records import Value
from ionsdb.store import reading

MODEL = "diffusion"  # the name under which it is fitted and its sizes are stored
EQUATION = (
    "D = (D0 + D1 + D2) (1 + c dln y/dc): the Nernst-Hartley limit and the electrophoretic terms "
    "of first and second order (Ribeiro et al., eqs 4 to 7), with "
    "ln y = -A |z+ z-| sqrt(I) / (1 + B a sqrt(I)) on the molar scale"
)
OWN_SOURCE = "ionsdb"  # of the distances that are fitted to the evaluated salts
CONDUCTIVITIES = ("conductivity_cation", "conductivity_anion")


def model_for(
    ctx: Context, salt: Salt, user_parameters: Mapping[str, float], evidence: Evidence
) -> Diffusion:
    """Return the model with the user's limiting conductivities, or else the stored ones."""
    cation, anion = (
        ctx.number(
            "limiting_conductivity",
            ion.name,
            evidence,
            given=user_parameters.get(name),
            option=f"--param {name}=",
        )
        for ion, name in zip(salt.ions, CONDUCTIVITIES, strict=True)
    )
    evidence.cite("onsager1932", "ribeiro2008", "korson1969", *water.SOURCES)
    return Diffusion(salt, (positive(cation, "conductivity"), positive(anion, "conductivity")))


def stored_approaches(ctx: Context, salt: Salt) -> list[Value]:
    """Return the default distance of closest approach by each method, in water at 25 C."""
    values = reading.facts(
        ctx.store,
        Value,
        electrolyte=ctx.names.name_of(salt),
        property="closest_approach",
        solvent="water",
    )
    return [value for value in reading.defaults(values) if reading.at_temperature(value)]


def molarities(ctx: Context, points: Points, evidence: Evidence) -> Array:
    """Return the molarity of each point, converted where it is given as a molality."""
    if points.solvent != "water" or not reading.at_temperature(points.points[0]):
        raise UsageError("Diffusion is modelled only in water at 25 C.")
    amount = points.concentration
    is_molal = np.array([point.scale == "molal" for point in points.points])
    if is_molal.any():
        densities = find_densities(ctx, [points.salt], evidence)
        converted = densities.convert(amount[None], "molal", points.temperature)
        amount = np.where(is_molal, converted.molarity[0], amount)
    if amount.max() > MAX_MOLARITY:
        evidence.warn(
            f"Onsager-Fuoss holds to {MAX_MOLARITY:g} mol/L; some points lie above it. See --up-to."
        )
    return amount

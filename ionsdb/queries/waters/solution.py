"""The physical properties of a solution, each with its own source and range."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, ColumnArray
from ionsdb.chem.constants import WATER_MOLAR_MASS, ZERO_CELSIUS
from ionsdb.chem.salts import Salt
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium import free_ions
from ionsdb.models.equilibrium.free_ions import FreeIons
from ionsdb.models.equilibrium.redox import RedoxClasses
from ionsdb.models.inputs import barely_varies, checked_temperature
from ionsdb.models.physical import colligative
from ionsdb.models.solvent import water
from ionsdb.models.validity import Validity
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.solubilities import warn_above_saturation
from ionsdb.queries.waters import bulk_properties, phase_changes
from ionsdb.queries.waters.conductivity import conduction, medium_of
from ionsdb.queries.waters.dissolved_species import Dissolved, Speciation, active, imbalance
from ionsdb.queries.waters.liquid import Liquid, LiquidProperty, read_liquid
from ionsdb.queries.waters.water_activity import water_near
from ionsdb.result import Result

_UNITS = {
    "viscosity": "mPa s",
    "heat_capacity": "kJ/(kg K)",
    "conductivity": "mS/cm",
    "freezing_point": "K",
    "boiling_point": "K",
    "freezing_depression": "K",
    "boiling_elevation": "K",
    "vapor_pressure": "kPa",
    "debye_length": "angstrom",
    "mass_percent": "%",
    "mass_concentration": "g/L",
    "mole_fraction": "1",
    "transport_number": "1",
}
_PLOTTED = ("density", "viscosity", "heat_capacity", "conductivity", "freezing_point")
_LITTLE_REACTION = 0.02  # mol/kg; it moves the density by 0.04 %
_NOTABLE_IMBALANCE, _GROSS_IMBALANCE = 0.1, 5.0  # percent


def solution(
    ctx: Context,
    composition: Composition | str | None,
    temperature: ArrayLike,
    salinity: ArrayLike | None,
) -> Result:
    """The amounts on every scale, and each property that can be computed."""
    evidence = Evidence()
    kelvin = checked_temperature(temperature)
    liquid = read_liquid(ctx, composition, salinity, kelvin, evidence)
    with np.errstate(all="ignore"):  # whatever is not finite is left empty, with its reason
        properties, derived = _properties(ctx, liquid, evidence)
    _check_balance(liquid, properties, evidence)
    _warn_of_other_phases(ctx, liquid, properties, evidence)

    columns: dict[str, Any] = {}
    summary: dict[str, Any] = {}
    if salinity is not None:
        columns["salinity"] = np.broadcast_to(np.asarray(salinity, float), liquid.shape).flatten()
    if np.ndim(kelvin):
        columns["temperature"] = liquid.temperature
    else:
        summary["temperature"] = kelvin
    columns |= _amounts(liquid, properties["density"].values)
    columns |= {name: found.values for name, found in properties.items()}
    validity = _validity(list(properties.values()))
    columns |= derived | _range_columns(properties, validity)
    summary["methods"] = {
        name: found.method if np.isfinite(found.values).any() else "not computed"
        for name, found in properties.items()
    }
    answer = Answer(
        columns,
        summary,
        findings=validity.findings,
        warnings=[text for found in properties.values() for text in found.reasons],
        units={name: _UNITS[stem] for name in columns if (stem := name.split("[")[0]) in _UNITS},
        chart=_chart(liquid, columns, describe_temperature(kelvin)),
        shape=liquid.shape,
    )
    return ctx.result(answer, evidence)


def _properties(
    ctx: Context, liquid: Liquid, evidence: Evidence
) -> tuple[dict[str, LiquidProperty], dict[str, Array]]:
    """Those with a range of their own, and the columns that follow from them."""
    kelvin, given = liquid.temperature, active(liquid)
    solvent = water_near(ctx, liquid, kelvin, evidence)
    ln_water = solvent.ln_activity(kelvin)
    activity = solvent.property("water_activity", np.exp(ln_water), "the model gives one above 1")
    density = bulk_properties.density(liquid)
    viscosity, rough_viscosity = bulk_properties.by_rule(
        ctx, liquid, bulk_properties.VISCOSITY, evidence
    )
    heat_capacity, _ = bulk_properties.by_rule(ctx, liquid, bulk_properties.HEAT_CAPACITY, evidence)
    for of_solutes in (density, viscosity, heat_capacity):
        why = "an acid and a base react in it. Name what they form, such as NH3 for NH4OH"
        of_solutes.flag(FreeIons.of(ctx.traits).neutralised_amount(given) > _LITTLE_REACTION, why)

    # The models are bound anew for these. Their remarks would repeat those above, or be about
    # another temperature; each property tells its own range.
    aside = Evidence()
    pairs = free_ions.forms_pairs(given)
    wanted = FreeIons.of(ctx.traits).reacts(given) | pairs | free_ions.is_nearly_water(given)
    dissolved = Speciation(ctx, liquid, aside).at(
        kelvin, wanted | np.zeros(liquid.count, bool), pairs
    )
    is_known = np.isfinite(density.values + viscosity.values)
    medium = medium_of(liquid, density.values, rough_viscosity, is_known)
    current = conduction(ctx, liquid, dissolved, medium, evidence)
    freezing = phase_changes.freezing_point(ctx, liquid, aside)
    boiling = phase_changes.boiling_point(ctx, liquid, aside)
    aside.warnings.clear()
    aside.model = aside.parameter_set = None
    evidence.include(aside)

    strength = _ionic_strength(ctx, liquid, dissolved)
    pressure = phase_changes.vapour_pressure(ctx, liquid, activity, evidence)
    found = [strength, density, viscosity, heat_capacity, current.total, freezing, boiling]
    found += [pressure, activity]
    evidence.cite(*water.SOURCES)
    evidence.equations.append("Debye length = 1/(B sqrt(I)), with the permittivity of pure water")
    derived = {
        "freezing_depression": (ZERO_CELSIUS - freezing.values).round(6) + 0.0,
        "boiling_elevation": (boiling.values - colligative.BOILING).round(6) + 0.0,
        "debye_length": 1 / (water.Solvent().debye_huckel(kelvin)[1] * np.sqrt(strength.values)),
        "osmolality": 0.0 - ln_water / WATER_MOLAR_MASS,
    }
    derived |= {f"transport_number[{ion}]": share for ion, share in current.transport.items()}
    return {one.name: one for one in found}, derived


def _ionic_strength(ctx: Context, liquid: Liquid, dissolved: Dissolved) -> LiquidProperty:
    """By formula, as is usual for salts. That would mean nothing for a weak acid or pure water."""
    given = active(liquid)
    by_formula = sum((m * s.charge**2 / 2 for s, m in given.items()), np.zeros(liquid.count))
    is_weak = FreeIons.of(ctx.traits).exchanges_protons(given) | np.zeros(liquid.count, dtype=bool)
    method = "of the species, for acids, bases and water" if is_weak.any() else "by formula"
    found = LiquidProperty(
        "ionic_strength", np.where(is_weak, dissolved.strength, by_formula), method
    )
    found.leave_empty(is_weak & dissolved.failed, "the species cannot be computed")
    why = f"so are the species. {' '.join(dissolved.validity.warnings)}"
    found.flag(is_weak & dissolved.validity.outside, why)
    return found


def _check_balance(
    liquid: Liquid, properties: dict[str, LiquidProperty], evidence: Evidence
) -> None:
    balance = imbalance(liquid)
    worst = balance[abs(balance).argmax()]
    if abs(worst) > _NOTABLE_IMBALANCE:
        evidence.warn(f"The charges are out of balance by {worst:+.3g} % of all the charge.")
    is_gross = abs(balance) > _GROSS_IMBALANCE
    for found in properties.values():
        found.validity.mark_outside(is_gross)
    message = f"No property holds where the charges are over {_GROSS_IMBALANCE:g} % apart."
    properties["density"].validity.mark_outside(is_gross, message)


def _warn_of_other_phases(
    ctx: Context, liquid: Liquid, properties: dict[str, LiquidProperty], evidence: Evidence
) -> None:
    kelvin = liquid.temperature
    for solute, m in liquid.solutes.items():
        if isinstance(solute, Salt):
            warn_above_saturation(ctx, solute, m, kelvin, evidence)
    evidence.warnings |= dict.fromkeys(RedoxClasses.of(ctx.traits).notices(liquid.species))
    if (kelvin < properties["freezing_point"].values - 0.01).any():
        evidence.warn("Below its freezing point, the solution is taken as supercooled.")
    if (kelvin > properties["boiling_point"].values + 0.05).any():
        evidence.warn("Above its boiling point, the solution is taken as kept liquid by pressure.")


def _amounts(liquid: Liquid, density: Array) -> dict[str, Array]:
    """Of each dry compound that was named, or else of the ions of seawater."""
    mixture, grams = liquid.densities.mixture, liquid.grams
    if not all(mixture.masses.values()):
        grams = np.full(liquid.count, np.nan)
    litres = grams / 1000 / density
    totals: dict[str, tuple[float, Array]] = {}
    for compound, m in liquid.own:
        mass = sum(n * mixture.mass_of(solute) for solute, n in compound.solutes.items())
        totals[compound.text] = mass, m + totals.get(compound.text, (mass, 0.0))[1]
    moles = 1 / WATER_MOLAR_MASS + sum(m for _, m in liquid.named)
    columns: dict[str, Array] = {}
    for name, (mass, m) in totals.items():
        scales = {
            "molality": m.copy(),
            "molarity": m / litres,
            "mass_percent": 100 * m * mass / grams,
            "mass_concentration": m * mass / litres,
            "mole_fraction": m / moles,
        }
        suffix = f"[{name}]" if len(totals) > 1 or liquid.sea_ions else ""
        columns |= {scale + suffix: values for scale, values in scales.items()}
    if len(liquid.named) > 1:
        columns["molality"] = sum((m for _, m in liquid.named), np.zeros(liquid.count))
        columns["molarity"] = columns["molality"] / litres
        columns["mass_percent"] = 100 * (1 - 1000 / grams)
        columns["mass_concentration"] = (grams - 1000) / litres
    return columns


def _validity(properties: list[LiquidProperty]) -> Validity:
    """Return the findings of all properties. Each touches its own, where that has a value."""
    has_values = [np.isfinite(quantity.values) for quantity in properties]
    validity = Validity(len(has_values[0]))
    for quantity, has_value in zip(properties, has_values, strict=True):
        validity.findings += [
            replace(finding, points=finding.points & has_value, results=(quantity.name,))
            for finding in quantity.validity.findings
        ]
    validity.mark_outside(~np.any(has_values, axis=0))
    return validity


def _range_columns(
    properties: dict[str, LiquidProperty], validity: Validity
) -> dict[str, ColumnArray]:
    """Return `in_range` for the row and for each property. That of an empty one is empty too."""
    columns = {"in_range": validity.in_range()}
    for name, quantity in properties.items():
        in_range = validity.in_range(name)
        if (is_empty := ~np.isfinite(quantity.values)).any():
            in_range = np.where(is_empty, np.array(None), in_range)
        columns[f"in_range[{name}]"] = in_range
    return columns


def _chart(liquid: Liquid, columns: dict[str, Any], where: str) -> Chart | None:
    if liquid.count == 1:
        return None
    amounts = [name for name in columns if name == "salinity" or name.startswith("molality")]
    axes = [name for name in amounts if np.ptp(columns[name]) and not barely_varies(columns[name])]
    axes += (
        ["temperature"] if "temperature" in columns else [n for n in amounts if np.ptp(columns[n])]
    )
    if not axes:
        return None
    names = [*_PLOTTED[:-1], "vapor_pressure"] if axes[0] == "temperature" else _PLOTTED
    solutes = [compound.text for compound, _ in liquid.own]
    solutes += ["seawater"] if liquid.sea_ions else []
    return {
        "title": (" + ".join(solutes) or "Water") + where,
        "x": axes[0],
        "panels": [{"curves": [name]} for name in names if np.isfinite(columns[name]).any()],
    }

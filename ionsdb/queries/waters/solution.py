"""The command `solution`: physical properties, each with its own source and range."""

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
from ionsdb.queries.waters.bulk_properties import HEAT_CAPACITY, VISCOSITY, by_rule
from ionsdb.queries.waters.conductivity import conduction, medium_of
from ionsdb.queries.waters.dissolved_species import Dissolved, Speciation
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
_PLOTTED = ("density", "viscosity", "heat_capacity", "conductivity")
_LITTLE_REACTION = 0.02  # mol/kg; it moves the density by 0.04 %
_NOTABLE_IMBALANCE, _GROSS_IMBALANCE = 0.1, 5.0  # percent


def solution(
    ctx: Context,
    composition: Composition | str | None,
    temperature: ArrayLike,
    salinity: ArrayLike | None,
) -> Result:
    """Return the amounts on every scale, and each property that can be computed."""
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
    columns |= _amount_columns(liquid, properties["density"].values)
    columns |= {name: quantity.values for name, quantity in properties.items()}
    validity = _validity(list(properties.values()))
    columns |= derived | _range_columns(properties, validity)
    summary["methods"] = {
        name: quantity.method if np.isfinite(quantity.values).any() else "not computed"
        for name, quantity in properties.items()
    }
    answer = Answer(
        columns,
        summary,
        findings=validity.findings,
        warnings=[text for quantity in properties.values() for text in quantity.notes],
        units={name: _UNITS[stem] for name in columns if (stem := name.split("[")[0]) in _UNITS},
        chart=_chart(liquid, columns, describe_temperature(kelvin)),
        shape=liquid.shape,
    )
    return ctx.result(answer, evidence)


def _properties(
    ctx: Context, liquid: Liquid, evidence: Evidence
) -> tuple[dict[str, LiquidProperty], dict[str, Array]]:
    """Return the properties that have a range of their own, and the columns derived from them."""
    solvent = water_near(ctx, liquid, liquid.temperature, evidence)
    ln_water = solvent.ln_activity(liquid.temperature)
    activity = solvent.derived("water_activity", np.exp(ln_water), "the model gives one above 1")

    density = bulk_properties.density(ctx, liquid)
    viscosity, rough_viscosity = by_rule(ctx, liquid, VISCOSITY, evidence)
    heat_capacity, _ = by_rule(ctx, liquid, HEAT_CAPACITY, evidence)
    _check_neutralisation(ctx, liquid, [density, viscosity, heat_capacity])

    # The next steps bind their models anew. Their warnings would repeat those above, or be about
    # another temperature, so only their sources are kept. Each property tells its own range.
    aside = Evidence()
    dissolved = _species(ctx, liquid, aside)
    is_known = np.isfinite(density.values + viscosity.values)
    medium = medium_of(liquid, density.values, rough_viscosity, is_known)
    current = conduction(ctx, liquid, dissolved, medium, evidence)
    freezing = phase_changes.freezing_point(ctx, liquid, aside)
    boiling = phase_changes.boiling_point(ctx, liquid, aside)
    evidence.include(replace(aside, model=None, parameter_set=None, warnings={}))

    in_order = [
        _ionic_strength(ctx, liquid, dissolved),
        density,
        viscosity,
        heat_capacity,
        current.total,
        freezing,
        boiling,
        phase_changes.vapour_pressure(ctx, liquid, activity, evidence),
        activity,
    ]
    properties = {quantity.name: quantity for quantity in in_order}
    derived = _derived_columns(liquid, properties, ln_water, evidence)
    derived |= {f"transport_number[{ion}]": share for ion, share in current.transport.items()}
    return properties, derived


def _check_neutralisation(ctx: Context, liquid: Liquid, properties: list[LiquidProperty]) -> None:
    """Mark the properties that count the solutes as given, where those react with each other."""
    reacts = FreeIons.of(ctx.traits).neutralised_amount(liquid.reactive) > _LITTLE_REACTION
    why = "an acid and a base react in it. Name what they form, such as NH3 for NH4OH"
    for quantity in properties:
        quantity.mark_outside(reacts, why)


def _species(ctx: Context, liquid: Liquid, evidence: Evidence) -> Dissolved:
    """Return the species, solving only the points at which the ions may not stay as given."""
    given = liquid.reactive
    pairs = free_ions.forms_pairs(given)
    wanted = FreeIons.of(ctx.traits).reacts(given) | pairs | free_ions.is_nearly_water(given)
    wanted = np.broadcast_to(wanted, liquid.count)
    return Speciation(ctx, liquid, evidence).at(liquid.temperature, wanted, pairs)


def _derived_columns(
    liquid: Liquid, properties: dict[str, LiquidProperty], ln_water: Array, evidence: Evidence
) -> dict[str, Array]:
    evidence.cite(*water.SOURCES)
    evidence.equations.append("Debye length = 1/(B sqrt(I)), with the permittivity of pure water")
    _, b = water.Solvent().debye_huckel(liquid.temperature)
    depression = ZERO_CELSIUS - properties["freezing_point"].values
    elevation = properties["boiling_point"].values - colligative.BOILING
    return {  # the zeros keep -0.0 out of the results for pure water
        "freezing_depression": depression.round(6) + 0.0,
        "boiling_elevation": elevation.round(6) + 0.0,
        "debye_length": 1 / (b * np.sqrt(properties["ionic_strength"].values)),
        "osmolality": 0.0 - ln_water / WATER_MOLAR_MASS,
    }


def _ionic_strength(ctx: Context, liquid: Liquid, dissolved: Dissolved) -> LiquidProperty:
    """Return the ionic strength: by formula for salts, and of the species for acids and water."""
    is_weak = np.broadcast_to(
        FreeIons.of(ctx.traits).exchanges_protons(liquid.reactive), liquid.count
    )
    by_formula = liquid.ionic_strength(liquid.reactive)
    of_species = liquid.ionic_strength(dissolved.molality)
    method = "of the species, for acids, bases and water" if is_weak.any() else "by formula"
    strength = LiquidProperty("ionic_strength", np.where(is_weak, of_species, by_formula), method)
    strength.leave_empty(is_weak & dissolved.failed, "the species cannot be computed")
    why = f"so are the species. {' '.join(dissolved.validity.warnings)}"
    strength.mark_outside(is_weak & dissolved.validity.outside, why)
    return strength


def _check_balance(
    liquid: Liquid, properties: dict[str, LiquidProperty], evidence: Evidence
) -> None:
    """Warn of charges that do not balance. A gross imbalance puts every property out of range."""
    balance = liquid.imbalance
    worst = balance[abs(balance).argmax()]
    if abs(worst) > _NOTABLE_IMBALANCE:
        evidence.warn(f"The charges are out of balance by {worst:+.3g} % of all the charge.")
    is_gross = abs(balance) > _GROSS_IMBALANCE
    for quantity in properties.values():
        quantity.validity.mark_outside(is_gross)
    message = f"No property holds where the charges are over {_GROSS_IMBALANCE:g} % apart."
    properties["density"].validity.mark_outside(is_gross, message)


def _warn_of_other_phases(
    ctx: Context, liquid: Liquid, properties: dict[str, LiquidProperty], evidence: Evidence
) -> None:
    """Warn where the solution would not last: it would crystallise, react, freeze or boil."""
    kelvin = liquid.temperature
    for solute, m in liquid.solutes.items():
        if isinstance(solute, Salt):
            warn_above_saturation(ctx, solute, m, kelvin, evidence)
    evidence.warnings |= dict.fromkeys(RedoxClasses.of(ctx.traits).notices(liquid.species))
    if (kelvin < properties["freezing_point"].values - 0.01).any():
        evidence.warn("Below its freezing point, the solution is taken as supercooled.")
    if (kelvin > properties["boiling_point"].values + 0.05).any():
        evidence.warn("Above its boiling point, the solution is taken as kept liquid by pressure.")


def _amount_columns(liquid: Liquid, density: Array) -> dict[str, Array]:
    """Return the amount of each named compound on every scale, and the sum of all solutes."""
    mixture, grams = liquid.densities.mixture, liquid.grams
    if not all(mixture.masses.values()):
        grams = np.full(liquid.count, np.nan)
    litres = grams / 1000 / density
    totals: dict[str, tuple[float, Array]] = {}
    for compound, m in liquid.without_sea_salt:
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
    """Return the findings of all properties. Each touches only the values of its property."""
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
    """Return `in_range` for the row and for each property. It is None for an empty value."""
    columns = {"in_range": validity.in_range()}
    for name, quantity in properties.items():
        in_range = validity.in_range(name)
        if (is_empty := ~np.isfinite(quantity.values)).any():
            in_range = np.where(is_empty, np.array(None), in_range)
        columns[f"in_range[{name}]"] = in_range
    return columns


def _chart_axis(columns: dict[str, Any]) -> str | None:
    """Return an amount that clearly varies, or else the temperature, or an amount that varies."""
    amounts = [name for name in columns if name == "salinity" or name.startswith("molality")]
    varying = [name for name in amounts if np.ptp(columns[name])]
    for name in varying:
        if not barely_varies(columns[name]):
            return name
    if "temperature" in columns:
        return "temperature"
    return next(iter(varying), None)


def _chart(liquid: Liquid, columns: dict[str, Any], where: str) -> Chart | None:
    if liquid.count == 1:
        return None
    axis = _chart_axis(columns)
    if axis is None:
        return None
    # The freezing point does not depend on the temperature of the solution.
    names = [*_PLOTTED, "vapor_pressure" if axis == "temperature" else "freezing_point"]
    solutes = [compound.text for compound, _ in liquid.without_sea_salt]
    if liquid.sea_ions:
        solutes.append("seawater")
    return {
        "title": (" + ".join(solutes) or "Water") + where,
        "x": axis,
        "panels": [{"curves": [name]} for name in names if np.isfinite(columns[name]).any()],
    }

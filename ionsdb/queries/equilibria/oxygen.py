"""The command `oxygen`: its solubility in fresh water, seawater and salt solutions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Mask
from ionsdb.chem.amounts import MOLAL, MOLAR
from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, UsageError, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium import oxygen as physics
from ionsdb.models.equilibrium.redox import RedoxClasses
from ionsdb.models.inputs import broadcast, checked_temperature, not_negative
from ionsdb.models.validity import Validity
from ionsdb.queries.amounts.conversion import in_molality, is_plain
from ionsdb.queries.amounts.densities import Converted, find_densities
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.records import SCALES
from ionsdb.result import Result


class _Unit(NamedTuple):
    per_micromole: float
    is_per_litre: bool


_UNITS = {
    "umol/kg": _Unit(1.0, is_per_litre=False),
    "mg/kg": _Unit(physics.MOLAR_MASS / 1000, is_per_litre=False),
    "umol/L": _Unit(1.0, is_per_litre=True),
    "mmol/L": _Unit(1e-3, is_per_litre=True),
    "mg/L": _Unit(physics.MOLAR_MASS / 1000, is_per_litre=True),
    "mL/L": _Unit(physics.MOLAR_VOLUME / 1000, is_per_litre=True),
}
_EQUATION = "ln C = A(Ts) + S B(Ts) + C0 S^2, times (p - p_water) / (1 atm - p_water)"
_SALTING_OUT_EQUATION = "log(C0/C) = sum (h_ion + h_gas) c, per litre (eq 16)"
_MAX_TEMPERATURE = 368.15  # as water nears boiling, the share of dry air goes to zero


@dataclass(frozen=True)
class AeratedWater:
    """Fresh water, seawater of a salinity, or a solution whose composition is on `scale`."""

    salinity: ArrayLike | None
    composition: Composition | None
    scale: str


@dataclass(frozen=True)
class _Points:
    """The inputs as flat arrays of one length, and the shape that they broadcast to."""

    temperature: Array
    salinity: Array
    pressure: Array
    amounts: dict[Species | Salt, Array]
    shape: Sequence[int]


@dataclass(frozen=True)
class _Brine:
    """A salt solution: its amounts on both scales, and how much it salts oxygen out."""

    scale: str
    solution: Converted
    salting_out: Array  # the solubility per litre, over that in water


def oxygen(
    ctx: Context, water: AeratedWater, temperature: ArrayLike, pressure: ArrayLike, unit: str
) -> Result:
    """Return the dissolved oxygen at equilibrium with moist air, at a total pressure in atm."""
    if water.salinity is not None and water.composition:
        raise UsageError("Give either --salinity or a composition with --in, not both.")
    unit = one_of("unit", unit.replace("µ", "u").replace("μ", "u"), _UNITS)
    evidence = Evidence(model="garcia-gordon", equations=[_EQUATION])
    evidence.cite("garcia1992", "kell1975", "iapws1992")
    if water.salinity is not None:
        evidence.cite("millero1981")
    water = _in_bare_numbers(ctx, water, temperature, evidence)
    points = _points(ctx, water, temperature, pressure, evidence)
    brine = _brine(ctx, points, water.scale, evidence) if points.amounts else None
    return ctx.cached("oxygen", "O2", evidence, lambda: _answer(points, brine, unit))


def _in_bare_numbers(
    ctx: Context, water: AeratedWater, temperature: ArrayLike, evidence: Evidence
) -> AeratedWater:
    """Convert amounts with units to mol/kg. The scale says what a number without one is."""
    pairs = solutions.pairs_of(water.composition or {})
    if is_plain(ctx, pairs):
        return replace(water, composition=pairs)
    bare = MOLAL if one_of("scale", water.scale, SCALES) == "molal" else MOLAR
    molal = in_molality(ctx, pairs, checked_temperature(temperature), evidence, bare=bare)
    return replace(water, composition=molal, scale="molal")


def _points(
    ctx: Context,
    water: AeratedWater,
    temperature: ArrayLike,
    pressure: ArrayLike,
    evidence: Evidence,
) -> _Points:
    """Return the inputs, checked and broadcast against each other."""
    amounts = solutions.resolve(ctx, water.composition or {}, evidence)
    given = [
        not_negative(0 if water.salinity is None else water.salinity, "salinity"),
        not_negative(pressure, "pressure"),
        np.asarray(checked_temperature(temperature)),
        *amounts.values(),
    ]
    shape, (salinity, atm, kelvin, *flat_amounts), _ = broadcast(given, T_REFERENCE)
    if kelvin.max() > _MAX_TEMPERATURE or np.any(physics.pressure_factor(atm, kelvin) <= 0):
        raise InputError("The water boils, or nearly so, at this temperature and pressure.")
    return _Points(kelvin, salinity, atm, dict(zip(amounts, flat_amounts, strict=True)), shape)


def _brine(ctx: Context, points: _Points, scale: str, evidence: Evidence) -> _Brine:
    """Return the density of a salt solution, and its salting out by Schumpe's model."""
    scale = one_of("scale", scale, SCALES)
    solutes = list(points.amounts)
    amounts = np.array(list(points.amounts.values()))
    solution = find_densities(ctx, solutes, evidence).convert(amounts, scale, points.temperature)
    evidence.model = "schumpe"
    evidence.equations.append(_SALTING_OUT_EQUATION)
    ions = solutions.dissociated(dict(zip(solutes, solution.molarity, strict=True)))
    evidence.warnings |= dict.fromkeys(
        RedoxClasses.of(ctx.traits).notices({Species("O2"): 1.0, **ions})
    )
    ion_terms = np.array([ctx.number("salting_out", str(ion), evidence) for ion in ions])
    gas_term = ctx.number("salting_out", "O2", evidence)
    ratio = physics.salting_out(ion_terms, gas_term, np.array(list(ions.values())))
    return _Brine(scale, solution, ratio)


def _answer(points: _Points, brine: _Brine | None, unit: str) -> Answer:
    rho = physics.seawater_density(points.temperature, points.salinity)
    per_kg = physics.solubility(points.temperature, points.salinity)
    per_litre = per_kg * physics.pressure_factor(points.pressure, points.temperature) * rho
    if brine:
        per_litre *= brine.salting_out
        rho = brine.solution.density
    micromoles = per_litre if _UNITS[unit].is_per_litre else per_litre / rho
    inputs = _input_columns(points, brine)
    validity = _validity(points, brine)
    columns = inputs | {
        "solubility": micromoles * _UNITS[unit].per_micromole,
        "mg_per_litre": per_litre * _UNITS["mg/L"].per_micromole,
        "in_range": validity.in_range(),
    }
    chart: Chart = {
        "title": "Oxygen from moist air",
        "x": max(inputs, key=lambda name: len(np.unique(inputs[name]))),
        "panels": [{"curves": ["solubility"]}],
    }
    units = {"solubility": unit}
    return Answer(columns, {}, validity.findings, units=units, chart=chart, shape=points.shape)


def _input_columns(points: _Points, brine: _Brine | None) -> dict[str, Array]:
    columns = {"temperature": points.temperature.copy()}
    if brine is None:
        return columns | {"salinity": points.salinity.copy(), "pressure": points.pressure.copy()}
    columns["pressure"] = points.pressure.copy()
    quantity = "molality" if brine.scale == "molal" else "molarity"
    for solute, amount in points.amounts.items():
        columns[f"{quantity}[{solute}]"] = amount.copy()
    return columns


def _validity(points: _Points, brine: _Brine | None) -> Validity:
    kelvin = points.temperature
    validity = Validity(len(kelvin))
    validity.mark_outside(
        _beyond(kelvin, physics.T_RANGE) | (points.salinity > physics.MAX_SALINITY),
        "Outside the range of Garcia and Gordon: freezing to 40 C, salinity 0 to 42.",
    )
    validity.mark_outside(
        _beyond(points.pressure, physics.PRESSURE_RANGE),
        "Outside the range of the pressure correction: 0.5 to 2 atm.",
    )
    if brine:
        validity.mark_unknown(True)  # Schumpe gives no range of concentration
        validity.mark_outside(
            abs(kelvin - T_REFERENCE) > T_TOLERANCE, "Schumpe's parameters are for 298.15 K."
        )
        validity.include(brine.solution.validity)
    return validity


def _beyond(values: Array, limits: tuple[float, float]) -> Mask:
    low, high = limits
    return (values < low) | (values > high)

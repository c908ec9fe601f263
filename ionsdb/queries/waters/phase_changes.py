"""The freezing point, the boiling point and the vapour pressure of a solution."""

from itertools import product

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.salts import Salt
from ionsdb.errors import listed
from ionsdb.models.composition import equivalents
from ionsdb.models.physical import colligative
from ionsdb.models.solvent import water
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.solubilities import SolubilityCurve, of_formula
from ionsdb.queries.waters.liquid import Liquid, LiquidProperty
from ionsdb.queries.waters.water_activity import FROM_WATER, water_near

# In K. No activity model is fitted below 0 C; one measured at 0 C carries further. The first is
# also the eutectic of NaCl, whose dihydrate the stored solubilities do not show.
_MEASURED_DEPRESSION = 21.2
_OF_ACIDS_AND_BASES = 12.0
_PREDICTED_DEPRESSION = 5.0
_MAJOR = 0.02  # share of all solutes; a salt with less barely moves the point if it precipitates


def freezing_point(ctx: Context, liquid: Liquid, evidence: Evidence) -> LiquidProperty:
    solvent = water_near(ctx, liquid, np.full(liquid.count, ZERO_CELSIUS), evidence)
    kelvin = colligative.freezing_point(solvent.ln_activity, liquid.count)
    too_cold = f"the activity model finds none above {colligative.COLDEST:g} K"
    found = solvent.property("freezing_point", kelvin, too_cold)
    if solvent.kernels:
        found.method += ", extrapolated below 0 C"
    for salt, is_past in _saturated(ctx, liquid, kelvin, evidence).items():
        found.flag(is_past, f"it is past the eutectic, so {salt} would crystallise before ice")
    is_caustic = equivalents(liquid.species, lambda s: s.name in ("H+", "OH-")) > 1
    for points, most in (
        (solvent.is_measured & ~is_caustic, _MEASURED_DEPRESSION),
        (solvent.is_measured & is_caustic, _OF_ACIDS_AND_BASES),
        (~solvent.is_measured, _PREDICTED_DEPRESSION),
    ):
        why = f"it holds to {most:g} K below 0 C; further down, a salt may also crystallise first"
        found.flag(points & (kelvin < ZERO_CELSIUS - most), why)
    return found


def boiling_point(ctx: Context, liquid: Liquid, evidence: Evidence) -> LiquidProperty:
    solvent = water_near(ctx, liquid, np.full(liquid.count, colligative.BOILING), evidence)
    kelvin = colligative.boiling_point(solvent.ln_activity, liquid.count)
    volatile = colligative.Volatility.of(ctx.traits).distilling(liquid.species)
    distils = np.any([*volatile.values(), np.zeros(liquid.count, dtype=bool)], axis=0)
    solvent.validity.limit_to(~distils)
    too_hot = f"the activity model finds none below {colligative.HOTTEST:g} K"
    found = solvent.property("boiling_point", kelvin, too_hot)
    found.leave_empty(distils, f"{listed(volatile)} would distil with the water")
    found.method += ", at 1 atm"
    return found


def vapour_pressure(
    ctx: Context, liquid: Liquid, activity: LiquidProperty, evidence: Evidence
) -> LiquidProperty:
    evidence.cite("iapws1992")
    evidence.equations.append(colligative.EQUATION)
    pressure = activity.values * water.vapour_pressure(liquid.temperature) / 1000
    found = LiquidProperty("vapor_pressure", pressure, "iapws1992, times the activity of water")
    found.leave_empty(np.isnan(pressure), "the activity of water is not known")
    found.flag(activity.validity.outside, FROM_WATER)
    found.validity.mark_unknown(activity.validity.unknown)
    for name, points in colligative.Volatility.of(ctx.traits).distilling(liquid.species).items():
        found.flag(points, f"it is that of the water alone, to which {name} adds")
    return found


def _saturated(ctx: Context, liquid: Liquid, kelvin: Array, evidence: Evidence) -> dict[Salt, Mask]:
    """In a mixture, by the product of the molalities, which errs towards saturation."""
    species, marks = liquid.species, {}
    least = _MAJOR * sum(species.values())
    cations, anions = ([s for s in species if sign * s.charge > 0] for sign in (1, -1))
    for salt in (Salt(*ions) for ions in product(cations, anions)):
        amounts = [species[ion] / n for ion, n in zip(salt.ions, salt.counts, strict=True)]
        is_major = np.minimum(*amounts) > least
        if is_major.any() and (compound := of_formula(ctx, salt.name)):
            mean = (amounts[0] ** salt.counts[0] * amounts[1] ** salt.counts[1]) ** (1 / salt.nu)
            marks[salt] = is_major & (mean > _cold_solubility(compound, kelvin))
            if marks[salt].any():
                evidence.cite(compound.rows[0].source)
    return marks


def _cold_solubility(compound: SolubilityCurve, kelvin: Array) -> Array:
    """Carried on from the coldest measurements, but never taken to rise as it cools."""
    coldest = compound.rows[0].t_min or ZERO_CELSIUS
    first, second = compound.at(np.array([coldest, coldest + 5])).molality
    slope = max(np.log(second / first) / 5, 0.0)
    return np.asarray(first * np.exp(slope * (kelvin - coldest)))

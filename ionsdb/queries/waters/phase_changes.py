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

# How far below 0 C a freezing point holds, in K. No activity model is fitted there, but one that
# is measured at 0 C carries further than one that is predicted. The first limit is also the
# eutectic of NaCl, whose dihydrate the stored solubilities do not show.
_MEASURED_DEPRESSION = 21.2
_CAUSTIC_DEPRESSION = 12.0
_PREDICTED_DEPRESSION = 5.0
_MAJOR = 0.02  # share of all solutes; a salt with less barely moves the point if it precipitates


def freezing_point(ctx: Context, liquid: Liquid, evidence: Evidence) -> LiquidProperty:
    """Return the temperature at which ice forms, in K."""
    solvent = water_near(ctx, liquid, np.full(liquid.count, ZERO_CELSIUS), evidence)
    kelvin = colligative.freezing_point(solvent.ln_activity, liquid.count)
    too_cold = f"the activity model finds none above {colligative.COLDEST:g} K"
    freezing = solvent.derived("freezing_point", kelvin, too_cold)
    if solvent.kernels:
        freezing.method += ", extrapolated below 0 C"
    for salt, is_past in _saturated_salts(ctx, liquid, kelvin, evidence).items():
        freezing.mark_outside(
            is_past, f"it is past the eutectic, so {salt} would crystallise before ice"
        )
    is_caustic = equivalents(liquid.species, lambda s: s.name in ("H+", "OH-")) > 1
    for points, limit in (
        (solvent.is_measured & ~is_caustic, _MEASURED_DEPRESSION),
        (solvent.is_measured & is_caustic, _CAUSTIC_DEPRESSION),
        (~solvent.is_measured, _PREDICTED_DEPRESSION),
    ):
        why = f"it holds to {limit:g} K below 0 C; further down, a salt may also crystallise first"
        freezing.mark_outside(points & (kelvin < ZERO_CELSIUS - limit), why)
    return freezing


def boiling_point(ctx: Context, liquid: Liquid, evidence: Evidence) -> LiquidProperty:
    """Return the temperature at which the water boils under 1 atm, in K."""
    solvent = water_near(ctx, liquid, np.full(liquid.count, colligative.BOILING), evidence)
    kelvin = colligative.boiling_point(solvent.ln_activity, liquid.count)
    volatile = colligative.Volatility.of(ctx.traits, ctx.word_formulas).distilling(liquid.species)
    distils = np.any([*volatile.values(), np.zeros(liquid.count, dtype=bool)], axis=0)
    solvent.validity.limit_to(~distils)
    too_hot = f"the activity model finds none below {colligative.HOTTEST:g} K"
    boiling = solvent.derived("boiling_point", kelvin, too_hot)
    boiling.leave_empty(distils, f"{listed(volatile)} would distil with the water")
    boiling.method += ", at 1 atm"
    return boiling


def vapour_pressure(
    ctx: Context, liquid: Liquid, activity: LiquidProperty, evidence: Evidence
) -> LiquidProperty:
    """Return the pressure of water vapour over the solution, in kPa."""
    evidence.cite("iapws1992")
    evidence.equations.append(colligative.EQUATION)
    pressure = activity.values * water.vapour_pressure(liquid.temperature) / 1000
    vapour = LiquidProperty("vapor_pressure", pressure, "iapws1992, times the activity of water")
    vapour.leave_empty(np.isnan(pressure), "the activity of water is not known")
    vapour.mark_outside(activity.validity.outside, FROM_WATER)
    vapour.validity.mark_unknown(activity.validity.unknown)
    volatility = colligative.Volatility.of(ctx.traits, ctx.word_formulas)
    for name, points in volatility.distilling(liquid.species).items():
        vapour.mark_outside(points, f"it is that of the water alone, to which {name} adds")
    return vapour


def _saturated_salts(
    ctx: Context, liquid: Liquid, kelvin: Array, evidence: Evidence
) -> dict[Salt, Mask]:
    """Return each major salt, with the points at which it is saturated at these temperatures.

    In a mixture this goes by the product of the molalities, which errs towards saturation.
    """
    species, saturated = liquid.species, {}
    major_from = _MAJOR * sum(species.values())
    cations, anions = ([s for s in species if sign * s.charge > 0] for sign in (1, -1))
    for salt in (Salt(*ions) for ions in product(cations, anions)):
        amounts = [species[ion] / n for ion, n in zip(salt.ions, salt.counts, strict=True)]
        is_major = np.minimum(*amounts) > major_from
        if is_major.any() and (compound := of_formula(ctx, salt.name)):
            mean = (amounts[0] ** salt.counts[0] * amounts[1] ** salt.counts[1]) ** (1 / salt.nu)
            saturated[salt] = is_major & (mean > _cold_solubility(compound, kelvin))
            if saturated[salt].any():
                evidence.cite(compound.rows[0].source)
    return saturated


def _cold_solubility(compound: SolubilityCurve, kelvin: Array) -> Array:
    """Return the solubility extrapolated from the coldest data. It never rises on cooling."""
    coldest = compound.rows[0].t_min or ZERO_CELSIUS
    first, second = compound.at(np.array([coldest, coldest + 5])).molality
    slope = max(np.log(second / first) / 5, 0.0)
    return np.asarray(first * np.exp(slope * (kelvin - coldest)))

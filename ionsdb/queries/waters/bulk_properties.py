"""Density, viscosity and heat capacity, from the fits of single solutes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.species import Species
from ionsdb.errors import listed, span
from ionsdb.models.physical import laliberte
from ionsdb.models.physical.density import FAR_BEYOND, DensityEstimate, Mixture, Solute, SoluteFit
from ionsdb.models.physical.laliberte import SoluteShare
from ionsdb.models.solvent import water
from ionsdb.queries.amounts.densities import WORST_ESTIMATE, find_fits, fit_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.waters.liquid import Liquid, LiquidProperty

_GOOD_ESTIMATE = 0.005
_NEGLIGIBLE = 0.003  # mass fraction; so little moves neither property by more than about 1 %
_MAJOR = 0.02  # mass fraction
_HELD_OVER = 0.03  # mass fraction; a volume is held this far beyond any fit
_STEEPEST = 7.0  # of ln viscosity against the mass fraction, as with the salts of Al+3
_MARGIN = 10.0  # K beyond the range of its equations, past which a value is left empty


@dataclass(frozen=True)
class MixingRule:
    """A mixing rule, the names of its terms, and the bounds of what is physical."""

    name: str
    terms: tuple[str, ...]
    equation: str
    compute: Callable[[Sequence[SoluteShare], Array, Array], Array]
    t_max: float
    bounds: tuple[float, float]


VISCOSITY = MixingRule(
    "viscosity",
    ("v1", "v2", "v3", "v4", "v5", "v6"),
    laliberte.VISCOSITY,
    laliberte.viscosity,
    water.T_MAX,
    (0.1, 1e5),
)
HEAT_CAPACITY = MixingRule(
    "heat_capacity",
    ("a1", "a2", "a3", "a4", "a5", "a6"),
    laliberte.HEAT_CAPACITY,
    laliberte.heat_capacity,
    373.15,
    (1.0, 5.0),
)


def density(ctx: Context, liquid: Liquid) -> LiquidProperty:
    """Return the density in g/cm3, from fits where there are any and else from molar volumes."""
    kelvin, densities = liquid.temperature, liquid.densities
    if not liquid.solutes:
        densities.evidence.cite("kell1975")
        result = LiquidProperty("density", water.density(kelvin), "kell1975")
        result.check_temperature(kelvin, water.T_MIN, water.T_MAX, 3 * _MARGIN)
        return result

    estimate = densities.mixture.at(liquid.solutes, kelvin)
    result = LiquidProperty("density", estimate.density, _density_method(estimate))
    _empty_rough_densities(result, liquid, estimate)
    result.check_temperature(kelvin, water.T_MIN, water.T_MAX, 3 * _MARGIN)
    if (rows := np.isfinite(result.values)).any():
        amounts = np.array([m[rows] for m in liquid.solutes.values()])
        converted = densities.convert(amounts, "molal", kelvin[rows])
        result.validity.include(converted.validity, rows)
    why = "its estimate may be more than 0.5 % off"
    result.mark_outside(abs(estimate.error) > _GOOD_ESTIMATE, why)
    for solute, m in estimate.fitted.items():
        fraction = m * densities.mixture.mass_of(solute) / liquid.grams
        _check_agreement(ctx, result, solute, fraction)
    return result


def _unfitted_species(estimate: DensityEstimate) -> list[Species]:
    return [species for species, m in estimate.estimated.items() if m.any()]


def _density_method(estimate: DensityEstimate) -> str:
    methods = []
    if any(m.any() for m in estimate.fitted.values()):
        methods.append("laliberte2009")
    if unfitted := _unfitted_species(estimate):
        methods.append(f"estimated for {listed(unfitted)}")
    return "; ".join(methods) or "kell1975"


def _empty_rough_densities(
    result: LiquidProperty, liquid: Liquid, estimate: DensityEstimate
) -> None:
    """Leave the density empty where an estimate is too rough, or a fit is carried too far."""
    unfitted = listed(_unfitted_species(estimate))
    why = f"none is stored for {unfitted}, and an estimate would be too rough"
    result.leave_empty(~(abs(estimate.error) <= WORST_ESTIMATE), why)
    _require_masses(result, liquid)
    for solute, m in estimate.fitted.items():
        fit = liquid.densities.mixture.fits[solute]
        fraction = m * fit.molar_mass / liquid.grams
        is_far = fit.is_far_beyond(fraction) & (fraction > fit.max_fraction + _HELD_OVER)
        result.leave_empty(is_far, f"the fit of {solute} holds {_range(fit)}")


def _check_agreement(ctx: Context, result: LiquidProperty, solute: Solute, fraction: Array) -> None:
    """Mark the mass fractions at which a solute's fit is known to miss the CRC Handbook."""
    traits = ctx.traits
    if result.name == "viscosity":
        if why := traits.texts("viscosity_fit_poor_from").get(solute.name):
            low = traits.numbers("viscosity_fit_poor_from").get(solute.name, 0.0)
            high = traits.numbers("viscosity_fit_poor_to").get(solute.name, 100.0)
            result.mark_outside((fraction > low / 100) & (fraction < high / 100), why)
        limits = traits.numbers("viscosity_fit_agrees_to")
    elif result.name == "density":
        limits = traits.numbers("density_fit_agrees_to")
    else:
        return
    if limit := limits.get(solute.name):
        why = f"above {limit:g} wt% the fit of {solute} and the CRC Handbook disagree"
        result.mark_outside(100 * fraction > 1.001 * limit, why)


def _require_masses(result: LiquidProperty, liquid: Liquid) -> None:
    for species, m in liquid.species.items():
        if not liquid.densities.mixture.masses[species]:
            result.leave_empty(m > 0, f"the molar mass of {species} is not known")


def by_rule(
    ctx: Context, liquid: Liquid, rule: MixingRule, evidence: Evidence
) -> tuple[LiquidProperty, Array]:
    """Return the property that a mixing rule gives, and a rough value for use in other models.

    The rough value counts any solute without a fit as water, and is NaN only if it is unphysical.
    """
    shares, unfitted = _mass_fractions(ctx, liquid, rule, evidence)
    evidence.equations.append(rule.equation)
    evidence.cite("laliberte2009")
    kelvin = liquid.temperature
    rough = rule.compute(list(shares.values()), liquid.solute_fraction, kelvin)
    method = f"laliberte2009, as {listed(shares, 20)}" if shares else "that of pure water"
    result = LiquidProperty(rule.name, rough, method)

    is_lacking = sum(unfitted.values(), np.zeros(liquid.count)) > _NEGLIGIBLE
    result.leave_empty(is_lacking, f"no fit is stored for {listed(unfitted)}")
    if unfitted and not is_lacking.all():
        result.method += f"; up to 0.3 wt% of {listed(unfitted)} counted as water"
    _require_masses(result, liquid)
    result.check_temperature(kelvin, water.T_MIN, rule.t_max, _MARGIN)
    is_physical = (rough > rule.bounds[0]) & (rough < rule.bounds[1])
    result.leave_empty(~is_physical & ~np.isnan(result.values), "the fits give no physical value")
    if rule is VISCOSITY:
        _check_dilute_viscosity(result, liquid, rough)
    for solute, share in shares.items():
        _check_range(result, liquid, solute, share)
        _check_agreement(ctx, result, solute, share.fraction)
    return result, np.where(is_physical, rough, np.nan)


def _mass_fractions(
    ctx: Context, liquid: Liquid, rule: MixingRule, evidence: Evidence
) -> tuple[dict[Solute, SoluteShare], dict[Species, Array]]:
    """Return the mass fractions of the solutes that have a fit, and of the species left over."""
    rows = find_fits(ctx, set(liquid.species), rule.name, rule.terms)
    fits = {solute: fit_of(ctx, solute, terms) for solute, terms in rows.items()}
    mixture = Mixture(fits, liquid.densities.mixture.masses, {})
    fitted, left_over = mixture.divide(liquid.solutes)
    grams = liquid.grams
    shares = {s: SoluteShare(fits[s], m * fits[s].molar_mass / grams) for s, m in fitted.items()}
    shares = {solute: share for solute, share in shares.items() if share.fraction.any()}
    for solute in shares:
        for row in rows[solute]:
            evidence.use(row, f"{rule.name} {row.label()}", row.value, "1")
    return shares, {s: m * mixture.masses[s] / grams for s, m in left_over.items() if m.any()}


def _check_dilute_viscosity(result: LiquidProperty, liquid: Liquid, viscosity: Array) -> None:
    """Mark dilute points whose viscosity is further from water's than any solute could make it."""
    fraction = liquid.solute_fraction
    rise = abs(np.log(viscosity / laliberte.water_viscosity(liquid.temperature)))
    is_odd = (fraction < _MAJOR) & (rise > 0.01 + _STEEPEST * fraction)
    result.mark_outside(is_odd, "its fit does not tend to that of water in so dilute a solution")


def _check_range(
    result: LiquidProperty, liquid: Liquid, solute: Solute, share: SoluteShare
) -> None:
    """Mark the points beyond the range of one solute's fit, and empty those far beyond it."""
    fit, matters = share.fit, share.fraction > _NEGLIGIBLE
    why = f"the fit of {solute} holds {_range(fit)}"
    result.leave_empty(matters & fit.is_far_beyond(share.fraction), why)
    too_far = fit.is_too_far(share.fraction, liquid.temperature)
    too_strong = share.fraction > 1.001 * fit.max_fraction
    too_crowded = (share.fraction > _MAJOR) & (
        liquid.solute_fraction > FAR_BEYOND * fit.max_fraction
    )
    result.mark_outside(matters & (too_far | too_strong | too_crowded), why)


def _range(fit: SoluteFit) -> str:
    return f"to {100 * fit.max_fraction:.3g} wt%, {span(fit.t_min, fit.t_max, 'K')}"

"""Density, viscosity and heat capacity, from the fits of single solutes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array
from ionsdb.errors import listed, span
from ionsdb.models.physical import laliberte
from ionsdb.models.physical.density import FAR_BEYOND, Mixture, Solute, SoluteFit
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
_MARGIN = 10.0  # K
# The mass percent above which a fit and the CRC Handbook part, by 0.5 % or by 5 %.
_AGREED_UP_TO: dict[str, dict[str, float]] = {
    "density": {"KOH": 22, "SrCl2": 22},
    "viscosity": {"CuSO4": 16, "H3PO4": 8, "K2CO3": 38, "KH2PO4": 4, "KOH": 24, "LiCl": 26}
    | {"KHCO3": 0.3, "MgSO4": 24, "NH3": 13, "Na2S2O3": 7, "NaH2PO4": 19, "SrCl2": 32},
}


@dataclass(frozen=True)
class Rule:
    """A mixing rule, the names of its terms, and the bounds of what is physical."""

    name: str
    terms: tuple[str, ...]
    equation: str
    compute: Callable[[Sequence[SoluteShare], Array, Array], Array]
    t_max: float
    bounds: tuple[float, float]


VISCOSITY = Rule(
    "viscosity",
    ("v1", "v2", "v3", "v4", "v5", "v6"),
    laliberte.VISCOSITY,
    laliberte.viscosity,
    water.T_MAX,
    (0.1, 1e5),
)
HEAT_CAPACITY = Rule(
    "heat_capacity",
    ("a1", "a2", "a3", "a4", "a5", "a6"),
    laliberte.HEAT_CAPACITY,
    laliberte.heat_capacity,
    373.15,
    (1.0, 5.0),
)


def density(liquid: Liquid) -> LiquidProperty:
    kelvin, densities = liquid.temperature, liquid.densities
    if not liquid.solutes:
        densities.evidence.cite("kell1975")
        found = LiquidProperty("density", water.density(kelvin), "kell1975")
        found.hold_to(kelvin, water.T_MIN, water.T_MAX, 3 * _MARGIN)
        return found
    state = densities.mixture.at(liquid.solutes, kelvin)
    guessed = listed(species for species, m in state.estimated.items() if m.any())
    methods = ["laliberte2009"] if any(m.any() for m in state.fitted.values()) else []
    methods += [f"estimated for {guessed}"] if any(map(np.any, state.estimated.values())) else []
    found = LiquidProperty("density", state.density, "; ".join(methods) or "kell1975")
    is_vague = ~(abs(state.error) <= WORST_ESTIMATE)
    found.leave_empty(is_vague, f"none is stored for {guessed}, and an estimate would be too rough")
    _need_masses(found, liquid)
    for solute, m in state.fitted.items():
        fit = densities.mixture.fits[solute]
        fraction = m * fit.molar_mass / liquid.grams
        is_far = fit.is_far_beyond(fraction) & (fraction > fit.max_fraction + _HELD_OVER)
        found.leave_empty(is_far, f"the fit of {solute} holds {_range(fit)}")
    found.hold_to(kelvin, water.T_MIN, water.T_MAX, 3 * _MARGIN)
    if (rows := np.isfinite(found.values)).any():
        amounts = np.array([m[rows] for m in liquid.solutes.values()])
        converted = densities.convert(amounts, "molal", kelvin[rows])
        found.validity.include(converted.validity, rows)
    found.flag(abs(state.error) > _GOOD_ESTIMATE, "its estimate may be more than 0.5 % off")
    for solute, m in state.fitted.items():
        _check_agreement(found, solute, m * densities.mixture.mass_of(solute) / liquid.grams)
    return found


def _check_agreement(found: LiquidProperty, solute: Solute, fraction: Array) -> None:
    if (found.name, solute.name) == ("viscosity", "NaOH"):  # this fit is poor at its dilute end
        why = "from 0.8 to 10 wt% the fit of NaOH is 5 to 9 % below the CRC Handbook"
        found.flag((fraction > 0.008) & (fraction < 0.105), why)
    if most := _AGREED_UP_TO.get(found.name, {}).get(solute.name):
        why = f"above {most} wt% the fit of {solute} and the CRC Handbook disagree"
        found.flag(100 * fraction > 1.001 * most, why)


def _need_masses(found: LiquidProperty, liquid: Liquid) -> None:
    for species, m in liquid.species.items():
        if not liquid.densities.mixture.masses[species]:
            found.leave_empty(m > 0, f"the molar mass of {species} is not known")


def by_rule(
    ctx: Context, liquid: Liquid, rule: Rule, evidence: Evidence
) -> tuple[LiquidProperty, Array]:
    """The property, and what it would be if the solutes without a fit were water."""
    rows = find_fits(ctx, set(liquid.species), rule.name, rule.terms)
    fits = {solute: fit_of(solute, terms) for solute, terms in rows.items()}
    mixture = Mixture(fits, liquid.densities.mixture.masses, {})
    fitted, left = mixture.divide(liquid.solutes)
    grams, kelvin = liquid.grams, liquid.temperature
    solids = 1 - 1000 / grams
    shares = {s: SoluteShare(fits[s], m * fits[s].molar_mass / grams) for s, m in fitted.items()}
    shares = {solute: share for solute, share in shares.items() if share.fraction.any()}
    for row in (row for solute in shares for row in rows[solute]):
        evidence.use(row, f"{rule.name} {row.label()}", row.value, "1")
    evidence.equations.append(rule.equation)
    evidence.cite("laliberte2009")
    rough = rule.compute(list(shares.values()), solids, kelvin)
    method = f"laliberte2009, as {listed(shares, 20)}" if shares else "that of pure water"
    found = LiquidProperty(rule.name, rough, method)

    unfitted = {s: m * mixture.masses[s] / grams for s, m in left.items() if m.any()}
    is_lacking = sum(unfitted.values(), np.zeros(liquid.count)) > _NEGLIGIBLE
    found.leave_empty(is_lacking, f"no fit is stored for {listed(unfitted)}")
    if unfitted and not is_lacking.all():
        found.method += f"; up to 0.3 wt% of {listed(unfitted)} counted as water"
    _need_masses(found, liquid)
    is_physical = (rough > rule.bounds[0]) & (rough < rule.bounds[1])
    found.hold_to(kelvin, water.T_MIN, rule.t_max, _MARGIN)
    found.leave_empty(~is_physical & ~np.isnan(found.values), "the fits give no physical value")
    if rule is VISCOSITY:
        rise = abs(np.log(rough / laliberte.water_viscosity(kelvin)))
        is_odd = (solids < _MAJOR) & (rise > 0.01 + _STEEPEST * solids)
        found.flag(is_odd, "its fit does not tend to that of water in so dilute a solution")
    for solute, share in shares.items():
        _check_range(found, solute, share, solids, kelvin)
    return found, np.where(is_physical, rough, np.nan)


def _check_range(
    found: LiquidProperty, solute: Solute, share: SoluteShare, solids: Array, kelvin: Array
) -> None:
    fit, counts = share.fit, share.fraction > _NEGLIGIBLE
    why = f"the fit of {solute} holds {_range(fit)}"
    found.leave_empty(counts & fit.is_far_beyond(share.fraction), why)
    too_far = fit.is_too_far(share.fraction, kelvin)
    too_strong = share.fraction > 1.001 * fit.max_fraction
    too_strong |= (share.fraction > _MAJOR) & (solids > FAR_BEYOND * fit.max_fraction)
    found.flag(counts & (too_far | too_strong), why)
    _check_agreement(found, solute, share.fraction)


def _range(fit: SoluteFit) -> str:
    return f"to {100 * fit.max_fraction:.3g} wt%, {span(fit.t_min, fit.t_max, 'K')}"

"""The solubility of a compound in pure water, from a curve fitted to measurements."""

from dataclasses import replace
from typing import Any

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import molar_mass
from ionsdb.chem.species import Species
from ionsdb.errors import (
    ConvergenceError,
    InputError,
    NotFoundError,
)
from ionsdb.models.equilibrium import solubility_curve
from ionsdb.models.validity import Validity, warnings_of
from ionsdb.queries.choice.system import OtherPhases, Wishes
from ionsdb.queries.core.answer import Answer, note_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.mineral_solubility import AGREEMENT, UNITS, MineralInExcess
from ionsdb.queries.stored.solubilities import (
    SolubilityCurve,
)
from ionsdb.result import Result

_OF_EQUILIBRIUM = ("pH", "ionic_strength", "water_activity")
_MOLES_OF_WATER = 1000 / molar_mass("H2O")


def measured_solubility(ctx: Context, compound: SolubilityCurve, kelvin: Real) -> Result | None:
    """Return the measured solubility in pure water.

    Return None for a hydrate that is not the stable solid and has its own solubility product, since
    the equilibrium answers better for that.
    """
    evidence = Evidence("correlation", compound.rows[0].set_name, [solubility_curve.EQUATION])
    compound.note_in(evidence, kelvin)
    stable_water = _stable_water(ctx, compound, np.ravel(kelvin))
    of_equilibrium = Evidence()
    try:
        excess = MineralInExcess.of(
            ctx, solid_formula(compound), {}, None, kelvin, OtherPhases(), Wishes(), of_equilibrium
        )
    except (NotFoundError, InputError):
        excess = None
    else:
        if _is_another_solid(compound, stable_water).all():
            return None
        evidence.include(replace(of_equilibrium, warnings={}))  # they are not about the solubility

    def compute() -> Answer:
        return _answer(compound, kelvin, stable_water, excess)

    return ctx.cached("solubility", compound.formula, evidence, compute)


def solid_formula(compound: SolubilityCurve) -> str:
    """Return the formula of the solid that was named, with its water: CaSO4:2H2O."""
    return f"{compound.formula}:{compound.water:g}H2O" if compound.water else compound.formula


def _stable_water(ctx: Context, compound: SolubilityCurve, temperatures: Array) -> Array:
    """Return the moles of water in the stable solid, or NaN where that is not known.

    It is stored for 25 C, and holds along the branch of the curve that passes through 25 C.
    Only a hydrate needs it, so for any other compound it is not looked up.
    """
    if not compound.water:
        return np.full(len(temperatures), np.nan)
    stored = ctx.traits.numbers("stable_hydrate")
    by_identity = {Species(formula).identity: water for formula, water in stored.items()}
    at_25_c = by_identity.get(Species(compound.formula).identity, np.nan)
    is_same_branch = compound.at(temperatures).branch == compound.at(T_REFERENCE).branch
    return np.where(is_same_branch, at_25_c, np.nan)


def _is_another_solid(compound: SolubilityCurve, stable_water: Array) -> Mask:
    """Return where the measurements are known to be of a solid other than the named hydrate."""
    return np.asarray(~np.isnan(stable_water) & (stable_water != compound.water))


def _answer(
    compound: SolubilityCurve, kelvin: Real, stable_water: Array, excess: MineralInExcess | None
) -> Answer:
    temperatures = np.ravel(kelvin)
    measured = compound.at(temperatures)
    answer = _measured_answer(compound, kelvin, measured)
    is_extrapolated = measured.is_outside
    if excess:
        is_extrapolated = _add_equilibrium(answer, compound, measured, excess)

    validity = Validity(len(temperatures))
    validity.mark_unknown(measured.is_bridged | compound.is_suspect(temperatures))
    validity.mark_unknown(measured.is_outside & ~is_extrapolated)
    validity.mark_outside(
        is_extrapolated,
        f"Outside the range of the measured solubility of {compound.formula}: {compound.range}.",
    )
    if compound.water:
        # A hydrate is in range only where it is known to be stable, or its equilibrium agrees.
        is_unconfirmed = ~np.isfinite(answer.columns["pH"])
        validity.mark_unknown(is_unconfirmed & np.isnan(stable_water))
        is_unstable = is_unconfirmed & _is_another_solid(compound, stable_water)
        if is_unstable.any():
            validity.mark_outside(is_unstable, _unstable(compound, temperatures[is_unstable][0]))
    answer.columns["in_range"] = validity.in_range()
    answer.findings = validity.findings
    answer.warnings += _remarks(compound, measured)
    return answer


def _measured_answer(
    compound: SolubilityCurve, kelvin: Real, measured: solubility_curve.Saturation
) -> Answer:
    """Return what the measurements give, with the columns of an equilibrium left empty."""
    count = np.size(kelvin)
    columns: dict[str, Any] = {"mineral": [compound.formula] * count}
    summary: dict[str, Any] = {"reaction": None, "ph_scale": None}
    note_temperature(np.ravel(kelvin) if np.ndim(kelvin) else kelvin, columns, summary)
    columns["solubility"] = measured.molality
    columns |= _by_mass(compound, measured.molality)
    columns |= {name: np.full(count, np.nan) for name in _OF_EQUILIBRIUM}
    answer = Answer(columns, summary, units=UNITS | {"hydrate_g_per_100g": UNITS["g_per_100g"]})
    if count > 1:
        title = f"{compound.formula} in water"
        answer.chart = {"title": title, "x": "temperature", "panels": [{"curves": ["solubility"]}]}
    return answer


def _unstable(compound: SolubilityCurve, kelvin: float) -> str:
    return (
        f"{solid_formula(compound)} is not the stable solid at {kelvin:g} K. "
        "Until it has turned into that, it is more soluble than is shown."
    )


def _by_mass(compound: SolubilityCurve, molality: Array) -> dict[str, Array]:
    """Return the columns that give this solubility in grams."""
    grams = molality * molar_mass(compound.formula)
    columns = {"g_per_100g": grams / 10, "mass_percent": 100 * grams / (1000 + grams)}
    if compound.water:
        # The hydrate brings part of the water. If it brings all, it melts in its brought.
        brought = molality * compound.water / _MOLES_OF_WATER
        added = np.where(brought < 1, 1 - brought, np.nan)
        columns["hydrate_g_per_100g"] = (grams + 1000 * brought) / added / 10
    return columns


def _remarks(compound: SolubilityCurve, measured: solubility_curve.Saturation) -> list[str]:
    """Return warnings about a gap in the measurements, and about a hydrate's water."""
    remarks = []
    if measured.is_bridged.any():
        row = compound.rows[measured.branch[measured.is_bridged][0]]
        remarks.append(
            f"From {row.t_min:g} to {row.t_max:g} K only the two ends are measured, and the solid "
            "may change between them. The error of the interpolation is not known."
        )
    if compound.water:
        remarks.append(
            f"This is {compound.formula} over whichever of its solids is stable, which the source "
            f"does not name. Only hydrate_g_per_100g counts the water of {solid_formula(compound)}."
        )
    return remarks


def _add_equilibrium(
    answer: Answer,
    compound: SolubilityCurve,
    measured: solubility_curve.Saturation,
    excess: MineralInExcess,
) -> Mask:
    """Fill in what the equilibrium adds, and return the points that are still extrapolated.

    Where it agrees with the measurements, it gives the pH, ionic strength and water activity.
    Beyond the measured temperatures it gives the solubility too, as far as it holds there.
    """
    try:
        equilibrium = excess.answer()
    except ConvergenceError:
        return measured.is_outside
    columns, computed = answer.columns, equilibrium.columns["solubility"]
    deviation = np.where(measured.is_outside, 0, computed / measured.molality - 1)
    holds = ~Validity(len(deviation), equilibrium.findings).outside
    # A mineral that is more soluble than the trend is not the stable one, as thenardite at 0 C.
    is_stable = computed < (1 + AGREEMENT) * measured.molality
    takes_over = measured.is_outside & holds & is_stable
    agrees = ~measured.is_outside & (abs(deviation) <= AGREEMENT)

    for name in _OF_EQUILIBRIUM:
        columns[name] = np.where(agrees | takes_over, equilibrium.columns[name], np.nan)
    columns["mineral"] = np.where(agrees | takes_over, excess.phase, compound.formula).tolist()
    answer.summary |= {name: equilibrium.summary[name] for name in ("reaction", "ph_scale")}
    if (agrees & ~holds).any():
        answer.warnings.append(
            "The pH, ionic strength and water activity are rough. "
            + " ".join(warnings_of(equilibrium.findings))
        )
    if takes_over.any():
        columns["solubility"] = np.where(takes_over, computed, measured.molality)
        columns |= _by_mass(compound, columns["solubility"])
        answer.warnings.append(
            f"Beyond the measurements, {compound.range}, this is the equilibrium with "
            f"{excess.phase}, which is unchecked and may not be the stable solid."
        )
    if abs(deviation).max() > AGREEMENT:
        worst = abs(deviation).argmax()
        answer.warnings.append(
            f"Equilibrium with {excess.phase} gives {computed[worst]:.3g} mol/kg "
            f"where {measured.molality[worst]:.3g} is measured, so its pH, ionic strength and "
            "water activity are left out where the two differ."
        )
    return np.asarray(measured.is_outside & ~takes_over)

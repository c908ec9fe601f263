"""The solubility of a compound in water, from measurements, or of a mineral, by equilibrium."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.formula import molar_mass
from ionsdb.errors import (
    ConvergenceError,
    InputError,
    NotFoundError,
    UsageError,
    suggestion,
)
from ionsdb.models.equilibrium import solubility_curve
from ionsdb.models.inputs import checked_temperature
from ionsdb.models.validity import Validity, warnings_of
from ionsdb.queries.choice.constants.ingredients import SystemOptions
from ionsdb.queries.core.answer import Answer, note_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.mineral_solubility import AGREEMENT, UNITS, Saturating
from ionsdb.queries.equilibria.stable_hydrates import stable_water
from ionsdb.queries.names.composition import pairs_of
from ionsdb.queries.stored.solubilities import (
    SolubilityCurve,
    find_compound,
    known_names,
    usual_formula,
)
from ionsdb.result import Result

_OF_EQUILIBRIUM = ("pH", "ionic_strength", "water_activity")
_MOLES_OF_WATER = 1000 / molar_mass("H2O")


def solubility(
    ctx: Context,
    mineral: str,
    composition: Composition | None,
    ph: ArrayLike | None,
    temperature: ArrayLike,
    options: SystemOptions,
) -> Result:
    """The mol/kg that dissolve in water, or in a brine of the given composition."""
    if not mineral:
        raise UsageError("Name a mineral or a compound, such as Gypsum or KNO3.")
    kelvin = checked_temperature(temperature)
    brine = pairs_of(composition or {})
    compound = find_compound(ctx, mineral)
    is_pure = not (brine or ph is not None or options.solid_names or options.gases)
    chosen = options.model or options.parameter_set
    is_measured = compound and is_pure and chosen in (None, compound.rows[0].set_name)
    if compound and is_measured and (result := _measured(ctx, compound, kelvin)) is not None:
        return result
    evidence = Evidence()
    try:
        name = _solid(compound) if compound else usual_formula(mineral)
        saturating = Saturating.of(ctx, name, brine, ph, kelvin, options, evidence)
    except NotFoundError as error:
        hint = _measured_hint(compound) if compound else _spelling_hint(ctx, mineral, error)
        raise NotFoundError(f"{error}{hint}") from None
    if check := saturating.compound(ctx):
        check.note_in(evidence, kelvin)
    try:
        return ctx.cached(
            "solubility", saturating.phase, evidence, lambda: saturating.answer(check)
        )
    except ConvergenceError as error:
        hint = _measured_hint(check) if check else ""
        if not check and saturating.system.network.is_solid(saturating.phase):
            hint = f" No measured solubility is stored for {saturating.phase}."
        raise ConvergenceError(f"{error}{hint}") from None


def _solid(compound: SolubilityCurve) -> str:
    return f"{compound.formula}:{compound.water:g}H2O" if compound.water else compound.formula


def _measured_hint(compound: SolubilityCurve) -> str:
    return f" In pure water it is measured: ask for {compound.formula} with no option but -T."


def _spelling_hint(ctx: Context, mineral: str, error: NotFoundError) -> str:
    """Return what to add to the error if it is the mineral itself that no set knows."""
    if mineral not in error.hints:
        return ""
    hint = "" if error.hints[mineral] else suggestion(mineral, known_names(ctx))
    return f" Nor is a measured solubility stored for it.{hint}"


def _measured(ctx: Context, compound: SolubilityCurve, kelvin: Real) -> Result | None:
    """None for a hydrate that is not the stable solid, and has a solubility product of its own."""
    evidence = Evidence("correlation", compound.rows[0].set_name, [solubility_curve.EQUATION])
    compound.note_in(evidence, kelvin)
    of_equilibrium = Evidence()
    try:
        saturating = Saturating.of(
            ctx, _solid(compound), {}, None, kelvin, SystemOptions(), of_equilibrium
        )
    except (NotFoundError, InputError):
        saturating = None
    else:
        if _is_another_solid(compound, kelvin).all():
            return None
        evidence.include(replace(of_equilibrium, warnings={}))  # they are not about the solubility
    return ctx.cached(
        "solubility", compound.formula, evidence, lambda: _answer(compound, kelvin, saturating)
    )


def _answer(compound: SolubilityCurve, kelvin: Real, saturating: Saturating | None) -> Answer:
    temperatures = np.ravel(kelvin)
    measured = compound.at(temperatures)
    count = len(temperatures)
    columns: dict[str, Any] = {"mineral": [compound.formula] * count}
    summary: dict[str, Any] = {"reaction": None, "ph_scale": None}
    note_temperature(temperatures if np.ndim(kelvin) else kelvin, columns, summary)
    columns["solubility"] = measured.molality
    columns |= _by_mass(compound, measured.molality)
    columns |= {name: np.full(count, np.nan) for name in _OF_EQUILIBRIUM}
    validity = Validity(count)
    validity.mark_unknown(measured.is_bridged | compound.is_suspect(temperatures))
    columns["in_range"] = None  # this keeps its place among the columns
    answer = Answer(columns, summary, units=UNITS | {"hydrate_g_per_100g": UNITS["g_per_100g"]})
    is_extrapolated = measured.is_outside
    if saturating:
        is_extrapolated = _add_equilibrium(answer, compound, measured, saturating)
    validity.mark_unknown(measured.is_outside & ~is_extrapolated)
    validity.mark_outside(
        is_extrapolated,
        f"Outside the range of the measured solubility of {compound.formula}: {compound.range}.",
    )
    if compound.water:
        _judge_hydrate(validity, compound, temperatures, np.isfinite(columns["pH"]))
    columns["in_range"], answer.findings = validity.in_range(), validity.findings
    answer.warnings += _remarks(compound, measured)
    if count > 1:
        title = f"{compound.formula} in water"
        answer.chart = {"title": title, "x": "temperature", "panels": [{"curves": ["solubility"]}]}
    return answer


def _is_another_solid(compound: SolubilityCurve, kelvin: Real) -> Mask:
    """Where the measurements are known to be of a solid other than the hydrate that was named."""
    if not compound.water:
        return np.zeros(np.size(kelvin), dtype=bool)
    return np.asarray(abs(stable_water(compound, kelvin) - compound.water) > 0)


def _judge_hydrate(
    validity: Validity, compound: SolubilityCurve, temperatures: Array, is_computed: Mask
) -> None:
    """A hydrate is in range only where it is known to be stable, or its equilibrium agrees."""
    validity.mark_unknown(np.isnan(stable_water(compound, temperatures)) & ~is_computed)
    if (is_another := _is_another_solid(compound, temperatures) & ~is_computed).any():
        validity.mark_outside(
            is_another,
            f"{_solid(compound)} is not the stable solid at {temperatures[is_another][0]:g} K. "
            "Until it has turned into that, it is more soluble than is shown.",
        )


def _by_mass(compound: SolubilityCurve, molality: Array) -> dict[str, Array]:
    grams = molality * molar_mass(compound.formula)
    columns = {"g_per_100g": grams / 10, "mass_percent": 100 * grams / (1000 + grams)}
    if compound.water:
        # The hydrate brings part of the water. If it brings all, it melts in its own.
        own = molality * compound.water / _MOLES_OF_WATER
        added = np.where(own < 1, 1 - own, np.nan)
        columns["hydrate_g_per_100g"] = (grams + 1000 * own) / added / 10
    return columns


def _remarks(compound: SolubilityCurve, measured: solubility_curve.Saturation) -> list[str]:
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
            f"does not name. Only hydrate_g_per_100g counts the water of {_solid(compound)}."
        )
    return remarks


def _add_equilibrium(
    answer: Answer,
    compound: SolubilityCurve,
    measured: solubility_curve.Saturation,
    saturating: Saturating,
) -> Mask:
    """It describes the solution where it agrees, and serves beyond the measured temperatures.

    Returns the points that are still extrapolated.
    """
    try:
        computed = saturating.answer()
    except ConvergenceError:
        return measured.is_outside
    theirs, columns = computed.columns, answer.columns
    excess = np.where(measured.is_outside, 0, theirs["solubility"] / measured.molality - 1)
    holds = ~Validity(len(excess), computed.findings).outside
    # A mineral that is more soluble than the trend is not the stable one, as thenardite at 0 C.
    is_stable = theirs["solubility"] < (1 + AGREEMENT) * measured.molality
    takes_over = measured.is_outside & holds & is_stable
    agrees = ~measured.is_outside & (abs(excess) <= AGREEMENT)
    for name in _OF_EQUILIBRIUM:
        columns[name] = np.where(agrees | takes_over, theirs[name], np.nan)
    answer.summary |= {name: computed.summary[name] for name in ("reaction", "ph_scale")}
    columns["mineral"] = np.where(agrees | takes_over, saturating.phase, compound.formula).tolist()
    if (agrees & ~holds).any():
        answer.warnings.append(
            "The pH, ionic strength and water activity are rough. "
            + " ".join(warnings_of(computed.findings))
        )
    if takes_over.any():
        columns["solubility"] = np.where(takes_over, theirs["solubility"], measured.molality)
        columns |= _by_mass(compound, columns["solubility"])
        answer.warnings.append(
            f"Beyond the measurements, {compound.range}, this is the equilibrium with "
            f"{saturating.phase}, which is unchecked and may not be the stable solid."
        )
    if abs(excess).max() > AGREEMENT:
        worst = abs(excess).argmax()
        answer.warnings.append(
            f"Equilibrium with {saturating.phase} gives {theirs['solubility'][worst]:.3g} mol/kg "
            f"where {measured.molality[worst]:.3g} is measured, so its pH, ionic strength and "
            "water activity are left out where the two differ."
        )
    return np.asarray(measured.is_outside & ~takes_over)

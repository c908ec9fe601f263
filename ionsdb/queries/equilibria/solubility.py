"""The command `solubility`: from measurements in pure water, and otherwise by equilibrium."""

from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Real
from ionsdb.errors import (
    ConvergenceError,
    NotFoundError,
    UsageError,
    suggestion,
)
from ionsdb.models.inputs import checked_temperature
from ionsdb.queries.choice.system import OtherPhases, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.measured_solubility import measured_solubility, solid_formula
from ionsdb.queries.equilibria.mineral_solubility import MineralInExcess
from ionsdb.queries.names import lookup
from ionsdb.queries.names.composition import pairs_of
from ionsdb.queries.stored.solubilities import (
    SolubilityCurve,
    known_names,
)
from ionsdb.result import Result


def solubility(
    ctx: Context,
    mineral: str,
    composition: Composition | None,
    ph: ArrayLike | None,
    temperature: ArrayLike,
    phases: OtherPhases,
    wishes: Wishes,
) -> Result:
    """Return the mol/kg that dissolve in water, or in a brine of the given composition."""
    if not mineral:
        raise UsageError("Name a mineral or a compound, such as Gypsum or KNO3.")
    kelvin = checked_temperature(temperature)
    brine = pairs_of(composition or {})
    compound = lookup.solubility_curve(ctx, mineral)
    if compound and _asks_for_measurements(compound, brine, ph, phases, wishes):
        result = measured_solubility(ctx, compound, kelvin)
        if result is not None:
            return result

    evidence = Evidence()
    try:
        name = solid_formula(compound) if compound else lookup.phase_name(ctx, mineral)
        excess = MineralInExcess.of(ctx, name, brine, ph, kelvin, phases, wishes, evidence)
    except NotFoundError as error:
        hint = _measured_hint(compound) if compound else _spelling_hint(ctx, mineral, error)
        raise NotFoundError(f"{error}{hint}") from None
    return _by_equilibrium(ctx, excess, kelvin, evidence)


def _asks_for_measurements(
    compound: SolubilityCurve,
    brine: Composition,
    ph: ArrayLike | None,
    phases: OtherPhases,
    wishes: Wishes,
) -> bool:
    """Return whether the solvent is pure water, and no other model, set or term was named."""
    is_pure = not (brine or ph is not None or phases.solid_names or phases.gases)
    named = wishes.model or wishes.parameter_set
    return is_pure and not wishes.parameters and named in (None, compound.rows[0].set_name)


def _by_equilibrium(
    ctx: Context, excess: MineralInExcess, kelvin: Real, evidence: Evidence
) -> Result:
    """Return the computed solubility, checked against measurements in water if there are any."""
    curve = excess.measured_curve(ctx)
    if curve:
        curve.note_in(evidence, kelvin)
    try:
        return ctx.cached("solubility", excess.phase, evidence, lambda: excess.answer(curve))
    except ConvergenceError as error:
        hint = ""
        if curve:
            hint = _measured_hint(curve)
        elif excess.system.network.is_solid(excess.phase):
            hint = f" No measured solubility is stored for {excess.phase}."
        raise ConvergenceError(f"{error}{hint}") from None


def _measured_hint(compound: SolubilityCurve) -> str:
    return f" In pure water it is measured: ask for {compound.formula} with no option but -T."


def _spelling_hint(ctx: Context, mineral: str, error: NotFoundError) -> str:
    """Return what to add to the error if it is the mineral itself that no set knows."""
    name = lookup.phase_name(ctx, mineral)
    if name not in error.hints:
        return ""
    hint = " Nor is a measured solubility stored for it."
    if description := lookup.what_it_is(ctx, mineral):
        hint += f" {description}."
    if not error.hints[name]:  # a slip such as KN03 can be a sound formula too
        hint += suggestion(mineral, known_names(ctx))
    return hint

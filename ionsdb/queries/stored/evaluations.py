"""Read what is stored of how far the bundled parameters hold."""

from ionsdb.chem.salts import Salt
from ionsdb.models.activity.accuracy import (
    OTHER_TYPES,
    MeasuredAccuracy,
    PredictedAccuracy,
    Spread,
    charge_type,
)
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.queries.core.context import Context
from ionsdb.records import ErrorCurve, Evaluation, VerifiedRange
from ionsdb.store import reading

# In ln gamma and phi, per kelvin. Beyond their measured temperatures, H2SO4 and UO2SO4 part from
# their speciation by twice this.
_DRIFT_OF_ASSOCIATION = (0.0025, 0.0012)


def evaluation_of(ctx: Context, salt: Salt) -> Evaluation | None:
    """Return how the evaluated curve of a salt came from its data, or None if it has none."""

    def read() -> Evaluation | None:
        stored = reading.records(ctx.store, "evaluations", Evaluation, "electrolyte = ?", salt.name)
        is_same_salt = ctx.names.electrolytes.get(salt.name) == (salt.cation.name, salt.anion.name)
        return stored[0] if stored and is_same_salt else None

    return ctx.store.remembered(("evaluation", salt), read)


def verified_ranges(ctx: Context, set_name: str) -> dict[str, VerifiedRange]:
    """Return how far a set agrees with the evaluated curves, for each salt by name."""

    def read() -> dict[str, VerifiedRange]:
        stored = reading.records(
            ctx.store, "verified_ranges", VerifiedRange, "set_name = ?", set_name
        )
        return {entry.electrolyte: entry for entry in stored}

    return ctx.store.remembered(("verified ranges", set_name), read)


def error_curve(ctx: Context, model: str, set_name: str, subject: str) -> PredictedAccuracy | None:
    """Return the stored errors of a model and set for a salt or a charge type, or None."""

    def read() -> PredictedAccuracy | None:
        wanted = ("model = ? AND set_name = ? AND subject = ?", model, set_name, subject)
        for curve in reading.records(ctx.store, "error_curves", ErrorCurve, *wanted):
            strength = tuple(curve.ionic_strength)
            return PredictedAccuracy(
                Spread(strength, tuple(curve.gamma), tuple(curve.phi)),
                Spread(strength, tuple(curve.gamma_per_kelvin), tuple(curve.phi_per_kelvin)),
            )
        return None

    return ctx.store.remembered(("error curve", model, set_name, subject), read)


def error_of_type(ctx: Context, model: str, set_name: str, salt: Salt) -> PredictedAccuracy | None:
    """Return the errors for the salt's charge type: the set's, or else the model's."""
    product = -salt.cation.charge * salt.anion.charge
    for name in dict.fromkeys((set_name, "")):
        if curve := error_curve(ctx, model, name, charge_type(salt)):
            return curve
        if curve := error_curve(ctx, model, name, OTHER_TYPES):
            return PredictedAccuracy(curve.at_25.times(product), curve.per_kelvin.times(product))
    return None


def measured(ctx: Context, salt: Salt, evaluation: Evaluation) -> MeasuredAccuracy:
    """Return the errors of a salt's evaluated curve, within its data and beyond them."""
    curve = error_curve(ctx, PITZER.name, evaluation.set_name, salt.name)
    typical = error_of_type(ctx, PITZER.name, evaluation.set_name, salt)
    assert curve and typical
    drift = typical.per_kelvin
    if evaluation.t_source and salt.name in ctx.traits.members("associating_salt"):
        drift = drift.at_least(*_DRIFT_OF_ASSOCIATION)
    return MeasuredAccuracy(
        at_25=curve.at_25,
        per_kelvin=curve.per_kelvin,
        drift=drift,
        reach=evaluation.m_max * salt.ionic_strength_factor,
        t_min=evaluation.t_min,
        t_max=evaluation.t_max,
        t_reach=evaluation.t_m_max * salt.ionic_strength_factor,
    )

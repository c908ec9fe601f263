"""Hold every other bundled set and model against the evaluated salts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ionsdb import Database, IonsDBError
from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.accuracy import (
    ANY_TYPE,
    GOOD_TO,
    MIXED_SOLVENTS,
    SPECIATION,
    MeasuredAccuracy,
)
from ionsdb.models.activity.bromley import BROMLEY
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.solvent import water
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.stored import evaluations
from ionsdb.queries.stored.sets import EVALUATED_SET, REFITTED_SETS
from tools.evaluation import curves, ions, spread
from tools.evaluation.curves import Curve
from tools.evaluation.points import ASSOCIATING
from tools.evaluation.salts import SaltFit
from tools.evaluation.spread import KNOTS, ByType
from tools.seeds.writer import Row

_TEST_STEP = 15.0  # K
_SPECIATION_REACH = 3.0  # the ionic strength
# Tables of their salts leave the reaction with water out, so they are no test of a speciation.
_HYDROLYSING = {"CO3-2", "HPO4-2", "PO4-3", "Cr2O7-2", "Al+3", "Cr+3", "Fe+3", "Be+2", "UO2+2"}
_BRINE = 6.0  # the ionic strength up to which a range of temperature is verified
_TEMPERATURES = np.arange(water.T_MIN, water.T_MAX + 1, 5).round(2)


@dataclass(frozen=True)
class EvaluatedSalt:
    """An evaluated salt with its stored curve and accuracy, against which others are judged."""

    fit: SaltFit
    curve: Curve
    accuracy: MeasuredAccuracy

    @property
    def salt(self) -> Salt:
        return self.fit.salt


def evaluated_salts(db: Database, fits: list[SaltFit]) -> list[EvaluatedSalt]:
    ctx = db._context
    return [
        EvaluatedSalt(
            fit,
            curves.stored(ctx, fit.salt, EVALUATED_SET),
            evaluations.measured(ctx, fit.salt, evaluations.evaluation_of(ctx, fit.salt)),
        )
        for fit in fits
    ]


def pitzer_sets(db: Database) -> list[str]:
    query = "SELECT DISTINCT set_name FROM parameters WHERE model = 'pitzer' ORDER BY 1"
    return list(db.sql(query)["set_name"])


def _stands_alone(db: Database, salt: Salt, set_name: str) -> bool:
    """Return whether the set's terms hold without a complex of the salt's two ions."""
    wishes = Wishes(PITZER.name, set_name, purpose=Purpose.FIXED_TERMS)
    return not describe(db._context, OneSalt(salt), wishes).binding.assumed_complexes


def _of_set(
    db: Database, known: list[EvaluatedSalt], set_name: str
) -> list[tuple[EvaluatedSalt, Curve]]:
    return [
        (evaluated, curve)
        for evaluated in known
        if (curve := curves.stored(db._context, evaluated.salt, set_name))
        if _stands_alone(db, evaluated.salt, set_name)
    ]


def _is_refitted(db: Database, evaluated: EvaluatedSalt, model: str) -> bool:
    wishes = Wishes(model, purpose=Purpose.FIXED_TERMS)
    bound = describe(db._context, OneSalt(evaluated.salt), wishes).binding.bound
    return bound.parameter_set in REFITTED_SETS.values()


def predictions(db: Database, known: list[EvaluatedSalt]) -> dict[tuple[str, str], list]:
    """Return, by model and set, the salts that it can compute and the curves that it gives."""
    ctx = db._context
    ordinary = [evaluated for evaluated in known if evaluated.salt.name not in ASSOCIATING]
    tabulated = [evaluated for evaluated in ordinary if evaluated.fit.selection]
    by_salt = {evaluated.salt: evaluated for evaluated in ordinary}
    pairs = {
        (PITZER.name, name): _of_set(db, tabulated, name)
        for name in pitzer_sets(db)
        if name != EVALUATED_SET
    }
    pairs[PITZER.name, ""] = [pair for of_set in pairs.values() for pair in of_set]
    for name in MODELS.keys() - {PITZER.name, BROMLEY.name}:
        stored = (
            (evaluated, curves.stored(ctx, evaluated.salt, None, name)) for evaluated in ordinary
        )
        # Parameters that were fitted to these very curves say nothing of a model's error.
        pairs[name, ""] = [
            (evaluated, curve)
            for evaluated, curve in stored
            if curve and not _is_refitted(db, evaluated, name)
        ]
    left_out = ions.left_out([evaluated.fit for evaluated in ordinary])
    pairs[BROMLEY.name, ""] = [(by_salt[fit.salt], curve) for fit, curve in left_out]
    reacting = (
        (evaluated, curves.by_speciation(ctx, evaluated.salt))
        for evaluated in known
        if _HYDROLYSING.isdisjoint(ion.name for ion in evaluated.salt.ions)
    )
    pairs[SPECIATION, ""] = [
        (
            evaluated,
            Curve(
                evaluated.salt,
                curve.kernel,
                _SPECIATION_REACH / evaluated.salt.ionic_strength_factor,
            ),
        )
        for evaluated, curve in reacting
        if curve
    ]
    return dict(sorted(pairs.items()))


def errors_at_25(pairs: list[tuple[EvaluatedSalt, Curve]]) -> list[tuple[Salt, Array]]:
    errors = []
    for evaluated, curve in pairs:
        molality = spread.molality_at_knots(evaluated.salt, min(evaluated.fit.m_max, curve.m_max))
        if len(molality):
            errors.append(
                (evaluated.salt, spread.at_all_knots(curve(molality) - evaluated.curve(molality)))
            )
    return errors


def _errors_per_kelvin(pairs: list[tuple[EvaluatedSalt, Curve]]) -> list[tuple[Salt, Array]]:
    errors, warmer = [], T_REFERENCE + _TEST_STEP
    for evaluated, curve in pairs:
        reach = min(evaluated.accuracy.t_reach / evaluated.salt.ionic_strength_factor, curve.m_max)
        if len(molality := spread.molality_at_knots(evaluated.salt, reach)):
            ours, theirs = (
                side(molality, warmer) - side(molality) for side in (curve, evaluated.curve)
            )
            errors.append((evaluated.salt, spread.at_all_knots((ours - theirs) / _TEST_STEP)))
    return errors


def type_curves(all_pairs: dict[tuple[str, str], list], typical: ByType) -> Iterator[Row]:
    """Yield the rows of each model's error curves by charge type.

    A model that too few salts have parameters for gets the error of Davies's equation.
    """
    for (model, set_name), pairs in all_pairs.items():
        if model == SPECIATION:
            yield _speciation_curve(pairs, typical)
            continue
        at_25 = ByType(errors_at_25(pairs))
        if not at_25.spreads:
            pairs = all_pairs["davies", ""]
            at_25 = ByType(errors_at_25(pairs))
        per_kelvin = ByType(_errors_per_kelvin(pairs))
        yield from spread.rows(
            model, set_name, at_25, per_kelvin if per_kelvin.spreads else typical
        )


def _speciation_curve(pairs: list[tuple[EvaluatedSalt, Curve]], typical: ByType) -> Row:
    """Return one error curve of speciation for all charge types, since few salts react.

    Their change with temperature is taken to be as uncertain as that of a 2:2 salt.
    """
    pooled = spread.measure_of([error for _, error in errors_at_25(pairs)], spread.wide)
    strength = KNOTS[: pooled.sizes.shape[1]]
    per_kelvin = typical.of_type("2:2", 4, strength)
    return spread.row(SPECIATION, "", ANY_TYPE, strength, pooled.sizes, per_kelvin, pooled.salts)


def solvent_curves(db: Database) -> Iterator[Row]:
    """Yield each model's error curve for other solvents, from the one series not in water."""
    points = db.series("fraenkel2011:HCl").to_frame().query("quantity == 'gamma'")
    points = points[points["status"] != "superseded"].sort_values("concentration")
    molality, solvent = points["concentration"].to_numpy(), points["solvent"].iloc[0]
    for name in MODELS:
        try:
            computed = db.activity("HCl", molality, model=name, solvent=solvent)["gamma"]
        except IonsDBError:
            continue
        gaps = abs(np.log(computed / points["value"].to_numpy()))
        knots = KNOTS[molality.max() >= KNOTS]
        near = [gaps[molality <= max(2 * knot, molality[2])] for knot in knots]
        sizes = np.maximum.accumulate([np.sqrt(np.mean(part**2)) for part in near])
        errors = np.array([sizes, sizes])  # phi was not measured, and is taken to be as wrong
        yield spread.row(name, "", MIXED_SOLVENTS, knots, errors, 0 * errors, 1)


def verified_ranges(db: Database, known: list[EvaluatedSalt]) -> Iterator[Row]:
    for set_name in pitzer_sets(db):
        for evaluated, curve in _of_set(db, known, set_name):
            row = {"set_name": set_name, "electrolyte": evaluated.salt.name}
            if evaluated.salt.name in ASSOCIATING:
                # Their terms stand for complexes, which another salt of either ion would shift.
                yield row | _range(0.0, False, [T_REFERENCE])
            else:
                m_max, fails = _molality_range(evaluated, curve)
                yield row | _range(m_max, fails, _good_temperatures(evaluated, curve, m_max))


def _range(m_max: float, fails: bool, temperatures: list[float]) -> Row:
    limits = {"t_min": min(temperatures), "t_max": max(temperatures)}
    return {"m_max": float(f"{m_max:.4g}"), "fails_beyond": fails} | limits


def _molality_range(evaluated: EvaluatedSalt, curve: Curve) -> tuple[float, bool]:
    """Return the molality up to which a curve is verified, and whether it fails beyond.

    Where the evaluated gamma is itself uncertain, a set is given the benefit of that doubt.
    """
    molality = evaluated.fit.m_max * np.linspace(0, 1, 201) ** 2
    values = curve(molality)
    strength = molality * evaluated.salt.ionic_strength_factor
    allowed = np.maximum(GOOD_TO, 2.5 * evaluated.accuracy.at_25.at(strength)[0])
    fails = abs(values - evaluated.curve(molality))[0] > allowed
    if fails.any():
        return float(f"{molality[fails.argmax() - 1]:.2g}"), True
    return evaluated.fit.m_max, False


def _good_temperatures(evaluated: EvaluatedSalt, curve: Curve, m_max: float) -> list[float]:
    """Return the unbroken run of temperatures around 25 C at which a curve is verified."""
    strength = min(m_max * evaluated.salt.ionic_strength_factor, _BRINE) * np.linspace(0.2, 1, 5)
    molality = strength / evaluated.salt.ionic_strength_factor

    def is_good(kelvin: float) -> bool:
        ours, theirs = (
            side(molality, kelvin) - side(molality) for side in (curve, evaluated.curve)
        )
        doubt = evaluated.accuracy.judge(strength, kelvin, theirs).doubt
        return bool((abs(ours - theirs)[0] + doubt <= GOOD_TO).all())

    good = [T_REFERENCE]
    for side in (_TEMPERATURES[_TEMPERATURES < 298][::-1], _TEMPERATURES[_TEMPERATURES > 299]):
        for kelvin in side.tolist():
            if not is_good(kelvin):
                break
            good.append(kelvin)
    return good

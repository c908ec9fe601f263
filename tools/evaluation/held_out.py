"""Errors on points and on salts that the fits have not seen, beside the stated ones."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ionsdb import Database
from ionsdb.models.activity.accuracy import SPECIATION
from ionsdb.models.activity.registry import MODELS
from tools.evaluation import others, salt_errors, salts, spread
from tools.evaluation.salts import SaltFit
from tools.evaluation.spread import KNOTS, ByType

_FOLDS = 4
_SALT_FOLDS = 5
_LEAST_ROWS = 8
_MOST_STRENGTH = 6.0
# SIT's coefficients come from the very salts that it would be tried on.
_FALLBACKS = [name for name, model in MODELS.items() if model.automatic and not model.per_salt]


def points(db: Database, fits: list[SaltFit]) -> pd.DataFrame:
    """Return the errors at points that a refit has not seen, beside the stated errors.

    Every fourth molality is left out in turn, and the terms are chosen and fitted anew. The ends of
    a table stay in. So do the rows that the full fit rejects as mistyped.
    """
    usual = salt_errors.usual_disagreement(db._context, fits)
    return pd.concat(part for fit in fits if fit.selection for part in _of_salt(db, fit, usual))


def _of_salt(db: Database, fit: SaltFit, usual: ByType) -> Iterator[pd.DataFrame]:
    measured = fit.selection.measured
    inner = np.unique(np.concatenate([table.molality for table in measured]))[1:-1]
    if len(inner) + 2 < _LEAST_ROWS:
        return
    for fold in range(_FOLDS):
        held = np.setdiff1d(inner[fold::_FOLDS], fit.rejected)
        tables = [table.only(~np.isin(table.molality, held)) for table in fit.tables]
        refit = salts.fit_salt(db, fit.salt.name, [t for t in tables if len(t.molality)])
        for table in (table.only(np.isin(table.molality, held)) for table in measured):
            error = refit.curve(table.molality) - [np.log(table.gamma), table.phi]
            stated = salt_errors.at_25(db._context, refit, usual, table.molality)
            yield _frame(fit.salt.name, error, stated)


def _frame(salt: str, error: np.ndarray, stated: np.ndarray) -> pd.DataFrame:
    columns = {"gamma": error[0], "phi": error[1], "s_gamma": stated[0], "s_phi": stated[1]}
    return pd.DataFrame({"salt": salt} | columns)


def handbook(db: Database, fits: list[SaltFit]) -> pd.DataFrame:
    """Return the errors at the bundled CRC series, which no fit uses.

    The stated errors are computed without those series.
    """
    ctx, frames = db._context, []
    usual = salt_errors.usual_disagreement(ctx, fits)
    for fit in fits:
        for table in salt_errors.handbook_tables(ctx, fit):
            error = fit.curve(table.molality) - [np.log(table.gamma), table.phi]
            stated = salt_errors.at_25(ctx, fit, usual, table.molality, with_handbook=False)
            frames.append(_frame(fit.salt.name, error, stated))
    return pd.concat(frames)


def salts_left_out(predictions: dict[tuple[str, str], list]) -> pd.DataFrame:
    """Return each salt's error by the fallback that it would get if it had no data.

    The stated errors come from the other salts.
    """
    errors = {name: dict(others.errors_at_25(predictions[name, ""])) for name in _FALLBACKS}
    reacting = dict(others.errors_at_25(predictions[SPECIATION, ""]))
    every = sorted(errors["davies"].keys() | reacting.keys(), key=str)
    inside = KNOTS <= _MOST_STRENGTH
    frames = []
    for fold in range(_SALT_FOLDS):
        held = every[fold::_SALT_FOLDS]
        curves = {
            name: ByType([(salt, error) for salt, error in of_model.items() if salt not in held])
            for name, of_model in errors.items()
        }
        pooled = spread.measure_of([e for s, e in reacting.items() if s not in held], spread.wide)
        for salt in held:
            molality = KNOTS / salt.ionic_strength_factor
            if salt in reacting:
                error, stated = reacting[salt], pooled.at(KNOTS)
            else:
                usable = [name for name in _FALLBACKS if salt in errors[name]]
                best = min(usable, key=lambda name: curves[name].at(salt, molality)[0, KNOTS == 1])
                error, stated = errors[best][salt], curves[best].at(salt, molality)
            frames.append(_frame(salt.name, error[:, inside], stated[:, inside]))
    return pd.concat(frames)

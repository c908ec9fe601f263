"""The independent errors of the terms and constants that saved fits gave."""

from collections.abc import Mapping, Sequence

import numpy as np

from ionsdb.arrays import Array
from ionsdb.models.activity.model import Key
from ionsdb.models.activity.term_names import Shifts, TermName
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.saved_fits import constants_of, fitted_names, rows_in_water
from ionsdb.records import Constant, Fit, Parameter

_EQUATION = "Uncertainty: one standard deviation, from the covariance of the fitted numbers alone"


def fit_errors(
    ctx: Context,
    fits: Sequence[Fit],
    terms: Mapping[Key, Parameter],
    phases: Mapping[str, Constant],
    evidence: Evidence,
) -> list[Shifts]:
    """Return how the numbers in use move for one standard deviation of each independent error.

    `terms` and `phases` are the rows in use. A fit that gave none of them has no errors here.
    """
    directions: list[Shifts] = []
    for fit in fits:
        names = fitted_names(ctx, fit)
        owners = {name: row.set_name for name in names if (row := _row_of(name, terms, phases))}
        if not fit.covariance or fit.set_name not in owners.values():
            continue
        if set(owners.values()) != {fit.set_name} or _is_corrected(ctx, fit, names):
            evidence.warn(
                f"A number of the fit {fit.set_name} was corrected or replaced, so its covariance "
                "no longer applies and gives no error bars."
            )
            continue
        places = [names.index(name) for name in owners]
        covariance = np.array(fit.covariance)[np.ix_(places, places)]
        directions += [dict(zip(owners, row, strict=True)) for row in _square_root(covariance)]
    if directions:
        evidence.equations.append(_EQUATION)
        evidence.depends_on(directions)
    return directions


def _row_of(
    name: TermName, terms: Mapping[Key, Parameter], phases: Mapping[str, Constant]
) -> Parameter | Constant | None:
    return phases.get(name.subject[0]) if name.is_of_phase else terms.get(name.key)


def _is_corrected(ctx: Context, fit: Fit, names: list[TermName]) -> bool:
    """Return whether a row that was fitted, or held in the fit, has changed since."""
    terms = {
        (row.name, row.solutes()): row
        for row in rows_in_water(ctx, fit.set_name)
        if row.model == fit.model and fit.electrolyte in (None, row.electrolyte)
    }
    phases = {row.defines: row for row in constants_of(ctx, fit.set_name) if not fit.electrolyte}
    if any(row.supersedes for row in (*terms.values(), *phases.values())):
        return True
    return not all(_row_of(name, terms, phases) for name in names)


def _square_root(covariance: Array) -> list[list[float]]:
    """Return vectors whose outer products add up to the covariance.

    They come from the correlations, since the variances can differ by many powers of ten.
    """
    spreads = np.sqrt(np.diag(covariance))
    scale = np.where(spreads > 0, spreads, 1.0)
    variances, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    return [(scale * v).tolist() for v in (vectors * np.sqrt(np.maximum(variances, 0))).T]

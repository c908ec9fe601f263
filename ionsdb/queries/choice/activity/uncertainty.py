"""Find the independent errors of the chosen parameters, so that they can be carried to gamma."""

from dataclasses import replace

import numpy as np

from ionsdb.models.activity.bound_kernel import STEP
from ionsdb.models.activity.model import Key, Terms
from ionsdb.models.activity.sit import COVERAGE
from ionsdb.models.activity.term_names import Shifts
from ionsdb.queries.choice.activity.selection import Candidate
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.fit_errors import fit_errors
from ionsdb.queries.stored.saved_fits import joint_fit_of
from ionsdb.records import Fit, Parameter
from ionsdb.store import reading

AT_95 = "95 %"  # the kind of uncertainty that SIT coefficients customarily have

# How far each parameter moves for one standard deviation of one independent error.
Direction = dict[Key, float]


def joint_nudges(ctx: Context, stored: Candidate, evidence: Evidence) -> list[Shifts]:
    """Return a small step along each independent error of the joint fits among the sets."""
    fits = [fit for entry in stored.sets if (fit := joint_fit_of(ctx, entry.name))]
    directions = fit_errors(ctx, fits, stored.rows, {}, evidence)
    return [{name: STEP * size for name, size in shifts.items()} for shifts in directions]


def nudged_terms(ctx: Context, stored: Candidate, terms: Terms, evidence: Evidence) -> list[Terms]:
    """Return one copy of the terms for each other independent error, moved a little along it."""
    directions = _directions(ctx, stored)
    evidence.depends_on(directions)
    return [_moved(terms, direction) for direction in directions]


def _moved(terms: Terms, direction: Direction) -> Terms:
    """Return the terms, moved by `STEP` standard deviations in one direction."""
    moved = dict(terms)
    for term, size in direction.items():
        moved[term] = replace(terms[term], value=terms[term].value + STEP * size)
    return moved


def _deviation(row: Parameter) -> float:
    """Return one standard deviation of a row's value, or zero where none is stated."""
    return (row.uncertainty or 0.0) / (COVERAGE if row.uncertainty_kind == AT_95 else 1)


def _directions(ctx: Context, stored: Candidate) -> list[Direction]:
    """Return the independent errors.

    Parameters that were fitted together move along the eigenvectors of their covariance, and each
    other one moves alone.
    """
    alone = {
        term: spread
        for term, row in stored.rows.items()
        if (spread := _deviation(row)) and not joint_fit_of(ctx, row.set_name)
    }
    if not alone:
        return []
    directions = []
    for fit in reading.fits(ctx.store):
        if fitted := _fitted_terms(fit, stored):
            variances, vectors = np.linalg.eigh(fit.covariance)
            for vector in (vectors * np.sqrt(np.maximum(variances, 0))).T:
                directions.append(dict(zip(fitted, vector.tolist(), strict=True)))
            alone = {term: spread for term, spread in alone.items() if term not in fitted}
    return directions + [{term: spread} for term, spread in alone.items()]


def _fitted_terms(fit: Fit, stored: Candidate) -> list[Key]:
    """Return the terms of a stored fit, in the order of its covariance.

    The list is empty if one of them was corrected, since the covariance then no longer applies.
    """
    rows = {
        row.name: (term, row.uncertainty)
        for term, row in stored.rows.items()
        if (row.set_name, row.model, row.electrolyte) == (fit.set_name, fit.model, fit.electrolyte)
    }
    if not fit.covariance or not all(name in rows for name in fit.names):
        return []
    spreads = np.array([rows[name][1] or 0.0 for name in fit.names])
    if not spreads.all() or not np.allclose(spreads**2, np.diag(fit.covariance), atol=0):
        return []
    return [rows[name][0] for name in fit.names]

"""The standard deviation of one evaluated salt, at 25 C and for each kelvin away from it."""

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.queries.core.context import Context
from ionsdb.records import Measurement
from ionsdb.store import reading
from tools.evaluation import curves, spread, temperature
from tools.evaluation.points import ASSOCIATING
from tools.evaluation.salts import SaltFit
from tools.evaluation.spread import KNOTS, ByType
from tools.evaluation.tables import Table
from tools.evaluation.temperature_sources import Source

_BEYOND = np.array([1.05, 1.15, 1.3, 1.6, 2.0])  # times the last molality
_DILUTE_STRENGTH = 0.03  # below it, speciation is a second opinion
_UNKNOWN_LEVEL = 0.12  # in ln gamma: the largest shift of a table whose level is known
_WINDOW = 1.6  # a knot takes the points within this factor of its molality
_SETTLED_AT = 0.1  # the ionic strength by which the scatter of a table shows in full
_TEST_STEP = 15.0  # K
_CURVED_OVER = 40.0  # K: the distance at which an error of curvature is counted as one of slope


def knots_of(fit: SaltFit) -> Array:
    """Return the molalities of a salt's error curve: up to the last fitted, and some beyond."""
    inside = spread.molality_at_knots(fit.salt, fit.m_max * 0.9)
    if fit.selection and fit.selection.m_min > 0.01:
        inside = np.unique([*inside.round(9), fit.selection.m_min])
    return np.array([*inside, fit.m_max, *(_BEYOND * fit.m_max)])


def _stiff_from(fit: SaltFit) -> float:
    """Return the molality above which may2011's three terms are too stiff to follow data."""
    return 3.0 if curves.charge_product(fit.salt) == 1 else 2.0


def _table_gap(fit: SaltFit, table: Table, molality: Array) -> Array:
    """Return the table's median distance from the fit near each molality, or else NaN."""
    table = table.only(table.molality <= fit.m_max)
    gaps = abs(np.array([np.log(table.gamma), table.phi]) - fit.curve(table.molality))
    medians = np.full((2, len(molality)), np.nan)
    for place, knot in enumerate(molality):
        near = abs(np.log(table.molality / knot)) <= np.log(_WINDOW)
        for quantity, row in enumerate(gaps[:, near]):
            if np.isfinite(row).any():
                medians[quantity, place] = np.nanmedian(row)
    return medians


def handbook_tables(ctx: Context, fit: SaltFit) -> list[Table]:
    points = reading.live(ctx.store, Measurement, series=f"crc2016:{fit.salt}")
    if not points:
        return []
    molality, gamma = np.array([(point.concentration, point.value) for point in points]).T
    return [Table("crc2016", None, molality, gamma, np.full(len(gamma), np.nan))]


def disagreement(ctx: Context, fit: SaltFit, molality: Array) -> Array:
    """Return the largest distance of another evaluation from the fit; NaN if there is none."""
    gaps = [np.full((2, len(molality)), np.nan)]
    fitted_tables = 1 if fit.selection.level_shift is None else 0
    gaps += [_table_gap(fit, table, molality) for table in fit.tables[fitted_tables:]]
    others = []
    if may := curves.stored(ctx, fit.salt, "may2011"):
        others.append((may, min(may.m_max, _stiff_from(fit))))
    needs_second_opinion = fit.salt.name in ASSOCIATING or not may
    if needs_second_opinion and (speciation := curves.by_speciation(ctx, fit.salt)):
        reach = fit.selection.m_min * _WINDOW
        if "minteq" not in fit.selection.sources:
            reach = min(reach, _DILUTE_STRENGTH / fit.salt.ionic_strength_factor)
        others.append((speciation, reach))
    for other, reach in others:
        gap = np.full((2, len(molality)), np.nan)
        if (inside := molality <= reach).any():
            gap[:, inside] = abs(other(molality[inside]) - fit.curve(molality[inside]))
        gaps.append(gap)
    return np.fmax.reduce(gaps)


def usual_disagreement(ctx: Context, fits: list[SaltFit]) -> ByType:
    """Return how far evaluations usually disagree, by charge type.

    It stands in where a salt has one evaluation only, or two that happen to agree.
    """
    gaps = []
    for fit in fits:
        if fit.selection and fit.salt.name not in ASSOCIATING:
            molality = spread.molality_at_knots(fit.salt, min(fit.m_max, _stiff_from(fit)))
            gaps.append((fit.salt, spread.at_all_knots(disagreement(ctx, fit, molality))))
    return ByType(gaps, spread.typical)


def _of_covariance(fit: SaltFit, molality: Array) -> Array:
    """Return the standard deviations that the covariance of the fitted terms gives."""
    columns = fit.columns(molality)
    return np.sqrt(abs(np.einsum("qmi,ij,qmj->qm", columns, fit.covariance, columns)))


def _of_extrapolation(fit: SaltFit, molality: Array) -> Array:
    """Return how far the curve has left its tangent at the last fitted point."""
    before, last = fit.curve(fit.m_max * np.array([0.9, 1.0])).T
    steps = np.maximum(molality / fit.m_max - 1, 0) / 0.1
    tangent = last[:, None] + (last - before)[:, None] * steps
    return np.where(steps > 0, abs(fit.curve(molality) - tangent), 0.0)


def at_25(
    ctx: Context, fit: SaltFit, usual: ByType, molality: Array, with_handbook: bool = True
) -> Array:
    """Return the standard deviations of ln gamma and phi of a fitted salt at 25 C.

    They are made so wide that two of them reach every other evaluation.
    """
    inside = np.minimum(molality, fit.m_max)
    strength = inside * fit.salt.ionic_strength_factor
    settled = np.sqrt(np.minimum(strength / _SETTLED_AT, 1))
    half_gap = disagreement(ctx, fit, inside) / 2
    for table in handbook_tables(ctx, fit) if with_handbook else ():
        half_gap = np.fmax(half_gap, _table_gap(fit, table, inside) / 2)
    # ln gamma is an integral from dilution, so a doubt about it carries on to higher molality.
    half_gap[0] = np.fmax.accumulate(half_gap[0])
    if fit.selection.level_shift is not None and np.isnan(fit.selection.level_shift):
        half_gap[0] = np.fmax(half_gap[0], _UNKNOWN_LEVEL * settled)
    between = np.fmax(half_gap, usual.at(fit.salt, np.minimum(inside, _stiff_from(fit))))
    parts = (between, fit.scatter * settled, _of_covariance(fit, molality))
    return np.sqrt(sum(part**2 for part in parts) + _of_extrapolation(fit, molality) ** 2)


def at_25_of_may(fit: SaltFit, of_may: ByType, molality: Array) -> Array:
    """Return the standard deviations of a salt that keeps the terms of may2011.

    They are the errors of may2011 on the salts that have tables.
    """
    return np.hypot(of_may.at(fit.salt, molality), _of_extrapolation(fit, molality))


def typical_change_error(examples: list[temperature.Example]) -> ByType:
    """Return the error per kelvin of the typical change with temperature, by charge type.

    Each salt is left out of the regression in turn.
    """
    errors = []
    for example in examples:
        miss = temperature.typical_change(examples, example.fit, example.molality) - example.change
        curvature = _CURVED_OVER * miss[..., 1] if example.is_curved else 0.0
        roots = np.sqrt([0, *example.molality * example.fit.salt.ionic_strength_factor])
        rows = [
            np.interp(np.sqrt(KNOTS), roots, [0, *row], right=np.nan)
            for row in np.hypot(miss[..., 0], curvature)
        ]
        errors.append((example.fit.salt, np.array(rows)))
    return ByType(errors)


def _source_gap(best: Source, other: Source, molality: Array) -> Array:
    gaps = [
        abs(best.change(molality, t) - other.change(molality, t)) / _TEST_STEP
        for t in (T_REFERENCE - _TEST_STEP, T_REFERENCE + _TEST_STEP)
        if max(best.t_min, other.t_min) <= t
    ]
    return np.where(molality <= min(best.m_max, other.m_max), np.mean(gaps, axis=0), np.nan)


def source_disagreement(sources: list[Source], molality: Array) -> Array:
    """Return the gap per kelvin between the best source and the one closest to it."""
    gaps = [_source_gap(sources[0], other, molality) for other in sources[1:]]
    return np.fmin.reduce([np.full((2, len(molality)), np.nan), *gaps])


def usual_source_disagreement(known: list[tuple[SaltFit, list[Source]]]) -> ByType:
    gaps = []
    for fit, sources in known:
        if len(sources) > 1:
            molality = spread.molality_at_knots(fit.salt, sources[0].m_max)
            gaps.append((fit.salt, spread.at_all_knots(source_disagreement(sources, molality))))
    return ByType(gaps, spread.typical)


def per_kelvin(
    fit: SaltFit, sources: list[Source], usual: ByType, typical: ByType, molality: Array
) -> Array:
    """Return the standard deviations that each kelvin away from 25 C adds.

    They are zero for a salt without a source, for which ionsdb counts the error of the typical
    change alone.
    """
    if not sources:
        return np.zeros((2, len(molality)))
    inside = np.minimum(molality, sources[0].m_max)
    gap = np.fmax.accumulate(source_disagreement(sources, inside), axis=1)
    known = np.where(np.isnan(gap), usual.at(fit.salt, inside), gap)
    if sources[0].key == "minteq":
        known = np.hypot(known, typical.at(fit.salt, inside))
    return np.hypot(known, typical.at(fit.salt, molality) - typical.at(fit.salt, inside))

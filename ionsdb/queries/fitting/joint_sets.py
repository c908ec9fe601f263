"""Store a joint fit as a parameter set that lies over the sets it was fitted with."""

from dataclasses import replace

import numpy as np

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import from_name
from ionsdb.errors import InputError, UsageError, listed, quoted
from ionsdb.models.activity.model import Key, Term, salts_of
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.term_names import TermName
from ionsdb.models.equilibrium import log_k
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.fitting.fitted_sets import NewSet, credit_points
from ionsdb.queries.fitting.joint import JointResult
from ionsdb.queries.library.batches import store_bundle
from ionsdb.queries.measurements.phases import Dissolving
from ionsdb.queries.measurements.selection import Gathered
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET
from ionsdb.records import Constant, Fit, Parameter, ParameterSet
from ionsdb.store import reading


def save_joint_fit(
    ctx: Context, new_set: NewSet, gathered: Gathered, fit: JointResult, evidence: Evidence
) -> None:
    """Store the set, and with it the points of any file, as one batch.

    The set also gets a copy of the terms that were held, since the fitted ones go only with those.
    """
    _require_savable(ctx, new_set.name, fit)
    bundle = gathered.from_files
    with ctx.store.transaction() as connection:
        if gathered.files:
            credit_points(ctx, bundle, new_set, gathered.files[0])
        series = list(dict.fromkeys(point.series for point in gathered.points))
        entry = _set_record(new_set.name, gathered.points[0].source, series, fit)
        terms = [
            _term_row(ctx, term_key, term, entry, fit)
            for term_key, term in fit.fitted.terms.items()
            if term_key[1] and fit.solutions.occur_together(term_key[1])
        ]
        for row in terms:
            if row.electrolyte and row.species1 and row.species2:
                bundle.electrolytes[row.electrolyte] = (row.species1, row.species2)
        bundle.facts += [*terms, *_constant_rows(entry, fit)]
        bundle.sets, bundle.fits = [entry], [_fit_record(entry.name, series, fit)]
        file = gathered.files[0] if len(gathered.files) == 1 else f"fit of {listed(series)}"
        report = store_bundle(ctx, connection, bundle, file, None, None, prefer=False)
    evidence.parameter_set = new_set.name
    evidence.cite(*(source["key"] for source in report.sources))
    for warning in report.warnings:
        evidence.warn(warning)


def _require_savable(ctx: Context, name: str, fit: JointResult) -> None:
    estimate = fit.outcome.estimate
    if estimate.covariance is None and estimate.undetermined:
        open_names = listed((fit.names[place] for place in estimate.undetermined), 12)
        raise InputError(f"The data do not determine {open_names}, so the set is not saved.")
    if fit.complexes:
        raise InputError(
            f"These terms take the ions as free, while {fit.base} forms {listed(fit.complexes)}. "
            "Together they would count that twice, so the set is not saved."
        )
    if not name.strip() or "+" in name:
        raise UsageError("A saved set needs a name, without a '+'.")
    if name.casefold() in map(str.casefold, reading.parameter_sets(ctx.store)):
        raise InputError(f"There is a set {quoted(name)} already. Choose another name.")


def _set_record(name: str, source: str, series: list[str], fit: JointResult) -> ParameterSet:
    """Return the set, whose range is that of the points that were kept."""
    kept = ~fit.outcome.rejected
    kelvin = fit.solutions.temperature[kept]
    return ParameterSet(
        name=name,
        source=source,
        description=f"Fitted to {listed(series)}",
        t_min=float(kelvin.min()),
        t_max=float(kelvin.max()),
        ionic_strength_max=float(fit.solutions.ionic_strength[kept].max()),
    )


def _fit_record(set_name: str, series: list[str], fit: JointResult) -> Fit:
    """Return the covariance of the terms and constants. That of a cell's E0 is left behind."""
    covariance, count = fit.outcome.estimate.covariance, len(fit.unknowns.free)
    return Fit(
        set_name=set_name,
        model=PITZER.name,
        electrolyte=None,
        series=series,
        names=[str(name) for name in fit.unknowns.free],
        covariance=[] if covariance is None else covariance[:count, :count].tolist(),
        base=None if fit.base == DEFAULT_MIXTURE_SET else fit.base,
    )


def _term_row(
    ctx: Context, term_key: Key, term: Term, entry: ParameterSet, fit: JointResult
) -> Parameter:
    """Return the row of a fitted, fixed or held term. A held one keeps its own source."""
    name, solutes = term_key
    species1, species2, species3 = (*solutes, None, None)[:3]
    row = Parameter(
        set_name=entry.name,
        model=PITZER.name,
        name=name,
        species1=species1,
        species2=species2,
        species3=species3,
        value=term.value,
        t_coefficients=list(term.coefficients) or None,
        temperature=T_REFERENCE,
        t_min=entry.t_min,
        t_max=entry.t_max,
        source=entry.source,
        note="Held at the value that was given.",
    )
    if len(solutes) == 2 and (salts := salts_of([from_name(solute) for solute in solutes])):
        row.electrolyte = ctx.names.name_of(Salt(*salts[0]))
        row.m_max = _highest_molality(Salt(*salts[0]), fit)
    if any(free.key == term_key for free in fit.unknowns.free):
        error = fit.errors.get(TermName(name, solutes))
        kind = None if error is None else "standard"
        return replace(
            row, method="fitted", uncertainty=error, uncertainty_kind=kind, note=entry.description
        )
    stored = fit.held.rows.get(term_key)
    if stored is None or any(fixed.key == term_key for fixed in fit.unknowns.fixed):
        return row
    return _held_copy(row, stored)


def _held_copy(row: Parameter, stored: Parameter) -> Parameter:
    """Return the row with the provenance of the stored one, and the ranges of both."""
    own_kelvin = stored.temperature or T_REFERENCE
    return replace(
        row,
        source=stored.source,
        locator=stored.locator,
        via=stored.via,
        method=stored.method,
        note=f"Held at its value in {stored.set_name}.",
        m_max=row.m_max and max(row.m_max, stored.m_max or 0.0),
        t_min=min(row.t_min or own_kelvin, stored.t_min or own_kelvin),
        t_max=max(row.t_max or own_kelvin, stored.t_max or own_kelvin),
    )


def _highest_molality(salt: Salt, fit: JointResult) -> float | None:
    rows = [fit.solutions.species.index(ion) for ion in salt.ions]
    of_ions = fit.solutions.molality[rows][:, ~fit.outcome.rejected]
    return float((of_ions / np.array(salt.counts)[:, None]).min(axis=0).max()) or None


def _constant_rows(entry: ParameterSet, fit: JointResult) -> list[Constant]:
    """Return a row for each phase whose log K was fitted or given."""
    changed = {n.subject[0] for n in (*fit.unknowns.free, *fit.unknowns.fixed) if n.is_of_phase}
    phases = {phase.name: phase for phase in fit.solutions.phases.values()}
    return [_constant_row(phases[name], entry, fit) for name in sorted(changed)]


def _constant_row(phase: Dissolving, entry: ParameterSet, fit: JointResult) -> Constant:
    analytic = fit.fitted.log_ks[phase.name]
    error = fit.errors.get(TermName("log_k", (phase.name,)))
    varies = any(analytic[1:])
    at_25 = log_k.at_reference(dict(zip(log_k.ANALYTIC, analytic, strict=True)))
    # A new solid that was measured at one temperature has a log K for that temperature alone.
    rows = [phase is fit.solutions.phases.get(p.phase or "") for p in fit.solutions.points]
    measured_at = float(fit.solutions.temperature[rows].mean())
    return Constant(
        set_name=entry.name,
        kind="gas" if phase.is_gas else "solid",
        defines=phase.name,
        reaction=str(phase.reaction),
        log_k=at_25["log_k"],
        analytic=analytic if varies else None,
        temperature=T_REFERENCE if varies else measured_at,
        uncertainty=error,
        uncertainty_kind=None if error is None else "standard",
        method="fitted",
        source=entry.source,
        note=entry.description,
    )

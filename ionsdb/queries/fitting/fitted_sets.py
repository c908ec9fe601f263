"""Store the outcome of a fit as a parameter set."""

from dataclasses import dataclass

from ionsdb.arguments import Data
from ionsdb.errors import InputError, UsageError, listed, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.attribution import attribute
from ionsdb.queries.library.batches import complete, store_bundle
from ionsdb.queries.library.files import name_of
from ionsdb.queries.measurements.estimation import Fitted
from ionsdb.queries.stored import solvents
from ionsdb.queries.stored.points import Points
from ionsdb.records import Bundle, Fit, Parameter, ParameterSet
from ionsdb.store import reading


@dataclass(frozen=True)
class NewSet:
    """The name to save a fit under, and the source to which the points of a file are credited."""

    name: str
    source: str | None = None
    citation: str | None = None


def save_fit(
    ctx: Context, new_set: NewSet, model: str, points: Points, fitted: Fitted, evidence: Evidence
) -> None:
    """Store the fitted set, and any points that came from a file, as one import."""
    if fitted.estimate.covariance is None and fitted.estimate.undetermined:
        raise InputError("The data do not determine these parameters, so they are not saved.")
    if points.solvent == solvents.OWN or not new_set.name.strip():
        raise UsageError("A saved set needs a name, and a solvent that is named with --solvent.")
    electrolyte = ctx.names.name_of(points.salt)
    file = f"fit of {points.points[0].series}" if points.file is None else points.file
    with ctx.store.transaction() as connection:
        bundle = _bundle_of_points(ctx, new_set, electrolyte, points)
        _require_free_name(ctx, new_set.name, model, electrolyte)
        record = _fit_record(new_set.name, model, electrolyte, points, fitted)
        description = f"Fitted to {listed(record.series)}"
        source = points.points[0].source
        bundle.sets = [ParameterSet(name=new_set.name, source=source, description=description)]
        bundle.fits = [record]
        bundle.facts.extend(_parameter_rows(record, points, fitted))
        report = store_bundle(ctx, connection, bundle, file, None, None, prefer=False)
    evidence.parameter_set = new_set.name
    evidence.cite(*(entry["key"] for entry in report.sources))
    for warning in report.warnings:
        evidence.warn(warning)


def _bundle_of_points(ctx: Context, new_set: NewSet, electrolyte: str, points: Points) -> Bundle:
    """Return the salt to store, with its points and their source if they come from a file."""
    ions = (points.salt.cation.name, points.salt.anion.name)
    bundle = Bundle(electrolytes={electrolyte: ions}, sources=points.sources)
    if points.file is None:
        return bundle
    bundle.facts = list(points.points)
    credit_points(ctx, bundle, new_set, points.file)
    return bundle


def credit_points(ctx: Context, bundle: Bundle, new_set: NewSet, file: Data) -> None:
    """Give the points of a file their source and series. Without one, the set's name is the key."""
    source = new_set.source or None
    if not (source or new_set.citation or all(point.source for point in bundle.facts)):
        source = new_set.name
    attribute(ctx, bundle, name_of(file), source, new_set.citation)
    complete(bundle)


def _require_free_name(ctx: Context, set_name: str, model: str, electrolyte: str) -> None:
    """Refuse a set that is bundled, or that already has this model for the electrolyte."""
    for row in reading.facts(ctx.store, Parameter, set_name=set_name):
        is_bundled = not row.import_id
        if is_bundled or (row.model, row.electrolyte) == (model, electrolyte):
            raise InputError(
                f"The set {quoted(set_name)} is bundled, or has {electrolyte}. Choose another name."
            )


def _fit_record(set_name: str, model: str, electrolyte: str, points: Points, fitted: Fitted) -> Fit:
    covariance = fitted.estimate.covariance
    return Fit(
        set_name=set_name,
        model=model,
        electrolyte=electrolyte,
        series=list(dict.fromkeys(point.series for point in points.points)),
        names=fitted.free,
        covariance=[] if covariance is None else covariance.tolist(),
    )


def _parameter_rows(record: Fit, points: Points, fitted: Fitted) -> list[Parameter]:
    """Return a row for each fitted or held parameter, valid over the range of the points."""
    used = fitted.concentration
    note = f"Fitted to the series {listed(record.series)}."
    if fitted.rejected is not None and fitted.rejected.any():
        used = used[~fitted.rejected]
        note += f" Left out: points at {listed(fitted.rejected_concentrations, 100)} mol/kg."
    rows = []
    for name, value in (fitted.values | fitted.fixed).items():
        row = Parameter(
            set_name=record.set_name,
            model=record.model,
            name=name,
            value=value,
            species1=points.salt.cation.name,
            species2=points.salt.anion.name,
            electrolyte=record.electrolyte,
            m_min=float(used.min()),
            m_max=float(used.max()),
            solvent=points.solvent,
            temperature=points.temperature,
            source=points.points[0].source,
            locator=points.points[0].locator,
        )
        if name in fitted.free:
            row.method = "fitted"
            row.uncertainty = fitted.errors[name]
            row.uncertainty_kind = "standard"
            row.note = note
        else:
            row.note = f"Held fixed in the fit to the series {listed(record.series)}."
        rows.append(row)
    return rows

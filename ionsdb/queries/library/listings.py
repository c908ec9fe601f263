"""Look up what is stored: sources, sets, properties, series and the cache."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, func, select

from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library import series_listing, state_listing
from ionsdb.queries.library.merging import unit_of
from ionsdb.queries.names.composition import species_names
from ionsdb.queries.stored.sets import set_contents
from ionsdb.records import Constant, Fact, Measurement, Parameter
from ionsdb.result import Result
from ionsdb.store import reading, tables, user_sql


def _listing(ctx: Context, columns: dict[str, Any]) -> Result:
    """Return a table that cites nothing. Its version is that of its own rows."""
    evidence = Evidence()
    evidence.reads(zip(*columns.values(), strict=True))
    return ctx.result(Answer(columns), evidence)


def sources(ctx: Context, text: str | None = None) -> Result:
    """List the sources, or those whose key, citation or DOI holds `text`."""
    counts = reading.counts_by(ctx.store, "source")
    wanted = (text or "").casefold()
    rows = [
        {"key": key, "citation": source.citation, "doi": source.doi, "rows": counts[key]}
        for key, source in sorted(reading.sources(ctx.store).items())
        if wanted in f"{key} {source.citation} {source.doi or ''}".casefold()
    ]
    return _listing(ctx, columns_of(rows, ("key", "citation", "doi", "rows")))


def properties(ctx: Context) -> Result:
    """List the properties that can be stored, with their units."""
    counts = reading.counts_by(ctx.store, "property")
    rows = [
        {
            "property": name,
            "unit": entry.unit,
            "values": counts[name],
            "description": entry.description,
            "subject": entry.subject,
        }
        for name, entry in reading.properties(ctx.store).items()
    ]
    return _listing(ctx, columns_of(rows))


def sets(ctx: Context, name: str | None = None, *, species: Sequence[str] = ()) -> Result:
    """List the parameter sets; or the rows of the set `name`, or those for some species."""
    evidence = Evidence()
    if not name and not species:
        return _listing(ctx, columns_of(_set_rows(ctx)))
    species = [species] if isinstance(species, str) else species
    if name and (states := state_listing.rows(ctx, name, species, evidence)) is not None:
        return ctx.result(
            Answer(columns_of(states, ("name",)), units=state_listing.UNITS), evidence
        )
    facts = set_contents(ctx, name, species_names(ctx, species))
    evidence.shows(facts)
    rows = [_fact_row(ctx, fact) for fact in facts]
    return ctx.result(Answer(columns_of(rows, ("name", "value"))), evidence)


def _set_rows(ctx: Context) -> list[dict[str, Any]]:
    stored = tables.parameters.c
    holds: dict[str, list[str]] = defaultdict(list)
    for set_name, model in sorted(ctx.store.rows(select(stored.set_name, stored.model).distinct())):
        holds[set_name].append(model)
    for (set_name,) in ctx.store.rows(select(tables.constants.c.set_name).distinct()):
        holds[set_name].append("constants")
    for (set_name,) in ctx.store.rows(select(tables.standard_states.c.set_name).distinct()):
        holds[set_name].append("standard states")
    counts = reading.counts_by(ctx.store, "set_name")
    return [
        {
            "name": name,
            "model": ", ".join(holds[name]),
            "rows": counts[name],
            "source": entry.source,
            "description": entry.description,
        }
        for name, entry in reading.parameter_sets(ctx.store).items()
    ]


def _fact_row(ctx: Context, fact: Fact) -> dict[str, Any]:
    """Return a parameter or a constant as a row of a listing."""
    if isinstance(fact, Parameter):
        row = _parameter_cells(ctx, fact)
    else:
        assert isinstance(fact, Constant)
        row = _constant_cells(fact)
    row["solvent"] = None if fact.solvent == "water" else fact.solvent
    for name in ("uncertainty", "temperature", "status", "source", "locator", "id"):
        row[name] = getattr(fact, name)
    return row


def _parameter_cells(ctx: Context, parameter: Parameter) -> dict[str, Any]:
    return {
        "name": parameter.label(),
        "value": parameter.value,
        "unit": unit_of(ctx, parameter),
        "set": parameter.set_name,
        "model": parameter.model,
        "m_max": parameter.m_max,
        "t_min": parameter.t_min,
        "t_max": parameter.t_max,
        "t_coefficients": _spaced(parameter.t_coefficients),
    }


def _constant_cells(constant: Constant) -> dict[str, Any]:
    prefix = "" if constant.kind == "aqueous" else f"{constant.defines}: "
    return {
        "name": prefix + constant.reaction,
        "value": constant.log_k,
        "unit": "log K",
        "set": constant.set_name,
        "enthalpy": constant.enthalpy,
        "medium": constant.medium,
        "ionic_strength": constant.ionic_strength or None,
        "scale": constant.scale if constant.ionic_strength else None,
        "analytic": _spaced(constant.analytic),
    }


def _spaced(numbers: list[float] | None) -> str | None:
    return " ".join(map(repr, numbers)) if numbers else None


def series(ctx: Context, name: str | None = None) -> Result:
    """List the measured series; or the points of the series `name`, or all that hold a salt."""
    evidence = Evidence()
    if not name:
        points = reading.facts(ctx.store, Measurement)
        evidence.reads(points)
        return ctx.result(Answer(columns_of(series_listing.series_rows(points))), evidence)
    points = series_listing.points_named(ctx, name)
    evidence.shows(points)
    columns = series_listing.point_columns(points)
    units = {column: unit for column, unit in series_listing.UNITS.items() if column in columns}
    return ctx.result(Answer(columns, units=units), evidence)


def sql(ctx: Context, query: str, parameters: Sequence[Any] = ()) -> Result:
    """Run one SELECT. `parameters` fill its ? marks. It cannot write, and stops after 10 s."""
    names, rows = user_sql.run(ctx.store, query, parameters)
    columns = {}
    for place, name in enumerate(names):
        repeats = names[:place].count(name)
        heading = f"{name}:{repeats}" if repeats else name
        columns[heading] = [row[place] for row in rows]
    result = _listing(ctx, columns)
    result.units = {}
    return result


def cache(ctx: Context, clear: bool = False) -> Result:
    """List the cached results, newest first. `clear` deletes them."""
    summary: dict[str, Any] = {}
    if clear:
        with ctx.store.transaction() as connection:
            summary["cleared"] = connection.execute(delete(tables.cache)).rowcount
    stored = tables.cache.c
    inputs = func.json_array_length(stored.inputs).label("inputs")
    query = select(stored.command, stored.subject, stored.model, inputs, stored.time, stored.bytes)
    rows = [row._asdict() for row in ctx.store.rows(query.order_by(stored.id.desc()))]
    summary |= {"entries": len(rows), "total_bytes": sum(row["bytes"] for row in rows)}
    summary["database"] = str(ctx.store.path)
    return ctx.result(Answer(columns_of(rows, query.selected_columns.keys()), summary), Evidence())

"""Export the user's data or a parameter set, and cite a result."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sqlalchemy import select

from ionsdb.errors import UsageError
from ionsdb.formats.archive import write_archive
from ionsdb.formats.bibliography.bibtex import write_bibtex
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.phreeqc_export import export_set
from ionsdb.queries.library.state_listing import holds_states
from ionsdb.queries.stored.sets import find_sets
from ionsdb.records import FACT_TYPES, Bundle, Fit, ParameterSet, Source
from ionsdb.result import Result
from ionsdb.store import reading, tables


def export(
    ctx: Context,
    parameter_set: str | None = None,
    *,
    species: Sequence[str] = (),
    phreeqc_database: str | os.PathLike[str] | None = None,
) -> Result:
    """Return the user's data as an archive, or a parameter set as PHREEQC's blocks."""
    if parameter_set:
        if holds_states(ctx, name := find_sets(ctx, parameter_set)[0].name):
            raise UsageError(
                f"The set {name} holds standard states, which PHREEQC does not read. "
                f"'sets {name} --format csv' writes its values at 25 C, and 'sql' every term, "
                "from the table standard_states."
            )
        return export_set(ctx, parameter_set, species, phreeqc_database)
    if species or phreeqc_database:
        raise UsageError("--species and --for go with a --set.")
    store = ctx.store
    with store.guarded():
        store.driver.execute("BEGIN")  # one snapshot, whatever other processes import meanwhile
        try:
            bundle = _user_data(ctx)
        finally:
            store.driver.rollback()
    text, evidence = write_archive(bundle), Evidence()
    evidence.reads([text])
    return ctx.result(Answer({}, {"text": text}), evidence)


def _user_data(ctx: Context) -> Bundle:
    store = ctx.store
    bundle = Bundle(
        sources=reading.records(store, "sources", Source, "import_id > 0"),
        sets=reading.records(store, "parameter_sets", ParameterSet, "import_id > 0"),
        fits=reading.records(store, "fits", Fit),
        decisions=reading.decisions(store),
        definitions=list({row.defines(): row for row in reading.user_definitions(store)}.values()),
        species=[row.name for row in store.rows(select(tables.species)) if row.import_id],
    )
    for row in store.rows(select(tables.electrolytes).where(tables.electrolytes.c.import_id > 0)):
        bundle.electrolytes[row.name] = (row.cation, row.anion)
    for kind in FACT_TYPES:
        table = tables.FACTS[kind.TABLE]
        imported = select(table).where(table.c.import_id > 0).order_by("import_id", "id")
        bundle.facts += [kind(**row._asdict()) for row in store.rows(imported)]
    return bundle


def cite(ctx: Context, what: Result | str | Iterable[str]) -> Result:
    """Return BibTeX, in `summary["text"]`, for the sources behind a result or for source keys."""
    if isinstance(what, Result):
        keys = [source["key"] for source in what.sources]
    elif isinstance(what, str):
        keys = [ctx.source_key(what)]
    else:
        keys = [ctx.source_key(key) for key in what]
    evidence = Evidence()
    evidence.cite(*keys)
    known = reading.sources(ctx.store)
    text = write_bibtex(known[ctx.source_key(key)] for key in evidence.cited)
    if not isinstance(what, Result):
        return ctx.result(Answer({}, {"text": text}), evidence)
    # BibTeX passes over what is outside an entry.
    text += f"\n% From ionsdb {what.version['ionsdb']}, data {what.version['data']}\n"
    return replace(ctx.result(Answer({}, {"text": text.lstrip()}), evidence), version=what.version)

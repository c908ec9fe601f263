"""Take a batch back, and leave what the other batches would have stored without it."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Table, bindparam, delete, select, update

from ionsdb.errors import InputError, NotFoundError, listed
from ionsdb.formats.bibliography.references import find_doi
from ionsdb.queries.core.context import Context
from ionsdb.queries.library import earlier_status
from ionsdb.queries.library.definitions import batches_left_without_meaning
from ionsdb.queries.library.merging import PREFERRED_ON_IMPORT, related_rows, version_key
from ionsdb.records import FACT_TYPES, Decision, Fact, Value
from ionsdb.store import holdings, reading, tables, writing
from ionsdb.store.connection import now
from ionsdb.store.holdings import Holding

_Heirs = dict[str, Holding]  # by the key of a row: the oldest other batch that has it too


def undo(ctx: Context, connection: Connection, batch: int) -> dict[str, int]:
    """Take a batch back. Return how many rows were removed, and how many later batches keep."""
    log = tables.imports
    if not any(row.id == batch and not row.undone for row in ctx.store.rows(select(log))):
        raise NotFoundError(f"No batch {batch} is in force. 'ionsdb imports' lists them.")
    heirs = {name: _heirs(ctx, table, batch) for name, table in tables.FACTS.items()}
    _refuse_if_any(_dependants(ctx, batch, heirs), batch)
    without_meaning = batches_left_without_meaning(ctx)
    without_base = _fits_without_base(ctx)
    held = holdings.read(ctx.store, "import_id = ?", batch)
    for table in (tables.decisions, tables.fits, tables.holdings):
        connection.execute(delete(table).where(table.c.import_id == batch))
    removed = 0
    for name, table in tables.FACTS.items():
        _hand_over(connection, table, heirs[name])
        removed += connection.execute(delete(table).where(table.c.import_id == batch)).rowcount
    for table in tables.DEFINITIONS.values():
        removed += connection.execute(delete(table).where(table.c.import_id == batch)).rowcount
    for holding in held:
        if holding.role == holdings.COMPLETES:
            _withdraw_citation(ctx, connection, holding.key)
        elif holding.role == holdings.DOUBTS and (heir := heirs[Value.TABLE].get(holding.key)):
            holdings.add(connection, heir.import_id, [replace(heir, role=holdings.DOUBTS)])
    connection.execute(update(log).where(log.c.id == batch).values(undone=now()))
    _sweep(connection)
    ctx.store.forget()
    _refuse_if_any(batches_left_without_meaning(ctx) - without_meaning, batch)
    _refuse_if_any(_fits_without_base(ctx) - without_base, batch)
    _judge_again(ctx, connection, batch)
    connection.execute(delete(tables.cache))
    return {"removed": removed, "kept": sum(map(len, heirs.values()))}


def _refuse_if_any(dependants: set[int], batch: int) -> None:
    if dependants:
        later = listed(sorted(dependants))
        raise InputError(f"Batch {later} builds on batch {batch}. Undo that first.")


def _heirs(ctx: Context, table: Table, batch: int) -> _Heirs:
    """Return the batch that inherits each of this batch's rows, for those that others repeat."""
    keys = f"SELECT key FROM {table.name} WHERE import_id = ?"
    where = f"table_name = ? AND key IN ({keys}) AND import_id <> ?"
    others = holdings.read(ctx.store, where, table.name, batch, batch)
    return {holding.key: holding for holding in reversed(others)}


def _dependants(ctx: Context, batch: int, heirs: dict[str, _Heirs]) -> set[int]:
    """Return the later batches that could not have been stored as they are without this one."""
    batches = _batches_that_fitted(ctx, batch, heirs)
    for kind in FACT_TYPES:
        table = tables.FACTS[kind.TABLE]
        keys = select(table.c.key).where(table.c.import_id == batch)
        for link in (table.c.supersedes, tables.decisions.c[f"{kind.TABLE}_key"]):
            referring = ctx.store.rows(select(link, link.table.c.import_id).where(link.in_(keys)))
            batches |= {
                other for key, other in referring if not _outlasts(heirs[kind.TABLE], key, other)
            }
        batches |= _heirs_that_differ(ctx, kind, batch, heirs[kind.TABLE])
    return {other for other in batches if other > batch}


def _outlasts(heirs: _Heirs, key: str, batch: int) -> bool:
    """Return whether another batch would have stored the row by the time of this one."""
    return key in heirs and heirs[key].import_id <= batch


def _batches_that_fitted(ctx: Context, batch: int, heirs: dict[str, _Heirs]) -> set[int]:
    """Return the batches that fitted a series with a point that this one stored or marked."""
    stored, decisions = tables.measurements.c, tables.decisions.c
    marked = select(decisions.measurements_key).where(decisions.import_id == batch)
    touched = (stored.import_id == batch) | stored.key.in_(marked)
    points = ctx.store.rows(select(stored.series, stored.key).where(touched))
    inherited = heirs[tables.measurements.name]
    return {
        fit.import_id
        for fit in ctx.store.rows(select(tables.fits))
        if any(
            series in fit.series and not _outlasts(inherited, key, fit.import_id)
            for series, key in points
        )
    }


def _fits_without_base(ctx: Context) -> set[int]:
    """Return the batches that saved a fit over a set that is not stored."""
    stored = reading.parameter_sets(ctx.store).keys()
    fits = ctx.store.rows(select(tables.fits).where(tables.fits.c.base.is_not(None)))
    return {fit.import_id for fit in fits if not stored >= set(fit.base.split("+"))}


def _heirs_that_differ(ctx: Context, kind: type[Fact], batch: int, heirs: _Heirs) -> set[int]:
    """Return the batches that repeat a row, but would have ranked its versions otherwise."""
    if not heirs:
        return set()
    rows = reading.facts(ctx.store, kind, key=set(heirs))
    stored_by: dict[Any, set[int]] = defaultdict(set)
    for version in related_rows(ctx, rows):
        stored_by[version_key(version)].add(version.import_id or 0)
    unlike = set()
    for row in rows:
        heir = heirs[row.key]
        others = [
            other for other in stored_by[version_key(row)] - {batch} if other <= heir.import_id
        ]
        has_newer = any(other > batch for other in others)
        if has_newer or bool(row.supersedes) != (heir.prefers and bool(others)):
            unlike.add(heir.import_id)
    return unlike


def _hand_over(connection: Connection, table: Table, heirs: _Heirs) -> None:
    """Make each inherited row belong to its heir."""
    if heirs:
        change = update(table).where(table.c.key == bindparam("row"))
        rows = [{"row": key, "import_id": heir.import_id} for key, heir in heirs.items()]
        connection.execute(change, rows)
        holdings.remove(connection, heirs.values())


def _withdraw_citation(ctx: Context, connection: Connection, key: str) -> None:
    """Leave a source with its key alone again, unless a later batch describes it too."""
    if others := holdings.read(ctx.store, "table_name = ? AND key = ?", "sources", key):
        holdings.remove(connection, others[:1])
        holdings.add(connection, others[0].import_id, [replace(others[0], role=holdings.COMPLETES)])
    else:
        bare = update(tables.sources).values(citation=key, doi=find_doi(key), bibtex=None)
        connection.execute(bare.where(tables.sources.c.key == key))


def _sweep(connection: Connection) -> None:
    """Delete the sets, names and sources of undone batches that nothing uses or holds."""
    log, held = tables.imports.c, tables.holdings.c
    undone = select(log.id).where(log.undone.is_not(None))

    def is_loose(table: Table, key: str) -> Any:
        kept = select(held.key).where(held.table_name == table.name)
        return table.c.import_id.in_(undone) & table.c[key].not_in(kept)

    writing.sweep_names(connection, is_loose)


def _judge_again(ctx: Context, connection: Connection, batch: int) -> None:
    """Decide again what later batches doubt and prefer, now that this one's rows are gone."""
    log = tables.imports.c
    doubted = defaultdict(list)
    for holding in holdings.read(ctx.store, "role = ? AND import_id > ?", holdings.DOUBTS, batch):
        doubted[holding.import_id].append(holding)
    in_force = select(tables.imports).where(log.id > batch, log.undone.is_(None)).order_by(log.id)
    for later in ctx.store.rows(in_force):
        if later.sha256 is None and later.file.startswith(earlier_status.CORRECTION):
            _prefer_correction_or_not(ctx, connection, later.id)
        for holding in doubted[later.id]:
            _clear_if_sound(ctx, connection, holding)


def _prefer_correction_or_not(ctx: Context, connection: Connection, batch: int) -> None:
    """Prefer a batch's correction if, and only if, the corrected row was the default."""
    decisions = tables.decisions
    for kind in FACT_TYPES:
        for new in reading.facts(ctx.store, kind, import_id=batch):
            connection.execute(delete(decisions).where(decisions.c.import_id == batch))
            for old in reading.facts(ctx.store, kind, key=new.supersedes):
                if earlier_status.was_chosen(ctx, old, batch):
                    _prefer_in_turn(connection, new, batch, new.note)


def _clear_if_sound(ctx: Context, connection: Connection, doubt: Holding) -> None:
    """Lift the doubt from a value that no longer looks like a slip."""
    (value,) = reading.facts(ctx.store, Value, key=doubt.key)
    if earlier_status.is_slip(ctx, value):
        return
    finding = re.escape(f"{value.property} of {value.owner()} is ") + ".*"
    note = re.sub(finding, "", value.note or "").strip() or None
    table = tables.property_values
    cleared = update(table).values(status="alternative", note=note)
    connection.execute(cleared.where(table.c.key == value.key))
    for holding in holdings.read(ctx.store, "table_name = ? AND key = ?", table.name, value.key):
        if holding.prefers:
            _prefer_in_turn(connection, value, holding.import_id, PREFERRED_ON_IMPORT)
    holdings.remove(connection, [doubt])


def _prefer_in_turn(connection: Connection, fact: Fact, batch: int, reason: str | None) -> None:
    """Prefer a row as of an earlier batch.

    The decision with the highest id wins, so those of later batches are stored again after it.
    """
    decision = Decision(table=fact.TABLE, key=fact.key, action="prefer", reason=reason)
    writing.add_decisions(connection, [decision], batch)
    decisions = tables.decisions
    is_later = decisions.c.import_id > batch
    later = connection.execute(select(decisions).where(is_later).order_by(decisions.c.id)).all()
    connection.execute(delete(decisions).where(is_later))
    writing.put(connection, decisions, [row._asdict() | {"id": None} for row in later])

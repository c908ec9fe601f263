"""Correct and mark stored rows, show their history, and list and undo imports."""

import math
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import select

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import InputError, NotFoundError, UsageError, one_of
from ionsdb.models.equilibrium import log_k
from ionsdb.models.inputs import one_number
from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library import earlier_status, undoing
from ionsdb.queries.library.attribution import Sources
from ionsdb.queries.library.merging import competition_key, describe, related_rows, unit_of
from ionsdb.queries.library.point_checks import why_impossible
from ionsdb.records import (
    FACT_TYPES,
    Bundle,
    Constant,
    Decision,
    Fact,
    Measurement,
    Parameter,
    Value,
    digest,
)
from ionsdb.result import Result
from ionsdb.store import holdings, reading, tables, writing
from ionsdb.store.connection import now

_KINDS = {kind.KIND: kind for kind in FACT_TYPES}
_ACTIONS = {"preferred": "prefer", "suspect": "suspect"}  # a mark, and how it is stored
_LARGEST_ID = 2**63 - 1


def _find(ctx: Context, id: int, kind: str) -> Fact:
    wanted = _KINDS[one_of("kind", kind, _KINDS)]
    if 0 < id <= _LARGEST_ID and (matches := reading.facts(ctx.store, wanted, id=id)):
        return matches[0]
    raise NotFoundError(
        f"No {kind} has the id {id}. 'ion NAME --all', 'sets' and 'series' show ids."
    )


def _live(ctx: Context, id: int, kind: str) -> Fact:
    """Return a row by its id, and refuse one that is superseded."""
    fact = _find(ctx, id, kind)
    if fact.is_superseded:
        raise InputError(f"The {kind} {id} is superseded. 'history {id}' shows by which.")
    return fact


def _rivals(ctx: Context, fact: Fact) -> list[Fact]:
    """Return a row and those that compete with it. Among values, the default comes first."""
    rivals = [
        other
        for other in related_rows(ctx, [fact])
        if competition_key(other) == competition_key(fact)
    ]
    if isinstance(fact, Value):
        (ranked,) = reading.ranked(rival for rival in rivals if isinstance(rival, Value))
        return list(ranked)
    return rivals


def _moved_function(old: Constant, number: float) -> list[float] | None:
    """Return a constant's function of temperature, shifted to pass through `number`."""
    if not old.analytic or number == old.log_k:
        return old.analytic
    terms = dict(zip(log_k.ANALYTIC, old.analytic, strict=True))
    step = number - float(log_k.evaluate("analytic", terms, old.temperature or T_REFERENCE))
    return [old.analytic[0] + step, *old.analytic[1:]]


def _successor(old: Fact, number: float, reason: str) -> Fact:
    """Return the row that supersedes `old` with a new number."""
    changes: dict[str, Any]
    if isinstance(old, Constant):
        changes = {"log_k": number, "analytic": _moved_function(old, number)}
    elif isinstance(old, Value):
        changes = {"value": number, "value_min": None, "value_max": None}
    else:
        changes = {"value": number}
    return replace(
        old,
        key=digest(old.key, number),
        supersedes=old.key,
        status="alternative",
        note=reason,
        printed=None,
        via="a correction made in this database",
        **changes,
    )


def _changed(ctx: Context, id: int, kind: str) -> Result:
    """Return the history of a row that was just changed, and warn if another may have been meant.

    Each kind counts its own ids, and "value" is the kind that nobody has to name.
    """
    result = history(ctx, id, kind=kind)
    if kind != Value.KIND or _find(ctx, id, kind).import_id:
        return result
    for other in (Measurement, Parameter, Constant):
        if reading.facts(ctx.store, other, "import_id > 0", id=id):
            result.warnings.append(
                f"This changed a bundled value. A {other.KIND} of yours has the id {id} too: if "
                f"you meant that, take this back with 'imports --undo' and add --kind {other.KIND}."
            )
    return result


def correct(
    ctx: Context,
    id: int,
    value: float,
    *,
    reason: str,
    uncertainty: float | None = None,
    source: str | None = None,
    citation: str | None = None,
    kind: str = "value",
) -> Result:
    """Supersede a stored row with a new number, in its stored unit. The old row stays."""
    if not reason.strip() or (citation and not source):
        raise UsageError("A correction needs a --reason, and a --citation needs its --source.")
    number = one_number(value, "value")
    if uncertainty is not None and one_number(uncertainty, "uncertainty") < 0:
        raise InputError("The uncertainty must not be negative.")
    with ctx.store.transaction() as connection:
        old = _live(ctx, id, kind)
        new = _successor(old, number, reason)
        new.uncertainty = uncertainty
        if isinstance(new, Measurement) and (cause := why_impossible(new)):
            raise InputError(f"The {new.quantity} cannot be {number:g}: {cause}.")
        bundle = Bundle(facts=[new])
        sources = Sources(ctx, bundle)
        if source:
            new.source = sources.named(source, citation)
            new.locator = None
            new.via = None
            bundle.sources = sources.new
        if earlier_status.was_chosen(ctx, old, math.inf):
            decision = Decision(table=new.TABLE, key=new.key, action="prefer", reason=reason)
            bundle.decisions.append(decision)
        name = f"{earlier_status.CORRECTION} {kind} {id}"
        batch = {"file": name, "time": now(), "source": new.source}
        sources.write_completed(connection)
        holdings.add(connection, writing.add_batch(connection, bundle, batch), sources.held())
    return _changed(ctx, id, kind)


def mark(
    ctx: Context, id: int, status: str, *, reason: str | None = None, kind: str = "value"
) -> Result:
    """Mark a stored row `preferred`, which makes it the default, or `suspect`."""
    action = _ACTIONS[one_of("status", status, _ACTIONS)]
    with ctx.store.transaction() as connection:
        fact = _live(ctx, id, kind)
        decision = Decision(table=fact.TABLE, key=fact.key, action=action, reason=reason)
        batch = {"file": f"{kind} {id} marked {status}", "time": now(), "source": None}
        writing.add_batch(connection, Bundle(decisions=[decision]), batch)
    return _changed(ctx, id, kind)


@dataclass
class _Event:
    """Something that happened to a row. `batch` is None for the bundled data."""

    batch: int | None
    fact: Fact
    name: str
    note: str | None


def _events(ctx: Context, rivals: list[Fact]) -> list[_Event]:
    """Return what happened to some rows, oldest first. In a batch, rows precede their marks."""
    by_key = {rival.key: rival for rival in rivals}
    events = []
    for rival in sorted(rivals, key=reading.arrival):
        if older := by_key.get(rival.supersedes or ""):
            name = f"corrects {older.id}"
        else:
            name = "imported" if rival.import_id else "bundled"
        events.append(_Event(rival.import_id, rival, name, rival.note))
    column = tables.decisions.c[f"{rivals[0].TABLE}_key"]
    for row in ctx.store.rows(select(tables.decisions).where(column.is_not(None))):
        if marked := by_key.get(row._mapping[column]):
            name = "preferred" if row.action == "prefer" else "marked suspect"
            events.append(_Event(row.import_id, marked, name, row.reason))
    return sorted(events, key=lambda event: event.batch or 0)


def history(ctx: Context, id: int, *, kind: str = "value") -> Result:
    """Return where a row and its rivals came from, and how each was corrected or marked."""
    fact = _find(ctx, id, kind)
    events = _events(ctx, _rivals(ctx, fact))
    times = {row.id: row.time for row in ctx.store.rows(select(tables.imports))}
    rows = [
        {
            "id": event.fact.id,
            "event": event.name,
            "value": describe(event.fact).number,
            "status": event.fact.status,
            "source": event.fact.source,
            "batch": event.batch,
            "note": event.note,
            "time": times.get(event.batch),
        }
        for event in events
    ]
    evidence = Evidence()
    evidence.shows([event.fact for event in events])
    subject, name, _ = describe(fact)
    answer = Answer(columns_of(rows), {"subject": subject, "name": name})
    if isinstance(fact, Value | Measurement):
        answer.units = {"value": str(unit_of(ctx, fact))}
    return ctx.result(answer, evidence)


def imports(ctx: Context, undo: int | None = None) -> Result:
    """List the batches of imports, corrections and saved fits. `undo` takes one back."""
    summary = {}
    if undo is not None:
        with ctx.store.transaction() as connection:
            summary = {"batch": undo} | undoing.undo(ctx, connection, undo)
    counts = reading.counts_by(ctx.store, "import_id")
    names = ("id", "file", "source", "rows", "time", "undone", "sha256")
    batches = ctx.store.rows(select(tables.imports))
    rows = [batch._asdict() | {"rows": counts[batch.id]} for batch in batches]
    return ctx.result(Answer(columns_of(rows, names), summary), Evidence())

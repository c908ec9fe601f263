"""The status that rows had before a batch, which decides what that batch prefers and doubts."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy import select

from ionsdb.queries.core.context import Context
from ionsdb.queries.library import value_checks
from ionsdb.queries.library.merging import competition_key, related_rows
from ionsdb.records import Fact, Parameter, Value
from ionsdb.store import reading, tables

CORRECTION = "correction of"  # how the name of a correction's batch begins


def _before(ctx: Context, facts: Iterable[Fact], batch: float) -> list[Fact]:
    """Return the rows that were stored before a batch, with the status that they had then."""
    by_key = {fact.key: fact for fact in facts if (fact.import_id or 0) < batch}
    if not by_key:
        return []
    table = tables.FACTS[next(iter(by_key.values())).TABLE]
    for key, status in ctx.store.rows(
        select(table.c.key, table.c.status).where(table.c.key.in_(by_key))
    ):
        by_key[key] = replace(by_key[key], status=status, preference=0)
    replaced = {fact.supersedes for fact in by_key.values() if fact.supersedes}
    replaced |= {key for key, fact in by_key.items() if fact.is_superseded}
    decisions = tables.decisions.c
    decided_key = decisions[f"{table.name}_key"]
    earlier = select(decisions.id, decisions.action, decided_key).where(
        decided_key.in_(by_key), decisions.import_id < batch
    )
    for number, action, key in ctx.store.rows(earlier.order_by(decisions.id)):
        by_key[key].status = "recommended" if action == "prefer" else "suspect"
        by_key[key].preference = number if action == "prefer" else 0
    for key in replaced & by_key.keys():
        by_key[key].status = "superseded"
    return list(by_key.values())


def _group_key(fact: Fact) -> tuple[Any, ...]:
    """Return a key shared by competing rows. The parameters of some species compete as one."""
    if isinstance(fact, Parameter):
        return (fact.model, fact.solutes(), fact.solvent, fact.temperature)
    return competition_key(fact)


def _rivals_before(ctx: Context, fact: Fact, batch: float) -> list[Fact]:
    group = _group_key(fact)
    rivals = (other for other in related_rows(ctx, [fact]) if _group_key(other) == group)
    return _before(ctx, rivals, batch)


def was_chosen(ctx: Context, fact: Fact, batch: float) -> bool:
    """Return whether a row was the default value, or the last preferred, before that batch."""
    rivals = [rival for rival in _rivals_before(ctx, fact, batch) if not rival.is_superseded]
    if isinstance(fact, Value):
        defaults = reading.defaults(rival for rival in rivals if isinstance(rival, Value))
        return any(default.key == fact.key for default in defaults)
    latest = max(rivals, key=lambda rival: rival.preference, default=None)
    if latest is None or not latest.preference:
        return False
    if isinstance(fact, Parameter) and isinstance(latest, Parameter):
        is_preferred = any(rival.key == fact.key and rival.preference for rival in rivals)
        return is_preferred and latest.set_name == fact.set_name
    return latest.key == fact.key


def is_slip(ctx: Context, value: Value) -> bool:
    """Return whether a value's batch would still find it a likely slip, among the rows left."""
    batch = value.import_id or 0
    rivals = [
        other
        for other in related_rows(ctx, [value])
        if competition_key(other) == competition_key(value)
    ]
    earlier = [other for other in _before(ctx, rivals, batch) if isinstance(other, Value)]
    together = [
        replace(other, id=None, import_id=None, preference=0, status="alternative")
        for other in rivals
        if isinstance(other, Value) and other.import_id == batch
    ]
    return any(
        finding.check in value_checks.SLIPS and finding.doubted.key == value.key
        for finding in value_checks.check(ctx, earlier + together)
    )

"""The rows of a set of standard states, for `sets`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sqlalchemy import select

from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.stored.imported_states import PROPERTIES
from ionsdb.queries.stored.sets import find_sets
from ionsdb.queries.stored.standard_states import finder, stored_states
from ionsdb.store import tables

UNITS = {"volume": "cm3/mol"}
_COLUMNS = ("name", *PROPERTIES, "status", "source", "other_names")


def holds_states(ctx: Context, set_name: str) -> bool:
    stored = tables.standard_states.c
    return bool(ctx.store.rows(select(stored.name).where(stored.set_name == set_name).limit(1)))


def rows(
    ctx: Context, name: str, species: Sequence[str], evidence: Evidence
) -> list[dict[str, Any]] | None:
    """Return a set's standard states at 25 C and 1 bar, or None for a set of another kind."""
    top = find_sets(ctx, name)[0].name
    if not holds_states(ctx, top):
        return None
    find = partial(finder(ctx).find, warn=evidence.warn)
    named = [
        lookup.in_table(ctx, text, find, "standard properties", evidence.warn).state
        for text in species
    ]
    candidates = named if species else stored_states(ctx)
    states = [state for state in candidates if state and state.set_name == top]
    evidence.cite(*(state.source for state in states))
    evidence.reads(states)
    return [{column: getattr(state, column) for column in _COLUMNS} for state in states]

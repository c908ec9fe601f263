"""A batch's claims on rows and sources that it did not add. Undoing another must respect them."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, delete, select

from ionsdb.store import reading, tables
from ionsdb.store.connection import Store
from ionsdb.store.writing import put

REPEATS = "repeats"  # a row or a source that an earlier batch stored
COMPLETES = "completes"  # a source that had only its key
DOUBTS = "doubts"  # a value of its own, stored as suspect because of another value


@dataclass(slots=True)
class Holding:
    """One claim of a batch on a row or source. `prefers` says that it came with --prefer."""

    table_name: str
    key: str
    role: str
    prefers: bool = False
    import_id: int = 0


def read(store: Store, where: str = "true", *values: Any) -> list[Holding]:
    """Return the holdings that meet the conditions, the oldest batch first."""
    held = reading.records(store, "holdings", Holding, where, *values)
    return sorted(held, key=lambda holding: holding.import_id)


def add(connection: Connection, batch: int, held: Iterable[Holding]) -> None:
    put(connection, tables.holdings, [asdict(holding) | {"import_id": batch} for holding in held])


def remove(connection: Connection, held: Iterable[Holding]) -> None:
    names = ("import_id", "table_name", "key")
    if rows := [{name: getattr(holding, name) for name in names} for holding in held]:
        same = (tables.holdings.c[name] == bindparam(name) for name in names)
        connection.execute(delete(tables.holdings).where(*same), rows)


def keys_of(store: Store, batch: int, table_names: Iterable[str]) -> set[tuple[str, str]]:
    """Return the table and key of all that a batch added to these tables or holds in them."""
    held = tables.holdings.c
    keys = set()
    for name in table_names:
        stored = tables.metadata.tables[name].c
        added = select(stored.key).where(stored.import_id == batch)
        others = select(held.key).where(held.import_id == batch, held.table_name == name)
        keys |= {(name, key) for (key,) in store.rows(added.union(others))}
    return keys


def is_one_batch(store: Store, held: list[Holding]) -> bool:
    """Return whether a batch in force has exactly these rows or, without rows, these sources."""
    rows = [holding for holding in held if holding.table_name in tables.FACTS]
    table_names = list(tables.FACTS) if rows else [tables.sources.name]
    wanted = {(holding.table_name, holding.key) for holding in rows or held}
    name, key = next(iter(wanted))
    stored, others = tables.metadata.tables[name].c, tables.holdings.c
    owner = select(stored.import_id).where(stored.key == key)
    holders = select(others.import_id).where(others.table_name == name, others.key == key)
    in_force = select(tables.imports.c.id).where(
        tables.imports.c.undone.is_(None), tables.imports.c.id.in_(owner.union(holders))
    )
    return any(keys_of(store, batch, table_names) == wanted for (batch,) in store.rows(in_force))

"""Turn records into rows and write them. The caller holds the transaction."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, Table, delete, select
from sqlalchemy.dialects.sqlite import insert

from ionsdb.chem.reactions import parse_reaction
from ionsdb.chem.species import ELECTRON, from_name
from ionsdb.records import (
    FACT_TYPES,
    Bundle,
    Constant,
    Decision,
    Definition,
    Fact,
    Parameter,
    Value,
)
from ionsdb.store import tables

_CHUNK = 5000


def put(
    connection: Connection,
    table: Table,
    rows: Sequence[dict[str, Any]],
    update_on: str | None = None,
) -> None:
    """Insert rows. One that exists is left alone, or updated where `update_on` names its key."""
    if not rows:
        return
    statement = insert(table)
    # Setting the key, even to itself, makes SQLite scan every table that refers to it.
    changes = {name: statement.excluded[name] for name in rows[0] if name != update_on}
    if update_on and changes:
        statement = statement.on_conflict_do_update(index_elements=[update_on], set_=changes)
    else:
        statement = statement.on_conflict_do_nothing()
    connection.execute(statement, rows)


def fact_rows(facts: Sequence[Fact], import_id: int | None) -> list[dict[str, Any]]:
    if not facts:
        return []
    names = [c.name for c in tables.FACTS[facts[0].TABLE].c if c.name not in ("id", "import_id")]
    return [{n: getattr(fact, n) for n in names} | {"import_id": import_id} for fact in facts]


def add_definitions(
    connection: Connection, definitions: Sequence[Definition], import_id: int | None
) -> None:
    for table in tables.DEFINITIONS.values():
        names = [column.name for column in table.c if column.name != "id"]
        rows = [
            {name: getattr(definition, name) for name in names} | {"import_id": import_id}
            for definition in definitions
            if table.name == definition.TABLE
        ]
        put(connection, table, rows)


def species_of(fact: Fact) -> Iterable[str]:
    """Return the species that must be stored for this row to be."""
    if isinstance(fact, Parameter):
        return fact.solutes()
    if isinstance(fact, Value) and fact.species:
        return (fact.species,)
    if isinstance(fact, Constant) and fact.kind != "acid":
        terms = parse_reaction(fact.reaction).terms
        return [s.name for s, _ in terms if not s.phase and s != ELECTRON]
    return ()


def species_row(name: str, import_id: int | None) -> dict[str, Any]:
    species = from_name(name)
    known = {"charge": species.charge, "kind": species.kind, "identity": species.identity}
    return {"name": name, "import_id": import_id} | known


def species_in(bundle: Bundle) -> list[str]:
    """Return each species that a bundle refers to, once."""
    ions = [ion for pair in bundle.electrolytes.values() for ion in pair]
    in_facts = [name for fact in bundle.facts for name in species_of(fact)]
    return list(dict.fromkeys([*bundle.species, *ions, *in_facts]))


def name_rows(bundle: Bundle, import_id: int | None) -> dict[Table, list[dict[str, Any]]]:
    """Return the rows of the species, electrolytes and solvents that a bundle refers to."""
    solvents = dict.fromkeys(fact.solvent for fact in bundle.facts)
    return {
        tables.species: [species_row(name, import_id) for name in species_in(bundle)],
        tables.electrolytes: [
            {"name": name, "cation": cation, "anion": anion, "import_id": import_id}
            for name, (cation, anion) in bundle.electrolytes.items()
        ],
        tables.solvents: [{"name": name, "import_id": import_id} for name in solvents],
    }


def add_batch(
    connection: Connection,
    bundle: Bundle,
    batch: dict[str, Any],
    progress: Callable[[str, int, int], None] = lambda task, done, total: None,
) -> int:
    """Store a user's records as one batch that can be undone, and return its number."""
    added = connection.execute(insert(tables.imports).returning(tables.imports.c.id), batch)
    number: int = added.scalar_one()
    origin = {"import_id": number}
    put(connection, tables.sources, [asdict(source) | origin for source in bundle.sources])
    put(connection, tables.parameter_sets, [asdict(entry) | origin for entry in bundle.sets])
    for table, rows in name_rows(bundle, number).items():
        put(connection, table, rows)
    for kind in FACT_TYPES:
        facts = list(bundle.of_type(kind))
        for start in range(0, len(facts), _CHUNK):
            chunk = facts[start : start + _CHUNK]
            connection.execute(insert(tables.FACTS[kind.TABLE]), fact_rows(chunk, number))
            progress("storing", start + len(chunk), len(facts))
    put(connection, tables.fits, [asdict(fit) | origin for fit in bundle.fits])
    add_definitions(connection, bundle.definitions, number)
    add_decisions(connection, bundle.decisions, number)
    return number


def add_decisions(connection: Connection, decisions: Iterable[Decision], batch: int) -> None:
    rows = [_decision_row(entry) | {"import_id": batch} for entry in decisions]
    put(connection, tables.decisions, rows)


def _decision_row(decision: Decision) -> dict[str, Any]:
    """Return the row of a decision. Of its key columns, one for each table, one is filled."""
    row: dict[str, Any] = dict.fromkeys(f"{kind.TABLE}_key" for kind in FACT_TYPES)
    row[f"{decision.table}_key"] = decision.key
    return row | {"action": decision.action, "reason": decision.reason}


def unreferenced(table: Table, column: str) -> list[Any]:
    """Return conditions that hold for the rows of `table` to which no foreign key points."""
    return [
        table.c[column].not_in(select(link.parent).where(link.parent.is_not(None)))
        for other in tables.metadata.tables.values()
        for link in other.foreign_keys
        if link.column is table.c[column]
    ]


def sweep_names(connection: Connection, condition: Callable[[Table, str], Any]) -> None:
    """Delete the sets, names and sources that meet `condition` and that no row uses."""
    stored = tables.constants.c
    reactions = connection.execute(select(stored.reaction).where(stored.kind != "acid")).scalars()
    reacting = {name for text in reactions for name in species_of(Constant(reaction=text))}
    others = tables.measurements.c.others
    mixtures = connection.execute(select(others).where(others.is_not(None))).scalars()
    mixed_in = {name for amounts in mixtures for name in amounts}
    # No foreign key sees a name inside a reaction or a composition.
    in_use = {tables.species: reacting | mixed_in, tables.electrolytes: mixed_in}
    for table, column in (
        (tables.parameter_sets, "name"),
        (tables.electrolytes, "name"),
        (tables.solvents, "name"),
        (tables.species, "name"),
        (tables.sources, "key"),
    ):
        unused = select(table.c[column]).where(
            condition(table, column), *unreferenced(table, column)
        )
        for name in connection.execute(unused).scalars().all():
            if name not in in_use.get(table, ()):
                connection.execute(delete(table).where(table.c[column] == name))

"""Read records, and the one rule that picks a default among values that disagree."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, TypeVar

from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.formula import WordFormulas
from ionsdb.chem.names import Catalogue
from ionsdb.chem.reagents import Reagents
from ionsdb.chem.species import from_name
from ionsdb.chem.traits import Traits
from ionsdb.records import (
    DEFINITION_TYPES,
    FACT_TYPES,
    INERT,
    STATUSES,
    Constant,
    Decision,
    Definition,
    Fact,
    Fit,
    ParameterSet,
    Property,
    Source,
    StoredReagent,
    Synonym,
    Trait,
    Value,
    digest,
)
from ionsdb.store.connection import Store

D = TypeVar("D", bound=Definition)
F = TypeVar("F", bound=Fact)
R = TypeVar("R")
_MOST_LISTED = 5000  # SQLite limits the number of bound values
_DECODERS: dict[str, Callable[[Any], Any]] = {"JSON": json.loads, "BOOLEAN": bool}
_COORDINATION_ORDER = {None: 0, "VI": 1}  # any other comes after these


def _column_types(store: Store, table: str) -> dict[str, str]:
    """Return the declared type of each column of a table."""
    statement = "SELECT name, type FROM pragma_table_info(?)"
    return store.remembered(("columns", table), lambda: dict(store.tuples(statement, table)))


def _decoded(store: Store, table: str, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return rows of a table with their JSON and their booleans turned into Python's values."""
    for column, declared in _column_types(store, table).items():
        if decode := _DECODERS.get(declared):
            for row in rows:
                if row.get(column) is not None:
                    row[column] = decode(row[column])
    return rows


def facts(
    store: Store, kind: type[F], where: str = "true", /, *values: Any, **equal: Any
) -> list[F]:
    """Return rows with their status after corrections and marks, in the order of their ids.

    `where` is a condition in SQL, with a `?` for each of the `values`. A keyword matches one
    value of its column, or any of a collection.
    """
    conditions, bound, too_many = [f"({where})"], list(values), {}
    for name, wanted in equal.items():
        if not isinstance(wanted, list | tuple | set):
            conditions.append(f"{name} IS ?")
            bound.append(wanted)
        elif len(wanted) <= _MOST_LISTED:
            or_empty = f" OR {name} IS NULL" if None in wanted else ""  # no list holds NULL in SQL
            conditions.append(f"({name} IN ({marks(wanted)}){or_empty})")
            bound += wanted
        else:
            too_many[name] = set(wanted)
    columns = ", ".join([*_column_types(store, kind.TABLE), "preference"])
    statement = (
        f"SELECT {columns} FROM {kind.TABLE}_rated WHERE {' AND '.join(conditions)} ORDER BY id"
    )
    selected = [kind(**row) for row in _decoded(store, kind.TABLE, store.dicts(statement, *bound))]
    for name, allowed in too_many.items():
        selected = [fact for fact in selected if getattr(fact, name) in allowed]
    return selected


def marks(values: Iterable[object]) -> str:
    """Return a placeholder for each value, as SQL's IN takes them."""
    return ", ".join("?" for _ in values)


def live(
    store: Store, kind: type[F], where: str = "true", /, *values: Any, **equal: Any
) -> list[F]:
    """Return the same as `facts`, without the superseded rows."""
    return [fact for fact in facts(store, kind, where, *values, **equal) if not fact.is_superseded]


def records(store: Store, table: str, kind: type[R], where: str = "true", *values: Any) -> list[R]:
    """Return the rows of a table that meet a condition in SQL, as records of this kind."""
    columns = ", ".join(f'"{field.name}"' for field in fields(kind))  # type: ignore[arg-type]
    rows = store.dicts(f"SELECT {columns} FROM {table} WHERE {where}", *values)
    return [kind(**row) for row in _decoded(store, table, rows)]


def sources(store: Store) -> dict[str, Source]:
    return store.remembered(
        "sources", lambda: {s.key: s for s in records(store, "sources", Source)}
    )


def properties(store: Store) -> dict[str, Property]:
    return store.remembered(
        "properties", lambda: {p.name: p for p in records(store, "properties", Property)}
    )


def parameter_sets(store: Store) -> dict[str, ParameterSet]:
    """Return the sets by name: the bundled ones by rank, then the user's alphabetically."""

    def read() -> dict[str, ParameterSet]:
        entries = records(store, "parameter_sets", ParameterSet)
        entries.sort(key=lambda entry: (entry.rank is None, entry.rank, entry.name))
        return {entry.name: entry for entry in entries}

    return store.remembered("sets", read)


def fits(store: Store) -> list[Fit]:
    return store.remembered("fits", lambda: records(store, "fits", Fit))


def decisions(store: Store) -> list[Decision]:
    """Return the user's marks of rows as preferred or suspect, oldest first."""
    made = []
    for row in store.dicts("SELECT * FROM decisions ORDER BY id"):
        for kind in FACT_TYPES:
            if key := row[f"{kind.TABLE}_key"]:
                made.append(
                    Decision(table=kind.TABLE, key=key, action=row["action"], reason=row["reason"])
                )
    return made


def counts_by(store: Store, column: str) -> Counter[Any]:
    """Return how many facts, standard states and imported definitions have each entry."""
    counts: Counter[Any] = Counter()
    conditions = {kind.TABLE: "true" for kind in FACT_TYPES} | {"standard_states": "true"}
    conditions |= {kind.TABLE: "import_id > 0" for kind in DEFINITION_TYPES}
    for table, where in conditions.items():
        if column in _column_types(store, table):
            query = f"SELECT {column}, count(*) FROM {table} WHERE {where} GROUP BY 1"
            for entry, count in store.tuples(query):
                counts[entry] += count
    return counts


def solvent_names(store: Store) -> dict[str, str]:
    """Return the name of each solvent, under that name and under its aliases."""

    def read() -> dict[str, str]:
        aliases = store.tuples("SELECT alias, solvent FROM aliases WHERE solvent NOT NULL")
        canonical = {name: name for (name,) in store.tuples("SELECT name FROM solvents")}
        return dict(aliases) | canonical

    return store.remembered("solvents", read)


def definitions(store: Store, kind: type[D], where: str = "true", *values: str) -> list[D]:
    """Return the bundled rows of a table, and then those of each batch in turn."""
    columns = ", ".join(field.name for field in fields(kind) if field.name != "line")
    statement = f"SELECT {columns} FROM {kind.TABLE} WHERE {where} ORDER BY import_id, id"
    return [kind(**row) for row in store.dicts(statement, *values)]


def user_definitions(store: Store) -> list[Definition]:
    """Return the reagents, synonyms and traits that the user imported."""
    return [row for kind in DEFINITION_TYPES for row in definitions(store, kind, "import_id > 0")]


def definitions_digest(store: Store) -> str:
    """Return a digest that changes whenever the user's reagents, synonyms or traits do."""
    return store.remembered("definitions digest", lambda: digest(user_definitions(store)))


def new_catalogue(store: Store) -> Catalogue:
    """Return a catalogue that is not shared, so that the caller may add names to it."""
    species = store.tuples("SELECT name, identity, common_name FROM species")
    aliases = store.tuples("SELECT alias, species, electrolyte, solvent FROM aliases")
    salts = store.tuples("SELECT name, cation, anion FROM electrolytes")
    return Catalogue(
        {name: identity for name, identity, _ in species},
        [name for name, _, common_name in species if common_name],
        {alias: name for alias, name, _, _ in aliases if name},
        {name: (cation, anion) for name, cation, anion in salts},
        {alias: name for alias, _, name, _ in aliases if name},
        {synonym.name: synonym.means for synonym in definitions(store, Synonym)},
        traits(store),
    )


def catalogue(store: Store) -> Catalogue:
    return store.remembered("catalogue", lambda: new_catalogue(store))


def reagents(store: Store) -> Reagents:
    def read() -> Reagents:
        rows = definitions(store, StoredReagent)
        return Reagents(rows, word_formulas(store), catalogue(store), traits(store))

    return store.remembered("reagents", read)


def word_formulas(store: Store) -> WordFormulas:
    """Return the formulas of words such as Citrate, without the cost of reading the reagents."""

    def read() -> WordFormulas:
        # Where an acid's base and an inert solute share a word, as Fructose does, the acid has it.
        statement = (
            "SELECT base, formula FROM reagents WHERE formula > '' "
            f"ORDER BY import_id, kind <> '{INERT}', id"
        )
        bases = ((from_name(row["base"]), row["formula"]) for row in store.dicts(statement))
        return {base.formula: (formula, -base.charge) for base, formula in bases}

    return store.remembered("word formulas", read)


def traits(store: Store) -> Traits:
    def read(trait: str) -> list[Trait]:
        return definitions(store, Trait, "trait = ?", trait)

    return store.remembered("traits", lambda: Traits(read))


def at_temperature(fact: Fact, temperature: float = T_REFERENCE) -> bool:
    """Return whether a row is for this temperature. One without any is for 25 C."""
    return abs((fact.temperature or T_REFERENCE) - temperature) <= T_TOLERANCE


def conditions(value: Value) -> tuple[Any, ...]:
    """Return the subject and conditions of a value. Values that share them compete."""
    temperature = T_REFERENCE if at_temperature(value) else value.temperature
    subject = (value.species, value.electrolyte, value.property)
    return (*subject, value.solvent, temperature, value.medium, value.variant)


def precedence(fact: Value | Constant) -> tuple[Any, ...]:
    """Return a sort key by which the default comes first. docs/data.md gives the rule."""
    by_status = (fact.is_superseded, fact.is_suspect, -fact.preference)
    if isinstance(fact, Constant):
        return (*by_status, *_constant_tie_break(fact))
    return (*by_status, *_value_tie_break(fact))


def _constant_tie_break(constant: Constant) -> tuple[Any, ...]:
    """Return a sort key that puts a constant for 25 C first, then the one stored first."""
    return (not at_temperature(constant), *arrival(constant))


def _value_tie_break(value: Value) -> tuple[Any, ...]:
    imported = value.import_id is not None
    return (
        imported,
        STATUSES.index(value.status),
        _COORDINATION_ORDER.get(value.coordination, len(_COORDINATION_ORDER)),
        value.spin == "low",
        "" if imported else value.source,
        *arrival(value),
    )


def arrival(fact: Fact) -> tuple[float, float]:
    """Return a sort key: bundled rows, then each batch in turn, then rows not yet stored."""
    if fact.id is None:
        return math.inf, math.inf
    return fact.import_id or 0, fact.id


def ranked(values: Iterable[Value]) -> list[list[Value]]:
    """Return the values grouped by their conditions, with the default of each group first."""
    groups: dict[tuple[Any, ...], list[Value]] = defaultdict(list)
    for value in values:
        groups[conditions(value)].append(value)
    for group in groups.values():
        group.sort(key=precedence)
        for place, value in enumerate(group):
            if value.is_trusted:
                value.status = "recommended" if place == 0 else "alternative"
    return list(groups.values())


def defaults(values: Iterable[Value]) -> list[Value]:
    """Return the default value for each subject and set of conditions."""
    return [group[0] for group in ranked(values) if not group[0].is_superseded]

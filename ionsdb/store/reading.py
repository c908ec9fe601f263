"""Read records, and the one rule that picks a default among values that disagree."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import fields
from typing import Any, TypeVar

from sqlalchemy import Table, func, select

from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.formula import WordFormulas
from ionsdb.chem.names import Catalogue
from ionsdb.chem.reagents import Reagents
from ionsdb.chem.species import from_name
from ionsdb.chem.traits import Traits
from ionsdb.records import (
    DEFINITION_TYPES,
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
from ionsdb.store import tables
from ionsdb.store.connection import Store

D = TypeVar("D", bound=Definition)
F = TypeVar("F", bound=Fact)
R = TypeVar("R")
_MOST_LISTED = 5000  # SQLite limits the number of bound values
_COORDINATION_ORDER = {None: 0, "VI": 1}  # any other comes after these


def facts(store: Store, kind: type[F], /, *conditions: Any, **equal: Any) -> list[F]:
    """Return rows with their status after corrections and marks, in the order of their ids.

    A keyword selects by a column: it gives one value, or a collection of which any will do.
    """
    view = tables.RATED[kind.TABLE]
    statement = select(view).where(*conditions).order_by(view.c.id)
    too_many = {}
    for name, wanted in equal.items():
        if not isinstance(wanted, list | tuple | set):
            statement = statement.where(view.c[name] == wanted)
        elif len(wanted) <= _MOST_LISTED:
            is_listed = view.c[name].in_(wanted)
            # In SQL, no list holds NULL.
            is_wanted = is_listed | view.c[name].is_(None) if None in wanted else is_listed
            statement = statement.where(is_wanted)
        else:
            too_many[name] = set(wanted)
    names = view.c.keys()
    selected = [kind(**dict(zip(names, row, strict=True))) for row in store.rows(statement)]
    for name, allowed in too_many.items():
        selected = [fact for fact in selected if getattr(fact, name) in allowed]
    return selected


def live(store: Store, kind: type[F], /, *conditions: Any, **equal: Any) -> list[F]:
    """Return the rows that `facts` gives, without the superseded ones."""
    return [fact for fact in facts(store, kind, *conditions, **equal) if not fact.is_superseded]


def records(store: Store, table: Table, kind: type[R], *conditions: Any) -> list[R]:
    """Return the rows of a table that meet the conditions, as records of this kind."""
    columns = [table.c[field.name] for field in fields(kind)]  # type: ignore[arg-type]
    return [kind(**row._asdict()) for row in store.rows(select(*columns).where(*conditions))]


def sources(store: Store) -> dict[str, Source]:
    return store.remembered(
        "sources", lambda: {s.key: s for s in records(store, tables.sources, Source)}
    )


def properties(store: Store) -> dict[str, Property]:
    return store.remembered(
        "properties", lambda: {p.name: p for p in records(store, tables.properties, Property)}
    )


def parameter_sets(store: Store) -> dict[str, ParameterSet]:
    """Return the sets by name: the bundled ones by rank, then the user's alphabetically."""

    def read() -> dict[str, ParameterSet]:
        entries = records(store, tables.parameter_sets, ParameterSet)
        entries.sort(key=lambda entry: (entry.rank is None, entry.rank, entry.name))
        return {entry.name: entry for entry in entries}

    return store.remembered("sets", read)


def fits(store: Store) -> list[Fit]:
    return store.remembered("fits", lambda: records(store, tables.fits, Fit))


def decisions(store: Store) -> list[Decision]:
    """Return the user's marks of rows as preferred or suspect, oldest first."""
    made = []
    for row in store.rows(select(tables.decisions).order_by(tables.decisions.c.id)):
        for table in tables.FACTS:
            if key := row._mapping[f"{table}_key"]:
                made.append(Decision(table=table, key=key, action=row.action, reason=row.reason))
    return made


def counts_by(store: Store, column: str) -> Counter[Any]:
    """Return how many facts, standard states and imported definitions have each entry."""
    counts: Counter[Any] = Counter()
    for table in (*tables.FACTS.values(), tables.standard_states, *tables.DEFINITIONS.values()):
        if column in table.c:
            query = select(table.c[column], func.count()).group_by(column)
            if table.name in tables.DEFINITIONS:
                query = query.where(table.c.import_id > 0)
            for entry, count in store.rows(query):
                counts[entry] += count
    return counts


def solvent_names(store: Store) -> dict[str, str]:
    """Return the name of each solvent, under that name and under its aliases."""

    def read() -> dict[str, str]:
        aliases = tables.aliases.c
        named = select(aliases.alias, aliases.solvent).where(aliases.solvent.is_not(None))
        canonical = {name: name for (name,) in store.rows(select(tables.solvents.c.name))}
        return {row.alias: row.solvent for row in store.rows(named)} | canonical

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
    known = tables.species.c
    species = store.rows(select(known.name, known.identity, known.common_name))
    aliases = store.rows(select(tables.aliases))
    salts = store.rows(select(tables.electrolytes))
    return Catalogue(
        {name: identity for name, identity, _ in species},
        [name for name, _, common_name in species if common_name],
        {alias: name for alias, name, _, _ in aliases if name},
        {name: (cation, anion) for name, cation, anion, _ in salts},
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

"""Load the bundled tables in seeds/, leaving the user's rows and decisions alone."""

import csv
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import asdict, fields
from functools import cache
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, delete, select, update

from ionsdb.chem.salts import Salt
from ionsdb.chem.species import ELECTRON, Species, from_name
from ionsdb.records import (
    FACT_TYPES,
    Bundle,
    Constant,
    ErrorCurve,
    Evaluation,
    Fact,
    Parameter,
    ParameterSet,
    Property,
    Source,
    StandardState,
    StoredReagent,
    Synonym,
    Trait,
    VerifiedRange,
    digest,
)
from ionsdb.store import resources, tables
from ionsdb.store.writing import (
    add_definitions,
    fact_rows,
    name_rows,
    put,
    sweep_names,
    unreferenced,
)

_BIBTEX_FIELDS = (
    "type",
    "author",
    "title",
    "journal",
    "publisher",
    "year",
    "volume",
    "pages",
    "note",
)
_ACCURACY: dict[Table, type] = {
    tables.evaluations: Evaluation,
    tables.error_curves: ErrorCurve,
    tables.verified_ranges: VerifiedRange,
}


def read_rows(file: Path) -> Iterator[dict[str, str]]:
    """Yield the filled cells of each row. A leading '# column: text' line fills a column."""
    lines = file.read_text(encoding="utf-8").splitlines()
    shared = dict(line[2:].split(": ", 1) for line in lines if line.startswith("# "))
    for row in csv.DictReader(line for line in lines if not line.startswith("# ")):
        yield shared | {name: cell for name, cell in row.items() if cell}


def _converter(annotation: str) -> Callable[[str], Any]:
    """Return the function that turns a cell into a field with this type annotation."""
    if "list[list" in annotation:
        return lambda text: [[float(number) for number in row.split()] for row in text.split(";")]
    if "list[str]" in annotation:
        return str.split
    if "bool" in annotation:
        return lambda text: text == "True"
    if "list" in annotation:
        return lambda text: [float(number) for number in text.split()]
    if "float" in annotation:
        return float
    if "int" in annotation:
        return int
    return str


@cache
def _converters(kind: type) -> dict[str, Callable[[str], Any]]:
    return {field.name: _converter(str(field.type)) for field in fields(kind)}


def _record(kind: type, row: dict[str, str]) -> Any:
    convert = _converters(kind)
    return kind(**{name: convert[name](cell) for name, cell in row.items()})


def _table(name: str) -> list[dict[str, str]]:
    return list(read_rows(resources.SEEDS / f"{name}.csv"))


def _source(row: dict[str, str]) -> Source:
    bibtex = {name: row[name] for name in _BIBTEX_FIELDS if name in row}
    return Source(key=row["key"], citation=Source.cite(bibtex), doi=row.get("doi"), bibtex=bibtex)


def read_bundle() -> Bundle:
    """Return the bundled sources, sets, names and numbers, each number with its key."""
    bundle = Bundle(
        sources=[_source(row) for row in _table("sources") + _table("standard/sources")],
        sets=[_record(ParameterSet, row) for row in _table("sets")],
        species=[row["name"] for row in _table("species")],
        electrolytes={row["name"]: (row["cation"], row["anion"]) for row in _table("electrolytes")},
    )
    first_sources = []
    for kind in FACT_TYPES:
        for row in _rows_in(kind.TABLE):
            first_sources.append(row.pop("first_source", row["source"]))
            bundle.facts.append(_record(kind, row))
    _name_electrolytes(bundle)
    _assign_keys(bundle.facts, first_sources)
    return bundle


def _name_electrolytes(bundle: Bundle) -> None:
    """Give each parameter of a cation and an anion the name of their salt."""
    for fact in bundle.of_type(Parameter):
        ions = fact.solutes()
        if len(ions) == 2 and from_name(ions[0]).charge > 0 > from_name(ions[1]).charge:
            name = Salt.of(*ions).name
            fact.electrolyte = name if bundle.electrolytes.get(name) == ions else None


def _assign_keys(facts: list[Fact], first_sources: list[str]) -> None:
    """Give each row a key made of its subject and source, which outlives a corrected number.

    In a seed table, `supersedes` counts the rows back to the one that is corrected, and
    `first_source` is the source that a row was released under, where that has since changed.
    """
    seen: Counter[str] = Counter()
    for place, fact in enumerate(facts):
        subject = digest("bundled", fact.TABLE, first_sources[place], fact.subject())
        fact.key = f"{subject}-{seen[subject]}"
        seen[subject] += 1
        if fact.supersedes:
            fact.supersedes = facts[place - int(fact.supersedes)].key


def _yield_to_user_sources(connection: Connection, bundle: Bundle) -> dict[str, str]:
    """Rename or drop each bundled source whose key or DOI a user's source has.

    Return the key in force for each bundled key.
    """
    stored = tables.sources.c
    user_sources = connection.execute(
        select(stored.key, stored.doi).where(stored.import_id > 0)
    ).all()
    user_key_by_doi = {doi: key for key, doi in user_sources if doi}
    user_keys = {key for key, _ in user_sources}
    new_keys = {}
    for source in bundle.sources:
        if source.doi in user_key_by_doi:
            new_keys[source.key] = user_key_by_doi[source.doi]
        elif source.key in user_keys:
            new_keys[source.key] = f"{source.key}-bundled"
        else:
            new_keys[source.key] = source.key
    bundle.sources = [source for source in bundle.sources if source.doi not in user_key_by_doi]
    for source in bundle.sources:
        source.key = new_keys[source.key]
    for entry in bundle.sets:
        entry.source = new_keys[entry.source]
    for fact in bundle.facts:
        fact.source = new_keys[fact.source]
    return new_keys


def _yield_to_user_sets(connection: Connection, bundle: Bundle) -> dict[str, str]:
    """Rename each bundled set whose name a user's set has, and return the new names."""
    stored = tables.parameter_sets.c
    taken = connection.execute(select(stored.name).where(stored.import_id > 0)).scalars()
    new_names = {name: f"{name}-bundled" for name in taken}
    for entry in bundle.sets:
        entry.name = new_names.get(entry.name, entry.name)
    for fact in bundle.facts:
        if isinstance(fact, Parameter | Constant):
            fact.set_name = new_names.get(fact.set_name, fact.set_name)
    return new_names


def _replace_facts(connection: Connection, bundle: Bundle) -> None:
    """Write the bundled numbers, and withdraw those that the seeds no longer have."""
    for kind in FACT_TYPES:
        table = tables.FACTS[kind.TABLE]
        facts = list(bundle.of_type(kind))
        before = connection.execute(select(table.c.key).where(table.c.import_id.is_(None)))
        withdrawn = set(before.scalars()) - {fact.key for fact in facts}
        put(connection, table, fact_rows(facts, None), update_on="key")
        _withdraw(connection, table, withdrawn)


def _withdraw(connection: Connection, table: Table, keys: set[str]) -> None:
    """Delete rows. One that a user's row refers to stays, as superseded."""
    note = "Withdrawn from the bundled data; kept because a row of yours refers to it."
    retire = update(table).values(status="superseded", note=note, supersedes=None)
    # All are unlinked first, so that one withdrawn row does not keep another.
    for key in keys:
        connection.execute(retire.where(table.c.key == key))
    for key in keys:
        connection.execute(delete(table).where(table.c.key == key, *unreferenced(table, "key")))


def _replace_names(connection: Connection, bundle: Bundle) -> dict[str, set[str]]:
    """Write the sources, sets and names, and return the bundled keys of each table."""
    bundled = {"import_id": None}
    rows_by_table = name_rows(bundle, None)
    rows_by_table[tables.sources] = [asdict(source) | bundled for source in bundle.sources]
    rows_by_table[tables.parameter_sets] = [asdict(entry) | bundled for entry in bundle.sets]
    common_names = {row["name"]: row.get("common_name") for row in _table("species")}
    for row in rows_by_table[tables.species]:
        row["common_name"] = common_names.get(row["name"])
    kept = {}
    for table, rows in rows_by_table.items():
        key = "key" if table is tables.sources else "name"
        put(connection, table, rows, update_on=key)
        kept[table.name] = {row[key] for row in rows}
    return kept


def _aliases() -> list[dict[str, Any]]:
    """Return a row for each alias. One may name a species, a salt and a solvent at once."""
    files = {"species": "species", "electrolyte": "electrolytes", "solvent": "solvents"}
    by_alias: dict[str, dict[str, Any]] = defaultdict(lambda: dict.fromkeys(files))
    for column, file in files.items():
        for row in _table(file):
            spellings = [row.get("common_name"), *row.get("aliases", "").split(";")]
            for alias in filter(None, spellings):
                by_alias[alias.casefold()][column] = row["name"]
    return [{"alias": alias} | named for alias, named in by_alias.items()]


def _put_accuracy(
    connection: Connection, source_keys: dict[str, str], set_names: dict[str, str]
) -> None:
    """Write the tables that say how far the parameters hold, under the names in force."""
    for table, kind in _ACCURACY.items():
        records = [_record(kind, row) for row in _table(f"accuracy/{table.name}")]
        rows = [{c.name: getattr(record, c.name) for c in table.c} for record in records]
        for row in rows:
            row["set_name"] = set_names.get(row["set_name"], row["set_name"])
            if kind is Evaluation:
                row["sources"] = [source_keys[key] for key in row["sources"]]
                row["t_source"] = source_keys.get(row["t_source"])
        put(connection, table, rows)


def _put_standard_states(
    connection: Connection, source_keys: dict[str, str], set_names: dict[str, str]
) -> None:
    names = tables.standard_states.c.keys()
    rows = []
    for cells in _table("standard/states"):
        state = _record(StandardState, cells)
        species = Species(state.formula, state.charge)
        state.identity = species.name if species == ELECTRON else species.identity
        state.set_name = set_names.get(state.set_name, state.set_name)
        state.source = source_keys[state.source]
        state.second_source = source_keys.get(state.second_source)
        rows.append({name: getattr(state, name) for name in names})
    put(connection, tables.standard_states, rows)


def _rows_in(folder: str) -> Iterator[dict[str, str]]:
    for file in sorted((resources.SEEDS / folder).glob("*.csv")):
        yield from read_rows(file)


def _replace_definitions(connection: Connection, source_keys: dict[str, str]) -> None:
    """Write the bundled reagents, synonyms and traits. A row of a trait may describe the trait."""
    definitions = [_record(StoredReagent, cells) for cells in _rows_in("reagents")]
    definitions += [_record(Synonym, cells) for cells in _table("synonyms")]
    descriptions: dict[str, str] = {}
    for cells in _rows_in("traits"):
        description = cells.pop("description", "")
        descriptions[cells["trait"]] = descriptions.get(cells["trait"]) or description
        definitions.append(_record(Trait, cells))
    for definition in definitions:
        definition.source = source_keys[definition.source]
    for table in tables.DEFINITIONS.values():
        connection.execute(delete(table).where(table.c.import_id.is_(None)))
    add_definitions(connection, definitions, None)
    kinds = [{"name": name, "description": text} for name, text in descriptions.items()]
    put(connection, tables.trait_kinds, kinds)


def refresh(connection: Connection) -> None:
    """Make the bundled rows equal to seeds/. The caller holds the transaction."""
    bundle = read_bundle()
    source_keys = _yield_to_user_sources(connection, bundle)
    set_names = _yield_to_user_sets(connection, bundle)
    for derived in (
        tables.aliases,
        tables.reviews,
        tables.trait_kinds,
        tables.cache,
        tables.standard_states,
        *_ACCURACY,
    ):
        connection.execute(delete(derived))
    properties = [asdict(_record(Property, row)) for row in _table("properties")]
    put(connection, tables.properties, properties, update_on="name")
    kept = _replace_names(connection, bundle)
    _replace_facts(connection, bundle)
    _put_accuracy(connection, source_keys, set_names)
    _put_standard_states(connection, source_keys, set_names)
    _replace_definitions(connection, source_keys)
    put(connection, tables.aliases, _aliases())
    put(connection, tables.reviews, _table("reviews"))
    was_seeded_before = connection.execute(select(tables.meta)).first() is not None
    if was_seeded_before:
        sweep_names(
            connection,
            lambda table, key: table.c.import_id.is_(None) & table.c[key].not_in(kept[table.name]),
        )
    put(
        connection,
        tables.meta,
        [{"key": "seeds", "value": resources.seed_digest()}],
        update_on="key",
    )

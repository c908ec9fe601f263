"""Store a bundle of records as one batch that can be undone, and report on it."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection
from sqlalchemy.exc import IntegrityError

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import FileError, InputError, listed
from ionsdb.formats.tables.table import is_path
from ionsdb.formats.text import sha256
from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library import stored_checks, value_checks
from ionsdb.queries.library.attribution import attribute
from ionsdb.queries.library.definitions import (
    DefinitionMerge,
    describe_definition,
    is_one_batch,
    merge_definitions,
)
from ionsdb.queries.library.files import name_of
from ionsdb.queries.library.merging import Merge, RowDescription, describe, merge, unit_of
from ionsdb.records import (
    FACT_TYPES,
    Bundle,
    Constant,
    Decision,
    Fact,
    Measurement,
    Parameter,
    Value,
)
from ionsdb.result import Result
from ionsdb.store import holdings, reading, writing
from ionsdb.store.connection import now
from ionsdb.store.holdings import Holding

_MESSAGES_SHOWN = 10


@dataclass
class _Outcome:
    """The result of storing a file, from which the report is made."""

    read: list[Fact]  # in the order of `merged.actions`
    merged: Merge
    defined: DefinitionMerge
    findings: list[value_checks.AuditFinding]
    file_source: str | None
    new_sources: list[str]
    new_species: list[str]
    batch: int | None


def complete(bundle: Bundle) -> None:
    """Name each series, and give 25 C to the rows that need a temperature and have none."""
    undated = [fact for fact in bundle.facts if _lacks_temperature(fact)]
    if undated:
        bundle.warnings.append("Rows without a temperature are taken as 25 C.")
    for fact in undated:
        fact.temperature = T_REFERENCE
    for point in bundle.of_type(Measurement):
        point.series = point.series or _series_name(point)


def _lacks_temperature(fact: Fact) -> bool:
    is_freezing_point = isinstance(fact, Measurement) and fact.quantity == "freezing_point"
    return fact.temperature is None and not isinstance(fact, Value) and not is_freezing_point


def _series_name(point: Measurement) -> str:
    """Return a name such as smith2024:KCl+NaCl. A dissolving gas counts among the solutes."""
    solutes = list(point.composition())
    if point.phase and not point.electrolyte:
        solutes.append(point.phase)
    solvent = "" if point.solvent == "water" else f":{point.solvent}"
    return f"{point.source}:{'+'.join(sorted(solutes))}{solvent}"


def _species_of_points(ctx: Context, bundle: Bundle) -> list[str]:
    """Return the solutes of the measured solutions that are no salts."""
    salts = ctx.names.electrolytes.keys() | bundle.electrolytes.keys()
    named = (name for point in bundle.of_type(Measurement) for name in point.others or ())
    return [name for name in dict.fromkeys(named) if name not in salts]


def store_bundle(
    ctx: Context,
    connection: Connection,
    bundle: Bundle,
    file: Any,
    source: str | None,
    citation: str | None,
    prefer: bool,
) -> Result:
    """Store what is new as one batch, inside the caller's transaction, and report on it."""
    name = name_of(file)
    known_species = reading.new_catalogue(ctx.store).names
    sources, file_source = attribute(ctx, bundle, name, source, citation)
    complete(bundle)
    bundle.species += _species_of_points(ctx, bundle)
    is_archive = any(fact.key for fact in bundle.facts) or any(
        not row.line for row in bundle.definitions
    )
    defined = merge_definitions(ctx, bundle.definitions, name, prefer)
    bundle.definitions = defined.repeated + defined.added
    merged = merge(ctx, bundle, name, prefer)
    read = sorted(bundle.facts, key=lambda fact: FACT_TYPES.index(type(fact)))
    bundle.facts = merged.added
    findings = _check_new_values(ctx, merged)
    bundle.decisions = _new_decisions(ctx, bundle)
    held = sources.held() + _held_rows(merged, findings, prefer)
    is_new = (
        bool(bundle.facts or bundle.sources or bundle.decisions or defined.added)
        or (prefer and not merged.is_preferred_already())
        or (not is_archive and _repeats_in_part(ctx, held, defined))
    )
    if is_new and prefer:
        bundle.decisions += merged.prefer()
    sources.write_completed(connection)
    batch = _write(ctx, connection, bundle, file, file_source, is_new)
    new_species = []
    if batch:
        holdings.add(connection, batch, held)
        findings += stored_checks.check_stored(ctx, merged.added)
        new_species = [name for name in writing.species_in(bundle) if name not in known_species]
    new_sources = [entry.key for entry in (*sources.new, *sources.completed)]
    outcome = _Outcome(
        read, merged, defined, findings, file_source, new_sources, new_species, batch
    )
    return _report(ctx, bundle, outcome)


def _repeats_in_part(ctx: Context, held: list[Holding], defined: DefinitionMerge) -> bool:
    """Return whether the file repeats the user's rows, other than exactly those of one batch."""
    if defined.repeated:
        return not is_one_batch(ctx, defined.repeated)
    return bool(held) and not holdings.is_one_batch(ctx.store, held)


def _check_new_values(ctx: Context, merged: Merge) -> list[value_checks.AuditFinding]:
    """Return the findings on new values, and mark each likely slip as suspect."""
    new = [fact for fact in merged.added if isinstance(fact, Value)]
    if not new:
        return []
    stored = [fact for fact in merged.stored if isinstance(fact, Value)]
    findings = [
        finding for finding in value_checks.check(ctx, stored + new) if finding.doubted.id is None
    ]
    for finding in findings:
        value = finding.doubted
        # A row of an archive has no line, and keeps the status that it had.
        if finding.check in value_checks.SLIPS and value.line:
            value.status = "suspect"
            value.note = f"{value.note} {finding.message}" if value.note else finding.message
            finding.message += " It is stored as suspect."
    return findings


def _new_decisions(ctx: Context, bundle: Bundle) -> list[Decision]:
    """Return the bundle's decisions that the database does not have yet."""
    if not bundle.decisions:
        return []
    made = {(decision.key, decision.action) for decision in reading.decisions(ctx.store)}
    return [
        decision for decision in bundle.decisions if (decision.key, decision.action) not in made
    ]


def _held_rows(
    merged: Merge, findings: list[value_checks.AuditFinding], prefer: bool
) -> list[Holding]:
    """Return claims on the user's rows that the file repeats, and on its own doubted ones."""
    doubted = [
        finding.doubted
        for finding in findings
        if finding.doubted.is_suspect and len(finding.rows) > 1
    ]
    repeated = [fact for fact in merged.repeated if fact.import_id]
    return [
        Holding(fact.TABLE, fact.key, role, prefer)
        for role, facts in ((holdings.REPEATS, repeated), (holdings.DOUBTS, doubted))
        for fact in facts
    ]


def _write(
    ctx: Context,
    connection: Connection,
    bundle: Bundle,
    file: Any,
    source: str | None,
    is_new: bool,
) -> int | None:
    """Store the bundle and return the number of its batch, or None if nothing is new."""
    name = name_of(file)
    batch = None
    try:
        writing.name_rows(bundle, None)  # refuses a bad name even where nothing else is new
        if is_new:
            checksum = sha256(Path(file)) if is_path(file) and Path(file).is_file() else None
            origin = {"file": name, "time": now(), "source": source, "sha256": checksum}
            batch = writing.add_batch(connection, bundle, origin, ctx.progress)
    except (IntegrityError, InputError, KeyError) as error:
        cause = getattr(error, "orig", error)
        raise FileError(name, f"does not fit this database: {cause}.") from None
    ctx.store.forget()
    return batch


def _report(ctx: Context, bundle: Bundle, outcome: _Outcome) -> Result:
    evidence = Evidence()
    evidence.cite(*(fact.source for fact in outcome.read))
    evidence.cite(*(definition.source for definition in outcome.defined.read))
    if outcome.file_source:
        evidence.cite(outcome.file_source)
    evidence.cite(*outcome.new_sources)
    warnings = bundle.warnings + _warnings(outcome)
    answer = Answer(_columns(ctx, outcome), _summary(bundle, outcome), warnings=warnings)
    return ctx.result(answer, evidence)


def _columns(ctx: Context, outcome: _Outcome) -> dict[str, Any]:
    rows = [
        _report_row(definition.line, describe_definition(definition), None, action)
        for definition, action in zip(outcome.defined.read, outcome.defined.actions, strict=True)
    ]
    rows += [
        _report_row(fact.line, describe(fact), unit_of(ctx, fact), action)
        for fact, action in zip(outcome.read, outcome.merged.actions, strict=True)
    ]
    return columns_of(rows)


def _report_row(line: int, about: RowDescription, unit: str | None, action: str) -> dict[str, Any]:
    return {
        "row": line or None,
        "subject": about.subject,
        "name": about.name,
        "value": about.number,
        "unit": unit,
        "action": action,
    }


def _summary(bundle: Bundle, outcome: _Outcome) -> dict[str, Any]:
    actions = Counter(outcome.merged.actions + outcome.defined.actions)
    decisions = Counter(decision.action for decision in bundle.decisions)
    set_names = [fact.set_name for fact in outcome.read if isinstance(fact, Parameter | Constant)]
    return {
        "added": len(outcome.merged.added) + len(outcome.defined.added),
        "skipped": actions["skipped"],
        "conflicts": actions["conflict"],
        "findings": len(outcome.findings),
        "preferred": decisions["prefer"],
        "new_species": outcome.new_species,
        "new_sources": outcome.new_sources,
        "sets": list(dict.fromkeys(set_names)),
        "left_out": bundle.left_out,
        "batch": outcome.batch,
    }


def _warnings(outcome: _Outcome) -> list[str]:
    findings = [finding.message for finding in outcome.findings]
    warnings = _first_few(outcome.defined.conflicts + outcome.merged.conflicts, "conflicts")
    warnings += _first_few(findings, "findings; 'ionsdb audit' lists them")
    if outcome.new_species:
        warnings.append(f"New species: {listed(outcome.new_species)}. Check that none is a typo.")
    return warnings


def _first_few(messages: list[str], what: str) -> list[str]:
    shown = messages[:_MESSAGES_SHOWN]
    if len(messages) > _MESSAGES_SHOWN:
        shown.append(f"And {len(messages) - _MESSAGES_SHOWN} more {what}.")
    return shown

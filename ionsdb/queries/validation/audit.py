"""Check the stored data as a careful reviewer would."""

from typing import Any

from sqlalchemy import select

from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library import value_checks
from ionsdb.queries.library.acid_checks import check_acids
from ionsdb.queries.library.state_checks import check_states
from ionsdb.queries.library.stored_checks import check_stored
from ionsdb.queries.stored.standard_states import stored_states
from ionsdb.queries.validation.mixture_checks import check_mixtures
from ionsdb.records import Constant, Fact, Measurement, Parameter, Value
from ionsdb.result import Result
from ionsdb.store import reading, tables

_COLUMNS = ("check", "finding", "id", "kind", "subject", "verdict")


def audit(ctx: Context, *, source: str | None = None, all: bool = False) -> Result:
    """Return the open findings on the stored data, or all of them."""
    key = ctx.source_key(source) if source else None
    values = reading.facts(ctx.store, Value)
    points = reading.facts(ctx.store, Measurement)
    facts = [*values, *reading.facts(ctx.store, Parameter), *points]
    acids = reading.facts(ctx.store, Constant, kind="acid")
    findings = [*value_checks.check(ctx, values), *check_stored(ctx, facts, key)]
    findings += [*check_acids(acids), *check_states(ctx, values)]
    findings += check_mixtures(ctx, (point for point in points if key in (None, point.source)))
    states = stored_states(ctx)
    if key:
        findings = [finding for finding in findings if finding.involves(key)]
    verdicts = {row.finding: row.verdict for row in ctx.store.rows(select(tables.reviews))}
    rows = [_finding_row(finding, verdicts) for finding in findings]
    still_open = [row for row in rows if not row["verdict"]]
    suspects = [fact for fact in facts if fact.is_suspect]
    summary = {
        "checked": len(facts) + len(acids) + len(states),
        "open": len(still_open),
        "reviewed": len(rows) - len(still_open),
        "marked_suspect": len(suspects) + sum(state.status == "suspect" for state in states),
    }
    shown = rows if all else still_open
    columns = columns_of(shown + _imported_suspects(suspects, key), _COLUMNS)
    evidence = Evidence()
    evidence.reads(row for finding in findings for row in finding.rows)
    return ctx.result(Answer(columns, summary), evidence)


def _finding_row(finding: value_checks.AuditFinding, verdicts: dict[str, str]) -> dict[str, Any]:
    doubted = finding.doubted
    verdict = verdicts.get(finding.key) if doubted.import_id is None else None
    if not verdict and doubted.preference:
        verdict = "You prefer this row."
    return {
        "check": finding.check,
        "finding": finding.message,
        "id": doubted.id,
        "kind": doubted.KIND,
        "subject": finding.subject,
        "verdict": verdict,
    }


def _imported_suspects(suspects: list[Fact], source: str | None) -> list[dict[str, Any]]:
    """Return the user's suspect rows with their notes, since the checks pass over them."""
    return [
        {"check": "suspect", "finding": fact.note, "id": fact.id, "kind": fact.KIND}
        for fact in suspects
        if fact.import_id and fact.note and source in (None, fact.source)
    ]

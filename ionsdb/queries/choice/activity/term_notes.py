"""Find the terms that a chosen set lacks, and those that are marked suspect."""

from ionsdb.errors import listed
from ionsdb.models.activity.model import Model, label
from ionsdb.models.activity.term_notes import Solutes, TermNotes
from ionsdb.queries.choice.activity.selection import Request
from ionsdb.queries.choice.activity.terms import ChosenTerms
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.sets import EVALUATED_SET


def report_terms(
    model: Model, chosen: ChosenTerms, request: Request, evidence: Evidence
) -> TermNotes:
    """Report the absent and the suspect terms that matter.

    They go into the evidence at once, unless the molalities are still to be solved for. Then they
    are returned, to be weighed after that.
    """
    owner = chosen.stored.name or "your parameters"
    notes = TermNotes(owner, _absent(model, chosen, request), _suspect(chosen))
    if notes.absent:
        labels = ", ".join(text for text, _ in notes.absent)
        evidence.equations.append(f"Absent from {owner}, and left out: {labels}.")
    if request.for_solvent or (request.speciated and not request.trace):
        return notes
    present = {species.name for species in request.present}
    minor = {species.name for species in request.minor}

    def matters(solutes: Solutes) -> bool:
        return present >= set(solutes) and len(minor & set(solutes)) < 2

    for finding in notes.findings(matters):
        evidence.warn(finding.text)
    return TermNotes()


def _absent(model: Model, chosen: ChosenTerms, request: Request) -> tuple[tuple[str, Solutes], ...]:
    """Return the label and the solutes of each expected term that the set does not have."""
    traces = {species.name for species in request.trace}
    # The terms of an evaluated salt were chosen for it, so it lacks none.
    evaluated = {
        solutes for (_, solutes), row in chosen.stored.rows.items() if row.set_name == EVALUATED_SET
    }
    absent = [
        (name, solutes)
        for name, solutes in model.expected(request.present)
        if (name, solutes) not in chosen.terms and len(traces & set(solutes)) < 2
        if solutes not in evaluated
    ]
    # A salt that has no terms at all is named once.
    wholly_absent = {solutes for name, solutes in absent if name in model.per_salt}
    return tuple(
        (label((name, solutes)), solutes)
        for name, solutes in absent
        if name in model.per_salt or solutes not in wholly_absent
    )


def _suspect(chosen: ChosenTerms) -> tuple[tuple[str, Solutes], ...]:
    """Return one message for each group of solutes that has suspect terms, with those solutes."""
    notes = []
    for solutes, rows in chosen.stored.groups().items():
        if marked := [row for row in rows if row.is_suspect]:
            names = listed(row.name for row in marked)
            reasons = " ".join(dict.fromkeys(row.note for row in marked if row.note))
            where = f"{names} of {', '.join(solutes) or 'the set'}, from {marked[0].source}"
            notes.append((f"Marked suspect: {where}. {reasons}".strip(), solutes))
    return tuple(notes)

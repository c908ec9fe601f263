"""In a mixture, put sound terms in the place of a salt's that are known to be bad."""

from dataclasses import replace

from ionsdb.chem.salts import Salt
from ionsdb.models.activity.model import Model, salts_of
from ionsdb.queries.choice.activity.selection import Candidate, Request
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.evaluations import verified_ranges
from ionsdb.queries.stored.sets import EVALUATED_SET, stored_rows
from ionsdb.records import Parameter

_BAD_BELOW = 0.5  # mol/kg: terms that fail by then are bad, not just limited
# The terms of a weak acid's anion were fitted together with the set's constants for that acid.
_REPLACEABLE = {"Cl-", "Br-", "I-", "NO3-", "ClO4-", "SO4-2"}


def with_sound_binaries(
    ctx: Context, model: Model, stored: Candidate, request: Request, evidence: Evidence
) -> Candidate:
    """For a set that was not asked for by name."""
    rows = dict(stored.rows)
    for salt in (Salt(*ions) for ions in salts_of(request.present)):
        ions = (salt.cation.name, salt.anion.name)
        present = [row for (_, solutes), row in rows.items() if solutes == ions]
        if _is_bad(ctx, salt, present) and (sound := _soundest(ctx, model, salt, request)):
            rows = {term: row for term, row in rows.items() if term[1] != ions}
            rows |= {(row.name, ions): row for row in sound}
            evidence.warn(
                f"The terms of {salt} in {stored.name} are over 5 % off, so those of "
                f"{sound[0].set_name} are used. --set {stored.name} keeps them."
            )
    return replace(stored, rows=rows)


def _is_bad(ctx: Context, salt: Salt, rows: list[Parameter]) -> bool:
    if not rows or salt.anion.name not in _REPLACEABLE or any(row.import_id for row in rows):
        return False
    verified = verified_ranges(ctx, rows[0].set_name).get(salt.name)
    return bool(verified and verified.fails_beyond and verified.m_max < _BAD_BELOW)


def _soundest(ctx: Context, model: Model, salt: Salt, request: Request) -> list[Parameter]:
    """Not the evaluated terms, whose higher powers do not hold in a brine of another salt."""
    by_set: dict[str, list[Parameter]] = {}
    for row in stored_rows(ctx, model.stored_as, request.species):
        if row.electrolyte == salt.name and row.set_name != EVALUATED_SET and not row.import_id:
            by_set.setdefault(row.set_name, []).append(row)
    ranked = []
    for name, rows in by_set.items():
        verified = verified_ranges(ctx, name).get(salt.name)
        if verified and verified.m_max >= _BAD_BELOW and all(row.is_trusted for row in rows):
            ranked.append((verified.t_max - verified.t_min, verified.m_max, name))
    return by_set[max(ranked)[-1]] if ranked else []

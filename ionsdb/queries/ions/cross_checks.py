"""What other data say of a reaction at 25 C: the other set, and the stored constants."""

from collections import defaultdict

from ionsdb.chem.constants import GAS_CONSTANT, LN10, T_REFERENCE
from ionsdb.chem.species import PROTON, WATER, Species
from ionsdb.errors import NotFoundError, listed
from ionsdb.models.equilibrium import log_k
from ionsdb.models.ions import standard_state
from ionsdb.models.validity import Finding, Kind
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.ions import formation, measured
from ionsdb.queries.ions.conditions import missing_from_obigt
from ionsdb.queries.ions.terms import cell_electrons, electrons_written
from ionsdb.queries.stored.standard_states import Terms, finder

MOST_GAP = 0.3  # in log K
_OF_THE_SOLVENT = (WATER, PROTON, Species("OH", -1))


def formation_log_k(ctx: Context, terms: Terms) -> float | None:
    """Return log K at 25 C from the set formation, or None if that lacks a value."""
    try:
        rows = formation.rows(ctx, terms, {}, Evidence())
    except NotFoundError:
        return None
    return float(log_k.from_gibbs(sum(row["number"] * row["formation_gibbs"] for row in rows)))


def obigt_log_k(ctx: Context, terms: Terms) -> float:
    """Return log K at 25 C from the set obigt."""
    water = finder(ctx).by_name["H2O"].gibbs
    gibbs = sum(n * (s.state.gibbs + s.waters * water) for s, n in terms if s.state)
    return float(log_k.from_gibbs(gibbs))


def compare_sets(ctx: Context, terms: Terms, evidence: Evidence) -> None:
    """Warn if both sets have the reaction and disagree about it at 25 C."""
    if missing_from_obigt([substance for substance, _ in terms]):
        return
    stored, other = formation_log_k(ctx, terms), obigt_log_k(ctx, terms)
    if stored is not None and abs(stored - other) > _tolerance(terms):
        first, second = _shown(stored, terms), _shown(other, terms)
        evidence.warn(f"The sets disagree at 25 C: formation gives {first}, and obigt {second}.")


def contradictions(ctx: Context, terms: Terms, ours: float, evidence: Evidence) -> list[Finding]:
    """Return a finding if log K at 25 C is well outside the span of the stored constants."""
    values = measured.constants_of(ctx, terms)
    if electrons_written(terms) or cell_electrons(terms):
        # The potential of a couple of complexes is known better than their stability constants.
        values = [value for value in values if not value.is_small_difference]
    stored = [value.log_k for value in values]
    if not stored or max(min(stored) - ours, ours - max(stored)) <= _tolerance(terms):
        return []
    message = (
        f"At 25 C the set {evidence.parameter_set} gives {_shown(ours, terms)}, but the stored "
        f"constants give {_quoted(values, terms)}. The result is not counted as in range."
    )
    evidence.cite(*(source for value in values for source in value.sources))
    evidence.depends_on(message)
    return [Finding(Kind.OUTSIDE, message)]


def stored_instead(ctx: Context, terms: Terms) -> str:
    """Return a sentence with the stored log K, for the error about a reaction without data."""
    values = measured.constants_of(ctx, terms)
    return f" The stored constants give {_quoted(values, terms)} at 25 C." if values else ""


def _tolerance(terms: Terms) -> float:
    """Return the gap in log K that is tolerated.

    It is `MOST_GAP` for each electron, or else for each mole of the species of which there is
    least.
    """
    solutes = [abs(n) for substance, n in terms if substance.species not in _OF_THE_SOLVENT]
    least = min(solutes or [abs(number) for _, number in terms])
    return MOST_GAP * (abs(electrons_written(terms)) or cell_electrons(terms) or least)


def _shown(value: float, terms: Terms) -> str:
    """Return a log K as text, or as a potential for a half-reaction."""
    if electrons := electrons_written(terms):
        gibbs = -value * GAS_CONSTANT * T_REFERENCE * LN10 / 1000
        return f"{standard_state.potential(gibbs, 0, electrons)[0]:.3f} V"
    return f"log K {value:.2f}"


def _quoted(values: list[measured.StoredLogK], terms: Terms) -> str:
    """Return the distinct stored values as text, each with its sources."""
    origins: dict[str, dict[str, None]] = defaultdict(dict)
    for value in values:
        phases = f", for {listed(value.phases)}" if value.phases else ""
        origins[_shown(value.log_k, terms)][listed(value.sources) + phases] = None
    return " or ".join(f"{number} ({'; '.join(where)})" for number, where in origins.items())

"""Compare stored Gibbs energies of formation with the standard states, and with their H and S."""

from collections.abc import Iterable, Iterator

from ionsdb.chem.formula import is_formula, may_have_isomers
from ionsdb.chem.species import from_name
from ionsdb.queries.core.context import Context
from ionsdb.queries.library.value_checks import AuditFinding
from ionsdb.queries.stored.imported_states import PROPERTIES
from ionsdb.queries.stored.standard_states import as_values, stored_states, user_states
from ionsdb.records import Fact, Value
from ionsdb.store import reading

_TOLERANCE = 5.7  # kJ/mol, which is 1 in log K


def check_user_states(ctx: Context, facts: Iterable[Fact]) -> Iterator[AuditFinding]:
    """Yield a finding for each imported state among the facts whose G, H and S disagree."""
    owners = {
        (fact.species, fact.source)
        for fact in facts
        if isinstance(fact, Value) and fact.property in PROPERTIES.values()
    }
    if not owners:
        return
    for imported in user_states(ctx):
        state, gibbs = imported.state, imported.gibbs
        if state.note and (gibbs.species, gibbs.source) in owners:
            message = f"G, H and S of {state.name} in {state.source} contradict each other."
            subject = f"{state.name} {state.source}"
            yield AuditFinding("gibbs_helmholtz", subject, f"{message} {state.note}", [gibbs])


def check_states(ctx: Context, values: Iterable[Value]) -> Iterator[AuditFinding]:
    """Yield each stored Gibbs energy of formation that is far from the standard state's."""
    states = {
        (state.identity, state.phase): state
        for state in stored_states(ctx)
        if state.is_named_by_formula
    }
    for value in values:
        is_gibbs = value.property == "formation_gibbs" and value.is_trusted
        is_standard = value.solvent == "water" and reading.at_temperature(value)
        if not (is_gibbs and is_standard and value.species and value.value is not None):
            continue
        species = from_name(value.species)
        if not is_formula(species.formula) or may_have_isomers(species.formula):
            continue
        state = states.get((species.identity.rstrip("sg"), species.phase or "aq"))
        if state and abs(state.gibbs - value.value) > _TOLERANCE:
            message = (
                f"formation_gibbs of {species} is {value.value:g} kJ/mol in {value.source}, "
                f"against {state.gibbs:.1f} in {state.source} of the set {state.set_name}."
            )
            subject = f"{species} formation_gibbs {value.source}"
            yield AuditFinding("standard_state", subject, message, [value, *as_values(state)])

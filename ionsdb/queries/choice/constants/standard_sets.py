"""Choose between the two sets of standard states for a reaction."""

from ionsdb.errors import UsageError, one_of
from ionsdb.queries.choice.description import StandardDescription
from ionsdb.queries.choice.system import StandardReaction, Wishes
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.standard_states import FORMATION_SET, HKF_SET


def describe_standard_reaction(system: StandardReaction, wishes: Wishes) -> StandardDescription:
    """Return the sets to try: `formation` first where no state is given, and otherwise `obigt`."""
    return StandardDescription(Evidence(), _sets_to_try(system, wishes))


def _sets_to_try(system: StandardReaction, wishes: Wishes) -> list[str]:
    named = wishes.parameter_set
    if named is not None:
        named = one_of("set", named, (FORMATION_SET, HKF_SET))
    if wishes.parameters and named == HKF_SET:
        raise UsageError("Your own formation values go with the set formation, not with obigt.")
    if wishes.parameters or named == FORMATION_SET:
        if not system.is_at_reference:
            raise UsageError("The set formation, and --param, are for 25 C and 1 bar only.")
        return [FORMATION_SET]
    if named or not system.is_at_reference:
        return [HKF_SET]
    return [HKF_SET, FORMATION_SET] if system.is_state_given else [FORMATION_SET, HKF_SET]

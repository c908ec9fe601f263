"""Read the terms and constants that a user tries in place of those of a set."""

from collections.abc import Sequence
from contextlib import suppress

from ionsdb.chem.species import Species
from ionsdb.errors import UsageError
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.term_names import TermName
from ionsdb.models.inputs import one_number
from ionsdb.queries.choice.system import Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.names.terms import one_term_named, possible_keys

# Each name with its value. It is a part of a request, which must be hashable.
Tried = tuple[tuple[TermName, float], ...]
# Species and phases, among which a name is looked for.
Scope = tuple[Sequence[Species], Sequence[str]]


def model_for(wishes: Wishes) -> str | None:
    """Return the model that is asked for. Terms of one's own mean Pitzer's."""
    if not wishes.parameters:
        return wishes.model
    if wishes.model and wishes.model.casefold() != PITZER.name:
        raise UsageError(
            f"Here --param takes the terms of {PITZER.name}, not of {wishes.model}.", about="model"
        )
    return PITZER.name


def tried_terms(ctx: Context, wishes: Wishes, every: Scope, named: Scope | None = None) -> Tried:
    """Return the user's values by the names of a fit.

    A name without brackets is first looked for among what the user has `named`, so that the ions
    of water do not make `theta` ambiguous.
    """

    def find(text: str, species: Sequence[Species], phases: Sequence[str]) -> TermName:
        return one_term_named(ctx, text, possible_keys(PITZER, species), phases)

    values: dict[TermName, float] = {}
    for text, value in (wishes.parameters or {}).items():
        name = None
        if named:
            with suppress(UsageError):
                name = find(text, *named)
        name = name or find(text, *every)
        if name in values:
            raise UsageError(f"--param gives {name} twice.", about=text)
        values[name] = one_number(value, text)
    return tuple(values.items())

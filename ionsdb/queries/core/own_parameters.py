"""The parameters that a caller gives in place of stored ones."""

from collections.abc import Mapping

from ionsdb.errors import UsageError, listed
from ionsdb.models.inputs import one_number

SYNONYMS = {"bs": "b_cation", "bl": "b_anion"}


def own_parameters(given: Mapping[str, float] | None) -> tuple[tuple[str, float], ...]:
    """Return the caller's parameters as sorted pairs of a standard name and a number."""
    names = {str(name).strip().lower(): value for name, value in (given or {}).items()}
    return tuple(sorted((SYNONYMS.get(n, n), one_number(v, n)) for n, v in names.items()))


def check_own(parameters: Mapping[str, float] | None, allowed: tuple[str, ...]) -> dict[str, float]:
    """Return the caller's parameters by standard name, and refuse any that is not allowed."""
    given = dict(own_parameters(parameters))
    if unknown := set(given) - set(allowed):
        raise UsageError(f"--param takes {listed(allowed)}, not {listed(sorted(unknown))}.")
    return given

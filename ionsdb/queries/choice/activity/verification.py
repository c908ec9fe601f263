"""The range of a Pitzer mixture, from where each of its salts agrees with the evaluated data."""

from collections.abc import Sequence
from itertools import combinations

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.salts import Salt
from ionsdb.errors import listed
from ionsdb.models.activity.limits import Limit
from ionsdb.models.activity.model import key
from ionsdb.models.validity import Kind
from ionsdb.queries.choice.activity.selection import Candidate, Request
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.evaluations import evaluation_of, verified_ranges
from ionsdb.queries.stored.sets import EVALUATED_SET
from ionsdb.records import VerifiedRange

# At these concentrations a wrong or missing term of the usual size moves gamma by 2 to 5 %.
HARMLESS_MOLALITY = 0.1  # of a salt, in mol/kg
_HARMLESS_WITHOUT_THETA = 0.5  # the ionic strength
HARMLESS_PAIRING = 0.001  # the molality of a salt whose ions associate


def verified_limits(
    ctx: Context, stored: Candidate, request: Request, salts: Sequence[Salt]
) -> list[Limit]:
    """Return the limits within which these salts of a mixture, and its mixing, were checked."""
    limits = []
    for salt in salts:
        limits += _limits_of(ctx, salt, stored, request)
    major = [ion for ion in request.present if ion.charge and ion not in request.minor]
    unmixed = [
        f"{first} with {second}"
        for first, second in combinations(major, 2)
        if first.charge * second.charge > 0 and key("theta", first, second) not in stored.rows
    ]
    has_none = not any(name == "theta" for name, _ in stored.rows)
    if unmixed and has_none and not request.speciated:
        text = (
            f"Not checked above an ionic strength of {_HARMLESS_WITHOUT_THETA:g} mol/kg: "
            f"{stored.name} has no terms for mixing {listed(unmixed, 4)}."
        )
        limits.append(Limit("ionic_strength", 0, _HARMLESS_WITHOUT_THETA, text, kind=Kind.UNKNOWN))
    return limits


def _limits_of(ctx: Context, salt: Salt, stored: Candidate, request: Request) -> list[Limit]:
    """Return the limits within which the set's terms of one salt agree with measurements."""
    ions = tuple(zip(map(request.species.index, salt.ions), salt.counts, strict=True))
    row = stored.rows.get(key("beta0", *salt.ions))
    verified = verified_ranges(ctx, row.set_name).get(salt.name) if row else None
    if not (row and verified):
        text = f"Not checked against measurements: {salt} above {HARMLESS_MOLALITY:g} mol/kg."
        return [Limit("molality", 0, HARMLESS_MOLALITY, text, ions, kind=Kind.UNKNOWN)]
    if row.set_name == EVALUATED_SET and len(request.present) == 2:
        return [_temperature_limit(verified, salt, ions)]
    if not (verified.m_max or verified.fails_beyond):
        text = f"Not checked in a mixture: the terms of {salt} hide complexes. Use speciate."
        return [Limit("ionic_strength", 0, HARMLESS_PAIRING, text, kind=Kind.UNKNOWN)]
    limits = [_molality_limit(verified, salt, ions), _temperature_limit(verified, salt, ions)]
    if row.set_name == EVALUATED_SET and (evaluation := evaluation_of(ctx, salt)):
        # Its higher terms follow the whole solution, and hold only as far as they were fitted.
        reach = evaluation.m_max * salt.ionic_strength_factor
        text = (
            f"Outside the range of {row.set_name} for {salt}: ionic strength 0 to {reach:g} mol/kg."
        )
        limits.append(Limit("ionic_strength", 0, reach, text))
    return limits


def _molality_limit(
    verified: VerifiedRange, salt: Salt, ions: tuple[tuple[int, int], ...]
) -> Limit:
    """Return the highest verified molality. Beyond it the terms fail, or are only unchecked."""
    most = f"{verified.m_max:g} mol/kg"
    if verified.fails_beyond:
        text = f"Outside the range of {verified.set_name} for {salt}: over 5 % off above {most}."
        return Limit("molality", 0, verified.m_max, text, ions)
    text = f"Not checked against measurements: {salt} above {most}."
    return Limit("molality", 0, verified.m_max, text, ions, kind=Kind.UNKNOWN)


def _temperature_limit(
    verified: VerifiedRange, salt: Salt, ions: tuple[tuple[int, int], ...]
) -> Limit:
    """Return the verified range of temperature, which a trace of the salt may leave."""
    low, high = (f"{kelvin - ZERO_CELSIUS:.0f}" for kelvin in (verified.t_min, verified.t_max))
    text = f"Not checked against measurements: {salt} outside {low} to {high} C."
    return Limit(
        "temperature", verified.t_min, verified.t_max, text, ions, HARMLESS_MOLALITY, Kind.UNKNOWN
    )

"""Find the limits that the data of a saved fit put on its terms and constants.

A fit answers only for its own salts. Every other salt keeps the limits of the set below.
"""

from dataclasses import dataclass, field
from itertools import combinations

from ionsdb.chem.reactions import parse_reaction
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species, joined_identity
from ionsdb.errors import span
from ionsdb.models.activity.limits import Limit
from ionsdb.models.activity.model import Model, key, salts_of
from ionsdb.models.activity.term_notes import Solutes
from ionsdb.models.validity import Kind
from ionsdb.queries.choice.activity.selection import (
    Candidate,
    Request,
    candidate,
    temperature_range,
)
from ionsdb.queries.choice.activity.verification import HARMLESS_MOLALITY, HARMLESS_PAIRING
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.saved_fits import (
    constants_of,
    fits_of,
    fitted_names,
    is_copy,
    joint_fit_of,
)
from ionsdb.queries.stored.sets import set_species
from ionsdb.records import Parameter, ParameterSet

# A solubility that is computed at the last measured point may lie a little above it.
_SLACK = 1.02


@dataclass
class SavedRanges:
    """The limits of the saved fits in an overlay, and what is left to the other sets.

    `salts` are those that the limits answer for. `rest` has the other sets, and the terms in use.
    """

    rest: Candidate
    limits: list[Limit] = field(default_factory=list)
    salts: set[Solutes] = field(default_factory=set)


def saved_ranges(
    ctx: Context, model: Model, stored: Candidate, request: Request
) -> SavedRanges | None:
    """Return the limits of the saved fits among the chosen sets, or None if there are none.

    Fits of single salts that lie over no other set need nothing but the ranges of their rows.
    """
    saved = [entry for entry in stored.sets if model.mixing_terms and fits_of(ctx, entry.name)]
    others = [entry for entry in stored.sets if entry not in saved]
    if not saved or not (others or any(joint_fit_of(ctx, entry.name) for entry in saved)):
        return None
    below = candidate(ctx, model, request, others)
    ranges = SavedRanges(Candidate(stored.name, others, dict(stored.rows)))
    for entry in saved:
        _add_set(ctx, ranges, entry, below, request)
    if others:
        ranges.limits += _limits_of_new_ions(ctx, model, ranges.rest, request)
    return ranges


def _add_set(
    ctx: Context, ranges: SavedRanges, entry: ParameterSet, below: Candidate, request: Request
) -> None:
    """Add the limits of one saved set. A mere copy of the terms below is left to those."""
    present = {species.name for species in request.present}
    groups = {
        solutes: rows
        for solutes, rows in ranges.rest.groups().items()
        if rows[0].set_name == entry.name and present.issuperset(solutes)
    }
    is_fit_used = _uses_fitted_numbers(ctx, entry, request)
    if is_fit_used:
        ranges.limits += _limits_of_data(entry)
    salts = {
        (cation.name, anion.name): Salt(cation, anion)
        for cation, anion in salts_of(request.present)
    }
    for solutes, rows in groups.items():
        originals = below.groups().get(solutes, [])
        if not is_fit_used and is_copy(rows, originals):
            ranges.rest.rows |= {(row.name, solutes): row for row in originals}
            continue
        if not is_fit_used and (kelvins := temperature_range(rows)):
            ranges.limits.append(_temperature_limit(entry, *kelvins))
        if solutes in salts:
            ranges.salts.add(solutes)
            ranges.limits += _limits_of_salt(entry, salts[solutes], rows, request)


def _uses_fitted_numbers(ctx: Context, entry: ParameterSet, request: Request) -> bool:
    """Return whether a term or a constant of the set's joint fit concerns these species."""
    if not (fit := joint_fit_of(ctx, entry.name)):
        return False
    subjects = [name.subject for name in fitted_names(ctx, fit) if not name.is_of_phase]
    if request.speciated:
        reactions = (parse_reaction(row.reaction) for row in constants_of(ctx, entry.name))
        subjects += [tuple(s.name for s, _ in reaction.solutes) for reaction in reactions]
    # The coefficient of a species at zero depends on its terms with those that are present.
    known = {species.name for species in request.species}
    absent = {species.name for species in request.absent}
    return any(known.issuperset(names) and len(absent & set(names)) < 2 for names in subjects)


def _limits_of_data(entry: ParameterSet) -> list[Limit]:
    """Return the temperatures and the ionic strength that the data of a joint fit reach."""
    limits = []
    if entry.t_min and entry.t_max:
        limits.append(_temperature_limit(entry, entry.t_min, entry.t_max))
    if most := entry.ionic_strength_max:
        limits.append(_strength_limit(entry.name, most))
    return limits


def _temperature_limit(entry: ParameterSet, low: float, high: float) -> Limit:
    text = f"Outside the range of {entry.name}: temperature {span(low, high, 'K')}."
    return Limit("temperature", low, high, text)


def _strength_limit(owner: str, most: float) -> Limit:
    text = f"Outside the range of {owner}: ionic strength 0 to {most:.3g} mol/kg."
    return Limit("ionic_strength", 0, most * _SLACK, text)


def _limits_of_salt(
    entry: ParameterSet, salt: Salt, rows: list[Parameter], request: Request
) -> list[Limit]:
    """Return how far the saved terms of a salt hold, alone and in a brine of other salts."""
    ions = tuple(zip(map(request.species.index, salt.ions), salt.counts, strict=True))
    limits = []
    if most := min((row.m_max for row in rows if row.m_max), default=None):
        text = f"Outside the range of {entry.name} for {salt}: 0 to {most:.3g} mol/kg."
        limits.append(Limit("molality", 0, most * _SLACK, text, ions))
        if len(request.present) > 2:
            # The terms follow the ionic strength of the whole solution.
            reach = max(most * salt.ionic_strength_factor, entry.ionic_strength_max or 0.0)
            limits.append(_strength_limit(f"{entry.name} for {salt}", reach))
    pair = joined_identity(*salt.ions)
    for species in request.species:
        if species.identity == pair:
            text = f"{entry.name} takes the ions of {salt} as free, so {species} counts twice."
            limits.append(Limit("molality", 0, HARMLESS_PAIRING, text, ions))
    return limits


def _limits_of_new_ions(
    ctx: Context, model: Model, rest: Candidate, request: Request
) -> list[Limit]:
    """Return the limits where an ion that only a fit has meets one that it was not fitted with."""
    known = set().union(*(set_species(ctx, entry.name, model.stored_as) for entry in rest.sets))

    def is_unmixed(first: Species, second: Species) -> bool:
        is_new = not known.issuperset((first.name, second.name))
        is_alike = first.charge * second.charge > 0
        return is_new and is_alike and key("theta", first, second) not in rest.rows

    return [
        Limit(
            "molality",
            0,
            HARMLESS_MOLALITY,
            f"Not checked above {HARMLESS_MOLALITY:g} mol/kg: {rest.name} has no terms for mixing "
            f"{first} with {second}.",
            ((request.species.index(first), 1), (request.species.index(second), 1)),
            kind=Kind.UNKNOWN,
        )
        for first, second in combinations(request.present, 2)
        if is_unmixed(first, second)
    ]

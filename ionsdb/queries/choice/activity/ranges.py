"""Find the ranges of concentration and temperature in which a chosen model and set hold."""

import math
from dataclasses import dataclass, field, replace

from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON
from ionsdb.errors import listed, span
from ionsdb.models.activity.limits import Limit
from ionsdb.models.activity.model import Model, salts_of
from ionsdb.models.solvent import water
from ionsdb.queries.choice.activity.saved_ranges import SavedRanges, saved_ranges
from ionsdb.queries.choice.activity.selection import Candidate, Request, temperature_range
from ionsdb.queries.choice.activity.terms import ChosenTerms
from ionsdb.queries.choice.activity.verification import verified_limits
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.sets import REFITTED_SETS, stored_rows
from ionsdb.records import Parameter


@dataclass
class _Ranges:
    """The limits as they are gathered, with what is to be said about them."""

    limits: list[Limit] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)  # why `in_range` cannot be true
    notes: list[str] = field(default_factory=list)

    def always_outside(self, message: str) -> None:
        """Add a limit that every point breaks."""
        self.limits.append(Limit("ionic_strength", 0, -1, message))


WATER_LIMIT = Limit(
    "temperature",
    water.T_MIN,
    water.T_MAX,
    f"Water's properties hold for {span(water.T_MIN, water.T_MAX, 'K')}.",
)


def find_limits(
    ctx: Context, model: Model, chosen: ChosenTerms, request: Request, evidence: Evidence
) -> tuple[tuple[Limit, ...], bool]:
    """Return the limits of the chosen terms, and whether they make up a known range."""
    ranges, stored = _Ranges(), chosen.stored
    is_assessed = request.assessed and chosen.is_bundled and request.solvent == "water"
    if request.solvent == "water":
        ranges.limits.append(WATER_LIMIT)
    is_stated = False
    if saved := saved_ranges(ctx, model, stored, request):
        _add_saved(ctx, ranges, model, saved, request)
        is_stated = True
    elif stored.rows:
        # An error bar that grows with the distance from 25 C takes the place of these limits.
        keeps_to_source = model.source_permittivity and stored.name not in REFITTED_SETS.values()
        if request.parameter_set or keeps_to_source or not is_assessed:
            _add_temperatures(ranges, stored, request)
        _add_imported_over_base(ranges, stored, request)
        salts = [Salt(*ions) for ions in salts_of(request.present)]
        is_stated = _add_concentrations(ctx, ranges, model, stored, request, salts)
        if model.mixing_terms and chosen.is_bundled and not request.one_salt:
            ranges.limits += verified_limits(ctx, stored, request, salts)
            is_stated = True
    if not is_stated:
        _add_working_limit(ranges, model, chosen, request)
        if _is_weak_acid(ctx, request) and not request.user_parameters:
            acid = Salt(*request.species)
            ranges.always_outside(
                f"{acid} is taken as fully dissociated, which it is not. Use speciate."
            )
    if chosen.breach:
        ranges.always_outside(chosen.breach)
    if is_assessed:
        ranges.unknown.clear()
    if request.tried:
        names = listed((name for name, _ in request.tried), 6)
        ranges.unknown.append(f"No range is known for your own {names}.")
    for remark in (*ranges.notes, *ranges.unknown):
        evidence.warn(remark)
    evidence.depends_on(ranges.limits, ranges.unknown)
    return tuple(ranges.limits), not ranges.unknown


def _add_saved(
    ctx: Context, ranges: _Ranges, model: Model, saved: SavedRanges, request: Request
) -> None:
    """Add the limits of saved fits, and for all other salts those of the sets below."""
    ranges.limits += dict.fromkeys(saved.limits)
    rest = saved.rest
    salts = [
        Salt(cation, anion)
        for cation, anion in salts_of(request.present)
        if (cation.name, anion.name) not in saved.salts
    ]
    below = {entry.name for entry in rest.sets}
    of_others = replace(rest, rows={k: r for k, r in rest.rows.items() if r.set_name in below})
    is_stated = False
    if of_others.rows:
        _add_temperatures(ranges, of_others, request)
        is_stated = _add_concentrations(ctx, ranges, model, of_others, request, salts)
    if of_others.is_bundled and not request.one_salt:
        ranges.limits += verified_limits(ctx, rest, request, salts)
    elif salts and not is_stated:
        ranges.unknown.append(f"No concentration range is known for {rest.name} here.")


def _is_weak_acid(ctx: Context, request: Request) -> bool:
    """Return whether the request is for one acid, and that is only partly dissociated."""
    if not request.one_salt:
        return False
    cation, anion = request.species
    return cation == PROTON and anion.name not in ctx.traits.members("dissociated_acid_anion")


def _add_working_limit(
    ranges: _Ranges, model: Model, chosen: ChosenTerms, request: Request
) -> None:
    """Add the model's own limit of ionic strength, for parameters that state none."""
    if not (limit := model.working_limit(chosen.terms)):
        whose = f"the set {chosen.stored.name}" if chosen.stored.rows else "these parameters"
        ranges.unknown.append(f"No concentration range is known for {whose} here.")
        return
    text = f"Outside the range of {model.name}: ionic strength 0 to {limit:g} mol/kg."
    ranges.limits.append(Limit("ionic_strength", 0, limit, text))
    if request.solvent != "water":
        ranges.unknown.append(f"No range is known for {model.name} in {request.solvent}.")


def _add_temperatures(ranges: _Ranges, stored: Candidate, request: Request) -> None:
    """Add the temperature range of each salt's terms; for a mixture, that of the whole set."""
    absent = {species.name for species in request.absent}
    groups = [
        group
        for solutes, group in stored.groups().items()
        if solutes and absent.isdisjoint(solutes)
    ]
    base = stored.sets[-1]
    spans = [temperature_range(group) for group in groups]
    if not request.one_salt and base.t_min and base.t_max:
        spans = [(base.t_min, base.t_max)]
        only_at_25_c = [
            group[0].electrolyte
            for group in groups
            if group[0].electrolyte and not any(row.t_coefficients for row in group)
        ]
        if only_at_25_c and not (request.at_reference_temperature or request.for_solvent):
            ranges.notes.append(
                f"In {stored.name}, these have only values for 25 C: {listed(only_at_25_c)}."
            )
    for kelvins in dict.fromkeys(spans):
        if kelvins:
            text = f"Outside the range of {stored.name}: temperature {span(*kelvins, 'K')}."
            ranges.limits.append(Limit("temperature", *kelvins, text))
        elif not request.at_reference_temperature:
            ranges.unknown.append(f"No temperature range is known for the set {stored.name} here.")


def _add_imported_over_base(ranges: _Ranges, stored: Candidate, request: Request) -> None:
    """Add the limits that imported terms state, where they lie over another set in a mixture.

    The `m_max` of a mixing term is an ionic strength.
    """
    absent = {species.name for species in request.absent}
    for row in stored.rows.values():
        is_on_top = row.import_id and row.set_name != stored.sets[-1].name
        if request.one_salt or not is_on_top or not absent.isdisjoint(row.solutes()):
            continue
        is_mixing = len(row.solutes()) > 1 and not row.electrolyte
        opening = f"Outside the range of {row.set_name} for {', '.join(row.solutes())}:"
        if row.t_min or row.t_max:
            kelvins = (row.t_min or water.T_MIN, row.t_max or water.T_MAX)
            text = f"{opening} temperature {span(*kelvins, 'K')}."
            ranges.limits.append(Limit("temperature", *kelvins, text))
        elif is_mixing and not (row.t_coefficients or request.at_reference_temperature):
            ranges.notes.append(f"In {row.set_name}, {row.label()} has no change with temperature.")
        if is_mixing and row.m_max:
            text = f"{opening} ionic strength 0 to {row.m_max:g} mol/kg."
            ranges.limits.append(Limit("ionic_strength", 0, row.m_max, text))


def _add_concentrations(
    ctx: Context,
    ranges: _Ranges,
    model: Model,
    stored: Candidate,
    request: Request,
    salts: list[Salt],
) -> bool:
    """Add the set's limits on concentration for these salts; return whether it states them all."""
    is_stated = is_alone = len(salts_of(request.present)) == 1
    for salt in salts:
        rows = _rows_of(salt, stored)
        low = max((row.m_min or 0.0 for row in rows), default=0.0) if is_alone else 0.0
        high = min((row.m_max for row in rows if row.m_max), default=math.inf)
        text = f"Outside the range of {stored.name} for {salt}: {span(low, high, 'mol/kg')}."
        if high == math.inf:
            is_stated = False
            high = math.inf if request.speciated else _bundled_reach(ctx, model, salt, request)
            text = f"No bundled set reaches beyond {high:g} mol/kg of {salt}."
        if low or high < math.inf:
            ions = tuple(zip(map(request.species.index, salt.ions), salt.counts, strict=True))
            ranges.limits.append(Limit("molality", low, high, text, ions))
    if most := stored.sets[-1].ionic_strength_max:
        text = f"Outside the range of {stored.name}: ionic strength 0 to {most:g} mol/kg."
        ranges.limits.append(Limit("ionic_strength", 0, most, text))
        return True
    return is_stated


def _rows_of(salt: Salt, stored: Candidate) -> list[Parameter]:
    """Return the rows of the salt as a whole, or else those of its two ions."""
    groups = stored.groups()
    cation, anion = salt.cation.name, salt.anion.name
    return groups.get((cation, anion)) or [*groups.get((cation,), []), *groups.get((anion,), [])]


def _bundled_reach(ctx: Context, model: Model, salt: Salt, request: Request) -> float:
    """Return the highest molality that any bundled set claims for the salt.

    The range of a refitted set is that of its own tolerance, and says nothing of other terms.
    """
    ions = (salt.cation.name, salt.anion.name)
    limits = [
        row.m_max
        for row in stored_rows(ctx, model.stored_as, request.species)
        if row.m_max and row.solutes() == ions and row.solvent == request.solvent
        if not row.import_id and row.set_name not in REFITTED_SETS.values()
    ]
    return max(limits, default=math.inf)

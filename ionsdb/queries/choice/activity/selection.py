"""Choose the parameter set for some species. docs/data.md gives the rule in words."""

import math
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.species import Species, joined_identity
from ionsdb.errors import NotFoundError, listed
from ionsdb.models.activity.model import Key, Model, key, label, salts_of
from ionsdb.queries.choice.tried_terms import Tried
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.sets import (
    DEFAULT_MIXTURE_SET,
    EVALUATED_SET,
    REFITTED_SETS,
    find_sets,
    set_species,
    stored_rows,
)
from ionsdb.records import Parameter, ParameterSet
from ionsdb.store import reading

_TERMS_SHOWN = 6
_DILUTE_MIXTURE_SET = f"{EVALUATED_SET}+{DEFAULT_MIXTURE_SET}"


@dataclass(frozen=True)
class Request:
    """All that the choice of a model and its terms depends on. Equal requests share one choice.

    `minor` species have under a thousandth of the ionic strength, and `absent` ones are at zero.
    `required` are terms without which a set is of no use.
    """

    species: tuple[Species, ...]
    model: str | None = None
    parameter_set: str | None = None
    t_low: float = T_REFERENCE  # the lowest and the highest kelvin that the terms must serve
    t_high: float = T_REFERENCE
    solvent: str = "water"
    permittivity: float | None = None
    density: float | None = None
    user_parameters: tuple[tuple[str, float], ...] = ()
    minor: frozenset[Species] = frozenset()
    absent: frozenset[Species] = frozenset()
    one_salt: bool = False
    assessed: bool = False  # the result gets error bars, which then decide its range
    macinnes: bool = False
    is_dilute: bool = False  # `evaluated` suits one of its salts better than the set for brines
    for_solvent: bool = False  # only the activity of water is wanted, which traces do not move
    speciated: bool = False  # the caller forms the complexes, so no binary is required
    trace: frozenset[Species] = frozenset()  # the solutes of a reaction in a background salt
    required: tuple[Key, ...] = ()
    tried: Tried = ()  # the user's values for some terms and constants, over those of the set

    @property
    def present(self) -> list[Species]:
        """The species that are not at zero."""
        return [species for species in self.species if species not in self.absent]

    @property
    def relevant(self) -> list[Species]:
        """The species whose terms can move what is wanted."""
        return [s for s in self.present if not (self.for_solvent and s in self.minor)]

    @property
    def middle(self) -> float:
        """The temperature halfway along the range."""
        return (self.t_low + self.t_high) / 2

    @property
    def at_reference_temperature(self) -> bool:
        return all(abs(t - T_REFERENCE) <= T_TOLERANCE for t in (self.t_low, self.t_high))


@dataclass
class Candidate:
    """The rows that one set, or an overlay of sets, has for the requested species."""

    name: str
    sets: list[ParameterSet]
    rows: dict[Key, Parameter] = field(default_factory=dict)

    def groups(self) -> dict[tuple[str, ...], list[Parameter]]:
        """Return the rows, grouped by the species that they concern."""
        grouped = defaultdict(list)
        for (_, solutes), row in self.rows.items():
            grouped[solutes].append(row)
        return grouped

    @property
    def is_bundled(self) -> bool:
        """Whether none of the rows was imported by the user."""
        return not any(row.import_id for row in self.rows.values())

    @property
    def preference(self) -> int:
        """The strongest preference that the user has given to any of the rows."""
        return max(row.preference for row in self.rows.values())


class _Coverage(IntEnum):
    """Whether a set holds at the requested temperatures."""

    COVERED = 0
    UNKNOWN = 1
    OUTSIDE = 2


def candidate(ctx: Context, model: Model, request: Request, sets: list[ParameterSet]) -> Candidate:
    """Return the rows of an overlay of sets for the request.

    An upper set replaces all that a lower one has for the same species.
    """
    stored = stored_rows(ctx, model.stored_as, request.species)
    groups: dict[tuple[str, ...], list[Parameter]] = {}
    for entry in sets:
        layer = defaultdict(list)
        for row in stored:
            if row.set_name == entry.name and row.solvent == request.solvent:
                layer[row.solutes()].append(row)
        groups = layer | groups
    rows: dict[Key, Parameter] = {}
    for solutes, group in groups.items():
        is_for_a_whole_salt = bool(model.per_ion) and len(solutes) == 2
        if request.one_salt or not is_for_a_whole_salt:
            rows |= {(row.name, solutes): row for row in _nearest(group, request.middle)}
    return Candidate("+".join(entry.name for entry in sets), sets, rows)


def _nearest(group: list[Parameter], temperature: float) -> list[Parameter]:
    """Return the rows for the tabulated temperature that is closest to this one."""
    closest = min(group, key=lambda row: abs((row.temperature or T_REFERENCE) - temperature))
    return [row for row in group if row.temperature == closest.temperature]


def lacking(model: Model, species: Sequence[Species], keys: Container[Key]) -> list[Key]:
    """Return the parameters that the model needs for these species and that are not in `keys`."""
    needed = [key(name, *salt) for salt in salts_of(species) for name in model.per_salt]
    for name in model.per_ion:
        if key(name, *species) not in keys:
            needed += [key(name, ion) for ion in species if ion.charge]
    return [term for term in needed if term not in keys]


def temperature_range(group: list[Parameter]) -> tuple[float, float] | None:
    """Return the kelvins between which the parameters of one salt hold.

    Return None where they vary with temperature over no stated range.
    """
    lows = [row.t_min for row in group if row.t_min]
    highs = [row.t_max for row in group if row.t_max]
    if lows or highs:
        return max(lows, default=0.0), min(highs, default=math.inf)
    if any(row.t_coefficients for row in group):
        return None
    reference = group[0].temperature or T_REFERENCE
    return reference, reference


def _species_of(ctx: Context, model: Model, option: Candidate) -> set[str]:
    """Return the name of every species that has a term of the model in the sets."""
    return set().union(*(set_species(ctx, entry.name, model.name) for entry in option.sets))


def assumed_complexes(ctx: Context, model: Model, option: Candidate, request: Request) -> list[str]:
    """Return the species that the set forms from two of the ions, and that the request lacks."""
    if not model.mixing_terms:
        return []
    in_set = _species_of(ctx, model, option)
    return [
        pair.name
        for salt in salts_of(request.present)
        for pair in ctx.names.with_identity(joined_identity(*salt))
        if pair.charge and pair not in request.species and pair.name in in_set
    ]


def _coverage(option: Candidate, request: Request) -> _Coverage:
    """Return whether the candidate holds at all the requested temperatures."""
    base = option.sets[-1]
    spans = [temperature_range(group) for solutes, group in option.groups().items() if solutes]
    if not request.one_salt and base.t_min and base.t_max:
        spans = [(base.t_min, base.t_max)]
    for low, high in filter(None, spans):
        if request.t_low < low - T_TOLERANCE or request.t_high > high + T_TOLERANCE:
            return _Coverage.OUTSIDE
    if None in spans and not request.at_reference_temperature:
        return _Coverage.UNKNOWN
    return _Coverage.COVERED


def _sort_key(option: Candidate, request: Request) -> tuple[Any, ...]:
    """Return a key that is lowest for the best candidate. Ties keep the order of their ranks."""
    rows = option.rows.values()
    coverage = _coverage(option, request)
    is_suspect = any(row.status == "suspect" for row in rows)
    is_users = option.sets[0].rank is None
    has_no_range = not any(row.m_max for row in rows)
    is_outside = coverage == _Coverage.OUTSIDE
    return (is_suspect, is_outside, -option.preference, is_users, coverage, has_no_range)


def _ranked_candidates(ctx: Context, model: Model, request: Request) -> list[Candidate]:
    """Return each set that has something for the species, the best first."""
    stocked = {row.set_name for row in stored_rows(ctx, model.stored_as, request.species)}
    options = [
        candidate(ctx, model, request, [entry])
        for entry in reading.parameter_sets(ctx.store).values()
        if entry.name in stocked
    ]
    required = set(request.required)
    options = [option for option in options if option.rows and option.rows.keys() >= required]
    options.sort(key=lambda option: _sort_key(option, request))
    if request.one_salt:
        # Among bundled sets the temperature plays no part, so that no answer jumps with it.
        at_25 = replace(request, t_low=T_REFERENCE, t_high=T_REFERENCE)
        bundled = [option for option in options if option.is_bundled]
        steady = iter(sorted(bundled, key=lambda option: (_sort_key(option, at_25), _rank(option))))
        options = [next(steady) if option.is_bundled else option for option in options]
    return _refitted_last(model, request, options)


def _refitted_last(model: Model, request: Request, options: list[Candidate]) -> list[Candidate]:
    """Return the candidates with a refitted set last, or without it, unless the user prefers it.

    A model for mixtures loses it, except for one salt with error bars: its terms hide the ion
    pairs that the constants of other sets count as species.
    """
    name = REFITTED_SETS.get(model.name)
    last = [option for option in options if option.name == name and not option.preference]
    others = [option for option in options if option not in last]
    return others if model.mixtures and not request.assessed else others + last


def _rank(option: Candidate) -> int:
    return option.sets[0].rank or 0


def choose(ctx: Context, model: Model, request: Request) -> tuple[Candidate, str | None]:
    """Return the set to use and, where it is not the usual one, a sentence that says why."""
    if request.parameter_set:
        return _named(ctx, model, request, request.parameter_set), None
    options = _ranked_candidates(ctx, model, request)
    if request.required:
        if not options:
            raise NotFoundError(f"no one set has {listed(map(label, request.required))}")
        return max(options, key=_merit_for_a_medium), None
    if model.mixing_terms and not request.one_salt:
        return _for_mixture(ctx, model, request, options)
    return _best(ctx, model, request, options), None


def passed_over(ctx: Context, model: Model, request: Request, chosen: Candidate) -> list[str]:
    """Return a warning for each set that was not chosen although the user corrected it."""
    corrected: dict[str, list[str]] = defaultdict(list)
    used = {entry.name for entry in chosen.sets}
    for row in stored_rows(ctx, model.stored_as, request.species):
        is_correction = row.supersedes and row.import_id and row.solvent == request.solvent
        if is_correction and row.solutes() and row.set_name not in used:
            corrected[row.set_name].append(row.label())
    return [
        f"You corrected {listed(labels, _TERMS_SHOWN)} in {name}, but the set {chosen.name} is "
        f"used. --set {name} uses your correction."
        for name, labels in corrected.items()
    ]


def _complete(model: Model, request: Request, options: list[Candidate]) -> list[Candidate]:
    """Return the candidates that have every parameter that the model needs."""
    return [option for option in options if not lacking(model, request.present, option.rows)]


def _best(ctx: Context, model: Model, request: Request, options: list[Candidate]) -> Candidate:
    """Return the first set that has all that is needed, or else the first that may lack some."""
    for option in _complete(model, request, options):
        if not assumed_complexes(ctx, model, option, request):
            return option
    for option in options:
        if _may_lack_binaries(ctx, model, option, request):
            return option
    gaps = [lacking(model, request.present, option.rows) for option in options]
    if missing := min(gaps, key=len, default=[]) or lacking(model, request.present, ()):
        raise NotFoundError(f"no set has {listed(map(label, missing))}{_in_solvent(request)}")
    return Candidate("", [])


def _merit_for_a_medium(option: Candidate) -> tuple[int, bool, int]:
    """Return a key that ranks by the user's preference, then the usual set, then the fullest."""
    filled = [row for row in option.rows.values() if row.value]
    return option.preference, option.name == DEFAULT_MIXTURE_SET, len(filled)


def _in_solvent(request: Request) -> str:
    return "" if request.solvent == "water" else f" in {request.solvent}"


def _may_lack_binaries(ctx: Context, model: Model, option: Candidate, request: Request) -> bool:
    """Return whether the set can serve although some cation and anion have no terms in it."""
    if request.one_salt or model.per_ion:
        return False
    return request.speciated or _has_every_ion(ctx, model, option, request, request.minor)


def _has_every_ion(
    ctx: Context, model: Model, option: Candidate, request: Request, excused: frozenset[Species]
) -> bool:
    """Return whether the set knows each ion but the `excused` ones.

    A pair without terms is then the set's own choice, and not a gap.
    """
    needed = [ion for ion in request.present if ion.charge and ion not in excused]
    lacks_every_pair = len(lacking(model, needed, option.rows)) >= max(len(salts_of(needed)), 1)
    if lacks_every_pair:
        return False
    if model.sparse and request.model:
        return True  # who asks for such a model by name gets the list of absent terms
    return {ion.name for ion in needed} <= _species_of(ctx, model, option)


def _mixing_term_count(option: Candidate) -> int:
    return sum(not row.electrolyte for row in option.rows.values())


def _for_mixture(
    ctx: Context, model: Model, request: Request, options: list[Candidate]
) -> tuple[Candidate, str | None]:
    """Return a preferred set, or else the usual one, or else the one that lacks the least."""
    complete = _complete(model, request, options)
    if preferred := [option for option in complete if option.preference]:
        return preferred[0], None
    usual = candidate(ctx, model, request, find_sets(ctx, DEFAULT_MIXTURE_SET))
    excused = frozenset() if complete else request.minor
    if _has_every_ion(ctx, model, usual, request, frozenset()) or _has_every_ion(
        ctx, model, usual, request, excused
    ):
        if request.is_dilute and usual.is_bundled:
            return candidate(ctx, model, request, find_sets(ctx, _DILUTE_MIXTURE_SET)), None
        return usual, None
    missing = listed(map(label, lacking(model, request.present, usual.rows)), _TERMS_SHOWN)
    partial = [
        option for option in options if _has_every_ion(ctx, model, option, request, request.minor)
    ]
    if complete:
        chosen = max(complete, key=_mixing_term_count)
    elif partial:
        chosen = min(partial, key=lambda option: len(lacking(model, request.present, option.rows)))
    else:
        raise NotFoundError(f"no one set has all these ions; {usual.name} lacks {missing}")
    return chosen, f"{usual.name} lacks {missing}, so the set {chosen.name} is used."


def _named(ctx: Context, model: Model, request: Request, name: str) -> Candidate:
    """Return the set that the user named, or say what it lacks."""
    named = candidate(ctx, model, request, find_sets(ctx, name))
    missing = [term for term in request.required if term not in named.rows]
    if not missing and not _may_lack_binaries(ctx, model, named, request):
        missing = lacking(model, request.present, named.rows)
    if missing:
        shown = listed(map(label, missing), _TERMS_SHOWN)
        raise NotFoundError(f"the set {named.name} has no {shown}{_in_solvent(request)}")
    return named

"""SIT for trace species in a medium, with coefficients that are stored or estimated."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import Species, from_name
from ionsdb.errors import NotFoundError, listed
from ionsdb.models.activity import sit
from ionsdb.models.activity.model import Term, key, label
from ionsdb.models.equilibrium.medium import Coefficients, Medium, coefficients_in
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.activity import selection
from ionsdb.queries.choice.activity.binding import bind_mixture
from ionsdb.queries.choice.system import Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.sets import find_sets
from ionsdb.records import Parameter
from ionsdb.store import reading

EQUATION = "log gamma = -z^2 D + sum epsilon m, with D = 0.509 sqrt(I) / (1 + 1.5 sqrt(I)) at 25 C"
SOURCE = "hummel2023"
DEFAULT_SET = "thermochimie"
_LEAST_FOR_ESTIMATE = 3


@dataclass
class Epsilons:
    """Interaction coefficients by trace species and ion of the medium."""

    terms: dict[sit.Pair, Term] = field(default_factory=dict)
    uncertainties: dict[sit.Pair, float] = field(default_factory=dict)
    estimated: list[str] = field(default_factory=list)

    def add(self, pair: sit.Pair, term: Term, uncertainty: float | None) -> None:
        self.terms[pair] = term
        if uncertainty:
            self.uncertainties[pair] = uncertainty


def find_epsilons(
    ctx: Context,
    medium: Medium,
    species: Sequence[Species],
    parameter_set: str | None,
    evidence: Evidence,
    *,
    estimate: bool,
) -> Epsilons:
    """Return the SIT coefficients of the species with the ions of the medium.

    An ion needs the one with the main counter-ion. Others may be absent, with a warning.
    """
    sets = find_sets(ctx, parameter_set or DEFAULT_SET)
    request = selection.Request(tuple({*medium.ions, *species}))
    rows = selection.candidate(ctx, sit.SIT, request, sets).rows
    epsilons = Epsilons()
    missing, absent = [], []
    for pair in sit.interacting_pairs(species, list(medium.ions)):
        trace, ion = pair
        if key("epsilon1", trace, ion) in rows:
            rising = label(key("epsilon1", trace, ion))
            evidence.warn(f"{rising} is left out, since this takes a constant epsilon.")
        if row := rows.get(key("epsilon", trace, ion)):
            evidence.use(row, _label(pair), row.value, "kg/mol")
            epsilons.add(pair, Term(row.value, tuple(row.t_coefficients or ())), row.uncertainty)
        elif not trace.charge or ion != medium.main_counter_ion(trace):
            absent.append(_label(pair))
        elif estimate:
            epsilons.add(pair, *_estimate(ctx, pair, evidence))
            epsilons.estimated.append(_label(pair))
        else:
            missing.append(_label(pair))
    if missing:
        raise NotFoundError(
            f"The set {sets[0].name} has no {listed(missing)}; --estimate takes it from the charge"
        )
    evidence.parameter_set = "+".join(entry.name for entry in sets)
    if absent:
        evidence.warn(f"Absent from {evidence.parameter_set}, and left out: {listed(absent, 8)}.")
    return epsilons


def _label(pair: sit.Pair) -> str:
    return label(key("epsilon", *pair))


def _estimate(ctx: Context, pair: sit.Pair, evidence: Evidence) -> tuple[Term, float]:
    """Return a coefficient and its uncertainty, estimated from other ions of the same charge."""
    trace, counter_ion = pair
    alike = _stored_with(ctx, counter_ion, trace.charge)
    if len(alike) < _LEAST_FOR_ESTIMATE:
        raise NotFoundError(
            f"Too few coefficients of charge {trace.charge:+d} with {counter_ion} are stored "
            "for an estimate"
        )
    value, uncertainty = sit.estimate_epsilon(alike)
    evidence.cite(DEFAULT_SET)
    evidence.given(_label(pair), value, "kg/mol", "estimated")
    evidence.reads([sorted(alike)])
    evidence.warn(
        f"{_label(pair)} is estimated from the charge as {value:.2f} +- {uncertainty:.2f} kg/mol."
    )
    return Term(value), uncertainty


def _stored_with(ctx: Context, counter_ion: Species, charge: int) -> list[float]:
    """Return the stored coefficients between the counter-ion and any ion of this charge."""
    rows = ctx.store.remembered(
        "sit", lambda: reading.live(ctx.store, Parameter, set_name=DEFAULT_SET)
    )
    values = []
    for row in rows:
        if counter_ion.name in row.solutes():
            partners = set(row.solutes()) - {counter_ion.name}
            if any(from_name(partner).charge == charge for partner in partners):
                values.append(row.value)
    return values


def coefficients(medium: Medium, species: Sequence[Species], epsilons: Epsilons) -> Coefficients:
    """Return log gamma of the species by SIT. The water activity is left at 1."""
    log_gamma = sit.trace_log_gamma(species, medium, epsilons.terms)
    validity = _check_range(medium)
    validity.mark_outside(
        abs(medium.temperature - T_REFERENCE) > T_TOLERANCE,
        "The SIT coefficients are for 298.15 K.",
    )
    shifts: dict[str, dict[Species, Array]] = {}
    for pair, uncertainty in epsilons.uncertainties.items():
        trace, ion = pair
        shifts.setdefault(_label(pair), {})[trace] = uncertainty * medium.ions[ion]
    return Coefficients(log_gamma, medium.zeros(), validity, shifts, epsilons.estimated)


def without_epsilons(
    ctx: Context, reaction: Reaction, medium: Medium, evidence: Evidence
) -> Coefficients:
    """Return the Debye-Hückel part of SIT, with the water activity if the reaction needs it."""
    species = [species for species, _ in reaction.solutes]
    log_gamma = sit.trace_log_gamma(species, medium, {})
    of_water = log_water(ctx, medium, evidence) if reaction.water else medium.zeros()
    return Coefficients(log_gamma, of_water, _check_range(medium))


def _check_range(medium: Medium) -> Validity:
    """Return the validity of SIT at each ionic strength of the medium."""
    validity = Validity(len(medium.water))
    validity.mark_outside(
        medium.strength > sit.WORKING_LIMIT,
        f"Outside the range of sit: ionic strength 0 to {sit.WORKING_LIMIT:g} mol/kg.",
    )
    return validity


def note_in(evidence: Evidence) -> None:
    """Name and cite SIT in the evidence."""
    evidence.model = sit.SIT.name
    evidence.equations.append(EQUATION)
    evidence.cite(SOURCE)


def log_water(ctx: Context, medium: Medium, evidence: Evidence) -> Array:
    """Return log10 of the water activity of the medium alone, by the best model that it has."""
    if not medium.strength.any():
        return medium.zeros()
    binding = bind_mixture(ctx, medium.highest_molalities(), medium.temperature, Wishes())
    evidence.include(replace(binding.evidence, equations=[], parameter_set=None))
    return coefficients_in(medium, binding.bound).log_water

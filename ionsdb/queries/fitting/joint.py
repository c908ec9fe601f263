"""Fit Pitzer's terms and solubility constants to series of any kinds and temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.species import joined_identity
from ionsdb.errors import listed
from ionsdb.models.activity.model import salts_of
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.term_names import TermName, value_of
from ionsdb.models.inputs import one_number
from ionsdb.models.statistics import joint_fit
from ionsdb.models.statistics.joint_fit import JointOutcome, JointProblem, in_order
from ionsdb.models.statistics.measured_groups import CellPotentials, MeasuredGroup, Theory
from ionsdb.models.validity import strict_failures
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.description import Binding
from ionsdb.queries.choice.system import Purpose, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.fitting.unknowns import Start, Unknowns, choose_unknowns
from ionsdb.queries.measurements.columns import series_labels
from ionsdb.queries.measurements.estimation import FitOptions
from ionsdb.queries.measurements.grouping import (
    Solutions,
    groups_of,
    names_no_solid,
    with_solids_named,
)
from ionsdb.queries.measurements.selection import Gathered
from ionsdb.queries.stored.network import Network, network
from ionsdb.queries.stored.saved_fits import over_base
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, EVALUATED_SET, find_sets

CELL_POTENTIAL = "e0"
_MOST_RENAMINGS = 4  # how often the fit is repeated because another solid now saturates first


@dataclass(frozen=True)
class JointResult:
    """A finished fit. `names` are its unknowns, followed by the E0 of each cell.

    `base` names the sets with constants that the held terms lie over. `complexes` are the species
    which those sets would form from the ions, and which the fit leaves out.
    """

    solutions: Solutions
    groups: Sequence[MeasuredGroup]
    held: Binding
    base: str
    complexes: list[str]
    unknowns: Unknowns
    names: list[TermName]
    outcome: JointOutcome
    theory: Theory

    @property
    def values(self) -> dict[TermName, float]:
        return dict(zip(self.names, self.outcome.estimate.values.tolist(), strict=True))

    @property
    def errors(self) -> dict[TermName, float | None]:
        return dict(zip(self.names, self.outcome.estimate.errors, strict=True))

    @property
    def fitted(self) -> Start:
        """Every term and constant, with the fitted values in place."""
        return self.unknowns.start.with_values({n: self.values[n] for n in self.unknowns.free})


def fit_jointly(
    ctx: Context, gathered: Gathered, options: FitOptions, evidence: Evidence
) -> JointResult:
    """Fit the points. One that names no solid is given the solid that saturates first."""
    overlay, base = _sets_to_hold(ctx, options.parameter_set)
    net = network(ctx, overlay)
    unnamed = Solutions.of(ctx, gathered, net)
    held = _held_terms(ctx, unnamed, overlay, evidence)
    theory, result = _first_theory(ctx, unnamed, held, base, options), None
    for _ in range(_MOST_RENAMINGS):
        solutions = with_solids_named(unnamed, net, theory)
        if result and solutions.points == result.solutions.points:
            break
        of_fit = Evidence()
        result = _fit_once(ctx, solutions, held, base, options, of_fit)
        theory = result.theory
    assert result is not None
    evidence.include(of_fit)
    if result.solutions is not unnamed:
        evidence.warn("Where the data name no solid, it is taken as the one that saturates first.")
    return replace(result, complexes=_complexes_left_out(ctx, unnamed, net, evidence))


def _first_theory(
    ctx: Context, solutions: Solutions, held: Binding, base: str, options: FitOptions
) -> Theory:
    """Return the model by which the points without a solid are first given one.

    That is the held model. A solid that the set lacks gets its log K from the points that name it.
    """
    is_named = [not names_no_solid(point) for point in solutions.points]
    if all(is_named) or all(phase.stored for phase in solutions.phases.values()):
        return Theory(held.bound.kernel)
    points, origins = compress(solutions.points, is_named), compress(solutions.origins, is_named)
    named = replace(solutions, points=list(points), origins=list(origins))
    fitted = _fit_once(ctx, named, held, base, options, Evidence()).fitted
    return Theory(PITZER.build(solutions.species, fitted.terms, held.bound.solvent), fitted.log_ks)


def _sets_to_hold(ctx: Context, named: str | None) -> tuple[str, str]:
    """Return the overlay that supplies the held terms, and its part that has constants.

    By default each salt has the terms that `activity` uses. A set without constants of its own
    lies over the default set for mixtures.
    """
    names = [entry.name for entry in find_sets(ctx, over_base(ctx, named or EVALUATED_SET))]
    if not network(ctx, names[-1]).aqueous:
        names.append(DEFAULT_MIXTURE_SET)
    with_constants = [n for n in names if network(ctx, n).aqueous or network(ctx, n).phases]
    return "+".join(names), "+".join(with_constants)


def _held_terms(ctx: Context, solutions: Solutions, overlay: str, evidence: Evidence) -> Binding:
    wishes = Wishes(PITZER.name, overlay, purpose=Purpose.START_OF_FIT)
    description = describe(ctx, solutions.mixture, wishes)
    evidence.include(replace(description.evidence, warnings={}))
    return description.binding


def _fit_once(
    ctx: Context,
    solutions: Solutions,
    held: Binding,
    base: str,
    options: FitOptions,
    evidence: Evidence,
) -> JointResult:
    groups = groups_of(ctx, solutions, options.parameter_set, evidence)
    fixed = {text: one_number(value, text) for text, value in (options.fixed or {}).items()}
    unknowns = choose_unknowns(ctx, solutions, held, options.free_words, fixed, evidence)
    _note_held(solutions, held, unknowns, evidence)
    cells = {cell: None for g in groups if isinstance(g, CellPotentials) for cell in g.cells}
    start = unknowns.start

    def theory_at(values: Array) -> Theory:
        of_terms, of_cells = np.split(values, [len(unknowns.free)])
        now = start.with_values(dict(zip(unknowns.free, of_terms.tolist(), strict=True)))
        kernel = PITZER.build(solutions.species, now.terms, held.bound.solvent)
        return Theory(kernel, now.log_ks, dict(zip(cells, of_cells.tolist(), strict=True)))

    first = [value_of(name, start.terms, start.log_ks) for name in unknowns.free]
    error, is_stated = _errors(solutions, groups)
    _, series = np.unique(series_labels(solutions.points, solutions.origins), return_inverse=True)
    problem = JointProblem(
        groups, theory_at, np.array(first + [0.0] * len(cells)), error, is_stated, series
    )
    outcome = joint_fit.fit(problem, options.robust, partial(ctx.progress, "fitting"))
    names = unknowns.free + [TermName(CELL_POTENTIAL, (cell,)) for cell in cells]
    theory = theory_at(outcome.estimate.values)
    return JointResult(solutions, groups, held, base, [], unknowns, names, outcome, theory)


def _errors(solutions: Solutions, groups: Sequence[MeasuredGroup]) -> tuple[Array, Mask]:
    """Return each value's standard deviation, and whether its source stated that.

    Otherwise it is the usual one for the quantity, over the root of any relative weight.
    """
    stated = np.array([point.uncertainty or 0.0 for point in solutions.points])
    weight = np.array([point.weight or np.nan for point in solutions.points])
    if np.isfinite(weight).any():
        weight /= np.nanmedian(weight)
    usual = in_order(groups, lambda group: group.usual_error)
    guessed = usual / np.sqrt(np.nan_to_num(weight, nan=1.0))
    return np.where(stated > 0, stated, guessed), stated > 0


def _note_held(solutions: Solutions, held: Binding, unknowns: Unknowns, evidence: Evidence) -> None:
    """Cite the constants that are held, and warn where a held salt is used beyond its data."""
    for name, value in unknowns.fixed.items():
        evidence.given(str(name), value, "1")
    solutions.cite_constants(evidence)
    if all(name.is_of_phase or name.key[0] not in PITZER.linear for name in unknowns.free):
        # The mixing terms make up for an ionic strength beyond that of each salt alone.
        limits = tuple(limit for limit in held.bound.limits if limit.quantity != "ionic_strength")
        bound = replace(held.bound, limits=limits)
        validity = bound.check_limits(solutions.molality, solutions.temperature)
        if texts := strict_failures(validity.findings):
            more = f" And {len(texts) - 2} more." if len(texts) > 2 else ""
            evidence.warn(f"The held terms are stretched. {' '.join(texts[:2])}{more}")


def _complexes_left_out(
    ctx: Context, solutions: Solutions, net: Network, evidence: Evidence
) -> list[str]:
    complexes = [
        pair.name
        for ions in salts_of(solutions.species)
        if solutions.occur_together(ion.name for ion in ions)
        for pair in ctx.names.with_identity(joined_identity(*ions))
        if pair in net.aqueous and pair not in solutions.species
    ]
    if complexes:
        evidence.warn(f"The ions are taken as free, although they form {listed(complexes)}.")
    return complexes

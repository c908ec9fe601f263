"""Judge whether analysed waters lie in the range of their set, and say why if they do not."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium import log_k
from ionsdb.models.equilibrium.solver import Equilibrium
from ionsdb.models.validity import Kind, Validity
from ionsdb.queries.reacting.system import ReactingSystem, Solved
from ionsdb.queries.stored.network import Network

_TRACE = 0.01  # share of all the equivalents
_OF_TRACES = "the species of some traces are extrapolated in temperature"
_NOTABLE_DOUBT = 0.1  # in a saturation index


def assess_waters(
    system: ReactingSystem, state: Equilibrium, totals: Array, kelvin: Array
) -> tuple[Solved, dict[str, Mask]]:
    """Return the solved waters with the validity of their major ions, and remarks on each.

    A remark comes with the samples that it is true of. What is doubtful about a trace is told in
    a remark, but leaves the sample in range.
    """
    whole = majors = system.assess(state, totals, kelvin)
    is_trace = _traces(system, state, totals)
    if is_trace.any():
        matrix = system.stoichiometry(system.species).matrix
        holds_a_trace = is_trace.astype(float) @ abs(matrix).T > 0
        without_traces = replace(state, molality=np.where(holds_a_trace, 0, state.molality))
        majors = system.assess(without_traces, np.where(is_trace, 0, totals), kelvin)
    remarks = _range_remarks(system, majors, kelvin)
    remarks |= _trace_remarks(whole.validity, majors.validity)
    return replace(majors, strength=whole.strength), remarks


def _traces(system: ReactingSystem, state: Equilibrium, totals: Array) -> Mask:
    """Mark the components (columns) that are mere traces in each sample (rows)."""
    equivalents = totals * np.maximum(abs(charges_of(system.components)), 1)
    all_equivalents = state.molality @ np.maximum(abs(charges_of(system.species)), 1)
    is_trace = (totals > 0) & (equivalents < _TRACE * all_equivalents[:, None])
    never = system.traits.members("never_a_trace")
    is_trace &= [component.name not in never for component in system.components]
    return is_trace


def _trace_remarks(whole: Validity, majors: Validity) -> dict[str, Mask]:
    """Return a remark for each finding that goes away when the traces are left out."""
    remarks: dict[str, Mask] = defaultdict(lambda: np.zeros(whole.count, dtype=bool))
    of_majors = _points_by_cause(majors, Kind.OUTSIDE)
    for finding in whole.findings:
        if finding.kind is Kind.OUTSIDE and finding.cause:
            # Only the findings about the constant of one species name their result.
            text = _OF_TRACES if finding.results else f"among the traces, {finding.cause}"
            remarks[text] |= finding.points & ~of_majors[finding.cause]
    return remarks


def _range_remarks(system: ReactingSystem, solved: Solved, kelvin: Array) -> dict[str, Mask]:
    """Return the reasons why samples are out of range, or of unknown range."""
    validity = solved.validity
    remarks = {} if validity.inside.all() else _broken_limits(system, solved, kelvin)
    for cause, points in _points_by_cause(validity, Kind.OUTSIDE).items():
        remarks[f"out of range: {cause}"] = points
    for cause, points in _points_by_cause(validity, Kind.UNKNOWN).items():
        remarks[f"range not known: {cause}"] = points & ~validity.outside
    is_explained = np.any([validity.inside, *remarks.values()], axis=0)
    remarks["no range is known for the set here"] = ~is_explained
    return remarks


def _points_by_cause(validity: Validity, kind: Kind) -> dict[str, Mask]:
    points: dict[str, Mask] = defaultdict(lambda: np.zeros(validity.count, dtype=bool))
    for finding in validity.findings:
        if finding.kind is kind and finding.cause:
            points[finding.cause] |= finding.points
    return points


def _broken_limits(system: ReactingSystem, solved: Solved, temperature: Array) -> dict[str, Mask]:
    """Return each limit of the activity model as a remark, with the samples that break it."""
    remarks: dict[str, Mask] = {}
    for model in system.models:
        rows, kelvin = model.points(temperature)
        molality = solved.state.molality[rows].T
        for limit in model.bound.limits:
            if np.any(is_broken := limit.is_broken(molality, solved.strength[rows], kelvin)):
                text = limit.message[0].lower() + limit.message[1:].removesuffix(".")
                remarks.setdefault(text, np.full(len(temperature), False))[rows] |= is_broken
    return remarks


def doubts_of_index(network: Network, phase: str, kelvin: Array) -> dict[str, Mask]:
    """Return remarks on where a log K for 25 C may put this saturation index 0.1 off."""
    remarks: dict[str, Mask] = {}
    for constant, beyond in network.phase_formation(phase).overreach(kelvin):
        if not constant.analytic:
            how = "extrapolated from" if log_k.has_enthalpy(constant) else "for"
            text = f"si[{phase}] rests on a log K {how} 25 C"
            is_far = log_k.carrying_error(constant, kelvin, is_weak_pair=False) > _NOTABLE_DOUBT
            remarks[text] = remarks.get(text, np.False_) | (beyond & is_far)
    return remarks

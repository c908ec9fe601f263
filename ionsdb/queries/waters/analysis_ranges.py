"""Whether analysed waters lie in the range of their set, and if not, why."""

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
_NEVER_TRACES = ("H+", "Ca+2", "SO4-2", "CO3-2", "HCO3-")  # the main indices rest on these
_OF_TRACES = "the species of some traces are extrapolated in temperature"
_NOTABLE_DOUBT = 0.1  # in a saturation index


def judge(
    system: ReactingSystem, state: Equilibrium, totals: Array, kelvin: Array
) -> tuple[Solved, dict[str, Mask]]:
    """Return the solved waters with the validity of their major ions, and remarks on each.

    A remark comes with the samples that it is true of. What is doubtful about a trace is told in
    one, but leaves the other results in range.
    """
    matrix = system.stoichiometry(system.species).matrix
    equivalents = totals * np.maximum(abs(charges_of(system.components)), 1)
    every = state.molality @ np.maximum(abs(charges_of(system.species)), 1)
    is_trace = (totals > 0) & (equivalents < _TRACE * every[:, None])
    is_trace &= [component.name not in _NEVER_TRACES for component in system.components]
    solved = whole = system.assess(state, totals, kelvin)
    if is_trace.any():
        holds_a_trace = is_trace.astype(float) @ abs(matrix).T > 0
        majors = replace(state, molality=np.where(holds_a_trace, 0, state.molality))
        solved = system.assess(majors, np.where(is_trace, 0, totals), kelvin)
    remarks = _range_remarks(system, solved, kelvin)
    of_majors = _points_by_cause(solved.validity, Kind.OUTSIDE)
    for finding in whole.validity.findings:
        if finding.kind is Kind.OUTSIDE and finding.cause:
            # Only the findings about the constant of one species name their result.
            text = _OF_TRACES if finding.results else f"among the traces, {finding.cause}"
            is_of_traces = finding.points & ~of_majors.get(finding.cause, np.False_)
            remarks[text] = remarks.get(text, np.zeros(len(totals), dtype=bool)) | is_of_traces
    return replace(solved, strength=whole.strength), remarks


def _range_remarks(system: ReactingSystem, solved: Solved, kelvin: Array) -> dict[str, Mask]:
    validity = solved.validity
    remarks = {} if validity.inside.all() else _limits_left(system, solved, kelvin)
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


def _limits_left(system: ReactingSystem, solved: Solved, temperature: Array) -> dict[str, Mask]:
    remarks: dict[str, Mask] = {}
    for model in system.models:
        rows, kelvin = model.points(temperature)
        molality = solved.state.molality[rows].T
        for limit in model.bound.limits:
            if np.any(is_left := limit.is_broken(molality, solved.strength[rows], kelvin)):
                text = limit.message[0].lower() + limit.message[1:].removesuffix(".")
                remarks.setdefault(text, np.full(len(temperature), False))[rows] |= is_left
    return remarks


def doubts_of_index(network: Network, phase: str, kelvin: Array) -> dict[str, Mask]:
    """Where a constant without a function of temperature may put the index 0.1 off."""
    remarks: dict[str, Mask] = {}
    for constant, beyond in network.phase_formation(phase).overreach(kelvin):
        if not constant.analytic:
            how = "extrapolated from" if log_k.has_enthalpy(constant) else "for"
            text = f"si[{phase}] rests on a log K {how} 25 C"
            is_far = log_k.carrying_error(constant, kelvin, is_weak_pair=False) > _NOTABLE_DOUBT
            remarks[text] = remarks.get(text, np.False_) | (beyond & is_far)
    return remarks

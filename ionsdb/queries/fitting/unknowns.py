"""Decide which terms and constants a joint fit varies, and what it starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.chem.species import from_name
from ionsdb.errors import NotFoundError, UsageError, listed
from ionsdb.models.activity.model import Key, Term, key, label, salts_of
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.term_names import (
    ENDINGS,
    OF_PHASES,
    TermName,
    shifted_log_k,
    shifted_terms,
    shifts_to,
)
from ionsdb.queries.choice.description import Binding
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.measurements.grouping import Solutions
from ionsdb.queries.measurements.phases import Dissolving
from ionsdb.queries.names.terms import one_term_named, possible_keys, terms_named
from ionsdb.records import ICE

SALT, MIXING, SOLIDS = "salt", "mixing", "solids"
GROUPS = (SALT, MIXING, SOLIDS)
# The span of the data in kelvin from which a group's terms get a slope, and a curvature.
_SLOPE_FROM, _CURVATURE_FROM = 10.0, 50.0
_NO_CONSTANT = [0.0] * 6


@dataclass(frozen=True)
class Start:
    """The terms, and the analytic log K of each phase, from which a fit sets out."""

    terms: dict[Key, Term]
    log_ks: dict[str, list[float]]

    def with_values(self, values: Mapping[TermName, float]) -> "Start":
        """Return the terms and constants in which each name has this value."""
        shifts = shifts_to(values, self.terms, self.log_ks)
        log_ks = {name: shifted_log_k(old, name, shifts) for name, old in self.log_ks.items()}
        return Start(shifted_terms(self.terms, shifts), log_ks)


@dataclass(frozen=True)
class Unknowns:
    """What is fitted, what the user has fixed, and all that is held, with those fixed values."""

    free: list[TermName]
    fixed: dict[TermName, float]
    start: Start
    keys: list[Key]  # every term that the measured solutions can have


def choose_unknowns(
    ctx: Context,
    solutions: Solutions,
    held: Binding,
    asked: Sequence[str],
    parameters: Mapping[str, float],
    evidence: Evidence,
) -> Unknowns:
    """Return the unknowns that `asked` names, or else the usual ones for such data.

    A group of `GROUPS` is fitted afresh, with as many terms in temperature as the data reach. A
    term that is named alone keeps the rest of its stored function.
    """
    keys = [k for k in possible_keys(PITZER, solutions.species) if solutions.occur_together(k[1])]
    phases = {phase.name: phase for phase in solutions.phases.values() if phase.name != ICE}
    fixed = {one_term_named(ctx, text, keys, list(phases)): v for text, v in parameters.items()}
    words = [word.strip() for word in asked] or _usual_groups(solutions, keys)
    terms, free = dict(held.terms), []
    for word in words:
        if word.lower() == SOLIDS:
            free += _of_phases(solutions, list(phases), word)
        elif word.lower() in GROUPS:
            group = _salt_keys(solutions, keys) if word.lower() == SALT else _mixing_keys(keys)
            terms = _without(terms, group, whole_salts=word.lower() == SALT)
            free += _with_temperature_terms(solutions, group, word)
        else:
            named = terms_named(ctx, word, keys, list(phases))
            if both := [name for name in named if name in fixed]:
                raise UsageError(f"{listed(both)} cannot be both free and fixed.")
            free += named
    free += _unmatched_constants(solutions, list(phases.values()), held, [*free, *fixed], evidence)
    free = [name for name in dict.fromkeys(free) if name not in fixed]
    if not free:
        raise UsageError("At least one parameter must be free.")
    log_ks = {name: phase.analytic or _NO_CONSTANT for name, phase in phases.items()}
    start = Start(terms, log_ks).with_values(fixed)
    _check_held_terms(solutions, start, free, held, evidence)
    return Unknowns(free, fixed, start, keys)


def _usual_groups(solutions: Solutions, keys: list[Key]) -> list[str]:
    """Return mixing for mixtures, solids for solubilities in water, and otherwise salt."""
    if _mixing_keys(keys):
        return [MIXING]
    is_solubility = [point.quantity == "solubility" for point in solutions.points]
    if all(is_solubility):
        return [SOLIDS]
    return [SALT, SOLIDS] if any(is_solubility) else [SALT]


def _salt_keys(solutions: Solutions, keys: list[Key]) -> list[Key]:
    usual = set(PITZER.expected(solutions.species))
    return [term for term in keys if term[0] in PITZER.linear and term in usual]


def _mixing_keys(keys: list[Key]) -> list[Key]:
    """Return theta, psi, lambda and zeta.

    Only sums of lambda over a neutral salt can be measured, so each molecule's last one is held.
    """
    mixing = [term for term in keys if term[0] not in PITZER.linear]
    last_lambdas = {}
    for term in mixing:
        if term[0] == "lambda":
            molecule = next(name for name in term[1] if not from_name(name).charge)
            last_lambdas[molecule] = term
    return [term for term in mixing if term not in last_lambdas.values()]


def _without(terms: dict[Key, Term], group: list[Key], whole_salts: bool) -> dict[Key, Term]:
    """Return the terms less those of the group, or less all that its salts have."""
    subjects = {subject for _, subject in group} if whole_salts else set()
    return {k: term for k, term in terms.items() if k not in group and k[1] not in subjects}


def _orders(solutions: Solutions, rows: list[int]) -> int:
    """Return how many of value, slope and curvature in temperature these points can fix."""
    kelvin = solutions.temperature[rows]
    if np.ptp(kelvin) >= _CURVATURE_FROM and len(np.unique(kelvin.round(-1))) > 3:
        return 3
    has_heats = any(solutions.points[row].quantity == "dilution_enthalpy" for row in rows)
    return 2 if has_heats or np.ptp(kelvin) >= _SLOPE_FROM else 1


def _with_temperature_terms(solutions: Solutions, group: list[Key], word: str) -> list[TermName]:
    if not group:
        raise UsageError(f"These data have no terms for --free {word}.")
    names, species = [], [member.name for member in solutions.species]
    for name, subject in group:
        holds = (solutions.molality[[species.index(member) for member in subject]] > 0).all(axis=0)
        rows = np.flatnonzero(holds).tolist()
        endings = ENDINGS[: min(_orders(solutions, rows), 3 if name in PITZER.linear else 2)]
        is_of_heats = all(solutions.points[row].quantity == "dilution_enthalpy" for row in rows)
        if is_of_heats:
            raise UsageError(
                f"Enthalpies fix only how {name} changes with temperature. Add other data, or "
                f"name the slopes, as in --free {name}_t."
            )
        names += [TermName(name + ending, subject) for ending in endings]
    return names


def _of_phases(solutions: Solutions, phases: list[str], word: str) -> list[TermName]:
    """Return log K of each phase, with its enthalpy and heat capacity as far as the data reach."""
    if not phases:
        raise UsageError(f"These data have no solubility, for --free {word}.")
    names = []
    for phase in phases:
        rows = [
            row
            for row, point in enumerate(solutions.points)
            if point.phase and solutions.phases[point.phase].name == phase
        ]
        names += [TermName(name, (phase,)) for name in list(OF_PHASES)[: _orders(solutions, rows)]]
    return names


def _unmatched_constants(
    solutions: Solutions,
    phases: list[Dissolving],
    held: Binding,
    settled: list[TermName],
    evidence: Evidence,
) -> list[TermName]:
    """Return the constants that must be fitted too, since none goes with the terms in use.

    A solid's log K holds only with the terms of its salts from the same set.
    """
    refitted = {name.subject for name in settled}
    unmatched = []
    for phase in phases:
        pairs = [key("beta0", *ions) for ions in salts_of(list(phase.products))]
        sets = {held.rows[pair].set_name for pair in pairs if pair in held.rows}
        is_matched = phase.stored and sets <= {phase.stored.set_name}
        is_matched = is_matched and not any(subject in refitted for _, subject in pairs)
        if not is_matched and (phase.name,) not in refitted:
            unmatched.append(phase.name)
    if not unmatched:
        return []
    evidence.warn(
        f"log K of {listed(unmatched)} is fitted too, since none is stored that goes with these "
        "terms. --param holds it."
    )
    return _of_phases(solutions, unmatched, SOLIDS)


def _check_held_terms(
    solutions: Solutions, start: Start, free: list[TermName], held: Binding, evidence: Evidence
) -> None:
    """Refuse a salt that has no terms, and report the mixing terms that count as zero."""
    known = {*start.terms, *(name.key for name in free if not name.ending)}
    absent = [
        term
        for term in PITZER.expected(solutions.species)
        if term not in known and solutions.occur_together(term[1])
    ]
    if salts := [term for term in absent if term[0] in PITZER.per_salt]:
        raise NotFoundError(
            f"{held.bound.parameter_set} has no {listed(map(label, salts))}. Give another --set, "
            "or fit it with --free salt."
        )
    if mixing := [term for term in absent if term[0] not in PITZER.linear]:
        evidence.warn(f"Neither stored nor free, and so zero: {listed(map(label, mixing), 6)}.")

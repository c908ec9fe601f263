"""Standard changes in a reaction or a half-reaction, from one set of data."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ionsdb.arrays import ColumnArray
from ionsdb.chem.constants import GAS_CONSTANT, LN10, T_REFERENCE
from ionsdb.errors import InputError, NotFoundError, UsageError, listed
from ionsdb.models.equilibrium import log_k
from ionsdb.models.ions import standard_state
from ionsdb.models.validity import Finding, Validity
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import StandardReaction, Wishes
from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.ions import cross_checks, formation
from ionsdb.queries.ions.conditions import (
    UNITS,
    Calculation,
    StateConditions,
    by_property,
    missing_from_obigt,
)
from ionsdb.queries.ions.formation import COLUMNS, Row
from ionsdb.queries.ions.terms import (
    catalogue_terms,
    cell_electrons,
    electrons_written,
    read_terms,
    text_of,
)
from ionsdb.queries.stored.imported_states import IMPORTED_SET
from ionsdb.queries.stored.standard_states import FORMATION_SET, HKF_SET, Terms
from ionsdb.result import Result

_EQUATION = "Each change is the sum of number x value; log K = -G / (RT ln 10)"
_POTENTIAL = "E = -G / (nF) and dE/dT = S / (nF) of the reduction; e- is 0.5 H2(g) less H+"
_CELL = "The cell potential is -G / (nF), where n follows from the oxidation states"
_UNITS = {"formation_enthalpy": "kJ/mol", "formation_gibbs": "kJ/mol", "number": "1"}


def reaction(
    ctx: Context,
    reaction: str,
    temperature: Any = None,
    pressure: Any = None,
    *,
    parameter_set: str | None = None,
    parameters: Mapping[str, float] | None = None,
) -> Result:
    """Return the standard changes and log K of a reaction, from the first set that has it.

    Without a temperature or pressure the set formation is tried first, and otherwise obigt.
    """
    at = StateConditions.of(temperature, pressure)
    system = StandardReaction(temperature is not None or pressure is not None, at.is_reference)
    sets = describe(ctx, system, Wishes(parameter_set=parameter_set, parameters=parameters)).sets
    if sets[0] == FORMATION_SET:
        # Names that the catalogue can read and has values for keep that reading.
        with suppress(InputError, NotFoundError, UsageError):
            evidence = Evidence()
            return _by_formation(
                ctx, catalogue_terms(ctx, reaction, evidence), parameters, evidence
            )
    name_evidence = Evidence()
    terms = read_terms(ctx, reaction, name_evidence)
    substances = [substance for substance, _ in terms]
    for name in sets:
        evidence = Evidence(warnings=dict(name_evidence.warnings))
        if len(sets) > 1 or not at.is_reference:
            cross_checks.compare_sets(ctx, terms, evidence)
        if name == HKF_SET and not missing_from_obigt(substances):
            at = StateConditions.of(temperature, pressure, substances)
            return _by_standard_states(ctx, terms, at, evidence)
        if name == FORMATION_SET:
            try:
                return _by_formation(ctx, terms, parameters, evidence)
            except NotFoundError as error:
                if HKF_SET not in sets:
                    raise NotFoundError(
                        f"{error}{cross_checks.stored_instead(ctx, terms)}"
                    ) from None
    raise NotFoundError(_missing_data_message(ctx, terms) + cross_checks.stored_instead(ctx, terms))


def _missing_data_message(ctx: Context, terms: Terms) -> str:
    """Return a message that names the species that no set has, or else what each set lacks."""
    not_in_obigt = missing_from_obigt([substance for substance, _ in terms])
    not_in_formation = [s.name for s, _ in terms if formation.lacks(ctx, s)]
    if in_neither := [name for name in not_in_obigt if name in not_in_formation]:
        return (
            f"No formation value is stored for {listed(in_neither)}, in either set. Give "
            f"gibbs[{in_neither[0]}], its enthalpy and its entropy with --param, or import them."
        )
    if not_in_formation:
        return (
            f"No one set has every species: obigt lacks {listed(not_in_obigt)}, and formation "
            f"lacks {listed(not_in_formation)}."
        )
    return (
        f"The set obigt lacks {listed(not_in_obigt)}. "
        "The set formation has this reaction, at 25 C only."
    )


def _with_potential(changes: dict[str, Any], terms: Terms) -> dict[str, Any]:
    """Return the changes, with the potential if it is a half-reaction or a redox reaction."""
    gibbs, entropy = changes["gibbs"], changes["entropy"]
    if electrons := electrons_written(terms):
        potential, slope = standard_state.potential(gibbs, entropy, electrons)
        return changes | {"potential": potential, "temperature_coefficient": slope}
    if passed := cell_electrons(terms):
        return changes | {"cell_potential": standard_state.potential(gibbs, entropy, -passed)[0]}
    return changes


def _explain(terms: Terms, evidence: Evidence) -> None:
    evidence.equations.append(_EQUATION)
    if electrons_written(terms):
        evidence.equations.append(_POTENTIAL)
    elif cell_electrons(terms):
        evidence.equations.append(_CELL)
    if electrons_written(terms) > 0:
        evidence.warn("This is written as an oxidation. The potential is that of the reduction.")


def _new_answer(terms: Terms, findings: list[Finding]) -> Answer:
    """Return an answer with all that does not depend on the set."""
    answer = Answer({}, {"reaction": text_of(terms)}, list(findings), units=dict(_UNITS))
    if electrons_written(terms):
        answer.units |= {"potential": "V", "temperature_coefficient": "mV/K"}
    elif passed := cell_electrons(terms):
        answer.summary["electrons"] = passed
        answer.units |= {"cell_potential": "V", "electrons": "1"}
    return answer


def _by_formation(
    ctx: Context, terms: Terms, parameters: Mapping[str, float] | None, evidence: Evidence
) -> Result:
    evidence.model, evidence.parameter_set = "formation", FORMATION_SET
    rows = formation.rows(ctx, terms, parameters or {}, evidence)
    _explain(terms, evidence)
    changes = {name: _sum(rows, column) for name, column in COLUMNS.items()}
    changes["log_k"] = log_k.from_gibbs(changes["gibbs"]) + 0.0
    findings = []
    if not parameters:  # the user's own values are what they are asking about
        findings = cross_checks.contradictions(ctx, terms, changes["log_k"], evidence)

    def compute() -> Answer:
        answer = _new_answer(terms, findings)
        answer.columns = columns_of(rows)
        answer.summary |= {"temperature": T_REFERENCE, **_with_potential(changes, terms)}
        answer.summary["in_range"] = not findings
        return answer

    return ctx.cached("reaction", text_of(terms), evidence, compute)


def _sum(rows: list[Row], column: str) -> float:
    return float(sum(row["number"] * row[column] for row in rows))


def _by_standard_states(
    ctx: Context, terms: Terms, at: StateConditions, evidence: Evidence
) -> Result:
    evidence.model, evidence.parameter_set = "hkf", HKF_SET
    if any(substance.state and substance.state.set_name == IMPORTED_SET for substance, _ in terms):
        evidence.parameter_set = f"{IMPORTED_SET}, {HKF_SET}"
    _explain(terms, evidence)
    calculation = Calculation(ctx, [substance for substance, _ in terms], at, evidence)
    at_25 = cross_checks.obigt_log_k(ctx, terms)
    findings = cross_checks.contradictions(ctx, terms, at_25, evidence)
    return ctx.cached(
        "reaction", text_of(terms), evidence, lambda: _answer(terms, calculation, findings)
    )


def _answer(terms: Terms, calculation: Calculation, contradictions: list[Finding]) -> Answer:
    """Return a row a state; or for a single state a row a species, with changes in the summary."""
    at, answer = calculation.at, _new_answer(terms, contradictions)
    answer.units |= UNITS
    answer.shape = at.shape
    values = calculation.properties()
    changes = by_property(np.einsum("i,ijk->jk", [number for _, number in terms], values))
    changes["log_k"] = -1000 * changes["gibbs"] / (GAS_CONSTANT * at.temperature * LN10) + 0.0
    validity = Validity(at.temperature.size, answer.findings)
    for substance, _ in terms:
        validity.include(calculation.validity(substance))
    columns: dict[str, ColumnArray] = {"temperature": at.temperature, "pressure": at.pressure}
    columns |= _with_potential(changes, terms) | {"in_range": validity.in_range()}
    if at.shape:
        first = ["temperature", "pressure", "log_k", "potential", "temperature_coefficient"]
        answer.columns = {name: columns[name] for name in first if name in columns} | columns
        curves = ["potential" if "potential" in columns else "log_k", "enthalpy"]
        answer.chart = at.chart(text_of(terms), curves)
        return answer
    answer.summary |= {name: _single_value(column) for name, column in columns.items()}
    answer.columns = columns_of(
        {"species": substance.name, "number": number}
        | {
            column: _single_value(by_property(properties)[quantity])
            for quantity, column in COLUMNS.items()
        }
        for (substance, number), properties in zip(terms, values, strict=True)
    )
    return answer


def _single_value(column: Any) -> Any:
    return None if np.isnan(column[0]) else column.item()

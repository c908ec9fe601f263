"""Standard properties of species at any temperature and pressure."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ionsdb.chem.species import ELECTRON
from ionsdb.errors import NotFoundError, UsageError, listed, quoted
from ionsdb.models.ions.standard_state import Properties
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.ions.conditions import (
    UNITS,
    Calculation,
    StateConditions,
    by_property,
    dissociated,
)
from ionsdb.queries.ions.phases import Reader
from ionsdb.queries.stored.imported_states import is_element
from ionsdb.queries.stored.standard_states import Reactant, Setting, finder
from ionsdb.result import Result


def standard(ctx: Context, species: str | Sequence[str], temperature: Any, pressure: Any) -> Result:
    """Return the standard properties, with a row for each species at each state."""
    texts = list(species) if isinstance(species, list | tuple) else [species]
    if not texts:
        raise UsageError("Name at least one species.")
    evidence = Evidence(model="hkf")
    substances = [_find(ctx, text, evidence) for text in texts]
    sets = dict.fromkeys(part.state.set_name for part in dissociated(substances) if part.state)
    evidence.parameter_set = ", ".join(sets)
    at = StateConditions.of(temperature, pressure, substances)
    calculation = Calculation(ctx, substances, at, evidence)
    subject = ", ".join(substance.name for substance in substances)
    return ctx.cached("standard", subject, evidence, lambda: _answer(substances, calculation))


def _find(ctx: Context, text: Any, evidence: Evidence) -> Reactant:
    """Return the substance that a name stands for, or refuse one without a standard state."""
    substance = Reader(ctx, evidence.warn, Setting.ALONE).read(text)
    if substance.ions:
        return substance
    if not substance.state:
        has_values = ctx.stored("formation_gibbs", substance.name)
        hint = " 'ion' shows its values at 25 C." if has_values else ""
        if not substance.species.charge and finder(ctx).has_phase(substance.species.formula, "aq"):
            hint += f" There is {substance.species.formula}(aq)."
        raise NotFoundError(f"No standard state is stored for {substance.name}.{hint}")
    if is_element(substance.state) and not text.endswith(")"):
        ions = [ion for ion in ctx.names.matches(text) if ion.charge and ion != ELECTRON]
        if ions:
            evidence.warn(f"{quoted(text)} is read as {substance.name}, not as {listed(ions)}.")
    return substance


def _answer(substances: list[Reactant], calculation: Calculation) -> Answer:
    at, count = calculation.at, len(substances)
    answer = Answer({}, units=dict(UNITS), shape=at.shape if count == 1 else (count, *at.shape))
    values = np.hstack(list(calculation.properties()))
    validities = [calculation.validity(substance) for substance in substances]
    answer.findings = [finding for validity in validities for finding in validity.findings]
    answer.columns = {
        "species": [substance.name for substance in substances for _ in at.temperature],
        "temperature": np.tile(at.temperature, count),
        "pressure": np.tile(at.pressure, count),
        **by_property(values),
        "in_range": np.concatenate([validity.in_range() for validity in validities]),
    }
    if count == 1:
        answer.summary = _description(substances[0])
    if chart := at.chart("Standard properties", Properties._fields):
        chart["by"] = "species"
        answer.chart = chart
    return answer


def _description(substance: Reactant) -> dict[str, str | None]:
    """Return a substance's formula, and its name in words where it has one."""
    state, name = substance.state, None
    if state and not substance.waters:
        name = next(iter(state.words()), None) if state.is_named_by_formula else state.name
    return {"name": name, "formula": substance.species.name}

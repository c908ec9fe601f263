"""What follows for a salt from its formula, its solubility curve and its evaluated activities."""

import numpy as np

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import in_elements, molar_mass
from ionsdb.chem.salts import Salt
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.library.derived import derived_value
from ionsdb.queries.stored import evaluations, solubilities
from ionsdb.records import Value

UNITS = {"solubility": "mol/kg", "measured_to": "mol/kg"}
UNITS |= dict.fromkeys(("gamma", "osmotic_coefficient"), "1")
_MOLALITIES = (0.01, 0.1, 1.0)


def values(ctx: Context, salt: Salt, name: str) -> list[Value]:
    """Return a salt's derived values at 25 C, as far as measurements reach."""
    facts = _molar_mass(ctx, salt) + _solubility(ctx, salt) + _activities(ctx, salt)
    for fact in facts:
        fact.electrolyte = name
    return facts


def _molar_mass(ctx: Context, salt: Salt) -> list[Value]:
    if not all(in_elements(ion.formula, ctx.word_formulas) for ion in salt.ions):
        return []
    pairs = zip(salt.counts, salt.ions, strict=True)
    mass = round(sum(count * molar_mass(ion.formula, ctx.word_formulas) for count, ion in pairs), 6)
    return [derived_value("molar_mass", mass, "mendeleev", "atomic weights")]


def _solubility(ctx: Context, salt: Salt) -> list[Value]:
    if not (compound := solubilities.of_formula(ctx, salt.name)):
        return []
    saturated = compound.at(T_REFERENCE)
    if saturated.is_outside[0]:
        return []
    molality = float(f"{saturated.molality[0]:.3g}")
    return [derived_value("solubility", molality, compound.rows[0].source, "fitted curve")]


def _activities(ctx: Context, salt: Salt) -> list[Value]:
    if not (evaluation := evaluations.evaluation_of(ctx, salt)):
        return []
    source, how = evaluation.sources[0], f"set {evaluation.set_name}"
    facts = [derived_value("measured_to", evaluation.m_max, source, how)]
    molalities = [molality for molality in _MOLALITIES if molality <= evaluation.m_max]
    if not molalities:
        return facts
    description = describe(ctx, OneSalt(salt), Wishes("pitzer", evaluation.set_name))
    columns, _ = description.salt_columns(np.array(molalities))
    for name in ("gamma", "osmotic_coefficient"):
        for row, molality in enumerate(molalities):
            fact = derived_value(name, float(columns[name][row]), source, how)
            fact.variant = f"{molality:g} mol/kg"
            if errors := list(columns.get(f"{name}_uncertainty", ())):
                fact.uncertainty = float(errors[row])
            facts.append(fact)
    return facts

"""Read the measured solubility of a compound in water, as a curve against temperature."""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import WordFormulas, composition, is_formula, molar_mass
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species, identity_of
from ionsdb.errors import InputError, NotFoundError, span
from ionsdb.models.equilibrium.solubility_curve import Branch, Saturation, saturation
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.records import Parameter
from ionsdb.store import reading

_MODEL = "solubility"
_ACCURACY = 1.02  # of a correlation


@dataclass(frozen=True)
class SolubilityCurve:
    """The solubility of a compound against temperature, in pieces.

    `rows` go up in temperature. `water` is that of the hydrate that was asked for.
    """

    formula: str
    rows: list[Parameter]
    water: float = 0.0

    @property
    def range(self) -> str:
        return span(self.rows[0].t_min or 0, self.rows[-1].t_max or 0, "K")

    def at(self, temperature: Real) -> Saturation:
        """Return the saturated molality at each temperature."""
        branches = [
            Branch(
                [row.value, *(row.t_coefficients or ())],
                row.t_min or 0,
                row.t_max or 0,
                is_bridge=row.method == "estimated",
            )
            for row in self.rows
        ]
        return saturation(branches, np.atleast_1d(temperature))

    def is_suspect(self, kelvin: Real) -> Mask:
        """Return at which temperatures the curve comes from a suspect row."""
        marks = [_serves(row, kelvin) & row.is_suspect for row in self.rows]
        return np.asarray(np.any(marks, axis=0))

    def note_in(self, evidence: Evidence, kelvin: Real) -> None:
        for row in self.rows:
            label = f"{row.full_name}, {span(row.t_min or 0, row.t_max or 0, 'K')}"
            evidence.use(row, label, row.value, "1", warn=bool(_serves(row, kelvin).any()))


def _formulas(ctx: Context) -> dict[str, str]:
    """Return the formula of each compound that has a curve, by its identity."""

    def read() -> dict[str, str]:
        query = "SELECT DISTINCT substance FROM parameters WHERE model = ?"
        formulas = [formula for (formula,) in ctx.store.tuples(query, _MODEL) if formula]
        return {Species(formula).identity: formula for formula in formulas if is_formula(formula)}

    return ctx.store.remembered("solubilities", read)


def _rows_of(ctx: Context, formula: str) -> list[Parameter]:
    def read() -> list[Parameter]:
        rows = reading.live(ctx.store, Parameter, model=_MODEL, substance=formula)
        return sorted((r for r in rows if r.t_min and r.t_max), key=lambda row: row.t_min or 0)

    return ctx.store.remembered(("solubility rows", formula), read)


def _serves(row: Parameter, kelvin: Real) -> Mask:
    """Return which temperatures lie in a row's piece of the curve."""
    return np.asarray((kelvin >= (row.t_min or 0)) & (kelvin < (row.t_max or 0)))


def of_formula(ctx: Context, formula: str) -> SolubilityCurve | None:
    """Return the curve of a formula, in any order of its atoms and with any water, or None."""
    dry = hydrate(formula)
    if len(dry.parts) > 1 or not is_formula(dry.parts[0][0]):
        return None
    name, count = dry.parts[0]
    stored = _formulas(ctx).get(identity_of(composition(name), 0))
    if stored and (rows := _rows_of(ctx, stored)):
        return SolubilityCurve(stored, rows, dry.water / count)
    return None


def of_compound(ctx: Context, name: str) -> SolubilityCurve | None:
    """Return the curve of a dry compound, given by its formula or as a salt."""
    curve = of_formula(ctx, name)
    # Thiourea has the atoms of NH4SCN, so a formula with carbon must be read as a salt.
    if curve and (curve.formula == name or "C" not in composition(name)):
        return curve
    try:
        return of_formula(ctx, ctx.names.salt(name).name)
    except NotFoundError:
        return None


def known_names(ctx: Context) -> list[str]:
    """Return the formulas that have a curve, and the synonyms, for suggestions."""
    return [*_formulas(ctx).values(), *ctx.names.synonyms]


def dry_mass(formula: str, words: WordFormulas) -> float:
    """Return the molar mass in g/mol without the water of a hydrate; NaN if it is not known."""
    try:
        return sum(count * molar_mass(name, words) for name, count in hydrate(formula).parts)
    except InputError:
        return float("nan")


def warn_above_saturation(
    ctx: Context, salt: Salt, molality: Array, temperature: Real, evidence: Evidence
) -> None:
    """Warn if a molality is above the salt's solubility, where that is stored."""
    compound = ctx.store.remembered(("solubility", salt), lambda: of_formula(ctx, salt.name))
    if compound is None:
        return
    if np.ndim(temperature):
        limit = compound.at(temperature)
    else:
        limit = _at_one_temperature(ctx, compound, float(temperature))
    is_above = (molality > _ACCURACY * limit.molality) & ~limit.is_outside
    for row in (row for row in compound.rows if row.is_suspect and is_above.any()):
        is_doubtful = is_above & _serves(row, temperature)
        if is_doubtful.any():
            evidence.warn(f"{salt} may be near saturation; its solubility is suspect. {row.note}")
        is_above = is_above & ~is_doubtful
    if is_above.any():
        first = is_above.argmax() if np.ndim(temperature) else 0
        evidence.cite(compound.rows[0].source)
        evidence.warn(
            f"Above saturation: the solubility of {salt} is {limit.molality[first]:.3g} mol/kg at "
            f"{np.ravel(temperature)[first]:g} K, so a stronger solution is supersaturated."
        )


def _at_one_temperature(ctx: Context, compound: SolubilityCurve, kelvin: float) -> Saturation:
    """Return the saturation at a temperature. That at 25 C is kept, for loops of calls."""
    if kelvin != T_REFERENCE:
        return compound.at(kelvin)
    return ctx.store.remembered(("saturation", compound.formula), lambda: compound.at(kelvin))

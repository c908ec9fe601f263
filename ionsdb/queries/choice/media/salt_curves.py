"""The stored curves of pKa against the molality of NaCl and KCl: a step's own, or its type's."""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Mask
from ionsdb.chem.species import Species
from ionsdb.errors import NotFoundError
from ionsdb.models.activity.model import Term
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.equilibrium.salt_effect import Curve
from ionsdb.queries.choice.constants import acid_types
from ionsdb.queries.choice.constants.acids import Acid, Step
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.records import Parameter
from ionsdb.store import reading

MODEL = "fitted"
SET = "jess"
SALTS = ("NaCl", "KCl")
_SODIUM, _POTASSIUM = Species("Na", 1), Species("K", 1)
_UNITS = {"slope": "kg/mol", "bend": "1", "correlation": "1"}
_LOWEST_CHARGE, _HIGHEST_CHARGE = -3, 4
# Measurements still bind a curve this far beyond them.
_MOLALITY_MARGIN = 1.1
_KELVIN_MARGIN = 5.0
# The coefficient, the acid, the charge of its step, and the cation of the medium.
_RowKey = tuple[str, str | None, int | None, str | None]


def type_name(family: str) -> str:
    """Return the name under which the curve for a whole family of acids is stored."""
    return f"any {family}"


def suits(medium: Medium) -> bool:
    """Return whether the medium is seawater, or a Na+ or K+ salt of a singly charged anion."""
    is_like_chloride = all(ion in (_SODIUM, _POTASSIUM) or ion.charge == -1 for ion in medium.ions)
    return medium.name == "seawater" or is_like_chloride


@dataclass(frozen=True)
class StepCurve:
    """The stored curve of one step's pKa against molality.

    `charge` is that of its acid. `rows` hold the slope, the bend and their correlation. `of_type`
    is the slope for acids of the same family and charge, which stands in where the step has none.
    """

    charge: int
    rows: list[Parameter]
    of_type: Parameter
    is_fitted: bool  # to measurements of this step in this very medium

    @property
    def curve(self) -> Curve:
        slope, bend = (Term(row.value, tuple(row.t_coefficients or ())) for row in self.rows[:2])
        of_slope, of_bend = (row.uncertainty or 0.0 for row in self.rows[:2])
        return Curve(slope, bend, of_slope, of_bend, self.rows[2].value)

    @property
    def is_own(self) -> bool:
        """Whether the curve rests on measurements of this step, in NaCl or in KCl."""
        return self.rows[0] is not self.of_type

    def is_measured(self, medium: Medium) -> Mask:
        """Return the points that lie within the measurements of this step in this medium."""
        within = _covers(self.rows[0], medium, _MOLALITY_MARGIN, _KELVIN_MARGIN)
        return np.asarray(within & self.is_fitted)

    def holds(self, medium: Medium) -> Mask:
        """Return the points that are measured, or within the range of the curve of its type."""
        is_known_type = _LOWEST_CHARGE <= self.charge <= _HIGHEST_CHARGE
        as_type = _covers(self.of_type, medium, 1, 0) & is_known_type
        return np.asarray(self.is_measured(medium) | as_type)

    def limits(self) -> str:
        """Return the range of the curve in words."""
        if not _LOWEST_CHARGE <= self.charge <= _HIGHEST_CHARGE:
            return f"no acid of charge {self.charge:+d} was measured"
        estimated = f"estimated {_describe(self.of_type)}"
        return f"measured {_describe(self.rows[0])}; {estimated}" if self.is_fitted else estimated

    def note_in(self, evidence: Evidence) -> None:
        for row, unit in zip(self.rows, _UNITS.values(), strict=True):
            evidence.use(row, row.label(), row.value, unit)


def _covers(row: Parameter, medium: Medium, times: float, kelvin: float) -> Mask:
    """Return the points within a row's range, stretched `times` in molality and by `kelvin`."""
    is_warm_enough = medium.temperature >= (row.t_min or np.inf) - kelvin
    is_cool_enough = medium.temperature <= (row.t_max or 0) + kelvin
    return (medium.strength <= times * (row.m_max or 0)) & is_warm_enough & is_cool_enough


def _describe(row: Parameter) -> str:
    return f"to {row.m_max:g} mol/kg from {row.t_min:g} to {row.t_max:g} K"


def _stored(ctx: Context) -> dict[_RowKey, Parameter]:
    def read() -> dict[_RowKey, Parameter]:
        rows = reading.live(ctx.store, Parameter, model=MODEL)
        return {(row.name, row.substance, row.charge, row.species1): row for row in rows}

    return ctx.store.remembered("salt curves", read)


def fitted_pka0(ctx: Context, acid: Acid, step: Step) -> Parameter | None:
    """Return the row of the pKa at I = 0 and 25 C to which the step's measurements lead."""
    charge = acid_types.charge_of(step.reaction)
    return _stored(ctx).get(("pka0", acid_types.identity(acid, ctx.traits), charge, None))


def find_curves(ctx: Context, acid: Acid, medium: Medium) -> list[StepCurve]:
    """Return the curve of each step: in KCl for a potassium salt, and otherwise in NaCl."""
    is_potassium = _POTASSIUM in medium.ions and _SODIUM not in medium.ions
    cation = _POTASSIUM if is_potassium else _SODIUM
    stored = _stored(ctx)

    def rows_of(subject: str, charge: int) -> list[Parameter]:
        keys = [(name, subject, charge, cation.name) for name in _UNITS]
        return [stored[key] for key in keys] if all(key in stored for key in keys) else []

    curves = []
    name = acid_types.identity(acid, ctx.traits)
    of_family = type_name(acid_types.family(acid, ctx.traits))
    for step in acid.steps:
        charge = acid_types.charge_of(step.reaction)
        of_type = rows_of(of_family, min(max(charge, _LOWEST_CHARGE), _HIGHEST_CHARGE))
        if not of_type:
            raise NotFoundError(f"The set {SET} has no curve for an acid of charge {charge:+d}.")
        rows = rows_of(name, charge) or of_type
        is_fitted = rows[0].method == "fitted" and medium.name in SALTS
        curves.append(StepCurve(charge, rows, of_type[0], is_fitted))
    return curves

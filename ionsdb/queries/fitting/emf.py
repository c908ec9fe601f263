"""The command `emf`: activity coefficients and the standard potential from cell potentials."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Mask
from ionsdb.errors import InputError, NotFoundError
from ionsdb.formats.display.plot import Chart
from ionsdb.models.activity.emf import Cell, SizedE0
from ionsdb.models.activity.sis import SIS
from ionsdb.models.inputs import one_number, positive
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import check_own
from ionsdb.queries.fitting.series import Series
from ionsdb.queries.measurements.estimation import SolventNumbers
from ionsdb.queries.stored import solvents
from ionsdb.queries.stored.points import Points
from ionsdb.result import Result

_EQUATIONS = [
    "ln gamma = F (E0 - E) / (2 R T) - ln m (eq 4)",
    "Method 1: E + (2RT/F) ln m, as a quadratic in sqrt(m), at m = 0",
    "Method 2: E0 = E + (2RT/F) (ln m - A sqrt(m) ln 10 / (1 + B size sqrt(m))) (eq 3), with "
    "size = a + (a - bs)/2, in turn with a fit of SiS's a to the resulting gamma",
]
_CO_IONS = ("b_cation", "b_anion")
_WITH_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class E0Options:
    """How to find E0: from the points `up_to` a molality, or with values that the user gives."""

    up_to: float
    e0: float | None = None
    size: float | None = None
    co_ion_sizes: Mapping[str, float] | None = None


@dataclass(frozen=True)
class _Plan:
    """The checked options. `used` marks the dilute points from which E0 follows."""

    used: Mask
    can_extrapolate: bool
    e0: float | None
    size: float | None
    co_ion_sizes: dict[str, float]

    @property
    def has_co_ion_sizes(self) -> bool:
        return len(self.co_ion_sizes) == len(_CO_IONS)


def emf(ctx: Context, series: Series, numbers: SolventNumbers, options: E0Options) -> Result:
    """Return gamma of a 1:1 electrolyte from cell potentials, and E0 by Fraenkel's two methods."""
    evidence = Evidence(model=SIS.name, equations=list(_EQUATIONS))
    evidence.cite("fraenkel2011")
    points = series.load(ctx, ("emf",), evidence)
    cell = _cell(ctx, points, numbers, evidence)
    plan = _checked(options, cell)
    if plan.can_extrapolate and plan.size is None and not plan.has_co_ion_sizes:
        stored = _stored_co_ion_sizes(ctx, points, numbers, evidence)
        if not stored and plan.e0 is None:
            raise NotFoundError(
                f"No SiS sizes are stored for {points.salt} here. Give --size, --e0, or "
                "--param b_cation=,b_anion=."
            )
        plan = replace(plan, co_ion_sizes=stored | plan.co_ion_sizes)
    return ctx.cached("emf", points.salt.name, evidence, lambda: _answer(points, cell, plan))


def _cell(ctx: Context, points: Points, numbers: SolventNumbers, evidence: Evidence) -> Cell:
    points.require_scale("molal")
    if points.salt.ionic_strength_factor != 1:
        raise InputError(f"These methods are for a 1:1 electrolyte, which {points.salt} is not.")
    name = solvents.named_or_own(points.solvent, numbers.permittivity, numbers.density)
    solvent = solvents.find_solvent(
        ctx, name, numbers.permittivity, numbers.density, points.temperature, evidence
    )
    return Cell(points.salt, solvent, points.temperature, points.concentration, points.value)


def _checked(options: E0Options, cell: Cell) -> _Plan:
    used = cell.molality <= positive(options.up_to, "molality limit") * _WITH_ROUNDING
    can_extrapolate = len(set(cell.molality[used])) > 1
    if options.e0 is None and not can_extrapolate:
        raise InputError(
            f"E0 needs two points up to {options.up_to:g} mol/kg. Raise --up-to, or give --e0."
        )
    e0 = None if options.e0 is None else one_number(options.e0, "E0")
    size = None if options.size is None else positive(options.size, "size")
    given = check_own(options.co_ion_sizes, _CO_IONS)
    co_ion_sizes = {name: positive(value, name) for name, value in given.items()}
    return _Plan(used, can_extrapolate, e0, size, co_ion_sizes)


def _stored_co_ion_sizes(
    ctx: Context, points: Points, numbers: SolventNumbers, evidence: Evidence
) -> dict[str, float]:
    """Return the salt's stored SiS co-ion sizes in this solvent, or nothing if it has none."""
    system = OneSalt(
        points.salt, points.temperature, points.solvent, numbers.permittivity, numbers.density
    )
    try:
        binding = describe(ctx, system, Wishes(SIS.name, purpose=Purpose.FIXED_TERMS)).binding
    except NotFoundError:
        return {}
    evidence.include(binding.evidence)
    return {name: term.value for (name, _), term in binding.terms.items() if name in _CO_IONS}


def _e0_by_debye_huckel(cell: Cell, plan: _Plan) -> SizedE0 | None:
    """Return E0 by Fraenkel's second method, or None if it lacks dilute points or a size."""
    if not plan.can_extrapolate:
        return None
    if plan.size is not None:
        return cell.e0_with_size(plan.used, plan.size)
    if plan.has_co_ion_sizes:
        return cell.iterated_e0(plan.used, plan.co_ion_sizes)
    return None


def _answer(points: Points, cell: Cell, plan: _Plan) -> Answer:
    sized = _e0_by_debye_huckel(cell, plan)
    size = sized.size if sized else plan.size
    e0 = plan.e0
    if e0 is None:
        assert sized  # `emf` has refused a request that allows neither
        e0 = sized.e0
    summary = {
        "electrolyte": points.salt.name,
        "e0": e0,
        "e0_extrapolated": cell.extrapolated_e0(plan.used) if plan.can_extrapolate else None,
        "e0_debye_huckel": sized.e0 if sized else None,
        "size": size,
        "a": sized.a if sized else None,
    }
    with np.errstate(over="ignore"):
        columns = {"molality": cell.molality, "emf": cell.emf, "gamma": cell.gamma(e0)}
    if size is not None:
        columns["point_e0"] = np.where(plan.used, cell.point_e0(size), np.nan)
    chart: Chart = {
        "title": f"{points.salt} in {points.solvent}{describe_temperature(cell.temperature)}",
        "x": "molality",
        "panels": [{"curves": [], "points": ["gamma"]}],
    }
    return Answer(columns, summary, units={"size": "angstrom"}, chart=chart)

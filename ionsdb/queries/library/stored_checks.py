"""Checks that run stored parameters and measurements through a model."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import from_name
from ionsdb.errors import IonsDBError
from ionsdb.models.activity.bound_kernel import salt_columns
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.ions.consistency import charge_suits_formula, gibbs_duhem_misfit
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.library import point_checks, sweep_checks
from ionsdb.queries.library.state_checks import check_user_states
from ionsdb.queries.library.value_checks import AuditFinding
from ionsdb.queries.stored.points import is_under_pressure
from ionsdb.records import Fact, Measurement, Parameter, Value
from ionsdb.store import reading

_SET_TOLERANCE = 0.05
_SERIES_TOLERANCE = 0.05
_GIBBS_DUHEM_TOLERANCE = 0.02
_PLAUSIBLE_BETA0 = 3.0
# Sets are compared up to these ionic strengths, in mol/kg.
_STRENGTH_WITH_RANGE = 6.0
_STRENGTH_WITHOUT_RANGE = 1.0


def check_stored(
    ctx: Context, facts: Sequence[Fact], source: str | None = None
) -> list[AuditFinding]:
    """Return the findings of the checks that need stored rows. `source` narrows the slow ones."""
    parameters = [
        fact
        for fact in facts
        if isinstance(fact, Parameter) and source in (None, fact.source) and not _is_held(ctx, fact)
    ]
    points = [fact for fact in facts if isinstance(fact, Measurement)]
    with np.errstate(all="ignore"):
        return [
            *_charges(fact for fact in facts if fact.is_trusted),
            *check_user_states(ctx, facts),
            *_pitzer_sets(ctx, parameters),
            *sweep_checks.check(ctx, parameters),
            *point_checks.check(points),
            *_series(ctx, points),
        ]


def _is_held(ctx: Context, row: Parameter) -> bool:
    """Return whether a saved joint fit copied the row from another source. It is checked there."""
    is_saved = any(
        fit.set_name == row.set_name and not fit.electrolyte for fit in reading.fits(ctx.store)
    )
    return is_saved and row.source != reading.parameter_sets(ctx.store)[row.set_name].source


def _charges(facts: Iterable[Fact]) -> Iterator[AuditFinding]:
    """Yield a finding for each species whose charge does not suit its formula."""
    first_use: dict[str, Fact] = {}
    for fact in facts:
        if isinstance(fact, Parameter):
            for name in fact.solutes():
                first_use.setdefault(name, fact)
        elif isinstance(fact, Value) and fact.species:
            first_use.setdefault(fact.species, fact)
    for name, fact in first_use.items():
        if not charge_suits_formula(from_name(name)):
            message = f"The charge of {name} in {fact.source} does not suit its formula."
            yield AuditFinding("charge", name, message, [fact])


@dataclass
class _Curve:
    """The columns that a Pitzer set gives for one salt."""

    parameter_set: str | None
    columns: dict[str, Array]

    def gaps(self, quantity: str, values: Array) -> Array:
        """Return the relative distance of values from the curve; zero where it is out of range."""
        outside = [flag is not None and not flag for flag in self.columns["in_range"]]
        return np.where(outside, 0.0, abs(values / self.columns[quantity] - 1))


def _curve(
    ctx: Context, system: OneSalt, molality: Array, parameter_set: str | None = None
) -> _Curve | None:
    """Return a salt's Pitzer curve; None if no set has the salt, or the set needs complexes."""
    wishes = Wishes(PITZER.name, parameter_set, purpose=Purpose.FIXED_TERMS)
    try:
        binding = describe(ctx, system, wishes).binding
    except IonsDBError:
        return None
    if binding.assumed_complexes:
        return None
    columns = salt_columns(binding.bound, molality, system.temperature)[0]
    return _Curve(binding.bound.parameter_set, columns)


def _pitzer_sets(ctx: Context, rows: Iterable[Parameter]) -> Iterator[AuditFinding]:
    """Yield the findings on each salt of each Pitzer set, for which its beta0 stands."""
    by_salt: dict[str, list[Parameter]] = defaultdict(list)
    for row in rows:
        is_beta0 = row.model == PITZER.name and row.name == "beta0"
        if is_beta0 and row.solvent == "water" and row.electrolyte:
            by_salt[row.electrolyte].append(row)
    for name, beta0_rows in by_salt.items():
        for row in beta0_rows:
            if not row.is_trusted or not reading.at_temperature(row):
                continue
            if abs(row.value) > _PLAUSIBLE_BETA0:
                message = f"beta0 of {name} is {row.value:g} in {row.set_name}: a likely unit slip."
                yield AuditFinding("unit_slip", f"{name} beta0 {row.set_name}", message, [row])
            yield from _against_default_set(ctx, name, row)


def _against_default_set(ctx: Context, name: str, beta0: Parameter) -> Iterator[AuditFinding]:
    """Yield a finding if a set's gamma is far from the default's, where both hold."""
    salt = Salt.of(*ctx.names.electrolytes[name])
    strength = _STRENGTH_WITH_RANGE if beta0.m_max else _STRENGTH_WITHOUT_RANGE
    highest = strength / salt.ionic_strength_factor
    molality = np.geomspace(1e-3, min(beta0.m_max or highest, highest), 30)
    default = _curve(ctx, OneSalt(salt), molality)
    checked = _curve(ctx, OneSalt(salt), molality, parameter_set=beta0.set_name)
    if not default or not checked or default.parameter_set == beta0.set_name:
        return
    gap = default.gaps("gamma", checked.columns["gamma"]).max()
    if gap > _SET_TOLERANCE:
        message = f"gamma of {name} from {beta0.set_name} is {gap:.0%} off {default.parameter_set}."
        yield AuditFinding("sets", f"{name} {beta0.set_name}", message, [beta0])


def _series(ctx: Context, points: Iterable[Measurement]) -> Iterator[AuditFinding]:
    """Yield the findings on each measured isotherm of one salt."""
    isotherms: dict[Any, list[Measurement]] = defaultdict(list)
    for point in points:
        is_plain = point.is_of_one_salt and point.scale == "molal" and not is_under_pressure(point)
        if is_plain and point.is_trusted and point.value > 0:
            isotherms[point.series, point.electrolyte, point.solvent, point.temperature].append(
                point
            )
    for isotherm in isotherms.values():
        gammas = [point for point in isotherm if point.quantity == "gamma"]
        phis = [point for point in isotherm if point.quantity == "osmotic_coefficient"]
        yield from _gibbs_duhem(gammas, phis)
        yield from _against_pitzer(ctx, gammas)
        yield from _against_pitzer(ctx, phis)


def _gibbs_duhem(gammas: list[Measurement], phis: list[Measurement]) -> Iterator[AuditFinding]:
    """Yield a finding if gamma and phi at the same molalities break the Gibbs-Duhem relation."""
    gamma_at = {point.concentration: point for point in gammas}
    phi_at = {point.concentration: point for point in phis}
    shared = sorted(molality for molality in gamma_at.keys() & phi_at.keys() if molality > 0)
    if len(shared) < 3:
        return
    gamma = np.array([gamma_at[molality].value for molality in shared])
    phi = np.array([phi_at[molality].value for molality in shared])
    gamma_spread = np.array([gamma_at[molality].uncertainty or 0 for molality in shared])
    phi_spread = np.array([phi_at[molality].uncertainty or 0 for molality in shared])
    misfit = gibbs_duhem_misfit(np.array(shared), gamma, phi)
    spread = np.hypot(gamma_spread / gamma, phi_spread)
    if (misfit - 2 * spread).max() > _GIBBS_DUHEM_TOLERANCE:
        worst = gamma_at[shared[int(misfit.argmax())]]
        message = (
            f"gamma and phi of {worst.series} break the Gibbs-Duhem relation by "
            f"{misfit.max():.3f} in ln gamma at {worst.concentration:g} mol/kg."
        )
        yield AuditFinding(
            "gibbs_duhem", f"{worst.series} {worst.temperature:g} K", message, [worst]
        )


def _against_pitzer(ctx: Context, points: list[Measurement]) -> Iterator[AuditFinding]:
    """Yield a finding if one quantity of an isotherm is far from the Pitzer curve."""
    if not points:
        return
    first = points[0]
    salt = Salt.of(*ctx.names.electrolytes[first.electrolyte or ""])
    molality = np.array([point.concentration for point in points])
    curve = _curve(ctx, OneSalt(salt, first.temperature or T_REFERENCE, first.solvent), molality)
    if curve is None:
        return
    gaps = curve.gaps(first.quantity, np.array([point.value for point in points]))
    if gaps.max() > _SERIES_TOLERANCE:
        worst = points[int(gaps.argmax())]
        message = (
            f"{worst.quantity} of {worst.series} at {worst.concentration:g} mol/kg differs by "
            f"{gaps.max():.0%} from the Pitzer set {curve.parameter_set}."
        )
        yield AuditFinding("model", f"{worst.series} {worst.quantity}", message, [worst])

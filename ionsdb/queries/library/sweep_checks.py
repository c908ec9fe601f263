"""Run each salt of each set over molality and temperature, and report what no solution does."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import from_name
from ionsdb.errors import IonsDBError
from ionsdb.models.activity.bound_kernel import salt_columns
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.ions.consistency import is_absurd
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.library.value_checks import AuditFinding
from ionsdb.records import Parameter

_TEMPERATURES = (273.15, 313.15, 323.15, 373.15, 423.15, 473.15)
_STRENGTH_WITHOUT_RANGE = 1.0  # mol/kg
_MOLALITIES = 16


def check(ctx: Context, rows: Iterable[Parameter]) -> Iterator[AuditFinding]:
    """Yield at most one finding for each salt of each set. Points out of range do not count."""
    groups: dict[Any, list[Parameter]] = defaultdict(list)
    for row in rows:
        if row.model in MODELS and not row.is_superseded and _is_of_a_salt(row):
            groups[row.set_name, row.model, row.solutes(), row.solvent, row.temperature].append(row)
    for group in groups.values():
        if all(row.is_trusted for row in group) and (finding := _sweep(ctx, group)):
            yield finding


def _is_of_a_salt(row: Parameter) -> bool:
    ions = row.solutes()
    return len(ions) == 2 and from_name(ions[0]).charge > 0 > from_name(ions[1]).charge


def _grid(salt: Salt, group: list[Parameter]) -> tuple[Array, Array]:
    """Return molalities and temperatures, a row for each temperature, first that of the terms."""
    unstated = _STRENGTH_WITHOUT_RANGE / salt.ionic_strength_factor
    highest = min((row.m_max for row in group if row.m_max), default=unstated)
    temperatures = [group[0].temperature or T_REFERENCE]
    if any(row.t_coefficients for row in group):
        temperatures += _TEMPERATURES
    molality, kelvin = np.meshgrid(np.geomspace(highest / 1000, highest, _MOLALITIES), temperatures)
    return molality, kelvin


def _sweep(ctx: Context, group: list[Parameter]) -> AuditFinding | None:
    """Return a finding if a salt's terms give a gamma or phi that no such salt has."""
    first = group[0]
    salt = Salt.of(*first.solutes())
    molality, kelvin = _grid(salt, group)
    of_terms = float(kelvin[0, 0])
    wishes = Wishes(first.model, first.set_name, purpose=Purpose.FIXED_TERMS)
    try:
        bound = describe(ctx, OneSalt(salt, of_terms, first.solvent), wishes).binding.bound
        columns, _ = salt_columns(
            bound, molality.ravel(), kelvin.ravel() if len(kelvin) > 1 else of_terms
        )
    except IonsDBError:
        return None  # the terms are incomplete, which is said when they are asked for
    gamma, phi = (columns[name].reshape(kelvin.shape) for name in ("gamma", "osmotic_coefficient"))
    # The column in_range will not do: it is false wherever phi is negative.
    validity = bound.check_limits(np.outer(salt.counts, molality), kelvin.ravel())
    is_claimed = ~validity.outside.reshape(kelvin.shape)
    absurd = is_absurd(salt, molality, kelvin, gamma, phi) & is_claimed
    if not absurd.any():
        return None
    worst = np.nanargmax(np.where(absurd, np.nan_to_num(abs(np.log(gamma))), -1))
    message = (
        f"{first.set_name} gives {salt} a gamma of {gamma.flat[worst]:.3g} and a phi of "
        f"{phi.flat[worst]:.3g} at {molality.flat[worst]:.3g} mol/kg and "
        f"{kelvin.flat[worst]:g} K, unlike any such salt."
    )
    return AuditFinding("absurd", f"{salt} {first.set_name}", message, list(group))

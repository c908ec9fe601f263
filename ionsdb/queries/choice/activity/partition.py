"""Split the points of a call into parts that each get the parameters a lone point would get.

The choice of model and set follows the temperature, and which solutes are traces. Points that
agree in both are computed together; so no point depends on the others in its call.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from ionsdb.arrays import Array, Real, Rows
from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.species import Species
from ionsdb.models.activity.bound_kernel import Columns
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.activity.binding import Binding, bind_mixture
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import TRACE
from ionsdb.queries.stored.sets import stored_rows
from ionsdb.records import Value
from ionsdb.store import reading

Computed = tuple[Columns, Validity]
_ROUNDING = 1e-9
# The usual set was fitted to brines. Below these ionic strengths its terms for these salts are 2 to
# 8 % from the evaluated ones, which then take their place.
_POOR_BELOW = {("Na+", "HCO3-"): 0.5, ("K+", "HCO3-"): 0.5}
_POOR_BELOW |= {("Mg+2", "SO4-2"): 0.1, ("K+", "SO4-2"): 0.1}


@dataclass(frozen=True)
class Part:
    rows: Rows
    temperature: Real
    binding: Binding


def _turning_points(ctx: Context, species: Sequence[Species]) -> Array:
    """The temperatures at which the choice of parameters for these species can change."""

    def read() -> Array:
        stored_as = {model.stored_as for model in MODELS.values()}
        rows = [row for name in stored_as for row in stored_rows(ctx, name, species)]
        solvents = reading.live(ctx.store, Value, property=["permittivity", "density"])
        tabulated = {row.temperature or T_REFERENCE for row in rows}
        ends = {T_REFERENCE, *tabulated, *(value.temperature for value in solvents)}
        ends |= {end for row in rows for end in (row.t_min, row.t_max)}
        for entry in reading.parameter_sets(ctx.store).values():
            ends |= {entry.t_min, entry.t_max}
        points = [end + side * T_TOLERANCE for end in ends if end for side in (-1, 1)]
        points += [(first + second) / 2 for first, second in combinations(tabulated, 2)]
        return np.unique(points)

    return ctx.store.remembered(("turning points", frozenset(species)), read)


def _temperature_labels(ctx: Context, species: Sequence[Species], temperature: Array) -> Array:
    """Equal between two turning points. A temperature that is right on one has its own."""
    points = _turning_points(ctx, species)
    return np.asarray(sum(np.searchsorted(points + s * _ROUNDING, temperature) for s in (-1, 1)))


def _groups(labels: list[Array]) -> Iterator[Rows]:
    """The points that agree in every label."""
    varying = [label for label in labels if label.min() != label.max()]
    if not varying:
        yield slice(None)
        return
    order = np.lexsort(varying)
    changes = np.any([np.diff(label[order]) != 0 for label in varying], axis=0)
    for start, end in pairwise([0, *np.flatnonzero(changes) + 1, len(order)]):
        yield order[start:end]


def by_temperature(
    ctx: Context, species: Sequence[Species], temperature: Real, bind: Callable[[Real], Binding]
) -> list[Part]:
    """`bind` chooses the parameters for some of the temperatures."""
    if not np.ndim(temperature):
        return [Part(slice(None), temperature, bind(temperature))]
    groups = _groups([_temperature_labels(ctx, species, temperature)])
    return [Part(rows, temperature[rows], bind(temperature[rows])) for rows in groups]


@dataclass(frozen=True)
class MixtureChoice:
    """What the caller asks of the model of a mixture."""

    model: str | None
    parameter_set: str | None
    macinnes: bool
    for_solvent: bool = False


def _is_dilute(solutes: Mapping[Species, Real]) -> Array:
    """Whether each sample has a salt of `_POOR_BELOW`, at an ionic strength below that."""
    strength = sum(species.charge**2 * m for species, m in solutes.items()) / 2
    by_name = {species.name: m for species, m in solutes.items()}
    is_dilute = np.full(np.shape(strength), False)
    for (cation, anion), limit in _POOR_BELOW.items():
        if cation in by_name and anion in by_name:
            is_dilute |= (by_name[cation] > 0) & (by_name[anion] > 0) & (strength < limit)
    return is_dilute


def mixture_groups(
    ctx: Context, solutes: Mapping[Species, Array], temperature: Real
) -> Iterator[Rows]:
    """`solutes` has a flat array of molalities for each species."""
    strengths = [species.charge**2 * m for species, m in solutes.items()]
    least = TRACE * sum(strengths)
    labels = [strength < least for strength in strengths] + [m == 0 for m in solutes.values()]
    labels.append(_is_dilute(solutes))
    if np.ndim(temperature):
        labels.append(_temperature_labels(ctx, list(solutes), temperature))
    return _groups(labels)


def mixture_part(
    ctx: Context,
    solutes: Mapping[Species, Array],
    temperature: Real,
    choice: MixtureChoice,
    rows: Rows,
) -> Part:
    first = 0 if isinstance(rows, slice) else rows[0]
    sample = {species: float(m[first]) for species, m in solutes.items()}
    kelvin = temperature[rows] if np.ndim(temperature) else temperature
    more = {"is_dilute": bool(_is_dilute(sample)), "for_solvent": choice.for_solvent}
    binding = bind_mixture(
        ctx, sample, kelvin, choice.model, choice.parameter_set, choice.macinnes, **more
    )
    return Part(rows, kelvin, binding)


def of_mixtures(
    ctx: Context, solutes: Mapping[Species, Array], temperature: Real, choice: MixtureChoice
) -> list[Part]:
    groups = mixture_groups(ctx, solutes, temperature)
    return [mixture_part(ctx, solutes, temperature, choice, rows) for rows in groups]


def note_in(evidence: Evidence, parts: Sequence[Part]) -> None:
    """Add what the parts rest on, and name each model and set that is now in the evidence."""
    models = [evidence.model, *(part.binding.bound.model.name for part in parts)]
    sets = [evidence.parameter_set, *(part.binding.bound.parameter_set for part in parts)]
    for part in parts:
        evidence.include(part.binding.evidence)
    evidence.model, evidence.parameter_set = _each_once(models), _each_once(sets)


def _each_once(names: Sequence[str | None]) -> str | None:
    return ", ".join(dict.fromkeys(", ".join(filter(None, names)).split(", "))) or None


def compute(parts: Sequence[Part], columns_of: Callable[[Part], Computed]) -> Computed:
    """The columns of all parts. Where their models or sets differ, each row names its own."""
    if len(parts) == 1:
        return columns_of(parts[0])
    computed = [columns_of(part) for part in parts]
    tables: list[dict[str, Any]] = [columns for columns, _ in computed]
    choices = [(p.binding.bound.model.name, p.binding.bound.parameter_set) for p in parts]
    if len(set(choices)) > 1:
        for table, (model, parameter_set) in zip(tables, choices, strict=True):
            table |= {"model": np.array(model, object), "parameter_set": np.array(parameter_set)}
    count = sum(len(table["in_range"]) for table in tables)
    joined = {}
    for name in dict.fromkeys(name for table in tables for name in table):
        kinds = {table[name].dtype.kind for table in tables if name in table}
        if kinds == {"f"}:
            joined[name] = np.full(count, np.nan)
        else:
            joined[name] = np.empty(count, dtype=bool if kinds == {"b"} else object)
        for part, table in zip(parts, tables, strict=True):
            if name in table:
                joined[name][part.rows] = table[name]
    validity = Validity(count)
    for part, (_, of_part) in zip(parts, computed, strict=True):
        validity.include(of_part, part.rows)
    return joined, validity

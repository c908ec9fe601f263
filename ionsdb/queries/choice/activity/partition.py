"""Split the points of a call into parts that each get the parameters a lone point would get.

The choice of model and set follows the temperature, and which solutes are traces. Points that
agree in both are computed together; so no point depends on the others in its call.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from ionsdb.arrays import Array, Indices, Mask, Real, Rows, at_rows
from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.species import Species
from ionsdb.models.activity.registry import MODELS
from ionsdb.queries.choice.description import Binding, Part
from ionsdb.queries.core.context import Context
from ionsdb.queries.names.composition import TRACE
from ionsdb.queries.stored.sets import stored_rows
from ionsdb.records import Value
from ionsdb.store import reading

_ROUNDING = 1e-9
# The usual set was fitted to brines. Below these ionic strengths its terms for these salts are 2 to
# 8 % from the evaluated ones, which then take their place.
_POOR_BELOW = {("Na+", "HCO3-"): 0.5, ("K+", "HCO3-"): 0.5}
_POOR_BELOW |= {("Mg+2", "SO4-2"): 0.1, ("K+", "SO4-2"): 0.1}


def _turning_points(ctx: Context, species: Sequence[Species]) -> Array:
    """Return the temperatures at which the choice of parameters for these species can change."""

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


def _temperature_labels(ctx: Context, species: Sequence[Species], temperature: Real) -> Indices:
    """Return a number for each temperature that is the same between two turning points."""
    points = _turning_points(ctx, species)
    return np.asarray(sum(np.searchsorted(points + s * _ROUNDING, temperature) for s in (-1, 1)))


def _groups(labels: Sequence[Mask | Indices]) -> Iterator[Rows]:
    """Yield the rows of each group of points that agree in every label."""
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
    """Return a part for each group of temperatures, with the model that `bind` gives it."""
    if not np.ndim(temperature):
        return [Part(slice(None), temperature, bind(temperature))]
    groups = _groups([_temperature_labels(ctx, species, temperature)])
    return [
        Part(rows, at_rows(temperature, rows), bind(at_rows(temperature, rows))) for rows in groups
    ]


def is_dilute(solutes: Mapping[Species, Real]) -> Mask:
    """Return whether each sample has a salt of `_POOR_BELOW`, at an ionic strength below that."""
    strength = sum(species.charge**2 * m for species, m in solutes.items()) / 2
    by_name = {species.name: m for species, m in solutes.items()}
    dilute = np.full(np.shape(strength), False)
    for (cation, anion), limit in _POOR_BELOW.items():
        if cation in by_name and anion in by_name:
            dilute |= (by_name[cation] > 0) & (by_name[anion] > 0) & (strength < limit)
    return dilute


def mixture_groups(
    ctx: Context, solutes: Mapping[Species, Array], temperature: Real
) -> Iterator[Rows]:
    """Yield the rows of each group of samples that get the same parameters."""
    strengths = [species.charge**2 * m for species, m in solutes.items()]
    least = TRACE * sum(strengths)
    labels: list[Mask | Indices] = [strength < least for strength in strengths]
    labels += [m == 0 for m in solutes.values()]
    labels.append(is_dilute(solutes))
    if np.ndim(temperature):
        labels.append(_temperature_labels(ctx, list(solutes), temperature))
    return _groups(labels)

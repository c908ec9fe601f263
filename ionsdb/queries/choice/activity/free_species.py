"""Describe one salt, or a mixture of species that do not react."""

from dataclasses import replace

import numpy as np

from ionsdb.arrays import Real, Rows, at_rows
from ionsdb.errors import NotFoundError
from ionsdb.queries.choice.activity import partition
from ionsdb.queries.choice.activity.assessment import bind_with_error_bars
from ionsdb.queries.choice.activity.binding import bind, bind_mixture, salt_request
from ionsdb.queries.choice.description import (
    ActivityDescription,
    Binding,
    Part,
    UnservedPointsError,
)
from ionsdb.queries.choice.system import FreeMixture, OneSalt, Purpose, Wishes
from ionsdb.queries.core.context import Context

_ALL_POINTS = slice(None)


def describe_salt(ctx: Context, system: OneSalt, wishes: Wishes) -> ActivityDescription:
    """Return the model of one salt. Each temperature gets the terms that it would get alone."""
    if wishes.purpose is Purpose.FIXED_TERMS:
        binding = bind(ctx, salt_request(ctx, system, wishes))
        return ActivityDescription.of([Part(_ALL_POINTS, system.temperature, binding)])

    def bind_at(temperature: Real) -> Binding:
        request = salt_request(ctx, replace(system, temperature=temperature), wishes)
        return bind_with_error_bars(ctx, request)

    parts = partition.by_temperature(ctx, system.salt.ions, system.temperature, bind_at)
    return ActivityDescription.of(parts)


def describe_mixture(ctx: Context, system: FreeMixture, wishes: Wishes) -> ActivityDescription:
    """Return the model of a mixture. Each sample gets the terms that it would get alone.

    Raises UnservedPointsError where some samples have no model.
    """
    if wishes.purpose in (Purpose.FIXED_TERMS, Purpose.START_OF_FIT):
        highest = {species: float(np.max(m)) for species, m in system.molalities.items()}
        binding = bind_mixture(ctx, highest, system.temperature, wishes)
        return ActivityDescription.of([Part(_ALL_POINTS, system.temperature, binding)])
    parts, refusals = [], []
    for rows in partition.mixture_groups(ctx, system.molalities, system.temperature):
        try:
            parts.append(_part_of(ctx, system, rows, wishes))
        except NotFoundError as error:
            refusals.append((rows, error))
    if refusals:
        raise UnservedPointsError(refusals)
    return ActivityDescription.of(parts)


def _part_of(ctx: Context, system: FreeMixture, rows: Rows, wishes: Wishes) -> Part:
    """Bind a model for samples that are alike, by the first of them."""
    first = 0 if isinstance(rows, slice) else rows[0]
    sample = {species: float(m[first]) for species, m in system.molalities.items()}
    temperature = at_rows(system.temperature, rows)
    is_dilute = bool(partition.is_dilute(sample))
    return Part(rows, temperature, bind_mixture(ctx, sample, temperature, wishes, is_dilute))

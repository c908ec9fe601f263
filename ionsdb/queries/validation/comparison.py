"""Decide which kind of comparison a call of `compare` asks for."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ionsdb.arguments import Data
from ionsdb.errors import IonsDBError, UsageError
from ionsdb.formats.tables.table import Layout
from ionsdb.models.inputs import one_temperature
from ionsdb.queries.choice.system import Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.observations import is_file
from ionsdb.queries.measurements.selection import PointFilter, gather, is_of_plain_salts
from ionsdb.records import Measurement
from ionsdb.result import Result
from ionsdb.store import reading


@dataclass(frozen=True)
class MeasuredSeries:
    """Files and stored series, how to read them, and the salts that select from them."""

    sources: list["Data"]
    layout: Layout
    salts: str | None = None


def compare_with_series(
    ctx: Context,
    series: MeasuredSeries,
    temperature: ArrayLike | None,
    choices: Mapping[str, Wishes],
) -> Result:
    """Return how each choice does against the series, at one temperature or at all of theirs."""
    # It loads the physical properties, which a comparison of salts does not need.
    from ionsdb.queries.validation.series_comparison import compare_series

    kelvin = None if temperature is None else one_temperature(temperature)
    wanted = PointFilter(series.salts, kelvin)
    return compare_series(ctx, series.sources, wanted, series.layout, choices)


def salt_names(subjects: "Data | Sequence[str]") -> list[str]:
    """Return one name or several as a list."""
    return [str(subject) for subject in _as_list(subjects)]


def _as_list(subjects: "Data | Sequence[str]") -> list["Data"]:
    """Return the subjects as a list. A path or a DataFrame is one, and an array holds several."""
    if isinstance(subjects, str | os.PathLike):
        return [subjects]
    if isinstance(subjects, Sequence) or not hasattr(subjects, "columns"):
        return [*subjects]
    return [subjects]


def measured_series(
    ctx: Context, subjects: "Data | Sequence[str]", data: "Data | None", layout: Layout
) -> MeasuredSeries | None:
    """Return the series to hold the models against.

    Return None for curves of single salts: the subjects are salts, and any `data` are their gamma,
    phi or water activity.
    """
    named = _as_list(subjects)
    if named and all(_is_series(ctx, subject) for subject in named):
        if data is not None:
            raise UsageError("Give the measurements in place of the salts or as --data, not both.")
        return MeasuredSeries(named, layout)
    if data is None:
        return None
    if not named:
        return MeasuredSeries([data], layout)
    salts = ",".join(map(str, named))
    with suppress(IonsDBError):
        if not is_of_plain_salts(gather(ctx, [data], PointFilter(salts), layout, Evidence())):
            return MeasuredSeries([data], layout, salts)
    return None


def _is_series(ctx: Context, subject: "Data") -> bool:
    if not isinstance(subject, str):
        return True
    if is_file(subject) and ("." in subject or "/" in subject) and "=" not in subject:
        return not subject.casefold().endswith("h2o")
    return ":" in subject and bool(reading.facts(ctx.store, Measurement, series=subject))

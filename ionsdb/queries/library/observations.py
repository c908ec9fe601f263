"""Measured points of one salt, from a file or from the stored series."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ionsdb.arguments import Data
from ionsdb.chem.constants import T_REFERENCE, WATER_MOLAR_MASS
from ionsdb.chem.salts import Salt
from ionsdb.errors import FileError, InputError, NotFoundError, listed, quoted
from ionsdb.formats.detect import read_any
from ionsdb.formats.tables.table import Layout
from ionsdb.models.inputs import one_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.files import known_names, name_of
from ionsdb.queries.names import lookup
from ionsdb.queries.stored import solvents
from ionsdb.queries.stored.points import Points, is_under_pressure
from ionsdb.records import Bundle, Measurement
from ionsdb.store import reading


@dataclass(frozen=True)
class _Selection:
    """The conditions that the wanted points meet. None stands for any."""

    quantities: tuple[str, ...]
    salt: Salt | None
    solvent: str | None
    temperature: float | None
    up_to: float | None

    def label(self, point: Measurement) -> None:
        """Give a file's point the conditions that were asked for, where it states none."""
        point.temperature = point.temperature or self.temperature
        if self.solvent and point.solvent == "water":
            point.solvent = self.solvent

    def admits(self, point: Measurement, ions: Mapping[str, tuple[str, str]]) -> bool:
        return (
            point.quantity in self.quantities
            and point.is_trusted
            and point.is_of_one_salt
            and not is_under_pressure(point)
            and (self.salt is None or self.salt == Salt.of(*ions[point.electrolyte or ""]))
            and (self.solvent is None or self.solvent == point.solvent)
            and (self.temperature is None or reading.at_temperature(point, self.temperature))
            and point.concentration > 0
            and (self.up_to is None or point.concentration <= self.up_to)
        )


def is_file(data: Any) -> bool:
    if not isinstance(data, str):
        return True
    return os.path.exists(data) or "/" in data or Path(data).suffix[1:].isalpha()  # noqa: PTH110


def read_points(
    ctx: Context, data: Data, salt: str | None, layout: Layout, evidence: Evidence
) -> Bundle:
    if not is_file(data):
        return Bundle(facts=[*find_points(ctx, str(data))], electrolytes=ctx.names.electrolytes)
    fixed = {"electrolyte": salt} if salt else {}
    kind, bundle = read_any(data, known_names(ctx), layout, fixed, ctx.progress)
    for warning in bundle.warnings:
        evidence.warn(warning)
    if kind == "archive":  # an archive names the ions of only those salts that are not bundled
        bundle.electrolytes = {**ctx.names.electrolytes, **bundle.electrolytes}
    if kind == "ThermoML":  # a table's warnings already name what it leaves out
        for reason, count in bundle.left_out.items():
            evidence.warn(f"Left out: {count} {reason}.")
    if not any(bundle.of_type(Measurement)):
        raise FileError(name_of(data), "holds no series, such as the columns molality and gamma.")
    return bundle


def _convert_water_activities(bundle: Bundle, evidence: Evidence) -> None:
    """Turn each water activity into an osmotic coefficient, by ln a = -nu m M phi.

    A point that has an osmotic coefficient beside it is left as it is.
    """
    given = {point.subject() for point in bundle.of_type(Measurement)}
    for place, point in enumerate(bundle.facts):
        if not isinstance(point, Measurement) or point.quantity != "water_activity":
            continue
        osmotic = replace(point, quantity="osmotic_coefficient")
        is_convertible = (point.scale, point.solvent) == ("molal", "water") and point.concentration
        if is_convertible and point.is_of_one_salt and osmotic.subject() not in given:
            salt = Salt.of(*bundle.electrolytes[point.electrolyte or ""])
            solutes = salt.nu * point.concentration * WATER_MOLAR_MASS
            osmotic.value = -math.log(point.value) / solutes
            osmotic.uncertainty = point.uncertainty and point.uncertainty / point.value / solutes
            bundle.facts[place] = osmotic
            evidence.warn("Water activities were turned into osmotic coefficients.")


def _select(bundle: Bundle, selection: _Selection, data: Data) -> list[Measurement]:
    points = list(bundle.of_type(Measurement))
    if is_file(data):
        for point in points:
            selection.label(point)
    selected = [point for point in points if selection.admits(point, bundle.electrolytes)]
    if not selected:
        where = name_of(data) if is_file(data) else data
        quantities = " or ".join(selection.quantities)
        raise NotFoundError(f"{where} has no points of {quantities} for this selection.")
    return selected


def _require_one_isotherm(points: list[Measurement], kelvin: float) -> None:
    temperatures = {
        kelvin if reading.at_temperature(point, kelvin) else point.temperature for point in points
    }
    _require_single("salts", {str(point.electrolyte) for point in points}, "--electrolyte")
    _require_single("solvents", {point.solvent for point in points}, "--solvent")
    _require_single("temperatures", {f"{temperature} K" for temperature in temperatures}, "-T")


def _require_single(what: str, names: set[str], option: str) -> None:
    if len(names) > 1:
        raise InputError(
            f"The data have several {what}: {listed(sorted(names))}. Choose with {option}."
        )


def load_points(
    ctx: Context,
    data: Data,
    quantities: tuple[str, ...],
    evidence: Evidence,
    *,
    salt: str | None = None,
    solvent: str | None = None,
    temperature: float | None = None,
    up_to: float | None = None,
    layout: Layout | None = None,
) -> Points:
    """Return one isotherm from a file, a DataFrame, a stored series or a salt's series.

    The keyword arguments select among the points.
    """
    bundle = read_points(ctx, data, salt, layout or {}, evidence)
    selection = _Selection(
        quantities,
        salt=lookup.salt(ctx, salt, Evidence()) if salt else None,
        solvent=solvents.name_of(ctx, solvent) if solvent else None,
        temperature=None if temperature is None else one_temperature(temperature),
        up_to=up_to,
    )
    if "osmotic_coefficient" in quantities and "water_activity" not in quantities:
        _convert_water_activities(bundle, evidence)
    selected = _select(bundle, selection, data)
    first = selected[0]
    kelvin = selection.temperature or first.temperature or T_REFERENCE
    _require_one_isotherm(selected, kelvin)
    file = data if is_file(data) else None
    total = len(list(bundle.of_type(Measurement)))
    if file is not None and len(selected) < total:
        evidence.warn(f"{len(selected)} of the {total} values in {name_of(file)} are selected.")
    selected.sort(key=lambda point: (point.quantity, point.concentration))
    measured_salt = Salt.of(*bundle.electrolytes[first.electrolyte or ""])
    points = Points(measured_salt, selected, first.solvent, kelvin, file, bundle.sources)
    points.note_in(evidence)
    return points


def find_points(ctx: Context, name: str) -> list[Measurement]:
    """Return the points of the series `name`, or of every series of the salt `name` alone."""
    if points := reading.facts(ctx.store, Measurement, series=name):
        return points
    try:
        electrolyte = ctx.names.name_of(lookup.salt(ctx, name, Evidence()))
        points = reading.facts(ctx.store, Measurement, electrolyte=electrolyte)
    except NotFoundError:
        points = []
    # The end of a line of mixtures may hold one salt, but its series is not one of that salt.
    same_series = reading.facts(ctx.store, Measurement, series={point.series for point in points})
    mixed = {point.series for point in same_series if not point.is_of_one_salt}
    points = [point for point in points if point.series not in mixed]
    if mixed and not points:
        raise NotFoundError(f"Only mixtures hold {name}. Name one: {listed(sorted(mixed))}.")
    if not points:
        raise NotFoundError(f"No series {quoted(name)} is stored. 'ionsdb series' lists them.")
    return points

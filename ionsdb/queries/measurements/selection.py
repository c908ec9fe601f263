"""Gather measured points of any kind from files and stored series."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ionsdb.arguments import Data
from ionsdb.chem.salts import Salt
from ionsdb.errors import InputError, NotFoundError, listed
from ionsdb.formats.tables.table import Layout
from ionsdb.models.inputs import one_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.files import name_of
from ionsdb.queries.library.observations import is_file, read_points
from ionsdb.queries.names import lookup
from ionsdb.queries.stored.points import CURVE_QUANTITIES
from ionsdb.records import QUANTITY_UNITS, Bundle, Measurement
from ionsdb.store import reading

_BESIDE_CURVES = {"emf", "diffusion_coefficient", "density", "viscosity", "conductivity"}


@dataclass(frozen=True)
class PointFilter:
    """Which points are wanted. None stands for any.

    One salt in `electrolytes` keeps the solutions that hold it. Several, separated by commas, keep
    those that hold no other. `up_to` is the highest total molality.
    """

    electrolytes: str | None = None
    temperature: float | None = None
    up_to: float | None = None

    @property
    def salt_names(self) -> list[str]:
        return [name.strip() for name in (self.electrolytes or "").split(",") if name.strip()]


@dataclass
class Gathered:
    """Measured points, each with the name of its series or file in `origins`.

    `from_files` holds the points that are not stored yet, with their salts and sources.
    """

    points: list[Measurement] = field(default_factory=list)
    origins: list[str] = field(default_factory=list)
    salts: dict[str, Salt] = field(default_factory=dict)
    from_files: Bundle = field(default_factory=Bundle)
    files: list[Data] = field(default_factory=list)

    def keep(self, is_kept: Sequence[bool]) -> None:
        """Drop every other point from the selection. A file's points are still stored with it."""
        self.points = [point for point, kept in zip(self.points, is_kept, strict=True) if kept]
        self.origins = [name for name, kept in zip(self.origins, is_kept, strict=True) if kept]

    def note_in(self, evidence: Evidence) -> None:
        """Cite the stored points, and put every point into the cache key."""
        for point in self.points:
            if point.id is not None:
                label = f"{point.quantity} in {point.series}"
                evidence.use(point, label, point.value, QUANTITY_UNITS[point.quantity])
            evidence.depends_on(point.subject(), point.numbers(), point.weight)


def solutes_in(point: Measurement) -> dict[str, float]:
    """Return the amount of each salt or species in the measured solution, saturated if it was."""
    solutes = point.composition()
    if point.quantity == "solubility" and point.electrolyte:
        solutes[point.electrolyte] += point.value
    return solutes


def is_of_plain_salts(gathered: Gathered) -> bool:
    """Return whether the points are gamma, phi or water activity of single salts.

    Some may be of what is never fitted with those unasked, such as an emf or a density.
    """
    quantities = {point.quantity for point in gathered.points}
    is_single = all(point.is_of_one_salt for point in gathered.points)
    others = quantities.difference(CURVE_QUANTITIES)
    return is_single and others != quantities and others <= _BESIDE_CURVES


def gather(
    ctx: Context, sources: Sequence[Data], wanted: PointFilter, layout: Layout, evidence: Evidence
) -> Gathered:
    """Return the trusted points of the files and series that pass the filter."""
    gathered, names = Gathered(), wanted.salt_names
    salts = {lookup.salt(ctx, name, Evidence()) for name in names}
    kelvin = None if wanted.temperature is None else one_temperature(wanted.temperature)
    for source in sources:
        bundle = read_points(ctx, source, names[0] if len(names) == 1 else None, layout, evidence)
        points: list[Measurement] = list(bundle.of_type(Measurement))
        for name in {name for point in points for name in (*point.composition(), point.reference)}:
            if name in bundle.electrolytes:
                gathered.salts[name] = Salt.of(*bundle.electrolytes[name])
        if is_file(source):
            for point in points:
                if point.quantity != "freezing_point":
                    point.temperature = point.temperature or kelvin
        selected = [p for p in points if _passes(p, gathered, salts, kelvin, wanted.up_to)]
        selected = _of_that_system(selected, gathered, salts)
        where = name_of(source) if is_file(source) else str(source)
        if not selected:
            raise NotFoundError(f"{where} has no points for this selection.")
        if len(selected) < len(points):
            evidence.warn(f"{len(selected)} of the {len(points)} values in {where} are selected.")
        gathered.points += selected
        gathered.origins += [point.series or where for point in selected]
        if is_file(source):
            _add_file(gathered, source, bundle, selected)
    _refuse_repeats(gathered)
    return gathered


def _passes(
    point: Measurement,
    gathered: Gathered,
    salts: set[Salt],
    kelvin: float | None,
    up_to: float | None,
) -> bool:
    solutes = solutes_in(point)
    present = {
        gathered.salts.get(name)
        for name, amount in solutes.items()
        if amount or name == point.electrolyte
    }
    has_salts = present <= salts if len(salts) > 1 else salts <= present
    return (
        point.is_trusted
        and has_salts
        and (kelvin is None or reading.at_temperature(point, kelvin))
        and (up_to is None or sum(solutes.values()) <= up_to)
    )


def _of_that_system(
    points: list[Measurement], gathered: Gathered, salts: set[Salt]
) -> list[Measurement]:
    """Drop the end members of other systems, where a table gives each row its own salts."""
    named = [
        point for point in points if salts.issuperset(map(gathered.salts.get, solutes_in(point)))
    ]
    is_a_system = len(salts) > 1 and not all(point.is_of_one_salt for point in named)
    return named if is_a_system else points


def _add_file(gathered: Gathered, file: Data, bundle: Bundle, points: list[Measurement]) -> None:
    gathered.files.append(file)
    gathered.from_files.facts += points
    gathered.from_files.electrolytes |= bundle.electrolytes
    gathered.from_files.species += bundle.species
    gathered.from_files.sources += bundle.sources


def _refuse_repeats(gathered: Gathered) -> None:
    """Refuse a stored point that is named twice, since it would make the errors too small."""
    seen: set[int] = set()
    repeated: dict[str, None] = {}
    for point in gathered.points:
        if point.id in seen:
            repeated[point.series] = None
        if point.id is not None:
            seen.add(point.id)
    if repeated:
        raise InputError(f"The series {listed(repeated)} is given twice.")

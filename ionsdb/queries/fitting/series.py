"""The measured series that a fit is asked to use."""

from dataclasses import dataclass

from ionsdb.arguments import Data
from ionsdb.errors import UsageError
from ionsdb.formats.tables.table import Layout
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.observations import load_points
from ionsdb.queries.measurements.selection import Gathered, PointFilter, gather
from ionsdb.queries.stored.points import Points


@dataclass(frozen=True)
class Series:
    """A file, a DataFrame or stored points, how to read it, and what to select from it."""

    data: "Data | list[Data] | tuple[Data, ...]"
    layout: Layout
    electrolyte: str | None = None
    solvent: str | None = None
    temperature: float | None = None
    up_to: float | None = None

    @property
    def sources(self) -> list["Data"]:
        """The files and series as a list, also where one was given alone."""
        return list(self.data) if isinstance(self.data, list | tuple) else [self.data]

    def gather(self, ctx: Context, evidence: Evidence) -> Gathered:
        """Return the selected points of every quantity."""
        if not self.sources:
            raise UsageError("Name a file or a stored series.")
        wanted = PointFilter(self.electrolyte, self.temperature, self.up_to)
        return gather(ctx, self.sources, wanted, self.layout, evidence)

    def load(self, ctx: Context, quantities: tuple[str, ...], evidence: Evidence) -> Points:
        """Return the selected points that measure one of these quantities."""
        return load_points(
            ctx,
            self.sources[0],
            quantities,
            evidence,
            salt=self.electrolyte,
            solvent=self.solvent,
            temperature=self.temperature,
            up_to=self.up_to,
            layout=self.layout,
        )

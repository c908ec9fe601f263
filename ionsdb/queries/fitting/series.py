"""The measured series that a fit is asked to use."""

from dataclasses import dataclass

from ionsdb.arguments import Data
from ionsdb.formats.tables.table import Layout
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.observations import load_points
from ionsdb.queries.stored.points import Points


@dataclass(frozen=True)
class Series:
    """A file, a DataFrame or stored points, how to read it, and what to select from it."""

    data: Data
    layout: Layout
    electrolyte: str | None = None
    solvent: str | None = None
    temperature: float | None = None
    up_to: float | None = None

    def load(self, ctx: Context, quantities: tuple[str, ...], evidence: Evidence) -> Points:
        """Return the selected points that measure one of these quantities."""
        return load_points(
            ctx,
            self.data,
            quantities,
            evidence,
            salt=self.electrolyte,
            solvent=self.solvent,
            temperature=self.temperature,
            up_to=self.up_to,
            layout=self.layout,
        )

"""A series of measured constants of one reaction."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arguments import Data
from ionsdb.arrays import Array
from ionsdb.chem.reactions import Reaction
from ionsdb.errors import FileError
from ionsdb.formats.detect import read_any
from ionsdb.formats.tables.table import Layout
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library.files import known_names, name_of
from ionsdb.queries.stored.user_constants import multiples_of, user_constants
from ionsdb.records import Constant


@dataclass(frozen=True)
class ConstantsFile:
    """A file or data frame, and how to read it."""

    data: "Data"
    layout: Layout


def series_of(
    ctx: Context,
    table: ConstantsFile | None,
    reaction: Reaction,
    fixed: Mapping[str, str],
    evidence: Evidence,
) -> list[Constant]:
    """The constants in a table, whose rows share `fixed`, or else those that the user stored."""
    if table is None:
        multiples = user_constants(ctx, reaction)
        for constant, _ in multiples:
            evidence.use(constant, f"log K at I = {constant.ionic_strength:g}", constant.log_k, "1")
    else:
        multiples = _read(ctx, table, reaction, fixed, evidence)
    for constant, times in multiples:
        evidence.depends_on(constant.subject(), constant.numbers(), times)
    return [_multiplied(constant, times) for constant, times in multiples]


def _read(
    ctx: Context,
    table: ConstantsFile,
    reaction: Reaction,
    fixed: Mapping[str, str],
    evidence: Evidence,
) -> list[tuple[Constant, float]]:
    shared = {"reaction": str(reaction), **fixed}
    _, bundle = read_any(table.data, known_names(ctx), table.layout, shared, ctx.progress)
    evidence.warnings |= dict.fromkeys(bundle.warnings)
    rows = list(bundle.of_type(Constant))
    multiples = multiples_of(reaction, [row for row in rows if row.log_k is not None])
    if not multiples:
        raise FileError(name_of(table.data), f"has no log_k of '{reaction}'.")
    if left_out := len(rows) - len(multiples):
        evidence.warn(f"{left_out} rows are for other reactions and are left out.")
    return multiples


def _multiplied(constant: Constant, times: float) -> Constant:
    uncertainty = None if constant.uncertainty is None else constant.uncertainty * abs(times)
    return replace(constant, log_k=(constant.log_k or 0) * times, uncertainty=uncertainty)


def uncertainties_of(rows: list[Constant], evidence: Evidence) -> Array | None:
    """None, with a warning, unless every row has one."""
    if all(row.uncertainty for row in rows):
        return np.array([row.uncertainty for row in rows])
    evidence.warn(
        "Not every point has an uncertainty, so all count equally; the errors are standard errors."
    )
    return None

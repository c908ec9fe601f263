"""Read a series of measured constants of one reaction, from a table or from the store."""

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
    """Return the constants of a reaction from a table, or else those that the user stored.

    `fixed` gives cells that every row of the table shares, such as its medium. A constant for a
    multiple or the reverse of the reaction is converted.
    """
    if table is None:
        multiples = user_constants(ctx, reaction)
        for constant, _ in multiples:
            evidence.use(constant, f"log K at I = {constant.ionic_strength:g}", constant.log_k, "1")
    else:
        multiples = _read(ctx, table, reaction, fixed, evidence)
    for constant, factor in multiples:
        evidence.depends_on(constant.subject(), constant.numbers(), factor)
    return [_for_multiple(constant, factor) for constant, factor in multiples]


def _read(
    ctx: Context,
    table: ConstantsFile,
    reaction: Reaction,
    fixed: Mapping[str, str],
    evidence: Evidence,
) -> list[tuple[Constant, float]]:
    """Return each constant in the table, with the factor that makes it one of this reaction."""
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


def _for_multiple(constant: Constant, factor: float) -> Constant:
    """Return the constant for its reaction multiplied by `factor`."""
    uncertainty = None if constant.uncertainty is None else constant.uncertainty * abs(factor)
    return replace(constant, log_k=(constant.log_k or 0) * factor, uncertainty=uncertainty)


def uncertainties_of(rows: list[Constant], evidence: Evidence) -> Array | None:
    """Return the uncertainty of each row, or None with a warning if any row lacks one."""
    if all(row.uncertainty for row in rows):
        return np.array([row.uncertainty for row in rows])
    evidence.warn(
        "Not every point has an uncertainty, so all count equally; the errors are standard errors."
    )
    return None

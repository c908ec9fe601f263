"""Import a file in one transaction."""

from collections.abc import Mapping
from contextlib import suppress

from ionsdb.arguments import Data
from ionsdb.errors import FileError
from ionsdb.formats.detect import read_any
from ionsdb.formats.tables.table import Layout
from ionsdb.queries.core.context import Context
from ionsdb.queries.library.batches import store_bundle
from ionsdb.queries.library.files import known_names, name_of
from ionsdb.result import Result


class _DryRun(Exception):
    """Raised to roll the transaction back."""


def import_file(
    ctx: Context,
    file: Data,
    layout: Layout,
    stand_ins: Mapping[str, str | None],
    *,
    source: str | None,
    citation: str | None,
    dry_run: bool,
    prefer: bool,
) -> Result:
    """Store all of a file or none of it. `stand_ins` fill the columns that it lacks."""
    fixed = {column: text for column, text in stand_ins.items() if text}
    with suppress(_DryRun), ctx.store.transaction() as connection:
        kind, bundle = read_any(file, known_names(ctx), layout, fixed, ctx.progress)
        if not (bundle.facts or bundle.definitions or bundle.sources or kind == "archive"):
            left = "".join(f" Left out: {count} {why}." for why, count in bundle.left_out.items())
            raise FileError(name_of(file), f"holds nothing to import.{left}")
        result = store_bundle(ctx, connection, bundle, file, source, citation, prefer)
        result.summary |= {"kind": kind, "dry_run": dry_run}
        if dry_run:
            result.summary["batch"] = None
            result.warnings.append("This was a dry run, so nothing was stored.")
            raise _DryRun
    return result

"""Commands that bring data in, look after it and take it out."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option
from typer.core import TyperCommand

from ionsdb import Database, Result, UsageError
from ionsdb.cli import options as o
from ionsdb.cli.app import app, capturing, command

Id = Annotated[
    int, Argument(help="An id from 'ion --all'; or from 'sets', 'series' or 'audit', with --kind.")
]
Kind = Annotated[
    str, Option("--kind", metavar="KIND", help="value, parameter, constant or measurement.")
]
Reason = o.text_option(shows="TEXT", help="Why; it is kept with the row.")
_CHANGE_DATA = ("import", "imports", "correct", "mark", "cache", "cite")


@command(
    "import radii.csv --source smith2024 --citation 'Smith (2024)'",
    "import pitzer.csv --source smith2024 --prefer --dry-run",
    name="import",
    most_rows=20,
)
def import_file(
    db: Database,
    file: Annotated[Path, Argument(help="The file to import.")],
    source: o.Source = None,
    citation: o.Citation = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check and report, but store nothing.")
    ] = False,
    prefer: Annotated[bool, Option("--prefer", help="Make these values the defaults.")] = False,
    electrolyte: o.Electrolyte = None,
    reaction: Annotated[
        str | None, o.text_option(shows="TEXT", help="For constants without that column.")
    ] = None,
    medium: Annotated[
        str | None, o.text_option(shows="SALT", help="For constants without that column.")
    ] = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    decimal: o.Decimal = None,
    renames: o.Map = None,
    rows: o.Rows = None,
) -> Result:
    """Import literature values, all or nothing.

    It reads CSV, TSV, xlsx and JSON tables, PHREEQC databases, ThermoML, BibTeX, RIS and the
    archive that 'export' writes. A table is long (species,property,value,unit), wide
    (ion,radius_ionic (pm)), parameters (electrolyte,beta0,beta1,beta2,cphi,m_max), a series
    (electrolyte,molality,gamma) or constants (reaction,log_k).
    """
    return db.import_file(
        file,
        source,
        citation=citation,
        dry_run=dry_run,
        prefer=prefer,
        electrolyte=electrolyte,
        reaction=reaction,
        medium=medium,
        **o.layout(sheet, encoding, decimal, renames, rows),
    )


@command("imports", "imports --undo 1")
def imports(
    db: Database,
    undo: Annotated[int | None, o.text_option(shows="ID", help="Take this batch back.")] = None,
) -> Result:
    """List what you imported, or undo a batch."""
    return db.imports(undo)


@command("correct 12 -1.03 --reason 'erratum of 2025'", ignore_unknown_options=True)
def correct(
    db: Database,
    id: Id,
    value: Annotated[float, Argument(help="The right number, in the stored unit.")],
    reason: Annotated[str, Reason],
    uncertainty: Annotated[
        float | None, o.text_option(shows="X", help="Of the new number.")
    ] = None,
    source: o.Source = None,
    citation: o.Citation = None,
    kind: Kind = "value",
) -> Result:
    """Supersede a stored number. The old one is kept."""
    return db.correct(
        id,
        value,
        reason=reason,
        uncertainty=uncertainty,
        source=source,
        citation=citation,
        kind=kind,
    )


@command("mark 12 suspect --reason 'not reproducible'", "mark 14 preferred")
def mark(
    db: Database,
    id: Id,
    status: Annotated[str, Argument(help="preferred or suspect.")],
    reason: Annotated[str | None, Reason] = None,
    kind: Kind = "value",
) -> Result:
    """Mark a stored number as preferred or suspect."""
    return db.mark(id, status, reason=reason, kind=kind)


@command("history 12")
def history(db: Database, id: Id, kind: Kind = "value") -> Result:
    """Show a number's rivals, corrections and marks."""
    return db.history(id, kind=kind)


@command("audit", "audit --all --source marcus1991")
def audit(
    db: Database,
    source: o.Source = None,
    all: Annotated[bool, Option("--all", help="Add the reviewed findings.")] = False,
) -> Result:
    """Check the data for slips and disagreements."""
    return db.audit(source=source, all=all)


@command("export --output mine.json", "export --set may2011 --species Na+,K+,Cl-")
def export(
    db: Database,
    parameter_set: o.Set = None,
    species: Annotated[
        str | None, o.text_option(shows="LIST", help="Only the rows for these species or salts.")
    ] = None,
    phreeqc_database: Annotated[
        Path | None,
        o.text_option(
            "--for",
            shows="FILE",
            help="The PHREEQC database to load the set after. Default: pitzer.dat.",
        ),
    ] = None,
) -> Result:
    """Export your own data, or a set for PHREEQC.

    Without --set it writes all that you stored, as text that 'import' takes back. Any other
    listing is exported with its own --output.
    """
    return db.export(parameter_set, species=o.names(species), phreeqc_database=phreeqc_database)


class _CitedCommand(TyperCommand):
    """Reads -pVALUE as -p VALUE. Else the letters of the value would be tried as cite's options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            joined = re.fullmatch(r"(-[A-Za-z])(\S.*)", word, re.DOTALL)
            words += joined.groups() if joined else [word]
        return super().parse_args(ctx, words)


@command(
    "cite activity NaCl -m 1",
    "cite marcus1991 may2011",
    parser=_CitedCommand,
    ignore_unknown_options=True,
)
def cite(
    db: Database,
    words: Annotated[
        list[str],
        Argument(metavar="COMMAND...", help="A command with its arguments, or source keys."),
    ],
) -> Result:
    """Give BibTeX for the sources behind a result."""
    commands: Any = typer.main.get_command(app)
    if words[0] not in commands.commands:
        return db.cite(words)
    if words[0] in (*_CHANGE_DATA, "serve"):
        raise UsageError(f"'{words[0]}' has no result to cite.")
    with capturing(db) as capture:
        status = commands.main(words, "ionsdb", standalone_mode=False)
    if capture.result is None:  # the command failed, or only showed its help
        raise typer.Exit(status or 0)
    return db.cite(capture.result)

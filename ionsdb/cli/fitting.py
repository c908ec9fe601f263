"""Commands that work on measured series."""

from typing import Annotated

from typer import Argument, Option

from ionsdb import Database, Result
from ionsdb.cli import options as o
from ionsdb.cli.app import command

Data = Annotated[str, Argument(help="A file, a stored series, or a salt that has one.")]


@command(
    "fit crc2016:NaCl --model pitzer --save nacl-fit",
    "fit crc2016:KCl --free auto --robust",
    "fit ternary.csv --free mixing --save mine --citation 'Smith (2024)'",
    "fit fraenkel2011:HCl --model sis --free a --plot fit.png",
    curve=True,
)
def fit(
    db: Database,
    data: Annotated[list[str], Argument(help="Files, stored series, or salts that have one.")],
    model: Annotated[
        str,
        Option(
            "--model", metavar="NAME", help="An activity model that has parameters, or diffusion."
        ),
    ] = "pitzer",
    electrolyte: o.Electrolyte = None,
    free: Annotated[
        str | None,
        o.text_option(
            shows="LIST",
            help="What to fit: salt, mixing or solids; names such as theta, beta0_t or "
            "'log_k[Halite]'; or auto for as many terms of one salt as the data need. "
            "Default: the usual ones for the data.",
        ),
    ] = None,
    parameters: o.Parameters = None,
    parameter_set: Annotated[
        str | None,
        o.text_option("--set", shows="NAME", help="The Pitzer terms to hold. Default: evaluated."),
    ] = None,
    robust: Annotated[
        bool, Option("--robust", help="Leave out points far from the curve, and list them.")
    ] = False,
    up_to: Annotated[
        float | None, o.number_option("Use the points up to this concentration.")
    ] = None,
    tolerance: Annotated[
        float, Option(metavar="X", help="Percent in D, for the interval of a.")
    ] = 1.0,
    temperature: o.OptionalTemperature = None,
    solvent: o.OptionalSolvent = None,
    permittivity: o.Permittivity = None,
    density: o.Density = None,
    save: Annotated[
        str | None, o.text_option(shows="NAME", help="Store the result as this set, with its data.")
    ] = None,
    source: o.Source = None,
    citation: o.Citation = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    decimal: o.Decimal = None,
    renames: o.Map = None,
    rows: o.Rows = None,
) -> Result:
    """Fit a model to measurements of salts or mixtures.

    Pitzer's model takes several files or series together, of any quantities and temperatures.
    """
    return db.fit(
        tuple(data),
        model,
        electrolyte=electrolyte,
        free=o.names(free),
        parameter_set=parameter_set,
        robust=robust,
        up_to=up_to,
        tolerance=tolerance,
        parameters=o.parameters(parameters),
        temperature=o.kelvin(temperature),
        solvent=solvent,
        permittivity=permittivity,
        density=density,
        save=save,
        source=source,
        citation=citation,
        **o.layout(sheet, encoding, decimal, renames, rows),
    )


@command("emf fraenkel2011:HCl", curve=True)
def emf(
    db: Database,
    data: Data,
    electrolyte: o.Electrolyte = None,
    e0: Annotated[float | None, o.number_option("A known standard potential, V.")] = None,
    size: Annotated[
        float | None, o.number_option("A Debye-Hückel size in place of the fit, angstrom.")
    ] = None,
    up_to: Annotated[
        float, Option(metavar="X", help="Take E0 from the points up to this molality.")
    ] = 0.01,
    parameters: o.Parameters = None,
    temperature: o.OptionalTemperature = None,
    solvent: o.OptionalSolvent = None,
    permittivity: o.Permittivity = None,
    density: o.Density = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    decimal: o.Decimal = None,
    renames: o.Map = None,
    rows: o.Rows = None,
) -> Result:
    """gamma and E0 from cell potentials.

    A file has the columns molality and emf. --param takes b_cation and b_anion.
    """
    return db.emf(
        data,
        electrolyte=electrolyte,
        e0=e0,
        size=size,
        up_to=up_to,
        solvent=solvent,
        parameters=o.parameters(parameters),
        temperature=o.kelvin(temperature),
        permittivity=permittivity,
        density=density,
        **o.layout(sheet, encoding, decimal, renames, rows),
    )

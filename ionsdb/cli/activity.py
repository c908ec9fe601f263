"""Commands for activity coefficients of salts and mixtures."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ionsdb import Database, Result, UsageError
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.cli import options as o
from ionsdb.cli.app import command
from ionsdb.formats.typed import paired_or_crossed


@command(
    "activity NaCl -m 0.1,1,6",
    "activity MgCl2 -m 0:5:51 -T 0C,25C,50C --plot mgcl2.png --axis sqrt",
    "activity HCl -m 0.01 --model sis --solvent dioxane:82 --explain",
    curve=True,
)
def activity(
    db: Database,
    salt: o.Salt,
    molality: o.Molality = None,
    molarity: o.Molarity = None,
    temperature: o.Temperature = "25C",
    model: o.Model = None,
    parameter_set: o.Set = None,
    solvent: o.Solvent = "water",
    permittivity: o.Permittivity = None,
    density: o.Density = None,
    parameters: o.Parameters = None,
) -> Result:
    """Activity and osmotic coefficients of one salt.

    Lists of amounts and temperatures go in pairs if they are equally long. Otherwise each
    temperature gives a curve.
    """
    molalities, molarities = o.amounts(molality, "-m"), o.amounts(molarity, "-c")
    kelvin = paired_or_crossed(molalities or molarities or (), o.kelvin(temperature))
    return db.activity(
        salt,
        molalities,
        kelvin,
        model,
        molarity=molarities,
        parameter_set=parameter_set,
        solvent=solvent,
        permittivity=permittivity,
        density=density,
        parameters=o.parameters(parameters),
    )


@command(
    "mixture 'Na+=0.5,Mg+2=0.1,Cl-=0.7'",
    "mixture --salinity 35 -T 10C --macinnes",
    "mixture --between NaCl,MgCl2 -I 3",
    "mixture --file samples.csv --output results.csv",
    curve=True,
)
def mixture(
    db: Database,
    composition: o.Composition = None,
    salinity: o.Salinity = None,
    file: Annotated[
        Path | None,
        o.text_option("--file", shows="FILE", help="A row a sample, a column a solute."),
    ] = None,
    between: Annotated[
        str | None, o.text_option(shows="A,B", help="The two salts of a mixing line; needs -I.")
    ] = None,
    ionic_strength: Annotated[
        float | None,
        o.text_option("-I", "--ionic-strength", shows="X", help="Of the mixing line, mol/kg."),
    ] = None,
    fraction: Annotated[
        str | None, o.text_option(shows="LIST", help="B's share of I along the line.")
    ] = None,
    temperature: o.OptionalTemperature = None,
    model: o.Model = None,
    parameter_set: o.Set = None,
    parameters: o.Parameters = None,
    macinnes: Annotated[
        bool, Option("--macinnes", help="Scale single ions by MacInnes's rule.")
    ] = False,
    unit: Annotated[
        str | None,
        o.text_option(
            "--unit", shows="UNIT", help="For a file's columns without one, such as mg/L."
        ),
    ] = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    decimal: o.Decimal = None,
    renames: o.Map = None,
    rows: o.Rows = None,
) -> Result | Iterable[Result]:
    """Activity coefficients in a mixture, seawater or samples."""
    inputs = [given for given in (composition or salinity, file, between) if given]
    if len(inputs) > 1:
        raise UsageError("Give only one of a composition or --salinity, --file and --between.")
    has_line_options = fraction or ionic_strength is not None
    if (unit and not file) or (has_line_options and not between):
        raise UsageError("--unit goes with --file, and -I and --fraction go with --between.")
    if file:
        layout = o.layout(sheet, encoding, decimal, renames, rows)
        return db.mixture_file(
            file,
            o.kelvin(temperature),
            model,
            unit=unit,
            parameter_set=parameter_set,
            macinnes=macinnes,
            parameters=o.parameters(parameters),
            **layout,
        )
    kelvin = o.kelvin(temperature or "25C")
    if between:
        salts = o.names(between)
        if len(salts) != 2 or ionic_strength is None:
            raise UsageError("--between takes two salts, and needs -I.")
        return db.mixing_line(
            salts[0],
            salts[1],
            ionic_strength,
            o.numbers(fraction, "--fraction"),
            temperature=kelvin,
            model=model,
            parameter_set=parameter_set,
            macinnes=macinnes,
            parameters=o.parameters(parameters),
        )
    return db.mixture(
        o.composition(composition),
        kelvin,
        model,
        salinity=o.numbers(salinity, "--salinity"),
        parameter_set=parameter_set,
        macinnes=macinnes,
        parameters=o.parameters(parameters),
    )


@command(
    "compare NaCl --model pitzer,davies --tolerance 2",
    "compare NaCl CaCl2 LaCl3 -m 0:2:41 --plot salts.png",
    "compare crc2016:NaCl --set evaluated,pitzer1973",
    "compare HCl --model sis --solvent water,dioxane:82 --plot hcl.png",
    curve=True,
)
def compare(
    db: Database,
    salts: Annotated[
        list[str] | None,
        Argument(metavar="SALT...", help="Salts; or files and series of any measurements."),
    ] = None,
    molality: o.Molality = None,
    models: Annotated[
        list[str] | None,
        o.text_option(
            "--model", shows="LIST", help="Default: all for one salt, the best for several."
        ),
    ] = None,
    parameter_sets: Annotated[
        list[str] | None, o.text_option("--set", shows="LIST", help="Parameter sets to compare.")
    ] = None,
    parameters: o.Parameters = None,
    quantity: Annotated[
        str, Option(metavar="NAME", help="gamma, osmotic_coefficient or water_activity.")
    ] = "gamma",
    against: Annotated[
        str | None,
        o.text_option(shows="MODEL", help="A model as the reference, in place of measurements."),
    ] = None,
    data: o.DataOption = None,
    tolerance: Annotated[float, Option(metavar="X", help="In percent.")] = 1.0,
    temperature: o.OptionalTemperature = None,
    solvent: o.Solvent = "water",
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    decimal: o.Decimal = None,
    renames: o.Map = None,
    rows: o.Rows = None,
) -> Result:
    """Compare models, sets or salts with measurements.

    -T and --solvent may be lists, to overlay temperatures or solvents.
    """
    return db.compare(
        o.names(*salts or ()) or (),
        o.amounts(molality, "-m"),
        models=o.names(*models or ()),
        parameter_sets=o.names(*parameter_sets or ()),
        parameters=o.parameters(parameters),
        quantity=quantity,
        against=against,
        data=data,
        tolerance=tolerance,
        temperature=T_REFERENCE if temperature is None else o.kelvin(temperature),
        solvent=o.solvents(solvent),
        **o.layout(sheet, encoding, decimal, renames, rows),
    )


@command("real-activity HCl -m 0.01,0.1,1", curve=True)
def real_activity(
    db: Database,
    solute: Annotated[str, Argument(help="A singly charged ion, or a 1:1 salt.")],
    molality: Annotated[
        str,
        o.text_option(
            "-m", "--molality", shows="LIST", help=f"mol/kg, or with a unit: {o.LIST_HELP}."
        ),
    ],
    surface_change: Annotated[
        str | None, o.text_option(shows="LIST", help="The measured change of surface potential, V.")
    ] = None,
    literal: Annotated[
        bool, Option("--literal", help="Read the signs of eq 3 as printed.")
    ] = False,
    parameters: o.Parameters = None,
) -> Result:
    """Real single-ion coefficients, by Fedorova et al.

    --param takes electronegativity, charge_coefficient and transfer_entropy.
    """
    return db.real_activity(
        solute,
        o.amounts(molality, "-m"),
        surface_change=o.numbers(surface_change, "--surface-change"),
        literal=literal,
        parameters=o.parameters(parameters),
    )

"""Commands for hydration, sizes, diffusion and reactions."""

from typing import Annotated, Any

from typer import Argument, Option

from ionsdb import Database, Result
from ionsdb.cli import options as o
from ionsdb.cli.app import command


@command(
    "hydration Na+",
    "hydration Cl- --model born --solvent methanol --from-solvent water",
    "hydration Na+ --conventional 684 --state 1atm",
    curve=True,
)
def hydration(
    db: Database,
    ion: Annotated[str | None, Argument(help="Leave it out for all ions, with residuals.")] = None,
    model: Annotated[
        str | None,
        o.text_option(
            "--model", shows="NAME", help="marcus (default), born, enthalpy or experimental."
        ),
    ] = None,
    radius: Annotated[float | None, o.number_option("Your own radius, angstrom.")] = None,
    solvent: o.OptionalSolvent = None,
    permittivity: o.Permittivity = None,
    from_solvent: Annotated[
        str | None, o.text_option(shows="NAME", help="Give the transfer from this solvent.")
    ] = None,
    enthalpy: Annotated[float | None, o.number_option("Of hydration, kJ/mol.")] = None,
    entropy: Annotated[float | None, o.number_option("Absolute, in water, J/(mol K).")] = None,
    entropy_gas: Annotated[float | None, o.number_option("Of the gaseous ion, J/(mol K).")] = None,
    conventional: Annotated[
        float | None, o.number_option("A conventional value to convert, kJ/mol.")
    ] = None,
    absolute: Annotated[
        float | None, o.number_option("An absolute value to convert, kJ/mol.")
    ] = None,
    from_state: Annotated[
        str, Option(metavar="NAME", help="The standard state of --absolute.")
    ] = "1atm",
    state: Annotated[
        str, Option(metavar="NAME", help="Of the result: fixed, 1atm or 1bar.")
    ] = "fixed",
    proton: Annotated[
        float | None, o.number_option("Your own reference for H+ at 1 atm, kJ/mol.")
    ] = None,
) -> Result:
    """Gibbs energy of hydration, by Marcus or Born."""
    return db.hydration(
        ion,
        model,
        radius=radius,
        solvent=solvent,
        permittivity=permittivity,
        from_solvent=from_solvent,
        enthalpy=enthalpy,
        entropy=entropy,
        entropy_gas=entropy_gas,
        conventional=conventional,
        absolute=absolute,
        from_state=from_state,
        state=state,
        proton=proton,
    )


@command("approach LiCl")
def approach(
    db: Database,
    salt: o.Salt,
    data: o.DataOption = None,
    parameters: o.Parameters = None,
    sheet: o.Sheet = None,
    encoding: o.Encoding = None,
    decimal: o.Decimal = None,
    renames: o.Map = None,
    rows: o.Rows = None,
) -> Result:
    """The distance of closest approach, by every method.

    --param takes size_cation, radius_cation, conductivity_cation and the same for the anion.
    """
    layout = o.layout(sheet, encoding, decimal, renames, rows)
    return db.approach(salt, data=data, parameters=o.parameters(parameters), **layout)


@command("diffusion LiCl -c 0,0.01,0.1", "diffusion LiCl -c 0.01 --param a=4.2", curve=True)
def diffusion(
    db: Database,
    salt: o.Salt,
    molarity: Annotated[
        str,
        o.text_option(
            "-c", "--molarity", shows="LIST", help=f"mol/L, or with a unit: {o.LIST_HELP}."
        ),
    ],
    parameter_set: o.Set = None,
    parameters: o.Parameters = None,
) -> Result:
    """Mutual diffusion at 25 C, by Onsager and Fuoss.

    --param takes a, conductivity_cation and conductivity_anion.
    """
    amounts = o.amounts(molarity, "-c")
    return db.diffusion(
        salt, amounts, parameter_set=parameter_set, parameters=o.parameters(parameters)
    )


Temperatures = Annotated[
    str | None,
    o.text_option(
        "-T",
        "--temperature",
        shows="LIST",
        help="With its unit: 100C, or 0C:350C:15. Default: 25C.",
    ),
]
Pressures = Annotated[
    str | None,
    o.text_option(
        "--pressure",
        shows="LIST",
        help="With its unit: 500bar or 50MPa. Several give a curve each. Default: 1 bar; "
        "with water above 100 C, saturation.",
    ),
]


def _states(temperature: str | None, pressure: str | None) -> tuple[Any, Any]:
    """Return the temperatures and pressures. Two lists make a grid of every combination."""
    kelvin, bar = o.kelvin(temperature), o.bar(pressure)
    if isinstance(kelvin, list) and isinstance(bar, list):
        return kelvin, [[each] for each in bar]
    return kelvin, bar


@command(
    "standard Na+ -T 250C --pressure 1000bar",
    "standard calcite 'acetic acid' 'O2(g)'",
    "standard Na+ Cl- -T 0C:350C:36 --plot ions.png",
    curve=True,
)
def standard(
    db: Database,
    species: Annotated[list[str], Argument(help="Solutes, minerals, gases or elements.")],
    temperature: Temperatures = None,
    pressure: Pressures = None,
) -> Result:
    """Standard properties, to 350 C and 1,000 bar.

    Gibbs energy, enthalpy, entropy, heat capacity and volume.
    """
    return db.standard(species, *_states(temperature, pressure))


@command(
    "reaction 'HCO3- = H+ + CO3-2'",
    "reaction 'calcite = Ca+2 + CO3-2' -T 0C:300C:7",
    "reaction 'AgCl(s) + e- = Ag(s) + Cl-' -T 60C",
    curve=True,
)
def reaction(
    db: Database,
    reaction: o.Reaction,
    temperature: Temperatures = None,
    pressure: Pressures = None,
    parameter_set: Annotated[
        str | None,
        o.text_option(
            "--set",
            shows="NAME",
            help="formation (25 C) or obigt. Default: obigt with -T or --pressure, else the "
            "first that has the reaction.",
        ),
    ] = None,
    parameters: o.Parameters = None,
) -> Result:
    """Enthalpy, Gibbs energy, log K and potential.

    With e- it gives the standard potential, and for a whole redox reaction that of the cell.
    --param takes your own formation values at 25 C, as in gibbs[CO3-2]=-527.9.
    """
    return db.reaction(
        reaction,
        *_states(temperature, pressure),
        parameter_set=parameter_set,
        parameters=o.parameters(parameters),
    )

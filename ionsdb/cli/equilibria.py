"""Commands for speciation, solubility, titration, buffers and oxygen."""

from typing import Annotated

from typer import Argument, Option

from ionsdb import Database, Result
from ionsdb.cli import options as o
from ionsdb.cli.app import command
from ionsdb.formats.typed import is_water

Totals = Annotated[
    str,
    Argument(
        metavar="COMPOSITION",
        help="Totals, such as 'CH3COOH=0.1,NaCl=9g/L'. A bare number is mol/kg.",
    ),
]
Ph = Annotated[
    str | None,
    o.text_option("--ph", "--pH", shows="LIST", help="A fixed pH. Default: by charge balance."),
]
Solids = Annotated[
    list[str] | None,
    o.text_option("--solid", shows="LIST", help="Solids that may precipitate, or 'all'."),
]
Gases = Annotated[
    list[str] | None,
    o.text_option(
        "--gas", shows="NAME=ATM", help="A gas at a fixed partial pressure: 'CO2(g)=4e-4'."
    ),
]
Brine = Annotated[
    str | None,
    o.text_option(
        "--in", shows="COMPOSITION", help="The solution, such as 'Na+=3,Cl-=3' or 'NaCl=0:5:11'."
    ),
]


@command(
    "speciate CH3COOH=0.1",
    "speciate H3PO4=0.01 --ph 0:14:141 --plot phosphate.png",
    "speciate --salinity 35 -T 10C",
    "speciate CuCl2=0.001 --ph 8 --solid Tenorite",
    curve=True,
    most_rows=200,
)
def speciate(
    db: Database,
    composition: Annotated[
        str | None,
        Argument(
            metavar="[COMPOSITION]",
            help="Totals in mol/kg, such as 'Tris=0.05,HCl=0.025'. Default: pure water.",
        ),
    ] = None,
    ph: Ph = None,
    alkalinity: Annotated[
        str | None,
        o.text_option(shows="LIST", help="eq/kg, or with a unit: '120 mg/L as CaCO3'."),
    ] = None,
    salinity: o.Salinity = None,
    solids: Solids = None,
    gases: Gases = None,
    temperature: o.Temperature = "25C",
    model: o.Model = None,
    parameter_set: o.Set = None,
    parameters: o.Parameters = None,
) -> Result:
    """Species, pH and saturation indices of a solution."""
    return db.speciate(
        None if is_water(composition) else o.composition(composition),
        o.numbers(ph, "--ph"),
        alkalinity=o.alkalinities(alkalinity),
        salinity=o.numbers(salinity, "--salinity"),
        solids=o.names(*solids or ()),
        gases=o.parameters(gases, "--gas"),
        temperature=o.kelvin(temperature),
        model=model,
        parameter_set=parameter_set,
        parameters=o.parameters(parameters),
    )


@command(
    "solubility KNO3 -T 0C:100C:11",
    "solubility Gypsum --in Na+=3,Cl-=3",
    "solubility Calcite --gas 'CO2(g)=4e-4'",
    curve=True,
)
def solubility(
    db: Database,
    mineral: Annotated[str, Argument(help="A mineral, or a compound by formula or name.")],
    brine: Brine = None,
    ph: Ph = None,
    solids: Solids = None,
    gases: Gases = None,
    temperature: o.Temperature = "25C",
    model: o.Model = None,
    parameter_set: o.Set = None,
    parameters: o.Parameters = None,
) -> Result:
    """Solubility of a salt or mineral in water or brine."""
    return db.solubility(
        mineral,
        o.composition(brine),
        ph=o.numbers(ph, "--ph"),
        solids=o.names(*solids or ()),
        gases=o.parameters(gases, "--gas"),
        temperature=o.kelvin(temperature),
        model=model,
        parameter_set=parameter_set,
        parameters=o.parameters(parameters),
    )


@command("titrate H3PO4=0.1 --with NaOH=0.1 --volume 25 --plot curve.png", curve=True)
def titrate(
    db: Database,
    composition: Totals,
    titrant: Annotated[
        str, o.text_option("--with", shows="COMPOSITION", help="The titrant, such as NaOH=0.1M.")
    ],
    volume: Annotated[float, o.number_option("Of the solution that is titrated, mL.")],
    added: Annotated[
        str | None,
        o.text_option(
            shows="LIST", help="mL of titrant. Default: past the last equivalence point."
        ),
    ] = None,
    solids: Solids = None,
    temperature: o.Temperature = "25C",
    model: o.Model = None,
    parameter_set: o.Set = None,
) -> Result:
    """A titration curve with its equivalence points."""
    return db.titrate(
        o.composition(composition) or [],
        o.composition(titrant) or [],
        volume,
        o.numbers(added, "--added"),
        solids=o.names(*solids or ()),
        temperature=o.kelvin(temperature),
        model=model,
        parameter_set=parameter_set,
    )


@command(
    "buffer Tris --ph 8 -c 50mM -T 4C",
    "buffer phosphate --ph 7.4 -c 10mM -I 0.16 -T 37C --volume 500",
)
def buffer(
    db: Database,
    acid: Annotated[
        str,
        Argument(
            metavar="ACID",
            help="A reagent (Tris, KH2PO4) or an anion (citrate).",
            callback=o.no_mixture,
        ),
    ],
    ph: Annotated[str, o.text_option("--ph", "--pH", shows="PH", help="The pH wanted, at -T.")],
    concentration: Annotated[
        str,
        o.text_option(
            "-c", "-m", "--concentration", shows="AMOUNT", help="Such as 50mM, or 0.05 for mol/kg."
        ),
    ],
    temperature: o.Temperature = "25C",
    ionic_strength: Annotated[
        str | None,
        o.text_option(
            "-I", "--ionic-strength", shows="AMOUNT", help="Add salt up to this: 0.15 or 150mM."
        ),
    ] = None,
    salt: Annotated[
        str | None, o.text_option("--salt", shows="SALT", help="For -I. Default: NaCl or KCl.")
    ] = None,
    volume: Annotated[
        float, o.number_option("mL to make; g of water if the amount is per kg.")
    ] = 1000.0,
    model: o.Model = None,
    parameter_set: o.Set = None,
) -> Result:
    """The recipe of a buffer, its capacity and dpH/dT."""
    return db.buffer(
        acid,
        o.number(ph, "--ph"),
        concentration,
        o.kelvin(temperature),
        ionic_strength,
        salt=salt,
        volume=volume,
        model=model,
        parameter_set=parameter_set,
    )


@command(
    "oxygen -T 10C --salinity 35",
    "oxygen --in NaCl=1,KCl=0.5 --scale molar --unit mg/L",
    curve=True,
)
def oxygen(
    db: Database,
    temperature: o.Temperature = "25C",
    salinity: o.Salinity = None,
    brine: Brine = None,
    scale: o.Scale = "molal",
    pressure: Annotated[
        str, Option(metavar="LIST", help="Total pressure of the moist air, atm.")
    ] = "1",
    unit: Annotated[
        str, Option("--unit", metavar="UNIT", help="umol/kg, mg/kg, umol/L, mmol/L, mg/L or mL/L.")
    ] = "umol/kg",
) -> Result:
    """Solubility of oxygen from air."""
    return db.oxygen(
        o.kelvin(temperature),
        o.numbers(salinity, "--salinity"),
        composition=o.composition(brine),
        scale=scale,
        pressure=o.numbers(pressure, "--pressure"),
        unit=unit,
    )

"""Options that several commands take, and the parsers of their values."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from ionsdb.errors import InputError, UsageError
from ionsdb.formats.typed import amounts as amounts
from ionsdb.formats.typed import bar as bar
from ionsdb.formats.typed import composition as composition
from ionsdb.formats.typed import kelvin as kelvin
from ionsdb.formats.typed import names as names
from ionsdb.formats.typed import number as number
from ionsdb.formats.typed import numbers as numbers
from ionsdb.formats.typed import pairs as pairs
from ionsdb.formats.typed import parameters as parameters
from ionsdb.models.activity.registry import MODELS

LIST_HELP = "a list, or start:stop:count"
UNITS_HELP = "or with a unit such as 150mM, 9g/L or 10wt%"


def text_option(*names: str, shows: str, help: str) -> Any:
    return Option(*names, metavar=shows, help=help, show_default=False)


def number_option(help: str) -> Any:
    return text_option(shows="X", help=help)


Reaction = Annotated[str, Argument(metavar="REACTION", help="Such as 'HCO3- = H+ + CO3-2'.")]
Composition = Annotated[
    str | None,
    Argument(
        metavar="COMPOSITION", help="Such as 'Na+=0.5,Cl-=0.5' (mol/kg) or 'NaCl=9g/L,KCl=4mM'."
    ),
]
OptionalTemperature = Annotated[
    str | None,
    text_option(
        "-T",
        "--temperature",
        shows="T",
        help="With its unit: 298.15K or 25C. Default: that of the data, or 25C.",
    ),
]
OptionalSolvent = Annotated[
    str | None,
    text_option(
        "--solvent",
        shows="NAME",
        help="Such as methanol or dioxane:82. Default: that of the data, or water.",
    ),
]
Electrolyte = Annotated[
    str | None,
    text_option(
        "--electrolyte", shows="SALT", help="The salt, where the data name none or several."
    ),
]
DataOption = Annotated[
    str | None,
    text_option("--data", shows="FILE", help="Your own measurements, or a stored series."),
]
Salt = Annotated[str, Argument(metavar="SALT", help="A formula, a name, or two ions: 'Na+ Cl-'.")]
Molality = Annotated[
    str | None,
    text_option("-m", "--molality", shows="LIST", help=f"mol/kg, {UNITS_HELP}: {LIST_HELP}."),
]
Molarity = Annotated[
    str | None,
    text_option("-c", "--molarity", shows="LIST", help=f"mol/L, or with a unit: {LIST_HELP}."),
]
Temperature = Annotated[
    str, Option("-T", "--temperature", metavar="T", help="With its unit: 298.15K or 25C.")
]
Model = Annotated[
    str | None,
    text_option(
        "--model",
        shows="NAME",
        help=f"{', '.join(MODELS)}. Default: the best that has parameters.",
    ),
]
Set = Annotated[
    str | None,
    text_option("--set", shows="NAME", help="A parameter set, or an overlay: mine+usgs-pitzer."),
]
Solvent = Annotated[
    str, Option(metavar="NAME", help="Such as methanol, or dioxane:82 for 82 % by mass in water.")
]
Permittivity = Annotated[
    float | None, text_option(shows="X", help="Relative permittivity of your own solvent.")
]
Density = Annotated[
    float | None, text_option(shows="X", help="Density of your own solvent, g/cm3.")
]
Parameters = Annotated[
    list[str] | None,
    text_option("--param", shows="NAME=X", help="Your own parameters, separated by commas."),
]
Source = Annotated[
    str | None, text_option(shows="KEY", help="The key of a source, such as smith2024.")
]
Citation = Annotated[str | None, text_option(shows="TEXT", help="The citation of a new source.")]
Scale = Annotated[str, Option(metavar="NAME", help="Of the concentrations: molal or molar.")]
Salinity = Annotated[str | None, text_option(shows="LIST", help="Practical salinity of seawater.")]
Sheet = Annotated[str | None, text_option(shows="NAME", help="The sheet of a workbook.")]
Encoding = Annotated[
    str | None, text_option(shows="NAME", help="The file's code page, such as cp1250.")
]
Decimal = Annotated[str | None, text_option(shows="MARK", help="The decimal mark: point or comma.")]
Map = Annotated[
    list[str] | None,
    text_option("--map", shows="OLD=NEW", help="Rename a column; NEW may be 'ignore'. Repeatable."),
]
Rows = Annotated[
    str | None,
    text_option(shows="FIRST:LAST", help="Read only these rows. --map may name columns by letter."),
]


def no_mixture(text: str) -> str:
    """Refuse the name of a mixture, such as PBS, before a missing option is complained of."""
    from ionsdb.chem.reagents import refuse_mixture

    try:
        refuse_mixture(text)
    except InputError as error:
        raise BadParameter(str(error)) from None
    return text


def solvents(text: str) -> list[str]:
    """Split a list of solvents. A comma between digits, as in 1,4-dioxane, is part of a name."""
    return [part.strip() for part in re.split(r",(?![0-9])", text)]


def layout(
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
    renames: Sequence[str] | None,
    rows: str | None,
) -> dict[str, Any]:
    """Return the keyword arguments that say how a file is laid out."""
    return {
        "sheet": sheet,
        "encoding": encoding,
        "decimal": decimal,
        "columns": dict(pair for text in renames or () for pair in pairs(text, "--map")),
        "rows": _row_span(rows) if rows else None,
    }


def _row_span(text: str) -> tuple[int, int]:
    span = re.fullmatch("([0-9]{1,9})[:-]([0-9]{1,9})", text)
    if not span:
        raise UsageError("--rows takes FIRST:LAST, such as 33:37.")
    return int(span[1]), int(span[2])


def alkalinities(text: str | None) -> list[Any] | None:
    """Parse amounts that may say what they are reported as: '100 mg/L as CaCO3'."""
    from ionsdb.formats.sheets.analyte_units import without_formula

    if text is None:
        return None
    parts = [without_formula(part) for part in text.split(",")]
    return [
        f"{amount} as {formula}" if formula else amount
        for bare, formula in parts
        for amount in amounts(bare.strip(), "--alkalinity")
    ]

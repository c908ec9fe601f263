"""The forms that calculate. Each is a command of the same name, with its usual options."""

import shlex
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ionsdb.errors import UsageError
from ionsdb.formats import typed
from ionsdb.models.activity.registry import MODELS
from ionsdb.web.calls import MethodCall
from ionsdb.web.forms import Field, Form, of_option

_MOST_GRID_POINTS = 2000
_MOST_SOLUTES = 12
_LIST = "A list, or start:stop:count."
_ADDED_TO_SEA = "35 for seawater. Empty the composition, or it is added to the seawater."
_amounts = of_option(typed.amounts)
_numbers = of_option(typed.numbers)
_number = of_option(typed.number)


@dataclass(frozen=True)
class Calculator:
    """A form for one command.

    `examples` fill the fields, by title. The first is shown when nothing is given.
    """

    command: str
    title: str
    purpose: str
    fields: tuple[Field, ...]
    examples: dict[str, dict[str, str]]

    def call(self, form: Form) -> MethodCall:
        """Return the call of the Database method that a filled form stands for."""
        named = {
            f.keyword or f.name: form.values[f.name]
            for f in self._given(form)
            if f.name in form.values
        }
        if self.command == "activity" and "temperature" in named:
            named["temperature"] = _temperature_grid(named["molality"], named["temperature"])
        first = self.fields[0].name
        return MethodCall(self.command, *([named.pop(first)] if first in named else []), **named)

    def shell(self, form: Form, database: Path | None) -> str:
        """Return the command line that a filled form stands for."""
        words = ["ionsdb", self.command]
        for field in self._given(form):
            words += filter(None, (field.flag, form.texts[field.name]))
        return shlex.join([*words, "--db", str(database)] if database else words)

    def _given(self, form: Form) -> list[Field]:
        return [field for field in self.fields if field.name in form.changed]


def _temperature_grid(molalities: list[Any], kelvin: Any) -> Any:
    grid = typed.paired_or_crossed(molalities, kelvin)
    if grid is not kelvin and len(molalities) * len(kelvin) > _MOST_GRID_POINTS:
        raise UsageError(
            f"A page takes up to {_MOST_GRID_POINTS:,} points over all temperatures.",
            about="temperature",
        )
    return grid


def one_temperature(text: str) -> float:
    if isinstance(kelvin := typed.kelvin(text), list):
        raise UsageError("Give one temperature.")
    return float(kelvin)


def _composition(text: str) -> dict[str, Any]:
    pairs = typed.composition(text) or []
    if len(pairs) > _MOST_SOLUTES:
        raise UsageError(
            f"A page takes up to {_MOST_SOLUTES} solutes. The command line takes more."
        )
    if len(dict(pairs)) < len(pairs):
        raise UsageError("A solute is given twice.")
    return {name: amounts if len(amounts) > 1 else amounts[0] for name, amounts in pairs}


def _solutes_or_water(text: str) -> dict[str, Any] | None:
    return None if typed.is_water(text) else _composition(text)


TEMPERATURE = Field(
    "T",
    "Temperature",
    "-T",
    one_temperature,
    "With its unit: 25C or 298.15K.",
    keyword="temperature",
    default="25C",
    about=("temperature", "temperature in kelvin"),
)
MODEL = Field("model", "Model", "--model", choices=tuple(MODELS), about=("model",))
_TEMPERATURES = replace(TEMPERATURE, parse=typed.kelvin, hint="25C or 298.15K, or a list.")
_SET = Field(
    "set",
    "Parameter set",
    "--set",
    keyword="parameter_set",
    hint="Empty for the best.",
    about=("parameter set",),
)
_SALINITY = Field(
    "salinity", "Salinity", "--salinity", _numbers, "For seawater: 35.", about=("salinity",)
)
_PH = Field("ph", "pH", "--ph", _numbers, f"Empty to find it. {_LIST}", about=("pH",))
_SOLIDS = Field(
    "solids", "Solids", "--solid", typed.names, "Those that may precipitate: Calcite, or all."
)
_COMPOSITION = Field(
    "composition",
    "Composition",
    parse=_composition,
    hint="Ions or salts, in mol/kg or with a unit: NaCl=9g/L,KCl=4mM.",
    about=("composition", "amount", "molality"),
)
_STRENGTH = Field("I", "Ionic strength", "-I", keyword="ionic_strength", about=("ionic strength",))

_ACTIVITY = Calculator(
    "activity",
    "Activity",
    "Activity and osmotic coefficients of one salt.",
    (
        Field("salt", "Salt", hint="A formula, a name or two ions.", is_required=True),
        Field(
            "m",
            "Concentration",
            "-m",
            _amounts,
            f"mol/kg, or with a unit: 150mM. {_LIST}",
            keyword="molality",
            is_required=True,
            about=("molality", "amount"),
        ),
        _TEMPERATURES,
        MODEL,
        _SET,
        Field(
            "solvent",
            "Solvent",
            "--solvent",
            hint="Or methanol, dioxane:82.",
            default="water",
            about=("solvent",),
        ),
    ),
    {
        "Sodium chloride": {"salt": "NaCl", "m": "0:6:121"},
        "Three temperatures": {"salt": "MgCl2", "m": "0:4:41", "T": "0C,25C,80C"},
        "Physiological saline": {"salt": "NaCl", "m": "9g/L", "T": "37C"},
    },
)
_MIXTURE = Calculator(
    "mixture",
    "Mixture",
    "Activity coefficients of the ions in a mixture or in seawater.",
    (_COMPOSITION, replace(_SALINITY, hint=_ADDED_TO_SEA), _TEMPERATURES, MODEL, _SET),
    {
        "A brine": {"composition": "Na+=2,Mg+2=0.5,Cl-=2.6,SO4-2=0.2"},
        "Seawater": {"salinity": "35", "T": "10C"},
        "Acid with added salt": {"composition": "HCl=0.01,NaCl=0:3:31"},
    },
)
_PKA = Calculator(
    "pka",
    "pKa",
    "Dissociation constants in water, a salt medium or seawater.",
    (
        Field("acid", "Acid", hint="A name or a formula.", is_required=True),
        Field("medium", "Medium", "--medium", hint="A salt, such as NaCl.", about=("medium",)),
        replace(_STRENGTH, parse=_amounts, hint=f"mol/kg, or with a unit. {_LIST}"),
        _SALINITY,
        _TEMPERATURES,
        replace(MODEL, choices=("fitted", "sit", "pitzer", "davies")),
    ),
    {
        "Phosphoric acid": {"acid": "H3PO4"},
        "Acetic acid in NaCl": {"acid": "acetic acid", "medium": "NaCl", "I": "0:3:31"},
        "Carbonic acid in seawater": {"acid": "H2CO3", "salinity": "35", "T": "10C"},
        "Tris from 5 to 45 °C": {"acid": "Tris", "T": "5C:45C:9"},
    },
)
_BUFFER = Calculator(
    "buffer",
    "Buffer",
    "What to weigh for a buffer, with its capacity and its change with temperature.",
    (
        Field(
            "acid",
            "Buffer",
            hint="A reagent (Tris) or an anion (citrate).",
            is_required=True,
            about=("acid",),
        ),
        replace(_PH, parse=_number, hint="At the temperature below.", is_required=True),
        Field(
            "c",
            "Concentration",
            "-c",
            hint="Such as 50mM, or 0.05 for mol/kg.",
            keyword="concentration",
            is_required=True,
            about=("concentration", "amount"),
        ),
        TEMPERATURE,
        replace(_STRENGTH, hint="Add salt up to this: 0.15 or 150mM."),
        Field("salt", "Added salt", "--salt", hint="Empty for NaCl or KCl.", about=("added salt",)),
        Field(
            "volume",
            "Volume",
            "--volume",
            _number,
            "A number of mL.",
            default="1000",
            about=("volume",),
        ),
    ),
    {
        "Tris at 25 °C": {"acid": "Tris", "ph": "8", "c": "50mM"},
        "Phosphate at 37 °C": {
            "acid": "phosphate",
            "ph": "7.4",
            "c": "10mM",
            "T": "37C",
            "I": "0.16",
        },
        "Tris in the cold room": {"acid": "Tris", "ph": "8", "c": "50mM", "T": "4C"},
    },
)
_SPECIATION = Calculator(
    "speciate",
    "Speciation",
    "The species, pH and saturation indices of a solution.",
    (
        replace(_COMPOSITION, parse=_solutes_or_water),
        _PH,
        replace(_SALINITY, hint=_ADDED_TO_SEA),
        _SOLIDS,
        Field(
            "gases",
            "Gases",
            "--gas",
            lambda text: typed.parameters([text], "--gas"),
            "Partial pressures in atm: CO2(g)=4e-4.",
            about=("partial pressure",),
        ),
        TEMPERATURE,
        MODEL,
    ),
    {
        "Phosphate against pH": {"composition": "H3PO4=0.01", "ph": "1:13:61"},
        "Copper in carbonate": {"composition": "CuCl2=1e-5,NaHCO3=2mM"},
        "Rain": {"gases": "CO2(g)=4e-4"},
    },
)
_TITRATION = Calculator(
    "titrate",
    "Titration",
    "A titration curve with its equivalence points.",
    (
        replace(_COMPOSITION, label="Sample", is_required=True),
        Field(
            "titrant",
            "Titrant",
            "--with",
            _composition,
            "Such as NaOH=0.1M.",
            is_required=True,
            about=("titrant",),
        ),
        Field(
            "volume",
            "Sample volume",
            "--volume",
            _number,
            "mL.",
            is_required=True,
            about=("volume",),
        ),
        Field(
            "added", "Titrant added", "--added", _numbers, f"mL. {_LIST}", about=("added volume",)
        ),
        _SOLIDS,
        TEMPERATURE,
        MODEL,
    ),
    {
        "Phosphoric acid": {"composition": "H3PO4=0.1", "titrant": "NaOH=0.1", "volume": "25"},
        "Soda with acid": {"composition": "Na2CO3=0.05M", "titrant": "HCl=0.1M", "volume": "20"},
    },
)
CALCULATORS = {
    calculator.command: calculator
    for calculator in (_ACTIVITY, _MIXTURE, _PKA, _BUFFER, _SPECIATION, _TITRATION)
}

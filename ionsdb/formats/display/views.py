"""Which columns and summary entries each command is about. `--wide`, JSON and CSV have them all."""

import re
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class View:
    """What a command shows by default, as patterns of names.

    Names are separated by spaces, and `*` matches any text. A name brings its uncertainty.
    `^` is the first column, whatever its name.

    The `extra` columns are shown as far as they fit. A long curve shows a sample of its rows. A
    `listing` shows all its rows, or the first `most_rows`.
    """

    columns: str = "*"
    summary: str = "*"
    extra: str = ""
    precise: str = ""  # numbers that need a fifth digit, such as a freezing point in kelvin
    if_varied: str = ""  # columns that are said once, as facts, when all rows are alike
    notes: str = ""  # columns of prose, which follow the table
    group: str | None = None  # the column whose values make separate curves
    summary_first: bool = False
    listing: bool = False
    most_rows: int | None = None


_CHOICE = "model parameter_set"  # columns only where they differ between rows
_MIXTURE = f"ionic_strength osmotic_coefficient water_activity in_range {_CHOICE}"
_VALUES = "species property value unit value_min value_max"
_CONDITIONS = "variant coordination spin medium solvent temperature"
_PHYSICAL = "density viscosity conductivity freezing_point boiling_point"
_BY_SOLUTE = "molality[*] molarity[*] transport_number[*]"

VIEWS = {
    "activity": View(
        f"molarity molality temperature gamma osmotic_coefficient in_range {_CHOICE}",
        summary="electrolyte temperature",
        extra="basis pH water_activity",
        group="temperature",
    ),
    "mixture": View(f"salinity temperature {_MIXTURE} gamma[*+*] gamma[*-*]", extra="gamma[*]"),
    "mixture_file": View(listing=True),
    "analyze": View(
        "^ charge_balance tds conductivity_25 log_pco2 si[Calcite] si[Gypsum]",
        summary="samples bad_rows",
        extra="ionic_strength hardness si[*] conductivity_deviation",
        notes="quality error",
        listing=True,
        most_rows=100,
    ),
    "mixing_line": View("fraction osmotic_coefficient in_range mixing_gibbs", extra="gamma[*]"),
    "solution": View(
        f"temperature salinity molality {_PHYSICAL} molarity mass_percent * !*[*] {_BY_SOLUTE}"
        " !mole_fraction !mass_concentration !in_range in_range",
        summary="temperature salinity",
        precise="density freezing_point boiling_point",
    ),
    "standard": View(
        "species temperature pressure gibbs enthalpy entropy in_range",
        extra="heat_capacity volume",
        if_varied="species temperature pressure in_range",
        precise="gibbs enthalpy",
        group="species",
    ),
    "reaction": View(
        "species number formation_* standard_entropy"
        " temperature pressure log_k potential cell_potential gibbs enthalpy in_range",
        extra="temperature_coefficient entropy heat_capacity volume",
        if_varied="temperature pressure in_range",
        precise="gibbs enthalpy log_k formation_* cell_potential",
        summary_first=True,
    ),
    "compare": View(group="curve"),
    "compare_with_series": View(
        "* !molality[*] !molarity[*] !phase",
        extra="molality[*] molarity[*] phase",
        if_varied="series quantity unit phase temperature",
        group="curve",
        summary_first=True,
    ),
    "real_activity": View(summary="salt"),
    "hydration": View(
        "species gibbs transfer_gibbs experimental in_range",
        extra="radius shell_width hydration_number",
        listing=True,
    ),
    "diffusion": View(
        "molarity diffusion_coefficient in_range", extra="nernst_hartley thermodynamic_factor"
    ),
    "approach": View("method origin a a_min a_max"),
    "emf": View(summary_first=True),
    "fit": View(
        "* !residual !ionic_strength !normalized_deviation",
        summary="* !covariance !correlation !free",
        if_varied="series quantity unit phase temperature",
        group="quantity",
        summary_first=True,
    ),
    "speciate": View(summary="* !charge_imbalance", group="species", summary_first=True),
    "solubility": View("* !ionic_strength !water_activity", extra="ionic_strength"),
    "titrate": View("volume pH p* ionic_strength in_range", summary_first=True),
    "buffer": View(),
    "oxygen": View(),
    "pka": View("* !step", group="reaction"),
    **dict.fromkeys(("logk_correct", "logk_temperature"), View()),
    **dict.fromkeys(("logk_fit", "electrode"), View(summary_first=True)),
    "find": View(f"{_VALUES} {_CONDITIONS} source id", extra="status locator", listing=True),
    "sets": View("name value unit set model rows description id", listing=True, most_rows=20),
    "series": View(
        "series quantity points up_to", extra="solvent t_min t_max phases references", listing=True
    ),
    "imports": View("id file source rows time", extra="* !sha256", listing=True),
    "sources": View("key citation rows", listing=True),
    "properties": View("property unit values description", listing=True),
    **dict.fromkeys(("import_file", "cache"), View(listing=True, most_rows=20)),
}
# What `series NAME` shows of the points of each series and quantity.
POINTS = View(
    "electrolyte concentration* diluted_to value reference phase pressure temperature id",
    extra="status",
    if_varied="series quantity unit electrolyte scale solvent reference phase pressure temperature"
    " status",
    precise="value",
    listing=True,
)


def pick(patterns: str, names: Iterable[str]) -> list[str]:
    """Return the names that match, in the order of the patterns. A pattern after `!` excludes."""
    names = list(names)
    picked: dict[str, None] = {}
    for pattern in patterns.split():
        wanted = re.escape(pattern.removeprefix("!")).replace(r"\*", ".*")
        matches = [name for name in names if re.fullmatch(wanted, name, re.DOTALL)]
        if pattern == "^":
            picked |= dict.fromkeys(names[:1])
        elif pattern.startswith("!"):
            picked = {name: None for name in picked if name not in matches}
        else:
            picked |= dict.fromkeys(matches)
    return list(picked)

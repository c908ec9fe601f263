"""The columns that import tables may have, and the concentration that two shapes read."""

from ionsdb.chem.units import scale_of
from ionsdb.formats.tables.cells import Cells
from ionsdb.records import QUANTITY_UNITS

SUBJECTS = ["species", "electrolyte"]
CONDITIONS = ["medium", "variant", "coordination", "spin"]
LONG = ["property", "value", "unit", "value_min", "value_max", "printed", "id"]
AMOUNTS = ["molality", "molarity", "concentration"]
SOLUTES = ["cation", "anion", "species2", "species3"]
RANGES = ["m_min", "m_max", "t_min", "t_max", "model"]
CONSTANTS = ["reaction", "log_k", "enthalpy", "heat_capacity", "ionic_strength", "scale"]
AMOUNT_UNITS = {"molal": "mol/kg", "molar": "mol/L"}
SOLUTE_AMOUNTS = [*AMOUNTS, "mass_fraction"]
TOTALS = ["ionic_strength", "total_molality"]
FRACTIONS = ["strength_fraction", "mole_fraction", "fraction"]
PHASES = ["solid", "gas"]
OF_ONE_SALT = ["gamma", "emf", "solubility"]  # any other quantity is of the whole solution
# The columns of measured numbers, with their units. The last two are stored as other quantities.
MEASURED = QUANTITY_UNITS | {"relative_enthalpy": "kJ/mol", "freezing_point_depression": "K"}


def column_of(kind: str, solute: str | None) -> str:
    """Return the name of a column that may be of one solute, such as molality[NaCl]."""
    return f"{kind}[{solute}]" if solute else kind


def kind_of(name: str) -> str:
    """Return a column's name without its solute."""
    kind, _, rest = name.partition("[")
    return kind + rest.rpartition("]")[2]


def solute_of(name: str) -> str | None:
    """Return the solute in a column's name, or None."""
    return name.partition("[")[2].rpartition("]")[0] or None


def read_amount(cells: Cells) -> tuple[float | None, str]:
    """Return the concentration and its scale, which the column's unit or else its name gives."""
    column = next((name for name in AMOUNTS if cells.raw(name)), None)
    column = column or next(name for name in AMOUNTS if name in cells)
    return amount_in(cells, column)


def amount_in(cells: Cells, column: str) -> tuple[float | None, str]:
    """Return the concentration in one column, and its scale."""
    kind = kind_of(column)
    if unit := cells.unit(column):
        scale = scale_of(unit)
        if (kind, unit) in (("molality", "M"), ("molarity", "m")):
            cells.fault(column, f"has the unit {unit}, which is {scale}. Write mol/kg or mol/L.")
    elif kind == "concentration":
        cells.fault(column, "has no unit. Head it 'molality' or 'molarity'.")
        return None, "molal"
    else:
        scale = "molal" if kind == "molality" else "molar"
    return cells.not_negative(column, AMOUNT_UNITS[scale], needed=True), scale

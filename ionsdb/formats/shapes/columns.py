"""The columns that import tables may have, and the concentration that two shapes read."""

from ionsdb.chem.units import scale_of
from ionsdb.formats.tables.cells import Cells

SUBJECTS = ["species", "electrolyte"]
CONDITIONS = ["medium", "variant", "coordination", "spin"]
LONG = ["property", "value", "unit", "value_min", "value_max", "printed", "id"]
AMOUNTS = ["molality", "molarity", "concentration"]
SOLUTES = ["cation", "anion", "species2", "species3"]
RANGES = ["m_min", "m_max", "t_min", "t_max", "model"]
CONSTANTS = ["reaction", "log_k", "enthalpy", "heat_capacity", "ionic_strength", "scale"]
AMOUNT_UNITS = {"molal": "mol/kg", "molar": "mol/L"}


def read_amount(cells: Cells) -> tuple[float | None, str]:
    """Return the concentration and its scale, which the column's unit or else its name gives."""
    column = next((name for name in AMOUNTS if cells.raw(name)), None)
    column = column or next(name for name in AMOUNTS if name in cells)
    if unit := cells.unit(column):
        scale = scale_of(unit)
        if (column, unit) in (("molality", "M"), ("molarity", "m")):
            cells.fault(column, f"has the unit {unit}, which is {scale}. Write mol/kg or mol/L.")
    elif column == "concentration":
        cells.fault(column, "has no unit. Head it 'molality' or 'molarity'.")
        return None, "molal"
    else:
        scale = "molal" if column == "molality" else "molar"
    return cells.not_negative(column, AMOUNT_UNITS[scale], needed=True), scale

"""Rows of a measured series: a concentration, and quantities such as gamma."""

from typing import Any

from ionsdb.errors import quoted
from ionsdb.formats.shapes.columns import read_amount
from ionsdb.formats.tables.cells import Cells
from ionsdb.records import QUANTITY_UNITS, Measurement


def read_row(cells: Cells, quantities: list[str]) -> None:
    electrolyte = cells.electrolyte("electrolyte" if "electrolyte" in cells else "species")
    amount, scale = read_amount(cells)
    shared: dict[str, Any] = {"weight": cells.not_negative("weight", "1")} | cells.provenance()
    for name in quantities:
        unit = cells.unit(name) or QUANTITY_UNITS[name]
        number = cells.number(name, unit, QUANTITY_UNITS[name], alone=len(quantities) == 1)
        if number is None:
            continue
        if number.value is None or (number.value <= 0 and name != "emf"):
            cells.fault(name, f"{quoted(cells.raw(name))} must be one number above zero.")
        elif name == "water_activity" and number.value > 1:
            cells.fault(name, f"{quoted(cells.raw(name))} is above 1.")
        elif electrolyte and amount is not None:
            point = Measurement(
                electrolyte=electrolyte,
                quantity=name,
                concentration=amount,
                scale=scale,
                value=number.value,
                uncertainty=number.uncertainty,
                printed=cells.printed(name, cells.unit(name)),
                **shared,
            )
            cells.bundle.facts.append(point)

"""The warning of unbalanced charge and the chart that the mixture commands share."""

import numpy as np

from ionsdb.arrays import Array
from ionsdb.formats.display.plot import Chart, Panel
from ionsdb.models.activity.bound_kernel import BoundKernel

IMBALANCE = 0.1  # percent


def imbalance_warning(balance: Array) -> list[str]:
    """Return a warning if the charges of any sample are out of balance. `balance` is in percent."""
    worst = balance[np.argmax(abs(balance))]
    if abs(worst) <= IMBALANCE:
        return []
    count = np.count_nonzero(abs(balance) > IMBALANCE)
    where = f" in {count:,} of {len(balance):,} samples, at worst" if len(balance) > 1 else ""
    return [f"The charges are out of balance{where} by {worst:+.3g} % of all the charge."]


def chart_for(bound: BoundKernel, where: str, x: str, as_points: bool = False) -> Chart:
    """Return the chart of the coefficients against the column `x`. `where` ends its title."""

    def panel(columns: list[str], label: str) -> Panel:
        if as_points:
            return {"curves": [], "points": columns, "label": label}
        return {"curves": columns, "label": label}

    panels = []
    if bound.model.single_ion:
        panels.append(panel([f"gamma[{name}]" for name in bound.labels], "activity coefficient"))
    panels.append(panel(["osmotic_coefficient"], "osmotic coefficient"))
    return {"title": f"Mixture{where}, {bound.model.name}", "x": x, "panels": panels}

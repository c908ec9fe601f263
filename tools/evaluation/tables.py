"""The published tables of gamma and phi at 25 C."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ionsdb.arrays import Array

UNCITED = "activity-prediction"
_PAPERS = {
    "Hamer and Wu 1972": "hamer1972",
    "Goldberg and Nuttall 1978": "goldberg1978",
    "Goldberg 1981 (Zn, Cd)": "goldberg1981a",
    "Goldberg 1981 (uni-bivalent)": "goldberg1981b",
}
_OLDER_TABLES = range(73, 157)  # they look like Robinson and Stokes's values
# Model-labelled. The table of PbCl2 ends near 0.04 mol/kg, and has this row in the place of 0.005.
_MISTYPED_MOLALITIES = {("PbCl2", 0.095): 0.005}
# Model-labelled: cells that a robust loss cannot find, since they are a table's last row or most of
# one column. The first breaks the trend of the table, and the second Gibbs-Duhem against phi.
_DAMAGED = {"LiOH": (5.0, 5.0, ["gamma", "phi"]), "KNO2": (0.2, 31.0, ["gamma"])}


@dataclass(frozen=True)
class Table:
    """One evaluation of one salt, in order of molality. A missing value is NaN."""

    source: str
    locator: str | None
    molality: Array
    gamma: Array
    phi: Array
    is_older: bool = False
    weight: float = 1.0
    is_equal: bool = False  # as good as the first table, and so fitted together with it

    @classmethod
    def of(cls, rows: pd.DataFrame, source: str, locator: str | None, is_older=False) -> "Table":
        rows = rows.sort_values("molality").reindex(columns=["molality", "gamma", "phi"])
        return cls(source, locator, *rows.to_numpy(float).T, is_older)

    def only(self, kept: Array) -> "Table":
        return replace(
            self, molality=self.molality[kept], gamma=self.gamma[kept], phi=self.phi[kept]
        )

    def ln_gamma_at(self, molality: Array) -> Array:
        """Return the interpolated ln gamma, or NaN outside the table."""
        from scipy.interpolate import PchipInterpolator

        known = self.only(np.isfinite(self.gamma))
        if len(known.molality) < 2:
            return np.full(np.shape(molality), np.nan)
        curve = PchipInterpolator(np.sqrt(known.molality), np.log(known.gamma), extrapolate=False)
        return curve(np.sqrt(molality))


def paper_of(text: str) -> tuple[str, str]:
    """Return the source key of a short citation, and the rest of the text."""
    (name,) = (name for name in _PAPERS if text.startswith(name))
    return _PAPERS[name], text.removeprefix(name).lstrip(",; ")


def read_figures(file: Path) -> dict[str, Table]:
    return {
        salt: Table.of(rows, paper_of(rows["source"].iloc[0])[0], rows["locator"].iloc[0])
        for salt, rows in pd.read_csv(file).groupby("electrolyte")
    }


def read_all(reference: Path, figures: Path) -> dict[str, list[Table]]:
    """Return the tables of each salt, the most trusted first."""
    tables = defaultdict(list)
    for salt, table in read_figures(figures / "nbs_gamma_phi_25C.csv").items():
        tables[salt].append(table)
    rows = pd.read_csv(reference / "activity_to_saturation.csv")
    for (salt, typed), meant in _MISTYPED_MOLALITIES.items():
        rows.loc[(rows["electrolyte"] == salt) & (rows["molality"] == typed), "molality"] = meant
    for salt, (low, high, names) in _DAMAGED.items():
        rows.loc[(rows["electrolyte"] == salt) & rows["molality"].between(low, high), names] = (
            np.nan
        )
    rows = rows.dropna(subset=["gamma", "phi"], how="all")
    is_older = rows["table"].isin(_OLDER_TABLES)
    for (salt, _), table in rows[~is_older].groupby(["electrolyte", "table"]):
        original = table["same_as"].iloc[0]
        where = paper_of(original) if isinstance(original, str) else (UNCITED, None)
        tables[salt].append(Table.of(table, *where))
    # The older tables of one salt continue each other.
    for salt, table in rows[is_older].groupby("electrolyte"):
        tables[salt].append(Table.of(table, UNCITED, None, is_older=True))
    for salt, table in pd.read_csv(reference / "crc_gamma_more.csv").groupby("electrolyte"):
        tables[salt].append(Table.of(table, "crc", None, is_older=True))
    return dict(tables)

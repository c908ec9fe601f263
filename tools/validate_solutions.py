"""Compare `solution` with the CRC Handbook at 20 C, the KCl standards and TEOS-10."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ionsdb import Database, IonsDBError
from tools.validate_amounts import BY_NAME, KELVIN

HEADER = ("Property", "Against", "Points", "Median", "In range", "Their median", "Their largest")
# In mS/cm at 0, 25 and 50 C. Pratt et al., Pure Appl. Chem. 73, 1783 (2001).
KCL_STANDARDS = {
    0.01: (0.77292, 1.40823, 2.12343),
    0.1: (7.11685, 12.8246, 19.1809),
    1.0: (63.488, 108.620, 157.670),
}
_CRC = {
    "density": "density_g_cm3",
    "viscosity": "viscosity_mPa_s",
    "freezing_point": "freezing_depression_K",
    "conductivity": "kappa_mS_per_cm",
}


def _compared(result, name: str, measured) -> pd.DataFrame:
    """Return a table of the gaps between a computed property and its measurements.

    They are in K for the freezing point, which is measured as a depression, and otherwise in
    percent.
    """
    ours, measured = result[name].ravel(), np.ravel(measured)
    gap = 273.15 - ours - measured if name == "freezing_point" else 100 * (ours / measured - 1)
    inside = np.equal(result[f"in_range[{name}]"].ravel(), True)
    return pd.DataFrame({"property": name, "measured": measured, "gap": gap, "inside": inside})


def crc(db: Database, folder: Path) -> pd.DataFrame:
    frames = []
    tables = pd.read_csv(folder / "crc_concentrative_20C.csv")
    tables["electrolyte"] = tables["solute"].map(BY_NAME).fillna(tables["formula"])
    for table in (tables, pd.read_csv(folder / "crc_conductivity_20C.csv")):
        for solute, data in table.groupby("electrolyte"):
            try:
                result = db.solution({solute: [f"{w}wt%" for w in data["mass_percent"]]}, KELVIN)
            except IonsDBError:
                continue
            where = {"solute": solute, "percent": data["mass_percent"].to_numpy()}
            is_fitted = "corrected" in result["methods"]["conductivity"]
            for name, column in _CRC.items():
                if column in data:
                    frame = _compared(result, name, data[column])
                    frames.append(
                        frame.assign(**where, fitted=is_fitted and name == "conductivity")
                    )
    return pd.concat(frames, ignore_index=True).dropna(subset="gap")


def kcl(db: Database) -> pd.DataFrame:
    result = db.solution({"KCl": [[m] for m in KCL_STANDARDS]}, [273.15, 298.15, 323.15])
    return _compared(result, "conductivity", list(KCL_STANDARDS.values()))


def seawater(db: Database) -> pd.DataFrame:
    import gsw

    salinity, t = np.meshgrid([2.0, 10, 20, 35, 42], [0.0, 15, 25, 35])
    result = db.solution(salinity=salinity, temperature=t + 273.15)
    absolute = gsw.SR_from_SP(salinity)
    theirs = {
        "density": gsw.rho_t_exact(absolute, t, 0) / 1000,
        "heat_capacity": gsw.cp_t_exact(absolute, t, 0) / 1000,
        "conductivity": gsw.C_from_SP(salinity, t, 0),
        "freezing_point": gsw.t_freezing(0, 0, 0) - gsw.t_freezing(absolute, 0, 0),
    }
    return pd.concat(_compared(result, name, values) for name, values in theirs.items())


def rows(db: Database, folder: Path | None) -> Iterator[tuple[str, ...]]:
    groups = {"KCl standards, 0 to 50 °C": kcl(db), "Seawater, gsw": seawater(db)}
    if folder:
        points = crc(db, folder)
        is_deep = (points["property"] == "freezing_point") & (points["measured"] > 5)
        groups |= {
            "CRC": points[~is_deep & ~points["fitted"]],
            "CRC, fitted to it": points[points["fitted"]],
            "CRC, below -5 °C": points[is_deep],
        }
    for against, points in groups.items():
        for name, group in points.groupby("property", sort=False):
            unit = "K" if name == "freezing_point" else "%"
            every, inside = group["gap"].abs(), group["gap"][group["inside"]].abs()
            median, *of_inside = (
                f"{float(f'{gap:.2g}'):g} {unit}"
                for gap in (every.median(), inside.median(), inside.max())
            )
            label = name.replace("_", " ").capitalize()
            yield label, against, str(len(every)), median, str(len(inside)), *of_inside

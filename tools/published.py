"""Published numbers that serve only as checks, and so are not in seeds/."""

import math
from collections import defaultdict

from ionsdb import Database

# Fraenkel (2011), Table 2, "computed from eq 1": HCl in 82 % dioxane at 25 C.
FRAENKEL_GAMMA = {
    0.001: 0.4845,
    0.0015: 0.4268,
    0.002: 0.3866,
    0.003: 0.3322,
    0.005: 0.2695,
    0.007: 0.2326,
    0.01: 0.1980,
    0.015: 0.1643,
    0.02: 0.1440,
    0.03: 0.1201,
    0.05: 0.0970,
    0.07: 0.0854,
    0.1: 0.0759,
    0.15: 0.0680,
    0.2: 0.0640,
    0.3: 0.0608,
    0.5: 0.0608,
}

# The Electrolytes program of Aq_Solutions, Lin-Tseng-Lee for KCl: phi and water activity.
LTL_KCL = {
    0.036: (0.9445, 0.9987),
    0.054: (0.9387, 0.9981),
    0.072: (0.9347, 0.9975),
    0.090: (0.9316, 0.9969),
    0.108: (0.9292, 0.9963),
    0.126: (0.9272, 0.9957),
    0.144: (0.9255, 0.9952),
    0.162: (0.9241, 0.9946),
    0.180: (0.9229, 0.9940),
    0.198: (0.9218, 0.9934),
    0.216: (0.9208, 0.9928),
    0.234: (0.9200, 0.9922),
}

# Fedorova et al. (2017): charge and energy (eV) at the surface, then in the bulk.
FEDOROVA = {"H+": (0.275, -4.570, 0.320, -4.084), "Cl-": (-0.317, -3.693, -0.292, -4.034)}

# Hummel and Thoenen (2023), Mg+2 + F- = MgF+ in NaCl.
MGF_TABLE = """molality,log_k,uncertainty
0.10046,1.45589,0.05151
0.40472,1.33733,0.06328
0.71155,1.26705,0.03236
1.0215,1.26027,0.03738
1.0215,1.28743,0.02194
"""
MGF_RESULT = {
    "log_k0": 1.881,
    "log_k0_uncertainty": 0.047,
    "delta_epsilon": -0.212,
    "delta_epsilon_uncertainty": 0.053,
}

# Seawater of salinity 35 at 25 C, on the total scale: the check values that the tests of the
# Julia module CarbonSystemSolvers quote from "Handbook (2007)". Not checked against that book.
SEAWATER_PKA = {
    "H2CO3": [5.8472, 8.9660],
    "B(OH)3": [19.7964 / math.log(10)],
    "H2O": [30.434 / math.log(10)],
    "H3PO4": [ln / math.log(10) for ln in (3.71, 13.727, 20.24)],
}


def ribeiro_gaps(db: Database) -> dict[str, dict[str, float]]:
    """Return how far each computed distance lies from Ribeiro's Table 1, by method and salt."""
    gaps: dict[str, dict[str, float]] = defaultdict(dict)
    for salt, rows in db.find(source="ribeiro2008").to_frame().groupby("species"):
        computed_rows = db.approach(salt).to_frame().query("origin == 'computed'")
        computed = dict(zip(computed_rows["method"], computed_rows["a"], strict=True))
        for row in rows[rows["variant"].isin(computed)].itertuples():
            gaps[row.variant][salt] = abs(computed[row.variant] - row.value)
    return gaps

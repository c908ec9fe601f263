"""Fit one salt at 25 C, with the `fit` that users have."""

from dataclasses import dataclass, field, replace

import numpy as np

from ionsdb import Database
from ionsdb.arrays import Array
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.pitzer import ALPHAS
from tools.evaluation import curves, points
from tools.evaluation.curves import Curve
from tools.evaluation.points import Selection
from tools.evaluation.published import SULFURIC_M_MAX, Library
from tools.evaluation.tables import Table

_SAME_END = 1.02
_SULFURIC_REACH = 20.0  # mol/kg, as far as gamma is tabulated


@dataclass
class SaltFit:
    """The Pitzer terms of one salt at 25 C, with the data and statistics of their fit.

    A salt that has no tables keeps the terms of may2011, and has no `selection`.
    """

    salt: Salt
    values: dict[str, float]
    alphas: dict[str, float]
    m_max: float
    tables: list[Table] = field(default_factory=list)
    selection: Selection | None = None
    covariance: Array | None = None
    scatter: float | None = None
    count: int = 0
    rejected: list[float] = field(default_factory=list)

    @property
    def curve(self) -> Curve:
        return curves.pitzer(self.salt, self.values | self.alphas, self.m_max)

    def columns(self, molality: Array) -> Array:
        return curves.columns(self.salt, list(self.values), self.alphas, molality)


def with_published_models(
    tables: dict[str, list[Table]], library: Library
) -> dict[str, list[Table]]:
    """Add two later evaluations, which are published as equations."""
    molality = np.geomspace(1e-4, SULFURIC_M_MAX, 45)
    clegg = points.table_of(library.sulfuric_acid(), "clegg1994", molality)
    phi, gamma = (table.only(table.molality <= _SULFURIC_REACH) for table in tables["H2SO4"])
    # Below 2 mol/kg that gamma rests on an older emf scale, which lies 9 % higher.
    sulfuric = [clegg, gamma.only(gamma.molality >= 2), phi]
    archer = library.curve(Salt.of("Na+", "Cl-"), "A92ii")
    sodium = points.table_of(archer, "archer1992", tables["NaCl"][0].molality)
    return tables | {"H2SO4": sulfuric, "NaCl": [*tables["NaCl"], replace(sodium, is_equal=True)]}


def fit_salt(db: Database, name: str, tables: list[Table]) -> SaltFit:
    ctx = db._context
    salt = ctx.names.salt(name)
    selection = points.select(ctx, salt, tables)
    result = db.fit(selection.frame(), "pitzer", electrolyte=name, free=["auto"], robust=True)
    kept = result["molality"][~result["rejected"]]
    measured = np.concatenate([table.molality for table in selection.measured])
    is_measured = np.isin(result["molality"], measured)
    return SaltFit(
        salt=salt,
        values={term: result[term] for term in result["free"]},
        alphas={alpha: result[alpha] for alpha in ALPHAS if alpha in result},
        m_max=_reach(db, salt, kept.max()),
        tables=tables,
        selection=selection,
        covariance=np.array(result["covariance"]),
        scatter=result["cross_validated_deviation"] / 100,
        count=int((is_measured & ~result["rejected"]).sum()),
        rejected=sorted(set(result["molality"][is_measured & result["rejected"]].tolist())),
    )


def _reach(db: Database, salt: Salt, last: float) -> float:
    """Return the last fitted molality, or may2011's limit if that is just above it.

    Two compilations may differ a little on the molality at saturation.
    """
    may = curves.stored(db._context, salt, "may2011")
    return may.m_max if may and last < may.m_max < _SAME_END * last else float(f"{last:.5g}")


def from_may(db: Database, measured: list[str]) -> list[SaltFit]:
    """Return the salts that only may2011 has, which join to gain a change with temperature."""
    query = "SELECT DISTINCT electrolyte FROM parameters WHERE set_name = 'may2011' ORDER BY 1"
    fits = []
    for name in db.sql(query)["electrolyte"]:
        salt = db._context.names.salt(name)
        if name not in measured and (may := curves.stored(db._context, salt, "may2011")):
            values = {term: value.value for term, value in may.terms.items() if value.value}
            alphas = {alpha: values.pop(alpha) for alpha in ALPHAS if alpha in values}
            fits.append(SaltFit(salt, values, alphas, may.m_max))
    return fits

"""Choose the points that one salt is fitted to, from its tables and from may2011."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ionsdb.arrays import Array
from ionsdb.chem.salts import Salt
from ionsdb.queries.core.context import Context
from tools.evaluation import curves
from tools.evaluation.curves import Curve
from tools.evaluation.tables import Table

# Model-labelled: their ions form complexes or an undissociated acid at ordinary molalities.
ASSOCIATING = (
    *("HF", "H2SO4", "TlCl", "PbCl2", "Pb(NO3)2", "CdCl2", "Cd(NO2)2"),
    *("ZnF2", "ZnCl2", "ZnBr2", "ZnI2", "UO2SO4"),
)
_SAME_TABLE = 0.002  # the median difference in ln gamma between two copies of one table
_LESSER_WEIGHT = 0.1  # of a point from a model, or from a table that only continues a better one
_DILUTE = np.array([0.0003, 0.001, 0.002, 0.005, 0.01, 0.02, 0.04])
_WORTH_EXTENDING = 1.1  # may2011 must reach this much further
_EXTENSION_STEP = 1.12


@dataclass
class Selection:
    """The points that one salt is fitted to.

    `measured` are parts of tables, and `guides` points of a model where no table reaches.

    `level_shift` is in ln gamma, for a table whose gamma was fixed by convention; NaN if nothing is
    known of its true level.
    """

    measured: list[Table]
    guides: list[Table] = field(default_factory=list)
    level_shift: float | None = None

    @property
    def m_max(self) -> float:
        return max(table.molality.max() for table in self.measured + self.guides)

    @property
    def m_min(self) -> float:
        return min(table.molality.min() for table in self.measured)

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(table.source for table in self.measured + self.guides))

    def frame(self) -> pd.DataFrame:
        """Return the points and their weights as a table that `fit` can read."""
        weighted = [(table, table.weight) for table in self.measured]
        weighted += [(table, _LESSER_WEIGHT) for table in self.guides]
        parts = [
            pd.DataFrame({"molality": table.molality, quantity: values, "weight": weight}).dropna()
            for table, weight in weighted
            for quantity, values in (("gamma", table.gamma), ("osmotic_coefficient", table.phi))
        ]
        return pd.concat([part for part in parts if len(part)], ignore_index=True)


def table_of(curve: Curve, source: str, molality: Array) -> Table:
    ln_gamma, phi = curve(molality)
    return Table(source, None, molality, np.exp(ln_gamma), phi)


def select(ctx: Context, salt: Salt, tables: list[Table]) -> Selection:
    selection = Selection([tables[0]])
    for table in tables[1:]:
        if table.is_equal:
            selection.measured.append(table)
        else:
            _add_what_is_new(selection, table)
    may = curves.stored(ctx, salt, "may2011")
    if tables[0].is_older and curves.charge_product(salt) > 2:
        _set_level(ctx, salt, selection, may)
    lacks_dilute = salt.name in ASSOCIATING and selection.m_min > _DILUTE[-1]
    if lacks_dilute and (speciation := curves.by_speciation(ctx, salt)):
        selection.guides.append(table_of(speciation, "minteq", _DILUTE[:5]))
    if may and may.m_max > _WORTH_EXTENDING * selection.m_max:
        _extend(selection, may)
    return selection


def _scaled(table: Table, ln_factor: float) -> Table:
    return replace(table, gamma=table.gamma * np.exp(ln_factor))


def _add_what_is_new(selection: Selection, table: Table) -> None:
    """Add the points of a table that the selection lacks.

    A second copy fills gaps. Another evaluation only continues the first, from its level.
    """
    last = max(selection.measured, key=lambda part: part.molality.max())
    gaps = last.ln_gamma_at(table.molality) - np.log(table.gamma)
    gaps = gaps[np.isfinite(gaps)]
    taken = np.concatenate([part.molality for part in selection.measured])
    if len(gaps) and table.source == last.source and np.median(abs(gaps)) < _SAME_TABLE:
        new = table.only(~np.isin(table.molality, taken))
    else:
        shift = float(np.median(gaps[-3:])) if len(gaps) else 0.0
        is_new = table.molality > taken.max()
        if abs(shift) < _SAME_TABLE:
            is_new |= table.molality < taken.min()
        new = _scaled(table, shift).only(is_new)
        if table.is_older:
            new = replace(new, weight=_LESSER_WEIGHT)
    if len(new.molality):
        selection.measured.append(new)


def _set_level(ctx: Context, salt: Salt, selection: Selection, may: Curve | None) -> None:
    """Keep phi and the ratios of gamma, and take the level from a fit that reaches dilution."""
    source = "may2011" if may else "pitzer1973"
    if not (anchor := may or curves.stored(ctx, salt, source)):
        selection.level_shift = np.nan
        return
    (table,) = selection.measured
    shift = float(anchor(table.molality[:1])[0, 0] - np.log(table.gamma[0]))
    selection.level_shift = shift
    selection.measured = [_scaled(table, shift)]
    selection.guides.append(table_of(anchor, source, _DILUTE))


def _extend(selection: Selection, may: Curve) -> None:
    """Continue the last table with the shape of may2011, which rests on data that reach further."""
    last = max(selection.measured, key=lambda part: part.molality.max())
    end = last.only(np.isfinite(last.gamma))
    count = max(2, round(np.log(may.m_max / selection.m_max) / np.log(_EXTENSION_STEP)))
    further = table_of(may, "may2011", np.geomspace(selection.m_max, may.m_max, count + 1)[1:])
    ln_gamma, phi = may(end.molality[-1:])[:, 0]
    phi_shift = np.nan_to_num(end.phi[-1] - phi)
    # A constant added to phi adds itself times ln m to ln gamma, by Gibbs and Duhem.
    shift = (
        np.log(end.gamma[-1]) - ln_gamma + phi_shift * np.log(further.molality / end.molality[-1])
    )
    selection.guides.append(replace(_scaled(further, shift), phi=further.phi + phi_shift))

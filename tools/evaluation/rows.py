"""The seed rows of the evaluated salts, of the ions' values and of the NBS tables."""

from collections.abc import Iterator, Mapping

import numpy as np

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.model import Term
from ionsdb.queries.stored.sets import EVALUATED_SET
from tools.evaluation.ions import IonValues
from tools.evaluation.points import ASSOCIATING
from tools.evaluation.salts import SaltFit
from tools.evaluation.tables import Table
from tools.evaluation.temperature_sources import Source
from tools.seeds.writer import Row

_BOILING = 373.15
_WORTH_A_NOTE = 0.03  # a shift in the level of gamma


def parameters(fit: SaltFit, terms: Mapping[str, Term], source: Source | None) -> Iterator[Row]:
    shared = {"species1": fit.salt.cation.name, "species2": fit.salt.anion.name, "m_max": fit.m_max}
    shared["t_max"] = max(_BOILING, source.t_max) if source else _BOILING
    change = f"change with temperature: {source.key if source else 'typical of its type'}"
    if fit.selection:
        first = fit.selection.measured[0]
        where = f"fitted to {first.locator or 'its values'}"
        shared |= {"source": first.source, "locator": f"{where}; {change}"}
    else:
        shared |= {"source": "may2011", "locator": f"as in the set may2011; {change}"}
    for name, term in terms.items():
        yield shared | {"name": name, "value": term.value, "t_coefficients": term.coefficients}
    for name, alpha in fit.alphas.items():
        yield shared | {"name": name, "value": alpha}


def _note(fit: SaltFit) -> str | None:
    name, shift = fit.salt.name, fit.selection.level_shift if fit.selection else None
    if name in ASSOCIATING:
        return (
            f"The ions of {name} associate, so gamma and phi are stoichiometric: on the total "
            f"molalities of {fit.salt.cation} and {fit.salt.anion}. speciate gives the species."
        )
    if shift is not None and np.isnan(shift):
        return f"The level of gamma of {name} is a convention; its ratios and phi are measured."
    if shift is not None and abs(shift) > _WORTH_A_NOTE:
        how = f"{abs(100 * np.expm1(shift)):.0f} % {'higher' if shift > 0 else 'lower'}"
        return (
            f"Handbooks fix gamma of {name} at 0.1 mol/kg by convention. These values are "
            f"{how}, at the level of {fit.selection.guides[0].source}; the ratios and phi agree."
        )
    return None


def evaluation(fit: SaltFit, source: Source | None) -> Row:
    row = {"electrolyte": fit.salt.name, "points": fit.count, "m_min": 0.0, "m_max": fit.m_max}
    row |= {"sources": ["may2011"], "t_min": T_REFERENCE, "t_max": T_REFERENCE, "t_m_max": 0.0}
    if source:
        row |= {"t_source": source.key, "t_min": source.t_min, "t_max": source.t_max}
        row["t_m_max"] = min(fit.m_max, float(f"{source.m_max:.4g}"))
    if fit.selection:
        row |= {
            "sources": fit.selection.sources,
            "m_min": float(fit.selection.m_min),
            "scatter": float(f"{fit.scatter:.2g}"),
            "names": list(fit.values),
            "covariance": ";".join(" ".join(f"{c:.15g}" for c in line) for line in fit.covariance),
            "rejected": fit.rejected or None,
        }
    return {"set_name": EVALUATED_SET} | row | {"note": _note(fit)}


def ion_values(ions: IonValues) -> Iterator[Row]:
    for ion, values in ions.items():
        for name, value in zip(("b_ion", "delta"), values, strict=True):
            yield {"species1": ion.name, "name": name, "value": value}


def measurements(salt: Salt, table: Table) -> Iterator[Row]:
    shared = {"series": f"{table.source}:{salt}", "electrolyte": salt.name}
    where = {"source": table.source, "locator": table.locator}
    for quantity, values in (("gamma", table.gamma), ("osmotic_coefficient", table.phi)):
        for molality, value in zip(table.molality.tolist(), values.tolist(), strict=True):
            if np.isfinite(value):
                yield (
                    shared
                    | {"quantity": quantity, "concentration": molality, "value": value}
                    | where
                )

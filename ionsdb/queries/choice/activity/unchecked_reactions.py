"""Salts whose ions may react in a way that neither their parameters nor their error bar cover."""

from sqlalchemy import select

from ionsdb.chem.salts import Salt
from ionsdb.models.activity.limits import Limit
from ionsdb.models.validity import Kind
from ionsdb.queries.core.context import Context
from ionsdb.store import tables

# Of the evaluated salts, these lie 9 % or more above their speciation at 0.001 mol/kg.
_HYDROLYSING = {"Fe+3", "Cr+3", "Th+4", "PO4-3", "AsO4-3"}
_PAIRING = {"UO2SO4"}
_TABLES_BEGIN = 0.1  # mol/kg
_WEAK_LIGANDS = {"Cl-", "Br-", "I-", "NO3-", "ClO3-", "ClO4-", "BrO3-"}


def below_the_tables(salt: Salt) -> Limit | None:
    """For an evaluated salt, whose curve is carried to dilution as if its ions stayed free."""
    if salt.name not in _PAIRING and _HYDROLYSING.isdisjoint(ion.name for ion in salt.ions):
        return None
    text = (
        f"Not checked below {_TABLES_BEGIN:g} mol/kg: the ions of {salt} hydrolyse or pair there, "
        "which gamma and its uncertainty leave out. speciate counts that."
    )
    ions = tuple(enumerate(salt.counts))
    return Limit("molality", _TABLES_BEGIN, float("inf"), text, ions, kind=Kind.UNKNOWN)


def of_predicted_salt(ctx: Context, salt: Salt) -> Limit | None:
    """For a salt that speciation does not know. The errors of a prediction are those of strong
    electrolytes, so they hold only for ions that are known to behave as such."""
    measured = _evaluated_ions(ctx)
    has_strange_ion = any(abs(ion.charge) > 1 and ion.name not in measured for ion in salt.ions)
    may_complex = salt.cation.charge > 1 and salt.anion.name not in _WEAK_LIGANDS
    if not (has_strange_ion or may_complex):
        return None
    text = (
        f"Not checked: the ions of {salt} may hydrolyse or form complexes, for which speciate has "
        "no constants. If they do, gamma is far lower than its uncertainty allows."
    )
    return Limit("ionic_strength", 0, 0, text, kind=Kind.UNKNOWN)


def _evaluated_ions(ctx: Context) -> set[str]:
    def read() -> set[str]:
        names = ctx.store.rows(select(tables.evaluations.c.electrolyte))
        return {ion for (name,) in names for ion in ctx.names.electrolytes[name]}

    return ctx.store.remembered("evaluated ions", read)

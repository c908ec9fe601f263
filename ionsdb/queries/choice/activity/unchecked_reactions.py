"""Salts whose ions may react in a way that neither their parameters nor their error bar cover."""

from ionsdb.chem.salts import Salt
from ionsdb.models.activity.limits import Limit
from ionsdb.models.validity import Kind
from ionsdb.queries.core.context import Context

_TABLES_BEGIN = 0.1  # mol/kg


def below_the_tables(ctx: Context, salt: Salt) -> Limit | None:
    """Return a limit for an evaluated salt whose ions react in dilute solution, or else None.

    Its curve is carried below the measurements as if the ions stayed free.
    """
    names = (salt.name, salt.cation.name, salt.anion.name)
    if ctx.traits.members("reacts_when_dilute").isdisjoint(names):
        return None
    text = (
        f"Not checked below {_TABLES_BEGIN:g} mol/kg: the ions of {salt} hydrolyse or pair there, "
        "which gamma and its uncertainty leave out. speciate counts that."
    )
    ions = tuple(enumerate(salt.counts))
    return Limit("molality", _TABLES_BEGIN, float("inf"), text, ions, kind=Kind.UNKNOWN)


def of_predicted_salt(ctx: Context, salt: Salt) -> Limit | None:
    """Return a limit for a predicted salt that may not be a strong electrolyte, or else None.

    The error bars of a prediction are those of strong electrolytes, so they hold only for ions
    that are known to behave as such.
    """
    measured = _evaluated_ions(ctx)
    has_unmeasured_ion = any(abs(ion.charge) > 1 and ion.name not in measured for ion in salt.ions)
    weak_ligands = ctx.traits.members("strong_electrolyte_anion")
    may_complex = salt.cation.charge > 1 and salt.anion.name not in weak_ligands
    if not (has_unmeasured_ion or may_complex):
        return None
    text = (
        f"Not checked: the ions of {salt} may hydrolyse or form complexes, for which speciate has "
        "no constants. If they do, gamma is far lower than its uncertainty allows."
    )
    return Limit("ionic_strength", 0, 0, text, kind=Kind.UNKNOWN)


def _evaluated_ions(ctx: Context) -> set[str]:
    """Return the names of the ions that occur in an evaluated salt."""

    def read() -> set[str]:
        names = ctx.store.tuples("SELECT electrolyte FROM evaluations")
        return {ion for (name,) in names for ion in ctx.names.electrolytes[name]}

    return ctx.store.remembered("evaluated ions", read)

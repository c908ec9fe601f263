"""The pairs of phosphate with Mg+2 and Ca+2 that go with the seawater set millero1998."""

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.species import Species, from_name
from ionsdb.models.equilibrium import acidity
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.records import Parameter
from ionsdb.store import reading

LIMITS = (
    "The Mg and Ca pairs of phosphate match measurements only from salinity 30 to 40 and from "
    "298.15 to 308.15 K. The third pKa is 0.4 low at 278 K, and 0.7 low at salinity 10."
)
_STRENGTHS = (0.61, 0.835)  # mol/kg, at those salinities
_KELVIN = (298.14, 308.16)
_OCEAN = 0.722
_MODEL = "pairing"
_STANDS_FOR_CHARGED_PAIRS = Species("H2PO4", -1)
# By the acid's charge: the error against Yao and Millero (1995) at salinity 35 and 25 C.
_ERRORS = {0: 0.03, -1: 0.06, -2: 0.14}
_MOST_ERROR = 1.2


def apply_to(forms: list[Species], medium: Medium) -> bool:
    """Return whether these are the forms of phosphate, in seawater."""
    return medium.name == "seawater" and _STANDS_FOR_CHARGED_PAIRS in forms


def find_pairs(
    ctx: Context, forms: list[Species], medium: Medium, parameter_set: str | None
) -> list[Parameter]:
    """Return the pairing constants of these forms that belong to the set of the coefficients."""
    if not apply_to(forms, medium):
        return []
    rows = ctx.store.remembered("pairs", lambda: reading.live(ctx.store, Parameter, model=_MODEL))
    layers = (parameter_set or "").split("+")
    present = {species.name for species in (*forms, *medium.ions)}
    return [row for row in rows if row.set_name in layers and present.issuperset(row.solutes())]


def count_pairs(
    free: dict[Species, Array], rows: list[Parameter], medium: Medium, evidence: Evidence
) -> dict[Species, Array]:
    """Return log gamma on the total of each form, free and paired. A neutral pair has gamma = 1."""
    log_gamma, log_k = dict(free), {}
    for row in rows:
        evidence.use(row, row.label(), row.value, "1")
        cation, anion = map(from_name, row.solutes())
        product = Species(cation.formula + anion.formula, cation.charge + anion.charge)
        log_gamma[product] = free[_STANDS_FOR_CHARGED_PAIRS] if product.charge else medium.zeros()
        log_k[acidity.IonPair(anion, cation, product)] = row.value
    return acidity.total_log_gamma(log_gamma, log_k, medium)


def is_outside(medium: Medium) -> Mask:
    """Return the points beyond the salinities and temperatures at which the pairs were tested."""
    strength = medium.strength
    is_tested = (_STRENGTHS[0] <= strength) & (strength <= _STRENGTHS[1])
    is_tested &= _KELVIN[0] <= medium.temperature <= _KELVIN[1]
    return np.asarray(~is_tested & (strength > 0))


def deviation(charge: int, medium: Medium) -> Array:
    """Return the standard deviation of a step's shift, given the charge of its acid.

    It grows away from the ocean at 25 C as the error of the third step does.
    """
    strength = medium.strength
    dilution = abs(np.log10(np.where(strength > 0, strength, _OCEAN) / _OCEAN))
    kelvin = max(_KELVIN[0] - medium.temperature, medium.temperature - _KELVIN[1], 0)
    of_third = np.minimum(np.hypot(_ERRORS[-2] + 0.0125 * kelvin, 1.2 * dilution), _MOST_ERROR)
    return np.asarray(of_third * _ERRORS[charge] / _ERRORS[-2] * (strength > 0))

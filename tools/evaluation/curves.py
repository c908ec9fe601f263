"""ln gamma and phi of one salt, from any kernel."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import NotFoundError
from ionsdb.models.activity.model import Kernel, Term, key
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.solvent.water import Solvent
from ionsdb.queries.choice.activity.speciated_salt import speciated
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence


@dataclass(frozen=True)
class Curve:
    """A salt's ln gamma and phi as functions of molality and temperature.

    `m_max` is infinite where no limit is stated. `terms` are those of a stored set.
    """

    salt: Salt
    kernel: Kernel
    m_max: float = np.inf
    terms: Mapping[str, Term] | None = None

    def __call__(self, molality: Array, temperature: float = T_REFERENCE) -> Array:
        """Return two rows, the mean ln gamma and phi, with a column for each molality."""
        ln_gamma, phi = self.kernel(np.outer(self.salt.counts, molality), float(temperature))
        return np.array([np.dot(self.salt.counts, ln_gamma) / self.salt.nu, phi])


def pitzer(salt: Salt, values: Mapping[str, float | Term], m_max: float = np.inf) -> Curve:
    """Return the curve of Pitzer's equation with these terms."""
    named = {n: value if isinstance(value, Term) else Term(value) for n, value in values.items()}
    terms = {key(name, *salt.ions): term for name, term in named.items()}
    return Curve(salt, PITZER.build(salt.ions, terms, Solvent()), m_max, named)


def long_range(salt: Salt) -> Curve:
    """Return the curve of Pitzer's equation without any term of the salt."""
    return pitzer(salt, {"beta0": 0.0})


def columns(salt: Salt, names: list[str], alphas: Mapping[str, float], molality: Array) -> Array:
    """Return what one unit of each term adds, as an array of quantity by molality by term."""
    base = long_range(salt)(molality)
    return np.stack([pitzer(salt, {**alphas, n: 1.0})(molality) - base for n in names], axis=-1)


def stored(ctx: Context, salt: Salt, set_name: str | None, model: str = "pitzer") -> Curve | None:
    """Return a salt's curve from stored parameters, or None if the set has none for it."""
    try:
        wishes = Wishes(model, set_name, purpose=Purpose.FIXED_TERMS)
        binding = describe(ctx, OneSalt(salt), wishes).binding
    except NotFoundError:
        return None
    stated = [
        limit.high
        for limit in binding.bound.limits
        if limit.quantity == "molality" and limit.message.startswith("Outside")
    ]
    terms = {name: term for (name, ions), term in binding.terms.items() if len(ions) == 2}
    return Curve(salt, binding.bound.kernel, min(stated, default=np.inf), terms)


def by_speciation(ctx: Context, salt: Salt) -> Curve | None:
    """Return the stoichiometric curve that speciation gives, or None if it does not apply."""
    kernel = speciated(ctx, salt, Evidence())
    return Curve(salt, kernel) if kernel else None


def charge_product(salt: Salt) -> int:
    return -salt.cation.charge * salt.anion.charge

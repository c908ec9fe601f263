"""Pitzer's model written plainly, as its excess Gibbs energy. Read this before `pitzer.py`.

Everything else follows from this one function. With G for G/RT per kg of water,

    ln gamma_i = dG/dm_i        phi = 1 + (sum m_i ln gamma_i - G) / sum m_i

`pitzer.py` has these derivatives worked out and made fast; the tests hold it to this definition.
Pitzer, Activity Coefficients in Electrolyte Solutions, 2nd ed., chapter 3 (1991).
"""

from collections.abc import Mapping
from itertools import combinations, combinations_with_replacement, permutations
from math import exp, log, prod, sqrt

import numpy as np

from ionsdb.chem.species import Species
from ionsdb.models.activity.model import Key, key, salts_of
from ionsdb.models.activity.pitzer import ALPHAS, BETAS, VIRIALS, B, usual_alphas
from ionsdb.models.activity.unsymmetrical import j_integral


def excess_gibbs(m: Mapping[Species, float], terms: Mapping[Key, float], a_phi: float) -> float:
    """Return G/RT in mol per kg of water, from the molalities `m` in mol/kg.

    `terms` are the parameters at the temperature in question, and an absent one counts as zero.
    `a_phi` is the Debye-Hückel slope of the osmotic coefficient, in (kg/mol)^0.5.
    """

    def term(name: str, *solutes: Species) -> float:
        return terms.get(key(name, *solutes), 0.0)

    strength = sum(m[s] * s.charge**2 for s in m) / 2
    big_z = sum(m[s] * abs(s.charge) for s in m)
    root = sqrt(strength)
    gibbs = -4 * a_phi * strength / B * log(1 + B * root)  # Debye and Hückel's term

    for c, a in salts_of(list(m)):  # each cation with each anion
        usual = dict(zip(ALPHAS, usual_alphas(c, a), strict=False))
        second = term("beta0", c, a)
        for beta, alpha in zip(BETAS, ALPHAS, strict=True):
            if term(beta, c, a):
                second += term(beta, c, a) * g((term(alpha, c, a) or usual[alpha]) * root)
        x = big_z / (2 * sqrt(-c.charge * a.charge))  # for one 1:1 salt, its molality
        higher = sum(2 / k * term(name, c, a) * x ** (k - 1) for k, name in enumerate(VIRIALS, 2))
        if term("omega", c, a):
            higher += 4 * big_z * term("c1", c, a) * h(term("omega", c, a) * root)
        gibbs += m[c] * m[a] * (2 * second + higher)

    for i, j in combinations(m, 2):  # two ions of one sign, or a molecule with any other solute
        mixing = term("theta", i, j) + term("lambda", i, j)
        gibbs += 2 * m[i] * m[j] * (mixing + e_theta(i.charge, j.charge, a_phi, strength))
    gibbs += sum(m[i] ** 2 * term("lambda", i, i) for i in m)

    for three in combinations_with_replacement(m, 3):
        mixing = term("psi", *three) + term("zeta", *three) + term("eta", *three)
        mixing += len(set(permutations(three))) * term("mu", *three)
        gibbs += prod(m[i] for i in three) * mixing
    return gibbs


def g(x: float) -> float:
    """Return the function by which beta1, beta2 and so on fade with x = alpha sqrt(I)."""
    return 2 * (1 - (1 + x) * exp(-x)) / x**2


def h(x: float) -> float:
    """Return Archer's function, by which c1 fades with x = omega sqrt(I)."""
    return (6 - (6 + 6 * x + 3 * x**2 + x**3) * exp(-x)) / x**4


def e_theta(zi: int, zj: int, a_phi: float, strength: float) -> float:
    """Return the electrostatic part of theta in kg/mol. Only ions of one sign have it."""
    if zi * zj <= 0:
        return 0.0
    x = 6 * a_phi * sqrt(strength) * np.array([zi * zj, zi * zi, zj * zj], dtype=float)
    (j_ij, j_ii, j_jj), _ = j_integral(x)
    return float(zi * zj / (4 * strength) * (j_ij - j_ii / 2 - j_jj / 2))

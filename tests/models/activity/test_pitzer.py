"""Pitzer's equations against pytzer, and against the derivatives of the excess Gibbs energy."""

import numpy as np
import pytest

from ionsdb.chem.species import from_name
from ionsdb.models.activity.model import Term, key
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.solvent.water import Solvent

A_PHI = 0.3915
# Made-up parameters of a realistic size, with Archer's c1 (C0 = 0.0036).
SULFATE = {"beta0": 0.012, "beta1": 0.95, "cphi": 0.0036 * 2 * 2**0.5, "c1": 0.24, "omega": 2.5}
VIRIALS = {"beta0": 0.2, "beta1": 3.0, "beta2": -30.0, "cphi": 0.02}


def compute(cation, anion, parameters, molality, *, as_salt=False):
    ions = [from_name(cation), from_name(anion)]
    terms = {key(name, *ions): Term(value) for name, value in parameters.items()}
    kernel = PITZER.build(ions, terms | {key("a_phi"): Term(A_PHI)}, Solvent())
    function = kernel.of_salt if as_salt else kernel
    ln_gamma, phi = function(np.array(molality, dtype=float)[:, None], 298.15)
    return [*ln_gamma[:, 0], phi[0]]


@pytest.mark.parametrize("as_salt", [False, True])
@pytest.mark.parametrize(
    ("m", "expected"),
    [
        (0.1, (-0.36765713363001734, -1.675313040322251, 0.7886234736979345)),
        (1.0, (-0.6641895062858645, -3.416311485202243, 0.6511569578064271)),
        (2.0, (-0.7398092085275432, -4.002505730201916, 0.6520330674895223)),
    ],
)
def test_c1_against_pytzer(m, expected, as_salt):
    """ln gamma of each ion, and phi, as pytzer 0.6.0 gives them for these parameters."""
    ours = compute("Na+", "SO4-2", SULFATE, [2 * m, m], as_salt=as_salt)
    assert ours == pytest.approx(expected, rel=1e-12)


def excess_gibbs(molality, charges, alphas):
    """G/RT per kg of water: Pitzer (1991), chapter 3."""

    def g(x):
        return 2 * (1 - (1 + x) * np.exp(-x)) / x**2

    strength = molality @ charges**2 / 2
    root = np.sqrt(strength)
    b = VIRIALS["beta0"]
    b += VIRIALS["beta1"] * g(alphas[0] * root) + VIRIALS["beta2"] * g(alphas[1] * root)
    c = VIRIALS["cphi"] / (2 * np.sqrt(charges.prod()))
    long_range = -4 * A_PHI * strength / 1.2 * np.log(1 + 1.2 * root)
    return long_range + molality.prod() * (2 * b + molality @ charges * c)


@pytest.mark.parametrize("as_salt", [False, True])
@pytest.mark.parametrize(
    ("cation", "anion", "alphas"),
    [
        ("Na+", "Cl-", (2, 12)),
        ("La+3", "Cl-", (2, 12)),
        ("Na+", "SO4-2", (2, 12)),
        ("Mg+2", "SO4-2", (1.4, 12)),
        ("La+3", "SO4-2", (2, 50)),
    ],
)
def test_a_salt_follows_from_the_gibbs_energy(cation, anion, alphas, as_salt):
    charges = np.array([abs(from_name(ion).charge) for ion in (cation, anion)])
    molality = 0.2 * charges[::-1]
    step = 1e-20  # a complex step gives the derivative to the last digit
    ln_gamma = [
        excess_gibbs(molality + 1j * step * direction, charges, alphas).imag / step
        for direction in np.eye(2)
    ]
    phi = 1 + (molality @ ln_gamma - excess_gibbs(molality, charges, alphas)) / molality.sum()
    ours = compute(cation, anion, VIRIALS, molality, as_salt=as_salt)
    assert ours == pytest.approx([*ln_gamma, phi], rel=1e-11)


def test_unsymmetrical_mixing_obeys_the_cross_relation():
    """d ln gamma_i / d m_j is symmetric, since both are second derivatives of one Gibbs energy."""
    ions = [from_name(name) for name in ("Na+", "La+3", "Cl-")]
    terms = {key("beta0", cation, ions[2]): Term(0.1) for cation in ions[:2]}
    kernel = PITZER.build(ions, terms | {key("a_phi"): Term(A_PHI)}, Solvent())
    molality, steps = np.array([[0.7], [0.1], [1.0]]), 1e-5 * np.eye(3)
    slopes = (kernel(molality + steps, 298.15)[0] - kernel(molality - steps, 298.15)[0]) / 2e-5
    assert slopes == pytest.approx(slopes.T, rel=1e-4)

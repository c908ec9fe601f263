"""The fast kernel gives the derivatives of the plainly written Gibbs energy.

The parameters are arbitrary numbers of a usual size, so that every kind of term takes part.
"""

import numpy as np
import pytest

from ionsdb.chem.species import from_name
from ionsdb.models.activity.model import Term, key
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.pitzer_definition import excess_gibbs
from ionsdb.models.solvent.water import Solvent

TEMPERATURE = 323.15
A_PHI = Solvent().debye_huckel(TEMPERATURE)[0] / 3
PARAMETERS = {
    "Na+ Cl-": {"beta0": 0.08, "beta1": 0.27, "cphi": 0.002, "c1": 0.03, "omega": 2.5},
    "Na+ SO4-2": {"beta0": 0.02, "beta1": 1.1, "alpha1": 1.4, "cphi": 0.005, "ephi": 2e-4},
    "Mg+2 SO4-2": {"beta0": 0.22, "beta1": 3.3, "beta2": -37.0, "cphi": 0.025},
    "Mg+2 Cl-": {"beta0": 0.35, "beta1": 1.7, "beta3": 0.4, "alpha3": 0.5, "dphi": -0.001},
    "La+3 Cl-": {"beta0": 0.6, "beta1": 5.0, "dphi": 0.002, "fphi": 1e-5, "hphi": -1e-8},
    "La+3 SO4-2": {"beta0": 0.8, "beta1": 18.0, "beta2": -500.0},
    "Na+ Mg+2": {"theta": 0.07},
    "Cl- SO4-2": {"theta": 0.02},
    "CO2 Na+": {"lambda": 0.1},
    "CO2 CO2": {"lambda": -0.013},
    "Na+ Mg+2 Cl-": {"psi": -0.012},
    "CO2 Na+ SO4-2": {"zeta": -0.015},
    "CO2 Na+ Mg+2": {"eta": 0.01},
    "CO2 CO2 Cl-": {"mu": 0.003},
    "CO2 CO2 CO2": {"mu": -0.002},
}
BRINE = {"Na+": 2.0, "Mg+2": 0.5, "La+3": 0.1, "Cl-": 2.7, "SO4-2": 0.3, "CO2": 0.4}
SALTS = [
    {"Na+": 1.0, "Cl-": 1.0},
    {"Na+": 2.0, "SO4-2": 1.0},
    {"Mg+2": 1.0, "SO4-2": 1.0},
    {"Mg+2": 1.0, "Cl-": 2.0},
    {"La+3": 1.0, "Cl-": 3.0},
]


def terms_among(names):
    """Return the terms of these solutes. Each changes by 0.1 % a kelvin, except the shapes."""
    return {
        key(name, *map(from_name, solutes.split())): Term(
            value, () if name.startswith(("alpha", "omega")) else (0, 0, value / 1000, 0, 0)
        )
        for solutes, values in PARAMETERS.items()
        if set(solutes.split()) <= set(names)
        for name, value in values.items()
    }


def by_definition(molality, terms):
    """Return ln gamma of each species, by central differences of G, and phi."""
    values = {name: term.at(TEMPERATURE) for name, term in terms.items()}

    def slope(species):
        step = 1e-4 * molality[species]
        above, below = (
            excess_gibbs(molality | {species: molality[species] + change}, values, A_PHI)
            for change in (step, -step)
        )
        return (above - below) / (2 * step)

    ln_gamma, m = np.array([slope(s) for s in molality]), np.array([*molality.values()])
    return ln_gamma, 1 + (m @ ln_gamma - excess_gibbs(molality, values, A_PHI)) / m.sum()


@pytest.mark.parametrize("scale", [1e-3, 0.1, 2.0])
@pytest.mark.parametrize("amounts", [BRINE, *SALTS], ids=" ".join)
def test_the_kernel_gives_the_derivatives_of_the_definition(amounts, scale):
    molality = {from_name(name): scale * amount for name, amount in amounts.items()}
    terms = terms_among(amounts)
    kernel = PITZER.build(list(molality), terms, Solvent())
    expected_ln_gamma, expected_phi = by_definition(molality, terms)
    for path in (kernel, kernel.of_salt):
        ln_gamma, phi = path(np.array([*molality.values()])[:, None], TEMPERATURE)
        assert ln_gamma[:, 0] == pytest.approx(expected_ln_gamma, abs=1e-6)
        assert phi[0] == pytest.approx(expected_phi, abs=1e-6)

import numpy as np
import pytest
from scipy.integrate import quad

from ionsdb.chem.salts import Salt
from ionsdb.models.activity.accuracy import mean_values
from ionsdb.models.activity.bromley import Bromley
from ionsdb.models.activity.model import charges_of
from ionsdb.models.solvent.water import Solvent


@pytest.mark.parametrize("salt", [Salt.of("Na+", "Cl-"), Salt.of("Al+3", "SO4-2")], ids=str)
@pytest.mark.parametrize("strength", [1e-4, 0.5, 5.0])
def test_gamma_is_the_published_form_and_phi_its_gibbs_duhem_integral(salt, strength):
    b, product = 0.06, -salt.cation.charge * salt.anion.charge
    kernel = Bromley(charges_of(salt.ions), b, Solvent())
    slope = Solvent().debye_huckel(298.15)[0] / np.log(10)

    def ln_gamma(i):
        transition = (0.06 + 0.6 * b) * product * i / (1 + 1.5 * i / product) ** 2
        return np.log(10) * (-slope * product * i**0.5 / (1 + i**0.5) + transition + b * i)

    phi = 1 + ln_gamma(strength) - quad(ln_gamma, 0, strength, epsabs=1e-14)[0] / strength
    computed = mean_values(kernel, salt, np.array([strength]), 298.15)[:, 0]
    assert computed == pytest.approx([ln_gamma(strength), phi], abs=1e-7)

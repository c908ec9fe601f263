"""Laws that sound data obey, by which stored numbers are checked."""

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.elements import atomic_weights
from ionsdb.chem.formula import composition
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species

_MAIN_GROUP_NUMBERS = {*range(1, 21), *range(31, 39), *range(49, 57), *range(81, 89)}
_FIXED_CHARGES = dict.fromkeys(("Li", "Na", "K", "Rb", "Cs"), 1)
_FIXED_CHARGES |= dict.fromkeys(("Be", "Mg", "Ca", "Sr", "Ba", "Ra"), 2)


def gibbs_duhem_misfit(molality: Array, gamma: Array, phi: Array) -> Array:
    """Return how far each point of one salt is from the Gibbs-Duhem relation, in ln gamma.

    ln gamma - phi changes by the integral of (phi - 1) d ln m. The molalities must be positive
    and rising. They do not reach zero, so the median stands in for the constant of integration.
    """
    from scipy.interpolate import PchipInterpolator

    root = np.sqrt(molality)  # in which the integrand stays finite at infinite dilution
    integral = PchipInterpolator(root, 2 * (phi - 1) / root).antiderivative()(root)
    constant = np.log(gamma) - phi - integral
    misfit: Array = abs(constant - np.median(constant))
    return misfit


def charge_suits_formula(species: Species) -> bool:
    """Return whether the formula can have this charge.

    An ion of main-group elements has an even number of electrons, unless it is a radical.
    """
    atomic_numbers = {symbol: number for number, symbol in enumerate(atomic_weights(), 1)}
    atoms = composition(species.formula)
    is_main_group = all(atomic_numbers.get(atom) in _MAIN_GROUP_NUMBERS for atom in atoms)
    if not species.charge or not is_main_group:
        return True
    if species.formula in _FIXED_CHARGES:
        return species.charge == _FIXED_CHARGES[species.formula]
    protons = sum(atomic_numbers[atom] * count for atom, count in atoms.items())
    return (protons - species.charge) % 2 == 0


def is_absurd(salt: Salt, molality: Array, temperature: Array, gamma: Array, phi: Array) -> Mask:
    """Return the points of a grid that no real salt gives.

    Each row is an isotherm, compared with the first. The bounds leave room around the most extreme
    salts: phi of UO2(ClO4)2 is 4.3 at I = 12, and ln gamma of CaCl2 at I = 15 moves by under 0.02
    per kelvin and unit of |z+ z-|.
    """
    strength = salt.ionic_strength_factor * molality
    charges = -salt.cation.charge * salt.anion.charge
    ln_gamma = np.log(gamma)
    drift = abs(ln_gamma - ln_gamma[0]) / charges
    most_drift = (0.01 + 0.0012 * strength) * abs(temperature - temperature[0])
    is_sound = (phi > 0) & (phi < 1.2 + 0.6 * strength) & (drift <= most_drift + 1e-9)
    return np.asarray(~is_sound)

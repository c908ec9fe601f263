"""Standard properties of a species at any temperature (K) and pressure (bar).

Solutes follow the revised HKF equations, as in Johnson, Oelkers and Helgeson, Comput. Geosci. 18,
899 (1992). Each kind of species has one Gibbs function, in J/mol, and the other properties are its
derivatives. G and H are apparent values: the elements stay at 25 C and 1 bar.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ionsdb.arrays import Array, FloatOrArray, Real
from ionsdb.chem.constants import FARADAY
from ionsdb.chem.constants import T_REFERENCE as TR
from ionsdb.chem.species import WATER
from ionsdb.models.solvent import compressed_water
from ionsdb.models.solvent.compressed_water import WaterState
from ionsdb.records import StandardState

THETA, PSI = 228.0, 2600.0  # K and bar
ETA = 1.66027e5 * 4.184  # J angstrom/mol
PROTON_RADIUS = 3.082  # angstrom
CP_POWERS = (0, 1, -2, -0.5, 2, 3, -3)  # of T, in the heat capacity of a pure phase
_CM3_BAR_PER_J = 10.0
_T_STEP, _P_STEP = 0.05, 0.05
# The five rows of `with_neighbours` have three temperatures and three pressures.
_TEMPERATURE_OF_ROW, _PRESSURE_OF_ROW = [0, 1, 2, 0, 0], [0, 0, 0, 1, 2]


class Properties(NamedTuple):
    gibbs: Array  # kJ/mol
    enthalpy: Array  # kJ/mol
    entropy: Array  # J/(mol K)
    heat_capacity: Array  # J/(mol K); NaN where it is not known
    volume: Array  # cm3/mol; the same


def with_neighbours(temperature: Array, pressure: Array) -> tuple[Array, Array]:
    """Return five rows of temperatures and of pressures, for derivatives by differences.

    The rows are the states themselves, then cooler, warmer, at a lower and at a higher pressure.
    """
    warmer = np.array([0, -1, 1, 0, 0])[:, None] * _T_STEP
    higher = np.array([0, 0, 0, -1, 1])[:, None] * _P_STEP
    return temperature + warmer, pressure + higher


class Surroundings(WaterState):
    """Water at the rows of `with_neighbours`, with the factors that all its solutes share."""

    @cached_property
    def hkf_factors(self) -> Array:
        """The factors of c1, c2 and a1 to a4 in G, each computed only for rows that differ."""
        t, p = self.temperature[:3], self.pressure[[0, 3, 4]]
        above, ln_t = 1 / (t - THETA), np.log(t / TR)
        of_c1 = t - TR - t * ln_t
        of_c2 = t / THETA**2 * np.log(TR * (t - THETA) / (t * (TR - THETA)))
        of_c2 -= (above - 1 / (TR - THETA)) * (THETA - t) / THETA
        of_a1, of_a2 = self.pressure - 1, np.log((PSI + p) / (PSI + 1))[_PRESSURE_OF_ROW]
        above = above[_TEMPERATURE_OF_ROW]
        heating = (of_c1[_TEMPERATURE_OF_ROW], of_c2[_TEMPERATURE_OF_ROW])
        return np.array([*heating, of_a1, of_a2, of_a1 * above, of_a2 * above])


def surroundings(temperature: Array, pressure: Array) -> Surroundings:
    """Return water at these states and at their neighbours."""
    kelvin, bar = with_neighbours(temperature, pressure)
    return Surroundings(*compressed_water.at(kelvin[:3], bar, _TEMPERATURE_OF_ROW))


def is_water(state: StandardState) -> bool:
    return state.name == WATER.name


def needs_water(state: StandardState) -> bool:
    return state.phase == "aq" or is_water(state)


def has_heat_capacity(state: StandardState) -> bool:
    return is_water(state) or state.heat_terms is not None


def has_volume(state: StandardState) -> bool:
    return is_water(state) or state.volume_terms is not None or _has_fixed_volume(state)


def _has_fixed_volume(state: StandardState) -> bool:
    return state.phase != "aq" and state.volume is not None


def properties(state: StandardState, water: Surroundings) -> Properties:
    """Return the properties of a species at the states of `water`, from `surroundings`.

    A solid is in the form that is stable at each state.
    """
    if is_water(state):
        values = _derivatives(state.gibbs, state.enthalpy, state.entropy, _liquid(water), water)
    elif state.phase == "aq":
        values = _derivatives(state.gibbs, state.enthalpy, state.entropy, _hkf(state, water), water)
    else:
        values = _pure_phase(state, water)
    if not has_heat_capacity(state):
        known = np.nan if state.heat_capacity is None else state.heat_capacity
        values[3] = np.where(water.temperature[0] == TR, known, np.nan)
    if not has_volume(state):
        values[4] = np.nan
    return Properties(*values)


def _derivatives(
    gibbs: float, enthalpy: float, entropy: float, rise: Array, water: WaterState
) -> Array:
    """Return all five properties, from their values at 25 C and the `rise` of G.

    G = G(Tr) - S(Tr) (T - Tr) + rise,    S = -dG/dT,    Cp = T dS/dT,    V = dG/dP
    """
    t = water.temperature[0]
    at, cooler, warmer, lower, higher = rise
    gain = (cooler - warmer) / (2 * _T_STEP)
    return np.array(
        [
            gibbs + (at - entropy * (t - TR)) / 1000,
            enthalpy + (at + t * gain) / 1000,
            entropy + gain,
            -t * (cooler - 2 * at + warmer) / _T_STEP**2,
            _CM3_BAR_PER_J * (higher - lower) / (2 * _P_STEP),
        ]
    )


def _liquid(water: WaterState) -> Array:
    """Return the rise of G of liquid water in J/mol, as `_derivatives` takes it."""
    at_25 = compressed_water.reference()
    return water.gibbs - at_25.gibbs + at_25.entropy * (water.temperature - TR)


def _hkf(state: StandardState, water: Surroundings) -> Array:
    """Return the rise of G of a solute in J/mol: its terms in c1 to a4, and Born's term."""
    terms = [*(state.heat_terms or [0.0] * 2), *(state.volume_terms or [0.0] * 4)]
    rise: Array = np.einsum("i,ijk->jk", terms, water.hkf_factors)
    if state.omega:
        rise += _solvation(state.omega, state.charge, water)
    return rise


def _solvation(omega_25: float, charge: int, water: WaterState) -> Array:
    """Return Born's term in J/mol. The radius of an ion grows as the water expands.

    omega (1/eps - 1) - omega_r (1/eps_r - 1) + omega_r Y (T - Tr)
    """
    omega: Real = omega_25
    if charge:
        radius = charge**2 / (omega_25 / ETA + charge / PROTON_RADIUS) + abs(charge) * water.g
        omega = ETA * (charge**2 / radius - charge / (PROTON_RADIUS + water.g))
    at_25 = compressed_water.reference()
    baseline = 1 / at_25.permittivity - 1 - at_25.born_y * (water.temperature - TR)
    rise: Array = omega * (1 / water.permittivity - 1) - omega_25 * baseline
    return rise


def _pure_phase(state: StandardState, water: WaterState) -> Array:
    """Return the five properties of a solid, liquid or gas, whose volume is constant.

    That of a gas is zero, since its standard state stays at 1 bar.
    """
    first = [0, state.gibbs, state.enthalpy, state.entropy, state.volume or 0.0]
    forms = [[*first, *(state.heat_terms or ())], *(state.later_phases or ())]
    values = np.full((5, water.temperature.shape[1]), np.nan)
    for begins, gibbs, enthalpy, entropy, volume, *terms in forms:
        rise = _heating(terms, water.temperature) + volume * (water.pressure - 1) / _CM3_BAR_PER_J
        of_form = _derivatives(gibbs, enthalpy, entropy, rise, water)
        values = np.where(water.temperature[0] > begins, of_form, values)
    return values


def _heating(terms: list[float], t: Array) -> Array:
    """Return the integral of Cp dT from 25 C, less T times that of Cp d ln T, in J/mol."""
    rise = np.zeros_like(t)
    for term, n in zip(terms, CP_POWERS, strict=False):
        if term:
            entropy = (t**n - TR**n) / n if n else np.log(t / TR)
            rise += term * ((t ** (n + 1) - TR ** (n + 1)) / (n + 1) - t * entropy)
    return rise


def potential(
    gibbs: FloatOrArray, entropy: FloatOrArray, electrons: float
) -> tuple[FloatOrArray, FloatOrArray]:
    """Return the reduction potential (V) and its temperature coefficient (mV/K).

        E = -dG / (n F),    dE/dT = dS / (n F)

    `gibbs` is in kJ/mol and `entropy` in J/(mol K). `electrons` is the stoichiometric number of e-,
    so either direction gives the same sign.
    """
    charge = electrons * FARADAY
    return 1000 * gibbs / charge + 0.0, -1000 * entropy / charge + 0.0

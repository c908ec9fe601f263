"""Where a solution freezes and boils, from the activity of its water, and which solutes distil."""

from collections.abc import Callable

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS
from ionsdb.chem.formula import in_elements
from ionsdb.chem.species import PROTON, Species, from_name
from ionsdb.models.composition import Molalities
from ionsdb.models.solvent import water

EQUATION = (
    "A solution freezes where a_w(T) is the activity of ice, and boils where its vapour pressure "
    "a_w(T) p_sat(T) is 1 atm"
)
COLDEST, BOILING, HOTTEST = 238.0, 373.124, water.T_MAX
# Of melting: J/mol, J/(mol K) and J/(mol K2). The tests hold them to TEOS-10.
_ENTHALPY, _HEAT_CAPACITY, _ITS_SLOPE = 6009.5, 38.0, -0.2
_ROUNDS = 30
_TRACE = 1e-3  # mol/kg
_FUMING = 4.0  # mol/kg, above which a strong acid has a share in the vapour
_STRONG_ACIDS = ("Cl-", "Br-", "I-", "NO3-")
_LEAVING_WITH = {
    "H+": ("F-", "CN-", "HS-", "S-2", "HCO3-", "CO3-2", "HSO3-", "SO3-2", "HCOO-", "CH3COO-"),
    "NH4+": ("OH-", "HCO3-", "CO3-2", "HS-", "S-2"),
}


def ln_activity_of_ice(temperature: Array) -> Array:
    """Relative to supercooled water."""
    t, t0 = temperature, ZERO_CELSIUS
    gibbs = -_ENTHALPY * (1 / t - 1 / t0) + _HEAT_CAPACITY * (np.log(t / t0) + t0 / t - 1)
    gibbs += _ITS_SLOPE / 2 * (t - t0**2 / t - 2 * t0 * np.log(t / t0))
    return np.asarray(gibbs / GAS_CONSTANT)


def _ln_activity_of_steam(temperature: Array) -> Array:
    return np.asarray(np.log(ATMOSPHERE / water.vapour_pressure(temperature)))


def freezing_point(ln_water: Callable[[Array], Array], count: int) -> Array:
    """NaN below `COLDEST`."""
    return _meeting(ln_water, ln_activity_of_ice, np.full(count, ZERO_CELSIUS), COLDEST)


def boiling_point(ln_water: Callable[[Array], Array], count: int) -> Array:
    """At 1 atm. NaN above `HOTTEST`."""
    return _meeting(ln_water, _ln_activity_of_steam, np.full(count, BOILING), HOTTEST)


def _meeting(
    ln_water: Callable[[Array], Array], ln_phase: Callable[[Array], Array], start: Array, end: float
) -> Array:
    """Newton's method with the slope of the pure phase, which is much the steeper."""
    low, high = sorted((start[0], end))
    kelvin = start
    for _ in range(_ROUNDS):
        slope = (ln_phase(kelvin + 0.01) - ln_phase(kelvin)) / 0.01
        step = (ln_water(kelvin) - ln_phase(kelvin)) / slope
        before, kelvin = kelvin, np.clip(kelvin + np.nan_to_num(step), low, high)
        if abs(kelvin - before).max() < 1e-7:
            break
    return np.where(abs(step) < 1e-3, kelvin, np.nan)


def volatile(molality: Molalities) -> dict[str, Mask]:
    """Each solute that distils with the water, and the points at which there is enough of it."""
    amounts = {s.name: m for s, m in molality.items() if not s.charge and _is_volatile(s)}
    for cation, anions in _LEAVING_WITH.items():
        for anion in anions:
            first, second = (molality.get(from_name(name), 0.0) for name in (cation, anion))
            amounts[f"{cation} with {anion}"] = np.minimum(first, second)
    marks = {name: m > _TRACE for name, m in amounts.items()}
    for anion in _STRONG_ACIDS:
        acid = np.minimum(molality.get(PROTON, 0.0), molality.get(from_name(anion), 0.0))
        marks[f"H{anion[:-1]}"] = acid > _FUMING
    return {name: points for name, points in marks.items() if points.any()}


def _is_volatile(molecule: Species) -> bool:
    """Three atoms of O or N, as in urea or glycerol, bind a molecule firmly to the water."""
    atoms = in_elements(molecule.formula) or {}
    return molecule.name == "H2CO3" or atoms.get("O", 0) + atoms.get("N", 0) < 3

"""Where a solution freezes and boils, from the activity of its water, and which solutes distil."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS
from ionsdb.chem.formula import WordFormulas, in_elements
from ionsdb.chem.species import PROTON, Species, from_name
from ionsdb.chem.traits import Traits
from ionsdb.models.composition import Molalities
from ionsdb.models.solvent import water

EQUATION = (
    "A solution freezes where a_w(T) is the activity of ice, and boils where its vapour pressure "
    "a_w(T) p_sat(T) is 1 atm"
)
COLDEST, BOILING, HOTTEST = 238.0, 373.124, water.T_MAX
# The changes on melting ice, in J/mol, J/(mol K) and J/(mol K2). The tests hold them to TEOS-10.
_ENTHALPY, _HEAT_CAPACITY, _HEAT_CAPACITY_SLOPE = 6009.5, 38.0, -0.2
_ROUNDS = 30
_TRACE = 1e-3  # mol/kg
_FUMING = 4.0  # mol/kg, above which a strong acid has a share in the vapour


def ln_activity_of_ice(temperature: Array) -> Array:
    """Return ln of the activity of ice, relative to supercooled water.

        R ln a = -H (1/T - 1/T0) + C (ln(T/T0) + T0/T - 1) + (b/2) (T - T0^2/T - 2 T0 ln(T/T0))

    H and C are the enthalpy and heat capacity of melting at T0 = 273.15 K, and b is dC/dT.
    """
    t, t0 = temperature, ZERO_CELSIUS
    gibbs = -_ENTHALPY * (1 / t - 1 / t0) + _HEAT_CAPACITY * (np.log(t / t0) + t0 / t - 1)
    gibbs += _HEAT_CAPACITY_SLOPE / 2 * (t - t0**2 / t - 2 * t0 * np.log(t / t0))
    return np.asarray(gibbs / GAS_CONSTANT)


def _ln_activity_of_steam(temperature: Array) -> Array:
    return np.asarray(np.log(ATMOSPHERE / water.vapour_pressure(temperature)))


def freezing_point(ln_water: Callable[[Array], Array], count: int) -> Array:
    """Return the freezing point in K, or NaN below `COLDEST`. `ln_water` gives ln a_w(T)."""
    return _temperature_of_equilibrium(
        ln_water, ln_activity_of_ice, np.full(count, ZERO_CELSIUS), COLDEST
    )


def boiling_point(ln_water: Callable[[Array], Array], count: int) -> Array:
    """Return the boiling point at 1 atm in K, or NaN above `HOTTEST`."""
    return _temperature_of_equilibrium(
        ln_water, _ln_activity_of_steam, np.full(count, BOILING), HOTTEST
    )


def _temperature_of_equilibrium(
    ln_water: Callable[[Array], Array], ln_phase: Callable[[Array], Array], start: Array, end: float
) -> Array:
    """Return the kelvin at which the water has the activity of the phase, or NaN past `end`.

    This is Newton's method with the slope of the pure phase, which is much the steeper.
    """
    low, high = sorted((start[0], end))
    kelvin = start
    for _ in range(_ROUNDS):
        slope = (ln_phase(kelvin + 0.01) - ln_phase(kelvin)) / 0.01
        step = (ln_water(kelvin) - ln_phase(kelvin)) / slope
        before, kelvin = kelvin, np.clip(kelvin + np.nan_to_num(step), low, high)
        if abs(kelvin - before).max() < 1e-7:
            break
    return np.where(abs(step) < 1e-3, kelvin, np.nan)


@dataclass(frozen=True)
class Volatility:
    """The solutes that leave with the steam, by name, from seeds/traits/volatility.csv."""

    ion_pairs: tuple[tuple[str, str], ...]  # a cation and an anion that leave together
    fuming_anions: tuple[str, ...]  # their acids leave only when concentrated
    molecules: frozenset[str]  # the exceptions to the rule of `_is_volatile`
    words: WordFormulas  # the formulas of molecules that go by a word, as Urea does

    @classmethod
    def of(cls, traits: Traits, words: WordFormulas) -> "Volatility":
        """Return the volatile solutes that the stored traits give."""
        pairs = traits.rows("distils_with")
        return cls(
            ion_pairs=tuple((row.subject, row.partner) for row in pairs if row.partner),
            fuming_anions=tuple(row.subject for row in traits.rows("fuming_acid_anion")),
            molecules=traits.members("volatile_molecule"),
            words=words,
        )

    def distilling(self, molality: Molalities) -> dict[str, Mask]:
        """Return each solute that distils, with the points at which there is enough of it."""
        by_name = {species.name: m for species, m in molality.items()}

        def paired(cation: str, anion: str) -> Array:
            return np.asarray(np.minimum(by_name.get(cation, 0.0), by_name.get(anion, 0.0)))

        is_enough = {s.name: m > _TRACE for s, m in molality.items() if self._is_volatile(s)}
        for cation, anion in self.ion_pairs:
            is_enough[f"{cation} with {anion}"] = paired(cation, anion) > _TRACE
        for anion in self.fuming_anions:
            is_enough[f"H{from_name(anion).formula}"] = paired(PROTON.name, anion) > _FUMING
        return {name: points for name, points in is_enough.items() if points.any()}

    def _is_volatile(self, species: Species) -> bool:
        """Return whether the species is a molecule that distils.

        Three atoms of O or N, as in urea or glycerol, bind a molecule firmly to the water.
        """
        if species.charge:
            return False
        atoms = in_elements(species.formula, self.words) or {}
        return species.name in self.molecules or atoms.get("O", 0) + atoms.get("N", 0) < 3

"""Densities of solutions, as the sum of the volumes of the water and of each solute.

A solute takes its volume from the fit of Laliberté, J. Chem. Eng. Data 54, 1725 (2009), or else
from an estimate: its volume at infinite dilution, plus a Debye-Hückel term for an ion.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE, ZERO_CELSIUS
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.models.composition import Molalities
from ionsdb.models.solvent import water

Solute = Species | Salt
ESTIMATE_SLOPE = 0.7
ESTIMATE = f"density = density of water + {ESTIMATE_SLOPE} x dissolved solids in kg/L"

_LIMITING_SLOPE = 1.875  # cm3 kg^0.5 / mol^1.5, of the apparent volume at 25 C
_DAMPING = 0.2  # this and the next three were chosen to match Laliberté's fits
_ERROR_AT_DILUTION = 0.7  # cm3/mol
_ERROR_OF_SLOPE = 0.45  # as a share of the Debye-Hückel term
_ERROR_PER_KELVIN = 0.04  # cm3/mol, away from 25 C
# In cm3/mol, for a molecule and for each of its atoms; tools/seeds/volumes.py fits them.
_OF_MOLECULE = 13.4
_OF_ATOMS = {"C": 8.9, "H": 3.3, "N": 1.5, "O": 1.7, "S": 13.0}
_ERROR_OF_ATOMS = 0.1
_ELECTROSTRICTION = 6.0  # cm3/mol for each charge, as from acetic acid to acetate and an H+
_ERROR_OF_UNKNOWN = 100.0  # cm3/mol
FAR_BEYOND = 1.5  # times the highest molality of a fit
# Mass fraction times kelvin. A term held over so little moves the density by 0.05 %, and the
# viscosity and the heat capacity by 0.5 %.
_HARMLESS_EXCESS = 0.25
_LEAST_PAIRING_RANGE = 0.03  # mass fraction; a fit that ends below it, as CaSO4's, suits no brine


@dataclass(frozen=True)
class SoluteFit:
    """Laliberté's coefficients `c` for one property of one solute.

    They hold from `t_min` to `t_max` (K) and up to `m_max` (mol/kg).
    """

    molar_mass: float
    c: tuple[float, ...]
    t_min: float
    t_max: float
    m_max: float

    @property
    def max_fraction(self) -> float:
        """The mass fraction at `m_max`."""
        return 1 - 1 / (1 + self.m_max * self.molar_mass / 1000)

    def is_too_far(self, fraction: Real, temperature: Real) -> Mask:
        """Return whether so much of the solute is too far from the temperatures of the fit."""
        excess = abs(temperature - np.clip(temperature, self.t_min, self.t_max))
        return np.asarray((excess > T_TOLERANCE) & (fraction * excess > _HARMLESS_EXCESS))

    def is_far_beyond(self, fraction: Array) -> Mask:
        """Return whether a term that is held at the edge of the fit is no longer an estimate."""
        edge = self.max_fraction
        return np.asarray(fraction * (1 - edge) > FAR_BEYOND * edge * (1 - fraction))

    def volume(self, solids: Real, temperature: Real) -> Real:
        """Return the apparent volume in cm3/mol, at the mass fraction W of all `solids`.

            apparent density = (c0 W + c1) exp(1e-6 (t + c4)^2) / (W + c2 + c3 t)    kg/m3, t in C

        Beyond its range the volume is held at the edge, since some fits have a pole there.
        """
        c0, c1, c2, c3, c4 = self.c
        t = np.clip(temperature, self.t_min, self.t_max) - ZERO_CELSIUS
        w = np.minimum(solids, self.max_fraction)
        apparent_density: Real = (c0 * w + c1) * np.exp(1e-6 * (t + c4) ** 2) / (w + c2 + c3 * t)
        return 1000 * self.molar_mass / apparent_density


@dataclass(frozen=True)
class Volume:
    """A species' volume at infinite dilution and 25 C, with its likely error, in cm3/mol."""

    origin: str
    value: float
    error: float = _ERROR_AT_DILUTION

    def at(self, charge: int, strength: Array, temperature: Real) -> tuple[Array, Array]:
        """Return the apparent volume at an ionic strength, and its likely error."""
        root = np.sqrt(strength)
        rise = charge**2 / 2 * _LIMITING_SLOPE * root / (1 + _DAMPING * root)
        of_temperature = _ERROR_PER_KELVIN * np.abs(temperature - T_REFERENCE)
        return self.value + rise, self.error + _ERROR_OF_SLOPE * rise + of_temperature


def rough_volume(atoms: Mapping[str, float], molar_mass: float, charge: int) -> Volume:
    """Estimate the volume of an organic solute from its atoms.

    Any other solute gets the volume of its mass of water.
    """
    if "C" in atoms and set(atoms) <= set(_OF_ATOMS):
        neutral = _OF_MOLECULE + sum(_OF_ATOMS[atom] * count for atom, count in atoms.items())
        shrinkage = _ELECTROSTRICTION * abs(charge)
        return Volume("its atoms", neutral - shrinkage, _ERROR_OF_ATOMS * neutral + shrinkage / 2)
    return Volume("the density of water", molar_mass, max(molar_mass, _ERROR_OF_UNKNOWN))


@dataclass(frozen=True)
class DensityEstimate:
    """A density, with the molalities whose volume was `fitted` and those `estimated`."""

    density: Array  # g/cm3
    water_per_litre: Array  # kg
    error: Array  # the likely relative error that the estimates bring to either
    fitted: dict[Solute, Array]
    estimated: dict[Species, Array]


@dataclass(frozen=True)
class Mixture:
    """What is known of some solutes. `masses` (g/mol) and `volumes` cover all their species."""

    fits: Mapping[Solute, SoluteFit]
    masses: Mapping[Species, float]
    volumes: Mapping[Species, Volume]

    def mass_of(self, solute: Solute) -> float:
        """Return the molar mass of a species or salt, in g/mol."""
        return sum(count * self.masses[species] for species, count in _parts(solute))

    def at(self, molalities: Mapping[Solute, Array], temperature: Real) -> DensityEstimate:
        """Return the density: the mass that goes with a kg of water, over the summed volumes."""
        fitted, estimated = self.divide(molalities)
        mass = 1000 + sum(m * self.mass_of(solute) for solute, m in molalities.items())
        volume = 1000 / water.density(temperature) + np.zeros_like(mass)
        for solute, m in fitted.items():
            volume = volume + m * self.fits[solute].volume(1 - 1000 / mass, temperature)
        strength = np.asarray(sum(m * _strength(solute) for solute, m in molalities.items()))
        error = np.zeros_like(volume)
        for species, m in estimated.items():
            apparent, doubt = self.volumes[species].at(species.charge, strength, temperature)
            volume, error = volume + m * apparent, error + m * doubt
        return DensityEstimate(mass / volume, 1000 / volume, error / volume, fitted, estimated)

    def divide(
        self, molalities: Mapping[Solute, Array]
    ) -> tuple[dict[Solute, Array], dict[Species, Array]]:
        """Return the molalities of the solutes that have a fit, and of the species left over.

        A solute with a fit stays as it was named. The ions of the others are paired anew.
        """
        fitted = {solute: m for solute, m in molalities.items() if solute in self.fits}
        pooled: dict[Species, Array] = {}
        for solute, m in molalities.items():
            if solute in fitted:
                continue
            for species, count in _parts(solute):
                pooled[species] = pooled.get(species, 0.0) + count * m
        pairs = [
            solute
            for solute, fit in self.fits.items()
            if isinstance(solute, Salt) and fit.max_fraction > _LEAST_PAIRING_RANGE
        ]
        made, left = pair_into_salts(pooled, pairs)
        for salt, m in made.items():
            fitted[salt] = fitted.get(salt, 0.0) + m
        return fitted, left


def _parts(solute: Solute) -> list[tuple[Species, int]]:
    if isinstance(solute, Salt):
        return list(zip(solute.ions, solute.counts, strict=True))
    return [(solute, 1)]


def _strength(solute: Solute) -> float:
    return sum(count * species.charge**2 for species, count in _parts(solute)) / 2


def estimate(solids: Array, temperature: Real) -> Array:
    """Return a rough density in g/cm3, from the dissolved solids in kg/L."""
    return water.density(temperature) + ESTIMATE_SLOPE * solids


_ROUNDING = 1e-12
_FIRST_CATIONS = ("Na+", "K+")


def _pairing_order(salt: Salt) -> tuple[bool, int, str, int, str]:
    """Return the sort key by which salts take their ions.

    Chloride comes last, since nearly every cation has a chloride with a wide range.
    """
    cation = salt.cation.name
    place = _FIRST_CATIONS.index(cation) if cation in _FIRST_CATIONS else len(_FIRST_CATIONS)
    return salt.anion.name == "Cl-", salt.anion.charge, salt.anion.name, place, cation


def pair_into_salts(
    species: Molalities, salts: Iterable[Salt]
) -> tuple[dict[Salt, Array], dict[Species, Array]]:
    """Return the amount of each of `salts` that the ions make, and what is left of each ion.

    Each salt in turn takes all that it can. So seawater's sulfate goes to sodium, and no CaSO4 is
    made, as it would be if every cation were shared among all anions.
    """
    left, made = dict(species), {}
    for salt in sorted(salts, key=_pairing_order):
        if salt.cation not in left or salt.anion not in left:
            continue
        parts = list(zip(salt.ions, salt.counts, strict=True))
        made[salt] = np.minimum(*(left[ion] / count for ion, count in parts))
        for ion, count in parts:
            rest = left[ion] - count * made[salt]
            left[ion] = np.where(rest > _ROUNDING * species[ion], rest, 0.0)
    return made, left

"""The conductivity of salts and brines: Appelo's extension of Debye, Hückel and Onsager.

The equations are those of the program PHREEQC 3.8. They are newer than Appelo, Cem. Concr. Res.
101, 102 (2017), and the parameters of the two do not mix. For each ion, with z unsigned,

    lambda = (l0 - B2 z sqrt(I) / (1 + x)) (1 - B1 sqrt(I) / (1 + x)^2) (eta0 / eta)^n
    x = B a f sqrt(I)

l0 is the limiting conductivity in S cm2 per equivalent, B1 and B2 are the terms of relaxation and
electrophoresis, eta is the viscosity, and f swells the size a as the ion's apparent volume rises.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem import constants as k
from ionsdb.chem.species import PROTON, Species
from ionsdb.models.activity.model import TINY
from ionsdb.models.composition import Molalities
from ionsdb.models.physical.laliberte import water_viscosity
from ionsdb.models.solvent import water

EQUATION = (
    "Conductivity: the sum over the ions of m z (l0 - B2 z sqrt(I)/(1 + x)) "
    "(1 - B1 sqrt(I)/(1 + x)^2) (eta0/eta)^n, with x = B a f sqrt(I), per volume (Appelo)"
)
_PER_DIFFUSION = 1e4 * k.FARADAY**2 / (k.GAS_CONSTANT * k.T_REFERENCE)  # S cm2/mol for 1 m2/s
_FAST = 60.0  # S cm2/mol; an ion that conducts better than this is barely hydrated
TYPICAL = 35.0  # S cm2 for each equivalent, as of complexes and organic ions


@dataclass(frozen=True)
class Ion:
    """The terms of one ion, from PHREEQC's -dw and -Vm.

    `d25` is its diffusion coefficient at 25 C in m2/s, and `dt` (K) gives the change with
    temperature. `a` is its size in angstrom, `a2` the exponent of its swelling and `n` that of the
    viscosity. The last five give the rise in volume.
    """

    d25: float
    dt: float
    a: float
    a2: float
    n: float
    s: float
    i1: float
    i2: float
    i3: float
    i4: float

    def lent(self, charge: int, limiting: float) -> "Ion":
        """Return these terms for another ion, whose limiting conductivity is in S cm2/mol."""
        return replace(self, d25=limiting / (_PER_DIFFUSION * charge**2))


TERMS = tuple(field.name for field in fields(Ion))


CORRECTION_TERMS = ("k1", "k2", "k3")
CORRECTION = "For one solute, times exp(k1 w/(w + 0.02) + k2 w + k3 w^2) at the mass fraction w"


def correction_basis(fraction: Array) -> Array:
    """Return the factor of each term of `CORRECTION`. All vanish at infinite dilution."""
    return np.array([fraction / (fraction + 0.02), fraction, fraction**2])


def most_similar_ion(charge: int, limiting: float) -> Species:
    """Return the ion with fitted terms that is most like one without them."""
    if abs(charge) > 1:
        return Species("Ca", 2) if charge > 0 else Species("CO3", -2)
    if charge > 0:
        return Species("K" if limiting > _FAST else "Na", 1)
    return Species("Cl", -1)


@dataclass(frozen=True)
class ViscousMedium:
    """The solution that the ions move through.

    `viscosity` is in mPa s, and `litres` is the volume that holds a kg of water.
    """

    temperature: Array
    viscosity: Array
    litres: Array
    is_known: Mask  # marks the points at which neither is a stand-in


@dataclass(frozen=True)
class _Side:
    """The ions of one sign: their mean charge, and their mean charge times diffusion."""

    charge: Array
    mobility: Array

    @classmethod
    def of(cls, molality: Molalities, diffusion: Mapping[Species, Array]) -> "_Side":
        total = np.asarray(sum(molality.values())) + TINY
        charge = sum(m * abs(ion.charge) for ion, m in molality.items())
        mobility = sum(m * abs(ion.charge) * diffusion[ion] for ion, m in molality.items())
        return cls(np.maximum(charge / total, 1.0), mobility / total + TINY)


def contributions(
    molality: Molalities, ions: Mapping[Species, Ion], medium: ViscousMedium
) -> dict[Species, Array]:
    """Return what each ion adds to the conductivity, in mS/cm."""
    kelvin = medium.temperature
    eta0 = water_viscosity(kelvin)
    fluidity = water_viscosity(k.T_REFERENCE) / eta0
    diffusion = {
        name: ion.d25 * np.exp(ion.dt * (1 / kelvin - 1 / k.T_REFERENCE)) * fluidity
        for name, ion in ions.items()
    }
    plus = _Side.of({ion: m for ion, m in molality.items() if ion.charge > 0}, diffusion)
    minus = _Side.of({ion: m for ion, m in molality.items() if ion.charge < 0}, diffusion)
    strength = np.asarray(sum(m * ion.charge**2 for ion, m in molality.items())) / 2
    root, (_, b) = np.sqrt(strength), water.Solvent().debye_huckel(kelvin)
    relaxation = b * _relaxation_length(plus, minus, kelvin)
    electrophoresis = 1e17 * b * k.ELEMENTARY_CHARGE**2 * k.AVOGADRO / (6 * np.pi * eta0)
    parts = {}
    for species, m in molality.items():
        ion, z = ions[species], abs(species.charge)
        shift = 0.126 * z * (plus.charge - 1) if species.charge < 0 else 0.0
        if species == PROTON:
            swelling = (1 + strength) ** ion.a2
        else:
            rise = _volume_rise(ion, z, strength, b, kelvin)
            swelling = np.maximum(1, np.where(rise > -1, 1 + rise, 1.0) ** (ion.a2 + shift))
        x = b * (ion.a - shift) * swelling * root
        limiting = _PER_DIFFUSION * z * diffusion[species]
        equivalent = limiting - electrophoresis * z * root / (1 + x)
        equivalent *= (1 - relaxation * root / (1 + x) ** 2) * (eta0 / medium.viscosity) ** ion.n
        mean = plus.charge if species.charge > 0 else minus.charge
        parts[species] = equivalent * m * z**2 * mean / (3 * mean - 2) / medium.litres**2
    return parts


def _relaxation_length(plus: _Side, minus: _Side, kelvin: Array) -> Array:
    """Return Onsager's B1 over Debye and Hückel's B, in angstrom."""
    share = plus.mobility / (plus.mobility + minus.mobility)
    q = 1 / ((share / plus.charge + (1 - share) / minus.charge) * (plus.charge + minus.charge))
    energy = 12 * np.pi * k.VACUUM_PERMITTIVITY * water.permittivity(kelvin) * k.BOLTZMANN * kelvin
    charges = plus.charge * minus.charge * k.ELEMENTARY_CHARGE**2
    return np.asarray(1e10 * charges * q / (energy * (1 + np.sqrt(q))))


def _volume_rise(ion: Ion, z: int, strength: Array, b: Array, kelvin: Array) -> Array:
    """Return the ion's apparent volume less that at infinite dilution, in cm3/mol."""
    t, root = kelvin - k.ZERO_CELSIUS, np.sqrt(strength)
    slope = 1.519 + 0.01068 * t + 1.355e-4 * t**2  # fitted to PHREEQC's, to 90 C
    specific = ion.i1 + ion.i2 / (kelvin - 228) + ion.i3 * (kelvin - 228)
    limiting = z**2 * slope * root / (2 * (1 + ion.s * b * root))
    return np.asarray(limiting + specific * strength**ion.i4)

"""Liquid water at one atmosphere, and the Debye-Hückel constants of any solvent.

Temperatures are in kelvin.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ionsdb.arrays import FloatOrArray
from ionsdb.chem import constants as k

T_MIN, T_MAX = 273.15, 423.15  # where the density correlation holds
SOURCES = ("kell1975", "bradley1979")
_KELL = (999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12)
_VISCOSITY_AT_20_C = 1.0020e-3  # Pa s
_CRITICAL_TEMPERATURE, _CRITICAL_PRESSURE = 647.096, 22.064e6  # K and Pa
_SATURATION = (
    (-7.85951783, 1),
    (1.84408259, 1.5),
    (-11.7866497, 3),
    (22.6807411, 3.5),
    (-15.9618719, 4),
    (1.80122502, 7.5),
)


def density(temperature: FloatOrArray) -> FloatOrArray:
    """Return the density in g/cm3. Kell (1975)."""
    t = temperature - k.ZERO_CELSIUS
    a0, a1, a2, a3, a4, a5 = _KELL
    numerator = a0 + t * (a1 + t * (a2 + t * (a3 + t * (a4 + t * a5))))
    return numerator / (1 + 16.879850e-3 * t) / 1000


def permittivity(temperature: FloatOrArray) -> FloatOrArray:
    """Return the relative permittivity. Bradley and Pitzer (1979)."""
    t = temperature
    at_1000_bar = 342.79 * np.exp(-5.0866e-3 * t + 9.4690e-7 * t**2)
    c = -2.0525 + 3115.9 / (t - 182.89)
    b = -8032.5 + 4.2142e6 / t + 2.1417 * t
    at_1_atm: FloatOrArray = at_1000_bar + c * np.log((b + k.ATMOSPHERE / 1e5) / (b + 1000))
    return at_1_atm


def viscosity(temperature: FloatOrArray) -> FloatOrArray:
    """Return the viscosity in Pa s. Korson, Drost-Hansen and Millero (1969), eq 5."""
    t = temperature - k.ZERO_CELSIUS
    log_relative = (1.1709 * (20 - t) - 0.001827 * (t - 20) ** 2) / (t + 89.93)
    return _VISCOSITY_AT_20_C * 10**log_relative


def vapour_pressure(temperature: FloatOrArray) -> FloatOrArray:
    """Return the vapour pressure in Pa.

    IAPWS supplementary release on saturation properties (1992), eq 1.
    """
    tau = 1 - temperature / _CRITICAL_TEMPERATURE
    series = sum(a * tau**n for a, n in _SATURATION)
    reduced: FloatOrArray = np.exp(_CRITICAL_TEMPERATURE / temperature * series)
    return _CRITICAL_PRESSURE * reduced


@dataclass(frozen=True, slots=True)
class Solvent:
    """A solvent's relative permittivity and density (g/cm3). None stands for water's."""

    permittivity: float | None = None
    density: float | None = None
    is_water: bool = True

    def permittivity_at(self, temperature: FloatOrArray) -> float | FloatOrArray:
        return self.permittivity or permittivity(temperature)

    def density_at(self, temperature: FloatOrArray) -> float | FloatOrArray:
        if self.density:
            return self.density
        if type(temperature) is float:
            return _remembered_density(temperature)
        return density(temperature)

    def debye_huckel(self, temperature: FloatOrArray) -> tuple[FloatOrArray, FloatOrArray]:
        """Return A for ln gamma in (kg/mol)^0.5, and B in (kg/mol)^0.5 per angstrom.

            B = sqrt(8 pi l N_A rho),    A = B l / 2,    l = e^2 / (4 pi eps0 eps k T)

        l is Bjerrum's length. Ribeiro et al. (2008), eqs 2 and 3.
        """
        if type(temperature) is float:
            return _remembered_constants(self, temperature)
        return self._constants(temperature)

    def _constants(self, temperature: FloatOrArray) -> tuple[FloatOrArray, FloatOrArray]:
        energy = (
            k.VACUUM_PERMITTIVITY * self.permittivity_at(temperature) * k.BOLTZMANN * temperature
        )
        bjerrum = k.ELEMENTARY_CHARGE**2 / (4 * np.pi * energy)
        b = np.sqrt(8 * np.pi * bjerrum * k.AVOGADRO * 1000 * self.density_at(temperature))
        return b * bjerrum / 2, b * 1e-10


# Every block of a long array, and every step of a solver, asks again for the same temperature.
@lru_cache(maxsize=64)
def _remembered_density(temperature: float) -> float:
    return density(temperature)


@lru_cache(maxsize=64)
def _remembered_constants(solvent: Solvent, temperature: float) -> tuple[float, float]:
    return solvent._constants(temperature)

"""Measured points of each quantity, and how far an activity model is from them.

Each group gives a `gap` at each point: the model's value less the measured one, on a scale such as
ln gamma on which it is linear in Pitzer's terms and in log K. The gap is zero where they agree.
The ions are taken as free. Molalities are in mol/kg, with a row for each species.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ionsdb.arrays import Array, Indices
from ionsdb.chem.constants import FARADAY, GAS_CONSTANT, LN10, WATER_MOLAR_MASS, ZERO_CELSIUS
from ionsdb.models.activity.model import TINY, Kernel
from ionsdb.models.equilibrium import log_k
from ionsdb.models.physical.colligative import ln_activity_of_ice
from ionsdb.models.solvent import water
from ionsdb.records import ICE

_STEP = 1e-6
_NEWTON_STEPS = 40
_LARGEST_STEP = 0.5
_AGREED = 1e-9


@dataclass(frozen=True)
class Theory:
    """An activity model, the six analytic terms of each phase's log K, and each cell's E0 in V."""

    kernel: Kernel
    log_ks: Mapping[str, Sequence[float]] = field(default_factory=dict)
    cell_potentials: Mapping[str, float] = field(default_factory=dict)

    def ln_water(self, molality: Array, temperature: Array) -> Array:
        """Return ln of the water activity, -M_w phi sum(m)."""
        _, phi = self.kernel(molality, temperature)
        return np.asarray(-WATER_MOLAR_MASS * phi * molality.sum(axis=0))


@dataclass(frozen=True)
class MeasuredGroup:
    """The points of one quantity. `rows` are their places among all the points of a fit.

    `salt` has the count of each species in the salt that a point is about.
    """

    # What a paper that states no uncertainty usually has: this share of the value, and this much.
    USUAL_ERROR: ClassVar[tuple[float, float]]
    IS_POSITIVE: ClassVar[bool] = True

    rows: Indices
    molality: Array
    temperature: Array
    value: Array
    salt: Array

    def gap(self, theory: Theory, value: Array) -> Array:
        """Return the gap that each point would have, had `value` been measured."""
        raise NotImplementedError

    @property
    def size(self) -> Array:
        """The size of each measured effect, of which a deviation is a percentage."""
        return np.abs(self.value)

    @property
    def usual_error(self) -> Array:
        """The standard deviation of a value whose source states none."""
        share, least = self.USUAL_ERROR
        return share * self.size + least

    def molality_measured(self) -> Array:
        """Return the molality of each species in the solution that was measured."""
        return self.molality

    def gap_per_value(self, theory: Theory) -> Array:
        """Return how much an error of one unit in each value moves its gap."""
        step = _STEP * (self.value if self.IS_POSITIVE else 1)
        return np.abs((self.gap(theory, self.value + step) - self.gap(theory, self.value)) / step)

    def predicted(self, theory: Theory) -> Array:
        """Return the value at which each gap closes, by Newton's method; NaN where none does."""

        def gap_at(x: Array) -> Array:
            return self.gap(theory, np.exp(x) if self.IS_POSITIVE else x)

        x = np.log(self.value) if self.IS_POSITIVE else self.value.copy()
        largest = _LARGEST_STEP if self.IS_POSITIVE else np.inf
        with np.errstate(all="ignore"):
            for _ in range(_NEWTON_STEPS):
                gap = gap_at(x)
                if not (abs(gap) > _AGREED).any():
                    break
                step = gap * _STEP / (gap_at(x + _STEP) - gap)
                x = x - np.clip(np.nan_to_num(step), -largest, largest)
            return np.where(abs(gap) <= _AGREED, np.exp(x) if self.IS_POSITIVE else x, np.nan)

    def _mean(self, of_species: Array) -> Array:
        """Return the mean over the ions of each point's salt."""
        return np.asarray((self.salt * of_species).sum(axis=0) / self.salt.sum(axis=0))


class MeanCoefficients(MeasuredGroup):
    """The mean activity coefficient of a salt, which may be a trace among others."""

    USUAL_ERROR = (0.003, 0.0)

    def gap(self, theory: Theory, value: Array) -> Array:
        ln_gamma, _ = theory.kernel(self.molality, self.temperature)
        return np.asarray(self._mean(ln_gamma) - np.log(value))


class OsmoticCoefficients(MeasuredGroup):
    """The osmotic coefficient, on the molality of all species."""

    USUAL_ERROR = (0.002, 0.0)

    def gap(self, theory: Theory, value: Array) -> Array:
        return theory.kernel(self.molality, self.temperature)[1] - value


class WaterActivities(MeasuredGroup):
    """The activity of water."""

    USUAL_ERROR = (0.0, 0.001)

    def gap(self, theory: Theory, value: Array) -> Array:
        return np.asarray(theory.ln_water(self.molality, self.temperature) - np.log(value))


class VapourPressures(MeasuredGroup):
    """The pressure of water vapour in kPa, p = a_w p_sat, with the vapour taken as ideal."""

    USUAL_ERROR = (0.002, 0.0)

    def gap(self, theory: Theory, value: Array) -> Array:
        ratio = 1000 * value / water.vapour_pressure(self.temperature)
        return np.asarray(theory.ln_water(self.molality, self.temperature) - np.log(ratio))


class FreezingPoints(MeasuredGroup):
    """The temperature in K at which the solution's water has the activity of ice."""

    USUAL_ERROR = (0.005, 0.002)

    @property
    def size(self) -> Array:
        return ZERO_CELSIUS - self.value

    def gap(self, theory: Theory, value: Array) -> Array:
        return theory.ln_water(self.molality, value) - ln_activity_of_ice(value)


@dataclass(frozen=True)
class IsopiesticMolalities(MeasuredGroup):
    """The molality of a reference solution that has the same activity of water.

    The reference has `ln_water` at the measured molality, and near it ln a_w goes as m^`power`.
    """

    USUAL_ERROR = (0.0015, 0.0)

    ln_water: Array
    power: Array

    def gap(self, theory: Theory, value: Array) -> Array:
        of_reference = self.ln_water * (value / self.value) ** self.power
        return np.asarray(theory.ln_water(self.molality, self.temperature) - of_reference)


@dataclass(frozen=True)
class CellPotentials(MeasuredGroup):
    """The emf in V of a cell without transference, whose electrodes follow the ions of one salt.

        E = E0 + slope (RT/F) ln(m+- gamma+-)

    `slope` is nu / n, with the sign of the cell. `cells` names the E0 of each point.
    """

    USUAL_ERROR = (0.0, 0.0002)
    IS_POSITIVE = False

    cells: Sequence[str]
    slope: Array

    def ln_mean_molality(self) -> Array:
        """Return ln m+- of each point's salt."""
        return self._mean(np.log(self.molality + TINY))

    def gap(self, theory: Theory, value: Array) -> Array:
        ln_gamma, _ = theory.kernel(self.molality, self.temperature)
        ln_activity = self._mean(ln_gamma) + self.ln_mean_molality()
        e0 = np.array([theory.cell_potentials.get(cell, 0.0) for cell in self.cells])
        nernst = GAS_CONSTANT * self.temperature / FARADAY
        return np.asarray(e0 + self.slope * nernst * ln_activity - value)


@dataclass(frozen=True)
class DilutionEnthalpies(MeasuredGroup):
    """The enthalpy in kJ/mol of diluting a solution from the molality `total` to `diluted_to`.

    That is the change in L_phi = -R T^2 d(G_ex/RT)/dT / m.
    """

    USUAL_ERROR = (0.02, 0.02)
    IS_POSITIVE = False
    KELVIN_STEP: ClassVar[float] = 0.1

    total: Array
    diluted_to: Array

    def gap(self, theory: Theory, value: Array) -> Array:
        after = self._relative_enthalpy(theory, self.diluted_to)
        return after - self._relative_enthalpy(theory, self.total) - value

    def _relative_enthalpy(self, theory: Theory, total: Array) -> Array:
        per_mole = self.molality / self.total

        def gibbs(temperature: Array) -> Array:
            ln_gamma, phi = theory.kernel(per_mole * total, temperature)
            return np.asarray((per_mole * (ln_gamma + 1 - phi)).sum(axis=0))

        t, step = self.temperature, self.KELVIN_STEP
        slope = (gibbs(t + step) - gibbs(t - step)) / (2 * step)
        return np.where(total > 0, -GAS_CONSTANT * t**2 * slope / 1000, 0.0)


@dataclass(frozen=True)
class Solubilities(MeasuredGroup):
    """The molality of `salt` that saturates a solution with a solid, a gas or ice.

    A mole of each phase dissolves into `products` and `waters`. `ln_activity` is that of the phase:
    zero for a solid, and ln of the pressure in atm for a gas. The gap is ln(IAP / K) for each
    dissolved species.
    """

    USUAL_ERROR = (0.01, 0.0)
    # Near a maximum of solubility, an error in the other salts would outweigh that of this one.
    LEAST_SLOPE: ClassVar[float] = 0.3

    phases: Sequence[str]
    products: Array
    waters: Array
    ln_activity: Array

    def molality_measured(self) -> Array:
        return self.molality + self.salt * self.value

    def gap(self, theory: Theory, value: Array) -> Array:
        molality = self.molality + self.salt * value
        ln_gamma, phi = theory.kernel(molality, self.temperature)
        ln_product = (self.products * (ln_gamma + np.log(molality + TINY))).sum(axis=0)
        ln_product -= self.waters * WATER_MOLAR_MASS * phi * molality.sum(axis=0)
        count = np.maximum(self.products.sum(axis=0), 1)
        return np.asarray((ln_product - self.ln_activity - self._ln_k(theory)) / count)

    def gap_per_value(self, theory: Theory) -> Array:
        least = np.where(self.products.any(axis=0), self.LEAST_SLOPE / self.value, 0.0)
        return np.asarray(np.maximum(super().gap_per_value(theory), least))

    def _ln_k(self, theory: Theory) -> Array:
        ln_k, phases = np.zeros(len(self.phases)), np.array(self.phases)
        for phase in set(self.phases):
            kelvin = self.temperature[phases == phase]
            if phase == ICE:
                ln_k[phases == phase] = ln_activity_of_ice(kelvin)
            else:
                terms = dict(zip(log_k.ANALYTIC, theory.log_ks[phase], strict=True))
                ln_k[phases == phase] = LN10 * log_k.evaluate("analytic", terms, kelvin)
        return ln_k

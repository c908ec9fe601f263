"""An ionic medium, and how it moves the constant of a reaction between trace species."""

from dataclasses import dataclass, field

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import LN10, WATER_MOLAR_MASS
from ionsdb.chem.formula import molar_mass
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import Species
from ionsdb.models.activity.bound_kernel import STEP, BoundKernel
from ionsdb.models.validity import Validity


@dataclass(frozen=True)
class Medium:
    """An ionic medium, whose arrays have one entry a point.

    `water` is the kg of water in the unit that concentrations are per, such as a litre.
    """

    name: str
    ions: dict[Species, Array]  # molalities
    water: Array
    temperature: float
    validity: Validity  # of its density

    def zeros(self) -> Array:
        """Return a zero for each point."""
        return np.zeros(len(self.water))

    @property
    def strength(self) -> Array:
        """The ionic strength in mol/kg."""
        return sum((ion.charge**2 / 2 * m for ion, m in self.ions.items()), self.zeros())

    def highest_molalities(self) -> dict[Species, float]:
        return {ion: float(molality.max()) for ion, molality in self.ions.items()}

    def main_counter_ion(self, species: Species) -> Species:
        """Return the most plentiful ion of the medium whose sign is opposite to the species'."""
        opposite = [ion for ion in self.ions if ion.charge * species.charge < 0]
        return max(opposite, key=lambda ion: self.ions[ion].max())

    def to_scale(self, reaction: Reaction) -> Array:
        """Return what is added to a molal log K to give it on this medium's scale."""
        return np.asarray(sum(number for _, number in reaction.solutes) * np.log10(self.water))


def water_per_kg(molalities: dict[Species, Array]) -> Array:
    """Return the kg of water in a kg of solution."""
    masses = [m * molar_mass(species.formula) / 1000 for species, m in molalities.items()]
    return np.asarray(1 / (1 + np.sum(masses, axis=0)))


@dataclass
class Coefficients:
    """log10 of the activity coefficients in a medium, and of the activity of its water.

    `shifts` is how each log gamma moves for one uncertainty of a parameter.
    """

    log_gamma: dict[Species, Array]
    log_water: Array
    validity: Validity
    shifts: dict[str, dict[Species, Array]] = field(default_factory=dict)
    estimated: list[str] = field(default_factory=list)

    def effect(self, reaction: Reaction) -> Array:
        """Return the molal log K in the medium, less log K at zero ionic strength.

        effect = -sum n log gamma - n_water log a_w
        """
        of_solutes = sum(number * self.log_gamma[species] for species, number in reaction.solutes)
        return -reaction.water * self.log_water - of_solutes

    def effect_shifts(self, reaction: Reaction) -> dict[str, Array]:
        """Return how the effect moves for one uncertainty of each parameter."""
        zero = np.zeros_like(self.log_water)
        return {
            name: zero - sum(number * shift.get(species, 0) for species, number in reaction.solutes)
            for name, shift in self.shifts.items()
        }


def coefficients_in(medium: Medium, bound: BoundKernel) -> Coefficients:
    """Return the coefficients of the model's solutes. Any that the medium lacks is a trace."""
    molality = np.array([medium.ions.get(species, medium.zeros()) for species in bound.solutes])
    with np.errstate(all="ignore"):
        ln_gamma, phi = bound.kernel(molality, medium.temperature)
    shifts = {}
    for number, nudged in enumerate(bound.nudged):
        moved, _ = nudged(molality, medium.temperature)
        shift = (moved - ln_gamma) / (LN10 * STEP)
        shifts[f"{medium.name} {number}"] = dict(zip(bound.solutes, shift, strict=True))
    return Coefficients(
        log_gamma=dict(zip(bound.solutes, ln_gamma / LN10, strict=True)),
        log_water=-WATER_MOLAR_MASS * phi * molality.sum(axis=0) / LN10,
        validity=bound.check_limits(molality, medium.temperature),
        shifts=shifts,
    )

"""What a command hands to `describe`: what is there, and what the user asks of the data.

Temperatures are in kelvin and amounts in mol/kg. An array has one entry for each point.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species

if TYPE_CHECKING:
    from ionsdb.chem.reactions import Reaction
    from ionsdb.models.equilibrium.acidity import PhScale
    from ionsdb.models.equilibrium.medium import Medium


class Purpose(StrEnum):
    """What a command will do with the description, where that changes which data suit it."""

    BEST_VALUES = auto()  # each point gets the best data for it, with error bars if they are known
    FIXED_TERMS = auto()  # one set of published terms serves all points, with no error bars
    START_OF_FIT = auto()  # as FIXED_TERMS, but the set may lack a salt, which the fit supplies
    WATER_ACTIVITY = auto()  # only the solvent matters, so traces do not steer the choice
    ION_PAIRS = auto()  # pairs must be species, as conductivity needs them
    OWN_EPSILON = auto()  # SIT without its coefficients, which the command fits or is given


@dataclass(frozen=True)
class Wishes:
    """What is asked of the data. Whatever is None is left to `describe`."""

    model: str | None = None
    parameter_set: str | None = None
    constant_set: str | None = None  # for a command that takes its log K from a set of its own
    parameters: Mapping[str, float] | None = None  # for one salt in place of a set, else over it
    macinnes: bool = False  # put the coefficients of single ions on MacInnes's scale
    estimate: bool = False  # estimate the SIT coefficients that are not stored
    purpose: Purpose = Purpose.BEST_VALUES


@dataclass(frozen=True)
class OneSalt:
    """One salt, at any molality. `permittivity` and `density` replace those of the solvent."""

    salt: Salt
    temperature: Real = T_REFERENCE
    solvent: str = "water"
    permittivity: float | None = None
    density: float | None = None


@dataclass(frozen=True)
class FreeMixture:
    """Species in water that are taken as they are given: nothing reacts."""

    molalities: Mapping[Species, Array]
    temperature: Real = T_REFERENCE


@dataclass(frozen=True)
class OtherPhases:
    """The solids and gases that a solution meets, by the names that the user gave."""

    solids: Sequence[str] = ()  # these may precipitate
    gases: Mapping[str, float] | None = None  # partial pressures in atm
    saturating: str | None = None  # a mineral that is in excess

    @property
    def solid_names(self) -> list[str]:
        """The solids as a list, also where one name was given alone."""
        return [self.solids] if isinstance(self.solids, str) else list(self.solids)


@dataclass(frozen=True)
class ReactingSolution:
    """Solutes in water that come to equilibrium with each other and with other phases.

    Several compositions, such as a sample and its titrant, get one list of species together.
    With a `salinity`, the first composition is added to seawater.
    """

    compositions: Sequence[Composition]
    temperature: Real = T_REFERENCE
    phases: OtherPhases = OtherPhases()
    salinity: ArrayLike | None = None


@dataclass(frozen=True)
class AnalysedWaters:
    """The solutes of a sheet of water analyses, whose samples will arrive in chunks."""

    solutes: list[Species]


@dataclass(frozen=True)
class AcidInBackground:
    """A trace of an acid, by its name or formula, in an ionic medium."""

    name: str
    medium: "Medium"
    ph_scale: "PhScale"


@dataclass(frozen=True)
class ReactionInBackgrounds:
    """A reaction between trace species in some ionic media, which one model must serve."""

    reaction: "Reaction"
    media: Sequence["Medium"]


@dataclass(frozen=True)
class ReactionAtTemperature:
    """A reaction whose stored log K is wanted at one temperature.

    `solid` is the name of a solid that takes part, where the user gave one, as in Calcite.
    """

    reaction: "Reaction"
    solid: str | None
    temperature: float


@dataclass(frozen=True)
class ReactionOverTemperatures:
    """A reaction whose log K is wanted as a function of temperature. `solid` is as above."""

    reaction: "Reaction"
    solid: str | None


@dataclass(frozen=True)
class StandardReaction:
    """A reaction between substances in their standard states."""

    is_state_given: bool  # the user named a temperature or a pressure
    is_at_reference: bool  # every state is 25 C and 1 bar


System: TypeAlias = (
    OneSalt
    | FreeMixture
    | ReactingSolution
    | AnalysedWaters
    | AcidInBackground
    | ReactionInBackgrounds
    | ReactionAtTemperature
    | ReactionOverTemperatures
    | StandardReaction
)

"""What every activity model shares: its parameters, its solvent and its registration."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species, in_stored_order
from ionsdb.models.solvent.water import Solvent

# The name of a parameter and those of its solutes, such as ("beta0", ("Na+", "Cl-")).
Key: TypeAlias = tuple[str, tuple[str, ...]]

# Keeps 0/0 out of the equations at infinite dilution, and is far too small to show.
TINY = 1e-60


@dataclass(frozen=True, slots=True)
class Term:
    """A parameter at 25 C, with the five temperature coefficients of PHREEQC's function."""

    value: float
    coefficients: tuple[float, ...] = ()

    def at(self, temperature: Real) -> Real:
        """Return the parameter at a temperature in kelvin, with Tr = 298.15 K.

        value + a1 (1/T - 1/Tr) + a2 ln(T/Tr) + a3 (T - Tr) + a4 (T^2 - Tr^2)
              + a5 (1/T^2 - 1/Tr^2)
        """
        if not self.coefficients:
            return self.value
        t, t0 = temperature, T_REFERENCE
        a1, a2, a3, a4, a5 = self.coefficients
        value = self.value + (t - t0) * (a3 + a4 * (t + t0))
        if a1 or a5:
            value = value + (1 / t - 1 / t0) * (a1 + a5 * (1 / t + 1 / t0))
        return value + a2 * np.log(t / t0) if a2 else value


Terms: TypeAlias = Mapping[Key, Term]


def key(name: str, *species: Species) -> Key:
    """Return the key of the parameter `name` of these species, given in any order."""
    return name, in_stored_order(solute.name for solute in species)


def label(term: Key) -> str:
    """Return a key as it is shown, such as 'beta0(Na+, Cl-)'."""
    return f"{term[0]}({', '.join(term[1])})"


def salts_of(species: Sequence[Species]) -> list[tuple[Species, Species]]:
    """Return each cation among the species with each anion."""
    return [(c, a) for c in species for a in species if c.charge > 0 > a.charge]


def charges_of(species: Sequence[Species]) -> Array:
    """Return the charge of each species."""
    return np.array([solute.charge for solute in species], dtype=float)


class Kernel(Protocol):
    """A model with its parameters in place. It may add a faster `of_salt` of the same form."""

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        """Return ln gamma (species by sample) and phi, from mol/kg (the same shape) and K."""


def _no_keys(species: Sequence[Species]) -> list[Key]:
    return []


@dataclass(frozen=True)
class UpTo:
    """A working limit of ionic strength that does not depend on the parameters."""

    limit: float | None

    def __call__(self, terms: Terms) -> float | None:
        return self.limit


def _no_summary(values: Mapping[str, float]) -> dict[str, float]:
    return {}


def _no_remarks(species: Sequence[Species], terms: Terms) -> list[str]:
    return []


@dataclass(frozen=True)
class Model:
    """A registered activity model. `parameters` gives the unit of each name it can store.

    A bound model is pickled with it, so none of its functions may be a lambda.
    """

    name: str
    equation: str
    build: Callable[[Sequence[Species], Terms, Solvent], Kernel]
    sources: tuple[str, ...] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    per_salt: tuple[str, ...] = ()  # needed for each cation and anion
    per_ion: tuple[str, ...] = ()  # needed for each ion, unless one salt has them as a whole
    ion_properties: Mapping[str, str] = field(default_factory=dict)  # parameter: stored property
    expected: Callable[[Sequence[Species]], list[Key]] = _no_keys  # reported if absent
    reads: str | None = None  # the model whose stored parameters it uses
    working_limit: Callable[[Terms], float | None] = UpTo(None)  # of ionic strength
    start: Mapping[str, float] = field(default_factory=dict)  # first guesses for a fit
    linear: tuple[str, ...] = ()  # ln gamma and phi are linear in these, which need no guess
    shapes: tuple[str, ...] = ()  # positive numbers that may be given, but are never fitted
    mixtures: bool = True
    single_ion: bool = True
    automatic: bool = True  # may be chosen when no model is named
    caveat: str | None = None
    summary: Callable[[Mapping[str, float]], dict[str, float]] = _no_summary  # of its parameters
    # It has terms for like ions and triplets. So a set is one whole, with the complexes and the
    # constants that it assumes, and its single ions can be put on MacInnes's scale.
    mixing_terms: bool = False
    # Its tables leave out most pairs of ions, which may then be listed as absent or estimated.
    sparse: bool = False
    last_resort: bool = False  # chosen only for want of parameters, which earns a warning
    phreeqc_block: str | None = None  # the keyword under which PHREEQC reads its parameters
    # Its parameters hold only with the permittivity of water that their source used.
    source_permittivity: bool = False
    # Parameters of a salt that follow from the solvent's permittivity, where none are stored.
    from_permittivity: Callable[[Sequence[Species], float], "DerivedParameters | None"] | None = (
        None
    )
    about_single_ions: bool = False  # its plots show each ion beside the mean
    # The units of further rows, which only a PHREEQC database brings. Numbered rows share one.
    phreeqc_units: Mapping[str, str] = field(default_factory=dict)
    remarks: Callable[[Sequence[Species], Terms], list[str]] = _no_remarks  # warnings on its terms

    def unit_of(self, name: str) -> str | None:
        """Return the unit of a parameter, or None if the model has none of that name."""
        units = {**self.parameters, **self.phreeqc_units}
        return units.get(name) or self.phreeqc_units.get(name.rpartition("_")[0])

    @property
    def stored_as(self) -> str:
        """The model name under which its parameters are stored."""
        return self.reads or self.name

    @property
    def fittable(self) -> tuple[str, ...]:
        """The names of the parameters that a fit may vary."""
        return (*self.linear, *self.start)

    @property
    def takes_parameters(self) -> bool:
        return bool(self.parameters or self.reads)


@dataclass(frozen=True)
class DerivedParameters:
    """Parameters that a correlation gives. `breach` says so where it is used outside its range."""

    values: Mapping[str, float]
    origin: str
    remark: str
    breach: str | None

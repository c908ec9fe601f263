"""The Debye-Hückel family: log gamma = -A z^2 sqrt(I) / (1 + B a sqrt(I)) + b I.

Debye and Hückel, Phys. Z. 24, 185 (1923). The osmotic coefficient is the Gibbs-Duhem integral
along dilution at fixed ratios of the solutes, which has a closed form.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, TypeAlias

import numpy as np

from ionsdb.arrays import Array, Indices, Mask, Real
from ionsdb.chem.constants import LN10
from ionsdb.chem.species import Species
from ionsdb.errors import listed
from ionsdb.models.activity import b_dot
from ionsdb.models.activity.model import TINY, Kernel, Model, Terms, UpTo, charges_of, key
from ionsdb.models.solvent.water import Solvent

DAVIES_SLOPE = 0.3
NEUTRAL_SLOPE = 0.1  # PHREEQC's salting-out of an uncharged species with no -gamma
UNSIZED = "b_without_size"  # b of an ion to which a database gives the size 0
_SOURCES = ("debye1923",)

_Form: TypeAlias = Literal["huckel", "extended", "davies", "limiting", "wateq"]


def sigma(y: Real) -> Array:
    """Return the function of y = B a sqrt(I) by which the size of an ion enters phi.

        sigma = 3/y^3 (1 + y - 1/(1 + y) - 2 ln(1 + y))

    Its series is used where that would cancel.
    """
    safe = np.maximum(y, 0.01)
    exact = 3 * (safe + safe / (1 + safe) - 2 * np.log1p(safe)) / (safe * safe * safe)
    values, is_small = np.asarray(exact), np.asarray(y < 0.01)
    s = np.asarray(y)[is_small]
    values[is_small] = 1 - s * (3 / 2 - s * (9 / 5 - s * (2 - s * (15 / 7 - s * 9 / 4))))
    return values


@dataclass(frozen=True)
class DebyeHuckel:
    """Any equation of the family. Each array is a column with one row a species.

    `z2` is the charge squared, `size` is a in angstrom, `slope` is b in kg/mol, and `davies` is 1
    where Davies's equation holds.
    """

    z2: Array
    size: Array
    slope: Array
    davies: Array
    solvent: Solvent

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        ln_gamma, shares = self.by_species(molality, temperature)
        return ln_gamma, _phi(molality, shares)

    def by_species(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        """Return ln gamma, and each species' share of (phi - 1) sum(m) for each mol/kg."""
        a, b = self.solvent.debye_huckel(temperature)
        strength = 0.5 * (self.z2[:, 0] @ molality)
        root = np.sqrt(strength)
        (z2, size, slope, davies), kind_of_species = self._kinds
        y = (b * size + davies) * root
        limiting = -a * z2 * root
        linear = (LN10 * slope + DAVIES_SLOPE * a * z2 * davies) * strength
        ln_gamma, shares = _huckel(limiting, y, linear)
        return ln_gamma[kind_of_species], shares[kind_of_species]

    @cached_property
    def _kinds(self) -> tuple[Array, Indices]:
        """The distinct sets of the four numbers, each computed once, and that of each species."""
        every = np.hstack([self.z2, self.size, self.slope, self.davies])
        kinds, kind_of_species = np.unique(every, axis=0, return_inverse=True)
        return kinds.T[:, :, None], kind_of_species.ravel()


@dataclass(frozen=True)
class WithBDot:
    """A kernel in which the rows `sized` and `gases` follow `table`, and the others `rest`."""

    rest: DebyeHuckel
    table: b_dot.BDotTable
    sized: Mask
    gases: Mask

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        z2 = self.rest.z2
        ln_gamma, shares = self.rest.by_species(molality, temperature)
        strength = 0.5 * (z2[:, 0] @ molality)
        a, b, slope = self.table.at(temperature)
        root = np.sqrt(strength)
        ln_gamma[self.sized], shares[self.sized] = _huckel(
            limiting=-a * z2[self.sized] * root,
            y=b * self.rest.size[self.sized] * root,
            linear=slope * strength * (z2[self.sized] > 0),
        )
        ln_gamma[self.gases], shares[self.gases] = self.table.salting_out(strength, temperature)
        return ln_gamma, _phi(molality, shares)


def _huckel(limiting: Array, y: Array, linear: Array) -> tuple[Array, Array]:
    """Return ln gamma, and the share of (phi - 1) sum(m) for each mol/kg of the species."""
    return limiting / (1 + y) + linear, limiting * sigma(y) / 3 + linear / 2


def _phi(molality: Array, shares: Array) -> Array:
    return np.asarray(1 + (molality * shares).sum(axis=0) / (molality.sum(axis=0) + TINY))


def _build(form: _Form, species: Sequence[Species], terms: Terms, solvent: Solvent) -> DebyeHuckel:
    _, of_all = key(form, *species)

    def value(name: str, solute: Species) -> float | None:
        """Return a parameter of the salt as a whole, or else of the solute."""
        term = terms.get((name, of_all)) or terms.get(key(name, solute))
        return term.value if term else None

    rows = []
    for solute in species:
        if form == "davies":
            rows.append((0.0, 0.0, 1.0))
        elif form == "wateq" and (size := value(b_dot.SIZE, solute)) is not None:
            rows.append((size, 0.0, 0.0))
        elif form == "wateq" and (slope := value(UNSIZED, solute)) is not None:
            rows.append((0.0, slope, 0.0))
        elif form == "wateq" and value("a", solute) is None and value("b", solute) is None:
            rows.append((0.0, 0.0 if solute.charge else NEUTRAL_SLOPE, 1.0))
        else:
            rows.append((value("a", solute) or 0.0, value("b", solute) or 0.0, 0.0))
    sizes, slopes, davies = np.array(rows).T[:, :, None]
    return DebyeHuckel(charges_of(species)[:, None] ** 2, sizes, slopes, davies, solvent)


def _build_wateq(species: Sequence[Species], terms: Terms, solvent: Solvent) -> Kernel:
    rest = _build("wateq", species, terms, solvent)
    sized, gases = (
        np.array([key(name, solute) in terms for solute in species])
        for name in (b_dot.SIZE, b_dot.GAS)
    )
    if not (sized.any() or gases.any()):
        return rest
    return WithBDot(rest, b_dot.table_of(terms), sized, gases)


def _wateq_limit(terms: Terms) -> float:
    """Return the working limit of ionic strength, which is higher for a set with B-dot."""
    return 1.0 if any(name == b_dot.SIZE for name, _ in terms) else 0.5


def _wateq_remarks(species: Sequence[Species], terms: Terms) -> list[str]:
    """Return warnings about options of a PHREEQC database that may surprise its user."""
    remarks = []
    if unsized := [solutes[0] for name, solutes in terms if name == UNSIZED]:
        remarks.append(
            f"The set gives the size 0 to {listed(unsized, 6)}. As in PHREEQC, that means the "
            "limiting law, which holds only up to an ionic strength of 0.005 mol/kg."
        )
    tabled = {solutes[0] for name, solutes in terms if name in (b_dot.SIZE, b_dot.GAS)}
    others = [ion for ion in species if ion.charge and ion.name not in tabled]
    if others and key("llnl_t_1") in terms:
        remarks.append(
            f"No -llnl_gamma is given for {listed(others, 6)}. PHREEQC then drops the "
            "Debye-Hückel term; it is kept here, so gamma is not PHREEQC's."
        )
    if waters := [solutes[0] for name, solutes in terms if name == "activity_water"]:
        remarks.append(
            f"-activity_water is not computed, so gamma is not PHREEQC's for {listed(waters, 6)}."
        )
    if any(name == "hydronium" for name, _ in terms):
        remarks.append(
            "The set's H3O+ is taken as H+ and water, so each proton in a reaction differs from "
            "PHREEQC's by a factor of the water activity."
        )
    return remarks


def _huckel_limit(terms: Terms) -> float:
    """Return the working limit of I. An ion whose b is zero has only the extended equation."""
    return 1.0 if all(term.value for (name, _), term in terms.items() if name == "b") else 0.1


HUCKEL = Model(
    name="huckel",
    equation="log gamma = -A z^2 sqrt(I) / (1 + B a sqrt(I)) + b I",
    build=partial(_build, "huckel"),
    sources=_SOURCES,
    parameters={"a": "angstrom", "b": "kg/mol"},
    per_ion=("a", "b"),
    working_limit=_huckel_limit,
    start={"a": 4.0, "b": 0.05},
    phreeqc_units={UNSIZED: "kg/mol", b_dot.SIZE: "angstrom", **b_dot.TABLE_UNITS},
)
EXTENDED = Model(
    name="extended-dh",
    equation="log gamma = -A z^2 sqrt(I) / (1 + B a sqrt(I))",
    build=partial(_build, "extended"),
    sources=_SOURCES,
    parameters={"a": "angstrom"},
    per_ion=("a",),
    ion_properties={"a": "size_kielland"},
    working_limit=UpTo(0.1),
    start={"a": 4.0},
)
DAVIES = Model(
    name="davies",
    equation="log gamma = -A z^2 (sqrt(I) / (1 + sqrt(I)) - 0.3 I)",
    build=partial(_build, "davies"),
    sources=_SOURCES,
    working_limit=UpTo(0.5),
    last_resort=True,
)
LIMITING = Model(
    name="limiting-dh",
    equation="log gamma = -A z^2 sqrt(I)",
    build=partial(_build, "limiting"),
    sources=_SOURCES,
    working_limit=UpTo(0.005),
    automatic=False,
)
WATEQ = Model(
    name="wateq",
    equation="Hückel's equation for a species with a and b; otherwise Davies's for an ion, and "
    "log gamma = 0.1 I for a neutral solute. A species with llnl_gamma has that as its a, with "
    "A, B and b (B-dot) from the table of the set",
    build=_build_wateq,
    sources=_SOURCES,
    reads="huckel",
    working_limit=_wateq_limit,
    remarks=_wateq_remarks,
    automatic=False,
)

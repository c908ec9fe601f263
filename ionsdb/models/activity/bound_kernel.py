"""A model with its parameters and ranges in place, and the columns that it gives."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.constants import GAS_CONSTANT, WATER_MOLAR_MASS
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.models.activity.accuracy import GOOD_TO, Accuracy, MeasuredAccuracy
from ionsdb.models.activity.limits import Limit
from ionsdb.models.activity.model import TINY, Kernel, Model, charges_of, salts_of
from ionsdb.models.activity.term_notes import TermNotes
from ionsdb.models.solvent.water import Solvent
from ionsdb.models.validity import Finding, Kind, Validity

BLOCK = 16_000  # samples at a time, so that the working arrays stay in the processor's cache
STEP = 1e-3  # how far each of `nudged` lies from the parameters, in standard deviations
MAX_MEAN_COLUMNS = 60
_MAX_PHI = 100.0
# The columns of a result by name: arrays of numbers, and of flags or text for the verdicts.
Columns = dict[str, NDArray[Any]]
_BASES = np.array(["predicted", "measured"], dtype=object)


@dataclass(frozen=True)
class BoundKernel:
    """A model's kernel for some solutes, with its limits and its uncertainty.

    `nudged` holds the kernel again for each independent direction of the parameters' uncertainty.
    One salt with bundled parameters has an `accuracy` instead.
    """

    model: Model
    parameter_set: str | None
    solutes: tuple[Species, ...]
    kernel: Kernel
    solvent: Solvent
    limits: tuple[Limit, ...]
    range_known: bool
    nudged: tuple[Kernel, ...]
    accuracy: Accuracy | None = None
    term_notes: TermNotes = field(default_factory=TermNotes)  # for a caller that speciates

    @cached_property
    def species(self) -> tuple[str, ...]:
        return tuple(solute.name for solute in self.solutes)

    @cached_property
    def charges(self) -> Array:
        return charges_of(self.solutes)

    @cached_property
    def labels(self) -> list[str]:
        """The name of each species in a column. An ion pair gets (aq), unlike its salt."""
        return [f"{name}(aq)" if name in self.salts[0] else name for name in self.species]

    @cached_property
    def salts(self) -> tuple[list[str], Array]:
        """The salts that the ions make, and for each the weights of its mean ln gamma."""
        salts = {Salt(*ions).name: Salt(*ions) for ions in salts_of(self.solutes)}
        if len(salts) > MAX_MEAN_COLUMNS:
            salts = {}
        weights = np.zeros((len(salts), len(self.solutes)))
        for row, salt in zip(weights, salts.values(), strict=True):
            row[[self.solutes.index(ion) for ion in salt.ions]] = np.divide(salt.counts, salt.nu)
        return list(salts), weights

    def check_limits(
        self, molality: Array, temperature: Real, strength: Array | None = None
    ) -> Validity:
        """Return a finding for each limit that some samples break.

        `molality` has a row for each species. The ionic `strength` is computed unless it is given.
        """
        if strength is None:
            strength = 0.5 * self.charges**2 @ molality
        validity = Validity(len(strength))
        for limit in self.limits:
            if (points := limit.is_broken(molality, strength, temperature)) is not False:
                validity.add(Finding(limit.kind, limit.message, points))
        if not self.range_known:
            validity.mark_unknown(True)
        return validity


@dataclass(slots=True)
class Block:
    """Some samples and what the model gives for them."""

    molality: Array
    temperature: Real
    strength: Array
    total: Array
    ln_gamma: Array
    phi: Array
    ln_gamma_shifts: list[Array]  # for one standard deviation along each independent direction
    phi_shifts: list[Array]


def _spread(shifts: list[Array]) -> Array:
    """Return the standard deviation that independent shifts add up to."""
    return np.asarray(np.sqrt(sum(shift * shift for shift in shifts)))


def _solvent_columns(bound: BoundKernel, block: Block) -> Iterator[tuple[str, Real]]:
    """Yield phi and what follows from it: ln a_w = -M_w phi sum(m), and the pressure in MPa."""
    osmolality = block.phi * block.total
    yield "osmotic_coefficient", block.phi
    is_water = bound.solvent.is_water
    yield "water_activity", np.exp(-WATER_MOLAR_MASS * osmolality) if is_water else np.nan
    yield "osmolality", osmolality
    density = bound.solvent.density_at(block.temperature)
    yield "osmotic_pressure", osmolality * (GAS_CONSTANT * block.temperature * density / 1000)
    if block.phi_shifts:
        yield "osmotic_coefficient_uncertainty", _spread(block.phi_shifts)


def _gamma_columns(
    names: list[str], weights: Array | None, block: Block
) -> Iterator[tuple[str, Real]]:
    """Yield gamma for each name: of a species, or with `weights` the mean of a salt."""

    def weighted(rows: Array) -> Array:
        return rows if weights is None else weights @ rows

    gammas = np.exp(weighted(block.ln_gamma))
    yield from zip((f"gamma[{name}]" for name in names), gammas, strict=True)
    if block.ln_gamma_shifts:
        spreads = gammas * _spread([weighted(shift) for shift in block.ln_gamma_shifts])
        yield from zip((f"gamma_uncertainty[{name}]" for name in names), spreads, strict=True)


def _evaluate(bound: BoundKernel, kernel: Kernel, molality: Array, temperature: Real) -> Block:
    """Return the model's values, and their shifts, for one block of samples."""
    ln_gamma, phi = kernel(molality, temperature)
    nudged = [moved(molality, temperature) for moved in bound.nudged]
    return Block(
        molality=molality,
        temperature=temperature,
        strength=(0.5 * bound.charges**2) @ molality,
        total=molality.sum(axis=0),
        ln_gamma=ln_gamma,
        phi=phi,
        ln_gamma_shifts=[(moved - ln_gamma) / STEP for moved, _ in nudged],
        phi_shifts=[(moved - phi) / STEP for _, moved in nudged],
    )


def in_blocks(
    bound: BoundKernel,
    kernel: Kernel,
    count: int,
    molality_of: Callable[[slice], Array],
    temperature: Real,
    columns_of: Callable[[Block], Iterator[tuple[str, Real]]],
) -> tuple[dict[str, Array], Validity]:
    """Return the columns for all samples, computed a block at a time, and their validity."""
    columns: dict[str, Array] = {}
    marked: dict[tuple[Kind, str], Mask] = defaultdict(lambda: np.zeros(count, dtype=bool))
    with np.errstate(over="ignore", invalid="ignore"):
        for start in range(0, count, BLOCK):
            rows = slice(start, start + BLOCK)
            kelvin = temperature[rows] if isinstance(temperature, np.ndarray) else temperature
            block = _evaluate(bound, kernel, molality_of(rows), kelvin)
            computed = dict(columns_of(block))
            if not columns:
                # One allocation, which the system can back with large pages.
                columns = dict(zip(computed, np.empty((len(computed), count)), strict=True))
            for name, values in computed.items():
                columns[name][rows] = values
            for finding in _block_validity(bound, block).findings:
                marked[finding.kind, finding.text][rows] |= finding.points
    findings = [Finding(kind, text, points) for (kind, text), points in marked.items()]
    return columns, Validity(count, findings)


def _block_validity(bound: BoundKernel, block: Block) -> Validity:
    """Return the findings about the model's limits and about an impossible phi."""
    validity = bound.check_limits(block.molality, block.temperature, block.strength)
    if not 0 < block.phi.min() <= block.phi.max() < _MAX_PHI:
        validity.mark_outside(
            ~((block.phi > 0) & (block.phi < _MAX_PHI)),
            "The model gives an osmotic coefficient that no real solution has.",
        )
    return validity


def salt_columns(
    bound: BoundKernel, molality: Array, temperature: Real
) -> tuple[Columns, Validity]:
    """Return the columns of `activity`, for a model that is bound to a cation and an anion."""
    salt = Salt(*bound.solutes)
    counts = np.array(salt.counts, dtype=float)
    shares = counts / salt.nu
    mean_per_molality = float(np.prod(counts**shares))
    # The stoichiometric fit of H2SO4 cannot tell how much of its H+ is bound as HSO4-.
    has_free_protons = salt.anion.charge == -1 or not isinstance(bound.accuracy, MeasuredAccuracy)

    def columns_of(block: Block) -> Iterator[tuple[str, Real]]:
        ln_gamma = shares @ block.ln_gamma
        gamma = np.exp(ln_gamma)
        mean = block.total * (mean_per_molality / salt.nu)
        yield "ionic_strength", block.strength
        yield "gamma", gamma
        if block.ln_gamma_shifts:
            yield "gamma_uncertainty", gamma * _spread([shares @ s for s in block.ln_gamma_shifts])
        yield from _solvent_columns(bound, block)
        if bound.accuracy:
            values = np.array([ln_gamma, block.phi])
            estimate = bound.accuracy.judge(block.strength, block.temperature, values)
            yield "gamma_uncertainty", gamma * estimate.error[0]
            yield "osmotic_coefficient_uncertainty", estimate.error[1]
            yield "doubt", estimate.doubt
            yield "basis", estimate.is_measured.astype(float)
        yield "mean_molality", mean
        yield "mean_activity", gamma * mean
        if bound.model.single_ion:
            yield from _gamma_columns(list(bound.species), None, block)
            if bound.species[0] == "H+":
                activity = block.molality[0] * np.exp(block.ln_gamma[0])
                is_known = (activity > 0) & has_free_protons
                yield "pH", np.where(is_known, -np.log10(activity + TINY), np.nan)

    def molality_of(rows: slice) -> Array:
        return np.asarray(counts[:, None] * molality[rows])

    kernel = getattr(bound.kernel, "of_salt", bound.kernel)
    numbers, validity = in_blocks(
        bound, kernel, len(molality), molality_of, temperature, columns_of
    )
    if not bound.accuracy:
        unknown = np.full(len(molality), np.nan)
        errors = {"gamma_uncertainty": unknown, "osmotic_coefficient_uncertainty": unknown.copy()}
        no_basis = np.full(len(molality), None)
        return {**errors, **numbers, "in_range": validity.in_range(), "basis": no_basis}, validity
    is_measured = numbers["basis"].astype(bool) & ~validity.unknown
    _mark_too_uncertain(bound, molality, numbers.pop("doubt"), validity)
    basis = _BASES[is_measured.astype(int)]
    return {**numbers, "basis": basis, "in_range": validity.in_range()}, validity


def _mark_too_uncertain(
    bound: BoundKernel, molality: Array, doubt: Array, validity: Validity
) -> None:
    """Take the rows out of range at which ln gamma may be off by more than `GOOD_TO`."""
    too_far = ~(doubt <= GOOD_TO) & ~validity.outside
    if not (bound.solvent.is_water and too_far.any()):
        return
    first = np.flatnonzero(too_far)[molality[too_far].argmin()]
    validity.mark_outside(
        too_far,
        f"Outside the range in which {bound.model.name} is good to {100 * GOOD_TO:g} % for "
        f"{Salt(*bound.solutes)}: at {molality[first]:g} mol/kg, gamma may be off by "
        f"{_in_words(doubt[first])}.",
    )


def _in_words(ln_ratio: float) -> str:
    if ln_ratio < np.log(2):
        return f"{np.ceil(100 * ln_ratio):.0f} %"
    return "a factor of two or more"


def mixture_columns(
    bound: BoundKernel, amounts: list[Array], temperature: Real
) -> tuple[Columns, Validity]:
    """Return the columns of `mixture`, from one array of molalities for each species."""
    charges = bound.charges

    def columns_of(block: Block) -> Iterator[tuple[str, Real]]:
        m = block.molality
        yield "ionic_strength", block.strength
        yield from _solvent_columns(bound, block)
        yield "charge_balance", 100 * (charges @ m) / (abs(charges) @ m + TINY)
        gibbs = np.einsum("ij,ij->j", m, block.ln_gamma) + block.total * (1 - block.phi)
        yield "excess_gibbs", gibbs * (GAS_CONSTANT * block.temperature / 1000)
        if bound.model.single_ion:
            yield from _gamma_columns(bound.labels, None, block)
        yield from _gamma_columns(*bound.salts, block)

    def molality_of(rows: slice) -> Array:
        return np.array([amount[rows] for amount in amounts])

    count = len(amounts[0])
    numbers, validity = in_blocks(bound, bound.kernel, count, molality_of, temperature, columns_of)
    return {**numbers, "in_range": validity.in_range()}, validity

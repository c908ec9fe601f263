"""Find the density of any solution in water, and convert between mol/kg and mol/L with it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.formula import composition, in_elements, molar_mass
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON, Species, from_name
from ionsdb.errors import InputError, NotFoundError, listed, span
from ionsdb.models.physical import concentration, density
from ionsdb.models.physical.density import DensityEstimate, Solute
from ionsdb.models.validity import Validity
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import parts_of
from ionsdb.records import Parameter
from ionsdb.store import reading

_DENSITY_TERMS = ("c0", "c1", "c2", "c3", "c4")
_MEASURED = "molar volumes"
WORST_ESTIMATE = 0.03  # the largest relative error at which a density is still given
_LEAST_ERROR = 1e-4  # about that of the density of water itself, over its range
_NOTABLE_ERROR = 1e-3  # an estimate that is better is told only with the equations


@dataclass(frozen=True)
class Converted:
    """Amounts on both scales, with a row for each solute, and the density that links them.

    `validity` is that of the density. `state` tells which salts the ions were paired into, and the
    likely error of an estimate.
    """

    molality: Array
    molarity: Array
    density: Array
    water_per_litre: Array
    validity: Validity
    state: DensityEstimate


@dataclass(frozen=True)
class Densities:
    """The density data for some solutes.

    A conversion notes what it used in `evidence`, so convert before the cache is asked.
    """

    ctx: Context
    solutes: Sequence[Solute]
    mixture: density.Mixture
    rows: dict[Solute, list[Parameter]]
    evidence: Evidence

    @property
    def masses(self) -> Array:
        """The molar mass of each solute in g/mol, or zero where its formula is not known."""
        return np.array([self.mixture.mass_of(solute) for solute in self.solutes])

    def convert(self, amounts: Array, scale: str, temperature: Real) -> Converted:
        """Return amounts that are on the molal or the molar `scale` on both scales."""
        molality = amounts
        if scale != "molal":
            zeros = np.zeros_like(amounts)
            stated = concentration.StatedAmounts(zeros, amounts, zeros, self.masses)
            molality = self.molalities(stated, temperature, np.eye(len(amounts)))
        state = self._estimate(molality, temperature)
        self._note_fits(state)
        self._note_estimates(state)
        molarity = molality * state.water_per_litre if scale == "molal" else amounts
        validity = self._check_ranges(state, temperature)
        return Converted(molality, molarity, state.density, state.water_per_litre, validity, state)

    def molalities(
        self, stated: concentration.StatedAmounts, temperature: Real, shares: Array
    ) -> Array:
        """Return the mol/kg of each row of `stated`, whose moles of each solute are in `shares`."""
        return concentration.molalities(
            stated, lambda m: self._estimate(shares.T @ m, temperature).density, temperature
        )

    def _estimate(self, molality: Array, temperature: Real) -> DensityEstimate:
        totals: dict[Solute, Array] = {}
        for solute, m in zip(self.solutes, molality, strict=True):
            totals[solute] = totals.get(solute, 0.0) + m
        return self.mixture.at(totals, temperature)

    def _note_fits(self, state: DensityEstimate) -> None:
        for solute, m in state.fitted.items():
            if m.any():
                for row in self.rows[solute]:
                    self.evidence.use(row, f"density {row.label()}", row.value, "1")
        self.evidence.cite("kell1975")

    def _note_estimates(self, state: DensityEstimate) -> None:
        """Cite the molar volumes of an estimate and tell its error, or refuse it as too rough."""
        by_origin = defaultdict(list)
        for species, m in state.estimated.items():
            if not m.any():
                continue
            by_origin[self.mixture.volumes[species].origin].append(species)
            if stored := self.ctx.stored("molar_volume", species.name):
                self.ctx.take(stored, self.evidence)
        if not by_origin:
            return
        error = max(float(abs(state.error).max()), _LEAST_ERROR)
        if error > WORST_ESTIMATE:
            names = listed(species for group in by_origin.values() for species in group)
            raise NotFoundError(
                f"No density is stored for solutions of {names}, and an estimate for so strong a "
                f"solution could be {100 * error:.0f} % off. Give mol/kg or wt%."
            )
        ways = "; ".join(f"{listed(group)} from {origin}" for origin, group in by_origin.items())
        notice = (
            f"No density is stored for this solution, so it is estimated ({ways}). It and the "
            f"converted amounts are likely within {float(f'{100 * error:.1g}'):g} %."
        )
        if error > _NOTABLE_ERROR:
            self.evidence.warn(notice)
        elif notice not in self.evidence.equations:
            self.evidence.equations.append(notice)

    def _check_ranges(self, state: DensityEstimate, temperature: Real) -> Validity:
        validity = Validity(len(state.density))
        for solute, m in state.fitted.items():
            fit = self.mixture.fits[solute]
            fraction = m * fit.molar_mass / (1000 + m * fit.molar_mass)
            validity.mark_outside(
                (m > fit.m_max) | fit.is_too_far(fraction, temperature),
                f"Outside the range of the density of {solute}: "
                f"{span(0, fit.m_max, 'mol/kg')}, {span(fit.t_min, fit.t_max, 'K')}.",
            )
        return validity


def find_densities(ctx: Context, solutes: Sequence[Solute], evidence: Evidence) -> Densities:
    """Return the density data for any mix of salts, single ions and neutral solutes."""
    species = {part for solute in solutes for part, _ in parts_of(solute)}
    rows = find_fits(ctx, species, "density", _DENSITY_TERMS)
    masses = {part: _mass(ctx, part) for part in species}
    volumes = {part: _volume(ctx, part, masses[part]) for part in species}
    fits = {solute: fit_of(ctx, solute, fit) for solute, fit in rows.items()}
    return Densities(ctx, solutes, density.Mixture(fits, masses, volumes), rows, evidence)


def find_fits(
    ctx: Context, species: set[Species], model: str, terms: Sequence[str]
) -> dict[Solute, list[Parameter]]:
    """Return the stored terms of a property for each solute that these species can make."""
    stored = stored_fits(ctx, model, terms)
    rows = {
        solute: fit
        for solute, fit in stored.items()
        if all(part in species for part, _ in parts_of(solute))
    }
    for molecule in (part for part in species if not part.charge and part not in rows):
        if acid := _as_acid(ctx, molecule, list(stored)):
            rows[molecule] = stored[acid]
    return rows


def stored_fits(ctx: Context, model: str, terms: Sequence[str]) -> dict[Solute, list[Parameter]]:
    """Return the rows of a model, in the order of `terms`, for each solute that has them all."""
    return ctx.store.remembered(("fits", model), lambda: _read_fits(ctx, model, terms))


def _read_fits(ctx: Context, model: str, terms: Sequence[str]) -> dict[Solute, list[Parameter]]:
    by_solute: dict[Solute, dict[str, Parameter]] = defaultdict(dict)
    rows = reading.live(ctx.store, Parameter, model=model)
    for row in sorted(rows, key=lambda row: -row.preference):
        names = row.solutes()
        solute = Salt.of(*names) if len(names) == 2 else from_name(names[0])
        by_solute[solute].setdefault(row.name, row)
    return {
        solute: [by_name[name] for name in terms]
        for solute, by_name in by_solute.items()
        if by_name.keys() >= set(terms)
    }


def _as_acid(ctx: Context, molecule: Species, stored: Sequence[Solute]) -> Salt | None:
    """Return the salt of H+ under which the fit of an acid such as acetic acid is stored."""
    acids = (salt for salt in stored if isinstance(salt, Salt) and salt.cation == PROTON)
    atoms = _atoms(ctx, molecule)
    return next((acid for acid in acids if composition(acid.name) == atoms), None)


def fit_of(ctx: Context, solute: Solute, rows: list[Parameter]) -> density.SoluteFit:
    """Return the stored rows of one solute as a fit with its range."""
    first = rows[0]
    limits = (first.t_min or 0, first.t_max or np.inf, first.m_max or np.inf)
    mass = sum(count * _mass(ctx, part) for part, count in parts_of(solute))
    return density.SoluteFit(mass, tuple(row.value for row in rows), *limits)


def _atoms(ctx: Context, species: Species) -> dict[str, float]:
    return in_elements(species.formula, ctx.word_formulas) or {}


def _mass(ctx: Context, species: Species) -> float:
    try:
        return molar_mass(species.formula, ctx.word_formulas)
    except InputError:
        return 0.0


def _volume(ctx: Context, species: Species, mass: float) -> density.Volume:
    """Return the stored molar volume of a species, or else a rough one from its formula."""
    if species == PROTON:
        return density.Volume(_MEASURED, 0.0)  # by the convention of the other ions
    if (stored := ctx.stored("molar_volume", species.name)) and stored.value is not None:
        return density.Volume(_MEASURED, stored.value)
    return density.rough_volume(_atoms(ctx, species), mass, species.charge)

"""A chemical system: its components, species and phases, and its equilibrium."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ionsdb.arrays import Array, Mask, Real, Rows, at_rows
from ionsdb.chem.constants import LN10, T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import WATER, Species
from ionsdb.errors import InputError, listed
from ionsdb.models.activity.bound_kernel import BoundKernel
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium import balance, log_k, solver
from ionsdb.models.equilibrium.redox import RedoxClasses
from ionsdb.models.equilibrium.solver import Equilibrium, Reactions
from ionsdb.models.validity import Finding, Kind, Validity
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.reacting.missing_complexes import may_be_strong, named_pairs
from ionsdb.queries.stored.network import Network, overreach_findings
from ionsdb.queries.stored.sets import GENERAL_SET

MAX_CELLS = 10_000_000  # points times species
ALKALI_METALS = {Species("Na", 1), Species("K", 1)}
_WEAKLY_BINDING = {*ALKALI_METALS, Species("B(OH)3")}
_HYDROLYSED = {
    Species("B4O7", -2): [(Species("B(OH)4", -1), 2), (Species("B(OH)3"), 2)],
    Species("S2O5", -2): [(Species("HSO3", -1), 2)],
}
_ALUMINIUM_SULFATE = Species("AlSO4", 1)
_GOVERNING_PAIR = 1e-3  # mol/kg; from here on it moves the pH
_BINDING_LIGAND = 1e-4  # mol/kg
_SIGNIFICANT_FRACTION = 1e-3
_SIGNIFICANT_MOLALITY = 1e-4
_SUPERSATURATED_INDEX = 0.01
_NEARLY_SATURATED_INDEX = -1.0
_IDEAL_GAS_LIMIT = 3.0  # atm; there the fugacity of CO2 is 1.5 % below its pressure

Amounts = dict[Species | Salt | str, Array]  # a str names a phase


@dataclass(frozen=True)
class Solved:
    """An equilibrium with what follows from it, one row a point."""

    state: Equilibrium
    strength: Array
    fraction: Array  # each species' largest share of the dissolved and solid total of a component
    solid_fraction: Array
    saturation: dict[str, Array]
    validity: Validity


@dataclass(frozen=True)
class ActivityModel:
    """The bound model for some temperatures, or for all where they are None."""

    bound: BoundKernel
    temperatures: Array | None = None

    def points(self, temperature: Real) -> tuple[Rows, Real]:
        """The points that it serves, and their temperature."""
        if self.temperatures is None:
            return slice(None), temperature
        rows = np.flatnonzero(np.isin(temperature, self.temperatures))
        return rows, at_rows(temperature, rows)


@dataclass(frozen=True)
class ReactingSystem:
    """What can react, and the activity model of the species."""

    network: Network
    components: list[Species]  # H+ is the first
    species: list[Species]
    phases: list[str]  # those that may form or dissolve
    fixed: dict[str, float]  # the log activity of the phases that never run out
    possible: list[str]  # every phase that the components can make
    models: list[ActivityModel]
    ph_scale: str
    redox: RedoxClasses
    missing_complexes: Sequence[tuple[Species, Species]] = ()  # of a metal with a ligand

    def totals(self, amounts: Amounts, count: int) -> Array:
        """Of each component. That of H+ is what balances the charge of the others."""
        totals = np.zeros((count, len(self.components)))
        for solute, amount in amounts.items():
            for part, number in parts_in(self.network, solute):
                numbers = self.network.formation_of(part).numbers_of(self.components)
                totals += np.outer(number * amount, numbers)
        return balance.charge_balanced(totals, charges_of(self.components))

    def solve(self, totals: Array, ph: Array | None, temperature: Real) -> Solved:
        """At a fixed pH, or by charge balance where it is None."""
        count = len(totals)
        self._check_size(count)
        species = self.reactions(self.species, count, temperature)
        phases = self.reactions(self.phases, count, temperature)
        phases.ln_k[:] -= [LN10 * self.fixed.get(name, 0.0) for name in self.phases]
        unlimited = np.array([name in self.fixed for name in self.phases], dtype=bool)
        problem = solver.Inventory(species, phases, unlimited, totals)
        ln_h = None if ph is None else -LN10 * ph
        with np.errstate(all="ignore"):
            state = self._equilibrium(problem, ln_h, temperature)
        return self.described(state, totals, temperature)

    def described(self, state: Equilibrium, totals: Array, temperature: Real) -> Solved:
        """An equilibrium with its saturation indices, its shares and the ranges that it leaves."""
        # Only the numbers of these two are needed, which are the same at any temperature.
        species, phases = (self.reactions(p, 1, T_REFERENCE) for p in (self.species, self.phases))
        possible = self.reactions(self.possible, len(totals), temperature)
        with np.errstate(all="ignore"):
            indices = balance.saturation_indices(state, possible)
        fraction, solid_fraction = balance.fractions(state, species, phases)
        solved = Solved(
            state=state,
            strength=state.molality @ (charges_of(self.species) ** 2 / 2),
            fraction=fraction,
            solid_fraction=solid_fraction,
            saturation=dict(zip(self.possible, indices.T, strict=True)),
            validity=self._check_models(state, temperature),
        )
        self._flag_missing_complexes(solved, totals)
        solved.validity.mark_outside(
            state.ln_water > 0,
            "The model gives a water activity above 1, which no solution has.",
            cause="the activity of water is above 1",
        )
        self._flag_constants(solved, species, temperature)
        self._flag_dissolving_metals(solved, totals)
        self._flag_aluminium_sulfate(solved)
        self._flag_gases(solved)
        self._flag_redox(solved)
        self._note_terms(solved)
        return solved

    def molalities(self, solved: Solved) -> dict[Species, Array]:
        return dict(zip(self.species, solved.state.molality.T, strict=True))

    def supersaturation_warnings(self, solved: Solved) -> list[str]:
        solids, gases = [], []
        for name, index in solved.saturation.items():
            if name in self.fixed or not np.any(index > _SUPERSATURATED_INDEX):
                continue
            if self.network.is_solid(name):
                solids.append(name)
            elif np.nanmax(index) > np.log10(_IDEAL_GAS_LIMIT):
                gases.append(f"{10 ** np.nanmax(index):.3g} atm of {name}")
        warnings = []
        if solids:
            names = listed(solids, 8)
            warnings.append(f"Supersaturated, and not let precipitate: {names}. See --solid.")
        if gases:
            warnings.append(
                f"This stays dissolved only under {listed(gases)} or more, taken as an ideal gas. "
                "The constants are for 1 atm."
            )
        return warnings

    def _equilibrium(
        self, problem: solver.Inventory, ln_h: Array | None, temperature: Real
    ) -> Equilibrium:
        if len(self.models) == 1:
            return solver.solve(problem, ln_h, self.models[0].bound.kernel, temperature)
        state = Equilibrium.empty(problem)
        for model in self.models:
            rows, kelvin = model.points(temperature)
            ln_h_there = None if ln_h is None else ln_h[rows]
            part = solver.solve(problem.at(rows), ln_h_there, model.bound.kernel, kelvin)
            for each in fields(state):
                getattr(state, each.name)[rows] = getattr(part, each.name)
        return state

    def _check_size(self, count: int) -> None:
        if count * (len(self.species) + len(self.possible)) > MAX_CELLS:
            raise InputError(
                f"{count:,} points of {len(self.species)} species are more than "
                f"{MAX_CELLS:,} values."
            )

    def reactions(self, parts: Sequence[Species | str], count: int, temperature: Real) -> Reactions:
        basis = [WATER, *self.components]
        numbers = np.zeros((len(parts), len(basis)))
        ln_k = np.zeros((count, len(parts)))
        functions = log_k.terms("analytic", temperature)
        for place, part in enumerate(parts):
            formation = self.network.formation_of(part)
            numbers[place] = formation.numbers_of(basis)
            terms = formation.analytic().items()
            ln_k[:, place] = LN10 * sum(value * functions[name] for name, value in terms)
        numbers = numbers.round(12)
        return Reactions(matrix=numbers[:, 1:], water=numbers[:, 0], ln_k=ln_k)

    def _check_models(self, state: Equilibrium, temperature: Real) -> Validity:
        validity = Validity(len(state.molality))
        for model in self.models:
            rows, kelvin = model.points(temperature)
            validity.include(model.bound.check_limits(state.molality[rows].T, kelvin), rows)
        return validity

    def _flag_missing_complexes(self, solved: Solved, totals: Array) -> None:
        """No range is known where a metal meets enough of a ligand that may bind it."""
        total = dict(zip(self.components, totals.T, strict=True))
        is_inside = solved.validity.inside
        for metal, ligand in self.missing_complexes:
            has_metal = (total[metal] > 0) | bool(self._in_excess_with(metal))
            solved.validity.mark_unknown(
                is_inside & has_metal & (total[ligand] >= _BINDING_LIGAND),
                cause=f"no complex is stored for {named_pairs([(metal, ligand)])}",
            )

    def _in_excess_with(self, metal: Species) -> list[str]:
        return [name for name in self.fixed if metal in self.network.formation_of(name).components]

    def unreacting_pairs(self) -> list[tuple[Species, Species]]:
        """The metals and strong ligands for which the set has neither a complex nor a solid."""
        if not (pairs := [pair for pair in self.missing_complexes if may_be_strong(pair)]):
            return []
        solids = [self.network.phase_formation(name).components for name in self.possible]
        return [pair for pair in pairs if not any({*pair} <= s for s in solids)]

    def _flag_dissolving_metals(self, solved: Solved, totals: Array) -> None:
        """A complex that is left out can make a solubility too low by any factor."""
        for metal, ligand in self.unreacting_pairs():
            points = totals[:, self.components.index(ligand)] >= _BINDING_LIGAND
            if points.any() and (minerals := self._in_excess_with(metal)):
                solved.validity.mark_outside(
                    points,
                    f"Far more {listed(minerals)} may dissolve than is shown, since no complex is "
                    f"stored for {named_pairs([(metal, ligand)])}.",
                )

    def _flag_aluminium_sulfate(self, solved: Solved) -> None:
        if _ALUMINIUM_SULFATE not in self.species:
            return
        used = self.network.formation(_ALUMINIUM_SULFATE).used()
        points = self.molalities(solved)[_ALUMINIUM_SULFATE] > _GOVERNING_PAIR
        if points.any() and any(row.set_name == GENERAL_SET for row, _ in used):
            solved.validity.mark_outside(
                points,
                "Databases put log K of AlSO4+ from 3.0 to 3.9, and minteq's is the highest. The "
                "free Al+3 may be several times too low, and the pH of an alum too high.",
                cause="log K of AlSO4+ is in dispute",
            )

    def _flag_constants(self, solved: Solved, species: Reactions, temperature: Real) -> None:
        """A point is out of range where a constant that matters there is carried too far."""
        share = np.maximum(solved.fraction, balance.proton_shares(solved.state, species))
        matters: dict[Species | str, Mask] = {}
        matters |= zip(self.species, share.T > _SIGNIFICANT_FRACTION, strict=True)
        shares = dict(zip(self.species, share.T, strict=True))
        for phase in self.phases:
            is_near = solved.saturation[phase] > _NEARLY_SATURATED_INDEX
            matters[phase] = is_near | (phase in self.fixed)
        overreaching = []
        for part, points in matters.items():
            if not points.any():
                continue
            formation = self.network.formation_of(part)
            for constant, beyond in formation.overreach(temperature):
                if isinstance(part, Species) and formation.is_complex:
                    is_weak = not formation.components.isdisjoint(_WEAKLY_BINDING)
                    doubt = log_k.carrying_error(constant, temperature, is_weak_pair=is_weak)
                    beyond = beyond & (shares[part] * doubt > log_k.TOLERATED)
                if (outside := points & beyond).any():
                    cause = f"log K of {part} is extrapolated in temperature"
                    solved.validity.add(Finding(Kind.OUTSIDE, "", outside, (str(part),), cause))
                    overreaching.append((constant, outside))
        solved.validity.findings += overreach_findings(overreaching)

    def _flag_gases(self, solved: Solved) -> None:
        gases = [phase for phase in self.fixed if not self.network.is_solid(phase)]
        pressure = sum(10 ** self.fixed[gas] for gas in gases)
        if round(pressure, 9) > _IDEAL_GAS_LIMIT:
            solved.validity.mark_outside(
                True,
                f"Gases are taken as ideal and the constants are for 1 atm, which holds up to "
                f"{_IDEAL_GAS_LIMIT:g} atm in all, not at {pressure:g} atm.",
            )

    def _note_terms(self, solved: Solved) -> None:
        molality = solved.state.molality
        counts = (solved.fraction > _SIGNIFICANT_FRACTION) | (molality > _SIGNIFICANT_MOLALITY)
        names = [species.name for species in self.species]
        molalities = dict(zip(names, molality.T, strict=True))
        counted = dict(zip(names, counts.T, strict=True))
        for model in self.models:
            solved.validity.findings += model.bound.term_notes.at_equilibrium(molalities, counted)

    def _flag_redox(self, solved: Solved) -> None:
        molalities = self.molalities(solved)
        meetings = list(self.redox.encounters(molalities).values())
        cause = "an oxidant meets a reductant, and redox is not computed"
        for notice in self.redox.notices(molalities):
            solved.validity.mark_outside(np.any(meetings, axis=0), notice, cause)


def parts_in(network: Network, solute: Species | Salt | str) -> list[tuple[Species | str, int]]:
    """The species, or the phase, that a solute brings, each with its number."""
    if isinstance(solute, str):
        return [(solute, 1)]
    return [
        (network.form_of(part), number * times)
        for species, number in solutions.parts_of(solute)
        for part, times in _in_water(network, species)
    ]


def _in_water(network: Network, species: Species) -> list[tuple[Species, int]]:
    """What a species falls into that does not exist in solution."""
    if species in _HYDROLYSED and species not in network.species:
        return _HYDROLYSED[species]
    return network.strong_acids.get(species, [(species, 1)])

"""Find the end points of a titration: where the pH, or the p of a metal ion, jumps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import LN10
from ionsdb.chem.formula import composition
from ionsdb.chem.species import PROTON, Species
from ionsdb.models.equilibrium.titration import (
    Titration,
    distinct_volumes,
    equivalence_volumes,
    is_among,
)
from ionsdb.queries.equilibria.sweep import Sweep
from ionsdb.queries.reacting.system import ReactingSystem, Solved, parts_in

_BOUND_SHARE = 0.5  # of a metal, that a ligand or precipitant must hold for the two to react
_JUST_BEFORE = 0.9  # times the volume of a jump
_STILL_BINDING = 0.01  # the share of what is bound that must have formed since just before
_NEAR_THE_JUMP = 0.25  # how far an end point may lie from its jump, as a share of the volume
_HYDROXIDE = Species("OH", -1)


@dataclass(frozen=True)
class _MetalAndLigand:
    """A metal and a ligand that the titration brings together, as positions of components."""

    analyte: int  # the one that the sample brings
    reagent: int  # the one that the titrant brings
    metal: int
    ligand: int  # 0, the position of H+, stands for OH-
    metal_ion: Species
    products: Mask  # marks the species and phases that hold both


@dataclass(frozen=True)
class EndPoints:
    """The volumes of the end points, and the ions whose curves are worth showing.

    `followed` has the metal ions that react, and the anions that precipitate them.
    """

    volumes: list[float]
    followed: list[Species]
    is_redox: bool = False


@dataclass(frozen=True)
class TitratedSample:
    """A sample and its titrant, described by one system that has the species of both."""

    system: ReactingSystem
    sample: Sweep
    titrant: Sweep
    titration: Titration

    def solve(self, added: Array) -> Solved:
        """Return the equilibrium after each of these volumes of titrant, in mL."""
        return self.system.solve(self.titration.totals(added), None, self.sample.temperature)

    def p(self, ion: Species, solved: Solved) -> Array:
        """Return -log10 of the free ion's activity, as pH is for H+. NaN where there is none."""
        place = self.system.species.index(ion)
        molality = solved.state.molality[:, place]
        ln_molality = np.log(np.where(molality > 0, molality, np.nan))
        return np.asarray(-(ln_molality + solved.state.ln_gamma[:, place]) / LN10)

    def end_points(self, max_volume: float | None) -> EndPoints:
        """Return the end points up to `max_volume`, or all of them if that is None."""
        grid = self.titration.search_volumes(max_volume)
        solved = self.solve(grid)
        if self._is_redox(solved):
            return EndPoints([], [], is_redox=True)
        pairs = [pair for pair in self._pairs_that_meet() if self._reacts(pair, solved)]
        metals = list(dict.fromkeys(pair.metal_ion for pair in pairs))
        volumes = self._end_volumes(metals, pairs, grid, solved)
        precipitants = [pair.ligand for pair in pairs if self._precipitates(pair, solved)]
        anions = [self.system.components[place] for place in dict.fromkeys(precipitants) if place]
        return EndPoints(volumes, [*metals, *anions])

    def _end_volumes(
        self, metals: list[Species], pairs: list[_MetalAndLigand], grid: Array, solved: Solved
    ) -> list[float]:
        """Return the end points of the metals, and those of the pH that are not the same."""
        end_by_jump = {}
        for metal in metals:
            for jump in self._jumps(metal, grid, solved):
                if end := self._end_point_at(jump, pairs):
                    end_by_jump[jump] = end
        ph_jumps = [v for v in self._jumps(PROTON, grid, solved) if not is_among(v, end_by_jump)]
        if end_by_jump and not self._is_strong_acid_or_base():
            # Later jumps only show the excess of a ligand using up a buffer.
            ph_jumps = [volume for volume in ph_jumps if volume < _JUST_BEFORE * max(end_by_jump)]
        return distinct_volumes([*end_by_jump.values(), *ph_jumps])

    def _jumps(self, ion: Species, grid: Array, solved: Solved) -> list[float]:
        """Return the volumes at which the p of this ion jumps."""
        return equivalence_volumes(partial(self._p_after_adding, ion), grid, self.p(ion, solved))

    def _p_after_adding(self, ion: Species, added: Array) -> Array:
        return self.p(ion, self.solve(added))

    def _is_redox(self, solved: Solved) -> bool:
        """Return whether the titrant brings an oxidant to a reductant, or the reverse."""
        meeting = set(self.system.redox.encounters(self.system.molalities(solved)))
        if not meeting:
            return False
        for solution in (self.sample, self.titrant):
            alone = self.system.molalities(solution.solve(self.system))
            meeting -= set(self.system.redox.encounters(alone))
        return bool(meeting)

    def _is_strong_acid_or_base(self) -> bool:
        """Return whether the titrant, like H2SO4, may neutralise as well as precipitate."""
        parts = {
            part
            for solute in self.titrant.amounts
            for part, _ in parts_in(self.system.network, solute, self.system.traits)
        }
        return len(parts) == 2 and not parts.isdisjoint({PROTON, _HYDROXIDE})

    @cached_property
    def _stoichiometry(self) -> Array:
        """The moles of each component (a column) in each species and then each phase (a row)."""
        system = self.system
        parts: list[Species | str] = [*system.species, *system.phases]
        formations = map(system.network.formation_of, parts)
        return np.array([formation.numbers_of(system.components) for formation in formations])

    def _amounts_holding(self, component: int, solved: Solved) -> Array:
        """Return how much of a component each species and phase holds, with a row a point."""
        amounts = np.hstack([solved.state.molality, solved.state.amounts])
        return np.asarray(amounts * self._stoichiometry[:, component])

    def _is_bound(self, component: int, pair: _MetalAndLigand, solved: Solved) -> bool:
        """Return whether the pair's products hold most of the component at any point."""
        held = self._amounts_holding(component, solved)
        return bool(np.any(held[:, pair.products].sum(axis=1) > _BOUND_SHARE * held.sum(axis=1)))

    def _precipitates(self, pair: _MetalAndLigand, solved: Solved) -> bool:
        return bool(solved.state.amounts[:, pair.products[len(self.system.species) :]].any())

    def _reacts(self, pair: _MetalAndLigand, solved: Solved) -> bool:
        return self._precipitates(pair, solved) or self._is_bound(pair.metal, pair, solved)

    def _pairs_that_meet(self) -> Iterator[_MetalAndLigand]:
        """Yield each metal and ligand of which one is in the sample and one in the titrant."""
        sample, titrant = self.titration.sample, self.titration.titrant
        places = range(1, len(sample))
        ions = {place: self._metal_ion(self.system.components[place]) for place in places}
        analytes = [place for place in places if sample[place] > titrant[place]]
        reagents = [place for place in places if titrant[place] > sample[place]]
        for analyte, reagent in product(analytes, reagents):
            metal, ligand = (analyte, reagent) if ions[analyte] else (reagent, analyte)
            if (ion := ions[metal]) and not ions[ligand]:
                products = (self._stoichiometry[:, metal] > 0) & (
                    self._stoichiometry[:, ligand] > 0
                )
                yield _MetalAndLigand(analyte, reagent, metal, ligand, ion, products)
        is_base = titrant[0] < 0  # its total of H+
        for metal in analytes:
            if is_base and (ion := ions[metal]):
                yield _MetalAndLigand(metal, 0, metal, 0, ion, self._hydroxides_of(metal))

    def _hydroxides_of(self, metal: int) -> Mask:
        """Mark the solids that a base precipitates. Its OH- counts as a lack of H+."""
        holds = self._stoichiometry[:, 1:] != 0
        is_solid = np.arange(len(holds)) >= len(self.system.species)
        return np.asarray(is_solid & holds[:, metal - 1] & (holds.sum(axis=1) == 1))

    def _end_point_at(self, jump: float, pairs: list[_MetalAndLigand]) -> float | None:
        """Return the end point that a jump marks, or None if nothing was being bound before it.

        The end point follows from stoichiometry where it can, since a jump is steepest a little off
        it when the product is as uneven as CaF2.
        """
        volumes = jump * np.array([_JUST_BEFORE, 1.0])
        solved = self.solve(volumes)
        bound = sum(self._amounts_holding(pair.metal, solved) @ pair.products for pair in pairs)
        before, after = bound * (self.titration.volume + volumes)
        if after - before < _STILL_BINDING * after:
            return None
        at_jump = self.solve(np.array([jump]))
        spent = [pair for pair in pairs if self._is_bound(pair.analyte, pair, at_jump)]
        if len({pair.reagent for pair in spent}) != 1:
            return jump
        uptake = np.zeros(len(self.system.components))
        for pair in spent:
            main_product = self._stoichiometry[
                (self._amounts_holding(pair.analyte, at_jump)[0] * pair.products).argmax()
            ]
            uptake[pair.analyte] = main_product[pair.reagent] / main_product[pair.analyte]
        volume = self.titration.stoichiometric_volume(spent[0].reagent, uptake)
        return volume if abs(volume / jump - 1) < _NEAR_THE_JUMP else jump

    def _metal_ion(self, component: Species) -> Species | None:
        """Return the metal ion of a component, such as Hg+2 for Hg(OH)2.

        Return None for a ligand, which is known by all its cations holding hydrogen.
        """
        network = self.system.network
        cations = [
            species
            for species in self.system.species
            if species.charge > 0 and network.formation(species).components == {component}
        ]
        return next((ion for ion in cations if "H" not in composition(ion.formula)), None)

"""A sample and its titrant in one system, and the end points at which they have reacted."""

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
_JUST_BEFORE = 0.9
_STILL_BINDING = 0.01  # the share of what is bound that must have formed since just before
_NEAR_THE_JUMP = 0.25
_HYDROXIDE = Species("OH", -1)


@dataclass(frozen=True)
class _Pair:
    """The places of two components, one from each solution, of which one is a metal."""

    analyte: int
    reagent: int
    metal: int
    ligand: int
    metal_ion: Species
    products: Mask  # marks the species and phases that hold both


@dataclass(frozen=True)
class EndPoints:
    """`followed` are the metal ions that react, and the anions that precipitate them."""

    volumes: list[float]
    followed: list[Species]
    is_redox: bool = False


@dataclass(frozen=True)
class Flask:
    system: ReactingSystem
    sample: Sweep
    titrant: Sweep
    titration: Titration

    def solve(self, added: Array) -> Solved:
        return self.system.solve(self.titration.totals(added), None, self.sample.temperature)

    def p(self, ion: Species, solved: Solved) -> Array:
        """-log10 of the activity of the free ion, as pH is of H+. NaN where there is none."""
        place = self.system.species.index(ion)
        molality = solved.state.molality[:, place]
        ln_molality = np.log(np.where(molality > 0, molality, np.nan))
        return np.asarray(-(ln_molality + solved.state.ln_gamma[:, place]) / LN10)

    def end_points(self, most: float | None) -> EndPoints:
        """Up to the volume `most`, or else all of them."""
        grid = self.titration.search_volumes(most)
        solved = self.solve(grid)
        if self._is_redox(solved):
            return EndPoints([], [], is_redox=True)
        pairs = [pair for pair in self._pairs_that_meet() if self._reacts(pair, solved)]
        metals = list(dict.fromkeys(pair.metal_ion for pair in pairs))
        jumps = [volume for metal in metals for volume in self._jumps(metal, grid, solved)]
        of_metals = {jump: end for jump in jumps if (end := self._stoichiometric(jump, pairs))}
        of_ph = [v for v in self._jumps(PROTON, grid, solved) if not is_among(v, of_metals)]
        if of_metals and not self._is_strong_acid_or_base():
            # Later jumps only show the excess of a ligand using up a buffer.
            of_ph = [volume for volume in of_ph if volume < _JUST_BEFORE * max(of_metals)]
        precipitants = [pair.ligand for pair in pairs if self._precipitates(pair, solved)]
        anions = [self.system.components[place] for place in dict.fromkeys(precipitants) if place]
        return EndPoints(distinct_volumes([*of_metals.values(), *of_ph]), [*metals, *anions])

    def _jumps(self, ion: Species, grid: Array, solved: Solved) -> list[float]:
        return equivalence_volumes(partial(self._curve, ion), grid, self.p(ion, solved))

    def _curve(self, ion: Species, added: Array) -> Array:
        return self.p(ion, self.solve(added))

    def _is_redox(self, solved: Solved) -> bool:
        """Whether the titrant brings an oxidant to a reductant, or the reverse."""
        meeting = set(self.system.redox.encounters(self.system.molalities(solved)))
        if not meeting:
            return False
        for solution in (self.sample, self.titrant):
            alone = self.system.molalities(solution.solve(self.system))
            meeting -= set(self.system.redox.encounters(alone))
        return bool(meeting)

    def _is_strong_acid_or_base(self) -> bool:
        """Such as H2SO4 or Ba(OH)2, which may neutralise as well as precipitate."""
        parts = {
            part
            for solute in self.titrant.amounts
            for part, _ in parts_in(self.system.network, solute, self.system.traits)
        }
        return len(parts) == 2 and not parts.isdisjoint({PROTON, _HYDROXIDE})

    @cached_property
    def _numbers(self) -> Array:
        """Of each component, with a row for each species and then for each phase."""
        system = self.system
        parts: list[Species | str] = [*system.species, *system.phases]
        formations = map(system.network.formation_of, parts)
        return np.array([formation.numbers_of(system.components) for formation in formations])

    def _held(self, component: int, solved: Solved) -> Array:
        """How much of a component each species and phase holds, with a row for each point."""
        amounts = np.hstack([solved.state.molality, solved.state.amounts])
        return np.asarray(amounts * self._numbers[:, component])

    def _is_bound(self, component: int, pair: _Pair, solved: Solved) -> bool:
        """Whether the products of the pair hold most of the component, at any of the points."""
        held = self._held(component, solved)
        return bool(np.any(held[:, pair.products].sum(axis=1) > _BOUND_SHARE * held.sum(axis=1)))

    def _precipitates(self, pair: _Pair, solved: Solved) -> bool:
        return bool(solved.state.amounts[:, pair.products[len(self.system.species) :]].any())

    def _reacts(self, pair: _Pair, solved: Solved) -> bool:
        return self._precipitates(pair, solved) or self._is_bound(pair.metal, pair, solved)

    def _pairs_that_meet(self) -> Iterator[_Pair]:
        sample, titrant = self.titration.sample, self.titration.titrant
        places = range(1, len(sample))
        ions = {place: self._metal_ion(self.system.components[place]) for place in places}
        analytes = [place for place in places if sample[place] > titrant[place]]
        reagents = [place for place in places if titrant[place] > sample[place]]
        for analyte, reagent in product(analytes, reagents):
            metal, ligand = (analyte, reagent) if ions[analyte] else (reagent, analyte)
            if (ion := ions[metal]) and not ions[ligand]:
                products = (self._numbers[:, metal] > 0) & (self._numbers[:, ligand] > 0)
                yield _Pair(analyte, reagent, metal, ligand, ion, products)
        for metal in analytes if titrant[0] < 0 else []:
            if ion := ions[metal]:
                yield _Pair(metal, 0, metal, 0, ion, self._hydroxides_of(metal))

    def _hydroxides_of(self, metal: int) -> Mask:
        """The solids that a base precipitates. Its OH- counts as a lack of the component H+."""
        holds = self._numbers[:, 1:] != 0
        is_solid = np.arange(len(holds)) >= len(self.system.species)
        return np.asarray(is_solid & holds[:, metal - 1] & (holds.sum(axis=1) == 1))

    def _stoichiometric(self, jump: float, pairs: list[_Pair]) -> float | None:
        """The end point that a jump marks; None if nothing was being bound just before it.

        A jump is steepest a little off the end point where the product is as uneven as CaF2.
        """
        volumes = jump * np.array([_JUST_BEFORE, 1.0])
        solved = self.solve(volumes)
        bound = sum(self._held(pair.metal, solved) @ pair.products for pair in pairs)
        before, after = bound * (self.titration.volume + volumes)
        if after - before < _STILL_BINDING * after:
            return None
        at_jump = self.solve(np.array([jump]))
        spent = [pair for pair in pairs if self._is_bound(pair.analyte, pair, at_jump)]
        if len({pair.reagent for pair in spent}) != 1:
            return jump
        uptake = np.zeros(len(self.system.components))
        for pair in spent:
            main = self._numbers[(self._held(pair.analyte, at_jump)[0] * pair.products).argmax()]
            uptake[pair.analyte] = main[pair.reagent] / main[pair.analyte]
        volume = self.titration.stoichiometric_volume(spent[0].reagent, uptake)
        return volume if abs(volume / jump - 1) < _NEAR_THE_JUMP else jump

    def _metal_ion(self, component: Species) -> Species | None:
        """Hg+2 for the component Hg(OH)2. None for a ligand, whose cations all hold hydrogen."""
        network = self.system.network
        cations = [
            species
            for species in self.system.species
            if species.charge > 0 and network.formation(species).components == {component}
        ]
        return next((ion for ion in cations if "H" not in composition(ion.formula)), None)

"""A system for points of which some are brines and some are dilute, each with its own set."""

from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array, ColumnArray, Indices, Mask, Real, at_rows
from ionsdb.chem.species import from_name, in_stored_order
from ionsdb.models.equilibrium.solver import Equilibrium
from ionsdb.models.validity import Validity
from ionsdb.queries.reacting.system import ReactingSystem, Solved


@dataclass(frozen=True, kw_only=True)
class SplitSystem(ReactingSystem):
    """It has the species and phases of both. One that a point's set lacks is at zero there."""

    brine: ReactingSystem
    dilute: ReactingSystem
    brines: Mask  # marks the brines, in the shape of the amounts

    @classmethod
    def of(cls, brine: ReactingSystem, dilute: ReactingSystem, brines: Mask) -> "SplitSystem":
        """The two have the same components."""
        species = in_stored_order({str(s) for s in (*brine.species, *dilute.species)})
        return cls(
            network=brine.network.beside(dilute.network),
            components=brine.components,
            species=[from_name(name) for name in species],
            phases=list(dict.fromkeys([*brine.phases, *dilute.phases])),
            fixed=brine.fixed,
            possible=list(dict.fromkeys([*brine.possible, *dilute.possible])),
            models=[*brine.models, *dilute.models],
            ph_scale=f"{dilute.ph_scale}, {brine.ph_scale}",
            traits=brine.traits,
            brine=brine,
            dilute=dilute,
            brines=brines,
        )

    def spread(self, shape: tuple[int, ...]) -> "SplitSystem":
        """For the points that the amounts make with the other inputs, which have this shape."""
        return replace(self, brines=np.broadcast_to(self.brines, shape).ravel())

    def set_names(self) -> ColumnArray:
        """Of the set that each point gets."""
        return np.where(self.brines, self.brine.network.name, self.dilute.network.name)

    def solve(self, totals: Array, ph: Array | None, temperature: Real) -> Solved:
        self._check_size(len(totals))
        whole = self._blank(len(totals))
        for system, points in ((self.brine, self.brines), (self.dilute, ~self.brines)):
            if not (rows := np.flatnonzero(points)).size:
                continue
            kelvin = at_rows(temperature, rows)
            part = system.solve(totals[rows], None if ph is None else ph[rows], kelvin)
            self._fill(whole, rows, system, part)
        return whole

    def _blank(self, count: int) -> Solved:
        of_species, of_phases = (count, len(self.species)), (count, len(self.phases))
        state = Equilibrium(
            molality=np.zeros(of_species),
            ln_gamma=np.full(of_species, np.nan),
            ln_water=np.zeros(count),
            ln_activity=np.zeros((count, len(self.components))),
            amounts=np.zeros(of_phases),
        )
        return Solved(
            state=state,
            strength=np.zeros(count),
            fraction=np.zeros(of_species),
            solid_fraction=np.zeros(of_phases),
            saturation={phase: np.full(count, np.nan) for phase in self.possible},
            validity=Validity(count),
        )

    def _fill(self, whole: Solved, rows: Indices, system: ReactingSystem, part: Solved) -> None:
        species = np.ix_(rows, np.array([self.species.index(s) for s in system.species]))
        phases = np.ix_(rows, np.array([self.phases.index(p) for p in system.phases], dtype=int))
        whole.state.molality[species] = part.state.molality
        whole.state.ln_gamma[species] = part.state.ln_gamma
        whole.state.ln_water[rows] = part.state.ln_water
        whole.state.ln_activity[rows] = part.state.ln_activity
        whole.state.amounts[phases] = part.state.amounts
        whole.strength[rows] = part.strength
        whole.fraction[species] = part.fraction
        whole.solid_fraction[phases] = part.solid_fraction
        for phase, index in part.saturation.items():
            whole.saturation[phase][rows] = index
        whole.validity.include(part.validity, rows)

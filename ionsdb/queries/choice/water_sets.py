"""Choose the set of constants for each sample of a sheet of water analyses."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ionsdb.arrays import Array, Mask, Real, Rows
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import NotFoundError
from ionsdb.models.activity.model import charges_of
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.queries.choice.constants.chemistry import describe_solution
from ionsdb.queries.choice.constants.default_sets import WATER_SET, is_brine, reactions_of
from ionsdb.queries.choice.description import Description
from ionsdb.queries.choice.system import AnalysedWaters, ReactingSolution, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.measured_ph import CARBONATE, alkalinity_weights
from ionsdb.queries.reacting.system import ReactingSystem
from ionsdb.queries.stored.network import Network
from ionsdb.queries.stored.saved_fits import interacting_species
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET

PAIRED_SET = WATER_SET  # it has ion pairs as species, which conductivity needs
MINOR = 0.05  # of all the charge; ions below this share do not steer the choice of a set
_ANOTHER_TEMPERATURE = 288.15


@dataclass(frozen=True)
class Waters:
    """Samples of water, with totals in mol/kg and alkalinity in eq/kg.

    Where `alkalinity` is NaN, the total of CO3-2 is the carbon.
    """

    totals: dict[Species, Array]
    alkalinity: Array
    ph: Array
    temperature: Array

    def at(self, rows: Rows) -> "Waters":
        """Return only these samples."""
        totals = {species: m[rows] for species, m in self.totals.items()}
        return Waters(totals, self.alkalinity[rows], self.ph[rows], self.temperature[rows])

    def summed(self, solutes: Sequence[Species], power: int) -> Array:
        """Return the sum of m |z|^power over the solutes, for each sample."""
        terms = (abs(solute.charge) ** power * self.totals[solute] for solute in solutes)
        return sum(terms, np.zeros(len(self.ph)))

    def share_of(self, solutes: Sequence[Species]) -> Array:
        """Return the solutes' share of all the charge in each sample."""
        every = self.summed(list(self.totals), 1) + np.nan_to_num(self.alkalinity)
        return np.asarray(self.summed(solutes, 1) / (every + 1e-300))


@dataclass(frozen=True)
class Chemistry:
    """What one set makes of a sheet's solutes. `lacking` are the solutes that it does not know."""

    system: ReactingSystem
    solutes: list[Species]
    lacking: list[Species]
    evidence: Evidence

    def totals(self, waters: Waters) -> Array:
        """Return the total of each component, with a row for each sample."""
        return self.system.totals({s: waters.totals[s] for s in self.solutes}, len(waters.ph))

    def charge_balance(self, waters: Waters, molality: Array) -> Array:
        """Return 100 (cations - anions) / (cations + anions), with the alkalinity as one anion."""
        of_components, of_species = alkalinity_weights(self.system)
        charges = (charges_of(self.system.components) + of_components)[1:]
        totals, alkalinity = self.totals(waters)[:, 1:], molality @ of_species
        net = totals @ charges - alkalinity
        net += sum(ion.charge * waters.totals[ion] for ion in self.lacking)
        gross = totals @ abs(charges) + abs(alkalinity) + waters.summed(self.lacking, 1)
        return np.asarray(100 * net / np.maximum(gross, 1e-6))


@dataclass(frozen=True)
class WaterSets(Description):
    """The sets for one sheet. Unless one is named, brines get Pitzer's and others WATER_SET."""

    ctx: Context
    solutes: list[Species]
    named: str | None
    used: dict[str, str | None] = field(default_factory=dict)  # each set, with its model
    _defaults: dict[tuple[str, bool], Chemistry] = field(default_factory=dict)

    def choose(self, waters: Waters) -> dict[str, Mask]:
        """Return the samples that each set serves, by the name of the set."""
        if self.named:
            return {self.named: np.full(len(waters.ph), True)}
        carbon = np.fmax(waters.alkalinity, waters.totals.get(CARBONATE, 0.0))
        brines = is_brine(waters.totals | {CARBONATE: carbon})
        if brines.any():
            only_dilute = set(self.lacking(DEFAULT_MIXTURE_SET)) - set(self.lacking(WATER_SET))
            brines = brines & (waters.share_of(sorted(only_dilute, key=str)) <= MINOR)
        return {WATER_SET: ~brines, DEFAULT_MIXTURE_SET: brines}

    def networks(self) -> dict[str, Network]:
        """Return the reactions of each set that a sample may get, by the name of the set."""
        names = [self.named] if self.named else [WATER_SET, DEFAULT_MIXTURE_SET]
        return {name: reactions_of(self.ctx, name) for name in names}

    def lacking(self, name: str) -> list[Species]:
        """Return the solutes of the sheet that a set does not know."""
        net = reactions_of(self.ctx, name)
        if not net.aqueous:
            raise NotFoundError(f"The set {name} has no constants, so it cannot speciate a water.")
        inert = interacting_species(self.ctx, name)
        return [
            s for s in self.solutes if net.form_of(s) not in net.species and s.name not in inert
        ]

    def chemistry(self, name: str, temperatures: Array) -> Chemistry:
        """Return a set's species, constants and model for samples at these temperatures.

        The default sets have the same parameters at every temperature, so they are bound once.
        """
        is_at_25 = bool(np.all(temperatures == T_REFERENCE))
        if name == self.named:
            kelvin = np.unique(np.append(temperatures, T_REFERENCE))
            return self._bound(name, Wishes(parameter_set=name), kelvin)
        if (name, is_at_25) not in self._defaults:
            wishes = Wishes(parameter_set=name)
            if name == DEFAULT_MIXTURE_SET:
                wishes = Wishes(model=PITZER.name)  # as in speciate, with lent functions
            at = T_REFERENCE if is_at_25 else _ANOTHER_TEMPERATURE
            self._defaults[name, is_at_25] = self._bound(name, wishes, at)
        return self._defaults[name, is_at_25]

    def note_used(self, chemistry: Chemistry) -> None:
        """Record in the evidence that some samples have their results from this chemistry."""
        self.evidence.include(chemistry.evidence)
        self.used[chemistry.system.network.name] = chemistry.evidence.model

    def _bound(self, name: str, wishes: Wishes, kelvin: Real) -> Chemistry:
        lacking = self.lacking(name)
        solutes = [solute for solute in self.solutes if solute not in lacking]
        composition = {s.name if s.charge else f"{s}(aq)": 0.0 for s in solutes or [PROTON]}
        description = describe_solution(self.ctx, ReactingSolution([composition], kelvin), wishes)
        return Chemistry(description.chemistry, solutes, lacking, description.evidence)


def describe_waters(ctx: Context, system: AnalysedWaters, wishes: Wishes) -> WaterSets:
    """Return the sets for a sheet of analyses. Each is bound when a sample first needs it."""
    return WaterSets(Evidence(), ctx, system.solutes, wishes.parameter_set)

"""One salt through its speciation, for ions that form complexes or take up protons."""

from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import IonsDBError
from ionsdb.models.activity.bound_kernel import BoundKernel
from ionsdb.models.equilibrium import balance
from ionsdb.queries.choice.constants.chemistry import describe_solution
from ionsdb.queries.choice.system import ReactingSolution, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.system import ReactingSystem
from ionsdb.queries.stored.sets import GENERAL_SET

_HYDROXIDE = Species("OH", -1)
_LEAST_MOLALITY = 1e-12
_PROBES = np.array([0.001, 0.1])  # ionic strengths by formula
_WORTH_SPECIATING = 0.1  # the least change in ln gamma at a probe


@dataclass(frozen=True)
class SpeciatedSalt:
    """A kernel for a cation and an anion, which solves the equilibrium at each point."""

    salt: Salt
    system: ReactingSystem
    reacts: bool = True

    @property
    def of_species(self) -> BoundKernel:
        return self.system.models[0].bound

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        totals = np.maximum(molality, _LEAST_MOLALITY * np.array(self.salt.counts)[:, None])
        amount = totals[0] / self.salt.counts[0]
        inventory = self.system.totals({self.salt: amount}, len(amount))
        state = self.system.solve(inventory, None, temperature).state
        ions = [self.system.species.index(ion) for ion in self.salt.ions]
        ln_activity = (np.log(state.molality[:, ions]) + state.ln_gamma[:, ions]).T
        of_water = self._ions_of_pure_water(state.molality) / state.molality.sum(axis=1)
        ln_water = state.ln_water * (1 - of_water)
        ln_gamma, phi = balance.stoichiometric_coefficients(totals, ln_activity, ln_water)
        is_pure = molality[0] == 0
        return np.where(is_pure, 0.0, ln_gamma), np.where(is_pure, 1.0, phi)

    def _ions_of_pure_water(self, molality: Array) -> Array:
        """Their molality, which is no part of the salt's osmotic coefficient."""
        proton, hydroxide = map(self.system.species.index, (PROTON, _HYDROXIDE))
        return np.asarray(2 * np.sqrt(molality[:, proton] * molality[:, hydroxide]))

    def differs_from_free_ions(self) -> bool:
        """Whether gamma differs much from what the same model gives for the free ions."""
        totals = np.outer(self.salt.counts, _PROBES / self.salt.ionic_strength_factor)
        ions = [self.system.species.index(ion) for ion in self.salt.ions]
        unreacted = np.zeros((len(self.system.species), len(_PROBES)))
        unreacted[ions] = totals
        change = (
            self(totals, T_REFERENCE)[0] - self.of_species.kernel(unreacted, T_REFERENCE)[0][ions]
        )
        return bool(abs(np.dot(self.salt.counts, change)).max() / self.salt.nu > _WORTH_SPECIATING)


def speciated(ctx: Context, salt: Salt, evidence: Evidence) -> SpeciatedSalt | None:
    """None unless the general set of constants knows both ions, and they react."""
    kernel = speciation_of(ctx, salt, evidence)
    return kernel if kernel and kernel.reacts else None


def speciation_of(ctx: Context, salt: Salt, evidence: Evidence) -> SpeciatedSalt | None:
    """None unless the general set of constants knows both ions."""
    composition = dict(zip((ion.name for ion in salt.ions), salt.counts, strict=True))
    wishes = Wishes(parameter_set=GENERAL_SET)
    try:
        description = describe_solution(ctx, ReactingSolution([composition]), wishes)
        evidence.include(description.evidence)
        system = description.chemistry
        if not set(salt.ions) <= set(system.species):
            return None
        kernel = SpeciatedSalt(salt, system)
        return replace(kernel, reacts=kernel.differs_from_free_ions())
    except IonsDBError:
        return None

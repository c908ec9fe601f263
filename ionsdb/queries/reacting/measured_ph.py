"""Solve a system whose pH and alkalinity are measured, so that they fix its carbon."""

from dataclasses import replace

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.constants import LN10
from ionsdb.chem.species import Species
from ionsdb.models.equilibrium import alkalinity
from ionsdb.models.equilibrium.solver import Equilibrium
from ionsdb.queries.reacting.system import ReactingSystem, copy_into

CARBONATE = Species("CO3", -2)
NO_CARBON = "OH- and the other bases at this pH exceed the alkalinity, which leaves none for carbon"


def alkalinity_weights(system: ReactingSystem) -> tuple[Array, Array]:
    """Return the equivalents of alkalinity in a mole of each component, and of each species."""
    reactions = system.stoichiometry(system.species)
    return alkalinity.weights(reactions.matrix, reactions.ln_k[0])


def carbon_place(system: ReactingSystem) -> int | None:
    """Return the position of carbon among the components. A set may use CO3-2 or HCO3-."""
    forms = system.network.formation(CARBONATE).components
    return next((place for place, c in enumerate(system.components) if c in forms), None)


def solve_at_ph(
    system: ReactingSystem,
    totals: Array,
    ph: Array,
    titrated: Array,
    temperature: Real,
    tolerance: float = alkalinity.TOLERANCE,
) -> tuple[Equilibrium, Mask]:
    """Return the equilibrium without solids, and the samples for which one was found.

    `titrated` is the alkalinity in eq/kg. Where it is NaN, the carbon is taken from `totals`.
    """
    _, species_weights = alkalinity_weights(system)
    samples = alkalinity.TitratedSamples(
        system.reactions(system.species, len(totals), temperature),
        species_weights,
        totals,
        -LN10 * ph,
        titrated,
        carbon_place(system),
        temperature,
        tolerance,
    )
    if len(system.models) == 1:
        return alkalinity.solve(samples, system.models[0].bound.kernel)
    state = _solve_by_temperature(system, samples)
    return state, ~np.isnan(state.ln_water)


def _solve_by_temperature(
    system: ReactingSystem, samples: alkalinity.TitratedSamples
) -> Equilibrium:
    """Solve each sample with the activity model that serves its temperature."""
    species, count = samples.species, len(samples.totals)
    state = Equilibrium(
        molality=np.full(species.ln_k.shape, np.nan),
        ln_gamma=np.full(species.ln_k.shape, np.nan),
        ln_water=np.full(count, np.nan),
        ln_activity=np.full(samples.totals.shape, np.nan),
        amounts=np.zeros((count, 0)),
    )
    for model in system.models:
        rows, kelvin = model.points(samples.temperature)
        served = replace(
            samples,
            species=replace(species, ln_k=species.ln_k[rows]),
            totals=samples.totals[rows],
            ln_h=samples.ln_h[rows],
            alkalinity=samples.alkalinity[rows],
            temperature=kelvin,
        )
        part, _ = alkalinity.solve(served, model.bound.kernel)
        copy_into(state, rows, part)
    return state


def total_carbon(system: ReactingSystem, state: Equilibrium) -> Array:
    """Return the dissolved inorganic carbon at each point, in mol/kg."""
    place = carbon_place(system)
    if place is None:
        return np.zeros(len(state.molality))
    matrix = system.stoichiometry(system.species).matrix
    return np.asarray(state.molality @ matrix[:, place])

"""A chemical system at a measured pH and alkalinity."""

from dataclasses import fields, replace

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.constants import LN10, T_REFERENCE
from ionsdb.chem.species import Species
from ionsdb.models.equilibrium import alkalinity
from ionsdb.models.equilibrium.solver import Equilibrium
from ionsdb.queries.reacting.system import ReactingSystem

CARBONATE = Species("CO3", -2)
NO_CARBON = "OH- and the other bases at this pH exceed the alkalinity, which leaves none for carbon"


def alkalinity_weights(system: ReactingSystem) -> tuple[Array, Array]:
    """The equivalents in a mole of each component, and of each species."""
    reactions = system.reactions(system.species, 1, T_REFERENCE)
    return alkalinity.weights(reactions.matrix, reactions.ln_k[0])


def carbon_place(system: ReactingSystem) -> int | None:
    """Among the components. A set may write carbon as CO3-2 or as HCO3-."""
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
    """The state without solids, and which samples have one. `titrated` is in eq/kg, or NaN."""
    count = len(totals)
    species = system.reactions(system.species, count, temperature)
    _, of_species = alkalinity_weights(system)
    whole = alkalinity.TitratedSamples(
        species,
        of_species,
        totals,
        -LN10 * ph,
        titrated,
        carbon_place(system),
        temperature,
        tolerance,
    )
    if len(system.models) == 1:
        return alkalinity.solve(whole, system.models[0].bound.kernel)
    state = Equilibrium(
        molality=np.full(species.ln_k.shape, np.nan),
        ln_gamma=np.full(species.ln_k.shape, np.nan),
        ln_water=np.full(count, np.nan),
        ln_activity=np.full(totals.shape, np.nan),
        amounts=np.zeros((count, 0)),
    )
    for model in system.models:
        rows, kelvin = model.points(temperature)
        share = replace(
            whole,
            species=replace(species, ln_k=species.ln_k[rows]),
            totals=totals[rows],
            ln_h=whole.ln_h[rows],
            alkalinity=titrated[rows],
            temperature=kelvin,
        )
        part, _ = alkalinity.solve(share, model.bound.kernel)
        for field in fields(state):
            getattr(state, field.name)[rows] = getattr(part, field.name)
    return state, ~np.isnan(state.ln_water)


def total_carbon(system: ReactingSystem, state: Equilibrium) -> Array:
    """Dissolved and inorganic, in mol/kg."""
    place = carbon_place(system)
    if place is None:
        return np.zeros(len(state.molality))
    matrix = system.reactions(system.species, 1, T_REFERENCE).matrix
    return np.asarray(state.molality @ matrix[:, place])

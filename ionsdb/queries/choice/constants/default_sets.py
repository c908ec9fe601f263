"""Which set a solution gets where none is named. docs/data.md gives the rule in words."""

from collections.abc import Iterable, Mapping

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.species import Species, from_name
from ionsdb.queries.choice.constants.lending import network_at
from ionsdb.queries.choice.constants.own_constants import adopt_own_constants
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.named_acids import add_named_acids
from ionsdb.queries.stored.network import Network, network
from ionsdb.queries.stored.sets import GENERAL_SET

DILUTE_SET = f"dilute+wateq4f+{GENERAL_SET}"
# For analysed waters: the same rows as PHREEQC uses them, with every pair and its scale of pH.
# That of the pH standards, which the dilute set has, is defined only up to 0.1 mol/kg.
WATER_SET = f"wateq4f+dilute+{GENERAL_SET}"
# In mol/kg. Pitzer's set is the better for salts of strong acids as soon as the models part. Its
# carbonates are poor in fresh water, so with a weak acid, ion association goes as far as it holds.
_BRINE_STRENGTH = 0.1
_BRINE_STRENGTH_WITH_WEAK_ACID = 0.5

# The constant of barite in Pitzer's set suits brines, and gives 16 % too much in pure water.
_SPARING_SULFATES = ("Barite", "Celestite")
ALKALI_METALS = {Species("Na", 1), Species("K", 1)}
_CARBONATE = Species("CO3", -2)
_INERT = {Species("Rb", 1), Species("Cs", 1)}
_WEAK_ACIDS = {_CARBONATE, Species("B(OH)3"), Species("H4SiO4")}
# The coefficients of Debye and Hückel already hold the attraction that these weak pairs stand for.
_LEFT_OUT = "NaCO3- NaHCO3 NaH2BO3 Na(Phthalate)- K(Phthalate)- Na(Tartarate)- NaH(Tartarate) "
_LEFT_OUT += "K(Tartarate)- Na(Acetate) K(Acetate) "
_LEFT_OUT += "H8(BO3)3-"  # `dilute` has this trimer as B3O3(OH)4-


def reactions_of(ctx: Context, name: str, temperature: Real | None = None) -> Network:
    """Return the network of a set. With a temperature, poor functions of it are replaced.

    That of the dilute set also has every named acid and the constants that the user prefers, and
    lacks the weakest pairs of Na+ and K+.
    """
    net = network(ctx, name) if temperature is None else network_at(ctx, name, temperature)
    if net.name != DILUTE_SET:
        return net

    def build() -> Network:
        whole = net.without(map(from_name, _LEFT_OUT.split()))
        whole.species |= _INERT | ctx.reagents.inert_species
        add_named_acids(ctx, whole)
        adopt_own_constants(ctx, whole)
        return whole

    return ctx.store.remembered(("with named acids", net is network(ctx, name)), build)


def is_brine(totals: Mapping[Species, Array], supplied: Iterable[Species] = ()) -> Mask:
    """Whether each point is for Pitzer's model, from the totals of its components besides H+.

    The ionic strength is that of the free ions. Charge that they leave over is on singly charged
    ions, or on CO3-2 where there is too little carbon for that. `supplied` are the components
    that a gas or a mineral brings besides.
    """
    ions = {ion: total for ion, total in totals.items() if ion != _CARBONATE}
    excess: Array = sum((ion.charge * total for ion, total in ions.items()), np.zeros(()))
    strength = (sum(ion.charge**2 * total for ion, total in ions.items()) + abs(excess)) / 2
    carbon = totals.get(_CARBONATE, np.zeros(()))
    strength = strength + np.clip(excess - carbon, 0, carbon)
    none = np.zeros(())
    has_weak_acid = sum((totals.get(acid, none) for acid in _WEAK_ACIDS), none) > 0
    has_weak_acid |= not _WEAK_ACIDS.isdisjoint(supplied)
    least = np.where(has_weak_acid, _BRINE_STRENGTH_WITH_WEAK_ACID, _BRINE_STRENGTH)
    return np.asarray(strength >= least)


def is_sparing(net: Network, phase: str) -> bool:
    """Return whether the phase is a gas, or a mineral such as calcite of which little dissolves."""
    components = net.phase_formation(phase).components
    is_of_weak_acid = components & _WEAK_ACIDS and not components & ALKALI_METALS
    return bool(is_of_weak_acid) or phase in _SPARING_SULFATES or not net.is_solid(phase)


def is_evaporite(net: Network, phase: str, *, in_excess: bool) -> bool:
    """Return whether the phase takes Pitzer's set in any water, as that was fitted to it."""
    if is_sparing(net, phase):
        return False
    return in_excess or not net.phase_formation(phase).components & _WEAK_ACIDS

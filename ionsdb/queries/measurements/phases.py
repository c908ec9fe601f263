"""The solids and gases that solubility measurements name, as reactions of dissolving."""

from collections.abc import Collection
from dataclasses import dataclass

from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.names import ignore
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import WATER, Species, without_phase
from ionsdb.errors import InputError, NotFoundError, listed, quoted
from ionsdb.models.equilibrium import log_k
from ionsdb.queries.core.context import Context
from ionsdb.queries.names import lookup
from ionsdb.queries.names.composition import parts_of
from ionsdb.queries.names.meanings import NameKind, first_meaning
from ionsdb.queries.stored.network import Network
from ionsdb.records import ICE, Constant

_OF_SOLIDS = (NameKind.HYDRATE, NameKind.DOUBLE_SALT, NameKind.SALT, NameKind.SOLID)


@dataclass(frozen=True)
class Dissolving:
    """A phase, and the reaction in which one mole of it dissolves.

    `stored` is its constant in the set, and `analytic` the six terms of this reaction's log K.
    Both are None for a solid that the set lacks.
    """

    name: str
    reaction: Reaction
    stored: Constant | None = None
    analytic: list[float] | None = None

    @property
    def products(self) -> dict[Species, float]:
        """The moles of each solute that it gives."""
        return dict(self.reaction.solutes)

    @property
    def is_gas(self) -> bool:
        return any(species.phase == "g" for species, _ in self.reaction.terms)


MELTING = Dissolving(ICE, Reaction.of([(Species("H2O", 0, "s"), -1), (WATER, 1)]))


def find_phase(ctx: Context, net: Network, text: str) -> Dissolving:
    """Return the set's phase of this name or formula, or else a new solid of that formula."""
    if text == ICE:
        return MELTING
    names = net.phases_named(text) or net.phases_named(lookup.phase_name(ctx, text))
    if len(names) > 1:
        raise InputError(f"{quoted(text)} can be {listed(names)}. Name one of these.", about=text)
    return _stored_phase(net, names[0]) if names else _new_solid(ctx, text)


def solids_of(net: Network, species: Collection[Species]) -> list[Dissolving]:
    """Return the set's solids that dissolve into these species alone."""
    solids = (_stored_phase(net, name) for name in net.phases if net.is_solid(name))
    return [solid for solid in solids if solid.products.keys() <= set(species)]


def _stored_phase(net: Network, name: str) -> Dissolving:
    constant, reaction = net.phases[name]
    factor = -1 / dict(reaction.terms)[net.solid_of(name)]
    of_one_mole = Reaction.of((species, factor * number) for species, number in reaction.terms)
    analytic = [factor * term for term in log_k.analytic_form(constant)]
    return Dissolving(name, of_one_mole, constant, analytic)


def _new_solid(ctx: Context, text: str) -> Dissolving:
    body, phase = without_phase(text)
    meaning = first_meaning(ctx, body, _OF_SOLIDS) if phase != "g" else None
    if meaning is None:
        raise NotFoundError(
            f"{quoted(text)} is no phase of the set, nor a formula such as LiCl:H2O.", about=text
        )
    terms = [(Species(meaning.formula, 0, "s"), -1.0), (WATER, hydrate(meaning.formula).water)]
    for solute, share in (meaning.solutes or lookup.solutes(ctx, meaning.formula, ignore)).items():
        terms += [(species, share * count) for species, count in parts_of(solute)]
    is_mineral_name = meaning.kind is NameKind.SOLID
    return Dissolving(body if is_mineral_name else meaning.formula, Reaction.of(terms))

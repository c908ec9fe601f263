"""The sets that `fit --save` made with Pitzer's model, and the sets that they lie over."""

from ionsdb.models.activity.pitzer import PITZER
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.network import network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, find_sets, set_species
from ionsdb.records import Fit, Parameter
from ionsdb.store import reading


def fits_of(ctx: Context, set_name: str) -> list[Fit]:
    """Return the fits of Pitzer's model that are saved in a set."""
    fits = reading.fits(ctx.store)
    return [fit for fit in fits if (fit.set_name, fit.model) == (set_name, PITZER.name)]


def rows_in_water(ctx: Context, set_name: str) -> list[Parameter]:
    """Return the parameters of a set, of any model, that hold in water."""
    return ctx.store.remembered(
        ("rows in water", set_name),
        lambda: reading.live(ctx.store, Parameter, set_name=set_name, solvent="water"),
    )


def over_base(ctx: Context, name: str) -> str:
    """Return the overlay in which a saved fit lies over its base. Any other name is unchanged.

    A set that has reactions of its own is whole, also after a fit has been added to it.
    """
    layers = [entry.name for entry in find_sets(ctx, name)]
    fits = fits_of(ctx, layers[-1])
    if not fits or network(ctx, name).aqueous:
        return name
    in_water = {r.electrolyte for r in rows_in_water(ctx, layers[-1]) if r.model == PITZER.name}
    if all(fit.electrolyte and fit.electrolyte not in in_water for fit in fits):
        return name
    return "+".join([*layers, fits[0].base or DEFAULT_MIXTURE_SET])


def interacting_species(ctx: Context, name: str) -> set[str]:
    """Return the species that have Pitzer's terms in an overlay's base, or in a fit above it."""
    *upper, base = (entry.name for entry in find_sets(ctx, name))
    layers = [base, *(layer for layer in upper if fits_of(ctx, layer))]
    return set().union(*(set_species(ctx, layer, PITZER.stored_as) for layer in layers))

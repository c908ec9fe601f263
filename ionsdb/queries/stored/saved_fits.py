"""The sets that `fit --save` made with Pitzer's model, and the sets that they lie over."""

from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.activity.term_names import TermName
from ionsdb.queries.core.context import Context
from ionsdb.queries.stored.network import network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, find_sets, set_species
from ionsdb.records import Constant, Fit, Parameter
from ionsdb.store import reading


def fits_of(ctx: Context, set_name: str) -> list[Fit]:
    """Return the fits of Pitzer's model that are saved in a set."""
    fits = reading.fits(ctx.store)
    return [fit for fit in fits if (fit.set_name, fit.model) == (set_name, PITZER.name)]


def joint_fit_of(ctx: Context, set_name: str) -> Fit | None:
    """Return the fit of any terms and constants at once, if the set was saved by one."""
    return next((fit for fit in fits_of(ctx, set_name) if not fit.electrolyte), None)


def fitted_names(ctx: Context, fit: Fit) -> list[TermName]:
    """Return what a fit varied, in the order of its covariance."""
    if not fit.electrolyte:
        return [name for name in map(TermName.parse, fit.names) if name]
    rows = rows_in_water(ctx, fit.set_name)
    ions = next((row.solutes() for row in rows if row.electrolyte == fit.electrolyte), None)
    return [TermName(name, ions) for name in fit.names] if ions else []


def constants_of(ctx: Context, set_name: str) -> list[Constant]:
    """Return the constants that a saved set has itself."""
    return [constant for constant, _ in network(ctx, set_name).phases.values()]


def is_copy(rows: list[Parameter], originals: list[Parameter]) -> bool:
    """Return whether two groups of rows for the same species have the same terms and numbers."""

    def numbers(group: list[Parameter]) -> dict[str, list[float]]:
        return {row.name: [row.value, *(row.t_coefficients or ())] for row in group}

    return numbers(rows) == numbers(originals)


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

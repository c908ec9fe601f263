"""Add to a reacting system what follows from the saved fits among its sets."""

from dataclasses import replace

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import listed
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.queries.choice.activity.selection import Request, candidate
from ionsdb.queries.choice.constants.default_sets import DILUTE_SET, reactions_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.system import ReactingSystem
from ionsdb.queries.stored.fit_errors import fit_errors
from ionsdb.queries.stored.saved_fits import fits_of
from ionsdb.queries.stored.sets import find_sets, set_species

# An acid or a base that is weaker than these, such as Li+ or NO3-, hardly moves the pH.
_LOWEST_PKA, _HIGHEST_PKA = 2.0, 12.0


def with_saved_fits(
    ctx: Context, system: ReactingSystem, request: Request, evidence: Evidence
) -> ReactingSystem:
    """Return the system with the errors of its fits, and the acids that they leave inert."""
    net, sets = system.network, find_sets(ctx, system.network.name)
    fits = [fit for entry in sets for fit in fits_of(ctx, entry.name)]
    if not fits:
        return system
    fitted = {name for fit in fits for name in set_species(ctx, fit.set_name, fit.model)}
    reacting = {species for _, reaction in net.aqueous.values() for species, _ in reaction.terms}
    unreacting = [s for s in system.components if s.name in fitted and s not in reacting]
    if inert := [species for species in unreacting if _reacts_with_water(ctx, species)]:
        evidence.warn(
            f"In {net.name}, {listed(inert)} cannot give off or take up protons, so the pH leaves "
            "that out."
        )
    errors = []
    if request.model == PITZER.name and not request.tried:
        terms = candidate(ctx, PITZER, request, sets).rows
        phases = {name: net.phases[name][0] for name in system.possible}
        errors = fit_errors(ctx, fits, terms, phases, evidence)
    return replace(system, errors=errors, inert=inert)


def _reacts_with_water(ctx: Context, species: Species) -> bool:
    """Return whether the dilute set has another form of the species between pH 2 and 12."""
    net = reactions_of(ctx, DILUTE_SET)
    if species not in net.species:
        return False
    own = net.formation(species)
    for other in net.made_of(own.components, [*net.aqueous, *own.components]):
        form = net.formation(other)
        protons = form.basis.get(PROTON, 0.0) - own.basis.get(PROTON, 0.0)
        if form.components == own.components and not form.is_complex and protons:
            pka = float(form.log_k(T_REFERENCE) - own.log_k(T_REFERENCE)) / protons
            if pka > _LOWEST_PKA if protons > 0 else pka < _HIGHEST_PKA:
                return True
    return False

"""Add to a reacting system what follows from the saved fits among its sets."""

from dataclasses import replace

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import listed
from ionsdb.models.activity.model import salts_of
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.queries.choice.activity.selection import Candidate, Request, candidate
from ionsdb.queries.choice.constants.default_sets import DILUTE_SET, reactions_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.system import ReactingSystem
from ionsdb.queries.stored.fit_errors import fit_errors
from ionsdb.queries.stored.saved_fits import fits_of, is_copy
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
    system = replace(system, inert=inert)
    if request.model != PITZER.name:
        return system
    stored = candidate(ctx, PITZER, request, sets)
    if unmatched := _unmatched_phases(ctx, system, stored, request):
        evidence.warn(
            f"log K of {listed(unmatched, 6)} was not fitted, and belongs with the terms of "
            f"{sets[-1].name}, which the fit replaces."
        )
    if request.tried:
        return system
    phases = {name: net.phases[name][0] for name in system.possible}
    return replace(system, errors=fit_errors(ctx, fits, stored.rows, phases, evidence))


def _unmatched_phases(
    ctx: Context, system: ReactingSystem, stored: Candidate, request: Request
) -> list[str]:
    """Return the base's phases that dissolve into a salt for which a fit has other terms."""
    base = stored.sets[-1]
    originals = candidate(ctx, PITZER, request, [base]).groups()
    replaced = {
        solutes
        for solutes, rows in stored.groups().items()
        if fits_of(ctx, rows[0].set_name) and not is_copy(rows, originals.get(solutes, []))
    }
    unmatched = []
    for name in system.possible:
        constant, reaction = system.network.phases[name]
        salts = salts_of([species for species, _ in reaction.solutes])
        pairs = {(cation.name, anion.name) for cation, anion in salts}
        if constant.set_name == base.name and pairs & replaced:
            unmatched.append(name)
    return unmatched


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

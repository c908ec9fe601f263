"""Find every reason to doubt a solved equilibrium, and add it to its Validity."""

from typing import TYPE_CHECKING

import numpy as np

from ionsdb.arrays import Array, Mask, Real
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import listed
from ionsdb.models.equilibrium import balance, log_k
from ionsdb.models.equilibrium.solver import Reactions
from ionsdb.models.validity import Finding, Kind
from ionsdb.queries.reacting.missing_complexes import named_pairs
from ionsdb.queries.stored.network import overreach_findings

if TYPE_CHECKING:
    from ionsdb.queries.reacting.system import ReactingSystem, Solved

_BINDING_LIGAND = 1e-4  # mol/kg; less of a ligand is taken to bind nothing
_SIGNIFICANT_FRACTION = 1e-3
_SIGNIFICANT_MOLALITY = 1e-4
_NEUTRAL = 0.05  # H+ and OH- differ by less than this share where no acid or base is added
_HYDROXIDE = Species("OH", -1)
_SUPERSATURATED_INDEX = 0.01
_NEARLY_SATURATED_INDEX = -1.0
_IDEAL_GAS_LIMIT = 3.0  # atm; there the fugacity of CO2 is 1.5 % below its pressure


def add_findings(
    system: "ReactingSystem", solved: "Solved", species: Reactions, totals: Array, temperature: Real
) -> None:
    """Run every check, in the order of their warnings. `species` says how each species forms."""
    _check_activity_models(system, solved, temperature)
    _check_missing_complexes(system, solved, totals)
    _check_inert_acids(system, solved)
    _check_water_activity(solved)
    _check_temperature_of_constants(system, solved, species, temperature)
    _check_dissolving_metals(system, solved, totals)
    _check_disputed_constants(system, solved)
    _check_gas_pressure(system, solved)
    _check_redox(system, solved)
    _check_terms(system, solved)


def supersaturation_warnings(system: "ReactingSystem", solved: "Solved") -> list[str]:
    """Return warnings of solids that could precipitate, and of gases that could bubble out."""
    solids, gases = [], []
    for name, index in solved.saturation.items():
        if name in system.fixed or not np.any(index > _SUPERSATURATED_INDEX):
            continue
        if system.network.is_solid(name):
            solids.append(name)
        elif np.nanmax(index) > np.log10(_IDEAL_GAS_LIMIT):
            gases.append(f"{10 ** np.nanmax(index):.3g} atm of {name}")
    warnings = []
    if solids:
        names = listed(solids, 8)
        warnings.append(f"Supersaturated, and not let precipitate: {names}. See --solid.")
    if gases:
        warnings.append(
            f"This stays dissolved only under {listed(gases)} or more, taken as an ideal gas. "
            "The constants are for 1 atm."
        )
    return warnings


def _check_activity_models(system: "ReactingSystem", solved: "Solved", temperature: Real) -> None:
    """Mark the points beyond the limits of their activity model."""
    for model in system.models:
        rows, kelvin = model.points(temperature)
        molality = solved.state.molality[rows].T
        solved.validity.include(model.bound.check_limits(molality, kelvin), rows)


def _check_missing_complexes(system: "ReactingSystem", solved: "Solved", totals: Array) -> None:
    """Mark the range as unknown where a metal meets enough of a ligand that may bind it."""
    total = dict(zip(system.components, totals.T, strict=True))
    is_inside = solved.validity.inside
    for metal, ligand in system.missing_complexes:
        has_metal = (total[metal] > 0) | bool(_phases_that_supply(system, metal))
        solved.validity.mark_unknown(
            is_inside & has_metal & (total[ligand] >= _BINDING_LIGAND),
            cause=f"no complex is stored for {named_pairs([(metal, ligand)], system.traits)}",
        )


def _check_inert_acids(system: "ReactingSystem", solved: "Solved") -> None:
    """Mark the range as unknown where an acid or a base is present, and is kept from reacting.

    A salt's solubility with no acid or base added is what was fitted, and needs no such reaction.
    """
    if not system.inert:
        return
    molality = system.molalities(solved)
    is_saturated = any(map(system.network.is_solid, system.fixed))
    is_as_fitted = is_saturated & np.isclose(molality[PROTON], molality[_HYDROXIDE], _NEUTRAL, 0)
    for species in system.inert:
        solved.validity.mark_unknown(
            (molality[species] > 0) & ~is_as_fitted,
            cause=f"the set has no reaction of {species} with water",
        )


def _phases_that_supply(system: "ReactingSystem", metal: Species) -> list[str]:
    """Return the phases in excess that hold this metal."""
    return [name for name in system.fixed if metal in system.network.formation_of(name).components]


def _check_water_activity(solved: "Solved") -> None:
    solved.validity.mark_outside(
        solved.state.ln_water > 0,
        "The model gives a water activity above 1, which no solution has.",
        cause="the activity of water is above 1",
    )


def _check_temperature_of_constants(
    system: "ReactingSystem", solved: "Solved", species: Reactions, temperature: Real
) -> None:
    """Mark the points at which a constant matters and is extrapolated too far in temperature."""
    # A species counts by its share of a component, or of the protons if that is larger.
    largest = np.maximum(solved.fraction, balance.proton_shares(solved.state, species))
    shares = dict(zip(system.species, largest.T, strict=True))
    weakly_pairing = system.traits.members("forms_weak_pairs")
    extrapolated = []
    for part, matters in _points_that_matter(system, solved, shares).items():
        if not matters.any():
            continue
        formation = system.network.formation_of(part)
        for constant, is_beyond in formation.overreach(temperature):
            outside = matters & is_beyond
            if isinstance(part, Species) and formation.is_complex:
                is_weak = any(each.name in weakly_pairing for each in formation.components)
                error = log_k.carrying_error(constant, temperature, is_weak_pair=is_weak)
                outside &= shares[part] * error > log_k.TOLERATED
            if outside.any():
                cause = f"log K of {part} is extrapolated in temperature"
                solved.validity.add(Finding(Kind.OUTSIDE, "", outside, (str(part),), cause))
                extrapolated.append((constant, outside))
    solved.validity.findings += overreach_findings(extrapolated)


def _points_that_matter(
    system: "ReactingSystem", solved: "Solved", shares: dict[Species, Array]
) -> dict[Species | str, Mask]:
    """Return the points at which each species, or each reacting phase, affects the result."""
    matters: dict[Species | str, Mask] = {
        species: share > _SIGNIFICANT_FRACTION for species, share in shares.items()
    }
    for phase in system.phases:
        is_nearly_saturated = solved.saturation[phase] > _NEARLY_SATURATED_INDEX
        matters[phase] = is_nearly_saturated | (phase in system.fixed)
    return matters


def _check_dissolving_metals(system: "ReactingSystem", solved: "Solved", totals: Array) -> None:
    """Mark solubilities that a missing complex could make too low by any factor."""
    for metal, ligand in system.unreacting_pairs():
        has_ligand = totals[:, system.components.index(ligand)] >= _BINDING_LIGAND
        if has_ligand.any() and (minerals := _phases_that_supply(system, metal)):
            solved.validity.mark_outside(
                has_ligand,
                f"Far more {listed(minerals)} may dissolve than is shown, since no complex is "
                f"stored for {named_pairs([(metal, ligand)], system.traits)}.",
            )


def _check_disputed_constants(system: "ReactingSystem", solved: "Solved") -> None:
    """Mark the points that hold much of a species whose log K in this set is in dispute."""
    names = [species.name for species in system.species]
    for dispute in system.traits.rows("disputed_constant"):
        if dispute.subject not in names:
            continue
        place = names.index(dispute.subject)
        constants = system.network.formation(system.species[place]).used()
        if any(constant.set_name == dispute.partner for constant, _ in constants):
            solved.validity.mark_outside(
                solved.state.molality[:, place] > (dispute.number or 0.0),
                dispute.text or "",
                cause=f"log K of {dispute.subject} is in dispute",
            )


def _check_gas_pressure(system: "ReactingSystem", solved: "Solved") -> None:
    gases = [phase for phase in system.fixed if not system.network.is_solid(phase)]
    pressure = sum(10 ** system.fixed[gas] for gas in gases)
    if round(pressure, 9) > _IDEAL_GAS_LIMIT:
        solved.validity.mark_outside(
            True,
            f"Gases are taken as ideal and the constants are for 1 atm, which holds up to "
            f"{_IDEAL_GAS_LIMIT:g} atm in all, not at {pressure:g} atm.",
        )


def _check_redox(system: "ReactingSystem", solved: "Solved") -> None:
    """Mark the points at which an oxidant meets a reductant."""
    molalities = system.molalities(solved)
    meetings = list(system.redox.encounters(molalities).values())
    cause = "an oxidant meets a reductant, and redox is not computed"
    for notice in system.redox.notices(molalities):
        solved.validity.mark_outside(np.any(meetings, axis=0), notice, cause)


def _check_terms(system: "ReactingSystem", solved: "Solved") -> None:
    """Warn of absent or suspect terms of the activity model, for the species that matter."""
    molality = solved.state.molality
    matters = (solved.fraction > _SIGNIFICANT_FRACTION) | (molality > _SIGNIFICANT_MOLALITY)
    names = [species.name for species in system.species]
    molalities = dict(zip(names, molality.T, strict=True))
    counted = dict(zip(names, matters.T, strict=True))
    for model in system.models:
        solved.validity.findings += model.bound.term_notes.at_equilibrium(molalities, counted)

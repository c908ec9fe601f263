"""Read the solutes, solids and gases that a caller names, in the terms of a set of constants."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import ELECTRON, Species
from ionsdb.chem.traits import Traits
from ionsdb.errors import (
    InputError,
    NotFoundError,
    concerning,
    listed,
    quoted,
    suggestion,
)
from ionsdb.models.activity.debye_huckel import WATEQ
from ionsdb.models.activity.ph_scales import CHLORIDE
from ionsdb.models.equilibrium.redox import RedoxClasses
from ionsdb.models.inputs import not_negative, positive
from ionsdb.queries.choice.constants.default_sets import reactions_of
from ionsdb.queries.choice.system import OtherPhases, ReactingSolution
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.names import lookup
from ionsdb.queries.reacting.system import Amounts, parts_in
from ionsdb.queries.stored.network import Network, is_phase_name
from ionsdb.queries.stored.saved_fits import interacting_species
from ionsdb.queries.stored.sets import find_sets, stored_rows

EVERY_SOLID = "all"
_FLUORIDE = Species("F", -1)


@dataclass(frozen=True)
class Ingredients:
    """What the user named, in the terms of one set.

    `amounts` has each composition. `fixed` is the log activity of each gas, and of a mineral in
    excess. `solids` may precipitate.
    """

    network: Network
    amounts: list[Amounts]
    fixed: dict[str, float]
    solids: list[str]
    evidence: Evidence  # of reading the names
    traits: Traits

    def parts(self) -> list[Species | str]:
        """Return the species and phases that the solutes fall into."""
        solutes = [solute for amounts in self.amounts for solute in amounts]
        return [
            part for solute in solutes for part, _ in parts_in(self.network, solute, self.traits)
        ]

    def components(self) -> set[Species]:
        """Return the basis species of the system, without H+ and water."""
        components: set[Species] = set()
        for part in [*self.parts(), *self.fixed]:
            components |= self.network.formation_of(part).components
        return components

    def dissolving(self) -> list[str]:
        """Return the gases and minerals that are put in."""
        return [*self.fixed, *(part for part in self.parts() if isinstance(part, str))]

    def supplied(self) -> set[Species]:
        """Return the components that a gas or a mineral brings."""
        formations = map(self.network.phase_formation, self.dissolving())
        return {component for formation in formations for component in formation.components}

    def phases(self) -> list[str]:
        """Return every phase that the user named, once."""
        return list(dict.fromkeys([*self.fixed, *self.solids, *self.dissolving()]))


def in_sets(
    ctx: Context,
    set_names: Sequence[str],
    solution: ReactingSolution,
) -> list[Ingredients]:
    """Return the ingredients as each set reads them, for the sets that have all of them."""
    compositions = [solutions.pairs_of(composition) for composition in solution.compositions]
    named = [name for name in solution.phases.solid_names if name != EVERY_SOLID]
    solids = [lookup.phase_name(ctx, name) for name in named]
    complete, failures = [], []
    at_fault: list[str] = []
    hints: dict[str, str] = {}
    for name in set_names:
        net = reactions_of(ctx, name)
        if not (net.aqueous or net.phases):
            raise NotFoundError(
                f"The set {name} has no constants, and constants from another set "
                "do not belong with it."
            )
        evidence = Evidence()
        try:
            ingredients = Ingredients(
                network=net,
                amounts=[_amounts(ctx, net, composition, evidence) for composition in compositions],
                fixed=_fixed_log_activities(net, solution.phases, evidence),
                solids=[_find_phase(net, solid, evidence) for solid in solids],
                evidence=evidence,
                traits=ctx.traits,
            )
        except NotFoundError as error:
            failures.append(str(error))
            at_fault += error.about
            hints |= {text: hints.get(text) or hint for text, hint in error.hints.items()}
        else:
            if solution.salinity is not None:
                _add_seawater(ctx, ingredients, solution.salinity, set_names)
            complete.append(ingredients)
    if not complete:
        failures += _redox_notices(ctx, compositions)
        raise NotFoundError(" ".join(dict.fromkeys(failures)), about=at_fault, hints=hints)
    return complete


def _add_seawater(
    ctx: Context, ingredients: Ingredients, salinity: ArrayLike, set_names: Sequence[str]
) -> None:
    """Add seawater to the first composition.

    Its fluoride is a trace, and counts as chloride where a set that may be used has none.
    """
    ions = solutions.seawater(ctx, salinity, ingredients.evidence)
    if lacking := [name for name in set_names if _FLUORIDE not in reactions_of(ctx, name).species]:
        ions[CHLORIDE] = ions[CHLORIDE] + ions.pop(_FLUORIDE)
        ingredients.evidence.warn(f"Seawater's F- is counted as Cl-, since {lacking[0]} has none.")
    _require_in_set(ctx, ingredients.network, [ingredients.network.form_of(ion) for ion in ions])
    amounts = ingredients.amounts[0]
    try:
        amounts |= {ion: amounts.get(ion, 0.0) + molality for ion, molality in ions.items()}
    except ValueError:
        raise InputError("The amounts and the salinity do not broadcast.", about="amount") from None


def _redox_notices(ctx: Context, compositions: Sequence[Composition]) -> list[str]:
    """Return warnings of oxidants that meet reductants, to go with the refusal of a solute.

    Adding the missing solute to a set would not give the answer either.
    """
    named: list[Species] = []
    for composition in compositions:
        for text, _ in solutions.pairs_of(composition):
            try:
                named += solutions.dissociated(solutions.resolve(ctx, {text: 1.0}, Evidence()))
            except (NotFoundError, InputError):
                named.append(Species(text))  # I2 is an oxidant, although it is not stored
    return RedoxClasses.of(ctx.traits).notices_among(named)


def _find_phase(net: Network, text: str, evidence: Evidence) -> str:
    """Return the set's name for a solid or gas. A formula means its most stable form at 25 C."""
    names = net.phases_named(text)
    if len({net.solid_of(name).identity for name in names}) > 1:
        raise InputError(f"{quoted(text)} can be {listed(names)}. Name one of these.", about=text)
    if len(names) > 1:
        names.sort(key=lambda name: -float(net.phase_formation(name).log_k(T_REFERENCE)))
        evidence.warn(
            f"{quoted(text)} is taken as {names[0]}, the most stable form at 25 C. "
            f"It can also be {listed(names[1:])}."
        )
    if _needs_electrons(net, names[0] if names else text):
        raise NotFoundError(
            f"In the set {net.name}, {quoted(text)} dissolves by a change of oxidation state, "
            "and redox is not computed.",
            about=text,
        )
    if not names:
        hint = suggestion(text, net.phases)
        raise NotFoundError(
            f"The set {net.name} has no phase {quoted(text)}.{hint}",
            about=text,
            hints={text: hint},
        )
    return names[0]


def _needs_electrons(net: Network, phase: str) -> bool:
    """Return whether the phase dissolves by a change of oxidation state."""
    if phase in net.phases:
        return ELECTRON in net.phase_formation(phase).components
    names = {constant.defines.casefold() for constant, _ in net.redox if constant.kind == "solid"}
    return phase.casefold() in names


def _find_gas(net: Network, text: str, evidence: Evidence) -> str:
    """Return the set's name for a gas, which may be written without (g)."""
    with_phase = text if text.endswith("(g)") or text in net.phases else f"{text}(g)"
    with concerning(text):
        name = _find_phase(net, with_phase, evidence)
    if net.is_solid(name):
        raise InputError(
            f"{name} is a solid, so it has no partial pressure. See --solid.", about=text
        )
    return name


def _amounts(ctx: Context, net: Network, composition: Composition, evidence: Evidence) -> Amounts:
    """Return the amount of each solute and solid. A solid is written as Calcite or CaCO3(s)."""
    amounts: Amounts = {}
    solutes = []
    for name, amount in solutions.pairs_of(composition):
        text = lookup.mineral_name(ctx, name)
        if text.endswith("(s)") or (is_phase_name(ctx, text) and net.phases_named(text)):
            with concerning(text):
                phase_amount = not_negative(amount, f"amount of {text}")
            amounts[_find_phase(net, text, evidence)] = phase_amount
        else:
            solutes.append((text, amount))
    amounts |= solutions.resolve(ctx, solutes, evidence).items()
    for solute in amounts:
        _require_in_set(ctx, net, [part for part, _ in parts_in(net, solute, ctx.traits)])
        if solute in net.strong_acids:
            evidence.warn(f"{solute} is taken as a strong acid: its first pKa is not stored.")
    return amounts


def _require_in_set(ctx: Context, net: Network, parts: Sequence[Species | str]) -> None:
    """Refuse a species that is in no reaction of the set, is no master and has no terms there."""
    inert = [part for part in parts if isinstance(part, Species) and part not in net.species]
    if not inert:
        return
    interacting = interacting_species(ctx, net.name)
    layers = {layer.name for layer in find_sets(ctx, net.name)}
    rows = stored_rows(ctx, WATEQ.stored_as, inert)
    masters = {row.species1 for row in rows if row.name == "master" and row.set_name in layers}
    inert = [species for species in inert if species.name not in masters]
    if unknown := [species for species in inert if species.name not in interacting]:
        raise NotFoundError(
            f"The set {net.name} has no {listed(unknown)}.", about=map(str, unknown)
        )


def _fixed_log_activities(
    net: Network, phases: OtherPhases, evidence: Evidence
) -> dict[str, float]:
    """Return log10 of the partial pressure of each gas, and 0 for a mineral in excess."""
    fixed = {
        _find_gas(net, gas, evidence): float(np.log10(positive(pressure, "partial pressure")))
        for gas, pressure in (phases.gases or {}).items()
    }
    if phases.saturating:
        phase = _find_phase(net, phases.saturating, evidence)
        fixed[phase] = fixed.pop(phase, 0.0)  # it comes last, and a gas keeps a given pressure
    return fixed

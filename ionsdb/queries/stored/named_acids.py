"""The acids that are stored by name, and their place in a network of reactions."""

from collections.abc import Iterator
from dataclasses import fields, replace

from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.reagents import Reagent
from ionsdb.chem.species import PROTON, Species
from ionsdb.models.equilibrium import log_k
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.network import ExtendedConstant, Network
from ionsdb.records import Constant
from ionsdb.store import reading

EVALUATED_ACIDS = "goldberg2002"
COMPILED_ACIDS = "ionize"
Steps = dict[int, Constant]  # the dissociations of an acid, by the charge of the acid form
_STRONG_PKA = 1.0
_SAME_ENTHALPY = 0.5  # kJ/mol
_EQUATION = "A step without a heat capacity takes that of the row that is listed as lent"


def named_acids(ctx: Context) -> dict[str, list[Constant]]:
    """Return the constants that are stored under the name of an acid, by that name."""

    def read() -> dict[str, list[Constant]]:
        acids: dict[str, list[Constant]] = {}
        for constant in reading.live(ctx.store, Constant, kind="acid"):
            acids.setdefault(constant.defines, []).append(constant)
        return acids

    return ctx.store.remembered("acids", read)


def charge_of(step: Constant) -> int:
    """Return the charge of the form that gives off the proton."""
    return parse_reaction(step.reaction).terms[0][0].charge


def step_precedence(step: Constant) -> tuple[object, ...]:
    """Return a sort key: what the user prefers, then the evaluated, then the first stored."""
    is_compiled = step.set_name != EVALUATED_ACIDS
    return step.is_suspect, -step.preference, is_compiled, reading.precedence(step)


def best_steps(ctx: Context, name: str) -> Steps:
    """Return the default constant of each step of an acid, at zero ionic strength.

    A suspect step is used, with its warning, unless it only stands in for a strong acid.
    """
    rows = named_acids(ctx).get(name, [])
    rows = [row for row in rows if row.is_trusted or -(row.log_k or 0.0) > _STRONG_PKA]
    steps: Steps = {}
    for row in sorted(rows, key=step_precedence):
        if not row.ionic_strength and charge_of(row) not in steps:
            steps[charge_of(row)] = with_heat_capacity(ctx, row)
    return steps


def with_heat_capacity(ctx: Context, step: Constant) -> Constant:
    """Return the step, given the heat capacity of a like row if it has none.

    A like row is one for the same step with the same enthalpy.
    """
    if log_k.has_heat_capacity(step) or step.enthalpy is None:
        return step
    for other in named_acids(ctx)[step.defines]:
        is_alike = other.reaction == step.reaction and other.is_trusted
        if is_alike and other.heat_capacity is not None and other.enthalpy is not None:
            if abs(other.enthalpy - step.enthalpy) > _SAME_ENTHALPY:
                continue
            loan = Evidence(equations=[_EQUATION])
            label = f"lent to {step.defines}: heat capacity({other.reaction})"
            loan.use(other, label, other.heat_capacity, "J/(mol K)")
            content = {field.name: getattr(step, field.name) for field in fields(Constant)}
            content["heat_capacity"] = other.heat_capacity
            return ExtendedConstant(**content, loan=loan)
    return step


def add_named_acids(ctx: Context, net: Network) -> None:
    """Give every named acid its species, in a network that is not yet shared.

    Where the network has the step already, only an evaluated or preferred constant replaces it,
    and none replaces a whole function of temperature.
    """
    for reagent in ctx.reagents.acids_and_bases:
        steps = best_steps(ctx, reagent.name)
        if reagent.base in net.aqueous:
            # The compilation gives Cr2O7-2 the pKa of HCrO4-, which the network forms itself.
            steps = {z: step for z, step in steps.items() if step.set_name != COMPILED_ACIDS}
        net.species.add(reagent.base)
        forms = [reagent.base]
        for acid in _protonated(ctx, reagent):
            step = steps.get(acid.charge)
            if step is None and acid not in net.species:
                break
            if step is not None:
                _add_step(net, step, acid, forms[-1])
            forms.append(acid)
        for charge in range(forms[-1].charge + 1, 3):
            protons = charge - forms[-1].charge
            net.strong_acids[reagent.form(charge, ctx.names)] = [(PROTON, protons), (forms[-1], 1)]


def _protonated(ctx: Context, reagent: Reagent) -> Iterator[Species]:
    return (reagent.form(charge, ctx.names) for charge in range(reagent.base.charge + 1, 5))


def _add_step(net: Network, step: Constant, acid: Species, base: Species) -> None:
    """Define a step in the network, unless the network's own constant for it is better."""
    is_known = acid in net.species
    # A database may build on the acid, as on NH4+, and then it is the base that is defined.
    defined = base if is_known and net.formation(acid).basis.get(PROTON, 0) <= 0 else acid
    if is_known and (existing := net.aqueous.get(defined)):
        is_better = step.set_name == EVALUATED_ACIDS and not existing[0].analytic
        if existing[0].preference or not (step.preference or is_better):
            return
    elif is_known:
        return
    reaction = Reaction.of([(acid, -1), (PROTON, 1), (base, 1)])
    net.define(defined, replace(step, reaction=str(reaction)), reaction)

"""Lend a constant the temperature function of a better one for the same reaction.

The constant keeps its own log K at 25 C, and its own enthalpy if it has one. So nothing changes
at 25 C, and a set that the caller names is never touched.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from ionsdb.arrays import Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.species import PROTON, WATER, Species
from ionsdb.errors import InputError
from ionsdb.models.equilibrium import log_k
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.named_acids import Steps, step_precedence
from ionsdb.queries.stored.network import ExtendedConstant, Formation, Network, network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, GENERAL_SET, find_sets
from ionsdb.records import Constant
from ionsdb.store import reading

_SAME_REACTION = 0.5  # in log K; a lender that differs by more describes something else
_EQUATION = (
    "A constant with a poor temperature function keeps its log K and enthalpy at 25 C, and takes "
    "the rest from the rows that are listed as lent"
)


def network_at(ctx: Context, name: str, temperature: Real) -> Network:
    """The network of a set, with the best temperature functions where they are needed."""
    if np.all(temperature == T_REFERENCE):
        return network(ctx, name)
    return improved_network(ctx, name)


def improved_network(ctx: Context, name: str) -> Network:
    def build() -> Network:
        net = network(ctx, name)
        layers = [layer.name for layer in find_sets(ctx, name)]
        others = [other for other in (DEFAULT_MIXTURE_SET, GENERAL_SET) if other != layers[-1]]
        lenders = _Lenders(ctx, net, [network(ctx, other) for other in others], _acids(ctx, net))
        return net.with_constants(lenders.improved)

    return ctx.store.remembered(("improved network", name), build)


@dataclass(frozen=True)
class _Lenders:
    """Other sets, the named acids, and the heat capacities of single species."""

    ctx: Context
    net: Network
    sets: list[Network]
    acids: dict[Species, Steps]  # by the component of `net` that the acid is made of

    def improved(self, own: Constant, reaction: Reaction) -> Constant:
        if log_k.has_heat_capacity(own) or not reading.at_temperature(own):
            return own
        values = _at_25_c(Formation(constants=[(own, 1.0)]))
        offers = [
            offer
            for offer in self._offers(own, reaction)
            if offer.reach() > log_k.reach(own)
            and abs(float(offer.log_k(T_REFERENCE)) - values["log_k"]) < _SAME_REACTION
        ]
        if offers:
            return _with_function_of(max(offers, key=Formation.reach), own, values)
        return self._with_heat_capacity(own, reaction, values) or own

    def _offers(self, own: Constant, reaction: Reaction) -> Iterator[Formation]:
        for other in self.sets:
            if offer := _in_set(other, own, reaction):
                yield offer
        if offer := self._of_acid(reaction):
            yield offer

    def _of_acid(self, reaction: Reaction) -> Formation | None:
        """The steps of a named acid, where the reaction only moves protons between its forms."""
        forms = [(species, number) for species, number in reaction.terms if species != WATER]
        forms = sorted((form for form in forms if form[0] != PROTON), key=lambda f: f[0].charge)
        if len(forms) != 2 or any(species.phase for species, _ in forms):
            return None
        (base, times), (acid, acid_times) = forms
        component, *more = self.net.formation(acid).components or {PROTON}
        steps = self.acids.get(component, {})
        charges = range(base.charge + 1, acid.charge + 1)
        if more or times != -acid_times or not charges or not set(charges) <= set(steps):
            return None
        return Formation(constants=[(steps[charge], times) for charge in charges])

    def _with_heat_capacity(
        self, own: Constant, reaction: Reaction, values: dict[str, float]
    ) -> Constant | None:
        if not log_k.has_enthalpy(own):
            return None
        loan = Evidence(equations=[_EQUATION])
        change = 0.0
        for species, number in reaction.terms:
            if (value := self.ctx.stored("heat_capacity", species.name)) is None:
                return None
            change += number * self.ctx.take(value, loan)
        return _borrower(own, loan, values | {"heat_capacity": change}, analytic=None)


def _in_set(other: Network, own: Constant, reaction: Reaction) -> Formation | None:
    """The same reaction in another set, which may write a solute with one H2O more or less."""
    if own.kind != "aqueous" and own.defines not in other.phases:
        return None
    terms = dict(reaction.terms)
    for species, number in reaction.solutes:
        if species not in other.species:
            if (twin := other.form_of(species)) == species:
                return None
            terms[twin] = terms.get(twin, 0.0) + terms.pop(species, number)
    written = Reaction.of(terms.items())
    balanced = Reaction.of([*written.terms, (WATER, -written.imbalance().get("O", 0.0))])
    try:
        return other.combination(balanced, None if own.kind == "aqueous" else own.defines)
    except InputError:  # the other set has faults of its own, which its users are told of
        return None


def _acids(ctx: Context, net: Network) -> dict[Species, Steps]:
    """The named acids that have heat capacities, and of which the set has a form."""
    by_name: dict[str, Steps] = {}
    for row in sorted(reading.live(ctx.store, Constant, kind="acid"), key=step_precedence):
        if row.is_trusted and log_k.has_heat_capacity(row) and not row.ionic_strength:
            acid, _ = parse_reaction(row.reaction).terms[0]
            by_name.setdefault(row.defines, {}).setdefault(acid.charge, row)
    ligands = {species.formula.casefold(): species for species in net.species}
    acids = {}
    for name, steps in by_name.items():
        forms = [ligands.get(name.replace("ic acid", "ate")), *ctx.names.matches(name)]
        for form in filter(None, forms):
            components = net.formation(net.form_of(form)).components
            if len(components) == 1:
                acids[components.pop()] = steps
    return acids


def _at_25_c(formation: Formation) -> dict[str, float]:
    return log_k.at_reference(formation.analytic())


def with_function_of(lender: Formation, own: Constant) -> Constant:
    """`own` as it is, unless the lender, for the same reaction, holds over more temperatures."""
    if log_k.has_heat_capacity(own) or lender.reach() <= log_k.reach(own):
        return own
    return _with_function_of(lender, own, _at_25_c(Formation(constants=[(own, 1.0)])))


def _with_function_of(lender: Formation, own: Constant, values: dict[str, float]) -> Constant:
    loan = Evidence(equations=[_EQUATION])
    for constant, _ in lender.used():
        label = f"lent to {own.defines}: log K({constant.reaction})"
        loan.use(constant, label, constant.log_k, "1")
    lent = _at_25_c(lender)
    enthalpy = values["enthalpy"] if log_k.has_enthalpy(own) else lent["enthalpy"]
    kept = {"log_k": values["log_k"], "enthalpy": enthalpy}
    if lender.reach() == log_k.FUNCTION_REACH:
        return _borrower(own, loan, kept, log_k.anchored_terms(lender.analytic(), **kept))
    if lender.reach() == log_k.HEAT_CAPACITY_REACH:
        kept["heat_capacity"] = lent["heat_capacity"]
    return _borrower(own, loan, kept, analytic=None)


def _borrower(
    own: Constant, loan: Evidence, values: dict[str, float], analytic: list[float] | None
) -> ExtendedConstant:
    content = {field.name: getattr(own, field.name) for field in fields(Constant)}
    content |= values | {"analytic": analytic, "temperature": None}
    return ExtendedConstant(**content, loan=loan)

"""The constants of a set as a network: each species and phase in terms of the basis species."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ionsdb.arrays import Mask, Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.species import (
    ELECTRON,
    PROTON,
    WATER,
    Species,
    from_name,
    joined_identity,
    without_phase,
)
from ionsdb.errors import InputError, listed, span
from ionsdb.models.activity.term_names import Shifts, shifted_log_k
from ionsdb.models.equilibrium import log_k
from ionsdb.models.solvent import water
from ionsdb.models.validity import Finding, Kind, Points
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.sets import find_sets
from ionsdb.records import Constant, Fit, Measurement
from ionsdb.store import reading

# Databases write a change of oxidation state with one of these. It is not modelled.
_REDOX = {ELECTRON, Species("O2"), Species("H2")}
_CANCELLED = 1e-9  # a stoichiometric number below this is rounding
Part = TypeVar("Part", Species, str)
# The warning for each reach of a temperature function, in kelvin.
OVERREACH = {
    0.0: "No enthalpy is stored, so log K is that of 25 C",
    log_k.ENTHALPY_REACH: f"An enthalpy alone carries log K only {log_k.ENTHALPY_REACH:g} K",
    log_k.HEAT_CAPACITY_REACH: (
        f"A constant heat capacity carries log K only {log_k.HEAT_CAPACITY_REACH:g} K"
    ),
    log_k.FUNCTION_REACH: f"log K is trusted only from {water.T_MIN:g} to {water.T_MAX:g} K",
}


@dataclass(slots=True, kw_only=True)
class ExtendedConstant(Constant):
    """A stored constant with a temperature function taken from the rows that `loan` cites."""

    loan: Evidence


@dataclass(slots=True, kw_only=True)
class FittedConstant(Constant):
    """A constant of a saved fit, whose temperature function holds between these `kelvins`."""

    kelvins: tuple[float, float]


def _is_beyond(constant: Constant, temperature: Real) -> Mask:
    """Return the points to which a constant is carried too far in temperature."""
    if isinstance(constant, FittedConstant):
        low, high = constant.kelvins
        return log_k.is_beyond(temperature, (high - low) / 2, (high + low) / 2)
    return log_k.is_beyond(temperature, log_k.reach(constant), constant.temperature or T_REFERENCE)


@dataclass
class Formation:
    """Amounts of the basis species, and the stored constants whose sum gives log K."""

    basis: dict[Species, float] = field(default_factory=lambda: defaultdict(float))
    constants: list[tuple[Constant, float]] = field(default_factory=list)

    def add(self, other: "Formation", times: float) -> None:
        for species, number in other.basis.items():
            self.basis[species] += times * number
        self.constants += [(constant, times * number) for constant, number in other.constants]

    @property
    def components(self) -> set[Species]:
        """The basis species that it holds, besides H+ and water."""
        held = {species for species, number in self.basis.items() if abs(number) > _CANCELLED}
        return held - {PROTON, WATER}

    @property
    def is_complex(self) -> bool:
        """Whether it joins two or more of the basis species, besides H+ and water."""
        return sum(self.basis[species] for species in self.components) > 1

    def numbers_of(self, basis: Sequence[Species]) -> list[float]:
        """Return its amount of each of these basis species."""
        return [self.basis.get(species, 0.0) for species in basis]

    def used(self) -> list[tuple[Constant, float]]:
        """Return the constants that do not cancel, each with its multiple."""
        sums: dict[str, float] = defaultdict(float)
        for constant, number in self.constants:
            sums[constant.key] += number
        by_key = {constant.key: constant for constant, _ in self.constants}
        return [(by_key[key], number) for key, number in sums.items() if abs(number) > _CANCELLED]

    def analytic(self) -> dict[str, float]:
        """Return the coefficients of its log K as a function of temperature."""
        terms = np.zeros(len(log_k.ANALYTIC))
        for constant, number in self.constants:
            terms += number * np.array(log_k.analytic_form(constant))
        return dict(zip(log_k.ANALYTIC, terms.tolist(), strict=True))

    def log_k(self, temperature: Real) -> Real:
        return log_k.evaluate("analytic", self.analytic(), temperature)

    def uncertainty(self) -> float | None:
        """Return the uncertainty of log K for independent constants; None if one has none."""
        parts = []
        for constant, number in self.used():
            if constant.uncertainty is None:
                return None
            parts.append(number * constant.uncertainty)
        return float(np.linalg.norm(parts))

    def reach(self) -> float:
        """Return how many kelvin the poorest of its temperature functions carries."""
        reaches = [log_k.reach(constant) for constant, _ in self.used()]
        return min(reaches, default=log_k.FUNCTION_REACH)

    def overreach(self, temperature: Real) -> Iterator[tuple[Constant, Mask]]:
        """Yield each constant that is carried too far, with the points at which it is."""
        for constant, _ in self.used():
            if (beyond := _is_beyond(constant, temperature)).any():
                yield constant, beyond

    def temperature_findings(self, temperature: Real) -> list[Finding]:
        """Return the findings about constants that are carried too far in temperature."""
        return overreach_findings(self.overreach(temperature))

    def note_in(self, evidence: Evidence) -> None:
        """Record the constants that are used in the evidence."""
        for constant, _ in self.used():
            named = "" if constant.kind == "aqueous" else f"{constant.defines}: "
            evidence.use(constant, f"log K({named}{constant.reaction})", constant.log_k, "1")
            if isinstance(constant, ExtendedConstant):
                evidence.include(constant.loan)


def overreach_findings(overreaching: Iterable[tuple[Constant, Mask]]) -> list[Finding]:
    """Return a finding for each kind of temperature function that was carried too far.

    Each constant comes with the points at which that happened.
    """
    names: dict[float, dict[str, None]] = defaultdict(dict)
    points: dict[float, Points] = defaultdict(bool)
    of_fits = []
    for constant, beyond in overreaching:
        name = constant.defines if constant.kind in ("solid", "gas") else constant.reaction
        if isinstance(constant, FittedConstant):
            text = (
                f"In {constant.set_name}, log K of {name} holds for {span(*constant.kelvins, 'K')}."
            )
            of_fits.append(Finding(Kind.OUTSIDE, text, beyond))
            continue
        names[log_k.reach(constant)][name] = None
        points[log_k.reach(constant)] = points[log_k.reach(constant)] | beyond
    return of_fits + [
        Finding(Kind.OUTSIDE, f"{OVERREACH[reach]}, for: {listed(names[reach], 5)}.", points[reach])
        for reach in sorted(names)
    ]


def is_phase_name(ctx: Context, text: str) -> bool:
    """Return whether the text is a word such as Calcite, and no formula or species."""
    return text.isalpha() and text[1:].islower() and not ctx.names.matches(text)


class Network:
    """The reactions of a set, from which each species and phase is formed of basis species.

    Only constants at zero ionic strength in water take part. Threads may share a network.
    """

    def __init__(self, name: str, layers: Iterable[list[Constant]]) -> None:
        self.name = name
        self.aqueous: dict[Species, tuple[Constant, Reaction]] = {}
        self.phases: dict[str, tuple[Constant, Reaction]] = {}
        self.redox: list[tuple[Constant, Reaction]] = []
        self.species: set[Species] = set()
        self.strong_acids: dict[Species, list[tuple[Species, int]]] = {}  # what each falls into
        # Only finished formations go in, since another thread may read one at any moment.
        self._formations: dict[Species, Formation] = {}
        self._components: dict[Species | str, set[Species]] = {}
        for layer in layers:
            for constant in sorted(layer, key=reading.precedence):
                self._add(constant)
        self._let_imported_formulas_replace_minerals()

    def _let_imported_formulas_replace_minerals(self) -> None:
        """Let a solid that was imported by formula replace the one mineral below it that has it."""
        for name, (constant, _) in list(self.phases.items()):
            if not constant.import_id or name != self.solid_of(name).name:
                continue
            identity = self.solid_of(name).identity
            first, *below = (p for p in self.phases if self.solid_of(p).identity == identity)
            is_lower = len(below) == 1 and self.phases[below[0]][0].set_name != constant.set_name
            if first == name and is_lower:
                self.phases[below[0]] = self.phases.pop(name)

    def _add(self, constant: Constant) -> None:
        """Take in a constant. The first that defines a species or a phase counts."""
        if constant.kind == "acid" or constant.ionic_strength or constant.solvent != "water":
            return
        reaction = parse_reaction(constant.reaction)
        self.species |= {species for species, _ in reaction.solutes}
        taking_part = {species for species, _ in reaction.terms}
        if constant.kind != "gas" and _REDOX & taking_part:
            self.redox.append((constant, reaction))
        elif constant.kind != "aqueous":
            self.phases.setdefault(constant.defines, (constant, reaction))
        elif (defined := from_name(constant.defines)) in taking_part - {PROTON, WATER}:
            self.aqueous.setdefault(defined, (constant, reaction))

    def with_constants(self, replaced: Callable[[Constant, Reaction], Constant]) -> "Network":
        """Return a copy in which each reaction has the constant that `replaced` gives it."""
        result = copy(self)
        result.aqueous = {
            name: (replaced(*entry), entry[1]) for name, entry in self.aqueous.items()
        }
        result.phases = {name: (replaced(*entry), entry[1]) for name, entry in self.phases.items()}
        result.redox = [(replaced(*entry), entry[1]) for entry in self.redox]
        result._formations, result._components = {}, {}
        return result

    def shifted(self, shifts: Shifts) -> "Network":
        """Return a copy in which the constants of the named phases are moved."""
        result = copy(self)
        result.phases = dict(self.phases)
        for phase in {name.subject[0] for name in shifts if name.is_of_phase}:
            constant, reaction = self.phases[phase]
            moved = shifted_log_k(self.log_k_of_dissolving(phase), phase, shifts)
            analytic = [term * self._moles_dissolved(phase) for term in moved]
            at_25 = log_k.at_reference(dict(zip(log_k.ANALYTIC, analytic, strict=True)))
            function = analytic if any(analytic[1:]) else None
            constant = replace(constant, log_k=at_25["log_k"], analytic=function)
            result.phases[phase] = constant, reaction
        return result

    def dissolving(self, phase: str) -> Reaction:
        """Return the reaction in which one mole of a phase dissolves."""
        _, reaction = self.phases[phase]
        moles = self._moles_dissolved(phase)
        return Reaction.of((species, number / moles) for species, number in reaction.terms)

    def log_k_of_dissolving(self, phase: str) -> list[float]:
        """Return the six analytic terms of log K for dissolving one mole of a phase."""
        constant, _ = self.phases[phase]
        return [term / self._moles_dissolved(phase) for term in log_k.analytic_form(constant)]

    def _moles_dissolved(self, phase: str) -> float:
        _, reaction = self.phases[phase]
        return -dict(reaction.terms)[self.solid_of(phase)]

    def without(self, left_out: Iterable[Species]) -> "Network":
        """Return a copy that may be changed, less these complexes."""
        result = Network(self.name, [])
        result.species = self.species - set(left_out)
        result.aqueous = {
            name: entry for name, entry in self.aqueous.items() if name in result.species
        }
        result.phases, result.redox = self.phases, self.redox
        return result

    def define(self, species: Species, constant: Constant, reaction: Reaction) -> None:
        """Add a species with its reaction. The network must not be shared yet."""
        self.aqueous[species] = constant, reaction
        self.species.add(species)
        self._formations, self._components = {}, {}

    def beside(self, other: "Network") -> "Network":
        """Return a copy with the species and phases that only `other` has, on the same basis."""
        result = Network(f"{other.name}, {self.name}", [])
        result.species = self.species | other.species
        result.aqueous, result.phases = other.aqueous | self.aqueous, other.phases | self.phases
        result.strong_acids = other.strong_acids | self.strong_acids
        return result

    def form_of(self, species: Species) -> Species:
        """Return the species, or the one with a water more or less that the set has in its place.

        So CO2 and H2CO3 stand for each other.
        """
        if species in self.species:
            return species
        forms = [self._by_identity.get(joined_identity(species, WATER))]
        forms.append(self._by_hydrate.get(species.identity))
        return min(filter(None, forms), key=str, default=species)

    @cached_property
    def _by_identity(self) -> dict[str, Species]:
        return {species.identity: species for species in sorted(self.species, key=str)}

    @cached_property
    def _by_hydrate(self) -> dict[str, Species]:
        return {joined_identity(species, WATER): species for species in self._by_identity.values()}

    def formation(self, species: Species, needed_for: tuple[Species, ...] = ()) -> Formation:
        """Return how a species is formed. `needed_for` holds those that wait for this one."""
        if species in self._formations:
            return self._formations[species]
        if species in needed_for:
            raise InputError(f"In the set {self.name}, the reactions define {species} in a circle.")
        if species in self.aqueous:
            formation = self._solved_for(species, *self.aqueous[species], needed_for)
        else:
            formation = Formation(defaultdict(float, {species: 1.0}))
        self._formations[species] = formation
        return formation

    def phase_formation(self, phase: str) -> Formation:
        return self._solved_for(self.solid_of(phase), *self.phases[phase], needed_for=())

    def formation_of(self, part: Species | str) -> Formation:
        """Return how a species, or the phase with that name, is formed."""
        return self.phase_formation(part) if isinstance(part, str) else self.formation(part)

    def made_of(self, components: set[Species], parts: Iterable[Part]) -> list[Part]:
        """Return the species or phases among `parts` that need no other components than these."""
        parts = list(parts)
        for part in parts:
            if part not in self._components:
                self._components[part] = self.formation_of(part).components
        return [part for part in parts if self._components[part] <= components]

    def _solved_for(
        self,
        wanted: Species,
        constant: Constant,
        reaction: Reaction,
        needed_for: tuple[Species, ...],
    ) -> Formation:
        """Return how `wanted` is formed, from a reaction in which it takes part."""
        wanted_number = dict(reaction.terms)[wanted]
        formation = Formation(constants=[(constant, 1 / wanted_number)])
        for species, number in reaction.terms:
            if species != wanted:
                part = self.formation(species, (*needed_for, wanted))
                formation.add(part, -number / wanted_number)
        return formation

    def solid_of(self, phase: str) -> Species:
        """Return the formula of a phase, as a solid or gaseous species."""
        _, reaction = self.phases[phase]
        return next(species for species, _ in reaction.terms if species.phase)

    def is_solid(self, phase: str) -> bool:
        return self.solid_of(phase).phase == "s"

    def phases_named(self, text: str) -> list[str]:
        """Return the phases with this exact name, this name in any case, or else this formula."""
        if text.strip() in self.phases:
            return [text.strip()]
        if named := [name for name in self.phases if name.casefold() == text.strip().casefold()]:
            return named
        body, phase = without_phase(text.strip())
        if (written := hydrate(body)).water and [count for _, count in written.parts] == [1]:
            text = Species(f"{written.parts[0][0]}:{written.water:g}H2O", 0, phase).name
        try:
            species = from_name(text.strip())
            identity = Species(species.formula, 0, species.phase or "s").identity
        except InputError:
            return []
        names = [name for name in self.phases if self.solid_of(name).identity == identity]
        # A formula that the user imported as such means that row, not one of several minerals.
        as_imported = [
            name
            for name in names
            if self.phases[name][0].import_id and name == self.solid_of(name).name
        ]
        return as_imported or names

    def combination(self, reaction: Reaction, phase: str | None = None) -> Formation | None:
        """Return the stored constants that add up to a reaction, or None if none do."""
        for constant, stored in self.redox:
            if times := reaction.multiple_of(stored):
                return Formation(constants=[(constant, times)])
        total = Formation()
        for species, number in reaction.terms:
            total.add(self.formation_of(self._phase_for(species, phase) or species), number)
        if any(abs(number) > _CANCELLED for number in total.basis.values()):
            return None
        return total

    def _phase_for(self, species: Species, named: str | None) -> str | None:
        """Return the phase that a solid or gas in a reaction stands for, if the set has it."""
        if not species.phase:
            return None
        names = self.phases_named(species.name)
        if named:
            names = [name for name in names if name in self.phases_named(named)]
        if len(names) > 1:
            raise InputError(
                f"{species} can be {listed(names)}. Write the name in its place.",
                about=str(species),
            )
        return names[0] if names else None


def _mark_fitted(ctx: Context, net: Network, fit: Fit) -> None:
    """Give each constant of a joint fit the temperatures at which its phase was measured.

    Where the data name no phase, those are the temperatures of the whole set.
    """
    (entry,) = find_sets(ctx, fit.set_name)
    whole = [kelvin for kelvin in (entry.t_min, entry.t_max) if kelvin]
    measured = defaultdict(list)
    for point in reading.live(ctx.store, Measurement, series=fit.series, quantity="solubility"):
        measured[point.phase or ""].append(point.temperature or T_REFERENCE)
    for name, (constant, reaction) in net.phases.items():
        if constant.set_name == fit.set_name and log_k.has_enthalpy(constant) and whole:
            texts = [text for text in measured if text and name in net.phases_named(text)]
            kelvins = [kelvin for text in texts for kelvin in measured[text]] or whole
            content = {part.name: getattr(constant, part.name) for part in fields(Constant)}
            fitted = FittedConstant(**content, kelvins=(min(kelvins), max(kelvins)))
            net.phases[name] = fitted, reaction


def network(ctx: Context, name: str) -> Network:
    """Return the network of a set or an overlay. It is kept until the data change."""

    def build() -> Network:
        set_names = [entry.name for entry in find_sets(ctx, name)]
        layers = [reading.live(ctx.store, Constant, set_name=layer) for layer in set_names]
        net = Network("+".join(set_names), layers)
        for fit in reading.fits(ctx.store):
            if fit.set_name in set_names and not fit.electrolyte:
                _mark_fitted(ctx, net, fit)
        return net

    return ctx.store.remembered(("network", name), build)

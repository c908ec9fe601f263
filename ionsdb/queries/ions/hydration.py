"""Gibbs energies of hydration and solvation, and conversions between their conventions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species, from_name
from ionsdb.errors import InputError, UsageError, listed, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.models.inputs import one_number, positive
from ionsdb.models.ions import hydration as physics
from ionsdb.models.solvent import water
from ionsdb.models.statistics import agreement
from ionsdb.models.validity import Finding, Kind
from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.stored import solvents
from ionsdb.records import Value
from ionsdb.result import Result
from ionsdb.store import reading

_FROM_1_ATM = physics.compression("1atm")
_FORMATION = ("formation_enthalpy", "formation_enthalpy_gas")
_EQUATIONS = {
    "marcus": "G = 41 - 87 r + 1200 r^2 - 64.5 z^2 (0.44 dr/r + 0.987) / (r + dr) + 120 r z^3, "
    "with r in nm, n = 0.36 |z| / r and (r + dr)^3 = r^3 + n 0.276^3 / 8 (eqs 1, 2, 6, 10 to 12). "
    "64.5 is as printed; the physical constant is 69.47",
    "born": "G = -(NA z^2 e^2 / (8 pi eps0 r)) (1 - 1/permittivity)",
    "enthalpy": "G = H - T (S(aq) - S(g)) (eq 9). Where H is not stored, it is Hf(aq) - Hf(g) + "
    "z (Hf(H+, g) + H(H+))",
    "experimental": "G is the stored value, or the one that is given",
}
_CONVERSIONS = (
    "G(fixed) = G(gas at p) + RT ln(RT / (p x 1 L)); conventional = G(1 atm) - z G(H+) (eq 8)"
)
Row = dict[str, Any]


@dataclass(frozen=True)
class Media:
    """The solvent of Born's equation, by name or permittivity, and the one that the ion leaves."""

    solvent: str | None
    permittivity: float | None
    from_solvent: str | None

    @property
    def is_water(self) -> bool:
        return self.solvent in (None, "water") and self.permittivity is None


@dataclass(frozen=True)
class Thermal:
    """The user's enthalpy of hydration, and absolute entropies in water and in the gas."""

    enthalpy: float | None
    entropy: float | None
    entropy_gas: float | None

    @property
    def numbers(self) -> list[float]:
        return _given(self.enthalpy, self.entropy, self.entropy_gas)


@dataclass(frozen=True)
class GivenGibbs:
    """The user's Gibbs energy: conventional, or absolute from the gas in `state`."""

    conventional: float | None
    absolute: float | None
    state: str

    @property
    def numbers(self) -> list[float]:
        return _given(self.conventional, self.absolute)


@dataclass(frozen=True)
class Inputs:
    """All that the user may give in place of stored values."""

    radius: float | None
    proton: float | None
    media: Media
    thermal: Thermal
    measured: GivenGibbs


def hydration(
    ctx: Context, ion: str | None, model: str | None, state: str, inputs: Inputs
) -> Result:
    """Return the Gibbs energy of hydration at 25 C, of one ion or of all with stored values."""
    model = _choose_model(model, inputs)
    _check_numbers(ion, inputs)
    shift = _compression(state)
    _compression(inputs.measured.state)  # a wrong name is refused even where it is not used
    evidence = Evidence(model=model, equations=[_EQUATIONS[model], _CONVERSIONS])
    evidence.cite("marcus1991")
    proton = ctx.number(
        "hydration_gibbs_standard", "H+", evidence, given=inputs.proton, option="--proton"
    )
    calculation = _Calculation(ctx, inputs, proton, evidence)
    rows = calculation.rows(model, ion, shift)
    evidence.depends_on(rows)
    subject = ion or "all ions"
    return ctx.cached("hydration", subject, evidence, lambda: _answer(rows, state, proton))


def _given(*numbers: float | None) -> list[float]:
    return [number for number in numbers if number is not None]


def _compression(state: str) -> float:
    return physics.compression(one_of("state", state, physics.GAS_STATES))


def _choose_model(model: str | None, inputs: Inputs) -> str:
    """Return the named model, or else the one that the given options belong to."""
    implied = []
    if not inputs.media.is_water or inputs.media.from_solvent is not None:
        implied.append("born")
    if inputs.thermal.numbers:
        implied.append("enthalpy")
    if inputs.measured.numbers:
        implied.append("experimental")
    default = implied[0] if implied else "marcus"
    chosen = one_of("model", model or default, _EQUATIONS)
    if others := [name for name in implied if name != chosen]:
        raise UsageError(f"Some options belong to the model {listed(others)}, not to {chosen}.")
    return chosen


def _check_numbers(ion: str | None, inputs: Inputs) -> None:
    """Refuse the user's numbers unless they are single numbers for one named ion."""
    of_the_ion = _given(inputs.radius) + inputs.thermal.numbers + inputs.measured.numbers
    if (of_the_ion and ion is None) or len(inputs.measured.numbers) > 1:
        raise UsageError(
            "Your own numbers need one ion, and --conventional or --absolute, not both."
        )
    for number in of_the_ion + _given(inputs.proton):
        one_number(number, "given number")


@dataclass(frozen=True)
class _Calculation:
    """One request, with a method for each model.

    Each of those returns the model's terms and `gibbs`, which is between fixed points.
    """

    ctx: Context
    inputs: Inputs
    proton: float  # G of H+ from the gas at 1 atm
    evidence: Evidence

    def rows(self, model: str, ion: str | None, shift: float) -> list[Row]:
        """Return a row for the ion, or for each stored ion.

        `shift` is what is added to go from the state that was asked for to the fixed one.
        """
        terms_of: Callable[[Species], Row]
        if model == "born":
            terms_of = partial(self._born, *self._permittivities())
        elif model == "enthalpy":
            terms_of = self._from_enthalpy
        elif model == "experimental":
            terms_of = self._experimental
        else:
            terms_of = self._marcus
        ions = self._ions(ion)
        if model == "enthalpy" and ion is None:
            ions = [species for species in ions if self._has_thermal_data(species)]
        return [self._row(species, terms_of(species), shift) for species in ions]

    def _has_thermal_data(self, ion: Species) -> bool:
        routes = (("hydration_enthalpy", "hydration_entropy"), (*_FORMATION, "entropy"))
        return any(all(self.ctx.stored(name, ion.name) for name in route) for route in routes)

    def _ions(self, ion: str | None) -> list[Species]:
        if ion is None:
            return _stored_ions(self.ctx)
        species = lookup.species(self.ctx, ion, self.evidence.warn)
        if not species.charge:
            raise InputError(f"{species} is not an ion.")
        return [species]

    def _row(self, ion: Species, terms: Row, shift: float) -> Row:
        """Return an ion's row, which in water also has the measured and conventional values."""
        gibbs = terms["gibbs"]
        row: Row = dict.fromkeys(("species", "gibbs", "experimental", "residual_gibbs")) | terms
        row.update(species=ion.name, gibbs=gibbs - shift, conventional=None)
        if not self.inputs.media.is_water:
            return row
        if stored := self.ctx.stored("hydration_gibbs", ion.name):
            measured = self.ctx.take(stored, self.evidence)
            row["experimental"] = measured - shift
            row["residual_gibbs"] = gibbs - measured
        row["conventional"] = physics.conventional(gibbs - _FROM_1_ATM, ion.charge, self.proton)
        return row

    def _number(self, name: str, ion: Species, given: float | None, option: str) -> float:
        return self.ctx.number(name, ion.name, self.evidence, given=given, option=option)

    def _radius(self, ion: Species) -> float:
        return positive(self._number("radius_ionic", ion, self.inputs.radius, "--radius"), "radius")

    def _marcus(self, ion: Species) -> Row:
        radius = self._radius(ion)
        terms = physics.marcus(ion.charge, radius)._asdict()
        return {"radius": radius, **terms, "in_range": physics.in_marcus_range(ion.charge, radius)}

    def _permittivities(self) -> tuple[float, float | None]:
        """Return the permittivity of the solvent, and of the one that the ion leaves, if any."""
        media = self.inputs.media
        if media.permittivity is None:
            target = _stored_permittivity(self.ctx, media.solvent or "water", self.evidence)
        else:
            target = positive(media.permittivity, "permittivity")
            if target < 1:
                raise UsageError("A relative permittivity is at least 1.")
            self.evidence.given("permittivity", target, "1")
        if not media.from_solvent:
            return target, None
        return target, _stored_permittivity(self.ctx, media.from_solvent, self.evidence)

    def _born(self, permittivity: float, from_permittivity: float | None, ion: Species) -> Row:
        radius = self._radius(ion)
        gibbs = physics.born(ion.charge, radius, permittivity)
        terms = {"radius": radius, "gibbs": gibbs}
        if from_permittivity:
            terms["transfer_gibbs"] = gibbs - physics.born(ion.charge, radius, from_permittivity)
        return terms

    def _from_enthalpy(self, ion: Species) -> Row:
        given = self.inputs.thermal
        enthalpy = self._enthalpy(ion)
        stored_change = self.ctx.stored("hydration_entropy", ion.name)
        if stored_change and given.entropy is None and given.entropy_gas is None:
            entropy = self.ctx.take(stored_change, self.evidence)
        else:
            in_gas = self._number("entropy_gas", ion, given.entropy_gas, "--entropy-gas")
            entropy = self._absolute_entropy(ion) - in_gas
        return {"gibbs": physics.from_enthalpy(enthalpy, entropy) + _FROM_1_ATM}

    def _enthalpy(self, ion: Species) -> float:
        """Return the enthalpy of hydration: given, stored, or else from those of formation."""
        given = self.inputs.thermal.enthalpy
        has_both = all(self.ctx.stored(name, ion.name) for name in _FORMATION)
        if given is not None or self.ctx.stored("hydration_enthalpy", ion.name) or not has_both:
            return self._number("hydration_enthalpy", ion, given, "--enthalpy")
        in_water, in_gas = (self.ctx.number(name, ion.name, self.evidence) for name in _FORMATION)
        proton = sum(
            self.ctx.number(name, "H+", self.evidence)
            for name in ("formation_enthalpy_gas", "hydration_enthalpy")
        )
        return physics.absolute(in_water, ion.charge, proton) - in_gas

    def _absolute_entropy(self, ion: Species) -> float:
        given = self.inputs.thermal.entropy
        if given is not None or self.ctx.stored("entropy_absolute", ion.name):
            return self._number("entropy_absolute", ion, given, "--entropy")
        proton = self.ctx.number("entropy_absolute", "H+", self.evidence)
        conventional = self._number("entropy", ion, None, "--entropy")
        return physics.absolute(conventional, ion.charge, proton)

    def _experimental(self, ion: Species) -> Row:
        given = self.inputs.measured
        if given.conventional is not None:
            gibbs = physics.absolute(given.conventional, ion.charge, self.proton) + _FROM_1_ATM
        elif given.absolute is not None:
            gibbs = given.absolute + _compression(given.state)
        else:
            gibbs = self._number("hydration_gibbs", ion, None, "--absolute")
        return {"gibbs": gibbs}


def _stored_ions(ctx: Context) -> list[Species]:
    """Return the ions that have both a Gibbs energy of hydration and a radius."""
    values = reading.facts(ctx.store, Value, property="hydration_gibbs")
    solutes = [
        from_name(name)
        for name in dict.fromkeys(value.species or "" for value in values)
        if ctx.stored("hydration_gibbs", name) and ctx.stored("radius_ionic", name)
    ]
    return [species for species in solutes if species.charge]


def _stored_permittivity(ctx: Context, solvent: str, evidence: Evidence) -> float:
    name = solvents.name_of(ctx, solvent)
    if name == "water":
        evidence.cite("bradley1979")
        return float(water.permittivity(T_REFERENCE))
    return solvents.stored_number(ctx, "permittivity", name, T_REFERENCE, evidence)


def _answer(rows: list[Row], state: str, proton: float) -> Answer:
    answer = Answer(columns_of(rows), {"state": state, "proton_gibbs": proton})
    if outside := [row["species"] for row in rows if not row.get("in_range", True)]:
        text = (
            "Outside the range of Marcus's model, charge -3 to +4 and radius 0.3 to 4.25 "
            f"angstrom: {listed(outside)}."
        )
        answer.findings.append(Finding(Kind.OUTSIDE, text))
    residuals = [row["residual_gibbs"] for row in rows if row["residual_gibbs"] is not None]
    if len(residuals) > 1:
        answer.summary["rms_residual_gibbs"] = agreement.root_mean_square(residuals)
    if len(rows) > 1 and "radius" in answer.columns:
        answer.columns["charge"] = [f"{from_name(row['species']).charge:+d}" for row in rows]
        answer.chart = _chart(answer.columns)
    return answer


def _chart(columns: dict[str, Any]) -> Chart:
    marks = []
    if any(value is not None for value in columns["experimental"]):
        marks.append(("experimental", columns["radius"], columns["experimental"]))
    return {
        "title": "Solvation at 25 °C",
        "x": "radius",
        "by": "charge",
        "panels": [{"curves": ["gibbs"], "marks": marks, "label": "Gibbs energy"}],
    }

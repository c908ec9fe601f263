"""Standard properties at the temperatures and pressures of a request, with their range."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.constants import T_REFERENCE, ZERO_CELSIUS
from ionsdb.chem.species import PROTON
from ionsdb.errors import InputError, NotFoundError, listed
from ionsdb.formats.display.plot import Chart
from ionsdb.models.equilibrium.log_k import HEAT_CAPACITY_REACH
from ionsdb.models.inputs import broadcast, finite
from ionsdb.models.ions import standard_state
from ionsdb.models.ions.standard_state import Properties, Surroundings
from ionsdb.models.solvent import water
from ionsdb.models.validity import Validity
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.imported_states import IMPORTED_SET, has_constant_terms
from ionsdb.queries.stored.standard_states import FORMATION_SET, Reactant, finder, user_states
from ionsdb.records import StandardState

UNITS = {"pressure": "bar", "volume": "cm3/mol"}
MAX_STATES = 1_000_000
_BLOCK = 1700  # states, each of which is computed at five points
_T_RANGE, _P_MAX = (273.15, 623.15), 1000.0
_T_LIMITS, _P_LIMIT = (238.0, 1273.15), 10_000.0
_CRITICAL_T = 647.096
_NEARLY_SATURATED = 0.998  # so that water at 100 C and 1 atm counts as a liquid
_DECIMALS = (6, 5, 4, 3, 4)  # below which the derivatives are rounding noise
_UNIT_OF = {"gibbs": "kJ/mol", "enthalpy": "kJ/mol", "entropy": "J/(mol K)", "omega": "J/mol"}
_TERMS = {
    "solute": {"c1": "J/(mol K)", "c2": "J K/mol"},
    "volume": {"a1": "J/(mol bar)", "a2": "J/mol", "a3": "J K/(mol bar)", "a4": "J K/mol"},
    "pure": {f"Cp term in T^{n}": "J/(mol K)" for n in standard_state.CP_POWERS},
}
_EQUATIONS = (
    "Solutes: G = Gf - S (T - Tr) + the revised HKF terms in c1, c2, a1 to a4 and omega. "
    "Pure phases: the integrals of Cp, and V (P - 1 bar). Water: IAPWS-IF97, region 1",
    "H, S, Cp and V are derivatives of G. G and H are apparent: the elements stay at 25 C, 1 bar",
)


@dataclass(frozen=True)
class StateConditions:
    """The temperatures (K) and pressures (bar) of a request, as flat arrays.

    `shape` is that of the request, and () for a single state.
    """

    temperature: Array
    pressure: Array
    shape: tuple[int, ...]
    is_saturated: bool  # the pressure is that of saturation, above 100 C

    @classmethod
    def of(
        cls, temperature: Any, pressure: Any, substances: Sequence[Reactant] = ()
    ) -> "StateConditions":
        """Check and pair up the temperatures and pressures that a caller gave.

        The default pressure is 1 bar. With water or a solute, it is that of saturation where this
        is higher.
        """
        kelvin = finite(T_REFERENCE if temperature is None else temperature, "temperature")
        for extreme in (kelvin.min(), kelvin.max()):
            if not _T_LIMITS[0] <= extreme <= _T_LIMITS[1]:
                raise InputError(
                    f"A temperature of {extreme:g} K is outside {_T_LIMITS[0]:g} to "
                    f"{_T_LIMITS[1]:g} K, beyond which nothing is computed. 25 C is 298.15 K."
                )
        is_saturated = pressure is None and _needs_water(substances)
        if is_saturated:
            bar = _default_pressure(kelvin)
        else:
            bar = finite(1.0 if pressure is None else pressure, "pressure in bar")
        for extreme in (bar.min(), bar.max()):
            if not 0 < extreme <= _P_LIMIT:
                raise InputError(
                    f"The pressure must be above 0 and at most {_P_LIMIT:g} bar, not {extreme:g}."
                )
        if kelvin.ndim == bar.ndim == 1 and 1 != kelvin.size != bar.size != 1:
            raise InputError(
                f"{kelvin.size} temperatures and {bar.size} pressures do not pair up. For a curve "
                "at each pressure, give the pressures as a column, such as [[500], [1000]]."
            )
        shape, (kelvin, bar), _ = broadcast([kelvin, bar], T_REFERENCE)
        if kelvin.size > MAX_STATES:
            raise InputError(f"Ask for at most {MAX_STATES:,} states, not {kelvin.size:,}.")
        return cls(kelvin.copy(), bar.copy(), shape, is_saturated)

    @property
    def is_reference(self) -> bool:
        """Whether there is one state, at 25 C and 1 bar or 1 atm."""
        is_at_25 = abs(self.temperature[0] - T_REFERENCE) < 1e-6
        return not self.shape and bool(is_at_25 and 1 <= self.pressure[0] <= 1.01325)

    @cached_property
    def has_water(self) -> Mask:
        """The states at which water is computed.

        Elsewhere the density of IF97, extrapolated, is over 0.4 % from that of IAPWS-95.
        """
        t, p = self.temperature, self.pressure
        reaches: Mask = (t <= 673.15) & (p <= np.where(t <= 473.15, 2000, 1500))
        reaches &= (t <= 633.15) | (p >= 187 + 7.8 * (t - 633.15))
        return reaches

    def water_in(self, block: slice) -> Surroundings:
        """Return water at a block of the states, with NaN where it is not computed."""
        t, p = self.temperature[block], self.pressure[block]
        if self.has_water[block].all():
            return standard_state.surroundings(t, p)
        with np.errstate(invalid="ignore"):
            solvent = standard_state.surroundings(np.where(self.has_water[block], t, np.nan), p)
        return solvent._replace(temperature=standard_state.with_neighbours(t, p)[0])

    def refuse_steam(self) -> None:
        """Raise an error if water boils at any of the states."""
        if self.is_saturated or self.pressure.min() >= _saturation(self.temperature.max()):
            return
        boiling = _saturation(self.temperature)
        if (is_steam := self.pressure < _NEARLY_SATURATED * boiling).any():
            first = int(is_steam.argmax())
            raise InputError(
                f"At {_celsius(self.temperature[first])} and {self.pressure[first]:g} bar water is "
                f"steam, for which nothing is computed. Give at least {boiling[first]:.4g} bar, "
                "or no pressure. Steam as an ideal gas is written H2O(g)."
            )

    def chart(self, title: str, curves: Sequence[str]) -> Chart | None:
        """Return a chart against temperature or pressure, whichever has more values.

        A grid of both gives several curves, and a single state gives no chart.
        """
        temperatures, pressures = len(np.unique(self.temperature)), len(np.unique(self.pressure))
        if temperatures == pressures == 1:
            return None
        x, other = "temperature", "pressure"
        if pressures > temperatures:
            x, other = other, x
        chart: Chart = {"title": title, "x": x, "panels": [{"curves": [name]} for name in curves]}
        if self.is_saturated:
            chart["title"] += " at 1 bar or saturation"
        elif pressures == 1:
            chart["title"] += f" at {self.pressure[0]:g} bar"
        elif temperatures == 1:
            chart["title"] += f" at {self.temperature[0] - ZERO_CELSIUS:.4g} °C"
        elif temperatures * pressures == self.temperature.size:
            chart["at_each"] = other
        return chart


def dissociated(substances: Sequence[Reactant]) -> list[Reactant]:
    """Return the substances, with each dissolved electrolyte replaced by its ions."""
    return [part for whole in substances for part, _ in whole.ions or [(whole, 1)]]


def _needs_water(substances: Sequence[Reactant]) -> bool:
    states = (part.state for part in dissociated(substances))
    return any(state and standard_state.needs_water(state) for state in states)


def _saturation(temperature: Array) -> Array:
    """Return the vapour pressure of water in bar; above the critical point, that point's."""
    bar: Array = water.vapour_pressure(np.minimum(temperature, _CRITICAL_T)) / 1e5
    return bar


def _default_pressure(temperature: Array) -> Array:
    if (hottest := temperature.max()) > _CRITICAL_T:
        raise InputError(
            f"Water has no saturation pressure at {_celsius(hottest)}, above its critical point. "
            "The range ends at 350 C; to go beyond it, give a pressure. Steam is written H2O(g)."
        )
    return np.asarray(np.maximum(_saturation(temperature), 1.0))


def _celsius(kelvin: float) -> str:
    return f"{kelvin - ZERO_CELSIUS:.4g} C"


def missing_from_obigt(substances: Sequence[Reactant]) -> list[str]:
    """Return the names of the substances that the set obigt does not have."""
    return [
        substance.name
        for substance in substances
        if substance.state is None or substance.state.set_name.startswith(FORMATION_SET)
    ]


class Calculation:
    """The properties of some substances. Making it checks them, and fills the evidence."""

    def __init__(
        self, ctx: Context, substances: Sequence[Reactant], at: StateConditions, evidence: Evidence
    ) -> None:
        self.at, self._substances = at, substances
        self._water = finder(ctx).by_name["H2O"]
        if missing := [part.name for part in dissociated(substances) if not part.state]:
            raise NotFoundError(f"No standard state is stored for {listed(missing)}.")
        states = [state for substance in substances for state, _ in self._parts(substance)]
        evidence.equations += _EQUATIONS
        for state in states:
            _record(state, evidence)
            _say_what_is_imported(ctx, state, evidence)
        if any(map(standard_state.needs_water, states)):
            at.refuse_steam()
            evidence.cite("johnson1992", "iapws1997")

    def _parts(self, substance: Reactant) -> list[tuple[StandardState, float]]:
        """Return the standard states that a substance is the sum of, each with its number."""
        if substance.ions:
            return [
                (state, count * number)
                for ion, count in substance.ions
                for state, number in self._parts(ion)
            ]
        assert substance.state
        if substance.waters:
            return [(substance.state, 1.0), (self._water, substance.waters)]
        return [(substance.state, 1.0)]

    def properties(self) -> Array:
        """Return the properties by substance, field of `Properties` and state.

        The states are taken in blocks, which stay in the processor's cache.
        """
        count = self.at.temperature.size
        values = np.zeros((len(self._substances), len(Properties._fields), count))
        for start in range(0, count, _BLOCK):
            block = slice(start, start + _BLOCK)
            solvent = self.at.water_in(block)
            for of_substance, substance in zip(values, self._substances, strict=True):
                for state, number in self._parts(substance):
                    if state.name == PROTON.name and not np.isnan(solvent.density).any():
                        continue  # all its properties are zero
                    of_substance[:, block] += number * np.array(
                        standard_state.properties(state, solvent)
                    )
        return values

    def validity(self, substance: Reactant) -> Validity:
        """Return a finding for each limit of the substance's data that some states pass."""
        t, p = self.at.temperature, self.at.pressure
        validity = Validity(len(t))
        if substance.ions:
            for ion, _ in substance.ions:
                validity.include(self.validity(ion))
            return validity
        state = substance.state
        assert state
        outside = (t < _T_RANGE[0] - 1e-9) | (p > _P_MAX)
        if not state.t_max:  # a pure phase that states its own limit holds up to that
            outside |= t > _T_RANGE[1] + 1e-9
        validity.mark_outside(
            outside, "Outside the range of the set, 0 to 350 C and up to 1,000 bar."
        )
        if standard_state.needs_water(state):
            text = "Values are left empty where the equation of water does not reach."
            validity.mark_outside(~self.at.has_water, text)
        if state.t_max:
            text = f"The data of {substance.name} hold up to {_celsius(state.t_max)}."
            validity.mark_outside(t > state.t_max + 1e-9, text)
        if not standard_state.has_heat_capacity(state):
            validity.mark_outside(
                abs(t - T_REFERENCE) > 1e-6,
                f"{state.name} has no heat capacity for other temperatures than 25 C, so it was "
                "left out of G, H and S.",
            )
        if not standard_state.has_volume(state):
            text = f"{state.name} has no volume, so the effect of pressure on it was left out."
            validity.mark_outside(self._is_compressed(), text)
        if has_constant_terms(state):
            self._mark_constant_terms(state, validity)
        return validity

    def _is_compressed(self) -> Mask:
        """Return the states whose pressure is over 1 bar above the default."""
        return np.asarray(self.at.pressure > np.maximum(_saturation(self.at.temperature), 1) + 1)

    def _mark_constant_terms(self, state: StandardState, validity: Validity) -> None:
        """Mark the states that a heat capacity or a solute's volume at 25 C does not reach."""
        if standard_state.has_heat_capacity(state):
            validity.mark_outside(
                abs(self.at.temperature - T_REFERENCE) > HEAT_CAPACITY_REACH + 1e-9,
                f"The imported heat capacity of {state.name} is taken as constant, which holds "
                f"only within {HEAT_CAPACITY_REACH:g} K of 25 C.",
            )
        if state.volume_terms:
            text = (
                f"The imported volume of {state.name} is that at 1 bar, and is taken as constant."
            )
            validity.mark_outside(self._is_compressed(), text)


def by_property(values: Array) -> dict[str, Array]:
    """Return each row of one substance's `Calculation.properties`, or of a sum, by name."""
    rounded = (row.round(places) + 0.0 for row, places in zip(values, _DECIMALS, strict=True))
    return dict(zip(Properties._fields, rounded, strict=True))


def _say_what_is_imported(ctx: Context, state: StandardState, evidence: Evidence) -> None:
    """Say that a state is the user's, or that the user has one for it that is not used."""
    if state.set_name == IMPORTED_SET:
        evidence.warn(f"{state.name} has your imported values, from {state.source}.")
        if state.second_source:
            evidence.equations.append(
                f"{state.name} changes with temperature and pressure as in {state.second_source}"
            )
        return
    for imported in user_states(ctx):
        if imported.rival is state:
            evidence.warn(
                f"Your values for {state.name} from {imported.state.source} are not used. "
                "Import them with --prefer to use them."
            )


def _record(state: StandardState, evidence: Evidence) -> None:
    """Cite a state's sources, and list its numbers for the explanation."""
    evidence.cite(*filter(None, (state.source, state.second_source)))
    evidence.reads([state])
    numbers = [(name, getattr(state, name), unit) for name, unit in _UNIT_OF.items()]
    of_heat = _TERMS["solute" if state.phase == "aq" else "pure"]
    for units, terms in ((of_heat, state.heat_terms), (_TERMS["volume"], state.volume_terms)):
        pairs = zip(units.items(), terms or (), strict=False)
        numbers += [(name, term, unit) for (name, unit), term in pairs if term]
    if state.phase in ("s", "l"):
        numbers.append(("volume", state.volume, UNITS["volume"]))
    for name, value, unit in numbers:
        if value is not None:
            note_origin(state, name, value, unit, evidence)


def note_origin(
    state: StandardState, name: str, value: float, unit: str, evidence: Evidence
) -> None:
    """List one number of a state for the explanation, and warn if the state is suspect."""
    where = {"source": state.source, "locator": state.locator, "via": state.via, "note": state.note}
    label = f"{name}({state.name})"
    evidence.parameters.append({"parameter": label, "value": value, "unit": unit} | where)
    if state.status == "suspect":
        evidence.warn(f"{state.name} from {state.source} is marked suspect. {state.note}")

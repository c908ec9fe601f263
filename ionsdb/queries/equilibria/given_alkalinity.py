"""Read an alkalinity that the caller gives, and adjust the totals to match it."""

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array, Real, at_rows
from ionsdb.chem.amounts import LITRE, split_amount
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import ConvergenceError, InputError, UsageError, quoted
from ionsdb.formats.sheets.analyte_units import without_formula
from ionsdb.models.inputs import finite
from ionsdb.models.physical.water_analysis import ReportedUnit
from ionsdb.models.solvent import water
from ionsdb.queries.amounts.conversion import Pairs, has_text
from ionsdb.queries.amounts.sheet_moles import BICARBONATE
from ionsdb.queries.choice.system import OtherPhases
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.measured_ph import (
    NO_CARBON,
    alkalinity_weights,
    carbon_place,
    solve_at_ph,
    total_carbon,
)
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.reacting.system import ReactingSystem

GUESSED_CARBON = "H2CO3"  # the solute whose amount is only a first guess
_MAX_ALKALINITY = 100.0  # eq/kg


def read_alkalinity(given: ArrayLike, evidence: Evidence) -> Array:
    """Return the alkalinity in eq/kg of water, from numbers or text like '120 mg/L as CaCO3'."""
    if has_text(given):
        cells = np.asarray(given, dtype=object)
        read = [_read_text(str(cell), evidence) for cell in cells.ravel()]
        given = np.reshape(read, cells.shape)
    values = finite(given, "alkalinity")
    if abs(values).max() > _MAX_ALKALINITY:
        raise InputError(f"The alkalinity is above {_MAX_ALKALINITY:g} eq/kg. Give its unit.")
    return values


def _read_text(text: str, evidence: Evidence) -> float:
    bare, formula = without_formula(text)
    number, unit = split_amount(bare.strip())
    if not unit:
        return number
    reported = ReportedUnit.of(BICARBONATE, unit, formula)
    if reported.is_mass and not formula:
        raise InputError(f"Say whether the alkalinity {quoted(text)} is 'as CaCO3' or 'as HCO3'.")
    if reported.basis != "water":
        evidence.warn(
            "The alkalinity is converted to eq/kg as in pure water at 25 C. In seawater that is "
            "1 % low from a litre, and 3.5 % from a kg of solution."
        )
    per_litre = float(water.density(T_REFERENCE)) if reported.basis == LITRE else 1.0
    return number * reported.moles / per_litre


def with_guessed_carbon(
    pairs: Pairs, alkalinity: Array, phases: OtherPhases, evidence: Evidence
) -> Pairs:
    """Return the solutes with a first guess of the carbon, which is corrected when solving."""
    if any(gas.upper().startswith("CO2") for gas in phases.gases or ()):
        raise UsageError("Give two of the pH, the alkalinity and the pressure of CO2, not all.")
    evidence.equations.append("The total carbon is the one that gives the alkalinity at this pH")
    return [*pairs, (f"{GUESSED_CARBON}(aq)", np.maximum(alkalinity, 0))]


def totals_with_alkalinity(
    system: ReactingSystem, totals: Array, alkalinity: Array, ph: Array | None, temperature: Real
) -> Array:
    """Return totals with this alkalinity: carbon is adjusted at a fixed pH, and otherwise H+."""
    totals = totals.copy()
    if isinstance(system, SplitSystem):
        for part, points in ((system.brine, system.brines), (system.dilute, ~system.brines)):
            if points.any():
                kelvin = at_rows(temperature, points)
                ph_there = None if ph is None else ph[points]
                totals[points] = totals_with_alkalinity(
                    part, totals[points], alkalinity[points], ph_there, kelvin
                )
    elif ph is None:
        weights, _ = alkalinity_weights(system)
        totals[:, 0] = totals[:, 1:] @ weights[1:] - alkalinity
    else:
        totals[:, carbon_place(system)] = _carbon_for_alkalinity(
            system, totals, alkalinity, ph, temperature
        )
    return totals


def _carbon_for_alkalinity(
    system: ReactingSystem, totals: Array, alkalinity: Array, ph: Array, kelvin: Real
) -> Array:
    """Return the total carbon that gives this alkalinity at this pH, in mol/kg."""
    state, is_found = solve_at_ph(system, totals, ph, alkalinity, kelvin)
    if not is_found.all():
        raise ConvergenceError("No equilibrium was found for this pH and alkalinity.")
    carbon = total_carbon(system, state)
    if np.any((carbon == 0) & (alkalinity != 0)):
        raise InputError(f"{NO_CARBON}.")
    return carbon

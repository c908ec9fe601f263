"""The conductivity of analysed waters, by McCleskey's model."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ionsdb.arrays import Array, Indices, Mask
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium.solver import Equilibrium
from ionsdb.models.physical import conductivity_waters as mccleskey
from ionsdb.models.physical.conductivity_waters import COEFFICIENTS, EQUATION, IonCoefficients
from ionsdb.queries.amounts.densities import stored_fits
from ionsdb.queries.choice.water_sets import MINOR, PAIRED_SET, Chemistry, Waters, WaterSets
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.measured_ph import solve_at_ph
from ionsdb.queries.waters.analysis_report import Report

_MODEL = "water_conductivity"
_TOLERANCE = 1e-5  # of a speciation that serves only the conductivity
# By the free ions. Pairs lower it, so a water up to this may still lie within McCleskey's range.
_STRENGTH_WORTH_TRYING = 1.2


class WaterConductivity:
    """Computes the conductivity of some waters, in mS/cm.

    McCleskey's model counts ion pairs as species, so it always uses the set that has them,
    whichever set the caller named.
    """

    def __init__(self, sets: WaterSets, waters: Waters, reference: Array) -> None:
        self._sets, self._waters, self._reference = sets, waters, reference
        self._molality: Array | None = None
        self._is_solved = np.full(len(reference), False)

    @cached_property
    def _chemistry(self) -> Chemistry:
        kelvin = np.append(self._waters.temperature, self._reference[self._reference > 0])
        return self._sets.chemistry(PAIRED_SET, kelvin)

    def reuse(self, rows: Mask, state: Equilibrium) -> None:
        """Keep the species of samples that are already solved, at their own temperature."""
        self._molality, self._is_solved = state.molality, rows

    def fill(self, report: Report, rows: Indices) -> None:
        """Report the conductivity as sampled, at 25 C, and at the temperature of a measured one."""
        waters = self._waters
        free_strength = waters.summed(list(waters.totals), 2) / 2
        tried = self._is_solved | (free_strength < _STRENGTH_WORTH_TRYING)
        as_sampled, at_25, at_reference = np.full((3, len(rows)), np.nan)
        if tried.any():
            molality = self._molalities(tried)
            strength = molality @ charges_of(self._chemistry.system.species) ** 2 / 2
            holds = tried & (strength <= mccleskey.MAX_STRENGTH)
            as_sampled[holds] = self._of_species(molality[holds], waters.temperature[holds])
            at_25 = self._at_temperature(np.where(holds, T_REFERENCE, np.nan), as_sampled)
            is_25 = self._reference == T_REFERENCE
            at_other = self._at_temperature(
                np.where(holds & ~is_25, self._reference, np.nan), as_sampled
            )
            at_reference = np.where(is_25, at_25, at_other)
            self._remark(report, rows[holds], waters.at(holds), molality[holds])
        report.remark("too strong for a computed conductivity", rows[np.isnan(as_sampled)])
        report.column("conductivity")[rows] = as_sampled
        report.column("conductivity_25")[rows] = at_25
        report.column("conductivity_at_reference")[rows] = at_reference

    def _molalities(self, wanted: Mask) -> Array:
        """Return the species of each sample, solving the wanted ones that are not yet solved."""
        molality = np.zeros((len(wanted), len(self._chemistry.system.species)))
        if self._molality is not None:
            molality[self._is_solved] = self._molality
        rest = wanted & ~self._is_solved
        molality[rest] = self._speciated(rest, self._waters.temperature[rest])
        return molality

    def _at_temperature(self, kelvin: Array, as_sampled: Array) -> Array:
        """Return the conductivity at `kelvin` (NaN to skip), with the same pH and alkalinity."""
        is_same = kelvin == self._waters.temperature
        values, differs = np.where(is_same, as_sampled, np.nan), ~is_same & ~np.isnan(kelvin)
        values[differs] = self._of_species(
            self._speciated(differs, kelvin[differs]), kelvin[differs]
        )
        return values

    def _speciated(self, rows: Mask, kelvin: Array) -> Array:
        """Return the molalities of the species of these samples, at these temperatures."""
        chemistry, waters = self._chemistry, self._waters.at(rows)
        if not rows.any():
            return np.zeros((0, len(chemistry.system.species)))
        totals = chemistry.totals(waters)
        state, _ = solve_at_ph(
            chemistry.system, totals, waters.ph, waters.alkalinity, kelvin, _TOLERANCE
        )
        return state.molality

    def _of_species(self, molality: Array, kelvin: Array) -> Array:
        if not len(molality):
            return np.zeros(0)
        species = self._chemistry.system.species
        places, ions = conducting_ions(self._sets.ctx, species, self._sets.evidence)
        strength = molality @ charges_of(species) ** 2 / 2
        return np.asarray(ions.shares(molality.T[places], strength, kelvin).sum(axis=0))

    def _remark(self, report: Report, rows: Indices, waters: Waters, molality: Array) -> None:
        """Remark on samples with uncounted ions, or beyond the model's pH or temperature."""
        chemistry = self._chemistry
        species = chemistry.system.species
        places, _ = conducting_ions(self._sets.ctx, species, Evidence())
        charge = molality * abs(charges_of(species))
        counted = charge[:, places].sum(axis=1)
        all_charge = charge.sum(axis=1) + waters.summed(chemistry.lacking, 1)
        report.remark(
            "the computed conductivity omits ions that it has no data for",
            rows[counted < (1 - MINOR) * all_charge],
        )
        is_outside = np.full(len(rows), False)
        for values, (low, high) in (
            (waters.ph, mccleskey.PH_RANGE),
            (waters.temperature, mccleskey.TEMPERATURES),
        ):
            is_outside |= (values < low) | (values > high)
        report.remark("the conductivity is extrapolated in pH or temperature", rows[is_outside])


def conducting_ions(
    ctx: Context, species: Sequence[Species], evidence: Evidence
) -> tuple[list[int], IonCoefficients]:
    """Return the positions of the species that have coefficients, and those coefficients."""
    stored = stored_fits(ctx, _MODEL, COEFFICIENTS)
    places = [place for place, solute in enumerate(species) if solute in stored]
    rows = [stored[species[place]] for place in places]
    for row in (row for of_ion in rows for row in of_ion):
        evidence.use(row, f"conductivity {row.label()}", row.value, "1")
    if EQUATION not in evidence.equations:
        evidence.equations.append(EQUATION)
    values = np.array([[row.value for row in of_ion] for of_ion in rows])
    return places, IonCoefficients(values.reshape(-1, len(COEFFICIENTS)))

"""Solve analysed waters for their species, and report what follows from those."""

from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array, Indices, Mask
from ionsdb.errors import listed
from ionsdb.models.equilibrium.solver import Equilibrium
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.water_sets import MINOR, PAIRED_SET, Chemistry, Waters, WaterSets
from ionsdb.queries.reacting.measured_ph import NO_CARBON, solve_at_ph, total_carbon
from ionsdb.queries.reacting.system import ReactingSystem, Solved
from ionsdb.queries.waters.analysis_conductivity import WaterConductivity
from ionsdb.queries.waters.analysis_minerals import CARBON_DIOXIDE, needs_ph
from ionsdb.queries.waters.analysis_ranges import assess_waters, doubts_of_index
from ionsdb.queries.waters.analysis_report import Report

NEUTRAL_PH = 7.0
_MAX_LOG_PCO2 = 2.0
_NO_EQUILIBRIUM = "no equilibrium was found; the sample is far beyond the range of the model"
_TOO_MUCH_CO2 = "this pH and alkalinity would take over 100 atm of CO2, so one of them is wrong"


@dataclass(frozen=True)
class Speciator:
    """Solves the good rows of a chunk, and writes their results into `report`."""

    sets: WaterSets
    minerals: list[str]
    report: Report

    def add(self, waters: Waters, rows: Indices, reference: Array) -> None:
        """Solve these waters, which are these `rows` of the report. A missing pH counts as 7.

        `reference` is the temperature of each measured conductivity, or NaN.
        """
        has_ph = ~np.isnan(waters.ph)
        waters = replace(waters, ph=np.where(has_ph, waters.ph, NEUTRAL_PH))
        conductivity = WaterConductivity(self.sets, waters, reference)
        for name, serves in self.sets.choose(waters).items():
            if not serves.any():
                continue
            part = waters.at(serves)
            chemistry = self.sets.chemistry(name, part.temperature)
            self.sets.note_used(chemistry)
            state = self._speciate(chemistry, part, rows[serves], has_ph[serves])
            if name == PAIRED_SET:
                conductivity.reuse(serves, state)
        conductivity.fill(self.report, rows)

    def _speciate(
        self, chemistry: Chemistry, waters: Waters, rows: Indices, has_ph: Mask
    ) -> Equilibrium:
        """Solve the waters that one set serves, report their results, and return their state."""
        phases = [p for p in chemistry.system.possible if p in (*self.minerals, CARBON_DIOXIDE)]
        system, report = replace(chemistry.system, possible=phases), self.report
        totals = chemistry.totals(waters)
        state, is_found = solve_at_ph(
            system, totals, waters.ph, waters.alkalinity, waters.temperature
        )
        carbon = total_carbon(system, state)
        report.faults[_NO_EQUILIBRIUM].append(rows[~is_found])
        report.faults[NO_CARBON].append(rows[(waters.alkalinity > 0) & (carbon == 0) & has_ph])
        with np.errstate(all="ignore"):
            solved, remarks = assess_waters(system, state, totals, waters.temperature)
        for text, is_true in remarks.items():
            report.remark(text, rows[is_true])
        strength = solved.strength + waters.summed(chemistry.lacking, 2) / 2
        report.column("ionic_strength")[rows] = strength
        report.column("charge_balance")[rows] = chemistry.charge_balance(waters, state.molality)
        report.column("total_carbon")[rows] = np.where(has_ph & (carbon > 0), carbon, np.nan)
        report.column("parameter_set", object)[rows] = system.network.name
        self._add_indices(system, solved, waters, rows, has_ph)
        self._add_in_range(chemistry, waters, rows, solved.validity)
        return state

    def _add_indices(
        self, system: ReactingSystem, solved: Solved, waters: Waters, rows: Indices, has_ph: Mask
    ) -> None:
        """Report the saturation indices and log pCO2, leaving out any that need a missing pH."""
        report = self.report
        for phase, index in solved.saturation.items():
            shown = np.where(has_ph | (not needs_ph(system, phase)), index, np.nan)
            report.column(f"si[{phase}]")[rows] = shown
            if phase == CARBON_DIOXIDE:
                report.column("log_pco2")[rows] = shown
                report.remark("the pH and the alkalinity imply over 1 atm of CO2", rows[shown > 0])
                report.faults[_TOO_MUCH_CO2].append(rows[shown > _MAX_LOG_PCO2])
            if phase in self.minerals:
                doubts = doubts_of_index(system.network, phase, waters.temperature)
                for text, is_doubtful in doubts.items():
                    report.remark(text, rows[is_doubtful & ~np.isnan(shown)])

    def _add_in_range(
        self, chemistry: Chemistry, waters: Waters, rows: Indices, validity: Validity
    ) -> None:
        """Report `in_range`, which is also false where the set lacks a major ion."""
        report, name = self.report, chemistry.system.network.name
        for solute in chemistry.lacking:
            text = f"{solute} is not in the set, and counts only as charge and mass"
            report.remark(text, rows[waters.totals[solute] > 0])
        lacks_much = waters.share_of(chemistry.lacking) > MINOR
        report.remark("out of range: the set lacks a major ion", rows[lacks_much])
        text = f"The set {name} lacks a major ion of some samples: {listed(chemistry.lacking)}."
        of_set = Validity(len(rows))
        of_set.mark_outside(lacks_much, text)
        of_set.include(validity)
        report.column("in_range", object)[rows] = of_set.in_range()
        report.findings |= dict.fromkeys(of_set.without_points())

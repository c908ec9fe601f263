"""The computed columns of some analysed waters, with what is doubtful in each row."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ionsdb.arrays import Array, Indices, Mask, Rows
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import listed
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium.solver import Equilibrium
from ionsdb.models.physical import conductivity_waters as mccleskey
from ionsdb.models.validity import Finding, Validity
from ionsdb.queries.choice.water_sets import MINOR, PAIRED_SET, Chemistry, Waters, WaterSets
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.reacting.measured_ph import NO_CARBON, solve_at_ph, total_carbon
from ionsdb.queries.waters.analysis_conductivity import conducting_ions
from ionsdb.queries.waters.analysis_minerals import CARBON_DIOXIDE, needs_ph
from ionsdb.queries.waters.analysis_ranges import doubts_of_index, judge

NEUTRAL_PH = 7.0
_NO_EQUILIBRIUM = "no equilibrium was found; the sample is far beyond the range of the model"
_MOST_LOG_PCO2 = 2.0
_FOR_CONDUCTIVITY = 1e-5  # the tolerance of a speciation that serves only this
_TOO_MUCH_CO2 = "this pH and alkalinity would take over 100 atm of CO2, so one of them is wrong"
# By the free ions. Pairs lower it, so a water up to this may still lie within McCleskey's range.
_STRENGTH_WORTH_TRYING = 1.2


@dataclass
class Report:
    """`remarks` and `faults` have the rows that each sentence is true of."""

    count: int
    columns: dict[str, Array] = field(default_factory=dict)
    remarks: dict[str, list[Rows]] = field(default_factory=lambda: defaultdict(list))
    faults: dict[str, list[Indices]] = field(default_factory=lambda: defaultdict(list))
    findings: dict[Finding, None] = field(default_factory=dict)  # without their points

    def column(self, name: str, dtype: type = float) -> Array:
        if name not in self.columns:
            self.columns[name] = np.full(self.count, np.nan if dtype is float else None, dtype)
        return self.columns[name]

    def remark(self, text: str, rows: Rows) -> None:
        """`rows` are indices, or a mask of all rows."""
        self.remarks[text].append(rows)

    def quality(self) -> Array:
        """Each row's remarks, joined."""
        texts = np.full(self.count, "", dtype=object)
        for remark, groups in self.remarks.items():
            is_true = np.full(self.count, False)
            for rows in groups:
                is_true[rows] = True
            if is_true.any():
                longer = {text: f"{text}; {remark}" if text else remark for text in set(texts)}
                texts[is_true] = [longer[text] for text in texts[is_true]]
        return np.where(texts == "", None, texts)  # type: ignore[call-overload, no-any-return]


@dataclass(frozen=True)
class Speciator:
    """Fills a report for the good rows of a chunk. A pH of NaN is computed as neutral."""

    sets: WaterSets
    minerals: list[str]
    report: Report

    def add(self, waters: Waters, rows: Indices, reference: Array) -> None:
        """`reference` is the temperature of each measured conductivity, or NaN."""
        has_ph = ~np.isnan(waters.ph)
        waters = replace(waters, ph=np.where(has_ph, waters.ph, NEUTRAL_PH))
        conductivity = _Conductivity(self.sets, waters, reference)
        for name, serves in self.sets.choose(waters).items():
            if not serves.any():
                continue
            part = waters.at(serves)
            chemistry = self.sets.chemistry(name, part.temperature)
            self.sets.note_used(chemistry)
            state = self._speciate(chemistry, part, rows[serves], has_ph[serves])
            if name == PAIRED_SET:
                conductivity.take(serves, state)
        conductivity.fill(self.report, rows)

    def _speciate(
        self, chemistry: Chemistry, waters: Waters, rows: Indices, has_ph: Mask
    ) -> Equilibrium:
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
            solved, remarks = judge(system, state, totals, waters.temperature)
        for text, is_true in remarks.items():
            report.remark(text, rows[is_true])
        strength = solved.strength + waters.summed(chemistry.lacking, 2) / 2
        report.column("ionic_strength")[rows] = strength
        report.column("charge_balance")[rows] = chemistry.charge_balance(waters, state.molality)
        report.column("total_carbon")[rows] = np.where(has_ph & (carbon > 0), carbon, np.nan)
        for phase, index in solved.saturation.items():
            shown = np.where(has_ph | (not needs_ph(system.network, phase)), index, np.nan)
            if phase == CARBON_DIOXIDE:
                report.column("log_pco2")[rows] = shown
                report.remark("the pH and the alkalinity imply over 1 atm of CO2", rows[shown > 0])
                report.faults[_TOO_MUCH_CO2].append(rows[shown > _MOST_LOG_PCO2])
            report.column(f"si[{phase}]")[rows] = shown
            for text, is_far in doubts_of_index(system.network, phase, waters.temperature).items():
                if phase in self.minerals:
                    report.remark(text, rows[is_far & ~np.isnan(shown)])
        report.column("parameter_set", object)[rows] = system.network.name
        self._flag(chemistry, waters, rows, solved.validity)
        return state

    def _flag(
        self, chemistry: Chemistry, waters: Waters, rows: Indices, validity: Validity
    ) -> None:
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


class _Conductivity:
    """McCleskey's model goes with ion association, so it has that set whatever is named."""

    def __init__(self, sets: WaterSets, waters: Waters, reference: Array) -> None:
        self._sets, self._waters, self._reference = sets, waters, reference
        self._molality: Array | None = None
        self._is_solved = np.full(len(reference), False)

    @cached_property
    def _chemistry(self) -> Chemistry:
        kelvin = np.append(self._waters.temperature, self._reference[self._reference > 0])
        return self._sets.chemistry(PAIRED_SET, kelvin)

    def take(self, rows: Mask, state: Equilibrium) -> None:
        """The samples that have been speciated already, at their own temperature."""
        self._molality, self._is_solved = state.molality, rows

    def fill(self, report: Report, rows: Indices) -> None:
        waters = self._waters
        free_strength = waters.summed(list(waters.totals), 2) / 2
        tried = self._is_solved | (free_strength < _STRENGTH_WORTH_TRYING)
        own, at_25, at_reference = np.full((3, len(rows)), np.nan)
        if tried.any():
            system = self._chemistry.system
            molality = np.zeros((len(rows), len(system.species)))
            if self._molality is not None:
                molality[self._is_solved] = self._molality
            rest = tried & ~self._is_solved
            molality[rest] = self._speciated(rest, waters.temperature[rest])
            strength = molality @ charges_of(system.species) ** 2 / 2
            holds = tried & (strength <= mccleskey.MAX_STRENGTH)
            own[holds] = self._of(molality[holds], waters.temperature[holds])
            at_25 = self._at(np.where(holds, T_REFERENCE, np.nan), own)
            is_25 = self._reference == T_REFERENCE
            at_other = self._at(np.where(holds & ~is_25, self._reference, np.nan), own)
            at_reference = np.where(is_25, at_25, at_other)
            self._remark(report, rows[holds], waters.at(holds), molality[holds])
        report.remark("too strong for a computed conductivity", rows[np.isnan(own)])
        report.column("conductivity")[rows] = own
        report.column("conductivity_25")[rows] = at_25
        report.column("conductivity_at_reference")[rows] = at_reference

    def _at(self, kelvin: Array, own: Array) -> Array:
        """At another temperature, with the same pH and alkalinity. NaN where that is NaN."""
        is_same = kelvin == self._waters.temperature
        values, differs = np.where(is_same, own, np.nan), ~is_same & ~np.isnan(kelvin)
        values[differs] = self._of(self._speciated(differs, kelvin[differs]), kelvin[differs])
        return values

    def _speciated(self, rows: Mask, kelvin: Array) -> Array:
        chemistry, waters = self._chemistry, self._waters.at(rows)
        if not rows.any():
            return np.zeros((0, len(chemistry.system.species)))
        totals = chemistry.totals(waters)
        state, _ = solve_at_ph(
            chemistry.system, totals, waters.ph, waters.alkalinity, kelvin, _FOR_CONDUCTIVITY
        )
        return state.molality

    def _of(self, molality: Array, kelvin: Array) -> Array:
        if not len(molality):
            return np.zeros(0)
        species = self._chemistry.system.species
        places, ions = conducting_ions(self._sets.ctx, species, self._sets.evidence)
        strength = molality @ charges_of(species) ** 2 / 2
        return np.asarray(ions.shares(molality.T[places], strength, kelvin).sum(axis=0))

    def _remark(self, report: Report, rows: Indices, waters: Waters, molality: Array) -> None:
        chemistry = self._chemistry
        species = chemistry.system.species
        places, _ = conducting_ions(self._sets.ctx, species, Evidence())
        charge = molality * abs(charges_of(species))
        counted = charge[:, places].sum(axis=1)
        every = charge.sum(axis=1) + waters.summed(chemistry.lacking, 1)
        report.remark(
            "the computed conductivity omits ions that it has no data for",
            rows[counted < (1 - MINOR) * every],
        )
        is_outside = np.full(len(rows), False)
        for values, (low, high) in (
            (waters.ph, mccleskey.PH_RANGE),
            (waters.temperature, mccleskey.TEMPERATURES),
        ):
            is_outside |= (values < low) | (values > high)
        report.remark("the conductivity is extrapolated in pH or temperature", rows[is_outside])

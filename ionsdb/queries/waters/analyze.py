"""The command `analyze`: charge balance, saturation indices and conductivity of lab sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ionsdb.arguments import Data
from ionsdb.arrays import Array, ColumnArray
from ionsdb.chem.amounts import any_unit_of
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import WordFormulas, molar_mass
from ionsdb.chem.species import PROTON, Species, from_name
from ionsdb.errors import FileError, listed, quoted
from ionsdb.formats.sheets.analyte_names import ALKALINITY, CARBON, CONDUCTIVITY, PH
from ionsdb.formats.sheets.analytes import Quantity
from ionsdb.formats.sheets.samples import Chunk, Samples, open_samples
from ionsdb.formats.tables.table import Layout
from ionsdb.models.inputs import one_temperature
from ionsdb.models.validity import Finding
from ionsdb.queries.amounts.sheet_molalities import (
    CARBONATE,
    HYDROXIDE,
    IMBALANCE,
    Amounts,
    SheetReader,
    bare_columns,
    drop_vague_alkalinity,
)
from ionsdb.queries.amounts.sheet_moles import BICARBONATE
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import AnalysedWaters, Wishes
from ionsdb.queries.choice.water_sets import Waters, WaterSets
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.waters.analysis_minerals import chosen_minerals
from ionsdb.queries.waters.analysis_report import Report
from ionsdb.queries.waters.analysis_speciation import Speciator
from ionsdb.result import Result

_USUAL_UNIT = "mg/L"
_BASES = {BICARBONATE: 1, CARBONATE: 2, HYDROXIDE: 1}  # with the equivalents in a mole
# The corners of a Piper diagram, besides the alkalinity.
_PIPER = (("Ca+2",), ("Mg+2",), ("Na+", "K+"), ("SO4-2",), ("Cl-",))
_SILICIC_ACID = Species("H4SiO4")
_CONDUCTIVITY_GAP = 15.0  # percent; three of the model's standard deviations
_LEAST_PH_FOR_CARBON = 5.0
_UNITS = {"tds": "mg/L", "hardness": "mg/L", "total_carbon": "mol/kg", "log_pco2": "1"}
_UNITS |= dict.fromkeys(("conductivity", "conductivity_25", "conductivity_measured"), "mS/cm")
_UNITS |= {"conductivity_deviation": "%", "ionic_strength": "mol/kg", "charge_balance": "%"}
_FIRST_COLUMNS = (
    "ionic_strength",
    "charge_balance",
    "tds",
    "hardness",
    "total_carbon",
    "log_pco2",
    "conductivity",
    "conductivity_25",
)


def analyze(
    ctx: Context,
    file: "Data | Mapping[str, Any]",
    temperature: float | None,
    unit: str | None,
    minerals: Sequence[str] | None,
    parameter_set: str | None,
    layout: Layout,
) -> Result:
    """Return a row for each sample. A bad row gets an `error`, and the others are computed."""
    samples, evidence = open_samples(file, ctx.names, layout, unit), Evidence()
    reader = _reader(ctx, samples, unit, evidence)
    sets = describe(ctx, AnalysedWaters(_solutes(reader)), Wishes(parameter_set=parameter_set))
    analyser = _Analyser(
        reader, replace(sets, evidence=evidence), minerals
    )  # one record for the sheet
    kelvin = None if temperature is None else one_temperature(temperature)
    pages = []
    for chunk in samples.chunks():
        computed = analyser.compute(chunk, kelvin)
        pages.append(samples.kept(chunk, computed) | computed)
        ctx.progress("computing", reader.rows, samples.table.size)
    reader.require_a_good_row()
    columns = {name: _joined([page.pop(name) for page in pages]) for name in list(pages[0])}
    summary = {"samples": reader.rows, "bad_rows": reader.bad_rows, "read_as": samples.read_as()}
    answer = Answer(columns, summary, list(analyser.findings))
    answer.chart = {"title": samples.table.file, "x": "", "panels": []}
    answer.chart["piper"] = (np.hstack(analyser.piper), _labels(samples, columns))
    evidence.model = ", ".join(dict.fromkeys(filter(None, analyser.sets.used.values())))
    evidence.parameter_set = ", ".join(analyser.sets.used)
    result = ctx.result(answer, evidence)
    result.warnings = [*reader.warnings(), *result.warnings]
    result.units = {name: _UNITS[name] for name in computed if name in _UNITS}
    result.units |= {name: "1" for name in computed if name.startswith("si[")}
    return result


def _reader(ctx: Context, samples: Samples, unit: str | None, evidence: Evidence) -> SheetReader:
    """Return the reader of the sheet's amounts, after settling its doubtful columns and units."""
    samples.leave_out(PROTON, *map(from_name, ctx.traits.members("dissolved_gas")))
    notice = drop_vague_alkalinity(samples, unit or _USUAL_UNIT)
    if notice and not (samples.places_of(BICARBONATE) or samples.places_of(ALKALINITY)):
        raise FileError(samples.table.file, notice)
    if notice:
        samples.table.warn(f"Not used: {notice}")
    if (bare := bare_columns(samples)) and not unit:
        _refuse_mixed_units(ctx, samples)
        samples.table.warn(
            f"Read as {_USUAL_UNIT}, for want of a unit: {listed(bare, 12)}. --unit names another."
        )
    for place in samples.places_of(CONDUCTIVITY):
        if not samples.analytes[place].unit:
            samples.table.warn(f"{samples.header(place)} has no unit and was read as uS/cm.")
    return SheetReader.of(ctx, samples, unit or _USUAL_UNIT, evidence)


def _major_ions(ctx: Context) -> list[Species]:
    return [from_name(row.subject) for row in ctx.traits.rows("major_ion")]


def _refuse_mixed_units(ctx: Context, samples: Samples) -> None:
    """Refuse a major ion without a unit beside one in meq/L, since it is hardly in mg/L."""
    places = [place for ion in _major_ions(ctx) for place in samples.places_of(ion)[:1]]
    units = {
        samples.header(p): samples.analytes[p].unit
        for p in places
        if samples.unit_column(p) is None
    }
    bare = [header for header, unit in units.items() if not unit]
    for header, unit in units.items():
        if bare and unit and any_unit_of(unit).measure != "g":
            raise FileError(
                samples.table.file,
                f"no unit for {listed(bare)}, while {quoted(header)} is in {unit}. Put it in the "
                "header, or give --unit.",
            )


def _solutes(reader: SheetReader) -> list[Species]:
    """Return the solutes of the sheet, with all forms of carbon as one total of CO3-2."""
    solutes = [q for q in reader.quantities if isinstance(q, Species) and q not in _BASES]
    return [*solutes, CARBONATE] if len(solutes) < len(reader.quantities) else solutes


def _joined(parts: list[Any]) -> Any:
    """Return one column from its parts in the chunks."""
    if all(isinstance(part, np.ndarray) for part in parts):
        return np.concatenate(parts)
    return [cell for part in parts for cell in (part.tolist() if hasattr(part, "tolist") else part)]


def _labels(samples: Samples, columns: dict[str, Any]) -> Any:
    """Return the labels of the samples in a plot: the first column, unless it is an analyte."""
    return None if 0 in samples.analytes else next(iter(columns.values()))


class _Analyser:
    """Computes the chunks of one sheet."""

    def __init__(
        self, reader: SheetReader, sets: WaterSets, minerals: Sequence[str] | None
    ) -> None:
        self.reader, self.sets = reader, sets
        self.minerals = chosen_minerals(sets, minerals)
        self.findings: dict[Finding, None] = {}
        self.piper: list[Array] = []

    def compute(self, chunk: Chunk, kelvin: float | None) -> dict[str, Any]:
        """Return the computed columns of a chunk. `kelvin` serves rows without a temperature."""
        amounts = self.reader.amounts(chunk, kelvin or T_REFERENCE, by_volume=True)
        waters, report = self._waters(chunk, amounts), Report(len(chunk.lines))
        self._remark_on_input(report, chunk, amounts, waters)
        if kelvin is None:
            report.remark("no temperature: 25 C is assumed", ~amounts.has_temperature)
        measured, reference = self._measured_conductivity(chunk)
        if len(rows := np.flatnonzero(chunk.is_good)):
            Speciator(self.sets, self.minerals, report).add(waters.at(rows), rows, reference[rows])
        for fault, groups in report.faults.items():
            chunk.errors |= dict.fromkeys(np.concatenate(groups).tolist(), fault)
        self.findings |= report.findings
        _add_masses(report, amounts, waters, self.sets.ctx.word_formulas)
        balance = report.column("charge_balance")
        report.remark(f"charges out of balance by over {IMBALANCE:g} %", abs(balance) > IMBALANCE)
        self.reader.count(chunk, balance)
        self.piper.append(np.where(chunk.is_good, _piper_equivalents(waters), np.nan))
        return chunk.with_errors(self._columns(report, measured))

    def _columns(self, report: Report, measured: Array) -> dict[str, ColumnArray]:
        columns: dict[str, ColumnArray] = {name: report.column(name) for name in _FIRST_COLUMNS}
        if self.reader.samples.places_of(CONDUCTIVITY):
            deviation = 100 * (report.column("conductivity_at_reference") / measured - 1)
            text = f"computed and measured conductivity differ by over {_CONDUCTIVITY_GAP:g} %"
            report.remark(text, abs(deviation) > _CONDUCTIVITY_GAP)
            columns |= {"conductivity_measured": measured, "conductivity_deviation": deviation}
        columns |= {f"si[{name}]": report.column(f"si[{name}]") for name in self.minerals}
        columns |= {name: report.column(name, object) for name in ("parameter_set", "in_range")}
        return columns | {"quality": report.quality()}

    def _waters(self, chunk: Chunk, amounts: Amounts) -> Waters:
        """Return the samples as totals, pH and alkalinity.

        The alkalinity is the titrated one, or else that of HCO3-, CO3-2 and OH-. Only a sample with
        neither uses its inorganic carbon.
        """
        ph, molality = self.reader.condition(chunk, PH), amounts.molality
        chunk.reject((ph < -1) | (ph > 14), "the pH is outside -1 to 14")
        zeros = np.zeros(len(ph))
        alkalinity = sum((n * molality.get(base, zeros) for base, n in _BASES.items()), zeros)
        if ALKALINITY in molality:
            alkalinity = np.where(molality[ALKALINITY] > 0, molality[ALKALINITY], alkalinity)
        totals = {solute: molality.get(solute, zeros) for solute in self.sets.solutes}
        if CARBONATE in totals:
            totals[CARBONATE] = np.where(alkalinity > 0, 0, molality.get(CARBON, zeros))
        titrated = np.where(alkalinity > 0, alkalinity, np.nan)
        return Waters(totals, titrated, ph, amounts.temperature)

    def _measured_conductivity(self, chunk: Chunk) -> tuple[Array, Array]:
        """Return the measured conductivity in mS/cm, and its temperature (25 C by default)."""
        measured, reference = np.full((2, len(chunk.lines)), np.nan)
        for place in self.reader.samples.places_of(CONDUCTIVITY):
            serves = np.isnan(measured) & (chunk.numbers[place] > 0)
            measured[serves] = chunk.numbers[place][serves]
            reference[serves] = self.reader.samples.analytes[place].reference or T_REFERENCE
        return measured, reference

    def _remark_on_input(
        self, report: Report, chunk: Chunk, amounts: Amounts, waters: Waters
    ) -> None:
        """Remark on what each sample lacks, and on what was assumed in reading it."""
        all_rows = np.full(len(chunk.lines), True)
        report.remark("no pH: 7 is assumed, and what needs it is left empty", np.isnan(waters.ph))
        forms: list[Quantity] = [ALKALINITY, CARBON, *_BASES]
        carbon = (amounts.is_blank.get(form, all_rows) for form in forms)
        report.remark("no alkalinity", np.all(list(carbon), axis=0))
        is_acid = (waters.ph < _LEAST_PH_FOR_CARBON) & (waters.alkalinity > 0)
        report.remark("at this pH the alkalinity hardly fixes the carbon", is_acid)
        for ion in _major_ions(self.sets.ctx):
            report.remark(f"no {ion}", amounts.is_blank.get(ion, all_rows))
        for text, is_true in amounts.remarks.items():
            report.remark(text, is_true)
        for place, rows in chunk.below_detection.items():
            name = str(self.reader.samples.analytes[place].quantity)
            report.remark(f"{name} is below detection and taken as zero", np.array(rows, dtype=int))


def _add_masses(report: Report, amounts: Amounts, waters: Waters, words: WordFormulas) -> None:
    """Report the dissolved solids and the hardness, in mg/L.

    Dissolved solids are the sum of the solutes, with alkalinity as HCO3- and silica as SiO2.
    """

    def mass(solute: Species) -> float:
        stand_ins = {_SILICIC_ACID: "SiO2", CARBONATE: BICARBONATE.formula}
        return molar_mass(stand_ins.get(solute, solute.formula), words)

    grams = sum(m * mass(solute) for solute, m in waters.totals.items())
    grams = grams + np.nan_to_num(waters.alkalinity) * molar_mass(BICARBONATE.formula)
    report.columns["tds"] = 1000 * grams * amounts.water_per_litre
    hard_ions = [ion for ion in map(from_name, ("Ca+2", "Mg+2")) if ion in waters.totals]
    hardness = 1000 * molar_mass("CaCO3") * waters.summed(hard_ions, 0) * amounts.water_per_litre
    is_blank = np.all([amounts.is_blank[ion] for ion in hard_ions], axis=0)
    report.columns["hardness"] = np.where(is_blank, np.nan, hardness)


def _piper_equivalents(waters: Waters) -> Array:
    """Return the equivalents of Ca, Mg, Na + K, SO4, Cl and the alkalinity."""
    groups = [[ion for ion in map(from_name, names) if ion in waters.totals] for names in _PIPER]
    carbon = np.fmax(waters.alkalinity, waters.totals.get(CARBONATE, 0.0))
    return np.array([*(waters.summed(group, 1) for group in groups), carbon])

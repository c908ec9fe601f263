"""Mixtures from a sheet of samples, as a stream."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ionsdb.arguments import Data
from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species, from_name, in_stored_order
from ionsdb.errors import FileError, listed
from ionsdb.formats.sheets.analyte_names import ALKALINITY, CARBON, CONDUCTIVITY, PH, TEMPERATURE
from ionsdb.formats.sheets.samples import Chunk, Samples, open_samples
from ionsdb.formats.tables.table import Layout
from ionsdb.models.inputs import one_temperature
from ionsdb.models.validity import Finding
from ionsdb.queries.activity.mixture_report import chart_for
from ionsdb.queries.amounts.sheet_molalities import (
    CARBONATE,
    HYDROXIDE,
    Amounts,
    SheetReader,
    bare_columns,
    drop_vague_alkalinity,
)
from ionsdb.queries.amounts.sheet_moles import BICARBONATE
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.description import ActivityDescription, UnservedPointsError
from ionsdb.queries.choice.system import FreeMixture, Wishes
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.result import Result

_MOLAL = "mol/kg"


@dataclass
class _Tally:
    """The findings, evidence and column names of the chunks that were computed so far."""

    findings: dict[Finding, None] = field(default_factory=dict)  # without their points
    evidence: Evidence = field(default_factory=Evidence)
    columns: list[str] = field(default_factory=list)

    def in_first_columns(self, computed: dict[str, Any]) -> dict[str, Any]:
        """Return a chunk's values in the columns of the first chunk, whose header is written."""
        self.columns = self.columns or list(computed)
        if late := [name for name in computed if name not in self.columns]:
            self.evidence.warn(f"Only later rows have {listed(late, 3)}, so it is not shown.")
        blank = np.full(len(computed["error"]), np.nan)
        return {name: computed.get(name, blank) for name in self.columns}


def mixture_file(
    ctx: Context,
    file: Data,
    temperature: float | None = None,
    model: str | None = None,
    *,
    unit: str | None = None,
    parameter_set: str | None = None,
    macinnes: bool = False,
    parameters: Mapping[str, float] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    rows: tuple[int, int] | None = None,
) -> Iterator[Result]:
    """Yield a Result for each chunk of a sheet of samples. The last has the file's warnings."""
    layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
    samples = open_samples(file, ctx.names, layout, unit)
    tally = _Tally()
    reader = _reader(ctx, samples, unit, tally.evidence)
    has_column = bool(samples.places_of(TEMPERATURE))
    kelvin = None if has_column else T_REFERENCE
    if temperature is not None:
        kelvin = one_temperature(temperature)
    wishes = Wishes(model, parameter_set, parameters=parameters, macinnes=macinnes)
    page = None
    for chunk in samples.chunks():
        if page is not None:
            yield page  # held back until now, when it is known not to be the last
        amounts = reader.amounts(chunk, kelvin, by_volume=False)
        molalities = _molalities(amounts)
        of_samples = amounts.temperature if has_column or kelvin is None else kelvin
        system = FreeMixture(molalities, of_samples)
        description = _describe_good_rows(ctx, system, wishes, chunk)
        computed = tally.in_first_columns(_compute(description, molalities, chunk, tally))
        reader.count(chunk, computed["charge_balance"])
        answer = Answer(samples.kept(chunk, computed) | computed, _summary(reader))
        answer.findings = list(tally.findings)
        if not has_column:
            answer.summary["temperature"] = kelvin
        page = _page(ctx, description, tally.evidence, answer, computed)
        ctx.progress("computing", reader.rows, samples.table.size)
    reader.require_a_good_row()
    assert page is not None
    yield replace(page, warnings=[*reader.warnings(), *page.warnings])


def _reader(ctx: Context, samples: Samples, unit: str | None, evidence: Evidence) -> SheetReader:
    """Return the reader of the amounts. A bare column is mol/kg only if no other unit occurs."""
    samples.leave_out(PH, CONDUCTIVITY, CARBON)
    if notice := drop_vague_alkalinity(samples, unit or _MOLAL):
        samples.table.warn(f"Not used: {notice}")
    if samples.places_of(ALKALINITY):
        samples.table.warn("Alkalinity is taken as HCO3-. analyze computes its species.")
    bare = bare_columns(samples)
    reader = SheetReader.of(ctx, samples, unit or _MOLAL, evidence)
    if bare and not unit:
        if any(column.basis != "water" or column.moles != 1 for column in reader.reported.values()):
            raise FileError(
                samples.table.file,
                f"no unit for {listed(bare)}. Put it in the header, or give --unit.",
            )
        samples.table.warn("Columns without a unit were read as mol/kg. --unit names another.")
    return reader


def _molalities(amounts: Amounts) -> dict[Species, Array]:
    """Return the molality of each species.

    Where a sample has no HCO3-, that is its alkalinity less any CO3-2 and OH-.
    """
    solutes = {name: m for name, m in amounts.molality.items() if isinstance(name, Species)}
    if ALKALINITY in amounts.molality:
        stronger = 2 * solutes.get(CARBONATE, 0.0) + solutes.get(HYDROXIDE, 0.0)
        rest = np.maximum(amounts.molality[ALKALINITY] - stronger, 0)
        is_blank = amounts.is_blank.get(BICARBONATE, np.array(True))
        solutes[BICARBONATE] = np.where(is_blank, rest, solutes.get(BICARBONATE, 0.0))
    in_order = map(from_name, in_stored_order(map(str, solutes)))
    return {species: solutes[species] for species in in_order}


def _describe_good_rows(
    ctx: Context, system: FreeMixture, wishes: Wishes, chunk: Chunk
) -> ActivityDescription:
    """Describe a chunk. A row that no model serves becomes a bad row, unless that is every row."""
    try:
        return describe(ctx, system, wishes)
    except UnservedPointsError as unserved:
        had_good_rows = chunk.is_good.any()
        for rows, error in unserved.refusals:
            for row in np.arange(len(chunk.lines))[rows].tolist():
                chunk.errors.setdefault(row, str(error))
            for molality in system.molalities.values():
                molality[rows] = 0
        if had_good_rows and not chunk.is_good.any():
            raise unserved.refusals[-1][1] from None
    return describe(ctx, system, wishes)


def _compute(
    description: ActivityDescription, molalities: dict[Species, Array], chunk: Chunk, tally: _Tally
) -> dict[str, Any]:
    """Return the computed columns of a chunk. A bad row has only its `error`."""
    computed, validity = description.mixture_columns(list(molalities.values()))
    if "model" not in computed:  # a later chunk may need these columns, so each has them
        bound, count = description.binding.bound, len(chunk.lines)
        computed["model"] = np.full(count, bound.model.name, dtype=object)
        computed["parameter_set"] = np.full(count, bound.parameter_set, dtype=object)
    tally.findings |= dict.fromkeys(validity.without_points())
    return chunk.with_errors(computed)


def _summary(reader: SheetReader) -> dict[str, Any]:
    samples = reader.samples
    solutes = {
        samples.header(place): str(samples.analytes[place].quantity) for place in reader.reported
    }
    counts = {"samples": reader.rows, "bad_rows": reader.bad_rows}
    return counts | {"solutes": solutes, "read_as": samples.read_as()}


def _page(
    ctx: Context,
    description: ActivityDescription,
    evidence: Evidence,
    answer: Answer,
    computed: Mapping[str, Any],
) -> Result:
    """Return the Result of one chunk, with its chart and with units for our columns alone."""
    answer.chart = chart_for(description.binding.bound, "", "ionic_strength", as_points=True)
    evidence.include_and_name(description.evidence)
    page = ctx.result(answer, evidence)
    # A column of the user's may share the name of one of ours without sharing its unit.
    ours = {*computed, *answer.summary}
    page.units = {name: unit for name, unit in page.units.items() if name in ours}
    return page

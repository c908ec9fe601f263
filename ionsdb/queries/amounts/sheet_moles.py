"""Read the columns of a sheet as moles, counting each thing once."""

from collections.abc import Iterator, Mapping

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.amounts import BASES
from ionsdb.chem.formula import WordFormulas, molar_mass
from ionsdb.chem.species import Species
from ionsdb.errors import InputError
from ionsdb.formats.sheets.analyte_names import ALKALINITY
from ionsdb.formats.sheets.analyte_units import amount_unit
from ionsdb.formats.sheets.analytes import Analyte, Quantity
from ionsdb.formats.sheets.samples import Chunk, Samples
from ionsdb.models.physical.water_analysis import ReportedUnit

BICARBONATE = Species("HCO3", -1)
_POTASSIUM = Species("K", 1)
_BLANK_SCATTER = (
    0.02  # of all the moles of a sample; a smaller negative amount is the scatter of a blank
)
_PARTS_MAY_EXCEED = 1.1  # times their total


class Moles:
    """The moles that a chunk of samples reports.

    `values` is indexed by basis (per kg of water, per litre, per kg of solution), quantity and
    sample. Where several columns give one quantity, the first that is not blank counts. A fault
    goes into the chunk's errors.
    """

    def __init__(
        self,
        samples: Samples,
        reported: Mapping[int, ReportedUnit],
        quantities: list[Quantity],
        chunk: Chunk,
        words: WordFormulas,
    ) -> None:
        self._words = words
        self._samples, self._reported, self._chunk = samples, reported, chunk
        self._row = {quantity: row for row, quantity in enumerate(quantities)}
        self._source_of: dict[int, Mask] = {}  # the samples that each column is the source of
        self.values = np.zeros((len(BASES), len(quantities), len(chunk.lines)))
        self.is_blank = np.full(self.values.shape[1:], True)
        self.remarks: dict[str, Mask] = {}  # each with the samples that it is true of
        for quantity in quantities:
            for place in samples.places_of(quantity):
                self._add_column(place, self._row[quantity])
        if (self.values < 0).any():
            self._zero_negatives()
        for place in self._source_of:
            self._take_parts_from_total(place)
        for place, other in samples.rest_of_totals().items():
            self._add_rest_of_total(place, other)

    def _moles_of(self, quantity: Quantity) -> Array:
        return np.asarray(self.values[:, self._row[quantity]].sum(axis=0))

    def _add_column(self, place: int, row: int) -> None:
        numbers = self._chunk.numbers[place]
        is_source = self._source_of[place] = self.is_blank[row] & ~np.isnan(numbers)
        self._chunk.reject(
            is_source & np.isinf(numbers), f"{self._samples.header(place)} is infinite"
        )
        for basis, moles in self._converted(place, is_source):
            self.values[basis, row] += moles
        self.is_blank[row] &= ~is_source

    def _converted(self, place: int, is_source: Mask) -> Iterator[tuple[int, Array]]:
        """Yield the basis and the moles for each unit that a column's samples are given in."""
        numbers = self._chunk.numbers[place]
        is_source = is_source & np.isfinite(numbers) & (numbers != 0)
        columns = [(is_source, self._reported[place])]
        if place in self._chunk.units:
            units, columns = np.array(self._chunk.units[place]), []
            for text in np.unique(units[is_source]).tolist():
                rows = is_source & (units == text)
                try:
                    columns.append(
                        (rows, _in_unit(self._samples.analytes[place], text, self._words))
                    )
                except InputError as error:
                    self._chunk.reject(rows, f"{self._samples.header(place)}: {error}")
        for rows, column in columns:
            yield BASES.index(column.basis), np.where(rows, numbers * column.moles, 0)

    def _zero_negatives(self) -> None:
        """Take negative amounts as zero, and reject a sample where one is more than scatter.

        Alkalinity is never rejected: a titration gives a negative one in acid water.
        """
        noise = _BLANK_SCATTER * np.maximum(self.values, 0).sum(axis=(0, 1))
        for place, is_source in self._source_of.items():
            quantity, header = self._samples.analytes[place].quantity, self._samples.header(place)
            amount = np.where(is_source, self._moles_of(quantity), 0)
            if quantity != ALKALINITY:
                self._chunk.reject(amount < -noise, f"{header} is negative")
            text = f"{header} is negative and taken as zero"
            self.remarks[text] = (amount < 0) & self._chunk.is_good
        np.maximum(self.values, 0, out=self.values)

    def _moles_in_total(self, place: int, part: Species) -> float:
        """Return what a mole of a part counts for in a total. Na+K may be a sum of masses."""
        is_by_mass = part == _POTASSIUM and self._reported[place].is_mass
        return molar_mass("K") / molar_mass("Na") if is_by_mass else 1.0

    def _take_parts_from_total(self, place: int) -> None:
        """Reduce a total by its reported parts, such as total iron by Fe(III)."""
        analyte, is_source = self._samples.analytes[place], self._source_of[place]
        if not (parts := [part for part in analyte.parts if part in self._row]):
            return
        total = self._moles_of(analyte.quantity)
        known = sum(self._moles_of(part) * self._moles_in_total(place, part) for part in parts)
        text = f"{self._samples.header(place)} is less than its parts"
        self.remarks[text] = is_source & (known > _PARTS_MAY_EXCEED * total)
        left = np.maximum(total - known, 0) / np.where(total > 0, total, 1)
        self.values[:, self._row[analyte.quantity]] *= np.where(is_source, left, 1)

    def _add_rest_of_total(self, place: int, other: Species) -> None:
        """Fill a blank form with what a total leaves, such as Fe(III) from iron and Fe(II)."""
        analytes, row = self._samples.analytes, self._row[other]
        quantity = analytes[place].quantity
        forms = [
            self._source_of[p] for p in self._samples.places_of(quantity) if not analytes[p].parts
        ]
        is_source = np.any(forms, axis=0) & self.is_blank[row] & (self._chunk.numbers[place] >= 0)
        for basis, total in self._converted(place, is_source):
            rest = np.maximum(total - self._moles_of(quantity), 0)
            self.values[basis, row] += rest / self._moles_in_total(place, other)
        self.is_blank[row] &= ~is_source


def counted_as(quantity: Quantity) -> Species:
    """Return the species that a quantity weighs as: HCO3- for alkalinity and inorganic carbon."""
    return quantity if isinstance(quantity, Species) else BICARBONATE


def _in_unit(analyte: Analyte, text: str, words: WordFormulas) -> ReportedUnit:
    """Return the unit that a cell of a column of units gives, such as 'mg/L as CaCO3'."""
    if not text:
        raise InputError("the unit is blank; --unit gives one for such rows")
    unit, formula = amount_unit(f" {text}")
    formula = formula or analyte.formula
    column = ReportedUnit.of(counted_as(analyte.quantity), unit.value or text, formula, words)
    if analyte.quantity == ALKALINITY and column.is_mass and not formula:
        raise InputError("say whether it is as CaCO3 or as HCO3")
    return column

"""The moles that the columns of a sheet report, with each thing counted once."""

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
_NOISE = 0.02  # of all the moles of a sample; a smaller negative amount is the scatter of a blank
_PARTS_MAY_EXCEED = 1.1  # times their total


class Moles:
    """`values` go by basis, quantity and sample. A fault goes into the chunk's errors."""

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
        self._serves: dict[int, Mask] = {}  # the samples that each column is the source of
        self.values = np.zeros((len(BASES), len(quantities), len(chunk.lines)))
        self.is_blank = np.full(self.values.shape[1:], True)
        self.remarks: dict[str, Mask] = {}  # each with the samples that it is true of
        for quantity in quantities:
            for place in samples.places_of(quantity):
                self._add(place, self._row[quantity])
        if (self.values < 0).any():
            self._zero_negatives()
        for place in self._serves:
            self._take_parts_from_total(place)
        for place, other in samples.rest_of_totals().items():
            self._add_rest_of_total(place, other)

    def _of(self, quantity: Quantity) -> Array:
        return np.asarray(self.values[:, self._row[quantity]].sum(axis=0))

    def _add(self, place: int, row: int) -> None:
        numbers = self._chunk.numbers[place]
        serves = self._serves[place] = self.is_blank[row] & ~np.isnan(numbers)
        self._chunk.reject(serves & np.isinf(numbers), f"{self._samples.header(place)} is infinite")
        for basis, moles in self._converted(place, serves):
            self.values[basis, row] += moles
        self.is_blank[row] &= ~serves

    def _converted(self, place: int, serves: Mask) -> Iterator[tuple[int, Array]]:
        """For each unit that the column has, its basis and the moles of the samples in it."""
        numbers = self._chunk.numbers[place]
        serves = serves & np.isfinite(numbers) & (numbers != 0)
        columns = [(serves, self._reported[place])]
        if place in self._chunk.units:
            units, columns = np.array(self._chunk.units[place]), []
            for text in np.unique(units[serves]).tolist():
                rows = serves & (units == text)
                try:
                    columns.append(
                        (rows, _in_unit(self._samples.analytes[place], text, self._words))
                    )
                except InputError as error:
                    self._chunk.reject(rows, f"{self._samples.header(place)}: {error}")
        for rows, column in columns:
            yield BASES.index(column.basis), np.where(rows, numbers * column.moles, 0)

    def _zero_negatives(self) -> None:
        """A titration gives a negative alkalinity in acid water, whose pH says the same."""
        noise = _NOISE * np.maximum(self.values, 0).sum(axis=(0, 1))
        for place, serves in self._serves.items():
            quantity, header = self._samples.analytes[place].quantity, self._samples.header(place)
            amount = np.where(serves, self._of(quantity), 0)
            if quantity != ALKALINITY:
                self._chunk.reject(amount < -noise, f"{header} is negative")
            text = f"{header} is negative and taken as zero"
            self.remarks[text] = (amount < 0) & self._chunk.is_good
        np.maximum(self.values, 0, out=self.values)

    def _weight(self, place: int, part: Species) -> float:
        """The moles of a total that a mole of its part makes. Na+K may be a sum of masses."""
        is_by_mass = part == _POTASSIUM and self._reported[place].is_mass
        return molar_mass("K") / molar_mass("Na") if is_by_mass else 1.0

    def _take_parts_from_total(self, place: int) -> None:
        """Total iron beside Fe(III) counts only for what that leaves."""
        analyte, serves = self._samples.analytes[place], self._serves[place]
        if not (parts := [part for part in analyte.parts if part in self._row]):
            return
        total = self._of(analyte.quantity)
        known = sum(self._of(part) * self._weight(place, part) for part in parts)
        text = f"{self._samples.header(place)} is less than its parts"
        self.remarks[text] = serves & (known > _PARTS_MAY_EXCEED * total)
        left = np.maximum(total - known, 0) / np.where(total > 0, total, 1)
        self.values[:, self._row[analyte.quantity]] *= np.where(serves, left, 1)

    def _add_rest_of_total(self, place: int, other: Species) -> None:
        """Total iron beside Fe(II) gives Fe(III), where that is blank."""
        analytes, row = self._samples.analytes, self._row[other]
        quantity = analytes[place].quantity
        forms = [
            self._serves[p] for p in self._samples.places_of(quantity) if not analytes[p].parts
        ]
        serves = np.any(forms, axis=0) & self.is_blank[row] & (self._chunk.numbers[place] >= 0)
        for basis, total in self._converted(place, serves):
            rest = np.maximum(total - self._of(quantity), 0)
            self.values[basis, row] += rest / self._weight(place, other)
        self.is_blank[row] &= ~serves


def counted_as(quantity: Quantity) -> Species:
    """Alkalinity and inorganic carbon weigh as bicarbonate."""
    return quantity if isinstance(quantity, Species) else BICARBONATE


def _in_unit(analyte: Analyte, text: str, words: WordFormulas) -> ReportedUnit:
    """From a cell such as 'mg/L as CaCO3'."""
    if not text:
        raise InputError("the unit is blank; --unit gives one for such rows")
    unit, formula = amount_unit(f" {text}")
    formula = formula or analyte.formula
    column = ReportedUnit.of(counted_as(analyte.quantity), unit.value or text, formula, words)
    if analyte.quantity == ALKALINITY and column.is_mass and not formula:
        raise InputError("say whether it is as CaCO3 or as HCO3")
    return column

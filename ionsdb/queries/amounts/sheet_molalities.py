"""Convert the rows of a sheet of samples to mol/kg, and reject the rows that cannot be."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.chem.amounts import BASES, LITRE, WATER, unit_of
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.species import Species, from_name, in_stored_order
from ionsdb.errors import FileError, InputError, listed, quoted
from ionsdb.formats.sheets.analyte_names import ALKALINITY, CARBON, DENSITY, TEMPERATURE
from ionsdb.formats.sheets.analytes import Quantity
from ionsdb.formats.sheets.samples import Chunk, Samples
from ionsdb.models.inputs import TEMPERATURES
from ionsdb.models.physical import water_analysis
from ionsdb.models.physical.concentration import StatedAmounts
from ionsdb.queries.amounts.densities import Densities, find_densities
from ionsdb.queries.amounts.sheet_moles import BICARBONATE, Moles, counted_as
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence

CARBONATE, HYDROXIDE = Species("CO3", -2), Species("OH", -1)
IMBALANCE = 5.0  # percent; what a laboratory accepts
_MAX_MOLALITY = 100.0
_DENSITIES = (0.7, 3.0)  # g/cm3
_BAD_LINES_SHOWN = 8


@dataclass(frozen=True)
class Amounts:
    """The amounts in one chunk of samples. A blank is zero, and a bad row is pure water."""

    molality: dict[Quantity, Array]
    is_blank: dict[Quantity, Mask]
    temperature: Array
    has_temperature: Mask
    water_per_litre: Array  # kg; NaN where no density was given or needed
    remarks: dict[str, Mask]  # each with the rows that it is true of


@dataclass
class SheetReader:
    """Converts the chunks of one sheet, and tallies them for the warnings about the whole sheet."""

    samples: Samples
    reported: dict[int, water_analysis.ReportedUnit]
    quantities: list[Quantity]
    densities: Densities
    rows: int = 0
    bad_rows: int = 0
    unbalanced: int = 0
    worst_balance: float = 0.0
    first_faults: dict[int, str] = field(default_factory=dict)  # by line
    counts: Counter[str] = field(default_factory=Counter)
    remarked: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, ctx: Context, samples: Samples, unit: str, evidence: Evidence) -> "SheetReader":
        """Return a reader for these samples. `unit` is that of the columns which have none."""
        reported = {}
        for place, analyte in samples.analytes.items():
            if not analyte.is_amount:
                continue
            if samples.unit_column(place) is None:
                samples.analytes[place] = replace(analyte, unit=analyte.unit or unit)
            try:
                species = counted_as(analyte.quantity)
                reported[place] = water_analysis.ReportedUnit.of(
                    species, analyte.unit or unit, analyte.formula, ctx.word_formulas
                )
            except InputError as error:
                cause = f"column {quoted(samples.header(place))}: {error}"
                raise FileError(samples.table.file, cause) from None
        if not reported:
            raise FileError(samples.table.file, "has no column of a solute that can be used.")
        present = {samples.analytes[place].quantity for place in reported}
        present |= set(samples.rest_of_totals().values())
        names = in_stored_order(str(solute) for solute in present if isinstance(solute, Species))
        quantities: list[Quantity] = [*map(from_name, names)]
        quantities += [name for name in (ALKALINITY, CARBON) if name in present]
        densities = find_densities(ctx, [*map(counted_as, quantities)], evidence)
        return cls(samples, reported, quantities, densities)

    def condition(self, chunk: Chunk, quantity: str) -> Array:
        """Return a pH, temperature or density from each row's best filled column, or NaN."""
        values = np.full(len(chunk.lines), np.nan)
        for place in self.samples.places_of(quantity):
            values = np.where(np.isnan(values), chunk.numbers[place], values)
        return values

    def amounts(self, chunk: Chunk, temperature: float | None, *, by_volume: bool) -> Amounts:
        """Convert a chunk, and note in its `errors` the first fault of each bad row.

        `temperature` fills blanks. With `by_volume`, every sample gets a density.
        """
        words = self.densities.ctx.word_formulas
        read = Moles(self.samples, self.reported, self.quantities, chunk, words)
        moles, is_blank, remarks = read.values, read.is_blank, read.remarks
        for text, rows in remarks.items():
            self.remarked[text] += int(rows.sum())
        chunk.reject(is_blank.all(axis=0), "no amounts")
        kelvin, has_temperature = self._temperatures(chunk, temperature)
        moles[:, :, list(chunk.errors)] = 0
        molality, water_per_litre = self._molalities(chunk, moles, is_blank, kelvin, by_volume)
        is_plausible = (molality <= _MAX_MOLALITY).all(axis=0)
        chunk.reject(~is_plausible, "the amounts leave next to no water; check the unit")
        molality[:, list(chunk.errors)] = 0
        self.counts["blank"] += int(is_blank[:, chunk.is_good].sum())
        self.counts["below"] += sum(map(len, chunk.below_detection.values()))
        return Amounts(
            molality=dict(zip(self.quantities, molality, strict=True)),
            is_blank=dict(zip(self.quantities, is_blank, strict=True)),
            temperature=kelvin,
            has_temperature=has_temperature,
            water_per_litre=water_per_litre,
            remarks=remarks,
        )

    def _molalities(
        self, chunk: Chunk, moles: Array, is_blank: Mask, kelvin: Array, by_volume: bool
    ) -> tuple[Array, Array]:
        """Return the mol/kg of each quantity, and the kg of water in a litre of each sample."""
        has_weight = self._has_weight(is_blank)
        per_water, per_litre, per_solution = moles * has_weight
        weighed = StatedAmounts(per_water, per_litre, per_solution, self.densities.masses)
        with np.errstate(all="ignore"):
            density = self._density(chunk, weighed, kelvin, by_volume)
            # Any density will do for a sample that has no amount per litre.
            usable = np.where(np.isnan(density) & ~weighed.per_litre.any(axis=0), 1.0, density)
            molality = water_analysis.molalities(weighed, usable)
            water_fraction = weighed.water_fraction(usable)
            if not has_weight.all():
                per_water, per_litre, per_solution = moles * ~has_weight
                molality += per_water + (per_solution + per_litre / usable) / water_fraction
        if self._bases == {WATER}:
            molality = moles[BASES.index(WATER)]
        return molality, density * water_fraction

    @property
    def _bases(self) -> set[str]:
        """What this sheet's amounts may refer to: a kg of water, a litre, a kg of solution."""
        if any(self.samples.unit_column(place) is not None for place in self.reported):
            return set(BASES)
        return {column.basis for column in self.reported.values()}

    def _has_weight(self, is_blank: Mask) -> Mask:
        """Mark the amounts that add to a sample's mass. Carbon given in several ways adds once."""
        has_weight = np.full(is_blank.shape, True)
        has_carbon = np.full(is_blank.shape[1], False)
        for quantity in (BICARBONATE, ALKALINITY, CARBON):
            if quantity in self.quantities:
                row = self.quantities.index(quantity)
                has_weight[row] = ~has_carbon
                has_carbon = has_carbon | ~is_blank[row]
        return has_weight

    def _temperatures(self, chunk: Chunk, default: float | None) -> tuple[Array, Mask]:
        """Return each row's temperature, and whether the row itself gave it."""
        kelvin = self.condition(chunk, TEMPERATURE)
        is_given = ~np.isnan(kelvin)
        if default is None:
            chunk.reject(~is_given, "the temperature is missing; -T gives one for such rows")
        kelvin = np.where(is_given, kelvin, default or T_REFERENCE)
        low, high = TEMPERATURES
        is_usable = (kelvin >= low) & (kelvin <= high)
        chunk.reject(~is_usable, f"the temperature is outside {low:g} to {high:g} K")
        return np.where(is_usable, kelvin, T_REFERENCE), is_given

    def _density(
        self, chunk: Chunk, stated: StatedAmounts, kelvin: Array, by_volume: bool
    ) -> Array:
        """Return each row's given or estimated density, or NaN if the sheet needs none."""
        density = self.condition(chunk, DENSITY)
        if not (by_volume or LITRE in self._bases):
            return np.full(len(kelvin), np.nan)
        low, high = _DENSITIES
        is_bad = (density < low) | (density > high)
        chunk.reject(is_bad, "the density is not one in g/cm3; give its unit")
        if computed := int((np.isnan(density) & chunk.is_good).sum()):
            self.counts["density"] += computed
            self.densities.evidence.cite("laliberte2009", "kell1975")
        return water_analysis.filled_densities(stated, density, kelvin, self._density_of)

    def _density_of(self, molality: Array, kelvin: Array) -> Array:
        totals = {solute: np.zeros(len(kelvin)) for solute in self.densities.solutes}
        for solute, amount in zip(self.densities.solutes, molality, strict=True):
            totals[solute] += amount
        return self.densities.mixture.at(totals, kelvin).density

    def count(self, chunk: Chunk, balance: Array) -> None:
        """Tally a computed chunk, with the charge balance of its rows."""
        self.rows += len(chunk.lines)
        self.bad_rows += len(chunk.errors)
        for row in sorted(chunk.errors)[: _BAD_LINES_SHOWN - len(self.first_faults)]:
            self.first_faults[chunk.lines[row]] = chunk.errors[row]
        beyond = balance[(abs(balance) > IMBALANCE) & chunk.is_good]
        self.unbalanced += len(beyond)
        if len(beyond):
            self.worst_balance = max(self.worst_balance, beyond.max(), beyond.min(), key=abs)

    def require_a_good_row(self) -> None:
        file = self.samples.table.file
        if not self.rows:
            raise FileError(file, "has no samples below its header.")
        if self.bad_rows == self.rows:
            line, fault = next(iter(self.first_faults.items()))
            raise FileError(file, f"no row can be computed. Row {line}: {fault}")

    def warnings(self) -> list[str]:
        """Return the warnings about the whole sheet, once all its chunks are counted."""
        warnings = list(self.samples.table.warnings)
        if unused := self.samples.unused():
            warnings.append(
                f"Kept but not used, as they are not needed or not known: {', '.join(unused)}. "
                "See --map."
            )
        assumed = [
            f"{self.samples.header(place)} as {analyte.quantity}"
            for place, analyte in self.samples.analytes.items()
            if analyte.is_amount and analyte.remark and place not in self.samples.rest_of_totals()
        ]
        if assumed:
            warnings.append(f"Read by assumption: {', '.join(assumed)}. --map names another form.")
        if self.bad_rows:
            warnings.append(
                f"Rows that could not be computed: {self.bad_rows:,}, starting with row "
                f"{listed(self.first_faults)}. The column 'error' says why."
            )
        for name, text in (
            ("blank", "Blank amounts taken as zero: {:,}."),
            ("below", "Amounts below the detection limit taken as zero: {:,}."),
            ("density", "For {:,} of the samples the density is estimated from the composition."),
        ):
            if self.counts[name]:
                warnings.append(text.format(self.counts[name]))
        warnings += [f"In {n:,} of the samples, {text}." for text, n in self.remarked.items() if n]
        if self.unbalanced:
            warnings.append(
                f"The charges are out of balance by over {IMBALANCE:g} % in {self.unbalanced:,} of "
                f"the samples, at worst by {self.worst_balance:+.3g} % of all the charge."
            )
        return warnings


def bare_columns(samples: Samples) -> list[str]:
    """Return the headers of the amounts that have no unit."""
    bare = [place for place, a in samples.analytes.items() if a.is_amount and not a.unit]
    return [samples.header(place) for place in bare if samples.unit_column(place) is None]


def drop_vague_alkalinity(samples: Samples, unit: str) -> str | None:
    """Drop any alkalinity in a mass unit that does not say of what, and return the notice.

    It may be of CaCO3 or of HCO3-, which are 22 % apart.
    """
    notice = None
    for place in samples.places_of(ALKALINITY):
        analyte, header = samples.analytes[place], samples.header(place)
        try:
            is_mass = unit_of(analyte.unit or unit).measure == "g"
        except InputError:
            continue  # the conversion names the column
        if is_mass and not analyte.formula and samples.unit_column(place) is None:
            del samples.analytes[place]
            notice = (
                f"{quoted(header)} may be as CaCO3 or as HCO3. Say which in the header, or with "
                f"--map '{header}=alkalinity as CaCO3'."
            )
    return notice

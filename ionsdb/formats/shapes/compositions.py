"""The composition of the solution in a row: from amounts, masses, or a total with fractions."""

import re
from dataclasses import dataclass, field

from ionsdb.chem.formula import molar_mass
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import from_name
from ionsdb.chem.units import is_unit, tidy
from ionsdb.errors import InputError, listed, quoted
from ionsdb.formats.shapes.columns import (
    FRACTIONS,
    MEASURED,
    SOLUTE_AMOUNTS,
    TOTALS,
    amount_in,
    column_of,
    kind_of,
    solute_of,
)
from ionsdb.formats.tables.cells import Cells
from ionsdb.formats.tables.mass_units import MassUnit, mass_unit
from ionsdb.formats.tables.table import BLANKS

_ROUNDING = 0.005  # by which printed fractions may miss a sum of 1
_MOST_IMBALANCE = 0.05
_TOTAL_OF = {"strength_fraction": "ionic_strength", "mole_fraction": "total_molality"}


@dataclass
class Composition:
    """The amount of each salt or species, in the order of the columns.

    `mass_shares` holds the mass fraction of those that were given as a share of the solution.
    """

    amounts: dict[str, float] = field(default_factory=dict)
    scale: str = "molal"
    mass_shares: dict[str, float] = field(default_factory=dict)

    def add_mass(self, solute: str, number: float, unit: MassUnit) -> None:
        """Add a solute by its mass. A share of the solution dilutes the water of the others."""
        if unit.is_of_water:
            self.amounts[solute] = tidy(1000 * number * unit.size / molar_mass(solute))
            return
        self.mass_shares[solute] = number * unit.size
        water = 1 - sum(self.mass_shares.values())
        if water <= 0:
            raise InputError(
                "the solutes leave no water. If the numbers are percent, head them as 'NaCl (wt%)'."
            )
        for name, share in self.mass_shares.items():
            self.amounts[name] = tidy(1000 * share / water / molar_mass(name))

    def check_masses(self) -> None:
        """Refuse shares of the solution's mass beside amounts of another kind."""
        if self.mass_shares and any(
            amount and name not in self.mass_shares for name, amount in self.amounts.items()
        ):
            raise InputError("mass percent cannot be mixed with other units. Give all in one.")


class CompositionReader:
    """Reads the composition of each row. What cannot be one raises an InputError."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.salt_column = "electrolyte" if "electrolyte" in cells else "species"
        self.plain = [name for name in SOLUTE_AMOUNTS if name in cells]
        self.named = [name for name in self._columns(SOLUTE_AMOUNTS) if solute_of(name)]
        self.fractions = self._columns(FRACTIONS)
        self.totals = self._columns(TOTALS)
        if self.fractions and not self.totals:  # beside a fraction, m is the total
            self.totals = [name for name in self.plain if name == "molality"]
            self.plain = [name for name in self.plain if name != "molality"]
        self.is_one_amount = not (self.named or self.fractions or self.totals)
        if len(self.plain[:1] + self.named) > 1 and (unused := self.totals + self.fractions):
            headers = listed(cells.header(name) for name in unused)
            cells.table.warn(f"Not used, as each solute has its own amount: {headers}.")
            self.totals, self.fractions = [], []

    def _columns(self, kinds: list[str]) -> list[str]:
        return [name for name in self.cells.places if kind_of(name) in kinds]

    def problems(self) -> list[str]:
        """Return a message for each column that does not say enough to be read."""
        cells, problems = self.cells, []
        for name in (*self.named, *self.fractions, *self._columns(["gamma", "emf"])):
            solute = solute_of(name) or ""
            lacks_salt = solute.isdigit() and column_of("electrolyte", solute) not in cells
            if lacks_salt or (not solute and name in self.fractions):
                header = cells.header(name)
                problems.append(
                    f"column {quoted(header)} does not say which salt it is of. Name that, as in "
                    f"--map '{header}={kind_of(name)}[NaCl]'."
                )
        if not self.is_one_amount:
            problems += [
                f"column {quoted(cells.header(name))}: {quoted(unit)} is no known salt or unit."
                for name in (*self.plain, *MEASURED)
                if (unit := cells.unit(name)) and not mass_unit(unit) and not is_unit(unit)
            ]
        if self.fractions and not self.totals:
            problems.append("a fraction needs a column of the total: 'I' or 'm_total'.")
        return problems

    def solute(self, column: str) -> str | None:
        """Return the solute that a column is of, or None where its own cell is empty."""
        solute = solute_of(column)
        if solute is None:
            return self.cells.read(self.salt_column, self.cells.solute)
        if solute.isdigit():
            return self.cells.read(column_of("electrolyte", solute), self.cells.solute)
        return self.cells.solute(solute)

    def read(self) -> Composition:
        composition = Composition()
        scales = set()
        filled = [name for name in self.plain if self.cells.raw(name)]
        for column in (*(filled or self.plain)[:1], *self.named):
            if scale := self._add(composition, column):
                scales.add(scale)
        if self.totals and not self.cells.failed:
            self._add_rest_of_total(composition)
            scales.add("molal")
        if len(scales) > 1:
            raise InputError("it mixes molality and molarity. Give all amounts on one scale.")
        composition.scale = scales.pop() if scales else "molal"
        if not self.is_one_amount:
            composition.check_masses()
            self._check_charges(composition)
        return composition

    def _add(self, composition: Composition, column: str) -> str | None:
        """Add the solute of one column, and return the scale of its amount."""
        cells = self.cells
        is_alone = self.is_one_amount and "solubility" not in cells
        solute = cells.electrolyte(self.salt_column) if is_alone else self.solute(column)
        if solute in composition.amounts:
            raise InputError(f"it gives {solute} twice.")
        if column in self.named and len(self.named) > 1 and cells.raw(column) in BLANKS:
            if solute is None:
                return None
            if not (solute_of(column) or "").isdigit():  # a salt named in the row needs its amount
                cells.table.warn(f"Empty cells under {quoted(cells.header(column))} count as zero.")
                composition.amounts[solute] = 0.0
                return None
        if unit := self._mass_unit(column):
            number, scale = self._number(column), "molal"
        else:
            number, scale = amount_in(cells, column)
        if solute is None and number and not cells.failed:
            cells.fault(column, "has an amount of no salt. Name that in a column or the header.")
        elif solute and number is not None and unit:
            composition.add_mass(solute, number, unit)
        elif solute and number is not None:
            composition.amounts[solute] = number
        return scale

    def _mass_unit(self, column: str) -> MassUnit | None:
        unit = self.cells.unit(column)
        if kind_of(column) == "mass_fraction" and not unit:
            header = quoted(self.cells.header(column))
            self.cells.table.warn(f"{header} was read as a mass fraction, not as percent.")
            return MassUnit(1.0, is_of_water=False)
        return mass_unit(unit)

    def _number(self, column: str) -> float | None:
        """Return a cell that is not negative, without regard to its column's unit."""
        cells = self.cells
        sign = "%" if "%" in (cells.unit(column) or "") else ""
        number = cells.read(
            column,
            lambda cell: cells.table.single(cell.removesuffix(sign), None, "1", cells.form(column)),
            needed=True,
        )
        if number is not None and number < 0:
            cells.fault(column, f"{quoted(cells.raw(column))} is negative.")
        return number

    def _add_rest_of_total(self, composition: Composition) -> None:
        """Add the salts that have a fraction of the total, and the one that makes up the rest."""
        column = self.totals[0]
        total = self.cells.not_negative(column, "mol/kg", needed=True)
        shares = {self.solute(name) or "": self._fraction(name) for name in self.fractions}
        if total is None or self.cells.failed:
            return
        given = {salt: share * total for salt, share in shares.items()}
        given |= {salt: m * self._weight(salt) for salt, m in composition.amounts.items()}
        rest = total - sum(given.values())
        if rest < -_ROUNDING * total:
            raise InputError(f"its parts are more than {quoted(self.cells.header(column))}.")
        if len(given) < 2 or rest > _ROUNDING * total:
            given = {self._other_salt(set(given)): max(rest, 0.0), **given}
        composition.amounts = {
            salt: tidy(part / self._weight(salt)) for salt, part in given.items()
        }
        self._check_kinds_of_fraction(list(given))

    def _fraction(self, column: str) -> float:
        unit = mass_unit(self.cells.unit(column))
        fraction = (self._number(column) or 0.0) * (unit.size if unit else 1.0)
        if fraction > 1:
            self.cells.fault(column, f"{quoted(self.cells.raw(column))} is a fraction above 1.")
        return fraction

    def _salt(self, name: str) -> Salt:
        if name not in self.cells.bundle.electrolytes:
            raise InputError(f"{quoted(name)} is no salt, so it needs a molality of its own.")
        return Salt.of(*self.cells.bundle.electrolytes[name])

    def _weight(self, salt: str) -> float:
        """Return what one mol/kg of a salt adds to the total."""
        is_strength = kind_of(self.totals[0]) == "ionic_strength"
        return self._salt(salt).ionic_strength_factor if is_strength else 1.0

    def _other_salt(self, given: set[str]) -> str:
        """Return the salt that makes up the rest of the total. The title is asked last."""
        cells = self.cells
        columns = [self.salt_column, *self._columns(["electrolyte", "gamma", "emf"])]
        in_total = (solute_of(self.totals[0]) or "").split(" + ")
        named = {*map(self.solute, columns), *map(cells.solute, filter(None, in_total))}
        others = {name for name in named if name} - given
        if not others:
            title = re.findall(r"[A-Za-z0-9()]+", " ".join(cells.table.title).replace("(aq)", ""))
            others = {word for word in title if word in cells.known.catalogue.electrolytes} - given
            if len(others) == 1:
                cells.table.warn(f"Read from the title: the other salt is {listed(others)}.")
        if len(others) != 1:
            raise InputError(
                f"one salt must make up the rest of {quoted(cells.header(self.totals[0]))}. "
                "Name it with --electrolyte, or in a column 'salt'."
            )
        return cells.solute(others.pop())

    def _check_kinds_of_fraction(self, salts: list[str]) -> None:
        """Refuse y beside a total molality, or x beside I, where the two fractions differ."""
        total = "ionic_strength" if "ionic_strength" in self.totals[0] else "total_molality"
        for column in self.fractions:
            is_of_total = _TOTAL_OF.get(kind_of(column), total) == total
            if not is_of_total and len({self._salt(s).ionic_strength_factor for s in salts}) > 1:
                header = self.cells.header(column)
                raise InputError(
                    f"{quoted(header)} could be a fraction of the ionic strength or of the moles. "
                    f"If it is of {quoted(self.cells.header(self.totals[0]))}, use --map "
                    f"'{header}={column_of('fraction', solute_of(column))}'."
                )

    def _check_charges(self, composition: Composition) -> None:
        charges = [
            from_name(name).charge * amount
            for name, amount in composition.amounts.items()
            if name not in self.cells.bundle.electrolytes
        ]
        if not self.cells.failed and abs(sum(charges)) > _MOST_IMBALANCE * sum(map(abs, charges)):
            raise InputError("the charges of its ions do not balance. Is an ion missing?")

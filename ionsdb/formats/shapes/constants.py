"""Rows of equilibrium constants, at zero ionic strength or in a medium."""

from ionsdb.chem.formula import composition
from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import ELECTRON, PROTON, WATER
from ionsdb.chem.units import scale_of
from ionsdb.formats.shapes.columns import AMOUNT_UNITS, AMOUNTS, read_amount
from ionsdb.formats.tables.cells import Cells
from ionsdb.formats.tables.headers import words
from ionsdb.formats.tables.numbers import Number
from ionsdb.formats.tables.printed_forms import NEGATED
from ionsdb.records import SCALES, Constant


def _defined_by(reaction: Reaction) -> tuple[str, str]:
    """Return the kind and name of what a reaction forms: its solid or gas, or largest solute."""
    candidates = [species for species, _ in reaction.terms if species not in (WATER, ELECTRON)]
    phases = [species for species in candidates if species.phase]
    largest = max(
        phases or candidates, key=lambda species: sum(composition(species.formula).values())
    )
    kind = largest.kind if largest.phase else "aqueous"
    return kind, largest.name


def _ionic_strength(cells: Cells, medium: str | None) -> tuple[float | None, str | None]:
    """Return the ionic strength and its scale: from the medium's amount, a column, or zero."""
    scale = cells.choice("scale", SCALES)
    if any(name in cells for name in AMOUNTS):
        amount, scale = read_amount(cells)
        if medium and amount is not None:
            salt = Salt.of(*cells.bundle.electrolytes[medium])
            return amount * salt.ionic_strength_factor, scale
        return amount, scale
    if "ionic_strength" not in cells:
        return 0.0, scale
    unit = cells.unit("ionic_strength")
    if unit and not scale:
        scale = scale_of(unit)
    strength = cells.not_negative("ionic_strength", AMOUNT_UNITS[scale or "molal"], needed=True)
    if strength and not scale:
        cells.fault("ionic_strength", "needs a unit (mol/kg or mol/L) or a 'scale' column.")
    return strength, scale


def _check_direction(cells: Cells, reaction: Reaction) -> None:
    """Refuse a pKa or pKsp beside an association, since each is that of a dissociation."""
    header = cells.table.columns[cells.places["log_k"]].header if "log_k" in cells.places else ""
    name = "".join(words(header))
    takes_proton = dict(reaction.terms).get(PROTON, 0) < 0
    forms_solid = any(species.phase and number > 0 for species, number in reaction.terms)
    is_reversed = (name.startswith("pka") and takes_proton) or (
        name.startswith("pks") and forms_solid
    )
    if is_reversed and cells.form("log_k") == NEGATED:
        cells.fault(
            "log_k",
            f"is of a dissociation, but the reaction is an association. Turn it round, or give "
            f"--map '{header}=log K'.",
        )


def read_row(cells: Cells) -> None:
    """Add the constant of the reaction that a row gives."""

    def balanced_reaction(cell: str) -> Reaction:
        parsed = parse_reaction(cell, cells.new_species).require_balance()
        for species, number in parsed.terms:
            if number < 0 and "(aq)" not in cell:  # as a solubility product is written
                cells.known.catalogue.warn_if_dissolved(species, cells.table.warn)
        return parsed

    reaction = cells.read("reaction", balanced_reaction, needed=True)
    number = cells.number("log_k", None, "1", alone=True)
    if reaction:
        _check_direction(cells, reaction)
    if number and number.value is None:
        cells.fault("log_k", "is an interval; one number is needed.")
    add_constant(cells, reaction, number, cells.printed("log_k", None))


def add_constant(
    cells: Cells,
    reaction: Reaction | None,
    number: Number | None,
    printed: str,
    mineral: str | None = None,
) -> None:
    """Add the log K `number` of a reaction, with the row's medium, enthalpy and provenance.

    Without a reaction or a number, the row's other cells are only checked.
    """
    medium = cells.electrolyte("medium") if cells.text("medium") else None
    strength, scale = _ionic_strength(cells, medium)
    if strength and not cells.text("medium"):
        cells.fault("medium", "is needed above zero ionic strength. Add the column or --medium.")
    enthalpy = cells.number("enthalpy", cells.unit("enthalpy"), "kJ/mol", alone=False)
    capacity = cells.number("heat_capacity", cells.unit("heat_capacity"), "J/(mol K)", alone=False)
    if reaction and number and not cells.failed:
        kind, defines = _defined_by(reaction)
        constant = Constant(
            reaction=str(reaction),
            kind=kind,
            defines=mineral or defines,
            log_k=number.value,
            uncertainty=number.uncertainty,
            printed=printed,
            medium=medium,
            ionic_strength=strength or 0.0,
            scale=scale or "molal",
            enthalpy=enthalpy.value if enthalpy else None,
            heat_capacity=capacity.value if capacity else None,
            **cells.provenance(),
        )
        cells.bundle.facts.append(constant)

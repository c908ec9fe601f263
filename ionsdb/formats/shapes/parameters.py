"""Rows of model parameters, for a salt or for up to three solutes."""

from typing import Any

from ionsdb.chem.salts import Salt
from ionsdb.chem.species import in_stored_order
from ionsdb.errors import InputError, listed, quoted, suggestion
from ionsdb.formats.shapes import temperature_terms
from ionsdb.formats.shapes.solute_columns import MIXING_TERMS, SOLUTE_COLUMNS, solutes_of_term
from ionsdb.formats.shapes.temperature_terms import Change
from ionsdb.formats.tables.cells import Cells
from ionsdb.formats.tables.headers import Vocabulary
from ionsdb.records import Parameter

_PITZER_NEEDS = ("beta0", "beta1")
Slopes = dict[tuple[str, str, float | None], Parameter]  # by source, solvent and temperature


def _solutes(cells: Cells) -> tuple[str, ...]:
    """Return the row's solutes in their stored order, or none after recording a fault."""
    columns = [name for name in SOLUTE_COLUMNS if cells.text(name)]
    if not columns or (columns == ["species"] and not _names_an_ion(cells)):
        salt = cells.electrolyte("species" if columns else "electrolyte")
        return cells.bundle.electrolytes[salt] if salt else ()
    if len(columns) > 3:
        cells.fault(None, f"names {len(columns)} solutes, and no term has more than three.")
        return ()
    solutes = [solute for solute in map(cells.species, columns) if solute]
    return in_stored_order(solutes) if len(solutes) == len(columns) else ()


def _names_an_ion(cells: Cells) -> bool:
    text = cells.raw("species")[:99]  # an overlong name is refused later, with its row
    return any(species.charge for species in cells.known.catalogue.matches(text))


def _salt_of(cells: Cells, solutes: tuple[str, ...]) -> str | None:
    """Return the salt of a cation and an anion, and add it to the bundle; None for others."""
    if len(solutes) != 2:
        return None
    salt = Salt.of(*solutes)
    if not salt.cation.charge > 0 > salt.anion.charge:
        return None
    name = cells.known.catalogue.name_of(salt)
    cells.bundle.electrolytes[name] = solutes
    return name


def _limits(cells: Cells) -> dict[str, float | None]:
    limits = {name: cells.not_negative(name, "mol/kg") for name in ("m_min", "m_max")}
    limits |= {name: cells.temperature(name) for name in ("t_min", "t_max")}
    for low, high in (("m_min", "m_max"), ("t_min", "t_max")):
        end = limits[high]
        if end is not None and end <= (limits[low] or 0):
            cells.fault(high, f"must be above zero and above {low}.")
    return limits


def _model(cells: Cells, filled: list[str]) -> str | None:
    """Return the model that the row names, or else the smallest that has its parameters."""
    models = cells.known.parameters
    named = cells.choice("model", tuple(models))
    fitting = [
        model
        for model, names in models.items()
        if set(filled) <= set(names) and named in (None, model)
    ]
    if not fitting:
        cells.fault(None, f"{listed(filled)} are not the parameters of {named or 'one model'}.")
        return None
    return min(fitting, key=lambda model: len(models[model]))


def _add_slope(cells: Cells, slope: Parameter, slopes: Slopes) -> None:
    """Add A_phi once for the whole set, however many rows repeat it."""
    earlier = slopes.setdefault((slope.source, slope.solvent, slope.temperature), slope)
    if earlier is slope:
        slope.electrolyte = slope.species1 = slope.species2 = slope.species3 = None
        slope.m_min = slope.m_max = None
        cells.bundle.facts.append(slope)
    elif earlier.value != slope.value:
        cells.fault("a_phi", f"differs from that of row {earlier.line}. A set has one slope.")


def read_row(cells: Cells, names: list[str], changes: dict[str, Change], slopes: Slopes) -> None:
    """Add the parameters of a row that has a column for each. `changes` are its other columns."""
    solutes = _solutes(cells)
    filled = [name for name in names if cells.read(name, str)]
    for column, change in changes.items():
        if change.parameter not in filled and cells.read(column, bool):
            cells.fault(column, f"needs the value of {change.parameter} at 25 C beside it.")
    model = _model(cells, filled) if filled else None
    if not model:
        return
    if model == "pitzer" and _salt_of(cells, solutes) and set(filled).isdisjoint(MIXING_TERMS):
        for name in set(_PITZER_NEEDS) - set(filled):
            cells.fault(name, "is needed for a Pitzer set. Write 0 if the paper sets it to zero.")
    if "a" in filled and cells.table.columns[cells.places["a"]].header == "A":
        cells.table.warn("Column 'A' was read as the ion size a, not as the Debye-Hückel slope.")
    for name in filled:
        if parameter := _parameter(cells, model, name, name, solutes, alone=len(names) == 1):
            of_this = {column: c for column, c in changes.items() if c.parameter == name}
            unit = cells.known.parameters[model][name]
            parameter.t_coefficients = temperature_terms.from_changes(cells, of_this, unit)
            _add(cells, parameter, slopes)


def read_long_row(cells: Cells, names: Vocabulary, slopes: Slopes) -> None:
    """Add the one parameter that a row names, with the coefficients of its temperature function."""

    def known_parameter(cell: str) -> str:
        if name := names(cell):
            return name
        raise InputError(f"unknown parameter {quoted(cell)}.{suggestion(cell, names.names)}")

    solutes = _solutes(cells)
    name = cells.read("parameter", known_parameter, needed=True)
    has_value = cells.read("value", str, needed=True)
    model = _model(cells, [name]) if name and has_value else None
    if name and model and (parameter := _parameter(cells, model, name, "value", solutes)):
        parameter.t_coefficients = temperature_terms.from_coefficients(cells, name)
        _add(cells, parameter, slopes)


def _parameter(
    cells: Cells, model: str, name: str, column: str, solutes: tuple[str, ...], alone: bool = True
) -> Parameter | None:
    """Return the parameter `name` from its column, or None after recording a fault."""
    shared: dict[str, Any] = _limits(cells) | cells.provenance()
    target = cells.known.parameters[model][name]
    number = cells.number(column, cells.unit(column) or target, target, alone=alone)
    if number is None:
        return None
    if number.value is None:
        cells.fault(column, "is an interval; a parameter must be one number.")
        return None
    if model == "pitzer" and name != "a_phi" and solutes:
        own_solutes = cells.read(column, lambda _: solutes_of_term(name, solutes))
        if own_solutes is None:
            return None
        solutes = own_solutes
    shared |= {f"species{place}": solute for place, solute in enumerate(solutes, 1)}
    return Parameter(
        model=model,
        name=name,
        electrolyte=_salt_of(cells, solutes),
        value=number.value,
        uncertainty=number.uncertainty,
        printed=cells.printed(column, cells.unit(column)),
        **shared,
    )


def _add(cells: Cells, parameter: Parameter, slopes: Slopes) -> None:
    if parameter.name == "a_phi":
        _add_slope(cells, parameter, slopes)
    else:
        cells.bundle.facts.append(parameter)

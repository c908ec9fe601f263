"""Rows of model parameters, for a salt or for up to three solutes."""

from typing import Any

from ionsdb.chem.salts import Salt
from ionsdb.chem.species import in_stored_order
from ionsdb.errors import listed
from ionsdb.formats.shapes.columns import SOLUTES
from ionsdb.formats.tables.cells import Cells
from ionsdb.records import Parameter

_PITZER_NEEDS = ("beta0", "beta1")
Slopes = dict[tuple[str, str, float | None], Parameter]  # by source, solvent and temperature


def _solutes(cells: Cells) -> dict[str, Any]:
    """Return the row's fields `electrolyte` and `species1` to `species3`."""
    columns = [name for name in ("species", *SOLUTES) if cells.raw(name)]
    solutes: tuple[str, ...]
    if not columns or (columns == ["species"] and not _names_an_ion(cells)):
        salt = cells.electrolyte("species" if columns else "electrolyte")
        solutes = cells.bundle.electrolytes[salt] if salt else ()
    else:
        solutes = in_stored_order(filter(None, map(cells.species, columns)))
        salt = _salt_of(cells, solutes)
    species = {f"species{place}": name for place, name in enumerate(solutes[:3], 1)}
    return {"electrolyte": salt} | species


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


def read_row(cells: Cells, names: list[str], slopes: Slopes) -> None:
    solutes = _solutes(cells)
    filled = [name for name in names if cells.read(name, str)]
    model = _model(cells, filled) if filled else None
    if not model:
        return
    if model == "pitzer" and solutes["electrolyte"]:
        for name in set(_PITZER_NEEDS) - set(filled):
            cells.fault(name, "is needed for a Pitzer set. Write 0 if the paper sets it to zero.")
    if "a" in filled and cells.table.columns[cells.places["a"]].header == "A":
        cells.table.warn("Column 'A' was read as the ion size a, not as the Debye-Hückel slope.")
    shared: dict[str, Any] = solutes | _limits(cells) | cells.provenance()
    for name in filled:
        target = cells.known.parameters[model][name]
        number = cells.number(name, cells.unit(name) or target, target, alone=len(names) == 1)
        if number is None:
            continue
        if number.value is None:
            cells.fault(name, "is an interval; a parameter must be one number.")
        else:
            parameter = Parameter(
                model=model,
                name=name,
                value=number.value,
                uncertainty=number.uncertainty,
                printed=cells.printed(name, cells.unit(name)),
                **shared,
            )
            if name == "a_phi":
                _add_slope(cells, parameter, slopes)
            else:
                cells.bundle.facts.append(parameter)

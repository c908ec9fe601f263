"""The permittivity and density of the solvent that a query names."""

import numpy as np

from ionsdb.arrays import Real
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.solvents import solvent_name
from ionsdb.errors import NotFoundError, UsageError, listed, quoted, suggestion
from ionsdb.models.inputs import positive
from ionsdb.models.solvent import water
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.records import Value
from ionsdb.store import reading

OWN = "own solvent"


def name_of(ctx: Context, text: str) -> str:
    """Return the stored spelling of a solvent."""
    return "water" if text == "water" else solvent_name(text, reading.solvent_names(ctx.store))


def named_or_own(name: str, permittivity: float | None, density: float | None) -> str:
    """Return the solvent's name, or OWN where numbers are given but no solvent is named."""
    return OWN if name == "water" and (permittivity is not None or density is not None) else name


def stored_values(ctx: Context, name: str, solvent: str) -> list[Value]:
    """Return the default values of a property of a solvent, one for each temperature."""

    def read() -> list[Value]:
        values = reading.facts(ctx.store, Value, property=name, solvent=solvent)
        return [value for value in reading.defaults(values) if value.value is not None]

    return ctx.store.remembered(("solvent", name, solvent), read)


def stored_number(
    ctx: Context, name: str, solvent: str, temperature: Real, evidence: Evidence
) -> float:
    """Return a property of a solvent at a temperature, or say where it is stored."""
    known = reading.solvent_names(ctx.store)
    if solvent not in known:
        mixtures = [
            other for other in known if other.partition(":")[0] == solvent.partition(":")[0]
        ]
        hint = (
            f" Stored are {listed(sorted(mixtures))}." if mixtures else suggestion(solvent, known)
        )
        raise NotFoundError(
            f"Unknown solvent {quoted(solvent)}.{hint} Any other is given by --permittivity "
            "and --density.",
            about="solvent",
        )
    values = stored_values(ctx, name, solvent)
    for value in values:
        if all(
            reading.at_temperature(value, t) for t in (np.min(temperature), np.max(temperature))
        ):
            return ctx.take(value, evidence)
    stored = listed(f"{value.temperature or T_REFERENCE:g} K" for value in values)
    where = f"only at {stored}" if stored else "at no temperature"
    raise NotFoundError(
        f"The {name} of {solvent} is stored {where}. Give --{name}.", about="solvent"
    )


def find_solvent(
    ctx: Context,
    name: str,
    permittivity: float | None,
    density: float | None,
    temperature: Real,
    evidence: Evidence,
) -> water.Solvent:
    """Return a solvent's properties. `name` is a stored one, or OWN for the given numbers."""
    if name == "water":
        evidence.cite(*water.SOURCES)
        return water.Solvent()
    numbers = []
    for what, given, unit in (("permittivity", permittivity, "1"), ("density", density, "g/cm3")):
        if given is not None:
            numbers.append(positive(given, what))
            evidence.given(what, numbers[-1], unit)
        elif name == OWN:
            raise UsageError("A solvent of your own needs both --permittivity and --density.")
        else:
            numbers.append(stored_number(ctx, what, name, temperature, evidence))
    if numbers[0] < 1 or numbers[1] > 25:
        raise UsageError("A relative permittivity is at least 1, and a density is in g/cm3.")
    return water.Solvent(numbers[0], numbers[1], is_water=False)

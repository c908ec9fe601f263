"""Look up the stored values of one subject, or search among all of them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np

from ionsdb.chem.elements import atomic_weights, symbols_by_name
from ionsdb.chem.formula import composition
from ionsdb.chem.species import from_name
from ionsdb.errors import InputError, NotFoundError, UsageError, listed, quoted, suggestion
from ionsdb.formats.display.property_labels import place_of
from ionsdb.formats.tables.headers import Vocabulary
from ionsdb.models.inputs import one_number
from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.library import derived, salt_facts
from ionsdb.queries.names import lookup
from ionsdb.queries.stored import solvents, standard_states
from ionsdb.records import Value
from ionsdb.result import Result
from ionsdb.store import reading

_BRIEF = ("species", "property", "value", "unit", "uncertainty", "status", "source", "locator")
_CONDITIONS = ("value_min", "value_max", "variant", "coordination", "spin", "medium")
_DETAILS = ("printed", "method", "via", "note")


class NoValuesWarning(str):
    """The warning that a species has no values, which a page that shows its constants drops."""

    __slots__ = ()


def _units(ctx: Context) -> dict[str, str]:
    """Return the unit of each stored and derived property, in the order in which they are shown."""
    stored = {name: entry.unit for name, entry in reading.properties(ctx.store).items()}
    return stored | derived.UNITS | salt_facts.UNITS


def _property_name(ctx: Context, text: str, with_derived: bool = False) -> str:
    known = list(_units(ctx) if with_derived else reading.properties(ctx.store))
    if (name := "_".join(str(text).casefold().split())) in known:
        return name
    if synonym := Vocabulary(known)(text):
        return synonym
    labelled = [name for name in known if place_of(name)[2].casefold() == str(text).casefold()]
    if len(labelled) == 1:
        return labelled[0]
    raise NotFoundError(f"Unknown property {quoted(text)}.{suggestion(text, known)}")


def _value_row(value: Value, unit: str, details: bool) -> dict[str, Any]:
    """Return a value as a row. Water is left empty, and so is 25 C unless `details` are wanted."""
    row = {field.name: getattr(value, field.name) for field in fields(value)}
    row |= {"species": value.owner(), "unit": unit}
    if value.solvent in ("water", value.owner()):
        row["solvent"] = None
    if reading.at_temperature(value) and not details:
        row["temperature"] = None
    return row


def _value_table(
    ctx: Context, values: Sequence[Value], details: bool, evidence: Evidence
) -> Result:
    units = _units(ctx)
    rows = [_value_row(value, units[value.property], details) for value in values]
    names = [*_BRIEF, *_CONDITIONS, "solvent", "temperature"]
    if details:
        names = ["id", *names, *_DETAILS]
    evidence.shows(values)
    columns: dict[str, Any] = {name: [row[name] for row in rows] for name in names}
    if None in columns.get("id", ()):
        columns["id"] = np.array(columns["id"], dtype=object)  # so that the others stay integers
    return ctx.result(Answer(columns), evidence)


def _solvent_itself(solvent: str) -> dict[str, Any]:
    return {"solvent": solvent, "species": None, "electrolyte": None}


def _subject_of(ctx: Context, name: str, evidence: Evidence) -> dict[str, Any]:
    """Return the condition that selects the values of a species, a salt or a solvent."""
    names = ctx.names
    if name in names.electrolytes or not names.matches(name):
        is_solvent = name.casefold().partition(":")[0] in reading.solvent_names(ctx.store)
        if is_solvent:
            return _solvent_itself(solvents.name_of(ctx, name))
        with suppress(NotFoundError):
            salt = names.salt(name)
            if names.is_stored(salt):
                return {"electrolyte": names.name_of(salt)}
    return {"species": names.species(name, evidence.warn).name}


def _in_order(ctx: Context, values: list[Value], with_rivals: bool) -> list[Value]:
    """Return the values by subject and property, with each default before its rivals."""
    places = {name: place for place, name in enumerate(reading.properties(ctx.store))}
    if with_rivals:
        chosen = [value for group in reading.ranked(values) for value in group]
    else:
        chosen = reading.defaults(values)
    return sorted(chosen, key=lambda value: (value.owner(), places[value.property]))


def ion(
    ctx: Context, name: str | Sequence[str], property: str | None = None, all: bool = False
) -> Result:
    """Return the values of an ion, a salt or a solvent; or of several, side by side."""
    evidence = Evidence()
    names: list[Any] = list(name) if isinstance(name, list | tuple) else [name]
    if not names:
        raise UsageError("Name at least one ion.")
    wanted = _property_name(ctx, property, with_derived=True) if property else None
    read = partial(_values_of, ctx, wanted=wanted, with_rivals=all, evidence=evidence)
    by_owner = dict(lookup.in_table(ctx, text, read, "values", evidence.warn) for text in names)
    empty = [owner for owner, values in by_owner.items() if not values]
    if wanted and len(empty) == len(by_owner):
        raise NotFoundError(f"No {wanted} is stored for {listed(empty)}.")
    if len(by_owner) > 1 and not all:
        return _side_by_side(ctx, by_owner, evidence)
    every = [value for values in by_owner.values() for value in values]
    return _value_table(ctx, every, all, evidence)


def _values_of(
    ctx: Context, text: str, wanted: str | None, with_rivals: bool, evidence: Evidence
) -> tuple[str, list[Value]]:
    """Return the name of a subject and its values: stored, of its standard state, and derived."""
    try:
        subject = _subject_of(ctx, text, evidence)
    except NotFoundError:
        if not (substance := _substance(ctx, text, evidence)) or not substance.state:
            raise
        owner, values = substance.name, []
        further = standard_states.as_values(substance.state, owner)
        further += derived.values(ctx, substance.species, owner)
    else:
        owner = next(iter(subject.values()))
        values = reading.facts(ctx.store, Value, **subject)
        if subject.get("species") == "H2O":
            values += reading.facts(ctx.store, Value, **_solvent_itself("water"))
        values = _in_order(ctx, values, with_rivals)
        further = _further_values(ctx, subject)
    stored = {value.property for value in values if value.solvent == "water"}
    values += [value for value in further if value.property not in stored]
    if wanted:
        return owner, [value for value in values if value.property == wanted]
    if all(value.property == "molar_mass" for value in values):
        hint = "'sets --species' shows its parameters and constants."
        evidence.warn(NoValuesWarning(f"No values are stored for {owner}. {hint}"))
    return owner, values


def _substance(ctx: Context, text: str, evidence: Evidence) -> standard_states.Reactant | None:
    """Return a species that only the standard states know, such as a mineral."""
    with suppress(NotFoundError, InputError):
        substance = standard_states.finder(ctx).find(text, evidence.warn)
        if not substance.waters and substance.name != "e-":
            return substance
    return None


def _further_values(ctx: Context, subject: dict[str, Any]) -> list[Value]:
    """Return the values of a subject that are not rows of property_values."""
    if salt_name := subject.get("electrolyte"):
        return salt_facts.values(ctx, ctx.names.salt(salt_name), salt_name)
    if not subject["species"]:
        return []
    species = from_name(subject["species"])
    state = standard_states.solute_state(ctx, species)
    of_state = standard_states.as_values(state, species.name) if state else []
    return of_state + derived.values(ctx, species, species.name)


def _side_by_side(ctx: Context, by_owner: dict[str, list[Value]], evidence: Evidence) -> Result:
    """Return a column for each subject, and a row for each property and set of conditions."""
    units = _units(ctx)
    groups: dict[tuple[str, str], dict[str, Value]] = defaultdict(dict)
    for owner, values in by_owner.items():
        evidence.shows(values)
        for value in values:
            cells = _value_row(value, "", details=False)
            kelvin = cells["temperature"] and f"{cells['temperature']:g} K"
            conditions = filter(None, (value.variant, value.medium, cells["solvent"], kelvin))
            groups[value.property, ", ".join(conditions)].setdefault(owner, value)
    rows = []
    for name, conditions_text in sorted(groups, key=lambda key: list(units).index(key[0])):
        group = groups[name, conditions_text]
        row: dict[str, Any] = {"property": name, "conditions": conditions_text or None}
        row |= {owner: group[owner].value if owner in group else None for owner in by_owner}
        origins = dict.fromkeys(map(_origin, group.values()))
        rows.append(row | {"unit": units[name], "source": ", ".join(origins)})
    return ctx.result(Answer(columns_of(rows)), evidence)


def _origin(value: Value) -> str:
    if value.status == "derived":
        return "derived"
    return f"{value.source} (suspect for {value.owner()})" if value.is_suspect else value.source


def _element_symbol(element: str) -> str:
    symbol = symbols_by_name().get(element.lower(), element.capitalize())
    if symbol not in atomic_weights():
        hint = suggestion(symbol, atomic_weights())
        raise NotFoundError(f"Unknown element {quoted(element)}.{hint}")
    return symbol


def _has_charge(value: Value, charge: int) -> bool:
    return value.species is not None and from_name(value.species).charge == charge


def _has_element(value: Value, symbol: str) -> bool:
    return value.species is not None and symbol in composition(from_name(value.species).formula)


def _overlaps(value: Value, low: float, high: float) -> bool:
    numbers = value.given_numbers()
    return max(numbers) >= low and min(numbers) <= high


def find(
    ctx: Context,
    *,
    charge: int | None = None,
    element: str | None = None,
    property: str | None = None,
    minimum: float | None = None,
    maximum: float | None = None,
    source: str | None = None,
    all: bool = False,
) -> Result:
    """Return values by the species' charge or element, by property and range, or by source."""
    if (minimum is not None or maximum is not None) and not property:
        raise UsageError("--min and --max need a --property to apply to.")
    low = -math.inf if minimum is None else one_number(minimum, "minimum")
    high = math.inf if maximum is None else one_number(maximum, "maximum")
    symbol = _element_symbol(element) if element else None
    wanted = {"property": _property_name(ctx, property)} if property else {}
    key = ctx.source_key(source) if source else None
    # A source's values are wanted even where another source has the default.
    values = _in_order(
        ctx, reading.facts(ctx.store, Value, **wanted), with_rivals=all or key is not None
    )
    if not all:
        values = [value for value in values if not value.is_superseded]
    if charge is not None:
        values = [value for value in values if _has_charge(value, charge)]
    if symbol:
        values = [value for value in values if _has_element(value, symbol)]
    if key:
        values = [value for value in values if value.source == key]
    values = [value for value in values if _overlaps(value, low, high)]
    return _value_table(ctx, values, all, Evidence())

"""The formation values at 25 C of the species of a reaction: stored, or the user's own."""

import re
from collections.abc import Mapping
from typing import Any

from ionsdb.chem.species import ELECTRON, Species
from ionsdb.errors import NotFoundError, UsageError, listed, quoted
from ionsdb.models.inputs import one_number
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.ions.conditions import note_origin
from ionsdb.queries.stored.imported_states import is_element
from ionsdb.queries.stored.standard_states import Reactant, Terms, finder, split_phase, user_states
from ionsdb.records import StandardState, Value

_STORED = {"enthalpy": "formation_enthalpy", "gibbs": "formation_gibbs", "entropy": "entropy"}
COLUMNS = _STORED | {"entropy": "standard_entropy"}
_PARAMETER = re.compile(r"(?:formation_)?(?P<quantity>enthalpy|gibbs|entropy)\[(?P<species>.+)\]")
Row = dict[str, Any]
UserValues = dict[tuple[str, str], float]  # by quantity and species


def rows(
    ctx: Context, terms: Terms, parameters: Mapping[str, float], evidence: Evidence
) -> list[Row]:
    """Return a row of formation values for each species. One error names all that are missing."""
    user_values = _user_values(ctx, parameters, [substance for substance, _ in terms])
    table, missing = [], []
    for substance, number in terms:
        row: Row = {"species": substance.name, "number": number}
        for quantity, column in COLUMNS.items():
            given = user_values.get((quantity, substance.name))
            row[column] = _value(ctx, substance, quantity, given, evidence)
            if row[column] is None:
                missing.append(f"{quantity}[{substance.name}]")
        table.append(row)
    if missing:
        raise NotFoundError(
            f"No formation value is stored for {listed(missing)}. "
            "Give it with --param, or import it."
        )
    return table


def lacks(ctx: Context, substance: Reactant) -> bool:
    """Return whether the set formation lacks any of the substance's three values."""
    return any(_value(ctx, substance, name, None, Evidence()) is None for name in COLUMNS)


def _user_values(
    ctx: Context, parameters: Mapping[str, float], substances: list[Reactant]
) -> UserValues:
    values = {}
    for text, value in parameters.items():
        match = _PARAMETER.fullmatch(text.strip())
        if not match or not (name := _name_among(ctx, match["species"], substances)):
            raise UsageError(
                f"{quoted(text)} is not enthalpy[X], gibbs[X] or entropy[X] for a species X "
                "of the reaction."
            )
        values[match["quantity"], name] = one_number(value, text)
    return values


def _name_among(ctx: Context, text: str, substances: list[Reactant]) -> str | None:
    """Return the name of the substance that the user's text stands for, or None."""
    names = [substance.name for substance in substances]
    with_phase = [name for name in names if text in (name, split_phase(name)[0])]
    if len(with_phase) == 1:
        return with_phase[0]
    if any(substance.state for substance in substances):
        name = text if text in names else finder(ctx).find(text, lambda _: None).name
    else:
        name = ctx.names.species_or_new(text).name
    return name if name in names else None


def _value(
    ctx: Context, substance: Reactant, quantity: str, given: float | None, evidence: Evidence
) -> float | None:
    """Return a value: the user's, a stored one, or that of a suitable standard state."""
    stored_as, name = _STORED[quantity], _stored_name(ctx, substance)
    stored = ctx.stored(stored_as, name) if name else None
    if stored and stored.import_id and given is None:
        _say_it_is_imported(ctx, stored, evidence)
    if given is not None or stored:
        return ctx.number(stored_as, name or substance.name, evidence, given=given)
    if substance.state and not substance.waters and _suits_the_set(substance.state):
        value: float = getattr(substance.state, quantity)
        evidence.cite(substance.state.source)
        evidence.reads([substance.state])
        unit = "J/(mol K)" if quantity == "entropy" else "kJ/mol"
        note_origin(substance.state, stored_as, value, unit, evidence)
        return value
    return None


def _say_it_is_imported(ctx: Context, value: Value, evidence: Evidence) -> None:
    """Say that a value is the user's, and whether its G, H and S contradict each other."""
    evidence.warn(f"{value.species} has your imported values, from {value.source}.")
    for imported in user_states(ctx):
        if imported.gibbs.key == value.key and imported.state.note:
            evidence.warn(f"{value.species} from {value.source} is doubtful. {imported.state.note}")


def _stored_name(ctx: Context, substance: Reactant) -> str | None:
    """Return the name under which the substance's values would be stored.

    A mineral or an isomer is more than its formula, and has none.
    """
    state, species = substance.state, substance.species
    if substance.is_mineral:
        return None
    if not state:
        return species.name
    if species == ELECTRON or not state.is_named_by_formula:
        return None
    same: list[Species] = ctx.names.same_as(species, isomers=False)
    return same[0].name if same else None


def _suits_the_set(state: StandardState) -> bool:
    """Return whether the state is an element, or from the handbooks of the formation values."""
    return is_element(state) or state.source in ("crc", "janaf")

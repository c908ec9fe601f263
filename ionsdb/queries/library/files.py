"""What every reader of a user's file needs from the database."""

import os
from functools import partial
from pathlib import Path
from typing import Any

from ionsdb.chem.species import Species
from ionsdb.formats.tables.cells import Known
from ionsdb.formats.tables.table import is_path
from ionsdb.models.activity.registry import MODELS
from ionsdb.queries.core.context import Context
from ionsdb.queries.names import lookup
from ionsdb.queries.names.meanings import NameKind, first_meaning, mineral_named, phase_constants
from ionsdb.queries.stored.network import is_phase_name
from ionsdb.records import Measurement
from ionsdb.store import reading


def known_names(ctx: Context) -> Known:
    """Return what a reader needs, with a catalogue of its own to which it may add names."""
    parameters = {name: model.parameters for name, model in MODELS.items() if model.parameters}
    # Pitzer's slope belongs to a set and not to a salt, so the model does not list it.
    parameters["pitzer"] = {**parameters["pitzer"], "a_phi": "1"}
    return Known(
        reading.new_catalogue(ctx.store),
        reading.properties(ctx.store),
        parameters,
        reading.solvent_names(ctx.store),
        partial(_notes_on, ctx),
        partial(_solid_formula, ctx),
        partial(_mineral, ctx),
    )


def _solid_formula(ctx: Context, name: str) -> str | None:
    """Return the formula of the mineral that has this name or synonym."""
    solid = mineral_named(ctx, ctx.names.meaning_of_synonym(name) or name)
    return solid.formula if solid else None


def _mineral(ctx: Context, text: str) -> tuple[str, Species] | None:
    """Return the name under which the sets of constants have a mineral, and its formula."""
    name = lookup.mineral_name(ctx, text)
    if solid := mineral_named(ctx, name):
        return phase_constants(ctx, name)[0].defines, solid
    if is_phase_name(ctx, text.lower()):
        meaning = first_meaning(ctx, text, (NameKind.SOLID,))
        if meaning and not meaning.is_by_synonym:
            return text.capitalize(), Species(meaning.formula, 0, "s")
    return None


def _notes_on(ctx: Context, cation: str) -> set[str]:
    """Return the notes on the measured points of a cation's salts."""
    salts = [name for name, ions in ctx.names.electrolytes.items() if ions[0] == cation]
    series = (reading.facts(ctx.store, Measurement, electrolyte=salt) for salt in salts)
    return {point.note for points in series for point in points if point.note}


def name_of(file: Any) -> str:
    """Return the name by which reports and the list of imports call a file."""
    name = Path(file).name if is_path(file) else "DataFrame"
    return os.fsencode(name).decode("utf-8", "replace")

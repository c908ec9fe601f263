"""How commands read a name: each function takes the kinds of meaning that suit one use, in order.

A name that means only something of another kind is refused with what it is, never as unknown.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from ionsdb.chem.formula import in_elements, is_formula
from ionsdb.chem.hydrates import Hydrate, hydrate
from ionsdb.chem.names import UnknownNameError, Warn, near_names
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import WATER, Species, from_name, plain_text, without_phase
from ionsdb.errors import InputError, NotFoundError, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.meanings import (
    ANHYDROUS_SOLUTES,
    SOLUTES,
    Meaning,
    NameKind,
    Solutes,
    first_meaning,
    meanings,
    phase_constants,
)
from ionsdb.queries.stored import solubilities
from ionsdb.queries.stored.solubilities import SolubilityCurve

T = TypeVar("T")
_SALTS = (NameKind.SALT, NameKind.REAGENT, NameKind.HYDRATE)
_NO_SALT = "and not a neutral salt of one cation and one anion."


def salt(ctx: Context, text: str, evidence: Evidence) -> Salt:
    """Return the salt of one cation and one anion that the text names.

    The spelling goes into the evidence, so that every name of the salt gets one cache key.
    """
    for meaning in meanings(ctx, text, _SALTS):
        if meaning.salt:
            _warn_of_reading(text, meaning, evidence.warn)
            evidence.spellings[text] = f"{meaning.salt.cation} {meaning.salt.anion}"
            return meaning.salt
    try:
        return ctx.names.salt(text)  # for its error, which suggests what may have been meant
    except UnknownNameError as unknown:
        raise _undissolved(ctx, text) or _wrong_kind(ctx, text, _NO_SALT) or unknown from None


def solutes(ctx: Context, text: str, warn: Warn) -> Solutes:
    """Return what a mole of a name in a composition puts into the water.

    MgSO4 is the salt and MgSO4(aq) the ion pair, but H3PO4 is the molecule.
    """
    meaning = first_meaning(ctx, text, SOLUTES)
    if meaning is None:
        known = [*ctx.names.known_names(), *ctx.reagents.known_names()]
        unknown = f"Unknown species {quoted(text)}.{near_names(text, known)}"
        misfit = _undissolved(ctx, text) or _wrong_kind(ctx, text, "and not a solute.")
        raise misfit or UnknownNameError(unknown, about=text)
    for solute in meaning.solutes:
        if isinstance(solute, Species) and (solute.phase or solute == WATER):
            raise InputError(f"{solute} is not a solute.", about=text)
    _warn_of_reading(text, meaning, warn)
    return meaning.solutes


def species(ctx: Context, text: str, warn: Warn) -> Species:
    """Return a stored species, or else a well-formed new one."""
    return in_table(ctx, text, lambda name: ctx.names.species_or_new(name, warn), "values", warn)


def dissolved_reactant(ctx: Context, text: str, warn: Warn) -> Species:
    """Return a term of a reaction in which a bare formula, such as AgCl, is the dissolved pair."""
    return in_table(ctx, text, lambda name: ctx.names.reactant(name, warn), "constants", warn)


def in_table(ctx: Context, text: str, read: Callable[[str], T], what: str, warn: Warn) -> T:
    """Return what `read` finds under the text, or else under the formula that the text means.

    `read` looks in one table, such as that of the standard states, and `what` says what that holds.
    A mineral is not tried by its formula, since another mineral may have the same.
    """
    try:
        return read(text)
    except UnknownNameError as unknown:
        if meant := ctx.names.meaning_of_synonym(text):
            with suppress(UnknownNameError):
                return read(f"{meant}(s)" if hydrate(meant).water else meant)
        for meaning in meanings(ctx, text, SOLUTES):
            with suppress(UnknownNameError):
                entry = read(_with_phase(text, meaning))
                meaning.pass_warnings(warn)
                return entry
        raise _wrong_kind(ctx, text, f"and no {what} are stored for it.") or unknown from None


def phase_name(ctx: Context, text: str) -> str:
    """Return a name under which a set may hold the solid or gas: a mineral's, or a formula."""
    meant = ctx.names.meaning_of_synonym(text) or text
    body, phase = without_phase(plain_text(meant))
    if phase_constants(ctx, text.strip()):
        return text
    if is_formula(hydrate(body).parts[0][0]) or phase_constants(ctx, meant):
        return meant
    with suppress(InputError):
        meaning = first_meaning(ctx, body, SOLUTES)
        if meaning and is_formula(meaning.formula):
            return Species(meaning.formula, 0, phase).name
    return text


def mineral_name(ctx: Context, text: str) -> str:
    """Return the mineral that a synonym stands for, or else the text. It is never a formula."""
    meant = ctx.names.meaning_of_synonym(text)
    return meant if meant and phase_constants(ctx, meant) else text


def solubility_curve(ctx: Context, text: str) -> SolubilityCurve | None:
    """Return the measured solubility of a compound. A synonym comes first: it names the hydrate.

    The name of a mineral gives None, since it means that one solid, stable or not.
    """
    meant = ctx.names.meaning_of_synonym(text) or text
    body, phase = without_phase(plain_text(meant))
    written = hydrate(body)
    if phase == "g" or len(written.parts) > 1:
        return None
    name, count = written.parts[0]
    dry = hydrate(ctx.names.meaning_of_synonym(name) or name).parts[0][0]
    curve = solubilities.of_compound(ctx, dry)
    if curve is None and not is_formula(dry) and not phase_constants(ctx, dry):
        curve = solubilities.of_compound(ctx, phase_name(ctx, dry))
    return curve and SolubilityCurve(curve.formula, curve.rows, written.water / count)


def as_hydrate(ctx: Context, text: str) -> Hydrate:
    """Return the dry compounds and the water in a name such as CaCl2·2H2O or epsom salt."""
    return ctx.store.remembered(("hydrate", text), lambda: _read_hydrate(ctx, text))


def _read_hydrate(ctx: Context, text: str) -> Hydrate:
    meant = ctx.names.meaning_of_synonym(text)
    if meant and hydrate(meant).water:
        meaning = first_meaning(ctx, text, ANHYDROUS_SOLUTES)
        if meaning is None or meaning.is_by_synonym:
            return hydrate(meant)
    return hydrate(text)


def anhydrous_name(ctx: Context, text: str) -> str:
    """Return the text, or for a synonym or a hydrate the name of the dry compound."""
    meaning = first_meaning(ctx, text, SOLUTES)
    if meaning is None or not (meaning.is_by_synonym or meaning.kind == NameKind.HYDRATE):
        return text
    (dry, _), *others = hydrate(ctx.names.meaning_of_synonym(text) or text).parts
    return text if others else dry


def what_it_is(ctx: Context, text: str) -> str | None:
    """Return words such as "'gypsum' is the solid CaSO4:2H2O", or None for an unknown name."""
    try:
        meaning = first_meaning(ctx, text)
    except InputError:
        meaning = None  # it has several meanings, and the command would have refused each
        with suppress(InputError):
            meaning = first_meaning(ctx, text, (NameKind.SOLID, NameKind.FLUID))
    if meaning is None:
        return None
    formula = _for_people(ctx, meaning)
    if formula.casefold() == text.casefold():
        article = "an" if meaning.kind == NameKind.ION else "a"
        return f"{quoted(text)} is {article} {meaning.kind.value}"
    return f"{quoted(text)} is the {meaning.kind.value} {formula}"


def _for_people(ctx: Context, meaning: Meaning) -> str:
    """Return the formula, in elements where the database has a word such as Tris."""
    formula = meaning.formula
    if meaning.kind != NameKind.REAGENT or is_formula(formula) or from_name(formula).charge:
        return formula
    atoms = in_elements(formula, ctx.word_formulas)
    if atoms is None:
        return formula
    in_hill_order = sorted(atoms, key=lambda atom: (atom != "C", atom != "H", atom))
    return "".join(atom if atoms[atom] == 1 else f"{atom}{atoms[atom]:g}" for atom in in_hill_order)


def _undissolved(ctx: Context, text: str) -> NotFoundError | None:
    """Return the error for a mineral that is a salt, which says how to write it as a solute."""
    with suppress(InputError):
        solid = first_meaning(ctx, text, (NameKind.SOLID,))
        dry = hydrate(solid.formula).parts[0][0] if solid else ""
        if solid and dry in ctx.names.electrolytes and not first_meaning(ctx, text, SOLUTES):
            return UnknownNameError(
                f"{quoted(text)} is the solid {solid.formula}. To dissolve it, write that formula.",
                about=text,
            )
    return None


def _wrong_kind(ctx: Context, text: str, why: str) -> NotFoundError | None:
    """Return the error for a known name that does not fit, or None if the name is unknown."""
    description = what_it_is(ctx, text)
    return UnknownNameError(f"{description}, {why}", about=text) if description else None


def _warn_of_reading(text: str, meaning: Meaning, warn: Warn) -> None:
    meaning.pass_warnings(warn)
    if meaning.water:
        warn(f"{quoted(text)} is read without its water of hydration.")


def _with_phase(text: str, meaning: Meaning) -> str:
    """Return the formula with the phase that the text gives it. A hydrate is a solid."""
    if meaning.water:
        return f"{meaning.formula}(s)"
    written = plain_text(text)
    return meaning.formula + written.removeprefix(without_phase(written)[0]).strip()

"""Check imported reagents, synonyms and traits against the database, and tell which are new."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy import select

from ionsdb.chem.elements import atomic_weights
from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.species import from_name
from ionsdb.errors import FileError, InputError, IonsDBError, quoted, suggestion
from ionsdb.queries.core.context import Context
from ionsdb.queries.library.merging import RowDescription
from ionsdb.queries.names import lookup
from ionsdb.queries.names.meanings import NameKind, first_meaning
from ionsdb.records import DEFINITION_TYPES, Definition, StoredReagent, Synonym, Trait
from ionsdb.store import reading, tables


@dataclass
class DefinitionMerge:
    """What becomes of a file's definitions. `actions` has one entry for each of `read`."""

    read: list[Definition] = field(default_factory=list)
    actions: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    added: list[Definition] = field(default_factory=list)
    # The user's rows that the file has too. The new batch stores them again, so that they outlive
    # the undoing of the earlier one.
    repeated: list[Definition] = field(default_factory=list)


def merge_definitions(
    ctx: Context, definitions: Sequence[Definition], file: str, prefer: bool
) -> DefinitionMerge:
    """Return which definitions are new. One that differs from a stored one needs `prefer`.

    The rows of an archive, which have no line, replace the stored ones as they did where it was
    written.
    """
    merge = DefinitionMerge(list(definitions))
    if not definitions:
        return merge
    stored = {
        row.defines(): row
        for kind in DEFINITION_TYPES
        for row in reading.definitions(ctx.store, kind)
    }
    names_taken: dict[str, Definition] = {}
    problems = []
    for definition in definitions:
        try:
            _check(ctx, definition, stored, names_taken)
            _sort(merge, definition, stored.get(definition.defines()), prefer)
            stored[definition.defines()] = definition
        except IonsDBError as error:
            where = f"row {definition.line}" if definition.line else definition.KIND
            problems.append(f"{where}: {error}")
    if problems:
        raise FileError(file, problems)
    return merge


def is_one_batch(ctx: Context, repeated: Sequence[Definition]) -> bool:
    """Return whether an earlier batch stored exactly these definitions."""
    by_batch = defaultdict(set)
    for row in reading.user_definitions(ctx.store):
        by_batch[row.import_id].add(row.defines())
    return {row.defines() for row in repeated} in by_batch.values()


def batches_left_without_meaning(ctx: Context) -> set[int]:
    """Return the batches with a synonym of something that is no longer known."""
    synonyms = reading.definitions(ctx.store, Synonym, "import_id > 0")
    return {row.import_id or 0 for row in synonyms if not lookup.what_it_is(ctx, row.means)}


def describe_definition(definition: Definition) -> RowDescription:
    """Return what a definition is about, what kind it is, and what it says."""
    if isinstance(definition, Synonym):
        return RowDescription(definition.name, definition.KIND, definition.means)
    if isinstance(definition, StoredReagent):
        return RowDescription(definition.name, definition.KIND, definition.formula)
    assert isinstance(definition, Trait)
    subject = " ".join(filter(None, (definition.subject, definition.partner)))
    says = definition.text if definition.number is None else definition.number
    return RowDescription(subject, definition.trait, says)


def _sort(merge: DefinitionMerge, new: Definition, old: Definition | None, prefer: bool) -> None:
    """Note a definition as added, skipped or in conflict with the one that is in force."""
    if old is None:
        merge.actions.append("added")
        merge.added.append(new)
    elif old.content() == new.content():
        merge.actions.append("skipped")
        if old.import_id:
            merge.repeated.append(new)
    else:
        conflict = _conflict_in_words(new, old)
        if old.line:
            raise InputError(f"{conflict} Keep one.")
        if new.line and not prefer:
            raise InputError(f"{conflict} --prefer replaces it.")
        merge.actions.append("conflict")
        merge.added.append(new)
        merge.conflicts.append(conflict)


def _conflict_in_words(new: Definition, old: Definition) -> str:
    subject, kind, says = describe_definition(new)
    said = describe_definition(old).number
    other = f"row {old.line} has" if old.line else f"{old.source} is stored with"
    if says == said:
        return f"the {kind} {quoted(subject)} is {says}, and {other} other details."
    return f"the {kind} {quoted(subject)} is {says}, and {other} {said}."


def _check(
    ctx: Context,
    definition: Definition,
    stored: dict[tuple[object, ...], Definition],
    names_taken: dict[str, Definition],
) -> None:
    """Refuse a definition that does not fit, and put its names into their stored spelling."""
    earlier = stored.get(definition.defines())
    if isinstance(definition, Trait):
        _check_trait(ctx, definition)
    elif isinstance(definition, StoredReagent):
        _check_reagent(ctx, definition, earlier, names_taken)
    elif isinstance(definition, Synonym) and definition.line:
        # An archive's synonym may mean one of its reagents, which is not stored yet.
        if earlier is None:
            _require_unknown(ctx, definition.name)
        definition.means = _stored_spelling(ctx, definition.means)


def _require_unknown(ctx: Context, name: str) -> None:
    try:
        description = first_meaning(ctx, name) and lookup.what_it_is(ctx, name)
    except InputError:
        description = f"{quoted(name)} has other meanings"
    if description:
        raise InputError(f"{description} already, and a name has one meaning.")


def _stored_spelling(ctx: Context, text: str) -> str:
    """Return what a synonym is to mean, never by way of another synonym."""
    meaning = first_meaning(ctx, text)
    if meaning is None:
        known = [*ctx.names.known_names(), *ctx.reagents.known_names()]
        raise InputError(
            f"{quoted(text)} is no known ion, salt, hydrate, reagent or solid."
            f"{suggestion(text, known)}"
        )
    if meaning.kind == NameKind.ION:
        return meaning.formula
    if meaning.kind == NameKind.HYDRATE and is_formula(meaning.formula):
        return meaning.formula
    is_plain_salt = meaning.kind == NameKind.SALT and not text.endswith(("(s)", "(aq)"))
    if is_plain_salt and meaning.salt and ctx.names.is_stored(meaning.salt):
        return ctx.names.name_of(meaning.salt)
    return ctx.names.meaning_of_synonym(text) or text


def _check_reagent(
    ctx: Context,
    reagent: StoredReagent,
    earlier: Definition | None,
    names_taken: dict[str, Definition],
) -> None:
    word = from_name(reagent.base).formula
    if not (reagent.formula and is_formula(reagent.formula) and composition(word) == {word: 1}):
        raise InputError(f"{quoted(reagent.name)} has no sound formula or species.")
    if earlier and not (earlier.import_id or earlier.line):
        raise InputError(f"{quoted(reagent.name)} is bundled. Import a synonym to rename it.")
    own_names = _names_of(earlier) if isinstance(earlier, StoredReagent) else []
    for name in _names_of(reagent):
        rival = names_taken.setdefault(name, reagent)
        if rival.defines() != reagent.defines():
            raise InputError(f"{quoted(name)} also names the reagent of row {rival.line}.")
        if name not in own_names:
            _require_unknown(ctx, name)
    if not earlier and (is_formula(word) or word in ctx.word_formulas):
        raise InputError(f"{quoted(reagent.name)} would be written {word}, which is taken.")


def _names_of(reagent: StoredReagent) -> list[str]:
    """Return every name of a reagent, with the word by which results name it."""
    word = from_name(reagent.base).formula.casefold()
    return [reagent.name, *reagent.anion_names(), *reagent.other_names(), word]


def _check_trait(ctx: Context, row: Trait) -> None:
    """Require a row to have the form of the trait's bundled rows, which the code relies on."""
    described = dict(ctx.store.rows(select(tables.trait_kinds)))
    if row.trait not in described:
        hint = suggestion(row.trait, described) or " The table trait_kinds lists them."
        raise InputError(f"Unknown trait {quoted(row.trait)}.{hint}")
    bundled = reading.definitions(ctx.store, Trait, "trait = ? AND import_id IS NULL", row.trait)
    for column in ("partner", "number", "text"):
        is_filled = getattr(row, column) is not None
        if all((getattr(other, column) is not None) != is_filled for other in bundled):
            fault = "takes no" if is_filled else "needs a"
            raise InputError(f"{row.trait} {fault} {column}. {described[row.trait]}.")
    if row.number is not None and row.number < 0 <= min(other.number or 0 for other in bundled):
        raise InputError(f"The number of {row.trait} must not be negative.")
    if row.line:  # an archive may bring the species along
        row.subject = _spelled_like(ctx, row.subject, [other.subject for other in bundled])
        if row.partner:
            partners = [other.partner for other in bundled if other.partner]
            row.partner = _spelled_like(ctx, row.partner, partners)


def _spelled_like(ctx: Context, text: str, examples: list[str]) -> str:
    """Return the stored spelling of a substance, which must be of a kind with the examples."""
    if text in examples:
        return text
    like = f"as {examples[0]} is"
    if all(example in atomic_weights() for example in examples):
        if text not in atomic_weights():
            raise InputError(f"{quoted(text)} is not the symbol of an element, {like}.")
        return text
    are_ions = {_is_ion(example) for example in examples}
    meaning = None
    with suppress(InputError):
        meaning = first_meaning(ctx, text)
    if are_ions == {True} or (_is_ion(text) and True in are_ions):
        if (ion := ctx.names.species(text)).charge:
            return ion.name
        raise InputError(f"{quoted(text)} is not an ion, {like}.")
    if _is_ion(text):
        raise InputError(f"{quoted(text)} must be written without a charge, {like}.")
    if is_formula(text):
        return text
    if meaning is None:
        raise InputError(f"{quoted(text)} is no formula or known name.")
    if all(is_formula(from_name(example).formula) for example in examples):
        return meaning.formula
    return text


def _is_ion(text: str) -> bool:
    return text.endswith(("+", "-")) or bool(from_name(text).charge)

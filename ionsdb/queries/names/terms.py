"""Read the name of a term or a constant as a user writes it: theta, or psi[Na+ K+ Cl-]."""

from collections.abc import Sequence

from ionsdb.chem.names import ignore
from ionsdb.chem.species import Species, in_stored_order
from ionsdb.errors import UsageError, listed, quoted, suggestion
from ionsdb.models.activity.model import Key, Model, key, salts_of
from ionsdb.models.activity.term_names import ENDINGS, OF_PHASES, TermName
from ionsdb.queries.core.context import Context
from ionsdb.queries.names import lookup
from ionsdb.queries.names.composition import parts_of


def possible_keys(model: Model, species: Sequence[Species]) -> list[Key]:
    """Return the key of each term of the model that these species can have and a fit can vary."""
    of_salts = [key(name, *salt) for salt in salts_of(species) for name in model.linear]
    return list(dict.fromkeys([*of_salts, *model.expected(species)]))


def terms_named(
    ctx: Context, text: str, keys: Sequence[Key], phases: Sequence[str]
) -> list[TermName]:
    """Return the terms among `keys`, or the constants of `phases`, that a text stands for.

    A name without brackets stands for all of that name. The brackets hold a phase, or species and
    salts in any order. A text that stands for none is refused.
    """
    written = TermName.parse(text)
    stems = {name for name, _ in keys}
    known = [*OF_PHASES, *(stem + ending for stem in sorted(stems) for ending in ENDINGS)]
    if written is None or written.name not in known:
        hint = suggestion(text, known) or f" These species have {listed(sorted(stems), 20)}."
        raise UsageError(f"{quoted(text)} is not the name of a term.{hint}", about=text)
    if written.is_of_phase:
        subjects: list[tuple[str, ...]] = [(phase,) for phase in phases]
        wanted = [s for s in subjects if written.subject and _is_same_word(s, written.subject)]
    else:
        subjects = [subject for name, subject in keys if name == written.key[0]]
        wanted = [s for s in subjects if s == _species_names(ctx, written.subject)]
    if not (matches := wanted if written.subject else subjects):
        there = listed((str(TermName(written.name, subject)) for subject in subjects), 8)
        hint = f" It has {there}." if subjects else ""
        raise UsageError(f"This system has no {quoted(text)}.{hint}", about=text)
    return [TermName(written.name, subject) for subject in matches]


def one_term_named(ctx: Context, text: str, keys: Sequence[Key], phases: Sequence[str]) -> TermName:
    """Return the term or constant that a text stands for. One that can be several is refused."""
    names = terms_named(ctx, text, keys, phases)
    if len(names) > 1:
        raise UsageError(f"{quoted(text)} can be {listed(names, 8)}. Name one.", about=text)
    return names[0]


def _is_same_word(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    return first[0].casefold() == second[0].casefold()


def _species_names(ctx: Context, texts: Sequence[str]) -> tuple[str, ...]:
    """Return the species that the words name, with a salt as its two ions."""
    solutes = [solute for text in texts for solute in lookup.solutes(ctx, text, ignore)]
    return in_stored_order(species.name for solute in solutes for species, _ in parts_of(solute))

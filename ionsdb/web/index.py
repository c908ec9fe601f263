"""Everything that has a page, by name and by element."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from ionsdb.chem.elements import atomic_weights, names_by_symbol
from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.names import Warn, ignore
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON, from_name
from ionsdb.database import Database
from ionsdb.errors import InputError, IonsDBError
from ionsdb.queries.names import lookup

_SPECIES = """
    SELECT name, common_name, (SELECT count(*) FROM property_values WHERE species = name) AS count
    FROM species ORDER BY count DESC, length(name), name"""
_SALTS = """
    SELECT name, cation, anion, (SELECT sum(points) FROM evaluations WHERE electrolyte = name)
    FROM electrolytes ORDER BY name"""
_SOLIDS = "SELECT other_names, formula FROM standard_states WHERE phase = 's' AND other_names <> ''"
# The kinds of entry, in the order in which equally good matches are listed.
_KINDS = ("ion", "salt", "element", "acid", "mineral", "solvent", "source", "species")


@dataclass(frozen=True)
class IndexEntry:
    """Something that has a page.

    `count` is the number of an ion's values, or of the points behind a salt's evaluated curve.
    """

    kind: str
    name: str
    description: str = ""
    count: int = 0
    aliases: tuple[str, ...] = ()

    @cached_property
    def spellings(self) -> list[str]:
        return [_folded(text) for text in (self.name, self.description, *self.aliases) if text]

    @cached_property
    def text(self) -> str:
        return " ".join(self.spellings)


class Index:
    def __init__(self, database: Database) -> None:
        self._db = database
        self._names = database._names()
        self.species = {
            name: self._entry("ion" if count or words else "species", name, words, count)
            for name, words, count in self._select(_SPECIES)
        }
        self.salts = {
            name: self._entry("salt", name, self._in_words(cation, anion), count or 0)
            for name, cation, anion, count in self._select(_SALTS)
        }
        self.sources = {row["key"]: row for row in database.sources().to_dict()["rows"]}

    def _select(self, query: str) -> list[tuple[Any, ...]]:
        return [tuple(row.values()) for row in self._db.sql(query).to_dict()["rows"]]

    def _entry(self, kind: str, name: str, words: str | None, count: int) -> IndexEntry:
        aliases = tuple(self._names.aliases_of(name))
        acid = next((alias for alias in aliases if alias.endswith(" acid")), "")
        return IndexEntry(kind, name, words or acid, count, aliases)

    def _in_words(self, *ions: str) -> str:
        if PROTON.name in ions:  # "hydrogen sulfate" would name another thing
            return ""
        words = [self.species[ion].description for ion in ions if ion in self.species]
        return " ".join(words) if len(words) == len(ions) and all(words) else ""

    def salt_entry(self, salt: Salt) -> IndexEntry:
        """Return the entry of a salt. One that is not stored has a page too."""
        name = self._names.name_of(salt)
        words = self._in_words(salt.cation.name, salt.anion.name)
        return self.salts.get(name, IndexEntry("salt", name, words))

    def salt_named(self, text: str, warn: Warn = ignore) -> Salt:
        """Return the salt that a formula, a usual name or a hydrate stands for."""
        return self._names.salt(lookup.anhydrous_name(self._db._context, text), warn)

    def what_it_is(self, text: str) -> str | None:
        """Return what the commands take a name for, in case it has no page."""
        return lookup.what_it_is(self._db._context, text)

    def is_mineral(self, text: str) -> bool:
        wanted = _folded(text)
        return any(e.kind == "mineral" and _folded(e.name) == wanted for e in self.entries)

    def salts_of(self, *ions: str) -> list[IndexEntry]:
        stored = self._names.electrolytes
        return [salt for name, salt in self.salts.items() if set(ions) & set(stored[name])]

    @cached_property
    def by_element(self) -> dict[str, list[IndexEntry]]:
        holders = defaultdict(list)
        for name, entry in self.species.items():
            with suppress(InputError):  # a ligand that goes by a word has no formula
                for symbol in composition(from_name(name).formula).keys() & atomic_weights():
                    holders[symbol].append(entry)
        return dict(holders)

    @cached_property
    def entries(self) -> list[IndexEntry]:
        acids = dict.fromkeys(self._db.pka()["acid"].tolist())
        return [
            *self.species.values(),
            *self.salts.values(),
            *(IndexEntry("element", symbol, name) for symbol, name in names_by_symbol().items()),
            *(IndexEntry("acid", name) for name in acids),
            *self._minerals(),
            *(IndexEntry("solvent", name) for (name,) in self._select("SELECT name FROM solvents")),
            *(
                IndexEntry("source", key, row["citation"], aliases=(row["doi"],))
                for key, row in self.sources.items()
            ),
        ]

    def _minerals(self) -> Iterator[IndexEntry]:
        """Yield the solids that go by one word, other than the elements."""
        elements = {name.casefold() for name in names_by_symbol().values()}
        for other_names, formula in self._select(_SOLIDS):
            name, *aliases = other_names.split(";")
            if " " not in name and name not in elements:
                yield IndexEntry("mineral", name, formula, aliases=tuple(aliases))

    def search(self, text: str) -> list[IndexEntry]:
        """Return what the command line would take the text for, then all that contain it."""
        wanted = " ".join(_folded(text).split()).replace("sulph", "sulf")
        if not wanted:
            return []
        words = wanted.split()
        matches = [entry for entry in self.entries if all(word in entry.text for word in words)]
        matches.sort(key=lambda entry: _rank(entry, text, wanted))
        return list(dict.fromkeys([*self._readings(text), *matches]))

    def near(self, text: str) -> list[IndexEntry]:
        """Return the entries to suggest for a name that has no page."""
        by_spelling = {word: entry for entry in self.entries[::-1] for word in entry.spellings}
        close = get_close_matches(text[:80].casefold(), by_spelling, n=6, cutoff=0.7)
        return list(dict.fromkeys([*self.search(text)[:6], *map(by_spelling.__getitem__, close)]))

    def _readings(self, text: str) -> Iterator[IndexEntry]:
        """Yield the salt, species and acid that the command line would take the text for."""
        with suppress(IonsDBError):
            salt = self.salt_named(text)
            if self._names.is_stored(salt) or all(map(self._names.is_common, salt.ions)):
                yield self.salt_entry(salt)
        with suppress(IonsDBError):
            yield from (self.species[species.name] for species in self._names.matches(text))
        with suppress(IonsDBError):
            bottle = None if is_formula(text) else self._db._context.reagents.find_bottle(text)
            if bottle and (acid := IndexEntry("acid", bottle.reagent.name)) in self.entries:
                yield acid


def _folded(text: str) -> str:
    """Return the text without case or accents."""
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _rank(entry: IndexEntry, typed: str, wanted: str) -> tuple[Any, ...]:
    """Return a match's sort key. False sorts first, so each test is of what makes it worse."""
    starts = any(spelling.startswith(wanted) for spelling in entry.spellings)
    return (
        wanted not in entry.spellings,
        entry.kind == "species",
        typed.islower() or not entry.name.startswith(typed),  # capitals tell Co from CO
        not starts,
        not re.search(rf"\b{re.escape(wanted)}", entry.text),
        _KINDS.index(entry.kind),
        -entry.count,
        len(entry.name),
    )

"""Compare imported rows with the stored ones: what is new, repeated or in conflict."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sqlalchemy import select

from ionsdb.errors import FileError
from ionsdb.models.activity.registry import MODELS
from ionsdb.queries.core.context import Context
from ionsdb.records import (
    FACT_TYPES,
    QUANTITY_UNITS,
    Bundle,
    Constant,
    Decision,
    Fact,
    Measurement,
    Parameter,
    Value,
    digest,
)
from ionsdb.store import reading, tables

PREFERRED_ON_IMPORT = "imported with --prefer"
_NARROWED_BY = {
    Value: "property",
    Parameter: "model",
    Constant: "defines",
    Measurement: "electrolyte",
}


class RowDescription(NamedTuple):
    """What a row is about, what it is, and its number."""

    subject: str
    name: str
    number: Any


def describe(fact: Fact) -> RowDescription:
    """Return what a row is about, what it is, and its number."""
    if isinstance(fact, Value):
        number = f"{fact.value_min} to {fact.value_max}" if fact.value is None else fact.value
        return RowDescription(fact.owner(), fact.property, number)
    if isinstance(fact, Parameter):
        subject = fact.electrolyte or " ".join(fact.solutes())
        return RowDescription(subject, fact.full_name, fact.value)
    if isinstance(fact, Constant):
        return RowDescription(fact.reaction, "log_k", fact.log_k)
    assert isinstance(fact, Measurement)
    return _describe_point(fact)


def _describe_point(point: Measurement) -> RowDescription:
    """Return a point's solutes, as in "NaCl + KCl", and its name, as in "gamma at 1 + 2"."""
    amounts = point.composition()
    subject = " + ".join(amounts)
    if point.quantity == "solubility":
        amounts = point.others or {}
        dissolving = point.electrolyte or point.phase or ""
        subject = f"{dissolving} in {' + '.join(amounts) or point.solvent}"
    where = " + ".join(f"{amount:g}" for amount in amounts.values())
    name = f"{point.quantity} at {where}" if amounts else point.quantity
    return RowDescription(subject, name, point.value)


def unit_of(ctx: Context, fact: Fact) -> str | None:
    if isinstance(fact, Value):
        return reading.properties(ctx.store)[fact.property].unit
    if isinstance(fact, Parameter):
        return MODELS[fact.model].unit_of(fact.name) if fact.model in MODELS else None
    if isinstance(fact, Measurement):
        return QUANTITY_UNITS.get(fact.quantity, "1")
    return "1"


def version_key(fact: Fact) -> tuple[Any, ...]:
    """Return a key that the versions of one number from one source or set share."""
    if isinstance(fact, Value):
        return (fact.source, *reading.conditions(fact), fact.coordination, fact.spin)
    if isinstance(fact, Measurement):
        return (fact.source, *fact.subject())
    return ("", *fact.subject())  # the subject holds the set, which takes the place of the source


def _content(fact: Fact) -> tuple[Any, ...]:
    """Return a key that copies of a row share. Stored keys are made from it: never change it."""
    return version_key(fact), repr(fact.numbers())


def competition_key(fact: Fact) -> tuple[Any, ...]:
    """Return a key shared by the rows that compete to be the default, whatever their set."""
    if isinstance(fact, Value):
        return reading.conditions(fact)
    if isinstance(fact, Measurement):
        return fact.subject()
    return tuple(getattr(fact, name) for name in fact.SUBJECT if name != "set_name")


def related_rows(ctx: Context, facts: list[Fact]) -> list[Fact]:
    """Return stored rows that include all the copies and rivals of some facts of one kind."""
    kind = type(facts[0])
    column = _NARROWED_BY[kind]
    return reading.facts(ctx.store, kind, **{column: {getattr(fact, column) for fact in facts}})


@dataclass
class Merge:
    """What becomes of a file's numbers. `actions` has one entry for each of them."""

    added: list[Fact] = field(default_factory=list)
    stored: list[Fact] = field(default_factory=list)
    repeated: list[Fact] = field(default_factory=list)  # stored rows that the file has too
    actions: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    wanted: list[Fact] = field(default_factory=list)  # the rows that --prefer would prefer
    corrections: list[tuple[Fact, Fact]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def prefer(self) -> list[Decision]:
        """Supersede the older versions, and make the file's rows the defaults."""
        for new, old in self.corrections:
            if not new.is_suspect:
                new.supersedes = old.key
        return [
            Decision(table=fact.TABLE, key=fact.key, action="prefer", reason=PREFERRED_ON_IMPORT)
            for fact in self._chosen()
        ]

    def is_preferred_already(self) -> bool:
        """Return whether --prefer would change no default."""
        highest: dict[Any, int] = defaultdict(int)
        for fact in self.stored:
            highest[competition_key(fact)] = max(highest[competition_key(fact)], fact.preference)
        return all(0 < fact.preference == highest[competition_key(fact)] for fact in self._chosen())

    def _chosen(self) -> list[Fact]:
        """Return the rows to prefer: of the file's rows that compete, the last."""
        eligible = (f for f in self.wanted if f.is_trusted and not isinstance(f, Measurement))
        return list({competition_key(fact): fact for fact in eligible}.values())

    def skip(self, copy: Fact) -> None:
        self.actions.append("skipped")
        self.wanted.append(copy)
        if copy.id is not None:
            self.repeated.append(copy)

    def add(self, fact: Fact, action: str) -> None:
        self.actions.append(action)
        self.added.append(fact)
        self.wanted.append(fact)


class _KnownRows:
    """The stored rows of one kind, and the rows of the file that have been taken so far."""

    def __init__(self, stored: list[Fact], stored_as_suspect: set[str]) -> None:
        self._stored_as_suspect = stored_as_suspect
        self._successors = {fact.supersedes: fact for fact in stored if fact.supersedes}
        self._by_key = {fact.key: fact for fact in stored}
        self._copies: dict[Any, list[Fact]] = defaultdict(list)
        self._latest: dict[Any, Fact] = {}
        self._unmatched_points: dict[Any, list[Fact]] = defaultdict(list)
        # Of equal rows, one that is in force stands before one that is superseded.
        for fact in sorted(stored, key=lambda fact: (fact.is_superseded, reading.arrival(fact))):
            self.add(fact)
        defaults = reading.defaults(fact for fact in stored if isinstance(fact, Value))
        self._defaults = {(competition_key(value), value.coordination): value for value in defaults}

    def add(self, fact: Fact) -> None:
        self._copies[_content(fact)].append(fact)
        if fact.is_superseded:
            return
        if not isinstance(fact, Measurement):
            self._latest[version_key(fact)] = fact
        elif fact.id is not None:  # the points of one file are replicates, not versions
            self._unmatched_points[version_key(fact)].append(fact)

    def match(self, stored: Fact) -> None:
        """Note that the file has this point too, so that no other point is a version of it."""
        replicates = self._unmatched_points[version_key(stored)]
        replicates[:] = [point for point in replicates if point.key != stored.key]

    def restore(self, fact: Fact) -> None:
        """Let the row take the place of its superseded copy."""
        copies = self._copies[_content(fact)]
        copies[next(place for place, copy in enumerate(copies) if copy.is_superseded)] = fact

    def copy_of(self, fact: Fact, replicate: int) -> Fact | None:
        """Return the stored copy of a row: by its key if it is an archive's, or else by content."""
        if fact.key:
            return self._by_key.get(fact.key)
        copies = self._copies[_content(fact)]
        return copies[replicate] if replicate < len(copies) else None

    def unmarked(self, copy: Fact) -> Fact:
        """Return the row with the status of its import, before the user marked it.

        So --prefer overrules a later mark, but a likely slip, stored as suspect, stays suspect.
        """
        if copy.is_superseded or copy.id is None:
            return copy
        is_suspect = copy.key in self._stored_as_suspect
        return replace(copy, status="suspect" if is_suspect else "alternative")

    def last_successor(self, fact: Fact) -> Fact:
        """Return the newest version of a row that was superseded."""
        seen = {fact.key}  # an edited archive may hold a circle
        while (newer := self._successors.get(fact.key)) and newer.key not in seen:
            seen.add(newer.key)
            fact = newer
        return fact

    def rival_of(self, fact: Fact) -> Fact | None:
        """Return an older version of the row, or else a default value with another number.

        A stored point is the older version of at most one of the file's points.
        """
        if isinstance(fact, Measurement):
            unmatched = self._unmatched_points[version_key(fact)]
            return unmatched.pop(0) if unmatched else None
        if older := self._latest.get(version_key(fact)):
            return older
        if isinstance(fact, Value):
            default = self._defaults.get((competition_key(fact), fact.coordination))
            if default and describe(default).number != describe(fact).number:
                return default
        return None


def merge(ctx: Context, bundle: Bundle, file: str, prefer: bool) -> Merge:
    """Return which of a bundle's numbers are new, repeated or in conflict."""
    result = Merge()
    for kind in FACT_TYPES:
        if facts := list(bundle.of_type(kind)):
            stored = related_rows(ctx, facts)
            result.stored += stored
            columns = tables.FACTS[kind.TABLE].c
            suspects = ctx.store.rows(select(columns.key).where(columns.status == "suspect"))
            _merge_kind(result, facts, _KnownRows(stored, {key for (key,) in suspects}), prefer)
    if result.problems:
        raise FileError(file, result.problems)
    return result


def _replicate_numbers(facts: list[Fact]) -> list[int]:
    """Return for each row how many equal ones precede it.

    Two equal points of a series are replicates. Two equal values are one value, so both get 0.
    """
    seen: Counter[Any] = Counter()
    numbers = []
    for fact in facts:
        if isinstance(fact, Measurement):
            content = _content(fact)
            numbers.append(seen[content])
            seen[content] += 1
        else:
            numbers.append(0)
    return numbers


def _merge_kind(result: Merge, facts: list[Fact], known: _KnownRows, prefer: bool) -> None:
    numbered = list(zip(facts, _replicate_numbers(facts), strict=True))
    for fact, replicate in numbered:
        if isinstance(fact, Measurement) and (copy := known.copy_of(fact, replicate)):
            known.match(known.last_successor(copy))
    for fact, replicate in numbered:
        if copy := known.copy_of(fact, replicate):
            if prefer and copy.is_superseded and fact.is_trusted and not fact.key:
                _restore(result, fact, known.last_successor(copy), known)
            else:
                result.skip(copy if fact.key else known.unmarked(copy))
            continue
        rival = None
        if not fact.key:  # a row of an archive has its key, and its conflicts were settled
            fact.key = digest(fact.TABLE, _content(fact), replicate)
            rival = known.rival_of(fact)
        if rival:
            _note_conflict(result, fact, rival, prefer)
        known.add(fact)
        result.add(fact, "conflict" if rival else "added")


def _restore(result: Merge, fact: Fact, last: Fact, known: _KnownRows) -> None:
    """Bring a superseded number back, as a new row that supersedes the last version."""
    fact.key = digest(fact.TABLE, _content(fact), last.key)
    result.conflicts.append(_conflict_in_words(fact, last))
    result.corrections.append((fact, last))
    known.restore(fact)
    result.add(fact, "conflict")


def _note_conflict(result: Merge, fact: Fact, rival: Fact, prefer: bool) -> None:
    text = _conflict_in_words(fact, rival)
    result.conflicts.append(text)
    is_stored = rival.id is not None
    if prefer and is_stored and version_key(rival) == version_key(fact):
        result.corrections.append((fact, rival))
    elif _is_one_to_a_set(fact) and not fact.is_superseded:
        remedy = "--prefer supersedes it; or use another --source." if is_stored else "Keep one."
        result.problems.append(f"{text} A set holds one value. {remedy}")


def _is_one_to_a_set(fact: Fact) -> bool:
    """Return whether a set may hold only one such row: a parameter, or the pKa of a named acid."""
    return isinstance(fact, Parameter) or (isinstance(fact, Constant) and fact.kind == "acid")


def _conflict_in_words(fact: Fact, rival: Fact) -> str:
    subject, name, number = describe(fact)
    rival_number = describe(rival).number
    opening = f"row {fact.line}: {name} of {subject} is"
    if rival_number == number:
        return f"{opening} stored with another range or uncertainty."
    if rival.id is None:
        return f"{opening} {number}, and row {rival.line} has {rival_number}."
    return f"{opening} {number}, and {rival.source} is stored with {rival_number}."

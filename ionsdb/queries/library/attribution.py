"""Give each imported row a source, reusing the sources that are stored."""

import re
from dataclasses import asdict, dataclass
from string import ascii_lowercase

from sqlalchemy import Connection, select, update

from ionsdb.errors import FileError, InputError, UsageError, quoted
from ionsdb.formats.bibliography.references import find_doi, key_from
from ionsdb.queries.core.context import Context
from ionsdb.records import Bundle, Constant, Fact, Parameter, ParameterSet, Source, digest
from ionsdb.store import holdings, reading, tables
from ionsdb.store.holdings import Holding

_LOCATOR = re.compile(r"(.+?)[,;]? ((?:Table|Fig\.?|Figure|pp?\.) ?\S+)", re.IGNORECASE)


@dataclass(frozen=True)
class Reference:
    """The key of a source, and the table or page in it."""

    key: str
    locator: str | None = None


def _is_bare(source: Source) -> bool:
    """Return whether a source was stored with a key and no citation."""
    return source.citation == source.key


class Sources:
    """The stored sources and those that a file adds. One DOI is one source."""

    def __init__(self, ctx: Context, bundle: Bundle) -> None:
        self.known = dict(reading.sources(ctx.store))
        self.new: list[Source] = []
        self.completed: list[Source] = []  # stored before with a key and nothing else
        self._repeated: set[str] = set()
        stored = tables.sources.c
        self._users = {
            key for (key,) in ctx.store.rows(select(stored.key).where(stored.import_id > 0))
        }
        self._warnings = bundle.warnings
        self._by_doi = {source.doi: key for key, source in self.known.items() if source.doi}
        self._by_citation = {source.citation: key for key, source in self.known.items()}
        self._by_folded_key = {key.casefold(): key for key in self.known}

    def add(self, source: Source) -> str:
        """Take in a source, and return the key under which it is stored."""
        if same := self._key_of_same(source):
            if same != source.key:
                self._warnings.append(f"{source.key} is already stored as {same}, which is used.")
            self._repeated.add(same)
            return same
        stored = self.known.get(source.key)
        if stored and _is_bare(stored) and stored in self.new:
            self.new[self.new.index(stored)] = source
        elif stored and _is_bare(stored):
            self.completed.append(source)
        else:
            source.key = self._free_key(source)
            self.new.append(source)
        self.known[source.key] = source
        if source.doi:
            self._by_doi[source.doi] = source.key
        self._by_citation[source.citation] = source.key
        self._by_folded_key.setdefault(source.key.casefold(), source.key)
        return source.key

    def held(self) -> list[Holding]:
        """Return the batch's claims on the user's stored sources that the file describes too."""
        roles = dict.fromkeys(sorted(self._repeated & self._users), holdings.REPEATS)
        roles |= {source.key: holdings.COMPLETES for source in self.completed}
        return [Holding(tables.sources.name, key, role) for key, role in roles.items()]

    def write_completed(self, connection: Connection) -> None:
        """Store the citations of the sources that had only a key."""
        for source in self.completed:
            row = tables.sources.c.key == source.key
            connection.execute(update(tables.sources).where(row).values(asdict(source)))

    def _key_of_same(self, source: Source) -> str | None:
        """Return the key of the known source with this DOI or, without a DOI, this citation."""
        if source.doi:
            return self._by_doi.get(source.doi)
        stored = self.known.get(source.key)
        if stored and stored.citation == source.citation:
            return source.key
        return self._by_citation.get(source.citation)

    def _free_key(self, source: Source) -> str:
        """Return the source's key, with a letter added if another source has it."""
        endings = ("", *ascii_lowercase[1:], digest(source))
        candidates = (source.key + ending for ending in endings)
        free = next(key for key in candidates if key not in self.known)
        if free != source.key:
            self._warnings.append(f"Another source has the key {source.key}; this one is {free}.")
        return free

    def named(self, key: str, citation: str | None) -> str:
        """Return the key of the source that --source and --citation give."""
        if not key.strip():
            raise UsageError("The source key is empty.")
        if key not in self.known:
            key = self._by_folded_key.get(key.casefold(), key)
        stored = self.known.get(key)
        doi = find_doi(citation or key)
        if stored and not citation:
            return key
        if stored and not _is_bare(stored):
            if citation == stored.citation or (doi and doi == stored.doi):
                self._repeated.add(key)
                return key
            raise InputError(
                f"The source {quoted(key)} is stored as {quoted(stored.citation)}. "
                "Leave out --citation, or choose another key."
            )
        if not citation and not doi:
            self._warnings.append(
                f"The source {quoted(key)} has no citation. Give --citation, or import BibTeX "
                "with this key."
            )
        return self.add(Source(key=key, citation=citation or key, doi=doi))

    def from_cell(self, text: str) -> Reference:
        """Read a key, a DOI or a citation, and the table or page that follows it."""
        if " " not in text or text in self.known:
            return Reference(self.named(text, None))
        parts = _LOCATOR.fullmatch(text)
        citation = parts[1] if parts else text
        locator = parts[2] if parts else None
        if citation in self._by_citation:
            self._repeated.add(self._by_citation[citation])
            return Reference(self._by_citation[citation], locator)
        source = Source(key=key_from(citation), citation=citation, doi=find_doi(citation))
        return Reference(self.add(source), locator)


def attribute(
    ctx: Context, bundle: Bundle, file: str, source: str | None, citation: str | None
) -> tuple[Sources, str | None]:
    """Fill in each row's source and set. Return the sources, and the key of the file's own."""
    sources = Sources(ctx, bundle)
    described = {entry.key: Reference(sources.add(entry)) for entry in bundle.sources}
    file_key = None
    if source is not None:
        file_key = sources.named(source, citation)
    elif citation:
        file_key = sources.from_cell(citation).key
    else:
        _require_sources(bundle, file)
    _cite_rows(bundle, sources, described, file_key)
    _assign_sets(ctx, bundle, file, source, file_key)
    bundle.sources = sources.new + sources.completed
    first_described = next((reference.key for reference in described.values()), None)
    return sources, file_key or first_described


def _require_sources(bundle: Bundle, file: str) -> None:
    rows = bundle.sourced_rows()
    lines = [row.line for row in rows if not row.source]
    if not lines:
        return
    problem = "no source. Give --source KEY, or a 'source' column."
    if len(lines) == len(rows):
        raise FileError(file, [f"its values have {problem}"])
    raise FileError(file, [f"row {line}: has {problem}" for line in dict.fromkeys(lines)])


def _cite_rows(
    bundle: Bundle, sources: Sources, described: dict[str, Reference], file_key: str | None
) -> None:
    """Replace what the file wrote for each source by the key under which that is stored."""
    by_cell = {"": Reference(file_key or "")} | described
    for row in bundle.sourced_rows():
        if row.source not in by_cell:
            by_cell[row.source] = sources.from_cell(row.source)
        reference = by_cell[row.source]
        row.source = reference.key
        row.locator = row.locator or reference.locator
        if isinstance(row, Fact) and file_key and file_key != row.source:
            row.via = row.via or file_key
    for entry in bundle.sets:
        if entry.source in by_cell:
            entry.source = by_cell[entry.source].key


def _assign_sets(
    ctx: Context, bundle: Bundle, file: str, source: str | None, file_key: str | None
) -> None:
    """Put parameters and constants without a set into the one named after their source."""
    # Where --source proved to be stored under another key, the set still has the user's name.
    is_renamed = source and file_key and source.casefold() != file_key.casefold()
    shared_name = source if is_renamed else file_key
    existing = set(reading.parameter_sets(ctx.store))
    for fact in bundle.facts:
        if not isinstance(fact, Parameter | Constant) or fact.set_name:
            continue
        fact.set_name = shared_name or fact.source
        if fact.set_name not in existing:
            existing.add(fact.set_name)
            entry = ParameterSet(
                name=fact.set_name,
                source=file_key or fact.source,
                description=f"Imported from {file}",
            )
            bundle.sets.append(entry)

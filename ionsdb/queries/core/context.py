"""The context that every query is given, which turns its answer into a cited Result."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ionsdb.arguments import Progress
from ionsdb.chem.formula import WordFormulas
from ionsdb.chem.names import Catalogue
from ionsdb.chem.reagents import Reagents
from ionsdb.chem.traits import Traits
from ionsdb.errors import NotFoundError, RangeError, quoted, suggestion
from ionsdb.models.validity import strict_failures, warnings_of
from ionsdb.queries.core import caching
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.column_units import units_for
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.version import version_of
from ionsdb.records import Value
from ionsdb.result import Result
from ionsdb.store import cache, reading
from ionsdb.store.connection import Store


@dataclass
class Context:
    """What every query is given: the store, the connection's settings, and the call itself."""

    store: Store
    use_cache: bool = True
    strict: bool = False
    progress: Progress = lambda task, done, total: None
    call: caching.Call | None = None

    def for_call(self, query: str, positional: tuple[Any, ...], named: dict[str, Any]) -> "Context":
        """Return a context for one call of a query, which sees the latest data."""
        self.store.notice_changes()
        call = caching.Call(query, positional, named)
        return Context(self.store, self.use_cache, self.strict, self.progress, call)

    @property
    def names(self) -> Catalogue:
        return reading.catalogue(self.store)

    @property
    def traits(self) -> Traits:
        return reading.traits(self.store)

    @property
    def reagents(self) -> Reagents:
        return reading.reagents(self.store)

    @property
    def word_formulas(self) -> WordFormulas:
        return reading.word_formulas(self.store)

    def source_key(self, text: str) -> str:
        """Return the stored key of a source, matched in any case."""
        known = reading.sources(self.store)
        same = [key for key in known if key.casefold() == text.casefold()]
        if text not in known and not same:
            raise NotFoundError(f"Unknown source {quoted(text)}.{suggestion(text, known)}")
        return text if text in known else same[0]

    def stored(
        self,
        name: str,
        species: str | None = None,
        *,
        solvent: str = "water",
        variant: str | None = None,
    ) -> Value | None:
        """Return the default row at 25 C for a property of a species, or None."""

        def read() -> dict[Any, Value]:
            defaults = reading.defaults(reading.facts(self.store, Value, property=name))
            return {
                (value.species, value.solvent, value.variant): value
                for value in defaults
                if value.value is not None and not value.medium and reading.at_temperature(value)
            }

        return self.store.remembered(("defaults", name), read).get((species, solvent, variant))

    def take(self, value: Value, evidence: Evidence) -> float:
        """Return the number of a stored row, and note the row as used."""
        unit = reading.properties(self.store)[value.property].unit
        where = ", ".join(filter(None, (value.owner(), value.variant, value.coordination)))
        evidence.use(value, f"{value.property}({where})", value.value, unit)
        assert value.value is not None
        return value.value

    def number(
        self,
        name: str,
        species: str | None,
        evidence: Evidence,
        *,
        given: float | None = None,
        option: str = "",
        variant: str | None = None,
    ) -> float:
        """Return the caller's `given` number, or else the stored default.

        `option` is how a caller could give one, for the error if none is stored.
        """
        if given is not None:
            evidence.given(
                f"{name}({species or 'water'})", given, reading.properties(self.store)[name].unit
            )
            return given
        if (value := self.stored(name, species, variant=variant)) is None:
            remedy = f"Give {option}, or import one." if option else "Import one."
            raise NotFoundError(f"No {name} is stored for {species or 'water'} at 25 C. {remedy}")
        return self.take(value, evidence)

    def sources(self, keys: Iterable[str]) -> list[dict[str, Any]]:
        """Return the citation and DOI of each of these sources."""
        known = reading.sources(self.store)
        cited = (known.get(key) or known.get(f"{key}-bundled") for key in keys)
        return [
            {"key": source.key, "citation": source.citation, "doi": source.doi}
            for source in cited
            if source
        ]

    def result(self, answer: Answer, evidence: Evidence, cached: bool = False) -> Result:
        """Return the answer with its units, sources and warnings. Strict mode may refuse it."""
        if self.strict and (failures := strict_failures(answer.findings)):
            raise RangeError(" ".join(failures))
        of_validity = warnings_of(answer.findings)
        notes = [*self.store.notices, *evidence.warnings, *answer.warnings, *of_validity]
        used = {tuple(row.values()): dict(row) for row in evidence.parameters}
        return Result(
            _columns=answer.columns,
            summary=answer.summary,
            units=units_for([*answer.columns, *answer.summary]) | answer.units,
            model=evidence.model,
            parameter_set=evidence.parameter_set,
            sources=self.sources(evidence.cited),
            warnings=list(dict.fromkeys(notes)),
            cached=cached,
            explanation={"equations": list(evidence.equations), "parameters": list(used.values())},
            version=version_of(evidence.contents),
            _chart=answer.chart,
            _shape=tuple(answer.shape),
            _command=self.call.query if self.call else None,
        )

    def cached(
        self, command: str, subject: str, evidence: Evidence, compute: Callable[[], Answer]
    ) -> Result:
        """Return the cached answer to this call, or else compute it and keep it.

        The key holds all the call's arguments. `evidence` must already hold what was read from the
        database or from a file.
        """
        key = None
        if self.use_cache and self.call:
            # Any step may consult the user's reagents, synonyms and traits.
            evidence.depends_on(reading.definitions_digest(self.store))
            key = caching.key_of(self.call, subject, evidence)
        if key and (text := cache.fetch(self.store, key)):
            return self.result(caching.decode(text), evidence, cached=True)
        answer = compute()
        row_count = len(next(iter(answer.columns.values()), ()))
        if key and row_count <= cache.MAX_ROWS:
            links, text = json.dumps(evidence.links), caching.encode(answer)
            cache.keep(self.store, key, command, subject, evidence.model, links, text)
        return self.result(answer, evidence)

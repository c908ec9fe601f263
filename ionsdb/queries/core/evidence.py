"""Collect what a calculation rests on, for its citations, --explain, cache key and version."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ionsdb.queries.core.version import text_of
from ionsdb.records import Fact


@dataclass
class Evidence:
    """The stored rows, sources and remarks that a calculation rests on."""

    model: str | None = None
    parameter_set: str | None = None
    equations: list[str] = field(default_factory=list)
    parameters: list[dict[str, Any]] = field(default_factory=list)
    # A dict of None is a set that keeps its order.
    cited: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    links: list[tuple[str, int | None]] = field(default_factory=list)  # a row's table and id
    contents: list[str] = field(default_factory=list)  # what the cache key covers
    spellings: dict[str, str] = field(default_factory=dict)  # an argument, and what it stands for

    def warn(self, message: str) -> None:
        self.warnings[message] = None

    def depends_on(self, *things: object) -> None:
        """Note data that shape the answer without being cited, so that the cache key holds them."""
        self.contents.append(repr(things))

    def reads(self, rows: Iterable[object]) -> None:
        """Put stored rows into the version and the cache key, where `use` does not suit them."""
        self.contents += map(text_of, rows)

    def shows(self, facts: Sequence[Fact]) -> None:
        """Cite the rows of a listing, and put them into the version."""
        self.cite(*(fact.source for fact in facts))
        self.reads(facts)

    def cite(self, *keys: str) -> None:
        self.cited.update(dict.fromkeys(keys))

    def use(
        self, fact: Fact, label: str, value: float | None, unit: str, warn: bool = True
    ) -> None:
        """Note a stored row as used: cite it, list it for --explain, and put it in the version.

        A suspect row gets a warning. Pass `warn=False` if the caller warns of it in its own words.
        """
        if (fact.TABLE, fact.id) in self.links[-50:]:
            return  # just noted; searching all links would be slow, and a repeat does no harm
        self.cite(fact.source)
        self.links.append((fact.TABLE, fact.id))
        self.contents.append(text_of(fact))
        where = {"source": fact.source, "locator": fact.locator, "via": fact.via, "note": fact.note}
        self.parameters.append({"parameter": label, "value": value, "unit": unit} | where)
        if warn and fact.is_suspect:
            self.warn(f"{label} from {fact.source} is marked suspect. {fact.note or ''}".strip())

    def given(self, label: str, value: float, unit: str, origin: str = "given") -> None:
        """Note a number that is not stored: the caller's own, or one that is derived."""
        self.contents.append(repr((label, value)))
        where = {"source": origin, "locator": None, "via": None, "note": None}
        self.parameters.append({"parameter": label, "value": value, "unit": unit} | where)

    def include_and_name(self, other: "Evidence") -> None:
        """Include the evidence for some other points, and list its model and set beside ours."""
        model = _each_once(self.model, other.model)
        parameter_set = _each_once(self.parameter_set, other.parameter_set)
        self.include(other)
        self.model, self.parameter_set = model, parameter_set

    def include(self, other: "Evidence") -> None:
        """Take over all that another calculation rests on. Our model and set stay, if named."""
        self.model = self.model or other.model
        self.parameter_set = self.parameter_set or other.parameter_set
        self.equations += [text for text in other.equations if text not in self.equations]
        self.parameters += other.parameters
        self.cited |= other.cited
        self.warnings |= other.warnings
        self.links += other.links
        self.contents += [repr((other.model, other.parameter_set)), *other.contents]


def _each_once(*lists: str | None) -> str | None:
    """Join lists of names, such as "pitzer, sit", into one without repeats."""
    names = (name for text in lists if text for name in text.split(", "))
    return ", ".join(dict.fromkeys(names)) or None

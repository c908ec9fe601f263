"""Stored facts about substances, such as which acids are strong. seeds/traits/ describes each."""

from collections.abc import Callable, Iterable, Mapping

from ionsdb.records import Trait


class Traits:
    """The rows of each trait, read when the trait is first asked for.

    `read` returns the rows of one trait, oldest first. A later row about the same subject and
    partner replaces an earlier one, which is how a user's row overrides a bundled one.
    """

    def __init__(self, read: Callable[[str], Iterable[Trait]]) -> None:
        self._read = read
        self._rows: dict[str, tuple[Trait, ...]] = {}
        self._members: dict[str, frozenset[str]] = {}

    def rows(self, trait: str) -> tuple[Trait, ...]:
        """Return the rows in force, in the order of their table."""
        if trait not in self._rows:
            latest = {(row.subject, row.partner): row for row in self._read(trait)}
            if not latest:
                raise LookupError(f"No trait is named {trait}.")
            self._rows[trait] = tuple(latest.values())
        return self._rows[trait]

    def members(self, trait: str) -> frozenset[str]:
        """Return the subjects that have the trait."""
        if trait not in self._members:
            self._members[trait] = frozenset(row.subject for row in self.rows(trait))
        return self._members[trait]

    def numbers(self, trait: str) -> Mapping[str, float]:
        """Return the number of each subject that has one."""
        return {row.subject: row.number for row in self.rows(trait) if row.number is not None}

    def texts(self, trait: str) -> Mapping[str, str]:
        """Return the text of each subject that has one."""
        return {row.subject: row.text for row in self.rows(trait) if row.text is not None}

    def pairs(self, trait: str) -> frozenset[tuple[str, str]]:
        """Return each subject that has a partner, with that partner."""
        return frozenset((row.subject, row.partner) for row in self.rows(trait) if row.partner)

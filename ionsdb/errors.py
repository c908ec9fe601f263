"""The errors that ionsdb raises."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import SequenceMatcher, get_close_matches
from typing import TypeVar

_PROBLEMS_SHOWN = 100
_LOOK_ALIKES = str.maketrans("0I1", "Oll")  # as in NaC1


class IonsDBError(Exception):
    """Base class of every error that ionsdb raises.

    `about` says which input is at fault, so that a form can mark its field without reading the
    message. Each entry is a name as the caller wrote it ("NaC1") or a quantity ("ionic strength").
    The likeliest comes first.
    """

    def __init__(self, *args: object, about: str | Iterable[str] = ()) -> None:
        super().__init__(*args)
        self.about = (about,) if isinstance(about, str) else tuple(about)


class InputError(IonsDBError, ValueError):
    """A number, name or formula cannot be used as given."""


class UsageError(InputError):
    """Arguments are missing, malformed or contradict each other."""


class NotFoundError(IonsDBError, LookupError):
    """A name, value or parameter is not in the database.

    `hints` is for a caller that can look elsewhere. It maps a name that is wholly unknown to the
    "Did you mean" that the message already offers for it, or to "".
    """

    def __init__(
        self, *args: object, about: str | Iterable[str] = (), hints: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(*args, about=about)
        self.hints = dict(hints or {})


class RangeError(IonsDBError):
    """A strict calculation lies outside its validity range."""


class ConvergenceError(IonsDBError):
    """An iteration found no answer."""


class StoreError(IonsDBError):
    """The database file cannot be opened, read or written."""


class FileError(IonsDBError):
    """A file cannot be read or written. `problems` holds every fault that was found."""

    def __init__(self, file: str, problems: str | Sequence[str]) -> None:
        super().__init__(file, problems)
        self.file = file
        self.problems = [problems] if isinstance(problems, str) else list(problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return f"{self.file}: {self.problems[0]}"
        lines = [f"{self.file} has {len(self.problems)} problems:"]
        lines += [f"  {problem}" for problem in self.problems[:_PROBLEMS_SHOWN]]
        if len(self.problems) > _PROBLEMS_SHOWN:
            lines.append(f"  and {len(self.problems) - _PROBLEMS_SHOWN} more")
        return "\n".join(lines)


@contextmanager
def concerning(*inputs: str) -> Iterator[None]:
    """Say that an error raised within is about these inputs, which its raiser cannot know."""
    try:
        yield
    except IonsDBError as error:
        error.about = (*inputs, *error.about)
        raise


def quoted(text: object) -> str:
    """A user's text for a message, cut to a readable length."""
    shown = str(text)
    return f"'{shown}'" if len(shown) <= 80 else f"'{shown[:77]}...'"


def suggestion(text: str, known: Iterable[str], *, is_compound: bool = False) -> str:
    """' Did you mean ...?' with the known names that `text` may be a slip for, or nothing.

    `is_compound` says that the text is a sound formula, so that one with other elements is no slip.
    """
    typed = text[:80]
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(typed.casefold(), by_folded, n=40, cutoff=0.5)
    names = (by_folded[name] for name in close)
    near = [name for name in names if _is_slip(typed, name, is_compound)]
    return f" Did you mean {', '.join(near[:3])}?" if near else ""


def _is_slip(typed: str, name: str, is_compound: bool) -> bool:
    """It has the same letters but for one or two, or is the start of the name or a word of it."""
    first, second = (re.sub("[^a-z]", "", text.casefold()) for text in (typed, name))
    looks_alike = typed.translate(_LOOK_ALIKES) == name.translate(_LOOK_ALIKES)
    has_tail = name.endswith(("+", "-")) and typed.startswith(name)
    if first == second or looks_alike or has_tail:
        return True
    if is_compound or not first:
        return False
    if "_" in name and _is_slip(typed, name.partition("_")[0], is_compound):
        return True
    is_cut_short = second.startswith(first) and len(second) - len(first) <= 3
    if len(first) >= 4 and (is_cut_short or first in re.findall("[a-z]+", name.casefold())):
        return True
    shared = sum(block.size for block in SequenceMatcher(None, first, second).get_matching_blocks())
    wrong = max(len(first), len(second)) - shared
    allowed = 2 if len(first) >= 9 and first[:2] == second[:2] else 1
    return first[0] == second[:1] and wrong <= allowed


_Choice = TypeVar("_Choice", bound=str)


def one_of(what: str, text: str, choices: Iterable[_Choice]) -> _Choice:
    """The choice that `text` names, in any case."""
    by_folded = {choice.casefold(): choice for choice in choices}
    chosen = by_folded.get(str(text).strip().casefold())
    if chosen is None:
        raise UsageError(f"Unknown {what} {quoted(text)}. Use {', '.join(by_folded.values())}.")
    return chosen


def listed(items: Iterable[object], most: int = 12) -> str:
    """A comma-separated list that stops after `most` items and counts the rest."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def span(low: float, high: float, unit: str) -> str:
    """Return a range in words, as in '0 to 6 mol/kg'."""
    return f"{low:g} {unit}" if low == high else f"{low:g} to {high:g} {unit}"

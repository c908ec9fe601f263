"""Read the fields of a form as the command line reads its options, and place each mistake."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ionsdb.errors import IonsDBError, UsageError, one_of
from ionsdb.formats.typed import MAX_COUNT

MOST_POINTS = 201
LONGEST_TEXT = 300
_ANY_OPTION = "This field"
_FLAG = re.compile(r"(?<![\w'-])--?[A-Za-z][a-z-]*")
_COUNT_OF_A_RANGE = re.compile(r":[^:=,;]*:\s*([0-9]+)")


@dataclass(frozen=True)
class Field:
    """One input of a form.

    `name` is its name in the URL and, unless there is a `keyword`, in Python. `flag` is its option;
    without one it is the command's argument. `about` lists the quantities that it gives, as
    `IonsDBError.about` names them. An empty field that has a `default` stands for that.
    """

    name: str
    label: str
    flag: str | None = None
    parse: Callable[[str], Any] = str
    hint: str = ""
    keyword: str | None = None
    default: str = ""
    is_required: bool = False
    choices: Sequence[str] = ()
    about: tuple[str, ...] = ()

    def read(self, text: str) -> Any:
        """Return the value of the typed text, or None if it is empty."""
        if not text and self.is_required:
            raise UsageError("This is needed.")
        if len(text) > LONGEST_TEXT:
            raise UsageError(f"A field takes {LONGEST_TEXT} characters.")
        if not text.isprintable():
            raise UsageError("This holds a character that cannot be shown.")
        # Before parsing, which would spell the range out.
        if any(int(count) > MOST_POINTS for count in _COUNT_OF_A_RANGE.findall(text)):
            raise UsageError(f"A page takes up to {MOST_POINTS} points. The command takes more.")
        if text and self.choices:
            return one_of(self.label.lower(), text, self.choices)
        return self.parse(text) if text else None


class Form:
    """The texts as typed, the values of those that are given, and the errors by field."""

    def __init__(self, fields: Iterable[Field], given: Mapping[str, str]) -> None:
        self.fields = list(fields)
        self.texts = {
            f.name: " ".join(given.get(f.name, "").split()) or f.default for f in self.fields
        }
        self.values: dict[str, Any] = {}
        self.errors: dict[str | None, str] = {}  # None is the form as a whole
        for field in self.fields:
            try:
                if (value := field.read(self.texts[field.name])) is not None:
                    self.values[field.name] = value
            except IonsDBError as error:
                self._note(field.name, str(error))

    @property
    def changed(self) -> dict[str, str]:
        """The texts that differ from their defaults, which the URL and the command must give."""
        return {f.name: self.texts[f.name] for f in self.fields if self.texts[f.name] != f.default}

    def blame(self, error: IonsDBError) -> None:
        """Put the error of a query beside the field that it is about, or else above the form."""
        self._note(self._field_at_fault(error.about), str(error))

    def _field_at_fault(self, inputs: Sequence[str]) -> str | None:
        """Return the field where one of `inputs` was typed, or else one that stands for it."""
        for text in inputs:
            for name, typed in self.changed.items():
                if text.casefold() in _parts(typed.casefold()):
                    return name
        changed = [field for field in self.fields if field.name in self.changed]
        for fields in (changed, self.fields):
            for quantity in inputs:
                for field in fields:
                    if quantity in field.about:
                        return field.name
        return None

    def _note(self, name: str | None, message: str) -> None:
        self.errors[name] = self._reworded(message)

    def _reworded(self, message: str) -> str:
        """Return a message with the page's labels and limits in place of the command line's."""
        message = message.removeprefix(f"{_ANY_OPTION}: ")
        message = message.replace(f"from 1 to {MAX_COUNT:,}", f"from 1 to {MOST_POINTS}")
        if "ionsdb " in message:  # a quoted command must keep its options
            return message
        labels = {field.flag: f"“{field.label}”" for field in self.fields}
        return _FLAG.sub(lambda flag: labels.get(flag[0], flag[0]), message)


def _parts(text: str) -> list[str]:
    """Return a field's text, and each name and amount in it."""
    return [part.strip() for part in (text, *re.split("[=,;]", text))]


def of_option(parse: Callable[[str, str], Any]) -> Callable[[str], Any]:
    """Adapt a parser of `formats.typed`, which wants the name of an option, to a field."""
    return lambda text: parse(text, _ANY_OPTION)

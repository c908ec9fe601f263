"""Give each column of a table its name and unit, from its header or from --map."""

from collections.abc import Callable, Mapping

from ionsdb.chem.units import is_unit
from ionsdb.errors import FileError, UsageError, quoted
from ionsdb.formats.tables.grids import MAX_COLUMNS, column_letter
from ionsdb.formats.tables.headers import label_and_unit, words
from ionsdb.formats.tables.numbers import starts_with_number
from ionsdb.formats.tables.printed_forms import NEGATED, PLAIN, PrintedForm, split_form
from ionsdb.formats.tables.table import IGNORED, Column

Recognise = Callable[[str], str | None]


class ColumnNamer:
    """Turns headers into named columns.

    `recognise` gives the name that a label stands for. The user's `renames` come before it. Only a
    reader that undoes a column's form, such as -log, may ask for `forms`.
    """

    def __init__(
        self, recognise: Recognise, renames: Mapping[str, str], *, forms: bool = False
    ) -> None:
        self.forms = forms
        self.recognise = recognise
        self.renames = dict(renames)

    def column(self, header: str, place: int) -> Column:
        """Return the column that a header stands for. An unheaded one goes by its letter."""
        splits = list(label_and_unit(header or column_letter(place)))
        for label, unit in reversed(splits):
            new_header = self.renamed(label)
            if new_header is None:
                continue
            if new_header in ("", IGNORED):
                return Column(header or label, IGNORED, unit)
            name, new_unit, form = self._meaning(new_header)
            if name is None:
                raise UsageError(f"--map: {quoted(new_header)} is not a known column.")
            if not self.forms and new_header.lstrip().startswith(("-", "−", "–")):
                raise UsageError(f"--map: a sign, as in {quoted(new_header)}, is not read here.")
            if self.forms and form == PLAIN:
                form = _kept_on_renaming(header, is_restated=bool(new_unit) or name == "log_k")
            return Column(header or label, name, new_unit or unit, form)
        if not header:
            return Column("", None, None)
        return Column(header, *self._meaning(header))

    def _meaning(self, header: str) -> tuple[str | None, str | None, PrintedForm]:
        if self.forms:
            form, rest = split_form(header)
            if rest != header and (inner := self._name_and_unit(rest))[0]:
                return *inner, form
        return *self._name_and_unit(header), PLAIN

    def count_known(self, cells: list[str]) -> int:
        """Return how many different columns these cells would name as a header."""
        texts = (cell for cell in cells[:MAX_COLUMNS] if cell and not starts_with_number(cell))
        return len({self.column(text, 0).name for text in texts} - {None})

    def renames_by_letter(self, width: int) -> bool:
        letters = {column_letter(place) for place in range(width)}
        return bool(self.renames) and all(old.strip().upper() in letters for old in self.renames)

    def check_used(self, columns: list[Column], file: str) -> None:
        """Refuse a --map that names no column of the table."""
        present = [_key(label) for column in columns for label, _ in label_and_unit(column.header)]
        for old in self.renames:
            if _key(old) not in present:
                raise FileError(file, f"has no column {quoted(old)} for --map to rename.")

    def renamed(self, label: str) -> str | None:
        key = _key(label)
        return next((new for old, new in self.renames.items() if _key(old) == key), None)

    def _name_and_unit(self, header: str) -> tuple[str | None, str | None]:
        """Return the name and unit in a header.

        A real unit in brackets or after a slash is tried first, and then the whole header as a
        name.
        """
        *splits, (whole, _) = label_and_unit(header)
        known = [(name, unit) for label, unit in splits if (name := self.recognise(label))]
        if whole.endswith((")", "]")) or "/" in whole:
            for name, unit in reversed(known):  # T min (K) is no T in min K
                if unit and is_unit(unit):
                    return name, unit
        if whole_name := self.recognise(whole):
            return whole_name, None
        return known[-1] if known else (None, None)


def _kept_on_renaming(header: str, *, is_restated: bool) -> PrintedForm:
    """Return the printed form that a renamed column keeps from its old header.

    If it `is_restated`, by a new unit or the name log_k, only the sign is kept.
    """
    form, _ = split_form(header)
    if not is_restated:
        return form
    return NEGATED if header.startswith(("-", "−", "–")) and form != PLAIN else PLAIN


def _key(label: str) -> list[str] | str:
    """Return a label's key, the same in any case and spacing. One such as ± is its own key."""
    return words(label) or label


class WholeHeaders(ColumnNamer):
    """A namer for a reader that takes headers apart itself: a known header is the name."""

    def __init__(self, is_known: Callable[[str], bool], renames: Mapping[str, str]) -> None:
        super().__init__(lambda header: header if is_known(header) else None, renames)

    def _name_and_unit(self, header: str) -> tuple[str | None, str | None]:
        return self.recognise(header), None

    def check_used(self, columns: list[Column], file: str) -> None:
        """Check nothing, since the names to change may run down a column. See `check_among`."""

    def check_among(self, headers: list[str], file: str) -> None:
        super().check_used([Column(header, None, None) for header in headers], file)

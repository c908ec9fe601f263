"""Headings and headers that state conditions: 'NaCl at 50 C', 'm=0.1', 'gamma (KCl)'."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ionsdb.chem.names import Catalogue
from ionsdb.chem.salts import Salt
from ionsdb.chem.units import is_unit, plain, scale_of
from ionsdb.errors import IonsDBError
from ionsdb.formats.tables.column_names import ColumnNamer, Recognise
from ionsdb.formats.tables.headers import unbracketed
from ionsdb.formats.tables.numbers import Exact
from ionsdb.formats.tables.printed_forms import PLAIN, PrintedForm

_MAX_LENGTH = 120
_NUMBER = r"(?P<number>-?[0-9]*[.,]?[0-9]+)"
_DEGREES = r"(?:°|o|deg\.?)? ?C|K"
AMOUNT_UNITS = r"(?i:m?mol[/ ·.]?(?:kg|l|dm3|dm-3)(?:-1)?|molal|molar)|m?M|m"


def _stated(names: str, units: str) -> re.Pattern[str]:
    """Return the pattern of a condition such as 'T/K = 298.15', 'T = 25 C' or '25 C'."""
    name = rf"(?P<name>{names})(?: ?[/(\[]\(?(?P<unit_before>{units})[)\]]?)? ?[=: ] ?"
    unit = rf"(?(name)(?: ?(?P<unit>{units}))?| ?(?P<unit_alone>{units}))"
    return re.compile(rf"(?<![^ _(\[,;@])(?:{name})?{_NUMBER}{unit}(?![^ )\],;:.*])")


_TEMPERATURE = _stated("(?i:t|temp|temperature)", _DEGREES)
_AMOUNT = _stated("m|c|(?i:mola[lr]ity)", AMOUNT_UNITS)
_OPENING = re.compile(r"(?i)[#/ ]*(?:table [\w.]+:? ?)?(?:(?:salt|electrolyte)\b ?[:=]? ?)?")
_FILLERS = re.compile(
    r"\b(?:at|of|for|in water|[Aa]queous|solutions?)\b|\(aq\)| \+ (?:H2O|water)\b"
    r"|[(\[][ ,;]*[)\]]|@"  # the brackets that a condition has left empty
)
_LONE_NUMBER = re.compile(r"(?<!\S)[-+]?[0-9]*[.,]?[0-9]+(?![^\s(eE])")
_EDGES = " _,;:.-=#*"


@dataclass
class Label:
    """What a heading says: a cell for each of its `conditions`, and a column's `name`."""

    conditions: dict[str, str] = field(default_factory=dict)
    name: str | None = None
    unit: str | None = None
    form: PrintedForm = PLAIN


class LabelReader:
    def __init__(self, catalogue: Catalogue, recognise: Recognise) -> None:
        self.catalogue = catalogue
        self.namer = ColumnNamer(recognise, {})
        self._salts: dict[str, Salt | None] = {}

    def __call__(self, text: str) -> Label | None:
        """Return a text's label if all of it is understood: 'KCl in methanol' is never KCl."""
        if len(text) > _MAX_LENGTH:
            return None
        rest = _OPENING.sub("", " ".join(plain(text).split()), count=1)
        conditions: dict[str, str] = {}
        if match := _TEMPERATURE.search(rest):
            conditions["temperature"] = _cell(match)
            rest = rest.replace(match[0], " ", 1)
        if match := _AMOUNT.search(rest):
            conditions[_amount_column(match)] = _cell(match)
            rest = rest.replace(match[0], " ", 1)
        rest = " ".join(_FILLERS.sub(" ", rest).split()).strip(_EDGES)
        if not rest:
            return Label(conditions)
        if _LONE_NUMBER.search(rest):  # a row of data; looking for a salt in it is slow
            return None
        for header, salt in _readings(rest):
            _, name, unit, _ = self.namer.column(header.replace("cients", "cient"), 0)
            is_understood = not header or (name and (unit is None or is_unit(unit)))
            if is_understood and (not salt or self._salt(salt)):
                return Label(conditions | ({"electrolyte": salt} if salt else {}), name, unit)
        for first, second in _readings(rest):  # as in 'Sodium chloride, NaCl'
            if first and second and self._salt(first) and self._salt(first) == self._salt(second):
                return Label(conditions | {"electrolyte": first})
        return None

    def mentioned(self, text: str) -> set[str]:
        """Return the conditions that a text speaks of, whatever else it says."""
        words = (unbracketed(word) for word in re.findall(r"[A-Za-z0-9()]+", plain(text)))
        has_salt = any(word in self.catalogue.electrolytes for word in words)
        mentions = {"electrolyte": has_salt, "temperature": _TEMPERATURE.search(plain(text))}
        return {name for name, is_found in mentions.items() if is_found}

    def _salt(self, text: str) -> Salt | None:
        if text not in self._salts:
            try:
                self._salts[text] = self.catalogue.salt(text)
            except IonsDBError:
                self._salts[text] = None
        return self._salts[text]


def is_condition(header: str) -> bool:
    """Return whether a header is just a temperature or a concentration."""
    return any(pattern.fullmatch(header[:_MAX_LENGTH]) for pattern in (_TEMPERATURE, _AMOUNT))


def _unit(match: re.Match[str]) -> str:
    return match["unit"] or match["unit_alone"] or match["unit_before"] or ""


def _cell(match: re.Match[str]) -> str:
    return Exact(f"{match['number'].replace(',', '.')} {_unit(match)}".strip())


def _amount_column(match: re.Match[str]) -> str:
    if unit := _unit(match):
        return f"{scale_of(unit)}ity"
    return "molarity" if match["name"].lower() in ("c", "molarity") else "molality"


def _readings(text: str) -> Iterator[tuple[str, str]]:
    """Yield the ways to split text into a header and a salt, either of which may be empty."""
    yield text, ""
    yield "", unbracketed(text)
    unit = ""
    if (end := re.search(r" ?[(\[]([^()]*)[)\]]$", text)) and is_unit(end[1]):
        text, unit = text[: end.start()], f" ({end[1]})"
    for cut in re.finditer(r"[ _(\[]", text):
        left, right = text[: cut.start()].strip(_EDGES), text[cut.start() :].strip(_EDGES)
        yield left + unit, unbracketed(right)
        yield unbracketed(right) + unit, left

"""The temperature, solvent and medium that a table's title or footnotes state."""

import re
from collections.abc import Mapping
from typing import NoReturn

from ionsdb.chem.constants import T_REFERENCE, T_TOLERANCE
from ionsdb.chem.units import plain, scale_of, to_kelvin
from ionsdb.errors import FileError, IonsDBError, quoted
from ionsdb.formats.shapes.columns import AMOUNTS
from ionsdb.formats.tables.cells import Known
from ionsdb.formats.tables.labels import AMOUNT_UNITS
from ionsdb.formats.tables.numbers import Exact
from ionsdb.formats.tables.table import Caption, Table

_MAX_LENGTH = 1000
_NUMBER = r"[0-9]{1,4}(?:[.,][0-9]{1,6})?"
_TEMPERATURE = re.compile(
    rf"(?P<several>[0-9] ?(?:to|and|or|-|,(?= )) ?)?(?<![\w.,])(?P<number>-?{_NUMBER})"
    rf"(?: ?(?:±|\+/?-) ?{_NUMBER})?\)? ?(?:°|º|o|deg(?:rees?|\.)? ?)? ?"
    r"(?P<unit>C|K|F|Celsius|[Kk]elvin)(?![\w+-]|\. ?[A-Z]\.)"
    rf"|\b[Tt] ?/ ?°?(?P<unit_before>[CK]) ?= ?(?P<after>-?{_NUMBER})"
)
_OF_ALL_ROWS = re.compile(
    r"(?i)[#/ ]*(?:notes? ?: ?)?(?:(?:all|the|values?|data|measure\w+|constants|are|were|made) )*"
    r"(?:at|in|refer to|t ?[=/]|temperature|solvent|medium)"
)
_BY_MASS = rf"({_NUMBER}) ?(?:(?:wt|mass|weight)\.? ?-?%|% ?(?:\(?w/w\)?|by (?:mass|weight)))"
_MIXED = re.compile(r"(?i)%|\bwater\b|\baqueous\b|\bH2O\b|\bmix|\bfraction\b")
_OTHER_LIQUIDS = ("d2o", "heavy water", "seawater", "sea water")
_MEDIUM = re.compile(
    rf"\b(?:in|[Mm]edium:?) (?:aqueous )?({_NUMBER}) ?({AMOUNT_UNITS}) (\w[\w()]*)"
    r"( ?(?:\+|and|or) ?[0-9])?"
)
_STRENGTH = re.compile(rf"(?:\bI ?=|(?i:ionic strength)(?: of| ?=)?) ?({_NUMBER})")
_REMEDIES = {
    "temperature": "Add a 'temperature' column",
    "solvent": "Add a 'solvent' column, with cells such as methanol or ethanol:20 (% by mass)",
    "medium": "Constants take --medium and an 'ionic_strength' column, and values a 'medium' "
    "column; series and parameters are of one salt alone. Give those",
}


def stated_conditions(table: Table, known: Known, given: Mapping[str, str]) -> dict[str, str]:
    """Return a cell for each column that the table lacks and a caption states.

    The default conditions give no cell. A caption that speaks of others, but not clearly, is an
    error.
    """
    table.rows = iter(list(table.rows))  # the footnotes are known only after the last row
    reader = _Reader(table, known, {column.name for column in table.columns}, given)
    stated: dict[str, str] = {}
    for caption in table.captions:
        for name, cell in reader.conditions(caption).items():
            is_of_all_rows = not caption.is_footnote or _OF_ALL_ROWS.match(caption.text)
            if stated.setdefault(name, cell) != cell or not is_of_all_rows:
                reader.refuse(caption, name if name in _REMEDIES else "medium")
            table.warn(f"Read from row {caption.line} of {table.file}: {name} {cell}.")
    if reader.says_25_c and "temperature" in stated:
        reader.refuse(reader.says_25_c, "temperature")
    return stated


class _Reader:
    def __init__(
        self, table: Table, known: Known, columns: set[str | None], given: Mapping[str, str]
    ) -> None:
        self.file = table.file
        self.known = known
        self.columns = columns | set(given)
        self.given = given
        self.says_25_c: Caption | None = None

    def conditions(self, caption: Caption) -> dict[str, str]:
        text = " ".join(plain(caption.text[:_MAX_LENGTH]).split())
        stated = self._medium(caption, text)
        if not self.columns & {"temperature", "t_min", "t_max"}:
            stated |= self._temperature(caption, text)
        if "solvent" not in self.columns:
            stated |= self._solvent(caption, text)
        return stated

    def refuse(self, caption: Caption, name: str) -> NoReturn:
        raise FileError(
            self.file,
            f"row {caption.line}: {quoted(caption.text)} speaks of a {name}, but not clearly of "
            f"one for every row. {_REMEDIES[name]}, or leave that row out with --rows.",
        )

    def _temperature(self, caption: Caption, text: str) -> dict[str, str]:
        kelvins = set()
        for match in _TEMPERATURE.finditer(text):
            unit = (match["unit"] or match["unit_before"])[0].upper()
            number = float((match["number"] or match["after"]).replace(",", "."))
            if match["several"] or unit == "F":
                self.refuse(caption, "temperature")
            try:
                kelvins.add(round(to_kelvin(number, unit), 6))
            except IonsDBError:
                self.refuse(caption, "temperature")
        if all(abs(kelvin - T_REFERENCE) <= T_TOLERANCE for kelvin in kelvins):
            self.says_25_c = caption if kelvins else self.says_25_c
            return {}
        if max(kelvins) - min(kelvins) > T_TOLERANCE:
            self.refuse(caption, "temperature")
        return {"temperature": Exact(f"{max(kelvins):g} K")}

    def _solvent(self, caption: Caption, text: str) -> dict[str, str]:
        others = [alias for alias, name in self.known.solvents.items() if name != "water"]
        lower = text.casefold()
        present = [name for name in (*others, *_OTHER_LIQUIDS) if name in lower]
        if not present:
            return {}
        names = "|".join(map(re.escape, sorted(present, key=len, reverse=True)))
        liquid = rf"(?<![a-z])({names})(?![a-z])"
        before = r"(?:\bin|\bsolvent:?|%|\bw/w\)?|\bv/v\)?|\baqueous|\bpure|\banhydrous|[-+/])"
        if not re.search(rf"{before} ?\(?{liquid}|{liquid} ?(?:[-+/(]|mix)", lower):
            return {}  # as in 'the pKa of acetic acid'
        named = {self.known.solvents.get(name) for name in re.findall(liquid, lower)}
        if len(named) == 1 and (name := named.pop()):
            share = re.search(rf"\bin {_BY_MASS} (?:of |aqueous )?{liquid}", lower)
            if share and lower.count("%") == 1:
                return {"solvent": f"{name}:{share[1].replace(',', '.')}"}
            alone = rf"(?:\bin|\bsolvent:?) (?:pure |anhydrous )?{liquid}(?! ?[-+/])"
            if re.search(alone, lower) and not _MIXED.search(lower):
                return {"solvent": name}
        self.refuse(caption, "solvent")

    def _medium(self, caption: Caption, text: str) -> dict[str, str]:
        media = _MEDIUM.findall(text)
        has_strength = any(float(n.replace(",", ".")) for n in _STRENGTH.findall(text))
        has_amount = bool(self.columns & {*AMOUNTS, "ionic_strength"})
        is_of_constants = bool(self.columns & {"log_k", "reaction"})
        if is_of_constants:
            if has_amount or not (media or has_strength):
                return {}  # a row above zero ionic strength is refused without its medium
        elif not media or "medium" in self.columns:
            return {}
        if len(media) != 1 or media[0][3]:
            self.refuse(caption, "medium")
        number, unit, salt, _ = media[0]
        salt = salt.removesuffix("(aq)")
        if is_of_constants and self.given.get("medium", salt) == salt:
            amount = Exact(f"{number.replace(',', '.')} {unit}")
            return {"medium": salt, f"{scale_of(unit)}ity": amount}
        if is_of_constants or has_amount or not self.columns & {"value", *self.known.properties}:
            self.refuse(caption, "medium")
        return {"medium": f"{number} {unit} {salt}"}

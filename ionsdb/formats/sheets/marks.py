"""Read what a laboratory writes beside its results: flags, units, and rows of limits."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ionsdb.errors import FileError, quoted
from ionsdb.formats.sheets.analytes import Analyte
from ionsdb.formats.tables.grids import Row
from ionsdb.formats.tables.headers import words
from ionsdb.formats.tables.table import IGNORED, Table

BELOW_DETECTION = re.compile(
    r"(?i)[<≤].*|b\.?d\.?(?:l\.?)?|n\.?[d]\.?|bld|bql|l\.?o\.?[dq]\.?|[bu]?mdl|tr\.?|traces?|nil"
    r"|absent|(?:not|non)[ -]?detect\w*|(?:present )?below .*|(?:[0-9.,]+ ?)?u"
)
# What a column beside a result holds: a sign or a code, a yes or no of either sense, or a unit.
FLAG, CENSORED, DETECTED, UNIT = "flag", "censored", "detected", "unit"
_KINDS = {
    DETECTED: r"detect(?:ed)?(?:[ _.]?flag)?",
    CENSORED: r"cen(?:s|sored)?|non[ _-]?detect|bdl|nd|lt",
    FLAG: r"(?:(?:lab|result|data|interpreted|validator)[ _.]?)?"
    r"(?:flags?|qual(?:ifiers?)?|rmk|remark|sign|prefix|operator|q)(?:[ _.]?(?:code|cd))?|<",
    UNIT: r"units?|uom|einheit|unit[ée]s?|unidad(?:es)?",
}
_YES, _NO = ("y", "yes", "true", "t", "1"), ("n", "no", "false", "f", "0")
_LIMIT = re.compile(
    r"(?i)(?!(?:city|town|county) )"  # which name a place
    r"(?:(?:[\w.-]+ ){0,4}(?:limits?|guidelines?(?: values?)?|criteri(?:a|on))(?: of \w+)?"
    r"|m\.?d\.?l|l\.?o\.?[dqr]|[dr]l|[ei]dl|[pe]ql|[lm]rl|s?mcl|(?:\w+ )?method"
    r"|(?:(?-i:WHO|BIS|US ?EPA|EPA|EU)|drinking water)(?: standards?)?(?:,? [0-9]{4})?"
    r"|\w*grenz(?:e|wert)|l[ií]mites? de .*)s?\.? ?(?:[(\[].*[)\]])?:?"
)


def is_limit(label: str) -> bool:
    """Return whether a row or a column of this name holds limits or methods, and no sample."""
    return _LIMIT.fullmatch(label) is not None


def kind_of(header: str) -> str | None:
    """Return the kind of a header that names no analyte, such as 'Flag' or 'Units'."""
    return next((kind for kind, name in _KINDS.items() if re.fullmatch(name, header, re.I)), None)


def companion(header: str, is_analyte: Callable[[str], bool]) -> tuple[str, str] | None:
    """Return the analyte and the kind in a header such as 'SO4_flag', 'Q_Ba' or 'Ca units'."""
    for kind, name in _KINDS.items():
        for pattern in (rf"(.+?)[ _.,(-]+(?:{name})\)?", rf"(?:{name})(?:[ _.-]+|(?<=<))(.+)"):
            if (match := re.fullmatch(pattern, header, re.I)) and is_analyte(match[1]):
                return match[1], kind
    return None


def sign_of(mark: str, kind: str = FLAG) -> str:
    """Return '<' or '>' if a mark says that the result is only a limit, and otherwise ''."""
    if mark.lower() in {CENSORED: _YES, DETECTED: _NO}.get(kind, ()):
        return "<"
    if BELOW_DETECTION.fullmatch(mark) or {"u", "uj", "lt"}.intersection(words(mark)):
        return "<"
    return ">" if mark.startswith((">", "≥")) else ""


def signed(result: str, sign: str) -> str:
    if not sign or result.startswith(sign):
        return result
    return f"{sign}{result}" if result or sign == ">" else "ND"


_SIGNS = {"<", "≤", ">", "≥"}
_CODES = {*_SIGNS, "U", "UJ"}


@dataclass(frozen=True)
class Companion:
    """A column at `place` that holds the flags or units of the column at `owner`."""

    place: int
    owner: int
    kind: str


def find_companions(
    table: Table,
    analytes: Mapping[int, Analyte],
    rows: list[Row],
    read: Callable[[str], Analyte | None],
) -> list[Companion]:
    """Return the columns of flags and units, each with the column that it serves.

    One that names no analyte serves its neighbour, and a lone column of units serves all.
    """
    amounts = [place for place, analyte in analytes.items() if analyte.is_amount]
    names = [column.name or column.header for column in table.columns]
    companions, unnamed = [], {}
    for place, name in enumerate(names):
        if place in analytes or name == IGNORED:
            continue
        if named := companion(name, lambda text: read(text) is not None):
            label, kind = named
            meant = read(label)
            owners = [p for p in amounts if meant and analytes[p].quantity == meant.quantity]
            if alike := [p for p in owners if words(names[p]) == words(label)] or owners:
                companions.append(Companion(place, min(alike, key=lambda p: abs(p - place)), kind))
        elif own_kind := kind_of(name.rstrip("0123456789._")):
            unnamed[place] = own_kind
        elif any(cells[place] in (_SIGNS if name else _CODES) for _, cells in rows):
            unnamed[place] = FLAG
    of_units = [place for place, kind in unnamed.items() if kind == UNIT]
    if len(of_units) == 1:
        companions += [Companion(of_units[0], p, UNIT) for p in amounts if not analytes[p].unit]
    else:
        companions += [
            Companion(place, place - 1, UNIT) for place in of_units if place - 1 in amounts
        ]
    flags = {place: kind for place, kind in unnamed.items() if kind != UNIT}
    if beside := [place for place in flags if {place - 1, place + 1} & {*amounts}]:
        side = _side(table, {place: flags[place] for place in beside}, amounts, rows)
        companions += [Companion(p, p + side, flags[p]) for p in beside if p + side in amounts]
    return companions


def _side(table: Table, flags: dict[int, str], amounts: list[int], rows: list[Row]) -> int:
    """Return -1 if flags follow their results, and 1 if they precede them."""
    after, before = (sum(place + side in amounts for place in flags) for side in (-1, 1))
    if after != before:
        return -1 if after > before else 1
    if not any(table.columns[place].header.strip("<") for place in flags):
        return 1 if any(cells[p] in _SIGNS for _, cells in rows for p in flags) else -1
    for place, kind in flags.items():
        if any(sign_of(cells[place], kind) for _, cells in rows):
            names = [column.header for column in table.columns] + [""]
            left, right = names[place - 1], names[place + 1]
            flag = names[place]
            raise FileError(
                table.file,
                f"the flags in column {place + 1} may be those of {quoted(left)} or of "
                f"{quoted(right)}. Say which in the header, or with --map '{flag}={right} flag'.",
            )
    return -1

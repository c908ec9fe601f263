"""What a laboratory writes beside its results: flags, units, and rows of limits."""

import re
from collections.abc import Callable

from ionsdb.formats.tables.headers import words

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
    """Whether a row or a column of this name holds limits or methods, and no sample."""
    return _LIMIT.fullmatch(label) is not None


def kind_of(header: str) -> str | None:
    """Of a header that names no analyte, such as 'Flag' or 'Units'."""
    return next((kind for kind, name in _KINDS.items() if re.fullmatch(name, header, re.I)), None)


def companion(header: str, is_analyte: Callable[[str], bool]) -> tuple[str, str] | None:
    """The analyte and the kind, of a header such as 'SO4_flag', 'Q_Ba' or 'Ca units'."""
    for kind, name in _KINDS.items():
        for pattern in (rf"(.+?)[ _.,(-]+(?:{name})\)?", rf"(?:{name})(?:[ _.-]+|(?<=<))(.+)"):
            if (match := re.fullmatch(pattern, header, re.I)) and is_analyte(match[1]):
                return match[1], kind
    return None


def sign_of(mark: str, kind: str = FLAG) -> str:
    """'<' or '>' where the result is only a limit, and otherwise nothing."""
    if mark.lower() in {CENSORED: _YES, DETECTED: _NO}.get(kind, ()):
        return "<"
    if BELOW_DETECTION.fullmatch(mark) or {"u", "uj", "lt"}.intersection(words(mark)):
        return "<"
    return ">" if mark.startswith((">", "≥")) else ""


def signed(result: str, sign: str) -> str:
    if not sign or result.startswith(sign):
        return result
    return f"{sign}{result}" if result or sign == ">" else "ND"

"""The TeX of a bibliography as plain text, and plain text as TeX."""

import re
import unicodedata
from contextlib import suppress
from itertools import accumulate

_ESCAPES = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_ESCAPES |= {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"}  # BibTeX counts even \{
_ESCAPES |= {sign: "\\" + sign for sign in "&%$#_"}
_SYMBOLS = {"pm": "±", "mp": "∓", "times": "×", "cdot": "·", "circ": "°", "infty": "∞"}
_SYMBOLS |= {"approx": "≈", "sim": "∼", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥"}
_SYMBOLS |= {"to": "→", "rightarrow": "→", "rightleftharpoons": "⇌", "textdegree": "°"}
_SYMBOLS |= {"degree": "°", "textless": "<", "textgreater": ">", "textminus": "−", "textpm": "±"}
_SYMBOLS |= {"textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^"}
_SYMBOLS |= {"textbraceleft": "{", "textbraceright": "}", "textunderscore": "_"}
_SYMBOLS |= {"textendash": "–", "textemdash": "—", "textquotesingle": "'", "ldots": "…"}
_SYMBOLS |= {"textquoteright": "’", "textquoteleft": "‘", "textperiodcentered": "·"}
_SYMBOLS |= {"o": "ø", "O": "Ø", "l": "ł", "L": "Ł", "aa": "å", "AA": "Å", "ae": "æ", "AE": "Æ"}
_SYMBOLS |= {"oe": "œ", "OE": "Œ", "ss": "ß", "i": "i", "j": "j"}
_SYMBOLS |= dict.fromkeys(("it", "bf", "rm", "em", "sc", "sl", "tt", "sf", "relax", "-", "/"), "")
_SYMBOLS |= dict.fromkeys(("itshape", "bfseries", "upshape", "protect", "left", "right", "!"), "")
_SYMBOLS |= dict.fromkeys((",", ";", ":", " ", "\\", "quad"), " ")
_ACCENTS = {"`": "\u0300", "'": "\u0301", "^": "\u0302", "~": "\u0303", "=": "\u0304"}
_ACCENTS |= {"u": "\u0306", ".": "\u0307", '"': "\u0308", "r": "\u030a", "H": "\u030b"}
_ACCENTS |= {"v": "\u030c", "d": "\u0323", "c": "\u0327", "k": "\u0328"}
_RAISED = dict(zip("0123456789+-−()°", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾°", strict=True))
_LOWERED = dict(zip("0123456789+-()", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎", strict=True))
_SCRIPTS = {"^": _RAISED, r"\textsuperscript": _RAISED, "_": _LOWERED, r"\textsubscript": _LOWERED}
_LIGATURES = {"~": " ", "---": "—", "--": "–", "``": "“", "''": "”"}
_TOKEN = re.compile(r"\\[A-Za-z]+ ?|\\.|---?|``|''|.", re.DOTALL)


def escaped(text: str) -> str:
    return text.translate(str.maketrans(_ESCAPES))


def is_balanced(tex: str) -> bool:
    """Return whether the braces pair up, counting escaped ones too, as BibTeX does."""
    depths = [0, *accumulate(1 if brace == "{" else -1 for brace in re.findall("[{}]", tex))]
    return min(depths) == depths[-1] == 0


def typesettable(tex: str) -> str:
    """Escape the signs that the author meant as text, such as the % of '20% dioxane'."""
    has_markup = "$" in tex or re.search(r"\\[A-Za-z(]", tex)
    signs = "%&#" if has_markup else "%&#_"
    return re.sub(rf"\\url\{{.*?\}}|\\.|([{signs}])", lambda m: rf"\{m[1]}" if m[1] else m[0], tex)


def as_text(tex: str) -> str:
    """Return TeX as plain text.

    A command that is not known gives its argument, or its name if it has none. pybtex's own
    conversion ends at a % and leaves mathematics and most commands as they are.
    """
    try:
        return unicodedata.normalize("NFC", _Reader(tex).group())
    except RecursionError:
        return tex


class _Reader:
    def __init__(self, tex: str) -> None:
        self.tokens = _TOKEN.findall(tex)[::-1]
        self.has_mathematics = self.tokens.count("$") % 2 == 0  # a lone $ is a dollar
        self.in_mathematics = False

    def group(self) -> str:
        """Read up to and past the closing brace, and return the text."""
        parts = []
        while self.tokens and self.tokens[-1] != "}":
            parts.append(self.item())
        del self.tokens[-1:]
        return "".join(parts)

    def item(self) -> str:
        """Read one character, group or command, and return its text."""
        if not self.tokens or self.tokens[-1] == "}":
            return ""
        token: str = self.tokens.pop()
        if token == "{":
            return self.group()
        if token in (r"\(", r"\)") or (token == "$" and self.has_mathematics):
            self.in_mathematics = not self.in_mathematics
            return ""
        if token.strip() in _SCRIPTS and (self.in_mathematics or len(token) > 1):
            return _script(self.item(), _SCRIPTS[token.strip()])
        if token.startswith("\\") and len(token) > 1:
            return self.command(token[1:].rstrip() or " ", is_spaced=token.endswith(" "))
        return _LIGATURES.get(token, token)

    def command(self, name: str, *, is_spaced: bool) -> str:
        if name in _ACCENTS:
            letter = self.item()
            return letter[:1] + _ACCENTS[name] + letter[1:] if letter else name
        if (symbol := _SYMBOLS.get(name, _greek(name))) is not None:
            return symbol
        if not name.isalpha():
            return name
        if self.tokens[-1:] == ["{"] and self.tokens[-2:-1] != ["}"]:
            return self.argument(name)
        return name + " " if is_spaced else name

    def argument(self, command: str) -> str:
        if command == "url":
            return "".join(iter(self.tokens.pop, "}"))[1:] if "}" in self.tokens else ""
        outside = self.in_mathematics
        self.in_mathematics = outside or command in ("ensuremath", "ce")
        text = self.item()
        self.in_mathematics = outside
        return "" if command == "noopsort" else text


def _script(text: str, signs: dict[str, str]) -> str:
    """Return the text raised or lowered, if Unicode has all of its signs in that form."""
    return "".join(signs[sign] for sign in text) if signs.keys() >= set(text) else text


def _greek(name: str) -> str | None:
    letter = re.sub("^(var|text|up(?!silon))", "", name)
    case = "CAPITAL" if letter[:1].isupper() else "SMALL"
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {case} LETTER {letter.upper().replace('MBDA', 'MDA')}")
    return None

"""PHREEQC's input language: statements, keywords, options, numbers and equations."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ionsdb.errors import InputError, quoted

BEFORE_START = "text before the first keyword"
AFTER_END = "text after END"
INCLUDED = "INCLUDE$"

_SYNONYMS = {
    "LLNL_AQUEOUS_MODEL": "LLNL_AQUEOUS_MODEL_PARAMETERS",
    "NAMED_LOG_K": "NAMED_EXPRESSIONS",
    "NAMED_ANALYTICAL_EXPRESSION": "NAMED_EXPRESSIONS",
    "NAMED_ANALYTICAL_EXPRESSIONS": "NAMED_EXPRESSIONS",
    "EOF": "END",
}
_REACTANT = r"SOLUTION|EXCHANGE|SURFACE|GAS_PHASE|KINETICS|EQUILIBRIUM_PHASES?|SOLID_SOLUTIONS?"
_KEYWORD = re.compile(
    r"(SOLUTION|EXCHANGE|SURFACE)(_MASTER)?_SPECIES|PHASES|PITZER|SIT|END|NAMED_EXPRESSIONS"
    rf"|({_REACTANT})(_RAW|_MODIFY|_MIX)?|MIX(_RAW|_({_REACTANT}))?"
    r"|REACTION(_TEMPERATURE|_PRESSURES?)?(_RAW|_MODIFY)?|PURE(_PHASES)?|EQUILIBRI(UM|A)"
    r"|LLNL_AQUEOUS_MODEL_PARAMETERS|RATES|RATE_PARAMETERS_(PK|SVD|HERMANSKA)|MEAN_GAMMAS"
    r"|GAS_BINARY_PARAMETERS|ISOTOPES|ISOTOPE_(RATIOS|ALPHAS)|CALCULATE_VALUES|TITLE|COMMENT"
    r"|KNOBS|DEBUG|PRINT|SELECT(ED)?_OUT(PUT)?|USER_(PRINT|PUNCH|GRAPH)|DATABASE|USE|SAVE|COPY"
    r"|DUMP|DELETE|RUN_CELLS|TRANSPORT|ADVECTION|INVERSE_MODELING|INCREMENTAL(_REACTIONS)?"
    r"|SOLUTION_S(PREAD)?|SPREAD_SOLUTION"
)
_NUMBER = re.compile(r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)")
# With the spaces taken out, the last sign before a name belongs to the next term.
_TERM = re.compile(
    r"(?P<sign>[-+]?)(?P<number>[0-9.]*)(?P<formula>(?:\[[^\]]*\]|[^-+\[])+)"
    r"(?P<charge>[-+][0-9]{1,2}|\+{1,12}|-{1,12}|)(?=[-+][0-9.]*[A-Za-z(\[]|$)"
)
_MAX_EQUATION = 2000


@dataclass(frozen=True, slots=True)
class Statement:
    """One statement and its comment. `text` is empty where a line holds only a comment."""

    line: int
    text: str
    comment: str

    @property
    def first(self) -> str:
        return self.text.split(None, 1)[0] if self.text else ""

    @property
    def rest(self) -> str:
        return self.text[len(self.first) :].strip()

    @property
    def is_dashed(self) -> bool:
        return bool(re.match("-[A-Za-z]", self.text))

    def option(self, options: Sequence[str]) -> str | None:
        """Return the option that the first word names. With a dash, it may be abbreviated."""
        word = self.first.lower()
        if self.is_dashed:
            return first_beginning(word[1:], options)
        return word if word in options else None


def first_beginning(start: str, options: Sequence[str]) -> str | None:
    return next((option for option in options if option.startswith(start)), None)


def statements(text: str) -> Iterator[Statement]:
    """Yield the statements of a file.

    A semicolon ends a statement. A backslash joins the next line on, but not in a comment.
    """
    pending: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        code, mark, comment = line.partition("#")
        if not mark and code.rstrip().endswith("\\"):
            pending.append(code.rstrip()[:-1])
            continue
        for part in "".join([*pending, code]).split(";"):
            yield Statement(number - len(pending), part.strip(), comment.strip())
        pending = []


def blocks(text: str) -> dict[str, list[Statement]]:
    """Return the statements under each keyword. A database ends at its first END."""
    by_keyword: dict[str, list[Statement]] = defaultdict(list)
    current = BEFORE_START
    for statement in statements(text):
        word = statement.first.upper()
        word = _SYNONYMS.get(word, word)
        if word.startswith((INCLUDED, "INCLUDE_FILE")) and current != AFTER_END:
            by_keyword[INCLUDED].append(statement)
        elif not _KEYWORD.fullmatch(word):
            by_keyword[current].append(statement)
        elif current != AFTER_END:
            current = AFTER_END if word == "END" else word
            by_keyword.setdefault(current, [])
    return by_keyword


def leading_numbers(text: str) -> list[float]:
    """Return the numbers that a text begins with, as C's scanf reads them."""
    numbers, position = [], 0
    while match := _NUMBER.match(text, position):
        numbers.append(float(match[1]))
        position = match.end()
    if not all(map(math.isfinite, numbers)):
        raise _no_number(text)
    return numbers


def needed_numbers(text: str) -> list[float]:
    if numbers := leading_numbers(text):
        return numbers
    raise _no_number(text)


def number_per_word(words: Sequence[str]) -> list[float]:
    """Return the number that each word begins with, up to the first word that has none."""
    numbers = needed_numbers(" ".join(words))[:1]
    for word in words[1:]:
        if not (more := leading_numbers(word)):
            break
        numbers.append(more[0])
    return numbers


def _no_number(text: str) -> InputError:
    return InputError(f"a number is needed, not {quoted(text.strip())}.")


def is_true(text: str) -> bool:
    return not text.lower().startswith("f")


def species_name(text: str) -> str:
    """Return a name with its charge in the usual form: Ca+2 for Ca++, and Na+ for Na+1."""
    formula = text.rstrip("+-")
    if (size := len(text) - len(formula)) > 1:
        return f"{formula}{text[-1]}{size}"
    return re.sub(r"(?<=[-+])1$|[-+]0$", "", text)


def equation_sides(text: str) -> tuple[list[tuple[str, float]], list[tuple[str, float]]]:
    """Return the names on the left and on the right with their numbers. Spaces are ignored."""
    left, _, right = "".join(text.split()).partition("=")
    if not (left and right) or "=" in right or len(text) > _MAX_EQUATION:
        raise InputError(f"{quoted(text)} is not an equation.")
    return _terms(left), _terms(right)


def _terms(side: str) -> list[tuple[str, float]]:
    terms, position = [], 0
    while position < len(side):
        match = _TERM.match(side, position)
        if not match or match["number"].count(".") > 1 or match["number"] == ".":
            raise InputError(f"{quoted(side[position:])} is not a term of an equation.")
        number = float(match["sign"] + (match["number"] or "1"))
        terms.append((species_name(match["formula"] + match["charge"]), number))
        position = match.end()
    return terms

"""The entries of SOLUTION_SPECIES, PHASES and NAMED_EXPRESSIONS, with their options applied."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ionsdb.chem.constants import GAS_CONSTANT, LN10, T_REFERENCE
from ionsdb.chem.units import tidy
from ionsdb.errors import InputError, quoted
from ionsdb.formats.phreeqc.syntax import (
    Statement,
    first_beginning,
    leading_numbers,
    needed_numbers,
)
from ionsdb.records import Bundle

# Each list is in PHREEQC's order, which decides what an abbreviation means.
_LOG_K = ("log_k", "logk", "delta_h", "deltah", "analytical_expression", "a_e", "ae")
_ADDED = ("add_logk", "add_log_k")
SPECIES_OPTIONS = (
    *("no_check", "check", "gamma", "mb", "mass_balance", *_LOG_K, "mole_balance", "llnl_gamma"),
    *("co2_llnl_gamma", "activity_water", *_ADDED, "add_constant", "dw", "erm_ddl", "millero"),
    *("vm", "viscosity"),
)
PHASE_OPTIONS = ("no_check", "check", *_LOG_K, *_ADDED, "add_constant", "t_c", "p_c", "omega", "vm")
NAMED_OPTIONS = (*_LOG_K, "ln_alpha1000", *_ADDED, "vm")
_GAMMA_OPTIONS = ("gamma", "llnl_gamma", "co2_llnl_gamma", "activity_water")
_KJ_PER_KCAL = 4.184
_MAX_NESTING = 16


@dataclass(frozen=True)
class LogK:
    """The sum of van 't Hoff's equation, with the enthalpy in kJ/mol, and the six terms."""

    at_25_c: float = 0.0
    enthalpy: float = 0.0
    terms: tuple[float, ...] = (0.0,) * 6

    def selected(self) -> "LogK":
        """Return the part that PHREEQC uses: only the analytic terms, where there are any."""
        return LogK(terms=self.terms) if any(self.terms) else self

    def plus(self, other: "LogK", times: float) -> "LogK":
        return LogK(
            self.at_25_c + times * other.at_25_c,
            self.enthalpy + times * other.enthalpy,
            tuple(a + times * b for a, b in zip(self.terms, other.terms, strict=True)),
        )

    def as_analytic(self) -> list[float]:
        slope = 1000 * self.enthalpy / (GAS_CONSTANT * LN10)
        a1, a2, a3, *rest = self.terms
        return [a1 + self.at_25_c + slope / T_REFERENCE, a2, a3 - slope, *rest]


def at_25_c(terms: Sequence[float]) -> float:
    t = T_REFERENCE
    factors = (1, t, 1 / t, math.log10(t), t**-2, t**2)
    return sum(term * factor for term, factor in zip(terms, factors, strict=True))


@dataclass
class Entry:
    """A species, a phase or a named expression. Of repeated options, the last one counts."""

    line: int
    name: str = ""
    equation: str = ""
    comments: list[str] = field(default_factory=list)
    log_k: float | None = None
    enthalpy: float = 0.0
    analytic: tuple[float, ...] = (0.0,) * 6
    added: list[tuple[str | None, float]] = field(default_factory=list)  # None: a plain number
    gamma_option: str | None = None
    size: float = 0.0
    slope: float | None = None
    diffusion: float = 0.0
    mole_balance: str | None = None
    unused: set[str] = field(default_factory=set)
    unknown: Statement | None = None  # an option that PHREEQC does not have

    def apply(self, option: str, text: str) -> None:
        """Take in one option, of which `text` is the rest of the statement."""
        plain = text.replace("=", " ")
        if option in ("log_k", "logk"):
            self.log_k = needed_numbers(plain)[0]
        elif option in ("delta_h", "deltah"):
            self.enthalpy = _kilojoules(plain.split())
        elif option in ("analytical_expression", "a_e", "ae", "ln_alpha1000"):
            terms = [*needed_numbers(plain), *[0.0] * 5][:6]
            if option == "ln_alpha1000":  # PHREEQC leaves the sixth as it is
                terms[:5] = [term / (1000 * LN10) for term in terms[:5]]
            self.analytic = tuple(terms)
        elif option in _ADDED:
            name, *rest = text.split(None, 1) or [""]
            self.added.append((name.lower(), [*leading_numbers("".join(rest)), 1.0][0]))
        elif option == "add_constant":
            self.added.append((None, needed_numbers(plain)[0]))
        elif option in _GAMMA_OPTIONS:
            self._apply_gamma(option, leading_numbers(text))
        elif option == "dw":
            self.diffusion = needed_numbers(plain)[0]
        elif option in ("mb", "mass_balance", "mole_balance"):
            self.mole_balance = "".join(text.split()[:1])
        elif option not in ("no_check", "check"):
            self.unused.add(option)

    def _apply_gamma(self, option: str, numbers: list[float]) -> None:
        """Take in an option about gamma. A number that is left out keeps its earlier value."""
        self.gamma_option = option
        if numbers and option in ("gamma", "llnl_gamma"):
            self.size = numbers[0]
        if len(numbers) > 1 and option == "gamma":
            self.slope = numbers[1]

    @property
    def has_log_k(self) -> bool:
        return self.log_k is not None or any(self.analytic) or bool(self.added)

    def total(self, named: Mapping[str, "Entry"]) -> LogK:
        """Return the entry's own log K plus the expressions and constants that it adds."""
        total = self._own()
        for name, times in self.added:
            part = LogK(1.0) if name is None else _expression(name, named, {}, 0)
            total = total.plus(part.selected(), times)
        return total

    def _own(self) -> LogK:
        return LogK(self.log_k or 0.0, self.enthalpy, self.analytic).selected()


def _expression(name: str, named: Mapping[str, Entry], known: dict[str, LogK], depth: int) -> LogK:
    if name not in named or named[name].unknown:
        raise InputError(f"the file does not define the expression {quoted(name)}")
    if depth > _MAX_NESTING:
        raise InputError(f"the expression {quoted(name)} is defined in a circle")
    if name not in known:
        total = named[name]._own()
        for other, times in named[name].added:
            total = total.plus(_expression(other or "", named, known, depth + 1), times)
        known[name] = total
    return known[name]


def _kilojoules(words: list[str]) -> float:
    """Return an enthalpy in kJ/mol. PHREEQC reads only a leading k and any c of its unit."""
    value = needed_numbers("".join(words[:1]))[0]
    unit = words[1].lower() if len(words) > 1 and words[1][0].isalpha() else "kj"
    per_unit = (1.0 if unit.startswith("k") else 1e-3) * (_KJ_PER_KCAL if "c" in unit else 1.0)
    return tidy(value * per_unit)


def read_entries(block: Sequence[Statement], options: Sequence[str], bundle: Bundle) -> list[Entry]:
    """Return the entries of a block.

    A species opens with its equation, and the others with a name. A phase's equation follows its
    name.
    """
    entries: list[Entry] = []
    block = [_with_equals_apart(statement, options) for statement in block]
    filled = [statement for statement in block if statement.text]
    following = iter([*filled[1:], Statement(0, "", "")])
    for statement in block:
        if statement.text:
            try:
                _take(statement, next(following), options, entries, bundle)
            except InputError as error:
                bundle.fault(statement.line, None, error)
        if entries and statement.comment and statement.comment not in entries[-1].comments:
            entries[-1].comments.append(statement.comment)
    return entries


def _with_equals_apart(statement: Statement, options: Sequence[str]) -> Statement:
    """Put a space into an option such as log_k=2, so that it is not taken for an equation."""
    word, equals, value = statement.text.partition("=")
    if equals and (statement.is_dashed or word.lower() in options):
        return replace(statement, text=f"{word} ={value}")
    return statement


def _take(
    statement: Statement,
    following: Statement,
    options: Sequence[str],
    entries: list[Entry],
    bundle: Bundle,
) -> None:
    """Apply a statement to the last entry, or open a new entry with it."""
    last = entries[-1] if entries else None
    option = statement.option(options) or _undashed(statement, following, options)
    if last and option:
        last.apply(option, statement.rest)
    elif last and statement.is_dashed:
        last.unknown = statement
    elif option or statement.is_dashed:
        bundle.leave_out("options that follow no reaction")
    elif options is NAMED_OPTIONS or (options is PHASE_OPTIONS and "=" not in statement.text):
        entries.append(Entry(statement.line, name=statement.first))
    elif "=" not in statement.text:
        bundle.leave_out("lines that are neither a reaction nor an option")
        if last:
            last.unknown = statement
    elif last and last.name and not last.equation:
        last.line, last.equation = statement.line, statement.text
    elif options is PHASE_OPTIONS and _is_equation(following, options):
        entries.append(Entry(statement.line, name=statement.first))
    else:
        entries.append(Entry(statement.line, equation=statement.text))


def _is_equation(statement: Statement, options: Sequence[str]) -> bool:
    return "=" in statement.text and not (statement.is_dashed or statement.option(options))


def _undashed(statement: Statement, following: Statement, options: Sequence[str]) -> str | None:
    """Return the option that a word abbreviates without its dash, where PHREEQC would stop."""
    if options is NAMED_OPTIONS or statement.is_dashed or _is_equation(statement, options):
        return None
    if options is PHASE_OPTIONS and _is_equation(following, options):
        return None  # the name of a phase
    return first_beginning(statement.first.lower(), options)

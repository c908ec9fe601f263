"""The blocks that define an activity model: PITZER, SIT and LLNL_AQUEOUS_MODEL_PARAMETERS."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.errors import InputError, quoted
from ionsdb.formats.phreeqc.syntax import (
    Statement,
    is_true,
    leading_numbers,
    number_per_word,
    species_name,
)
from ionsdb.records import Bundle

# The option in the file, then the parameter it holds and the number of species before the value.
INTERACTIONS = {
    "b0": ("beta0", 2),
    "b1": ("beta1", 2),
    "b2": ("beta2", 2),
    "c0": ("cphi", 2),
    "theta": ("theta", 2),
    "lambda": ("lambda", 2),
    "lamda": ("lambda", 2),
    "zeta": ("zeta", 3),
    "psi": ("psi", 3),
    "mu": ("mu", 3),
    "eta": ("eta", 3),
    "alphas": ("alphas", 2),
    "aphi": ("a_phi", 0),
    "epsilon": ("epsilon", 2),
    "epsilon1": ("epsilon1", 2),
}
# Each list is in PHREEQC's order, which decides what an abbreviation means.
_OPTIONS = {
    "pitzer": (
        *("b0", "b1", "b2", "c0", "theta", "lamda", "zeta", "psi", "macinnes", "macinnis", "mac"),
        *("redox", "pe", "alphas", "mu", "eta", "etheta", "use_etheta", "lambda", "aphi"),
    ),
    "sit": ("epsilon", "epsilon1"),
}
_SWITCHES = dict.fromkeys(("macinnes", "macinnis", "mac"), "macinnes")
_SWITCHES |= dict.fromkeys(("etheta", "use_etheta"), "use_etheta")
_LLNL_COLUMNS = {
    **dict.fromkeys(("temperatures", "temperature", "temp"), "llnl_t"),
    **dict.fromkeys(("adh", "debye_huckel_a", "dh_a"), "llnl_a"),
    **dict.fromkeys(("bdh", "debye_huckel_b", "dh_b"), "llnl_b"),
    **dict.fromkeys(("bdot", "b_dot"), "llnl_bdot"),
    **dict.fromkeys(("c_co2", "co2_coefs"), "llnl_co2"),
}
_CO2_COEFFICIENTS = 5
_NUMBERS_READ = {"pitzer": 6, "sit": 5}


@dataclass(frozen=True)
class Interaction:
    """One term as the file gives it.

    `species` are in the order of the file, and `numbers` begin with the value at 25 C.
    """

    name: str
    species: tuple[str, ...]
    numbers: list[float]
    statement: Statement
    printed: str | None = None


@dataclass
class _Block:
    model: str
    bundle: Bundle
    option: str = ""
    terms: dict[tuple[str, frozenset[str]], Interaction] = field(default_factory=dict)

    def take(self, statement: Statement) -> None:
        if option := statement.option(_OPTIONS[self.model]):
            self._open(option, statement)
        elif statement.is_dashed:
            raise InputError(f"{self.model.upper()} has no option {quoted(statement.first)}.")
        elif self.option not in INTERACTIONS:
            raise InputError(f"{quoted(statement.text)} follows no option that takes parameters.")
        else:
            self._add(statement)

    def _open(self, option: str, statement: Statement) -> None:
        self.option = option
        if name := _SWITCHES.get(option):
            self.terms.pop((name, frozenset()), None)
            if not is_true(statement.rest):  # both are on unless the file says otherwise
                self.terms[name, frozenset()] = Interaction(name, (), [0.0], statement)
        elif option not in INTERACTIONS:
            self.bundle.leave_out(f"-{option} in {self.model.upper()}, which ionsdb does not use")
        elif any(leading_numbers(word) for word in statement.rest.split()):
            self._pass_over(statement, "numbers on the line of their option")

    def _add(self, statement: Statement) -> None:
        name, count = INTERACTIONS[self.option]
        words = statement.text.split()
        if len(words) <= count and not any(map(leading_numbers, words)):
            self._pass_over(statement, "lines without a number")
            return
        numbers = number_per_word(words[count:])[: _NUMBERS_READ[self.model]]
        species = tuple(map(species_name, words[:count]))
        if self.terms.pop((name, frozenset(species)), None):
            self.bundle.leave_out("definitions that a later one in the file replaces")
        term = Interaction(name, species, numbers, statement, words[count])
        self.terms[name, frozenset(species)] = term

    def _pass_over(self, statement: Statement, what: str) -> None:
        self.bundle.leave_out(f"{what}, which PHREEQC ignores too")
        self.bundle.warnings.append(f"row {statement.line}: {what} are ignored, as in PHREEQC.")

    def alphas(self, term: Interaction) -> list[Interaction]:
        """Return alpha1 and alpha2 of an -alphas line, as PHREEQC would use them.

        A missing alpha is 0. PHREEQC uses one only if its beta has the ions in the same order.
        """
        alphas = []
        for index, alpha in zip("12", [*term.numbers, 0.0], strict=False):
            beta = self.terms.get((f"beta{index}", frozenset(term.species)))
            matters = beta is not None and any(beta.numbers)
            if beta and matters and beta.species != term.species:
                self._pass_over(term.statement, "alphas with the ions not in their beta's order")
            elif alpha or matters:
                alphas.append(Interaction(f"alpha{index}", term.species, [alpha], term.statement))
        return alphas


def read_interactions(model: str, block: Sequence[Statement], bundle: Bundle) -> list[Interaction]:
    """Return the terms that are in force at the end of the PITZER or SIT blocks."""
    state = _Block(model, bundle)
    for statement in block:
        try:
            if statement.text:
                state.take(statement)
        except InputError as error:
            bundle.fault(statement.line, None, error)
    terms = []
    for term in state.terms.values():
        terms += state.alphas(term) if term.name == "alphas" else [term]
    return terms


def read_llnl_table(block: Sequence[Statement], bundle: Bundle) -> dict[str, list[float]]:
    """Return the table's columns by name, with kelvin; none if there is no sound table."""
    filled = [statement for statement in block if statement.text]
    columns: dict[str, list[float]] = defaultdict(list)
    column = None
    for statement in filled:
        option = statement.option(tuple(_LLNL_COLUMNS))
        column = _LLNL_COLUMNS[option] if option else column
        try:
            if not column or (statement.is_dashed and not option):
                raise InputError(f"the LLNL model has no option {quoted(statement.first)}.")
            columns[column] += leading_numbers(statement.rest if option else statement.text)
        except InputError as error:
            bundle.fault(statement.line, None, error)
    if not filled:
        return {}
    if not _is_sound(columns):
        needs = "rising temperatures, each with dh_a, dh_b and bdot, and five co2_coefs"
        bundle.fault(filled[0].line, None, f"the LLNL model needs {needs}.")
        return {}
    return columns | {"llnl_t": [round(t + ZERO_CELSIUS, 9) for t in columns["llnl_t"]]}


def _is_sound(columns: dict[str, list[float]]) -> bool:
    celsius = columns["llnl_t"]
    lengths = {len(columns[name]) for name in ("llnl_a", "llnl_b", "llnl_bdot")}
    is_rising = bool(celsius) and celsius == sorted(celsius)
    return is_rising and lengths == {len(celsius)} and len(columns["llnl_co2"]) == _CO2_COEFFICIENTS

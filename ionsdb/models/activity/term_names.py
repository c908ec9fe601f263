"""The names of the numbers that a fit varies, and how a change in each moves a term or a log K.

A name is written as `theta[K+ Na+]` or `log_k[Sylvite]`. A term with the ending `_t` is its slope
in temperature, and with `_t2` its curvature, about Tr = 298.15 K:

    theta(T) = theta + theta_t (T - Tr) + theta_t2 (T - Tr)^2

A solid or gas has the `log_k` of dissolving at Tr, with its `enthalpy` in kJ/mol and its
`heat_capacity` in J/(mol K).
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.models.activity.model import Key, Term, Terms
from ionsdb.models.equilibrium import log_k
from ionsdb.records import Constant

OF_PHASES = {"log_k": "1", "enthalpy": "kJ/mol", "heat_capacity": "J/(mol K)"}
ENDINGS = ("", "_t", "_t2")
# What one unit of each ending adds to the value and the five coefficients of a `Term`.
_UNIT_SHIFTS = {
    "": (1, 0, 0, 0, 0, 0),
    "_t": (0, 0, 0, 1, 0, 0),
    "_t2": (0, 0, 0, -2 * T_REFERENCE, 1, 0),
}
_WRITTEN = re.compile(r"(?P<name>\w+)(?:\[(?P<subject>.+)\])?")


@dataclass(frozen=True)
class TermName:
    """`subject` is the species of a term in their stored order, or else the name of one phase."""

    name: str
    subject: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "TermName | None":
        """Return the parts of a written name as they stand, or None if it has another form."""
        if not (parts := _WRITTEN.fullmatch(text.strip())):
            return None
        name, subject = parts["name"].lower(), (parts["subject"] or "").strip()
        return cls(name, (subject,) if subject and name in OF_PHASES else tuple(subject.split()))

    def __str__(self) -> str:
        return f"{self.name}[{' '.join(self.subject)}]"

    @property
    def is_of_phase(self) -> bool:
        return self.name in OF_PHASES

    @property
    def ending(self) -> str:
        """The ending that marks a slope or a curvature in temperature, or else an empty text."""
        return next(ending for ending in reversed(ENDINGS) if self.name.endswith(ending))

    @property
    def key(self) -> Key:
        """The key of the model's term that this is a part of."""
        return self.name.removesuffix(self.ending), self.subject


# How far each of some terms and constants is moved.
Shifts = Mapping[TermName, float]


def shifted_terms(terms: Terms, shifts: Mapping[TermName, float]) -> dict[Key, Term]:
    """Return the terms with each shift added. A term that is absent starts from zero."""
    shifted = dict(terms)
    for name, size in shifts.items():
        if name.is_of_phase:
            continue
        old = shifted.get(name.key, Term(0.0))
        numbers = np.array([old.value, *(old.coefficients or (0.0,) * 5)])
        value, *coefficients = (numbers + size * np.array(_UNIT_SHIFTS[name.ending])).tolist()
        shifted[name.key] = Term(value, tuple(coefficients) if any(coefficients) else ())
    return shifted


def shifted_log_k(
    analytic: list[float], phase: str, shifts: Mapping[TermName, float]
) -> list[float]:
    """Return the six analytic terms of a phase's log K of dissolving, with its shifts added."""
    sizes = [shifts.get(TermName(name, (phase,)), 0.0) for name in OF_PHASES]
    change = Constant(reaction="", log_k=sizes[0], enthalpy=sizes[1], heat_capacity=sizes[2])
    return [old + new for old, new in zip(analytic, log_k.analytic_form(change), strict=True)]


def value_of(name: TermName, terms: Terms, log_ks: Mapping[str, list[float]]) -> float:
    """Return the number that a name stands for, or zero where there is no such term.

    `log_ks` has the six analytic terms of each phase's log K of dissolving.
    """
    if name.is_of_phase:
        analytic = log_ks.get(name.subject[0], [0.0] * len(log_k.ANALYTIC))
        return log_k.at_reference(dict(zip(log_k.ANALYTIC, analytic, strict=True)))[name.name]
    term, t = terms.get(name.key, Term(0.0)), T_REFERENCE
    a1, a2, a3, a4, a5 = term.coefficients or (0.0,) * 5
    if name.ending == "_t":
        return -a1 / t**2 + a2 / t + a3 + 2 * a4 * t - 2 * a5 / t**3
    if name.ending == "_t2":
        return a1 / t**3 - a2 / (2 * t**2) + a4 + 3 * a5 / t**4
    return term.value


def shifts_to(
    values: Mapping[TermName, float], terms: Terms, log_ks: Mapping[str, list[float]]
) -> dict[TermName, float]:
    """Return the shifts that give each name its value, and leave the rest of its function."""
    return {name: value - value_of(name, terms, log_ks) for name, value in values.items()}

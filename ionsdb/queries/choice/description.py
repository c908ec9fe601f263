"""What `describe` returns: the chosen model, terms, constants and limits, with their evidence."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ionsdb.arrays import Array, Real, Rows
from ionsdb.errors import NotFoundError
from ionsdb.models.activity.bound_kernel import BoundKernel, Columns, mixture_columns, salt_columns
from ionsdb.models.activity.model import Kernel, Key, Terms
from ionsdb.models.activity.term_names import Shifts
from ionsdb.models.validity import Validity
from ionsdb.queries.core.evidence import Evidence
from ionsdb.records import Parameter

if TYPE_CHECKING:
    from ionsdb.chem.reactions import Reaction
    from ionsdb.models.equilibrium.medium import Coefficients
    from ionsdb.queries.amounts.media import SaltSolution
    from ionsdb.queries.choice.constants.pka_at_zero import AtZero
    from ionsdb.queries.choice.media.pka_shifts import Shift
    from ionsdb.queries.reacting.system import Amounts, ReactingSystem
    from ionsdb.queries.stored.network import Formation


class UnservedPointsError(NotFoundError):
    """No model describes some samples of a mixture. `refusals` has their rows, with the cause."""

    def __init__(self, refusals: Sequence[tuple[Rows, NotFoundError]]) -> None:
        _, first = refusals[0]
        super().__init__(str(first), about=first.about)
        self.refusals = refusals

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.refusals,)


@dataclass(frozen=True)
class Description:
    """The data that were chosen for a system. Each kind of system has a subclass.

    `evidence` has the names of the model and set, the rows that were read, and the warnings.
    """

    evidence: Evidence


@dataclass(frozen=True)
class Binding:
    """An activity model bound to its terms and limits, with the evidence for them."""

    bound: BoundKernel
    evidence: Evidence
    terms: Terms
    is_bundled: bool = True  # none of its numbers is the user's
    assumed_complexes: tuple[str, ...] = ()  # species that its set counts, and the system lacks
    is_speciated: bool = False  # its kernel solves an equilibrium at each point
    rows: Mapping[Key, Parameter] = field(default_factory=dict)  # where its terms are stored
    shifted: Callable[[Shifts], Kernel] | None = None  # gives its kernel with some terms moved


@dataclass(frozen=True)
class Part:
    """The points of a system that share one bound model, and their temperatures."""

    rows: Rows
    temperature: Real
    binding: Binding


@dataclass(frozen=True)
class ActivityDescription(Description):
    """The activity model of a salt or of free species. Points may differ in which they get."""

    parts: Sequence[Part]

    @classmethod
    def of(cls, parts: Sequence[Part]) -> ActivityDescription:
        """Return the description whose evidence names the model and set of every part."""
        evidence = Evidence()
        for part in parts:
            evidence.include_and_name(part.binding.evidence)
        return cls(evidence, parts)

    @property
    def binding(self) -> Binding:
        """The bound model of the first part: the only one for a salt at one temperature."""
        return self.parts[0].binding

    def salt_columns(self, molality: Array) -> tuple[Columns, Validity]:
        """Return gamma, phi and what follows from them, at each molality of one salt."""
        return self._joined(
            lambda part: salt_columns(part.binding.bound, molality[part.rows], part.temperature)
        )

    def mixture_columns(self, molalities: Sequence[Array]) -> tuple[Columns, Validity]:
        """Return the columns of `mixture`, from an array of molalities for each species."""

        def columns_of(part: Part) -> tuple[Columns, Validity]:
            of_part = [molality[part.rows] for molality in molalities]
            return mixture_columns(part.binding.bound, of_part, part.temperature)

        return self._joined(columns_of)

    def _joined(
        self, columns_of: Callable[[Part], tuple[Columns, Validity]]
    ) -> tuple[Columns, Validity]:
        """Compute each part, and put its rows back in the order of the points."""
        if len(self.parts) == 1:
            return columns_of(self.parts[0])
        computed = [columns_of(part) for part in self.parts]
        tables: list[dict[str, Any]] = [columns for columns, _ in computed]
        _name_models_that_differ(self.parts, tables)
        validity = Validity(sum(len(table["in_range"]) for table in tables))
        for part, (_, of_part) in zip(self.parts, computed, strict=True):
            validity.include(of_part, part.rows)
        return _interleaved(self.parts, tables, validity.count), validity


def _name_models_that_differ(parts: Sequence[Part], tables: list[dict[str, Any]]) -> None:
    """Add the columns `model` and `parameter_set`, unless all parts agree in both."""
    choices = [(part.binding.bound.model.name, part.binding.bound.parameter_set) for part in parts]
    if len(set(choices)) > 1:
        for table, (model, parameter_set) in zip(tables, choices, strict=True):
            table |= {"model": np.array(model, object), "parameter_set": np.array(parameter_set)}


def _interleaved(parts: Sequence[Part], tables: list[dict[str, Any]], count: int) -> Columns:
    """Return one table of `count` rows. A column that a part lacks is empty in its rows."""
    joined = {}
    for name in dict.fromkeys(name for table in tables for name in table):
        kinds = {table[name].dtype.kind for table in tables if name in table}
        if kinds == {"f"}:
            joined[name] = np.full(count, np.nan)
        else:
            joined[name] = np.empty(count, dtype=bool if kinds == {"b"} else object)
        for part, table in zip(parts, tables, strict=True):
            if name in table:
                joined[name][part.rows] = table[name]
    return joined


@dataclass(frozen=True)
class EquilibriumDescription(Description):
    """The species, constants and activity model of a solution, ready to be solved.

    `amounts` has each composition of the system, in mol/kg of what the set knows.
    """

    chemistry: ReactingSystem
    amounts: Sequence[Amounts]


@dataclass(frozen=True)
class AcidStep:
    """One step of an acid: its pKa at zero ionic strength, and how far the medium moves that."""

    reaction: Reaction
    at_zero: AtZero
    shift: Shift


@dataclass(frozen=True)
class AcidDescription(Description):
    """The steps of an acid in a medium, the most acidic first, and the sets of their constants."""

    constant_sets: str
    steps: Sequence[AcidStep]


@dataclass(frozen=True)
class MediaDescription(Description):
    """The activity coefficients of a reaction's species in each of the media."""

    coefficients: Sequence[Coefficients]


@dataclass(frozen=True)
class ConstantDescription(Description):
    """The stored constants that add up to a reaction, and the medium in which they hold."""

    constants: Formation
    medium: SaltSolution


@dataclass(frozen=True)
class ChangesDescription(Description):
    """What is stored of a reaction at 25 C, by the names of models/equilibrium/log_k.py.

    These are `log_k`, `enthalpy`, `heat_capacity` and the terms of an analytic function.
    """

    values: dict[str, float]


@dataclass(frozen=True)
class StandardDescription(Description):
    """The sets of standard states to try for a reaction. The first with every species serves."""

    sets: Sequence[str]

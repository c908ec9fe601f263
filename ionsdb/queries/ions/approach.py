"""The distance of closest approach of a salt's ions, by every method (Ribeiro et al. 2008)."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from ionsdb.arguments import Data
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import InputError, NotFoundError, listed
from ionsdb.formats.tables.table import Layout
from ionsdb.models.activity.bound_kernel import salt_columns
from ionsdb.models.activity.debye_huckel import HUCKEL
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.ions import closest_approach
from ionsdb.models.ions.diffusion import MAX_MOLARITY
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import check_own
from ionsdb.queries.library.observations import load_points
from ionsdb.queries.measurements import transport
from ionsdb.queries.measurements.estimation import (
    ActivityProblem,
    DiffusionProblem,
    FitOptions,
    activity_problem,
    diffusion_problem,
)
from ionsdb.queries.names import lookup
from ionsdb.queries.stored.points import Points
from ionsdb.records import Measurement
from ionsdb.result import Result

MAX_MOLALITY = 1.0
_LEAST_POINTS = 3  # for a, b and their errors
_DIFFUSION_TOLERANCE = 1.0  # percent
_SIZES = ("size_cation", "size_anion")
_RADII = ("radius_cation", "radius_anion")
_COLUMNS = ("method", "origin", "a", "a_uncertainty", "a_min", "a_max", "note")
_EQUATIONS = [
    "kielland_mean: the mean of the two sizes. radius_sum: the sum of the radii. "
    "water_distance_sum: the sum of the ion-water distances",
    "activity_fit: a of Hückel's equation, fitted with b to gamma up to 1 mol/kg. "
    "diffusion_fit: the a that gives D within 1 % up to 0.1 mol/L",
]
Row = dict[str, Any]
# What a method gives: the distance itself, or a fit that is solved unless the cache has it.
Outcome = float | ActivityProblem | DiffusionProblem


def approach(
    ctx: Context,
    salt: str,
    *,
    data: "Data | None",
    layout: Layout,
    parameters: Mapping[str, float] | None,
) -> Result:
    """Return the distance of closest approach by every method, stored and computed."""
    evidence = Evidence(model="closest-approach", equations=list(_EQUATIONS))
    evidence.cite("ribeiro2008")
    electrolyte = lookup.salt(ctx, salt, evidence)
    user_parameters = check_own(parameters, (*_SIZES, *_RADII, *transport.CONDUCTIVITIES))
    if data is not None:
        # Data that serve neither fit are an error, not a reason to fall back on stored points.
        quantities = ("gamma", "diffusion_coefficient")
        load_points(ctx, data, quantities, Evidence(), salt=salt, layout=layout)
    methods = _Methods(ctx, electrolyte, user_parameters, data, layout)
    outcomes, lacking = methods.try_all(evidence)
    evidence.parameter_set = None
    stored = _stored_rows(ctx, electrolyte, evidence)
    if not stored and not outcomes:
        raise InputError(f"No method has data for {electrolyte}. Give --param or --data.")

    def compute() -> Answer:
        computed = [_computed_row(method, outcome) for method, outcome in outcomes.items()]
        return _answer(electrolyte, stored + computed, lacking)

    return ctx.cached("approach", electrolyte.name, evidence, compute)


@dataclass(frozen=True)
class _Methods:
    """The ways to the distance for one salt. Each raises NotFoundError if it lacks data."""

    ctx: Context
    salt: Salt
    user_parameters: Mapping[str, float]
    data: "Data | None"
    layout: Layout

    def try_all(self, evidence: Evidence) -> tuple[dict[str, Outcome], list[str]]:
        """Return the outcomes, and the names of the methods that lack data.

        A method that fails leaves no evidence.
        """
        methods: dict[str, Callable[[Evidence], Outcome]] = {
            "kielland_mean": self._kielland_mean,
            "radius_sum": self._radius_sum,
            "water_distance_sum": self._water_distance_sum,
            "activity_fit": self._activity_fit,
            "diffusion_fit": self._diffusion_fit,
        }
        outcomes = {}
        lacking = []
        for name, method in methods.items():
            method_evidence = Evidence()
            try:
                outcomes[name] = method(method_evidence)
            except NotFoundError:
                lacking.append(name)
            else:
                evidence.include(method_evidence)
        return outcomes, lacking

    def _kielland_mean(self, evidence: Evidence) -> float:
        return closest_approach.from_diameters(self._of_ions("size_kielland", _SIZES, evidence))

    def _radius_sum(self, evidence: Evidence) -> float:
        evidence.cite("marcus1988")
        if self._uses_distances():
            return closest_approach.without_water(self._sum_of_distances(evidence))
        return self._sum_of_radii(evidence)

    def _water_distance_sum(self, evidence: Evidence) -> float:
        evidence.cite("marcus1988")
        if self._uses_distances():
            return self._sum_of_distances(evidence)
        return closest_approach.with_water(self._sum_of_radii(evidence))

    def _activity_fit(self, evidence: Evidence) -> ActivityProblem:
        try:
            points = self._points("gamma", MAX_MOLALITY, evidence)
        except NotFoundError:
            points = _pitzer_points(self.ctx, self.salt, evidence)
        if len(points.points) < _LEAST_POINTS:
            raise NotFoundError("too few points")
        return activity_problem(self.ctx, HUCKEL, points, FitOptions(), evidence)

    def _diffusion_fit(self, evidence: Evidence) -> DiffusionProblem:
        points = self._points("diffusion_coefficient", MAX_MOLARITY, evidence)
        return diffusion_problem(
            self.ctx, points, self.user_parameters, _DIFFUSION_TOLERANCE, evidence
        )

    def _of_ions(self, name: str, parameters: tuple[str, str], evidence: Evidence) -> list[float]:
        """Return a property of cation and anion, unless the user gives it under `parameters`."""
        return [
            self.ctx.number(name, ion.name, evidence, given=self.user_parameters.get(parameter))
            for ion, parameter in zip(self.salt.ions, parameters, strict=True)
        ]

    def _uses_distances(self) -> bool:
        if any(name in self.user_parameters for name in _RADII):
            return False
        return not self._ions_without_distance()

    def _ions_without_distance(self) -> list[str]:
        names = [ion.name for ion in self.salt.ions]
        return [name for name in names if not self.ctx.stored("ion_water_distance", name)]

    def _sum_of_distances(self, evidence: Evidence) -> float:
        ions = self.salt.ions
        return sum(self.ctx.number("ion_water_distance", ion.name, evidence) for ion in ions)

    def _sum_of_radii(self, evidence: Evidence) -> float:
        radii = self._of_ions("radius_ionic", _RADII, evidence)
        derived = f"derived as the radius plus {closest_approach.WATER_RADIUS} angstrom"
        if lacking := self._ions_without_distance():
            evidence.warn(
                f"No ion-water distance is stored for {listed(lacking)}, so both are {derived}."
            )
        else:
            evidence.warn(f"Since you give a radius, the ion-water distances are {derived}.")
        return sum(radii)

    def _points(self, quantity: str, up_to: float, evidence: Evidence) -> Points:
        """Return the user's points of a quantity, or else the stored ones."""
        selection: dict[str, Any] = {
            "salt": f"{self.salt.cation} {self.salt.anion}",
            "solvent": "water",
            "temperature": T_REFERENCE,
            "up_to": up_to,
        }
        if self.data is not None:
            with suppress(NotFoundError):
                return load_points(
                    self.ctx, self.data, (quantity,), evidence, layout=self.layout, **selection
                )
        name = self.ctx.names.name_of(self.salt)
        return load_points(self.ctx, name, (quantity,), evidence, **selection)


def _pitzer_points(ctx: Context, salt: Salt, evidence: Evidence) -> Points:
    """Return computed gamma in place of measured ones, evenly spaced in sqrt(molality)."""
    binding = describe(ctx, OneSalt(salt), Wishes(PITZER.name, purpose=Purpose.FIXED_TERMS)).binding
    molality = np.linspace(0.1, MAX_MOLALITY**0.5, 19) ** 2
    curve, _ = salt_columns(binding.bound, molality, T_REFERENCE)
    points = [
        Measurement(electrolyte=salt.name, quantity="gamma", concentration=m, value=gamma)
        for m, gamma, inside in zip(molality, curve["gamma"], curve["in_range"], strict=True)
        if inside is None or inside
    ]
    evidence.include(binding.evidence)
    name = binding.bound.parameter_set
    evidence.warn(f"No measured gamma is stored, so a is fitted to the Pitzer set {name}.")
    return Points(salt, points, "water", T_REFERENCE)


def _stored_rows(ctx: Context, salt: Salt, evidence: Evidence) -> list[Row]:
    rows = []
    for value in transport.stored_approaches(ctx, salt):
        evidence.use(value, f"closest_approach({value.variant})", value.value, "angstrom")
        rows.append(
            {
                "method": value.variant or "unnamed",
                "origin": value.source,
                "a": value.value,
                "a_min": value.value_min,
                "a_max": value.value_max,
                "note": value.note,
            }
        )
    return rows


def _computed_row(method: str, outcome: Outcome) -> Row:
    row: Row = {"method": method, "origin": "computed"}
    if isinstance(outcome, ActivityProblem):
        fitted = outcome.solve()
        row.update(a=fitted.values["a"], a_uncertainty=fitted.errors["a"])
    elif isinstance(outcome, DiffusionProblem):
        fitted = outcome.solve()
        row.update(a=fitted.values["a"], a_min=fitted.extra["a_min"], a_max=fitted.extra["a_max"])
    else:
        row["a"] = outcome
    return row


def _span(row: Row) -> tuple[float, float]:
    if row["a"] is None:
        return row["a_min"], row["a_max"]
    return row["a"], row["a"]


def _is_vague(row: Row) -> bool:
    """Return whether the row's uncertainty is larger than its distance."""
    return bool(row.get("a_uncertainty") and row["a"] and row["a_uncertainty"] > row["a"])


def _representative(rows: list[Row]) -> Row:
    """Return the row that counts for a method: published, else computed, else ionsdb's own."""
    return next((row for row in rows if row["origin"] != transport.OWN_SOURCE), rows[0])


def _answer(salt: Salt, rows: list[Row], lacking: list[str]) -> Answer:
    """Return the rows by method, with the range and the mean of the distance.

    Each method counts once in these, unless its fit determines nothing.
    """
    by_method: dict[str, list[Row]] = {}
    for row in rows:
        by_method.setdefault(row["method"], []).append(row)
    counted = [_representative(group) for group in by_method.values()]
    determined = [row for row in counted if not _is_vague(row)]
    spans = [_span(row) for row in determined or counted]
    summary = {
        "electrolyte": salt.name,
        "a_lowest": min(low for low, _ in spans),
        "a_highest": max(high for _, high in spans),
        "a_mean": fmean((low + high) / 2 for low, high in spans),
        "not_computed": lacking,
    }
    grouped = [row for group in by_method.values() for row in group]
    return Answer(columns_of(grouped, _COLUMNS), summary)

"""Estimate a model's parameters from measured points.

A problem is set up first, which reads the database and gathers the evidence. It is solved only
if the cache has no answer.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ionsdb.arrays import Array, Mask
from ionsdb.errors import NotFoundError, UsageError, listed, one_of
from ionsdb.models.activity.model import Model
from ionsdb.models.ions.diffusion import Diffusion
from ionsdb.models.statistics import salt_fit, term_choice
from ionsdb.models.statistics.regression import Estimate
from ionsdb.models.statistics.salt_fit import find_outliers
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import SYNONYMS, check_own
from ionsdb.queries.measurements import transport
from ionsdb.queries.stored import solvents
from ionsdb.queries.stored.points import Points, weights

AUTOMATIC = "auto"  # in place of the names of the free parameters


@dataclass(frozen=True)
class SolventNumbers:
    """The user's relative permittivity and density (g/cm3), in place of the stored ones."""

    permittivity: float | None = None
    density: float | None = None


@dataclass(frozen=True)
class FitOptions:
    """The parameters to fit, the values of those to hold, and the numbers of the solvent."""

    free: Sequence[str] | None = None
    fixed: Mapping[str, float] | None = None
    solvent: SolventNumbers = field(default_factory=SolventNumbers)
    robust: bool = False
    parameter_set: str | None = None  # supplies the terms that are held

    @property
    def free_words(self) -> list[str]:
        """The words of `free` as a list, also where one was given alone."""
        return [self.free] if isinstance(self.free, str) else list(self.free or ())


@dataclass(frozen=True)
class Fitted:
    """The outcome of a fit. `extra` holds summary entries that only this kind of fit has."""

    free: list[str]
    fixed: dict[str, float]
    estimate: Estimate
    concentration: Array
    predicted: Array
    extra: dict[str, Any] = field(default_factory=dict)
    rejected: Mask | None = None  # the outliers; None unless the fit was robust

    @property
    def rejected_concentrations(self) -> list[float]:
        if self.rejected is None:
            return []
        return sorted(set(self.concentration[self.rejected].tolist()))

    @property
    def values(self) -> dict[str, float]:
        return dict(zip(self.free, self.estimate.values.tolist(), strict=True))

    @property
    def errors(self) -> dict[str, float | None]:
        return dict(zip(self.free, self.estimate.errors, strict=True))

    @property
    def undetermined(self) -> list[str]:
        """The free parameters that the data do not fix."""
        return [self.free[place] for place in self.estimate.undetermined]


@dataclass(frozen=True)
class ActivityProblem:
    """The fit of an activity model. If `free` is empty, cross-validation chooses the terms."""

    model: Model
    data: salt_fit.Observations
    free: list[str]
    fixed: dict[str, float]
    robust: bool

    def solve(self) -> Fitted:
        rejected = find_outliers(self.data, self._residuals_under) if self.robust else None
        kept = self.data if rejected is None else self.data.only(~rejected)
        free, fixed, extra = self._choose_parameters(kept)
        estimate = salt_fit.fit(self.model, kept, free, fixed)
        values = dict(zip(free, estimate.values.tolist(), strict=True))
        predicted = self.data.fitted(self.model, fixed | values)
        return Fitted(free, fixed, estimate, self.data.molality, predicted, extra, rejected)

    def _choose_parameters(
        self, data: salt_fit.Observations
    ) -> tuple[list[str], dict[str, float], dict[str, float]]:
        """Return the free and the fixed parameters, and what the summary says of their choice."""
        if self.free:
            return self.free, self.fixed, {}
        form = term_choice.choose_terms(data)
        return list(form.free), form.alphas, {"cross_validated_deviation": 100 * form.error}

    def _residuals_under(self, weighted: salt_fit.Observations) -> Callable[[Array], Array]:
        """Return the residuals of all points as a function of the terms chosen for `weighted`."""
        free, fixed, _ = self._choose_parameters(weighted)
        return salt_fit.residuals_under(self.model, self.data, free, fixed)


@dataclass(frozen=True)
class DiffusionProblem:
    """The fit of the distance of closest approach to diffusion coefficients."""

    model: Diffusion
    molarity: Array
    measured: Array
    weight: Array
    tolerance: float  # percent

    def solve(self) -> Fitted:
        estimate = self.model.fit_size(self.molarity, self.measured, self.weight)
        predicted = np.asarray(self.model.coefficient(self.molarity, estimate.values[0]))
        interval = self.model.size_interval(self.molarity, self.measured, self.tolerance / 100)
        a_min, a_max = interval or (None, None)
        extra = {"a_min": a_min, "a_max": a_max, "tolerance": self.tolerance}
        return Fitted(["a"], {}, estimate, self.molarity, predicted, extra)


def activity_problem(
    ctx: Context, model: Model, points: Points, options: FitOptions, evidence: Evidence
) -> ActivityProblem:
    """Set up the fit of an activity model to gamma and phi."""
    points.require_scale("molal")
    numbers = options.solvent
    points.solvent = solvents.named_or_own(points.solvent, numbers.permittivity, numbers.density)
    solvent = solvents.find_solvent(
        ctx, points.solvent, numbers.permittivity, numbers.density, points.temperature, evidence
    )
    fixed = check_own(options.fixed, (*model.fittable, *model.shapes))
    for name, value in fixed.items():
        evidence.given(name, value, model.parameters[name])
    free = _free_parameters(model, points, options.free or (), fixed)
    held = [name for name in model.per_salt + model.per_ion if name not in (*free, *fixed)]
    if free and held:
        fixed = fixed | _stored_values(ctx, model, points, numbers, held, evidence)
    data = salt_fit.Observations(
        points.salt,
        solvent,
        points.temperature,
        points.concentration,
        points.value,
        is_gamma=points.is_of("gamma"),
        weight=weights(points, evidence),
    )
    evidence.depends_on(model.name, free, fixed, points.salt, solvent, points.temperature)
    return ActivityProblem(model, data, free, fixed, options.robust)


def diffusion_problem(
    ctx: Context,
    points: Points,
    user_parameters: Mapping[str, float],
    tolerance: float,
    evidence: Evidence,
) -> DiffusionProblem:
    """Set up the fit of the distance of closest approach to diffusion coefficients."""
    model = transport.model_for(ctx, points.salt, user_parameters, evidence)
    molarity = transport.molarities(ctx, points, evidence)
    return DiffusionProblem(model, molarity, points.value, weights(points, evidence), tolerance)


def _free_parameters(
    model: Model, points: Points, asked: Sequence[str], fixed: Mapping[str, float]
) -> list[str]:
    """Return the parameters asked for, or else all that the model expects for such a salt.

    The list is empty if cross-validation is to choose them.
    """
    if isinstance(asked, str):
        asked = [asked]
    if AUTOMATIC in asked:
        if model is not term_choice.MODEL or len(asked) > 1 or fixed:
            raise UsageError(
                f"--free {AUTOMATIC} chooses all the terms of {term_choice.MODEL.name}, so it "
                "takes no other model, names or --param."
            )
        return []
    if asked:
        names = dict.fromkeys(SYNONYMS.get(name, name) for name in asked)
        free = [one_of("parameter", name, model.fittable) for name in names]
    else:
        usual = {name for name, _ in model.expected(points.salt.ions)} or set(model.fittable)
        free = [name for name in model.fittable if name in usual and name not in fixed]
    if not free or set(free) & set(fixed):
        raise UsageError("At least one parameter must be free, and none both free and fixed.")
    return free


def _stored_values(
    ctx: Context,
    model: Model,
    points: Points,
    numbers: SolventNumbers,
    names: list[str],
    evidence: Evidence,
) -> dict[str, float]:
    """Return the salt's stored values of parameters that are neither free nor given."""
    system = OneSalt(
        points.salt, points.temperature, points.solvent, numbers.permittivity, numbers.density
    )
    try:
        binding = describe(ctx, system, Wishes(model.name, purpose=Purpose.FIXED_TERMS)).binding
    except NotFoundError:
        raise _not_stored(names) from None
    stored = {name: term.value for (name, ions), term in binding.terms.items() if len(ions) == 2}
    if missing := [name for name in names if name not in stored]:
        raise _not_stored(missing)
    rows = binding.evidence.parameters
    used = [row for row in rows if row["parameter"].partition("(")[0] in names]
    evidence.include(replace(binding.evidence, parameter_set=None, parameters=used, warnings={}))
    return {name: stored[name] for name in names}


def _not_stored(names: list[str]) -> NotFoundError:
    return NotFoundError(f"{listed(names)} is not stored. Fix it with --param, or --free it.")

"""Real activity coefficients of single ions, beside the chemical ones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import InputError
from ionsdb.models.activity import real_activity as physics
from ionsdb.models.activity.bound_kernel import BoundKernel, salt_columns
from ionsdb.models.activity.ph_scales import CHLORIDE
from ionsdb.models.inputs import broadcast, finite, not_negative, positive
from ionsdb.models.validity import Validity
from ionsdb.queries.amounts.conversion import of_one_salt
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OneSalt, Purpose, Wishes
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.core.own_parameters import check_own
from ionsdb.queries.names import lookup
from ionsdb.result import Result

_PARAMETERS = ("electronegativity", "charge_coefficient", "transfer_entropy")
_AGREEMENT = 2.0  # percent, between the two means
_EQUATION = (
    "lg gamma = -0.5107 sqrt(m) / (1 + 1.101 sqrt(m)) - lg(1 + 0.018 m) "
    "+ z (F chi - dG) m / (RT ln 10) (eq 2), of which the first two terms are the chemical "
    "coefficient, with dG = (E2 - E1) F {} T dS (eq 3)"
)


@dataclass(frozen=True)
class _Ion:
    species: Species
    electronegativity: physics.Electronegativity
    transfer_entropy: float


@dataclass(frozen=True)
class _Solution:
    """The surface potential (V) at each molality, and water at the surface and in the bulk."""

    molality: Array
    surface_potential: Array
    waters: dict[str, physics.Electronegativity]


@dataclass(frozen=True)
class _MeanCheck:
    """A cation and an anion, and the model of their salt.

    By eq 1, the mean of their real coefficients must be the mean coefficient of that salt.
    """

    cation: _Ion
    anion: _Ion
    model: BoundKernel

    @property
    def salt(self) -> Salt:
        return Salt(self.cation.species, self.anion.species)


def real_activity(
    ctx: Context,
    solute: str,
    molality: ArrayLike,
    *,
    surface_change: ArrayLike | None = None,
    literal: bool = False,
    parameters: Mapping[str, float] | None = None,
) -> Result:
    """Return Fedorova's real coefficients of an ion, or of both ions of a 1:1 salt, at 25 C."""
    user_parameters = check_own(parameters, _PARAMETERS)
    evidence = Evidence(model="fedorova", equations=[_EQUATION.format("-" if literal else "+ z")])
    if literal:
        evidence.warn("Eq 3 is read literally, which moves lg gamma by up to 15 per mol/kg.")
    else:
        evidence.warn(
            "The paper does not settle the signs in eqs 2 and 3. This is an interpretation that "
            "gives the shapes it describes; it could not be checked against its figures."
        )
    solute, molality = of_one_salt(ctx, solute, molality, "molal", T_REFERENCE, evidence)
    solution = _solution(ctx, molality, surface_change, evidence)
    ions = [
        _ion(ctx, species, user_parameters, evidence)
        for species in _species(ctx, solute, bool(user_parameters), evidence)
    ]
    check = _check(ctx, ions, evidence)
    return ctx.cached(
        "real-activity", solute, evidence, lambda: _answer(solute, solution, ions, check, literal)
    )


def _solution(
    ctx: Context, molality: ArrayLike, surface_change: ArrayLike | None, evidence: Evidence
) -> _Solution:
    change = finite(0.0 if surface_change is None else surface_change, "surface potential")
    _, (amount, change), _ = broadcast([not_negative(molality, "molality"), change], T_REFERENCE)
    potential = ctx.number("surface_potential", None, evidence)
    if surface_change is None:
        evidence.warn(
            f"Only the {potential:g} V of pure water is used for the surface potential. Give its "
            "measured change with --surface-change."
        )
    waters = {
        place: physics.Electronegativity(
            ctx.number("electronegativity", "H2O", evidence, variant=place),
            ctx.number("charge_coefficient", "H2O", evidence, variant=place),
        )
        for place in ("surface", "bulk")
    }
    return _Solution(amount, potential + change, waters)


def _species(
    ctx: Context, name: str, has_parameters: bool, evidence: Evidence
) -> tuple[Species, ...]:
    """Return the ion that is named, or the two ions of a salt."""
    is_known_ion = any(species.charge for species in ctx.names.matches(name))
    is_ion = is_known_ion or (name[-1:] in "+-" and " " not in name)
    ions = (
        (ctx.names.species_or_new(name, evidence.warn),)
        if is_ion
        else lookup.salt(ctx, name, Evidence()).ions
    )
    if any(abs(ion.charge) != 1 for ion in ions):
        raise InputError("The model is written for singly charged ions in a 1:1 electrolyte.")
    if has_parameters and not is_ion:
        raise InputError("Your own parameters are for one ion; name the ion, not the salt.")
    return ions


def _ion(
    ctx: Context, species: Species, user_parameters: Mapping[str, float], evidence: Evidence
) -> _Ion:
    def number(name: str) -> float:
        given = user_parameters.get(name)
        return ctx.number(name, species.name, evidence, given=given, option=f"--param {name}=")

    a, b, entropy = (number(name) for name in _PARAMETERS)
    return _Ion(species, physics.Electronegativity(a, positive(b, "charge coefficient")), entropy)


def _check(ctx: Context, ions: list[_Ion], evidence: Evidence) -> _MeanCheck:
    """Pair a single ion with the counter-ion that the paper has, H+ or Cl-, and bind the salt."""
    by_charge = {ion.species.charge: ion for ion in ions}
    cation, anion = (
        by_charge.get(partner.charge) or _ion(ctx, partner, {}, evidence)
        for partner in (PROTON, CHLORIDE)
    )
    system = OneSalt(Salt(cation.species, anion.species))
    binding = describe(ctx, system, Wishes(purpose=Purpose.FIXED_TERMS)).binding
    evidence.include(replace(binding.evidence, parameter_set=None))
    return _MeanCheck(cation, anion, binding.bound)


def _answer(
    solute: str, solution: _Solution, ions: list[_Ion], check: _MeanCheck, literal: bool
) -> Answer:
    molality = solution.molality
    chemical = 10 ** physics.log_chemical(molality)
    answer = Answer({"molality": molality.copy(), "gamma_chemical": chemical})
    for ion in ions:
        _add_ion(answer, solution, ion, literal)
    _add_means(answer, solution, check, literal)
    curves = [name for name in answer.columns if name.startswith("gamma")]
    answer.chart = {
        "title": f"{solute} at 25 °C",
        "x": "molality",
        "panels": [{"curves": curves, "label": "activity coefficient"}],
    }
    return answer


def _add_ion(answer: Answer, solution: _Solution, ion: _Ion, literal: bool) -> None:
    """Add an ion's real coefficient to the answer, with the charges and energies behind it."""
    name = ion.species.name
    for place, (charge_left, energy) in _beside_water(solution, ion).items():
        answer.summary[f"charge_{place}[{name}]"] = charge_left
        answer.summary[f"energy_{place}[{name}]"] = energy
        answer.units[f"charge_{place}[{name}]"] = "1"
        answer.units[f"energy_{place}[{name}]"] = "eV"
    answer.summary[f"transfer_gibbs[{name}]"] = _transfer_gibbs(solution, ion, literal)
    with np.errstate(over="ignore"):
        answer.columns[f"gamma_real[{name}]"] = 10 ** _log_real(solution, ion, literal)


def _add_means(answer: Answer, solution: _Solution, check: _MeanCheck, literal: bool) -> None:
    """Add the two mean coefficients, and mark the points where they part as out of range.

    The paper states no range, so every other point is of unknown range.
    """
    log_sum = sum(_log_real(solution, ion, literal) for ion in (check.cation, check.anion))
    model_columns, model_validity = salt_columns(check.model, solution.molality, T_REFERENCE)
    with np.errstate(all="ignore"):
        mean = 10 ** (log_sum / 2)
        apart = ~(abs(mean / model_columns["gamma"] - 1) <= _AGREEMENT / 100)
    answer.columns["gamma_real_mean"] = mean
    answer.columns["gamma"] = model_columns["gamma"]
    answer.summary["salt"] = check.salt.name
    answer.units["gamma_real_mean"] = "1"
    validity = Validity(len(solution.molality))
    validity.mark_unknown(True)
    if apart.any():
        validity.mark_outside(
            apart,
            f"By eq 1 the mean of the real coefficients equals the mean coefficient of "
            f"{check.salt}, but they part by more than {_AGREEMENT:g} %, first at "
            f"{solution.molality[apart].min():g} mol/kg.",
        )
    answer.columns["in_range"] = validity.in_range()
    answer.findings += model_validity.findings + validity.findings


def _beside_water(solution: _Solution, ion: _Ion) -> dict[str, tuple[float, float]]:
    """Return the charge left on the ion and the energy, at the surface and in the bulk."""
    return {
        place: physics.equalise(ion.species.charge, ion.electronegativity, water)
        for place, water in solution.waters.items()
    }


def _transfer_gibbs(solution: _Solution, ion: _Ion, literal: bool) -> float:
    energy = {place: energy for place, (_, energy) in _beside_water(solution, ion).items()}
    return physics.transfer_gibbs(
        ion.species.charge, energy["surface"], energy["bulk"], ion.transfer_entropy, literal
    )


def _log_real(solution: _Solution, ion: _Ion, literal: bool) -> Array:
    gibbs = _transfer_gibbs(solution, ion, literal)
    charge = ion.species.charge
    return np.asarray(
        physics.log_real(charge, solution.molality, gibbs, solution.surface_potential)
    )

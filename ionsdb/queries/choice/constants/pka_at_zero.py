"""A step's stored pKa at zero ionic strength, and how well it is known."""

import math
from dataclasses import dataclass

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.errors import NotFoundError
from ionsdb.models.equilibrium import log_k, pka_error
from ionsdb.models.validity import Finding
from ionsdb.queries.choice.constants.acids import Acid, Step, find_acid
from ionsdb.queries.choice.media import salt_curves
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.named_acids import COMPILED_ACIDS

_EVALUATED_SETS = ("goldberg2002", "dilute", "minteq", "usgs-pitzer")
_WORTH_A_WARNING = 0.1
_SAME_STEP = 0.5  # in pKa


@dataclass(frozen=True)
class AtZero:
    """A pKa at zero ionic strength and one temperature, with its standard deviation."""

    pka: float
    deviation: float
    is_measured: bool
    findings: list[Finding]
    dispute: str | None  # a warning that measurements in salt lead to another pKa
    basis: str  # "measured" or "compiled", for the points that are not predicted


def at_zero(ctx: Context, acid: Acid, step: Step, kelvin: float, evidence: Evidence) -> AtZero:
    """Return a step's pKa in pure water at this temperature, and how well it is known."""
    constants = step.constants
    used = [constant for constant, _ in constants.used()]
    measured_at = next((row.temperature for row in used if row.temperature), T_REFERENCE)
    of_carrying = pka_error.of_carrying(constants.reach(), kelvin - measured_at)
    of_carrying = math.hypot(of_carrying, _error_from_other_sets(ctx, acid, step, kelvin, evidence))
    deviation = math.hypot(_deviation(ctx, acid, step, evidence), of_carrying)
    pka, findings = -float(constants.log_k(kelvin)), constants.temperature_findings(kelvin)
    is_a_guess = pka <= 0 or any(row.method in ("estimated", "calculated") for row in used)
    if dispute := _dispute(ctx, acid, step, evidence):
        evidence.warn(dispute)
    is_confirmed = not _is_compiled(step) or salt_curves.fitted_pka0(ctx, acid, step)
    basis = "measured" if is_confirmed else "compiled"
    return AtZero(pka, deviation, not (findings or is_a_guess), findings, dispute, basis)


def _is_compiled(step: Step) -> bool:
    """Return whether the step rests on a bundled compilation that cites no measurements."""
    used = step.constants.used()
    return any(row.set_name == COMPILED_ACIDS and not row.import_id for row, _ in used)


def _error_from_other_sets(
    ctx: Context, acid: Acid, step: Step, kelvin: float, evidence: Evidence
) -> float:
    """Return the error to allow because other sets move this pKa differently with temperature.

    Only evaluated functions with a heat capacity count, and the one that differs most decides.
    """
    if kelvin == T_REFERENCE:
        return 0.0
    chosen = step.constants
    gaps = [0.0]
    for name in _EVALUATED_SETS:
        try:
            rivals = find_acid(ctx, acid.name, name, kelvin, Evidence()).steps
        except NotFoundError:
            continue
        for rival in rivals:
            other = rival.constants
            at_25_c = float(other.log_k(T_REFERENCE) - chosen.log_k(T_REFERENCE))
            is_same_step = rival.reaction.terms[0][0].charge == step.reaction.terms[0][0].charge
            is_full = other.reach() >= log_k.HEAT_CAPACITY_REACH
            if is_same_step and is_full and abs(at_25_c) < _SAME_STEP:
                gaps.append(float(other.log_k(kelvin) - chosen.log_k(kelvin) - at_25_c))
    evidence.depends_on(gaps)
    return max(map(pka_error.of_disagreement, gaps))


def _deviation(ctx: Context, acid: Acid, step: Step, evidence: Evidence) -> float:
    """Return the standard deviation of the pKa at 25 C.

    That is the stored one, or else the distance from the fit to measurements, or else what is usual
    for the set.
    """
    if stated := step.constants.uncertainty():
        return stated
    stored = -float(step.constants.log_k(T_REFERENCE))
    is_evaluated = acid.constant_set in _EVALUATED_SETS
    usual = pka_error.of_pka0(stored, pka_error.EVALUATED if is_evaluated else pka_error.COMPILED)
    if not (fitted := salt_curves.fitted_pka0(ctx, acid, step)):
        return pka_error.of_pka0(stored, pka_error.UNCITED) if _is_compiled(step) else usual
    distance, of_fit = abs(stored - fitted.value), fitted.uncertainty or 0.0
    # A fit says little about a constant that is known better than the fit.
    trust = usual**2 / (usual**2 + of_fit**2) if distance < 3 * of_fit else 1.0
    return math.sqrt((trust * distance) ** 2 + trust * of_fit**2)


def _dispute(ctx: Context, acid: Acid, step: Step, evidence: Evidence) -> str | None:
    """Return a warning if the stored pKa and the measurements in salt disagree, or else None."""
    if not (fitted := salt_curves.fitted_pka0(ctx, acid, step)):
        return None
    evidence.reads([fitted])
    stored, of_fit = -float(step.constants.log_k(T_REFERENCE)), fitted.uncertainty or 0.0
    if abs(stored - fitted.value) <= max(_WORTH_A_WARNING, 3 * of_fit):
        return None
    evidence.cite(fitted.source)
    return (
        f"{acid.constant_set} has pKa {stored:.2f} for {step.reaction} at 25 C, but the fit to the "
        f"measurements in {fitted.source} leads to {fitted.value:.2f} +- {of_fit:.2f}. "
        "In a salt, expect an error of that difference."
    )

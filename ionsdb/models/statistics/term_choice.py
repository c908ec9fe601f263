"""Choose how many of Pitzer's terms one salt needs, by cross-validation.

With the alphas fixed, ln gamma and phi are linear in every term. So each candidate is one linear
fit, and what it would predict for a point that is left out follows from that point's leverage.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, count

import numpy as np

from ionsdb.arrays import Array
from ionsdb.errors import InputError
from ionsdb.models.activity.pitzer import ALPHAS, BETAS, PITZER, VIRIALS, usual_alphas
from ionsdb.models.statistics.salt_fit import Observations

MODEL = PITZER
_LADDER = (0.5, 1.0, 3.0, 6.0, 12.0, 24.0, 50.0)  # the alphas that a further term may have
# A term that has died away before the first point would be free to bend the curve below it.
_MAX_DECAY = 2.5
_GOOD_ENOUGH = 6e-4  # in ln gamma and phi; below it, more terms only follow rounding
_WORTH_A_TERM = 0.9  # a term must cut the error to this share
_MOST_BETA0 = 3.0  # a larger one is cancelled by other terms, and runs away past the last point
_POINTS_PER_TERM = 2.5
_LEAST_POINTS = 4


@dataclass(frozen=True)
class TermSelection:
    """The terms to fit and the alphas that go with them. `error` is that of left-out points."""

    free: tuple[str, ...]
    alphas: dict[str, float]
    error: float
    beta0: float


def choose_terms(data: Observations) -> TermSelection:
    """Return the fewest terms that predict left-out points well, or as well as any."""
    if len(data.value) < _LEAST_POINTS:
        raise InputError(f"Choosing the terms needs {_LEAST_POINTS} points, not {len(data.value)}.")
    usual = usual_alphas(*data.salt.ions)[0]
    lowest = np.sqrt(data.salt.ionic_strength_factor * data.molality.min())
    ladder = [alpha for alpha in _LADDER if alpha * lowest <= _MAX_DECAY]
    limiting = data.predict(PITZER, {"beta0": 0.0})
    scale = np.sqrt(data.weight / np.median(data.weight[data.weight > 0]))

    def column(terms: dict[str, float]) -> Array:
        return np.asarray((data.predict(PITZER, terms) - limiting) * scale)

    virials = [column({name: 1.0}) for name in ("beta0", *VIRIALS)]
    decays = {alpha: column({"beta1": 1.0, "alpha1": alpha}) for alpha in (usual, *ladder)}
    target = (data.target - limiting) * scale
    most = max(2, np.count_nonzero(scale) / _POINTS_PER_TERM)
    best = None
    for size in count(2):
        forms = []
        for order, further in _candidates(size, ladder):
            alphas = (usual, *further)
            columns = virials[:order] + [decays[alpha] for alpha in alphas]
            forms.append(_cross_validate(order, alphas, columns, target))
        if not forms or size > most:
            break
        sound = [form for form in forms if abs(form.beta0) <= _MOST_BETA0]
        if best and not sound:
            break
        leader = min(sound or forms, key=lambda form: form.error)
        if best is None or leader.error < best.error * _WORTH_A_TERM ** (size - len(best.free)):
            best = leader
        if best.error < _GOOD_ENOUGH or size > len(best.free) + 2:
            break
    assert best is not None
    return best


def _candidates(size: int, ladder: list[float]) -> Iterator[tuple[int, tuple[float, ...]]]:
    """Yield each way to make `size` terms, as (virial terms from beta0, further alphas)."""
    for order in range(1, min(size, len(VIRIALS) + 2)):
        if (further := size - order - 1) < len(BETAS):
            for alphas in combinations(ladder, further):
                yield order, alphas


def _cross_validate(
    order: int, alphas: tuple[float, ...], columns: list[Array], target: Array
) -> TermSelection:
    """Fit one candidate, and return it with the error of its left-out points."""
    design = np.column_stack(columns)
    norms = np.linalg.norm(design, axis=0)
    basis, triangle = np.linalg.qr(design / norms)
    values = np.linalg.lstsq(triangle, basis.T @ target, rcond=None)[0] / norms
    residuals = target - basis @ (basis.T @ target)
    left_out = residuals / np.maximum(1 - (basis**2).sum(axis=1), 1e-9)
    return TermSelection(
        free=("beta0", *BETAS[: len(alphas)], *VIRIALS[: order - 1]),
        alphas=dict(zip(ALPHAS, alphas, strict=False)),
        error=float(np.sqrt(np.mean(left_out**2))),
        beta0=float(values[0]),
    )

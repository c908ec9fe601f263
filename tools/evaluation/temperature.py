"""Give each salt's terms a temperature function: its best source's, or the typical one.

A change is an array of quantity (ln gamma, phi) by molality by function of temperature. It holds
only what the salt's own terms add; water's part is in A_phi.
"""

from dataclasses import dataclass

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE as T0
from ionsdb.chem.salts import Salt
from ionsdb.models.activity.model import Term
from ionsdb.models.statistics import regression
from tools.evaluation import curves
from tools.evaluation.points import ASSOCIATING
from tools.evaluation.salts import SaltFit
from tools.evaluation.temperature_sources import Source

# Each row holds the five coefficients of PHREEQC's function. Near 25 C the first is T - T0 and
# the second (T - T0)^2. The others are needed only over more than 100 K.
FUNCTIONS = np.array(
    [[0, T0, 0, 0, 0], [2 * T0**3, 2 * T0**2, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0]]
)
_WIDE = 90.0  # K
_NEAR = (273.15, 348.15)  # where slope and curvature are read for the typical change
_TRAINING_STRENGTH = 9.0
_NEEDS_CPHI_FROM = 0.3  # mol/kg
_CUTOFF = 1e-9  # of singular values, since the terms of a salt can be nearly dependent


def functions_at(temperature: Array) -> Array:
    return np.array([Term(0.0, tuple(row)).at(temperature) for row in FUNCTIONS]).T


def grid(m_max: float, count: int = 24) -> Array:
    return m_max * np.linspace(0, 1, count + 1)[1:] ** 2


def measured_change(source: Source, molality: Array, span: tuple[float, float] | None) -> Array:
    """Return a source's change with temperature as coefficients of FUNCTIONS.

    It is fitted over the source's whole range, or as only a slope and a curvature within `span`.
    """
    low, high = source.t_min, source.t_max
    if span:
        low, high = max(low, span[0]), min(high, span[1])
    count = 1 if source.is_slope_only else 2 if span or high - low < _WIDE else 4
    kelvin = np.linspace(low, high, 3 * count + 1)
    changes = np.array([source.change(molality, t).ravel() for t in kelvin])
    change = np.zeros((2 * len(molality), len(FUNCTIONS)))
    design = functions_at(kelvin)[:, :count]
    change[:, :count] = regression.solve(design, changes, cutoff=_CUTOFF).T
    return change.reshape(2, len(molality), -1)


def family(salt: Salt) -> str:
    if min(salt.cation.charge, -salt.anion.charge) > 1:
        return "2:2"
    return {1: "1:1", 2: "2:1"}.get(curves.charge_product(salt), "3:1")


def _features(fit: SaltFit, molality: Array) -> Array:
    """Return the regressors of a salt's change with temperature.

    They are the shapes of beta0 and beta1, and the curve's distance from the long-range law.
    """
    usual = curves.columns(fit.salt, ["beta0", "beta1"], {}, molality)
    excess = fit.curve(molality) - curves.long_range(fit.salt)(molality)
    return np.concatenate([usual, excess[..., None]], axis=-1)


@dataclass(frozen=True)
class Example:
    """A salt whose change is known."""

    fit: SaltFit
    molality: Array
    features: Array
    change: Array
    is_curved: bool


def examples_of(known: list[tuple[SaltFit, Source]]) -> list[Example]:
    examples = []
    for fit, source in known:
        if fit.salt.name not in ASSOCIATING:
            reach = min(source.m_max, _TRAINING_STRENGTH / fit.salt.ionic_strength_factor)
            molality = grid(reach, 10)
            change = measured_change(source, molality, _NEAR)
            features = _features(fit, molality)
            examples.append(Example(fit, molality, features, change, not source.is_slope_only))
    return examples


def typical_change(examples: list[Example], fit: SaltFit, molality: Array) -> Array:
    """Return a salt's change with temperature by regression on the others of its family."""
    others = [example for example in examples if example.fit is not fit]
    alike = [example for example in others if family(example.fit.salt) == family(fit.salt)]
    change = np.zeros((2, len(molality), len(FUNCTIONS)))
    # Nothing but an association constant tells how a weak salt changes.
    used = 2 if fit.salt.name in ASSOCIATING else 3
    for function, group in enumerate((alike, [example for example in alike if example.is_curved])):
        if group:
            design = np.concatenate([e.features[..., :used].reshape(-1, used) for e in group])
            target = np.concatenate([e.change[..., function].ravel() for e in group])
            factors = regression.solve(design, target, cutoff=_CUTOFF)
            change[..., function] = _features(fit, molality)[..., :used] @ factors
    return change


def terms_with_change(
    fit: SaltFit, source: Source | None, examples: list[Example]
) -> dict[str, Term]:
    """Return a salt's terms with their temperature functions.

    Beyond the molality that the source reaches, phi changes as is typical.
    """
    molality = grid(fit.m_max, 40)
    if source:
        molality = np.unique([*grid(source.m_max), *molality[molality > source.m_max]])
    change = typical_change(examples, fit, molality)
    weight = np.ones((2, len(molality)))
    if source:
        count = np.count_nonzero(molality <= source.m_max)
        measured = measured_change(source, molality[:count], None)
        if source.is_slope_only:
            measured[..., 1] = change[:, :count, 1]
        change[:, count:] += (measured[:, -1] - change[:, count - 1])[:, None]
        change[:, :count] = measured
        weight[:, count:] = [[0.0], [0.1]]
    values = dict(fit.values)
    if fit.m_max > _NEEDS_CPHI_FROM:
        values.setdefault("cphi", 0.0)
    design = curves.columns(fit.salt, list(values), fit.alphas, molality) * weight[..., None]
    target = change * weight[..., None]
    sizes = regression.solve(
        design.reshape(-1, len(values)), target.reshape(-1, len(FUNCTIONS)), cutoff=_CUTOFF
    )
    return {
        name: Term(_rounded(value), tuple(map(_rounded, size @ FUNCTIONS)))
        for (name, value), size in zip(values.items(), sizes, strict=True)
    }


def _rounded(number: float) -> float:
    """Round to nine digits: correlated terms need more digits than each is known to."""
    return float(f"{number:.9g}")

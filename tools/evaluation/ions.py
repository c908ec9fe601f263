"""Fit the numbers of single ions in Bromley's equation to the evaluated salts."""

from collections.abc import Iterator

import numpy as np

from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.models.activity.bromley import Bromley
from ionsdb.models.activity.model import charges_of
from ionsdb.models.solvent.water import Solvent
from ionsdb.models.statistics import regression
from tools.evaluation.curves import Curve
from tools.evaluation.points import ASSOCIATING
from tools.evaluation.salts import SaltFit

IonValues = dict[Species, tuple[float, float]]  # b_ion and delta
_MOST_STRENGTH = 6.0
_LEAST_STRENGTH = 0.5  # a shorter table does not fix B
_SCATTER = 0.025  # of B about the sum rule
# What an ion is taken to be before its salts are seen, and how sure that is: b_ion, then delta.
_CATION_PRIOR = ((0.05, 0.05), (0.1, 0.15))
_ANION_PRIOR = ((0.0, 0.06), (0.0, 0.5))
_FOLDS = 10
_STARTS = 4


def curve(salt: Salt, b: float) -> Curve:
    return Curve(salt, Bromley(charges_of(salt.ions), b, Solvent()))


def salt_values(fits: list[SaltFit]) -> dict[Salt, float]:
    """Return the least-squares B of each salt that does not associate."""
    values = {}
    for fit in fits:
        salt, factor = fit.salt, fit.salt.ionic_strength_factor
        pairs = salt.name in ASSOCIATING or min(salt.cation.charge, -salt.anion.charge) > 1
        if not pairs and fit.m_max * factor >= _LEAST_STRENGTH:
            molality = min(fit.m_max, _MOST_STRENGTH / factor) * np.linspace(0.1, 1, 10) ** 2
            base = curve(salt, 0.0)(molality)[0]
            column = curve(salt, 1.0)(molality)[0] - base
            (b,) = regression.solve(column[:, None], fit.curve(molality)[0] - base)
            values[salt] = float(b)
    return values


def fit_ions(values: dict[Salt, float]) -> IonValues:
    """Return b_ion and delta of each ion, fitted to the B of the salts."""
    ions = sorted({ion for salt in values for ion in salt.ions}, key=lambda i: (-i.charge, i.name))
    cation, anion = np.array([[ions.index(ion) for ion in salt.ions] for salt in values]).T
    priors = np.array([_CATION_PRIOR if ion.charge > 0 else _ANION_PRIOR for ion in ions])
    guess, doubt = priors[..., 0].T.ravel(), priors[..., 1].T.ravel()
    measured = np.array(list(values.values()))

    rows, count = np.arange(len(measured)), len(ions)

    def residuals(numbers):
        b, delta = numbers.reshape(2, -1)
        predicted = b[cation] + b[anion] + delta[cation] * delta[anion]
        return np.concatenate([(predicted - measured) / _SCATTER, (numbers - guess) / doubt])

    def jacobian(numbers):
        of_salts = np.zeros((len(measured), 2 * count))
        of_salts[rows, cation] = of_salts[rows, anion] = 1
        of_salts[rows, count + cation] = numbers[count + anion]
        of_salts[rows, count + anion] = numbers[count + cation]
        return np.vstack([of_salts / _SCATTER, np.diag(1 / doubt)])

    # The product of the deltas gives several minima.
    starts = np.random.default_rng(0).normal(guess, doubt, (_STARTS, len(guess)))
    numbers = regression.solve_nonlinear(residuals, jacobian, starts).round(4)
    return dict(zip(ions, map(tuple, numbers.reshape(2, -1).T.tolist()), strict=True))


def predicted(ions: IonValues, salt: Salt) -> Curve | None:
    """Return the curve that the ions' values give for a salt, or None if an ion has none."""
    if not set(salt.ions) <= ions.keys():
        return None
    (b_cation, delta_cation), (b_anion, delta_anion) = (ions[ion] for ion in salt.ions)
    return curve(salt, b_cation + b_anion + delta_cation * delta_anion)


def left_out(fits: list[SaltFit]) -> Iterator[tuple[SaltFit, Curve]]:
    """Yield each salt with the curve that is predicted from a fit to other salts only."""
    values = salt_values(fits)
    for fold in range(_FOLDS):
        held = fits[fold::_FOLDS]
        salts = {fit.salt for fit in held}
        ions = fit_ions({salt: b for salt, b in values.items() if salt not in salts})
        for fit in held:
            if prediction := predicted(ions, fit.salt):
                yield fit, prediction

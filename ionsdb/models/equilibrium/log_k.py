"""log K against temperature: eight equations, each linear in its parameters.

Enthalpy is in kJ/mol and heat capacity in J/(mol K), both at the reference temperature.
"""

from collections.abc import Mapping
from typing import Literal, TypeAlias

import numpy as np

from ionsdb.arrays import Mask, Real
from ionsdb.chem.constants import GAS_CONSTANT, LN10, T_REFERENCE, T_TOLERANCE
from ionsdb.models.solvent import water
from ionsdb.records import Constant

ANALYTIC = ("a1", "a2", "a3", "a4", "a5", "a6")
Equation: TypeAlias = Literal[
    "constant_gibbs",
    "van_t_hoff",
    "constant_cp",
    "proportional_cp",
    "linear_cp",
    "maier_kelley",
    "density",
    "analytic",
]
EQUATIONS: dict[Equation, str] = {
    "constant_gibbs": "G is constant: log K = log K0 T0 / T",
    "van_t_hoff": "H is constant: log K = log K0 + H (1/T0 - 1/T) / (R ln 10)",
    "constant_cp": "Cp is constant",
    "proportional_cp": "Cp = Cp0 T / T0",
    "linear_cp": "Cp = Cp0 + cp_b (T - T0)",
    "maier_kelley": "Cp = Cp0 + cp_b (T - T0) + cp_c (1/T^2 - 1/T0^2)",
    "density": "Cp follows T dalpha/dT of water, so that log K is linear in 1/T and ln(rho)/T",
    "analytic": "log K = a1 + a2 T + a3 / T + a4 log T + a5 / T^2 + a6 T^2",
}
_R = GAS_CONSTANT * LN10
# How many kelvin a constant is carried. A heat capacity of 200 J/(mol K), which is usual for
# the dissociation of an acid, moves log K by 0.014 at the first of these and by 0.06 at 60 C.
ENTHALPY_REACH = 15.0
HEAT_CAPACITY_REACH = 50.0
FUNCTION_REACH = float("inf")  # as far as the properties of water hold
TOLERATED = 0.014  # in log K
_USUAL_HEAT_CAPACITY = 200.0
_USUAL_ENTHALPY = 40.0
_WEAK_PAIR_ENTHALPY = 10.0  # of an anion with Na+, K+ or boric acid


def from_gibbs(gibbs: float) -> float:
    """Return log K = -G / (RT ln 10) at 25 C, from the reaction's G in kJ/mol."""
    return -1000 * gibbs / (GAS_CONSTANT * T_REFERENCE * LN10)


def _density_term(t: Real, t0: float) -> Real:
    """Return R ln(10) times the factor of the heat capacity in the density equation."""
    below, at, above = np.log(water.density(np.array([t0 - 0.1, t0, t0 + 0.1])))
    alpha = (below - above) / 0.2
    alpha_slope = (2 * at - below - above) / 0.01
    term: Real = (at - np.log(water.density(t)) - alpha * (t - t0)) / (t * t0 * alpha_slope)
    return term


def terms(equation: Equation, t: Real, t0: float = T_REFERENCE) -> dict[str, Real]:
    """Return the factor of each parameter in log K, at `t` with the reference `t0`, in K.

    A heat capacity f(T) adds (int f/T dT - (int f dT)/T) / (R ln 10).
    """
    if equation == "analytic":
        return dict(zip(ANALYTIC, (t**0, t, 1 / t, np.log10(t), t**-2, t**2), strict=True))
    if equation == "constant_gibbs":
        return {"log_k": t0 / t}
    factors = {"log_k": t**0, "enthalpy": 1000 * (1 / t0 - 1 / t) / _R}
    flat = (np.log(t / t0) - (t - t0) / t) / _R  # for f = 1
    rising = (t - t0) ** 2 / (2 * t * _R)  # for f = T
    if equation == "density":
        factors["heat_capacity"] = _density_term(t, t0) / _R
    elif equation != "van_t_hoff":
        factors["heat_capacity"] = rising / t0 if equation == "proportional_cp" else flat
    if equation in ("linear_cp", "maier_kelley"):
        factors["cp_b"] = rising - t0 * flat
    if equation == "maier_kelley":
        factors["cp_c"] = (1 / t0 - 1 / t) ** 2 / (2 * _R) - flat / t0**2
    return factors


def evaluate(
    equation: Equation, values: Mapping[str, float], t: Real, t0: float = T_REFERENCE
) -> Real:
    """Return log K at `t`, from the values of the equation's parameters."""
    return sum(values[name] * term for name, term in terms(equation, t, t0).items())


def has_enthalpy(constant: Constant) -> bool:
    return bool(constant.analytic) or constant.enthalpy is not None


def has_heat_capacity(constant: Constant) -> bool:
    """Return whether the constant's enthalpy changes with temperature.

    Of the six terms, a1 and a3 alone say only that the enthalpy is constant.
    """
    if constant.heat_capacity is not None:
        return True
    if not constant.analytic:
        return False
    _, a2, _, a4, a5, a6 = constant.analytic
    return any((a2, a4, a5, a6))


def reach(constant: Constant) -> float:
    """Return how far from its own temperature a constant holds, in kelvin."""
    if has_heat_capacity(constant):
        return FUNCTION_REACH if constant.analytic else HEAT_CAPACITY_REACH
    return ENTHALPY_REACH if has_enthalpy(constant) else 0.0


def is_beyond(t: Real, kelvins: float, t0: float = T_REFERENCE) -> Mask:
    """Return whether each temperature is further from `t0` than a `reach` of `kelvins`."""
    if kelvins == FUNCTION_REACH:
        return np.asarray((t < water.T_MIN - T_TOLERANCE) | (t > water.T_MAX + T_TOLERANCE))
    return np.asarray(np.abs(t - t0) > kelvins + T_TOLERANCE)


def carrying_error(constant: Constant, t: Real, *, is_weak_pair: bool) -> Real:
    """Return how far log K of a complex may be off at `t`.

    The estimate is a usual size of the first term that it lacks: enthalpy or heat capacity.
    """
    factors = terms("constant_cp", t, constant.temperature or T_REFERENCE)
    if has_enthalpy(constant):
        left_out = _USUAL_HEAT_CAPACITY * factors["heat_capacity"]
    else:
        left_out = (_WEAK_PAIR_ENTHALPY if is_weak_pair else _USUAL_ENTHALPY) * factors["enthalpy"]
    error: Real = np.abs(left_out)
    return error


def anchored_terms(analytic: Mapping[str, float], log_k: float, enthalpy: float) -> list[float]:
    """Return six terms with the same heat capacity, and this log K and enthalpy at 25 C."""
    now = at_reference(analytic)
    h = 1000 * (enthalpy - now["enthalpy"]) / _R
    shift = {"a1": log_k - now["log_k"] + h / T_REFERENCE, "a3": -h}
    return [analytic[name] + shift.get(name, 0.0) for name in ANALYTIC]


def analytic_form(constant: Constant) -> list[float]:
    """Return the six analytic terms of a constant.

    As in PHREEQC, stored terms win. Without them they follow from its enthalpy and heat capacity.
    """
    if constant.analytic:
        return constant.analytic
    t0 = constant.temperature or T_REFERENCE
    h = 1000 * (constant.enthalpy or 0.0) / _R
    cp = (constant.heat_capacity or 0.0) / _R
    first = (constant.log_k or 0.0) + h / t0 - cp * (1 + float(np.log(t0)))
    return [first, 0.0, cp * t0 - h, cp * LN10, 0.0, 0.0]


def at_reference(analytic: Mapping[str, float], t: float = T_REFERENCE) -> dict[str, float]:
    """Return log K, enthalpy and heat capacity at `t`, from the derivatives of the six terms."""
    _, a2, a3, a4, a5, a6 = (analytic[name] for name in ANALYTIC)
    enthalpy = _R * (a2 * t**2 - a3 + a4 * t / LN10 - 2 * a5 / t + 2 * a6 * t**3)
    capacity = _R * (2 * a2 * t + a4 / LN10 + 2 * a5 / t**2 + 6 * a6 * t**2)
    log_k = float(evaluate("analytic", analytic, t))
    return {"log_k": log_k, "enthalpy": enthalpy / 1000, "heat_capacity": capacity}

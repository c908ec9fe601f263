"""Least squares against the textbook formulas for a straight line."""

import numpy as np
import pytest
from scipy.stats import linregress

from ionsdb import ConvergenceError, InputError
from ionsdb.models.statistics import regression

X = np.array([0.0, 1.0, 2.0, 4.0, 7.0])
Y = np.array([3.1, 4.9, 7.2, 10.8, 17.1])
DESIGN = np.column_stack([np.ones(5), X])
UNBOUNDED = (np.full(2, -np.inf), np.full(2, np.inf))


def line_residuals(values):
    return DESIGN @ values - Y


def test_errors_from_the_scatter():
    line = linregress(X, Y)
    for estimate in (
        regression.linear(DESIGN, Y),
        regression.nonlinear(line_residuals, [np.zeros(2)], *UNBOUNDED),
    ):
        assert estimate.values == pytest.approx([line.intercept, line.slope], rel=1e-8)
        assert estimate.errors == pytest.approx([line.intercept_stderr, line.stderr], rel=1e-7)
        assert estimate.undetermined == []


def test_errors_from_given_uncertainties():
    spread = np.array([0.1, 0.2, 0.1, 0.4, 0.3])
    values, covariance = np.polyfit(X, Y, 1, w=1 / spread, cov="unscaled")
    estimate = regression.linear(DESIGN[:, ::-1], Y, spread)
    assert estimate.values == pytest.approx(values, rel=1e-12)
    assert estimate.covariance == pytest.approx(covariance, rel=1e-10)


def test_two_points_give_a_line_without_errors_and_one_gives_none():
    estimate = regression.linear(DESIGN[:2], Y[:2])
    assert estimate.values == pytest.approx([3.1, 1.8])
    assert (estimate.errors, estimate.undetermined) == ([None, None], [])
    with pytest.raises(InputError, match="2 parameters cannot be fitted to 1 point"):
        regression.linear(DESIGN[:1], Y[:1])


@pytest.mark.parametrize(("column", "undetermined"), [(2 * X, [1, 2]), (0 * X, [2])])
def test_parameters_that_cannot_be_told_apart_are_named(column, undetermined):
    estimate = regression.linear(np.column_stack([DESIGN, column]), Y)
    assert (estimate.covariance, estimate.undetermined) == (None, undetermined)


@pytest.mark.parametrize(("lowest", "highest", "slope"), [(0.5, 1.9, 1.9), (2.1, 9.0, 2.1)])
def test_a_parameter_that_ends_on_a_bound_is_undetermined(lowest, highest, slope):
    bounds = np.array([-99, lowest]), np.array([99, highest])
    estimate = regression.nonlinear(line_residuals, [np.zeros(2)], *bounds)
    assert estimate.values[1] == pytest.approx(slope)
    assert estimate.undetermined == [1]


def test_residuals_that_are_never_numbers_are_an_error():
    with pytest.raises(ConvergenceError):
        regression.nonlinear(lambda values: Y * np.nan, [np.zeros(2)], *UNBOUNDED)


def test_a_ridge_shrinks_each_of_several_fits_as_the_normal_equations_say():
    design = np.vander(np.linspace(0, 2, 6), 3)
    observed = np.random.default_rng(0).normal(size=(6, 2))
    expected = np.linalg.solve(design.T @ design + 0.25 * np.eye(3), design.T @ observed)
    assert regression.solve(design, observed, ridge=0.5) == pytest.approx(expected)

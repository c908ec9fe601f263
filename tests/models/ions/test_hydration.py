"""The terms of Marcus (1991), worked out from his equations."""

import pytest

from ionsdb.models.ions import hydration


@pytest.mark.parametrize(
    ("charge", "radius", "neutral", "asymmetry"),
    [(4, 1.00, 44.3, 768.0), (-2, 2.30, 84.47, -220.8), (1, 4.25, 220.775, 51.0)],
)
def test_the_empirical_terms_of_eqs_10_and_11(charge, radius, neutral, asymmetry):
    terms = hydration.marcus(charge, radius)
    assert (terms.neutral, terms.asymmetry) == pytest.approx((neutral, asymmetry), rel=1e-12)


@pytest.mark.parametrize(
    ("charge", "radius", "inside"),
    [
        (-3, 0.30, True),
        (4, 4.25, True),
        (-4, 1.0, False),
        (5, 1.0, False),
        (1, 0.29, False),
        (1, 4.26, False),
    ],
)
def test_the_range_that_the_discussion_names(charge, radius, inside):
    assert hydration.in_marcus_range(charge, radius) is inside

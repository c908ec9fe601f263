"""No point depends on the other points of its call: the activity methods."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

MOLALITIES = st.sampled_from([0, 1e-6, 1e-3, 0.1, 1.0, 4.0, 12.0])
CELSIUS = st.sampled_from([-5, 0, 10, 24.8, 25, 25.2, 26, 37, 42.5, 50, 50.2, 60, 100, 160])
TEMPERATURES = CELSIUS.map(lambda celsius: celsius + 273.15)
EXAMPLES = settings(max_examples=25, deadline=None, derandomize=True)


def assert_same_as_singly(together, singles):
    for place, single in enumerate(singles):
        (alone,) = single.to_dict()["rows"]
        row = together.to_dict()["rows"][place]
        for name, cell in alone.items():
            is_number = isinstance(cell, float)
            assert row[name] == (pytest.approx(cell, rel=1e-9, abs=1e-12) if is_number else cell), (
                name
            )
        assert row.get("parameter_set", together.parameter_set) == single.parameter_set
        assert row.get("model", together.model) == single.model


def test_sis_at_two_temperatures(bundled):
    """Fraenkel fitted the sizes at each temperature apart."""
    result = bundled.activity("HCl", 1, [298.15, 333.15], "sis")
    assert result["gamma"] == pytest.approx([0.809, 0.756], abs=5e-4)
    assert result["a"] is None


@EXAMPLES
@given(
    choice=st.sampled_from(
        [("NaCl", None), ("NaHCO3", None), ("HCl", "sis"), ("Ca(NO3)2", None), ("KBr", "sit")]
    ),
    points=st.lists(st.tuples(MOLALITIES, TEMPERATURES), min_size=2, max_size=5),
)
def test_activity(bundled, choice, points):
    salt, model = choice
    together = bundled.activity(salt, *zip(*points, strict=True), model)
    assert_same_as_singly(together, [bundled.activity(salt, m, t, model) for m, t in points])


def test_activity_on_the_molar_scale(bundled):
    amounts, kelvin = [0.001, 2, 5], [298.15, 330, 280]
    together = bundled.activity("NaCl", None, kelvin, molarity=amounts)
    singles = [
        bundled.activity("NaCl", None, t, molarity=c) for c, t in zip(amounts, kelvin, strict=True)
    ]
    assert_same_as_singly(together, singles)


@EXAMPLES
@given(
    salts=st.sampled_from([("NaCl", "NaNO3", "CaSO4"), ("LiCl", "KI", "NaCl"), ("NaCl", "BaCl2")]),
    points=st.lists(
        st.tuples(st.lists(MOLALITIES, min_size=3, max_size=3), TEMPERATURES),
        min_size=2,
        max_size=4,
    ),
)
def test_mixture(bundled, salts, points):
    amounts, kelvin = zip(*points, strict=True)
    together = bundled.mixture(dict(zip(salts, np.transpose(amounts), strict=False)), kelvin)
    singles = [bundled.mixture(dict(zip(salts, m, strict=False)), t) for m, t in points]
    assert_same_as_singly(together, singles)


def test_seawater(bundled):
    salinity, kelvin = [0, 35, 120], [275.0, 298.15, 350.0]
    together = bundled.mixture({"NaNO3": 1e-4}, kelvin, salinity=salinity)
    singles = [
        bundled.mixture({"NaNO3": 1e-4}, t, salinity=s)
        for s, t in zip(salinity, kelvin, strict=True)
    ]
    assert_same_as_singly(together, singles)


def test_a_sheet_of_samples(bundled):
    sheet = pd.DataFrame({"Ca+2": [0.01, 0.5, 0.01], "SO4-2": [0.01, 0.5, 0], "NO3-": [0, 0, 0.02]})
    (together,) = bundled.mixture_file(sheet, unit="mol/kg")
    singles = [next(bundled.mixture_file(sheet[n : n + 1], unit="mol/kg")) for n in range(3)]
    assert_same_as_singly(together, singles)


def test_a_mixing_line(bundled):
    fractions = [0, 1e-5, 0.5, 1]
    together = bundled.mixing_line("NaCl", "KNO3", 2, fractions)
    assert_same_as_singly(together, [bundled.mixing_line("NaCl", "KNO3", 2, y) for y in fractions])


@pytest.mark.parametrize(
    ("method", "subject", "options"),
    [
        ("diffusion", "LiCl", {}),
        ("real_activity", "HCl", {}),
        ("compare", "NaCl", {"models": ["davies"], "against": "pitzer"}),
    ],
)
def test_methods_that_take_only_concentrations(bundled, method, subject, options):
    amounts, query = [0, 0.01, 0.5, 3], getattr(bundled, method)
    together = query(subject, amounts, **options)
    assert_same_as_singly(together, [query(subject, amount, **options) for amount in amounts])


def test_a_bound_model(bundled):
    model, sodium = bundled.bind(["Na+", "Ca+2", "Cl-"]), np.array([0, 0.1, 9])
    together = model({"Na+": sodium, "Ca+2": 0.1, "Cl-": sodium + 0.2}, [280, 300, 500])
    alone = model({"Na+": 0.1, "Ca+2": 0.1, "Cl-": 0.1 + 0.2}, 300)
    assert together.pop("in_range")[1] == alone.pop("in_range")
    assert [column[1] for column in together.values()] == pytest.approx(
        list(map(float, alone.values()))
    )

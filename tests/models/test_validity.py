"""`in_range`, `--strict` and the warnings follow from the kind of a finding, not from its words."""

import numpy as np
import pytest

import ionsdb
from ionsdb.models.validity import Finding, Kind, Validity, strict_failures

FIRST_TWO = np.array([True, True, False])


@pytest.mark.parametrize(
    ("kind", "in_range", "fails"),
    [
        (Kind.OUTSIDE, [False, False, True], True),
        (Kind.UNKNOWN, [None, None, True], False),
        (Kind.ABSENT_TERM, [True, True, True], False),
        (Kind.SUSPECT_VALUE, [True, True, True], False),
    ],
)
@pytest.mark.parametrize("text", ["Not checked here.", "Outside the range.", "Absent from it."])
def test_the_kind_decides_whatever_the_text_says(kind, in_range, fails, text):
    validity = Validity(3, [Finding(kind, text, FIRST_TWO)])
    assert validity.in_range().tolist() == in_range
    assert validity.warnings == [text]
    assert strict_failures(validity.findings) == ([text] if fails else [])


def test_outside_wins_over_unknown_in_either_order():
    findings = [Finding(Kind.UNKNOWN), Finding(Kind.OUTSIDE, "Too strong.", FIRST_TWO)]
    for ordered in (findings, findings[::-1]):
        assert Validity(3, ordered).in_range().tolist() == [False, False, None]


def test_a_finding_that_touches_no_point_is_no_warning():
    validity = Validity(3)
    validity.mark_outside(np.zeros(3, dtype=bool), "Too strong.")
    assert validity.warnings == []


def test_a_finding_about_one_result_leaves_the_others_in_range():
    validity = Validity(3, [Finding(Kind.OUTSIDE, "Too thick.", FIRST_TWO, ("viscosity",))])
    assert validity.in_range("density").tolist() == [True, True, True]
    assert validity.in_range("viscosity").tolist() == [False, False, True]
    assert validity.in_range().tolist() == [False, False, True]


def test_the_findings_of_some_rows_keep_to_those_rows():
    whole = Validity(4)
    whole.include(Validity(2, [Finding(Kind.UNKNOWN)]), np.array([3, 1]))
    whole.include(Validity(2, [Finding(Kind.OUTSIDE, "Hot.", np.array([False, True]))]), slice(2))
    assert whole.in_range().tolist() == [True, False, True, None]


def test_a_cached_answer_keeps_the_kinds_of_its_findings(db):
    db.activity("NaCl", 9)
    db.activity("FeCl3", 0.01)
    with ionsdb.connect(db.path, strict=True) as strict:
        unchecked = strict.activity("FeCl3", 0.01)
        assert unchecked.cached
        assert unchecked["in_range"].tolist() == [None]
        with pytest.raises(ionsdb.RangeError, match=r"0 to 6\.148 mol/kg"):
            strict.activity("NaCl", 9)

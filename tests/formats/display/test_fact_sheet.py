"""`ion` in the terminal: groups, labels, and what is known of a salt."""

import re

import pytest

from ionsdb.formats.display.property_labels import OTHER, place_of


def test_values_stand_under_their_group_with_a_source(cli):
    shown = cli("ion", "Na+").out
    assert re.search(r"Mass and size\n(  .*\n)*  ionic radius +1\.02 +Å +marcus1991\n", shown)
    assert re.search(r"Transport\n(  .*\n)*  mobility +5\.19\S+ +m2/\(V s\) +derived\n", shown)


def test_every_bundled_property_has_a_label(bundled):
    assert [name for name in bundled.properties()["property"] if place_of(name)[1] == OTHER] == []


def test_a_label_serves_as_the_name_of_a_property(bundled):
    assert list(bundled.ion("K+", "Kielland's size")["property"]) == ["size_kielland"]


def test_rivals_have_their_standing_and_id(cli, bundled):
    rival = bundled.ion("Fe+3", "radius_ionic", all=True)["id"][1]
    shown = cli("ion", "Fe+3", "--all").out
    assert re.search(rf"0\.65 ± 0\.02 +Å +marcus2015 +{rival}\n", shown)
    assert "alternative" in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_a_permittivity_stays_with_its_temperature(cli):
    assert re.search(r"permittivity, 333\.15 K +66\.93", cli("ion", "water").out)


def test_values_in_other_solvents_are_counted_and_can_be_had(cli):
    brief = cli("ion", "HCl").out
    assert "dioxane" not in brief and "more values are for other solvents" in brief
    assert "dioxane:82" in cli("ion", "HCl", "--all").out


def test_what_is_known_of_a_salt(bundled):
    rows = bundled.ion("NaCl").to_frame().fillna({"variant": ""})
    known = rows.set_index(["property", "variant"])["value"]
    # Hamer and Wu (1972), whose table ends at saturation.
    assert known["molar_mass", ""] == pytest.approx(58.44, abs=0.005)
    assert known["solubility", ""] == pytest.approx(6.144, rel=0.005)
    assert known["gamma", "1 mol/kg"] == pytest.approx(0.657, abs=0.001)
    assert known["osmotic_coefficient", "0.1 mol/kg"] == pytest.approx(0.933, abs=0.001)


def test_a_salt_has_no_gamma_beyond_its_measurements(bundled):
    assert list(bundled.ion("KClO3", "gamma")["variant"]) == ["0.01 mol/kg", "0.1 mol/kg"]


def test_a_cut_table_keeps_its_range_flag(cli):
    shown = cli("solution", "NaCl=1", "-T", "10C,20C,30C,40C,50C,200C").out
    assert "columns fit" in shown
    assert "false" in shown and "density" in shown

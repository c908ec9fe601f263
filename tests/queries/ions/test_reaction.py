"""Standard changes in reactions against known constants."""

import shlex

import numpy as np
import pytest

from ionsdb import InputError, NotFoundError, RangeError, UsageError, connect
from tools import validate_standard


@pytest.mark.parametrize(
    ("text", "log_k"),
    [("HCO3- = H+ + CO3-2", -10.33), ("H2O(l) = H+ + OH-", -14.0), ("AgCl(s) = Ag+ + Cl-", -9.75)],
)
def test_reactions(bundled, text, log_k):
    result = bundled.reaction(text)
    assert result["log_k"] == pytest.approx(log_k, abs=0.02)
    assert result["gibbs"] == pytest.approx(
        result["enthalpy"] - 0.29815 * result["entropy"], abs=0.15
    )


def test_formation_of_silver_and_chloride_as_in_the_lecture(bundled):
    rows = bundled.reaction("AgCl(s) = Ag+ + Cl-").to_frame()
    assert rows["formation_enthalpy"][1:].sum() == pytest.approx(-61.58, abs=0.1)


def test_reaction_errors(bundled):
    with pytest.raises(InputError, match="not balanced"):
        bundled.reaction("HCO3- = CO3-2")
    with pytest.raises(NotFoundError, match=r"gibbs\[MgF\+\]"):
        bundled.reaction("Mg+2 + F- = MgF+", parameter_set="formation")
    own = {"gibbs[MgF+]": -744, "enthalpy[MgF+]": -786, "entropy[MgF+]": -70}
    assert bundled.reaction("Mg+2 + F- = MgF+", parameters=own)["gibbs"] == pytest.approx(
        -744 + 454.8 + 278.8
    )


@pytest.mark.parametrize("text", ["Ag(s) + 1/2 Cl2(g) = Ag+ + Cl-", "Ag + ½ Cl2 → Ag⁺ + Cl⁻"])
def test_the_first_example_of_the_lecture(bundled, text):
    assert bundled.reaction(text)["enthalpy"] == pytest.approx(-61.58, abs=0.1)


@pytest.mark.parametrize(
    ("text", "log_k"),
    [
        ("calcite = Ca+2 + CO3-2", -8.48),
        ("aragonite = Ca+2 + CO3-2", -8.34),
        ("acetic acid = acetate + H+", -4.756),
        ("NH4+ = NH3 + H+", -9.245),
        ("H2CO3 = H+ + HCO3-", -6.35),
        ("CO2(g) = CO2(aq)", -1.47),
    ],
)
def test_constants_that_need_the_standard_states(bundled, text, log_k):
    result = bundled.reaction(text)
    assert (result["log_k"], result.parameter_set) == (pytest.approx(log_k, abs=0.01), "obigt")


@pytest.mark.parametrize(("kelvin", "volts"), [(None, 0.2225), (298.15, 0.2225), (333.15, 0.1968)])
def test_the_silver_chloride_electrode(bundled, kelvin, volts):
    result = bundled.reaction("AgCl(s) + e- = Ag(s) + Cl-", kelvin)
    assert result["potential"] == pytest.approx(volts, abs=0.001)


@pytest.mark.parametrize("parameter_set", ["formation", "obigt"])
@pytest.mark.parametrize(
    ("text", "volts"),
    [
        ("Cu+2 + 2e- = Cu(s)", 0.339),
        ("Zn = Zn2+ + 2 e-", -0.762),
        ("Na+ + e = Na", -2.714),
        ("1/2 O2(g) + 2H+ + 2e- = H2O", 1.229),
        ("Hg2Cl2 + 2e- = 2Hg + 2Cl-", 0.268),
        ("I2 + 2e- = 2I-", 0.535),
        ("CuSO4(aq) + 2e- = Cu + SO4-2", 0.339),
    ],
)
def test_standard_potentials(bundled, text, volts, parameter_set):
    result = bundled.reaction(text, parameter_set=parameter_set)
    assert result["potential"] == pytest.approx(volts, abs=0.004)


def test_the_hydrogen_electrode_is_zero_at_every_temperature(bundled):
    result = bundled.reaction("2H+ + 2e- = H2(g)", [273.15, 400, 600])
    assert result["potential"] == pytest.approx(0, abs=1e-8)


def test_the_temperature_coefficient_is_the_slope(bundled):
    result = bundled.reaction("Ag+ + e- = Ag", [349, 350, 351])
    slope = 1000 * (result["potential"][2] - result["potential"][0]) / 2
    assert result["temperature_coefficient"][1] == pytest.approx(slope, abs=1e-3)


def test_one_reaction_uses_one_set(bundled):
    assert "formation gives -0.409 V, and obigt -0.474 V" in " ".join(
        bundled.reaction("Fe+2 + 2e- = Fe(s)").warnings
    )
    assert bundled.reaction("NaCl(s) = Na + Cl").parameter_set == "formation"
    assert bundled.reaction("NaCl(s) = Na + Cl", 330)["reaction"] == "NaCl(s) = Na+ + Cl-"
    with pytest.raises(NotFoundError, match=r"obigt lacks FeCl3\(s\).*at 25 C only"):
        bundled.reaction("FeCl3(s) = Fe+3 + 3Cl-", 330)
    with pytest.raises(UsageError, match="25 C"):
        bundled.reaction("H2O = H+ + OH-", 330, parameters={"gibbs[OH-]": -157})


def test_your_own_value_counts_in_a_half_reaction(bundled):
    result = bundled.reaction("Cu+2 + 2e- = Cu", parameters={"gibbs[Cu+2]": 96.485})
    assert result["potential"] == pytest.approx(0.5, abs=1e-5)


def warned(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize(
    ("text", "measured"),
    [
        ("strontianite = Sr+2 + CO3-2", "log K -9.27 (minteq)"),
        ("2Sr+2 + 2CO3-2 = 2SrCO3(s)", "log K 18.54"),
        ("SrCO3(s) + H+ = Sr+2 + HCO3-", "log K 1.06"),
        ("CaF2(s) = Ca+2 + 2F-", "log K -10.60 (wateq4f"),
        ("fluorite = Ca+2 + 2F-", "log K -10.60 (wateq4f)"),
        ("witherite = Ba+2 + CO3-2", "log K -8.57"),
        ("hydroxyapatite = 5Ca+2 + 3PO4-3 + OH-", "log K -58.33"),
    ],
)
def test_a_result_that_the_stored_constants_contradict_is_not_in_range(bundled, text, measured):
    result = bundled.reaction(text)
    assert result["in_range"] is False
    assert measured in warned(result)
    assert set(bundled.reaction(text, [298.15, 350])["in_range"]) == {False}
    with connect(bundled.path, strict=True, cache=False) as strict, pytest.raises(RangeError):
        strict.reaction(text)


@pytest.mark.parametrize(
    "text",
    [
        "calcite = Ca+2 + CO3-2",
        "10 aragonite = 10 Ca+2 + 10 CO3-2",
        "BaSO4(s) = Ba+2 + SO4-2",
        "quartz = SiO2(aq)",
        "Fe(CN)6-3 + e- = Fe(CN)6-4",
        "CaCO3(s, aragonite) = CaCO3(calcite)",
        "MnO4- + 8H+ + 5e- = Mn+2 + 4H2O",
    ],
)
def test_one_that_they_confirm_is(bundled, text):
    result = bundled.reaction(text)
    assert (result["in_range"], result.warnings) == (True, [])


def test_your_own_constant_is_compared_too(db, write):
    text = "Ra(NO3)2(s) = Ra+2 + 2 NO3-"
    assert db.reaction(text)["in_range"]
    db.import_file(write(f"reaction,log_k\n{text},5\n"), "mine")
    assert "log K 5.00 (mine)" in warned(db.reaction(text))


@pytest.mark.slow
def test_no_named_mineral_is_in_range_far_from_its_stored_constant(bundled):
    swept = validate_standard.sweep(bundled, "obigt", ["solid"], "usgs-pitzer")
    minerals = [one for one in swept if "(s)" not in one.reaction]
    assert len(minerals) > 20
    assert np.mean([one.in_range for one in minerals]) > 0.5
    # The stored sets themselves are 1.2 apart for huntite.
    assert max(one.gap for one in minerals if one.in_range) < 1.2


@pytest.mark.parametrize(
    ("text", "enthalpy"),  # from the NBS tables
    [
        ("HCl(aq) + NaOH(aq) = NaCl(aq) + H2O(l)", -55.8),
        ("H2SO4(aq) + 2KOH(aq) = K2SO4(aq) + 2H2O", -111.7),
        ("HCl(aq) + OH- = Cl- + H2O", -55.8),
        ("NaCl(s) = NaCl(aq)", 3.9),
        ("NH4NO3(s) = NH4NO3(aq)", 25.7),
        ("Zn(s) + 2HCl(aq) = ZnCl2(aq) + H2(g)", -153.9),
        ("AgNO3(aq) + NaCl(aq) = AgCl(s) + NaNO3(aq)", -65.5),
        ("BaCl2(aq) + Na2SO4(aq) = BaSO4 + 2NaCl(aq)", -26.3),
    ],
)
def test_a_dissolved_strong_electrolyte_is_its_ions(bundled, text, enthalpy):
    result = bundled.reaction(text)
    assert result["enthalpy"] == pytest.approx(enthalpy, abs=0.2)
    assert "(aq) is read as" in warned(result)


@pytest.mark.parametrize("pair", ["MgSO4", "MgSO4(aq)", "MgSO4(pair)"])
def test_beside_its_own_ions_it_is_the_pair(bundled, pair):
    result = bundled.reaction(f"Mg+2 + SO4-2 = {pair}")
    assert result["log_k"] == pytest.approx(2.23, abs=0.15)
    assert ("neutral ion pair" in warned(result)) == ("pair" not in pair)


def test_so_it_is_beside_a_complex_of_them(bundled):
    assert bundled.reaction("ZnCl+ + Cl- = ZnCl2(aq)")["reaction"].endswith("ZnCl2(pair)")
    with pytest.raises(InputError, match="once its electrolytes are ions"):
        bundled.reaction("NaCl(aq) + KNO3(aq) = KCl(aq) + NaNO3(aq)")


@pytest.mark.parametrize(
    ("text", "log_k"),
    [
        ("AgCl = Ag+ + Cl-", -9.75),
        ("Ag+ + Cl- = AgCl", 9.75),
        ("NaCl = Na+ + Cl-", 1.57),
        ("Mg(OH)2 = Mg+2 + 2OH-", -11.25),
        ("2NO2(g) = N2O4(g)", 0.83),
        ("CO2(g) = CO2", -1.47),
    ],
)
def test_constants_of_the_textbooks(bundled, text, log_k):
    assert bundled.reaction(text)["log_k"] == pytest.approx(log_k, abs=0.06)


@pytest.mark.parametrize(
    ("text", "missing", "stored"),
    [
        ("Cu(OH)2 = Cu+2 + 2OH-", "Cu(OH)2(s)", "log K -19.32"),
        ("Cu(OH)2 + 2e- = Cu + 2OH-", "Cu(OH)2(s)", "-0.23"),
        ("Fe(OH)3 = Fe+3 + 3OH-", "Fe(OH)3(s)", "log K -38.80 (minteq, for Ferrihydrite)"),
        ("ferrihydrite + 3H+ = Fe+3 + 3H2O", "ferrihydrite", "log K 3.19"),
        ("CuSO4.5H2O = Cu+2 + SO4-2 + 5H2O", "CuSO4:5H2O(s)", "log K -2.64"),
        ("Ag+ + 2NH3 = Ag(NH3)2+", "Ag(NH3)2+", "log K 7.22"),
    ],
)
def test_a_refusal_names_what_is_missing_and_gives_the_stored_constant(
    bundled, text, missing, stored
):
    with pytest.raises(NotFoundError) as refusal:
        bundled.reaction(text)
    assert f"stored for {missing}, in either set" in str(refusal.value)
    assert stored in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "enthalpy"),
    [
        ("N2 + 3H2 = 2NH3", -92.2),
        ("C + O2 = CO2", -393.5),
        ("2SO2 + O2 = 2SO3", -197.8),
        ("CH4 + 2O2 = CO2 + 2H2O", -890.4),
        ("CaCO3 = CaO + CO2", 178.3),
        ("NH3 + HCl = NH4Cl", -176.0),
        ("C6H12O6 + 6O2 = 6CO2 + 6H2O", -2802.7),
    ],
)
def test_without_solutes_the_substances_are_pure(bundled, text, enthalpy):
    result = bundled.reaction(text)
    assert result["enthalpy"] == pytest.approx(enthalpy, abs=1)
    assert "names without a phase are read as" in warned(result)


def test_without_water_the_pressure_is_one_bar_at_any_temperature(bundled):
    haber = bundled.reaction("N2(g) + 3H2(g) = 2NH3(g)", [573.15, 700])
    assert list(haber["pressure"]) == [1, 1]
    assert haber["in_range"].all()
    assert haber["log_k"][1] == pytest.approx(2 * -2.029, abs=0.05)  # NIST-JANAF


@pytest.mark.parametrize(
    ("text", "electrons", "volts"),
    [
        ("Zn + Cu+2 = Zn+2 + Cu", 2, 1.10),
        ("Cu + ZnSO4(aq) = CuSO4(aq) + Zn", 2, -1.10),
        ("2Cu+ = Cu + Cu+2", 1, 0.36),
        ("2H2 + O2 = 2H2O", 4, 1.229),
        ("Pb + PbO2 + 2H2SO4(aq) = 2PbSO4 + 2H2O", 2, 2.05),
        ("MnO4- + 5Fe+2 + 8H+ = Mn+2 + 5Fe+3 + 4H2O", 5, 0.74),
        ("3Cu + 8H+ + 2NO3- = 3Cu+2 + 2NO + 4H2O", 6, 0.62),
    ],
)
def test_the_potential_of_a_cell(bundled, text, electrons, volts):
    result = bundled.reaction(text)
    assert result["electrons"] == electrons
    assert result["cell_potential"] == pytest.approx(volts, abs=0.01)


@pytest.mark.parametrize(
    "text", ["I2 + I- = I3-", "H2O = H+ + OH-", "4FeS2 + 11O2 = 2Fe2O3 + 8SO2", "Ag+ + e- = Ag"]
)
def test_there_is_none_without_just_two_couples(bundled, text):
    assert "cell_potential" not in bundled.reaction(text).summary


def test_two_lists_give_a_curve_at_each_pressure(cli, bundled):
    grid = ("-T", "0C:300C:4", "--pressure", "500bar,1000bar")
    rows = cli("reaction", "H2O = H+ + OH-", *grid, "--format", "json").json["rows"]
    assert [row["pressure"] for row in rows] == [500] * 4 + [1000] * 4
    assert rows[5]["log_k"] == pytest.approx(
        bundled.reaction("H2O = H+ + OH-", 373.15, 1000)["log_k"]
    )
    assert cli("standard", "Na+", "Cl-", *grid, "--plot", "grid.svg").code == 0
    with pytest.raises(InputError, match="as a column"):
        bundled.standard("Na+", [300, 350, 400], [500, 1000])


@pytest.mark.parametrize(
    ("command", "heading"),
    [
        ("reaction 'Cu+2 + 2e- = Cu' -T 0C:300C:3", "temperature pressure log k potential"),
        ("reaction 'calcite = Ca+2 + CO3-2' -T 0C:300C:7", "temperature pressure log k gibbs"),
        ("standard Na+ Cl- calcite", "species gibbs enthalpy entropy heat volume"),
        ("standard Na+ SO4-2 -T 25C,100C", "species temperature pressure gibbs"),
        ("hydration Cl- --model born --solvent methanol --from-solvent water", "gibbs transfer"),
    ],
)
def test_the_tables_fit_80_columns(cli, command, heading):
    text = cli(*shlex.split(command)).out
    assert heading in " ".join(text.split())
    assert "columns fit" not in text
    assert max(map(len, text.splitlines())) <= 80

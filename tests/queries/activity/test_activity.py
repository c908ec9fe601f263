import numpy as np
import pandas as pd
import pytest

from ionsdb import InputError, NotFoundError, UsageError
from tools.published import FRAENKEL_GAMMA, LTL_KCL

LIMITING_SLOPE = 1.1744  # Ribeiro et al. (2008)


def test_sodium_chloride(bundled):
    result = bundled.activity("NaCl", molality=[0.1, 1, 6])
    assert result["gamma"] == pytest.approx([0.7771, 0.6572, 0.9885], rel=2e-3)
    assert (result.model, result.parameter_set) == ("pitzer", "evaluated")
    assert result.sources[0]["doi"] == "10.1063/1.3253108"
    assert result["in_range"].all()
    assert not result.warnings


def test_derived_quantities(bundled):
    r = bundled.activity("CaCl2", 2)
    assert r["mean_molality"] == pytest.approx(2 * 4 ** (1 / 3))
    assert r["mean_activity"] == pytest.approx(r["gamma"] * r["mean_molality"])
    assert r["gamma"] ** 3 == pytest.approx(r["gamma[Ca+2]"] * r["gamma[Cl-]"] ** 2)
    assert np.log(r["water_activity"]) == pytest.approx(
        -6 * r["osmotic_coefficient"] / 55.508, rel=1e-5
    )
    molar_volume = 18.0686  # cm3/mol
    assert r["osmotic_pressure"] == pytest.approx(
        -8.31446 * 298.15 / molar_volume * np.log(r["water_activity"]), rel=1e-5
    )


@pytest.mark.slow
def test_every_stored_salt_obeys_gibbs_duhem_and_the_limiting_law(bundled):
    salts = bundled.sql("SELECT set_name, cation, anion, m_max FROM pitzer_parameters").to_dict()
    assert len(salts["rows"]) > 157 + 150
    nodes, weights = np.polynomial.legendre.leggauss(120)
    x = (nodes + 1) / 2
    for row in salts["rows"]:
        top = row["m_max"] or 1.0
        molality = np.concatenate([top * x**4, [top, 1e-14]])
        r = bundled.activity(
            f"{row['cation']} {row['anion']}", molality, parameter_set=row["set_name"]
        )
        ln_gamma = np.log(r["gamma"])
        mean = (2 * x**3 * weights) @ ln_gamma[:-2]
        assert r["osmotic_coefficient"][-2] == pytest.approx(1 + ln_gamma[-2] - mean, abs=1e-9), row
        strength = r["ionic_strength"][-1]
        charges = 2 * strength / (r["osmolality"][-1] / r["osmotic_coefficient"][-1])
        assert ln_gamma[-1] == pytest.approx(
            -LIMITING_SLOPE * charges * strength**0.5, rel=1e-3, abs=0
        ), row


def test_against_evaluated_data(bundled, reference):
    for salt, rows in pd.read_csv(reference("activity_25C.csv")).groupby("electrolyte"):
        result = bundled.activity(salt, rows["molality"])
        assert result["gamma"] == pytest.approx(rows["gamma"], rel=0.006), salt
        assert result["osmotic_coefficient"] == pytest.approx(
            rows["osmotic_coefficient"], rel=0.005
        ), salt


def test_against_archer_from_0_to_100_c(bundled, reference):
    rows = pd.read_csv(reference("nacl_archer1992.csv"))
    result = bundled.activity("NaCl", rows["molality"], rows["temperature"] + 0.15)
    assert result["gamma"] == pytest.approx(rows["gamma"], rel=0.005)
    assert result["osmotic_coefficient"] == pytest.approx(rows["osmotic_coefficient"], rel=0.005)


@pytest.mark.parametrize(
    ("salt", "chosen"), [("HCl", "evaluated"), ("K2HAsO4", "pitzer1973"), ("FeSO4", "usgs-pitzer")]
)
def test_the_default_set_is_the_same_at_every_temperature(bundled, salt, chosen):
    assert bundled.activity(salt, 0.5, [274, 298.15, 300, 360]).parameter_set == chosen


def test_debye_huckel_family(bundled):
    a, b, root = 0.5100, 0.32849, 0.03**0.5
    expected = {
        "limiting-dh": -4 * a * root,
        "davies": -4 * a * (root / (1 + root) - 0.3 * 0.03),
        "extended-dh": -4 * a * root / (1 + b * 6 * root),
        "huckel": -4 * a * root / (1 + b * 5 * root) + 0.165 * 0.03,
    }
    for model, log_gamma in expected.items():
        result = bundled.activity("CaCl2", 0.01, model=model)
        assert np.log10(result["gamma[Ca+2]"]) == pytest.approx(log_gamma, abs=5e-5), model


def test_sis_table_2(bundled):
    result = bundled.activity("HCl", list(FRAENKEL_GAMMA), model="sis", solvent="dioxane:82")
    assert result["gamma"] == pytest.approx(list(FRAENKEL_GAMMA.values()), abs=1e-3)
    assert np.isnan(result["water_activity"]).all()


def test_sis_table_1_and_nonadditivity(bundled):
    values = bundled.ion("HCl").to_frame().fillna({"temperature": 298.15, "solvent": "water"})
    ph = values.query("property == 'sis_ph'")
    assert len(ph) == 12
    for row in ph.itertuples():
        result = bundled.activity("HCl", 0.05, row.temperature, "sis", solvent=row.solvent)
        assert result["pH"] == pytest.approx(row.value, abs=1e-3), row
    halves = values.query("property == 'sis_nonadditivity'")
    assert len(halves) == 29
    for row in halves.itertuples():
        result = bundled.activity("HCl", 0.05, row.temperature, "sis", solvent=row.solvent)
        assert result["nonadditivity"] == pytest.approx(row.value, abs=1.1e-3), row


def test_sis_in_water(bundled):
    gamma = bundled.activity("HCl", [0.1, 1, 4], model="sis")["gamma"]
    assert gamma == pytest.approx([0.7939, 0.8088, 1.7664], rel=1e-4)


def test_sis_sizes_from_permittivity(bundled):
    result = bundled.activity("HCl", 0.01, model="sis", permittivity=9.53, density=1.034)
    assert [result["b_cation"], result["b_anion"]] == pytest.approx([5.587, 6.980], abs=1e-3)
    assert result["a"] == pytest.approx(2.35 + 42.8 / 9.53)
    assert (
        bundled.activity("HCl", 0.01, permittivity=60, density=1)["in_range"].tolist()[0] is False
    )


def test_sis_special_cases(bundled):
    def sis(salt, a, cation, anion):
        return bundled.activity(
            salt, 0.5, parameters={"a": a, "b_cation": cation, "b_anion": anion}
        )

    equal = bundled.activity("CaCl2", 0.5, model="extended-dh", parameters={"a": 4})
    assert sis("CaCl2", 4, 4, 4)["gamma"] == pytest.approx(equal["gamma"], rel=1e-12)
    assert sis("CaCl2", 3, 2, 4)["gamma[Ca+2]"] == pytest.approx(
        sis("Na2SO4", 3, 4, 2)["gamma[SO4-2]"]
    )
    # Note 28: with a above both sizes, the larger ion follows the smaller ion's equation.
    assert sis("NaCl", 5, 2, 4)["gamma[Cl-]"] == pytest.approx(sis("NaCl", 5, 4, 6)["gamma[Na+]"])


def test_lin_tseng_lee(bundled):
    result = bundled.activity("KCl", list(LTL_KCL), model="ltl")
    phi, water = np.array(list(LTL_KCL.values())).T
    assert result["osmotic_coefficient"] == pytest.approx(phi, abs=1e-4)
    assert np.floor(result["water_activity"] * 1e4) == pytest.approx(water * 1e4)
    assert "reconstructed" in result.warnings[0]
    assert "gamma[K+]" not in result


def test_own_parameters_for_a_salt_that_is_not_stored(bundled):
    own = {"beta0": 0.04835, "beta1": 0.2122, "cphi": -0.00084}
    result = bundled.activity("C9H17N2+ Cl-", 1, parameters=own)
    assert result["gamma"] == pytest.approx(
        bundled.activity("KCl", 1, parameter_set="pitzer1973")["gamma"]
    )
    with pytest.raises(InputError, match="also needs b"):
        bundled.activity("NaCl", 1, model="huckel", parameters={"a": 4})
    with pytest.raises(UsageError, match="not 'beta9'"):
        bundled.activity("NaCl", 1, model="pitzer", parameters={"beta9": 4})


def test_arrays_broadcast_over_several_blocks(bundled):
    molality, temperature = np.linspace(0, 5, 9001)[:, None], np.array([280.0, 350.0])
    result = bundled.activity("NaCl", molality, temperature)
    assert result["gamma"].shape == (9001, 2)
    assert result["gamma"][-1, 1] == pytest.approx(
        bundled.activity("NaCl", 5, 350)["gamma"][0], rel=1e-12
    )


def test_refusals(bundled):
    with pytest.raises(InputError, match=r"298\.15 K"):
        bundled.activity("NaCl", 1, 25)
    with pytest.raises(NotFoundError, match="dioxane:82"):
        bundled.activity("HCl", 1, solvent="dioxane:50")
    with pytest.raises(NotFoundError, match=r"only at 278\.15 K"):
        bundled.activity("HCl", 1, 310, solvent="dioxane:82")
    with pytest.raises(NotFoundError, match="pitzer"):
        bundled.activity("HCl", 1, model="pitzer", solvent="methanol")


def test_a_weak_acid_is_flagged(bundled):
    result = bundled.activity("H2SO4", 0.01, model="davies")
    assert result["in_range"].tolist()[0] is False
    assert "speciate" in " ".join(result.warnings)


def test_a_seawater_term_has_its_own_temperature_range(bundled):
    # pytzer 0.6.0 gives this pair as valid at 25 C only.
    result = bundled.activity("K+ HSO4-", 0.1, 313.15, parameter_set="millero1998")
    assert "Outside the range of millero1998: temperature 298.15 K." in result.warnings

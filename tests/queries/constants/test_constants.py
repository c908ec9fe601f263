from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from iapws import IAPWS95

from ionsdb import FileError, NotFoundError
from tools import oracles
from tools.published import MGF_RESULT, MGF_TABLE, SEAWATER_PKA

MGF = "Mg+2 + F- = MgF+"


def assert_mgf(result, tolerance=5e-4):
    assert {name: result[name] for name in MGF_RESULT} == pytest.approx(MGF_RESULT, abs=tolerance)


def test_sit_regression(bundled, write):
    assert_mgf(bundled.logk_fit(write(MGF_TABLE), MGF, "NaCl"))


def test_sit_regression_from_molar_columns(bundled, write):
    rows = pd.read_csv(write(MGF_TABLE))
    molarity = np.array([0.1, 0.4, 0.7, 1, 1])
    molar = rows.assign(
        molarity=molarity, log_k=rows["log_k"] + np.log10(rows["molality"] / molarity)
    )
    assert_mgf(bundled.logk_fit(molar.drop(columns="molality"), MGF, "NaCl"), 1e-3)


def test_the_nagra_workbook_imports_and_fits(db, reference):
    columns = {"A": "locator", "B": "medium", "G": "molality", "H": "log_k", "J": "uncertainty"}
    report = db.import_file(
        reference("nagra_MgF_SIT.xlsx"), "hummel2023", reaction=MGF, rows=(33, 37), columns=columns
    )
    assert report["added"] == 5
    assert_mgf(db.logk_fit(None, MGF, "NaCl"))


def test_correction_follows_the_regression_line(bundled, write):
    line = bundled.logk_fit(write(MGF_TABLE), MGF, "NaCl")
    own = {"log_k": line["log_k0"], "uncertainty": 0.047, "delta_epsilon": line["delta_epsilon"]}
    result = bundled.logk_correct(
        MGF, "NaCl", line["ionic_strength"], delta_epsilon_uncertainty=0.053, **own
    )
    assert result["log_k"] == pytest.approx(line["fitted"])
    assert result["log_k_uncertainty"] == pytest.approx(
        np.hypot(0.047, 0.053 * line["ionic_strength"])
    )


@pytest.mark.parametrize("model", ["sit", "pitzer", "davies"])
def test_a_round_trip_between_media_and_scales(bundled, model):
    text = "H2O = H+ + OH-"
    there = bundled.logk_correct(
        text,
        "NaNO3",
        3,
        scale="molar",
        log_k=-13.7,
        from_medium="NaCl",
        from_ionic_strength=0.5,
        from_scale="molal",
        model=model,
    )
    back = bundled.logk_correct(
        text,
        "NaCl",
        0.5,
        log_k=there["log_k"][0],
        from_medium="NaNO3",
        from_ionic_strength=3,
        from_scale="molar",
        model=model,
    )
    assert back["log_k"] == pytest.approx(-13.7, abs=1e-10)
    assert abs(there["log_k"][0] + 13.7) > 0.1


@pytest.mark.parametrize(
    ("model", "database", "tolerance"), [("pitzer", "pitzer.dat", 1e-3), ("sit", "sit.dat", 0.01)]
)
def test_the_ion_product_of_water_in_brine_against_phreeqc(bundled, model, database, tolerance):
    theirs = oracles.speciate(
        oracles.engine(database), oracles.solution({"Na": 3, "Cl": 3})
    ).molality
    ours = bundled.logk_correct("H2O = H+ + OH-", "NaCl", 3, model=model)
    assert ours["log_k"] == pytest.approx(np.log10(theirs["H+"] * theirs["OH-"]), abs=tolerance)


def test_a_missing_coefficient_is_estimated_only_on_request(bundled):
    text = "Cu+2 + Glycine- = Cu(Glycine)+"
    with pytest.raises(NotFoundError, match=r"epsilon\(Cu\(Glycine\)\+, Cl-\).*--estimate"):
        bundled.logk_correct(text, "NaCl", 1, model="sit")
    result = bundled.logk_correct(text, "NaCl", [1, 2, 5], estimate=True)
    assert "epsilon(Cu(Glycine)+, Cl-)" in result["estimated"]
    assert result["log_k_uncertainty"][1] == pytest.approx(2 * result["log_k_uncertainty"][0])
    assert list(result["in_range"]) == [True, True, False]


def test_an_imported_constant_in_a_medium_is_a_starting_point(db, write):
    table = (
        "reaction,log_k,medium,I (mol/L),temperature (C)\nSr+2 + SCN- = SrSCN+,0.4,NaCl,0.3,25\n"
    )
    db.import_file(write(table), "lab")
    assert db.logk_correct("SrSCN+ = Sr+2 + SCN-", "NaCl", 0.3, scale="molar")[
        "log_k"
    ] == pytest.approx(-0.4)
    with pytest.raises(FileError, match="not balanced"):
        db.import_file(write("reaction,log_k\nSr+2 = SrSCN+,0.4\n"), "lab")


@pytest.mark.parametrize(
    ("acid", "expected"),
    [
        ("acetic acid", [4.757]),
        ("CH3COOH", [4.757]),
        ("acetate", [4.757]),
        ("H3PO4", [2.148, 7.198, 12.35]),
        ("NH4+", [9.244]),
        ("carbonic acid", [6.34, 10.339]),
        ("H2SO4", [1.988]),
        ("Tris", [8.076]),
        ("glycine", [2.351, 9.78]),
        ("C6H5OH", [9.99]),
    ],
)
def test_pka_by_name_or_formula(bundled, acid, expected):
    assert bundled.pka(acid)["pka"] == pytest.approx(expected, abs=0.01)


@pytest.mark.slow
def test_every_named_acid_has_a_pka_in_a_medium(bundled):
    names = set(bundled.pka()["acid"])
    assert len(names) >= 260
    assert all(np.isfinite(bundled.pka(name, "NaCl", 0.1)["pka"]).all() for name in names)


def test_pka_against_temperature(bundled):
    assert bundled.pka("tris", temperature=310.15)["pka"] == pytest.approx(7.76, abs=0.01)
    unmoved = bundled.pka("crotonic acid", temperature=330)
    assert unmoved["in_range"].tolist()[0] is False
    assert "No enthalpy" in unmoved.warnings[-1]


def test_ph_scales(bundled):
    free, activity = (
        bundled.pka("lactic acid", "KCl", 0.1, ph_scale=scale, model="davies")
        for scale in ("free", "activity")
    )
    log_gamma = -0.51 * (0.1**0.5 / (1 + 0.1**0.5) - 0.03)
    assert free["pka"] - free["pka0"] == pytest.approx(2 * log_gamma, abs=1e-4)
    assert activity["pka"] - activity["pka0"] == pytest.approx(log_gamma, abs=1e-4)
    assert (free["ph_scale"], free.model) == ("free", "davies")


def test_carbonic_acid_in_seawater_against_phreeqc(bundled):
    sea = {
        "Na": 0.48606,
        "Mg": 0.05474,
        "Ca": 0.01066,
        "K": 0.01058,
        "Cl": 0.5689,
        "S(6)": 0.02926,
        "C(4)": 1e-5,
    }
    m = oracles.speciate(oracles.engine("pitzer.dat"), oracles.solution(sea, ph="8")).molality
    total_h = (m["H+"] + m["HSO4-"]) * (1 - 0.035165)
    expected = -np.log10(
        [total_h * m["HCO3-"] / m["CO2"], total_h * (m["CO3-2"] + m["MgCO3"]) / m["HCO3-"]]
    )
    result = bundled.pka("carbonic acid", salinity=35)
    assert result["ph_scale"] == "total"
    assert result["pka"] == pytest.approx(expected, abs=0.003)


def test_temperature_shows_the_equations_that_have_data(bundled):
    result = bundled.logk_temperature("HCO3- = H+ + CO3-2", 333.15)
    script = (
        'SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n-headings k\n10 PUNCH LK_SPECIES("HCO3-")\n'
    )
    (theirs,) = oracles.run(
        oracles.engine("pitzer.dat"), script + oracles.solution({"C(4)": 1e-3}, 60)
    )["k"]
    assert result["log_k[analytic]"] == pytest.approx(-theirs, abs=1e-6)
    assert set(result["not_shown"]) == {"linear_cp", "maier_kelley"}
    assert not bundled.logk_temperature("HCO3- = H+ + CO3-2", parameters={"cp_b": 1, "cp_c": 0})[
        "not_shown"
    ]
    assert bundled.logk_temperature("Calcite = Ca+2 + CO3-2")["log_k"] == pytest.approx(
        -8.406, abs=0.001
    )


def test_temperature_equations_fit_a_series(bundled):
    kelvin = np.linspace(275, 370, 12)
    own = {"log_k": -4.7, "enthalpy": -0.4, "heat_capacity": -142}
    text = "CH3COOH = H+ + CH3COO-"
    made = bundled.logk_temperature(text, kelvin, parameters=own)["log_k[constant_cp]"]
    result = bundled.logk_temperature(text, data=pd.DataFrame({"T (K)": kelvin, "log K": made}))
    assert len(result["fits"]) == 8
    for equation in ("constant_cp", "linear_cp", "maier_kelley"):
        assert {name: result["fits"][equation][name] for name in own} == pytest.approx(
            own, rel=1e-6
        )
    assert result["fits"]["analytic"]["rms"] < 1e-9
    assert result["fits"]["van_t_hoff"]["rms"] > 0.01


def test_a_pka_says_when_it_leaves_ion_pairs_out(bundled):
    def remarks(acid, **options):
        return " ".join(bundled.pka(acid, salinity=35, **options).warnings)

    assert "are not counted" in remarks("H2CO3", parameter_set="millero1998")
    assert "MgHPO4" in remarks("H3PO4", model="davies")
    assert "not counted" not in remarks("H3PO4")
    assert "not counted" not in remarks("H2CO3")


@pytest.mark.parametrize("acid", ["H2CO3", "B(OH)3", "H2O"])
def test_pka_in_seawater_against_measurements(bundled, acid):
    assert bundled.pka(acid, salinity=35)["pka"] == pytest.approx(SEAWATER_PKA[acid], abs=0.05)


def iapws_slope(kelvin):
    """The Debye-Hückel slope, but for a constant factor."""
    water = IAPWS95(T=kelvin, P=0.101325)
    return water.rho**0.5 / (water.epsilon * kelvin) ** 1.5


@pytest.mark.parametrize("kelvin", [278.15, 298.15, 353.15])
def test_the_sit_slope_follows_that_of_water(bundled, kelvin):
    result = bundled.logk_correct(MGF, "NaCl", 1, log_k=0, delta_epsilon=0, temperature=kelvin)
    slope = 0.509 * iapws_slope(kelvin) / iapws_slope(298.15)
    assert result["log_k"] == pytest.approx(-4 * slope / (1 + 1.5), rel=2e-3)


def test_an_estimate_is_the_mean_of_like_ions_with_its_95_percent_interval(bundled):
    rows = bundled.sql(
        "SELECT species1, species2, value FROM parameters WHERE set_name = 'thermochimie' "
        "AND 'Cl-' IN (species1, species2)"
    ).to_frame()
    partners = rows["species1"].where(rows["species1"] != "Cl-", rows["species2"])
    single, double = (rows["value"][partners.str.endswith(charge)] for charge in ("+", "+2"))

    result = bundled.logk_correct("Og+2 + Cl- = OgCl+", "NaCl", 1, log_k=0, estimate=True)
    assert len(result["estimated"]) == 2
    expected = NormalDist().inv_cdf(0.975) * np.hypot(single.std(), double.std())
    assert result["log_k_uncertainty"] == pytest.approx(expected, rel=1e-4)
    sodium_chloride = rows["value"][partners == "Na+"].item()
    delta_epsilon = single.mean() - double.mean() - sodium_chloride
    assert result["log_k"] == pytest.approx(-4 * 0.509 / 2.5 - delta_epsilon)

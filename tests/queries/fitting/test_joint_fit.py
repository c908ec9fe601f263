"""The joint fit must give back the terms from which other commands computed its data."""

import numpy as np
import pandas as pd
import pytest

from ionsdb.chem.constants import FARADAY, GAS_CONSTANT
from ionsdb.errors import InputError, NotFoundError, UsageError
from ionsdb.formats.archive import write_archive
from ionsdb.records import Bundle, Measurement

USGS = {"parameter_set": "usgs-pitzer"}
SALTS = {"NaCl": ("Na+", "Cl-"), "KCl": ("K+", "Cl-"), "NH4Cl": ("NH4+", "Cl-")}
SALTS |= {"HCl": ("H+", "Cl-"), "CaCO3": ("Ca+2", "CO3-2"), "H2SO4": ("H+", "SO4-2")}
SODIUM, POTASSIUM = (grid.ravel() for grid in np.meshgrid([0.3, 1, 2, 3], [0.2, 0.8, 1.6, 2.4]))
THETA, PSI = -0.012, -0.0015  # of Na+ and K+ in pitzer.dat, at 25 C


@pytest.fixture
def table(write):
    def of_points(*series, name="points.json"):
        points = [point for points in series for point in points]
        return write(write_archive(Bundle(facts=points, electrolytes=SALTS)), name)

    return of_points


def points(quantity, values, first, others=None, electrolyte="NaCl", kelvin=298.15, **fields):
    values, first, kelvin = np.broadcast_arrays(values, first, kelvin)
    return [
        Measurement(
            electrolyte=electrolyte,
            quantity=quantity,
            concentration=float(first[n]),
            others={salt: float(m[n]) for salt, m in others.items()} if others else None,
            value=float(values[n]),
            temperature=None if quantity == "freezing_point" else float(kelvin[n]),
            **fields,
        )
        for n in range(len(values))
    ]


def mixed(quantity, values, **fields):
    return points(quantity, values, SODIUM, {"KCl": POTASSIUM}, **fields)


@pytest.fixture(scope="module")
def brine(bundled):
    return bundled.mixture({"NaCl": SODIUM, "KCl": POTASSIUM}, **USGS)


def test_each_quantity_gives_back_theta_and_psi(bundled, brine, table):
    grid = np.linspace(0.3, 6, 2000)
    of_reference = bundled.activity("NaCl", grid, **USGS)["water_activity"]
    isopiestic = np.interp(-brine["water_activity"], -of_reference, grid)
    ln_activity = np.log(brine["gamma[NaCl]"] * np.sqrt(SODIUM * (SODIUM + POTASSIUM)))
    series = {
        "gamma": mixed("gamma", brine["gamma[NaCl]"]),
        "phi": mixed("osmotic_coefficient", brine["osmotic_coefficient"]),
        "water": mixed("water_activity", brine["water_activity"]),
        "vapour": mixed("vapor_pressure", 3.16982 * brine["water_activity"]),  # IAPWS, 1992
        "isopiestic": mixed("isopiestic_molality", isopiestic, reference="NaCl"),
        "emf": mixed("emf", 0.2 - 2 * GAS_CONSTANT * 298.15 / FARADAY * ln_activity),
    }
    for name, measured in series.items():
        fit = bundled.fit(table(measured), free=["mixing"], **USGS)
        assert (fit["theta"], fit["psi"]) == pytest.approx((THETA, PSI), abs=5e-5), name
        assert fit["fitted"] == pytest.approx(fit["measured"], rel=1e-5), name
    assert fit["e0"] == pytest.approx(0.2, abs=1e-8)


def test_solubilities_from_the_solver_give_back_the_terms_and_log_k(bundled, table):
    other = np.linspace(0, 4.5, 10)
    saturated = bundled.solubility("Sylvite", {"NaCl": other}, **USGS)["solubility"]
    data = table(points("solubility", saturated, 0, {"NaCl": other}, "KCl", phase="sylvite"))
    fit = bundled.fit(data, free=["mixing", "solids"], **USGS)
    log_k = bundled.logk_temperature("Sylvite = K+ + Cl-", [298.15], constant_set="usgs-pitzer")
    assert (fit["theta"], fit["psi"]) == pytest.approx((THETA, PSI), abs=2e-5)
    assert fit["log_k"] == pytest.approx(log_k["log_k[analytic]"][0], abs=1e-5)


def test_a_point_that_names_no_solid_gets_the_one_that_saturates_first(bundled, table):
    low = np.linspace(0.2, 1.8, 6)
    of_halite = bundled.solubility("Halite", {"KCl": low}, **USGS)["solubility"]
    of_sylvite = bundled.solubility("Sylvite", {"NaCl": 2 * low}, **USGS)["solubility"]
    sodium, potassium = np.append(of_halite, 2 * low), np.append(low, of_sylvite)
    fit = bundled.fit(table(points("solubility", sodium, 0, {"KCl": potassium})), **USGS)
    assert list(fit["phase"]) == ["Halite"] * 6 + ["Sylvite"] * 6
    assert fit["theta"] == pytest.approx(THETA, abs=2e-5)


def test_freezing_points_agree_with_those_of_solution(bundled, table):
    molality = np.array([0.1, 0.5, 1, 2, 3])
    frozen = bundled.solution({"NaCl": molality})["freezing_point"]
    result = bundled.compare(
        table(points("freezing_point", frozen, molality)), parameter_sets="evaluated"
    )
    assert result["predicted"] == pytest.approx(frozen, abs=1e-4)


def test_the_heat_of_diluting_sodium_chloride_is_that_of_the_nbs_tables(bundled, reference, table):
    rows = pd.read_csv(reference("dilution_enthalpy.csv"))
    rows = rows[(rows.salt == "NaCl") & rows.molality_mol_per_kg.between(0.01, 3)]
    heats = points("dilution_enthalpy", -rows.L_phi_kJ_per_mol, rows.molality_mol_per_kg)
    result = bundled.compare(table(heats), parameter_sets="evaluated")
    assert result["predicted"] == pytest.approx(result["measured"], abs=0.06)


def test_several_temperatures_give_back_a_slope(bundled, table):
    kelvin = np.resize([283.15, 298.15, 313.15], len(SODIUM))
    phi = bundled.mixture({"NaCl": SODIUM, "KCl": POTASSIUM}, kelvin, **USGS)["osmotic_coefficient"]
    # theta adds 2 m(Na) m(K) theta / sum(m) to phi.
    phi = phi + 3e-4 * (kelvin - 298.15) * SODIUM * POTASSIUM / (SODIUM + POTASSIUM)
    data = table(mixed("osmotic_coefficient", phi, kelvin=kelvin))
    fit = bundled.fit(data, free=["theta", "theta_t"], **USGS)
    assert (fit["theta"], fit["theta_t"]) == pytest.approx((THETA, 3e-4), abs=1e-9)
    assert bundled.fit(data, **USGS)["free"] == ["theta", "theta_t", "psi", "psi_t"]


@pytest.mark.slow
def test_two_standard_errors_cover_the_truth_95_times_in_100(bundled, brine, table):
    """Neither series states its error, and one is five times as noisy as is usual."""
    noise, trials = np.random.default_rng(7), 300
    covered = []
    for _ in range(trials):
        phi = brine["osmotic_coefficient"] + noise.normal(0, 0.001, len(SODIUM))
        gamma = brine["gamma[NaCl]"] * np.exp(noise.normal(0, 0.015, len(SODIUM)))
        fit = bundled.fit(table(mixed("osmotic_coefficient", phi), mixed("gamma", gamma)), **USGS)
        covered.append(
            [
                abs(fit[n] - true) < 2 * fit[f"{n}_uncertainty"]
                for n, true in (("theta", THETA), ("psi", PSI))
            ]
        )
    # Three binomial deviations of 300 trials are 0.038.
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.038)


def test_stated_uncertainties_weigh_the_series(bundled, brine, table):
    good = mixed("osmotic_coefficient", brine["osmotic_coefficient"], uncertainty=1e-4)
    poor = mixed("gamma", 1.05 * brine["gamma[NaCl]"], uncertainty=0.05)
    fit = bundled.fit([table(good), table(poor, name="poor.json")], **USGS)
    assert fit["theta"] == pytest.approx(THETA, abs=1e-5)
    assert fit["rms_deviation_by_series"]["poor.json"] == pytest.approx(
        100 * (1 - 1 / 1.05), abs=0.01
    )


def test_a_robust_fit_leaves_out_a_mistyped_point(bundled, brine, table):
    phi = brine["osmotic_coefficient"] + np.random.default_rng(1).normal(0, 5e-4, len(SODIUM))
    phi[10] += 0.05
    data = table(mixed("osmotic_coefficient", phi))
    fit = bundled.fit(data, robust=True, **USGS)
    assert np.flatnonzero(fit["rejected"]).tolist() == [10]
    assert fit["theta"] == pytest.approx(THETA, abs=2e-3)
    assert abs(bundled.fit(data, **USGS)["theta"] - THETA) > 0.01


def test_one_ionic_strength_cannot_tell_theta_from_psi(db, table):
    share = np.linspace(0.2, 2.8, 6)
    phi = db.mixture({"NaCl": share, "KCl": 3 - share}, **USGS)["osmotic_coefficient"]
    data = table(points("osmotic_coefficient", phi, share, {"KCl": 3 - share}))
    assert db.fit(data, **USGS)["undetermined"] == ["theta", "psi"]
    with pytest.raises(InputError, match="do not determine"):
        db.fit(data, save="mine", **USGS)
    held = db.fit(data, parameters={"psi": PSI}, **USGS)
    assert held["theta"] == pytest.approx(THETA, abs=1e-9)


def test_a_saved_set_gives_the_fitted_values_in_the_other_commands(db, table):
    other = np.array([0, 1, 2, 3, 4, 0, 2, 4])
    kelvin = np.array([293.15] * 5 + [323.15] * 3)
    saturated = 7 + 0.08 * (kelvin - 293.15) - 0.55 * other
    data = points("solubility", saturated, 0, {"NaCl": other}, "NH4Cl", kelvin, phase="NH4Cl")
    fit = db.fit(table(data), free=["theta", "psi"], save="mine", citation="Made up (2026)")
    result = db.solubility("NH4Cl", {"NaCl": other}, temperature=kelvin, parameter_set="mine")
    assert result["solubility"] == pytest.approx(fit["fitted"], rel=1e-5)
    assert result["in_range"].tolist() == [True] * 8
    assert "Made up (2026)" in [source["citation"] for source in result.sources]


def test_pitzer_and_kims_terms_follow_from_isopiestic_data(bundled, reference, table):
    rows = pd.read_csv(reference("isopiestic_mixtures.csv"))
    rows = rows[(rows.salt1 == "KCl") & (rows.salt2 == "NaCl") & rows.salt3.isna()]
    measured = [
        points(
            "isopiestic_molality",
            [row.m_reference_mol_per_kg],
            row.m2_mol_per_kg,
            {"KCl": [row.m1_mol_per_kg]},
            reference=row.reference,
        )
        for row in rows[rows.temperature_K == 298.15].itertuples()
    ]
    fit = bundled.fit(table(*measured), free=["mixing"], parameter_set="pitzer1973")
    # Pitzer and Kim (1974). Only this sum is well fixed.
    error = np.sqrt(np.array([1, 4]) @ fit["covariance"] @ [1, 4])
    assert fit["theta"] + 4 * fit["psi"] == pytest.approx(-0.012 - 4 * 0.0018, abs=2 * error)
    assert error < 0.0015
    assert fit["correlation"][0][1] < -0.9


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"free": ["theta[Na+ Mg+2]"]}, UsageError, r"It has theta\[K\+ Na\+\]"),
        ({"free": ["thetta"]}, UsageError, "Did you mean"),
        ({"free": ["solids"]}, UsageError, "no solubility"),
        ({"free": ["theta"], "parameters": {"theta": 0}}, UsageError, "both free and fixed"),
        ({"parameters": {"beta0": 0.1}}, UsageError, "Name one"),
        ({"model": "sis"}, NotFoundError, "no points"),
        ({"solvent": "methanol", "parameter_set": "may2011"}, UsageError, "only in water"),
    ],
)
def test_what_cannot_be_fitted_is_refused(bundled, brine, table, options, error, words):
    with pytest.raises(error, match=words):
        bundled.fit(table(mixed("gamma", brine["gamma[NaCl]"])), **options)


def test_a_mineral_that_needs_speciation_is_refused(bundled, table):
    calcite = points("solubility", [1e-3] * 4, 0, {"NaCl": [1, 2, 3, 4]}, "CaCO3", phase="Calcite")
    with pytest.raises(InputError, match="takes up protons"):
        bundled.fit(table(calcite))


def test_terms_that_hide_a_complex_of_the_default_set_are_not_saved(db, table):
    molality, kelvin = np.tile([0.5, 1, 2, 3], 2), np.repeat([283.15, 313.15], 4)
    phi = db.activity("H2SO4", molality, kelvin)["osmotic_coefficient"]
    data = table(points("osmotic_coefficient", phi, molality, electrolyte="H2SO4", kelvin=kelvin))
    with pytest.raises(InputError, match="HSO4-"):
        db.fit(data, save="mine")


def test_compare_sets_each_set_beside_a_mixture(bundled, brine, table):
    result = bundled.compare(table(mixed("osmotic_coefficient", brine["osmotic_coefficient"])))
    deviation = result["rms_deviation"]
    assert deviation["usgs-pitzer"] < 1e-6 < deviation["pitzer1973"] < deviation["davies"]
    assert result["points"]["davies"] == len(SODIUM)


def test_compare_sets_densities_beside_those_of_solution(bundled, table):
    density = bundled.solution({"NaCl": SODIUM, "KCl": POTASSIUM})["density"]
    result = bundled.compare(table(mixed("density", 1.01 * density)))
    assert result["deviation"] == pytest.approx(np.full(len(SODIUM), 100 / 1.01 - 100))


def test_a_fit_far_worse_than_the_errors_allow_says_so(bundled, brine, table):
    def warnings(noise):
        phi = brine["osmotic_coefficient"] + np.random.default_rng(2).normal(0, noise, len(SODIUM))
        return " ".join(bundled.fit(table(mixed("osmotic_coefficient", phi)), **USGS).warnings)

    assert "times as far" in warnings(0.02)
    assert "times as far" not in warnings(0.002)


def test_a_points_id_given_without_its_kind_is_noticed(db, brine, table):
    db.import_file(table(mixed("osmotic_coefficient", brine["osmotic_coefficient"])), "paper")
    point = int(db.series("paper:KCl+NaCl")["id"][0])
    assert "--kind measurement" in " ".join(db.mark(point, "suspect").warnings)
    assert "--kind" not in " ".join(db.mark(point, "suspect", kind="measurement").warnings)


def test_a_solid_that_only_some_points_name_can_saturate_the_others(bundled, table):
    other = np.array([0, 1, 2, 3, 4.0])
    named = points("solubility", 7.3 - 0.55 * other, 0, {"NaCl": other}, "NH4Cl", phase="NH4Cl")
    unnamed = points("solubility", [6.475], 0, {"NaCl": [1.5]}, "NH4Cl")
    assert list(bundled.fit(table(named, unnamed))["phase"]) == ["NH4Cl"] * 6

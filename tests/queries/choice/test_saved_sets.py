"""What a fit saves is usable at once: over its base, within its range, and with error bars.

The measurements here are made up: a bundled set's own values, or straight lines, with noise.
"""

import shutil

import numpy as np
import pandas as pd
import pytest

import ionsdb
from ionsdb.errors import InputError, NotFoundError, UsageError
from ionsdb.formats.archive import write_archive
from ionsdb.records import Bundle, Measurement
from tools import oracles

USGS = {"parameter_set": "usgs-pitzer"}
SALTS = {name: (f"{name.removesuffix('Cl')}+", "Cl-") for name in ("NaCl", "KCl", "NH4Cl", "LiCl")}
SODIUM = np.tile([0.0, 1, 2, 3, 4], 2)
KELVIN = np.repeat([293.15, 323.15], 5)
NOISE = np.random.default_rng(3).normal(0, 0.004, 10)


def points_of(salt, phase, saturated):
    """Return solubilities in NaCl at 20 and 50 C."""
    return [
        Measurement(
            electrolyte=salt,
            quantity="solubility",
            concentration=0.0,
            others={"NaCl": float(sodium)},
            value=float(value),
            temperature=float(kelvin),
            phase=phase,
        )
        for sodium, kelvin, value in zip(SODIUM, KELVIN, saturated, strict=True)
    ]


def archive_of(points):
    return write_archive(Bundle(facts=points, electrolytes=SALTS))


def save(db, name, salt, phase, saturated, **options):
    path = db.path.parent / f"{name}.json"
    path.write_text(archive_of(points_of(salt, phase, saturated)))
    return db.fit(path, save=name, citation=f"Made up for {name} (2026)", **options)


def save_sylvite(db):
    exact = db.solubility("Sylvite", {"NaCl": SODIUM}, temperature=KELVIN, **USGS)["solubility"]
    free = ["theta", "psi", "log_k", "enthalpy"]
    return save(db, "k", "KCl", "Sylvite", exact * (1.02 + NOISE), free=free, **USGS)


@pytest.fixture(scope="module")
def saved(template, tmp_path_factory):
    """A database with four saved sets, and the fit of each."""
    ammonium = (7 + 0.08 * (KELVIN - 293.15) - 0.55 * SODIUM) * (1 + NOISE)
    lithium = (12 + 0.02 * (KELVIN - 293.15) - 0.6 * SODIUM) * (1 + NOISE)
    mixing, older = {"free": ["theta", "psi"]}, {"parameter_set": "pitzer1973"}
    with ionsdb.connect(shutil.copy(template, tmp_path_factory.mktemp("saved"))) as db:
        fits = {
            "k": save_sylvite(db),
            "n": save(db, "n", "NH4Cl", "NH4Cl", ammonium, **mixing),
            "n73": save(db, "n73", "NH4Cl", "NH4Cl", ammonium, **mixing, **older),
            "li": save(db, "li", "LiCl", "LiCl:H2O", lithium, **mixing, **USGS),
        }
        yield db, fits


@pytest.fixture
def mine(saved):
    return saved[0]


@pytest.mark.parametrize(
    ("name", "solid"), [("k", "KCl"), ("k", "Sylvite"), ("n", "NH4Cl"), ("li", "LiCl:H2O")]
)
def test_solubility_gives_the_fitted_values(saved, name, solid):
    db, fits = saved
    result = db.solubility(solid, {"NaCl": SODIUM}, temperature=KELVIN, parameter_set=name)
    assert result["solubility"] == pytest.approx(fits[name]["fitted"], rel=1e-5)
    assert result.parameter_set == f"{name}+usgs-pitzer"
    if name != "li":  # whose made-up values are far below the measured ones
        assert result["in_range"].tolist() == [True] * 10
    in_water = db.solubility(solid, temperature=293.15, parameter_set=name)
    assert in_water["solubility"] == pytest.approx(fits[name]["fitted"][0], rel=1e-5)


def test_every_command_takes_the_name_alone(mine):
    brine, n = {"NH4Cl": 1, "NaCl": 1}, {"parameter_set": "n"}
    mixed = mine.mixture(brine, macinnes=True, **n)
    species = mine.speciate(brine, **n)
    gamma = dict(zip(species["species"], species["gamma"], strict=True))
    assert gamma["NH4+"] == pytest.approx(mixed["gamma[NH4+]"][0], rel=1e-5)
    assert gamma["Cl-"] == pytest.approx(mine.activity("KCl", 2, **USGS)["gamma"][0], rel=1e-5)
    sheet = pd.DataFrame({f"{ion} (mol/kg)": [1.0] for ion in ("NH4+", "Cl-")} | {"pH": [6]})
    results = [
        mine.titrate({"HCl": 0.1} | brine, {"NaOH": 0.1}, 25, [0, 5], **n),
        mine.buffer("carbonate", 10, 0.05, **n),
        mine.bind(["NH4+", "K+", "Cl-"], **n),
    ]
    assert {result.parameter_set for result in results} == {"n+usgs-pitzer"}
    page = mine.analyze(sheet, **n)
    assert list(page["parameter_set"]) == ["n+usgs-pitzer"]
    assert page["ionic_strength"] == pytest.approx(1, rel=1e-3)


def test_one_salt_of_the_set_needs_no_base(mine):
    alone = mine.activity("NH4Cl", 2, parameter_set="n")
    mixed = mine.mixture({"NH4Cl": 2}, parameter_set="n", macinnes=True)
    assert (alone.parameter_set, mixed.parameter_set) == ("n", "n")
    assert mixed["gamma[NH4Cl]"] == pytest.approx(mine.activity("NH4Cl", 2)["gamma"])


def test_a_fit_of_one_salt_lies_over_the_default_within_its_own_range(db):
    molality = np.linspace(0.2, 3, 8)
    gamma = db.activity("NH4Cl", molality)["gamma"] * (1 + NOISE[:8])
    db.fit(pd.DataFrame({"molality": molality, "gamma": gamma}), electrolyte="NH4Cl", save="one")
    brine = {"NH4Cl": [0.3, 0.3, 3.5, 1], "NaCl": [0.05, 0.05, 0.05, 1]}
    result = db.mixture(brine, [298.15, 323.15, 298.15, 298.15], parameter_set="one")
    assert result["in_range"].tolist() == [True, False, False, None]
    species = db.speciate({"NH4Cl": 2}, parameter_set="one")
    spread = dict(zip(species["species"], species["gamma_uncertainty"], strict=True))
    of_salt = db.mixture({"NH4Cl": 2}, parameter_set="one+usgs-pitzer", macinnes=True)
    assert spread["NH4+"] == pytest.approx(of_salt["gamma_uncertainty[NH4+]"][0], rel=0.01)


def test_a_fit_that_hides_a_complex_of_the_base_is_out_of_range(db):
    molality = np.linspace(0.2, 3, 8)
    gamma = db.activity("H2SO4", molality)["gamma"]
    db.fit(pd.DataFrame({"molality": molality, "gamma": gamma}), electrolyte="H2SO4", save="acid")
    result = db.speciate({"H2SO4": 1}, parameter_set="acid")
    assert not result["in_range"].any()
    assert "HSO4- counts twice" in " ".join(result.warnings)


def test_beyond_the_data_is_out_of_range(mine):
    brine = {"NaCl": [1, 1, 1, 4, 5], "KCl": [1, 1, 1, 5, 0.5]}
    kelvin = [298.15, 283.15, 333.15, 298.15, 298.15]
    mixed = mine.mixture(brine, kelvin, parameter_set="k")
    assert mixed["in_range"].tolist() == [True, False, False, False, False]
    for words in ("temperature 293.15 to 323.15 K", "ionic strength 0 to", "for NaCl: 0 to 4 "):
        assert words in " ".join(mixed.warnings)
    hot = mine.solubility("KCl", temperature=[323.15, 333.15], parameter_set="k")
    assert hot["in_range"].tolist() == [True, False]


def test_a_fitted_constant_alone_holds_only_where_it_was_measured(db):
    fit = save_sylvite(db)
    cool = [
        point for point in points_of("KCl", "Sylvite", fit["measured"]) if point.temperature < 300
    ]
    (path := db.path.parent / "cool.json").write_text(archive_of(cool))
    db.fit(path, free=["log_k"], save="cool", citation="Made up (2026)", **USGS)
    expected = [True] * 5 + [False] * 5
    dissolved = db.solubility("KCl", {"NaCl": SODIUM}, temperature=KELVIN, parameter_set="cool")
    compared = db.compare(db.path.parent / "k.json", parameter_sets="cool")
    assert dissolved["in_range"].tolist() == compared["in_range"].tolist() == expected


@pytest.mark.parametrize("salt", ["MgCl2", "CaCl2", "Na2SO4", "NaBr"])
def test_salts_that_were_not_fitted_keep_the_verdict_of_the_base(mine, salt):
    brine = {"NaCl": [[0.5], [5.5]], salt: [0.05, 1, 4, 9]}
    for kelvin in (298.15, 353.15, 463.15):
        ours, base = (mine.mixture(brine, kelvin, parameter_set=n) for n in ("k", "usgs-pitzer"))
        assert ours["in_range"].tolist() == base["in_range"].tolist()
        assert "osmotic_coefficient_uncertainty" not in ours.columns


def test_the_range_of_a_fit_does_not_vouch_for_another_salt(mine):
    brine = {"NaCl": 1, "KCl": 1, "LiBr": 0.01, "SrCl2": 0.01, "Na2CO3": 0.5}
    base = mine.mixture(brine, 323.15, **USGS)["in_range"].tolist()
    assert mine.mixture(brine, 323.15, parameter_set="k")["in_range"].tolist() == base != [True]
    unmixed = mine.mixture({"NH4Cl": 1, "NaCl": 1, "KCl": [0.05, 1]}, parameter_set="n")
    assert unmixed["in_range"].tolist() == [True, None]


def test_an_acid_without_its_reaction_is_not_called_in_range(mine):
    result = mine.speciate({"NH4Cl": 1}, parameter_set="n")
    assert set(result["in_range"]) == {None}
    assert "NH4+ cannot give off or take up protons" in " ".join(result.warnings)
    assert "protons" not in " ".join(mine.speciate({"LiCl": 1}, parameter_set="li").warnings)


def test_a_constant_of_the_base_is_known_not_to_go_with_other_terms(mine):
    def warnings_of(name):
        return " ".join(mine.solubility("Halite", parameter_set=name).warnings)

    assert "log K of Halite was not fitted" in warnings_of("n73")
    assert "was not fitted" not in warnings_of("k")


def outputs(db, suffix="", **options):
    """Return some results of three commands, or with a suffix their uncertainties."""
    brine, kelvin = {"NaCl": 2, "KCl": 2}, 313.15
    terms = {n: v for n, v in options.get("parameters", {}).items() if n in ("theta", "psi")}
    mixed = db.mixture(brine, kelvin, **options | {"parameters": terms})
    dissolved = db.solubility("KCl", {"NaCl": 2.5}, temperature=kelvin, **options)
    species = db.speciate(brine, temperature=kelvin, **options)
    solid = db.speciate({"NaCl": 2, "KCl": 5}, solids=["Sylvite"], temperature=kelvin, **options)
    return [
        mixed[f"gamma{suffix}[KCl]"][0],
        mixed[f"osmotic_coefficient{suffix}"][0],
        dissolved[f"solubility{suffix}"][0],
        species[f"gamma{suffix}"][list(species["species"]).index("K+")],
        species[f"pH{suffix}"],
        species[f"saturation_index{suffix}"]["Sylvite"],
        solid[f"molality{suffix}"][list(solid["species"]).index("Sylvite")],
    ]


@pytest.mark.slow
def test_error_bars_are_those_of_a_monte_carlo_over_the_covariance(saved):
    db, fits = saved
    fit, names = fits["k"], ["theta", "psi", "log_k[Sylvite]", "enthalpy[Sylvite]"]
    best, covariance = [fit[name] for name in fit["free"]], np.array(fit["covariance"])
    # The draws are made to have exactly this covariance, so that a few are enough.
    draws = np.random.default_rng(0).normal(size=(24, len(names)))
    draws -= draws.mean(axis=0)
    draws = draws @ np.linalg.inv(np.linalg.cholesky(np.cov(draws.T))).T
    draws = best + draws @ np.linalg.cholesky(covariance).T
    sampled = [
        outputs(db, parameter_set="k", parameters=dict(zip(names, draw, strict=True)))
        for draw in draws
    ]
    ours = outputs(db, "_uncertainty", parameter_set="k")
    assert ours == pytest.approx(np.std(sampled, axis=0, ddof=1), rel=0.02)


def test_a_saturated_solid_has_no_error_in_its_index(mine):
    result = mine.speciate({"NaCl": 2, "KCl": 5}, solids=["Sylvite"], parameter_set="k")
    spread = result["saturation_index_uncertainty"]
    assert spread["Sylvite"] == 0 < spread["Halite"]
    assert "solubility_uncertainty" not in mine.solubility("Gypsum", parameter_set="k").columns


def test_a_corrected_row_drops_the_covariance(db):
    save_sylvite(db)
    rows = db.sets("k").to_frame()
    db.correct(
        rows[rows["name"].str.startswith("theta")]["id"].item(),
        -0.02,
        reason="A test",
        kind="parameter",
    )
    brine = {"NaCl": 1, "KCl": 1}
    for result in (
        db.mixture(brine, parameter_set="k"),
        db.solubility("KCl", {"NaCl": 1}, parameter_set="k"),
    ):
        assert not [name for name in result.columns if "uncertainty" in name]
        assert "covariance no longer applies" in " ".join(result.warnings)


def test_a_tried_term_moves_phi_as_pitzers_equation_says(bundled):
    brine = {"NaCl": 1, "KCl": 3}
    stored = bundled.mixture(brine)
    tried = bundled.mixture(brine, parameters={"theta": 0.008, "psi[Na+ K+ Cl-]": 0})
    # pitzer.dat has -0.012 and -0.0015. They add 2 m(Na) m(K) (theta + m(Cl) psi) / sum(m) to phi.
    change = tried["osmotic_coefficient"] - stored["osmotic_coefficient"]
    assert change == pytest.approx(2 * 3 * (0.02 + 4 * 0.0015) / 8)
    assert tried["in_range"].tolist() == [None]
    given = [row for row in tried.explanation["parameters"] if row["source"] == "given"]
    assert [row["parameter"] for row in given] == ["theta[K+ Na+]", "psi[K+ Na+ Cl-]"]


def test_a_tried_constant_is_the_activity_product_at_saturation(bundled):
    result = bundled.solubility("NaCl", parameters={"log_k[Halite]": 1.5})
    activity = bundled.activity("NaCl", result["solubility"], **USGS)["mean_activity"]
    assert 2 * np.log10(activity) == pytest.approx(1.5, abs=1e-6)
    assert result["in_range"].tolist() == [None]


def test_tried_terms_of_kcl_move_the_scale_of_macinnes(bundled):
    result = bundled.mixture({"KCl": 2}, macinnes=True, parameters={"beta0": 0.1})
    assert result["gamma[Cl-]"] == pytest.approx(result["gamma[KCl]"])


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"parameters": {"thetta": 0}}, UsageError, "Did you mean"),
        ({"parameters": {"beta0": 0}}, UsageError, "Name one"),
        ({"parameters": {"theta[Na+ Mg+2]": 0}}, UsageError, "has no"),
        ({"parameters": {"log_k[Gypsum]": 0}}, UsageError, "has no"),
        ({"parameters": {"theta": 0, "theta[Na+ K+]": 1}}, UsageError, "twice"),
        ({"parameters": {"theta": np.nan}}, InputError, "theta"),
        ({"parameters": {"theta": 0}, "model": "sit"}, UsageError, "terms of pitzer"),
        ({"parameters": {"theta": 0}, "parameter_set": "minteq"}, (UsageError, NotFoundError), ""),
    ],
)
def test_what_cannot_be_tried_is_refused(bundled, options, error, words):
    for command in (bundled.mixture, bundled.speciate):
        with pytest.raises(error, match=words or "minteq"):
            command({"NaCl": 1, "KCl": 1}, **options)


def test_the_command_line_takes_terms(shared_cli):
    terms = ("--param", "theta=-0.012,psi[Na+ K+ Cl-]=0", "--explain")
    for words in (
        ("mixture", "NaCl=1,KCl=1"),
        ("mixture", "--between", "NaCl,KCl", "-I", "2"),
        ("speciate", "NaCl=1,KCl=1"),
        ("solubility", "KCl", "--in", "NaCl=1"),
    ):
        assert "psi[K+ Na+ Cl-]" in shared_cli(*words, *terms).out


@pytest.mark.parametrize(
    ("name", "solid", "element"),
    [
        ("k", "Sylvite", "K"),
        ("n73", "NH4Cl", "[NH4]"),
        ("n", "NH4Cl", "[NH4]"),
        ("li", "LiCl:H2O", "Li"),
    ],
)
def test_phreeqc_gives_the_same_solubility_with_the_exported_set(mine, name, solid, element):
    program = oracles.engine("pitzer.dat")
    oracles.run(program, mine.export(name)["text"] + "END\n")
    for sodium, celsius in ((0.5, 20), (3, 50)):
        brine = {"Na": sodium, "Cl": sodium}
        theirs = oracles.solubility(program, solid, element, brine, celsius)
        # A hydrate dilutes PHREEQC's brine, while ours is given for the final kilogram of water.
        left = sodium * (1 - 0.018015 * theirs) if "H2O" in solid else sodium
        ours = mine.solubility(
            solid, {"NaCl": left}, temperature=celsius + 273.15, parameter_set=name
        )
        assert ours["solubility"] == pytest.approx(theirs, rel=1e-3)


def test_a_fit_with_terms_that_phreeqc_lacks_is_not_exported(db):
    save(db, "li", "LiCl", "LiCl:H2O", (12 - 0.6 * SODIUM) * (1 + NOISE), free=["theta"])
    with pytest.raises(InputError, match=r"no term for dphi\(Li\+, Cl-\).*--set usgs-pitzer"):
        db.export("li")

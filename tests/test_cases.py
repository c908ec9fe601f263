"""Faults that users of similar tools have met. tests/store/ has those that need processes."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import quad

from ionsdb import FileError, InputError, NotFoundError, RangeError, UsageError, connect
from ionsdb.models.activity.registry import MODELS

SPELLINGS = {
    "CO3-2": ["CO32-", "CO3-2", "CO3--", "CO3^2-", "CO₃²⁻", "CO3[-2]", "carbonate", "CO3 2-"],
    "Fe+3": ["Fe3+", "Fe(III)", "iron(III)", "ferric"],
    "I3-": ["I3-"],
    "NH4+": ["NH4+", "nh4+"],
    "Hg2+2": ["Hg2+2", "Hg22+"],
    "Hg+2": ["Hg+2", "Hg2+"],
    "S2O8-2": ["S2O8-2"],
    "(UO2)2(OH)2+2": ["(UO2)2(OH)2+2"],
    "Fe(CN)6-4": ["[Fe(CN)6]-4", "[Fe(CN)6]4-"],
    "UO2+2": ["UO2+2(aq)"],
    "Cl-": ["Cl−", "chloride", "Cl"],
}


def salt_for(model):
    return {"sis": "HCl", "ltl": "KCl"}.get(model, "MgCl2")


@pytest.mark.parametrize(("name", "text"), [(n, t) for n, ts in SPELLINGS.items() for t in ts])
def test_spellings_give_one_species(bundled, name, text):
    assert bundled._context.names.species(text).name == name


def test_candidates_are_listed_where_two_species_fit(bundled):
    with pytest.raises(InputError, match=r"Fe\+2 or Fe\+3"):
        bundled.ion("iron")
    azide = bundled.ion("N3-")
    assert set(azide["species"]) == {"N3-"}
    assert "not N-3" in azide.warnings[0]


@pytest.mark.parametrize("text", ["nacl", "NACL", "sodium chloride", "NaCl(aq)"])
def test_spellings_of_a_salt(bundled, text):
    assert bundled.activity(text, 1)["electrolyte"] == "NaCl"


@pytest.mark.parametrize(("text", "meant"), [("Na+xyz", "Na+"), ("Ch3COO-", "CH3COO-")])
def test_a_slip_is_an_error_with_a_suggestion(bundled, text, meant):
    with pytest.raises(NotFoundError) as error:
        bundled.ion(text)
    said, _, suggested = str(error.value).partition("Did you mean")
    assert text in said
    assert meant in suggested


@pytest.mark.parametrize("text", ["Ca+2=0.1,Ca++=0.1", "Ca+2=0.1,Ca+2=0.1"])
def test_one_ion_given_twice(cli, text):
    run = cli("mixture", text)
    assert run.code == 1
    assert "Ca+2 is given twice" in run.err


# gamma from Robinson and Stokes's tables as the CRC Handbook has them, except where it is None.
@pytest.mark.parametrize(
    ("salt", "strength", "nu", "gamma"),
    [
        ("MgCl2", 1.5, 3, 0.481),
        ("Na2SO4", 1.5, 3, 0.266),
        ("MgSO4", 2, 2, None),
        ("LaCl3", 3, 4, None),
        ("Al2(SO4)3", 7.5, 5, None),
    ],
)
def test_stoichiometry(bundled, salt, strength, nu, gamma):
    result = bundled.activity(salt, 0.5)
    assert result["ionic_strength"] == pytest.approx(strength)
    assert result["osmolality"] == pytest.approx(nu * 0.5 * result["osmotic_coefficient"])
    assert gamma is None or result["gamma"] == pytest.approx(gamma, rel=0.025)


@pytest.mark.parametrize(
    ("salt", "z", "nu", "alphas"),
    [
        ("LaCl3", 3, (1, 3), (2, 12)),
        ("MgSO4", 4, (1, 1), (1.4, 12)),
        ("Al2(SO4)3", 6, (2, 3), (2, 50)),
    ],
)
def test_alphas_against_the_single_salt_equation(bundled, salt, z, nu, alphas):
    result = bundled.activity(salt, [0.001, 0.5], parameter_set="may2011")
    p = {
        row["parameter"].partition("(")[0]: row["value"] for row in result.explanation["parameters"]
    }
    m, root = result["molality"], np.sqrt(result["ionic_strength"])
    b = (
        p["beta0"]
        + p["beta1"] * np.exp(-alphas[0] * root)
        + p.get("beta2", 0) * np.exp(-alphas[1] * root)
    )
    pairs = nu[0] * nu[1]
    phi = 1 - z * 0.39147 * root / (1 + 1.2 * root)
    phi += 2 * pairs / sum(nu) * m * (b + m * pairs**0.5 * p["cphi"])
    assert result["osmotic_coefficient"] == pytest.approx(phi, abs=1e-4)


def test_a_model_without_parameters_is_not_replaced(bundled):
    with pytest.raises(NotFoundError, match=r"beta0\(Cs\+, IO3-\).*would work.*davies"):
        bundled.activity("CsIO3", 0.1, model="pitzer")
    fallback = bundled.activity("Cs2WO4", 0.01)
    assert fallback.model == "davies"
    assert "only Davies" in fallback.warnings[0]


def test_absent_mixing_terms_are_listed(bundled):
    result = bundled.mixture({"Li+": 1, "K+": 1, "Cl-": 2})
    assert "theta(K+, Li+), psi(K+, Li+, Cl-)" in result.warnings[0]
    assert 0.5 < result["gamma[LiCl]"][0] < 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"molality": 3, "model": "davies"}, "0 to 0.5 mol/kg"),
        ({"molality": 30}, "0 to 6.148 mol/kg"),
        ({"molality": 30, "parameter_set": "pitzer1973"}, "6.148 mol/kg"),
        ({"molality": 1, "temperature": 363.15, "parameter_set": "may2011"}, "298.15 K"),
    ],
)
def test_ranges_are_flagged(db, options, words):
    result = db.activity("NaCl", **options)
    assert result.to_dict()["rows"][0]["in_range"] is False
    assert words in " ".join(result.warnings)
    with connect(db.path, strict=True) as strict, pytest.raises(RangeError, match=words):
        strict.activity("NaCl", **options)


def test_an_unstated_range_is_never_true(bundled):
    parameters = {"beta0": 0.0765, "beta1": 0.2664, "cphi": 0.00127}
    assert bundled.activity("NaCl", 1, parameters=parameters)["in_range"][0] is None


@pytest.mark.parametrize("model", MODELS)
def test_infinite_dilution(bundled, model):
    result = bundled.activity(salt_for(model), [0, 1e-18], model=model)
    for name in ("gamma", "osmotic_coefficient", "water_activity"):
        assert result[name][0] == 1
        assert 1 - 1e-8 < result[name][1] <= 1
    # Even here the limiting law holds, so what differs from 1 is no rounding noise.
    assert np.log(result["gamma"][1]) / (result["osmotic_coefficient"][1] - 1) == pytest.approx(
        3, rel=1e-5
    )


@pytest.mark.parametrize("molality", [-1, float("nan"), float("inf"), "one", []])
def test_impossible_molalities(bundled, molality):
    with pytest.raises(InputError, match="molality"):
        bundled.activity("NaCl", molality)
    with pytest.raises(InputError, match=r"Na\+"):
        bundled.mixture({"Na+": molality, "Cl-": 1})


def test_charge_imbalance_has_its_percentage(bundled):
    assert "+20 %" in " ".join(bundled.mixture({"Na+": 0.6, "Cl-": 0.4}).warnings)


@pytest.mark.parametrize("model", MODELS)
def test_phi_is_the_gibbs_duhem_integral(bundled, model):
    def ln_gamma(m):
        return np.log(bundled.activity(salt_for(model), m, model=model)["gamma"][0])

    area = quad(lambda root: 2 * root * ln_gamma(root**2), 0, 0.5**0.5)[0]
    phi = bundled.activity(salt_for(model), 0.5, model=model)["osmotic_coefficient"]
    assert phi == pytest.approx(1 + ln_gamma(0.5) - area / 0.5, abs=1e-9)


def test_molar_is_not_molal(bundled):
    result = bundled.activity("NaCl", molarity=1)
    assert result["molality"] == pytest.approx(1.0215, rel=1e-3)  # as Hummel and Thoenen convert it
    assert "laliberte2009" in [source["key"] for source in result.sources]
    assert bundled.activity("NaCl", molarity=4)["molality"] > 4.3
    assert "estimated" in " ".join(bundled.activity("RbI", molarity=4).warnings)
    with pytest.raises(UsageError):
        bundled.activity("NaCl", 4, molarity=4)


@pytest.mark.slow
def test_speciation_does_not_drift(bundled):
    first = result = bundled.speciate({"NaHCO3": 0.01, "CaCl2": 0.001})
    for _ in range(200):
        names = [
            name if "+" in name or "-" in name else f"{name}(aq)" for name in result["species"]
        ]
        result = bundled.speciate(dict(zip(names, result["molality"], strict=True)))
    assert result["pH"] == pytest.approx(first["pH"], abs=1e-8)
    assert result["molality"] == pytest.approx(first["molality"], rel=1e-7)


def test_speciation_with_a_zero_total(bundled):
    with_zero = bundled.speciate({"CH3COOH": 0.1, "CuCl2": 0})
    assert with_zero["pH"] == pytest.approx(bundled.speciate({"CH3COOH": 0.1})["pH"], abs=1e-10)
    assert not with_zero["molality"][with_zero["species"] == "Cu+2"].any()


@pytest.mark.parametrize("ligand", [0.0005, 0.001, 0.002])
def test_speciation_with_a_huge_constant(db, write, ligand):
    db.import_file(write("reaction,log_k\nCu+2 + Edta-4 = Cu(Edta)-2,233\n"), "huge")
    result = db.speciate({"CuCl2": 0.001, "Na4Edta": ligand}, ph=7, parameter_set="huge+minteq")
    found = dict(zip(result["species"], result["molality"], strict=True))
    assert found["Cu(Edta)-2"] == pytest.approx(min(ligand, 0.001), rel=1e-9)


def test_a_shuffled_sparse_table_is_joined_by_species(db, write):
    table = "hydration_gibbs (kJ/mol),ion,radius_ionic (pm)\n,K+,139\n-366,Na+,\n-341,Cl-,182\n"
    db.import_file(write(table), "sparse")
    found = db.find(source="sparse")
    assert set(zip(found["species"], found["value"], strict=True)) == {
        ("K+", 1.39),
        ("Na+", -366),
        ("Cl-", -341),
        ("Cl-", 1.82),
    }


def test_a_value_needs_a_source(db, write):
    with pytest.raises(FileError, match="no source"):
        db.import_file(write("ion,radius_ionic (pm)\nNa+,102\n"))


def test_a_unit_slip_is_flagged_and_never_the_default(db, write):
    report = db.import_file(write("ion,radius_ionic (pm)\nNa+,1.02\n"), "slip", prefer=True)
    assert "likely unit slip by a factor of 100" in " ".join(report.warnings)
    assert db.ion("Na+", "radius_ionic")["value"] == [1.02]
    assert list(db.find(source="slip")["status"]) == ["suspect"]


def test_an_erratum_supersedes(db, write):
    db.import_file(write("ion,radius_ionic (pm)\nNa+,103\n"), "marcus1991", prefer=True)
    values = db.ion("Na+", "radius_ionic", all=True).to_frame().query("source == 'marcus1991'")
    assert values[["value", "status"]].values.tolist() == [
        [1.03, "recommended"],
        [1.02, "superseded"],
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "setting", [{"LC_ALL": "C"}, {"PYTHONIOENCODING": "cp437"}, {"PYTHONIOENCODING": "cp1252"}]
)
def test_narrow_locales(db, write, setting):
    environment = os.environ | {"PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"} | setting
    table = write("ion,r (Å),note\nNa⁺,1.03,β from Müller\n")
    for arguments, expected in (
        (["import", table, "--source", "müller"], b"added: 1"),
        (["ion", "CO₃²⁻"], b"1.78"),
        (["ion", "Na+", "--all", "--format", "csv"], "β from Müller".encode()),
        (["activity", "NaCl", "-m", "1", "--explain"], b"0.657"),
        (["emf", "--help"], b"--size"),
    ):
        done = subprocess.run(
            [sys.executable, "-m", "ionsdb", *arguments], env=environment, capture_output=True
        )
        assert done.returncode == 0, done.stderr
        assert expected in done.stdout

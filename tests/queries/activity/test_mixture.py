import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import gsw
import numpy as np
import pandas as pd
import pytest

from ionsdb import FileError, InputError, NotFoundError
from ionsdb.formats.sheets import samples
from tools import oracles

RT = 8.314462618 * 298.15 / 1000
BRINE = {"Na+": 2.0, "K+": 0.2, "Mg+2": 0.5, "Ca+2": 0.1, "Cl-": 2.8, "SO4-2": 0.3, "CO2": 0.05}


def test_pitzer_against_phreeqc(bundled):
    assert oracles.mixture_gaps(bundled, "pitzer", 60).max() < 1e-3


@pytest.mark.slow
def test_sit_against_phreeqc(db):
    db.import_file(oracles.DATABASES / "sit.dat", "names-of-its-complexes")
    assert oracles.mixture_gaps(db, "sit", 40).max() < 1e-3


def test_neutral_solutes_against_phreeqc(bundled):
    totals = {"Na": 2, "Cl": 1, "S(6)": 0.5, "C(4)": 0.5, "B": 0.3}
    water = oracles.speciate(oracles.engine("pitzer.dat"), oracles.solution(totals, 60))
    ours = bundled.mixture(water.molality, 333.15, macinnes=True)
    for name in ("CO2", "B(OH)3", "Na+", "SO4-2"):
        assert np.log(ours[f"gamma[{name}]"]) == pytest.approx(water.ln_gamma[name], abs=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"parameter_set": "millero1998"},
        {"parameter_set": "harvie1984"},
        {"parameter_set": "evaluated+usgs-pitzer"},
        {"model": "sit"},
        {"model": "davies"},
    ],
)
def test_coefficients_are_derivatives_of_the_excess_gibbs_energy(bundled, options):
    centre = bundled.mixture(BRINE, **options)
    for name, amount in BRINE.items():
        low, high = bundled.mixture(BRINE | {name: amount + np.array([-1e-5, 1e-5])}, **options)[
            "excess_gibbs"
        ]
        assert (high - low) / 2e-5 / RT == pytest.approx(
            np.log(centre[f"gamma[{name}]"][0]), abs=1e-7
        )


def test_the_higher_terms_of_a_mixture_are_derivatives_of_its_gibbs_energy(bundled):
    """At an ionic strength of 11 mol/kg, where dphi matters, and at 0.1, where beta3 does."""
    salts = {"Li+": 2.0, "Mg+2": 1.5, "Ca+2": 1.5, "Cl-": 8.0}
    terms = bundled.sets("evaluated", species=list(salts))["name"]
    assert {"dphi", "beta3"} <= {name.partition("(")[0] for name in terms}
    for scale in (1, 0.01):
        brine = {ion: scale * amount for ion, amount in salts.items()}
        centre = bundled.mixture(brine, parameter_set="evaluated")
        for ion, amount in brine.items():
            step = 1e-5 * amount
            moved = brine | {ion: [amount - step, amount + step]}
            low, high = bundled.mixture(moved, parameter_set="evaluated")["excess_gibbs"]
            ln_gamma = np.log(centre[f"gamma[{ion}]"][0])
            assert (high - low) / (2 * step) / RT == pytest.approx(ln_gamma, abs=1e-7), ion


@pytest.mark.parametrize("seed", range(5))
def test_order_and_zeros_change_nothing(bundled, seed):
    rng = np.random.default_rng(seed)
    brine = {name: rng.uniform(0, 1) for name in BRINE}
    first = bundled.mixture(brine)
    shuffled = {name: brine[name] for name in rng.permutation(list(brine)).tolist()}
    second = bundled.mixture(shuffled | {"NO3-": 0, "La+3": 0, "Br-": 0})
    assert first.warnings == second.warnings
    for name in first.columns[:-1]:
        assert second[name] == pytest.approx(first[name], rel=1e-12)


@pytest.mark.parametrize(
    "model", ["pitzer", "sit", "huckel", "extended-dh", "davies", "limiting-dh"]
)
def test_one_salt_equals_activity(bundled, model):
    mixed = bundled.mixture({"Mg+2": 0.5, "Cl-": 1}, model=model)
    name = mixed.parameter_set if model == "pitzer" else None
    alone = bundled.activity("MgCl2", 0.5, model=model, parameter_set=name)
    assert mixed["gamma[MgCl2]"] == pytest.approx(alone["gamma"], rel=1e-12)
    assert mixed["osmotic_coefficient"] == pytest.approx(alone["osmotic_coefficient"], rel=1e-12)


@pytest.mark.parametrize(
    ("salt", "parameter_set"),
    [
        *((salt, "may2011") for salt in ("NaCl", "Na2SO4", "MgSO4", "LaCl3", "Al2(SO4)3")),
        ("MgCl2", "evaluated"),  # with beta3 and dphi
    ],
)
def test_the_short_form_for_one_salt_equals_the_full_pitzer_sums(bundled, salt, parameter_set):
    alone = bundled.activity(salt, [0, 1e-9, 0.1, 1], parameter_set=parameter_set)
    mixed = bundled.mixture({salt: alone["molality"]}, parameter_set=parameter_set)
    shared = [name for name in alone.columns if name in mixed.columns and name != "in_range"]
    assert sum(name.startswith("gamma[") for name in shared) == 2
    for name in shared:
        assert alone[name] == pytest.approx(mixed[name], rel=1e-12), name


def test_macinnes_moves_only_single_ions(bundled):
    plain, scaled = (bundled.mixture({"Na2SO4": 1}, macinnes=flag) for flag in (False, True))
    assert scaled["gamma[Na2SO4]"] == pytest.approx(plain["gamma[Na2SO4]"], rel=1e-12)
    assert abs(scaled["gamma[Na+]"] / plain["gamma[Na+]"] - 1) > 0.05
    kcl = bundled.activity("KCl", 2, parameter_set="usgs-pitzer")["gamma"]
    assert bundled.mixture({"NaCl": 2}, macinnes=True)["gamma[Cl-]"] == pytest.approx(kcl)


@pytest.mark.parametrize("salts", [("Zn(NO3)2", "NaNO3"), ("LaCl3", "NaCl")])
def test_ions_outside_the_default_set(bundled, salts):
    result = bundled.mixture(dict.fromkeys(salts, 0.1))
    assert result.parameter_set == "evaluated"
    assert "so the set evaluated is used" in result.warnings[0]
    with pytest.raises(NotFoundError, match="usgs-pitzer has no beta0"):
        bundled.mixture(dict.fromkeys(salts, 0.1), parameter_set="usgs-pitzer")


@pytest.mark.parametrize("name", ["usgs-pitzer", "millero1998"])
@pytest.mark.parametrize("celsius", [5, 25])
def test_seawater_against_teos10(bundled, name, celsius):
    result = bundled.mixture(salinity=[10, 35], temperature=celsius + 273.15, parameter_set=name)
    absolute = np.array([10, 35]) * 35.16504 / 35
    potential = gsw.chem_potential_water_t_exact(
        absolute, celsius, 0
    ) - gsw.chem_potential_water_t_exact(0, celsius, 0)
    expected = np.exp(potential * 18.01528 / (8.314462618 * (celsius + 273.15)))
    assert result["water_activity"] == pytest.approx(expected, abs=1e-4)
    assert "millero2008" in [source["key"] for source in result.sources]


def test_mixing_line(bundled):
    line = bundled.mixing_line("NaCl", "KCl", 2, [0, 0.5, 1])
    # For two 1:1 chlorides it is y (1 - y) m^2 RT (2 theta + m psi).
    # Ideal mixing adds RT m ln(1/2).
    excess = RT * (2 * -0.012 + 2 * -0.0015)
    assert line["excess_mixing_gibbs"] == pytest.approx([0, excess, 0], abs=1e-10)
    assert line["mixing_gibbs"][1] == pytest.approx(excess + 2 * RT * np.log(0.5))


def test_an_overlay_replaces_only_its_own_terms(db, write):
    db.import_file(write("cation,species2,theta\nNa+,K+,0.1\n"), "mine")
    plain, overlaid = (
        db.mixture({"NaCl": 1, "KCl": 1}, parameter_set=s)
        for s in ("usgs-pitzer", "mine+usgs-pitzer")
    )
    assert np.log(overlaid["gamma[Na+]"] / plain["gamma[Na+]"]) == pytest.approx(2 * (0.1 + 0.012))


def test_a_bound_model_needs_no_database(db):
    bound, expected = db.bind(list(BRINE), 320), db.mixture(BRINE, 320)["gamma[Mg+2]"][0]
    db.close()
    assert b"sql" not in pickle.dumps(bound)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(bound, BRINE).result()["gamma[Mg+2]"] == expected
    with pytest.raises(InputError, match="each of"):
        bound({"Na+": 1})


def whole(db, file, **options):
    pages = list(db.mixture_file(file, **options))
    return pd.concat([page.to_frame() for page in pages], ignore_index=True), pages[-1]


# 1 mol/kg NaCl: 58.44 g in 1058.44 g, at a density of 1.0362 g/cm3.
@pytest.mark.parametrize(
    "table",
    [
        "Na+ (mol/kg),Cl- (mol/kg)\n1,1\n",
        "Na (mg/kg),Cl (ppm)\n21720.4,33492.7\n",
        "Na+ [mmol/L];Cl- [meq/L];density\n978,99;978,99;1,0362\n",
        "Na mg/L,Cl mg/L,density (kg/m3)\n22506.7,34705.1,1036.2\n",
        "sample,Na+,Cl-\n,mmol/kg,mmol/kg\nA,1000,1000\n",
    ],
)
def test_units_of_a_sample_file(bundled, write, table):
    frame, _ = whole(bundled, write(table))
    assert frame["ionic_strength"][0] == pytest.approx(1, rel=1e-5)


def test_the_density_estimate_is_stated(bundled, write):
    frame, last = whole(bundled, write("Na+,Cl-\n978.99,978.99\n"), unit="mmol/L")
    assert frame["ionic_strength"][0] == pytest.approx(1, rel=3e-3)
    assert "estimated" in " ".join(last.warnings)


def test_bad_rows_are_marked_and_the_rest_kept(bundled, write, monkeypatch):
    monkeypatch.setattr(samples, "CHUNK", 2)
    table = (
        "id,Na+,Cl-,T (C),remark\n007,1,1,50,=A1\nb,x,1,25,\nc,-1,1,25,\nd,0.6,0.4,25,\ne,1,1,,\n"
    )
    frame, last = whole(bundled, write(table))
    assert list(frame["id"]) == ["007", "b", "c", "d", "e"]
    assert list(frame["error"].notna()) == [False, True, True, False, True]
    assert "'x' is not a number" in frame["error"][1]
    assert frame["gamma[NaCl]"][0] == pytest.approx(
        bundled.activity("NaCl", 1, 323.15, parameter_set="usgs-pitzer")["gamma"][0]
    )
    assert frame["charge_balance"][3] == pytest.approx(20)
    assert (last["samples"], last["bad_rows"]) == (5, 3)


@pytest.mark.parametrize(
    ("header", "words"),
    [("Na+,Cll-", "Did you mean"), ("Na+,sodium", "twice")],
)
def test_doubtful_columns_are_refused(bundled, write, header, words):
    with pytest.raises(FileError, match=words):
        whole(bundled, write(f"{header}\n1,1\n"))


def test_an_ion_pair_and_its_salt_have_their_own_columns(bundled):
    result = bundled.mixture({"Mg+2": 0.1, "SO4-2": 0.1, "MgSO4(aq)": 1e-9}, model="davies")
    mean = np.sqrt(result["gamma[Mg+2]"] * result["gamma[SO4-2]"])
    assert result["gamma[MgSO4]"] == pytest.approx(mean)
    assert result["gamma[MgSO4(aq)]"] == pytest.approx(1)


def test_headers_in_capitals_or_not_understood(bundled, write):
    plain, _ = whole(bundled, write("Na+ (mg/L),Cl- (mg/L)\n230,355\n"))
    frame, last = whole(bundled, write("NA+ (MG/L),CL- (Mg/L),Air temp\n230,355,12\n"))
    assert frame["ionic_strength"][0] == plain["ionic_strength"][0]
    assert "not known: Air temp" in " ".join(last.warnings)


def test_a_fresh_bicarbonate_water_follows_debye_and_huckel(bundled):
    water = {"Ca+2": 2e-3, "Mg+2": 1e-3, "Na+": 2e-3, "Cl-": 1e-3, "SO4-2": 5e-4, "HCO3-": 6e-3}
    for solutes, strength in ((water, 0.0115), ({"NaHCO3": 0.01}, 0.01)):
        root = strength**0.5
        expected = 10 ** (-0.5092 * root / (1 + 0.3283 * 4 * root))
        result = bundled.mixture(solutes)
        assert result["gamma[Na+]"] == pytest.approx([expected], rel=0.01)
        assert result["in_range"].all()
    both = bundled.mixture({"NaHCO3": 0.002, "NaCl": [0.01, 1]})
    assert list(both["parameter_set"]) == ["evaluated+usgs-pitzer", "usgs-pitzer"]

import gsw
import numpy as np
import pandas as pd
import pytest

from ionsdb import ConvergenceError, NotFoundError, UsageError
from ionsdb.chem.formula import composition as atoms_of
from ionsdb.chem.species import from_name
from ionsdb.queries.stored.network import network
from tools import oracles


def by_species(result, column="molality"):
    return dict(zip(result["species"], result[column], strict=True))


@pytest.mark.parametrize("case", oracles.SPECIATION_CASES)
def test_speciation_against_phreeqc(bundled, case):
    composition, options, database, totals, rest = oracles.SPECIATION_CASES[case]
    theirs = oracles.speciate(oracles.engine(database), oracles.solution(totals) + rest)
    ours = bundled.speciate(composition, parameter_set=oracles.BUNDLED_SETS[database], **options)
    assert ours["pH"] == pytest.approx(theirs.ph, abs=0.003)
    assert ours["ionic_strength"] == pytest.approx(theirs.strength, rel=0.003)
    found = by_species(ours)
    shared = {name: m for name, m in theirs.molality.items() if name in found and m > 1e-9}
    assert {name: found[name] for name in shared} == pytest.approx(shared, rel=0.01)


@pytest.mark.parametrize("celsius", [25, 60])
@pytest.mark.parametrize(("mineral", "element", "brine"), oracles.SOLUBILITY_CASES)
def test_solubility_against_phreeqc(bundled, mineral, element, brine, celsius):
    theirs = oracles.solubility(oracles.engine("pitzer.dat"), mineral, element, brine, celsius)
    ours = bundled.solubility(mineral, brine, model="pitzer", temperature=celsius + 273.15)
    assert ours["solubility"] == pytest.approx(theirs, rel=0.002)


def test_known_values(bundled):
    for mineral, expected in (("Halite", 6.129), ("sylvite", 4.791), ("CaSO4:2H2O", 0.01505)):
        result = bundled.solubility(mineral, parameter_set="usgs-pitzer")
        assert result["solubility"] == pytest.approx(expected, rel=5e-4)
    acid = bundled.speciate({"H2SO4": 1})
    assert acid["gamma_stoichiometric[H2SO4]"] == pytest.approx(0.121, abs=5e-4)
    assert by_species(acid)["HSO4-"] == pytest.approx(0.768, abs=5e-4)
    assert bundled.speciate({"CH3COOH": 0.1})["pH"] == pytest.approx(2.881, abs=1e-3)


def test_calcite_under_carbon_dioxide_against_phreeqc(bundled):
    script = oracles.solution({}) + "EQUILIBRIUM_PHASES\nCalcite 0 10\nCO2(g) -3.4 10\nEND\n"
    theirs = oracles.speciate(oracles.engine("pitzer.dat"), script)
    ours = bundled.solubility("Calcite", gases={"CO2(g)": 10**-3.4}, model="pitzer")
    assert ours["pH"] == pytest.approx(theirs.ph, abs=0.003)
    assert ours["solubility"] == pytest.approx(theirs.molality["Ca+2"], rel=0.003)


def test_a_solid_dissolves_until_it_is_gone_or_saturates(bundled):
    little, much = (bundled.speciate({"Gypsum": amount}) for amount in (0.01, 0.1))
    assert little["solids"] == {}
    assert little["saturation_index"]["Gypsum"] < 0
    assert much["solids"]["Gypsum"] == pytest.approx(0.1 - 0.01505, abs=1e-5)
    assert much["saturation_index"]["Gypsum"] == 0


def test_the_stable_solid_replaces_the_other(bundled):
    result = bundled.speciate({"Aragonite": 0.01}, solids=["Calcite"])
    assert list(result["solids"]) == ["Calcite"]
    assert "Calcite" in " ".join(bundled.speciate({"Aragonite": 0.01}).warnings)


def test_a_sweep_equals_its_points(bundled):
    ph = np.linspace(2, 13, 45)
    sweep = bundled.speciate({"CuCl2": 1e-3, "NH3": 0.05}, ph, solids=["Tenorite"]).to_frame()
    assert sweep.groupby("pH")["species"].count().nunique() == 1
    for value in ph[::11]:
        point = by_species(
            bundled.speciate({"CuCl2": 1e-3, "NH3": 0.05}, value, solids=["Tenorite"])
        )
        rows = sweep[np.isclose(sweep["pH"], value)].set_index("species")["molality"]
        assert rows[list(point)].to_dict() == pytest.approx(point, rel=1e-7, abs=0)


GENERAL = "CuCl2 ZnCl2 CaCl2 MgCl2 FeCl3 AlCl3 Pb(NO3)2 AgNO3 Na4Edta NH3 H3PO4 "
GENERAL += "Na2CO3 Na2SO4 NaOH HCl CH3COOH NaF H3(Citrate)"
BRINES = "NaCl KCl MgCl2 CaCl2 Na2SO4 NaHCO3 SrCl2 B(OH)3 HCl NaOH"


@pytest.mark.parametrize("seed", range(120))
def test_random_systems_converge_and_conserve(bundled, seed):
    rng = np.random.default_rng(seed)
    pool, top = ((GENERAL, -1), (BRINES, 0.3))[seed % 3 == 0]
    totals = {
        name: 10 ** rng.uniform(-7 if top < 0 else -3, top)
        for name in rng.choice(pool.split(), rng.integers(1, 7), replace=False).tolist()
    }
    ph = rng.uniform(2, 12) if seed % 4 == 1 else None
    result = bundled.speciate(
        totals, ph, solids=["all"] if seed % 2 else [], temperature=rng.uniform(278, 350)
    )
    found, net = by_species(result), network(bundled._context, result.parameter_set)
    formulas = {
        name: (net.solid_of(name) if name in result["solids"] else from_name(name)).formula
        for name in found
    }
    for element in {atom for name in totals for atom in atoms_of(name)} - {"H", "O"}:
        given = sum(amount * atoms_of(name).get(element, 0) for name, amount in totals.items())
        held = sum(
            amount * atoms_of(formulas[name]).get(element, 0) for name, amount in found.items()
        )
        assert held == pytest.approx(given, rel=1e-10, abs=0)
    assert ph is not None or abs(result["charge_imbalance"]) < 1e-10 * max(
        result["ionic_strength"], *totals.values()
    )
    assert min(found.values()) >= 0
    assert (
        seed % 2 == 0
        or max([0, *(si for name, si in result["saturation_index"].items() if "(g)" not in name)])
        < 1e-7
    )


def test_no_answer_is_an_error(bundled):
    with pytest.raises(ConvergenceError):
        bundled.solubility("Calcite", ph=0, gases={"CO2(g)": 1e-4}, parameter_set="minteq")


def test_a_root_that_no_solution_has_is_flagged(bundled):
    result = bundled.solubility("Calcite", ph=0, gases={"CO2(g)": 1e-4}, model="pitzer")
    assert result["in_range"].tolist() == [False]
    assert "water activity above 1" in " ".join(result.warnings)


def test_a_pitzer_set_keeps_to_its_own_species(bundled):
    with pytest.raises(NotFoundError, match="has no CH3COOH"):
        bundled.speciate({"CH3COOH": 0.1}, model="pitzer")
    with pytest.raises(UsageError, match="do not belong"):
        bundled.speciate({"NaCl": 0.1}, model="pitzer", parameter_set="minteq")
    with pytest.raises(NotFoundError, match="no constants"):
        bundled.speciate({"NaCl": 0.1}, parameter_set="may2011")


@pytest.mark.parametrize("model", ["davies", "sit", "limiting-dh", "wateq"])
def test_any_model_keeps_the_law_of_mass_action(bundled, model):
    a = by_species(bundled.speciate({"CH3COOH": 0.1, "NaCl": 0.2}, model=model), "activity")
    assert np.log10(a["H+"] * a["CH3COO-"] / a["CH3COOH"]) == pytest.approx(-4.757, abs=1e-10)


def test_titration(bundled):
    curve = bundled.titrate({"H3PO4": 0.1}, {"NaOH": 0.2}, 20, parameter_set="minteq")
    assert curve["equivalence_volumes"] == pytest.approx([10, 20], abs=0.01)
    row = curve.to_frame().iloc[37]
    dilution = 20 + row["volume"]
    totals = {"P": 2 / dilution, "Na": 0.2 * row["volume"] / dilution}
    theirs = oracles.speciate(oracles.engine("minteq.v4.dat"), oracles.solution(totals))
    assert row["pH"] == pytest.approx(theirs.ph, abs=0.003)
    assert row["molality[HPO4-2]"] == pytest.approx(theirs.molality["HPO4-2"], rel=0.003)
    back = bundled.titrate({"Na2CO3": 0.05}, {"HCl": 0.1}, 20, [0, 30])
    assert back["equivalence_volumes"] == pytest.approx([10, 20], abs=0.02)


def test_oxygen_against_gsw(bundled):
    celsius, salinity = np.meshgrid(np.linspace(0, 40, 9), [0, 20, 35, 42])
    result = bundled.oxygen(celsius + 273.15, salinity)
    assert result["solubility"] == pytest.approx(gsw.O2sol_SP_pt(salinity, celsius), rel=1e-10)
    density = gsw.rho_t_exact(salinity * 35.16504 / 35, celsius, 0) / 1000
    assert bundled.oxygen(celsius + 273.15, salinity, unit="umol/L")["solubility"] == pytest.approx(
        result["solubility"] * density, rel=1e-4
    )
    assert bundled.oxygen(283.15, 35)["solubility"] == pytest.approx(274.6, abs=0.05)
    assert bundled.oxygen(293.15, unit="mg/L")["solubility"] == pytest.approx(9.09, abs=0.005)


def test_oxygen_follows_the_pressure_of_dry_air(bundled):
    low, usual = bundled.oxygen(pressure=[0.8, 1])["solubility"]
    vapour = 3169.9 / 101325
    assert low / usual == pytest.approx((0.8 - vapour) / (1 - vapour), rel=1e-5)
    assert bundled.oxygen(333.15)["in_range"].tolist()[0] is False


def test_oxygen_in_salts(bundled):
    water = bundled.oxygen(unit="mg/L")["solubility"]
    mixed = bundled.oxygen(composition={"NaCl": 1, "K2SO4": 0.2}, scale="molar", unit="mg/L")
    assert np.log10(water / mixed["solubility"]) == pytest.approx(
        0.1171 + 0.0334 + 0.2 * (2 * 0.0959 + 0.1185)
    )
    salts = [
        f"{c} {a}"
        for c in ("Li+", "Na+", "K+", "Cs+", "NH4+", "Mg+2", "Ca+2")
        for a in ("Cl-", "Br-", "NO3-", "SO4-2")
    ]
    assert all(
        0.8 < bundled.oxygen(composition={s: 0.1}, unit="mg/L")["solubility"] / water < 1
        for s in salts
    )
    sea = bundled.oxygen(
        composition={
            "NaCl": 0.4276,
            "MgCl2": 0.0547,
            "Na2SO4": 0.0293,
            "CaCl2": 0.0107,
            "KCl": 0.0106,
        }
    )
    assert sea["solubility"] == pytest.approx(gsw.O2sol_SP_pt(35, 25), rel=0.01)
    with pytest.raises(NotFoundError, match=r"salting_out.*La\+3"):
        bundled.oxygen(composition=pd.Series({"LaCl3": 0.1}).to_dict())


@pytest.mark.parametrize("scale", ["molal", "molar"])
def test_oxygen_in_separate_ions_is_that_in_their_salt(bundled, scale):
    of_salt = bundled.oxygen(composition={"NaCl": 1}, scale=scale)
    of_ions = bundled.oxygen(composition={"Na+": 1, "Cl-": 1}, scale=scale)
    assert not of_ions.warnings
    for column in ("solubility", "mg_per_litre"):
        assert of_ions[column] == pytest.approx(of_salt[column], rel=1e-9)


def test_a_ligand_named_by_a_word_counts_in_the_mass_percent(bundled):
    result = bundled.solubility("AgCl", {"Tris": 0.1})
    of_silver_chloride = 10 * result["g_per_100g"][0]
    expected = 100 * of_silver_chloride / (1000 + 0.1 * 121.14)
    assert result["mass_percent"][0] == pytest.approx(expected, rel=1e-3)


def test_a_slip_that_is_a_sound_formula_still_gets_a_suggestion(bundled):
    with pytest.raises(NotFoundError, match="Did you mean KNO3"):
        bundled.solubility("KN03")

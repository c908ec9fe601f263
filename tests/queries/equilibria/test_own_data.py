"""What the user gives, prefers or corrects is used, or its absence is stated."""

import pytest

ACETIC = "reaction,log_k\nCH3COOH = CH3COO- + H+,-4.5\n"
MASTERS = "SOLUTION_SPECIES\nH+ = H+\nH2O = H2O\nNa+ = Na+\nCl- = Cl-\nH2O = OH- + H+; log_k -14\n"


@pytest.mark.parametrize("gas", ["CO2(g)", "H2S(g)"])
def test_a_gas_dissolves_by_henrys_law(bundled, gas):
    usual, pressed = bundled.solubility(gas), bundled.solubility(gas, gases={gas: 2.5})
    assert pressed["solubility"] == pytest.approx(2.5 * usual["solubility"], rel=0.04)
    assert (usual.summary["partial_pressure"], pressed.summary["partial_pressure"]) == (1, 2.5)


@pytest.mark.parametrize(
    ("text", "mineral"),
    [
        ("KMgCl3.6H2O", "Carnallite"),
        ("Na2Mg(SO4)2·4H2O", "Bloedite"),
    ],
)
def test_a_double_salt_finds_its_mineral(bundled, text, mineral):
    assert list(bundled.solubility(text)["mineral"]) == [mineral]


@pytest.mark.parametrize("text", ["KAl(SO4)2.12H2O", "potassium alum"])
def test_alum_is_found_and_is_beyond_the_model(bundled, text):
    result = bundled.solubility(text, model="davies")
    assert (result["mineral"][0], result["in_range"][0]) == ("K-Alum", False)


@pytest.mark.parametrize("kelvin", [298.15, 310.15])
def test_a_preferred_constant_rules_the_speciation(db, write, kelvin):
    def ph():
        return db.speciate({"CH3COOH": 0.01, "CH3COONa": 0.01}, temperature=kelvin).summary["pH"]

    before, shift = ph(), 4.5 - db.pka("CH3COOH")["pka"][0]
    db.import_file(write(ACETIC), source="kk", prefer=True)
    assert ph() - before == pytest.approx(shift, abs=0.005)


def test_a_preferred_solubility_product(db, write):
    before = db.solubility("Barite", model="wateq")["solubility"][0]
    log_k = db.reaction("BaSO4(s) = Ba+2 + SO4-2").summary["log_k"]
    text = f"reaction,pKsp\nBaSO4(s) = Ba+2 + SO4-2,{2 - log_k}\n"
    db.import_file(write(text), source="kk", prefer=True)
    after = db.solubility("Barite", model="wateq")["solubility"][0]
    assert after == pytest.approx(before / 10, rel=0.15)


def test_pitzers_set_keeps_its_constants_and_says_so(db, write):
    db.import_file(write("reaction,pK\nHCO3- = CO3-2 + H+,10\n"), source="kk", prefer=True)
    brine = {"NaCl": 3, "NaHCO3": 0.01, "Na2CO3": 0.01}
    usual = db.speciate(brine)
    assert any("--set kk+usgs-pitzer uses it" in text for text in usual.warnings)
    overlaid = db.speciate(brine, parameter_set="kk+usgs-pitzer")
    assert usual.summary["pH"] - overlaid.summary["pH"] == pytest.approx(0.339, abs=0.01)
    assert not any("kk" in text for text in db.speciate({"NaCl": 3}).warnings)


def test_a_corrected_set_that_is_passed_over(db):
    query = (
        "select id from parameters where set_name='may2011' and electrolyte='KCl' and name='beta0'"
    )
    db.correct(int(db.sql(query)["id"][0]), 0.05, reason="a test", kind="parameter")
    assert any("--set may2011 uses" in text for text in db.activity("KCl", 1).warnings)
    assert not any("corrected" in text for text in db.activity("NaCl", 1).warnings)


def test_a_master_species_in_no_reaction(db, write):
    db.import_file(write(MASTERS, "nm.dat"), source="nm")
    result = db.speciate({"NaCl": 0.1}, parameter_set="nm")
    gamma = dict(zip(result["species"], result["gamma"], strict=True))["Na+"]
    davies = 10 ** (-0.51 * (0.1**0.5 / (1 + 0.1**0.5) - 0.03))
    assert gamma == pytest.approx(davies, abs=1e-3)


@pytest.mark.parametrize(("kelvin", "of_llnl"), [(373.15, 2.98), (423.15, 3.70)])
def test_the_error_of_a_hot_pka_reaches_another_database(bundled, kelvin, of_llnl):
    result = bundled.pka("HSO4-", temperature=kelvin)
    miss = abs(result["pka"][-1] - of_llnl)
    assert miss < result["pka_uncertainty"][-1] < 2 * miss


def test_an_ammine_of_mercury_has_the_enthalpy_of_its_bonds(bundled):
    """log K falls with temperature as for about -50 kJ/mol a bond, not -150."""
    reaction = "Hg+2 + 2 NH3 = Hg(NH3)2+2"
    cold, warm = bundled.logk_temperature(reaction, temperature=[297, 299])["log_k[van_t_hoff]"]
    enthalpy = (warm - cold) * 0.019145 / (1 / 297 - 1 / 299)
    assert -120 < enthalpy < -80


def test_aspartic_acid_has_no_wild_enthalpy(bundled):
    warm = bundled.pka("aspartic acid", temperature=310.15)
    assert warm["pka"][0] == pytest.approx(bundled.pka("aspartic acid")["pka"][0], abs=0.1)
    assert warm["in_range"].tolist()[0] is False

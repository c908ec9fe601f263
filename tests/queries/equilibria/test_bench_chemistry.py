"""Everyday solutions whose answer a chemist knows."""

import numpy as np
import pytest

from ionsdb import InputError


def molalities(result):
    return dict(zip(result["species"], result["molality"], strict=True))


def test_edta_in_potassium_chloride(bundled):
    """JESS has 6.16 to 6.24 for this quotient in 0.1 mol/L KCl."""
    m = molalities(bundled.speciate({"EDTA": "1mM", "KCl": "0.1M"}, ph=6.27))
    assert -np.log10(m["H+"] * m["H(Edta)-3"] / m["H2(Edta)-2"]) == pytest.approx(6.18, abs=0.08)


@pytest.mark.parametrize(
    "acid",
    ["EDTA", "H3PO4", "H3AsO4", "2-methylpyridine", "isophthalic acid", "selenious acid", "ATP"],
)
def test_pka_and_speciation_agree(bundled, acid):
    pkas = [pka for pka in bundled.pka(acid)["pka"] if pka > 1]
    for pka in pkas:
        result = bundled.speciate({acid: 1e-6}, ph=pka)
        forms = ~np.isin(result["species"], ["H+", "OH-"])
        first, second = sorted(result["activity"][forms])[-2:]
        assert first / second == pytest.approx(1, abs=0.025)


def test_a_named_set_keeps_its_own_edta(bundled):
    assert bundled.pka("EDTA", constant_set="minteq")["pka"][3] == pytest.approx(6.273)
    assert bundled.pka("EDTA")["constant_set"] == "dilute+minteq"


def test_an_uncited_constant_is_not_called_measured(bundled):
    result = bundled.pka("ascorbic acid")
    assert list(result["basis"]) == ["compiled", "compiled"]
    assert np.all(abs(result["pka"] - [4.1, 11.7]) < result["pka_uncertainty"])


@pytest.mark.parametrize(("name", "pka"), [("bipyridine", 4.34), ("o-cresol", 10.31)])
def test_a_fitted_acid_meets_the_table_of_harris(bundled, name, pka):
    assert bundled.pka(name)["pka"][0] == pytest.approx(pka, abs=0.08)


@pytest.mark.parametrize(
    ("salt", "twin"),
    [
        ("Na2S2O5", {"NaHSO3": 0.02}),
        ("Na2SiO3", {"H4SiO4": 0.01, "NaOH": 0.02}),
        ("hydroxylamine hydrochloride", {"hydroxylamine": 0.01, "HCl": 0.01}),
    ],
)
def test_a_salt_is_what_it_becomes_in_water(bundled, salt, twin):
    assert bundled.speciate({salt: 0.01})["pH"] == pytest.approx(bundled.speciate(twin)["pH"])


def test_ferricyanide_stays_whole(bundled):
    result = bundled.speciate({"K3Fe(CN)6": 0.01})
    assert result["pH"] == pytest.approx(7, abs=0.02)
    assert not {"CN-", "HCN", "Fe+3"} & set(result["species"])
    assert "inert" in " ".join(result.warnings)
    assert "Fe(CN)6-3" in molalities(bundled.speciate({"FeCl3": 1e-4, "KCN": 0.01}))


def test_the_ph_of_an_alum_is_not_vouched_for(bundled):
    result = bundled.speciate({"KAl(SO4)2.12H2O": "10g/L"})
    assert set(result["in_range"]) == {False}
    assert "AlSO4+" in " ".join(result.warnings)


def test_fixer_dissolves_silver_bromide(bundled):
    """AgBr + 2 S2O3-2 = Ag(S2O3)2-3 + Br- has log K = 13.64 - 12.3, and gives 0.045 if ideal."""
    result = bundled.solubility("AgBr", {"Na2S2O3": 0.1})
    assert result["solubility"][0] == pytest.approx(0.045, rel=0.05)


def test_a_missing_complex_puts_a_reaction_out_of_range(bundled):
    dissolving = bundled.solubility("AgBr", {"Tris": 0.1})
    assert dissolving["in_range"].tolist() == [False]
    assert "Far more Bromyrite may dissolve" in " ".join(dissolving.warnings)
    curve = bundled.titrate({"CuSO4": 0.01}, {"Tris": 0.1}, volume=25, added=[0, 5])
    assert curve["in_range"].tolist() == [True, False]


def test_a_hydrate_that_is_not_stable(bundled):
    plaster, gypsum = (bundled.solubility(name) for name in ("CaSO4.0.5H2O", "CaSO4.2H2O"))
    assert plaster["solubility"][0] > 2 * gypsum["solubility"][0]
    assert plaster["in_range"][0] is None
    verdicts = [bundled.solubility(f"CuSO4.{n}H2O")["in_range"][0] for n in (5, 3)]
    assert verdicts == [True, False]


@pytest.mark.parametrize("name", ["calcium oxalate", "CaC2O4", "CaC2O4.H2O"])
def test_calcium_oxalate(bundled, name):
    """The free ions alone give the root of 10^-8.73, and the pair and the charges add a tenth."""
    assert 1 < bundled.solubility(name)["solubility"][0] / 10 ** (-8.73 / 2) < 1.2


def test_cold_borate_has_a_drift(bundled):
    """Van 't Hoff, with 13.8 kJ/mol and -240 J/(mol K) at 25 C, gives -0.0128 at 4 C."""
    assert bundled.buffer("borate", 9, "50mM", 277.15)["dph_dt"] == pytest.approx(-0.0128, abs=1e-3)


@pytest.mark.parametrize(
    ("salt", "ph", "partner"),
    [
        ("ammonium acetate", 5, "acetic acid"),
        ("ammonium acetate", 9, "NH3"),
        ("ammonium formate", 3, "formic acid"),
        ("ammonium bicarbonate", 8.5, "NH3"),
        ("ammonium bicarbonate", 7, "HCl"),
    ],
)
def test_a_volatile_buffer_has_its_ph_when_made(bundled, salt, ph, partner):
    recipe = bundled.buffer(salt, ph, 0.01)
    assert list(recipe["reagent"]) == [salt, partner]
    made = dict(zip(recipe["reagent"], recipe["molality"], strict=True))
    assert bundled.speciate(made)["pH"] == pytest.approx(ph, abs=1e-5)


def test_a_mixture_gives_its_commands(bundled):
    with pytest.raises(InputError, match=r"ionsdb speciate 'NaCl=137mM.*ionsdb buffer phosphate"):
        bundled.speciate({"PBS": 1})

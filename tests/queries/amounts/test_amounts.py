"""Amounts with units, hydrates and densities, in every command that takes them."""

from dataclasses import replace

import gsw
import numpy as np
import pytest

import ionsdb
from ionsdb import InputError, NotFoundError, RangeError, UsageError
from ionsdb.queries.amounts.densities import find_densities
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import seawater
from tools import validate_amounts

AT_20 = 293.15
NACL, CACL2, H2O = 58.44, 110.98, 18.015


def molality(db, salt, amount, kelvin=AT_20):
    return db.activity(salt, amount, kelvin)["molality"]


def test_one_solution_in_every_unit(bundled):
    # 10 % NaCl has a density of 1.0707 g/cm3 at 20 C (CRC Handbook).
    molar = 107.07 / NACL
    same = ["10wt%", "1e5 ppm", "107.07 g/L", "10.707 %w/v", f"{molar}M", f"{1000 * molar}meq/L"]
    assert molality(bundled, "NaCl", same) == pytest.approx(100 / NACL / 0.9, rel=1e-4)
    assert bundled.activity("NaCl", None, AT_20, molarity="10wt%")["molarity"] == pytest.approx(
        molar, rel=1e-4
    )


def test_the_water_of_a_hydrate_counts(bundled):
    assert molality(bundled, "CaCl2·2H2O", 1) == pytest.approx(1 / (1 + 2 * H2O / 1000), rel=1e-5)
    moles = 100 / (CACL2 + 2 * H2O)
    expected = moles / (1 - moles * CACL2 / 1000)
    assert molality(bundled, "CaCl2.2H2O", "10wt%") == pytest.approx(expected, rel=1e-4)
    assert molality(bundled, "CaCl2*2H2O", "1M") == molality(bundled, "CaCl2", "1M")


def test_hydrated_double_salts(bundled):
    # Mohr's salt has 392.14 g/mol, and an ionic strength of 7 times its molality.
    for name in ("(NH4)2Fe(SO4)2·6H2O", "FeSO4.(NH4)2SO4.6H2O"):
        strength = bundled.mixture({name: "392.14 ppm"}, model="davies")["ionic_strength"]
        assert strength == pytest.approx(7e-3 / (1 - 284.05e-6), rel=1e-4)


def test_mixed_units_share_one_solution(bundled):
    # 100 g of NaCl in a kg leave 900 g for the water and the 0.5 mol/kg KCl in it.
    water = 0.9 / (1 + 0.5 * 0.07455)
    mixed = bundled.mixture({"NaCl": "10wt%", "KCl": 0.5})
    assert mixed["ionic_strength"] == pytest.approx(100 / NACL / water + 0.5, rel=1e-4)


def test_ions_are_paired_into_their_salt(bundled):
    of_ions = bundled.mixture({"Ca+2": "4 eq/L", "Cl-": "4M"})
    assert of_ions["ionic_strength"] == pytest.approx(3 * molality(bundled, "CaCl2", "2M", 298.15))
    assert not [warning for warning in of_ions.warnings if "density" in warning]


def test_the_density_of_seawater(bundled):
    ions = seawater(bundled._context, [5, 35], Evidence())
    densities = find_densities(bundled._context, list(ions), Evidence())
    sea = densities.convert(np.array(list(ions.values())), "molal", 298.15)
    teos = gsw.rho_t_exact(gsw.SR_from_SP(np.array([5, 35])), 25, 0) / 1000
    assert sea.density == pytest.approx(teos, rel=3e-4)
    assert "CaSO4" not in map(str, sea.state.fitted)


@pytest.mark.parametrize("salt", ["NaCl", "KNO3", "NaBr", "CaCl2", "ZnSO4", "Na2SO4", "HCl", "KI"])
def test_the_estimate_is_within_its_stated_error_of_a_fit_that_is_left_out(bundled, salt):
    solute = bundled._context.names.salt(salt)
    mixture = find_densities(bundled._context, [solute], Evidence()).mixture
    amounts = {solute: np.array([0.3, 1.0])}
    estimate = replace(mixture, fits={}).at(amounts, 298.15)
    gap = abs(estimate.density / mixture.at(amounts, 298.15).density - 1)
    assert (gap < estimate.error).all()
    assert (estimate.error < 0.007).all()


@pytest.mark.parametrize("salt", ["NaClO4", "AgNO3", "CsCl"])
def test_an_estimate_is_told_also_from_the_cache(db, salt):
    for is_cached in (False, True):
        result = db.activity(salt, molarity=1)
        assert result.cached is is_cached
        assert "likely within 0.2 %" in " ".join(result.warnings)
        assert "obigt" in [source["key"] for source in result.sources]


def test_against_the_handbook(bundled, reference):
    points = validate_amounts.deviations(bundled, reference(validate_amounts.FILE).parent)
    assert points["stored"].median() < 0.05
    to_one_molal = points.query("molality <= 1")
    assert to_one_molal["estimate"].median() < 0.05
    assert to_one_molal.query("stated < 1")["estimate"].max() < 1
    assert (to_one_molal["estimate"] <= to_one_molal["stated"] + 0.01).mean() > 0.85


def test_molar_titrations_end_at_the_ratio_of_the_molarities(bundled):
    curve = bundled.titrate({"H2SO4": "0.2N"}, {"NaOH": "2M"}, 25)
    assert curve["equivalence_volumes"][-1] == pytest.approx(2.5, rel=1e-4)


def test_every_command_takes_units(bundled):
    m = molality(bundled, "NaCl", "9g/L", 298.15)[0]
    for call, column in (
        (lambda x: bundled.speciate({"NaCl": x}), "ionic_strength"),
        (lambda x: bundled.solubility("Gypsum", {"NaCl": x}), "solubility"),
        (lambda x: bundled.oxygen(composition={"NaCl": x}), "solubility"),
        (lambda x: bundled.compare("NaCl", x, models=["davies"], against="pitzer"), "molality"),
    ):
        assert call("9g/L")[column] == pytest.approx(call(m)[column], rel=1e-9)
    assert bundled.real_activity("HCl", "100 mmol/kg")["molality"] == pytest.approx(0.1)
    assert bundled.diffusion("NaCl", "5mM")["molarity"] == pytest.approx(0.005)
    # Calcite has 100.09 g/mol.
    suspended = bundled.speciate({"Calcite": "1.0009 g/kgw"}, solids="Calcite")
    assert suspended["solids"] == pytest.approx(
        bundled.speciate({"Calcite": 0.01}, solids="Calcite")["solids"], rel=1e-4
    )


def test_a_medium_takes_units(bundled):
    strength = 3 * molality(bundled, "CaCl2", "0.5M", 298.15)
    for command, subject in ((bundled.pka, "acetic acid"), (bundled.logk_correct, "HF = H+ + F-")):
        for medium in (("CaCl2", "1500mM"), ("CaCl2=0.5M",), ("CaCl2.2H2O=73.505 g/L",)):
            assert command(subject, *medium)["ionic_strength"] == pytest.approx(strength, rel=1e-4)
        with pytest.raises(UsageError, match="in moles"):
            command(subject, "NaCl", "9g/L")


def test_lists_and_ranges_on_the_command_line(cli):
    def rows(amounts):
        run = cli("activity", "NaCl", "-m", amounts, "--format", "json")
        return [row["molality"] for row in run.json["rows"]]

    assert rows("0:1M:3") == rows("0, 500 mM,1M")
    assert rows("500mM:1M:2") == rows("0.5M,1M")
    assert rows("0.1,100mmol/kg") == [0.1, 0.1]
    refused = cli("activity", "NaCl", "-m", "10:100mM:3")
    assert (refused.code, "both ends" in refused.err) == (2, True)


@pytest.mark.parametrize(
    ("composition", "error", "cause"),
    [
        ({"NaCl": "60wt%", "KCl": "50wt%"}, InputError, "no water"),
        ({"NaCl": "100M"}, InputError, "no water"),
        ({"NaCl": "-1mM"}, InputError, "negative"),
        ({"KMnO4": "0.1N"}, InputError, "depend on its reaction"),
        ({"Na+ PF6-": "2M"}, NotFoundError, "Give mol/kg"),
    ],
)
def test_impossible_amounts(bundled, composition, error, cause):
    with pytest.raises(error, match=cause):
        bundled.mixture(composition)


def test_a_litre_is_known_only_in_water_and_in_range(db):
    with pytest.raises(UsageError, match="only in water"):
        db.activity("HCl", "10mM", solvent="methanol")
    with ionsdb.connect(db.path, strict=True) as strict, pytest.raises(RangeError, match="density"):
        strict.mixture({"CaCl2": "1M"}, 278.15)

import numpy as np
import pytest

from ionsdb import NotFoundError
from ionsdb.queries.choice.constants.default_sets import DILUTE_SET, reactions_of
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import resolve
from ionsdb.queries.reacting.system import parts_in
from ionsdb.queries.stored.named_acids import named_acids
from tools import oracles


def by_species(result, column="molality"):
    return dict(zip(result["species"], result[column], strict=True))


def test_every_named_acid_is_read_as_itself_and_is_in_the_dilute_set(bundled):
    ctx = bundled._context
    net = reactions_of(ctx, DILUTE_SET)
    by_name = {name: r for r in ctx.reagents.acids_and_bases for name in (*r.aliases, r.name)}
    # Reading a name is slow, so these are the short ones, which might be taken for formulas.
    assert set(named_acids(ctx)) <= set(by_name)
    assert all(reagent.base in net.species for reagent in ctx.reagents.acids_and_bases)
    for name in (name for name in named_acids(ctx) if len(name) < 7):
        (solute,) = resolve(ctx, {name: 1}, Evidence())
        held = set().union(
            *(net.formation(part).components for part, _ in parts_in(net, solute, ctx.traits))
        )
        assert held == net.formation(by_name[name].base).components, name
        assert held <= net.species, name


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Tris-HCl", {"Tris": 1, "HCl": 1}),
        ("Tris acetate", {"Tris": 1, "acetic acid": 1}),
        ("HEPES sodium salt", {"HEPES": 1, "NaOH": 1}),
        ("Na2EDTA", {"H4Edta": 1, "NaOH": 2}),
        ("KHC8H4O4", {"phthalic acid": 1, "KOH": 1}),
        ("borax", {"boric acid": 4, "NaOH": 2}),
        ("sodium glutamate", {"glutamic acid": 1, "NaOH": 1}),
        ("NaOCl", {"hypochlorous acid": 1, "NaOH": 1}),
    ],
)
def test_a_salt_is_its_acid_and_base(bundled, name, parts):
    expected = bundled.speciate({part: 0.01 * count for part, count in parts.items()})["pH"]
    assert bundled.speciate({name: 0.01})["pH"] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("acid", "pka"), [("MES", 6.27), ("HEPES", 7.564), ("lactic acid", 3.86), ("HNO2", 3.22)]
)
def test_speciate_has_the_constant_that_pka_has(bundled, acid, pka):
    assert bundled.pka(acid)["pka"][-1] == pytest.approx(pka)
    first, second = bundled.speciate({acid: 1e-2}, ph=pka)["activity"][:2]
    assert first == pytest.approx(second, rel=1e-6)


def test_a_titration_of_a_named_base(bundled):
    curve = bundled.titrate({"Tris": 0.05}, {"HCl": 0.1}, 20)
    assert curve["equivalence_volumes"] == pytest.approx([10], abs=0.02)


@pytest.mark.parametrize(
    ("salt", "ammine"),
    [
        ("ZnCl2", "Zn(NH3)4+2"),
        ("CuSO4", "Cu(NH3)4+2"),
        ("Cd(NO3)2", "Cd(NH3)4+2"),
        ("NiCl2", "Ni(NH3)4+2"),
        ("AgNO3", "Ag(NH3)2+"),
    ],
)
def test_a_metal_in_ammonia_buffer_is_mostly_its_ammine(bundled, salt, ammine):
    assert by_species(bundled.speciate({salt: 1e-3, "NH3": 0.3, "NH4NO3": 0.1}))[ammine] > 5e-4


def test_a_missing_complex_is_told(bundled):
    result = bundled.speciate({"CuSO4": 1e-3, "Tris": 0.05})
    assert "No complex is stored for Cu+2 with Tris" in " ".join(result.warnings)
    assert result["in_range"][0] is None
    assert "No complex" not in " ".join(bundled.speciate({"CuSO4": 1e-3, "glycine": 0.05}).warnings)


def test_pure_water_and_seawater(bundled):
    assert bundled.speciate()["pH"] == pytest.approx(7.0, abs=0.003)
    sea = bundled.speciate(salinity=35)
    assert sea["ionic_strength"] == pytest.approx(0.7226, abs=0.002)
    assert sea["water_activity"] == pytest.approx(0.9813, abs=1e-4)


@pytest.mark.parametrize("celsius", [5, 25])
def test_calcite_in_fresh_water_against_phreeqc(bundled, celsius):
    script = f"SOLUTION\ntemp {celsius}\nEQUILIBRIUM_PHASES\nCalcite 0 10\nCO2(g) -2.5 10\nEND\n"
    theirs = oracles.speciate(oracles.engine("wateq4f.dat"), script)
    ours = bundled.speciate(
        {"Calcite": 1}, gases={"CO2(g)": 10**-2.5}, temperature=celsius + 273.15
    )
    assert ours["pH"] == pytest.approx(theirs.ph, abs=0.003)
    assert by_species(ours)["Ca+2"] == pytest.approx(theirs.molality["Ca+2"], rel=0.005)
    assert ours["in_range"].all()


def test_each_point_of_a_sweep_gets_its_own_set(bundled):
    salt = np.array([[0.01], [2.0]])
    sweep = bundled.speciate({"NaCl": salt, "NaHCO3": 0.002}, ph=[7, 8]).to_frame()
    sets = sweep.query("species == 'H+'")["parameter_set"]
    assert list(sets) == [DILUTE_SET, DILUTE_SET, "usgs-pitzer", "usgs-pitzer"]


@pytest.mark.parametrize(
    ("typed", "meant"), [("Trsi", "tris"), ("NaC1", "NaCl"), ("benzene", None), ("XeF2", None)]
)
def test_a_suggestion_is_near_or_absent(bundled, typed, meant):
    with pytest.raises(NotFoundError) as error:
        bundled.speciate({typed: 0.1})
    assert str(error.value).partition("Did you mean ")[2] == (f"{meant}?" if meant else "")


def test_the_audit_compares_the_sets_of_acids(bundled):
    findings = " ".join(bundled.audit(source="goldberg2002", all=True)["finding"])
    assert "pKa of mes (HA = H+ + A-) is 6.095 in ionize and 6.27 in goldberg2002" in findings

import pytest

HEADER = "species,property,value,unit,coordination\n"
SERIES = "salt,molality,gamma,phi\n"


@pytest.mark.slow
def test_every_finding_on_the_bundled_data_is_reviewed(bundled):
    everything = bundled.audit(all=True)
    assert everything["open"] == 0
    found = {f"{c}: {s}" for c, s in zip(everything["check"], everything["subject"], strict=True)}
    assert found == set(bundled.sql("SELECT finding FROM reviews")["finding"])


FAULTS = [
    (HEADER + "K+,radius_ionic,1.6,angstrom,", "against 1.38"),
    (HEADER + "K+,radius_ionic,13.8,angstrom,", "factor of 10"),
    (HEADER + "K+,hydration_gibbs,-70.5,kJ/mol,", "factor of 4.184"),
    (HEADER + "K+,hydration_gibbs,295,kJ/mol,", "sign slip"),
    (HEADER + "Ra+2,diffusion_coefficient,2e-9,m2/s,", "Nernst-Einstein"),
    (HEADER + "Og+2,r,150,pm,VI\nOg+2,r,120,pm,VIII", "below its 1.5 at VI"),
    (HEADER + "Mg+3,radius_ionic,60,pm,", "does not suit its formula"),
    ("salt,beta0,beta1,cphi,m_max\nKCl,0.148,0.2122,0,4", "off evaluated"),
    ("salt,beta0,beta1,cphi,m_max\nKCl,48.35,0.2122,0,4", "unit slip"),
    ("salt,beta0,beta1,cphi\nKCl,0.15,0.3,1.9", "unlike any such salt"),
    ("salt,beta0,beta1,cphi,m_max\nKCl,0.05,0.2,-0.1,6", "phi of -"),
    (SERIES + "KCl,0.1,0.77,0.93\nKCl,0.5,0.65,0.9\nKCl,1,0.6,0.99", "Gibbs-Duhem"),
    (SERIES + "KCl,1,0.7,0.9", "from the Pitzer set evaluated"),
]


@pytest.mark.parametrize(("table", "words"), FAULTS)
def test_a_planted_fault_is_found_on_import(db, write, table, words):
    assert words in " ".join(db.import_file(write(table), "mine").warnings)


@pytest.mark.slow
@pytest.mark.parametrize(("table", "words"), FAULTS)
def test_a_planted_fault_is_found_by_a_later_audit(db, write, table, words):
    db.import_file(write(table), "mine")
    assert words in " ".join(db.audit(source="mine")["finding"])


def test_a_temperature_function_that_runs_away_is_found(db, write):
    # Sound at 25 C. Its cphi is the one that pytzer keeps as bC_NH4_Br_MP98typo.
    block = "PITZER\n-B0\nNH4+ Br- 0.0624\n-B1\nNH4+ Br- 0.1947\n-C0\nNH4+ Br- -0.00436 -186676\n"
    db.import_file(write(block, "mine.dat"), "mine")
    assert list(db.audit(source="mine")["check"]) == ["absurd"]


def test_sound_data_raises_no_finding(db):
    computed = db.activity("KCl", [0.01, 0.1, 0.3, 0.6, 1, 2, 3]).to_frame()
    series = computed[["molality", "gamma", "osmotic_coefficient"]]
    assert db.import_file(series, "mine", electrolyte="KCl")["findings"] == 0


@pytest.mark.parametrize(("cell", "findings"), [("1.56(2)", 1), ("1.56(20)", 0)])
def test_disagreement_counts_the_uncertainty(db, write, cell, findings):
    db.import_file(write("ion,r (Å)\nOg+2,1.50(1)\n"), "first")
    assert db.import_file(write(f"ion,r (Å)\nOg+2,{cell}\n"), "second")["findings"] == findings

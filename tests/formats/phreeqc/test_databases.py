"""The databases that come with PHREEQC, against PHREEQC itself."""

import numpy as np
import pytest

from ionsdb import NotFoundError
from ionsdb.chem.species import from_name
from tools import oracles

SALTS = {"NaCl": 0.3, "MgCl2": 0.05, "CaSO4": 0.005, "KCl": 0.01, "HCl": 0.001}
TOTALS = {"Na": 0.3, "Mg": 0.05, "Ca": 0.005, "S(6)": 0.005, "K": 0.01, "Cl": 0.411}
SUPPLEMENTS = {"Concrete_PHR.dat": "has no Na", "Concrete_PZ.dat": "has no constants"}


def in_llnl(db):
    gypsum = db.solubility("Gypsum", {"NaCl": 0.4}, parameter_set="theirs")
    assert gypsum["solubility"][0] == pytest.approx(0.0348, abs=5e-5)
    assert "F-" in db.speciate({}, gases={"HF(g)": 1e-9}, parameter_set="theirs")["species"]


def in_frezchem(db):
    acid = db.speciate({"HCl": 0.01, "MgCl2": 2}, parameter_set="theirs")
    assert (acid["pH"], acid["ph_scale"]) == (pytest.approx(1.801, abs=5e-4), "unscaled")


def in_minteq(db):
    ours = db.speciate({"CuCl2": 0.001, "Na4Edta": 0.001}, parameter_set="theirs")
    totals = {"Cu(2)": 0.001, "Cl": 0.002, "Na": 0.004, "Edta": 0.001}
    theirs = oracles.speciate(oracles.stock_engine("minteq.v4.dat"), oracles.solution(totals))
    assert ours["pH"] == pytest.approx(theirs.ph, abs=1e-4)
    assert "limiting law" in " ".join(ours.warnings)


FURTHER_CHECKS = {"llnl.dat": in_llnl, "frezchem.dat": in_frezchem, "minteq.v4.dat": in_minteq}


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(oracles.DATABASES.glob("*.dat")), ids=lambda f: f.name)
def test_every_database_gives_phreeqcs_activity_coefficients(db, file):
    report = db.import_file(file, "theirs")
    assert report["kind"] == "PHREEQC"
    assert report["added"] == db.imports()["rows"][0] > 0
    if cause := SUPPLEMENTS.get(file.name):  # which PHREEQC cannot load alone either
        with pytest.raises(NotFoundError, match=cause):
            db.speciate(SALTS, parameter_set="theirs")
        return
    ours = db.speciate(SALTS, temperature=313.15, parameter_set="theirs")
    water = oracles.speciate(oracles.stock_engine(file.name), oracles.solution(TOTALS, 40))
    theirs = {from_name(name).identity: value for name, value in water.ln_gamma.items()}
    if file.name == "iso.dat":
        assert "H3O+ is taken as H+" in " ".join(ours.warnings)
        theirs[from_name("H+").identity] = water.ln_gamma["H3O+"]
        hydronium = water.molality["H3O+"] * np.exp(water.ln_gamma["H3O+"])
        assert ours["pH"] == pytest.approx(-np.log10(hydronium), abs=1e-3)
    else:
        assert ours["pH"] == pytest.approx(water.ph, abs=2e-5)
    expected = [theirs[from_name(name).identity] for name in ours["species"]]
    assert np.log(ours["gamma"]) == pytest.approx(expected, abs=2e-4)
    if check := FURTHER_CHECKS.get(file.name):
        check(db)

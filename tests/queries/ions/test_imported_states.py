"""Imported standard states in `standard` and `reaction`. The solid RaSeO4 here is made up."""

import math

import pytest

from ionsdb.errors import FileError, NotFoundError

HEADER = "species,gibbs (kJ/mol),enthalpy (kJ/mol),entropy (J/(mol K))"
FULL = f"{HEADER},heat_capacity (J/(mol K)),volume (cm3/mol)"
# G, H and S of the NBS tables (Wagman et al. 1982), which agree with each other.
SODIUM = "Na+,-261.905,-240.12,59.0"
NEW_SOLID = f"{FULL}\nRaSeO4(s),-1050,-1150,188,110,55\n"


def warned(result, text):
    return any(text in warning for warning in result.warnings)


def test_a_new_solid_follows_its_constant_heat_capacity(db, write):
    db.import_file(write(NEW_SOLID), source="mine")
    result = db.standard("RaSeO4(s)", temperature=[338.15, 398.15])
    heating = 110 * (40 - 338.15 * math.log(338.15 / 298.15))
    assert result["gibbs"][0] == pytest.approx(-1050 + (heating - 188 * 40) / 1000)
    assert result["enthalpy"][0] == pytest.approx(-1150 + 110 * 40 / 1000)
    assert result["in_range"].tolist() == [True, False]
    assert warned(result, "within 50 K of 25 C")
    assert warned(result, "RaSeO4(s) has your imported values, from mine")
    assert [source["key"] for source in result.sources] == ["mine"]


def test_without_a_heat_capacity_only_25_c_is_in_range(db, write):
    db.import_file(write(f"{HEADER}\nRaSeO4(s),-1050,-1150,188\n"), source="mine")
    result = db.standard("RaSeO4(s)", temperature=[298.15, 308.15])
    assert result["in_range"].tolist() == [True, False]


def test_a_bundled_state_gives_way_only_to_a_preferred_one(db, write):
    bundled = db.standard("Na+", temperature=473.15)
    table = write(f"{HEADER}\n{SODIUM}\n")
    db.import_file(table, source="mine")
    assert warned(db.standard("Na+"), "from mine are not used")
    db.import_file(table, source="mine", prefer=True)
    assert db.standard("Na+")["gibbs"].item() == -261.905
    hot = db.standard("Na+", temperature=473.15)
    assert hot["heat_capacity"].item() == bundled["heat_capacity"].item()
    assert hot["in_range"].item()


def test_a_solute_keeps_the_heat_capacity_and_volume_that_it_is_given(db, write):
    db.import_file(write(f"{FULL}\n{SODIUM},46.4,-1.2\n"), source="mine", prefer=True)
    result = db.standard("Na+", temperature=323.15, pressure=[1, 500])
    assert result["heat_capacity"] == pytest.approx(46.4, abs=0.01)
    assert result["volume"] == pytest.approx(-1.2, abs=0.01)
    assert result["in_range"].tolist() == [True, False]


@pytest.mark.parametrize("temperature", [None, 298.15])
@pytest.mark.parametrize("solid", ["AgCl(s)", "aragonite"])
def test_reaction_uses_a_preferred_solid(db, write, solid, temperature):
    ions = {"AgCl(s)": "Ag+ + Cl-", "aragonite": "Ca+2 + CO3-2"}[solid]
    state = db.standard(solid).to_frame().iloc[0]
    row = f"{solid},{state.gibbs - 1},{state.enthalpy - 1},{state.entropy}"
    db.import_file(write(f"{HEADER}\n{row}\n"), source="mine", prefer=True)
    result = db.reaction(f"{solid} = {ions}", temperature)
    assert result["formation_gibbs"][0] == pytest.approx(state.gibbs - 1)
    assert warned(result, f"{solid} has your imported values, from mine")


def test_symbols_and_a_column_of_states(db, write):
    table = (
        "Formula,State,ΔfH° (kcal/mol),ΔfG° (kcal/mol),S° (cal/mol/K),Cp (cal/mol/K)\n"
        "RaSeO4·2H2O,cr,-420,-365,60,40\n"
    )
    db.import_file(write(table), source="mine")
    row = db.standard("RaSeO4.2H2O").to_frame().iloc[0]
    numbers = [row.enthalpy, row.gibbs, row.entropy, row.heat_capacity]
    assert numbers == pytest.approx([4.184 * n for n in (-420, -365, 60, 40)], abs=0.01)


def test_g_h_and_s_that_contradict_each_other_are_reported(db, write):
    sound = db.import_file(write(f"{HEADER}\n{SODIUM}\n"), source="sound")
    assert not warned(sound, "contradict")
    report = db.import_file(write(f"{HEADER}\nNa+,-256.9,-240.12,59\n"), source="mine", prefer=True)
    assert warned(report, "contradict each other. Its G is -256.9 kJ/mol, but its H and S give -26")
    assert warned(db.standard("Na+"), "its H and S give")
    assert warned(db.reaction("NaCl(s) = Na+ + Cl-"), "its H and S give")
    assert "gibbs_helmholtz" in list(db.audit(source="mine", all=True)["check"])


def test_undo_and_the_archive_cover_a_state(db, write):
    batch = db.import_file(write(NEW_SOLID), source="mine").summary["batch"]
    archive = write(db.export()["text"], "mine.json")
    db.imports(undo=batch)
    with pytest.raises(NotFoundError):
        db.standard("RaSeO4(s)")
    db.import_file(archive)
    assert db.standard("RaSeO4(s)")["volume"].item() == pytest.approx(55)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"{HEADER}\nAgCl,-109.8,-127,96", "needs its state"),
        (f"{HEADER}\nBr2(l),0,0,152", "is a liquid"),
        (f"{HEADER},state\nAgCl(s),-109.8,-127,96,aq", "is not in the state"),
        (f"{HEADER},T (C)\n{SODIUM},50", "must be for 25 C"),
        (f"species,gibbs,enthalpy,entropy\n{SODIUM}", "has no unit"),
    ],
)
def test_refusals(db, write, table, cause):
    with pytest.raises(FileError, match=cause):
        db.import_file(write(table), source="mine")

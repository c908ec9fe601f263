"""Units, headers and encodings as people type them."""

from pathlib import Path

import pytest

from ionsdb import FileError, InputError
from ionsdb.chem.units import factor

FILES = Path(__file__).parent / "files" / "tables"


@pytest.mark.parametrize(
    ("units", "target", "expected"),
    [
        ("KJ/mol, Kj/Mol, KJ MOL-1, kJ/mole", "kJ/mol", 1),
        ("Kcal/mol, KCAL/MOL", "kJ/mol", 4.184),
        (
            "cal/(mol °C), cal/mol/℃, cal/(mol·degC), cal/mol deg, cal mol-1 °K-1",
            "J/(mol K)",
            4.184,
        ),
        ("m, mol/Kg, MOL/KG, mol/kg H2O, mol/kgH₂O, mol/kg-water, mol kg-1 H2O", "mol/kg", 1),
        ("mol/kg(H2O), mol/(kg H2O), mol/kg of water, moles/kg solvent", "mol/kg", 1),
        ("Mmol/kg, mmolal, mmol/Kg H2O", "mol/kg", 1e-3),
        ("(kg/mol)^0.5, (kg/mol)1/2, kg^0.5 mol^-0.5, kg½·mol-½, (mol/kg)^(-1/2)", "1", 1),
        ("ML/mol, CM3/MOL", "cm3/mol", 1),
        ("PM", "angstrom", 0.01),
    ],
)
def test_units(units, target, expected):
    assert [factor(unit, target) for unit in units.split(", ")] == pytest.approx(
        [expected] * len(units.split(", "))
    )


@pytest.mark.parametrize("unit", ["M", "mol/kg solution", "mol/L H2O", "mol/kg D2O"])
def test_what_is_no_molality(unit):
    with pytest.raises(InputError):
        factor(unit, "mol/kg")


def test_units_in_files(db):
    assert db.import_file(FILES / "kj.csv", "a")["value"][0] == -365
    db.import_file(FILES / "m.csv", "a")
    point = db.sql("select concentration, scale from measurements where import_id")
    assert (point["concentration"][0], point["scale"][0]) == (1, "molal")
    assert next(db.mixture_file(FILES / "h2o.csv"))["ionic_strength"][0] == 1


def test_a_mass_per_kg_of_water_is_not_per_kg_of_solution(bundled, write):
    file = write("Na+ (g/kg H2O),Cl- (g/kg H2O)\n22.99,35.45\n")
    assert next(bundled.mixture_file(file))["ionic_strength"][0] == pytest.approx(1, rel=2e-4)


def test_a_phi_is_the_slope_of_the_set(db, write):
    report = db.import_file(FILES / "aphi_column.csv", "a")
    assert dict(zip(report["name"], report["value"], strict=True))["a_phi"] == 0.3915
    db.import_file(write("salt,Aφ,beta0,beta1,cphi\nNaCl,0.5,0,0,0\nKCl,0.5,0,0,0\n"), "b")
    phi = db.activity("KCl", 1, parameter_set="b")["osmotic_coefficient"][0]
    assert phi == pytest.approx(1 - 0.5 / (1 + 1.2))  # Pitzer's Debye-Hückel term alone


def test_two_slopes_are_refused(bundled, write):
    file = write("salt,A_phi,beta0,beta1\nNaCl,0.392,0,0\nKCl,0.391,0,0\n")
    with pytest.raises(FileError, match="row 3, column 'A_phi': differs from that of row 2"):
        bundled.import_file(file, "a", dry_run=True)


def test_the_longest_name_in_a_header_counts(db, write):
    db.import_file(write("salt,beta0,beta1,T min (K),T max (K)\nKCl,0.05,0.2,280,320\n"), "a")
    limits = db.sql("select distinct t_min, t_max from parameters where import_id")
    assert (limits["t_min"][0], limits["t_max"][0]) == (280, 320)


@pytest.mark.parametrize(
    ("text", "value"),
    [("ion,−ΔhydG (kJ/mol)\nNa+,365\n", -365), ("reaction,-log K\nHF = H+ + F-,3.18\n", -3.18)],
)
def test_a_minus_in_a_header(bundled, write, text, value):
    assert bundled.import_file(write(text), "a", dry_run=True)["value"][0] == value


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
def test_a_stray_byte_spoils_no_accent(db, tmp_path, start):
    file = tmp_path / "table.csv"
    file.write_bytes(start + "ion,r (Å),note\nNa+,1.02,Hückel\n".encode() + b"K+,1.38,25 \xb0C\n")
    assert "stray bytes in row 3" in db.import_file(file, "a").warnings[0]
    assert set(db.find(source="a", all=True)["note"]) == {"Hückel", "25 °C"}


def test_a_wrong_encoding_names_the_line(bundled, write):
    file = write("ion,r (pm),note\nNa+,102,Hückel\n", encoding="cp1252")
    with pytest.raises(FileError, match="row 2: is not valid utf-8"):
        bundled.import_file(file, "a", encoding="utf-8", dry_run=True)

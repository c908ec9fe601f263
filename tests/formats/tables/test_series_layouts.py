"""Series as papers print them: as grids, stacked, side by side, and with the activity of water."""

from pathlib import Path

import pytest

from ionsdb import FileError

FILES = Path(__file__).parent / "files" / "tables"
NA, K = ("NaCl", "gamma", 0.1), ("KCl", "gamma", 0.1)
TWO_SALTS = [(*NA, 298.15, 0.778), (*K, 298.15, 0.77)]
TWO_TEMPERATURES = [(*NA, 298.15, 0.778), (*NA, 323.15, 0.77)]
TWO_MOLALITIES = [(*NA, 298.15, 0.778), ("NaCl", "gamma", 1, 298.15, 0.657)]
GAMMA_AND_PHI = [(*NA, 298.15, 0.778), ("KCl", "osmotic_coefficient", 0.1, 298.15, 0.927)]
LAYOUTS = [
    ("NaCl\nm,gamma\n0.1,0.778\n\nKCl\nm,gamma\n0.1,0.77\n", TWO_SALTS),
    ("m,gamma\nNaCl,\n0.1,0.778\npotassium chloride,\n0.1,0.77\n", TWO_SALTS),
    ("# NaCl\nm gamma\n0.1 0.778\n# KCl\n0.1 0.77\n", TWO_SALTS),
    ("Table 1. NaCl(aq)\nm;gamma\n0,1;0,778\n* A note.\nSalt:;KCl\nm;gamma\n0,1;0,77\n", TWO_SALTS),
    ("NaCl\nm,gamma\nmmol/kg,\n100,0.778\nKCl\ngamma,m\n,mmol/kg\n0.77,100\n", TWO_SALTS),
    ("NaCl\nm,gamma\n0.1,0.778\nKCl\nm (mol/kg),phi\n0.1,0.927\n", GAMMA_AND_PHI),
    ("NaCl\nm,gamma\nT/K = 298.15\n0.1,0.778\nt = 50 °C\n0.1,0.77\n", TWO_TEMPERATURES),
    ("NaCl, 25 C\nm,gamma\n0.1,0.778\nNaCl at 323.15 K\nm,gamma\n0.1,0.77\n", TWO_TEMPERATURES),
    ("salt,m,gamma\n# 25 C\nNaCl,0.1,0.778\n# 50 C\nNaCl,0.1,0.77\n", TWO_TEMPERATURES),
    ("NaCl\nT (C),gamma\nm = 0.1\n25,0.778\nm = 1\n25,0.657\n", TWO_MOLALITIES),
    ("NaCl + H2O\nm,gamma\n0.1,0.778\nPotassium chloride (KCl)\nm,gamma\n0.1,0.77\n", TWO_SALTS),
    ("NaCl\nm,gamma\nm,-\n0.1,0.778\n** KCl **\n0.1,0.77\n", TWO_SALTS),
    ("NaCl\nT (C);m=0,1;m=1,0\n25;0,778;0,657\n", TWO_MOLALITIES),
    ("NaCl\nT m=0.1 m=1\n298.15 0.778 0.657\n", TWO_MOLALITIES),
    ("**NaCl at 25 C**\nSALT,MOLALITY=0.1,1 MOL/KG\nNaCl,0.778,0.657\n", TWO_MOLALITIES),
    ("molality,NaCl,KCl\n0.1,0.778,0.77\n", TWO_SALTS),
    ("m,γ±(NaCl),gamma_KCl\n0.1,0.778,0.77\n", TWO_SALTS),
    ("m,gamma (NaCl),KCl phi\n0.1,0.778,0.927\n", GAMMA_AND_PHI),
    (",NaCl,,KCl,\nm,gamma,phi,gamma,phi\n0.1,0.778,,-,0.927\n", GAMMA_AND_PHI),
    ("NaCl,,KCl,\nm,gamma,m,gamma\n0.1,0.778,0.1,0.77\n", TWO_SALTS),
    ("Activity coefficients of NaCl\nm,25 °C,T=323.15 K\n0.1,0.778,0.77\n", TWO_TEMPERATURES),
    ("salt,m,gamma (25C),gamma (50C)\nNaCl,0.1,0.778,0.77\n", TWO_TEMPERATURES),
    ("salt,m,298.15,323.15\nNaCl,0.1,0.778,0.77\n", TWO_TEMPERATURES),
    ("salt,0.1,1,2\nNaCl,0.778,0.657,\n", TWO_MOLALITIES),
    ("salt;100 mmol/kg;1,0 m\nNaCl;0,778;0,657\n", TWO_MOLALITIES),
    ("gamma\nm,NaCl,KCl\n0.1,0.778,\nphi\nm,NaCl,KCl\n0.1,,0.927\n", GAMMA_AND_PHI),
    ("Some osmotic coefficients that I found\nm,KCl\n0.1,0.927\n", GAMMA_AND_PHI[1:]),
]


def stored(db, file, **options):
    db.import_file(file, "a", **options)
    columns = "electrolyte, quantity, concentration, temperature, value"
    points = db.sql(f"select {columns} from measurements where import_id order by id")
    return [tuple(row.values()) for row in points.to_dict()["rows"]]


@pytest.mark.parametrize(("text", "points"), LAYOUTS)
def test_layouts(db, write, text, points):
    assert stored(db, write(text)) == points


def test_a_grid_says_what_it_was_read_as(db):
    file = FILES / "grid_table.csv"
    report = db.import_file(file, "a", electrolyte="NaCl", dry_run=True)
    assert any("read as gamma" in warning for warning in report.warnings)
    assert [point[2:] for point in stored(db, file, electrolyte="NaCl")] == [
        (0.1, 298.15, 0.777),
        (1, 298.15, 0.657),
        (0.1, 323.15, 0.769),
        (1, 323.15, 0.656),
    ]


def test_a_new_salt_ends_the_temperature_of_the_old(db, write):
    points = stored(db, write("m,gamma\nNaCl\n50 C\n0.1,0.77\nKCl\n0.1,0.77\n"))
    assert [point[3] for point in points] == [323.15, 298.15]


def test_a_fit_selects_from_stacked_tables(bundled, write):
    file = write("NaCl\nm,gamma\n0.01,0.903\n0.1,0.778\nKCl\nm,gamma\n0.01,0.901\n0.1,0.768\n")
    assert list(bundled.fit(file, "extended-dh", electrolyte="KCl")["measured"]) == [0.901, 0.768]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("NaCl\nm,gamma\n0.1,0.7\nKCl in methanol\nm,gamma\n0.1,0.4\n", "row 4: 'KCl in meth"),
        ("NaCl\nm,gamma\n0.1,0.7\n# KCl in methanol\n0.1,0.4\n", "row 4: '# KCl in methanol'"),
        ("NaCl\nm,gamma\n0.1,0.7\nKCl in methanol\n25 C\n0.1,0.4\n", "row 4: 'KCl in meth"),
        ("NaCl\nm,gamma\n0.1,0.7\n**KCl** (dry)\nm,gamma\n0.1,0.4\n", "row 4: .* between"),
        ("NaCl\nm,gamma\n0.1,0.7\nXyz\n0.1,0.4\n", "row 4.*'Xyz'"),
        ("NaCl\nm,gamma\n0.1,0.7\nKCl\n0.1,x\n", "row 5, column 'gamma': 'x'"),
        ("NaCl\nm,gamma\n0.1,0.7,3\n", "row 3: has more cells"),
        ("m,25,50\n0.1,0.7,0.6\n", "row 2.*'25' has no unit"),
        ("m,NaCl,Xyz\n0.1,0.7,0.6\n", "'Xyz' is unknown"),
        ("m,gamma+\n0.1,0.7\n", r"'gamma\+' is unknown"),
        ("m,aw\n0.1,99.66\n", "row 2.*above 1"),
        ("molality (M),gamma\n0.1,0.7\n", "row 2.*is molar"),
    ],
)
def test_what_is_in_doubt_is_refused(bundled, write, text, cause):
    with pytest.raises(FileError, match=cause):
        bundled.import_file(write(text), "a", electrolyte="NaCl", dry_run=True)


def test_blank_temperatures_are_named(bundled, write):
    file = write("salt,T (C),m,gamma\nKCl,50,0.1,0.76\nKCl,,0.5,0.64\n")
    report = bundled.import_file(file, "a", dry_run=True)
    assert "The temperature is blank in row 3 of table.csv." in report.warnings


def test_water_activity_is_stored(db):
    points = stored(db, FILES / "water_activity_column.csv", electrolyte="NaCl")
    assert len(points) == 12
    assert ("NaCl", "water_activity", 2, 298.15, 0.9316) in points
    assert len(db.fit("a:NaCl", "pitzer")) == 8


def test_water_activity_alone_is_fitted_as_the_osmotic_coefficient(bundled, write):
    file = write("m,aw\n0.5,0.9835\n1,0.9669\n2,0.9316\n3,0.8932\n4,0.8515\n")
    phi = bundled.fit(file, "pitzer", electrolyte="NaCl")["measured"]
    # Robinson and Stokes's values, to the rounding of the activities.
    assert list(phi) == pytest.approx([0.921, 0.936, 0.983, 1.045, 1.116], abs=3e-3)

"""A user's database under a later release: other migrations, other bundled data."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import ionsdb
from ionsdb.records import digest
from ionsdb.store import opening, resources

STORED = Path(__file__).parent / "formats"
RELEASED = {"0001": "03ccfb78f7d1cf20", "0002": "8d39fe7e77532c25", "0003": "b421d453081d71ad"}
RELEASED |= {"0004": "60741bf43b6a5f82", "0005": "e05bd293098389fd", "0006": "e12265ce36d2850a"}
CURVE_OF_KNO3 = ("crc-solubility", "solubility", "ln_m[KNO3]", None, None, None)
CORRECTED_CURVE = """
INSERT OR IGNORE INTO sources (key, citation) VALUES ('crc98', 'CRC');
INSERT OR IGNORE INTO parameter_sets (name, source) VALUES ('crc-solubility', 'crc98');
INSERT INTO parameters (set_name, model, name, value, t_min, t_max, solvent, temperature, source,
    status, key, supersedes, import_id)
VALUES
    ('crc-solubility', 'solubility', 'ln_m[KNO3]', 1.3, 273.15, 373.15, 'water', 273.15, 'crc98',
        'recommended', '{key}', NULL, NULL),
    ('crc-solubility', 'solubility', 'ln_m[KNO3]', 0.0, 273.15, 373.15, 'water', 273.15, 'crc98',
        'alternative', 'mine', '{key}', 5);
"""
# One of the user's two points is corrected and the other doubted. Ids up to 90000 were undone.
CURATED_POINTS = """
INSERT INTO measurements (series, electrolyte, quantity, concentration, scale, value, solvent,
    temperature, source, status, key, supersedes, import_id)
SELECT series, electrolyte, quantity, concentration, scale, 0.771, solvent, temperature, source,
    status, 'corrected', key, 5
FROM measurements WHERE import_id = 3 ORDER BY id LIMIT 1;
INSERT INTO decisions (measurements_key, action, import_id)
SELECT key, 'suspect', 6 FROM measurements WHERE import_id = 3 ORDER BY id DESC LIMIT 1;
UPDATE sqlite_sequence SET seq = 90000 WHERE name = 'measurements';
"""


def check_filled(db, batches=7):
    """What the `fill` fixture stores."""
    sodium = db.ion("Na+", "radius_ionic", all=True).to_dict()["rows"][0]
    assert (sodium["value"], sodium["uncertainty"], sodium["note"]) == (0.99, 0.02, "März")
    assert db.ion("Og+2").sources[0]["citation"] == "Smith (2024)"
    assert db.ion("K+", "radius_ionic")["value"][0] == 1.39
    assert db.ion("Li+", "radius_ionic")["source"][0] != "marcus1991"
    assert db.activity("KCl", 1).parameter_set == "smith2024"
    assert list(db.series("smith2024:KBr")["value"]) == [0.77, 0.77]
    assert list(db.sets("smith2024", species=["Og+2"])["value"]) == [1.5]
    assert db.activity("NaCl", 0.5, parameter_set="my-fit")["gamma_uncertainty"][0] > 0
    assert len(db.imports()) == batches


# The oldest format goes through every migration, so the others can wait for CI.
@pytest.mark.parametrize(
    "version",
    ["0001", *(pytest.param(name, marks=pytest.mark.slow) for name in opening.known_formats()[1:])],
)
def test_a_stored_database_of_each_format_opens_whole(db_path, write, version):
    with closing(sqlite3.connect(db_path)) as file:
        file.executescript((STORED / f"{version}.sql").read_text("utf-8"))
        (batches,) = file.execute("SELECT count(*) FROM imports").fetchone()
    with ionsdb.connect(db_path) as db:
        check_filled(db, batches)
        assert db.import_file(write("ion,r (pm)\nCs+,171\n"), "later")["batch"] == batches + 1


def test_the_mixtures_and_the_joint_fit_of_a_stored_database_open_whole(db_path):
    with closing(sqlite3.connect(db_path)) as file:
        file.executescript((STORED / "0006.sql").read_text("utf-8"))
    with ionsdb.connect(db_path) as db:
        phi = db.mixture({"NaCl": 2, "KCl": 2}, parameter_set="my-mixture")["osmotic_coefficient"]
        archive = json.loads(db.export()["text"])
    assert phi == pytest.approx(1.009, abs=0.003)  # a point that it was fitted to
    assert archive["fits"][-1]["names"] == ["theta[K+ Na+]", "psi[K+ Na+ Cl-]"]
    isopiestic, frozen, heat, gas = archive["measurements"][-4:]
    assert (isopiestic["others"], isopiestic["reference"]) == ({"KCl": 1}, "KBr")
    assert "temperature" not in frozen
    assert (heat["diluted_to"], gas["phase"], gas["pressure"]) == (0.1, "CO2(g)", 1)


def test_rebuilding_the_measurements_keeps_rows_links_and_spent_ids(db_path, write):
    """Format 0006 makes the tables of measurements and fits anew."""
    users = "SELECT id, key, series, value, supersedes FROM measurements WHERE import_id > 0"
    with closing(sqlite3.connect(db_path)) as file:
        file.executescript((STORED / "0004.sql").read_text("utf-8"))
        file.executescript(CURATED_POINTS)
        before = file.execute(users).fetchall()
    with ionsdb.connect(db_path) as db:
        assert [tuple(row.values()) for row in db.sql(users).to_dict()["rows"]] == before
        assert list(db.series("smith2024:KBr")["status"]) == [
            "superseded",
            "suspect",
            "alternative",
        ]
        assert list(db.sql("SELECT electrolyte FROM fits")["electrolyte"]) == ["NaCl"]
        db.import_file(write("salt,molality,gamma\nKBr,0.2,0.72\n"), "later")
        assert db.series("later:KBr")["id"][0] > 90000


def test_the_definitions_in_a_stored_database_outlive_a_refresh(db_path):
    with closing(sqlite3.connect(db_path)) as file:
        file.executescript((STORED / "0005.sql").read_text("utf-8"))
    with ionsdb.connect(db_path) as db:
        assert db.mixture({"bitter salt": 0.01, "erythritol": 0.01})["ionic_strength"][0] > 0
        assert "I" in db._context.traits.members("weak_ligand")


@pytest.mark.slow
def test_a_correction_of_a_curve_keeps_its_substance_through_the_migration(db_path):
    """Up to format 0004 the compound was part of the name, as in ln_m[KNO3]."""
    corrected = digest("bundled", "parameters", "crc98", (*CURVE_OF_KNO3, "water", 273.15)) + "-0"
    with closing(sqlite3.connect(db_path)) as file:
        file.executescript((STORED / "0004.sql").read_text("utf-8"))
        file.executescript(CORRECTED_CURVE.format(key=corrected))
    with ionsdb.connect(db_path) as db:
        assert db.solubility("KNO3", temperature=283.15)["solubility"][0] == pytest.approx(1.0)
        archive = db.export()["text"]
    assert '"name": "ln_m[KNO3]"' in archive
    (db_path.parent / "mine.json").write_text(archive)
    with ionsdb.connect(db_path.parent / "other.sqlite") as other:
        other.import_file(db_path.parent / "mine.json")
        assert other.solubility("KNO3", temperature=283.15)["solubility"][0] == pytest.approx(1.0)


def test_an_archive_of_the_first_release_imports(db):
    db.import_file(STORED / "archive-1.json")
    assert db.ion("K+", "radius_ionic")["value"][0] == 1.39
    assert db.activity("KCl", 1).parameter_set == "smith2024"


@pytest.mark.parametrize("version", opening.known_formats())
def test_a_released_migration_is_never_edited(version):
    (file,) = (resources.MIGRATIONS / "versions").glob(f"{version}_*.py")
    assert hashlib.sha256(file.read_text("utf-8").encode()).hexdigest()[:16] == RELEASED[version]


def test_a_migration_is_preceded_by_a_backup(db, fill, contents, request):
    fill(db)
    before, latest = contents(db), opening.known_formats()[-1]
    db.close()
    request.getfixturevalue("next_format")
    with ionsdb.connect(db.path) as migrated:
        check_filled(migrated)
        assert set(migrated.sql("SELECT added FROM sources")["added"]) == {"yes"}
    assert contents(f"{db.path}.format-{latest}.bak") == before


@pytest.fixture
def edit_seeds(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "SEEDS", shutil.copytree(resources.SEEDS, tmp_path / "seeds"))

    def edit(name, old, new):
        text = (file := resources.SEEDS / name).read_text("utf-8")
        assert text.count(old) == 1
        file.write_text(text.replace(old, new), "utf-8")

    return edit


def test_a_refresh_keeps_the_users_rows(db, fill, edit_seeds):
    fill(db)
    archive = db.export()["text"]
    table = "property_values/marcus1991_table1.csv"
    edit_seeds(table, "\nK+,radius_ionic,1.38,0.138 nm,evaluated,,,", "")  # the user corrected it
    edit_seeds(table, "\nLi+,radius_ionic,0.69,", "\nLi+,radius_ionic,0.7,")  # and doubted this
    edit_seeds(table, "\nCl-,radius_ionic,1.81,", "\nCl-,radius_ionic,1.82,")
    edit_seeds(table, "\nK+,hydration_number,2.6,2.6,calculated,,,", "")
    with ionsdb.connect(db.path) as refreshed:
        check_filled(refreshed)
        assert refreshed.export()["text"] == archive
        assert refreshed.ion("Cl-", "radius_ionic")["value"][0] == 1.82
        assert "hydration_number" not in refreshed.ion("K+", all=True)["property"]
        lithium = refreshed.ion("Li+", "radius_ionic", all=True).to_frame().set_index("source")
        assert list(lithium.loc["marcus1991", ["value", "status"]]) == [0.7, "suspect"]


@pytest.mark.slow
def test_a_later_bundled_source_does_not_take_the_users_key(db, fill, edit_seeds):
    fill(db)
    edit_seeds("sources.csv", "\nmay2011,", "\nsmith2024,misc,Other,2024,,,,,,,\nmay2011,")
    with ionsdb.connect(db.path) as refreshed:
        check_filled(refreshed)
        assert list(refreshed.sources("smith2024")["key"]) == ["smith2024", "smith2024-bundled"]


@pytest.mark.slow
def test_a_later_bundled_set_does_not_take_the_users_name(db, write, edit_seeds):
    db.import_file(write("salt,beta0,beta1,cphi\nKCl,0.05,0.21,-0.001\n"), "mine")
    header = (resources.SEEDS / "sets.csv").read_text("utf-8").splitlines()[0]
    edit_seeds("sets.csv", header, f"{header}\nmine,may2011")
    with ionsdb.connect(db.path) as refreshed:
        sets = refreshed.sets().to_frame().set_index("name")
    assert list(sets.loc[["mine", "mine-bundled"], "source"]) == ["mine", "may2011"]

"""A batch cannot be taken back while a later one builds on it."""

from functools import partial

import numpy as np
import pytest

from ionsdb.errors import InputError

SERIES = "salt,molality,gamma\nKCl,0.01,0.901\nKCl,0.05,0.816\nKCl,0.1,0.768\nKCl,0.2,0.717\n"


def test_a_series_stays_while_a_saved_fit_rests_on_it(db, write, contents):
    series = db.import_file(write(SERIES), "mine")["batch"]
    db.fit("mine:KCl", "huckel", save="my-fit")
    fit = int(db.imports()["id"][-1])
    before = contents(db)
    with pytest.raises(InputError, match=f"Batch {fit} builds on batch {series}"):
        db.imports(undo=series)
    assert contents(db) == before
    db.imports(undo=fit)
    assert db.imports(undo=series)["removed"] == 4


def test_a_fit_to_another_series_does_not_hold_a_batch(db, write):
    series = db.import_file(write(SERIES), "mine")["batch"]
    db.fit("crc2016:NaCl", "huckel", save="my-fit")
    assert db.imports(undo=series)["removed"] == 4
    assert "my-fit" in db.sets()["name"]


def test_a_row_stays_while_a_correction_rests_on_it(db, write):
    series = db.import_file(write(SERIES), "mine")["batch"]
    point = int(db.series("mine:KCl")["id"][0])
    db.correct(point, 0.902, reason="erratum", kind="measurement")
    with pytest.raises(InputError, match=f"builds on batch {series}"):
        db.imports(undo=series)


RADII = "ion,radius_ionic (angstrom)\n"
BIB = "@article{mine, author = {Smith, A.}, year = {2024}, title = {Radii}, doi = {10.1000/r}}\n"
OTHER_BIB = "@article{more, author = {Jones, B.}, year = {2020}, title = {Other}}\n"


def radius(db, ion):
    return db.ion(ion, "radius_ionic")["value"][0]


def beta0_in_use(db):
    used = db.activity("KCl", 1).explanation["parameters"]
    return next(row["value"] for row in used if row["parameter"].startswith("beta0"))


def test_a_superseded_number_returns_with_prefer(db, write):
    for beta0 in (0.05, 0.09, 0.05, 0.09, 0.05):
        file = write(f"salt,beta0,beta1,cphi\nKCl,{beta0},0.21,0\n")
        last = db.import_file(file, "mine", prefer=True)["batch"]
        assert beta0_in_use(db) == beta0
    assert db.import_file(file, "mine", prefer=True)["batch"] is None
    db.imports(undo=last)
    assert beta0_in_use(db) == 0.09


@pytest.mark.parametrize("later", ["Na+,0.99\nK+,1.4\n", "Na+,0.99\n"])
def test_a_row_stays_while_any_batch_has_it(db, write, contents, later):
    before = contents(db)
    first = db.import_file(write(RADII + "Na+,0.99\nLi+,0.7\n"), "mine", prefer=True)["batch"]
    second = db.import_file(write(RADII + later), "mine", prefer=True)["batch"]
    undone = db.imports(undo=first)
    assert (undone["removed"], undone["kept"]) == (1, 1)
    assert (radius(db, "Na+"), radius(db, "Li+")) == (0.99, 0.69)
    db.imports(undo=second)
    assert contents(db) | {"imports": []} == before


def test_a_bibliography_that_completes_a_source_is_a_batch(db, write):
    db.import_file(write(RADII + "Og+2,1.5\n"), "mine")
    first = db.import_file(write(BIB, "a.bib"))["batch"]
    second = db.import_file(write(BIB + OTHER_BIB, "b.bib"))["batch"]
    db.imports(undo=first)
    assert db.ion("Og+2").sources[0]["doi"] == "10.1000/r"
    db.imports(undo=second)
    assert db.ion("Og+2", "radius_ionic").sources == [
        {"key": "mine", "citation": "mine", "doi": None}
    ]


def test_a_source_stays_while_a_bibliography_has_it(db, write):
    table = db.import_file(write(RADII + "Og+2,1.5\n"), "mine")["batch"]
    bibliography = db.import_file(write(BIB, "a.bib"))["batch"]
    db.imports(undo=table)
    assert "mine" in db.sources()["key"]
    db.imports(undo=bibliography)
    assert "mine" not in db.sources()["key"]


@pytest.mark.parametrize("way", ["correct", "fit"])
def test_a_citation_given_later_completes_a_source(db, write, way):
    db.import_file(write(RADII + "Og+2,1.5\n"), "mine")
    given = {"source": "mine", "citation": "Smith (2024)"}
    if way == "correct":
        db.correct(int(db.ion("Og+2", all=True)["id"][0]), 1.6, reason="erratum", **given)
    else:
        db.fit(write(SERIES), "huckel", save="my-fit", **given)
    assert db.ion("Og+2").sources[0]["citation"] == "Smith (2024)"
    db.imports(undo=2)
    assert db.ion("Og+2").sources[0]["citation"] == "mine"


def test_a_value_that_was_suspect_beside_an_undone_one_is_cleared(db, write):
    slip = db.import_file(write(RADII + "Og+2,0.15\n"), "slip")["batch"]
    db.import_file(write(RADII + "Og+2,1.5\n"), "first")
    db.import_file(write(RADII + "Og+2,1.52\n"), "second", prefer=True)
    assert radius(db, "Og+2") == 0.15
    db.imports(undo=slip)
    assert radius(db, "Og+2") == 1.52
    statuses = db.ion("Og+2", "radius_ionic", all=True)["status"]
    assert list(statuses) == ["recommended", "alternative"]
    assert [len(db.audit(source=source)) for source in ("first", "second")] == [0, 0]


def test_a_correction_takes_the_place_that_its_row_would_have(db, write):
    bundled = int(db.ion("Na+", "radius_ionic", all=True)["id"][0])
    mine = db.import_file(write(RADII + "Na+,0.99\n"), "mine", prefer=True)["batch"]
    db.correct(bundled, 1.03, reason="erratum")
    assert radius(db, "Na+") == 0.99
    db.imports(undo=mine)
    assert radius(db, "Na+") == 1.03


@pytest.mark.parametrize("step", [0, 0.25])
def test_a_corrected_constant_keeps_its_temperature_function(db, step):
    def pka():
        at = partial(db.pka, "HSO4-", parameter_set="usgs-pitzer")
        return np.array([at(temperature=kelvin)["pka"][0] for kelvin in (298.15, 363.15)])

    before = pka()
    query = "SELECT id, log_k FROM constants WHERE set_name = 'usgs-pitzer' AND defines = 'HSO4-'"
    (row,) = db.sql(query).to_dict()["rows"]
    number = before[0] + step if step else row["log_k"]
    db.correct(row["id"], number, reason="test", kind="constant")
    assert pka() == pytest.approx(before + step, abs=1e-9)

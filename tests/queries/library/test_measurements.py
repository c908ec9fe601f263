"""The library on points of mixtures, solubilities and the other quantities. All are made up."""

import json
import shutil

import pytest

import ionsdb
from ionsdb.errors import FileError, InputError, NotFoundError
from ionsdb.formats.archive import write_archive
from ionsdb.records import Bundle, Measurement
from ionsdb.web.app import create_app

AMOUNTS = [(0.5, 0.5), (1, 1), (1, 2), (2, 2), (3, 1)]


def point(quantity, value, concentration=1, others=None, **fields):
    fields = {"electrolyte": "NaCl", "temperature": 298.15} | fields
    return Measurement(
        quantity=quantity, value=value, concentration=concentration, others=others, **fields
    )


def one_of_each():
    return [
        point("osmotic_coefficient", 0.937, 1, {"KCl": 1}),
        point("isopiestic_molality", 2.03, 1, {"KCl": 1}, reference="KBr"),
        point("freezing_point", 269.8, temperature=None),
        point("dilution_enthalpy", 0.4, diluted_to=0.1),
        point("solubility", 3.6, 0, {"NaCl": 2}, electrolyte="KCl", phase="Sylvite"),
        point("solubility", 0.027, 0, {"NaCl": 1}, electrolyte=None, phase="CO2(g)", pressure=1),
    ]


@pytest.fixture
def store(db, write):
    def import_points(points, source="mine", salts=None, **options):
        text = write_archive(Bundle(facts=points, electrolytes=salts or {}))
        return db.import_file(write(text, "points.json"), source, **options)

    return import_points


@pytest.fixture
def phis(bundled):
    sodium, potassium = zip(*AMOUNTS, strict=True)
    phi = bundled.mixture({"NaCl": sodium, "KCl": potassium})["osmotic_coefficient"]
    return [
        point("osmotic_coefficient", round(float(value), 3), a, {"KCl": b})
        for (a, b), value in zip(AMOUNTS, phi, strict=True)
    ]


def test_series_lists_and_shows_every_kind(db, store):
    assert store(one_of_each(), citation="Made up (2026)").warnings == []
    listed = db.series().to_frame().set_index(["series", "quantity"])
    assert listed.loc[("mine:KCl+NaCl", "solubility"), ["up_to", "phases"]].tolist() == [
        5.6,
        "Sylvite",
    ]
    assert db.series("mine:NaCl").to_dict()["rows"][0]["temperature"] is None
    assert list(db.series("sylvite")["concentration[NaCl]"]) == [2]
    assert list(db.series("NaCl")["source"]).count("mine") == 6
    assert list(db.series("KCl")["source"]).count("mine") == 3
    shown = repr(db.series("NaCl"))
    assert all(text in shown for text in ("[KCl]", "reference: KBr", "pressure: 1 bar", "269.8"))
    assert max(map(len, (shown + "\n" + repr(db.series())).splitlines())) <= 80


def test_a_mixture_is_never_taken_for_one_salt(db, store):
    before = db.compare("NaCl"), db.approach("NaCl"), db.diffusion("NaCl", [0.01, 1])
    mixed = [point("gamma", 0.5, m, {"MgCl2": 2}) for m in (0.01, 0.1, 0.2, 0.5)]
    mixed += [point("osmotic_coefficient", 1.7, m, {"MgCl2": 2}) for m in (0.1, 0.2, 0.5)]
    mixed += [point("gamma", 0.657, 1, {"MgCl2": 0})]
    mixed += [point("diffusion_coefficient", 1e-9, 0.5, {"MgCl2": 2}, scale="molar")]
    mixed += [point("gamma", 0.9, 1, pressure=2000)]
    assert store(mixed)["findings"] == 0
    after = db.compare("NaCl"), db.approach("NaCl"), db.diffusion("NaCl", [0.01, 1])
    for old, new in zip(before, after, strict=True):
        assert new.to_dict()["rows"] == old.to_dict()["rows"]
        assert json.dumps(new._chart) == json.dumps(old._chart)
    with pytest.raises(NotFoundError, match="no points of gamma"):
        db.fit("mine:MgCl2+NaCl", "huckel", up_to=0.5)


def test_history_correct_and_mark_keep_to_one_composition(db, store):
    store([point("gamma", 0.62, 1, {"KCl": 1}), point("gamma", 0.61, 1, {"KCl": 2})])
    first, second = map(int, db.series("mine:KCl+NaCl")["id"])
    history = db.correct(first, 0.63, reason="erratum", kind="measurement")
    assert list(history["value"]) == [0.62, 0.63]
    assert (history["subject"], history["name"]) == ("NaCl + KCl", "gamma at 1 + 1")
    assert list(db.mark(second, "suspect", kind="measurement")["value"]) == [0.61, 0.61]
    assert list(db.series("mine:KCl+NaCl")["concentration[KCl]"]) == [1, 2, 1]
    with pytest.raises(InputError, match="above zero"):
        db.correct(second, -0.6, reason="slip", kind="measurement")


def test_a_point_without_a_salt_is_repeated_and_corrected_like_any_other(db, store):
    store(one_of_each())
    assert store(one_of_each())["skipped"] == 6
    gas = int(db.series("CO2(g)")["id"][0])
    history = db.correct(gas, 0.028, reason="erratum", kind="measurement")
    assert (list(history["value"]), history.units["value"]) == ([0.027, 0.028], "mol/kg")


def test_a_changed_replicate_supersedes_only_itself(db, store):
    def replicates(*values):
        return [point("gamma", value, 1, {"KCl": 1}) for value in values]

    assert store(replicates(0.61, 0.62, 0.62))["added"] == 3
    assert store(replicates(0.61, 0.62, 0.62, 0.63))["conflicts"] == 0
    assert store(replicates(0.615, 0.62, 0.62, 0.635), prefer=True)["conflicts"] == 2
    points = db.series("mine:KCl+NaCl")
    assert list(points["value"][points["status"] == "superseded"]) == [0.61, 0.63]


def test_undo_keeps_a_name_while_any_composition_has_it(db, store, contents):
    before = contents(db)
    salts = {"OgCl2": ("Og+2", "Cl-"), "OgBr2": ("Og+2", "Br-")}
    others = {"OgCl2": 1, "Ts-": 0.1, "K+": 0.1}
    for source in ("first", "second"):
        store([point("isopiestic_molality", 2, 1, others, reference="OgBr2")], source, salts)
    db.imports(undo=1)
    names = "SELECT name FROM electrolytes UNION SELECT name FROM species"
    assert {"OgCl2", "OgBr2", "Og+2", "Ts-"} <= set(db.sql(names)["name"])
    db.imports(undo=2)
    assert contents(db) | {"imports": []} == before


def test_a_joint_fit_holds_its_data_and_its_base(db, store, phis, write, contents):
    before = contents(db)
    db.import_file(write("reaction,log_k\nNa+ + Br- = NaBr,-3\n"), "base")
    store(phis)
    db.fit("mine:KCl+NaCl", free=["mixing"], parameter_set="base+usgs-pitzer", save="fitted")
    for batch in (1, 2):
        with pytest.raises(InputError, match=f"Batch 3 builds on batch {batch}"):
            db.imports(undo=batch)
    for batch in (3, 2, 1):
        db.imports(undo=batch)
    assert contents(db) | {"imports": []} == before


def test_an_archive_carries_every_kind_and_a_joint_fit(db, store, phis, write, template, tmp_path):
    store(one_of_each(), "other")
    store(phis)
    db.fit("mine:KCl+NaCl", free=["mixing"], parameter_set="harvie1984+dilute", save="fitted")
    text = db.export()["text"]
    (fit,) = json.loads(text)["fits"]
    assert (len(fit["covariance"]), "dilute" in fit["base"]) == (2, True)
    with ionsdb.connect(shutil.copy(template, tmp_path / "other.sqlite")) as other:
        other.import_file(write(text, "archive.json"))
        assert other.export()["text"] == text


@pytest.mark.parametrize(
    ("measured", "version"),
    [(point("gamma", 0.657), 1), (point("density", 1.04), 2), *((p, 2) for p in one_of_each())],
)
def test_an_archive_has_the_oldest_version_that_can_hold_it(measured, version):
    assert json.loads(write_archive(Bundle(facts=[measured])))["ionsdb_archive"] == version


@pytest.mark.parametrize(
    ("damaged", "words"),
    [
        (point("density", 1, electrolyte=None), "no solute"),
        (point("gamma", 1, 0, {"KCl": 1}, electrolyte=None), "no electrolyte"),
        (point("isopiestic_molality", 1), "no reference"),
        (point("isopiestic_molality", 1, reference="Nonesuch"), "does not fit"),
        (point("gamma", 1, 1, {"KCl": -1}), "others cannot be"),
        (point("gamma", 1, 1, {"??": 1}), "does not fit"),
    ],
)
def test_a_damaged_point_is_refused(db, store, damaged, words):
    with pytest.raises(FileError, match=words):
        store([damaged])
    assert len(db.imports()) == 0


def test_the_audit_finds_impossible_and_distant_points(db, store, phis):
    phis[2].value *= 1.1
    impossible = [
        point("density", 1036),
        point("freezing_point", 3.35, temperature=None),
        point("vapor_pressure", 23.0),  # in mmHg
        point("dilution_enthalpy", 0.1, diluted_to=2),
    ]
    # Sylvite dissolves to 4.8 mol/kg in water, which is 26.4 % by mass.
    sylvite = point("solubility", 2.64, 0, electrolyte="KCl", phase="Sylvite")
    assert store([*phis, *impossible, sylvite])["findings"] == 4
    store(one_of_each(), "sound")
    findings = db.audit(source="mine")
    assert list(findings["check"]) == ["impossible"] * 4 + ["model"] * 2
    assert findings["finding"][4].startswith("osmotic_coefficient at 1 + 2 in mine:KCl+NaCl")
    assert len(db.audit(source="sound")) == 0


def test_the_audit_passes_over_the_terms_that_a_saved_fit_only_held(db, store):
    """The terms of Pb(NO3)2 in pitzer1973 are off the default set, and that is reviewed."""
    sodium, lead = zip(*AMOUNTS, strict=True)
    brine = db.mixture({"NaNO3": sodium, "Pb(NO3)2": lead}, parameter_set="pitzer1973")
    store(
        [
            point("osmotic_coefficient", float(phi), a, {"Pb(NO3)2": b}, electrolyte="NaNO3")
            for (a, b), phi in zip(AMOUNTS, brine["osmotic_coefficient"], strict=True)
        ]
    )
    db.fit("mine:NaNO3+Pb(NO3)2", free=["theta"], parameter_set="pitzer1973", save="fitted")
    assert list(db.audit(source="pitzer1973")["finding"]) == []


def test_the_pages_show_mixtures_only_under_their_source(db, store, phis):
    store([*one_of_each(), *phis, point("gamma", 0.12345, 1, {"KCl": 1})])
    db.fit("mine:KCl+NaCl", free=["theta"], robust=True, save="fitted")
    client = create_app(db, is_default=False).test_client()
    pages = {
        path: client.get(path)
        for path in ("/source/mine?kind=measurements", "/source/mine", "/salt/NaCl", "/ion/K+")
    }
    assert {page.status_code for page in pages.values()} == {200}
    of_source = pages["/source/mine?kind=measurements"].text
    assert all(text in of_source for text in ("0.1234", "Sylvite", "KBr", "1 bar", "kJ/mol"))
    assert "0.1234" not in pages["/salt/NaCl"].text

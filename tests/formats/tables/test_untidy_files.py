"""Every way of saving one table must give the rows of the clean file."""

import json

import pandas as pd
import pytest
from openpyxl import Workbook

from ionsdb import FileError
from ionsdb.formats.text import MAX_FILE_BYTES

CLEAN = "ion,radius_ionic (pm),hydration_gibbs (kJ/mol)\nNa+,101.5,-366\nMg+2,72.5,-1831.5\n"
EXPECTED = [
    ("Na+", "radius_ionic", 1.015),
    ("Na+", "hydration_gibbs", -366),
    ("Mg+2", "radius_ionic", 0.725),
    ("Mg+2", "hydration_gibbs", -1831.5),
]
HEADER, BODY = CLEAN.split("\n", 1)
ROWS = [HEADER.split(","), ["Na+", 101.5, -366], ["Mg+2", 72.5, -1831.5]]
TEXTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "title": "Table 3. Radii and energies of ions\n\n" + CLEAN,
    "units row": "ion,radius_ionic,hydration_gibbs\n,pm,kJ/mol\n" + BODY,
    "blank and comment rows": CLEAN.replace("\nMg", "\n\n,,\n# checked twice\nMg"),
    "footnotes": CLEAN + "\n* At 25 C, in water.\nSource: the appendix\n",
    "case and spacing": " Ion , Radius Ionic (pm),HYDRATION GIBBS [kJ/mol]\n" + BODY,
    "r/nm": "ion,r/nm,hydration_gibbs / kJ mol-1\nNa+,0.1015,-366\nMg+2,0.0725,-1831.5\n",
    "r (Å)": "ion,r (Å),hydration_gibbs (kJ/mol)\nNa+,1.015,-366\nMg+2,0.725,-1831.5\n",
    "full-width brackets": CLEAN.replace("(", "（").replace(")", "）"),
    "a rule of dashes": CLEAN.replace("\nNa", "\n-,-,-\nNa"),
    "Unicode": HEADER + "\nNa⁺,1.015×10²,−366\nMg²⁺,72.5,−1831.5\n",
    "dashes for no value": HEADER + "\nNa+,101.5,-366\nK+,—,-\nMg+2,72.5,-1831.5\n",
}


def read(db, file, **options):
    report = db.import_file(file, "paper", citation="A paper", dry_run=True, **options)
    return list(zip(report["subject"], report["name"], report["value"], strict=True))


def workbook(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_layouts(db, write, text):
    assert read(db, write(text)) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(db, write, encoding):
    assert read(db, write(TEXTS["r (Å)"], encoding=encoding)) == EXPECTED


def test_a_guessed_code_page_is_said_and_can_be_named(db, write):
    file = write("ion,r (pm),note\nNa+,102,měřeno\n", encoding="cp1250")
    assert "--encoding" in " ".join(db.import_file(file, "a", dry_run=True).warnings)
    db.import_file(file, "a", encoding="cp1250")
    assert db.find(source="a", all=True)["note"][0] == "měřeno"


def test_json_workbook_and_frame(db, write, tmp_path):
    records = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
    assert read(db, write(json.dumps(records), "table.json")) == EXPECTED
    assert read(db, workbook(tmp_path / "table.xlsx", radii=[["Table 3"], [], *ROWS])) == EXPECTED
    assert read(db, pd.DataFrame(records)) == EXPECTED
    assert read(db, pd.DataFrame(records).set_index("ion")) == EXPECTED


def test_two_sheets_need_a_choice(db, tmp_path):
    file = workbook(tmp_path / "two.xlsx", old=ROWS[:2], new=ROWS)
    with pytest.raises(FileError, match=r"old, new.*--sheet"):
        read(db, file)
    assert read(db, file, sheet="new") == EXPECTED


def test_a_formula_without_its_result_is_refused(db, tmp_path):
    file = workbook(tmp_path / "sum.xlsx", radii=[ROWS[0], ["Na+", "=100+2", -366]])
    with pytest.raises(FileError, match=r"row 2.*'=100\+2' is not a number"):
        read(db, file)


@pytest.mark.parametrize("cell", ["1.02 ± 0.02", "1.02(2)", "1.02 +/- 0.02", "(10.2 ± 0.2)×10⁻¹"])
def test_uncertainties(db, write, cell):
    db.import_file(write(f"ion,r (Å)\nNa+,{cell}\n"), "paper")
    stored = db.find(source="paper")
    assert (stored["value"][0], stored["uncertainty"][0]) == (1.02, 0.02)


@pytest.mark.parametrize("header", ["β0,β1,Cφ", "Beta 0,Beta 1,C phi", "β(0),β(1),CPHI"])
def test_pitzer_headers(db, write, header):
    rows = read(db, write(f"Salt,{header}\nKCl,0.04835,0.2122,−8.4×10⁻⁴\n"))
    assert rows == [("KCl", "beta0", 0.04835), ("KCl", "beta1", 0.2122), ("KCl", "cphi", -0.00084)]


def test_an_ambiguous_comma_names_the_option(db, write):
    file = write('ion,hydration_gibbs (kJ/mol)\nMg+2,"-1,830"\n')
    with pytest.raises(FileError, match=r"row 2.*--decimal"):
        read(db, file)
    assert read(db, file, decimal="point")[0][2] == -1830
    assert read(db, file, decimal="comma")[0][2] == -1.83


def test_an_unknown_column_is_reported_and_can_be_renamed(db, write):
    file = write(CLEAN.replace("hydration_gibbs", "Energie"))
    with pytest.raises(FileError, match=r"'Energie \(kJ/mol\)' is unknown.*--map"):
        read(db, file)
    assert read(db, file, columns={"Energie": "hydration_gibbs"}) == EXPECTED
    assert read(db, file, columns={"Energie": "ignore"}) == EXPECTED[::2]


def test_a_row_without_a_value_is_said_in_a_fit(db, write):
    file = write("m,gamma\n0.01,0.9\n0.05,n/a\n0.1,0.778\n")
    fitted = db.fit(file, "extended-dh", electrolyte="NaCl")
    assert "Not read, as they have no value: row 3 of table.csv." in fitted.warnings


def test_what_is_not_read_is_said(db, write):
    report = db.import_file(write(TEXTS["title"] + "* A footnote.\n"), "a", citation="A")
    assert report.warnings[:2] == [
        "Not read, as a title: row 1 of table.csv.",
        "Not read, as footnotes: row 6 of table.csv.",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("\x00\x01\x02binary\x03\x04\x05\x06\x07", "not a text file"),
        ("PK\x03\x04broken", "xlsx"),
        (HEADER + "\n", "nothing to import"),
        ("ion,radius_ionic\nNa+,102\n", "has no unit"),
        ("m,gamma,salt\n#DIV/0!,0.7,KCl\n1,0.6,KCl\n", "'#DIV/0!' is not a number"),
        ("salt,molality\nKCl,1\n", "needs a column such as 'gamma'"),
        ("ion,r (pm)\nNa+,102,5\n", "more cells than the header"),
        ("ion,r (pm)," + "note," * 1000 + "\n", "1000 columns"),
    ],
)
def test_unreadable_files(db, write, content, cause):
    with pytest.raises(FileError, match=cause):
        read(db, write(content))


@pytest.mark.parametrize("name", ["big.csv", "big.dat", "big.xml"])
def test_a_file_past_the_limit_is_refused(db, write, name):
    with write(CLEAN, name).open("ab") as stream:
        stream.truncate(MAX_FILE_BYTES + 2**20)
    with pytest.raises(FileError, match="201 MB, and the limit is 200 MB"):
        read(db, stream.name)

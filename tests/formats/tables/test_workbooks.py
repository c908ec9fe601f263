"""A sheet is read as its author sees it."""

from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from ionsdb import FileError
from ionsdb.formats.tables.workbooks import without_footnote_marks

FILES = Path(__file__).parent / "files" / "xlsx"


@pytest.fixture
def read(bundled, tmp_path):
    def read_sheet(sheet, **options):
        sheet.parent.save(tmp_path / "book.xlsx")
        return bundled.import_file(tmp_path / "book.xlsx", "a", dry_run=True, **options)

    return read_sheet


def sheet_of(*rows, merged=()):
    sheet = Workbook().active
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    return sheet


def raised(text, top):
    return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), top))


def test_a_merged_cell_holds_for_all_its_rows(db):
    db.import_file(FILES / "merged_t.xlsx", "a")
    assert list(db.series("a:NaCl")["temperature"]) == [323.15] * 3


def test_merged_titles_headers_and_salts(read):
    sheet = sheet_of(
        ["My own measurements"],
        ["salt", "molality", "gamma"],
        [None, "mmol/kg"],
        ["KCl", 100, 0.77],
        [None, 500, 0.65],
        merged=["A1:C1", "A2:A3", "C2:C3", "A4:A9"],
    )
    report = read(sheet)
    assert list(report["subject"]) == ["KCl", "KCl"]
    assert list(report["name"]) == ["gamma at 0.1", "gamma at 0.5"]


def test_a_number_merged_over_columns(read):
    sheet = sheet_of(["molality", "NaCl", "KCl"], [0.001, 0.965], merged=["B2:C2"])
    assert list(read(sheet)["subject"]) == ["NaCl", "KCl"]


def test_a_raised_footnote_is_no_digit(bundled):
    report = bundled.import_file(FILES / "rich2.xlsx", "a", dry_run=True)
    assert list(report["value"]) == [3.5]
    assert "footnote marks: raised text in B2" in report.warnings[0]


def test_raised_charges_and_powers(read):
    report = read(
        sheet_of(["ion", raised("r (pm)", "a")], [raised("SO4", "2−"), raised("2.3×10", "2")])
    )
    assert (report["subject"][0], report["value"][0]) == ("SO4-2", 2.3)


@pytest.mark.parametrize(
    ("text", "top", "expected"),
    [
        ("35", "1", "35"),
        ("3.10", "2", "3.10"),
        ("1.02(2)", "a,b", "1.02(2)"),
        ("1.2×10", "-3", "1.2×10⁻³"),
        ("10", "3", "10³"),
        ("25", "o", "25o"),
        ("Ca", "2+", "Ca²⁺"),
        ("Ca", "+2", "Ca⁺²"),
        ("Na", "+ a", "Na⁺"),
        ("Na+", "2", "Na+"),
        ("NaCl", "[12]", "NaCl"),
        ("mol kg", "-1", "mol kg⁻¹"),
        ("cm", "3", "cm³"),
        ("β", "(0)", "β(0)"),
        ("C", "φ", "Cφ"),
        ("gamma", "*", "gamma"),
    ],
)
def test_raised_text(text, top, expected):
    assert without_footnote_marks([(text, False), (top, True)])[0] == expected


def test_a_hidden_sheet_is_read_only_by_name(bundled):
    file = FILES / "hidden2.xlsx"
    with pytest.raises(FileError, match="'size' is unknown"):
        bundled.import_file(file, "a", dry_run=True)
    shown = bundled.import_file(file, "a", dry_run=True, columns={"size": "r (pm)"})
    assert list(shown["value"]) == [1.02]
    assert "Not read, as hidden: sheet old" in shown.warnings[0]
    assert list(bundled.import_file(file, "a", dry_run=True, sheet="old")["value"]) == [0.95]


def test_hidden_and_struck_cells_are_named(read):
    sheet = sheet_of(["ion", "r (pm)"], ["Na+", 102], ["K+", 138])
    sheet.row_dimensions[2].hidden = True
    sheet["B3"].font = Font(strike=True)
    assert read(sheet).warnings[:2] == [
        "Hidden, but read like the rest: row 2 of sheet 'Sheet'.",
        "Struck through, but read like the rest: B3 of sheet 'Sheet'.",
    ]


def test_a_percentage_is_not_an_absolute_number(read):
    sheet = sheet_of(["ion", "r (pm)", "uncertainty"], ["Na+", 102, 0.02])
    sheet["C2"].number_format = "0%"
    with pytest.raises(FileError, match="row 2, column 'uncertainty': '2%'"):
        read(sheet)

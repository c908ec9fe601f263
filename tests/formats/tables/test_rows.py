"""--rows chooses a block of a file, in every command that reads one."""

import inspect

import pandas as pd
import pytest
from openpyxl import load_workbook

from ionsdb import Database, FileError, UsageError

TWO_TABLES = """Notebook 7
molality,gamma
0.1,0.778
0.5,0.681

molality,phi
mmol/kg,-
100,0.932
500,0.921
1000,0.936
"""


def read(db, file, **options):
    report = db.import_file(file, "a", electrolyte="NaCl", dry_run=True, **options)
    return list(zip(report["row"], report["value"], strict=True))


def test_every_method_that_reads_a_table_takes_rows():
    methods = inspect.getmembers(Database, inspect.isfunction)
    arguments = [inspect.signature(method).parameters for _, method in methods]
    readers = [names for names in arguments if "sheet" in names]
    assert len(readers) >= 8
    assert all("rows" in names for names in readers)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"rows": (2, 4)}, [(3, 0.778), (4, 0.681)]),
        ({"rows": (4, 4)}, [(4, 0.681)]),
        ({"rows": (6, 9)}, [(8, 0.932), (9, 0.921)]),
        ({"rows": (9, 99)}, [(9, 0.921), (10, 0.936)]),
        ({"rows": (3, 3), "columns": {"A": "molality", "B": "gamma"}}, [(3, 0.778)]),
        ({"rows": (3, 3), "columns": {"gamma": "phi"}}, [(3, 0.778)]),
    ],
)
def test_rows_under_a_header_or_by_letter(db, write, options, expected):
    assert read(db, write(TWO_TABLES), **options) == expected


def test_rows_keep_the_units_of_the_header_above(db, write):
    db.import_file(write(TWO_TABLES), "a", electrolyte="NaCl", rows=(9, 10))
    points = db.series("a:NaCl")
    assert list(points["concentration"]) == [0.5, 1]
    assert set(points["quantity"]) == {"osmotic_coefficient"}


def test_rows_of_a_frame(db):
    frame = pd.DataFrame({"molality": [0.1, 0.5, 1], "gamma": [0.778, 0.681, 0.657]})
    assert read(db, frame, rows=(2, 3)) == [(2, 0.681), (3, 0.657)]


@pytest.mark.parametrize("rows", [(0, 3), (4, 3), (3,), "3:4", (1.5, 3), 3])
def test_a_bad_span_is_refused(db, write, rows):
    with pytest.raises(UsageError, match="--rows"):
        read(db, write(TWO_TABLES), rows=rows)


def test_rows_beyond_the_file(db, write):
    with pytest.raises(FileError, match="nothing in rows 50 to 60"):
        read(db, write(TWO_TABLES), rows=(50, 60))


def test_rows_in_other_commands(cli, write):
    samples = write("Wells\nx,1,1\ny,2,2\nmean,1.5,1.5\n")
    arguments = ("--rows", "2:3", "--map", "B=Na+,C=Cl-", "--format", "json")
    computed = cli("mixture", "--file", samples, *arguments).json
    assert [row["ionic_strength"] for row in computed["rows"]] == [1, 2]
    arguments = ("--model", "extended-dh", "--electrolyte", "NaCl", "--format", "json")
    fitted = cli("fit", write(TWO_TABLES), "--rows", "2:4", *arguments).json
    assert [row["molality"] for row in fitted["rows"]] == [0.1, 0.5]


def test_a_fit_to_a_block_of_a_real_workbook(bundled, reference):
    columns = {"G": "molality", "H": "log_k", "J": "uncertainty"}
    file = reference("nagra_MgF_SIT.xlsx")
    fitted = bundled.logk_fit(file, "Mg+2 + F- = MgF+", "NaCl", rows=(33, 37), columns=columns)
    assert fitted["log_k0"] == pytest.approx(
        load_workbook(file, data_only=True, read_only=True)["CalcMgF"]["I14"].value, abs=1e-3
    )

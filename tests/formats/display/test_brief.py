"""The default table: the answer first, with its uncertainty, and no row split."""

import pytest

from ionsdb.chem.typeset import typeset
from ionsdb.cli.app import app
from ionsdb.cli.groups import TASKS
from ionsdb.formats.display import digits
from ionsdb.formats.display.brief import author_and_year


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (0.6570213, 0.0026938, "0.6570 ± 0.0027"),
        (0.9873345, 0.0058253, "0.987 ± 0.006"),
        (1234.5678, 41.234567, "1230 ± 40"),
        (1.9081234e-9, 2.1234567e-11, "(1.908 ± 0.021)e-9"),
        (1.18, 0.02, "1.18 ± 0.02"),
        (298.15, None, "298.15"),
        (0.77800123, None, "0.7780"),
    ],
)
def test_digits(value, uncertainty, text):
    assert digits.brief(value, uncertainty) == text


@pytest.mark.parametrize(
    ("citation", "short"),
    [
        ("Hamer, W. J.; Wu, Y.-C. (1972). A title.", "Hamer & Wu 1972"),
        ("May, P. M.; Rowland, D.; Hefter, G. (2011). A title.", "May et al. 2011"),
        ("Smith (2024).", "Smith 2024"),
        ("My notes", "key"),
    ],
)
def test_a_source_is_its_author_and_year(citation, short):
    assert author_and_year({"key": "key", "citation": citation}) == short


def test_one_gamma_fits_in_twelve_lines_and_wide_has_the_rest(cli):
    brief, wide = (cli("activity", "NaCl", "-m", 1, *more).out for more in ((), ("--wide",)))
    assert len(brief.splitlines()) <= 12
    assert "0.657" in brief and "±" in brief
    assert "sources: Hamer & Wu 1972;" in brief
    assert all(text in wide and text not in brief for text in ("osmolality", "doi:", "cached"))


def test_a_long_curve_gives_its_result_and_then_a_sample(cli):
    lines = cli("titrate", "HCl=0.1", "--with", "NaOH=0.1", "--volume", 25).out.splitlines()
    assert lines[0].startswith("equivalence_volumes: 25")
    assert len(lines) < 25
    assert any("of 101 rows" in line for line in lines)


@pytest.mark.parametrize(
    "request_",
    [
        "ion water",
        "ion Na+ --all",
        "sets --species NaCl",
        "mixture --salinity 5,15,25,30,35",
        "speciate H3PO4=0.01 --ph 0:14:57",
        "activity HCl -c 0.1 -T 20C,30C",
    ],
)
def test_no_row_is_split_across_tables(cli, request_):
    lines = cli(*request_.split()).out.splitlines()
    assert sum(line.startswith("---") for line in lines) <= 1
    assert max(map(len, lines)) <= 80


def test_a_wide_query_loses_no_column(cli):
    columns = ", ".join(f"{n}000000 + id AS column_{n}" for n in range(1, 15))
    shown = cli("sql", f"SELECT {columns} FROM constants ORDER BY id LIMIT 6").out
    assert shown.count("column_14: 14000") == 6


def test_only_terms_that_can_move_the_answer_are_warned_of(bundled):
    assert bundled.speciate({"HCl": 0.1}, parameter_set="usgs-pitzer").warnings == []
    assert bundled.solubility("Barite", parameter_set="usgs-pitzer").warnings == []
    in_brine = bundled.solubility("Barite", {"NaCl": 1}, parameter_set="usgs-pitzer")
    assert sum("BaCl2" in warning for warning in in_brine.warnings) == 1
    assert any("psi(Ba+2, Na+, Cl-)" in warning for warning in in_brine.warnings)


def test_help_lists_every_command_under_a_task(cli):
    from typer.main import get_command

    shown = {name for name, command in get_command(app).commands.items() if not command.hidden}
    assert shown <= set(" ".join(TASKS.values()).split())
    assert all(text in cli("--help").out for text in (*TASKS, "--install-completion"))


def test_formulas_are_typeset_and_other_words_are_not():
    text = "Al2(SO4)3, SO4-2 and Na+ at 25 °C; pH, E0, dioxane:82, hamer1972, Table 12"
    assert typeset(text) == text.replace("Al2(SO4)3, SO4-2 and Na+", "Al₂(SO₄)₃, SO₄²⁻ and Na⁺")


@pytest.mark.parametrize(("axis", "scale"), [("log", "log"), ("sqrt", "function")])
def test_a_plot_takes_another_axis(bundled, axis, scale):
    figure = bundled.activity("CaCl2", [0, 0.01, 1]).plot(axis=axis)
    assert {axes.get_xscale() for axes in figure.axes} == {scale}
    assert figure.axes[0].get_title("left").startswith("CaCl₂")


def test_a_plot_is_not_scaled_to_a_model_far_out_of_range(bundled):
    result = bundled.compare("NaCl", models=["pitzer", "davies"])
    assert result["gamma"].max() > 3
    assert result.plot().axes[0].get_ylim()[1] < 1.3


def test_solvents_and_temperatures_overlay(bundled, cli):
    options = {"models": ["sis"], "solvent": ["water", "dioxane:82"], "against": "sis"}
    both = bundled.compare("HCl", 0.1, **options)
    singly = [bundled.activity("HCl", 0.1, model="sis", solvent=s) for s in options["solvent"]]
    assert list(both["gamma"]) == [result["gamma"][0] for result in singly]
    warm = bundled.compare("KCl", 1, temperature=[298.15, 323.15], against="pitzer")
    assert list(warm["curve"]) == ["KCl at 25 °C", "KCl at 50 °C"]
    grid = cli("activity", "KCl", "-m", "0.1,1,2", "-T", "0C,50C", "--format", "json").json["rows"]
    assert [(row["temperature"], row["molality"]) for row in grid[2:4]] == [
        (273.15, 2),
        (323.15, 0.1),
    ]


def test_a_sample_keeps_the_end_points_and_the_same_molalities_at_each_temperature(cli):
    curve = cli("titrate", "H3PO4=0.1", "--with", "NaOH=0.1", "--volume", 25).out
    assert any(line.split()[:1] == ["25"] for line in curve.splitlines())
    grid = cli("activity", "NaCl", "-m", "0:6:61", "-T", "0C,25C,100C").out.splitlines()
    at_0, at_100 = ([row.split()[0] for row in grid if t in row] for t in ("273.15", "373.15"))
    assert at_0 == at_100 and len(at_0) > 5


def test_values_of_many_properties_are_a_table(cli):
    lines = cli("find", "--element", "Fe").out.splitlines()
    assert "Fe+3" in lines and sum(line.startswith("---") for line in lines) == 1
    assert max(map(len, lines)) <= 80

"""A result as the cells of a table and the facts above it, chosen as for the terminal."""

from dataclasses import dataclass
from typing import Any

from markupsafe import Markup, escape

from ionsdb.formats.display import digits
from ionsdb.formats.display.output import plain
from ionsdb.formats.display.views import VIEWS, View, pick
from ionsdb.result import Result
from ionsdb.web import markup

MOST_ROWS = 400
_MOST_EXTRA = 16  # seawater has a mean coefficient for each of 40 salts; its CSV file has them
_NEAR_THOSE_OF_WATER = ("freezing_point", "boiling_point")  # four digits would hide the shift
_FORMULAS = ("species", "reaction", "reagent", "mineral")


@dataclass(frozen=True)
class HtmlColumn:
    """One typeset column. `outside` tells for each cell whether it is out of range."""

    heading: Markup
    unit: Markup
    cells: list[Markup]
    outside: list[bool]
    is_numeric: bool
    has_uncertainty: bool


@dataclass(frozen=True)
class HtmlTable:
    caption: Markup | None
    columns: list[HtmlColumn]
    shown: int
    count: int
    has_flagged_cells: bool
    outside: list[bool]  # for each row, since a narrow screen may hide the column that says so


def _view(result: Result) -> View:
    return VIEWS.get(result._command or "", View())


def of(result: Result, patterns: str | None = None) -> HtmlTable:
    """Return a result as a table of at most `MOST_ROWS` rows.

    `patterns` name the columns as a View does. By default they are the command's.
    """
    values = {name: plain(cells[:MOST_ROWS]) for name, cells in result._columns.items()}
    errors = {digits.uncertainty_name(name, values) for name in values}
    filled = [
        name
        for name, cells in values.items()
        if name == "in_range" or (name not in errors and any(cell is not None for cell in cells))
    ]
    view = _view(result)
    names = pick(patterns or view.columns, filled)
    if not patterns and len(extra := pick(view.extra, filled)) <= _MOST_EXTRA:
        names += extra
    names = sorted(dict.fromkeys(names), key=lambda name: name in ("basis", "in_range"))
    caption = None
    if "reaction" in names and len(set(result["reaction"])) == 1:
        names.remove("reaction")
        caption = markup.formula(values["reaction"][0])
    columns = [_column(name, values, result.units.get(name)) for name in names]
    is_flagged = any(any(column.outside) for column in columns)
    shown = min(len(result), MOST_ROWS)
    flags = values["in_range"] if "in_range" in names else [None] * shown
    return HtmlTable(
        caption, columns, shown, len(result), is_flagged, [flag is False for flag in flags]
    )


def _column(name: str, values: dict[str, list[Any]], unit: str | None) -> HtmlColumn:
    cells = values[name]
    blanks = [None] * len(cells)
    spreads = values.get(digits.uncertainty_name(name, values) or "", blanks)
    flags = zip(cells, values.get(f"in_range[{name}]", blanks), strict=True)
    return HtmlColumn(
        markup.heading(name),
        markup.unit(unit),
        [_cell(name, cell, spread) for cell, spread in zip(cells, spreads, strict=True)],
        [cell is not None and flag is False for cell, flag in flags],
        any(type(cell) in (int, float) for cell in cells),
        any(spreads),
    )


def _cell(name: str, value: Any, uncertainty: Any = None) -> Markup:
    if value is None:
        return Markup("unknown" if name == "in_range" else "")
    if name == "in_range":
        return Markup("in range" if value else '<span class="tag bad">out of range</span>')
    if name in _NEAR_THOSE_OF_WATER:
        return Markup("{:.2f}").format(value)
    if isinstance(value, str):
        return markup.formula(value) if name in _FORMULAS else markup.prose(value)
    if isinstance(value, list):
        return Markup(", ").join(_cell(name, item) for item in value)
    if isinstance(value, bool):
        return escape(digits.brief(value))
    return markup.number(value, uncertainty)


def _summary(result: Result) -> dict[str, Any]:
    return {name: v for name, v in plain(result.summary).items() if v not in (None, [], {})}


def facts(result: Result) -> list[tuple[Markup, Markup, Markup]]:
    """Return the heading, value and unit of each entry of the summary that is not a mapping."""
    summary = {name: v for name, v in _summary(result).items() if not isinstance(v, dict)}
    errors = {name: digits.uncertainty_name(name, summary) for name in summary}
    names = pick(_view(result).summary, (name for name in summary if name not in errors.values()))
    return [
        (
            markup.heading(name),
            _cell(name, summary[name], summary.get(errors[name] or "")),
            markup.unit(result.units.get(name)),
        )
        for name in names
    ]


def lists(result: Result) -> list[tuple[Markup, Markup, list[tuple[Markup, Markup]]]]:
    """Return the heading, unit and items of each mapping in the summary, largest item first."""
    entries = []
    for name, mapping in _summary(result).items():
        if isinstance(mapping, dict):
            items = list(mapping.items())
            if all(isinstance(value, float) for _, value in items):
                items.sort(key=lambda item: -item[1])
            cells = [(markup.prose(key), _cell(name, value)) for key, value in items]
            entries.append((markup.heading(name), markup.unit(result.units.get(name)), cells))
    return entries

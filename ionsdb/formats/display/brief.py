"""A result as the short text that a command prints by default: the answer first, in one table."""

import copy
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ionsdb.formats.display import digits, fact_sheet, text_table
from ionsdb.formats.display.output import Page, plain, row_count, shown
from ionsdb.formats.display.text_table import Screen, safe, wrapped
from ionsdb.formats.display.views import POINTS, VIEWS, View, pick

_LONG_CURVE = 25  # rows
_SAMPLED = 11
_MOST_UPRIGHT = 4  # rows that may be turned into columns
_MOST_LINES_UPRIGHT = 20
_MOST_ENTRIES = 8  # of a summary entry that is a mapping
# Nearly every result rests on these, so they are named last.
_SUPPORTING = {"kell1975", "bradley1979", "debye1923", "ionsdb"}
_AUTHOR_AND_YEAR = re.compile(r"(.+?) \(([0-9]{4})\)\. ")


def render(page: Page, screen: Screen) -> list[str]:
    if _is_fact_sheet(page) and (sheet := fact_sheet.lines(page, screen)):
        return [*sheet, *_sources(page, screen)]
    if page._command == "series" and "value" in page._columns:
        return [*_tables_of_points(page, screen), *_sources(page, screen)]
    view = VIEWS.get(page._command or "")
    count = row_count(page)
    rows = _rows_to_show(page, view) if view else np.arange(count)
    table = _table(page, view, rows, screen) + _notes(page, view or View(), rows, screen)
    if page._columns and not count:
        table = ["No rows.", ""]
    facts = _facts(page, view or View(), screen)
    lead = [*facts, ""] if facts else []
    if len(rows) == count:
        body = [*lead, *table] if view and view.summary_first else [*table, *facts]
        return [*body, *_sources(page, screen)]
    which = "The first" if view and view.listing else "A sample of"
    note = f"{which} {len(rows)} of {count:,} rows. --wide, CSV and JSON have them all."
    return [*lead, *table, *wrapped(note, screen.width), *_sources(page, screen)]


def _is_fact_sheet(page: Page) -> bool:
    """Return whether the result holds several properties. One reads better as a plain table."""
    if page._command == "find":
        return len(set(page._columns["property"])) > 1
    return page._command == "ion"


def _tables_of_points(page: Page, screen: Screen) -> list[str]:
    """Return a table for each series and quantity, under what its points have in common."""
    groups: dict[tuple[str, str], list[int]] = {}
    for row, key in enumerate(zip(page._columns["series"], page._columns["quantity"], strict=True)):
        groups.setdefault(key, []).append(row)
    lines = []
    for (_, quantity), rows in groups.items():
        part = copy.copy(page)
        part._columns = {name: [cells[n] for n in rows] for name, cells in page._columns.items()}
        if quantity == "solubility" or pick("concentration[*]", page._columns):
            del part._columns["concentration"]  # other columns say it
        lines += _facts(part, POINTS, screen) + _table(part, POINTS, np.arange(len(rows)), screen)
    return lines


def _notes(page: Page, view: View, rows: Any, screen: Screen) -> list[str]:
    """Return each different note once, with the first cells of the rows that have it."""
    labels = next(iter(page._columns.values()), ())
    by_note: dict[str, list[str]] = {}
    for name in pick(view.notes, page._columns):
        for row in rows.tolist():
            if note := page._columns[name][row]:
                by_note.setdefault(f"{name}: {note}", []).append(shown(plain(labels[row])))
    lines = []
    for note, names in by_note.items():
        which = "all" if len(names) == len(rows) else ", ".join(names)
        lines += wrapped(f"{note} ({which})", screen.width)
    return [*lines, ""] if lines else []


def _rows_to_show(page: Page, view: View) -> Any:
    """Return the indices of all rows, the first of a long listing, or a sample of a curve."""
    count = row_count(page)
    if view.listing:
        if view.most_rows and count > 1.5 * view.most_rows:
            return np.arange(view.most_rows)
        return np.arange(count)
    if count <= _LONG_CURVE:
        return np.arange(count)
    labels = np.asarray(page._columns.get(view.group or "", ()), dtype=str)
    groups = list(dict.fromkeys(labels.tolist()))
    if not groups or (len(groups) == count and view.group == "temperature"):
        return np.union1d(_evenly(np.arange(count), _SAMPLED), _end_points(page))
    groups = groups[:_LONG_CURVE]
    each = max(_LONG_CURVE // len(groups), 1)
    samples = [_evenly(np.flatnonzero(labels == group), each) for group in groups]
    return np.sort(np.concatenate(samples))


def _end_points(page: Page) -> Any:
    """Return the rows of a titration that are nearest to its equivalence volumes."""
    volumes = page.summary.get("equivalence_volumes") or ()
    return np.array([abs(page._columns["volume"] - volume).argmin() for volume in volumes], int)


def _evenly(rows: Any, count: int) -> Any:
    return rows[np.unique(np.linspace(0, len(rows) - 1, count).round().astype(int))]


def _table(page: Page, view: View | None, rows: Any, screen: Screen) -> list[str]:
    """Return one table in which no row is split. A command without a view loses no column.

    What does not fit is tried without the extra columns, then upright, then cut off or as
    paragraphs.
    """
    said_once = _said_once(page, view or View())
    values = {
        name: [plain(cells[row]) for row in rows.tolist()]
        for name, cells in page._columns.items()
        if name not in said_once
    }
    columns = text_table.filled(_cells(values, view, screen) if view else values, screen)
    numeric = {name for name in columns if text_table.is_numeric(values[name])} - {"in_range"}

    def laid_out(names: list[str]) -> list[str] | None:
        chosen = {name: columns[name] for name in names}
        return text_table.one_block(chosen, page.units, screen, numeric)

    names = list(columns)
    needed = len(pick(view.columns, names)) if view else len(names)
    for count in range(len(names), max(needed - 1, 0), -1):
        if lines := laid_out(names[:count]):
            return lines
    if not names:
        return []
    upright_names = names[:needed] if len(names) > _MOST_LINES_UPRIGHT else names
    turned = {name: columns[name] for name in upright_names}
    if len(rows) <= _MOST_UPRIGHT and (upright := _upright(turned, page.units, screen)):
        return upright
    if "in_range" in names[2:]:  # it must not be among those that are cut
        names.insert(1, names.pop(names.index("in_range")))
    kept = next((count for count in range(needed, 1, -1) if laid_out(names[:count])), 0)
    if view is None or view.listing or not kept:
        return _records(columns, page.units, screen)
    note = f"{kept} of {needed} columns fit. --wide, CSV and JSON have them all."
    return [*(laid_out(names[:kept]) or [])[:-1], *wrapped(note, screen.width), ""]


def _said_once(page: Page, view: View) -> dict[str, Any]:
    """Return the columns that are the same in every row, and so join the summary."""
    columns = {name: page._columns[name] for name in pick(view.if_varied, page._columns)}
    return {name: plain(cells[:1])[0] for name, cells in columns.items() if len(set(cells)) == 1}


def _cells(values: Mapping[str, list[Any]], view: View, screen: Screen) -> dict[str, list[Any]]:
    """Return the view's columns, with each uncertainty joined to its value."""
    errors = {name: digits.uncertainty_name(name, values) for name in values}
    columns: dict[str, list[Any]] = {}
    names = [name for name in values if name not in errors.values()]
    for name in dict.fromkeys([*pick(view.columns, names), *pick(view.extra, names)]):
        cells, error = values[name], errors[name]
        spreads = values[error] if error else [None] * len(cells)
        if any(isinstance(cell, float) for cell in cells):
            pairs = zip(cells, spreads, strict=True)
            precise = bool(pick(view.precise, [name]))
            cells = [digits.brief(*pair, screen.plus_minus, precise) for pair in pairs]
        columns[name] = cells
    return columns


def _upright(
    columns: Mapping[str, list[Any]], units: Mapping[str, str], screen: Screen
) -> list[str] | None:
    """Return a few wide rows turned so that each quantity has a line, if that fits."""
    count = len(next(iter(columns.values())))
    turned: dict[str, list[Any]] = {"quantity": list(columns)}
    for row in range(count):
        heading = "value" if count == 1 else str(row + 1)
        turned[heading] = [shown(cells[row]) for cells in columns.values()]
    turned["unit"] = [units.get(name) for name in columns]
    return text_table.one_block(text_table.filled(turned, screen), {}, screen, set())


def _records(
    columns: Mapping[str, list[Any]], units: Mapping[str, str], screen: Screen
) -> list[str]:
    """Return a paragraph for each row."""
    lines = []
    for row in zip(*columns.values(), strict=True):
        cells = zip(columns, row, strict=True)
        parts = [
            _entry(n, shown(cell), units, screen) for n, cell in cells if cell not in (None, "")
        ]
        lines += _flowed(parts, screen.width)
    return [*lines, ""]


def _entry(name: str, text: str, units: Mapping[str, str], screen: Screen) -> str:
    return f"{name}: {text} {screen.unit(units.get(name))}".rstrip()


def _flowed(parts: list[str], width: int) -> list[str]:
    """Return lines that hold as many parts as fit. Only a part longer than a line is broken."""
    lines: list[str] = []
    for part in map(safe, parts):
        if lines and len(lines[-1]) + len(part) + 3 <= width:
            lines[-1] += f"   {part}"
        else:
            lines += wrapped(part, width)
    return lines


def summary_entries(page: Page, view: View, sign: str = "±") -> dict[str, str]:
    """Return the view's part of the summary, as text."""
    summary = {name: v for name, v in plain(page.summary).items() if v not in (None, [], {})}
    errors = {name: digits.uncertainty_name(name, summary) for name in summary}
    entries = {}
    for name in pick(view.summary, (name for name in summary if name not in errors.values())):
        value, error = summary[name], errors[name]
        if isinstance(value, dict):
            spreads = summary[error] if error else {}
            pairs = [
                f"{key} {digits.brief(cell, spreads.get(key), sign) or 'none'}"
                for key, cell in value.items()
            ]
            more = [f"and {len(pairs) - _MOST_ENTRIES} more"] if len(pairs) > _MOST_ENTRIES else []
            entries[name] = ", ".join(pairs[:_MOST_ENTRIES] + more)
        else:
            precise = bool(pick(view.precise, [name]))
            entries[name] = digits.brief(value, summary[error] if error else None, sign, precise)
    return entries


def _facts(page: Page, view: View, screen: Screen) -> list[str]:
    entries = summary_entries(page, view, screen.plus_minus)
    said_once = {name: digits.brief(cell) for name, cell in _said_once(page, view).items()}
    parts = [
        _entry(name, text, page.units, screen)
        for name, text in said_once.items()
        if text and text not in entries.values() and (name, text) != ("unit", "1")
    ]
    for name, text in entries.items():
        unit = screen.unit(page.units.get(name))
        if unit and isinstance(page.summary[name], dict):
            parts.append(f"{name} ({unit}): {text}")
        else:
            parts.append(_entry(name, text, page.units, screen))
    if page.model:
        of_set = f" ({page.parameter_set})" if page.parameter_set not in (None, page.model) else ""
        parts.append(f"model: {page.model}{of_set}")
    return _flowed(parts, screen.width)


def author_and_year(source: Mapping[str, Any]) -> str:
    """Return a source as 'Hamer & Wu 1972', or its key if the citation has no such form."""
    if not (match := _AUTHOR_AND_YEAR.match(source["citation"] + " ")):
        return str(source["key"])
    names = [author.partition(",")[0] for author in match[1].split("; ")]
    if len(names) > 2 or match[1].endswith("et al."):
        return f"{names[0].removesuffix(' et al.')} et al. {match[2]}"
    return f"{' & '.join(names)} {match[2]}"


def _sources(page: Page, screen: Screen) -> list[str]:
    """Return one line of sources, which counts any that do not fit."""
    ordered = sorted(page.sources, key=lambda source: source["key"] in _SUPPORTING)
    names = [safe(author_and_year(source)) for source in ordered]
    for kept in range(min(len(names), screen.width), 0, -1):
        more = f"; {len(names) - kept} more" if kept < len(names) else ""
        line = f"sources: {'; '.join(names[:kept])}{more}"
        if len(line) <= screen.width or kept == 1:
            return [line]
    return []

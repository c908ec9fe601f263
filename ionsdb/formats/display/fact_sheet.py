"""The values of `ion` or `find` as one table, in groups and under readable labels."""

import math
import textwrap
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import Any

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.formats.display import digits
from ionsdb.formats.display.output import Page, plain, shown
from ionsdb.formats.display.property_labels import full_label, place_of
from ionsdb.formats.display.text_table import Screen, safe, wrapped

_GAP = "  "
_NARROWEST_LABEL = 16
_SMALL = 1e-4
_MOST_IN_OTHER_SOLVENTS = 12  # more would bury the values in water
_NOT_SUBJECTS = ("property", "conditions", "unit", "source")  # of ions that are side by side

Row = dict[str, Any]


@dataclass(frozen=True)
class _Line:
    heading: str
    label: str
    cells: dict[str, str]


def lines(page: Page, screen: Screen) -> list[str] | None:
    """Return the lines of the sheet, or None if even its labels and values do not fit."""
    columns = {name: plain(cells) for name, cells in page._columns.items()}
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    if not rows:
        return None
    notes: list[str] = []
    if "species" in columns:
        if page._command == "ion":
            rows, notes = _mainly_in_water(rows)
        title, numbers, sheet = _title(rows), ["value"], _one_below_another(rows, screen)
    else:
        numbers = [name for name in columns if name not in _NOT_SUBJECTS]
        title, sheet = "", _side_by_side(rows, numbers, screen)
    names = [name for name in sheet[0].cells if any(line.cells[name] for line in sheet)]
    widths = {
        name: max(len(safe(name)), *(len(line.cells[name]) for line in sheet)) for name in names
    }
    label_width = max(len(title), *(len(_GAP + line.label) for line in sheet))

    def room() -> int:
        return screen.width - sum(width + len(_GAP) for width in widths.values())

    if room() < label_width:
        widths.pop("locator", None)
    if room() < _NARROWEST_LABEL and "species" not in columns:
        del widths["source"]
        notes.append("--wide gives the source of each row.")
    if room() < _NARROWEST_LABEL:
        return None
    table = _laid_out(title, sheet, min(label_width, room()), widths, numbers)
    return table + [line for note in notes for line in wrapped(note, screen.width)]


def _mainly_in_water(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Return the rows to show, and a note on the rest. --all and --property leave none out."""
    in_water = [row for row in rows if not row["solvent"]]
    left_out = len(rows) - len(in_water)
    wants_all = "id" in rows[0] or len({row["property"] for row in rows}) == 1
    if wants_all or not in_water or left_out <= _MOST_IN_OTHER_SOLVENTS:
        return rows, []
    return in_water, [f"{left_out} more values are for other solvents. --all shows them."]


def _subject(row: Row) -> str:
    return "H2O" if row["species"] == "water" else safe(row["species"])


def _title(rows: list[Row]) -> str:
    subjects = {_subject(row) for row in rows}
    return subjects.pop() if len(subjects) == 1 else ""


def _one_below_another(rows: list[Row], screen: Screen) -> list[_Line]:
    subjects = {name: place for place, name in enumerate(dict.fromkeys(map(_subject, rows)))}
    in_order = sorted(rows, key=lambda row: (subjects[_subject(row)], place_of(row["property"])))
    sheet = []
    for row in in_order:
        _, group, label = place_of(row["property"])
        cells = {
            "value": _value(row, screen),
            "unit": screen.unit(row["unit"]),
            "source": "derived" if row["status"] == "derived" else row["source"],
            "id": shown(row.get("id")),
            "locator": row["locator"] or "",
        }
        heading = group
        if len(subjects) > 1:  # under each subject, a label must do without its group
            heading, label = _subject(row), full_label(row["property"])
        sheet.append(_line(heading, [label, *_conditions(row), _status_to_show(row)], cells))
    return sheet


def _side_by_side(rows: list[Row], subjects: list[str], screen: Screen) -> list[_Line]:
    sheet = []
    for row in sorted(rows, key=lambda row: place_of(row["property"])):
        _, group, label = place_of(row["property"])
        numbers, unit = _scaled([row[subject] for subject in subjects], screen.unit(row["unit"]))
        cells = dict(zip(subjects, map(digits.brief, numbers), strict=True))
        cells |= {"unit": unit, "source": row["source"]}
        sheet.append(_line(group, [label, (row["conditions"] or "").replace("_", " ")], cells))
    return sheet


def _scaled(numbers: list[float | None], unit: str) -> tuple[list[float | None], str]:
    """Move the power of ten of small numbers into their unit, which keeps the columns narrow."""
    largest = max((abs(number) for number in numbers if number), default=1)
    if largest >= _SMALL:
        return numbers, unit
    power = math.floor(math.log10(largest))
    return [number and number / 10.0**power for number in numbers], f"1e{power} {unit}"


def _line(heading: str, label_parts: list[str], cells: dict[str, str]) -> _Line:
    label = safe(", ".join(filter(None, label_parts)))
    return _Line(heading, label, {name: safe(text) for name, text in cells.items()})


def _value(row: Row, screen: Screen) -> str:
    value = digits.brief(row["value"], row["uncertainty"], screen.plus_minus)
    if row["value_min"] is None and row["value_max"] is None:
        return value
    interval = f"{shown(row['value_min']) or '...'} to {shown(row['value_max']) or '...'}"
    return f"{value} ({interval})" if value else interval


def _status_to_show(row: Row) -> str:
    """Return the row's status if the reader should see it, and otherwise nothing.

    An alternative is called so only beside its rivals, which come with ids.
    """
    is_rival = row["status"] == "alternative" and "id" in row
    return row["status"] if is_rival or row["status"] in ("suspect", "superseded") else ""


def _conditions(row: Row) -> list[str]:
    kelvin = row["temperature"]
    return [
        (row["variant"] or "").replace("_", " "),
        row["coordination"] and f"CN {row['coordination']}",
        row["spin"] and f"{row['spin']} spin",
        row["medium"] and f"in {row['medium']}",
        row["solvent"] and f"in {row['solvent']}",
        f"{kelvin:g} K" if kelvin and kelvin != T_REFERENCE else "",
    ]


def _laid_out(
    title: str, sheet: list[_Line], label_width: int, widths: dict[str, int], numbers: list[str]
) -> list[str]:
    def joined(label: str, cells: dict[str, str]) -> str:
        aligned = (
            cells.get(name, "").rjust(width)
            if name in numbers
            else cells.get(name, "").ljust(width)
            for name, width in widths.items()
        )
        return _GAP.join([label.ljust(label_width), *aligned]).rstrip()

    table = [
        joined(title, {name: safe(name) for name in widths}),
        joined("-" * label_width, {name: "-" * width for name, width in widths.items()}),
    ]
    for heading, members in groupby(sheet, key=lambda line: line.heading):
        table.append(heading)
        for line in members:
            label = textwrap.wrap(
                line.label, label_width, initial_indent=_GAP, subsequent_indent=2 * _GAP
            )
            table += [joined(text, cells or {}) for text, cells in zip_longest(label, [line.cells])]
    return [*table, ""]

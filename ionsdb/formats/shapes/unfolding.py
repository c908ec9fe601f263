"""Turn a grid, with a column for each molality, temperature or salt, into a row for each point."""

import re
from dataclasses import dataclass, field, replace

from ionsdb.chem.units import is_unit
from ionsdb.formats.shapes.columns import SOLUTE_AMOUNTS, kind_of, solute_of
from ionsdb.formats.tables.labels import Label, LabelReader, is_condition
from ionsdb.formats.tables.numbers import Exact, find_decimal_mark, is_missing
from ionsdb.formats.tables.printed_forms import split_form
from ionsdb.formats.tables.stacked import QUANTITY
from ionsdb.formats.tables.table import IGNORED, Column, Table
from ionsdb.records import QUANTITY_UNITS

_BARE_NUMBER = re.compile(r"[0-9]*[.,]?[0-9]+")
_IN_A_TITLE = {
    "gamma": r"activity coef|gamma|γ",
    "osmotic_coefficient": r"osmotic|\bphi\b|φ|ϕ",
    "water_activity": r"water activit|activit\w+ of water",
    "emf": r"\bemf\b|potential",
    "diffusion_coefficient": r"diffusi",
}
# These count only in a title that names none of the above, as they are also methods.
_ELSE_IN_A_TITLE = {
    "density": r"densit",
    "viscosity": r"viscosit",
    "conductivity": r"conductivit",
    "vapor_pressure": r"vapou?r pressure",
    "solubility": r"solubilit",
}
_Point = dict[Column, str]


@dataclass
class _Group:
    """The columns that share their conditions, by place."""

    conditions: dict[str, str]
    members: dict[int, Label] = field(default_factory=dict)


def unfolded(table: Table, labels: LabelReader) -> Table:
    """Return the table with a row for each point, if its headers state conditions."""
    groups = _groups(table, labels)
    names = [column.name for column in table.columns]
    if not groups and QUANTITY not in names:
        return table
    members = {place for group in groups for place in group.members}
    shared = [p for p, name in enumerate(names) if p not in members and name != QUANTITY]
    points: list[tuple[int, list[str], _Point, list[str]]] = []
    for line, cells in table.rows:
        quantity = cells[names.index(QUANTITY)] if QUANTITY in names else ""
        filled = [g for g in groups if not all(is_missing(cells[place]) for place in g.members)]
        for group in filled or groups[:1] or [_Group({})]:
            point = _point(table, group, cells, quantity)
            points.append((line, [cells[place] for place in shared], point, cells[len(names) :]))
    added = list(dict.fromkeys(column for _, _, point, _ in points for column in point))
    rows = [
        (line, [*kept, *(point.get(column, "") for column in added), *beyond])
        for line, kept, point, beyond in points
    ]
    numbers = (cell for _, _, point, _ in points for cell in point.values())
    return replace(
        table,
        columns=[table.columns[place] for place in shared] + added,
        rows=iter(rows),
        size=len(rows),
        mark=table.mark or find_decimal_mark(numbers, semicolons=False),
    )


def _groups(table: Table, labels: LabelReader) -> list[_Group]:
    groups: dict[object, _Group] = {}
    for place, label in (_bare_numbers(table) or _labelled(table, labels)).items():
        group = groups.setdefault(frozenset(label.conditions.items()), _Group(label.conditions))
        if any(member.name == label.name for member in group.members.values()):
            group = groups[place] = _Group(label.conditions)  # a repeated measurement
        group.members[place] = label
    return list(groups.values())


def _labelled(table: Table, labels: LabelReader) -> dict[int, Label]:
    """Return the label of each column whose header states a condition, by its place."""
    members = {}
    for place, (header, name, unit, form) in enumerate(table.columns):
        is_mapped_condition = name in QUANTITY_UNITS and is_condition(header)
        if not header or name == IGNORED or solute_of(name or ""):
            continue
        if name and not unit and not is_mapped_condition:
            continue
        header_form, rest = split_form(header)
        label = labels(rest)
        if label and label.conditions and label.name not in label.conditions:
            is_from_units_row = unit and unit not in header and is_unit(unit)
            label_unit = unit if is_from_units_row else label.unit
            # --map comes first
            label_name = name if is_mapped_condition else label.name and (name or label.name)
            members[place] = Label(
                label.conditions, label_name, label_unit, form if name else header_form
            )
    return members


def _bare_numbers(table: Table) -> dict[int, Label]:
    """Return labels for headers such as 0.1: molalities, or beside amounts temperatures."""
    names = {kind_of(column.name or "") for column in table.columns}
    unknown = {place: c.header for place, c in enumerate(table.columns) if c.header and not c.name}
    if not unknown or not all(map(_BARE_NUMBER.fullmatch, unknown.values())):
        return {}
    if names & {*QUANTITY_UNITS, "log_k", "value"}:
        return {}
    meaning = "temperature" if names & set(SOLUTE_AMOUNTS) else "molality"
    if meaning == "molality":
        table.warn("The numbers in the header were read as mol/kg. For mol/L, write 'c=0.1'.")
    return {
        place: Label({meaning: Exact(header.replace(",", "."))})
        for place, header in unknown.items()
    }


def _point(table: Table, group: _Group, cells: list[str], quantity: str) -> _Point:
    point = {Column(name, name, None): cell for name, cell in group.conditions.items()}
    for place, label in group.members.items():
        name = label.name or quantity or _quantity_of_title(table)
        point[Column(name, name, label.unit, label.form)] = cells[place]
    return point


def _named_in(title: str, patterns: dict[str, str]) -> list[str]:
    return [name for name, words in patterns.items() if re.search(words, title, re.IGNORECASE)]


def _quantity_of_title(table: Table) -> str:
    title = " ".join(table.title)
    named = _named_in(title, _IN_A_TITLE) or _named_in(title, _ELSE_IN_A_TITLE)
    name = named[0] if len(named) == 1 else "gamma"
    table.warn(
        f"The header does not say what the numbers are, so they were read as {name}. For another "
        "quantity, put its name in a row above the header."
    )
    return name

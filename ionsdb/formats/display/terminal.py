"""A result as plain text: its table, summary, sources and explanation."""

from typing import Any

from ionsdb.formats.display import brief
from ionsdb.formats.display.output import Page, plain, row_count, shown
from ionsdb.formats.display.text_table import Screen, safe, table, wrapped

_INDENT = "  "
_PARAMETER_COLUMNS = ("parameter", "value", "unit", "source", "locator")
_NAMES_BEFORE_A_NOTE = 4


def render(
    page: Page, screen: Screen, *, most_rows: int | None = None, explain: bool = False
) -> str:
    """Return a result as text: brief by default, and whole on a wide `screen`."""
    if screen.wide:
        lines = _rows(page, screen, most_rows) + _summary(page, screen) + _sources(page, screen)
    else:
        lines = brief.render(page, screen)
    if explain:
        lines += _explanation(page, screen)
        if not screen.wide:
            lines += ["", *_sources(page, screen)]
    return _joined(lines)


def render_rows(page: Page, screen: Screen) -> str:
    """Return the table alone, for a page that others follow."""
    return _joined(_rows(page, screen, most_rows=None))


def _joined(lines: list[str]) -> str:
    return "\n".join(lines).rstrip("\n")


def _rows(page: Page, screen: Screen, most_rows: int | None) -> list[str]:
    count = row_count(page)
    columns = {name: column[:most_rows] for name, column in page._columns.items()}
    lines = table(columns, page.units, screen)
    if most_rows and count > most_rows:
        lines += [f"The first {most_rows} of {count:,} rows; CSV and JSON have them all.", ""]
    elif page._columns and not count:
        lines += ["No rows.", ""]
    return lines


def _summary(page: Page, screen: Screen) -> list[str]:
    facts = plain(page.summary)
    if page.model:
        facts |= {"model": page.model, "parameter_set": page.parameter_set, "cached": page.cached}
    lines = []
    for name, value in facts.items():
        if value in (None, [], {}):
            continue
        unit = screen.unit(page.units.get(name))
        if isinstance(value, dict):
            lines.append(f"{safe(name)} ({unit}):" if unit else f"{safe(name)}:")
            for key, cell in value.items():
                lines += wrapped(f"{key}: {shown(cell) or 'none'}", screen.width, _INDENT)
        else:
            lines += wrapped(f"{name}: {shown(value)} {unit}", screen.width)
    return lines


def _sources(page: Page, screen: Screen) -> list[str]:
    if not page.sources:
        return []
    lines = ["sources:"]
    for source in page.sources:
        doi = f" doi:{source['doi']}" if source["doi"] else ""
        lines += wrapped(f"{source['key']}: {source['citation']}{doi}", screen.width, _INDENT)
    return lines


def _explanation(page: Page, screen: Screen) -> list[str]:
    lines = []
    for equation in page.explanation.get("equations", ()):
        lines += ["", *wrapped(equation, screen.width)]
    if parameters := page.explanation.get("parameters"):
        columns = {name: [row[name] for row in parameters] for name in _PARAMETER_COLUMNS}
        lines += ["", *table(columns, {}, screen)]
        for remark in _remarks(parameters):
            lines += wrapped(remark, screen.width)
    return lines


def _remarks(parameters: list[dict[str, Any]]) -> list[str]:
    """Return where each source was read, then the notes on the parameters, each once."""
    routes = dict.fromkeys((row["source"], row["via"]) for row in parameters if row["via"])
    remarks = [f"{source} was read from {via}." for source, via in routes]
    for note in dict.fromkeys(row["note"] for row in parameters if row["note"]):
        names = [row["parameter"] for row in parameters if row["note"] == note]
        remarks.append(f"{', '.join(names[:_NAMES_BEFORE_A_NOTE])}: {note}")
    return remarks

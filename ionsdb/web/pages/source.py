"""The list of sources, and the page of one: its BibTeX, and all that rests on it."""

import json
import math

from flask import Blueprint, Response, abort, render_template, request

from ionsdb.errors import quoted
from ionsdb.records import QUANTITY_UNITS
from ionsdb.web.calls import MethodCall
from ionsdb.web.pages.search import not_found
from ionsdb.web.site import Row, rows_of, site

pages = Blueprint("source", __name__)
_ROWS_A_PAGE = 100
_KINDS = {
    "values": """
        SELECT v.*, unit FROM property_values_rated v JOIN properties ON name = property
        WHERE source = ?1 ORDER BY id""",
    "parameters": "SELECT id, set_name FROM parameters WHERE source = ?1 ORDER BY id",
    "constants": "SELECT * FROM constants_rated WHERE source = ?1 ORDER BY id",
    "measurements": "SELECT * FROM measurements_rated WHERE source = ?1 ORDER BY id",
    "standard states": """
        SELECT * FROM standard_states WHERE ?1 IN (source, second_source) ORDER BY name""",
    "evaluated salts": """
        SELECT electrolyte, points, m_max, t_min, t_max FROM evaluations
        WHERE t_source = ?1 OR ?1 IN (SELECT value FROM json_each(sources)) ORDER BY electrolyte""",
}


@pages.get("/sources")
def listing() -> str:
    return render_template("sources.html", sources=site().index.sources.values())


@pages.get("/source/<path:name>")
def page(name: str) -> str | tuple[str, int]:
    known = site().index.sources
    key = name if name in known else {k.casefold(): k for k in known}.get(name.casefold())
    if key is None:
        return not_found(name, f"Unknown source {quoted(name)}.")
    counts = {kind: count for kind in _KINDS if (count := _count(kind, key))}
    kind = request.args.get("kind", next(iter(counts), None))
    number = request.args.get("page", 1, type=int)
    last = math.ceil(counts.get(kind or "", 0) / _ROWS_A_PAGE)
    if kind and not 1 <= number <= last:
        abort(404, "This source has no such rows.")
    return render_template(
        "source.html",
        source=known[key],
        bibtex=site().db.cite(key)["text"],
        sets=site().select("SELECT name, description FROM parameter_sets WHERE source = ?", key),
        counts=counts,
        kind=kind,
        rows=_rows(kind, key, number) if kind else [],
        number=number,
        last=last,
    )


def _count(kind: str, key: str) -> int:
    return int(site().select(f"SELECT count(*) AS n FROM ({_KINDS[kind]})", key)[0]["n"])


def _rows(kind: str, key: str, number: int) -> list[Row]:
    query = f"{_KINDS[kind]} LIMIT ?2 OFFSET ?3"
    rows = site().select(query, key, _ROWS_A_PAGE, (number - 1) * _ROWS_A_PAGE)
    if kind == "measurements":
        return [_with_solutes(row) for row in rows]
    if kind != "parameters":
        return rows
    # The listing of a set has each parameter's full name and unit.
    sets = (site().run(MethodCall("sets", name)) for name in {row["set_name"] for row in rows})
    listed = {row["id"]: row for each in sets for row in rows_of(each) if row.get("model")}
    return [listed[row["id"]] for row in rows]


def _with_solutes(point: Row) -> Row:
    """Return a measured point with its unit, and with the amount of each of its solutes."""
    solutes = json.loads(point["others"] or "{}")
    if point["electrolyte"] and point["quantity"] != "solubility":
        solutes = {point["electrolyte"]: point["concentration"]} | solutes
    return point | {"solutes": solutes, "unit": QUANTITY_UNITS.get(point["quantity"], "1")}


@pages.get("/bibtex/<path:name>")
def bibtex(name: str) -> Response:
    if name not in site().index.sources:
        abort(404, f"Unknown source {quoted(name)}.")
    headers = {"Content-Disposition": "attachment; filename=source.bib"}
    return Response(site().db.cite(name)["text"], mimetype="application/x-bibtex", headers=headers)

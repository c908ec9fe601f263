"""The page of an ion: its values, their rivals and corrections, and what else is known of it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from flask import Blueprint, redirect, render_template, url_for
from werkzeug import Response

from ionsdb.errors import InputError, IonsDBError, NotFoundError
from ionsdb.formats.display.property_labels import place_of
from ionsdb.queries.library.values import NoValuesWarning
from ionsdb.result import Result
from ionsdb.web.calls import MethodCall
from ionsdb.web.pages.search import not_found
from ionsdb.web.site import Row, rows_of, site

pages = Blueprint("ion", __name__)
_KELVINS = [298.15, 323.15, 373.15, 473.15, 573.15]
_MOST_CONSTANTS = 150
_IDENTITY = ("property", "value", "source", "locator", "variant", "coordination", "spin", "medium")
_CONSTANTS = """
    SELECT reaction, log_k, uncertainty, medium, ionic_strength, scale, temperature, status,
    source FROM constants_rated WHERE instr(' ' || reaction || ' ', ' ' || ? || ' ')
    ORDER BY length(reaction), reaction, id"""


@dataclass
class PropertyGroup:
    """The values of one property: the default for each set of conditions, and its rivals."""

    label: str
    chosen: list[Row] = field(default_factory=list)
    rivals: list[Row] = field(default_factory=list)


@pages.get("/ion/<path:name>")
def page(name: str) -> str | Response | tuple[str, int]:
    if _is_salt(name):
        return redirect(url_for("salt.page", name=name))
    try:
        every = site().db.ion(name, all=True)
    except (NotFoundError, InputError) as error:
        return not_found(name, str(error))
    rows = rows_of(every)
    species = rows[0]["species"] if rows else site().names.species(name).name
    constants = site().select(_CONSTANTS, species)
    standard = site().attempt(MethodCall("standard", species, _KELVINS)).result
    return render_template(
        "ion.html",
        name=species,
        entry=site().index.species.get(species),
        warnings=[text for text in every.warnings if not isinstance(text, NoValuesWarning)],
        groups=grouped(rows, site().db.ion(name)),
        corrections=[_correction(r) for r in rows if r["status"] in ("superseded", "suspect")],
        standard=standard,
        salts=site().index.salts_of(species),
        constants=constants[:_MOST_CONSTANTS],
        constant_count=len(constants),
        sources=every.sources + (standard.sources if standard else []),
        known_sources=site().index.sources,
    )


def _is_salt(name: str) -> bool:
    names = site().names
    try:
        return name in names.electrolytes or (not names.matches(name) and bool(names.salt(name)))
    except IonsDBError:
        return False


def grouped(rows: list[Row], defaults: Result) -> dict[str, list[PropertyGroup]]:
    """Return the properties under the headings of their groups."""

    def identity(row: Row) -> tuple[Any, ...]:
        return tuple(row[name] for name in _IDENTITY)

    unmatched = Counter(map(identity, rows_of(defaults)))
    groups: dict[str, dict[str, PropertyGroup]] = {}
    for row in sorted(rows, key=lambda row: place_of(row["property"])):
        _, group, label = place_of(row["property"])
        entry = groups.setdefault(group, {}).setdefault(label, PropertyGroup(label))
        if unmatched[identity(row)] and row["status"] != "superseded":
            unmatched[identity(row)] -= 1
            entry.chosen.append(row)
        else:
            entry.rivals.append(row)
    return {group: list(properties.values()) for group, properties in groups.items()}


def _correction(row: Row) -> Row:
    """Return a superseded or suspect row, with what replaced it and why."""
    replacement, reason = None, row["note"]
    if row["id"] is not None:
        for event in rows_of(site().db.history(row["id"])):
            if event["event"] == f"corrects {row['id']}":
                replacement, reason = event["value"], event["note"]
            elif event["event"] == "marked suspect" and event["id"] == row["id"]:
                reason = event["note"]
    return row | {"replacement": replacement, "reason": reason}

"""A user's own data as JSON text, which another database takes in whole."""

import json
import math
import re
from dataclasses import asdict, fields, replace
from types import UnionType
from typing import Any, get_args, get_origin

from ionsdb.errors import FileError, quoted
from ionsdb.records import (
    DEFINITION_TYPES,
    FACT_TYPES,
    Bundle,
    Decision,
    Fit,
    Measurement,
    Parameter,
    ParameterSet,
    Source,
)

MARKER = "ionsdb_archive"
VERSION = 2  # the newest that is read
_FIRST_VERSION = 1
_FIRST_QUANTITIES = (
    "gamma",
    "osmotic_coefficient",
    "water_activity",
    "emf",
    "diffusion_coefficient",
)
_LOCAL = ("id", "import_id", "preference", "line")
# A parameter is written under its full name, as in slope[water +0], which every release reads.
_FULL_NAME = re.compile(r"(?P<name>\w+)\[(?P<substance>.+?)(?: (?P<charge>[+-][0-9]{1,2}))?\]")


def write_archive(bundle: Bundle) -> str:
    """Return the archive's text, one record a line, so that versions of it compare well."""

    def filled(record: Any) -> dict[str, Any]:
        if isinstance(record, Parameter):
            record = replace(record, name=record.full_name, substance=None, charge=None)
        return {k: v for k, v in asdict(record).items() if v is not None and k not in _LOCAL}

    sections: dict[str, list[Any]] = {
        "species": bundle.species,
        "electrolytes": [[name, *ions] for name, ions in bundle.electrolytes.items()],
        **{
            name: [filled(record) for record in getattr(bundle, name)]
            for name in ("sources", "sets", "fits", "decisions")
        },
        **{kind.TABLE: [filled(fact) for fact in bundle.of_type(kind)] for kind in FACT_TYPES},
    }
    version = _FIRST_VERSION if _fits_first_version(bundle) else VERSION
    if bundle.definitions:
        for kind in DEFINITION_TYPES:
            sections[kind.TABLE] = [filled(row) for row in bundle.definitions if type(row) is kind]
    parts = [f'"{MARKER}": {version}']
    for name, records in sections.items():
        lines = ",".join(f"\n  {json.dumps(record)}" for record in records)
        parts.append(f'"{name}": [{lines}]')
    return "{" + ",\n".join(parts) + "}\n"


def _fits_first_version(bundle: Bundle) -> bool:
    """Return whether a release that reads only version 1 would understand all of a bundle."""
    return (
        not bundle.definitions
        and all(fit.electrolyte and not fit.base for fit in bundle.fits)
        and all(_is_first_kind_of_point(point) for point in bundle.of_type(Measurement))
    )


def _is_first_kind_of_point(point: Measurement) -> bool:
    later = (point.others, point.pressure, point.phase, point.reference, point.diluted_to)
    is_plain = bool(point.electrolyte) and all(part is None for part in later)
    return is_plain and point.quantity in _FIRST_QUANTITIES


def _is_a(value: Any, annotation: Any) -> bool:
    """Return whether a value from JSON has the type of a field's annotation."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is UnionType:
        return any(_is_a(value, part) for part in parts)
    if origin in (list, dict):
        cells = value.values() if isinstance(value, dict) else value
        return isinstance(value, origin) and all(_is_a(cell, parts[-1]) for cell in cells)
    if annotation is float:
        return isinstance(value, int | float) and abs(value) < math.inf
    return isinstance(value, annotation)


def _records(kind: type, rows: list[dict[str, Any]]) -> list[Any]:
    types = {field.name: field.type for field in fields(kind)}
    for row in rows:
        for name, value in dict(row).items():
            if name not in types or name in _LOCAL or not _is_a(value, types[name]):
                raise ValueError(f"{name} cannot be {quoted(value)}")
    if kind is Parameter:
        rows = [_with_name_split(row) for row in rows]
    if kind in (Measurement, Fit):
        rows = [{"electrolyte": None} | row for row in rows]
    records = [kind(**row) for row in rows]
    if kind is Measurement:
        for point in records:
            _require_whole(point)
    return records


def _require_whole(point: Measurement) -> None:
    """Refuse a point that does not say what was measured."""
    if not (point.composition() or point.phase):
        raise ValueError(f"a point of {point.quantity} names no solute")
    if point.quantity in ("gamma", "emf") and not point.electrolyte:
        raise ValueError(f"a point of {point.quantity} names no electrolyte")
    if point.quantity == "isopiestic_molality" and not point.reference:
        raise ValueError("an isopiestic molality names no reference")
    if any(amount < 0 for amount in (point.others or {}).values()):
        raise ValueError(f"others cannot be {quoted(point.others)}")


def _with_name_split(parameter: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a parameter, with the substance and charge taken out of its name."""
    parts = _FULL_NAME.fullmatch(parameter["name"])
    if parts is None:
        return parameter
    charge = int(parts["charge"]) if parts["charge"] else None
    return parameter | {"name": parts["name"], "substance": parts["substance"], "charge": charge}


def read_archive(name: str, content: dict[str, Any]) -> Bundle:
    """Return the records in an archive. Refuse one that is damaged or from a newer release."""
    if (version := content[MARKER]) not in (_FIRST_VERSION, VERSION):
        if isinstance(version, int) and version > VERSION:
            raise FileError(name, "was written by a newer ionsdb. Upgrade ionsdb to import it.")
        raise FileError(name, f"is a damaged ionsdb archive: its version is {quoted(version)}.")
    try:
        return Bundle(
            species=[str(species) for species in content["species"]],
            electrolytes={str(n): (str(c), str(a)) for n, c, a in content["electrolytes"]},
            sources=_records(Source, content["sources"]),
            sets=_records(ParameterSet, content["sets"]),
            fits=_records(Fit, content["fits"]),
            decisions=_records(Decision, content["decisions"]),
            facts=[fact for kind in FACT_TYPES for fact in _records(kind, content[kind.TABLE])],
            definitions=[
                row
                for kind in DEFINITION_TYPES
                for row in _records(kind, content.get(kind.TABLE, []))
            ],
        )
    except (KeyError, TypeError, ValueError) as error:
        raise FileError(name, f"is a damaged ionsdb archive: {error}.") from None

"""Tables that define names: reagents, synonyms, hydrates and traits.

The form of each row is checked here. Whether it fits the database is checked when it is stored.
"""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypedDict

from ionsdb.chem.formula import is_formula
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.names import folded
from ionsdb.chem.reagents import anion_name, charge_in_salts, word_for
from ionsdb.chem.species import Species, plain_text
from ionsdb.errors import FileError, InputError, quoted
from ionsdb.formats.tables.cells import Cells, Known
from ionsdb.formats.tables.headers import Vocabulary, words
from ionsdb.formats.tables.table import IGNORED, Layout, Table
from ionsdb.records import ACID_OR_BASE, INERT, Bundle, Constant, StoredReagent, Synonym, Trait

# A table with one of these columns is a table of definitions.
MARKERS = ("reagent", "synonym", "hydrate", "trait")
_PKAS = [f"pka{step}" for step in range(1, 7)]
_PROVENANCE = ["source", "locator", "note"]
_COLUMNS = [*MARKERS, "means", "formula", "charge", "aliases", *_PKAS]
_COLUMNS += ["subject", "partner", "number", "text"]
_OTHER_HEADERS = {"pka": "pka1", "meaning": "means", "alias": "aliases", "othernames": "aliases"}
_VOCABULARY = Vocabulary([*_COLUMNS, *_PROVENANCE])
_ACID_CHARGES = range(-3, 5)
_PKA_LIMITS = (-10, 20)


class _Origin(TypedDict):
    line: int
    source: str
    locator: str | None
    note: str | None


class _Kind(NamedTuple):
    """A kind of table: the columns that it must have, those that it may have, and its reader."""

    needed: list[str]
    optional: list[str]
    read_row: Callable[[Cells], None]


def column_name(header: str) -> str | None:
    """Return the column that a header stands for in a table of definitions."""
    return _OTHER_HEADERS.get("".join(words(header))) or _VOCABULARY(header)


def is_mapped(layout: Layout) -> bool:
    """Return whether --map gives a column a name that only these tables have."""
    names = {name.strip().casefold() for name in (layout.get("columns") or {}).values()}
    return not names.isdisjoint(set(_COLUMNS) - {"formula"})


def read_bundle(table: Table, known: Known) -> Bundle:
    """Return the definitions in a table, with a constant for each pKa of a reagent."""
    names = [column.name for column in table.columns]
    marker = next((name for name in MARKERS if name in names), None)
    if marker is None:
        raise FileError(table.file, f"needs one of the columns {', '.join(MARKERS)}.")
    if marker in ("synonym", "hydrate"):
        table.columns = [
            column._replace(name="means") if column.name == "formula" else column
            for column in table.columns
        ]
    kind = _KINDS[marker]
    if problems := _header_problems(table, marker, kind):
        raise FileError(table.file, problems)
    cells = Cells(table, known, {})
    for line, row in table.rows:
        cells.start(line, row)
        for place, column in enumerate(table.columns):
            is_row_number = place == 0 and row[place].isdigit()
            if row[place] and not column.header and not column.name and not is_row_number:
                cells.fault(None, f"column {place + 1} has no header. Name it by letter in --map.")
        kind.read_row(cells)
    return cells.bundle


def _header_problems(table: Table, marker: str, kind: _Kind) -> list[str]:
    allowed = [*kind.needed, *kind.optional, *_PROVENANCE]
    problems = []
    seen = set()
    for header, name, _, _ in table.columns:
        if not header or name == IGNORED:
            continue
        if name not in allowed:
            problems.append(
                f"column {quoted(header)} has no place in a table of {marker}s, which takes "
                f"{', '.join(allowed)}. Rename it with --map '{header}=NAME', or leave it out "
                f"with --map '{header}={IGNORED}'."
            )
        elif name in seen:
            problems.append(f"column {quoted(header)} is a second '{name}'. Rename it with --map.")
        seen.add(name)
    present = {column.name for column in table.columns}
    missing = [name for name in kind.needed if name not in present]
    return problems + [f"a table of {marker}s needs the column '{name}'." for name in missing]


def _origin(cells: Cells) -> _Origin:
    return _Origin(
        line=cells.line,
        source=cells.text("source") or "",
        locator=cells.text("locator"),
        note=cells.text("note"),
    )


def _name(text: str) -> str:
    """Return a new name as it is stored. It must survive being typed into a composition."""
    name = folded(text)
    if "=" in name or " + " in name or re.search(r",(?![0-9])|;", name):
        raise InputError(f"{quoted(text)} cannot be a name: = , ; and + separate names.")
    if re.search(r"[\x00-\x1f\x7f]", name):
        raise InputError(f"{name!a} cannot be a name: it holds a control character.")
    if sum(map(str.isalpha, name)) < 2:
        raise InputError(f"{quoted(text)} cannot be a name: it needs at least two letters.")
    return name


def _reagent_name(text: str) -> str:
    """Return a reagent's name, of which its species are named."""
    name = _name(text)
    if len(word_for(name)) < 2:
        raise InputError(f"{quoted(text)} needs Latin letters. Give it among the aliases.")
    return name


def _names(text: str) -> str:
    return ";".join(dict.fromkeys(_name(name) for name in text.split(";") if name.strip()))


def _read_synonym(cells: Cells) -> None:
    name = cells.read("synonym", _name, needed=True)
    means = cells.read("means", plain_text, needed=True)
    if name and means:
        cells.bundle.definitions.append(Synonym(name=name, means=means, **_origin(cells)))


def _read_hydrate(cells: Cells) -> None:
    name = cells.read("hydrate", _name, needed=True)
    means = cells.read("means", _hydrate_formula, needed=True)
    if name and means:
        cells.bundle.definitions.append(Synonym(name=name, means=means, **_origin(cells)))


def _hydrate_formula(text: str) -> str:
    if not hydrate(text).water:
        raise InputError(f"{quoted(text)} has no water of hydration. Write it as MgSO4.7H2O.")
    return plain_text(text)


def _read_trait(cells: Cells) -> None:
    trait = cells.read("trait", lambda text: "_".join(words(text)) or text, needed=True)
    subject = cells.read("subject", plain_text, needed=True)
    partner, number = cells.read("partner", plain_text), cells.single("number", "1")
    if trait and subject:
        cells.bundle.definitions.append(
            Trait(
                trait=trait,
                subject=subject,
                partner=partner,
                number=number,
                text=cells.text("text"),
                **_origin(cells),
            )
        )


def _read_reagent(cells: Cells) -> None:
    """Read a reagent. One without a pKa is inert."""
    name = cells.read("reagent", _reagent_name, needed=True)
    formula = cells.read("formula", _dry_formula, needed=True)
    aliases = cells.read("aliases", _names)
    pkas = _pka_by_charge(cells)
    if cells.failed or not (name and formula):
        return
    base_charge = min(pkas) - 1 if pkas else 0
    cells.bundle.definitions.append(
        StoredReagent(
            name=name,
            kind=ACID_OR_BASE if pkas else INERT,
            base=Species(word_for(name), base_charge).name,
            formula=formula,
            charge_in_salts=charge_in_salts(pkas),
            anions=anion_name(name) if base_charge else None,
            aliases=aliases,
            **_origin(cells),
        )
    )
    for charge, pka in pkas.items():
        step = f"{Species('HA', charge)} = H+ + {Species('A', charge - 1)}"
        cells.bundle.facts.append(
            Constant(kind="acid", defines=name, reaction=step, log_k=-pka, **_origin(cells))
        )


def _dry_formula(text: str) -> str:
    formula = plain_text(text)
    if not is_formula(formula) or hydrate(formula).water:
        raise InputError(
            f"{quoted(text)} is not the formula of an uncharged compound without water, such as "
            "C4H11NO3."
        )
    return formula


def _pka_by_charge(cells: Cells) -> Mapping[int, float]:
    """Return each pKa under the charge of the form that gives off the proton."""
    given = [cells.single(name, "1") for name in _PKAS]
    pkas = [pka for pka in given if pka is not None]
    charge = cells.single("charge", "1")
    if cells.failed or not (pkas or charge):
        return {}
    if not pkas:
        cells.fault("charge", "is given, but no pKa. A reagent without a pKa is uncharged.")
    elif given[: len(pkas)] != sorted(pkas):
        cells.fault(None, "its pKa values must rise from pka1 on, without a gap.")
    elif pkas[0] < _PKA_LIMITS[0] or pkas[-1] > _PKA_LIMITS[1]:
        cells.fault(None, f"a pKa must lie between {_PKA_LIMITS[0]} and {_PKA_LIMITS[1]}.")
    elif charge is None:
        cells.fault(
            "charge",
            "is needed with a pKa. It is that of the form with all its protons: 0 for acetic "
            "acid, 1 for Tris or glycine.",
        )
    elif charge not in _ACID_CHARGES or charge > len(pkas):
        cells.fault("charge", "must be a whole number from -3 to 4, and at most the count of pKa.")
    else:
        return {int(charge) - step: pka for step, pka in enumerate(pkas)}
    return {}


_KINDS = {
    "reagent": _Kind(["reagent", "formula"], ["charge", *_PKAS, "aliases"], _read_reagent),
    "synonym": _Kind(["synonym", "means"], [], _read_synonym),
    "hydrate": _Kind(["hydrate", "means"], [], _read_hydrate),
    "trait": _Kind(["trait", "subject"], ["partner", "number", "text"], _read_trait),
}

"""Sources from their fields, and from RIS."""

import re
from collections import defaultdict
from collections.abc import Mapping
from unicodedata import normalize
from urllib.parse import unquote

from ionsdb.records import Bundle, Source, digest

_RIS_TAGS = {"AU": "author", "A1": "author", "TI": "title", "T1": "title", "JO": "journal"}
_RIS_TAGS |= {"JF": "journal", "JA": "journal", "T2": "journal", "PY": "year", "Y1": "year"}
_RIS_TAGS |= {"VL": "volume", "IS": "number", "SP": "pages", "EP": "last", "DO": "doi"}
_RIS_TAGS |= {"PB": "publisher", "ID": "key", "TY": "type", "UR": "url"}
_RIS_TAGS |= {"DA": "date", "ED": "editor", "BT": "booktitle"}
_RIS_TYPES = {"JOUR": "article", "BOOK": "book", "CHAP": "incollection", "RPRT": "techreport"}
_RIS_TYPES |= {"CONF": "inproceedings", "CPAPER": "inproceedings"}
_AFTER_A_DOI_IN_AN_ADDRESS = re.compile(r"[?#&].*|/(?:abstract|full|e?pdf|meta)\b.*|\.pdf\b.*")


def find_doi(text: str | None) -> str | None:
    """Return the DOI in a text, in lower case and without a resolver or escapes.

    Equal DOIs then compare equal.
    """
    text = (text or "").replace("\\_", "_")
    match = re.search(r"(https?://\S*?)?\b(10\.[0-9]{4,9}(?:/|%2[fF])\S+)", text)
    if not match:
        return None
    is_address = match[1] and not match[2].endswith("-#")  # a SICI may end so
    doi = _AFTER_A_DOI_IN_AN_ADDRESS.sub("", match[2]) if is_address else match[2]
    doi = unquote(doi).rstrip(".,;").lower()
    return doi[:-1] if doi.endswith(")") and doi.count(")") > doi.count("(") else doi


def key_from(citation: str) -> str:
    """Return a key such as hamer1972 for a citation such as 'Hamer & Wu 1972'."""
    letters = re.sub("[\u0300-\u036f]", "", normalize("NFD", citation))  # a key is typed
    name, year = re.search(r"[^\W0-9_]+", letters), re.search(r"\b(1[89]|20)[0-9]{2}\b", citation)
    return f"{name[0].lower()}{year[0]}" if name and year else f"source-{digest(citation)[:6]}"


def make_source(key: str | None, fields: Mapping[str, str]) -> Source:
    """Return the source that some BibTeX fields describe, making up a key if none is given."""
    kept = {n: " ".join(normalize("NFC", t).split()) for n, t in fields.items() if t.strip()}
    doi = find_doi(kept.pop("doi", None)) or find_doi(kept.get("url"))
    citation = Source.cite(kept) or key or doi or "untitled"
    return Source(key=key or key_from(citation), citation=citation, doi=doi, bibtex=kept)


def read_ris(text: str) -> Bundle:
    bundle = Bundle()
    tags: dict[str, list[str]] = defaultdict(list)
    last: list[str] = []
    for line in [*text.split("\n"), "ER  -"]:
        if not (match := re.match(r"\s*([A-Z][A-Z0-9])\s+[-–]\s?(.*)", line)):
            if last:  # a line without a tag continues the one before
                last[-1] += f" {line}"
        elif match[1] != "ER":
            last = tags[_RIS_TAGS.get(match[1], "")]
            last.append(match[2])
        elif tags:
            fields = _ris_fields(tags)
            bundle.sources.append(make_source(fields.pop("key", None), fields))
            tags, last = defaultdict(list), []
    return bundle


def _ris_fields(tags: Mapping[str, list[str]]) -> dict[str, str]:
    fields = {name: parts[0].strip() for name, parts in tags.items() if name}
    for role in ("author", "editor"):
        names = (name.strip() for name in tags.get(role, ()))
        fields[role] = " and ".join(f"{{{name}}}" if " and " in name else name for name in names)
    year = re.search("[0-9]{4}", f"{fields.get('year', '')} {fields.pop('date', '')}")
    fields["year"] = year[0] if year else ""
    fields["pages"] = "-".join(filter(None, [fields.get("pages"), fields.pop("last", "")]))
    fields["type"] = _RIS_TYPES.get(fields.get("type", ""), "misc")
    if fields["type"].startswith("in") and "journal" in fields:
        fields.setdefault("booktitle", fields.pop("journal"))
    return fields

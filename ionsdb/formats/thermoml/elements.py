"""The elements of a ThermoML record, with their lines, in any namespace."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from ionsdb.errors import FileError, InputError, quoted
from ionsdb.formats.tables.numbers import parse_number

_LINE = "line"
_IDENTIFIERS = ("nCompIndex", "nOrgNum", "nCASRNum")
Identifier = tuple[str, str]


class _NumberingBuilder(TreeBuilder):
    """Drops namespaces, and notes on each element the line where it begins."""

    expat: Any

    def start(self, tag: Any, attrs: Any) -> Element:
        return super().start(tag.rpartition("}")[2], {_LINE: str(self.expat.CurrentLineNumber)})


def parse(path: Path) -> Element:
    from defusedxml.ElementTree import DefusedXMLParser

    builder = _NumberingBuilder()
    parser: Any = DefusedXMLParser(target=builder, forbid_dtd=True)
    builder.expat = parser.parser
    try:
        parser.feed(path.read_bytes())
        root: Element = parser.close()
    except (ParseError, ValueError, LookupError) as error:
        raise FileError(path.name, f"is not safe, well-formed XML: {error}.") from None
    return root


def line_of(element: Element) -> int:
    return int(element.attrib[_LINE])


def texts(element: Element, tag: str) -> list[str]:
    """Return the text of every element with this tag within `element`."""
    return [" ".join(inner.text.split()) for inner in element.iter(tag) if inner.text]


def text(element: Element, tag: str) -> str:
    return next(iter(texts(element, tag)), "")


def number(element: Element, tag: str) -> float | None:
    written = text(element, tag)
    parsed = parse_number(written, ".")
    if parsed is None:
        return None
    if parsed.value is None or parsed.unit or "," in written:
        raise InputError(f"{tag} {quoted(written)} is not a number.")
    return parsed.value


def identifiers(element: Element | None) -> set[Identifier]:
    """Return the ways in which the element itself names a compound: index or registry number."""
    if element is None:
        return set()
    children = [*element, *element.findall("RegNum/*")]
    return {
        (child.tag, child.text.strip().lstrip("0"))
        for child in children
        if child.tag in _IDENTIFIERS and child.text
    }

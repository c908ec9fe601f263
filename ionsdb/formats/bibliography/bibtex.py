"""Sources from BibTeX and biblatex, and back. A field keeps its TeX beside its plain text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ionsdb.errors import listed, quoted
from ionsdb.formats.bibliography import tex
from ionsdb.formats.bibliography.references import find_doi, make_source
from ionsdb.records import Bundle, Source, split_names

_TEX = "tex:"  # in Source.bibtex, before the name of a field as its file wrote it
_PEOPLE = ("author", "editor")
_VERBATIM = ("url", "doi", "file", "eprint", "pdf")
_FROM_BIBLATEX = {"journaltitle": "journal", "location": "address", "issue": "number"}
_LINKS = ("crossref", "xdata")
# These identify the parent itself. With its DOI, a chapter would be the same source as its book.
_NOT_INHERITED = {"doi", "url", "eprint", "file", "abstract", "ids", "key", "subtitle", *_LINKS}
_ENTRY = re.compile(r"@\s*(\w+)\s*([{(])")
_UNOPENED_ENTRY = re.compile(r"(?im)^[ \t]*@(?!comment)")
_OUTSIDE = re.compile(r"(?m)%.*|^[ \t]*@|@")
_INSIDE = re.compile(r'[{})"]|(?<=[\s,}"])%.*')


@dataclass
class _Entry:
    key: str
    kind: str
    line: int
    fields: dict[str, str]


def read_bibtex(text: str) -> Bundle:
    bundle = Bundle()
    entries = list(_entries(text, bundle))
    by_key = {entry.key.casefold(): entry for entry in reversed(entries)}
    for entry in entries:
        if entry.kind not in ("xdata", "set"):
            bundle.sources.append(_source(entry, _inherited(entry, by_key, bundle), bundle))
    return bundle


def _entries(text: str, bundle: Bundle) -> Iterator[_Entry]:
    from pybtex.database.input.bibtex import LowLevelParser, month_names
    from pybtex.exceptions import PybtexError
    from pybtex.utils import CaseInsensitiveDict

    macros = CaseInsensitiveDict(month_names)

    def parsed(line: int, command: str) -> list[Any]:
        parser = LowLevelParser(command, macros=macros)

        def expand(name: str) -> Any:
            if name not in macros:
                where = f"Row {line + parser.lineno - 1}"
                bundle.warnings.append(f"{where}: no @string defines {name}; it is kept as text.")
            return macros.get(name, name)

        parser.substitute_macro = expand
        try:
            return list(parser)
        except (PybtexError, RecursionError) as error:
            bundle.fault(line + parser.lineno - 1, None, f"damaged BibTeX: {error.args[0]}.")
            return []

    for line, command in _commands(text, bundle):
        for kind, body in parsed(line, command):
            if kind.lower() not in ("string", "preamble"):
                yield _entry(kind.lower(), line, body, bundle)


def _commands(text: str, bundle: Bundle) -> Iterator[tuple[int, str]]:
    """Yield each @ command with its line. Comments and other text are dropped, as by BibTeX."""
    position = counted = 0
    line = 1
    commented_out = []
    while mark := _OUTSIDE.search(text, position):
        line += text.count("\n", counted, mark.start())
        counted, position = mark.start(), mark.end()
        if mark[0].startswith("%"):
            if _ENTRY.search(mark[0]):
                commented_out.append(line)
        elif opening := _ENTRY.match(text, position - 1):
            is_comment = opening[1].lower() == "comment"
            body, position = _body(text, opening, has_comments=not is_comment)
            if not is_comment:
                yield line, opening[0] + body
            elif _ENTRY.search(body):
                commented_out.append(line)
        elif _UNOPENED_ENTRY.match(text, mark.start()):
            bundle.fault(line, None, "damaged BibTeX: '{' expected after the entry's type.")
    if commented_out:
        bundle.warnings.append(f"Not read, as they are commented out: row {listed(commented_out)}.")


def _body(text: str, opening: re.Match[str], *, has_comments: bool) -> tuple[str, int]:
    """Return the rest of a command without the % comments between its fields, and its end."""
    closer = "}" if opening[2] == "{" else ")"
    parts: list[str] = []
    start = position = opening.end()
    depth = 0
    in_quotes = False
    while mark := _INSIDE.search(text, position):
        sign, position = mark[0][0], mark.start() + 1
        between_fields = depth == 0 and not in_quotes
        if sign == closer and between_fields:
            return "".join([*parts, text[start:position]]), position
        if sign == "%" and between_fields and has_comments:
            parts.append(text[start : mark.start()])
            start = position = mark.end()
        elif sign == '"' and depth == 0 and has_comments:
            in_quotes = not in_quotes
        elif sign in "{}":
            depth += 1 if sign == "{" else -1
    return "".join([*parts, text[start:]]), len(text)


def _entry(kind: str, line: int, body: Any, bundle: Bundle) -> _Entry:
    key, written = body
    fields: dict[str, str] = {}
    for name, parts in written:
        value = " ".join("".join(parts).split())
        if name.lower() in fields:
            bundle.warnings.append(
                f"Row {line}: {key} repeats {name}. As in BibTeX, the first is kept, "
                f"not {quoted(value)}."
            )
        elif value:
            fields[name.lower()] = value
    return _Entry(key, kind, line, fields)


def _inherited(entry: _Entry, by_key: dict[str, _Entry], bundle: Bundle) -> dict[str, str]:
    """Return an entry's fields, completed from the entries that it refers to, and theirs."""
    fields = {name: value for name, value in _as_bibtex(entry).items() if name not in _LINKS}
    family = [entry]
    for child in family:
        for key in re.findall(r"[^,\s]+", ",".join(child.fields.get(link, "") for link in _LINKS)):
            parent = by_key.get(key.casefold())
            if parent is None:
                bundle.warnings.append(f"Row {child.line}: {key} is referred to but not given.")
            elif parent not in family:
                family.append(parent)
                given = _as_bibtex(parent)
                if entry.kind.startswith("in") and parent.kind != "xdata" and "title" in given:
                    given.setdefault("booktitle", given["title"])
                fields |= {n: v for n, v in given.items() if n not in {*fields, *_NOT_INHERITED}}
    return fields


def _as_bibtex(entry: _Entry) -> dict[str, str]:
    """Return an entry's fields, with biblatex's under the names that BibTeX's styles print."""
    fields = dict(entry.fields)
    for theirs, ours in _FROM_BIBLATEX.items():
        if theirs in fields and ours not in fields:
            fields[ours] = fields.pop(theirs)
    if year := re.match("[0-9]{4}", fields.get("date", "")):
        fields.setdefault("year", year[0])
    return fields


def _source(entry: _Entry, fields: dict[str, str], bundle: Bundle) -> Source:
    plain = {name: _as_text(name, value) for name, value in fields.items()}
    for name, value in fields.items():
        written = tex.typesettable(value)
        # A report has a field `type`, and that name holds the type of the entry.
        if name == "type" or (name not in _VERBATIM and written != _as_tex(name, plain[name])):
            plain[_TEX + name] = written
    source = make_source(entry.key, plain | {"type": entry.kind})
    if "doi" in fields and not find_doi(plain["doi"]):
        bundle.warnings.append(f"Row {entry.line}: {quoted(fields['doi'])} is not a DOI.")
    return source


def _as_text(name: str, value: str) -> str:
    if name in ("doi", "url"):
        return tex.as_text(value.replace("--", "-{}-").replace("~", r"\textasciitilde{}"))
    if name in _PEOPLE:
        return " and ".join(map(_person, split_names(value)))
    return value if name in _VERBATIM else tex.as_text(value)


def _person(name: str) -> str:
    """Return a name as text. An institution keeps the braces that hold its name together."""
    is_institution = name.startswith("{") and name.endswith("}") and tex.is_balanced(name[1:-1])
    return f"{{{tex.as_text(name)}}}" if is_institution else tex.as_text(name)


def write_bibtex(sources: Iterable[Source]) -> str:
    entries = []
    for source in sources:
        stored = dict(source.bibtex or {"note": source.citation})
        kind = stored.pop("type", "misc")
        fields = {n: _as_tex(n, text) for n, text in stored.items() if not n.startswith(_TEX)}
        for name, written in stored.items():
            if name.startswith(_TEX) and tex.is_balanced(written):
                fields[name.removeprefix(_TEX)] = written
        if source.doi:
            fields["doi"] = _as_tex("doi", source.doi)
        lines = [f"  {name} = {{{written}}}" for name, written in fields.items()]
        key = re.sub(r"[\s,{}\"#%~\\]+", "_", source.key)
        entries.append(f"@{kind}{{{key},\n" + ",\n".join(lines) + "\n}\n")
    return "\n".join(entries)


def _as_tex(name: str, text: str) -> str:
    if name in _VERBATIM and tex.is_balanced(text):
        return text
    if name in _PEOPLE:
        return " and ".join(map(_person_as_tex, split_names(text)))
    return re.sub("-+|–", "--", tex.escaped(text)) if name == "pages" else tex.escaped(text)


def _person_as_tex(name: str) -> str:
    is_institution = name.startswith("{") and name.endswith("}")
    return f"{{{tex.escaped(name[1:-1])}}}" if is_institution else tex.escaped(name)

"""Parameters and constants from the databases in the phreeqc package."""

import re
from dataclasses import asdict
from itertools import takewhile
from pathlib import Path

from ionsdb.formats.phreeqc.reader import read_bundle
from ionsdb.records import Constant, Parameter
from tools.seeds.writer import AT_25, Row, Writer, corrected

_PARAMETER_COLUMNS = ("model", "species1", "species2", "species3", "name", "value")
_CONSTANT_COLUMNS = ("kind", "defines", "reaction", "log_k", "enthalpy", "analytic", "note")
_PAPER = re.compile(r"[A-Z]\w+(?: et al\.| and [A-Z]\w+)?,? (?:19|20)\d\d")
_AMMONIUM_ENTHALPY = 52.0  # kJ/mol, of NH4+ = NH3 + H+ in minteq.v4.dat
_LOG_K_OPTION = re.compile(r"\s*-?(log_?k|analy)", re.IGNORECASE)


def _cited(line: str) -> str | None:
    """Return the reference in the comment of a line, if it has one."""
    comment = line.partition("#")[2]
    if "ref. 3" in comment:
        return "Appelo, 2015"
    if database := re.search(r"log K source:\s*(\S+)", comment):
        return database[1]
    paper = _PAPER.search(comment)
    return paper[0] if paper else None


def _locator(file: str, number: int, lines: list[str]) -> str:
    cited = next(filter(None, map(_cited, lines)), None)
    return f"{file}:{number}, from {cited}" if cited else f"{file}:{number}"


def _lines_on_log_k(lines: list[str], number: int) -> list[str]:
    """Return the lines that give log K of the reaction on line `number`.

    Where there are analytic terms, PHREEQC uses only those.
    """
    entry = takewhile(lambda line: "=" not in line.partition("#")[0], lines[number:])
    about = [line for line in entry if _LOG_K_OPTION.match(line) or "log K source" in line]
    is_analytic = [line for line in about if "analy" in line.partition("#")[0].lower()]
    return is_analytic or about


def _is_filler(parameter: Parameter) -> bool:
    """Return whether this is the zero size that the format wants for a neutral solute."""
    return parameter.name == "a" and not parameter.value


def _parameter(parameter: Parameter) -> Row:
    row = {name: getattr(parameter, name) for name in (*_PARAMETER_COLUMNS, "t_coefficients")}
    if "ref. 3" in (parameter.note or ""):
        row["source"] = "appelo2015"
        if parameter.t_coefficients:
            row |= {"t_min": 273.15, "t_max": 473.15}
    if parameter.model == "pitzer" and parameter.solutes() == ("Ba+2", "Cl-"):
        row |= {"status": "suspect", "note": "Gives gamma of BaCl2 up to 20 % off."}
    return row


def _mended(row: Row) -> list[Row]:
    """Return a row, followed by its correction if it is an ammine of mercury.

    MINTEQ wrote those from NH4+, and took its enthalpy with the wrong sign.
    """
    ammine = re.fullmatch(r"Hg\(NH3\)([234])\+2", row["defines"])
    if not ammine:
        return [row]
    reason = (
        f"The database has {row['enthalpy']:g} kJ/mol, which counts the dissociation of each NH4+ "
        f"as -{_AMMONIUM_ENTHALPY:g} kJ/mol; its own value for that is +{_AMMONIUM_ENTHALPY:g}."
    )
    enthalpy = row["enthalpy"] + 2 * int(ammine[1]) * _AMMONIUM_ENTHALPY
    return corrected(row, reason, enthalpy=round(enthalpy, 2))


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    folder = packages["phreeqc==1.1.1"] / "phreeqc" / "databases"
    for set_name, file in (
        ("usgs-pitzer", "pitzer.dat"),
        ("minteq", "minteq.v4.dat"),
        ("wateq4f", "wateq4f.dat"),
        ("thermochimie", "sit.dat"),
    ):
        text = (folder / file).read_text("latin-1")
        lines = text.split("\n")
        if set_name == "thermochimie":
            start = text.index("\nSIT\n")
            text = "\n" * text.count("\n", 0, start) + text[start:].partition("SOLUTION_SPECIES")[0]
        bundle = read_bundle(text, writer.catalogue)
        assert not bundle.problems, bundle.problems
        writer.electrolytes |= bundle.electrolytes
        shared = {"set_name": set_name, "source": set_name, "via": f"phreeqc 1.1.1, {file}"}
        shared |= {"status": "recommended"} | AT_25
        parameters = [
            _parameter(term) | {"locator": _locator(file, term.line, [lines[term.line - 1]])}
            for term in bundle.of_type(Parameter)
            if not _is_filler(term)
        ]
        writer.write(f"parameters/{set_name}", parameters, **shared)
        if set_name in ("usgs-pitzer", "minteq"):
            constants = map(asdict, bundle.of_type(Constant))
            rows = [
                {name: row[name] for name in _CONSTANT_COLUMNS}
                | {"locator": _locator(file, row["line"], _lines_on_log_k(lines, row["line"]))}
                for row in constants
            ]
            rows = [mended for row in rows for mended in _mended(row)]
            writer.write(f"constants/{set_name}", rows, **shared)

"""Measurements of salts in water, from a ThermoML record."""

from pathlib import Path
from xml.etree.ElementTree import Element

from ionsdb.chem.salts import Salt
from ionsdb.errors import FileError, InputError, IonsDBError, listed, quoted
from ionsdb.formats.bibliography.references import make_source
from ionsdb.formats.tables.cells import Known
from ionsdb.formats.thermoml.compounds import RecordCompound, salt_of
from ionsdb.formats.thermoml.elements import identifiers, line_of, parse, text, texts
from ionsdb.formats.thermoml.points import OF_ACTIVITY, QUANTITIES, DataSet, Reading, Unfit
from ionsdb.records import Bundle, Source

_CITATION = {"title": "sTitle", "journal": "sPubName", "year": "yrPubYr", "volume": "sVol"}
_CITATION |= {"pages": "sPage", "doi": "sDOI"}
_ADVICE = "If it is a salt, give its ions with --electrolyte, as in 'C4H9NH3+ Cl-'."


def read_bundle(path: Path, known: Known, electrolyte: str | None) -> Bundle:
    """Return the citation and the measurements of a record.

    `electrolyte` selects one salt of the record, or names one whose ions are not known.
    """
    root = parse(path)
    if (cited := root.find("Citation")) is None:
        raise FileError(path.name, "is not a ThermoML record: it has no Citation.")
    bundle = Bundle(sources=[_source(cited)])
    compounds = [RecordCompound.of(element) for element in root.findall("Compound")]
    readings = _readings(root, compounds, bundle)
    solutes = dict.fromkeys(solute for reading in readings for solute in reading.molalities)
    salts = {solute: salt_of(solute, compounds, known) for solute in solutes}
    wanted = known.catalogue.salt(electrolyte) if electrolyte else None
    if wanted and readings and wanted not in salts.values():
        solute = _unknown_that_could_be(wanted, salts, path.name)
        salts[solute] = wanted
        bundle.warnings.append(f"{solute} is read as {wanted}, as --electrolyte says.")
    for reading in readings:
        present = {solute: salt for solute in reading.molalities if (salt := salts[solute])}
        if unknown := [solute for solute in reading.molalities if solute not in present]:
            bundle.leave_out(f"values of {unknown[0]}, whose ions are not known")
        elif wanted and wanted not in present.values():
            names = " with ".join(map(str, present.values()))
            bundle.leave_out(f"values of {names}, as {wanted} was chosen")
        else:
            _add(bundle, reading, present, known)
    if not wanted:
        _report_unknown([solute for solute in salts if not salts[solute]], readings, bundle, path)
    if not bundle.facts:
        bundle.warnings.append(f"{path.name} has no values that ionsdb stores, only its citation.")
    return bundle


def _report_unknown(
    unknown: list[RecordCompound], readings: list[Reading], bundle: Bundle, path: Path
) -> None:
    """Warn of the compounds that are no known salts.

    Refuse a record that gives only the activities of such compounds, as those are likely salts.
    """
    if not unknown:
        return
    message = f"ions of {listed(unknown)} are not known. {_ADVICE}"
    lines = [
        reading.point.line
        for reading in readings
        if len(reading.molalities) == 1 and reading.point.quantity in OF_ACTIVITY
    ]
    if lines and not bundle.facts:
        raise FileError(path.name, f"row {lines[0]}: the {message}")
    bundle.warnings.append(f"The {message}")


def _source(cited: Element) -> Source:
    authors = [author.split("[")[0].strip() for author in texts(cited, "sAuthor")]
    fields = {name: text(cited, tag) for name, tag in _CITATION.items()}
    return make_source(None, fields | {"author": " and ".join(authors), "type": "article"})


def _readings(root: Element, compounds: list[RecordCompound], bundle: Bundle) -> list[Reading]:
    readings = []
    for place, block in enumerate(root.findall("PureOrMixtureData"), 1):
        locator = f"data set {text(block, 'nPureOrMixtureDataNumber') or place}"
        try:
            solution = _solution(block, compounds)
        except InputError as error:
            bundle.fault(line_of(block), None, f"{locator}: {error}")
            continue
        readings += _readings_in(block, solution, locator, bundle)
    if count := len(root.findall("ReactionData//PropertyValue")):
        bundle.leave_out("values of reactions", count)
    return readings


def _solution(block: Element, compounds: list[RecordCompound]) -> DataSet | None:
    """Return the data set if it is of water and other compounds, and otherwise None."""
    parts = []
    for component in block.findall("Component"):
        meant = [each for each in compounds if each.identifiers & identifiers(component)]
        if len(meant) != 1:
            raise InputError("a Component does not name one Compound of the record.")
        parts += meant
    solutes = [part for part in parts if not part.is_water]
    if not solutes or len(parts) != len(set(solutes)) + 1:
        return None
    return DataSet(block, solutes, next(part for part in parts if part.is_water))


def _readings_in(
    block: Element, solution: DataSet | None, locator: str, bundle: Bundle
) -> list[Reading]:
    properties = {text(each, "nPropNumber"): each for each in block.findall("Property")}
    readings = []
    for row in block.findall("NumValues"):
        for cell in row.findall("PropertyValue"):
            described = properties.get(text(cell, "nPropNumber"))
            label = "" if described is None else text(described, "ePropName")
            try:
                if described is None:
                    raise InputError(
                        f"property {quoted(text(cell, 'nPropNumber'))} is not defined."
                    )
                if label not in QUANTITIES:
                    bundle.leave_out(f"values of '{label}', which ionsdb does not store")
                elif solution is None:
                    raise Unfit("not for one salt in water, nor for several")
                else:
                    readings.append(solution.read(row, cell, described))
                    readings[-1].point.locator = locator
            except Unfit as reason:
                bundle.leave_out(f"values of '{label}' {reason}")
            except IonsDBError as error:
                bundle.fault(line_of(cell), None, f"{locator}: {error}")
    return readings


def _unknown_that_could_be(
    wanted: Salt, salts: dict[RecordCompound, Salt | None], file: str
) -> RecordCompound:
    fitting = [solute for solute, salt in salts.items() if not salt and solute.could_be(wanted)]
    if len(fitting) > 1:
        raise FileError(file, f"{wanted} could be any of {listed(fitting)}. Split the record.")
    if not fitting:
        raise FileError(file, f"has no values of {wanted}, only of {listed(salts)}.")
    return fitting[0]


def _add(bundle: Bundle, reading: Reading, salts: dict[RecordCompound, Salt], known: Known) -> None:
    point, others = reading.point, {}
    for solute, salt in salts.items():
        name = known.catalogue.name_of(salt)
        bundle.electrolytes[name] = (salt.cation.name, salt.anion.name)
        if solute == reading.subject:
            point.electrolyte, point.concentration = name, reading.molalities[solute]
        else:
            others[name] = reading.molalities[solute]
    point.others, point.source = others or None, bundle.sources[0].key
    bundle.facts.append(point)

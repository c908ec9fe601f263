"""Activity and osmotic coefficients of one salt in water, from a ThermoML record."""

from collections import defaultdict
from pathlib import Path
from xml.etree.ElementTree import Element

from ionsdb.chem.salts import Salt
from ionsdb.errors import FileError, InputError, IonsDBError, listed, quoted
from ionsdb.formats.bibliography.references import make_source
from ionsdb.formats.tables.cells import Known
from ionsdb.formats.thermoml.compounds import RecordCompound, salt_of
from ionsdb.formats.thermoml.elements import identifiers, line_of, parse, text, texts
from ionsdb.formats.thermoml.points import QUANTITIES, BinaryDataSet, Unfit
from ionsdb.records import Bundle, Measurement, Source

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
    points = _points_by_solute(root, compounds, bundle)
    salts = {solute: salt_of(solute, compounds, known) for solute in points}
    wanted = known.catalogue.salt(electrolyte) if electrolyte else None
    if wanted and points and wanted not in salts.values():
        solute = _unknown_that_could_be(wanted, salts, path.name)
        salts[solute] = wanted
        bundle.warnings.append(f"{solute} is read as {wanted}, as --electrolyte says.")
    unknown = [solute for solute, salt in salts.items() if salt is None]
    for solute, salt in salts.items():
        if salt is None:
            bundle.leave_out(f"values of {solute}, whose ions are not known", len(points[solute]))
        elif wanted not in (None, salt):
            bundle.leave_out(f"values of {salt}, as {wanted} was chosen", len(points[solute]))
        else:
            _add(bundle, points[solute], salt, known)
    if unknown and not wanted:
        message = f"ions of {listed(unknown)} are not known. {_ADVICE}"
        if not bundle.facts:
            raise FileError(path.name, f"row {points[unknown[0]][0].line}: the {message}")
        bundle.warnings.append(f"The {message}")
    if not points:
        bundle.warnings.append(f"{path.name} has no values that ionsdb stores, only its citation.")
    return bundle


def _source(cited: Element) -> Source:
    authors = [author.split("[")[0].strip() for author in texts(cited, "sAuthor")]
    fields = {name: text(cited, tag) for name, tag in _CITATION.items()}
    return make_source(None, fields | {"author": " and ".join(authors), "type": "article"})


def _points_by_solute(
    root: Element, compounds: list[RecordCompound], bundle: Bundle
) -> dict[RecordCompound, list[Measurement]]:
    points = defaultdict(list)
    for place, block in enumerate(root.findall("PureOrMixtureData"), 1):
        locator = f"data set {text(block, 'nPureOrMixtureDataNumber') or place}"
        try:
            solution = _solution(block, compounds)
        except InputError as error:
            bundle.fault(line_of(block), None, f"{locator}: {error}")
            continue
        for point in _points(block, solution, locator, bundle):
            assert solution
            points[solution.solute].append(point)
    if count := len(root.findall("ReactionData//PropertyValue")):
        bundle.leave_out("values of reactions", count)
    return points


def _solution(block: Element, compounds: list[RecordCompound]) -> BinaryDataSet | None:
    """Return the data set if it is of water and one other compound, and otherwise None."""
    parts = []
    for component in block.findall("Component"):
        meant = [each for each in compounds if each.identifiers & identifiers(component)]
        if len(meant) != 1:
            raise InputError("a Component does not name one Compound of the record.")
        parts += meant
    solutes = [part for part in parts if not part.is_water]
    if len(parts) != 2 or len(solutes) != 1:
        return None
    return BinaryDataSet(block, solutes[0], next(part for part in parts if part.is_water))


def _points(
    block: Element, solution: BinaryDataSet | None, locator: str, bundle: Bundle
) -> list[Measurement]:
    properties = {text(each, "nPropNumber"): each for each in block.findall("Property")}
    points = []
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
                    raise Unfit("not for one salt in water")
                else:
                    points.append(solution.point(row, cell, described))
                    points[-1].locator = locator
            except Unfit as reason:
                bundle.leave_out(f"values of '{label}' {reason}")
            except IonsDBError as error:
                bundle.fault(line_of(cell), None, f"{locator}: {error}")
    return points


def _unknown_that_could_be(
    wanted: Salt, salts: dict[RecordCompound, Salt | None], file: str
) -> RecordCompound:
    fitting = [solute for solute, salt in salts.items() if not salt and solute.could_be(wanted)]
    if len(fitting) > 1:
        raise FileError(file, f"{wanted} could be any of {listed(fitting)}. Split the record.")
    if not fitting:
        raise FileError(file, f"has no values of {wanted}, only of {listed(salts)}.")
    return fitting[0]


def _add(bundle: Bundle, points: list[Measurement], salt: Salt, known: Known) -> None:
    name = known.catalogue.name_of(salt)
    bundle.electrolytes[name] = (salt.cation.name, salt.anion.name)
    for point in points:
        point.electrolyte, point.source = name, bundle.sources[0].key
    bundle.facts += points

"""Tell which salt a compound of a ThermoML record is."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ionsdb.chem.formula import composition, is_formula, non_elements
from ionsdb.chem.names import Catalogue
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species, from_name, identity_of
from ionsdb.errors import IonsDBError
from ionsdb.formats.tables.cells import Known
from ionsdb.formats.thermoml.elements import Identifier, identifiers, text, texts

_NOTE = "compound: "
_HALIDES = {"chloride": "Cl", "bromide": "Br", "iodide": "I", "fluoride": "F"}
_HALIDE_OF_A_CATION = re.compile(rf"(?i).*(?:ium\)?|choline) ({'|'.join(_HALIDES)})")


@dataclass(frozen=True)
class RecordCompound:
    identifiers: frozenset[Identifier]
    names: tuple[str, ...]
    formula: str
    inchi: str

    @classmethod
    def of(cls, element: Element) -> "RecordCompound":
        tags = ("sCommonName", "sIUPACName", "sCASName")
        names = tuple(name for tag in tags for name in texts(element, tag) if name)
        inchi = text(element, "sStandardInChI")
        formula = text(element, "sFormulaMolec").replace(" ", "") or "".join(inchi.split("/")[1:2])
        return cls(frozenset(identifiers(element)), names, formula, inchi)

    def __str__(self) -> str:
        if self.names and self.formula:
            return f"{self.names[0]} ({self.formula})"
        return self.names[0] if self.names else self.formula or "an unnamed compound"

    @property
    def atoms(self) -> Mapping[str, float]:
        return composition(self.formula) if is_formula(self.formula) else {}

    @property
    def note(self) -> str:
        """The name to keep with each point, since the salt's formula may fit an isomer too."""
        return f"{_NOTE}{self.names[0]}" if self.names else ""

    @property
    def is_water(self) -> bool:
        names = " ".join(self.names).casefold()
        if "/i" in self.inchi or re.search("deuter|heavy|triti|-d2|18", names):
            return False
        return self.atoms == {"H": 2, "O": 1} if self.formula else "water" in names.split()

    def could_be(self, salt: Salt) -> bool:
        """Return whether the compound's formula, if it has one, fits the salt."""
        if not self.formula:
            return True
        atoms = composition(salt.name)
        if not (groups := non_elements(salt.name)):
            return self.atoms == atoms
        # A group such as Citrate hides its own C, H, N and O.
        others = (atoms.keys() | self.atoms.keys()) - {"C", "H", "N", "O", *groups}
        return all(atoms.get(atom) == self.atoms.get(atom) for atom in others)


def salt_of(compound: RecordCompound, compounds: list[RecordCompound], known: Known) -> Salt | None:
    """Return the salt that a compound is, or None if that is not known.

    Its name decides, checked against its formula. A formula alone serves only where there are no
    isomers.
    """
    if named := _by_name(compound, known.catalogue):
        return named if compound.could_be(named) else None
    if not compound.atoms:
        return None
    if not {"C", "H"} <= compound.atoms.keys() and (stored := _by_formula(compound, known)):
        return stored
    has_isomer = any(other != compound and other.atoms == compound.atoms for other in compounds)
    return None if has_isomer else _new_halide(compound, known)


def _by_name(compound: RecordCompound, catalogue: Catalogue) -> Salt | None:
    for name in compound.names:
        if is_formula(name) and name not in catalogue.electrolytes:
            continue  # it would be matched by composition
        with suppress(IonsDBError):
            return catalogue.salt(name.replace("-n-", ""))
    return None


def _by_formula(compound: RecordCompound, known: Known) -> Salt | None:
    stored = {Salt.of(*ions) for ions in known.catalogue.electrolytes.values()}
    same = [salt for salt in stored if composition(salt.name) == compound.atoms]
    return same[0] if len(same) == 1 else None


def _new_halide(compound: RecordCompound, known: Known) -> Salt | None:
    """Return the halide of a new singly charged cation, unless an isomer has its formula."""
    named = next(filter(None, map(_HALIDE_OF_A_CATION.fullmatch, compound.names)), None)
    if not named:
        return None
    halogen = _HALIDES[named[1].lower()]
    atoms = dict(compound.atoms)
    if atoms.pop(halogen, 0) != 1 or not atoms:
        return None
    formula = "".join(f"{atom}{count:g}" if count != 1 else atom for atom, count in atoms.items())
    salt = Salt(Species(formula, 1), from_name(f"{halogen}-"))
    if any(ion != salt.cation for ion in known.catalogue.with_identity(identity_of(atoms, 1))):
        return None
    notes = (note.partition("; ")[0] for note in known.notes_on(salt.cation.name))
    earlier = {note.removeprefix(_NOTE).casefold() for note in notes if note.startswith(_NOTE)}
    cations = {name.casefold().rpartition(" ")[0] for name in compound.names}
    if earlier and not any(name.rpartition(" ")[0] in cations for name in earlier):
        return None
    return salt

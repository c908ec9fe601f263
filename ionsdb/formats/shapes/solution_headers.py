"""Name the columns of a table in which each row is one solution, of any composition.

A column that is of one solute has it in its name: `m(NaCl)` is `molality[NaCl]`. Where another
column names the solute, a number stands for it: `m1` is `molality[1]`, of the salt in
`electrolyte[1]`.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property

from ionsdb.chem.elements import symbols_by_name
from ionsdb.chem.names import folded
from ionsdb.chem.species import WATER, Species, from_name
from ionsdb.chem.units import is_unit, plain
from ionsdb.errors import IonsDBError
from ionsdb.formats.shapes.columns import (
    FRACTIONS,
    MEASURED,
    SOLUTE_AMOUNTS,
    column_of,
    kind_of,
    solute_of,
)
from ionsdb.formats.tables.cells import Known
from ionsdb.formats.tables.column_names import ColumnNamer
from ionsdb.formats.tables.headers import Vocabulary, label_and_unit, unbracketed, words
from ionsdb.formats.tables.labels import is_condition
from ionsdb.formats.tables.mass_units import MASS_UNIT
from ionsdb.formats.tables.printed_forms import PLAIN, split_form

_SYNONYMS = {
    "molality": "m salt, salt molality, m initial, initial molality, m i",
    "mass_fraction": "w, wt",
    "total_molality": "m total, m tot, m t, sum m",
    "ionic_strength": "i m, total ionic strength, i total",
    "strength_fraction": "y, ionic strength fraction",
    "mole_fraction": "x",
    "fraction": "",
    "solid": "solids, solid phase, solid phases, phase, phases, mineral, equilibrium solid phase",
    "gas": "",
    "pressure": "p",
    "partial_pressure": "",
    "reference_salt": "reference electrolyte, ref salt, standard, isopiestic standard",
    "diluted_to": "m final, final molality, m f",
    "suspect": "",
    "locator": "origin",
    "solubility": "s, m sat",
    "vapor_pressure": "vapour pressure, p vap, vp, p w, p water, p h2o",
    "freezing_point": "t f, fp, freezing temperature, t fus",
    "freezing_point_depression": "depression, d t f, delta t f, d t, delta t, fpd",
    "dilution_enthalpy": "enthalpy of dilution, heat of dilution, d h dil, d dil h, delta h dil, "
    "delta dil h, d dil h m",
    "relative_enthalpy": "l phi, phi l, relative apparent molar enthalpy",
    "viscosity": "eta",
    "conductivity": "kappa, specific conductance, electrical conductivity",
}
_KINDS = {
    "".join(words(spelling)): kind
    for kind, synonyms in _SYNONYMS.items()
    for spelling in (kind, *filter(None, synonyms.split(", ")))
}
_SYMBOLS = str.maketrans({"η": "eta", "κ": "kappa", "Σ": "sum ", "{": "(", "}": ")"})
_NUMBERS = {"1": "1", "2": "2", "3": "3", "4": "4", "5": "5", "A": "1", "B": "2", "C": "3"}
_MAX_LENGTH = 80
_EDGES = " _,:/"
_UNIT_IN_WORDS = re.compile(r"_([A-Za-z]+)_per_([A-Za-z]+3?)$|_(bar|[kM]?Pa|atm)$")
_HUNDREDFOLD = re.compile(r"100 ?[*·×]? ?(?=w)")
_LIKE_UNIT = re.compile(r"%|\bmol|^m?g ?/")
_EMPTY_BRACKETS = re.compile(r"[(\[] *[)\]]")
_ION_AT_END = re.compile(r"[A-Z][+-][0-9]?[)\]]?$")
_FORMULA = re.compile(r"(?:[A-Z][a-z]?|[0-9()\[\]+-])+(?:\(aq\))?")
_PART_STARTS = re.compile(r"[A-Z0-9 _(\[]")
_REFERENCE = re.compile(
    r"(?<=^m)(?:\^?\*|_?[Rr](?:ef)?(?![A-Za-z]))"
    r"|,? ?(?<![A-Za-z])(?i:ref(?:erence)?|iso(?:piestic)?)(?![a-z])\.?"
)
_UNCERTAINTY = re.compile(
    r"(?i:u|sd|σ|sigma|err(?:or)?|unc(?:ertainty)?)(?:[ _](?:of )?|(?=\())(?P<after>.+)"
    r"|(?P<before>.+?)[ _](?i:sd|err(?:or)?|unc(?:ertainty)?)(?P<solute>\[.+\])?"
)
_Meaning = tuple[str | None, str | None]


class SolutionNamer(ColumnNamer):
    """Names the columns of solutes, solids and references, and all others as `vocabulary` does."""

    def __init__(self, vocabulary: Vocabulary, known: Known, renames: Mapping[str, str]) -> None:
        super().__init__(vocabulary, renames, forms=True)
        self.known = known
        self._name = cache(self._find_name)

    @cached_property
    def _known_names(self) -> set[str]:
        return {*map(folded, self.known.catalogue.known_names()), *symbols_by_name()}

    def _name_and_unit(self, header: str) -> _Meaning:
        if len(header) <= _MAX_LENGTH and not is_condition(header):
            text = _UNIT_IN_WORDS.sub(_bracketed_unit, plain(header).translate(_SYMBOLS))
            if meaning := self._by_mass(text) or self._by_label(text):
                return meaning
        return super()._name_and_unit(header)

    def _by_mass(self, header: str) -> _Meaning | None:
        """Return the meaning of a header such as 'wt% NaCl' or 'solubility (g/100 g water)'."""
        if hundredfold := _HUNDREDFOLD.match(header):
            header = f"{header[hundredfold.end() :]} %"
        if not (unit := MASS_UNIT.search(header)):
            return None
        label = _EMPTY_BRACKETS.sub("", header.replace(unit[0], "", 1)).strip(_EDGES)
        name = self._name(label) if label else "concentration"
        is_amount = name and kind_of(name) in (*SOLUTE_AMOUNTS, *FRACTIONS, "solubility")
        return (name, unit[0]) if is_amount else None

    def _by_label(self, header: str) -> _Meaning | None:
        *splits, (whole, _) = label_and_unit(header)
        for label, unit in reversed(splits):
            name = self._name(label)
            # The C of 'T (C)' is a unit, though it may also number a third salt.
            if name and unit and (unit == "C" or not self._solute(unit)) and is_unit(unit):
                return name, unit
        if name := self._name(whole):
            return name, None
        for label, unit in splits:  # a unit that is not read is kept, to be named in the refusal
            name = self._name(label) or ""
            if (
                kind_of(name) == "concentration"
                and solute_of(name)
                and _LIKE_UNIT.search(unit or "")
            ):
                return name, unit
        return None

    def _find_name(self, label: str) -> str | None:
        """Return the column name that a label without its unit stands for."""
        if reference := self._reference(label):
            return reference
        if kind := self._kind(label):
            return kind
        if (solute := self._solute(label)) and solute not in _NUMBERS:
            return column_of("concentration", solute)
        if spread := _UNCERTAINTY.fullmatch(label):
            inner = spread["after"] or spread["before"] + (spread["solute"] or "")
            form, quantity = split_form(unbracketed(inner))
            name = self._name(quantity)
            if name and kind_of(name) in MEASURED:
                # Only the plain column is taken to be of the number as it is printed.
                return f"{name}_uncertainty" if form == PLAIN else "uncertainty"
        names = (self._of_solute(kind, text) for kind, text in self._readings(label))
        return next(filter(None, names), None)

    def _kind(self, label: str) -> str | None:
        if _ION_AT_END.search(label):  # m(I-) and m(F-) are not m_i and m_f
            return None
        return _KINDS.get("".join(words(label))) or self.recognise(label)

    def _reference(self, label: str) -> str | None:
        """Return the name of a column such as 'm*', 'm_ref(NaCl)' or 'NaCl (ref)'."""
        rest = _EMPTY_BRACKETS.sub("", _REFERENCE.sub(" ", label, count=1)).strip(_EDGES)
        name = self._name(rest) if rest and _REFERENCE.search(label) else None
        if name and kind_of(name) in ("molality", "concentration"):
            return column_of("isopiestic_molality", solute_of(name))
        return None

    def _readings(self, label: str) -> Iterator[tuple[str, str]]:
        """Yield each way to read a label as a kind of column and the text of its solute."""
        for cut in [start.start() for start in _PART_STARTS.finditer(label, 1)]:
            left, right = label[:cut].strip(_EDGES), label[cut:].strip(_EDGES)
            if kind := self._kind(left):
                yield kind, right.removeprefix("of ")
            if label[cut] in " _(" and (kind := self._kind(unbracketed(right))):
                yield kind, left

    def _of_solute(self, kind: str, text: str) -> str | None:
        inner = unbracketed(text)
        if kind in ("pressure", "partial_pressure"):
            is_gas = self.known.catalogue.same_as(Species(inner, 0, "g"))
            return column_of("partial_pressure", inner) if is_gas else None
        if kind in ("ionic_strength", "total_molality", "molality") and "+" in inner[:-2]:
            salts = [self._solute(part.strip()) or "" for part in inner.split("+")]
            total = "total_molality" if kind == "molality" else kind
            return column_of(total, " + ".join(salts)) if all(salts) else None
        solute = self._solute(inner) or self._solute(text)
        if kind == "solubility" and not solute and self.known.solid_formula(inner):
            solute = inner
        if not solute:
            return None
        if kind in ("electrolyte", "species"):
            return column_of("electrolyte", solute) if solute in _NUMBERS else None
        is_of_one_ion = kind in MEASURED and " " not in solute and from_name(solute).charge
        takes_solute = kind in (*SOLUTE_AMOUNTS, *FRACTIONS, *MEASURED)
        return column_of(kind, solute) if takes_solute and not is_of_one_ion else None

    def _solute(self, text: str) -> str | None:
        """Return the name of the salt, ion or neutral solute in a header, or its number."""
        if text in _NUMBERS:
            return _NUMBERS[text]
        if text == "H2O" or text.casefold() == "water":
            return "H2O"
        if len(text) < 2 or not self._may_be_solute(text):
            return None
        with suppress(IonsDBError):
            return self.known.catalogue.name_of(self.known.catalogue.salt(text))
        with suppress(IonsDBError):
            species = self.known.catalogue.species(text)
            shows_charge = not species.charge or re.search("[+-]", text)
            if shows_charge and not species.phase and species != WATER:
                return species.name
        return None

    def _may_be_solute(self, text: str) -> bool:
        """Return whether a text is worth looking up, since a name that fails takes long."""
        if folded(text) in self._known_names:
            return True
        return all(
            folded(word) in self._known_names or _FORMULA.fullmatch(word) for word in text.split()
        )


def _bracketed_unit(match: re.Match[str]) -> str:
    return f" ({match[3] or f'{match[1]}/{match[2]}'})"

"""Acids, bases and their salts under the names on the bottle: Tris-HCl, Na2EDTA, KHP, borax."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from ionsdb.chem.formula import WordFormulas, composition, in_elements, is_formula
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.names import Catalogue, Warn, folded, ignore
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON, Species, from_name, plain_text
from ionsdb.chem.traits import Traits
from ionsdb.errors import InputError, listed, quoted
from ionsdb.records import INERT, StoredReagent

_CHLORIDE = Species("Cl", -1)
_CATIONS = {
    "sodium": Species("Na", 1),
    "potassium": Species("K", 1),
    "lithium": Species("Li", 1),
    "ammonium": Species("NH4", 1),
    "calcium": Species("Ca", 2),
    "magnesium": Species("Mg", 2),
}
_CATIONS |= {cation.formula.casefold(): cation for cation in _CATIONS.values()}
_COUNTS = {"mono": 1, "di": 2, "tri": 3, "tetra": 4}
_TETRABORATE = Salt.of("Na+", "B4O7-2")
# Advice on how to ask, which is given before any database is opened.
_MIXTURES = {
    "pbs": (
        "NaCl=137mM,KCl=2.7mM,Na2HPO4=10mM,KH2PO4=1.8mM",
        "phosphate --ph 7.4 -c 11.8mM -I 170mM",
    ),
    "tbs": ("Tris=10mM,Tris-HCl=40mM,NaCl=150mM", "Tris --ph 7.6 -c 50mM -I 190mM"),
}
_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_KEPT_ABOVE_PKA = 9.5

_TIMES = "|".join(_COUNTS)
_METAL = rf"(?P<times>{_TIMES})?\(?(?P<cation>{'|'.join(_CATIONS)})\)?(?P<count>[1-4])?"
_HYDROGEN = rf"(?P<hydrogen>(?:{_TIMES})?hydrogen|h[1-4]?)"
_BASIC = rf"(?: (?P<basic>{_TIMES})basic)?"
_METAL_SALTS = [
    re.compile(pattern)
    for pattern in (
        rf"{_METAL}[ -]?\(?(?P<name>.+?)\)?{_BASIC}",
        rf"{_METAL}[ -]?{_HYDROGEN} ?\(?(?P<name>.+?)\)?",
        rf"(?P<name>.+?),?[ :.-]?{_METAL}(?: salt)?",
    )
]
_HYDROCHLORIDE = re.compile(
    rf"(?P<name>.+?)[ :./*-]?(?:(?P<count>[1-3])?(?:hcl|cl)|(?P<times>{_TIMES})?(?:hydro)?chloride)"
)


@dataclass(frozen=True)
class Reagent:
    """An acid or base. `name` is that of its stored steps, and `base` its form without H+."""

    name: str
    base: Species
    charge_in_salts: int
    anions: tuple[str, ...]
    aliases: tuple[str, ...]

    def form(self, charge: int, names: Catalogue) -> Species:
        """Return the form with this charge, in the spelling of the database if it has one."""
        protons = charge - self.base.charge
        if not protons:
            return self.base
        formula = self.base.formula
        body = formula if is_formula(formula) else f"({formula})"
        made = Species(f"H{protons if protons > 1 else ''}{body}", charge)
        known = names.same_as(made)
        return known[0] if known else made


@dataclass(frozen=True)
class Bottle:
    """A reagent as it is sold: its form of this charge, with the ion that balances it."""

    reagent: Reagent
    charge: int = 0
    counter_ion: Species | None = None

    def solute(self, names: Catalogue) -> Species | Salt:
        """Return the species or the salt that the bottle holds."""
        form = self.reagent.form(self.charge, names)
        if self.counter_ion is None:
            return form
        return Salt(form, self.counter_ion) if self.charge > 0 else Salt(self.counter_ion, form)


class Reagents:
    """The stored reagents, found by any of their names or by the formula of a bottle."""

    def __init__(
        self, rows: Iterable[StoredReagent], words: WordFormulas, names: Catalogue, traits: Traits
    ) -> None:
        self._word_formulas = words
        self._names = names
        self._traits = traits
        self.acids_and_bases: list[Reagent] = []
        self._by_key: dict[str, Reagent] = {}
        self._inert: list[StoredReagent] = []
        self._inert_by_name: dict[str, Species] = {}
        for row in {(row.name, row.kind): row for row in rows}.values():
            if row.kind == INERT:
                self._add_inert(row)
            else:
                self._add_acid_or_base(row)
        self.inert_species = frozenset(self._inert_by_name.values())

    def _add_inert(self, row: StoredReagent) -> None:
        self._inert.append(row)
        spellings = [row.name, *row.other_names()]
        if row.formula:
            spellings.append(row.base.casefold())  # the word by which results name it
        self._inert_by_name |= dict.fromkeys(spellings, Species(row.base))

    def _add_acid_or_base(self, row: StoredReagent) -> None:
        base = from_name(row.base)
        reagent = Reagent(row.name, base, row.charge_in_salts, row.anion_names(), row.other_names())
        self.acids_and_bases.append(reagent)
        for text in (*reagent.anions, *reagent.aliases, reagent.name):
            self._by_key[_key(text)] = reagent

    def known_names(self) -> list[str]:
        """Return every name of a reagent and every synonym, for suggestions."""
        names = [
            text
            for reagent in self.acids_and_bases
            for text in (reagent.name, *reagent.anions, *reagent.aliases)
        ]
        return [*names, *self._names.synonyms, *self._inert_by_name]

    def _named(self, text: str) -> Reagent | None:
        return self._by_key.get(_key(text))

    def is_anion_name(self, text: str) -> bool:
        """Return whether the text is a name such as citrate, which means no one bottle."""
        reagent = self._named(text)
        return reagent is not None and _key(text) in map(_key, reagent.anions)

    def is_borax(self, text: str) -> bool:
        """Return whether the text is sodium tetraborate, which is no salt of boric acid's ion."""
        (dry, _), *_ = hydrate(self._names.synonyms.get(folded(text), "")).parts
        return _TETRABORATE.name.casefold() in (folded(text), dry.casefold())

    def find_bottle(self, text: str, warn: Warn = ignore) -> Bottle | None:
        """Return the acid, base or salt with this name, or else with this formula."""
        words = re.sub(r",? \(?(free acid|(free )?base|buffer|anhydrous)\)?$", "", folded(text))
        refuse_mixture(words)
        if reading := self._traits.texts("name_with_two_meanings").get(words):
            warn(f"{quoted(text)} is read as {reading}.")
        if bottle := self._by_name(words, warn):
            return bottle
        meant = self._names.synonyms.get(words)
        if meant and not is_formula(meant):
            return self._by_name(folded(meant), warn)
        return self._by_formula(plain_text(text), warn)

    def reagent_of(self, species: Species) -> Reagent | None:
        """Return the acid or base of which the species is a form."""
        for reagent in self.acids_and_bases:
            can_have_charge = species.charge >= reagent.base.charge
            if can_have_charge and reagent.form(species.charge, self._names) == species:
                return reagent
        return None

    def solute_of(self, text: str, warn: Warn = ignore) -> Species | Salt | None:
        """Return what a reagent puts into the water, or None if the text names no reagent."""
        if self.is_borax(text):
            return _TETRABORATE
        if inert := self._inert_by_name.get(folded(text)):
            return inert
        if (bottle := self.find_bottle(text, warn)) is None:
            return self._inert_by_formula(plain_text(text), warn)
        if self.is_anion_name(text):
            return bottle.reagent.form(bottle.reagent.charge_in_salts, self._names)
        return bottle.solute(self._names)

    def as_salt(self, text: str) -> Salt | None:
        """Return the electrolyte that a reagent is: a salt, or an acid that gives one proton."""
        if self.is_anion_name(text) or (bottle := self.find_bottle(text)) is None:
            return None
        if isinstance(solute := bottle.solute(self._names), Salt):
            return solute
        if bottle.reagent.name.endswith(" acid") and bottle.reagent.base.charge == -1:
            return Salt(PROTON, bottle.reagent.base)
        return None

    def _by_name(self, words: str, warn: Warn) -> Bottle | None:
        if reagent := self._named(words) or self._named(words.removesuffix(" acid")):
            return Bottle(reagent)
        salt = self._hydrochloride(words) or self._metal_salt(words, warn)
        return salt or self._salt_of_base(words)

    def _hydrochloride(self, words: str) -> Bottle | None:
        match = _HYDROCHLORIDE.fullmatch(words)
        if match and (reagent := self._named(match["name"])):
            return Bottle(reagent, _count(match) or 1, _CHLORIDE)
        return None

    def _salt_of_base(self, words: str) -> Bottle | None:
        """Read a base followed by an anion, as in Tris acetate."""
        first, _, second = words.replace("-", " ").rpartition(" ")
        base, acid = self._named(first), self._named(second)
        if not (base and acid and self.is_anion_name(second)):
            return None
        if (base.base.charge, acid.base.charge) != (0, -1):
            return None
        return Bottle(base, 1, acid.base)

    def _metal_salt(self, words: str, warn: Warn) -> Bottle | None:
        """Read a name such as disodium EDTA, or potassium hydrogen phthalate."""
        for match in filter(None, (pattern.fullmatch(words) for pattern in _METAL_SALTS)):
            if reagent := self._named(match["name"]):
                charge = _charge_of_anion(match, reagent, warn)
                if charge is not None and reagent.base.charge <= charge < 0:
                    return Bottle(reagent, charge, _CATIONS[match["cation"]])
        return None

    def _inert_by_formula(self, formula: str, warn: Warn) -> Species | None:
        """Return the first inert solute with this composition."""
        if not is_formula(formula):
            return None
        for row in self._inert:
            if row.formula and composition(row.formula) == composition(formula):
                warn(f"{quoted(formula)} is read as {row.base.lower()}, by its composition.")
                return Species(row.base)
        return None

    def _by_formula(self, formula: str, warn: Warn) -> Bottle | None:
        """Return the bottle with this composition. Among isomers, an everyday one comes first."""
        if not is_formula(formula):
            return None
        likeliest = self._traits.members("likeliest_isomer")
        bottles = list(self._with_composition(dict(composition(formula))))
        bottles = [bottle for bottle in bottles if bottle.reagent.aliases] or bottles
        bottles = [bottle for bottle in bottles if bottle.reagent.name in likeliest] or bottles
        if not bottles:
            return None
        if len(bottles) > 1:
            names = listed(bottle.reagent.name for bottle in bottles)
            raise InputError(
                f"{quoted(formula)} can be made of {names}. Give it by name.", about=formula
            )
        (bottle,) = bottles
        what = "a salt of " if bottle.counter_ion else ""
        warn(f"{quoted(formula)} is read as {what}{bottle.reagent.name}, by its composition.")
        return bottle

    def _with_composition(self, atoms: dict[str, float]) -> Iterator[Bottle]:
        """Yield each organic acid, base or salt that has these atoms."""
        counter_ions = [ion for ion in (*_CATIONS.values(), _CHLORIDE) if ion.formula in atoms]
        for reagent in self.acids_and_bases:
            of_base = in_elements(reagent.base.formula, self._word_formulas)
            if of_base is None or "C" not in of_base:
                continue
            options = [Bottle(reagent)]
            for ion in dict.fromkeys(counter_ions):
                charges = (1, 2) if ion.charge < 0 else range(reagent.base.charge, 0)
                options += [Bottle(reagent, charge, ion) for charge in charges]
            yield from (bottle for bottle in options if _atoms(bottle, of_base) == atoms)


def refuse_mixture(text: str) -> None:
    """Refuse a name such as PBS, with the commands for its usual recipe."""
    if commands := _MIXTURES.get(folded(text)):
        raise InputError(
            f"{text.strip().upper()} is a mixture whose recipe varies. For a usual one, run "
            f"ionsdb speciate '{commands[0]}' for its species, or ionsdb buffer {commands[1]} "
            "for what to weigh.",
            about=text,
        )


def anion_name(name: str) -> str | None:
    """Return citrate for citric acid and nitrite for nitrous acid; None for any other name."""
    anion = re.sub("ous acid$", "ite", re.sub("ic acid$", "ate", name))
    return anion if anion != name else None


def word_for(name: str) -> str:
    """Return a word that a formula can hold in place of a reagent, such as Two_picoline."""
    stem = anion_name(name) or name
    spelled = re.sub("[0-9]", lambda digit: f"_{_DIGITS[int(digit[0])]}_", stem)
    return "_".join(re.findall("[a-z]+", spelled)).capitalize()


def charge_in_salts(pka_by_charge: Mapping[int, float]) -> int:
    """Return the charge of an acid's anion in its usual salts, or 0 if it forms no anion.

    Sodium glutamate and sodium ascorbate keep the proton that only a strong base takes.
    """
    if not pka_by_charge or min(pka_by_charge) > 0:
        return 0
    return min(
        [-1, *(charge - 1 for charge, pka in pka_by_charge.items() if pka < _KEPT_ABOVE_PKA)]
    )


def _key(text: str) -> str:
    return re.sub("[ _-]", "", folded(text))


def _count(match: re.Match[str]) -> int | None:
    """Return the number of counter-ions that a name gives, as in Na2 or disodium."""
    return int(match["count"]) if match["count"] else _COUNTS.get(match["times"])


def _charge_of_anion(match: re.Match[str], reagent: Reagent, warn: Warn) -> int | None:
    """Return the charge that the name of a metal salt implies, or None if it contradicts itself."""
    cation, parts = _CATIONS[match["cation"]], match.groupdict()
    count = _count(match) or _COUNTS.get(parts.get("basic") or "")
    if hydrogen := parts.get("hydrogen"):
        if hydrogen[-1].isdigit():
            protons = int(hydrogen[-1])
        else:
            protons = _COUNTS.get(hydrogen.removesuffix("hydrogen"), 1)
        charge = reagent.base.charge + protons
        return None if count and count * cation.charge != -charge else charge
    if count:
        return -count if cation.charge == 1 else None
    charge = reagent.charge_in_salts
    if reagent.base.charge < -1:
        warn(f"{quoted(match[0])} is read as the salt of the anion with charge {charge}.")
    return charge


def _atoms(bottle: Bottle, of_base: dict[str, float]) -> dict[str, float]:
    """Return the atoms in a formula unit of a bottle, given those of its reagent's base."""
    atoms = of_base | {"H": of_base.get("H", 0) + bottle.charge - bottle.reagent.base.charge}
    if ion := bottle.counter_ion:
        common = math.gcd(ion.charge, bottle.charge)
        ions, forms = abs(bottle.charge) // common, abs(ion.charge) // common
        atoms = {atom: forms * count for atom, count in atoms.items()}
        atoms[ion.formula] = atoms.get(ion.formula, 0) + ions
    return {atom: count for atom, count in atoms.items() if count}

"""Acids, bases and their salts under the names on the bottle: Tris-HCl, Na2EDTA, KHP, borax."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ionsdb.chem import neutrals, reagent_table
from ionsdb.chem.formula import composition, in_elements, is_formula
from ionsdb.chem.names import Catalogue, Warn, ignore
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON, Species, from_name, plain_text
from ionsdb.errors import InputError, listed, quoted

Solutes = dict[Species | Salt, float]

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
_SHORT_NAMES = {
    "khp": "potassium hydrogen phthalate",
    "potassium biphthalate": "potassium hydrogen phthalate",
    "potassium acid phthalate": "potassium hydrogen phthalate",
    "potassium bitartrate": "potassium hydrogen tartrate",
    "cream of tartar": "potassium hydrogen tartrate",
    "msg": "monosodium glutamate",
    "baking soda": "sodium hydrogen carbonate",
}
_TETRABORATES = {"borax", "sodium tetraborate", "disodium tetraborate", "na2b4o7"}
_MIXTURES = {
    "pbs": (
        "NaCl=137mM,KCl=2.7mM,Na2HPO4=10mM,KH2PO4=1.8mM",
        "phosphate --ph 7.4 -c 11.8mM -I 170mM",
    ),
    "tbs": ("Tris=10mM,Tris-HCl=40mM,NaCl=150mM", "Tris --ph 7.6 -c 50mM -I 190mM"),
}
_LIKELIEST = ("phthalic acid", "alanine", "glucose")  # among their everyday isomers
_TWO_MEANINGS = {"amp": "adenosine monophosphate. The buffer AMP is aminomethylpropanol"}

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
        """With as many H+ as give this charge, in the spelling of the database if it has one."""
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
        form = self.reagent.form(self.charge, names)
        if self.counter_ion is None:
            return form
        return Salt(form, self.counter_ion) if self.charge > 0 else Salt(self.counter_ion, form)


@cache
def every_reagent() -> list[Reagent]:
    def split(cell: str) -> tuple[str, ...]:
        return tuple(filter(None, cell.split(";")))

    return [
        Reagent(
            name=row["name"],
            base=from_name(row["base"]),
            charge_in_salts=int(row["in_salts"]),
            anions=split(row["anions"]),
            aliases=split(row["aliases"]),
        )
        for row in reagent_table.rows()
    ]


def _folded(text: str) -> str:
    return plain_text(text).casefold().replace("sulph", "sulf").replace("β", "beta")


def _key(text: str) -> str:
    return re.sub("[ _-]", "", _folded(text))


@cache
def _by_key() -> dict[str, Reagent]:
    return {
        _key(text): reagent
        for reagent in every_reagent()
        for text in (*reagent.anions, *reagent.aliases, reagent.name)
    }


def known_names() -> list[str]:
    """For suggestions."""
    names = [text for r in every_reagent() for text in (r.name, *r.anions, *r.aliases)]
    return [*names, *_SHORT_NAMES, *neutrals.BY_NAME, "borax"]


def is_anion_name(text: str) -> bool:
    """Such as citrate, which names no one bottle."""
    reagent = _by_key().get(_key(text))
    return reagent is not None and _key(text) in map(_key, reagent.anions)


def is_borax(text: str) -> bool:
    return _folded(text) in _TETRABORATES


def refuse_mixture(text: str) -> None:
    """With the commands for its usual recipe, if the text is a name such as PBS."""
    if commands := _MIXTURES.get(_folded(text).strip()):
        raise InputError(
            f"{text.strip().upper()} is a mixture whose recipe varies. For a usual one, run "
            f"ionsdb speciate '{commands[0]}' for its species, or ionsdb buffer {commands[1]} "
            "for what to weigh.",
            about=text,
        )


def find_bottle(text: str, warn: Warn = ignore) -> Bottle | None:
    """By name, or else by the formula of the whole."""
    words = _SHORT_NAMES.get(_folded(text), _folded(text))
    words = re.sub(r",? \(?(free acid|(free )?base|buffer|anhydrous)\)?$", "", words)
    refuse_mixture(words)
    if words in _TWO_MEANINGS:
        warn(f"{quoted(text)} is read as {_TWO_MEANINGS[words]}.")
    if reagent := _by_key().get(_key(words)) or _by_key().get(_key(words.removesuffix(" acid"))):
        return Bottle(reagent)
    salt = _hydrochloride(words) or _metal_salt(words, warn) or _salt_of_base(words)
    return salt or _by_formula(plain_text(text), warn)


def reagent_of(species: Species, names: Catalogue) -> Reagent | None:
    """The one of which the species is a form."""
    for reagent in every_reagent():
        if species.charge >= reagent.base.charge and reagent.form(species.charge, names) == species:
            return reagent
    return None


def solutes_in(text: str, names: Catalogue, warn: Warn = ignore) -> Solutes | None:
    """What one mole of a reagent puts into the water; None if the text names none."""
    if is_borax(text):
        return {Salt.of("Na+", "B4O7-2"): 1}
    if _folded(text) in neutrals.BY_NAME:
        return {Species(neutrals.BY_NAME[_folded(text)]): 1}
    if (bottle := find_bottle(text, warn)) is None:
        return _neutral_by_formula(plain_text(text), warn)
    if is_anion_name(text):
        return {bottle.reagent.form(bottle.reagent.charge_in_salts, names): 1}
    return {bottle.solute(names): 1}


def as_salt(text: str, names: Catalogue, warn: Warn = ignore) -> Salt | None:
    """The electrolyte that a reagent is: a salt, or an acid that gives one proton."""
    if is_anion_name(text) or (bottle := find_bottle(text, warn)) is None:
        return None
    if isinstance(solute := bottle.solute(names), Salt):
        return solute
    base = bottle.reagent.base
    is_acid = bottle.reagent.name.endswith(" acid") and base.charge == -1
    return Salt(PROTON, bottle.reagent.form(-1, names)) if is_acid else None


def _neutral_by_formula(formula: str, warn: Warn) -> Solutes | None:
    for word, known in neutrals.FORMULAS.items() if is_formula(formula) else ():
        if composition(known) == composition(formula):
            warn(f"{quoted(formula)} is read as {word.lower()}, by its composition.")
            return {Species(word): 1}
    return None


def _count(match: re.Match[str]) -> int | None:
    return int(match["count"]) if match["count"] else _COUNTS.get(match["times"])


def _hydrochloride(words: str) -> Bottle | None:
    match = _HYDROCHLORIDE.fullmatch(words)
    if match and (reagent := _by_key().get(_key(match["name"]))):
        return Bottle(reagent, _count(match) or 1, _CHLORIDE)
    return None


def _salt_of_base(words: str) -> Bottle | None:
    """Such as Tris acetate."""
    first, _, second = words.replace("-", " ").rpartition(" ")
    base, acid = _by_key().get(_key(first)), _by_key().get(_key(second))
    if base and acid and is_anion_name(second) and (base.base.charge, acid.base.charge) == (0, -1):
        return Bottle(base, 1, acid.base)
    return None


def _metal_salt(words: str, warn: Warn) -> Bottle | None:
    for match in filter(None, (pattern.fullmatch(words) for pattern in _METAL_SALTS)):
        if not (reagent := _by_key().get(_key(match["name"]))):
            continue
        cation, parts = _CATIONS[match["cation"]], match.groupdict()
        count = _count(match) or _COUNTS.get(parts.get("basic") or "")
        charge = reagent.charge_in_salts
        if hydrogen := parts.get("hydrogen"):
            protons = _COUNTS.get(hydrogen.removesuffix("hydrogen"), 1)
            charge = reagent.base.charge + (
                int(hydrogen[-1]) if hydrogen[-1].isdigit() else protons
            )
            if count and count * cation.charge != -charge:
                continue
        elif count and cation.charge == 1:
            charge = -count
        elif count:
            continue
        elif reagent.base.charge < -1:
            warn(f"{quoted(words)} is read as the salt of the anion with charge {charge}.")
        if reagent.base.charge <= charge < 0:
            return Bottle(reagent, charge, cation)
    return None


def _by_formula(formula: str, warn: Warn) -> Bottle | None:
    """Isomers share a formula, so an everyday reagent comes first, and the reading is told."""
    if not is_formula(formula):
        return None
    bottles = list(_with_composition(dict(composition(formula))))
    bottles = [bottle for bottle in bottles if bottle.reagent.aliases] or bottles
    bottles = [bottle for bottle in bottles if bottle.reagent.name in _LIKELIEST] or bottles
    if len(bottles) > 1:
        names = listed(bottle.reagent.name for bottle in bottles)
        raise InputError(
            f"{quoted(formula)} can be made of {names}. Give it by name.", about=formula
        )
    if bottles:
        what = "a salt of " if bottles[0].counter_ion else ""
        warn(f"{quoted(formula)} is read as {what}{bottles[0].reagent.name}, by its composition.")
    return bottles[0] if bottles else None


def _with_composition(atoms: dict[str, float]) -> Iterator[Bottle]:
    counter_ions = [ion for ion in (*_CATIONS.values(), _CHLORIDE) if ion.formula in atoms]
    for reagent in every_reagent():
        if (of_base := in_elements(reagent.base.formula)) is None or "C" not in of_base:
            continue
        options = [Bottle(reagent)]
        for ion in dict.fromkeys(counter_ions):
            charges = (1, 2) if ion.charge < 0 else range(reagent.base.charge, 0)
            options += [Bottle(reagent, charge, ion) for charge in charges]
        yield from (bottle for bottle in options if _atoms(bottle, of_base) == atoms)


def _atoms(bottle: Bottle, of_base: dict[str, float]) -> dict[str, float]:
    atoms = of_base | {"H": of_base.get("H", 0) + bottle.charge - bottle.reagent.base.charge}
    if ion := bottle.counter_ion:
        common = math.gcd(ion.charge, bottle.charge)
        ions, forms = abs(bottle.charge) // common, abs(ion.charge) // common
        atoms = {atom: forms * count for atom, count in atoms.items()}
        atoms[ion.formula] = atoms.get(ion.formula, 0) + ions
    return {atom: count for atom, count in atoms.items() if count}

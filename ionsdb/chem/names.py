"""The catalogue of stored species and salts, which finds them by any spelling."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from ionsdb.chem.double_salts import DoubleSalt, double_salt
from ionsdb.chem.elements import atomic_weights, symbols_by_name
from ionsdb.chem.formula import (
    check_nesting,
    composition,
    is_formula,
    may_have_isomers,
    non_elements,
)
from ionsdb.chem.salts import Salt, splits
from ionsdb.chem.species import (
    PROTON,
    WATER,
    Species,
    from_name,
    plain_text,
    readings,
    without_phase,
)
from ionsdb.chem.traits import Traits
from ionsdb.errors import InputError, NotFoundError, listed, quoted, suggestion

Warn = Callable[[str], None]
MAX_CHARGE = 12


def ignore(_: str) -> None:
    """Drop a warning, for a caller that reports its reading of a name in another way."""


class UnknownNameError(NotFoundError):
    """A text is no name of the kind that was looked for. It may name something of another kind."""


class Catalogue:
    """The known species and salts. A `common` species may be typed without its charge, as SO4.

    Without `traits` it reads no formula as a double salt.
    """

    def __init__(
        self,
        identities: Mapping[str, str],
        common: Iterable[str] = (),
        aliases: Mapping[str, str] | None = None,
        electrolytes: Mapping[str, tuple[str, str]] | None = None,
        electrolyte_aliases: Mapping[str, str] | None = None,
        synonyms: Mapping[str, str] | None = None,
        traits: Traits | None = None,
    ) -> None:
        self.names = set(identities)
        self.electrolytes = dict(electrolytes or {})
        self._aliases = dict(aliases or {})
        self._electrolyte_aliases = dict(electrolyte_aliases or {})
        self._common = set(common)
        self._by_identity: dict[str, list[str]] = defaultdict(list)
        for name, identity in identities.items():
            self._by_identity[identity].append(name)
        self._traits = traits
        self.synonyms = dict(synonyms or {})
        # As an alias, a synonym also serves in a sheet's header and inside the name of a salt.
        for synonym, meant in self.synonyms.items():
            if meant in self._common or (meant in self.names and from_name(meant).charge):
                self._aliases.setdefault(synonym, meant)
            elif meant in self.electrolytes:
                self._electrolyte_aliases.setdefault(synonym, meant)

    def meaning_of_synonym(self, text: str) -> str | None:
        """Return what a synonym stands for, with any phase that the text gives it."""
        written = plain_text(text)
        body = without_phase(written)[0]
        meant = self.synonyms.get(folded(body))
        return meant + written.removeprefix(body).strip() if meant else None

    def add(self, species: Species) -> None:
        """Make a new species known."""
        if species.name not in self.names:
            self._by_identity[species.identity].append(species.name)
            self.names.add(species.name)

    def aliases_of(self, name: str) -> list[str]:
        """Return the other names of a species or a salt."""
        every = (*self._aliases.items(), *self._electrolyte_aliases.items())
        return [alias for alias, meant in every if meant == name]

    def known_names(self) -> list[str]:
        """Return every name of a species or a salt, for suggestions."""
        return [*sorted(self.names), *self._aliases, *self.electrolytes, *self._electrolyte_aliases]

    def is_common(self, species: Species) -> bool:
        return species.name in self._common

    def with_identity(self, identity: str) -> list[Species]:
        """Return the known species that have this composition, charge and phase."""
        return [from_name(name) for name in self._by_identity.get(identity, ())]

    def same_as(self, species: Species, *, isomers: bool = True) -> list[Species]:
        """Return the known species that this one spells, by name, alias or composition.

        Without `isomers`, an organic formula is not matched by its composition.
        """
        if species.name in self.names:
            return [species]
        if species.charge and (alias := self._aliases.get(species.name.casefold())):
            return [from_name(alias)]
        try:
            if not isomers and may_have_isomers(species.formula):
                return []
            candidates = self.with_identity(species.identity)
        except InputError:
            return []
        return [known for known in candidates if known.name in self._common] or candidates

    def matches(self, text: str) -> list[Species]:
        """Return every known species that the text can mean, best reading first."""
        options = readings(text)
        if spelled := _unique(known for option in options for known in self.same_as(option)):
            return spelled
        words = re.sub(r" (cat|an)?ion$", "", without_phase(plain_text(text))[0].casefold())
        if alias := self._aliases.get(words.replace("sulph", "sulf")):
            return [from_name(alias)]
        formula = symbols_by_name().get(words, options[0].name)
        if without_charge := [ion for ion in self._common_species() if ion.formula == formula]:
            return without_charge
        if _case_says_nothing(options[0].formula):
            return self._matches_in_any_case(options)
        return []

    def _matches_in_any_case(self, options: list[Species]) -> list[Species]:
        typed = {option.name.casefold() for option in options}
        if by_name := [from_name(name) for name in sorted(self.names) if name.casefold() in typed]:
            return by_name
        return [ion for ion in self._common_species() if ion.formula.casefold() in typed]

    def _common_species(self) -> list[Species]:
        return [from_name(name) for name in sorted(self._common)]

    def species(self, text: str, warn: Warn = ignore) -> Species:
        """Return the known species that the text means. Refuse one that is unknown or ambiguous."""
        matches = self.matches(text)
        if not matches:
            check_nesting(text)
            hint = near_names(text, [*sorted(self.names), *self._aliases])
            raise UnknownNameError(f"Unknown species {quoted(text)}.{hint}", about=text)
        chosen, *others = matches
        if others and chosen.name != plain_text(text):
            raise InputError(
                f"{quoted(text)} can mean {_spelled_out(matches)}. Write one of these.", about=text
            )
        if others:
            warn(f"{quoted(text)} is read as {_spelled_out([chosen])}, not {_spelled_out(others)}.")
        elif may_have_isomers(chosen.formula) and not self._spelled_like(text, chosen):
            warn(f"{quoted(text)} is read as {chosen}, which has the same composition.")
        return chosen

    def _spelled_like(self, text: str, species: Species) -> bool:
        """Return whether the text names the species by more than an organic composition."""
        options = readings(text)
        by_name = any(species in self.same_as(option, isomers=False) for option in options)
        return by_name or not any(self.same_as(option) for option in options)

    def species_or_new(self, text: str, warn: Warn = ignore) -> Species:
        """Return a known species, or else a well-formed new one. Isomers are kept apart."""
        options = readings(text)
        matches = self.matches(text)
        if matches and self._spelled_like(text, matches[0]):
            return self.species(text, warn)
        new = options[0]
        if len(options) == 2 and options[1].formula in atomic_weights():
            new = options[1]
        elif len(options) == 2 and options[1].formula[-1].isdigit():
            raise InputError(
                f"{quoted(text)} can mean {_spelled_out(options)}. Write one of them.", about=text
            )
        try:
            strangers = set(non_elements(new.formula)) - self._ligands
        except InputError:
            strangers = {text}
        if strangers or abs(new.charge) > MAX_CHARGE:
            return self.species(text, warn)
        return new

    @cached_property
    def _ligands(self) -> set[str]:
        """The words that stand for a ligand in the known formulas, such as Edta."""
        words = set(re.findall(r"[A-Za-z_]+", " ".join(self._by_identity)))
        return words - set(atomic_weights())

    def salt(self, text: str, warn: Warn = ignore) -> Salt:
        """Return a salt by its formula (MgCl2), name (magnesium chloride) or ions (Mg+2 Cl-)."""
        body = without_phase(plain_text(text))[0]
        name = body if body in self.electrolytes else self._electrolyte_aliases.get(folded(body))
        if name:
            return Salt.of(*self.electrolytes[name])
        if double := self.double_salt(body):
            raise NotFoundError(
                f"{quoted(text)} is a double salt, which dissolves into {double}, and not a salt "
                f"of one cation and one anion. Use mixture or speciate, as in '{body}=0.1'.",
                about=text,
            )
        salts = self._salts_by_formula(body) or self._salts_by_words(body, warn)
        if not salts and _case_says_nothing(body):
            same = (
                ions for stored, ions in self.electrolytes.items() if stored.lower() == body.lower()
            )
            salts = [Salt.of(*ions) for ions in same]
        if not salts:
            raise UnknownNameError(
                f"{quoted(text)} is not a neutral salt of a known cation and anion."
                f"{near_names(body, self.electrolytes)} Other salts are given by their ions, "
                "as in 'Na+ Cl-'.",
                about=text,
            )
        salts = self._likeliest(salts)
        if len(salts) > 1:
            spellings = " or ".join(f"'{salt.cation} {salt.anion}'" for salt in salts)
            raise InputError(
                f"{quoted(text)} can mean {spellings}. Write one of these.", about=text
            )
        return salts[0]

    def double_salt(self, text: str) -> DoubleSalt | None:
        """Return the formula as a double salt, or None if it is not one.

        KAl(SO4)2 is K+, Al+3 and SO4-2, although the complex Al(SO4)2- is known too.
        """
        formula = plain_text(text)
        if formula in self.electrolytes or "[" in formula:
            return None  # square brackets say that a complex is meant
        return double_salt(formula, self._simple_ions, self._traits) if self._traits else None

    def _simple_ions(self, formula: str) -> list[Species]:
        """Return the common ions with this formula, and ligands that go by a word."""
        ions = [*self._ions(formula, 1), *self._ions(formula, -1)]
        return [ion for ion in ions if self.is_common(ion) or ion.formula in self._ligands]

    def other_phases(self, species: Species) -> list[Species]:
        """Return the solid and the gas that an uncharged solute may have been meant for."""
        if species.charge or species.phase or species == WATER:
            return []
        solid, gas = (Species(species.formula, 0, phase) for phase in ("s", "g"))
        is_ion_pair = any(salt.cation != PROTON for salt in self._salts_by_formula(species.formula))
        solids = self.same_as(solid) or ([solid] if is_ion_pair else [])
        return [*solids, *self.same_as(gas)]

    def reactant(self, text: str, warn: Warn = ignore) -> Species:
        """Return a term of a reaction. A bare formula is dissolved, even that of a known solid."""
        species = self.species_or_new(text, warn)
        if not text.endswith("(aq)"):
            self.warn_if_dissolved(species, warn)
        return species

    def warn_if_dissolved(self, species: Species, warn: Warn) -> None:
        """Warn that a formula is read as an ion pair, where a solid may have been meant."""
        solids = [form for form in self.other_phases(species) if form.phase == "s"]
        if solids and not self.is_common(species):
            warn(
                f"{species} is read as the dissolved ion pair, {species}(aq). "
                f"For the solid, write {solids[0]}."
            )

    def phase_hint(self, species: Iterable[Species]) -> str:
        """Return a sentence for an error, on how to write these solutes as solids or gases."""
        forms = [form for solute in species for form in self.other_phases(solute)]
        if not forms:
            return ""
        return f" A bare formula is dissolved; a solid or gas is written {listed(forms)}."

    def _likeliest(self, salts: list[Salt]) -> list[Salt]:
        """Return the stored salts among these; or else those of common ions; or else all."""
        stored = [salt for salt in salts if self.is_stored(salt)]
        of_common_ions = [salt for salt in salts if all(map(self.is_common, salt.ions))]
        return stored or of_common_ions or salts

    def is_stored(self, salt: Salt) -> bool:
        return self.electrolytes.get(self.name_of(salt)) is not None

    def name_of(self, salt: Salt) -> str:
        """Return the salt's formula, or its two ions where another stored salt has that formula."""
        ions = (salt.cation.name, salt.anion.name)
        return salt.name if self.electrolytes.get(salt.name, ions) == ions else " ".join(ions)

    def _salts_by_formula(self, formula: str) -> list[Salt]:
        """Return each salt of known ions that has this formula, with either ion first."""
        salts = []
        for first, second in splits(formula):
            for (cation, count), (anion, anion_count) in ((first, second), (second, first)):
                salts += [
                    salt
                    for positive in self._ions(cation, 1)
                    for negative in self._ions(anion, -1)
                    if (salt := Salt(positive, negative)).counts == (count, anion_count)
                ]
        return list(dict.fromkeys(salts))

    def _ions(self, formula: str, sign: int) -> list[Species]:
        """Return the known cations (`sign` 1) or anions (`sign` -1) with this formula."""
        try:
            composition(formula)
        except InputError:
            return []
        charges = range(sign, sign * 7, sign)
        return [ion for charge in charges for ion in self.same_as(Species(formula, charge))]

    def _salts_by_words(self, text: str, warn: Warn) -> list[Salt]:
        """Return each salt that the text gives as a cation followed by an anion."""
        words = re.split(r"[ ,/]+", text)
        salts = []
        for cut in range(1, min(len(words), 4)):
            cations = self._ions_named(" ".join(words[:cut]), warn)
            anions = self._ions_named(" ".join(words[cut:]), warn) if cations else []
            salts += [
                Salt(cation, anion)
                for cation in cations
                for anion in anions
                if cation.charge > 0 > anion.charge
            ]
        return list(dict.fromkeys(salts))

    def _ions_named(self, text: str, warn: Warn) -> list[Species]:
        if not any(sign in text for sign in "+-"):
            return self.matches(text)
        try:
            return [self.species_or_new(text, warn)]
        except (InputError, NotFoundError):
            return []


def folded(text: str) -> str:
    """Return a name in the form in which names are compared: lower case, and one spelling."""
    return (
        plain_text(text).casefold().replace("sulph", "sulf").replace("β", "beta").replace("’", "'")
    )


def near_names(text: str, known: Iterable[str]) -> str:
    """Return a "Did you mean" that never offers one compound for another, as RbI for RbF."""
    return suggestion(text, known, is_compound=is_formula(readings(text)[0].formula))


def _case_says_nothing(formula: str) -> bool:
    """Return whether a formula was typed without regard to case, as nacl and NACL are.

    Ch3COO is a slip, and CO is a formula.
    """
    return formula.islower() or (formula.isupper() and not is_formula(formula))


def _unique(species: Iterable[Species]) -> list[Species]:
    return list(dict.fromkeys(species))


def _spelled_out(species: Iterable[Species]) -> str:
    """Return the species joined by "or", each with the size of its charge written out."""
    return " or ".join(f"{s.formula}{s.charge:+d}" if s.charge else s.name for s in species)

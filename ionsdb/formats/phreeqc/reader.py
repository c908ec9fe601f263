"""Read a PHREEQC database as PHREEQC does: species and phases with log K, and activity models."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.formula import composition
from ionsdb.chem.names import Catalogue
from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import ELECTRON, PROTON, WATER, Species, from_name, in_stored_order
from ionsdb.chem.units import tidy
from ionsdb.errors import InputError, listed, quoted
from ionsdb.formats.phreeqc import syntax
from ionsdb.formats.phreeqc.entries import (
    NAMED_OPTIONS,
    PHASE_OPTIONS,
    SPECIES_OPTIONS,
    Entry,
    at_25_c,
    read_entries,
)
from ionsdb.formats.phreeqc.interactions import Interaction, read_interactions, read_llnl_table
from ionsdb.records import Bundle, Constant, Fact, Parameter, Value

_OPENING = re.compile(r"(?im)^[ \t]*(SOLUTION_SPECIES(\s|$)|(PHASES|PITZER|SIT)[ \t\r]*([#;]|$))")
_REPLACED = "definitions that a later one in the file replaces"
_LOST_CONSTANT = "-add_constant is ignored, as PHREEQC does in a file with NAMED_EXPRESSIONS."
_NEUTRAL_SLOPE = 0.1  # b of a neutral species whose -gamma gives none
_ROUNDING = 0.005  # of a log K that is printed with two decimals
_HYDRONIUM = "H3O+"
_TRACE = 1e-6  # databases add so few electrons to a phase only to steady PHREEQC's solver

Sides = tuple[list[tuple[str, float]], list[tuple[str, float]]]


def looks_like(text: str) -> bool:
    """Return whether the text has a keyword of a PHREEQC database."""
    return bool(_OPENING.search(text))


def _as_written(name: str) -> Species:
    return from_name(re.sub(r"(?i)\(aq\)|(?<=^H2O)\(l\)", "", name))


class _Names:
    """The file's names as known species. Two names of one composition stay two species."""

    def __init__(self, catalogue: Catalogue, names: Iterable[str]) -> None:
        self.catalogue = catalogue
        self.written: dict[str, Species] = {}
        self._taken: dict[Species, Species] = {}
        for name in names:
            with suppress(InputError):
                self._taken[_as_written(name)] = _as_written(name)

    def species(self, name: str) -> Species:
        if name not in self.written:
            species = _as_written(name)
            same = self.catalogue.same_as(species, isomers=False)
            if len(same) == 1 and self._taken.setdefault(same[0], species) == species:
                species = same[0]
            self.catalogue.add(species)
            self.written[name] = species
        return self.written[name]


class _Reader:
    def __init__(self, text: str, catalogue: Catalogue, as_computed: bool) -> None:
        self.bundle = bundle = Bundle()
        self._as_computed = as_computed
        self._facts: dict[Any, Fact] = {}
        self._masters: dict[str, int] = {}
        self._rows_of_remark: dict[str, list[int]] = {}
        blocks = syntax.blocks(text)
        self._has_named_block = "NAMED_EXPRESSIONS" in blocks
        named = read_entries(blocks.pop("NAMED_EXPRESSIONS", []), NAMED_OPTIONS, bundle)
        self._named = {entry.name.lower(): entry for entry in named}
        self._llnl = read_llnl_table(blocks.pop("LLNL_AQUEOUS_MODEL_PARAMETERS", []), bundle)
        self._solutes = self._in_force(
            read_entries(blocks.pop("SOLUTION_SPECIES", []), SPECIES_OPTIONS, bundle)
        )
        self._phases = self._in_force(
            read_entries(blocks.pop("PHASES", []), PHASE_OPTIONS, bundle), are_phases=True
        )
        self._interactions = {
            model: read_interactions(model, blocks.pop(model.upper(), []), bundle)
            for model in ("pitzer", "sit")
        }
        self._count_the_rest(blocks)
        self._has_hydronium = _HYDRONIUM in self._solutes and PROTON.name not in self._solutes
        terms = [term for terms in self._interactions.values() for term in terms]
        self.names = _Names(catalogue, [*self._solutes, *(s for t in terms for s in t.species)])

    def read(self) -> Bundle:
        for entry, sides in self._solutes.values():
            self._entry(entry, sides, is_phase=False)
        for entry, sides in self._phases.values():
            self._entry(entry, sides, is_phase=True)
        self._note_names_alike()
        for model, terms in self._interactions.items():
            for term in terms:
                try:
                    self._interaction(model, term)
                except InputError as error:
                    self.bundle.fault(term.statement.line, None, error)
        if self._as_computed:
            self._keep_lone_masters()
        for column, values in self._llnl.items():
            for place, value in enumerate(values, 1):
                self._keep_parameter("huckel", f"{column}_{place}", value)
        for remark, rows in self._rows_of_remark.items():
            self.bundle.warnings.append(f"{remark} See row {listed(map(str, rows), 6)}.")
        self.bundle.facts = list(self._facts.values())
        return self.bundle

    def _keep_lone_masters(self) -> None:
        """Store a row for each master species that is in no reaction and no Pitzer term."""
        held = {PROTON.name, WATER.name, ELECTRON.name}
        for fact in self._facts.values():
            if isinstance(fact, Constant):
                held.update(fact.reaction.split())
            elif isinstance(fact, Parameter) and fact.model == "pitzer":
                held.update(fact.solutes())
        for name, line in self._masters.items():
            if name not in held:
                self._keep_parameter("huckel", "master", 1.0, species1=name, line=line)

    def _remark(self, line: int, remark: str) -> None:
        self._rows_of_remark.setdefault(remark, []).append(line)

    def _leave_out(self, entry: Entry, reason: str) -> None:
        self.bundle.leave_out(reason)
        self._remark(entry.line, f"Left out: {reason}.")

    def _count_the_rest(self, blocks: Mapping[str, list[syntax.Statement]]) -> None:
        for name, block in blocks.items():
            if not (lines := [statement.line for statement in block if statement.text]):
                continue
            self.bundle.leave_out(f"lines of {name}, which ionsdb does not use", len(lines))
            if name == syntax.AFTER_END:
                self._remark(lines[0], "A database ends at END, so what follows is not read.")
            elif name == syntax.INCLUDED:
                self._remark(lines[0], "Included files are not read. Import each as a set.")

    def _in_force(
        self, entries: list[Entry], are_phases: bool = False
    ) -> dict[str, tuple[Entry, Sides]]:
        """Return the entries by the name that each defines. A later one replaces an earlier."""
        in_force: dict[str, tuple[Entry, Sides]] = {}
        for entry in entries:
            if in_force.pop(entry.name, None):
                self.bundle.leave_out(_REPLACED)
            try:
                left, right = syntax.equation_sides(entry.equation)
            except InputError:
                self._leave_out(entry, "reactions with a formula that cannot be read")
                continue
            name = entry.name or (left if are_phases else right)[0][0]
            if in_force.pop(name, None):
                self.bundle.leave_out(_REPLACED)
            in_force[name] = entry, (left, right)
        return in_force

    def _note_names_alike(self) -> None:
        latest: dict[str, str] = {}
        for name in self._phases:
            if earlier := latest.get(name.lower()):
                self.bundle.warnings.append(
                    f"The phases {quoted(earlier)} and {quoted(name)} differ only in case. "
                    "Each is kept under its exact name; PHREEQC takes the later for both."
                )
            latest[name.lower()] = name

    def _keep(self, fact: Fact) -> None:
        key = (fact.kind, fact.defines) if isinstance(fact, Constant) else fact.subject()
        if self._facts.pop(key, None):
            self.bundle.leave_out(_REPLACED)
        self._facts[key] = fact

    def _keep_parameter(self, model: str, name: str, value: float, **more: Any) -> None:
        self._keep(Parameter(model=model, name=name, value=value, temperature=T_REFERENCE, **more))

    def _interaction(self, model: str, term: Interaction) -> None:
        solutes = in_stored_order(self.names.species(name).name for name in term.species)
        more: dict[str, Any] = {f"species{place}": ion for place, ion in enumerate(solutes, 1)}
        if model == "pitzer" and len(solutes) == 2:
            cation, anion = map(from_name, solutes)
            if cation.charge > 0 > anion.charge:
                more["electrolyte"] = self.names.catalogue.name_of(Salt(cation, anion))
                self.bundle.electrolytes[more["electrolyte"]] = (cation.name, anion.name)
        value, *function = term.numbers
        if any(function):
            more["t_coefficients"] = [*function, *[0.0] * 4][:5]
        more |= {"line": term.statement.line, "note": term.statement.comment or None}
        self._keep_parameter(model, term.name, value, printed=term.printed, **more)

    def _entry(self, entry: Entry, sides: Sides, is_phase: bool) -> None:
        for option in sorted(entry.unused):
            self.bundle.leave_out(f"-{option}, which ionsdb does not use")
        try:
            reaction, defined = self._reaction(entry, sides, is_phase)
            obstacle = _obstacle(entry, reaction, defined)
        except InputError:
            self._leave_out(entry, "reactions with a formula that cannot be read")
            return
        if not is_phase and defined != ELECTRON:
            self._solute(defined, entry)
        if obstacle:
            self._leave_out(entry, obstacle)
        elif reaction.terms:
            self._constant(entry, reaction, defined, is_phase)
        else:  # a master species is formed from itself
            self._masters[defined.name] = entry.line

    def _reaction(self, entry: Entry, sides: Sides, is_phase: bool) -> tuple[Reaction, Species]:
        """Return an entry's reaction and what it defines.

        That is the first species on the right, or for a phase the first on the left.
        """
        left, right = sides
        written = [*((name, -number) for name, number in left), *right]
        if not is_phase:
            return Reaction.of(self._terms(written)), self._terms(right)[0][0]
        (name, count), *others = written
        formula = re.sub(r"(?i:\([sg]\))$|\((cr|am|l)\)$", "", name)
        is_gas = (entry.name or name).endswith("(g)")
        phase = Species(formula, 0, "g" if is_gas else "s")
        terms = self._terms([term for term in others if abs(term[1]) > _TRACE])
        return Reaction.of([(phase, count), *terms]), phase

    def _terms(self, written: list[tuple[str, float]]) -> list[tuple[Species, float]]:
        """Return names as species. H3O+ in the place of H+ becomes H+ and water."""
        terms = []
        for name, number in written:
            if self._has_hydronium and name == _HYDRONIUM:
                terms += [(PROTON, number), (WATER, number)]
            elif name == ELECTRON.name:
                terms.append((ELECTRON, number))
            else:
                terms.append((self.names.species(name), number))
        return terms

    def _constant(self, entry: Entry, reaction: Reaction, defined: Species, is_phase: bool) -> None:
        if self._has_named_block and any(name is None for name, _ in entry.added):
            entry.added = [(name, times) for name, times in entry.added if name is not None]
            self._remark(entry.line, _LOST_CONSTANT)
        try:
            numbers = self._numbers(entry)
        except InputError as error:
            self.bundle.leave_out("reactions whose log K needs a named expression")
            self._remark(entry.line, f"A reaction is left out, since {error}.")
            return
        if not entry.has_log_k:
            self._remark(entry.line, "A species without a log K has 0, as in PHREEQC.")
        cited = [c.partition(":")[2].strip() for c in entry.comments if "log K source" in c]
        notes = [f"log K from {cited[0]}"] if cited and cited[0] else []
        if self._as_computed and _is_overruled(numbers):
            if entry.log_k is not None and not entry.added:
                notes.append(f"the analytic terms overrule the log_k of {entry.log_k:g}")
            numbers["log_k"] = round(at_25_c(numbers["analytic"]), 6)
        constant = Constant(
            reaction=str(reaction),
            kind=defined.kind if is_phase else "aqueous",
            defines=entry.name or defined.name,
            temperature=T_REFERENCE,
            note="; ".join(notes) or None,
            line=entry.line,
            **numbers,
        )
        self._keep(constant)

    def _numbers(self, entry: Entry) -> dict[str, Any]:
        """Return the log K, enthalpy and analytic terms to store.

        An enthalpy of 0 counts as none: MINTEQ and LLNL write that where none is known.
        """
        total = entry.total(self._named)
        if not math.isfinite(at_25_c(total.as_analytic())):
            raise InputError("its log K is too large")
        if not any(total.terms):
            if not entry.added:
                return {"log_k": total.at_25_c, "enthalpy": total.enthalpy or None}
            return {"log_k": tidy(total.at_25_c), "enthalpy": tidy(total.enthalpy) or None}
        if entry.added:
            return {"analytic": total.as_analytic()}
        enthalpy = entry.enthalpy or None
        return {"log_k": entry.log_k, "enthalpy": enthalpy, "analytic": list(entry.analytic)}

    def _solute(self, species: Species, entry: Entry) -> None:
        self.bundle.species.append(species.name)
        more: dict[str, Any] = {"species1": species.name, "line": entry.line}
        if self._llnl and entry.gamma_option in ("llnl_gamma", "co2_llnl_gamma"):
            more |= {"t_min": self._llnl["llnl_t"][0], "t_max": self._llnl["llnl_t"][-1]}
        for name, value in self._gamma_terms(species, entry).items():
            self._keep_parameter("huckel", name, value, **more)
        if self._has_hydronium and species == PROTON:
            self._keep_parameter("huckel", "hydronium", 1.0, **more)
        if entry.diffusion:
            diffusion = Value(
                species=species.name,
                property="diffusion_coefficient",
                value=entry.diffusion,
                temperature=T_REFERENCE,
                line=entry.line,
            )
            self._keep(diffusion)

    def _gamma_terms(self, species: Species, entry: Entry) -> dict[str, float]:
        if entry.gamma_option == "llnl_gamma":
            return {"llnl_gamma": entry.size}
        if entry.gamma_option != "gamma":
            return {entry.gamma_option: 1.0} if entry.gamma_option else {}
        if not species.charge:
            return {"a": entry.size, "b": _NEUTRAL_SLOPE if entry.slope is None else entry.slope}
        if entry.size:
            return {"a": entry.size, "b": entry.slope or 0.0}
        if self._as_computed:
            return {"b_without_size": entry.slope or 0.0}
        self.bundle.leave_out("-gamma with an ion size of 0, which stands for no size")
        return {}


def _is_overruled(numbers: Mapping[str, Any]) -> bool:
    """Return whether the analytic terms give another log K than the stated one, if any."""
    if not (terms := numbers.get("analytic")):
        return False
    return numbers.get("log_k") is None or abs(at_25_c(terms) - numbers["log_k"]) > _ROUNDING


def _obstacle(entry: Entry, reaction: Reaction, defined: Species) -> str | None:
    """Return why a reaction cannot be stored so that it acts as in PHREEQC, or None."""
    if entry.unknown:
        return f"reactions with {quoted(entry.unknown.first)}, which is no option of PHREEQC"
    if not reaction.terms:
        return None
    if defined.phase and not entry.has_log_k:
        return "phases without a log K"  # they only name a reactant of a rate law
    if reaction.imbalance():
        return "reactions that are not balanced"
    if entry.mole_balance and _heavy_atoms(entry.mole_balance) != _heavy_atoms(defined.formula):
        return "species whose -mole_balance is not their formula"
    if parse_reaction(str(reaction)).multiple_of(reaction) is None:
        return "reactions with a formula that cannot be read"
    return None


def _heavy_atoms(formula: str) -> dict[str, float]:
    """Return a formula's atoms other than H and O, ignoring valences as in S(-2)2."""
    atoms = composition(re.sub(r"\([-+]?[0-9]+\)", "", formula))
    return {atom: count for atom, count in atoms.items() if atom not in ("H", "O")}


def read_bundle(text: str, catalogue: Catalogue, *, as_computed: bool = False) -> Bundle:
    """Return the species, constants and parameters of a database.

    `as_computed` takes what PHREEQC computes with, where the file's author meant otherwise: an ion
    size of 0, which means none to MINTEQ, and the log K of the analytic terms.
    """
    return _Reader(text, catalogue, as_computed).read()


def read_with_spellings(text: str, catalogue: Catalogue) -> tuple[Bundle, dict[str, str]]:
    """Return a database's bundle, and the name that each of its solutes has in the file."""
    reader = _Reader(text, catalogue, as_computed=True)
    bundle = reader.read()
    defined = set(bundle.species)
    written = reversed(reader.names.written.items())
    return bundle, {species.name: name for name, species in written if species.name in defined}

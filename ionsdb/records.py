"""Plain records, one class a table. Readers make them and the store keeps them."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

STATUSES = ("recommended", "alternative", "suspect", "superseded")
METHODS = ("measured", "evaluated", "fitted", "calculated", "estimated")
SCALES = ("molal", "molar")
QUANTITY_UNITS = {
    "gamma": "1",
    "osmotic_coefficient": "1",
    "water_activity": "1",
    "emf": "V",
    "diffusion_coefficient": "m2/s",
    "vapor_pressure": "kPa",
    "isopiestic_molality": "mol/kg",
    "freezing_point": "K",
    "solubility": "mol/kg",
    "dilution_enthalpy": "kJ/mol",
    "density": "g/cm3",
    "viscosity": "mPa s",
    "conductivity": "mS/cm",
}
ICE = "ice"


@dataclass(slots=True, kw_only=True)
class Source:
    """A publication. `bibtex` holds its BibTeX fields, with the entry type under `type`."""

    key: str
    citation: str
    doi: str | None = None
    bibtex: dict[str, str] | None = None

    @staticmethod
    def cite(bibtex: Mapping[str, str]) -> str:
        """Return the one-line citation that BibTeX fields make."""
        where = ", ".join(bibtex[part] for part in ("volume", "pages") if part in bibtex)
        published = _first_of(bibtex, "publisher", "institution", "school", "organization")
        if "booktitle" in bibtex and bibtex["booktitle"] != bibtex.get("title"):
            published = ", ".join(filter(None, (f"In {bibtex['booktitle']}", published)))
        if bibtex.get("type") in ("techreport", "report"):
            where = ", ".join(filter(None, (bibtex.get("number"), where)))
        outlet = " ".join(filter(None, (bibtex.get("journal") or published, where)))
        names = split_names(_first_of(bibtex, "author", "editor"))
        authors = "; ".join(name.strip("{}") for name in names).replace("; others", " et al.")
        opening = f"{authors} ({bibtex['year']})".strip() if "year" in bibtex else authors
        title = ": ".join(bibtex[part] for part in ("title", "subtitle") if part in bibtex)
        parts = (opening, title, outlet, bibtex.get("note"))
        return " ".join(f"{part.rstrip('.')}." for part in parts if part)


def _first_of(fields: Mapping[str, str], *names: str) -> str:
    return next((fields[name] for name in names if name in fields), "")


def split_names(people: str) -> list[str]:
    """Return the people in a BibTeX field, split at each 'and' outside braces."""
    names: list[str] = []
    for part in re.split("( (?:and|AND) )", people):
        if names and names[-1].count("{") > names[-1].count("}"):
            names[-1] += part
        elif part not in (" and ", " AND "):
            names.append(part)
    return names


@dataclass(slots=True, kw_only=True)
class Property:
    """A kind of value. Its plausible bounds catch unit and sign slips."""

    name: str
    unit: str
    subject: str
    description: str
    plausible_min: float | None = None
    plausible_max: float | None = None


@dataclass(slots=True, kw_only=True)
class ParameterSet:
    """Parameters and constants that belong together. The lowest rank is tried first."""

    name: str
    source: str
    description: str | None = None
    rank: int | None = None
    t_min: float | None = None
    t_max: float | None = None
    ionic_strength_max: float | None = None


@dataclass(slots=True, kw_only=True)
class Fact:
    """A stored number's provenance and status, which all four kinds of number share."""

    KIND: ClassVar[str]
    TABLE: ClassVar[str]
    SUBJECT: ClassVar[tuple[str, ...]]  # the fields that say what the number is of
    NUMBERS: ClassVar[tuple[str, ...]]

    source: str = ""
    locator: str | None = None
    via: str | None = None
    method: str | None = None
    status: str = "alternative"
    note: str | None = None
    uncertainty: float | None = None
    uncertainty_kind: str | None = None
    printed: str | None = None
    solvent: str = "water"
    temperature: float | None = None
    key: str = ""
    supersedes: str | None = None
    id: int | None = None
    import_id: int | None = None
    preference: int = 0  # read from the decisions; the highest wins
    line: int = 0  # where a reader found it; not stored

    @property
    def is_superseded(self) -> bool:
        return self.status == "superseded"

    @property
    def is_suspect(self) -> bool:
        return self.status == "suspect"

    @property
    def is_trusted(self) -> bool:
        """Whether the row is neither suspect nor superseded."""
        return not (self.is_suspect or self.is_superseded)

    def subject(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self.SUBJECT)

    def numbers(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self.NUMBERS)


@dataclass(slots=True, kw_only=True)
class Value(Fact):
    """A property of a species or an electrolyte, or of the solvent when both are empty."""

    KIND = "value"
    TABLE = "property_values"
    SUBJECT = (
        "species",
        "electrolyte",
        "property",
        "solvent",
        "temperature",
        "medium",
        "variant",
        "coordination",
        "spin",
    )
    NUMBERS = ("value", "value_min", "value_max", "uncertainty")

    species: str | None = None
    electrolyte: str | None = None
    property: str
    value: float | None = None
    value_min: float | None = None
    value_max: float | None = None
    medium: str | None = None
    variant: str | None = None
    coordination: str | None = None
    spin: str | None = None

    def owner(self) -> str:
        """Return the name of the species, electrolyte or solvent that has this value."""
        return self.species or self.electrolyte or self.solvent

    def given_numbers(self) -> list[float]:
        """Return the value and the ends of its interval, as far as they are given."""
        numbers = (self.value, self.value_min, self.value_max)
        return [number for number in numbers if number is not None]


@dataclass(slots=True, kw_only=True)
class Parameter(Fact):
    """A model parameter of up to three species, with its six-term temperature function.

    A curve that belongs to a compound or a named acid has that as its `substance`. For one step of
    an acid, `charge` is that of the form that gives off the proton, and the species are the medium.
    """

    KIND = "parameter"
    TABLE = "parameters"
    SUBJECT = (
        "set_name",
        "model",
        "full_name",
        "species1",
        "species2",
        "species3",
        "solvent",
        "temperature",
    )
    NUMBERS = ("value", "t_coefficients", "uncertainty", "m_min", "m_max", "t_min", "t_max")

    set_name: str = ""
    model: str
    name: str
    substance: str | None = None
    charge: int | None = None
    species1: str | None = None
    species2: str | None = None
    species3: str | None = None
    electrolyte: str | None = None
    value: float
    t_coefficients: list[float] | None = None
    m_min: float | None = None
    m_max: float | None = None
    t_min: float | None = None
    t_max: float | None = None

    @property
    def full_name(self) -> str:
        """The name with its substance, as in ln_m[ZnSeO4]. The keys of rows are made from this."""
        if self.substance is None:
            return self.name
        if self.charge is None:
            return f"{self.name}[{self.substance}]"
        return f"{self.name}[{self.substance} {self.charge:+d}]"

    def solutes(self) -> tuple[str, ...]:
        return tuple(name for name in (self.species1, self.species2, self.species3) if name)

    def label(self) -> str:
        if not self.species1:
            return self.full_name
        return f"{self.full_name}({', '.join(self.solutes())})"


@dataclass(slots=True, kw_only=True)
class Constant(Fact):
    """log K of a reaction. `defines` names the species, phase or acid that it belongs to."""

    KIND = "constant"
    TABLE = "constants"
    SUBJECT = (
        "set_name",
        "kind",
        "defines",
        "reaction",
        "temperature",
        "medium",
        "ionic_strength",
        "scale",
    )
    NUMBERS = ("log_k", "uncertainty", "enthalpy", "heat_capacity", "analytic")

    set_name: str = ""
    kind: str = "aqueous"
    defines: str = ""
    reaction: str
    log_k: float | None = None
    enthalpy: float | None = None
    heat_capacity: float | None = None
    analytic: list[float] | None = None
    medium: str | None = None
    ionic_strength: float = 0.0
    scale: str = "molal"


@dataclass(slots=True, kw_only=True)
class Measurement(Fact):
    """One point of a measured series, in a solution of any composition.

    The solution holds `electrolyte` at `concentration`, and the salts or species in `others`, all
    on one `scale`. A gamma, an emf or a solubility is that of `electrolyte`.

    A solubility is the molality of `electrolyte` at saturation with `phase`, so its `concentration`
    is zero. The phase is a name or a formula, or `ICE`, or None where the source names none. A gas
    or a solid that is no salt has no `electrolyte`: its solubility is that of its own formula.
    `pressure` is in bar, and for a gas is its partial pressure.

    An isopiestic molality is that of the salt `reference` at the same activity of water. An
    enthalpy of dilution is per mole of all solutes as they are named, and ends where their total
    molality is `diluted_to`. A freezing point has no `temperature`.
    """

    KIND = "measurement"
    TABLE = "measurements"
    SUBJECT = ("electrolyte", "quantity", "solvent", "temperature", "scale", "concentration")
    NUMBERS = ("value", "uncertainty")

    series: str = ""
    electrolyte: str | None
    quantity: str
    concentration: float
    scale: str = "molal"
    value: float
    weight: float | None = None
    others: dict[str, float] | None = None
    pressure: float | None = None
    phase: str | None = None
    reference: str | None = None
    diluted_to: float | None = None

    def subject(self) -> tuple[Any, ...]:
        """Return what was measured. The keys of older rows were made without the later fields."""
        others = tuple(sorted(self.others.items())) if self.others else None
        later = (others, self.pressure, self.phase, self.reference, self.diluted_to)
        usual = Fact.subject(self)
        return usual if all(part is None for part in later) else (*usual, *later)

    def composition(self) -> dict[str, float]:
        """Return the amount of each salt or species, without what a solubility adds."""
        of_electrolyte = {self.electrolyte: self.concentration} if self.electrolyte else {}
        return of_electrolyte | (self.others or {})

    @property
    def is_of_one_salt(self) -> bool:
        """Whether the solution holds one salt and nothing else."""
        return bool(self.electrolyte) and not any((self.others or {}).values())


@dataclass(slots=True, kw_only=True)
class Fit:
    """How a saved set came from its data. `covariance` is in the order of `names`.

    A fit of one salt's terms at one temperature has its `electrolyte`, and names such as beta0. Any
    other has none, and names such as `theta_t[K+ Na+]` (models/activity/term_names.py). `base` is
    the set or overlay that supplies what the saved set lacks; None stands for the default.
    """

    set_name: str
    model: str
    electrolyte: str | None
    series: list[str]
    names: list[str]
    covariance: list[list[float]]
    base: str | None = None


@dataclass(slots=True, kw_only=True)
class Evaluation:
    """How the bundled parameters of one salt came from its data, and how far they hold.

    `covariance` is in the order of `names`. `scatter` is that of left-out points, in ln gamma and
    phi. `rejected` holds molalities. The change with temperature was measured from `t_min` to
    `t_max`, up to `t_m_max` mol/kg.
    """

    set_name: str
    electrolyte: str
    sources: list[str]
    points: int
    m_min: float
    m_max: float
    scatter: float | None = None
    names: list[str] | None = None
    covariance: list[list[float]] | None = None
    rejected: list[float] | None = None
    t_source: str | None = None
    t_min: float
    t_max: float
    t_m_max: float
    note: str | None = None


@dataclass(slots=True, kw_only=True)
class ErrorCurve:
    """Standard deviations of ln gamma and phi at each of some ionic strengths.

    `subject` is a salt, or a charge type such as 2:1. The `per_kelvin` curves are multiplied by
    the distance from 25 C. `salts` counts those from which a curve for a type was measured.
    """

    model: str
    set_name: str = ""
    subject: str
    ionic_strength: list[float]
    gamma: list[float]
    phi: list[float]
    gamma_per_kelvin: list[float]
    phi_per_kelvin: list[float]
    salts: int | None = None


@dataclass(slots=True, kw_only=True)
class VerifiedRange:
    """Where a set's terms for one salt are within 5 % of the evaluated gamma.

    If `fails_beyond`, they are known to be further off above `m_max`; else the data end there.
    """

    set_name: str
    electrolyte: str
    m_max: float
    fails_beyond: bool
    t_min: float
    t_max: float


@dataclass(slots=True, kw_only=True)
class StandardState:
    """A species at 25 C and 1 bar, and how it changes from there. `phase` is aq, s, l or g.

    Energies are in kJ/mol, the volume in cm3/mol, and all else in J, K and bar. A solute has c1
    and c2 in `heat_terms` and a1 to a4 in `volume_terms`; `models/ions/standard_state.py` has
    those of a pure phase. `identity` is that of the formula and charge, and `other_names` are
    joined by semicolons.
    """

    name: str
    set_name: str
    formula: str
    phase: str
    charge: int
    identity: str = ""
    other_names: str | None = None
    gibbs: float
    enthalpy: float
    entropy: float
    heat_capacity: float | None = None
    volume: float | None = None
    omega: float | None = None
    t_max: float | None = None
    heat_terms: list[float] | None = None
    volume_terms: list[float] | None = None
    later_phases: list[list[float]] | None = None
    source: str
    second_source: str | None = None
    locator: str
    via: str
    status: str
    note: str | None = None
    is_organic: bool = False

    @property
    def is_named_by_formula(self) -> bool:
        """Whether its name is its formula. An isomer or a less stable solid goes by a word."""
        return bool(
            re.fullmatch(r"([+-][0-9]*|\((aq|[slg])\))?", self.name.removeprefix(self.formula))
        )

    def words(self) -> list[str]:
        """Return the names in words, such as calcite."""
        return self.other_names.split(";") if self.other_names else []


@dataclass(slots=True, kw_only=True)
class Definition:
    """A row that says what a substance is or is called: a trait, a reagent or a synonym.

    Of the rows that define the same thing, the one that was stored last is in force.
    """

    KIND: ClassVar[str]
    TABLE: ClassVar[str]
    SUBJECT: ClassVar[tuple[str, ...]]  # the fields that say what is defined
    CONTENT: ClassVar[tuple[str, ...]]  # the fields that define it

    source: str = ""
    locator: str | None = None
    note: str | None = None
    import_id: int | None = None
    line: int = 0  # where a reader found it; not stored

    def defines(self) -> tuple[Any, ...]:
        return (self.TABLE, *(getattr(self, name) for name in self.SUBJECT))

    def content(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self.CONTENT)


@dataclass(slots=True, kw_only=True)
class Trait(Definition):
    """A fact about a substance: that it has a trait, perhaps with a partner, a number or a text."""

    KIND = "trait"
    TABLE = "traits"
    SUBJECT = ("trait", "subject", "partner")
    CONTENT = ("number", "text")

    trait: str
    subject: str
    partner: str | None = None
    number: float | None = None
    text: str | None = None


ACID_OR_BASE, INERT = "acid_or_base", "inert"


@dataclass(slots=True, kw_only=True)
class StoredReagent(Definition):
    """A solute that goes by a name: an acid or base, or an inert one, which binds no ion.

    `base` is the species without its acidic protons, often a word such as Citrate-3. `formula` is
    then that of the uncharged compound. `anions` and `aliases` are names joined by semicolons.
    """

    KIND = "reagent"
    TABLE = "reagents"
    SUBJECT = ("name", "kind")
    CONTENT = ("base", "formula", "charge_in_salts", "anions", "aliases")

    name: str
    kind: str
    base: str
    formula: str | None = None
    charge_in_salts: int = 0
    anions: str | None = None
    aliases: str | None = None

    def anion_names(self) -> tuple[str, ...]:
        return tuple(self.anions.split(";")) if self.anions else ()

    def other_names(self) -> tuple[str, ...]:
        return tuple(self.aliases.split(";")) if self.aliases else ()


@dataclass(slots=True, kw_only=True)
class Synonym(Definition):
    """A name in lower case, and the formula, hydrate or other name that it means."""

    KIND = "synonym"
    TABLE = "synonyms"
    SUBJECT = ("name",)
    CONTENT = ("means",)

    name: str
    means: str


@dataclass(slots=True, kw_only=True)
class Decision:
    """A user's ruling on a stored row: `prefer` or `suspect`."""

    table: str
    key: str
    action: str
    reason: str | None = None


FACT_TYPES: tuple[type[Fact], ...] = (Value, Parameter, Constant, Measurement)
DEFINITION_TYPES: tuple[type[Definition], ...] = (StoredReagent, Synonym, Trait)


@dataclass(slots=True)
class Bundle:
    """Everything read from one file."""

    sources: list[Source] = field(default_factory=list)
    sets: list[ParameterSet] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    fits: list[Fit] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    species: list[str] = field(default_factory=list)
    electrolytes: dict[str, tuple[str, str]] = field(default_factory=dict)
    left_out: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    problems: list[tuple[int, str]] = field(default_factory=list)

    def leave_out(self, reason: str, count: int = 1) -> None:
        """Count some entries of the file that are not read, under the reason."""
        self.left_out[reason] = self.left_out.get(reason, 0) + count

    def fault(self, line: int, column: str | None, cause: object) -> None:
        """Record a problem in a row, and in a column of it if one is named."""
        where = f"row {line}, column '{column}'" if column else f"row {line}"
        self.problems.append((line, f"{where}: {cause}"))

    def sourced_rows(self) -> list[Fact | Definition]:
        """Return the rows that each need a source."""
        return [*self.facts, *self.definitions]

    def of_type(self, kind: type[Fact]) -> Iterator[Any]:
        return (fact for fact in self.facts if type(fact) is kind)


def digest(*parts: object) -> str:
    """Return a short key that is the same for the same parts, in every process and release."""
    return hashlib.sha256(repr(parts).encode("utf-8", "replace")).hexdigest()[:20]

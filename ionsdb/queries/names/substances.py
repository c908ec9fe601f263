"""What a name in a composition stands for: its solutes, its mass and its equivalents."""

from dataclasses import dataclass

from ionsdb.chem.amounts import Unit
from ionsdb.chem.formula import molar_mass
from ionsdb.chem.hydrates import Hydrate, hydrate
from ionsdb.chem.names import ignore
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, NotFoundError, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import lookup
from ionsdb.queries.names.composition import parts_of
from ionsdb.queries.names.meanings import SOLUTES, NameKind, Solutes, first_meaning


@dataclass(frozen=True)
class Substance:
    """A compound as it was named. A mole of it holds `solutes`."""

    text: str
    written: Hydrate
    solutes: Solutes
    equivalents: float  # in a mole; zero where it has none
    dry_mass: float | None  # in g/mol; None where a part of it has no known formula
    is_redox: bool  # so that its normality counts electrons

    def molar_mass(self) -> float:
        """Return the molar mass in g/mol, with the water of a hydrate."""
        if self.dry_mass is None:
            raise InputError(
                f"The molar mass of {quoted(self.text)} is not known, so no mass can be converted. "
                "Give moles, as in 0.1 or 100mM.",
                about=self.text,
            )
        return self.dry_mass + self.written.water * molar_mass("H2O")

    def moles_in(self, unit: Unit, evidence: Evidence) -> float:
        """Return the moles that one of the unit stands for."""
        if unit.measure == "mol":
            return unit.size
        if unit.measure == "g":
            return unit.size / self.molar_mass()
        if not self.equivalents or (unit.is_normality and self.is_redox):
            raise InputError(
                f"The equivalents in a mole of {quoted(self.text)} depend on its reaction. "
                "Give moles, as in 0.1M.",
                about=self.text,
            )
        if unit.is_normality and self.equivalents != 1:
            evidence.warn(f"A mole of {self.text} is counted as {self.equivalents:g} equivalents.")
        return unit.size / self.equivalents


def substance(ctx: Context, text: str) -> Substance:
    """Return what a name in a composition stands for. The command itself warns of its reading."""
    return ctx.store.remembered(("substance", text), lambda: _read(ctx, text))


def _read(ctx: Context, text: str) -> Substance:
    written = lookup.as_hydrate(ctx, text)
    meant = ctx.names.meaning_of_synonym(text)
    if meant and ctx.reagents.is_borax(text):
        # Borax is a reagent in its own right, but it is weighed with its water.
        written = hydrate(meant)
    solutes: Solutes = {}
    for name, count in written.parts:
        for solute, share in _solutes(ctx, name).items():
            solutes[solute] = solutes.get(solute, 0.0) + count * share
    species = [
        (part, share * count) for whole, share in solutes.items() for part, count in parts_of(whole)
    ]
    return Substance(
        text,
        written,
        solutes,
        equivalents=sum(share * _equivalents(ctx, solute) for solute, share in solutes.items()),
        dry_mass=_mass(ctx, species),
        is_redox=any(part.name in ctx.traits.members("redox_reagent") for part, _ in species),
    )


def _solutes(ctx: Context, text: str) -> Solutes:
    """Return the solutes in a mole of a dry compound. A mineral counts as its formula."""
    is_marked_solid = text.endswith("(s)")
    if is_marked_solid or not first_meaning(ctx, text, SOLUTES):
        if solid := first_meaning(ctx, text, [NameKind.SOLID]):
            return {Species(solid.formula, 0, "s"): 1.0}
        if is_marked_solid:
            return {Species(text.removesuffix("(s)"), 0, "s"): 1.0}
    return {solute: float(share) for solute, share in lookup.solutes(ctx, text, ignore).items()}


def _mass(ctx: Context, species: list[tuple[Species, float]]) -> float | None:
    try:
        return sum(count * molar_mass(part.formula, ctx.word_formulas) for part, count in species)
    except InputError:
        return None


def _equivalents(ctx: Context, solute: Species | Salt) -> float:
    """Return the charge of an ion or of a salt's cations, or the protons of an acid."""
    if isinstance(solute, Salt):
        return solute.cation.charge * solute.counts[0]
    if solute.charge:
        return abs(solute.charge)
    if stored := ctx.traits.numbers("equivalents").get(solute.name):
        return stored
    try:
        return _equivalents(ctx, ctx.names.salt(solute.formula))
    except (InputError, NotFoundError):
        return 0

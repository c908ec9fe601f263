"""What a name in a composition stands for: its solutes, its mass and its equivalents."""

from collections.abc import Iterator
from dataclasses import dataclass

from ionsdb.chem.amounts import Unit
from ionsdb.chem.formula import molar_mass
from ionsdb.chem.hydrates import Hydrate, hydrate
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.errors import InputError, NotFoundError, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import parts_of, resolve
from ionsdb.queries.stored.network import network
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, GENERAL_SET

# The normality of these usually counts electrons: 0.1 N KMnO4 is 0.02 mol/L, in acid.
_REDOX_REAGENTS = {"MnO4-", "Cr2O7-2", "S2O3-2", "IO3-", "BrO3-", "Ce+4", "Fe+2", "I3-", "ClO-"}
_BORAX = Hydrate((("Na2B4O7", 1),), 10)
_EQUIVALENTS_OF_MOLECULES = {"NH3": 1, "H2CO3": 2, "H2S": 2, "B(OH)3": 1, "CH3COOH": 1}


@dataclass(frozen=True)
class Substance:
    """A mole of it holds `solutes`. `equivalents` is zero where it has none."""

    text: str
    written: Hydrate
    solutes: dict[Species | Salt, float]
    equivalents: float

    def _species(self) -> Iterator[tuple[Species, float]]:
        for solute, share in self.solutes.items():
            yield from ((species, share * count) for species, count in parts_of(solute))

    def molar_mass(self) -> float:
        """In g/mol, with the water of a hydrate."""
        try:
            dry = sum(count * molar_mass(species.formula) for species, count in self._species())
        except InputError:
            raise InputError(
                f"The molar mass of {quoted(self.text)} is not known, so no mass can be converted. "
                "Give moles, as in 0.1 or 100mM.",
                about=self.text,
            ) from None
        return dry + self.written.water * molar_mass("H2O")

    def moles_in(self, unit: Unit, evidence: Evidence) -> float:
        """The moles that one of the unit stands for."""
        if unit.measure == "mol":
            return unit.size
        if unit.measure == "g":
            return unit.size / self.molar_mass()
        is_redox = any(species.name in _REDOX_REAGENTS for species, _ in self._species())
        if not self.equivalents or (unit.is_normality and is_redox):
            raise InputError(
                f"The equivalents in a mole of {quoted(self.text)} depend on its reaction. "
                "Give moles, as in 0.1M.",
                about=self.text,
            )
        if unit.is_normality and self.equivalents != 1:
            evidence.warn(f"A mole of {self.text} is counted as {self.equivalents:g} equivalents.")
        return unit.size / self.equivalents


def substance(ctx: Context, text: str) -> Substance:
    def read() -> Substance:
        written = _BORAX if text.casefold() == "borax" else hydrate(text)
        solutes: dict[Species | Salt, float] = {}
        for name, count in written.parts:
            for solute, share in _solutes(ctx, name).items():
                solutes[solute] = solutes.get(solute, 0.0) + count * share
        equivalents = sum(share * _equivalents(ctx, solute) for solute, share in solutes.items())
        return Substance(text, written, solutes, equivalents)

    return ctx.store.remembered(("substance", text), read)


def _solutes(ctx: Context, text: str) -> dict[Species | Salt, float]:
    """A mineral counts as its formula. The command that takes the name warns of its reading."""
    if text.endswith("(s)"):
        return {_mineral(ctx, text) or Species(text.removesuffix("(s)"), 0, "s"): 1.0}
    try:
        return {s: float(n) for s, n in resolve(ctx, {text: 1.0}, Evidence()).items()}
    except NotFoundError:
        if mineral := _mineral(ctx, text):
            return {mineral: 1.0}
        raise


def _mineral(ctx: Context, text: str) -> Species | None:
    for name in (DEFAULT_MIXTURE_SET, GENERAL_SET):
        net = network(ctx, name)
        if phases := net.phases_named(text):
            return net.solid_of(phases[0])
    return None


def _equivalents(ctx: Context, solute: Species | Salt) -> float:
    """The charge of an ion or of a salt's cations, or the protons of an acid."""
    if isinstance(solute, Salt):
        return solute.cation.charge * solute.counts[0]
    if solute.charge or solute.name in _EQUIVALENTS_OF_MOLECULES:
        return abs(solute.charge) or _EQUIVALENTS_OF_MOLECULES[solute.name]
    try:
        return _equivalents(ctx, ctx.names.salt(solute.formula))
    except (InputError, NotFoundError):
        return 0

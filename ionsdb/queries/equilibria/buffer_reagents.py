"""Find the bottles from which a buffer is made, and how much of each balances the charge."""

from dataclasses import dataclass

from ionsdb.chem.formula import is_formula
from ionsdb.chem.reagents import Bottle, Reagent
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import InputError, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.names import lookup

SODIUM, CHLORIDE = Species("Na", 1), Species("Cl", -1)
AMMONIUM = Species("NH4", 1)
_POTASSIUM = Species("K", 1)
_CATION_NAMES = {SODIUM: "sodium", _POTASSIUM: "potassium"}
_PREFIXES = {1: "mono", 2: "di", 3: "tri", 4: "tetra"}


@dataclass(frozen=True)
class BufferReagents:
    """The bottle or bottles from which a buffer is made.

    `named` is the bottle that the caller named. A mole of it holds `units` moles of the acid, and
    counter-ions with the net `charge`. If `named` is None, only the anion was named, and two of its
    forms are mixed. A salt with `ammonium` ions is adjusted with ammonia or with its own acid, so
    that it stays volatile.
    """

    ctx: Context
    reagent: Reagent
    cation: Species = SODIUM
    named: str | None = None
    charge: int = 0
    units: int = 1
    ammonium: int = 0

    @property
    def takes_own_acid(self) -> bool:
        """Whether the pH is lowered with the buffer's own acid, and not with HCl."""
        is_gas = self.reagent.base.name in self.ctx.traits.members("acid_is_a_gas")
        return bool(self.ammonium) and not is_gas

    def recipe(self, concentration: float, counter_charge: float) -> dict[str, float]:
        """Return the mol/kg of each bottle, such that the counter-ions have this net charge."""
        if self.named and self.ammonium:
            acid = self.reagent.name if self.takes_own_acid else "HCl"
            return {
                self.named: concentration,
                "NH3" if counter_charge > 0 else acid: abs(counter_charge),
            }
        if self.named:
            amounts = {self.named: concentration}
        else:
            shares = self._shares_of_forms(-counter_charge / concentration)
            amounts = {self._bottle_name(z): share * concentration for z, share in shares.items()}
        if len(amounts) == 1:
            lacking = counter_charge - self.charge_from_bottles(concentration, counter_charge)
            amounts[f"{self.cation.formula}OH" if lacking > 0 else "HCl"] = abs(lacking)
        return amounts

    def charge_from_bottles(self, concentration: float, counter_charge: float) -> float:
        """Return the charge of the counter-ions before any strong acid or base is added."""
        if self.named:
            return self.charge * concentration
        shares = self._shares_of_forms(-counter_charge / concentration)
        return -concentration * sum(charge * share for charge, share in shares.items())

    def _shares_of_forms(self, mean: float) -> dict[int, float]:
        """Return the share of each form, by its charge, in a mix with this mean charge.

        If the mean lies beyond the forms that are sold, the nearest is taken alone.
        """
        charges = range(self.reagent.base.charge, 1)
        not_sold = self.ctx.traits.members("not_sold")
        sold = [z for z in charges if self.reagent.form(z, self.ctx.names).name not in not_sold]
        below, above = [z for z in sold if z <= mean], [z for z in sold if z > mean]
        if not (below and above):
            return {min(sold or charges, key=lambda charge: abs(charge - mean)): 1.0}
        lower, upper = max(below), min(above)
        share = (mean - lower) / (upper - lower)
        return {upper: share, lower: 1 - share}

    def _bottle_name(self, charge: int) -> str:
        """Return the name of the acid or salt that holds the form with this charge."""
        form = self.reagent.form(charge, self.ctx.names)
        if not charge:
            return self.reagent.name
        if is_formula(self.reagent.base.formula) and self.reagent.base.charge < -1:
            return Salt(self.cation, form).name
        prefix = _PREFIXES[-charge] if self.reagent.base.charge < -1 else ""
        return f"{prefix}{_CATION_NAMES[self.cation]} {self.reagent.anions[0]}"


def reagents_for(ctx: Context, text: str, evidence: Evidence) -> BufferReagents:
    """Return the bottles for an anion (potassium phosphate) or one reagent (Tris, KH2PO4)."""
    (dry, _), *others = lookup.as_hydrate(ctx, text.strip()).parts
    first, _, rest = dry.casefold().partition(" ")
    cation = next((ion for ion, name in _CATION_NAMES.items() if name == first), None)
    anion = (rest if cation else dry).removesuffix(" buffer")
    if dry == text.strip() and ctx.reagents.is_anion_name(anion):
        bottle = ctx.reagents.find_bottle(anion)
        assert bottle is not None
        if bottle.reagent.base.charge < -1 or not cation:
            return BufferReagents(ctx, bottle.reagent, cation or SODIUM)
    if ctx.reagents.is_borax(dry):
        boric_acid = ctx.reagents.find_bottle("boric acid")
        assert boric_acid is not None
        return BufferReagents(ctx, boric_acid.reagent, named=text, charge=2, units=4)
    bottle = _bottle(ctx, dry, evidence)
    if not others and bottle and bottle.counter_ion == AMMONIUM:
        return BufferReagents(ctx, bottle.reagent, named=text, ammonium=-bottle.charge)
    if others or bottle is None or bottle.counter_ion not in (None, CHLORIDE, *_CATION_NAMES):
        raise InputError(
            f"{quoted(text)} is no weak acid or base, nor a sodium, potassium, ammonium or "
            "chloride salt of one. Use speciate for other mixtures.",
            about=text,
        )
    return _from_one_bottle(ctx, bottle, text, dry)


def _from_one_bottle(ctx: Context, bottle: Bottle, text: str, dry: str) -> BufferReagents:
    """Return the named bottle. If `dry` names an ion, the bottle gets the name of its salt."""
    cation = _POTASSIUM if bottle.counter_ion == _POTASSIUM else SODIUM
    is_ion = ctx.names.matches(dry) and ctx.names.species(dry).charge
    if is_ion and bottle.reagent.name == "ammonium":
        return BufferReagents(ctx, bottle.reagent, cation, "NH4Cl", -1)
    named = str(bottle.solute(ctx.names)) if is_ion else text
    if is_ion and not bottle.charge:
        named = bottle.reagent.aliases[0]  # EDTA alone would be read as the ion
    return BufferReagents(ctx, bottle.reagent, cation, named, -bottle.charge)


def _bottle(ctx: Context, text: str, evidence: Evidence) -> Bottle | None:
    """Return the bottle with this name, or else the one whose species this formula gives."""
    if not is_formula(text) and (bottle := ctx.reagents.find_bottle(text, evidence.warn)):
        return bottle
    solute, *others = solutions.resolve(ctx, {text: 1.0}, evidence)
    if others:
        return None
    if not isinstance(solute, Salt):
        reagent = ctx.reagents.reagent_of(solute)
        counter_ion = (CHLORIDE if solute.charge > 0 else SODIUM) if solute.charge else None
        return Bottle(reagent, solute.charge, counter_ion) if reagent else None
    form, counter_ion = solute.ions if solute.anion == CHLORIDE else reversed(solute.ions)
    if (reagent := ctx.reagents.reagent_of(form)) is None:
        return None
    return Bottle(reagent) if counter_ion == PROTON else Bottle(reagent, form.charge, counter_ion)

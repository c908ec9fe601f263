"""Which phase a name stands for: the pure substance, a neutral solute, or ions."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.names import Warn, ignore
from ionsdb.chem.salts import Salt
from ionsdb.chem.solubility_rules import is_metal_compound, is_strong_electrolyte
from ionsdb.chem.species import ELECTRON, PROTON, Species
from ionsdb.errors import InputError, NotFoundError, listed, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.names import lookup
from ionsdb.queries.names.meanings import mineral_named
from ionsdb.queries.stored.standard_states import Reactant, Setting, finder, split_phase, with_colon

_HYDROXIDE = Species("OH", -1)


class Reader:
    """Reads the names of one request. `ions` are those that are written in its reaction."""

    def __init__(
        self, ctx: Context, warn: Warn, setting: Setting, ions: Sequence[Species] = ()
    ) -> None:
        self._ctx, self._finder = ctx, finder(ctx)
        self._warn, self._setting = warn, setting
        self._ions = [ion for ion in ions if ion != ELECTRON]

    def read(self, text: str, *, is_product: bool = False) -> Reactant:
        """Return the substance that a name stands for, choosing a phase if none is written."""
        read = partial(self._read_as_spelled, is_product=is_product)
        return lookup.in_table(self._ctx, text, read, "standard properties", self._warn)

    def identity(self, species: Species) -> str | None:
        return self._finder.identity(species)

    def _read_as_spelled(self, text: str, *, is_product: bool) -> Reactant:
        body, phase = split_phase(text)
        body = with_colon(body)
        if phase == "pair":
            return self._undissociated(body)
        if phase == "aq":
            return self.dissolved(body)
        salt = None if phase else self._salt(body)
        if salt and is_strong_electrolyte(salt, self._ctx.traits) and self._setting != Setting.PURE:
            return self._bare_electrolyte(body, salt, is_product)
        if (phase == "s" and is_formula(body)) or (not phase and self._is_solid(body, salt)):
            return self._solid(body, is_marked=bool(phase))
        try:
            return self._finder.find(text, self._warn, self._setting)
        except NotFoundError:
            if phase in ("", "s") and (mineral := mineral_named(self._ctx, body)):
                return Reactant(body, mineral, is_mineral=True)
            raise

    def dissolved(self, body: str) -> Reactant:
        """Return the dissolved form of a substance.

        A strong electrolyte is its ions, unless the reaction is that of their association.
        """
        salt = self._salt(body)
        if salt and is_strong_electrolyte(salt, self._ctx.traits):
            if self._associates(salt) and self._has_solute(body):
                pair = self._undissociated(body)
                self._warn(
                    f"{salt}(aq) is read as the neutral ion pair, since its ions stand in the "
                    f"reaction. For the dissociated electrolyte, write {_sum_of_ions(salt)}."
                )
                return pair
            return self._dissociated(body, salt)
        if salt and is_metal_compound(salt.name, self._ctx.traits):
            if not self._has_solute(body) and not self._associates(salt):
                return self._dissociated(body, salt)
            self._warn(f"{salt}(aq) is read as a neutral complex, not as {_sum_of_ions(salt)}.")
        return self._finder.find(f"{body}(aq)", self._warn)

    def _salt(self, body: str) -> Salt | None:
        """Return the salt of common ions that a formula or a name in words stands for.

        A single word gives None, since it names a mineral, which is more than its formula.
        """
        if is_formula(body) or " " in body:
            with suppress(InputError, NotFoundError):
                salt = self._ctx.names.salt(body)
                if all(map(self._ctx.names.is_common, salt.ions)):
                    return salt
        return None

    def _bare_electrolyte(self, body: str, salt: Salt, is_product: bool) -> Reactant:
        """Return the solid if it stands alone, dissolves or crystallises; else the solute."""
        if salt.cation != PROTON:
            forms_a_pair = is_product and self._has_solute(body)
            if self._setting == Setting.ALONE or (self._associates(salt) and not forms_a_pair):
                return self._solid(body, is_marked=False)
        if self._finder.has_phase(body, "s"):
            self._warn(f"{quoted(body)} is read as dissolved. For the solid, write {salt}(s).")
        return self.dissolved(body)

    def _is_solid(self, body: str, salt: Salt | None) -> bool:
        """Return whether it is a compound of a metal, and not known only as a complex."""
        if not is_metal_compound(salt.name if salt else body, self._ctx.traits):
            return False
        if (
            ":" in body
            or self._finder.has_phase(body, "s")
            or self._setting == Setting.PURE
            or "OH" in body
        ):
            return True
        is_known = self._ctx.names.same_as(Species(salt.name if salt else body, 0, "s"))
        return bool(is_known) or not self._has_solute(body)

    def _solid(self, body: str, *, is_marked: bool) -> Reactant:
        """Return the solid, even without a standard state: a set of constants may hold it."""
        if self._finder.has_phase(body, "s"):
            solid = self._finder.find(f"{body}(s)", self._warn)
        else:
            salt = self._salt(body)
            formula = body if is_formula(body) or not salt else salt.name
            species = self._ctx.names.species_or_new(f"{formula}(s)", self._warn)
            solid = Reactant(species.name, species)
        if not is_marked and self._setting != Setting.PURE and ":" not in body:
            other = f", not as {body}(aq)" if self._has_solute(body) else ""
            self._warn(f"{quoted(body)} is read as {solid.name}{other}.")
        return solid

    def _has_solute(self, body: str) -> bool:
        return self._finder.find(f"{body}(aq)", ignore).state is not None

    def _undissociated(self, body: str) -> Reactant:
        solute = self._finder.find(f"{body}(aq)", self._warn)
        salt = self._salt(body)
        if salt and is_strong_electrolyte(salt, self._ctx.traits):
            return replace(solute, name=f"{solute.name.removesuffix('(aq)')}(pair)")
        return solute

    def _dissociated(self, body: str, salt: Salt) -> Reactant:
        other = f" For the neutral ion pair, write {salt}(pair)." if self._has_solute(body) else ""
        self._warn(f"{salt}(aq) is read as {_sum_of_ions(salt)}.{other}")
        ions = (self._finder.find(ion.name, ignore) for ion in salt.ions)
        parts = tuple(zip(ions, salt.counts, strict=True))
        return Reactant(f"{salt}(aq)", Species(salt.name), ions=parts)

    def _associates(self, salt: Salt) -> bool:
        """Return whether both of the salt's ions, or a complex of the two, are in the reaction.

        H+ counts for OH- too.
        """
        written = {ion.identity for ion in self._ions}
        if PROTON in self._ions:
            written.add(_HYDROXIDE.identity)
        if all(ion.identity in written for ion in salt.ions):
            return True
        elements = composition(salt.name).keys()
        of_salt = {ion.identity for ion in salt.ions}
        return any(
            composition(ion.formula).keys() == elements and ion.identity not in of_salt
            for ion in self._ions
            if ion != _HYDROXIDE
        )


def _sum_of_ions(salt: Salt) -> str:
    terms = zip(salt.ions, salt.counts, strict=True)
    return " + ".join(ion.name if count == 1 else f"{count} {ion}" for ion, count in terms)


def pure_reading(substances: Sequence[Reactant]) -> str:
    """Return the warning about names without a phase in a reaction without solutes."""
    names = dict.fromkeys("H2O(l)" if s.name == "H2O" else s.name for s in substances)
    return (
        f"With no ion and no (aq), names without a phase are read as {listed(names)}. "
        "Write (g), (l), (s) or (aq) for another."
    )

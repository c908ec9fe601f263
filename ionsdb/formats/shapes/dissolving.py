"""Read a solid from its formula, its name or the name of a mineral, and write how it dissolves."""

from contextlib import suppress
from typing import NamedTuple

from ionsdb.chem.formula import composition, is_formula
from ionsdb.chem.hydrates import hydrate
from ionsdb.chem.names import Catalogue
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import WATER, Species, plain_text, without_phase
from ionsdb.errors import InputError, IonsDBError, NotFoundError, quoted
from ionsdb.formats.tables.cells import Known

_ASK = "Add a 'reaction' column, with cells such as 'ZnS(s) + H+ = Zn+2 + HS-'."
# Tables write the Ksp of a sulfide with S-2, with HS- and OH-, or with H2S, and an oxide's as a
# hydroxide's. The numbers differ by up to 21 orders of magnitude.
_WITHOUT_ONE_CONVENTION = ("O", "S", "Se", "Te")


class Solid(NamedTuple):
    """A solid's formula with its water, and its name if it is a mineral."""

    species: Species
    mineral: str | None = None


def solid_named(known: Known, text: str) -> Solid:
    """Return the solid that a text such as AgCl, CaSO4.2H2O, silver chloride or calcite names."""
    body, phase = without_phase(plain_text(text))
    if phase == "g" or text.endswith("(aq)"):
        raise InputError(f"{quoted(text)} is not a solid.")
    if not is_formula(hydrate(body).parts[0][0]):
        if mineral := known.mineral(body):
            return Solid(mineral[1], mineral[0])
        body = known.catalogue.meaning_of_synonym(body) or body
    written = hydrate(body)
    parts = []
    for name, count in written.parts:
        formula = _formula_of(known.catalogue, name)
        parts.append(formula if count == 1 else f"{count}{formula}")
    if written.water:
        parts.append("H2O" if written.water == 1 else f"{written.water:g}H2O")
    return Solid(Species(":".join(parts), 0, "s"))


def _formula_of(catalogue: Catalogue, name: str) -> str:
    if is_formula(name):
        return name
    try:
        return catalogue.salt(name).name
    except NotFoundError:
        raise NotFoundError(
            f"{quoted(name)} is not a formula, nor the name of a known salt or mineral."
        ) from None


def dissolving(catalogue: Catalogue, solid: Species) -> Reaction:
    """Return the reaction in which a solid gives its ions and its water, or refuse it."""
    written = hydrate(solid.formula)
    terms = [(solid, -1.0)]
    for formula, count in written.parts:
        terms += [(ion, count * number) for ion, number in _ions_of(catalogue, formula).items()]
    return Reaction.of([*terms, (WATER, written.water)]).require_balance()


def _ions_of(catalogue: Catalogue, formula: str) -> dict[Species, int]:
    """Return the ions of a dry compound, each with its count."""
    if double := catalogue.double_salt(formula):
        return dict(double.counts)
    with suppress(IonsDBError):
        salt = catalogue.salt(formula)
        # A complex such as PbCl+ would balance too, but no table means it.
        is_simple = catalogue.is_common(salt.cation) or len(composition(salt.cation.formula)) == 1
        if is_simple and salt.anion.formula not in _WITHOUT_ONE_CONVENTION:
            return dict(zip(salt.ions, salt.counts, strict=True))
    raise InputError(f"{formula} does not say into which ions it dissolves. {_ASK}")

"""The text of a reaction as substances with their stoichiometric numbers."""

from collections import defaultdict
from contextlib import suppress

from ionsdb.chem.names import ignore
from ionsdb.chem.oxidation import electrons_passed
from ionsdb.chem.reactions import Reaction, parse_reaction, written_terms
from ionsdb.chem.species import ELECTRON, Species
from ionsdb.errors import InputError, NotFoundError, quoted
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.ions.phases import Reader, pure_reading
from ionsdb.queries.names import lookup
from ionsdb.queries.stored.standard_states import (
    Reactant,
    Setting,
    Terms,
    finder,
    split_phase,
)

Written = list[tuple[str, float]]


def catalogue_terms(ctx: Context, text: str, evidence: Evidence) -> Terms:
    """Read a reaction as the other commands do, so that Na may stand for Na+."""
    parsed = parse_reaction(text, lambda name: lookup.dissolved_reactant(ctx, name, evidence.warn))
    return [(Reactant(s.name, s), number) for s, number in parsed.require_balance().terms]


def read_terms(ctx: Context, text: str, evidence: Evidence) -> Terms:
    """Read a balanced reaction, giving each name its phase.

    Dissolved electrolytes become their ions, so that spectator ions cancel.
    """
    written = [(name, number) for name, number, _ in written_terms(text)]
    try:
        return _in_its_setting(ctx, text, written, evidence)
    except InputError as error:
        evidence.warnings.clear()
        with suppress(InputError, NotFoundError):
            catalogue_terms(ctx, text, Evidence())  # only if it balances in that reading
            ions = [(_as_ion(ctx, name, evidence), number) for name, number in written]
            return _in_its_setting(ctx, text, ions, evidence)
        raise error from None


def _as_ion(ctx: Context, name: str, evidence: Evidence) -> str:
    """Return Na+ for Na, as the catalogue reads it. Any other name stays as it is."""
    species = ELECTRON if name == "e-" else ctx.names.species_or_new(name, evidence.warn)
    return species.name if species.charge else name


def text_of(terms: Terms) -> str:
    return str(Reaction(tuple((Species(substance.name), number) for substance, number in terms)))


def electrons_written(terms: Terms) -> float:
    """Return the stoichiometric number of e-."""
    return sum(number for substance, number in terms if substance.species == ELECTRON)


def cell_electrons(terms: Terms) -> float | None:
    """Return how many electrons pass in a whole reaction, if that is beyond doubt."""
    return None if electrons_written(terms) else electrons_passed(_reaction(terms))


def _reaction(terms: Terms) -> Reaction:
    return Reaction(tuple((substance.species, number) for substance, number in terms))


def _in_its_setting(ctx: Context, text: str, written: Written, evidence: Evidence) -> Terms:
    """Read the names as those of pure phases, of an electrode or of a solution.

    The ions and phases that are written decide. A whole redox reaction takes the phases that its
    half-reactions would.
    """
    first_look = [_species(ctx, name) for name, _ in written]
    ions = [species for species in first_look if species and species.charge]
    phases = {split_phase(name)[1] for name, _ in written}

    def read(setting: Setting, notes: Evidence) -> Terms:
        reader = Reader(ctx, notes.warn, setting, ions)
        if setting == Setting.PURE:
            substances = _pure_substances(reader, written, first_look, notes)
        else:
            substances = [reader.read(name, is_product=number > 0) for name, number in written]
        return _balanced(text, substances, [number for _, number in written])

    if not ions and not phases & {"aq", "pair"}:
        return read(Setting.PURE, evidence)
    if ELECTRON in ions:
        return read(Setting.ELECTRODE, evidence)
    if len(ions) < len(written):
        with suppress(InputError, NotFoundError):
            if cell_electrons(read(Setting.ELECTRODE, Evidence())):
                return read(Setting.ELECTRODE, evidence)
    return read(Setting.SOLUTION, evidence)


def _species(ctx: Context, name: str) -> Species | None:
    """Return the species of a name, or None if it is left to `Reader` to explain or refuse."""
    with suppress(InputError, NotFoundError):
        return finder(ctx).find(name, ignore, Setting.PURE).species
    return None


def _pure_substances(
    reader: Reader, written: Written, first_look: list[Species | None], evidence: Evidence
) -> list[Reactant]:
    """Read the names of a reaction without solutes.

    A bare formula is dissolved only opposite its own pure phase, as in CO2(g) = CO2.
    """
    names = [name for name, _ in written]
    substances = [reader.read(name) for name in names]
    bare = [
        place
        for place, name in enumerate(names)
        if not split_phase(name)[1] and not substances[place].is_mineral
    ]
    is_one_substance = len({species and reader.identity(species) for species in first_look}) == 1
    if len(names) == 2 and len(bare) == 1 and is_one_substance:
        (place,) = bare
        with suppress(NotFoundError):
            if names[place] == substances[place].species.formula != "H2O":
                solute = reader.dissolved(names[place])
                if solute.state or solute.ions:
                    evidence.warn(f"{quoted(names[place])} is read as {solute.name}.")
                    substances[place] = solute
                    return substances
    if bare:
        evidence.warn(pure_reading([substances[place] for place in bare]))
    return substances


def _balanced(text: str, substances: list[Reactant], numbers: list[float]) -> Terms:
    """Return the net number of each substance, and refuse a reaction that does not balance."""
    by_name: dict[str, Reactant] = {}
    net: dict[str, float] = defaultdict(float)
    for substance, number in zip(substances, numbers, strict=True):
        for part, count in substance.ions or [(substance, 1)]:
            by_name[part.name] = part
            net[part.name] += number * count
    terms = [(by_name[name], number) for name, number in net.items() if abs(number) > 1e-12]
    if not terms:
        once = ", once its electrolytes are ions" if any(s.ions for s in substances) else ""
        raise InputError(f"{quoted(text)} has the same species on both sides{once}.")
    _reaction(terms).require_balance()
    return terms

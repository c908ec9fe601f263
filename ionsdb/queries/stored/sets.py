"""Find parameter sets by name, and read what they hold."""

from collections.abc import Sequence, Set

from ionsdb.chem.species import Species
from ionsdb.errors import NotFoundError, quoted, suggestion
from ionsdb.models.activity.debye_huckel import WATEQ
from ionsdb.queries.core.context import Context
from ionsdb.records import Constant, Fact, Parameter, ParameterSet
from ionsdb.store import reading

DEFAULT_MIXTURE_SET = "usgs-pitzer"
GENERAL_SET = "minteq"
EVALUATED_SET = "evaluated"
# By model, the sets that are fitted to the curves of the evaluated one.
REFITTED_SETS = {model: f"{EVALUATED_SET}-{model}" for model in ("sis", "ltl", "sit")}


def find_sets(ctx: Context, text: str) -> list[ParameterSet]:
    """Return one set, or the sets of an overlay such as mine+usgs-pitzer, top first."""
    known = reading.parameter_sets(ctx.store)
    folded = {name.casefold(): entry for name, entry in known.items()}
    entries = []
    for name in [text] if text in known else text.split("+"):
        if not (entry := known.get(name) or folded.get(name.strip().casefold())):
            hint = suggestion(name, known) or " 'ionsdb sets' lists them."
            raise NotFoundError(
                f"Unknown parameter set {quoted(name)}.{hint}", about="parameter set"
            )
        entries.append(entry)
    return entries


def stored_rows(ctx: Context, model: str, species: Sequence[Species]) -> list[Parameter]:
    """Return a model's parameters, from every set, that concern only these species."""
    names = frozenset(solute.name for solute in species)

    def read() -> list[Parameter]:
        where = f"species1 IN ({reading.marks(names)}) OR species1 IS NULL"
        rows = reading.live(ctx.store, Parameter, where, *names, model=model)
        return [row for row in rows if names.issuperset(row.solutes())]

    return ctx.store.remembered(("parameters", model, names), read)


def is_for_b_dot(ctx: Context, name: str) -> bool:
    """Return whether the set, or the top of an overlay, has the table of the LLNL model."""
    top = find_sets(ctx, name)[0].name
    return any(row.set_name == top for row in stored_rows(ctx, WATEQ.stored_as, ()))


def set_species(ctx: Context, set_name: str, model: str) -> set[str]:
    """Return the species for which a set has parameters of a model."""

    def read() -> set[str]:
        query = (
            "SELECT species1, species2, species3 FROM parameters WHERE set_name = ? AND model = ?"
        )
        rows = ctx.store.tuples(query, set_name, model)
        return {name for row in rows for name in row if name}

    return ctx.store.remembered(("set species", set_name, model), read)


def has_mixing_terms(ctx: Context, set_name: str) -> bool:
    def read() -> bool:
        query = "SELECT id FROM parameters WHERE set_name = ? AND name = 'theta' LIMIT 1"
        return bool(ctx.store.tuples(query, set_name))

    return ctx.store.remembered(("has mixing terms", set_name), read)


def set_contents(ctx: Context, name: str | None, names: Set[str] = frozenset()) -> list[Fact]:
    """Return the parameters and constants of a set, or of all sets if `name` is None.

    `names` selects the rows that have all these species, and parameters that have no others.
    """
    wanted = {"set_name": [entry.name for entry in find_sets(ctx, name)]} if name else {}
    rows = [
        row
        for row in reading.facts(ctx.store, Parameter, **wanted)
        if names <= set(row.solutes())
        or (len(names) > 1 and row.solutes() and names >= set(row.solutes()))
    ]
    if names:
        # The terms of just these species come first, and those of the default set before others.
        order = list(reading.parameter_sets(ctx.store))
        rows.sort(key=lambda row: (set(row.solutes()) != names, order.index(row.set_name)))
    constants = reading.facts(ctx.store, Constant, **wanted)
    return [*rows, *(row for row in constants if names <= set(row.reaction.split()))]


def sets_with_constants(ctx: Context) -> list[str]:
    """Return the sets that have reactions, in the order in which they are tried.

    Those with a preferred constant come first, then the bundled ones by rank, then the user's.
    """
    query = "SELECT DISTINCT set_name, preference FROM constants_rated WHERE kind <> 'acid'"
    highest: dict[str, int] = {}
    for name, preference in ctx.store.remembered("constant sets", lambda: ctx.store.tuples(query)):
        highest[name] = max(highest.get(name, 0), preference)
    names = [name for name in reading.parameter_sets(ctx.store) if name in highest]
    return sorted(names, key=lambda name: -highest[name])

"""The command `speciate`: the species that a solution holds, at one point or along a sweep."""

from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.models.inputs import checked_temperature
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OtherPhases, ReactingSolution, Wishes
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.given_alkalinity import (
    GUESSED_CARBON,
    read_alkalinity,
    with_guessed_carbon,
)
from ionsdb.queries.equilibria.speciation_answer import speciation_answer
from ionsdb.queries.equilibria.sweep import Sweep
from ionsdb.queries.names.composition import pairs_of
from ionsdb.result import Result


def speciate(
    ctx: Context,
    composition: Composition | None,
    ph: ArrayLike | None,
    temperature: ArrayLike,
    phases: OtherPhases,
    wishes: Wishes,
    alkalinity: ArrayLike | None = None,
    salinity: ArrayLike | None = None,
) -> Result:
    """Return the species that a composition forms, at a fixed pH or by charge balance."""
    evidence = Evidence()  # collects the stored rows, sources and warnings of every step

    # Read the inputs. A pH and an alkalinity together fix how much carbon there is.
    kelvin = checked_temperature(temperature)
    solutes = pairs_of({} if composition is None else composition)
    equivalents = None if alkalinity is None else read_alkalinity(alkalinity, evidence)
    if equivalents is not None and ph is not None:
        solutes = with_guessed_carbon(solutes, equivalents, phases, evidence)

    # Choose the species, their constants and the activity model.
    description = describe(ctx, ReactingSolution([solutes], kelvin, phases, salinity), wishes)
    evidence.include(description.evidence)
    chemistry, (amounts,) = description.chemistry, description.amounts

    # Lay out the points to solve for.
    sweep = Sweep.of(amounts, ph, kelvin, equivalents)
    name = " ".join(map(str, amounts)) or "water"
    if equivalents is not None and ph is not None:
        sweep = sweep.without_column(f"total[{GUESSED_CARBON}]")
        evidence.warn("The pH and the alkalinity fix the total carbon, whatever else brings some.")
    if salinity is not None:
        sweep, name = sweep.along_salinity(salinity), "seawater"

    # Solve, judge the range and make the table, unless the cache has this answer.
    def compute() -> Answer:
        solved = sweep.solve(chemistry)
        return speciation_answer(chemistry, sweep, solved, name)

    return ctx.cached("speciate", name, evidence, compute)

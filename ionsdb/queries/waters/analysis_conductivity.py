"""The stored coefficients of McCleskey's conductivity, for the species of a water."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ionsdb.chem.species import Species
from ionsdb.models.physical.conductivity_waters import COEFFICIENTS, EQUATION, IonCoefficients
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.records import Parameter
from ionsdb.store import reading

_MODEL = "water_conductivity"


def conducting_ions(
    ctx: Context, species: Sequence[Species], evidence: Evidence
) -> tuple[list[int], IonCoefficients]:
    """The places of those species that have coefficients, and the model for them."""
    stored = ctx.store.remembered((_MODEL,), lambda: _stored(ctx))
    places = [place for place, solute in enumerate(species) if solute.name in stored]
    rows = [stored[species[place].name] for place in places]
    for row in (row for of_ion in rows for row in of_ion):
        evidence.use(row, f"conductivity {row.label()}", row.value, "1")
    if EQUATION not in evidence.equations:
        evidence.equations.append(EQUATION)
    values = np.array([[row.value for row in of_ion] for of_ion in rows])
    return places, IonCoefficients(values.reshape(-1, len(COEFFICIENTS)))


def _stored(ctx: Context) -> dict[str, list[Parameter]]:
    by_ion: dict[str, dict[str, Parameter]] = defaultdict(dict)
    rows = reading.live(ctx.store, Parameter, model=_MODEL)
    for row in sorted(rows, key=lambda row: -row.preference):
        by_ion[row.solutes()[0]].setdefault(row.name, row)
    return {
        ion: [by_name[name] for name in COEFFICIENTS]
        for ion, by_name in by_ion.items()
        if by_name.keys() >= set(COEFFICIENTS)
    }

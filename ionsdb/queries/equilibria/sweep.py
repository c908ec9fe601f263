"""Broadcast amounts, pH and temperature into the points at which an equilibrium is solved."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array, Real
from ionsdb.chem.species import Species
from ionsdb.errors import InputError
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium import balance
from ionsdb.models.inputs import barely_varies, broadcast, finite
from ionsdb.queries.equilibria.given_alkalinity import totals_with_alkalinity
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.reacting.system import MAX_CELLS, Amounts, ReactingSystem, Solved

_LOWEST_PH = -3.0
_HIGHEST_PH = 17.0
_MAX_MOLALITY = 100.0
_NOTABLE_IMBALANCE = 0.1  # percent
_BYTES_PER_CELL = 200  # for each species at each point: the solver's arrays and the answer's


@dataclass(frozen=True)
class Sweep:
    """The points to solve for, as flat arrays of `count` entries.

    `varying` holds the inputs that differ between points, under the names of their columns. `shape`
    is the shape that the inputs had together.
    """

    amounts: Amounts
    ph: Array | None
    temperature: Real
    count: int
    varying: dict[str, Array]
    shape: tuple[int, ...]
    alkalinity: Array | None = None

    @classmethod
    def of(
        cls,
        amounts: Amounts,
        ph: ArrayLike | None,
        temperature: Real,
        alkalinity: Array | None = None,
    ) -> "Sweep":
        """Return the points that the inputs make when they are broadcast against each other."""
        if any(amount.max() > _MAX_MOLALITY for amount in amounts.values()):
            raise InputError(
                f"An amount is above {_MAX_MOLALITY:g} mol/kg. Check its unit.", about="amount"
            )
        given = {} if ph is None else {"pH": _checked_ph(ph)}
        if alkalinity is not None:
            given["alkalinity"] = alkalinity
        given |= {f"total[{solute}]": amount for solute, amount in amounts.items()}
        # The zero gives pure water, which has no other input, its one point.
        shape, (points, *arrays), kelvin = broadcast([np.zeros(()), *given.values()], temperature)
        columns = dict(zip(given, arrays, strict=True))
        varying = {name: columns[name].copy() for name, values in given.items() if values.size > 1}
        if np.ndim(kelvin):
            varying["temperature"] = np.array(kelvin)
        return cls(
            amounts={solute: columns[f"total[{solute}]"] for solute in amounts},
            ph=columns.get("pH"),
            temperature=kelvin,
            count=len(points),
            varying=_steady_totals_last(varying),
            shape=shape,
            alkalinity=columns.get("alkalinity"),
        )

    def without_column(self, name: str) -> "Sweep":
        """Return the same points, without showing this input among those that vary."""
        return replace(self, varying={key: v for key, v in self.varying.items() if key != name})

    def along_salinity(self, salinity: ArrayLike) -> "Sweep":
        """Return the same points, showing a varying salinity in place of the totals it sets."""
        if np.size(salinity) == 1:
            return self
        salinities = np.ravel(np.asarray(salinity, dtype=float))
        if len(salinities) != self.count:
            return self
        others = {name: v for name, v in self.varying.items() if not name.startswith("total[")}
        return replace(self, varying={"salinity": salinities, **others})

    def solve(self, system: ReactingSystem) -> Solved:
        """Return the equilibrium of the system at every point."""
        _require_memory(self.count, len(system.species) + len(system.possible))
        if isinstance(system, SplitSystem):
            system = system.spread(self.shape)
        totals = system.totals(self.amounts, self.count)
        if self.alkalinity is not None:
            totals = totals_with_alkalinity(
                system, totals, self.alkalinity, self.ph, self.temperature
            )
        return system.solve(totals, self.ph, self.temperature)

    def charge_warnings(self) -> list[str]:
        """Return a warning if single ions were given whose charges do not balance."""
        ions = [solute for solute in self.amounts if isinstance(solute, Species)]
        if self.ph is not None or self.alkalinity is not None or not ions:
            return []
        molality = np.column_stack([self.amounts[ion] for ion in ions])
        worst = float(balance.imbalance_percent(molality, charges_of(ions)).max())
        if worst < _NOTABLE_IMBALANCE:
            return []
        return [
            f"The ions given are out of balance by {worst:.3g} % of their charge; "
            "H+ or OH- makes that up."
        ]


def _steady_totals_last(varying: dict[str, Array]) -> dict[str, Array]:
    """Move the totals that barely vary to the end, since the first column is a chart's axis."""
    steady = {
        name: values
        for name, values in varying.items()
        if name.startswith("total") and barely_varies(values)
    }
    return {name: values for name, values in varying.items() if name not in steady} | steady


def _require_memory(points: int, columns: int) -> None:
    """Refuse a calculation too large for memory. Unused memory costs nothing to ask for."""
    needed = min(points * columns, MAX_CELLS) * _BYTES_PER_CELL
    try:
        np.empty(needed, dtype=np.uint8)
    except MemoryError:
        raise InputError(
            f"{points:,} points need about {needed / 2**30:.1f} GB, which this process cannot "
            "have. Ask for fewer at a time."
        ) from None


def _checked_ph(ph: ArrayLike) -> Array:
    values = finite(ph, "pH")
    if values.min() < _LOWEST_PH or values.max() > _HIGHEST_PH:
        raise InputError(f"The pH must lie from {_LOWEST_PH:g} to {_HIGHEST_PH:g}.", about="pH")
    return values

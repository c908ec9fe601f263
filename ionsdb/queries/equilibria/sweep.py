"""The points for which an equilibrium is solved."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array, Real
from ionsdb.chem.species import Species
from ionsdb.errors import InputError
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium import balance
from ionsdb.models.inputs import barely_varies, broadcast, finite
from ionsdb.queries.equilibria.given_alkalinity import meeting
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.reacting.system import MAX_CELLS, Amounts, ReactingSystem, Solved

_LOWEST_PH = -3.0
_HIGHEST_PH = 17.0
_MAX_MOLALITY = 100.0
_NOTABLE_IMBALANCE = 0.1  # percent
_BYTES_PER_CELL = 200  # for each species at each point: the solver's arrays and the answer's


@dataclass(frozen=True)
class Sweep:
    """The points to solve for. `varying` holds the inputs that differ between them."""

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
        """The inputs, checked and broadcast against each other."""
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
        for name in [name for name in varying if name.startswith("total")]:
            if barely_varies(varying[name]):
                varying[name] = varying.pop(name)
        totals = {solute: columns[f"total[{solute}]"] for solute in amounts}
        return cls(
            totals,
            columns.get("pH"),
            kelvin,
            len(points),
            varying,
            shape,
            columns.get("alkalinity"),
        )

    def along_salinity(self, salinity: ArrayLike) -> "Sweep":
        """With the salinity, if it varies, in place of the totals of the ions that follow it."""
        if np.size(salinity) == 1:
            return self
        salinities = np.ravel(np.asarray(salinity, dtype=float))
        if len(salinities) != self.count:
            return self
        others = {name: v for name, v in self.varying.items() if not name.startswith("total[")}
        return replace(self, varying={"salinity": salinities, **others})

    def solve(self, system: ReactingSystem) -> Solved:
        _require_memory(self.count, len(system.species) + len(system.possible))
        if isinstance(system, SplitSystem):
            system = system.spread(self.shape)
        totals = system.totals(self.amounts, self.count)
        if self.alkalinity is not None:
            totals = meeting(system, totals, self.alkalinity, self.ph, self.temperature)
        return system.solve(totals, self.ph, self.temperature)

    def charge_warnings(self) -> list[str]:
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


def _require_memory(points: int, columns: int) -> None:
    """Refuse before the work, not after it. Asking for memory that is never used costs nothing."""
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

"""What `Database.bind` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from ionsdb.arrays import Array
from ionsdb.errors import InputError, listed
from ionsdb.models.activity.bound_kernel import BoundKernel, mixture_columns
from ionsdb.models.inputs import broadcast, checked_temperature, not_negative


@dataclass(frozen=True)
class BoundModel:
    """A model with its parameters chosen. It needs no database and can be pickled.

    Call it with molalities by species to get the columns of `mixture` as a dict of arrays.
    """

    model: str
    parameter_set: str | None
    species: tuple[str, ...]
    sources: tuple[dict[str, Any], ...]
    warnings: tuple[str, ...]
    _bound: BoundKernel = field(repr=False)
    _temperature: float = field(repr=False)

    def __call__(
        self, composition: Mapping[str, ArrayLike], temperature: ArrayLike | None = None
    ) -> dict[str, Array]:
        """Return the columns of `mixture`, from the mol/kg of each of `species`.

        The temperature is in kelvin, and by default that for which the model was bound.
        """
        if set(composition) != set(self.species):
            raise InputError(f"Give a molality for each of {listed(self.species)}, and no other.")
        amounts = [not_negative(composition[name], f"molality of {name}") for name in self.species]
        kelvin = checked_temperature(self._temperature if temperature is None else temperature)
        shape, amounts, kelvin = broadcast(amounts, kelvin)
        columns, _ = mixture_columns(self._bound, amounts, kelvin)
        return {name: column.reshape(shape) for name, column in columns.items()}

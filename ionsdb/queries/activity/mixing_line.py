"""Mixtures of two salts at one ionic strength."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.errors import UsageError
from ionsdb.formats.display.plot import Chart
from ionsdb.models.activity import gibbs_of_mixing
from ionsdb.models.activity.bound_kernel import BoundKernel, mixture_columns
from ionsdb.models.inputs import finite, one_temperature, positive
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import FreeMixture, Purpose, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.names import lookup
from ionsdb.result import Result


@dataclass(frozen=True)
class _Line:
    """The points of a mixing line.

    `fraction` is the second salt's share of the ionic strength. Its last two entries are 0 and 1,
    for the pure solutions that the Gibbs energy of mixing refers to.
    """

    salts: tuple[Salt, Salt]
    strength: float
    fraction: Array
    temperature: float

    @property
    def molalities(self) -> dict[Salt, Array]:
        shares = zip(self.salts, (1 - self.fraction, self.fraction), strict=True)
        return {salt: share * self.strength / salt.ionic_strength_factor for salt, share in shares}


def mixing_line(
    ctx: Context,
    first: str,
    second: str,
    ionic_strength: float,
    fraction: ArrayLike | None = None,
    *,
    temperature: float = T_REFERENCE,
    model: str | None = None,
    parameter_set: str | None = None,
    macinnes: bool = False,
    parameters: Mapping[str, float] | None = None,
) -> Result:
    """Return mixtures of two salts at one ionic strength, with the Gibbs energy of mixing them."""
    evidence = Evidence()
    kelvin = one_temperature(temperature)
    salts = (lookup.salt(ctx, first, evidence), lookup.salt(ctx, second, evidence))
    strength = positive(ionic_strength, "ionic strength")
    fractions = np.arange(11) / 10 if fraction is None else finite(fraction, "fraction").ravel()
    if salts[0] == salts[1] or fractions.min() < 0 or fractions.max() > 1:
        raise UsageError("A mixing line needs two different salts, and fractions from 0 to 1.")
    line = _Line(salts, strength, np.concatenate([fractions, [0, 1]]), kelvin)
    # One set serves the whole line, and is chosen for its middle, whichever points are asked for.
    middle = replace(line, fraction=np.array([0.5]))
    system = FreeMixture(solutions.dissociated(middle.molalities), kelvin)
    wishes = Wishes(
        model, parameter_set, parameters=parameters, macinnes=macinnes, purpose=Purpose.FIXED_TERMS
    )
    description = describe(ctx, system, wishes)
    evidence.include(description.evidence)
    evidence.equations.append("Mixing: G(y) - (1 - y) G(0) - y G(1), per kg of water")
    subject = f"{salts[0]} {salts[1]}"
    return ctx.cached(
        "mixture", subject, evidence, lambda: _answer(line, description.binding.bound)
    )


def _answer(line: _Line, bound: BoundKernel) -> Answer:
    ions = list(solutions.dissociated(line.molalities).values())
    computed, validity = mixture_columns(bound, ions, line.temperature)
    excess = computed["excess_gibbs"]
    total = excess + gibbs_of_mixing.ideal_gibbs(ions, line.temperature)
    columns = {
        "fraction": line.fraction,
        **{f"molality[{salt}]": m for salt, m in line.molalities.items()},
        "mixing_gibbs": gibbs_of_mixing.change_on_mixing(total, line.fraction, *total[-2:]),
        "excess_mixing_gibbs": gibbs_of_mixing.change_on_mixing(
            excess, line.fraction, *excess[-2:]
        ),
        **computed,
    }
    requested = {name: column[:-2] for name, column in columns.items()}
    return Answer(
        requested, {"temperature": line.temperature}, validity.findings, chart=_chart(line)
    )


def _chart(line: _Line) -> Chart:
    first, second = line.salts
    conditions = f"{describe_temperature(line.temperature)}, I = {line.strength:g} mol/kg"
    return {
        "title": f"{first} to {second}{conditions}",
        "x": "fraction",
        "panels": [
            {"curves": [f"gamma[{salt}]" for salt in line.salts], "label": "gamma"},
            {"curves": ["mixing_gibbs", "excess_mixing_gibbs"], "label": "Gibbs energy"},
        ],
    }

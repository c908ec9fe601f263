"""The solubility of one mineral by equilibrium, checked against that of its compound in water."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Real
from ionsdb.chem.formula import WordFormulas
from ionsdb.chem.units import tidy
from ionsdb.errors import ConvergenceError
from ionsdb.formats.display.plot import Chart
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OtherPhases, ReactingSolution, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.sweep import Sweep
from ionsdb.queries.reacting.error_bars import standard_deviations
from ionsdb.queries.reacting.range_checks import supersaturation_warnings
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.reacting.system import ReactingSystem, Solved
from ionsdb.queries.stored.solubilities import SolubilityCurve, dry_mass, of_formula

AGREEMENT = (
    0.05  # of equilibrium with measurements; the correlations and their data are good to 2 or 3 %
)
_FAR_TOO_LOW = 0.1
_UNCERTAINTY = "solubility_uncertainty"
UNITS = {"g_per_100g": "g/100 g water", "mass_percent": "%"}


@dataclass(frozen=True)
class MineralInExcess:
    """A mineral or gas that never runs out, and the solutions that it saturates."""

    system: ReactingSystem
    sweep: Sweep
    phase: str
    words: WordFormulas  # for the molar mass of a species such as Ag(Tris)+

    @classmethod
    def of(
        cls,
        ctx: Context,
        mineral: str,
        composition: Composition,
        ph: ArrayLike | None,
        kelvin: Real,
        phases: OtherPhases,
        wishes: Wishes,
        evidence: Evidence,
    ) -> "MineralInExcess":
        saturated = replace(phases, saturating=mineral)
        description = describe(ctx, ReactingSolution([composition], kelvin, saturated), wishes)
        evidence.include(description.evidence)
        system, (amounts,) = description.chemistry, description.amounts
        phase = list(system.fixed)[-1]  # the mineral follows the gases
        return cls(system, Sweep.of(amounts, ph, kelvin), phase, ctx.word_formulas)

    @property
    def formula(self) -> str:
        return self.system.network.solid_of(self.phase).formula

    def measured_curve(self, ctx: Context) -> SolubilityCurve | None:
        """Return the measured solubility to check against, unless another phase takes part."""
        is_alone = len(self.system.phases) == 1 and self.system.network.is_solid(self.phase)
        return of_formula(ctx, self.formula) if is_alone else None

    def dissolved(self, solved: Solved) -> Array:
        """Return the mol/kg of the mineral that have dissolved at each point."""
        return -solved.state.amounts[:, self.system.phases.index(self.phase)]

    def answer(self, compound: SolubilityCurve | None = None) -> Answer:
        """Return the solubility at each point, checked against `compound` if that is given."""
        system, sweep = self.system, self.sweep
        solved = sweep.solve(system)
        dissolved = self.dissolved(solved)
        warnings = sweep.charge_warnings() + supersaturation_warnings(system, solved)
        if dissolved.min() < 0:
            warnings.append(f"A negative solubility is the {self.phase} that the brine deposits.")
        if compound:
            warnings += self._check_against(compound, dissolved, solved.validity)

        constant, _ = system.network.phases[self.phase]
        summary: dict[str, object] = {"reaction": constant.reaction, "ph_scale": system.ph_scale}
        units = dict(UNITS)
        if not np.ndim(sweep.temperature):
            summary["temperature"] = sweep.temperature
        if not system.network.is_solid(self.phase):
            summary["partial_pressure"] = tidy(10 ** system.fixed[self.phase])
            units["partial_pressure"] = "atm"
        columns = self._columns(solved, dissolved)
        return Answer(columns, summary, solved.validity.findings, warnings, units, self._chart())

    def _columns(self, solved: Solved, dissolved: Array) -> dict[str, object]:
        def dissolved_with(system: ReactingSystem) -> dict[str, Array]:
            return {_UNCERTAINTY: self.dissolved(self.sweep.solve(system))}

        grams = dissolved * dry_mass(self.formula, self.words)
        return {
            "mineral": [self.phase] * self.sweep.count,
            **self.sweep.varying,
            "solubility": dissolved,
            **standard_deviations(self.system, {_UNCERTAINTY: dissolved}, dissolved_with),
            "g_per_100g": grams / 10,
            "mass_percent": 100 * grams / (1000 + self._grams_of_solutes(solved, grams)),
            "pH": solved.state.ph,
            "ionic_strength": solved.strength,
            "water_activity": solved.state.water_activity,
            "in_range": solved.validity.in_range(),
        }

    def _chart(self) -> Chart | None:
        if not self.sweep.varying:
            return None
        return {
            "title": self.phase + describe_temperature(self.sweep.temperature),
            "x": next(iter(self.sweep.varying)),
            "panels": [{"curves": ["solubility"]}],
        }

    @property
    def _is_in_pure_water(self) -> bool:
        return not self.sweep.amounts and self.sweep.ph is None

    def _grams_of_solutes(self, solved: Solved, of_mineral: Array) -> Array:
        """Return the mass of all solutes, in g per kg of water."""
        if self._is_in_pure_water and len(self.system.phases) == 1:
            return of_mineral
        masses = np.array(
            [dry_mass(species.formula, self.words) for species in self.system.species]
        )
        return np.asarray(solved.state.molality @ masses)

    def _dissolved_in_pure_water(self) -> Array:
        system = self.system.dilute if isinstance(self.system, SplitSystem) else self.system
        solved = Sweep.of({}, None, self.sweep.temperature).solve(system)
        return replace(self, system=system).dissolved(solved)

    def _check_against(
        self, compound: SolubilityCurve, dissolved: Array, validity: Validity
    ) -> list[str]:
        """Mark where the constants miss the measured solubility, and return further warnings.

        The comparison is in pure water, since constants that fail there are no better in a brine.
        """
        kelvin = self.sweep.temperature
        try:
            computed = dissolved if self._is_in_pure_water else self._dissolved_in_pure_water()
        except ConvergenceError:
            return [f"In pure water, {self.phase} reaches no equilibrium."]
        measured = compound.at(kelvin)
        is_known = ~(measured.is_outside | measured.is_bridged)
        deviation = np.where(is_known, computed / measured.molality - 1, 0)

        def comparison_at(point: np.intp) -> str:
            return (
                f"In pure water at {np.ravel(kelvin)[point]:g} K these constants give "
                f"{computed[point]:.3g} mol/kg of {self.phase}, but the measured solubility of "
                f"{compound.formula} is {measured.molality[point]:.3g} mol/kg."
            )

        warnings = []
        validity.mark_unknown(abs(deviation) > AGREEMENT)
        if deviation.max() > AGREEMENT:
            cause = "Another solid is the stable one, or the constants are off."
            warnings.append(f"{comparison_at(deviation.argmax())} {cause}")
        if deviation.min() < -_FAR_TOO_LOW:
            # No solid is less soluble than the stable one, so far too little can only be an error.
            validity.mark_outside(deviation < -_FAR_TOO_LOW, comparison_at(deviation.argmin()))
        elif deviation.min() < -AGREEMENT:
            warnings.append(comparison_at(deviation.argmin()))
        return warnings

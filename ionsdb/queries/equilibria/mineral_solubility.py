"""The solubility of one mineral by equilibrium, checked against that of its compound in water."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array, Real
from ionsdb.chem.units import tidy
from ionsdb.errors import ConvergenceError
from ionsdb.models.validity import Validity
from ionsdb.queries.choice.constants.chemistry import set_up
from ionsdb.queries.choice.constants.ingredients import SystemOptions
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.sweep import Sweep
from ionsdb.queries.reacting.range_checks import supersaturation_warnings
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.reacting.system import ReactingSystem, Solved
from ionsdb.queries.stored.solubilities import SolubilityCurve, dry_mass, of_formula

AGREEMENT = 0.05  # between the two routes; the correlations and their data are good to 2 or 3 %
_WRONG = 0.1
UNITS = {"g_per_100g": "g/100 g water", "mass_percent": "%"}


@dataclass(frozen=True)
class Saturating:
    """A mineral in excess, and the points at which it dissolves."""

    system: ReactingSystem
    sweep: Sweep
    phase: str

    @classmethod
    def of(
        cls,
        ctx: Context,
        mineral: str,
        composition: Composition,
        ph: ArrayLike | None,
        kelvin: Real,
        options: SystemOptions,
        evidence: Evidence,
    ) -> "Saturating":
        saturated = replace(options, saturating=mineral)
        system, (amounts,) = set_up(ctx, [composition], saturated, kelvin, evidence)
        phase = list(system.fixed)[-1]  # the mineral follows the gases
        return cls(system, Sweep.of(amounts, ph, kelvin), phase)

    @property
    def formula(self) -> str:
        return self.system.network.solid_of(self.phase).formula

    def compound(self, ctx: Context) -> SolubilityCurve | None:
        """What to check against. A gas or a second solid would change the solubility in water."""
        is_alone = len(self.system.phases) == 1 and self.system.network.is_solid(self.phase)
        return of_formula(ctx, self.formula) if is_alone else None

    def dissolved(self, solved: Solved) -> Array:
        return -solved.state.amounts[:, self.system.phases.index(self.phase)]

    def answer(self, compound: SolubilityCurve | None = None) -> Answer:
        system, sweep = self.system, self.sweep
        solved = sweep.solve(system)
        dissolved = self.dissolved(solved)
        grams = dissolved * dry_mass(self.formula)
        columns = {
            "mineral": [self.phase] * sweep.count,
            **sweep.varying,
            "solubility": dissolved,
            "g_per_100g": grams / 10,
            "mass_percent": 100 * grams / (1000 + self._all_solutes(solved, grams)),
            "pH": solved.state.ph,
            "ionic_strength": solved.strength,
            "water_activity": solved.state.water_activity,
            "in_range": solved.validity.in_range(),
        }
        constant, _ = system.network.phases[self.phase]
        summary: dict[str, object] = {"reaction": constant.reaction, "ph_scale": system.ph_scale}
        if not np.ndim(sweep.temperature):
            summary["temperature"] = sweep.temperature
        warnings = sweep.charge_warnings() + supersaturation_warnings(system, solved)
        if dissolved.min() < 0:
            warnings.append(f"A negative solubility is the {self.phase} that the brine deposits.")
        answer = Answer(columns, summary, solved.validity.findings, warnings, dict(UNITS))
        if not system.network.is_solid(self.phase):
            pressure = tidy(10 ** system.fixed[self.phase])
            answer.summary["partial_pressure"] = pressure
            answer.units["partial_pressure"] = "atm"
        if compound:
            self._check(compound, solved.validity, answer)
            columns["in_range"] = solved.validity.in_range()
        if sweep.varying:
            answer.chart = {
                "title": self.phase + describe_temperature(sweep.temperature),
                "x": next(iter(sweep.varying)),
                "panels": [{"curves": ["solubility"]}],
            }
        return answer

    @property
    def _is_in_pure_water(self) -> bool:
        return not self.sweep.amounts and self.sweep.ph is None

    def _all_solutes(self, solved: Solved, of_mineral: Array) -> Array:
        """In g per kg of water."""
        if self._is_in_pure_water and len(self.system.phases) == 1:
            return of_mineral
        masses = np.array([dry_mass(species.formula) for species in self.system.species])
        return np.asarray(solved.state.molality @ masses)

    def _check(self, compound: SolubilityCurve, validity: Validity, answer: Answer) -> None:
        """Constants that fail in pure water are no better in a brine."""
        kelvin = self.sweep.temperature
        computed = answer.columns["solubility"]
        if not self._is_in_pure_water:
            system = self.system.dilute if isinstance(self.system, SplitSystem) else self.system
            try:
                solved = Sweep.of({}, None, kelvin).solve(system)
                computed = replace(self, system=system).dissolved(solved)
            except ConvergenceError:
                answer.warnings.append(f"In pure water, {self.phase} reaches no equilibrium.")
                return
        measured = compound.at(kelvin)
        is_known = ~(measured.is_outside | measured.is_bridged)
        excess = np.where(is_known, computed / measured.molality - 1, 0)

        def gap(worst: int) -> str:
            return (
                f"In pure water at {np.ravel(kelvin)[worst]:g} K these constants give "
                f"{computed[worst]:.3g} mol/kg of {self.phase}, but the measured solubility of "
                f"{compound.formula} is {measured.molality[worst]:.3g} mol/kg."
            )

        if abs(excess).max() <= AGREEMENT:
            return
        validity.mark_unknown(abs(excess) > AGREEMENT)
        if excess.max() > AGREEMENT:
            cause = "Another solid is the stable one, or the constants are off."
            answer.warnings.append(f"{gap(int(excess.argmax()))} {cause}")
        if excess.min() < -_WRONG:
            # No solid is less soluble than the stable one, so far too little can only be an error.
            validity.mark_outside(excess < -_WRONG, gap(int(excess.argmin())))
        elif excess.min() < -AGREEMENT:
            answer.warnings.append(gap(int(excess.argmin())))

"""The command `buffer`: a recipe, with its capacity and its drift with temperature."""

from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.amounts import LITRE, MOLAL, SOLUTION, Unit, split_amount, unit_of
from ionsdb.chem.constants import LN10, T_REFERENCE
from ionsdb.chem.salts import Salt
from ionsdb.chem.species import Species
from ionsdb.errors import ConvergenceError, InputError, NotFoundError, concerning, quoted
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium import log_k
from ionsdb.models.inputs import finite, one_temperature, positive
from ionsdb.queries.amounts.conversion import read_solution
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import ReactingSolution, Wishes
from ionsdb.queries.core.answer import Answer, columns_of
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.buffer_reagents import (
    AMMONIUM,
    CHLORIDE,
    BufferReagents,
    reagents_for,
)
from ionsdb.queries.names import lookup
from ionsdb.queries.names.substances import substance
from ionsdb.queries.reacting.range_checks import supersaturation_warnings
from ionsdb.queries.reacting.system import Amounts, ReactingSystem, Solved
from ionsdb.queries.stored.network import Formation
from ionsdb.result import Result

_MAX_ROUNDS = 60
_TOLERANCE = 1e-10  # mol/kg
_MAX_MOLALITY = 10.0
_USUAL_VOLUME = 0.7  # mL/g
_WARMING = 0.05  # K; the step for dpH/dT
_DOSE = 1e-4  # of the buffer's concentration; the step for the capacity
_WEAK_CAPACITY = LN10 * 10 / 121  # the capacity for each mole, one unit from the pKa
_NOTABLE_SHARE = 0.01
_UNITS = {"moles": "mol", "grams": "g", "molar_mass": "g/mol", "ph_at_25_c": "1"}
_UNITS |= {"buffer_capacity": "mol/kg", "dph_dt": "1/K"}
_EQUATION = "Buffer capacity: d(strong base)/dpH. dpH/dT is at a fixed composition"


@dataclass(frozen=True)
class Wanted:
    """What the caller asks for. `volume` is in mL, or in g of water for amounts per kg."""

    acid: str
    ph: float
    concentration: float | str
    ionic_strength: float | str | None
    salt: str | None
    volume: float


@dataclass(frozen=True)
class _Goal:
    """What the caller asks for, checked and in mol/kg."""

    bottles: BufferReagents
    ph: float
    molality: float
    strength: float | None
    salt: Salt
    kelvin: float


@dataclass(frozen=True)
class _Batch:
    """A trial recipe for a goal.

    `counter_charge` is the net charge of the counter-ions, and `salt` the amount of supporting
    salt, both in mol/kg. For an ammonium salt, `counter_charge` is the ammonia that is added, or if
    negative, the acid.
    """

    goal: _Goal
    counter_charge: float = 0.0
    salt: float = 0.0

    def recipe(self) -> dict[str, float]:
        """Return the mol/kg of each bottle."""
        amounts = self.goal.bottles.recipe(self.goal.molality, self.counter_charge)
        if self.goal.strength is not None:
            amounts[self.goal.salt.name] = max(self.salt, 0.0)
        return amounts

    def counter_ions(self) -> dict[Species, float]:
        """Return the mol/kg of each counter-ion, from the bottles and any strong acid or base."""
        bottles = self.goal.bottles
        if bottles.ammonium:
            return {
                AMMONIUM: bottles.ammonium * self.goal.molality + max(self.counter_charge, 0.0),
                bottles.cation: 0.0,
                CHLORIDE: 0.0 if bottles.takes_own_acid else max(-self.counter_charge, 0.0),
            }
        of_bottle = bottles.charge_from_bottles(self.goal.molality, self.counter_charge)
        charges = (of_bottle, self.counter_charge - of_bottle)
        return {
            bottles.cation: sum(max(charge, 0.0) for charge in charges),
            CHLORIDE: sum(max(-charge, 0.0) for charge in charges),
        }

    def acid(self) -> float:
        """Return the total of the acid that buffers, in mol/kg."""
        bottles = self.goal.bottles
        added = max(-self.counter_charge, 0.0) if bottles.takes_own_acid else 0.0
        return bottles.units * self.goal.molality + added

    def amounts(self) -> Amounts:
        """Return the solutes of this batch, as the system takes them."""
        goal = self.goal
        given: dict[Species | Salt, float] = {}
        given |= self.counter_ions().items()
        given[goal.bottles.reagent.base] = self.acid()
        if goal.strength is not None:
            given[goal.salt] = max(self.salt, 0.0)
        return {solute: np.array(amount) for solute, amount in given.items()}


def buffer(ctx: Context, wanted: Wanted, temperature: float, wishes: Wishes) -> Result:
    """Return what to weigh for a buffer of this pH and concentration, and how well it buffers."""
    evidence = Evidence()
    kelvin = one_temperature(temperature)
    bottles = reagents_for(ctx, _checked_name(wanted.acid), evidence)
    salt = (
        lookup.salt(ctx, wanted.salt, evidence) if wanted.salt else Salt(bottles.cation, CHLORIDE)
    )
    _check_salt(ctx, wanted, salt)
    size = positive(wanted.volume, "volume") / 1000
    amount, unit = _amount(wanted.concentration, "concentration")
    amount *= substance(ctx, bottles.named or bottles.reagent.name).moles_in(unit, evidence)
    ph = _checked_ph(wanted.ph)
    water = 1.0  # kg in a litre; it follows from the recipe, and the recipe from it
    for _ in range(_MAX_ROUNDS):
        used = Evidence()
        molality = amount / water if unit.basis == LITRE else amount
        goal = _Goal(bottles, ph, molality, _strength(wanted, water), salt, kelvin)
        system, batch = _design(ctx, goal, wishes, used)
        if LITRE not in (unit.basis, _strength_basis(wanted)):
            break
        guess, water = water, _water_per_litre(ctx, batch, used)
        if abs(water / guess - 1) < 1e-6:
            break
    evidence.include(used)
    evidence.equations.append(_EQUATION)
    kg = size * amount / molality
    made = f"{1000 * size:g} " + ("mL of solution" if unit.basis == LITRE else "g of water")
    masses = {name: _molar_mass(ctx, name, evidence) for name in batch.recipe()}
    evidence.depends_on(masses, kg)
    return ctx.cached(
        "buffer", bottles.reagent.name, evidence, lambda: _answer(system, batch, masses, kg, made)
    )


def _checked_name(acid: str) -> str:
    if not isinstance(acid, str) or not acid.strip():
        raise InputError("Name an acid or base, such as Tris or phosphate.")
    return acid


def _checked_ph(ph: float) -> float:
    values = finite(ph, "pH")
    if values.size != 1 or not 0 <= values.item() <= 14:
        raise InputError("A buffer takes one pH, from 0 to 14.", about="pH")
    return float(values.item())


def _check_salt(ctx: Context, wanted: Wanted, salt: Salt) -> None:
    if wanted.salt and wanted.ionic_strength is None:
        raise InputError(
            "--salt makes up an ionic strength. Give that with -I.", about="ionic strength"
        )
    if not {ion.name for ion in salt.ions} <= ctx.traits.members("supporting_ion"):
        raise InputError(
            f"{salt} is no supporting salt. Use an inert salt, such as NaCl or KNO3.",
            about="added salt",
        )


def _amount(given: float | str, what: str) -> tuple[float, Unit]:
    with concerning(what):
        number, written = split_amount(given) if isinstance(given, str) else (given, "")
        unit = unit_of(written) if written else MOLAL
    if unit.basis == SOLUTION:
        raise InputError(
            f"Give the {what} per litre or per kg of water, not {quoted(given)}.", about=what
        )
    return positive(number, what), unit


def _strength_basis(wanted: Wanted) -> str | None:
    """Return what the wanted ionic strength refers to: a litre or a kg of water."""
    if wanted.ionic_strength is None:
        return None
    return _amount(wanted.ionic_strength, "ionic strength")[1].basis


def _strength(wanted: Wanted, water: float) -> float | None:
    """Return the wanted ionic strength in mol/kg, given the kg of `water` in a litre."""
    if wanted.ionic_strength is None:
        return None
    number, unit = _amount(wanted.ionic_strength, "ionic strength")
    if unit.measure != "mol":
        raise InputError(
            "Give the ionic strength in moles, as in 0.15 or 150mM.", about="ionic strength"
        )
    return number * unit.size / (water if unit.basis == LITRE else 1.0)


def _water_per_litre(ctx: Context, batch: _Batch, evidence: Evidence) -> float:
    """Return the kg of water in a litre of the batch.

    This moves only the ionic strength, so a rough density will do for a strong stock.
    """
    recipe = batch.recipe().items()
    dry = [(substance(ctx, name).written.parts[0][0], amount) for name, amount in recipe]
    try:
        solution = read_solution(ctx, dry, batch.goal.kelvin, evidence)
        return float(solution.measure().water_per_litre.item())
    except NotFoundError:
        grams = sum(amount * substance(ctx, name).molar_mass() for name, amount in dry)
    evidence.warn(
        f"No density is stored for so strong a solution, so its solutes are taken to fill "
        f"{_USUAL_VOLUME:g} mL/g. The molalities are rough; the amount of the buffer is exact."
    )
    return 1 / (1 + _USUAL_VOLUME * grams / 1000)


def _molar_mass(ctx: Context, name: str, evidence: Evidence) -> float | None:
    try:
        return substance(ctx, name).molar_mass()
    except InputError:
        evidence.warn(f"The formula of {name} is not stored, so its grams are left to you.")
        return None


def _design(
    ctx: Context, goal: _Goal, wishes: Wishes, evidence: Evidence
) -> tuple[ReactingSystem, _Batch]:
    """Return the system and the batch that meet the goal.

    The default set depends on the recipe, so the recipe is found twice.
    """
    if max(goal.molality, goal.strength or 0.0) > _MAX_MOLALITY:
        raise InputError(
            f"An amount is above {_MAX_MOLALITY:g} mol/kg. Check its unit.", about="amount"
        )
    batch = _Batch(goal, salt=goal.strength or 0.0)
    for used in (Evidence(), evidence):  # only the second round is cited
        composition = [(goal.bottles.reagent.name, batch.acid())]
        composition += [(ion.name, amount) for ion, amount in batch.counter_ions().items()]
        composition += [(goal.salt.name, max(batch.salt, 0.0))]
        description = describe(ctx, ReactingSolution([composition], _temperatures(goal)), wishes)
        used.include(description.evidence)
        system = description.chemistry
        _require_weak(system, goal.bottles)
        batch = _balanced(system, batch)
    if goal.strength is not None and batch.salt < 0:
        alone = _at_ph(system, batch).strength.item()
        raise InputError(
            f"The buffer alone has an ionic strength of {alone:.3g} mol/kg, above "
            f"{goal.strength:.3g}. Raise -I or leave it out, or lower the concentration.",
            about=("concentration", "ionic strength"),
        )
    return system, batch


def _temperatures(goal: _Goal) -> Array:
    """Return the buffer's temperature, a slightly warmer one, and 25 C."""
    return np.array([goal.kelvin, goal.kelvin + _WARMING, T_REFERENCE])


def _forms(system: ReactingSystem, member: Species) -> list[Species]:
    """Return the species made of the same components as `member`: its protonated forms."""
    net = system.network
    components = net.formation(net.form_of(member)).components
    return [
        species for species in system.species if net.formation(species).components == components
    ]


def _require_weak(system: ReactingSystem, bottles: BufferReagents) -> None:
    if len(_forms(system, bottles.reagent.base)) < 2:
        raise InputError(
            f"No pKa of {bottles.reagent.name} is stored at which it could buffer.", about="acid"
        )


def _at_ph(system: ReactingSystem, batch: _Batch) -> Solved:
    """Return the equilibrium of the batch when it is held at the wanted pH."""
    goal = batch.goal
    totals = system.totals(batch.amounts(), 1)
    return system.solve(totals, np.array([goal.ph]), np.array([goal.kelvin]))


def _balanced(system: ReactingSystem, batch: _Batch) -> _Batch:
    """Add counter-ions until the charges balance at the pH, and salt until I is reached."""
    goal = batch.goal
    for _ in range(_MAX_ROUNDS):
        solved = _at_ph(system, batch)
        excess = (solved.state.molality @ charges_of(system.species)).item()
        salt = 0.0
        if goal.strength is not None:
            lacking = goal.strength - solved.strength.item()
            salt = max(batch.salt, 0.0) + lacking / goal.salt.ionic_strength_factor
        if max(abs(excess), abs(salt - batch.salt)) < _TOLERANCE:
            return batch
        batch = replace(
            batch, counter_charge=_next_counter_charge(system, batch, solved, excess), salt=salt
        )
    raise ConvergenceError("No recipe was found. The buffer is probably far beyond the model.")


def _next_counter_charge(
    system: ReactingSystem, batch: _Batch, solved: Solved, excess: float
) -> float:
    """Return the next trial of `counter_charge`, which should cancel the `excess` charge.

    Ammonia and a weak acid bring only the mean charge that they have at the pH.
    """
    bottles, counter_charge = batch.goal.bottles, batch.counter_charge
    is_base = (counter_charge or -excess) > 0
    if not bottles.ammonium or not (is_base or bottles.takes_own_acid):
        return counter_charge - excess
    forms = _forms(system, AMMONIUM if is_base else bottles.reagent.base)
    molalities = np.array([system.molalities(solved)[form].item() for form in forms])
    dose = counter_charge - excess / abs(molalities @ charges_of(forms) / molalities.sum())
    if abs(dose) > _MAX_MOLALITY:
        raise InputError(f"{bottles.named} cannot be brought to pH {batch.goal.ph:g}.", about="pH")
    return float(dose) if dose * counter_charge >= 0 else 0.0


def _answer(
    system: ReactingSystem, batch: _Batch, masses: dict[str, float | None], kg: float, made: str
) -> Answer:
    goal = batch.goal
    solved = _at_ph(system, batch)
    capacity = _capacity(system, batch)
    at_each_temperature = system.solve(system.totals(batch.amounts(), 3), None, _temperatures(goal))
    ph, warmer, at_25_c = at_each_temperature.state.ph.tolist()
    warnings = supersaturation_warnings(system, solved)
    drift: float | None = (warmer - ph) / _WARMING
    if not _has_enthalpies(system, goal.bottles, solved):
        drift = None
        at_25_c = ph if goal.kelvin == T_REFERENCE else None
        warnings.append(
            f"No enthalpy is stored for a step of {goal.bottles.reagent.name}, so no dpH/dT."
        )
    if capacity < _WEAK_CAPACITY * goal.bottles.units * goal.molality:
        warnings.append(
            f"pH {goal.ph:g} is more than one unit from any pKa of {goal.bottles.reagent.name}, "
            "so this buffers poorly."
        )
    columns = _recipe_columns(batch, masses, kg, solved)
    summary = {
        "made_with": made,
        "pH": round(ph, 6),
        "ph_scale": system.ph_scale,
        "temperature": goal.kelvin,
        "ionic_strength": solved.strength.item(),
        "buffer_capacity": capacity,
        "dph_dt": drift,
        "ph_at_25_c": at_25_c,
    }
    return Answer(columns, summary, solved.validity.findings, warnings, dict(_UNITS))


def _recipe_columns(
    batch: _Batch, masses: dict[str, float | None], kg: float, solved: Solved
) -> dict[str, object]:
    """Return a row for each bottle, with what to weigh for `kg` of water."""
    in_range = solved.validity.in_range().tolist()[0]
    rows = []
    for name, molality in batch.recipe().items():
        mass = masses[name]
        rows.append(
            {
                "reagent": name,
                "moles": kg * molality,
                "grams": None if mass is None else kg * molality * mass,
                "molar_mass": mass,
                "molality": molality,
                "in_range": in_range,
            }
        )
    return columns_of(rows)


def _capacity(system: ReactingSystem, batch: _Batch) -> float:
    """Return the buffer capacity, from a small dose of strong base and one of strong acid."""
    dose = _DOSE * batch.goal.molality
    amounts = batch.amounts()
    amounts[batch.goal.bottles.cation] = amounts[batch.goal.bottles.cation] + np.array([dose, 0.0])
    amounts[CHLORIDE] = amounts[CHLORIDE] + np.array([0.0, dose])
    kelvin = np.full(2, batch.goal.kelvin)
    higher, lower = system.solve(system.totals(amounts, 2), None, kelvin).state.ph
    return float(2 * dose / (higher - lower))


def _has_enthalpies(system: ReactingSystem, bottles: BufferReagents, solved: Solved) -> bool:
    """Return whether an enthalpy is stored for each step between the forms that matter."""
    shares = dict(zip(system.species, solved.fraction[0], strict=True))
    forms = sorted(_forms(system, bottles.reagent.base), key=lambda form: -shares[form])
    main, *others = [form for n, form in enumerate(forms) if n < 2 or shares[form] > _NOTABLE_SHARE]
    for other in others:
        step = Formation()
        step.add(system.network.formation(other), 1)
        step.add(system.network.formation(main), -1)
        if not all(log_k.has_enthalpy(constant) for constant, _ in step.used()):
            return False
    return True

"""Turn a solved equilibrium into the rows, summary and chart that `speciate` gives."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ionsdb.arrays import Array, ColumnArray, Real
from ionsdb.chem.salts import Salt
from ionsdb.errors import listed
from ionsdb.formats.display.plot import Chart, Panel
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium import balance
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.equilibria.sweep import Sweep
from ionsdb.queries.names import composition as solutions
from ionsdb.queries.reacting.error_bars import standard_deviations
from ionsdb.queries.reacting.measured_ph import alkalinity_weights, total_carbon
from ionsdb.queries.reacting.range_checks import supersaturation_warnings
from ionsdb.queries.reacting.split_system import SplitSystem
from ionsdb.queries.reacting.system import ReactingSystem, Solved

_INDEX_DECIMALS = 9


def speciation_answer(system: ReactingSystem, sweep: Sweep, solved: Solved, name: str) -> Answer:
    """Return the table of species, with a summary for one point or a chart for several."""
    errors = _errors(system, sweep, solved)
    columns = _columns(system, sweep, solved, errors)
    summary = _point_summary(system, sweep, solved) if sweep.count == 1 else {}
    if errors and sweep.count == 1:
        summary["pH_uncertainty"] = errors["pH"].item()
        of_phases = dict(
            zip(system.possible, errors["saturation_index"].ravel().tolist(), strict=True)
        )
        summary["saturation_index_uncertainty"] = {
            phase: of_phases[phase] for phase in summary["saturation_index"]
        }
    summary["ph_scale"] = system.ph_scale
    if not np.ndim(sweep.temperature):
        summary["temperature"] = sweep.temperature
    warnings = [
        *sweep.charge_warnings(),
        *supersaturation_warnings(system, solved),
        *_rough_index_warnings(system, summary.get("saturation_index", {}), sweep.temperature),
    ]
    return Answer(
        columns,
        summary,
        solved.validity.findings,
        warnings=warnings,
        units={"solids": "mol/kg"} | {key: "1" for key in summary if key.startswith("gamma")},
        chart=_chart(name, sweep, columns["fraction"]) if sweep.count > 1 else None,
    )


def _errors(system: ReactingSystem, sweep: Sweep, solved: Solved) -> dict[str, Array]:
    """Return the standard deviations that the covariance of a saved fit gives, if there is one."""
    if not system.errors:
        return {}
    solids = list(_solids_present(system, solved).values())

    def values_of(equilibrium: Solved) -> dict[str, Array]:
        quantities = _quantities(equilibrium, solids)
        return {
            "molality": quantities["molality"],
            "gamma": quantities["gamma"],
            "pH": equilibrium.state.ph,
            # Rounded, so that a solid that stays saturated does not seem to move.
            "saturation_index": np.round(list(equilibrium.saturation.values()), _INDEX_DECIMALS),
        }

    return standard_deviations(system, values_of(solved), lambda s: values_of(sweep.solve(s)))


def _rough_index_warnings(
    system: ReactingSystem, phases: Iterable[str], temperature: Real
) -> list[str]:
    """Return a warning of the phases whose log K is extrapolated too far in temperature."""
    rough = [
        name
        for name in phases
        if system.network.phase_formation(name).temperature_findings(temperature)
    ]
    if not rough:
        return []
    return [f"These saturation indices lack a log K for this temperature: {listed(rough, 8)}."]


def _solids_present(system: ReactingSystem, solved: Solved) -> dict[str, int]:
    """Return each solid that some point holds, with its position among the phases."""
    return {
        phase: place
        for place, phase in enumerate(system.phases)
        if phase not in system.fixed and solved.state.amounts[:, place].any()
    }


def _columns(
    system: ReactingSystem, sweep: Sweep, solved: Solved, errors: dict[str, Array]
) -> dict[str, Any]:
    """Return a row for each species and solid at each point, the most abundant first."""
    solids = _solids_present(system, solved)
    solutes = [str(species) for species in system.species]
    # Pb(OH)2 names both a complex and a solid.
    names = solutes + [f"{solid}(s)" if solid in solutes else solid for solid in solids]
    quantities = _quantities(solved, list(solids.values()))
    quantities |= {f"{name}_uncertainty": errors[name] for name in quantities if name in errors}
    order = np.argsort(-quantities["molality"].max(axis=0), kind="stable")

    def on_each_row(of_points: ColumnArray) -> ColumnArray:
        return np.repeat(of_points, len(names))

    columns: dict[str, ColumnArray] = {"species": np.tile(np.array(names)[order], sweep.count)}
    if sweep.count > 1:
        columns |= {name: on_each_row(values) for name, values in sweep.varying.items()}
    columns |= {name: values[:, order].ravel() for name, values in quantities.items()}
    of_solution = _solution_columns(system, sweep, solved)
    if errors and sweep.count > 1:
        of_solution = {"pH": of_solution["pH"], "pH_uncertainty": errors["pH"]} | of_solution
    return columns | {name: on_each_row(values) for name, values in of_solution.items()}


def _solution_columns(
    system: ReactingSystem, sweep: Sweep, solved: Solved
) -> dict[str, ColumnArray]:
    """Return the columns that describe a whole point. For one point, the summary has most."""
    columns: dict[str, ColumnArray] = {}
    if sweep.count > 1:
        columns |= {"pH": solved.state.ph, "ionic_strength": solved.strength}
        columns |= _carbonate_system(system, solved)
    if isinstance(system, SplitSystem):
        columns["parameter_set"] = system.spread(sweep.shape).set_names()
    columns["in_range"] = solved.validity.in_range()
    return columns


def _quantities(solved: Solved, solids: list[int]) -> dict[str, Array]:
    """Return arrays with a row for each point, and a column for each species, then each solid."""
    state = solved.state
    not_for_solids = np.full((len(state.molality), len(solids)), np.nan)
    gamma = np.exp(state.ln_gamma)
    fraction = np.where(solved.fraction > 0, solved.fraction, np.nan)
    return {
        "molality": np.hstack([state.molality, state.amounts[:, solids]]),
        "gamma": np.hstack([gamma, not_for_solids]),
        "activity": np.hstack([gamma * state.molality, not_for_solids]),
        "fraction": np.hstack([fraction, solved.solid_fraction[:, solids]]),
    }


def _point_summary(system: ReactingSystem, sweep: Sweep, solved: Solved) -> dict[str, Any]:
    """Return the summary of a calculation that has only one point."""
    state = solved.state
    solids = _solids_present(system, solved)
    return {
        "pH": state.ph.item(),
        "ionic_strength": solved.strength.item(),
        "water_activity": state.water_activity.item(),
        "charge_imbalance": (state.molality @ charges_of(system.species)).item(),
        **{name: values.item() for name, values in _carbonate_system(system, solved).items()},
        **_stoichiometric_gammas(system, sweep, solved),
        "solids": {solid: state.amounts[:, place].item() for solid, place in solids.items()},
        "saturation_index": {
            phase: index.item() for phase, index in solved.saturation.items() if np.isfinite(index)
        },
    }


def _carbonate_system(system: ReactingSystem, solved: Solved) -> dict[str, Array]:
    """Return the alkalinity and the total carbon, or nothing if there is no carbon."""
    carbon = total_carbon(system, solved.state)
    if not carbon.any():
        return {}
    _, weights = alkalinity_weights(system)
    return {"alkalinity": solved.state.molality @ weights, "total_carbon": carbon}


def _stoichiometric_gammas(
    system: ReactingSystem, sweep: Sweep, solved: Solved
) -> dict[str, float]:
    """Return each salt's mean activity coefficient on its total molality, as it is measured."""
    state = solved.state
    if state.amounts.any() or sweep.alkalinity is not None:
        return {}  # a phase or the alkalinity has changed what is dissolved
    dissolved = {solute: m for solute, m in sweep.amounts.items() if not isinstance(solute, str)}
    totals = solutions.dissociated(dissolved)
    activity = dict(zip(system.species, np.exp(state.ln_gamma[0]) * state.molality[0], strict=True))
    gammas = {}
    for salt, molality in dissolved.items():
        if isinstance(salt, Salt) and molality.any() and set(salt.ions) <= set(activity):
            gammas[f"gamma_stoichiometric[{salt}]"] = balance.stoichiometric_gamma(
                salt,
                activities=np.array([activity[ion] for ion in salt.ions]),
                totals=np.array([totals[ion].item() for ion in salt.ions]),
            )
    return gammas


def _chart(name: str, sweep: Sweep, fraction: Array) -> Chart:
    panels: list[Panel] = []
    if np.isfinite(fraction).any():
        panels.append({"curves": ["fraction"]})
    panels.append({"curves": ["molality"], "log": True})
    return {
        "title": name + describe_temperature(sweep.temperature),
        "x": next(iter(sweep.varying)),
        "by": "species",
        "panels": panels,
    }

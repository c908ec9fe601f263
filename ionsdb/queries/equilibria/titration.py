"""Titration curves, with dilution and equivalence points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.arrays import Array
from ionsdb.chem.species import PROTON, Species
from ionsdb.errors import InputError
from ionsdb.formats.display.plot import Chart, Panel
from ionsdb.models.activity.model import charges_of
from ionsdb.models.equilibrium.titration import Titration
from ionsdb.models.inputs import MAX_AMOUNT, not_negative, one_temperature, positive
from ionsdb.queries.amounts.conversion import water_per_millilitre
from ionsdb.queries.choice.constants.chemistry import set_up
from ionsdb.queries.choice.constants.ingredients import SystemOptions
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.end_points import EndPoints, Flask
from ionsdb.queries.equilibria.sweep import Sweep
from ionsdb.queries.names.composition import pairs_of
from ionsdb.queries.reacting.missing_complexes import Pair, named_pairs
from ionsdb.queries.reacting.range_checks import supersaturation_warnings
from ionsdb.queries.reacting.system import ReactingSystem, Solved
from ionsdb.result import Result

_USUAL_POINTS = 101
_SHOWN_FRACTION = 0.01
_ALWAYS_SHOWN = ("H+", "OH-")


@dataclass(frozen=True)
class Procedure:
    """`added` mL of the titrant go into `volume` mL of the sample."""

    sample: Composition
    titrant: Composition
    volume: float
    added: ArrayLike | None


def titrate(
    ctx: Context, procedure: Procedure, temperature: float, options: SystemOptions
) -> Result:
    """The pH, any pM or pX, and the species as a titrant goes into a solution."""
    evidence = Evidence()
    flask = _fill_flask(ctx, procedure, one_temperature(temperature), options, evidence)
    added = None
    if procedure.added is not None:
        added = not_negative(procedure.added, "added volume").ravel()
    elif flask.titration.volume_past_the_end() > MAX_AMOUNT * flask.titration.volume:
        raise InputError(
            "The titrant is too dilute to reach an end point. Give --added.", about="added volume"
        )
    subject = " ".join(map(str, flask.sample.amounts))
    return ctx.cached("titrate", subject, evidence, lambda: _answer(flask, added))


def _fill_flask(
    ctx: Context, procedure: Procedure, kelvin: float, options: SystemOptions, evidence: Evidence
) -> Flask:
    volume = positive(procedure.volume, "volume")
    compositions = [pairs_of(procedure.sample), pairs_of(procedure.titrant)]
    system, (in_sample, in_titrant) = set_up(ctx, compositions, options, kelvin, evidence)
    sample = Sweep.of(in_sample, None, kelvin)
    titrant = Sweep.of(in_titrant, None, kelvin)
    has_reagent = any(amount.any() for amount in in_titrant.values())
    if sample.count > 1 or titrant.count > 1 or not has_reagent:
        raise InputError(
            "A titration takes one amount for each solute, and a titrant that has some.",
            about="amount",
        )
    of_sample, of_titrant = (water_per_millilitre(ctx, c, kelvin, evidence) for c in compositions)
    titration = Titration(
        sample=system.totals(sample.amounts, 1)[0],
        titrant=system.totals(titrant.amounts, 1)[0],
        volume=volume * of_sample / of_titrant,  # as much titrant holds the sample's water
        charges=charges_of(system.components),
    )
    if not titration.titrant.any():
        raise InputError(
            "H+ or OH- alone is no titrant. Give it with its counter-ion, as in NaOH.",
            about="titrant",
        )
    return Flask(system, sample, titrant, titration)


def _usual_volumes(flask: Flask, ends: EndPoints) -> Array:
    rounded_end = float(f"{flask.titration.curve_length(ends.volumes):.2g}")
    return np.linspace(0, rounded_end, _USUAL_POINTS).round(10)


def _answer(flask: Flask, added: Array | None) -> Answer:
    ends = flask.end_points(None if added is None else float(added.max()))
    volumes = _usual_volumes(flask, ends) if added is None else added
    solved = flask.solve(volumes)
    if pairs := _uncomputed_reactions(flask):
        names = named_pairs(pairs, flask.system.traits)
        solved.validity.mark_outside(
            volumes > 0,
            f"The titration brings together {names}, for which no complex is stored. "
            "If one forms, the curve is wrong and an end point is missing.",
        )
    followed = _followed(ends)
    amounts = _notable_amounts(flask.system, solved)
    columns = {
        "volume": volumes.copy(),
        **{name: flask.p(ion, solved) for name, ion in followed.items()},
        "ionic_strength": solved.strength,
        **amounts,
        "in_range": solved.validity.in_range(),
    }
    at_ends = _at_end_points(flask, followed, ends)
    summary = {
        "equivalence_volumes": ends.volumes,
        "equivalence_ph": at_ends["pH"],
        **{f"equivalence_{name}": at_ends[name] for name in followed if name != "pH"},
        "ph_scale": flask.system.ph_scale,
        "temperature": flask.sample.temperature,
    }
    warnings = [
        *flask.sample.charge_warnings(),
        *flask.titrant.charge_warnings(),
        *supersaturation_warnings(flask.system, solved),
    ]
    if ends.is_redox:
        warnings.append("No equivalence point is given, since this is a redox titration.")
    elif added is None and not ends.volumes:
        warnings.append("No equivalence point was found: neither the pH nor a metal ion jumps.")
    units = {key: "1" for name in followed for key in (name, f"equivalence_{name}") if name != "pH"}
    chart = _chart(flask, list(amounts), ends, at_ends)
    return Answer(columns, summary, solved.validity.findings, warnings, units, chart)


def _uncomputed_reactions(flask: Flask) -> list[Pair]:
    """The pairs with no stored product of which the titrant brings one and the sample the other."""
    system, titration = flask.system, flask.titration
    is_added = dict(zip(system.components, titration.titrant > titration.sample, strict=True))
    return [
        (metal, ligand)
        for metal, ligand in system.unreacting_pairs()
        if is_added[metal] != is_added[ligand]
    ]


def _followed(ends: EndPoints) -> dict[str, Species]:
    """By the name of its column: pH, pCa or pCl; pFe+2 and pFe+3 where both take part."""
    formulas = [ion.formula for ion in ends.followed]
    return {"pH": PROTON} | {
        f"p{ion.formula if formulas.count(ion.formula) == 1 else ion}": ion for ion in ends.followed
    }


def _at_end_points(
    flask: Flask, followed: dict[str, Species], ends: EndPoints
) -> dict[str, list[float]]:
    if not ends.volumes:
        return {name: [] for name in followed}
    solved = flask.solve(np.array(ends.volumes))
    return {name: flask.p(ion, solved).tolist() for name, ion in followed.items()}


def _notable_amounts(system: ReactingSystem, solved: Solved) -> dict[str, Array]:
    columns = {}
    for place, species in enumerate(system.species):
        if solved.fraction[:, place].max() > _SHOWN_FRACTION or species.name in _ALWAYS_SHOWN:
            columns[f"molality[{species}]"] = solved.state.molality[:, place]
    for phase, amount in zip(system.phases, solved.state.amounts.T, strict=True):
        if amount.any():
            columns[f"amount[{phase}]"] = amount
    return columns


def _chart(
    flask: Flask, amounts: list[str], ends: EndPoints, at_ends: dict[str, list[float]]
) -> Chart:
    def panel(curves: list[str], label: str) -> Panel:
        heights = [height for name in curves for height in at_ends[name]]
        marks = [("equivalence", ends.volumes * len(curves), heights)] if heights else []
        return {"curves": curves, "label": label, "marks": [*marks]}

    ions = [name for name in at_ends if name != "pH"]
    panels = [panel(ions, ", ".join(ions))] if ions else []
    panels += [panel(["pH"], "pH"), {"curves": amounts, "label": "molality"}]
    title = f"{_describe(flask.sample)} with {_describe(flask.titrant)}"
    title += describe_temperature(flask.sample.temperature)
    return {"title": title, "x": "volume", "panels": panels}


def _describe(solution: Sweep) -> str:
    return " + ".join(map(str, solution.amounts)) or "water"

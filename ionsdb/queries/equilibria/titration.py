"""The command `titrate`: a titration curve, with dilution and equivalence points."""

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
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import OtherPhases, ReactingSolution, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.equilibria.end_points import EndPoints, TitratedSample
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
    """A titration as the caller gives it: `added` mL of titrant into `volume` mL of sample."""

    sample: Composition
    titrant: Composition
    volume: float
    added: ArrayLike | None


def titrate(
    ctx: Context, procedure: Procedure, temperature: float, phases: OtherPhases, wishes: Wishes
) -> Result:
    """Return the pH, any pM or pX, and the species after each volume of titrant."""
    evidence = Evidence()
    titrated = _titrated_sample(
        ctx, procedure, one_temperature(temperature), phases, wishes, evidence
    )
    added = None
    if procedure.added is not None:
        added = not_negative(procedure.added, "added volume").ravel()
    elif titrated.titration.volume_past_the_end() > MAX_AMOUNT * titrated.titration.volume:
        raise InputError(
            "The titrant is too dilute to reach an end point. Give --added.", about="added volume"
        )
    subject = " ".join(map(str, titrated.sample.amounts))
    return ctx.cached("titrate", subject, evidence, lambda: _answer(titrated, added))


def _titrated_sample(
    ctx: Context,
    procedure: Procedure,
    kelvin: float,
    phases: OtherPhases,
    wishes: Wishes,
    evidence: Evidence,
) -> TitratedSample:
    """Return the sample and the titrant as totals of the components of one system."""
    volume = positive(procedure.volume, "volume")
    compositions = [pairs_of(procedure.sample), pairs_of(procedure.titrant)]
    description = describe(ctx, ReactingSolution(compositions, kelvin, phases), wishes)
    evidence.include(description.evidence)
    system, (in_sample, in_titrant) = description.chemistry, description.amounts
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
    return TitratedSample(system, sample, titrant, titration)


def _usual_volumes(titrated: TitratedSample, ends: EndPoints) -> Array:
    """Return evenly spaced volumes, up to a round one past the last end point."""
    rounded_end = float(f"{titrated.titration.curve_length(ends.volumes):.2g}")
    return np.linspace(0, rounded_end, _USUAL_POINTS).round(10)


def _answer(titrated: TitratedSample, added: Array | None) -> Answer:
    ends = titrated.end_points(None if added is None else float(added.max()))
    volumes = _usual_volumes(titrated, ends) if added is None else added
    solved = titrated.solve(volumes)
    if pairs := _uncomputed_reactions(titrated):
        names = named_pairs(pairs, titrated.system.traits)
        solved.validity.mark_outside(
            volumes > 0,
            f"The titration brings together {names}, for which no complex is stored. "
            "If one forms, the curve is wrong and an end point is missing.",
        )
    followed = _followed_ions(ends)
    amounts = _notable_amounts(titrated.system, solved)
    columns = {
        "volume": volumes.copy(),
        **{name: titrated.p(ion, solved) for name, ion in followed.items()},
        "ionic_strength": solved.strength,
        **amounts,
        "in_range": solved.validity.in_range(),
    }
    at_ends = _at_end_points(titrated, followed, ends)
    summary = {
        "equivalence_volumes": ends.volumes,
        "equivalence_ph": at_ends["pH"],
        **{f"equivalence_{name}": at_ends[name] for name in followed if name != "pH"},
        "ph_scale": titrated.system.ph_scale,
        "temperature": titrated.sample.temperature,
    }
    warnings = _warnings(titrated, solved, ends, volumes_were_given=added is not None)
    units = {key: "1" for name in followed for key in (name, f"equivalence_{name}") if name != "pH"}
    chart = _chart(titrated, list(amounts), ends, at_ends)
    return Answer(columns, summary, solved.validity.findings, warnings, units, chart)


def _warnings(
    titrated: TitratedSample, solved: Solved, ends: EndPoints, *, volumes_were_given: bool
) -> list[str]:
    warnings = [
        *titrated.sample.charge_warnings(),
        *titrated.titrant.charge_warnings(),
        *supersaturation_warnings(titrated.system, solved),
    ]
    if ends.is_redox:
        warnings.append("No equivalence point is given, since this is a redox titration.")
    elif not volumes_were_given and not ends.volumes:
        warnings.append("No equivalence point was found: neither the pH nor a metal ion jumps.")
    return warnings


def _uncomputed_reactions(titrated: TitratedSample) -> list[Pair]:
    """Return the metals and ligands that the titration mixes, and that have no stored product."""
    system, titration = titrated.system, titrated.titration
    is_added = dict(zip(system.components, titration.titrant > titration.sample, strict=True))
    return [
        (metal, ligand)
        for metal, ligand in system.unreacting_pairs()
        if is_added[metal] != is_added[ligand]
    ]


def _followed_ions(ends: EndPoints) -> dict[str, Species]:
    """Return the ions to show, by column: pH, pCa, pCl; pFe+2 and pFe+3 if both take part."""
    formulas = [ion.formula for ion in ends.followed]
    return {"pH": PROTON} | {
        f"p{ion.formula if formulas.count(ion.formula) == 1 else ion}": ion for ion in ends.followed
    }


def _at_end_points(
    titrated: TitratedSample, followed: dict[str, Species], ends: EndPoints
) -> dict[str, list[float]]:
    """Return the p of each followed ion at each end point."""
    if not ends.volumes:
        return {name: [] for name in followed}
    solved = titrated.solve(np.array(ends.volumes))
    return {name: titrated.p(ion, solved).tolist() for name, ion in followed.items()}


def _notable_amounts(system: ReactingSystem, solved: Solved) -> dict[str, Array]:
    """Return a column for each species that ever matters, and for each solid that forms."""
    columns = {}
    for place, species in enumerate(system.species):
        if solved.fraction[:, place].max() > _SHOWN_FRACTION or species.name in _ALWAYS_SHOWN:
            columns[f"molality[{species}]"] = solved.state.molality[:, place]
    for phase, amount in zip(system.phases, solved.state.amounts.T, strict=True):
        if amount.any():
            columns[f"amount[{phase}]"] = amount
    return columns


def _chart(
    titrated: TitratedSample, amounts: list[str], ends: EndPoints, at_ends: dict[str, list[float]]
) -> Chart:
    def panel(curves: list[str], label: str) -> Panel:
        heights = [height for name in curves for height in at_ends[name]]
        marks = [("equivalence", ends.volumes * len(curves), heights)] if heights else []
        return {"curves": curves, "label": label, "marks": [*marks]}

    ions = [name for name in at_ends if name != "pH"]
    panels = [panel(ions, ", ".join(ions))] if ions else []
    panels += [panel(["pH"], "pH"), {"curves": amounts, "label": "molality"}]
    title = f"{_solute_names(titrated.sample)} with {_solute_names(titrated.titrant)}"
    title += describe_temperature(titrated.sample.temperature)
    return {"title": title, "x": "volume", "panels": panels}


def _solute_names(solution: Sweep) -> str:
    return " + ".join(map(str, solution.amounts)) or "water"

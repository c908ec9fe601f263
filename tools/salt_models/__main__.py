"""Fit SiS, Lin-Tseng-Lee, SIT and the distance of closest approach to the set `evaluated`.

    python -m tools.salt_models [--output FOLDER]

Run it after tools.evaluation. docs/models.md gives the method.
"""

import argparse
import tempfile
from collections.abc import Iterable
from pathlib import Path

import ionsdb
from ionsdb.chem.species import PROTON, Species
from ionsdb.models.activity.debye_huckel import HUCKEL
from ionsdb.models.activity.ltl import LTL
from ionsdb.queries.choice.activity.uncertainty import AT_95
from ionsdb.queries.core.context import Context
from ionsdb.queries.ions.approach import MAX_MOLALITY
from ionsdb.queries.measurements import transport
from ionsdb.queries.stored.sets import REFITTED_SETS
from ionsdb.store import reading
from tools.salt_models import interaction, sizes
from tools.salt_models.targets import Fit, Target, targets, widest_fit
from tools.seeds.writer import AT_25, ROOT, Row, Writer

_SHARED = {
    "source": transport.OWN_SOURCE,
    "locator": "fitted to the set evaluated",
    "method": "fitted",
    "status": "recommended",
    **AT_25,
}


def _successes(name: str, attempts: Iterable[Fit | None]) -> list[Fit]:
    fits = [fit for fit in attempts if fit]
    at_goal = sum(fit.m_max >= sizes.GOAL for fit in fits)
    at_end = sum(fit.target.molality[-1] == fit.m_max < sizes.GOAL for fit in fits)
    print(
        f"{name}: {len(fits)} salts; {at_goal} hold to {sizes.GOAL} mol/kg, "
        f"and {at_end} more to a last measurement below that"
    )
    return fits


def _rows(writer: Writer, fit: Fit) -> list[Row]:
    ions = writer.ions(fit.target.salt)
    return [
        ions | {"name": name, "value": value, "uncertainty": fit.uncertainty, "m_max": fit.m_max}
        for name, value in fit.values.items()
    ]


def _write_set(writer: Writer, model: str, rows: list[Row], **shared: str) -> None:
    name = REFITTED_SETS[model]
    writer.write(f"parameters/{name}", rows, set_name=name, model=model, **_SHARED, **shared)


def _origin_of_diameter(ctx: Context, ion: Species) -> Row:
    if sizes.is_polyatomic(ion):
        return {"locator": "fitted to all salts of the ion"}
    if ion == PROTON:
        return {"locator": "that of HCl in fraenkel2011", "method": "calculated"}
    source = ctx.stored("radius_ionic", ion.name).source
    return {"source": source, "locator": "twice the radius", "method": "calculated"}


def _write_sis(ctx: Context, writer: Writer, salts: list[Target]) -> None:
    diameters = sizes.diameters(ctx, salts)
    rows = []
    for fit in _successes("sis", (sizes.fit(target, diameters) for target in salts)):
        a, *of_ions = _rows(writer, fit)
        pairs = zip(of_ions, fit.target.salt.ions, strict=True)
        rows += [a, *(row | _origin_of_diameter(ctx, ion) for row, ion in pairs)]
    _write_set(writer, "sis", rows)


def _write_ltl(writer: Writer, salts: list[Target]) -> None:
    fits = _successes("ltl", (widest_fit(LTL, target, LTL.per_salt) for target in salts))
    _write_set(writer, "ltl", [row for fit in fits for row in _rows(writer, fit)])


def _write_sit(writer: Writer, salts: list[Target]) -> None:
    fits = _successes("sit", map(interaction.fit, salts))
    rows = [row for fit in fits for row in _rows(writer, fit)]
    _write_set(writer, "sit", rows, uncertainty_kind=AT_95)


def _approach(ctx: Context, target: Target) -> Fit | None:
    """Return a fit of the distance of closest approach.

    Return None where a paper has the distance, or where the fitted one is implausible.
    """
    stored = transport.stored_approaches(ctx, target.salt)
    if any(v.variant == "activity_fit" and v.source != transport.OWN_SOURCE for v in stored):
        return None
    fit = widest_fit(HUCKEL, target, ("a", "b"), MAX_MOLALITY)
    plausible = reading.properties(ctx.store)["closest_approach"]
    return (
        fit if fit and plausible.plausible_min < fit.values["a"] < plausible.plausible_max else None
    )


def _write_approaches(ctx: Context, writer: Writer, salts: list[Target]) -> None:
    rows = [
        {
            "electrolyte": fit.target.salt.name,
            "value": round(fit.values["a"], 2),
            "note": f"With b = {fit.values['b']:.3f}, to {fit.m_max:g} mol/kg.",
        }
        for fit in _successes("approach", (_approach(ctx, target) for target in salts))
    ]
    shared = {"property": "closest_approach", "variant": "activity_fit"} | _SHARED
    writer.write("property_values/evaluated_approach", rows, **shared)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "seeds")
    writer = Writer(parser.parse_args().output)
    with tempfile.TemporaryDirectory() as folder, ionsdb.connect(Path(folder) / "db") as db:
        ctx = db._context
        salts = targets(ctx)
        _write_sis(ctx, writer, salts)
        _write_sit(writer, salts)
        _write_ltl(writer, salts)
        _write_approaches(ctx, writer, salts)


if __name__ == "__main__":
    main()

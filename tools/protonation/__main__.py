"""Write seeds/parameters/jess.csv.

    python -m tools.protonation FOLDER

FOLDER holds jess_protonation.csv, which is not part of this repository.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import ionsdb
from ionsdb.models.activity.model import Term
from ionsdb.models.equilibrium.salt_effect import highest_charge
from ionsdb.queries.choice.media.salt_curves import MODEL, SET, type_name
from tools.protonation import data
from tools.protonation.regression import CHARGES, FAMILIES, Estimate, Regression, Step
from tools.seeds.writer import ROOT, Row, Writer

EXTRAPOLATION = 0.015  # what the form of the curve adds to the error of pKa0, for each charge
TESTED_MOLALITY = 3.4  # 3 mol/L of either salt
TESTED_KELVIN = (273.15, 323.15)


def _curve_rows(subject: str, charge: int, salt: str, curves: Estimate, about: Row) -> list[Row]:
    """The row of the slope says what the curve rests on."""
    curve = curves.curve_in(salt)

    def row(name: str, value: float) -> Row:
        ions = {"species1": f"{salt.removesuffix('Cl')}+", "species2": "Cl-"}
        numbers = {"value": round(value, 4), "method": about["method"]}
        return {"name": name, "substance": subject, "charge": charge} | ions | numbers

    def term_row(name: str, term: Term, deviation: float) -> Row:
        return row(name, term.value) | {
            "t_coefficients": [round(number, 6) for number in term.coefficients],
            "uncertainty": round(deviation, 4),
            "uncertainty_kind": "standard",
        }

    return [
        term_row("slope", curve.slope, curve.slope_deviation) | about,
        term_row("bend", curve.bend, curve.bend_deviation),
        row("correlation", curve.correlation),
    ]


def _range(points: pd.DataFrame) -> Row:
    return {
        "m_max": float(np.ceil(100 * points["molality"].max()) / 100),
        "t_min": float(points["kelvin"].min()),
        "t_max": float(points["kelvin"].max()),
    }


def step_rows(regression: Regression, step: Step) -> Iterator[Row]:
    """None unless one salt has enough data. The curve in the other one then leans on it."""
    fit = step.fit(regression.predict(step.type, without=step.acid))
    points = step.points.assign(residual=step.y - step.x @ fit.mean)
    by_salt = {salt: points[points["medium"] == salt] for salt in data.SALTS}
    if not any(map(data.is_enough, by_salt.values())):
        return
    of_form = EXTRAPOLATION * highest_charge(step.charge)
    yield {
        "name": "pka0",
        "substance": step.acid,
        "charge": step.charge,
        "value": round(fit.mean[0], 3),
        "uncertainty": round(np.hypot(fit.covariance[0, 0] ** 0.5, of_form), 3),
        "uncertainty_kind": "standard",
        "method": "fitted",
    }
    for salt, own in by_salt.items():
        about: Row = {"method": "estimated"}
        if data.is_enough(own):
            scatter = own["residual"].abs().median()
            counts = f"points: {len(own)}; papers: {own['ref'].nunique()}"
            note = f"{counts}; median residual: {scatter:.3f}"
            about = {"method": "fitted", **_range(own), "note": note}
        yield from _curve_rows(step.acid, step.charge, salt, fit, about)


def type_rows(regression: Regression, charge: int, family: str) -> Iterator[Row]:
    """A type holds as far as two acids of its charge were measured, or the only one."""
    reaches = [step.points["molality"].max() for step in regression.steps if step.charge == charge]
    members = sum(step.type == (charge, family) for step in regression.steps)
    about = {
        "method": "estimated",
        "m_max": round(min(sorted(reaches)[-2:][0], TESTED_MOLALITY), 1),
        "t_min": TESTED_KELVIN[0],
        "t_max": TESTED_KELVIN[1],
        "note": f"steps of this type: {members}; of this charge: {len(reaches)}",
    }
    curves = regression.predict((charge, family))
    for salt in data.SALTS:
        yield from _curve_rows(type_name(family), charge, salt, curves, about)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    reference = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as folder, ionsdb.connect(Path(folder) / "ions") as db:
        regression = Regression(data.read(db, reference))
    rows = [row for step in regression.steps for row in step_rows(regression, step)]
    for charge in CHARGES:
        for family in FAMILIES:
            rows += type_rows(regression, charge, family)
    plain = [{k: float(v) if isinstance(v, float) else v for k, v in row.items()} for row in rows]
    Writer(ROOT / "seeds").write(
        f"parameters/{SET}",
        plain,
        set_name=SET,
        source=SET,
        model=MODEL,
        via="fitted for ionsdb to the constants of JESS 8.9",
        locator="protonation constants in NaCl, KCl and at I = 0",
        status="recommended",
    )


if __name__ == "__main__":
    main()

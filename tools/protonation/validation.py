"""Compare pKa and its uncertainty with the constants of JESS, for docs/validation.md."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from ionsdb import Database, NotFoundError
from ionsdb.chem.reactions import parse_reaction
from ionsdb.models.equilibrium import pka_error
from ionsdb.queries.choice.constants.acid_types import charge_of
from tools.protonation import data
from tools.protonation.corrections import fitted_name
from tools.protonation.regression import Estimate, Regression, Step

HEADER = ("Case", "Points", "Acids", "Median error", "Nine in ten within", "In 1 u", "In 2 u")
SCATTER = 0.02  # the median difference between two papers
STRONGEST = 3.4  # mol/kg, which is 3 mol/L
_ASKED_AS = {"water": "H2O", "silicic acid": "H4SiO4", "edta": "EDTA-4"}


def _answers(db: Database, points: pd.DataFrame, **options: object) -> pd.DataFrame:
    """The row of `pka` for each point of one acid in one medium."""
    acid, medium = points.iloc[0][["acid", "medium"]]
    salt = None if medium == "water" else medium
    result = db.pka(
        _ASKED_AS.get(acid, acid), salt, points["molality"], temperature=points["kelvin"], **options
    )
    rows = result.to_frame()
    rows.index = np.resize(points.index, len(rows))
    charges = rows["reaction"].map(lambda text: charge_of(parse_reaction(text)))
    return rows[charges.to_numpy() == points["charge"][rows.index].to_numpy()]


def answered(db: Database, table: pd.DataFrame, **options: object) -> pd.DataFrame:
    """The points that `pka` has an answer for, with its error and uncertainty `u`."""
    parts = []
    for _, points in table.groupby(["acid", "medium"]):
        with suppress(NotFoundError):
            parts.append(_answers(db, points, **options))
    ours = pd.concat(parts).rename(columns={"pka": "ours", "pka_uncertainty": "u"})
    joined = table.join(ours[["ours", "u", "pka0", "basis", "in_range"]], how="inner")
    return joined.assign(error=joined["ours"] - joined["pka"])


def _shifted(step: Step, curves: Estimate, chosen: np.ndarray) -> pd.DataFrame:
    """The chosen points, with the shift that the curves give them and its deviation."""
    points = step.points[chosen]
    parts = []
    for salt, rows in points.groupby("medium"):
        curve, m = curves.curve_in(salt), rows["molality"].to_numpy()
        kelvin = rows["kelvin"].to_numpy()
        shift = curve.shift(step.charge, m, kelvin)
        deviation = curve.deviation(step.charge, m, kelvin)
        parts.append(rows.assign(shift=shift, deviation=deviation))
    return pd.concat(parts)


def without_each_paper(regression: Regression, corrected: set[tuple[str, int]]) -> pd.DataFrame:
    """Points that would count as measured if their paper were unknown.

    Where the stored pKa0 is `corrected` by the fit, it loses that paper too.
    """
    parts = []
    for step in regression.steps:
        prior = regression.predict(step.type, without=step.acid)
        points, pka0 = step.points, step.fit(prior).mean[0]
        for paper in points["ref"][points["molality"] > 0].unique():
            rest, chosen = points[points["ref"] != paper], np.zeros(len(points), dtype=bool)
            for salt, known in rest[rest["molality"] > 0].groupby("medium"):
                is_covered = points["molality"] <= 1.1 * known["molality"].max()
                is_covered &= (points["medium"] == salt) & data.is_enough(known)
                chosen |= (is_covered & (points["ref"] == paper)).to_numpy()
            if chosen.any():
                fit = Step(rest).fit(prior)
                shifted = _shifted(step, fit, chosen)
                if (step.acid, step.charge) in corrected:
                    shifted["shift"] += fit.mean[0] - pka0
                parts.append(shifted)
    return pd.concat(parts)


def without_each_acid(regression: Regression) -> pd.DataFrame:
    return pd.concat(
        _shifted(
            step,
            regression.predict(step.type, without=step.acid),
            step.points["molality"].to_numpy() > 0,
        )
        for step in regression.steps
    )


def _from_stored(shifted: pd.DataFrame, at_zero: pd.DataFrame) -> pd.DataFrame:
    """The shifts, added to the pKa0 that ionsdb has at each point's temperature."""
    joined = shifted.join(at_zero[["pka0", "u"]], how="inner")
    error = joined["pka0"] + joined["shift"] - joined["pka"]
    return joined.assign(error=error, u=np.hypot(joined["u"], joined["deviation"]))


def _with_usual_error(points: pd.DataFrame, model: str, at_zero: pd.DataFrame) -> pd.DataFrame:
    """With the uncertainty that the model has for an acid without a curve."""
    usual = [pka_error.of_model(model, *pair) for pair in points[["charge", "molality"]].to_numpy()]
    return points.assign(u=np.hypot(at_zero["u"][points.index], usual))


def _corrected(db: Database) -> set[tuple[str, int]]:
    """The steps whose default pKa0 is that of the fit."""
    stored = db.sql("SELECT defines, reaction FROM constants WHERE source = 'jess'").to_frame()
    return {
        (fitted_name(name), charge_of(parse_reaction(reaction)))
        for name, reaction in stored.to_numpy()
        if db.pka(name)["constant_set"] == "ionize"
    }


def _is_compared(table: pd.DataFrame) -> pd.Series:
    return table["kelvin"].between(273, 324) & (table["molality"] <= STRONGEST)


def _at_zero(db: Database, salted: pd.DataFrame) -> pd.DataFrame:
    return answered(db, salted.assign(medium="water", molality=0.0))


def held_out(db: Database, folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The errors with each paper left out, and with each acid left out."""
    table = data.read(db, folder)
    regression = Regression(table)
    at_zero = _at_zero(db, table[_is_compared(table) & (table["molality"] > 0)])
    return (
        _from_stored(without_each_paper(regression, _corrected(db)), at_zero),
        _from_stored(without_each_acid(regression), at_zero),
    )


def cases(db: Database, folder: Path) -> dict[str, pd.DataFrame]:
    fitted, predicted = held_out(db, folder)
    table = data.read(db, folder).loc[_is_compared]
    at_25_c = table[(table["molality"] > 0) & (table["kelvin"] == 298.15)]
    at_zero = _at_zero(db, at_25_c)
    pitzer = answered(db, at_25_c, model="pitzer", parameter_set="usgs-pitzer")
    sit = answered(db, at_25_c, model="sit")
    return {
        "I = 0": answered(db, table[table["molality"] == 0]),
        "Fitted, each paper left out": fitted,
        "Predicted, each acid left out": predicted,
        "The same, from 1 mol/kg": predicted[predicted["molality"] >= 1],
        "Davies, from 1 mol/kg, 25 °C": answered(
            db, at_25_c.query("molality >= 1"), model="davies"
        ),
        "SIT, 25 °C": _with_usual_error(sit, "sit", at_zero),
        "Pitzer, `usgs-pitzer`, 25 °C": _with_usual_error(pitzer, "pitzer", at_zero),
    }


def share_within(points: pd.DataFrame, times: int) -> float:
    return float((points["error"].abs() <= times * np.hypot(points["u"], SCATTER)).mean())


def rows(db: Database, folder: Path) -> Iterator[tuple[str, ...]]:
    for name, points in cases(db, folder).items():
        errors = points["error"].abs()
        yield (
            name,
            str(len(points)),
            str(points["acid"].nunique()),
            f"{errors.median():.3f}",
            f"{errors.quantile(0.9):.2f}",
            *(f"{100 * share_within(points, times):.0f} %" for times in (1, 2)),
        )

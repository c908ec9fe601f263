"""The command `electrode`: calibrate a glass electrode by titrating a strong acid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ionsdb.arguments import Data
from ionsdb.arrays import Mask
from ionsdb.chem.amounts import LITRE, split_amount, unit_of
from ionsdb.errors import FileError, InputError, UsageError, one_of
from ionsdb.formats.display.plot import Chart
from ionsdb.formats.tables.readings import Readings, read_readings
from ionsdb.formats.tables.table import Layout
from ionsdb.models.equilibrium import electrode as glass
from ionsdb.models.equilibrium.medium import Medium
from ionsdb.models.inputs import one_number, one_temperature, positive
from ionsdb.models.validity import Finding
from ionsdb.queries.amounts import media
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.system import AcidInBackground, Wishes
from ionsdb.queries.core.answer import Answer, describe_temperature
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.result import Result

_MAY_BE_FREED = ("base", "pkw")
_MIN_READINGS_PER_SIDE = 3
_MAX_ROUNDS = 4
_MAX_SCATTER = 0.001  # V
_USUAL_SLOPES = (0.95, 1.02)  # times Nernst's
_MAX_CARBONATE = 2.0  # %
_MAX_ACID_SHARE = 0.2  # of the ionic strength
_UNITS = {"e0": "V", "slope": "V", "carbonate": "%", "base": "mol/L", "pkw": "1"}


class _Pka(NamedTuple):
    """A pKa in the medium, with its standard deviation and the findings about its range."""

    value: float
    deviation: float
    findings: list[Finding]


@dataclass(frozen=True)
class Experiment:
    """A titration of `volume` mL of strong acid with a base, both in mol/L and in one medium."""

    volume: float
    acid: float | str
    base: float | str
    medium: str
    ionic_strength: float | str
    temperature: float
    pkw: float | None


def electrode(
    ctx: Context, data: "Data", layout: Layout, given: Experiment, free: Sequence[str]
) -> Result:
    """Return the fitted e0, slope and carbonate in the base, and whatever else is `free`."""
    names = [free] if isinstance(free, str) else free
    freed = list(dict.fromkeys(one_of("quantity to free", name, _MAY_BE_FREED) for name in names))
    evidence = Evidence()
    strength = _molar(given.ionic_strength, "ionic strength")
    solution = media.SaltSolution(given.medium, strength, "molar")
    medium = media.salt_medium(ctx, solution, one_temperature(given.temperature), evidence)
    titration, pkw = _titration(ctx, given, medium, evidence)
    readings = read_readings(data, layout)
    evidence.warnings |= dict.fromkeys(readings.warnings)
    evidence.depends_on(readings.volume.tolist(), readings.emf.tolist())
    if titration.acid > _MAX_ACID_SHARE * strength:
        evidence.warn("The acid is over a fifth of the ionic strength, which is taken as constant.")
    evidence.model = "nernst"
    evidence.equations.insert(0, glass.EQUATION)
    evidence.cite("gans2000")

    def compute() -> Answer:
        fit, used = _fit(titration, readings, freed)
        if pkw.deviation and "pkw" not in freed and "carbonate" in fit.values:
            points = readings.volume[used], readings.emf[used]
            fit = glass.with_error_of_pkw(fit, *points, pkw.deviation)
        return replace(_answer(fit, readings, used, medium), findings=pkw.findings)

    return ctx.cached("electrode", readings.file, evidence, compute)


def _molar(given: float | str, what: str) -> float:
    """Return a concentration in mol/L, from a number or from text such as 10mM."""
    number, written = split_amount(given) if isinstance(given, str) else (given, "")
    unit = unit_of(written or "M")
    if unit.basis != LITRE or unit.measure == "g":
        raise InputError(f"Give the {what} in moles per litre, as in 0.01 or 10mM, not {written}.")
    return positive(number, what) * unit.size


def _titration(
    ctx: Context, given: Experiment, medium: Medium, evidence: Evidence
) -> tuple[glass.StrongAcidTitration, _Pka]:
    """Return the model of the titration, and the pKw that it uses."""
    # The points that count are far from both steps of carbonate, so rough constants serve.
    of_carbonate = Evidence()
    pk1, pk2 = _pkas_in(ctx, "H2CO3", medium, of_carbonate)
    evidence.include(replace(of_carbonate, warnings={}, parameter_set=None))
    if given.pkw is None:
        (pkw,) = _pkas_in(ctx, "H2O", medium, evidence)
    else:
        pkw = _Pka(one_number(given.pkw, "pKw"), 0.0, [])
        if not 11 <= pkw.value <= 16:
            raise InputError(f"pKw must be from 11 to 16, not {pkw.value:g}.")
        evidence.given("pKw", pkw.value, "1")
    amounts = (
        positive(given.volume, "volume"),
        _molar(given.acid, "concentration of the acid"),
        _molar(given.base, "concentration of the base"),
    )
    return glass.StrongAcidTitration(*amounts, pkw.value, pk1.value, pk2.value), pkw


def _pkas_in(ctx: Context, name: str, medium: Medium, evidence: Evidence) -> list[_Pka]:
    """Return the pKa of each step of an acid in the medium."""
    acid = describe(ctx, AcidInBackground(name, medium, "free"), Wishes())
    evidence.include(acid.evidence)
    constants = []
    for step in acid.steps:
        start, shift = step.at_zero, step.shift
        deviation = float(np.hypot(start.deviation, shift.deviation[0]))
        findings = start.findings + shift.validity.findings
        constants.append(_Pka(start.pka + float(shift.value[0]), deviation, findings))
    return constants


def _fit(
    titration: glass.StrongAcidTitration, readings: Readings, freed: list[str]
) -> tuple[glass.Calibration, Mask]:
    """Return the calibration, and the readings that it used.

    Which readings lie in the windows of p[H] depends on the fit, so both are found in turn.
    """
    sides = titration.windows(readings.volume)
    for _ in range(_MAX_ROUNDS):
        used, free = _usable_readings(readings, *sides, freed)
        fit = glass.calibrate(titration, readings.volume[used], readings.emf[used], free)
        sides = fit.titration.windows(readings.volume)
        if np.array_equal(used, sides[0] | sides[1]):
            break
    return fit, used


def _usable_readings(
    readings: Readings, acidic: Mask, alkaline: Mask, freed: list[str]
) -> tuple[Mask, list[str]]:
    """Return the readings that count, and what they can determine besides e0 and the slope."""
    if (count := len(set(readings.volume[acidic]))) < _MIN_READINGS_PER_SIDE:
        raise FileError(
            readings.file,
            "needs {} readings from p[H] {:g} to {:g}, and has {}. Check the volume and the "
            "concentrations.".format(_MIN_READINGS_PER_SIDE, *glass.ACID_WINDOW, count),
        )
    if len(set(readings.volume[alkaline])) >= _MIN_READINGS_PER_SIDE:
        return acidic | alkaline, ["carbonate", *freed]
    if "pkw" in freed:
        raise UsageError("pKw cannot be fitted without readings on the alkaline side.")
    return acidic, freed


def _answer(fit: glass.Calibration, readings: Readings, used: Mask, medium: Medium) -> Answer:
    fitted = fit.emf(readings.volume)
    residual = readings.emf - fitted
    columns = {
        "volume": readings.volume,
        "emf": readings.emf,
        "pcH": fit.titration.p_h(readings.volume),
        "fitted": fitted,
        "residual": residual,
        "used": used,
    }
    summary = _parameters(fit) | {
        "slope_factor": abs(fit.values["slope"]) / glass.nernst_slope(medium.temperature),
        "rms_residual": float(np.sqrt(np.mean(residual[used] ** 2))),
        "points": int(used.sum()),
        "medium": medium.name,
        "temperature": medium.temperature,
    }
    units = _UNITS | {f"{name}_uncertainty": unit for name, unit in _UNITS.items()}
    units |= {"pcH": "1", "slope_factor": "1", "fitted": "V", "residual": "V", "rms_residual": "V"}
    chart = _chart(
        columns, f"Glass electrode in {medium.name}{describe_temperature(medium.temperature)}"
    )
    return Answer(columns, summary, warnings=_warnings(summary), units=units, chart=chart)


def _parameters(fit: glass.Calibration) -> dict[str, Any]:
    """Return each parameter and its uncertainty for the summary, with the carbonate in %."""
    values = {"base": fit.titration.base, "pkw": fit.titration.pkw} | fit.values
    summary = {}
    for name in _UNITS:
        scale = 100 if name == "carbonate" else 1
        for key, number in (
            (name, values.get(name)),
            (f"{name}_uncertainty", fit.errors.get(name)),
        ):
            summary[key] = None if number is None else scale * number
    return summary


def _chart(columns: dict[str, Any], title: str) -> Chart:
    def marks(label: str, name: str, chosen: Mask) -> list[tuple[str, list[float], list[float]]]:
        if not chosen.any():
            return []
        return [(label, columns["volume"][chosen].tolist(), columns[name][chosen].tolist())]

    used = columns["used"]
    readings = marks("used", "emf", used) + marks("not used", "emf", ~used)
    return {
        "title": title,
        "x": "volume",
        "panels": [
            {"curves": ["fitted"], "marks": readings, "label": "emf"},
            {"curves": [], "marks": marks("used", "residual", used), "label": "residual"},
        ],
    }


def _warnings(summary: dict[str, Any]) -> list[str]:
    """Return warnings about a calibration that a careful chemist would repeat."""
    warnings = []
    carbonate, error = summary["carbonate"], summary["carbonate_uncertainty"] or 0
    if carbonate is None:
        warnings.append(
            "Too few readings lie from p[OH] {:g} to {:g}, so the carbonate is not known and the "
            "calibration holds only in acid.".format(*glass.BASE_WINDOW)
        )
    elif abs(carbonate - _MAX_CARBONATE) < 2 * error and carbonate + error > _MAX_CARBONATE:
        warnings.append(
            f"The carbonate, {carbonate:.1f} +- {error:.1f} %, is too uncertain to judge the base. "
            "Take more alkaline readings, or give --pkw and free less."
        )
    elif carbonate > _MAX_CARBONATE:
        warnings.append(f"{carbonate:.1f} % of the base is carbonate. Make a fresh one.")
    elif carbonate < -3 * error - 0.01:
        warnings.append(
            "The carbonate is below zero, so a concentration or pKw is off. See --free."
        )
    if not _USUAL_SLOPES[0] <= summary["slope_factor"] <= _USUAL_SLOPES[1]:
        warnings.append(
            f"The slope is {summary['slope_factor']:.1%} of Nernst's. Check the electrode, the "
            "temperature and the concentrations."
        )
    if summary["rms_residual"] > _MAX_SCATTER:
        warnings.append(
            f"The readings scatter by {1000 * summary['rms_residual']:.1f} mV about the fit. Look "
            "for a stray one, or fit the concentration of the base with --free base."
        )
    return warnings
